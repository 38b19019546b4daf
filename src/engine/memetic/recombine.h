/*
 * Cluster crossover. Where two parents differ, genes that would be in each other's way form
 * clusters, and any cluster can be taken whole from either parent without a new clash. The child
 * takes the cheaper version of each, and so adds up what both parents gained.
 */
#ifndef GASCHED_RECOMBINE_H
#define GASCHED_RECOMBINE_H

#include "engine/problem.h"

typedef struct Recombiner Recombiner;
Recombiner *recombiner_new(const Problem *problem);

/* Turns the state into the child of itself and the mate. It never gets worse. */
void recombine(Recombiner *recombiner, State *state, const int32_t *mate);

#endif
