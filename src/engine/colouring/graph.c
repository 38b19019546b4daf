#include "engine/colouring/graph.h"

Graph *graph_new(int n_genes, int n_nodes, int n_colours)
{
    if (!n_nodes || !n_colours || (int64_t)n_nodes * n_colours > MOST_GRAPH_CELLS)
        return NULL;
    Graph *graph = NEW(Graph, 1);
    *graph = (Graph){n_nodes,
                     n_colours,
                     .node_of = new_nones(n_genes),
                     .is_barred = NEW(bool, n_nodes *n_colours),
                     .load = NEW(int, n_nodes),
                     .capacity = NEW(int, n_colours)};
    return graph;
}

void graph_bar_dearer(Graph *graph, int node, const int64_t *violations)
{
    int64_t least = INT64_MAX;
    for (int colour = 0; colour < graph->n_colours; colour++)
        least = min_int64(least, violations[colour]);
    for (int colour = 0; colour < graph->n_colours; colour++)
        barred_row(graph, node)[colour] = violations[colour] > least;
}

void graph_set_loads(Graph *graph, const int64_t *loads, const int64_t *capacities)
{
    int64_t total = 0;
    for (int node = 0; node < graph->n_nodes; node++)
        total += loads[node];
    for (int node = 0; total < MOST_GRAPH_LOAD && node < graph->n_nodes; node++)
        graph->load[node] = (int)loads[node];
    for (int colour = 0; colour < graph->n_colours; colour++)
        graph->capacity[colour] = (int)min_int64(max_int64(capacities[colour], 0), MOST_GRAPH_LOAD);
}
