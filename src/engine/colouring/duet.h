/*
 * Breeding colourings, after HEAD (Moalic and Gondran 2018). Two are enough: each generation they
 * are replaced by their two children, improved by a short tabu search. They soon grow alike, so
 * every ten generations one of them gives way to the best of the ten before those.
 *
 * A larger population forms a ring, in which each member mates with the next.
 */
#ifndef GASCHED_DUET_H
#define GASCHED_DUET_H

#include "engine/memetic/population.h"

typedef struct {
    int32_t *colours;
    int conflicts; /* INT32_MAX while there is none */
} Colouring;

typedef struct {
    const Graph *graph;
    TabuOrders orders; /* for the next round */
    int64_t generation;
    Colouring best, elite, old_elite;
    int32_t *children;
} Duet;

Duet duet_new(const Graph *graph, Population *population, bool breeds);

/* After a round: notes the best colouring, and gives each member its next. */
void duet_breed(Duet *duet, Population *population, Random *random);

/* Gives every gene of a complete state the main choice that the best colouring has for it. */
void duet_adopt(const Duet *duet, State *state, Random *random);

#endif
