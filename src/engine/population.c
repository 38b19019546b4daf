#include "engine/population.h"

#include <math.h>
#include <string.h>

#include "engine/recombine.h"

#define BURST 1024 /* moves between looks at the clock */

/* A hard violation counts as at least this many temperatures. */
#define LEAST_STIFFNESS 3

/* The hard weight may change by a factor of e this many times in a search. */
#define ADAPTATIONS 400

enum { BEST_SIDE = 2, SIDES };

struct Worker {
    const Problem *problem;
    State *state;
    Recombiner *recombiner;
    Heat heat;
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

/* A whole number of cache lines, so that two processes never write to one. */
static size_t chromosome_bytes(int length)
{
    return ((size_t)length * sizeof(int32_t) + 63) / 64 * 64;
}

static int32_t *chromosome(Population *population, int member, int side)
{
    char *first = (char *)&population->members[population->size];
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
    population->size = size;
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

/* Holds a member at the edge of validity, where it can still cross between valid timetables. */
static void adapt_hard_weight(Member *member, Heat *heat, bool valid, bool tolerant, double share)
{
    double step = 1 + fmin(share * ADAPTATIONS, 0.5);
    double weight = valid ? member->hard_weight / (1 + (step - 1) * (tolerant ? 1 : 1))
                          : member->hard_weight * step;
    member->hard_weight = fmin(fmax(weight, LEAST_STIFFNESS * heat->temperature), MOST_HARD_WEIGHT);
    heat->hard_weight = (int64_t)ceil(member->hard_weight);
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

static bool is_enough(const Round *round, const Problem *problem, Score best)
{
    return best.hard == 0 && (round->until_valid || best.soft <= problem->bound);
}

static void anneal_member(Worker *worker, Population *population, int task)
{
    const Round *round = &population->round;
    const Problem *problem = worker->problem;
    Member *member = &population->members[task];
    State *state = worker->state;
    Heat *heat = &worker->heat;
    double now = host_now(), end = fmin(now + round->stint.seconds, round->deadline);
    double soft = 0, valid = 0;
    int64_t work = 0, watch_from = 0, measure_from = 0, anchor_from = 0;
    size_t bytes = (size_t)problem->length * sizeof(int32_t);
    int64_t anchor_hard = state->score.hard;
    memcpy(worker->anchor, state->genes, bytes);

    heat->may_wait = round->may_wait;
    heat_set(heat, round->temperature,
             round->fixed_hard_weight > 0 ? round->fixed_hard_weight : member->hard_weight);
    do {
        /* After copying a record, run on for long enough to pay for the copy. */
        int64_t moves = min_int64(BURST, round->stint.moves - work);
        heat->record = member->best;
        if (round->until_valid)
            heat->record = (Score){1, INT64_MIN};
        else if (work < watch_from) {
            moves = min_int64(moves, watch_from - work);
            heat->record = (Score){member->best.hard > 0, INT64_MIN};
        }
        moves = problem->ops->anneal(state, heat, &member->random, moves);
        work += moves;
        if ((work >= watch_from || state->score.hard < member->best.hard) &&
            keep_if_best(population, task, state))
            watch_from = work + problem->length / 8;

        bool is_valid = state->score.hard <= member->best.hard + round->tolerated;
        if (is_valid && (work >= anchor_from || state->score.hard < anchor_hard)) {
            memcpy(worker->anchor, state->genes, bytes);
            anchor_hard = state->score.hard;
            anchor_from = work + problem->length / 8;
        }
        soft += (double)state->score.soft * (double)moves;
        valid += is_valid ? (double)moves : 0;
        double before = now;
        now = host_now();
        if (round->fixed_hard_weight <= 0)
            adapt_hard_weight(member, heat, is_valid && member->best.hard == 0, round->tolerated,
                              round->stint.share * fmax((double)moves / (double)round->stint.moves,
                                                        (now - before) / round->stint.seconds));
        if (round->measure_mobility && work >= measure_from) {
            share_moved(worker);
            measure_from = work + 4 * (int64_t)problem->n_genes;
        }
        host_poll();
    } while (work < round->stint.moves && now < end && !is_enough(round, problem, member->best));

    if (round->fixed_hard_weight <= 0 && state->score.hard > anchor_hard && !round->tolerated &&
        anchor_hard <= member->best.hard)
        problem->ops->load(state, worker->anchor);
    member->work = work;
    member->mean_soft = soft / (double)work;
    member->valid_share = valid / (double)work;
}

void worker_run(Worker *worker, void *board, int task)
{
    Population *population = board;
    Member *member = &population->members[task];
    State *state = worker->state;

    worker->problem->ops->load(state, member_genes(population, member->parent));
    member->best = population->round.best;
    if (member->mate != NONE)
        recombine(worker->recombiner, state, member_genes(population, member->mate));
    keep_if_best(population, task, state);
    if (population->round.measure_mobility)
        note_start(worker);
    anneal_member(worker, population, task);
    if (population->round.measure_mobility)
        member->mobility = share_moved(worker);
    keep_if_best(population, task, state);
    store(population, task, !population->side, state->genes);
    member->score = state->score;
    if (state->waiting && population->round.until_valid) {
        worker->problem->ops->construct(state, &member->random);
        keep_if_best(population, task, state);
    }
}

void population_advance(Population *population, Search *search, Worker *own)
{
    double seconds = search->settings->budget.seconds;
    population->round.best = search->outcome->score;
    population->round.deadline = seconds > 0 ? search->settings->started + seconds : INFINITY;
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
