/*
 * Defences as the chains of a mend see them. A fixed member's other defence must go. An examiner of
 * the baseline who is busy gives a choice: evict their other defence, or do without them.
 */
#include "engine/mend/chains.h"
#include "problems/defence/state.h"

#define MOST_CHOICES 3  /* of busy examiners in one slot: each doubles the openings */
#define MOST_UNSEATED 4 /* openings in one slot, each for another room */

typedef struct {
    const Schedule *schedule;
    const Defences *model;
    const Defence *defence;
    int id, slot;
    Openings *openings;
} Visitor;

static bool is_closed(const Visitor *at, IdKind kind, int id)
{
    return hard_part(presence_price(&at->model->base, kind, id, at->id, at->slot)) > 0;
}

/* Evicts those who have a track then. */
static bool clear_track(const Visitor *at, int track, Opening *opening)
{
    if (at->model->clash_price[track] != HARD)
        return true;
    for (int i = 0; i < at->defence->spans[at->slot].slots; i++) {
        int other = occupant(at->schedule, track, at->slot + i);
        if (other != NONE && !opening_evict(opening, other))
            return false;
    }
    return true;
}

/* Who keeps it out of a room, of those who stay; or NONE. */
static int room_holder(const Visitor *at, int room, const Opening *opening)
{
    Opening wider = *opening;
    clear_track(at, room_track(at->model, room), &wider);
    return wider.n_evicted > opening->n_evicted ? wider.evicted[opening->n_evicted] : NONE;
}

static void add_with_rooms(const Visitor *at, Opening opening)
{
    int home = at->defence->home.room, pin = at->defence->pin.room;
    int n_rooms = at->model->base.n_rooms, holders[MOST_UNSEATED], count = 0;
    if (pin == NONE && home != NONE &&
        (is_closed(at, ID_ROOM, home) || room_holder(at, home, &opening) != NONE))
        opening.price += soft_part(change_price(&at->model->base, CHANGES_ROOM));
    bool is_free = !n_rooms;
    for (int i = 0; i < (pin == NONE ? n_rooms : 1) && !is_free; i++) {
        int room = (max_int(pin == NONE ? home : pin, 0) + i) % n_rooms;
        if (is_closed(at, ID_ROOM, room))
            continue;
        int holder = room_holder(at, room, &opening);
        is_free = holder == NONE;
        if (count < MOST_UNSEATED)
            holders[count++] = holder;
    }
    if (is_free)
        openings_add(at->openings, &opening);
    for (int i = 0; !is_free && i < count; i++) {
        /* Where every room is taken, the holder needs another time. */
        Opening own = opening;
        if (pin != NONE || !opening_evict(&own, holders[i]))
            own.unseated = holders[i];
        openings_add(at->openings, &own);
    }
}

/* Adds an opening for each way to deal with those examiners. */
static void add_with_examiners(const Visitor *at, Opening opening, IntList examiners, int choices)
{
    if (!examiners.count) {
        add_with_rooms(at, opening);
        return;
    }
    int lecturer = examiners.items[0];
    IntList rest = {examiners.items + 1, examiners.count - 1};
    Opening keeping = opening;
    bool can_keep = !is_closed(at, ID_LECTURER, lecturer) && clear_track(at, lecturer, &keeping);
    bool is_busy = keeping.n_evicted > opening.n_evicted;
    if (can_keep && (!is_busy || choices > 0))
        add_with_examiners(at, keeping, rest, choices - is_busy);
    opening.price += soft_part(change_price(&at->model->base, CHANGES_PERSON));
    if (!can_keep || is_busy)
        add_with_examiners(at, opening, rest, choices - can_keep);
}

static void list_openings(State *state, int id, Openings *openings)
{
    const Schedule *schedule = (Schedule *)state;
    const Defence *defence = &schedule->model->defences[id];
    Visitor at = {schedule, schedule->model, defence, id, .openings = openings};
    IntList examiners = defence->committee.home;
    examiners.count = min_int(examiners.count, defence->committee.n_posts);
    for (; at.slot < schedule->model->base.calendar.n_slots; at.slot++) {
        Opening opening = {at.slot, slot_price(at.model, id, at.slot), .unseated = NONE};
        bool is_open =
            !hard_part(opening.price) &&
            (defence->pin.slot == NONE || defence->pin.slot == at.slot) &&
            (defence->student_track == NONE || clear_track(&at, defence->student_track, &opening));
        FOR_EACH_IN (lecturer, defence->committee.fixed)
            is_open = is_open && clear_track(&at, lecturer, &opening);
        if (is_open)
            add_with_examiners(&at, opening, examiners, MOST_CHOICES);
    }
}

static bool are_related(const State *state, int id, int other)
{
    const Schedule *schedule = (const Schedule *)state;
    return defence_ops.collide(state->problem, id, value_of(schedule, id), other,
                               value_of(schedule, other));
}

void defences_mend(State *state, int64_t moves)
{
    static const ChainOps ops = {list_openings, defence_squeeze_in, are_related};
    mend_by_chains(state, &ops, moves);
}
