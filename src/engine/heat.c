#include "engine/heat.h"

#include <math.h>

void heat_set(Heat *heat, double temperature, double hard_weight)
{
    static double quantile[HEAT_STEPS];
    if (quantile[0] == 0)
        for (int i = 0; i < HEAT_STEPS; i++)
            quantile[i] = -log((i + 0.5) / HEAT_STEPS);

    heat->temperature = temperature;
    heat->hard_weight = (int64_t)fmin(fmax(hard_weight, 1), MOST_HARD_WEIGHT);
    for (int i = 0; i < HEAT_STEPS; i++)
        heat->allowance[i] = (int64_t)(temperature * quantile[i]);
}
