/* The loop that every paper's algorithm shares. It runs in the calling process alone. */
#include <float.h>
#include <math.h>

#include "engine/ga/ga.h"
#include "engine/hurry.h"

#define COST_SAMPLE 5

typedef struct {
    Search *search;
    Ga *ga;
    int64_t best_hard; /* of the timetable that the search holds */
    double best_penalty;
} Evolution;

static Ranking ranking_new(const Genome *genome, int size)
{
    Ranking ranking = {NEW(Member *, size), 0};

    for (int i = 0; i < size; i++)
        ranking.members[i] = member_new(genome);
    return ranking;
}

Ga *ga_new(const Problem *problem, const Recipe *recipe, uint64_t seed)
{
    Ga *ga = NEW(Ga, 1);

    ga->recipe = recipe;
    ga->genome = genome_new(problem, recipe);
    ga->random = random_stream(seed, 0);
    ga->parents = ranking_new(ga->genome, recipe->population);
    ga->next = ranking_new(ga->genome, recipe->population);
    ga->child = member_new(ga->genome);
    ga->wheel = NEW(double, recipe->population);
    ga->entrants = NEW(int, recipe->population);
    for (int i = 0; i < recipe->population; i++)
        ga->entrants[i] = i;
    ga->temperature = recipe->temperature;
    return ga;
}

/*
 * Prices the child. The answer of a run is the member that broke the fewest hard rules, and then
 * had the best fitness: a light penalty may make a clash the fittest, but never the answer.
 */
static bool assess(Evolution *run)
{
    Genome *genome = run->ga->genome;
    const Member *child = run->ga->child;
    bool sound = ga_constrain(run->ga);

    run->search->outcome->work += genome->work;
    genome->work = 0;
    if (child->score.hard < run->best_hard ||
        (child->score.hard == run->best_hard && child->penalty < run->best_penalty)) {
        run->best_hard = child->score.hard;
        run->best_penalty = child->penalty;
        genome_complete(genome);
        search_keep(run->search, genome->state->genes, genome->state->score);
    }
    return sound;
}

/* May a population get another member? It always gets one. A long generation reports as it goes. */
static bool may_go_on(Search *search, int64_t made)
{
    return made == 0 || (!search_spent(search) && !search_must_stop(search));
}

/* Members that cannot be repaired stay, or a hard input would have no population at all. */
static void found_population(Evolution *run, const State *baseline)
{
    Ga *ga = run->ga;
    int count = ga->recipe->population * ga->recipe->oversize;

    for (int i = 0; i < count && may_go_on(run->search, i); i++) {
        if (i == 0 && baseline)
            genome_encode(ga->genome, ga->child, baseline->genes, &ga->random);
        else
            ga_start(ga);
        assess(run);
        ga_found(ga);
    }
}

/* Makes ga->child of selected parents, and returns the better one. */
static const Member *breed(Ga *ga)
{
    const Recipe *recipe = ga->recipe;
    Member **parents = ga->parents.members;
    bool chained = recipe->breeding == BREEDING_CHAINED;
    int mother = ga_select(ga, NONE), father = mother;

    if (recipe->crossover != CROSSOVER_NONE &&
        (!chained || random_chance(&ga->random, recipe->crossover_rate))) {
        father = ga_select(ga, mother);
        ga_cross(ga, parents[mother], parents[father]);
    } else {
        member_copy(ga->genome, ga->child, parents[mother]);
    }
    if (chained)
        ga_mutate_by_rate(ga);
    return parents[min_int(mother, father)];
}

/*
 * Makes ga->child a mutant of a random parent, and returns that. The draws are made in falling
 * order, `*draw` being the last, because siblings in a row are several times cheaper to price.
 */
static const Member *breed_mutant(Ga *ga, double *draw, int64_t left)
{
    *draw *= pow(random_unit(&ga->random), 1 / (double)left);

    int count = ga->parents.count;
    const Member *parent = ga->parents.members[min_int((int)(*draw * count), count - 1)];
    member_copy(ga->genome, ga->child, parent);
    ga_mutate_once(ga);
    return parent;
}

