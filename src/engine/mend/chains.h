/* Mending a baseline by chains of evictions: what that search asks of a problem. See chains.c. */
#ifndef GASCHED_CHAINS_H
#define GASCHED_CHAINS_H

#include "engine/problem.h"

#define MOST_EVICTED 12 /* for one gene */

/* A way to place a gene, as far as can be told without trying it. */
typedef struct {
    int choice;    /* the main one */
    int64_t price; /* of the change to the gene itself */
    int n_evicted, evicted[MOST_EVICTED];
    int unseated; /* one more, who must only give up a room; or NONE */
} Opening;

typedef struct {
    Opening *items;
    int count, capacity;
} Openings;

void openings_add(Openings *openings, const Opening *opening);

static inline IntList evicted_by(const Opening *opening)
{
    return (IntList){opening->evicted, opening->n_evicted};
}

/* False if it evicts too many already. */
static inline bool opening_evict(Opening *opening, int gene)
{
    if (list_has(evicted_by(opening), gene))
        return true;
    if (opening->n_evicted == MOST_EVICTED)
        return false;
    opening->evicted[opening->n_evicted++] = gene;
    return true;
}

typedef struct {
    /*
     * Adds an unplaced gene's openings to an empty list. They name only placed genes, and need not
     * name all who are in the way: true costs find the rest.
     */
    void (*list)(State *state, int gene, Openings *openings);

    /*
     * Places it with that main choice, and changes no other gene. Where it must break a hard rule,
     * as when no room is free, it draws one of the ways to do so.
     */
    void (*take)(State *state, int gene, int choice, Random *random);

    /* Could two placed genes with different main choices well break a hard rule together? */
    bool (*are_related)(const State *state, int gene, int other);

    /* The rest may be NULL. For a place that is wider than its gene: set_gene(), and a copy. */
    void (*write)(State *state, int gene, const int32_t *value);
    void (*read)(const State *state, int gene, int32_t *value);
    int extra_width;

    /* Prices what write() and take() have left out, and adds its work, and returns what counts. */
    Score (*appraise)(State *state, int64_t *work);
} ChainOps;

/* Of two mends whose changes cost the same, the one that has moved fewer genes is better. */
Score mend_rank(const Problem *problem, Score score, int moved);

/* A ProblemOps.mend. It never leaves a worse score. */
void mend_by_chains(State *state, const ChainOps *ops, int64_t moves);

#endif
