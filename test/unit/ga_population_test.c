/* The defining property of each start, selection and survival, and of the loop over them. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "engine/search.h"
#include "ga_toy.h"

enum { DRAWS = 20000, SIZE = 4 };

static const double penalties[SIZE] = {10, 20, 30, 100};

static void random_start_gives_every_value_the_same_chance(void)
{
    Ga *ga = toy_ga(toy_recipe());
    int counts[TOY_SLOTS][TOY_ROOMS] = {0};

    for (int draw = 0; draw < DRAWS; draw++) {
        ga_start(ga);
        counts[toy_slot(ga->child, 7)][toy_room(ga->child, 7)]++;
    }
    for (int slot = 0; slot < TOY_SLOTS; slot++)
        for (int room = 0; room < TOY_ROOMS; room++)
            CHECK(toy_as_likely_as(counts[slot][room], DRAWS, 1.0 / TOY_SLOTS / TOY_ROOMS));
}

static void cohort_start_keeps_cohorts_apart_around_a_pin(void)
{
    Recipe *recipe = toy_recipe();
    recipe->start = START_COHORT;
    Ga *ga = ga_new(toy_problem(true), recipe, 1);

    for (int draw = 0; draw < 500; draw++) {
        ga_start(ga);
        CHECK(toy_cohorts_apart(ga, ga->child));
        CHECK_EQUAL(member_choice(ga->genome, ga->child, 0), TOY_PINNED_SLOT);
    }
}

/* The toy's last gene has the most rivals. Placed first, it is never moved from its random draw. */
static void most_conflicted_start_places_the_most_conflicted_first(void)
{
    Recipe *recipe = toy_recipe();
    recipe->start = START_MOST_CONFLICTED;
    Ga *ga = toy_ga(recipe), *blind = toy_ga(toy_recipe());
    int valid = 0, moved = 0;

    for (int draw = 0; draw < 200; draw++) {
        blind->random = ga->random;
        ga_start(blind);
        ga_start(ga);
        CHECK(toy_same_gene(ga->child, blind->child, TOY_GENES - 1));
        moved += !toy_same_gene(ga->child, blind->child, 0);
        genome_price(ga->genome, ga->child);
        valid += ga->child->score.hard == 0;
    }
    CHECK(moved > 100);
    CHECK(valid > 120);
}

/* Two days of three slots. A cohort has four genes, and the last gene is placed first. */
static Ga *starting_in_two_days(Start start)
{
    static const int positions[TOY_SLOTS] = {0, 1, 2, 0, 1, 2};
    Problem *problem = toy_problem(false);
    Recipe *recipe = toy_recipe();

    problem->positions = positions;
    recipe->start = start;
    return ga_new(problem, recipe, 1);
}

static void earliest_start_fills_every_days_first_slot_first(void)
{
    static const int slots[TOY_COHORT] = {4, 1, 3, 0};
    Ga *ga = starting_in_two_days(START_EARLIEST);

    ga_start(ga);
    genome_price(ga->genome, ga->child);
    CHECK_EQUAL(ga->child->score.hard, 0);
    for (int gene = 0; gene < TOY_GENES; gene++)
        CHECK_EQUAL(toy_slot(ga->child, gene), slots[gene % TOY_COHORT]);
}

static void earliest_room_start_minds_only_the_rooms(void)
{
    Ga *ga = starting_in_two_days(START_EARLIEST_ROOM);
    int clashing = 0, sharing = 0;

    for (int draw = 0; draw < 200; draw++) {
        int places[TOY_SLOTS][TOY_ROOMS] = {0}, shares = 0;

        ga_start(ga);
        CHECK_EQUAL(toy_slot(ga->child, TOY_GENES - 1), 0);
        for (int gene = 0; gene < TOY_GENES; gene++)
            shares |= places[toy_slot(ga->child, gene)][toy_room(ga->child, gene)]++;
        sharing += shares != 0;
        clashing += !toy_cohorts_apart(ga, ga->child);
    }
    CHECK(clashing > 150);
    CHECK_EQUAL(sharing, 0);
}

static Ga *ga_of_four(Recipe *recipe)
{
    recipe->population = SIZE;

    Ga *ga = toy_ga(recipe);
    toy_parents(ga, penalties);
    return ga;
}

static void check_penalties(const Ga *ga, const double *expected)
{
    CHECK_EQUAL(ga->parents.count, SIZE);
    for (int i = 0; i < SIZE; i++)
        CHECK_EQUAL(ga->parents.members[i]->penalty, expected[i]);
}

