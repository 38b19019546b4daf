/* The default search's state, and the rounds in which all its phases proceed. */
#ifndef GASCHED_ROUNDS_H
#define GASCHED_ROUNDS_H

#include "engine/memetic/breeding.h"

typedef struct {
    Search *search;
    Pace pace;
    Population *population;
    Standings standings;
    Worker *worker;
    Random random;
    double generation_end; /* on the pace */
    double last_valid;     /* when a member was last as valid as it had to be */
    double tightness;      /* from 0 to 1: how firmly the hard rules alone hold the genes */
    bool over;
} Memetic;

/* With `ranked`, it counts towards who breeds. */
void run_round(Memetic *memetic, Round round, bool ranked);

/* The last part of that: reports, and ends the generation if it is due. */
void end_round(Memetic *memetic);

/* At most that share, that many moves for each gene, and the rest of the generation. */
Stint stint_within(const Memetic *memetic, double share, double moves_a_gene);

void restart_from_best(Memetic *memetic);

#endif
