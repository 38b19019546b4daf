/*
 * Who lives on. Each child meets its fate as soon as it is priced, so a generation needs room for
 * two populations however many children it has.
 */
#include <math.h>

#include "engine/ga/ga.h"

static int count_elites(const Ga *ga)
{
    int size = ga->recipe->population;

    if (ga->recipe->survival == SURVIVAL_STEADY_STATE || ga->recipe->elitism == 0)
        return 0;
    return min_int(max_int((int)lround(ga->recipe->elitism * size), 1), size - 1);
}

Brood ga_brood(const Ga *ga)
{
    const Recipe *recipe = ga->recipe;
    double size = recipe->population;

    if (recipe->survival == SURVIVAL_STEADY_STATE)
        return (Brood){1, 0};
    if (recipe->breeding == BREEDING_CHAINED)
        return (Brood){
            recipe->population - (recipe->survival == SURVIVAL_BEST ? 0 : count_elites(ga)), 0};

    const int in_member[] = {
        [PER_CHILD] = 1, [PER_GENE] = ga->genome->n_genes, [PER_ALLELE] = ga->genome->n_alleles};
    double units = size * max_int(in_member[recipe->mutation_per], 1);
    double crossed = recipe->crossover == CROSSOVER_NONE ? 0 : recipe->crossover_rate * size;
    double mutants = recipe->mutation == MUTATION_NONE ? 0 : recipe->mutation_rate * units;

    /* With neither, each child is a copy, to be annealed. */
    if (crossed == 0 && mutants == 0)
        return (Brood){recipe->population, 0};

    /* Rounded up, but for the error in a product such as 0.07 x 100. */
    return (Brood){(int64_t)ceil(crossed * (1 - 1e-12)), (int64_t)ceil(mutants * (1 - 1e-12))};
}

/* Exchanges the child with the last of some sorted members, and restores their order. */
static void replace_last(Ga *ga, Member **members, int count)
{
    Member *child = ga->child;
    int place = count - 1;

    ga->child = members[place];
    for (; place > 0 && members[place - 1]->penalty > child->penalty; place--)
        members[place] = members[place - 1];
    members[place] = child;
}

static void replace_worst_if_better(Ga *ga, Member **members, int count)
{
    if (ga->child->penalty < members[count - 1]->penalty)
        replace_last(ga, members, count);
}

void ga_found(Ga *ga)
{
    Ranking *parents = &ga->parents;

    if (parents->count < ga->recipe->population)
        replace_last(ga, parents->members, ++parents->count);
    else
        replace_worst_if_better(ga, parents->members, parents->count);
}

/* Adds the child to the next generation, which keeps its best once it has `places` members. */
static void add_to_next(Ga *ga, int places)
{
    if (ga->next.count < places)
        replace_last(ga, ga->next.members, ++ga->next.count);
    else
        replace_worst_if_better(ga, ga->next.members, places);
}

static void carry_over(Ga *ga, int from, int to)
{
    for (int parent = from; parent < to; parent++) {
        member_copy(ga->genome, ga->child, ga->parents.members[parent]);
        add_to_next(ga, ga->recipe->population);
        host_poll();
    }
}

void ga_open_generation(Ga *ga)
{
    ga->next.count = 0;

    /* The best always survive here, so elites count by standing twice. */
    if (ga->recipe->survival == SURVIVAL_BEST) {
        carry_over(ga, 0, ga->parents.count);
        carry_over(ga, 0, count_elites(ga));
    }
}

static bool metropolis_accepts(Ga *ga, double worsening)
{
    return worsening <= 0 || random_chance(&ga->random, exp(-worsening / ga->temperature));
}

void ga_admit(Ga *ga, const Member *parent)
{
    int size = ga->recipe->population;

    switch (ga->recipe->survival) {
    case SURVIVAL_BEST:
        add_to_next(ga, size);
        break;
    case SURVIVAL_STEADY_STATE:
        replace_worst_if_better(ga, ga->parents.members, size);
        break;
    case SURVIVAL_METROPOLIS:
        if (!metropolis_accepts(ga, ga->child->penalty - parent->penalty))
            member_copy(ga->genome, ga->child, parent);
        add_to_next(ga, size - count_elites(ga));
        break;
    case SURVIVAL_GENERATIONAL:
        add_to_next(ga, size - count_elites(ga));
        break;
    }
}

void ga_close_generation(Ga *ga)
{
    if (ga->recipe->survival == SURVIVAL_STEADY_STATE)
        return;

    /* The places that are left are the elites', and those that no child came to fill. */
    carry_over(ga, 0, ga->recipe->population - ga->next.count);

    Ranking old = ga->parents;
    ga->parents = ga->next;
    ga->next = old;
}
