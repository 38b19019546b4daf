#include "engine/memetic/headcount.h"

#include <math.h>

#include "engine/tuning.h"

/* Under a counted budget the population must not depend on the server's settings. */
#define REPEATABLE_POPULATION 4

int least_population(const SearchSettings *settings)
{
    if (is_counted(&settings->budget))
        return REPEATABLE_POPULATION;
    return max_int(settings->processes, settings->recipe.algorithm == ALGORITHM_MEMETIC ? 2 : 1);
}

/*
 * Slower cooling gains in proportion to an input's size, and selection only to its root. So a
 * large input has few members, and a small one spends the time that it cannot use on more.
 */
int population_for(const SearchSettings *settings, const Problem *problem, double moves)
{
    int least = least_population(settings);
    if (settings->recipe.algorithm != ALGORITHM_MEMETIC || problem->keep_if_valid ||
        settings->impossible)
        return least;
    int other_choices = problem->length - problem->gene_start[problem->n_genes];
    double genes = max_int(problem->n_genes + other_choices, tuning.least_genes_counted);
    double size = sqrt(tuning.members_squared * fmax(moves, 0) / (genes * genes * genes));
    return max_int((int)round(fmin(size, tuning.most_members) / least), 1) * least;
}

int usual_population(const SearchSettings *settings, const Problem *problem)
{
    const Budget *budget = &settings->budget;
    double moves = budget->seconds * tuning.usual_moves_a_second * least_population(settings);
    if (is_counted(budget))
        moves = budget->stall ? 0 : fmin((double)budget->work, moves > 0 ? moves : INFINITY);
    return population_for(settings, problem, moves);
}
