/*
 * Construction and repair, by evictions. A class that waits takes the spot where those who must
 * give way weigh least, and they wait in turn. Each eviction makes its victim heavier, and the time
 * that it lost less inviting, so the classes that are hard to place end up choosing first.
 * Students' hard clashes evict nobody. They are annealed away once every class has a place.
 */
#include <math.h>

#include "engine/hurry.h"
#include "problems/course/patterns/state.h"

/* One eviction, as a cost. It outweighs any usual soft cost, and many of it are less than HARD. */
#define EVICTION (GIVEN_BREACH << 8)
#define MOST_HOLD (HARD / 4)
#define WORK_A_STEP 2000 /* of cooling */

typedef struct {
    PatternState *state;
    Random *random;
    int *queue, count;
    Cost *grudges; /* by event and option */
    size_t *first_grudge;
} Repair;

static Repair repair_begin(PatternState *state, Random *random)
{
    int n_events = state->model->n_events;
    Repair repair = {state, random, NEW(int, n_events), .first_grudge = NEW(size_t, n_events + 1)};
    int64_t *ease = NEW(int64_t, n_events);
    for (int event = 0; event < n_events; event++) {
        const Menu *menu = &state->patterns->menus[event];
        repair.first_grudge[event + 1] = repair.first_grudge[event] + (size_t)menu->slots.count;
        ease[event] = -(int64_t)menu->slots.count * min_int(menu->rooms.count + 1, 4);
    }
    int *order = order_by_key(ease, n_events);
    for (int i = 0; i < n_events; i++)
        if (!is_placed(state, order[i]))
            repair.queue[repair.count++] = order[i];
    repair.grudges = NEW(Cost, repair.first_grudge[n_events]);
    FREE_ALL(ease, order);
    return repair;
}

static void repair_end(Repair *repair)
{
    for (int event = 0; event < repair->state->model->n_events; event++)
        repair->state->stands[event].hold = standing_hold(repair->state->patterns, event);
    FREE_ALL(repair->queue, repair->grudges, repair->first_grudge);
}

static void evict(Repair *repair, int event)
{
    PatternState *state = repair->state;
    Stand *stand = &state->stands[event];
    Cost *grudge = &repair->grudges[repair->first_grudge[event] + (size_t)stand->option];
    *grudge = min_int64(*grudge + (Cost)(pattern_tuning.grudge * EVICTION), MOST_HOLD);
    stand->hold = min_int64(stand->hold + (Cost)(pattern_tuning.growth * EVICTION), MOST_HOLD);
    score_add(&state->base.score, lift_event(state, event));
    repair->queue[repair->count++] = event;
}

static Aim aim_with(Cost cap, double noise, const Cost *bias)
{
    return (Aim){cap, NO_BOUND, noise, 0, NONE, NONE, NONE, pattern_tuning.repair_refined, bias};
}

static void take_turn(Repair *repair)
{
    PatternState *state = repair->state;
    int *next = &repair->queue[repair->count - 1 -
                               random_below(repair->random,
                                            min_int(repair->count, pattern_tuning.queue_window))];
    int event = *next;
    *next = repair->queue[--repair->count];
    Aim aim =
        aim_with(EVICTION, state->stands[event].hold ? pattern_tuning.repair_noise * EVICTION : 0.5,
                 &repair->grudges[repair->first_grudge[event]]);
    Spot spot;
    Rivals rivals = {EVICTION};
    find_spot(state, event, &aim, repair->random, &spot);
    score_add(&state->base.score, place_event(state, event, &spot, &rivals));
    for (int i = 0; i < min_int(rivals.count, COUNT_OF(rivals.events)); i++)
        evict(repair, rivals.events[i]);
    for (int rival; is_guarded(state, event) &&
                    (rival = breaks_guard(state, event, &spot, repair->random)) != NONE;) {
        if (rival == event) {
            if (state->patterns->menus[event].slots.count > 1)
                evict(repair, event);
            break;
        }
        evict(repair, rival);
    }
    state->work++;
    host_poll();
}

/* Wherever it breaks the fewest rules: at that time, if that is one of its own. */
void pattern_place(State *base, int event, int time, Random *random)
{
    PatternState *state = (PatternState *)base;
    Aim aim = aim_with(NO_CAP, 0.5, NULL);
    aim.only_option = list_find(state->patterns->menus[event].slots, time);
    Spot spot;
    find_spot(state, event, &aim, random, &spot);
    score_add(&state->base.score, place_event(state, event, &spot, NULL));
    host_poll();
}

