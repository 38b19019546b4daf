/* Selection, crossover and replacement, between two rounds of annealing. */
#include "engine/memetic/breeding.h"

#include <math.h>

#include "engine/tuning.h"

Standings standings_new(const Population *population)
{
    return (Standings){.lag = NEW(double, population->full_size)};
}

/* A hot member's cost of the moment is mostly luck; its mean tells which valley it is in. */
void standings_add(Standings *standings, const Population *population)
{
    double hard_weight = 0, coldness = 1 / population->round.temperature;
    double rise = standings->coldness > 0 ? fabs(coldness - standings->coldness) : 0;
    standings->coldness = coldness;
    for (int i = 0; i < population->size; i++)
        hard_weight += population->members[i].hard_weight / population->size;
    for (int i = 0; i < population->size; i++) {
        const Member *member = &population->members[i];
        double energy = member->mean_soft + hard_weight * member->mean_hard;
        standings->lag[i] = standings->lag[i] * tuning.memory + rise * energy;
        standings->work += member->work;
    }
}

static int compare_members(const void *a, const void *b, const void *context)
{
    const double *lag = context;
    double lead = lag[*(const int *)a] - lag[*(const int *)b];
    return (lead > 0) - (lead < 0);
}

/* A copy takes half of its parent's odds, so that one lucky member does not fill the population. */
static void replace(Standings *standings, Population *population, int better, int worse,
                    bool recombined)
{
    Member *winner = &population->members[better], *loser = &population->members[worse];
    loser->parent = better;
    loser->hard_weight = winner->hard_weight;
    winner->mate = loser->mate = recombined ? worse : NONE;
    standings->lag[worse] = standings->lag[better] += log(2);
    standings->work = 0;
}

void breed(Standings *standings, Population *population, const Search *search, bool settled)
{
    const Recipe *recipe = &search->settings->recipe;
    if (recipe->algorithm != ALGORITHM_MEMETIC ||
        standings->work / population->size <
            (int64_t)tuning.moves_a_gene_apart * search->problem->n_genes)
        return;
    int *ranked = sets_new(population->size);
    sort_items(ranked, population->size, sizeof(int), compare_members, standings->lag);
    for (int i = 0; i < population->size / 2; i++) {
        int better = ranked[i], worse = ranked[population->size - 1 - i];
        if (settled || standings->lag[worse] - standings->lag[better] >= tuning.decisive_lead)
            replace(standings, population, better, worse,
                    settled && recipe->crossover == CROSSOVER_CLUSTER);
    }
    for (int i = 0; settled && i < population->size; i++)
        standings->lag[i] = 0;
    host_free(ranked);
}
