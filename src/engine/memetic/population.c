#include "engine/memetic/population.h"

#include <math.h>
#include <string.h>

#include "engine/memetic/headcount.h"
#include "engine/memetic/recombine.h"
#include "engine/tuning.h"

#define BURST 1024 /* moves between looks at the clock */

enum { BEST_SIDE = 2, COLOURS_SIDE, SIDES };

struct Worker {
    const Problem *problem;
    State *state;
    Recombiner *recombiner;
    Graph *graph; /* made when it is first needed, as is the next */
    Tabu *tabu;
    Heat heat;
    Search *search;  /* only the leader has it */
    int32_t *anchor; /* the member at hand, when it was last as valid as the best */
    int32_t *start;  /* per gene: its main choice when the round began, or NONE once it has moved */
};

Worker *worker_new(const Problem *problem)
{
    Worker *worker = NEW(Worker, 1);
    worker->problem = problem;
    worker->state = problem->ops->new_state(problem);
    worker->recombiner = recombiner_new(problem);
    worker->anchor = NEW(int32_t, problem->length);
    worker->start = NEW(int32_t, problem->n_genes);
    return worker;
}

State *worker_state(const Worker *worker)
{
    return worker->state;
}

const Graph *worker_graph(Worker *worker)
{
    if (!worker->graph && worker->problem->ops->graph)
        worker->graph = worker->problem->ops->graph(worker->problem);
    return worker->graph;
}

/* A whole number of cache lines, so that two processes never write to one. */
static size_t chromosome_bytes(int length)
{
    return ((size_t)length * sizeof(int32_t) + 63) / 64 * 64;
}

static int32_t *chromosome(Population *population, int member, int side)
{
    char *first = (char *)&population->members[population->full_size];
    return (int32_t *)(first +
                       ((size_t)member * SIDES + side) * chromosome_bytes(population->length));
}

static void store(Population *population, int member, int side, const int32_t *genes)
{
    memcpy(chromosome(population, member, side), genes, (size_t)population->length * sizeof *genes);
}

const int32_t *member_genes(Population *population, int member)
{
    return chromosome(population, member, population->side);
}

int32_t *member_colours(Population *population, int member)
{
    return chromosome(population, member, COLOURS_SIDE);
}

void member_replace(Population *population, int member, const int32_t *genes, Score score)
{
    store(population, member, population->side, genes);
    population->members[member].score = score;
}

Population *population_new(const Search *search, const Worker *worker)
{
    int size = search->settings->recipe.population, length = search->problem->length;
    size_t member_bytes = sizeof(Member) + SIDES * chromosome_bytes(length);
    Population *population =
        search->team->share(search->team, sizeof(Population) + (size_t)size * member_bytes);
    population->size = min_int(size, least_population(search->settings));
    population->full_size = size;
    population->length = length;
    for (int i = 0; i < size; i++) {
        host_poll();
        population->members[i] = (Member){
            .parent = i, .mate = NONE, .random = random_stream(search->settings->seed, i + 1)};
        member_replace(population, i, worker->state->genes, worker->state->score);
    }
    return population;
}

static void note_start(Worker *worker)
{
    for (int gene = 0; gene < worker->problem->n_genes; gene++)
        worker->start[gene] = *gene_of(worker->problem, worker->state->genes, gene);
}

static double share_moved(Worker *worker)
{
    int moved = 0;
    for (int gene = 0; gene < worker->problem->n_genes; gene++) {
        if (worker->start[gene] != *gene_of(worker->problem, worker->state->genes, gene))
            worker->start[gene] = NONE;
        moved += worker->start[gene] == NONE;
    }
    return (double)moved / worker->problem->n_genes;
}

static bool keep_if_best(Population *population, int task, const State *state)
{
    Member *member = &population->members[task];
    if (state->waiting || !score_less(state->score, member->best))
        return false;
    member->best = state->score;
    store(population, task, BEST_SIDE, state->genes);
    return true;
}

/* One member's annealing in one round. */
typedef struct {
    Worker *worker;
    Population *population;
    int task;
    int64_t work;
    int64_t copy_pause;                            /* moves that pay for copying a chromosome */
    int64_t watch_from, anchor_from, measure_from; /* by work */
    bool anchored;
} Turn;