static void make_generation(Evolution *run)
{
    Ga *ga = run->ga;
    Brood brood = ga_brood(ga);
    int64_t count = brood.crossed + brood.mutants;
    double draw = 1;

    ga_prepare_selection(ga);
    ga_open_generation(ga);
    for (int64_t i = 0; i < count && may_go_on(run->search, i); i++) {
        const Member *parent = i < brood.crossed ? breed(ga) : breed_mutant(ga, &draw, count - i);

        /* A child beyond repair is destroyed, unless its parent is no better. */
        if (assess(run) || parent->score.hard > 0)
            ga_admit(ga, parent);
    }
    ga_close_generation(ga);
}

/* Where members were priced without settling, their costs are known only by settling a few. */
static void survey_costs(const Ga *ga, Generation *generation)
{
    const Ranking *parents = &ga->parents;
    Genome *genome = ga->genome;
    bool sampled = genome->appraiser && genome->appraiser->before_settling;
    int count = sampled ? min_int(parents->count, COST_SAMPLE) : parents->count;

    for (int i = 0; i < count; i++) {
        const Member *member = parents->members[i * (parents->count - 1) / max_int(count - 1, 1)];
        int64_t cost = member->score.soft;

        if (sampled) {
            genome_load(genome, member);
            genome_complete(genome);
            cost = genome->state->score.soft;
        }
        generation->mean_cost += (double)cost;
        generation->worst_cost = max_int64(generation->worst_cost, cost);
    }
    generation->mean_cost /= count;
}

static Generation survey(const Evolution *run)
{
    const Genome *genome = run->ga->genome;
    const Ranking *parents = &run->ga->parents;
    Generation generation = {.best_fitness = ga_fitness(run->ga->recipe, run->best_penalty)};
    int64_t differing = 0;

    for (int i = 1; i < parents->count; i++) {
        differing += members_differ(genome, parents->members[i], parents->members[0]);
        host_poll();
    }
    generation.diversity = (double)differing / parents->count / max_int(genome->n_genes, 1);
    survey_costs(run->ga, &generation);
    return generation;
}

/* No blind start would come near a baseline, so it is given as the first member. */
static State *construct_baseline(Ga *ga)
{
    const Problem *problem = ga->genome->problem;

    if (problem->change_cost == 0 && !problem->keep_if_valid)
        return NULL;

    State *state = problem->ops->new_state(problem);
    state->hurry = ga->genome->state->hurry;
    problem->ops->construct(state, &ga->random);
    return state;
}

static void keep_baseline(Evolution *run, State *baseline)
{
    Generation only = {.mean_cost = (double)baseline->score.soft,
                       .worst_cost = baseline->score.soft,
                       .best_fitness =
                           ga_fitness(run->ga->recipe, genome_penalty(run->ga->genome, baseline))};

    search_keep(run->search, baseline->genes, baseline->score);
    search_next(run->search, only);
    if (!search_at_bound(run->search))
        run->search->outcome->stop = STOP_UNCHANGED;
}

void ga_run(Search *search)
{
    const SearchSettings *settings = search->settings;
    const Recipe *recipe = &settings->recipe;
    Evolution run = {search, ga_new(search->problem, recipe, settings->seed), INT64_MAX, 0};
    Hurry hurry = {search, settings->budget.seconds, true};

    run.ga->genome->state->hurry = &hurry;

    State *baseline = construct_baseline(run.ga);
    int64_t usual = recipe_generations(recipe->algorithm);
    int64_t horizon = settings->budget.generations ? settings->budget.generations : usual;

    if (baseline && search->problem->keep_if_valid && baseline->score.hard == 0) {
        keep_baseline(&run, baseline);
        return;
    }

    /* A population that the budget cut short never breeds, as the search then stops. */
    found_population(&run, baseline);
    for (int64_t generation = 1; search_next(search, survey(&run)); generation++) {
        if (settings->impossible && generation > usual) {
            search->outcome->stop = STOP_IMPOSSIBLE;
            return;
        }
        run.ga->age = fmin((double)generation / (double)horizon, 1);
        run.ga->temperature = fmax(run.ga->temperature * recipe->cooling, DBL_MIN);
        make_generation(&run);
    }
}
