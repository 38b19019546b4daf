/* How many members the default search has. */
#ifndef GASCHED_HEADCOUNT_H
#define GASCHED_HEADCOUNT_H

#include "engine/search.h"

/* Those that keep all processes busy. Only the cooling has use for more. */
int least_population(const SearchSettings *settings);

/* For a cooling of that many moves: a multiple of the least. */
int population_for(const SearchSettings *settings, const Problem *problem, double moves);

/* The same for the moves that the budget promises. */
int usual_population(const SearchSettings *settings, const Problem *problem);

#endif