/* Anneals a little, and keeps the member's best. Returns the moves made. */
static int64_t burst(Turn *turn)
{
    const Round *round = &turn->population->round;
    Member *member = &turn->population->members[turn->task];
    State *state = turn->worker->state;
    Heat *heat = &turn->worker->heat;
    int64_t moves = min_int64(BURST, round->stint.moves - turn->work);
    heat->record = member->best;
    if (round->until_valid)
        heat->record = (Score){1, INT64_MIN};
    else if (turn->work < turn->watch_from) {
        moves = min_int64(moves, turn->watch_from - turn->work);
        heat->record = (Score){member->best.hard > 0, INT64_MIN};
    }
    moves = state->problem->ops->anneal(state, heat, &member->random, moves);
    turn->work += moves;
    if ((turn->work >= turn->watch_from || state->score.hard < member->best.hard) &&
        keep_if_best(turn->population, turn->task, state))
        turn->watch_from = turn->work + turn->copy_pause;
    return moves;
}

/* Notes a state that is as valid as the best, to return to if the round ends in one that is not. */
static void drop_anchor(Turn *turn)
{
    const State *state = turn->worker->state;
    if (state->score.hard > turn->population->members[turn->task].best.hard ||
        turn->work < turn->anchor_from)
        return;
    memcpy(turn->worker->anchor, state->genes, (size_t)state->problem->length * sizeof(int32_t));
    turn->anchored = true;
    turn->anchor_from = turn->work + turn->copy_pause;
}

/* Holds a member at the edge of validity, where it can still cross between valid timetables. */
static void adapt_hard_weight(Member *member, Heat *heat, bool valid, double share)
{
    double step = 1 + fmin(share * tuning.adaptations, 0.5);
    double weight = valid ? member->hard_weight / step : member->hard_weight * step;
    member->hard_weight =
        fmin(fmax(weight, tuning.least_stiffness * heat->temperature), MOST_HARD_WEIGHT);
    heat->hard_weight = (int64_t)ceil(member->hard_weight);
}

static bool is_enough(const Round *round, const Problem *problem, Score best)
{
    return best.hard == 0 && (round->until_valid || best.soft <= problem->bound);
}

static bool is_stopped(const Worker *worker, Population *population)
{
    if (worker->search && search_must_stop(worker->search))
        population->stopped = true;
    return population->stopped;
}

static void anneal_member(Worker *worker, Population *population, int task)
{
    const Round *round = &population->round;
    const Problem *problem = worker->problem;
    Member *member = &population->members[task];
    State *state = worker->state;
    Turn turn = {worker, population, task, .copy_pause = problem->length / 8};
    bool adapts = round->fixed_hard_weight <= 0, strict = adapts && !round->tolerated;
    double now = host_now(), end = fmin(now + round->stint.seconds, round->deadline);
    double soft = 0, hard = 0;

    heat_set(&worker->heat, round->temperature,
             adapts ? member->hard_weight : round->fixed_hard_weight);
    worker->heat.may_wait = round->may_wait;
    do {
        if (strict)
            drop_anchor(&turn);
        double moves = (double)burst(&turn), before = now;
        soft += (double)state->score.soft * moves;
        hard += (double)state->score.hard * moves;
        now = host_now();
        if (adapts)
            adapt_hard_weight(member, &worker->heat,
                              !member->best.hard && state->score.hard <= round->tolerated,
                              round->stint.share * fmax(moves / (double)round->stint.moves,
                                                        (now - before) / round->stint.seconds));
        if (round->measure_mobility && turn.work >= turn.measure_from) {
            share_moved(worker);
            turn.measure_from = turn.work + 4 * (int64_t)problem->n_genes;
        }
        host_poll();
    } while (turn.work < round->stint.moves && now < end &&
             !is_enough(round, problem, member->best) && !is_stopped(worker, population));

    keep_if_best(population, task, state);
    if (turn.anchored && state->score.hard > member->best.hard)
        problem->ops->load(state, worker->anchor);
    member->work = turn.work;
    member->mean_soft = soft / (double)turn.work;
    member->mean_hard = hard / (double)turn.work;
}

typedef struct {
    Stamina stamina;
    Worker *worker;
    Population *population;
    int task;
    double end;
} Race;

static bool race_lasts(Stamina *stamina, int64_t work, int64_t turns)
{
    const Race *race = (Race *)stamina;
    Stint stint = race->population->round.stint;
    (void)turns;
    stamina->done = fmax((double)work / (double)stint.moves,
                         isinf(stint.seconds) ? 0 : 1 - (race->end - host_now()) / stint.seconds);
    if (race->population->round.kind == ROUND_REPAIRS)
        keep_if_best(race->population, race->task, race->worker->state);
    return work < stint.moves && host_now() < race->end && !race->population->won &&
           !is_stopped(race->worker, race->population);
}

