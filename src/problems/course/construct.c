/* The first timetable: the baseline where there is one, then the hardest events first. */
#include "problems/course/clashes.h"
#include "problems/course/days.h"
#include "problems/course/matching.h"
#include "problems/course/sections.h"

#define LEAST_STAGED 500 /* events */
#define FIRST_STAGE 32
#define MOVES_AN_EVENT 400 /* for untangling, in all */
#define SLOTS_COMPARED 6   /* of those that break no hard rule */

/* Seats an event in a slot by all means, and returns what that costs. */
static Cost force_seat(CourseState *state, int event, int slot, Random *random)
{
    Cost change = 0;
    if (seat_somewhere(state, event, slot, &change))
        return change;
    int room = fit_room_from(state, event, random_below(random, state->model->n_rooms));
    return take_seat(state, event, (Place){slot, room});
}

static void place_in(CourseState *state, int event, int slot, Random *random)
{
    score_add(&state->base.score, force_seat(state, event, slot, random));
    keep_seats(state);
    put_event(state, event, state->place[event]);
}

/* With `valid_only`, NONE if every slot breaks a hard rule. */
static int cheapest_slot(CourseState *state, int event, bool valid_only, Random *random, int *slots)
{
    IntList usable = kind_of(state->tables, event)->usable;
    for (int i = 0; i < usable.count; i++)
        slots[i] = usable.items[i];
    random_shuffle(random, slots, usable.count);

    Cost least = INT64_MAX;
    int best = slots[0];
    for (int i = 0, valid = 0; i < usable.count && valid < SLOTS_COMPARED; i++) {
        Cost cost = slot_price(state, event, slots[i], true) + links_price(state, event, slots[i]);
        if (cost >= HARD && (valid_only || cost >= least))
            continue;
        cost += days_move(state, event, NONE, slots[i]);
        cost += force_seat(state, event, slots[i], random);
        undo_seats(state);
        days_move(state, event, slots[i], NONE);
        valid += hard_part(cost) <= 0;
        if (cost < least) {
            least = cost;
            best = slots[i];
        }
    }
    return valid_only && least >= HARD / 2 ? NONE : best;
}

static void place_at_home(CourseState *state, int event)
{
    const Event *own = &state->model->events[event];
    Place place = {own->pin.slot != NONE ? own->pin.slot : own->home.slot,
                   own->pin.room != NONE ? own->pin.room : own->home.room};
    if (!own->needs_room)
        place.room = NONE;
    if (place.slot != NONE && (place.room != NONE || !own->needs_room))
        put_event(state, event, place);
}

/* Few places to go to, and many rivals for them, make an event hard. */
static int *hardest_first(const CourseState *state)
{
    const CourseModel *model = state->model;
    int64_t *ease = NEW(int64_t, model->n_events);
    for (int event = 0; event < model->n_events; event++) {
        const Kind *kind = kind_of(state->tables, event);
        int rooms = 0;
        for (int word = 0; kind->fit && word < state->tables->room_words; word++)
            rooms += count_bits(kind->fit[word]);
        int64_t rivals = model->problem.rivals[event] + 1;
        if (rooms)
            rivals += 2 * model->calendar.n_slots / rooms;
        ease[event] = ((int64_t)(kind->usable.count - 1) << 30) /
                      (rivals * kind->span[kind->usable.items[0]]);
    }
    int *order = order_by_key(ease, model->n_events);
    host_free(ease);
    return order;
}

/*
 * In a large input the densest events must find their slots before the rest hem them in. So they
 * are placed in stages, each of which is untangled before the next.
 */
static void place_in_stages(CourseState *state, const int *order, Random *random, int *slots)
{
    int n_events = state->model->n_events;
    int64_t moves = (int64_t)MOVES_AN_EVENT * n_events;
    float *urgency = NEW(float, n_events);
    for (int i = 0, stage = FIRST_STAGE; i < n_events; i++) {
        int event = order[i],
            slot = cheapest_slot(state, event, kind_of(state->tables, event)->pin.slot == NONE,
                                 random, slots);
        urgency[event] = kind_of(state->tables, event)->urgency;
        if (slot != NONE)
            place_in(state, event, slot, random);
        if (i + 1 == stage) {
            moves -= course_untangle(state, (IntList){order, stage}, urgency, random, moves / 4);
            stage = min_int(stage + stage / 3, n_events);
        }
        host_poll();
    }
    host_free(urgency);
}

void course_construct(State *base, Random *random)
{
    CourseState *state = (CourseState *)base;
    const CourseModel *model = state->model;
    int *order = hardest_first(state), *slots = NEW(int, model->calendar.n_slots);
    for (int event = 0; event < model->n_events; event++) {
        if (state->when[event] == NONE)
            place_at_home(state, event);
        host_poll();
    }
    if (base->waiting == model->n_events && model->n_events >= LEAST_STAGED)
        place_in_stages(state, order, random, slots);
    for (int i = 0; i < model->n_events; i++) {
        int event = order[i], home = model->events[event].home.slot;
        bool stays = home != NONE && model->events[event].pin.slot == NONE;
        if (state->when[event] == NONE)
            place_in(state, event, stays ? home : cheapest_slot(state, event, false, random, slots),
                     random);
        host_poll();
    }
    if (state->sections)
        sections_redo(state, true);
    host_free(slots);
    host_free(order);
}
