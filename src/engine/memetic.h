/*
 * The default search. A small population first becomes valid, then cools along one schedule; after
 * each generation the better members replace the worse, recombined with them. `annealing` is the
 * same without that breeding: independent chains.
 */
#ifndef GASCHED_MEMETIC_H
#define GASCHED_MEMETIC_H

#include "engine/search.h"

void memetic_run(Search *search);

#endif
