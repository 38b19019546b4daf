#ifndef GASCHED_VALIDITY_H
#define GASCHED_VALIDITY_H

#include "engine/memetic/rounds.h"

/* Searches with no regard for cost, until the best solution is valid or that seems hopeless. */
void find_valid(Memetic *memetic);

/* Has the problem a repair, and may this search use it? */
bool can_repair(const Memetic *memetic);

#endif
