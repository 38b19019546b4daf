/*
 * Three searches take ever longer turns: the colouring, until its part of the rules is met; the
 * problem's own repair; and annealing of the hard rules alone, in a sweep from loose to stiff.
 */
#include "engine/memetic/validity.h"

#include <math.h>

#include "engine/colouring/duet.h"
#include "engine/tuning.h"

/* A mend keeps to its baseline, of which a colouring or a repair knows nothing. */
static bool may_rebuild(const Memetic *memetic)
{
    return !memetic->search->problem->change_cost && !memetic->search->settings->impossible;
}

bool can_repair(const Memetic *memetic)
{
    return memetic->search->problem->ops->repair && may_rebuild(memetic);
}

static Round race_for_valid(const Memetic *memetic, RoundKind kind, double share)
{
    share = fmax(fmin(share, tuning.most_for_valid - pace_done(&memetic->pace)), 1e-9);
    return (Round){.kind = kind,
                   .stint = pace_long_stint(&memetic->pace, share),
                   .until_valid = true,
                   .races = !memetic->pace.repeatable};
}

static void adopt_colouring(Memetic *memetic, const Duet *duet)
{
    Search *search = memetic->search;
    State *state = worker_state(memetic->worker);
    search->problem->ops->load(state, search->outcome->genes);
    duet_adopt(duet, state, &memetic->random);
    if (search_offer(search, state->genes, state->score))
        restart_from_best(memetic);
}

static void colour(Memetic *memetic, Duet *duet, double share)
{
    Search *search = memetic->search;
    double end = fmin(pace_done(&memetic->pace) + share, tuning.most_for_valid);
    for (bool is_last = false; !is_last && !memetic->over; end_round(memetic)) {
        memetic->population->round =
            race_for_valid(memetic, ROUND_COLOURS, end - pace_done(&memetic->pace));
        memetic->population->round.colouring = duet->orders;
        population_advance(memetic->population, search, memetic->worker);
        duet_breed(duet, memetic->population, &memetic->random);
        is_last = !duet->best.conflicts || pace_done(&memetic->pace) >= end ||
                  search_spent(search) || search_must_stop(search);
        if (is_last)
            adopt_colouring(memetic, duet);
    }
}

static Duet start_colouring(Memetic *memetic)
{
    const Recipe *recipe = &memetic->search->settings->recipe;
    const Graph *graph = may_rebuild(memetic) ? worker_graph(memetic->worker) : NULL;
    bool breeds = recipe->algorithm == ALGORITHM_MEMETIC && recipe->crossover != CROSSOVER_NONE;
    return graph ? duet_new(graph, memetic->population, breeds) : (Duet){0};
}

static double colouring_share(const Memetic *memetic, const Duet *duet, double turn)
{
    double share = tuning.colouring_turn * turn * turn;
    double moves = (double)tuning.first_colouring * duet->graph->n_nodes;
    return turn > 1 ? share : fmin(share, pace_share(&memetic->pace, moves));
}

static bool is_invalid(const Memetic *memetic)
{
    return memetic->search->outcome->score.hard > 0 && !memetic->over;
}

void find_valid(Memetic *memetic)
{
    static const double stiffness[] = {8.4, 3, 3.6, 4.2, 4.8, 5.4, 6, 7.2};
    if (!is_invalid(memetic))
        return;
    Duet duet = start_colouring(memetic);
    double gained = pace_done(&memetic->pace), done = gained, moves_a_gene = 8, turn = 1;
    int64_t least = memetic->search->outcome->score.hard;
    for (int step = 0;
         is_invalid(memetic) && done < tuning.most_for_valid &&
         (can_repair(memetic) || duet.best.conflicts || done - gained < tuning.patience_for_valid);
         step = (step + 1) % COUNT_OF(stiffness)) {
        if (!step && duet.best.conflicts)
            colour(memetic, &duet, colouring_share(memetic, &duet, turn));
        if (!step && can_repair(memetic) && is_invalid(memetic))
            run_round(memetic, race_for_valid(memetic, ROUND_REPAIRS, tuning.first_repair * turn),
                      false);
        if (!is_invalid(memetic))
            return;
        turn *= step ? 1 : 2;
        run_round(memetic,
                  (Round){.temperature = SOFT_BLIND,
                          .fixed_hard_weight = stiffness[step] * SOFT_BLIND,
                          .stint = stint_within(memetic, tuning.longest_round, moves_a_gene),
                          .until_valid = true,
                          .completes = !step,
                          .may_wait = !memetic->search->settings->impossible},
                  false);
        moves_a_gene *= 1.2;
        done = pace_done(&memetic->pace);
        for (int i = 0; i < memetic->population->size; i++)
            if (memetic->population->members[i].score.hard < least) {
                least = memetic->population->members[i].score.hard;
                gained = done;
            }
    }
}
