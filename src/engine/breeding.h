/* Who replaces whom in the memetic search's population. */
#ifndef GASCHED_BREEDING_H
#define GASCHED_BREEDING_H

#include "engine/population.h"

/* How the members have done since they last bred. */
typedef struct {
    double *energy; /* per member: the sum of its rounds' mean energies */
    int64_t work;
} Standings;

Standings standings_new(const Population *population);

/* Adds the last round. */
void standings_add(Standings *standings, const Population *population);

/*
 * Once the members have had time to part, orders that the better half replace the worse, each
 * recombined with the member that it replaces. Does nothing under `annealing`.
 */
void breed(Standings *standings, Population *population, const Search *search);

#endif