static void an_oversized_start_is_cut_to_its_best(void)
{
    Ga *ga = ga_of_four(toy_recipe());

    toy_parents(ga, (const double[]){25, 200, 5, 31});
    check_penalties(ga, (const double[]){5, 10, 20, 25});
}

static void check_shares(Ga *ga, int other, const double *shares)
{
    int counts[SIZE] = {0};
    double total = shares[0] + shares[1] + shares[2] + shares[3];

    ga_prepare_selection(ga);
    for (int draw = 0; draw < DRAWS; draw++)
        counts[ga_select(ga, other)]++;
    for (int i = 0; i < SIZE; i++) {
        check_context("parent %d was drawn %d times", i, counts[i]);
        CHECK(toy_as_likely_as(counts[i], DRAWS, shares[i] / total));
    }
}

static Recipe *selecting(Selection selection)
{
    Recipe *recipe = toy_recipe();

    recipe->selection = selection;
    return recipe;
}

static void uniform_selection_ignores_fitness(void)
{
    check_shares(ga_of_four(selecting(SELECTION_UNIFORM)), NONE, (const double[]){1, 1, 1, 1});
}

static void roulette_follows_the_papers_fitness(void)
{
    Recipe *recipe = selecting(SELECTION_ROULETTE);

    recipe->algorithm = ALGORITHM_DEFENCE;
    check_shares(ga_of_four(recipe), NONE, (const double[]){30, 15, 10, 3});
}

/* The mean is 40 and the deviation 35.36. */
static void sigma_roulette_cuts_off_the_worst(void)
{
    Recipe *recipe = selecting(SELECTION_SIGMA_ROULETTE);

    recipe->sigma = 0;
    check_shares(ga_of_four(recipe), NONE, (const double[]){30, 20, 10, 0});
    recipe->sigma = 3;
    check_shares(ga_of_four(recipe), NONE, (const double[]){136.07, 126.07, 116.07, 46.07});
}

static void sigma_roulette_is_uniform_among_equals(void)
{
    Ga *ga = ga_of_four(selecting(SELECTION_SIGMA_ROULETTE));

    toy_parents(ga, (const double[]){8, 8, 8, 8});
    check_shares(ga, 1, (const double[]){1, 0, 1, 1});
}

static void the_pool_is_those_with_a_share(void)
{
    Recipe *recipe = selecting(SELECTION_SIGMA_ROULETTE);
    Ga *ga = ga_of_four(recipe);

    CHECK_EQUAL(ga_prepare_selection(ga), 4);
    recipe->sigma = 0;
    CHECK_EQUAL(ga_prepare_selection(ga), 3);
    toy_parents(ga, (const double[]){0.1, 0.1, 0.1, 0.1});
    CHECK_EQUAL(ga_prepare_selection(ga), 0);
}

static void linear_rank_sees_only_the_order(void)
{
    check_shares(ga_of_four(selecting(SELECTION_LINEAR_RANK)), NONE, (const double[]){4, 3, 2, 1});
}

static void a_tournament_is_won_by_its_best(void)
{
    Recipe *recipe = selecting(SELECTION_TOURNAMENT);

    check_shares(ga_of_four(recipe), NONE, (const double[]){3, 2, 1, 0});
    recipe->tournament_size = SIZE;
    check_shares(ga_of_four(recipe), NONE, (const double[]){1, 0, 0, 0});
    check_shares(ga_of_four(recipe), 0, (const double[]){0, 1, 0, 0});
}

static void a_tournament_can_be_lost_by_its_best(void)
{
    Recipe *recipe = selecting(SELECTION_TOURNAMENT);

    recipe->tournament_probability = recipe_of(ALGORITHM_FERAWATY).tournament_probability;
    check_shares(ga_of_four(recipe), NONE, (const double[]){9, 7, 5, 3});
    recipe->tournament_size = SIZE;
    check_shares(ga_of_four(recipe), NONE, (const double[]){48, 12, 3, 1});
}

static void exponential_rank_sharpens_as_it_cools(void)
{
    Ga *ga = ga_of_four(selecting(SELECTION_EXPONENTIAL_RANK));

    check_shares(ga, NONE, (const double[]){pow(1.25, 3), pow(1.25, 2), 1.25, 1});
    ga->age = 1;
    check_shares(ga, NONE, (const double[]){pow(3.25, 3), pow(3.25, 2), 3.25, 1});
}

