#ifndef GASCHED_PARTITION_H
#define GASCHED_PARTITION_H

#include "engine/colouring/graph.h"
#include "engine/random.h"

/*
 * The greedy partition crossover (Galinier and Hao 1999): the parents take turns to give the child
 * the largest colour class that they have left. Returns how many nodes were in none of those, and
 * got a colour at random. That is 0 for parents that differ only in their colours' names.
 */
int cross_partitions(const Graph *graph, const int32_t *first, const int32_t *second,
                     int32_t *child, Random *random);

#endif
