/*
 * The part of a problem's hard rules that is a colouring: rivals must differ in their main choice,
 * and a choice holds only so much. It only guides the search, so it may leave out any rule.
 */
#ifndef GASCHED_GRAPH_H
#define GASCHED_GRAPH_H

#include "engine/lists.h"

/* Beyond these a problem offers no graph: its tables would outgrow those of its own search. */
#define MOST_GRAPH_CELLS (1 << 22)
#define MOST_GRAPH_EDGES (1 << 24)

#define MOST_GRAPH_LOAD (1 << 27) /* of all nodes together */

typedef struct {
    int n_nodes, n_colours;
    int *node_of; /* per gene; NONE if it has nothing to choose */
    int *order;   /* all genes, as they are best placed */
    Lists rivals;
    bool *is_barred; /* by node and colour; each node has some colour that is not */
    int *load;       /* per node */
    int *capacity;   /* per colour */
} Graph;

/* With no gene in any node, and without order and rivals. NULL if it is empty or too large. */
Graph *graph_new(int n_genes, int n_nodes, int n_colours);

/* Leaves a node the colours in which it breaks the fewest rules by itself. */
void graph_bar_dearer(Graph *graph, int node, const int64_t *violations);

/* Loads that are too large to add up are left out. */
void graph_set_loads(Graph *graph, const int64_t *loads, const int64_t *capacities);

static inline bool *barred_row(const Graph *graph, int node)
{
    return graph->is_barred + (size_t)node * graph->n_colours;
}

#endif
