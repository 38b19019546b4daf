/* The default search. `annealing` is the same without breeding: independent chains. */
#ifndef GASCHED_MEMETIC_H
#define GASCHED_MEMETIC_H

#include "engine/search.h"

void memetic_run(Search *search);

#endif
