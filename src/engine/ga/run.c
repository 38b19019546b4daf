/* The loop that every paper's algorithm shares. It runs in the calling process alone. */
#include <float.h>
#include <math.h>

#include "engine/ga/ga.h"
#include "engine/hurry.h"

#define COST_SAMPLE 5

typedef struct {
    Search *search;
    Ga *ga;
    Annealer *annealer; /* NULL unless the recipe anneals */
    int64_t best_hard;  /* of the timetable that the search holds */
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
    ga->finalists = NEW(int, recipe->population);
    for (int i = 0; i < recipe->population; i++)
        ga->entrants[i] = i;
    ga->temperature = recipe->temperature;
    return ga;
}

/*
 * The answer of a run is the member that broke the fewest hard rules, and then had the best
 * fitness: a light penalty may make a clash the fittest, but never the answer.
 */
static void keep_if_best(Evolution *run)
{
    Genome *genome = run->ga->genome;
    const Member *child = run->ga->child;

    run->search->outcome->work += genome->work;
    genome->work = 0;
    if (child->score.hard < run->best_hard ||
        (child->score.hard == run->best_hard && child->penalty < run->best_penalty)) {
        run->best_hard = child->score.hard;
        run->best_penalty = child->penalty;
        genome_complete(genome);
        search_keep(run->search, genome->state->genes, genome->state->score);
    }
}

/* Prices the child, repaired and annealed as the recipe says. False if it is beyond repair. */
static bool assess(Evolution *run)
{
    bool sound = ga_constrain(run->ga);

    keep_if_best(run);
    if (run->annealer) {
        anneal_child(run->annealer);
        keep_if_best(run);
    }
    return sound || run->ga->child->score.hard == 0;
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
        if (i > 0 || !baseline) {
            ga_start(ga);
        } else if (run->annealer) {
            baseline->problem->ops->load(ga->genome->state, baseline->genes);
            genome_adopt(ga->genome, ga->child, &ga->random);
        } else {
            genome_encode(ga->genome, ga->child, baseline->genes, &ga->random);
        }
        assess(run);
        ga_found(ga);
    }
}

typedef struct {
    int mother, father;
    bool crosses;
    bool owes_twin;
    Random before; /* its crossing */
} Couple;

static Couple select_couple(Ga *ga)
{
    const Recipe *recipe = ga->recipe;
    Couple couple = {.mother = ga_select(ga, NONE)};
    bool may_cross = recipe->crossover != CROSSOVER_NONE && recipe->crossover_rate > 0;

    couple.crosses = may_cross && (recipe->breeding == BREEDING_SEPARATE ||
                                   random_chance(&ga->random, recipe->crossover_rate));
    couple.owes_twin = may_cross && recipe->children == 2;
    couple.father =
        couple.crosses || couple.owes_twin ? ga_select(ga, couple.mother) : couple.mother;
    couple.before = ga->random;
    return couple;
}

/* Makes ga->child of the last couple or a new one. Returns the better parent that it has. */
static const Member *breed(Ga *ga, Couple *couple)
{
    Member **parents = ga->parents.members;
    bool is_twin = couple->owes_twin;

    if (is_twin)
        couple->owes_twin = false;
    else
        *couple = select_couple(ga);

    int copied = is_twin ? couple->father : couple->mother;
    if (!couple->crosses)
        member_copy(ga->genome, ga->child, parents[copied]);
    else if (is_twin)
        ga_cross_twin(ga, parents[couple->mother], parents[couple->father], couple->before);
    else
        ga_cross(ga, parents[couple->mother], parents[couple->father]);
    genome_resume(ga->genome, ga->child);
    if (ga->recipe->breeding == BREEDING_CHAINED)
        ga_mutate_by_rate(ga);
    return parents[couple->crosses ? min_int(couple->mother, couple->father) : copied];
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
    genome_resume(ga->genome, ga->child);
    ga_mutate_once(ga);
    return parent;
}

static void make_generation(Evolution *run)
{
    Ga *ga = run->ga;
    Brood brood = ga_brood(ga);
    int64_t count = brood.crossed + brood.mutants;
    double draw = 1;
    Couple couple = {0};

    ga_open_generation(ga);
    for (int64_t i = 0; i < count && may_go_on(run->search, i); i++) {
        const Member *parent =
            i < brood.crossed ? breed(ga, &couple) : breed_mutant(ga, &draw, count - i);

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
    bool sampled =
        genome->appraiser && genome->appraiser->before_settling && !ga->recipe->annealing;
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

/* Cools, and fills the wheel. Returns false, with the reason, if the run should end instead. */
static bool prepare_generation(Evolution *run, int64_t generation)
{
    Search *search = run->search;
    Ga *ga = run->ga;
    const Recipe *recipe = ga->recipe;
    int64_t usual = recipe_generations(recipe->algorithm);
    int64_t given = search->settings->budget.generations;
    double cooled = run->annealer ? annealer_done(run->annealer) : 0;

    ga->age =
        fmin(run->annealer ? cooled : (double)generation / (double)(given ? given : usual), 1);
    ga->temperature = fmax(ga->temperature * recipe->cooling, DBL_MIN);
    search->still_cooling = run->annealer && cooled < 1;

    bool lacks_mates = ga_prepare_selection(ga) < recipe->min_pool &&
                       recipe->selection == SELECTION_SIGMA_ROULETTE &&
                       recipe->crossover != CROSSOVER_NONE && recipe->crossover_rate > 0;
    if (search->settings->impossible && (generation > usual || cooled >= 1))
        search->outcome->stop = STOP_IMPOSSIBLE;
    else if (lacks_mates && !search->still_cooling)
        search->outcome->stop = STOP_POOL;
    else
        return true;
    return false;
}

void ga_run(Search *search)
{
    const SearchSettings *settings = search->settings;
    const Recipe *recipe = &settings->recipe;
    Evolution run = {search, ga_new(search->problem, recipe, settings->seed), NULL, INT64_MAX, 0};
    Hurry hurry = {search, settings->budget.seconds, true};

    run.ga->genome->state->hurry = &hurry;

    State *baseline = construct_baseline(run.ga);

    if (baseline && search->problem->keep_if_valid && baseline->score.hard == 0) {
        keep_baseline(&run, baseline);
        return;
    }

    if (recipe->annealing && search->problem->n_genes > 0)
        run.annealer = annealer_new(search, run.ga);

    /* A population that the budget cut short never breeds, as the search then stops. */
    found_population(&run, baseline);
    for (int64_t generation = 1;
         search_next(search, survey(&run)) && prepare_generation(&run, generation); generation++)
        make_generation(&run);
}
