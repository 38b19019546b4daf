/* Choosing parents. All but the tournament spin one wheel, and differ in how they divide it. */
#include <math.h>

#include "engine/ga/ga.h"

/*
 * Equation 9 of Kalayci and Gungor: mean + sigma x deviation - penalty, where that is positive.
 * Penalties count from the best, so that among equals every share is exactly 0.
 */
static void share_by_sigma(Ga *ga)
{
    const Ranking *parents = &ga->parents;
    double mean = 0, squares = 0, *excess = ga->wheel;

    for (int i = 0; i < parents->count; i++) {
        excess[i] = parents->members[i]->penalty - parents->members[0]->penalty;
        mean += excess[i] / parents->count;
    }
    for (int i = 0; i < parents->count; i++)
        squares += pow(excess[i] - mean, 2);

    double cut = mean + ga->recipe->sigma * sqrt(squares / parents->count);
    for (int i = 0; i < parents->count; i++)
        ga->wheel[i] = fmax(0, cut - excess[i]);
}

/*
 * Each rank has 1 + gamma / population times the share of the next. Gamma rises from 1 with the
 * logarithm of the temperature, which under geometric cooling is to say evenly over the run.
 */
static void share_by_exponential_rank(Ga *ga)
{
    double gamma = 1 + (ga->recipe->pressure - 1) * ga->age;
    double ratio = 1 + gamma / ga->parents.count;

    ga->wheel[0] = 1;
    for (int i = 1; i < ga->parents.count; i++)
        ga->wheel[i] = ga->wheel[i - 1] / ratio;
}

int ga_prepare_selection(Ga *ga)
{
    const Ranking *parents = &ga->parents;

    switch (ga->recipe->selection) {
    case SELECTION_TOURNAMENT:
        return parents->count;
    case SELECTION_UNIFORM:
        for (int i = 0; i < parents->count; i++)
            ga->wheel[i] = 1;
        break;
    case SELECTION_ROULETTE:
        for (int i = 0; i < parents->count; i++)
            ga->wheel[i] = ga_roulette_share(ga->recipe, parents->members[i]->penalty);
        break;
    case SELECTION_SIGMA_ROULETTE:
        share_by_sigma(ga);
        break;
    case SELECTION_LINEAR_RANK:
        for (int i = 0; i < parents->count; i++)
            ga->wheel[i] = parents->count - i;
        break;
    case SELECTION_EXPONENTIAL_RANK:
        share_by_exponential_rank(ga);
        break;
    }

    int pool = ga->wheel[0] > 0;
    for (int i = 1; i < parents->count; i++) {
        pool += ga->wheel[i] > 0;
        ga->wheel[i] += ga->wheel[i - 1];
    }
    return pool;
}

static int draw_uniformly(Ga *ga, int other)
{
    int parent = random_below(&ga->random, ga->parents.count - (other != NONE));

    return parent + (other != NONE && parent >= other);
}

/* Spins the wheel with the other parent's share cut out of it. */
static int spin(Ga *ga, int other)
{
    const double *wheel = ga->wheel;
    double gap_start = other > 0 ? wheel[other - 1] : 0;
    double gap = other == NONE ? 0 : wheel[other] - gap_start;
    int low = 0, high = ga->parents.count - 1;

    if (wheel[high] - gap <= 0)
        return draw_uniformly(ga, other);

    double point = random_unit(&ga->random) * (wheel[high] - gap);
    if (point >= gap_start)
        point += gap;
    while (low < high) {
        int middle = (low + high) / 2;

        if (wheel[middle] > point)
            high = middle;
        else
            low = middle + 1;
    }
    return low == other ? draw_uniformly(ga, other) : low;
}

/* The parents are in order, so the best of some has the lowest number. */
static int take_best(int *parents, int count)
{
    int place = 0;

    for (int i = 1; i < count; i++)
        place = parents[i] < parents[place] ? i : place;

    int best = parents[place];
    parents[place] = parents[count - 1];
    return best;
}

/* Among some different parents, the best wins with the recipe's probability, or else drops out. */
static int hold_tournament(Ga *ga, int other)
{
    int count = ga->parents.count, entered = 0;
    double probability = ga->recipe->tournament_probability;

    for (int i = 0; i < count && entered < ga->recipe->tournament_size; i++) {
        int drawn = i + random_below(&ga->random, count - i), entrant = ga->entrants[drawn];

        ga->entrants[drawn] = ga->entrants[i];
        ga->entrants[i] = entrant;
        if (entrant != other)
            ga->finalists[entered++] = entrant;
    }
    while (entered > 1 && probability < 1 && !random_chance(&ga->random, probability))
        take_best(ga->finalists, entered--);
    return take_best(ga->finalists, entered);
}

int ga_select(Ga *ga, int other)
{
    return ga->recipe->selection == SELECTION_TOURNAMENT ? hold_tournament(ga, other)
                                                         : spin(ga, other);
}
