/*
 * The default search. A small population first becomes valid, then cools along one schedule;
 * between generations the better members replace the worse (breeding.h). `annealing` is the same
 * without that: independent chains.
 */
#ifndef GASCHED_MEMETIC_H
#define GASCHED_MEMETIC_H

#include "engine/search.h"

void memetic_run(Search *search);

#endif