static void no_parent_mates_with_itself(void)
{
    check_shares(ga_of_four(selecting(SELECTION_LINEAR_RANK)), 1, (const double[]){4, 0, 2, 1});
    check_shares(ga_of_four(selecting(SELECTION_LINEAR_RANK)), 3, (const double[]){4, 3, 2, 0});
}

static Ga *surviving(Survival survival, double elitism)
{
    Recipe *recipe = toy_recipe();

    recipe->survival = survival;
    recipe->elitism = elitism;
    return ga_of_four(recipe);
}

/* Every child is of the second parent. */
static void pass_generation(Ga *ga, const double *children, int count)
{
    ga_open_generation(ga);
    for (int i = 0; i < count; i++) {
        ga->child->penalty = children[i];
        ga_admit(ga, ga->parents.members[1]);
    }
    ga_close_generation(ga);
}

static void the_best_of_parents_and_children_survive(void)
{
    Ga *ga = surviving(SURVIVAL_BEST, 0);

    pass_generation(ga, (const double[]){15, 500, 40, 1}, 4);
    check_penalties(ga, (const double[]){1, 10, 15, 20});

    ga = surviving(SURVIVAL_BEST, 0.25);
    pass_generation(ga, (const double[]){15}, 1);
    check_penalties(ga, (const double[]){10, 10, 15, 20});
}

static void a_generation_replaces_all_but_the_elites(void)
{
    Ga *ga = surviving(SURVIVAL_GENERATIONAL, 0.25);

    CHECK_EQUAL(ga_brood(ga).crossed, 3);
    pass_generation(ga, (const double[]){700, 500, 600}, 3);
    check_penalties(ga, (const double[]){10, 500, 600, 700});

    ga = surviving(SURVIVAL_GENERATIONAL, 0);
    pass_generation(ga, (const double[]){700, 500, 900, 600, 800}, 5);
    check_penalties(ga, (const double[]){500, 600, 700, 800});
}

/* Ferawaty's worked iteration: fitness 0.050, 0.0909, 0.0588 and 0.0556, and a child of 0.0769. */
static void steady_state_replaces_only_the_worst(void)
{
    Recipe recipe = recipe_of(ALGORITHM_FERAWATY);
    recipe.population = SIZE;
    Ga *ga = toy_ga(&recipe);

    toy_parents(ga, (const double[]){19, 10, 16, 17});
    CHECK_EQUAL(ga_brood(ga).crossed, 1);
    pass_generation(ga, (const double[]){12}, 1);
    check_penalties(ga, (const double[]){10, 12, 16, 17});
    CHECK(fabs(ga_fitness(&recipe, ga->parents.members[0]->penalty) - 0.090909091) < 1e-8);
    CHECK(fabs(ga_fitness(&recipe, ga->parents.members[1]->penalty) - 0.07692307) < 1e-8);
    pass_generation(ga, (const double[]){18}, 1);
    check_penalties(ga, (const double[]){10, 12, 16, 17});
}

/* Her tables 4.24, 4.26 and 4.28, and equations 1 and 2 of the defence paper. */
static void fitness_is_the_papers_own(void)
{
    Recipe ferawaty = recipe_of(ALGORITHM_FERAWATY), defence = recipe_of(ALGORITHM_DEFENCE);

    CHECK(fabs(ga_fitness(&ferawaty, 72 + 6 + 2 + 5) - 0.011627907) < 1e-9);
    CHECK(fabs(ga_fitness(&ferawaty, 5 + 3) - 0.11111) < 1e-5);
    CHECK(fabs(ga_fitness(&ferawaty, 66 + 2 + 6 + 7) - 0.012195) < 1e-6);
    CHECK(ga_fitness(&defence, 2 + 10 + 4) == 1.0 / 16);
    recipe_set_weighted(&defence, true);
    CHECK(fabs(ga_fitness(&defence, defence.penalty * 2 + 35 * 10 + 15 * 4) - 1 / 5.1) < 1e-12);
}

static void metropolis_takes_a_worse_child_by_the_temperature(void)
{
    Ga *ga = surviving(SURVIVAL_METROPOLIS, 0);
    int taken = 0;

    ga->temperature = 5;
    for (int draw = 0; draw < DRAWS; draw++) {
        ga_open_generation(ga);
        ga->child->penalty = 25;
        ga_admit(ga, ga->parents.members[1]);
        taken += ga->next.members[0]->penalty == 25;
    }
    CHECK(toy_as_likely_as(taken, DRAWS, exp(-1)));

    ga->temperature = 1e-300;
    pass_generation(ga, (const double[]){21, 19, 50, 3}, 4);
    check_penalties(ga, (const double[]){3, 19, 20, 20});
}

