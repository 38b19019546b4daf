/* One chain of evictions, followed on the state itself. Prices are in moves: see Diver.unit. */
#ifndef GASCHED_DIVE_H
#define GASCHED_DIVE_H

#include "engine/mend/chains.h"
#include "engine/mend/lessons.h"

/* Why a gene is away from where it started. */
typedef struct {
    int evictor; /* NONE for the first of a chain */
    bool unseated;
    double paid; /* for its own change, which evicting it again does not add to */
} Cause;

typedef struct {
    Cause cause;
    int placings; /* in this dive */
    bool is_touched, was_troubled;
    double usual[2]; /* what placing it again costs, once evicted and once unseated */
} Record;

typedef struct {
    int *items, count;
} GeneList;

static inline IntList listed(const GeneList *genes)
{
    return (IntList){genes->items, genes->count};
}

typedef struct {
    State *state;
    const ChainOps *ops;
    Random random;
    double unit; /* the soft cost of one move */
    Record *records;
    GeneList touched, waiting; /* by this dive */
    Openings openings;
    Lessons lessons;
    double noise;
    int64_t work, most_work;
} Diver;

Diver diver_new(State *state, const ChainOps *ops, int64_t moves);
void diver_free(Diver *diver);

/* Is its work done, or its time up? */
bool diver_is_spent(const Diver *diver);

/* Of the genes that are placed. */
static inline int64_t placed_violations(const State *state)
{
    return state->score.hard - state->waiting;
}

int64_t diver_violations_of(Diver *diver, int gene);

/* NULL unplaces the gene. */
void diver_write(Diver *diver, int gene, const int32_t *value);

/* Both unplace a gene and list it as touched. An evicted one also waits. */
void diver_lift(Diver *diver, int gene);
void diver_evict(Diver *diver, int gene, Cause cause);

/*
 * Places all who wait and all whom they evict, so that none breaks a hard rule. It gives up, and
 * leaves some unplaced, once that needs more steps or promises a higher soft cost.
 */
bool dive(Diver *diver, int steps, double most_soft);

/* Before the next. */
void diver_reset(Diver *diver);

#endif