static Race start_race(Worker *worker, Population *population, int task)
{
    const Round *round = &population->round;
    return (Race){{race_lasts},
                  worker,
                  population,
                  task,
                  fmin(host_now() + round->stint.seconds, round->deadline)};
}

static void colour_member(Worker *worker, Population *population, int task)
{
    Member *member = &population->members[task];
    Race race = start_race(worker, population, task);
    if (!worker->tabu)
        worker->tabu = tabu_new(worker_graph(worker));
    member->conflicts =
        tabu_improve(worker->tabu, member_colours(population, task), population->round.colouring,
                     &member->random, &race.stamina, &member->work);
    if (population->round.races && !member->conflicts)
        population->won = true;
}

static void repair_member(Worker *worker, Population *population, int task)
{
    const Round *round = &population->round;
    Member *member = &population->members[task];
    State *state = worker->state;
    Race race = start_race(worker, population, task);
    if (!round->until_valid)
        heat_set(&worker->heat, round->temperature, MOST_HARD_WEIGHT);
    member->work =
        max_int64(worker->problem->ops->repair(state, round->until_valid ? NULL : &worker->heat,
                                               &member->random, &race.stamina),
                  1);
    if (state->score.hard == 0 && worker->problem->ops->settle)
        worker->problem->ops->settle(state);
    keep_if_best(population, task, state);
    member->mean_soft = (double)state->score.soft;
    member->mean_hard = (double)state->score.hard;
    if (round->races && member->best.hard == 0)
        population->won = true;
}

void worker_run(Worker *worker, void *board, int task)
{
    Population *population = board;
    Member *member = &population->members[task];
    State *state = worker->state;
    RoundKind kind = population->round.kind;

    member->best = population->round.best;
    member->work = 0;
    if (kind == ROUND_COLOURS)
        colour_member(worker, population, task);
    if (kind == ROUND_COLOURS || is_stopped(worker, population) || population->won) {
        store(population, task, !population->side, member_genes(population, task));
        return;
    }
    worker->problem->ops->load(state, member_genes(population, member->parent));
    if (member->mate != NONE)
        recombine(worker->recombiner, state, member_genes(population, member->mate));
    keep_if_best(population, task, state);
    if (population->round.measure_mobility)
        note_start(worker);
    (kind == ROUND_REPAIRS ? repair_member : anneal_member)(worker, population, task);
    if (population->round.measure_mobility)
        member->mobility =
            share_moved(worker) /
            (1 - exp(-tuning.mobile_share * (double)member->work / worker->problem->n_genes));
    store(population, task, !population->side, state->genes);
    member->score = state->score;
    if (state->waiting && population->round.completes && !population->stopped && !population->won) {
        worker->problem->ops->construct(state, &member->random);
        keep_if_best(population, task, state);
    }
}

void population_advance(Population *population, Search *search, Worker *own)
{
    double seconds = search->settings->budget.seconds;
    population->round.best = search->outcome->score;
    population->round.deadline = seconds > 0 ? search->settings->started + seconds : INFINITY;
    population->won = false;
    own->search = search;
    search->team->run(search->team, own, population, population->size);
    population->side = !population->side;
    for (int i = 0; i < population->size; i++) {
        Member *member = &population->members[i];
        search->outcome->work += member->work;
        search_offer(search, chromosome(population, i, BEST_SIDE), member->best);
        member->parent = i;
        member->mate = NONE;
    }
}

Generation population_figures(Population *population, const Search *search)
{
    const Problem *problem = search->problem;
    Generation figures = {.best_fitness = usual_fitness(search->outcome->score)};
    int best = 0;
    for (int i = 0; i < population->size; i++) {
        Score score = population->members[i].score;
        figures.mean_cost += (double)score.soft / population->size;
        figures.worst_cost = max_int64(figures.worst_cost, score.soft);
        if (score_less(score, population->members[best].score))
            best = i;
    }
    int64_t differing = 0;
    for (int i = 0; i < population->size; i++) {
        host_poll();
        for (int gene = 0; gene < problem->n_genes && i != best; gene++)
            differing += !same_gene(problem, member_genes(population, i),
                                    member_genes(population, best), gene);
    }
    if (differing)
        figures.diversity = (double)differing / problem->n_genes / (population->size - 1);
    return figures;
}
