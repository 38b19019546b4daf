/* The first timetable: the baseline where there is one, then the hardest events first. */
#include "engine/hurry.h"
#include "problems/course/grid/sections.h"
#include "problems/course/grid/state.h"

int *hardest_first(const Grid *grid)
{
    const Model *model = &grid->model;
    int64_t *ease = NEW(int64_t, model->n_events);
    for (int event = 0; event < model->n_events; event++) {
        const Bundle *bundle = bundle_of(grid, event);
        if (event > bundle->first_event) {
            ease[event] = ease[event - 1];
            continue;
        }
        int rooms = 0;
        for (int word = 0; bundle->fit && word < grid->room_words; word++)
            rooms += count_bits(bundle->fit[word]);
        int64_t rivals = model->problem.rivals[event] + 1;
        if (rooms)
            rivals += 2 * model->calendar.n_slots / rooms;
        ease[event] = ((int64_t)(bundle->usable.count - 1) << 30) /
                      (rivals * bundle->span[bundle->usable.items[0]]);
    }
    int *order = order_by_key(ease, model->n_events);
    host_free(ease);
    return order;
}

typedef struct {
    Stamina stamina;
    const State *state;
} FirstTry;

/* It must end on an impossible input, and no budget counts it. */
static bool lasts(Stamina *stamina, int64_t work, int64_t turns)
{
    const State *state = ((FirstTry *)stamina)->state;
    int64_t events = state->problem->n_genes;
    int64_t core = min_int64(events, tuning.core_events);
    if (is_hurried(state))
        return false;
    if (is_hopeless(state))
        return turns < 2 * events;
    if (state->problem->is_rigid)
        return turns < 2 * events || work < tuning.work_a_rigid_event * core;
    return turns < tuning.turns_an_event * events + tuning.turns_a_core_event * core;
}

void course_construct(State *base, Random *random)
{
    CourseState *state = (CourseState *)base;
    const Model *model = state->model;
    int *order = hardest_first(state->grid), *slots = NEW(int, model->calendar.n_slots);
    bool from_nothing = base->waiting == model->n_events && !state->grid->has_homes;
    place_all_at_home(state);
    if (from_nothing)
        course_repair(base, NULL, random, &(FirstTry){{lasts}, base}.stamina);
    for (int i = 0; i < model->n_events; i++) {
        int event = order[i], home = model->events[event].home.slot;
        bool stays = home != NONE && model->events[event].pin.slot == NONE;
        if (state->when[event] == NONE)
            place_in(state, event, stays ? home : cheapest_slot(state, event, random, slots),
                     random);
        host_poll();
    }
    if (state->choices)
        sections_redo(state, true);
    FREE_ALL(slots, order);
}
