#include "engine/memetic/rounds.h"

#include <math.h>

#include "engine/tuning.h"

static void end_generation(Memetic *memetic)
{
    Search *search = memetic->search;
    double done = pace_done(&memetic->pace), length = 1 / memetic->pace.generations;
    search->still_cooling = done < 1;
    memetic->over = !search_next(search, population_figures(memetic->population, search));
    if (!memetic->over && search->settings->impossible && done >= 1) {
        search->outcome->stop = STOP_IMPOSSIBLE;
        memetic->over = true;
    }
    breed(&memetic->standings, memetic->population, search, done >= tuning.settled);
    memetic->generation_end += length;
    if (!memetic->pace.repeatable)
        memetic->generation_end = fmax(memetic->generation_end, done + length / 2);
}

void end_round(Memetic *memetic)
{
    Search *search = memetic->search;
    const Population *population = memetic->population;
    double done = pace_done(&memetic->pace);
    for (int i = 0; i < population->size; i++)
        if (population->members[i].score.hard <=
            search->outcome->score.hard + population->round.tolerated)
            memetic->last_valid = done;
    if (done >= memetic->generation_end - 1e-12 || search_spent(search) ||
        search_at_bound(search) || !search_report(search, search->outcome->score))
        end_generation(memetic);
}

void run_round(Memetic *memetic, Round round, bool ranked)
{
    memetic->population->round = round;
    population_advance(memetic->population, memetic->search, memetic->worker);
    if (ranked)
        standings_add(&memetic->standings, memetic->population);
    end_round(memetic);
}

Stint stint_within(const Memetic *memetic, double share, double moves_a_gene)
{
    double rest = fmax(memetic->generation_end - pace_done(&memetic->pace), 1e-9);
    Stint stint = pace_stint(&memetic->pace, fmin(share, rest));
    stint.moves = (int64_t)fmin((double)stint.moves,
                                fmin(moves_a_gene * memetic->search->problem->n_genes, 1e18));
    return stint;
}

void restart_from_best(Memetic *memetic)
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
