/* Who replaces whom in the memetic search's population. */
#ifndef GASCHED_BREEDING_H
#define GASCHED_BREEDING_H

#include "engine/memetic/population.h"

/* How the members and their ancestors have done of late. */
typedef struct {
    double *lag;     /* per member: its rounds' mean energies, each times the rise in coldness */
    double coldness; /* 1 / the last round's temperature */
    int64_t work;    /* since any was replaced */
} Standings;

Standings standings_new(const Population *population);

/* Adds the last round. */
void standings_add(Standings *standings, const Population *population);

/*
 * Pairs the best member with the worst, and so on inwards, and orders that each replace the other
 * if its lead is too large to be luck. When the timetables have `settled`, any lead will do, and
 * each is recombined with the member that it replaces: earlier, that would quench them. Does
 * nothing under `annealing`.
 */
void breed(Standings *standings, Population *population, const Search *search, bool settled);

#endif
