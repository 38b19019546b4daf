#include "engine/cooling.h"

#include <math.h>

#define PROBE_CHANGES 100
#define PROBE_TEMPERATURE 0x1p36

double cooling_probe(State *state, Random *random, int64_t most_moves, int64_t *work)
{
    Heat heat = {.record = {NONE, NONE}};
    heat_set(&heat, PROBE_TEMPERATURE, MOST_HARD_WEIGHT);
    double squares = 0;
    int changes = 0;
    int64_t moves = 0;
    while (moves < most_moves && changes < PROBE_CHANGES) {
        int64_t before = state->score.soft;
        moves += state->problem->ops->anneal(state, &heat, random, 1);
        double change = (double)(state->score.soft - before);
        squares += change * change;
        changes += change != 0;
        host_poll();
    }
    *work += moves;
    if (!changes)
        return 1 + (double)state->score.soft / state->problem->n_genes;
    return sqrt(squares / changes);
}

Cooling cooling_ladder(double hottest, double coldest)
{
    Cooling cooling = {0};
    for (int i = 0; i < RUNGS; i++) {
        Rung *rung = &cooling.rungs[i];
        rung->reached = (double)i / (RUNGS - 1);
        rung->temperature = hottest * pow(coldest / hottest, rung->reached);
    }
    return cooling;
}

/* How fast the cost falls with the temperature, between a rung and the next. */
static double specific_heat(const Cooling *cooling, int rung)
{
    const Rung *hot = &cooling->rungs[max_int(rung - 1, 0)];
    const Rung *cold = &cooling->rungs[min_int(rung + 2, RUNGS - 1)];
    return fmax(hot->cost - cold->cost, 0) / (hot->temperature - cold->temperature);
}

void cooling_fit(Cooling *cooling)
{
    Rung *rungs = cooling->rungs;
    double most_mobile = 1e-9, need[RUNGS - 1], greatest = 1e-9;
    for (int i = 0; i < RUNGS; i++)
        most_mobile = fmax(most_mobile, rungs[i].mobility);
    for (int i = 0; i < RUNGS - 1; i++) {
        double frozen = 1 - (rungs[i].mobility + rungs[i + 1].mobility) / 2 / most_mobile;
        need[i] = pow(specific_heat(cooling, i), 0.25) * fmin(0.1 + frozen / 0.1, 1);
        greatest = fmax(greatest, need[i]);
    }
    for (int i = 0; i < RUNGS - 1; i++)
        rungs[i + 1].reached = rungs[i].reached + need[i] + 0.03 * greatest;
    for (int i = 0; i < RUNGS; i++)
        rungs[i].reached /= rungs[RUNGS - 1].reached;
}

double cooling_temperature(const Cooling *cooling, double done)
{
    const Rung *hot = cooling->rungs;
    while (hot + 2 < cooling->rungs + RUNGS && hot[1].reached < done)
        hot++;
    double between = fmin((done - hot->reached) / (hot[1].reached - hot->reached), 1);
    return hot->temperature * pow(hot[1].temperature / hot->temperature, between);
}
