/* The Metropolis test, arranged so that a move can be rejected before it is fully priced. */
#ifndef GASCHED_HEAT_H
#define GASCHED_HEAT_H

#include "engine/cost.h"

#define HEAT_STEPS 1024

/* Keeps a move's energy within 64 bits, however many hard rules it breaks. */
#define MOST_HARD_WEIGHT 0x1p41

/* A temperature at which soft rules do not count. */
#define SOFT_BLIND 0x1p36

typedef struct {
    double temperature;
    int64_t hard_weight;           /* what one hard violation counts as */
    bool may_wait;                 /* a gene may be left unplaced: see State.waiting */
    Score record;                  /* annealing pauses below this, so that the best is kept */
    int64_t allowance[HEAT_STEPS]; /* the quantiles of temperature * -ln(uniform) */
} Heat;

void heat_set(Heat *heat, double temperature, double hard_weight);

/* Draw one for each move, and make the move if its energy is no more than this. */
static inline int64_t heat_allowance(const Heat *heat, uint64_t random_bits)
{
    return heat->allowance[random_bits % HEAT_STEPS];
}

static inline int64_t heat_energy(const Heat *heat, Cost change)
{
    return change + hard_part(change) * (heat->hard_weight - HARD);
}

static inline bool heat_is_record(const Heat *heat, Score score)
{
    return score_less(score, heat->record);
}

#endif
