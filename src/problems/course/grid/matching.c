/*
 * Finding a room for an event in a given slot: a cheap free one, or else one that a breadth-first
 * search frees by moving others on, as in bipartite matching.
 */
#include "problems/course/grid/rooms.h"

#define MOST_ROOMS_SEARCHED 48

/* The first set bit at or after `start`, or NONE. */
static int next_bit(const uint64_t *bits, int words, int start)
{
    for (int word = start / 64; word < words; word++) {
        uint64_t rest = word == start / 64 ? bits[word] & ~(uint64_t)0 << start % 64 : bits[word];
        if (rest)
            return word * 64 + lowest_bit(rest);
    }
    return NONE;
}

/* The last set bit before `end`, or NONE. */
static int previous_bit(const uint64_t *bits, int end)
{
    for (int last = end - 1; last >= 0; last = last / 64 * 64 - 1) {
        uint64_t rest = bits[last / 64] & ~(uint64_t)0 >> (63 - last % 64);
        if (rest)
            return last / 64 * 64 + highest_bit(rest);
    }
    return NONE;
}

int fit_room_from(const CourseState *state, int event, int start)
{
    const uint64_t *fit = bundle_of(state->grid, event)->fit;
    int room = next_bit(fit, state->grid->room_words, start);
    return room != NONE ? room : next_bit(fit, state->grid->room_words, 0);
}

/* The rooms that fit the event and that nobody else holds. Returns whether there is one. */
static bool find_free_rooms(const CourseState *state, int event, int slot, uint64_t *rooms)
{
    const Model *model = state->model;
    const Bundle *bundle = bundle_of(state->grid, event);
    int words = state->grid->room_words;
    bool can_share = model->events[event].weeks != model->term;
    uint64_t any = 0;
    for (int word = 0; word < words; word++) {
        uint64_t vacant = bundle->fit[word];
        for (int i = 0; i < bundle->span[slot] && state->grid->room_clash; i++)
            vacant &= state->vacant[(size_t)(slot + i) * words + word];
        for (uint64_t held = can_share ? bundle->fit[word] & ~vacant : 0; held; held &= held - 1)
            if (room_holder(state, event, (Place){slot, word * 64 + lowest_bit(held)}) == NONE)
                vacant |= held & -held;
        any |= rooms[word] = vacant;
    }
    return any;
}

typedef struct {
    const CourseState *state;
    int event, slot;
    uint64_t *unpriced;
    int room;
    Cost price;
} Choice;

static inline void consider(Choice *choice, int room)
{
    if (room == NONE || !has_bit(choice->unpriced, room) || choice->price == 0)
        return;
    flip_bit(choice->unpriced, room);
    Cost price = place_price(choice->state, choice->event, (Place){choice->slot, room});
    if (price < choice->price) {
        choice->room = room;
        choice->price = price;
    }
}

/* The cheapest of the likely ones: its old rooms, and the smallest that it fits in. Or NONE. */
static int choose_free_room(const CourseState *state, int event, int slot)
{
    const Grid *grid = state->grid;
    const Bundle *bundle = bundle_of(grid, event);
    Choice choice = {state, event, slot, state->some_rooms, NONE, INT64_MAX};
    if (!find_free_rooms(state, event, slot, choice.unpriced))
        return NONE;
    if (grid->has_homes)
        consider(&choice, state->model->events[event].home.room);
    FOR_EACH_IN (index, list_at(&grid->room_links, event)) {
        const Link *link = &state->model->links[index];
        consider(&choice, state->place[link->event + link->other - event].room);
    }
    if (grid->stability)
        FOR_EACH_IN (other, list_at(&state->model->course_events, bundle->courses.items[0]))
            consider(&choice, state->place[other].room);
    int room = bundle->first_large;
    for (int priced = 0; choice.price > 0 && priced < MOST_ROOMS_SEARCHED; priced++) {
        room = next_bit(choice.unpriced, grid->room_words, room);
        if (room == NONE ||
            (priced >= (grid->room_extras ? tuning.rooms_priced : 1) && choice.price < HARD))
            break;
        consider(&choice, room);
    }
    consider(&choice, previous_bit(choice.unpriced, bundle->first_large));
    return choice.room;
}

/* An event that could leave its room to the one before it on the path. */
typedef struct {
    int event, slot;
    int before, depth;
} Step;

static Cost follow_path(CourseState *state, const Step *steps, int last, int room)
{
    Cost change = 0;
    for (const Step *step = &steps[last];; step = &steps[step->before]) {
        int left = state->place[step->event].room;
        if (step != steps)
            change += leave_room(state, step->event);
        change += take_room(state, step->event, (Place){step->slot, room});
        if (step == steps)
            return change;
        room = left;
    }
}

static bool augment(CourseState *state, int event, int slot, Cost *change)
{
    const Grid *grid = state->grid;
    Step steps[MOST_ROOMS_SEARCHED] = {{event, slot, NONE, 0}};
    uint64_t *seen = state->other_rooms;
    for (int word = 0; word < grid->room_words; word++)
        seen[word] = 0;

    for (int at = 0, count = 1; at < count && steps[at].depth < MAX_DISPLACED; at++) {
        const uint64_t *fit = bundle_of(grid, steps[at].event)->fit;
        for (int word = 0; word < grid->room_words; word++)
            for (uint64_t fresh = fit[word] & ~seen[word]; fresh; fresh &= fresh - 1) {
                Place place = {steps[at].slot, word * 64 + lowest_bit(fresh)};
                int holder = room_holder(state, steps[at].event, place);
                flip_bit(seen, place.room);
                if (holder < 0)
                    continue;
                if (count == MOST_ROOMS_SEARCHED)
                    return false;
                steps[count] = (Step){holder, state->place[holder].slot, at, steps[at].depth + 1};
                state->work++;
                int room = choose_free_room(state, holder, steps[count].slot);
                if (room != NONE && !has_bit(seen, room)) {
                    *change += follow_path(state, steps, count, room);
                    return true;
                }
                count++;
            }
    }
    return false;
}

bool find_room(CourseState *state, int event, int slot, Cost *change)
{
    bool needs_room = bundle_of(state->grid, event)->fit;
    int room = needs_room ? choose_free_room(state, event, slot) : NONE;
    if (needs_room && room == NONE)
        return (state->model->has_weeks || any_vacant(state, slot)) &&
               augment(state, event, slot, change);
    *change += take_room(state, event, (Place){slot, room});
    return true;
}
