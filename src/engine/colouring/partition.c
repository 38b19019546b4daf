#include "engine/colouring/partition.h"

typedef struct {
    const int32_t *colours;
    Lists classes;
    int *left; /* per class: the nodes that the child has not yet got */
} Parent;

static Parent parent_new(const Graph *graph, const int32_t *colours)
{
    Parent parent = {colours, .left = NEW(int, graph->n_colours)};
    Pairs pairs = {0};
    for (int node = 0; node < graph->n_nodes; node++) {
        pairs_add(&pairs, colours[node], node);
        parent.left[colours[node]]++;
    }
    parent.classes = lists_from_pairs(&pairs, graph->n_colours);
    return parent;
}

static int largest_class(const Graph *graph, const Parent *parent, Random *random)
{
    int best = 0;
    for (int colour = 1, ties = 1; colour < graph->n_colours; colour++) {
        int lead = parent->left[colour] - parent->left[best];
        ties = lead > 0 ? 1 : ties + (lead == 0);
        if (lead > 0 || (lead == 0 && !random_below(random, ties)))
            best = colour;
    }
    return best;
}

/* A class keeps its colour if it can. Else it gets one that suits it, and that others need least.
 */
static int name_class(const Graph *graph, const Parent *parents, IntList class, int own,
                      const int32_t *child, const bool *is_used)
{
    int best = own;
    int64_t least = INT64_MAX;
    for (int colour = 0; is_used[own] && colour < graph->n_colours; colour++) {
        int64_t price = max_int(parents[0].left[colour], parents[1].left[colour]);
        if (is_used[colour] || price >= least)
            continue;
        FOR_EACH_IN (node, class)
            price += child[node] == NONE && barred_row(graph, node)[colour] ? graph->n_nodes : 0;
        if (price < least) {
            least = price;
            best = colour;
        }
    }
    return best;
}

static int any_colour(const Graph *graph, int node, Random *random)
{
    int colour = random_below(random, graph->n_colours);
    while (barred_row(graph, node)[colour])
        colour = (colour + 1) % graph->n_colours;
    return colour;
}

int cross_partitions(const Graph *graph, const int32_t *first, const int32_t *second,
                     int32_t *child, Random *random)
{
    Parent parents[] = {parent_new(graph, first), parent_new(graph, second)};
    bool *is_used = NEW(bool, graph->n_colours);
    int left = graph->n_nodes;
    for (int node = 0; node < graph->n_nodes; node++)
        child[node] = NONE;
    for (int turn = 0; turn < graph->n_colours && left; turn++, host_poll()) {
        int own = largest_class(graph, &parents[turn % 2], random);
        IntList class = list_at(&parents[turn % 2].classes, own);
        int colour = name_class(graph, parents, class, own, child, is_used);
        is_used[colour] = true;
        FOR_EACH_IN (node, class)
            if (child[node] == NONE && !barred_row(graph, node)[colour]) {
                child[node] = colour;
                parents[0].left[first[node]]--;
                parents[1].left[second[node]]--;
                left--;
            }
    }
    for (int node = 0; node < graph->n_nodes; node++)
        if (child[node] == NONE)
            child[node] = any_colour(graph, node, random);
    for (int i = 0; i < COUNT_OF(parents); i++) {
        lists_free(&parents[i].classes);
        host_free(parents[i].left);
    }
    host_free(is_used);
    return left;
}
