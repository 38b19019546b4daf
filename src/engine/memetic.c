#include "engine/memetic.h"

#include <math.h>

#include "engine/cooling.h"
#include "engine/lists.h"
#include "engine/population.h"

/* Shares of the whole budget. */
#define FIRST_SURVEY 0.005
#define SECOND_SURVEY 0.025
#define PATIENCE_FOR_VALID 0.25
#define MOST_FOR_VALID 0.8
#define PATIENCE_ASTRAY 0.05

/* So hot that soft rules do not count. */
#define SOFT_BLIND 0x1p36

typedef struct {
    Search *search;
    Pace pace;
    Population *population;
    Worker *worker;
    Random random;
    double *standing;      /* per member: its mean cost since it was last bred */
    double *valid;         /* per member: the same for its valid share */
    double generation_end; /* on the pace */
    double last_valid;     /* when a member was last as valid as the best */
    bool breeding, over;
} Memetic;

static int compare_members(const void *a, const void *b, const void *context)
{
    const Memetic *memetic = context;
    int first = *(const int *)a, second = *(const int *)b;
    if ((memetic->valid[first] > 0) != (memetic->valid[second] > 0))
        return memetic->valid[first] > 0 ? -1 : 1;
    int64_t hard = memetic->population->members[first].score.hard -
                   memetic->population->members[second].score.hard;
    if (memetic->valid[first] <= 0 && hard)
        return hard < 0 ? -1 : 1;
    double lead = memetic->standing[first] - memetic->standing[second];
    return (lead > 0) - (lead < 0);
}

/* Ranks by mean cost, since a hot member's cost of the moment is mostly luck. */
static void breed(Memetic *memetic)
{
    Population *population = memetic->population;
    int *ranked = sets_new(population->size);
    sort_items(ranked, population->size, sizeof(int), compare_members, memetic);
    bool crossing = memetic->search->settings->recipe.crossover == CROSSOVER_CLUSTER;
    for (int i = 0; i < population->size / 2; i++) {
        int better = ranked[i], worse = ranked[population->size - 1 - i];
        Member *winner = &population->members[better], *loser = &population->members[worse];
        loser->parent = better;
        loser->hard_weight = winner->hard_weight;
        winner->mate = loser->mate = crossing ? worse : NONE;
    }
    host_free(ranked);
}

static void end_generation(Memetic *memetic)
{
    Search *search = memetic->search;
    double done = pace_done(&memetic->pace);
    search->still_cooling = done < 1;
    memetic->over = !search_next(search, population_figures(memetic->population, search));
    if (!memetic->over && search->settings->impossible && done >= 1) {
        search->outcome->stop = STOP_IMPOSSIBLE;
        memetic->over = true;
    }
    if (memetic->breeding && search->settings->recipe.algorithm == ALGORITHM_MEMETIC)
        breed(memetic);
    for (int i = 0; i < memetic->population->size; i++)
        memetic->standing[i] = memetic->valid[i] = 0;
    memetic->generation_end += 1 / memetic->pace.generations;
    if (!memetic->pace.repeatable)
        memetic->generation_end =
            fmax(memetic->generation_end, done + 0.5 / memetic->pace.generations);
}

static void run_round(Memetic *memetic, Round round)
{
    Search *search = memetic->search;
    Population *population = memetic->population;
    round.may_wait =
        round.until_valid ? !search->settings->impossible : !search->outcome->score.hard && 1;
    population->round = round;
    population_advance(population, search, memetic->worker);

    double done = pace_done(&memetic->pace);
    for (int i = 0; i < population->size; i++) {
        memetic->standing[i] += population->members[i].mean_soft;
        memetic->valid[i] += population->members[i].valid_share;
        if (population->members[i].valid_share > 0)
            memetic->last_valid = done;
    }
    if (done >= memetic->generation_end - 1e-12 || search_spent(search) ||
        search_at_bound(search) || !search_report(search))
        end_generation(memetic);
}

/* At most that share, that many moves for each gene, and the rest of the generation. */
static Stint stint_within(const Memetic *memetic, double share, double moves_a_gene)
{
    double rest = fmax(memetic->generation_end - pace_done(&memetic->pace), 1e-9);
    Stint stint = pace_stint(&memetic->pace, fmin(share, rest));
    stint.moves = (int64_t)fmin((double)stint.moves,
                                fmin(moves_a_gene * memetic->search->problem->n_genes, 1e18));
    return stint;
}

/* Anneals the hard rules alone, in sweeps from loose to stiff that grow longer. */
static void find_valid(Memetic *memetic)
{
    const Outcome *outcome = memetic->search->outcome;
    double gained = pace_done(&memetic->pace), done = gained, moves_a_gene = 8;
    int64_t least = outcome->score.hard;
    for (int step = 0; outcome->score.hard > 0 && !memetic->over && done < MOST_FOR_VALID &&
                       done - gained < PATIENCE_FOR_VALID;
         step++) {

        double stiffness = 14 - (step % 8 == 0 ? 0 : 1.3 * (8 - step % 8));
        run_round(memetic, (Round){.temperature = SOFT_BLIND,
                                   .fixed_hard_weight = stiffness * SOFT_BLIND,
                                   .stint = stint_within(memetic, 0.004, moves_a_gene),
                                   .until_valid = true});
        moves_a_gene *= 1.2;
        done = pace_done(&memetic->pace);
        for (int i = 0; i < memetic->population->size; i++)
            if (memetic->population->members[i].score.hard < least) {
                least = memetic->population->members[i].score.hard;
                gained = done;
            }
    }
}

