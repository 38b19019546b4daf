/* Who is where, and what is worked out before the first turn. */
#include <string.h>

#include "problems/course/grid/repair/repair.h"

/* Narrowing takes the square of this for each link. */
#define MOST_SLOTS_NARROWED 500

static void set_room_bits(Repair *repair, int day, int room, uint64_t bits)
{
    uint64_t *own = &repair->room_bits[(size_t)day * repair->model->n_rooms + room];
    size_t dawn = (size_t)repair->model->calendar.first_slot[day];
    for (uint64_t changed = *own ^ bits; changed; changed &= changed - 1)
        flip_bit(repair->held + (dawn + lowest_bit(changed)) * repair->grid->room_words, room);
    *own = bits;
}

void repair_enter(Repair *repair, const Bid *bid)
{
    Entrant *entrant = &repair->entrants[bid->event];
    repair->places[bid->event] = bid->place;
    entrant->day = bid->day;
    entrant->bits = bid->bits;
    for (int i = 0; i < bid->suite.count; i++) {
        size_t at = (size_t)bid->day * repair->model->n_rooms + bid->suite.rooms[i];
        int booking = bid->event * repair->most_rooms + i;
        repair->bookings[booking] =
            (Booking){bid->event, bid->suite.rooms[i], repair->first_booking[at]};
        repair->first_booking[at] = booking;
        set_room_bits(repair, bid->day, bid->suite.rooms[i], repair->room_bits[at] | bid->bits);
    }
    guards_notice(repair, bid->event, 1);
}

Suite suite_held(const Repair *repair, int event)
{
    Suite suite = {.count = repair->places[event].room == NONE
                                ? 0
                                : max_int(repair->model->events[event].room_count, 1)};
    for (int i = 0; i < suite.count; i++)
        suite.rooms[i] = repair->bookings[event * repair->most_rooms + i].room;
    return suite;
}

void repair_leave(Repair *repair, int event)
{
    Suite suite = suite_held(repair, event);
    FOR_EACH_IN (room, rooms_in(&suite)) {
        size_t at = (size_t)repair->entrants[event].day * repair->model->n_rooms + room;
        uint64_t bits = 0;
        for (int *link = &repair->first_booking[at]; *link != NONE;) {
            Booking *booking = &repair->bookings[*link];
            if (booking->event == event)
                *link = booking->next;
            else {
                bits |= repair->entrants[booking->event].bits;
                link = &booking->next;
            }
        }
        set_room_bits(repair, repair->entrants[event].day, room, bits);
    }
    guards_notice(repair, event, -1);
    repair->places[event] = NOWHERE;
    repair->entrants[event].bits = 0;
}

/* Drops the slots of one of a link's events that no slot of the other goes with. */
static bool narrow(Repair *repair, const Link *link, bool first)
{
    const Grid *grid = repair->grid;
    IntList *own = &repair->usable[grid->bundle_of[first ? link->event : link->other]];
    IntList others = repair->usable[grid->bundle_of[first ? link->other : link->event]];
    int *kept = (int *)repair->keys, count = 0;
    FOR_EACH_IN (slot, *own)
        for (int i = 0; i < others.count; i++)
            if (holds_in_time(repair->model, link, first ? slot : others.items[i],
                              first ? others.items[i] : slot)) {
                kept[count++] = slot;
                break;
            }
    if (!count || count == own->count)
        return false;
    if (own->items != grid->bundles[own - repair->usable].usable.items)
        FREE_ALL(own->items);
    *own = (IntList){memcpy(NEW(int, count), kept, sizeof(int) * (size_t)count), count};
    return true;
}

static void find_usable(Repair *repair)
{
    const Grid *grid = repair->grid;
    const Model *model = repair->model;
    for (int bundle = 0; bundle < grid->n_bundles; bundle++)
        repair->usable[bundle] = grid->bundles[bundle].usable;
    for (bool narrowed = grid->moves_together && model->calendar.n_slots <= MOST_SLOTS_NARROWED;
         narrowed;) {
        narrowed = false;
        for (const Link *link = model->links; link < model->links + model->n_links;
             link++, host_poll())
            if (link->price == HARD && !(link->allowed & OTHER_DAY) &&
                bundle_of(grid, link->event)->n_events + bundle_of(grid, link->other)->n_events ==
                    2)
                narrowed |= (int)narrow(repair, link, true) | (int)narrow(repair, link, false);
    }
}

