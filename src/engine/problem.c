#include "engine/problem.h"

#include <string.h>

bool same_gene(const Problem *problem, const int32_t *a, const int32_t *b, int gene)
{
    int first = problem->gene_start[gene];
    if (a[first] == NONE || b[first] == NONE)
        return a[first] == b[first];
    for (int i = first; i < problem->gene_start[gene + 1]; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

void load_by_gene(State *state, const int32_t *genes)
{
    const Problem *problem = state->problem;
    for (int gene = 0; gene < problem->n_genes; gene++) {
        if (gene % 64 == 0)
            host_poll();
        if (!same_gene(problem, state->genes, genes, gene) &&
            *gene_of(problem, state->genes, gene) != NONE)
            problem->ops->set_gene(state, gene, NULL);
    }
    for (int gene = 0; gene < problem->n_genes; gene++) {
        if (gene % 64 == 0)
            host_poll();
        if (!same_gene(problem, state->genes, genes, gene))
            problem->ops->set_gene(state, gene, gene_of(problem, genes, gene));
    }
}

Cost gene_cost_by_removal(State *state, int gene)
{
    const Problem *problem = state->problem;
    const int32_t *value = gene_of(problem, state->genes, gene);
    if (*value == NONE)
        return 0;
    int width = gene_width(problem, gene);
    int32_t narrow[MAX_ALLELES], *kept = width <= MAX_ALLELES ? narrow : NEW(int32_t, width);
    memcpy(kept, value, (size_t)width * sizeof *kept);

    Score with = state->score;
    problem->ops->set_gene(state, gene, NULL);
    Score without = state->score;
    problem->ops->set_gene(state, gene, kept);
    if (kept != narrow)
        host_free(kept);
    return (with.hard - without.hard) * HARD + with.soft - without.soft;
}
