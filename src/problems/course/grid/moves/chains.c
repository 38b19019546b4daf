/* Moves of several events in time. Each starts from one event and the slot that it is to take. */
#include "problems/course/grid/moves/attempt.h"

typedef struct {
    const CourseState *state;
    Shift shifts[MAX_SHIFTS];
    int count, most;
    bool broken;
} Chain;

static bool in_chain(const Chain *chain, int event)
{
    for (int i = 0; i < chain->count; i++)
        if (chain->shifts[i].event == event)
            return true;
    return false;
}

static void append_shift(Chain *chain, int event, int slot)
{
    const CourseState *state = chain->state;
    chain->broken |= chain->count == chain->most || bundle_of(state->grid, event)->pin.slot != NONE;
    if (!chain->broken)
        chain->shifts[chain->count++] = (Shift){event, state->when[event], slot};
}

/* The slot may be one that does not exist, which breaks the chain. */
static void add_shift(Chain *chain, int event, int slot)
{
    const CourseState *state = chain->state;
    if (slot == state->when[event] || in_chain(chain, event))
        return;
    chain->broken |= slot < 0 || slot >= state->model->calendar.n_slots ||
                     !has_bit(bundle_of(state->grid, event)->usable_bits, slot);
    append_shift(chain, event, slot);
}

/* Takes along the events that relations tie to the time or the day of one that shifts. */
static void drag_linked(Chain *chain, Shift shift)
{
    const CourseState *state = chain->state;
    const Calendar *calendar = &state->model->calendar;
    FOR_EACH_IN (index, list_at(&state->grid->time_links, shift.event)) {
        const Link *link = &state->model->links[index];
        int other = link->event + link->other - shift.event, slot = state->when[other];
        if (slot == NONE)
            continue;
        if (link->allowed == TOGETHER)
            add_shift(chain, other, shift.to);
        else if (link->allowed == JUST_BEFORE)
            add_shift(chain, other,
                      link->other == other
                          ? shift.to + bundle_of(state->grid, shift.event)->span[shift.to]
                          : shift.to - bundle_of(state->grid, other)->span[slot]);
        else if (!(link->allowed & OTHER_DAY) && calendar->day[slot] != calendar->day[shift.to])
            add_shift(chain, other,
                      calendar->first_slot[calendar->day[shift.to]] + calendar->position[slot]);
    }
}

bool try_kempe(Annealer *annealer, int event, int slot, int most, bool keep_rooms)
{
    CourseState *state = annealer->state;
    Chain chain = {.state = state, .most = most};
    add_shift(&chain, event, slot);
    for (int i = 0; i < chain.count && !chain.broken; i++) {
        Shift shift = chain.shifts[i];
        int others[MAX_SHIFTS + 1], room = state->place[shift.event].room;
        if (state->grid->moves_together)
            drag_linked(&chain, shift);
        int count = find_clashes(state, shift.event, shift.to, others, most - 1);
        if (count == NONE)
            return false;
        if (keep_rooms && room != NONE &&
            (others[count] = room_holder(state, shift.event, (Place){shift.to, room})) >= 0)
            count++;
        for (int j = 0; j < count; j++)
            add_shift(&chain, others[j], state->when[others[j]] + shift.from - shift.to);
        state->work++;
    }
    if (chain.broken || !chain.count)
        return false;
    return try_shifts(annealer, chain.shifts, chain.count);
}

/* Whether an event would have the slot to itself, but for those that leave. */
static bool is_clear(const Chain *chain, int event, int slot)
{
    const CourseState *state = chain->state;
    int bundle = state->grid->bundle_of[event];
    for (int i = 0; i < state->grid->bundles[bundle].span[slot]; i++) {
        uint64_t pressure = pressure_on(state, bundle, slot + i);
        if (pressure_count(pressure) > 1 ||
            (pressure_count(pressure) == 1 && !in_chain(chain, pressure_event(pressure))))
            return false;
    }
    return true;
}

/* A clear slot, or else one with a single event in the way if that will do, or else NONE. */
static int find_refuge(const Chain *chain, int event, bool ejects, Random *random)
{
    const CourseState *state = chain->state;
    int bundle = state->grid->bundle_of[event], crowded = NONE;
    IntList usable = state->grid->bundles[bundle].usable;
    for (int i = 0, at = random_below(random, usable.count); i < usable.count; i++) {
        int slot = usable.items[at];
        at = at + 1 == usable.count ? 0 : at + 1;
        if (pressure_count(pressure_on(state, bundle, slot)) > 1 || slot == state->when[event])
            continue;
        if (is_clear(chain, event, slot))
            return slot;
        if (crowded == NONE && ejects)
            crowded = slot;
    }
    return crowded;
}

bool try_ejection(Annealer *annealer, int event, int slot)
{
    CourseState *state = annealer->state;
    bool waits = state->when[event] == NONE;
    Chain chain = {.state = state, .most = waits ? MAX_SHIFTS : tuning.most_ejected};
    add_shift(&chain, event, slot);
    for (int i = 0; i < chain.count && !chain.broken; i++) {
        Shift shift = chain.shifts[i];
        if (shift.to == NONE)
            continue;
        int others[MAX_SHIFTS],
            count = find_clashes(state, shift.event, shift.to, others,
                                 shift.from == NONE ? MAX_EJECTED_BY_WAITING : 2);
        int room = state->place[event].room;
        if (count == NONE)
            return false;
        if (i == 0 && count == 0 && room != NONE)
            count = (others[0] = room_holder(state, event, (Place){slot, room})) >= 0;
        for (int j = 0; j < count; j++)
            if (!in_chain(&chain, others[j])) {
                bool may_wait = annealer->heat->may_wait;
                int refuge = find_refuge(&chain, others[j], !may_wait || chain.count == 1,
                                         &annealer->random);
                chain.broken |= refuge == NONE && !may_wait;
                append_shift(&chain, others[j], refuge);
                state->work += 2;
            }
    }
    if (chain.broken || !chain.count)
        return false;
    return try_shifts(annealer, chain.shifts, chain.count);
}
