/* Each paper's fitness, from the penalty that its algorithm minimises. */
#include <math.h>

#include "engine/ga/ga.h"

#define PAMBUDI_CEILING 5000

double ga_fitness(const Recipe *recipe, double penalty)
{
    switch (recipe->algorithm) {
    case ALGORITHM_PAMBUDI:
        return PAMBUDI_CEILING - penalty;
    case ALGORITHM_MEMETIC:
    case ALGORITHM_FERAWATY:
        return 1 / (penalty + 1);
    case ALGORITHM_DEFENCE: /* the paper leaves a penalty of 0 undefined */
        return (recipe->weighted ? 100 : 1) / fmax(penalty, 1);
    default: /* Kalayci and Gungor, and Long, minimise theirs */
        return penalty;
    }
}

double ga_roulette_share(const Recipe *recipe, double penalty)
{
    bool minimised = recipe->algorithm == ALGORITHM_KALAYCI || recipe->algorithm == ALGORITHM_LONG;

    return minimised ? 1 / fmax(penalty, 1e-9) : fmax(ga_fitness(recipe, penalty), 0);
}
