/*
 * A problem as the search sees it: a chromosome of genes, a score, and ways to change them.
 *
 * A chromosome is a flat array of integers. Gene g is the run of them from gene_start[g] up to
 * gene_start[g + 1]. A gene's first integer is its main choice (a slot; a lecturer), or NONE while
 * it is unplaced and costs nothing. Integers after the last gene are the problem's own.
 *
 * Any process may take over any member of the population, so what a State does next must depend
 * only on its chromosome and the random numbers, never on how it got there.
 */
#ifndef GASCHED_PROBLEM_H
#define GASCHED_PROBLEM_H

#include "engine/arithmetic.h"
#include "engine/colouring/graph.h"
#include "engine/cost.h"
#include "engine/heat.h"
#include "engine/host.h"
#include "engine/lists.h"
#include "engine/random.h"
#include "engine/recipe.h"

typedef struct Problem Problem;
typedef struct Hurry Hurry;

/* A chromosome with the tables that price changes to it. Each problem's state starts with one. */
typedef struct {
    const Problem *problem;
    int32_t *genes;
    Score score;

    /*
     * Where a problem can search among incomplete solutions: its unplaced genes. Each then counts
     * as one hard violation. In a tight input, the gaps that they leave let the rest rearrange.
     */
    int waiting;

    Hurry *hurry; /* for is_hurried(), while a search waits for construct() or mend(); or NULL */
} State;

/* Tells a long step whether it may go on, after that much work in that many turns. */
typedef struct Stamina Stamina;
struct Stamina {
    bool (*lasts)(Stamina *stamina, int64_t work, int64_t turns);
    double done; /* the share of a round that was over when it was last asked */
};

/* Prices a state as a paper does, where that is not a penalty for each violation plus the cost. */
typedef struct Appraiser Appraiser;
struct Appraiser {
    double (*penalty)(Appraiser *appraiser, State *state);
    bool before_settling; /* it needs nothing that settle() adds */
};

typedef struct {
    /* A state with every gene unplaced. */
    State *(*new_state)(const Problem *problem);

    /* Takes on a chromosome, in which genes may be unplaced. It should cost only what differs. */
    void (*load)(State *state, const int32_t *genes);

    /* Places every unplaced gene well: at its place in the baseline, if it has one. */
    void (*construct)(State *state, Random *random);

    /*
     * Looks for a valid solution from this one, whatever its cost, and may leave genes waiting.
     * With a heat it goes on from a valid one to others, by moves of any length.
     * Returns its work, in moves. May be NULL.
     */
    int64_t (*repair)(State *state, const Heat *heat, Random *random, Stamina *stamina);

    /* Its clashes, for the search that all problems share. May be NULL, and may return NULL. */
    Graph *(*graph)(const Problem *problem);

    /* Gives an unplaced gene that main choice, and the best of all else that it can then have. */
    void (*place)(State *state, int gene, int choice, Random *random);

    /* Removes hard violations by moving few genes, in the time of that many moves. May be NULL. */
    void (*mend)(State *state, int64_t moves);

    /* Ends a mend: takes back what has changed for no reason but that it was free. May be NULL. */
    void (*take_back)(const Problem *problem, int32_t *genes, Score *score);

    /* Gives one gene a value, or unplaces it (NULL), and updates the score. */
    void (*set_gene)(State *state, int gene, const int32_t *value);

    /*
     * Proposes about that many moves to a complete state and makes those that the heat allows.
     * Returns how many it proposed, at least one: fewer once heat_is_record() holds.
     */
    int64_t (*anneal)(State *state, const Heat *heat, Random *random, int64_t moves);

    /* Would two genes with the same main choice be in each other's way? */
    bool (*collide)(const Problem *problem, int gene, const int32_t *value, int other,
                    const int32_t *other_value);

    /*
     * For the papers' algorithms, which draw genes blindly. A gene is a few alleles (slot, room,
     * examiners), each a number below its count; pinned ones have a count of one.
     */
    int (*allele_counts)(const Problem *problem, int gene, int *counts); /* returns how many */
    void (*set_alleles)(State *state, int gene, const int *alleles);

    /* Where no allele chooses the rooms: gives a gene its best others, if it has any. May be NULL.
     */
    void (*change_rooms)(State *state, int gene);

    /* False for alleles that are wrong in any timetable, as one examiner twice. May be NULL. */
    bool (*well_formed)(const Problem *problem, int gene, const int *alleles);

    /* Completes what follows from the alleles, once all are set. May be NULL. */
    void (*settle)(State *state);

    /* What unplacing a gene would save. */
    Cost (*gene_cost)(State *state, int gene);

    /* May be NULL, and may return NULL. */
    Appraiser *(*new_appraiser)(const Problem *problem, const Recipe *recipe);
} ProblemOps;

#define MAX_ALLELES 34

/* Each problem's model starts with one. It never changes once built. */
struct Problem {
    const ProblemOps *ops;
    int n_genes;
    const int *gene_start;
    int length;           /* of a chromosome */
    int n_choices;        /* a main choice is below this */
    const int *cohort;    /* per gene: a group whose genes all clash, or NONE; may be NULL */
    const int *positions; /* per main choice that is a slot: its place in its day; may be NULL */
    const int *rivals;    /* per gene: how many others it clashes with; may be NULL */
    const Lists
        *blocks;   /* all genes, of one allele each, in sets that must share it; may be NULL */
    int64_t bound; /* no valid solution has a lower soft cost */
    int64_t change_cost; /* of moving a gene away from the baseline; 0 without one */
    bool genes_can_wait; /* while cooling, and still find their way back: see State.waiting */
    bool is_rigid;       /* short moves may not get far, so long ones take turns with them */
    bool keep_if_valid;  /* a valid start is the answer: the baseline needs no mending */
};

static inline const int32_t *gene_of(const Problem *problem, const int32_t *genes, int gene)
{
    return genes + problem->gene_start[gene];
}

static inline int gene_width(const Problem *problem, int gene)
{
    return problem->gene_start[gene + 1] - problem->gene_start[gene];
}

/* Do two chromosomes agree on a gene? */
bool same_gene(const Problem *problem, const int32_t *a, const int32_t *b, int gene);

/* A ProblemOps.load for the genes alone: unplaces those that differ, then sets them. */
void load_by_gene(State *state, const int32_t *genes);

/* A ProblemOps.gene_cost that unplaces the gene and puts it back. */
Cost gene_cost_by_removal(State *state, int gene);

#endif
