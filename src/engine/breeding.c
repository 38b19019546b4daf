#include "engine/breeding.h"

/* Taking on another chromosome costs about as much as ten moves for each gene. */
#define MOVES_A_GENE_APART 300

Standings standings_new(const Population *population)
{
    return (Standings){NEW(double, population->size), 0};
}

/* A hot member's cost of the moment is mostly luck; its mean tells which valley it is in. */
void standings_add(Standings *standings, const Population *population)
{
    double hard_weight = 0;
    for (int i = 0; i < population->size; i++)
        hard_weight += population->members[i].hard_weight / population->size;
    for (int i = 0; i < population->size; i++) {
        const Member *member = &population->members[i];
        standings->energy[i] += member->mean_soft + hard_weight * member->mean_hard;
        standings->work += member->work;
    }
}

static int compare_members(const void *a, const void *b, const void *context)
{
    const double *energy = context;
    double lead = energy[*(const int *)a] - energy[*(const int *)b];
    return (lead > 0) - (lead < 0);
}

void breed(Standings *standings, Population *population, const Search *search)
{
    const Recipe *recipe = &search->settings->recipe;
    if (recipe->algorithm != ALGORITHM_MEMETIC ||
        standings->work / population->size < (int64_t)MOVES_A_GENE_APART * search->problem->n_genes)
        return;
    int *ranked = sets_new(population->size);
    sort_items(ranked, population->size, sizeof(int), compare_members, standings->energy);
    for (int i = 0; i < population->size / 2; i++) {
        int better = ranked[i], worse = ranked[population->size - 1 - i];
        Member *winner = &population->members[better], *loser = &population->members[worse];
        loser->parent = better;
        loser->hard_weight = winner->hard_weight;
        winner->mate = loser->mate = recipe->crossover == CROSSOVER_CLUSTER ? worse : NONE;
    }
    host_free(ranked);
    for (int i = 0; i < population->size; i++)
        standings->energy[i] = 0;
    standings->work = 0;
}
