#include "ga_toy.h"

#include <math.h>

Recipe *toy_recipe(void)
{
    Recipe *recipe = NEW(Recipe, 1);

    *recipe = recipe_of(ALGORITHM_PAMBUDI);
    recipe->population = 10;
    recipe->breeding = BREEDING_CHAINED;
    return recipe;
}

Ga *toy_ga(const Recipe *recipe)
{
    return ga_new(toy_problem(false), recipe, 1);
}

void toy_parents(Ga *ga, const double *penalties)
{
    for (int i = 0; i < ga->recipe->population; i++) {
        ga_start(ga);
        ga->child->penalty = penalties[i];
        ga_found(ga);
    }
}

Member *toy_random_member(Ga *ga)
{
    Member *member = member_new(ga->genome);

    ga_start(ga);
    member_copy(ga->genome, member, ga->child);
    return member;
}

Member *toy_flat_member(Ga *ga, int slot, int room)
{
    Member *member = member_new(ga->genome);

    for (int gene = 0; gene < TOY_GENES; gene++) {
        member_set(ga->genome, member, 2 * gene, slot, &ga->random);
        member_set(ga->genome, member, 2 * gene + 1, room, &ga->random);
    }
    return member;
}

void toy_valid_child(Ga *ga)
{
    for (int gene = 0; gene < TOY_GENES; gene++) {
        member_set(ga->genome, ga->child, 2 * gene, gene % TOY_COHORT, &ga->random);
        member_set(ga->genome, ga->child, 2 * gene + 1, gene / TOY_COHORT, &ga->random);
    }
}

bool toy_cohorts_apart(const Ga *ga, const Member *member)
{
    for (int gene = 0; gene < TOY_GENES; gene++)
        for (int other = gene - gene % TOY_COHORT; other < gene; other++)
            if (member_choice(ga->genome, member, gene) == member_choice(ga->genome, member, other))
                return false;
    return true;
}

bool toy_as_likely_as(int count, int draws, double probability)
{
    return fabs(count - draws * probability) <= 5 * sqrt(draws * probability * (1 - probability));
}