/* Hard relations may leave an event one slot for each of another's: the same, or the next. */
static void find_squads(Repair *repair)
{
    const Model *model = repair->model;
    int *sets = sets_new(model->n_events);
    for (const Link *link = model->links; link < model->links + model->n_links;
         link++, host_poll()) {
        int first = sets_find(sets, link->event), second = sets_find(sets, link->other);
        if (link->price != HARD || first == second ||
            (link->allowed != TOGETHER && link->allowed != JUST_BEFORE) ||
            repair->entrants[link->event].is_pinned || repair->entrants[link->other].is_pinned)
            continue;
        int step =
            repair->entrants[link->event].offset - repair->entrants[link->other].offset +
            (link->allowed == TOGETHER ? 0 : bundle_of(repair->grid, link->event)->usual_span);
        for (int event = 0; step && event < model->n_events; event++)
            repair->entrants[event].offset += sets_find(sets, event) == second ? step : 0;
        sets_join(sets, first, second);
    }
    Pairs members = {0};
    for (int event = 0; event < model->n_events; event++)
        pairs_add(&members, repair->entrants[event].squad = sets_find(sets, event), event);
    repair->squads = lists_from_pairs(&members, model->n_events);
    host_free(sets);
}

Repair repair_new(const Grid *grid, bool with_costs, Random *random)
{
    const Model *model = &grid->model;
    int n_events = model->n_events, n_slots = model->calendar.n_slots,
        n_days = model->calendar.n_days;
    int most_rooms = 1;
    for (int event = 0; event < n_events; event++)
        most_rooms = max_int(most_rooms, model->events[event].room_count);
    Repair repair = {.model = model,
                     .grid = grid,
                     .random = random,
                     .entrants = NEW(Entrant, n_events),
                     .places = (Place *)new_nones(2 * n_events),
                     .queue = NEW(int, n_events),
                     .usable = NEW(IntList, grid->n_bundles),
                     .first_event = NEW(int, grid->n_bundles + 1),
                     .guards = guards_new(grid, with_costs),
                     .room_bits = NEW(uint64_t, (size_t)n_days * model->n_rooms),
                     .first_booking = new_nones(n_days * model->n_rooms),
                     .held = NEW(uint64_t, (size_t)n_slots * grid->room_words),
                     .bookings = NEW(Booking, (size_t)n_events * most_rooms),
                     .most_rooms = most_rooms,
                     .memories = NEW(Memory, 1 << MEMORY_BITS),
                     .bid.evicted = NEW(int, n_events),
                     .best.evicted = NEW(int, n_events),
                     .in_the_way = NEW(int64_t, n_slots),
                     .for_mates = NEW(int64_t, n_slots),
                     .keys = NEW(int64_t, n_slots),
                     .rivals = NEW(int, n_events + 1),
                     .next_rival = NEW(int, n_events),
                     .first_rival = NEW(int, n_days)};
    for (int bundle = 0; bundle < grid->n_bundles; bundle++)
        repair.first_event[bundle] = grid->bundles[bundle].first_event;
    repair.first_event[grid->n_bundles] = n_events;
    find_usable(&repair);
    for (int event = 0; event < n_events; event++)
        repair.entrants[event] =
            (Entrant){.weight = 1, .is_pinned = repair.usable[grid->bundle_of[event]].count == 1};
    find_squads(&repair);
    return repair;
}

void repair_free(Repair *repair)
{
    for (int bundle = 0; bundle < repair->grid->n_bundles; bundle++)
        if (repair->usable[bundle].items != repair->grid->bundles[bundle].usable.items)
            FREE_ALL(repair->usable[bundle].items);
    guards_free(repair->guards);
    lists_free(&repair->squads);
    FREE_ALL(repair->entrants, repair->places, repair->usable, repair->room_bits,
             repair->first_booking, repair->bookings, repair->memories, repair->bid.evicted,
             repair->best.evicted, repair->in_the_way, repair->for_mates, repair->keys,
             repair->rivals, repair->next_rival, repair->first_rival, repair->queue,
             repair->first_event, repair->held);
}
