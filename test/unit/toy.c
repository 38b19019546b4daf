#include "toy.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Problem base;
    bool pinned;
} Toy;

static Score score_toy(const Problem *problem, const int32_t *genes)
{
    Score score = {0};

    for (int gene = 0; gene < TOY_GENES; gene++) {
        const int32_t *own = gene_of(problem, genes, gene);

        if (own[0] == NONE)
            continue;
        score.soft += 1 + abs(own[0] - gene % TOY_SLOTS);
        for (int other = 0; other < gene; other++) {
            const int32_t *its = gene_of(problem, genes, other);

            if (its[0] == own[0])
                score.hard += (other / TOY_COHORT == gene / TOY_COHORT) + (its[1] == own[1]);
        }
    }
    return score;
}

static State *new_state(const Problem *problem)
{
    State *state = NEW(State, 1);

    state->problem = problem;
    state->genes = NEW(int32_t, problem->length);
    memset(state->genes, NONE, (size_t)problem->length * sizeof(int32_t));
    return state;
}

static void set_gene(State *state, int gene, const int32_t *value)
{
    int32_t *own = state->genes + state->problem->gene_start[gene];

    own[0] = value ? value[0] : NONE;
    own[1] = value ? value[1] : NONE;
    state->score = score_toy(state->problem, state->genes);
}

static bool is_pinned(const Problem *problem, int gene)
{
    return ((const Toy *)problem)->pinned && gene == 0;
}

static int allele_counts(const Problem *problem, int gene, int *counts)
{
    counts[0] = is_pinned(problem, gene) ? 1 : TOY_SLOTS;
    counts[1] = TOY_ROOMS;
    return 2;
}

static void set_alleles(State *state, int gene, const int *alleles)
{
    int slot = is_pinned(state->problem, gene) ? TOY_PINNED_SLOT : alleles[0];

    if (alleles[0] < 0 || alleles[0] >= (is_pinned(state->problem, gene) ? 1 : TOY_SLOTS) ||
        alleles[1] < 0 || alleles[1] >= TOY_ROOMS)
        abort();
    set_gene(state, gene, (const int32_t[]){slot, alleles[1]});
}

static bool collide(const Problem *problem, int gene, const int32_t *value, int other,
                    const int32_t *other_value)
{
    return problem->cohort[gene] == problem->cohort[other] || value[1] == other_value[1];
}

Problem *toy_problem(bool pinned)
{
    static const ProblemOps ops = {.new_state = new_state,
                                   .load = load_by_gene,
                                   .set_gene = set_gene,
                                   .collide = collide,
                                   .allele_counts = allele_counts,
                                   .set_alleles = set_alleles,
                                   .gene_cost = gene_cost_by_removal};
    Toy *toy = NEW(Toy, 1);
    int *start = NEW(int, TOY_GENES + 1), *cohort = NEW(int, TOY_GENES);
    int *rivals = NEW(int, TOY_GENES);

    for (int gene = 0; gene < TOY_GENES; gene++) {
        start[gene + 1] = 2 * (gene + 1);
        cohort[gene] = gene / TOY_COHORT;
        rivals[gene] = gene;
    }
    *toy = (Toy){{.ops = &ops,
                  .n_genes = TOY_GENES,
                  .gene_start = start,
                  .length = 2 * TOY_GENES,
                  .n_choices = TOY_SLOTS,
                  .cohort = cohort,
                  .rivals = rivals},
                 pinned};
    return &toy->base;
}
