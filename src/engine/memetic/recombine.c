#include "engine/memetic/recombine.h"

#include <string.h>

#include "engine/lists.h"

/* Parents that need more comparisons than this for each gene differ in one great cluster. */
#define MOST_COMPARISONS 64

struct Recombiner {
    const Problem *problem;
    int32_t *own;   /* the first parent */
    int *differing; /* genes */
    int *cluster;   /* per gene: disjoint sets */
    int *first_at;  /* per main choice: a differing gene that the mate has there */
    int *first_in;  /* per cluster: one of its genes */
    int *next;      /* per gene: the next in either of those chains */
};

Recombiner *recombiner_new(const Problem *problem)
{
    Recombiner *recombiner = NEW(Recombiner, 1);
    *recombiner = (Recombiner){problem,
                               NEW(int32_t, problem->length),
                               NEW(int, problem->n_genes),
                               NEW(int, problem->n_genes),
                               NEW(int, problem->n_choices),
                               NEW(int, problem->n_genes),
                               NEW(int, problem->n_genes)};
    return recombiner;
}

static int find_differing(Recombiner *recombiner, const int32_t *mate)
{
    const Problem *problem = recombiner->problem;
    int count = 0;
    for (int choice = 0; choice < problem->n_choices; choice++)
        recombiner->first_at[choice] = NONE;
    for (int gene = 0; gene < problem->n_genes; gene++) {
        int choice = *gene_of(problem, mate, gene);
        if (choice == NONE || *gene_of(problem, recombiner->own, gene) == NONE ||
            same_gene(problem, recombiner->own, mate, gene))
            continue;
        recombiner->differing[count++] = recombiner->cluster[gene] = gene;
        recombiner->first_in[gene] = NONE;
        recombiner->next[gene] = recombiner->first_at[choice];
        recombiner->first_at[choice] = gene;
    }
    return count;
}

static bool join_colliding(Recombiner *recombiner, const int32_t *mate, IntList differing)
{
    const Problem *problem = recombiner->problem;
    int64_t comparisons = MOST_COMPARISONS * (int64_t)problem->n_genes;
    FOR_EACH_IN (gene, differing) {
        const int32_t *own = gene_of(problem, recombiner->own, gene);
        for (int other = recombiner->first_at[*own]; other != NONE;
             other = recombiner->next[other]) {
            comparisons--;
            if (sets_find(recombiner->cluster, gene) != sets_find(recombiner->cluster, other) &&
                problem->ops->collide(problem, gene, own, other, gene_of(problem, mate, other)))
                sets_join(recombiner->cluster, gene, other);
        }
        if (comparisons < 0)
            return false;
        host_poll();
    }
    return true;
}

static void take_cluster(const Recombiner *recombiner, State *state, int first,
                         const int32_t *parent)
{
    const Problem *problem = recombiner->problem;
    for (int gene = first; gene != NONE; gene = recombiner->next[gene]) {
        problem->ops->set_gene(state, gene, NULL);
        host_poll();
    }
    for (int gene = first; gene != NONE; gene = recombiner->next[gene]) {
        problem->ops->set_gene(state, gene, gene_of(problem, parent, gene));
        host_poll();
    }
}

void recombine(Recombiner *recombiner, State *state, const int32_t *mate)
{
    const Problem *problem = recombiner->problem;
    Score parent = state->score;
    memcpy(recombiner->own, state->genes, (size_t)problem->length * sizeof(int32_t));
    IntList differing = {recombiner->differing, find_differing(recombiner, mate)};
    if (!join_colliding(recombiner, mate, differing))
        return;
    FOR_EACH_IN (gene, differing) {
        int *first = &recombiner->first_in[sets_find(recombiner->cluster, gene)];
        recombiner->next[gene] = *first;
        *first = gene;
    }
    FOR_EACH_IN (gene, differing) {
        int first = recombiner->first_in[gene];
        if (first == NONE)
            continue;
        Score before = state->score;
        take_cluster(recombiner, state, first, mate);
        if (score_less(before, state->score))
            take_cluster(recombiner, state, first, recombiner->own);
    }
    /* What a problem keeps after its genes need not come back with them. */
    if (score_less(parent, state->score))
        problem->ops->load(state, recombiner->own);
}