static void restart_from_best(Memetic *memetic)
{
    const Outcome *outcome = memetic->search->outcome;
    for (int i = 0; i < memetic->population->size; i++) {
        Member *member = &memetic->population->members[i];
        member_replace(memetic->population, i, outcome->genes, outcome->score);
        member->parent = i;
        member->mate = NONE;
    }
    memetic->last_valid = pace_done(&memetic->pace);
}

static void set_hard_weights(Memetic *memetic, double weight)
{
    for (int i = 0; i < memetic->population->size; i++)
        memetic->population->members[i].hard_weight = weight;
}

static Cooling survey(Memetic *memetic, Cooling cooling, double share, double moves_a_gene)
{
    const Population *population = memetic->population;
    restart_from_best(memetic);
    set_hard_weights(memetic, 20 * cooling.rungs[0].temperature);
    for (int i = 0; i < RUNGS && !memetic->over; i++) {
        Rung *rung = &cooling.rungs[i];
        Stint stint = pace_stint(&memetic->pace, share / RUNGS);
        stint.moves =
            min_int64(stint.moves, (int64_t)(moves_a_gene * memetic->search->problem->n_genes));
        run_round(
            memetic,
            (Round){.temperature = rung->temperature, .stint = stint, .measure_mobility = true});
        for (int member = 0; member < population->size; member++) {
            rung->cost += population->members[member].mean_soft / population->size;
            rung->mobility += population->members[member].mobility / population->size;
        }
    }
    cooling_fit(&cooling);
    return cooling;
}

/* A timetable that is being mended stays too cool to wander far from its baseline. */
static double hottest_temperature(Memetic *memetic)
{
    const Problem *problem = memetic->search->problem;
    if (problem->keep_if_valid && problem->change_cost)
        return fmax((double)problem->change_cost / 8, 1);
    State *state = worker_state(memetic->worker);
    problem->ops->load(state, memetic->search->outcome->genes);
    int64_t moves = min_int64(pace_stint(&memetic->pace, FIRST_SURVEY).moves, 10000);
    return fmax(1 * cooling_probe(state, &memetic->random, moves, &memetic->search->outcome->work),
                1);
}

static void cool(Memetic *memetic, const Cooling *cooling)
{
    double start = fmin(pace_done(&memetic->pace), 0.99);
    restart_from_best(memetic);
    set_hard_weights(memetic, 20 * cooling->rungs[0].temperature);
    while (!memetic->over) {
        double done = pace_done(&memetic->pace);
        if (done - memetic->last_valid > PATIENCE_ASTRAY)
            restart_from_best(memetic);
        memetic->breeding = done >= 0;
        Stint stint = stint_within(memetic, 0.004, INFINITY);
        double cooled = fmax(done + stint.share - start, 0) / (1 - start);
        run_round(memetic, (Round){.temperature = cooling_temperature(cooling, cooled),
                                   .tolerated = (int64_t)(memetic->search->problem->n_genes * 0.1 *
                                                          fmax(1 - cooled / 0.5, 0)),
                                   .stint = stint});
    }
}

/* Returns whether there is anything left to search for. */
static bool start(Search *search, State *state, Random *random)
{
    search->problem->ops->construct(state, random);
    search_offer(search, state->genes, state->score);
    Generation first = {.mean_cost = (double)state->score.soft,
                        .worst_cost = state->score.soft,
                        .best_fitness = usual_fitness(state->score)};
    bool going = search_next(search, first);
    if (search->problem->keep_if_valid && state->score.hard == 0 && !search_at_bound(search))
        search->outcome->stop = STOP_UNCHANGED;
    else if (!search->problem->n_genes && going)
        search->outcome->stop = state->score.hard ? STOP_IMPOSSIBLE : STOP_BOUND;
    else
        return going;
    return false;
}

/* It gets about half the budget, but only a few seconds, as it reports no progress. */
#define USUAL_MOVES_A_SECOND 8e6
#define MOST_MOVES_MENDING 4e7

static void mend(Search *search, State *state)
{
    const Problem *problem = search->problem;
    if (!problem->keep_if_valid || !problem->ops->mend || search->settings->impossible)
        return;
    const Budget *budget = &search->settings->budget;
    double moves = (double)budget->work;
    if (!budget->work)
        moves = budget->generations || budget->seconds <= 0
                    ? 1e4 * problem->n_genes
                    : budget->seconds * USUAL_MOVES_A_SECOND;
    problem->ops->mend(state, (int64_t)fmin(moves / 2, MOST_MOVES_MENDING));
    search_offer(search, state->genes, state->score);
}

void memetic_run(Search *search)
{
    Memetic memetic = {.search = search,
                       .worker = worker_new(search->problem),
                       .random = random_stream(search->settings->seed, 0),
                       .standing = NEW(double, search->settings->recipe.population),
                       .valid = NEW(double, search->settings->recipe.population)};
    if (!start(search, worker_state(memetic.worker), &memetic.random))
        return;
    mend(search, worker_state(memetic.worker));
    memetic.pace = pace_start(search);
    memetic.generation_end = 1 / memetic.pace.generations;
    memetic.population = population_new(search, memetic.worker);

    bool mending = search->problem->keep_if_valid;
    if (!mending)
        find_valid(&memetic);
    Cooling cooling = cooling_ladder(hottest_temperature(&memetic), COLDEST);
    cooling = survey(&memetic, cooling, FIRST_SURVEY, 100);
    if (mending)
        find_valid(&memetic);
    cooling = cooling_ladder(cooling.rungs[0].temperature, cooling_temperature(&cooling, 0.99));
    cooling = survey(&memetic, cooling, SECOND_SURVEY, 1e5);
    cool(&memetic, &cooling);
}
