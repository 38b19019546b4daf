/* Who replaces whom in the memetic search's population. */
#ifndef GASCHED_BREEDING_H
#define GASCHED_BREEDING_H

#include "engine/population.h"

/* How the members have done since they last bred. */
typedef struct {
    double *lag;     /* per member: its rounds' mean energies, each times the rise in coldness */
    double coldness; /* 1 / the last round's temperature */
    int64_t work;
} Standings;

Standings standings_new(const Population *population);

/* Adds the last round. */
void standings_add(Standings *standings, const Population *population);

/*
 * Orders that the better half replace the worse, once their lead is too large to be luck. When the
 * timetables have `settled`, any lead will do, and each is recombined with the member that it
 * replaces: earlier, that would quench them. Does nothing under `annealing`.
 */
void breed(Standings *standings, Population *population, const Search *search, bool settled);

#endif
