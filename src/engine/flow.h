/*
 * Minimum-cost flow by the primal-dual method: Dijkstra's search on reduced costs, then as much
 * flow as a depth-first search finds along the shortest paths. Arc costs are not negative.
 */
#ifndef GASCHED_FLOW_H
#define GASCHED_FLOW_H

#include "engine/cost.h"
#include "engine/lists.h"

enum { FLOW_SOURCE, FLOW_SINK, FLOW_FIRST_NODE };

typedef struct {
    int head, next; /* where it leads; its tail's next arc */
    int room;       /* what more it can carry */
    Cost cost;
} FlowArc;

/* Arc a ^ 1 is the reverse of arc a, and the even one is the caller's. */
typedef struct {
    int n_nodes, n_arcs;
    int *first; /* per node */
    FlowArc *arcs;
} Flow;

Flow flow_new(int n_nodes);
void flow_add(Flow *flow, int tail, int head, int capacity, Cost cost);
void flow_free(Flow *flow);

typedef struct {
    int sent;
    int64_t least_cost; /* of all that was wanted; exact if it was all sent */
} FlowResult;

/* Sends that much from the source to the sink, or stops after looking at about `effort` arcs. */
FlowResult flow_send(Flow *flow, int wanted, int64_t effort);

/* Takes one unit off an arc that leaves a node, and returns its head; NONE if none carries any. */
int flow_follow(Flow *flow, int node);

#endif
