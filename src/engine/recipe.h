/* An algorithm: which search runs, and with what operators. The `ga` parameter edits one. */
#ifndef GASCHED_RECIPE_H
#define GASCHED_RECIPE_H

#include <stdbool.h>

typedef enum { ALGORITHM_MEMETIC, ALGORITHM_ANNEALING } Algorithm;

typedef enum { CROSSOVER_NONE, CROSSOVER_CLUSTER } Crossover;

typedef struct {
    Algorithm algorithm;
    int population; /* 0: chosen by search_complete() */
    Crossover crossover;
} Recipe;

#endif
