/* Which move is proposed when, in annealing and in a mend. */
#include <math.h>

#include "engine/hurry.h"
#include "problems/course/patterns/state.h"

static void take_over_work(PatternState *state)
{
    if (!state->choices)
        return;
    state->work += state->choices->work / 4;
    state->choices->work = 0;
}

/* Quotes know only the hard limits of the ledgers, so a change of classes may yet be refused. */
static void decide_on_students(PatternState *state, Cost change, const Heat *heat,
                               int64_t allowance)
{
    Score ledgers = price_ledgers(state);
    change += ledgers.hard * HARD + ledgers.soft;
    if (heat_energy(heat, change) <= allowance)
        keep_change(state, change);
    else {
        undo_students(state);
        settle_ledgers(state, false);
    }
}

static void move_student(PatternState *state, const Heat *heat, Random *random)
{
    int64_t allowance = heat_allowance(heat, random_bits(random));
    /* With no regard for cost they would scatter, and tie every class to every other. */
    double warmth = heat->temperature < SOFT_BLIND ? pattern_tuning.student_heat : 0;
    Cost change = choices_shuffle(state->choices, random, (Cost)(warmth * (double)allowance));
    decide_on_students(state, change, heat, allowance);
}

static int draw_event(PatternState *state, Random *random)
{
    IntList movable = state->patterns->movable;
    int event = random_item(random, movable);
    bool seeks_breach =
        state->base.score.hard && random_below(random, 256) < pattern_tuning.suspect_moves;
    for (int draws = random_below(random, seeks_breach ? pattern_tuning.draws_for_suspect
                                                       : pattern_tuning.draws_for_cost);
         draws > 0 && !(state->base.score.hard ? breaks_hard_rule(state, event)
                                               : pattern_ops.gene_cost(&state->base, event) >
                                                     state->patterns->menus[event].least);
         draws--)
        event = random_item(random, movable);
    return event;
}

/* With what those who lack the class could gain. */
static Cost reach_of(PatternState *state, int event, const Heat *heat)
{
    double scale = fmax(heat->temperature, state->patterns->students_are_hard * GIVEN_BREACH / 4.0);
    double reach = pattern_tuning.follow_reach * scale;
    FOR_EACH_IN (course,
                 state->patterns->has_optional ? state->model->events[event].courses : (IntList){0})
        reach += (double)choices_stake(state->choices, course);
    return (Cost)fmin(reach, HARD / 4.0) + 1;
}

static void move_class(PatternState *state, const Heat *heat, Random *random)
{
    int event = draw_event(state, random);
    const Menu *menu = &state->patterns->menus[event];
    uint64_t bits = random_bits(random);
    double cap = ldexp(pattern_tuning.least_cap * heat->temperature,
                       random_below(random, pattern_tuning.cap_doublings + 1));
    Chain chain = {heat, heat_allowance(heat, bits), (Cost)fmin(cap, HARD / 4.0) + 1};
    chain.length = (int)(bits >> 16 & 255) < pattern_tuning.lone_moves
                       ? 1
                       : 2 + random_below(random, pattern_tuning.longest_chain - 1);
    chain.keeps_time =
        is_placed(state, event) && may_change_rooms(menu) &&
        (menu->slots.count == 1 || (int)(bits >> 24 & 255) < pattern_tuning.room_moves);
    if (state->choices && !chain.keeps_time &&
        (state->patterns->has_optional || (int)(bits >> 32 & 255) < pattern_tuning.follows))
        chain.reach = reach_of(state, event, heat);
    try_chain(state, event, &chain, random);
}

int64_t pattern_anneal(State *base, const Heat *heat, Random *random, int64_t moves)
{
    PatternState *state = (PatternState *)base;
    bool has_movable = state->patterns->movable.count;
    double students = state->choices ? state->choices->flexible.count : 0;
    students = students > 0 ? students / (students + pattern_tuning.requests_a_class *
                                                         state->patterns->movable.count)
                            : 0;
    if (state->edges_lack_students) {
        add_students_to_edges(state);
        keep_students(state);
    }
    take_over_work(state);
    state->work = 0;
    do {
        state->work++;
        if (random_chance(random, students))
            move_student(state, heat, random);
        else if (has_movable)
            move_class(state, heat, random);
        take_over_work(state);
    } while (state->work < moves && (base->waiting || !heat_is_record(heat, base->score)));
    return state->work;
}

/* Only chains that mend something are taken, and shorter ones first. */
static bool mend_event(PatternState *state, int event, int length, const Heat *heat, Random *random)
{
    const Menu *menu = &state->patterns->menus[event];
    for (int i = 0; i < pattern_tuning.mending_tries; i++) {
        Chain chain = {heat, -heat->hard_weight / 2, state->model->problem.change_cost + 1, length,
                       .reach = state->choices ? NO_CAP : 0};
        chain.keeps_time = 2 * i < pattern_tuning.mending_tries && is_placed(state, event) &&
                           may_change_rooms(menu);
        if (try_chain(state, event, &chain, random))
            return true;
    }
    return false;
}

void pattern_mend(State *base, int64_t moves)
{
    PatternState *state = (PatternState *)base;
    Random random = {0};
    Heat heat;
    heat_set(&heat, 1, MOST_HARD_WEIGHT);
    take_over_work(state);
    state->work = 0;
    for (int student = 0; state->choices && base->score.hard && student < state->model->n_students;
         student++, host_poll())
        decide_on_students(state, choices_mend(state->choices, student, &random), &heat, 0);
    for (int length = 1; length <= LONGEST_CHAIN; length++)
        FOR_EACH_IN (event, state->patterns->movable) {
            take_over_work(state);
            if (!base->score.hard || state->work > moves || is_hurried(base))
                return;
            if (breaks_hard_rule(state, event))
                mend_event(state, event, length, &heat, &random);
            host_poll();
        }
}