/* If it can have both its old time and its old rooms. */
static void place_at_home(PatternState *state, int event)
{
    const Event *own = &state->model->events[event];
    const Menu *menu = &state->patterns->menus[event];
    Spot spot = {own->home.slot == NONE ? NONE : list_find(menu->slots, own->home.slot), {NONE}};
    IntList old = own->room_count > 1 ? own->old_rooms : LIST_OF(own->home.room);
    bool keeps_rooms = own->room_count > 1
                           ? can_keep_rooms(state->model, event)
                           : old.count && (!menu->pinned.count || own->pin.room == own->home.room);
    if (spot.option == NONE || (menu->room_count && !keeps_rooms))
        return;
    for (int i = 0; i < min_int(menu->room_count, old.count); i++)
        spot.rooms[i] = old.items[i];
    order_rooms(state, event, &spot);
    score_add(&state->base.score, place_event(state, event, &spot, NULL));
    host_poll();
}

void pattern_construct(State *base, Random *random)
{
    PatternState *state = (PatternState *)base;
    const Model *model = state->model;
    bool is_new = base->waiting == model->n_events;
    for (int event = 0; is_new && event < model->n_events; event++)
        place_at_home(state, event);
    if (is_new && state->choices && !model->input->n_baseline)
        choices_seat_required(state->choices);
    keep_students(state);
    Repair repair = repair_begin(state, random);
    int64_t turns = is_new && !model->input->n_baseline
                        ? (int64_t)pattern_tuning.first_turns * repair.count
                        : 0;
    for (; repair.count && turns > 0 && (turns % 64 || !is_hurried(base)); turns--)
        take_turn(&repair);
    while (repair.count)
        pattern_place(base, repair.queue[--repair.count], NONE, random);
    repair_end(&repair);
    if (is_new && state->choices && model->input->n_baseline) {
        choices_load(state->choices, NULL);
        keep_students(state);
        state->edges_lack_students = true;
        choices_redo(state->choices);
    } else if (is_new && state->choices)
        choices_fill(state->choices);
    keep_change(state, 0);
}

/* What is wrong only for students who are given the class is left to anneal_breaches(). */
static bool must_leave(PatternState *state, int event, Random *random)
{
    Spot spot = spot_of(state, event);
    Cost price = state->own_prices[event] + shared_price(state, event, &spot, NULL);
    return hard_part(price - state->relief) > hard_part(state->patterns->menus[event].least) ||
           (is_guarded(state, event) && breaks_guard(state, event, &spot, random) != NONE);
}

/* One cooling over the rest of the round, in which each hard violation is a GIVEN_BREACH. */
static int64_t anneal_breaches(PatternState *state, int64_t work, Random *random, Stamina *stamina)
{
    Heat heat = {.record = {1, INT64_MIN}};
    double hottest = pattern_tuning.hottest_breach, first = NONE;
    while (state->base.score.hard && stamina->lasts(stamina, work, 0)) {
        first = first < 0 ? stamina->done : first;
        double cooled = (stamina->done - first) / (1 - first);
        heat_set(&heat,
                 GIVEN_BREACH * hottest * pow(pattern_tuning.coldest_breach / hottest, cooled),
                 GIVEN_BREACH);
        work += pattern_anneal(&state->base, &heat, random, WORK_A_STEP);
        host_poll();
    }
    return work;
}

int64_t pattern_repair(State *base, const Heat *heat, Random *random, Stamina *stamina)
{
    PatternState *state = (PatternState *)base;
    Repair repair = repair_begin(state, random);
    (void)heat;
    state->work = 0;
    FOR_EACH_IN (event, state->patterns->movable)
        if (is_placed(state, event) && must_leave(state, event, random))
            evict(&repair, event);
    for (int64_t turns = 1;
         repair.count && (turns % 64 || stamina->lasts(stamina, state->work, turns)); turns++)
        take_turn(&repair);
    repair_end(&repair);
    keep_change(state, 0);
    return base->waiting ? state->work : anneal_breaches(state, state->work, random, stamina);
}
