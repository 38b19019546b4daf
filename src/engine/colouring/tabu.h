#ifndef GASCHED_TABU_H
#define GASCHED_TABU_H

#include "engine/colouring/graph.h"
#include "engine/problem.h"

typedef struct Tabu Tabu;
Tabu *tabu_new(const Graph *graph);

typedef struct {
    int64_t steps;
    bool wanders; /* it ends with its last colouring instead of its best, so as to go on later */
    bool weighs_loads;
} TabuOrders;

/*
 * Improves a colouring, in which a node may be NONE, and returns its conflicts: pairs of rivals
 * with one colour, and about the nodes that are too many for theirs. Adds to *work, in moves.
 */
int tabu_improve(Tabu *tabu, int32_t *colours, TabuOrders orders, Random *random, Stamina *stamina,
                 int64_t *work);

#endif