static void separate_breeding_counts_children_by_the_rates(void)
{
    Recipe pambudi = recipe_of(ALGORITHM_PAMBUDI), kalayci = recipe_of(ALGORITHM_KALAYCI);

    CHECK_EQUAL(ga_brood(toy_ga(&pambudi)).crossed, 10);
    CHECK_EQUAL(ga_brood(toy_ga(&pambudi)).mutants, 40);
    CHECK_EQUAL(ga_brood(toy_ga(&kalayci)).crossed, 24);
    CHECK_EQUAL(ga_brood(toy_ga(&kalayci)).mutants, TOY_GENES * 4);
}

static Recipe random_recipe(Random *random)
{
    Recipe recipe = recipe_of(ALGORITHM_PAMBUDI + random_below(random, 5));

    recipe.population = 2 + random_below(random, 6);
    recipe.start = random_below(random, START_CONSTRUCTED);
    recipe.min_pool = 0;
    recipe.children = 1 + random_below(random, 2);
    recipe.selection = random_below(random, 6);
    recipe.crossover = CROSSOVER_ONE_POINT + random_below(random, 7);
    recipe.mutation = random_below(random, 7);
    recipe.mutation_per = random_below(random, 3);
    recipe.mutation_genes = 1 + random_below(random, 20);
    recipe.constraints = random_below(random, 2);
    recipe.survival = random_below(random, 4);
    recipe.elitism = random_below(random, 10) / 10.0;
    recipe.breeding = recipe.survival < SURVIVAL_STEADY_STATE && random_chance(random, 0.5);
    recipe.encoding = recipe.crossover >= CROSSOVER_ARITHMETIC ||
                      recipe.mutation == MUTATION_TEMPERATURE || random_chance(random, 0.5);
    recipe_check(&recipe);
    return recipe;
}

static void any_recipe_repeats_and_returns_what_it_priced(void)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        Random random = {seed};
        const Problem *problem = toy_problem(seed % 2);
        SearchSettings settings = {.recipe = random_recipe(&random), .seed = seed};
        Team team = team_of_one();

        check_context("seed %d", (int)seed);
        settings.budget =
            seed % 3 ? (Budget){.generations = 5} : (Budget){.work = (int64_t)seed + 1};
        search_complete(&settings, problem, 1);

        const Outcome *first = search_run(problem, &settings, &team);
        const Outcome *second = search_run(problem, &settings, &team);
        State *state = problem->ops->new_state(problem);

        problem->ops->load(state, first->genes);
        CHECK(score_equal(state->score, first->score));
        CHECK(memcmp(first->genes, second->genes, (size_t)problem->length * sizeof(int32_t)) == 0);
        CHECK_EQUAL(first->stop, seed % 3 ? STOP_GENERATIONS : STOP_WORK);
        host_reset();
    }
}

int main(void)
{
    RUN(random_start_gives_every_value_the_same_chance);
    RUN(cohort_start_keeps_cohorts_apart_around_a_pin);
    RUN(most_conflicted_start_places_the_most_conflicted_first);
    RUN(earliest_start_fills_every_days_first_slot_first);
    RUN(earliest_room_start_minds_only_the_rooms);
    RUN(an_oversized_start_is_cut_to_its_best);
    RUN(uniform_selection_ignores_fitness);
    RUN(roulette_follows_the_papers_fitness);
    RUN(sigma_roulette_cuts_off_the_worst);
    RUN(sigma_roulette_is_uniform_among_equals);
    RUN(the_pool_is_those_with_a_share);
    RUN(linear_rank_sees_only_the_order);
    RUN(a_tournament_is_won_by_its_best);
    RUN(a_tournament_can_be_lost_by_its_best);
    RUN(exponential_rank_sharpens_as_it_cools);
    RUN(no_parent_mates_with_itself);
    RUN(the_best_of_parents_and_children_survive);
    RUN(a_generation_replaces_all_but_the_elites);
    RUN(steady_state_replaces_only_the_worst);
    RUN(fitness_is_the_papers_own);
    RUN(metropolis_takes_a_worse_child_by_the_temperature);
    RUN(separate_breeding_counts_children_by_the_rates);
    RUN(any_recipe_repeats_and_returns_what_it_priced);
    return finish();
}
