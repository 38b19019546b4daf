/* What an event costs at one spot, exactly. */
#include <string.h>

#include "problems/course/patterns/state.h"

void add_rival(Rivals *rivals, int event)
{
    int listed = min_int(rivals->count, COUNT_OF(rivals->events));
    int at = list_rank((IntList){rivals->events, listed}, event);
    if (at < listed && rivals->events[at] == event)
        return;
    rivals->count++;
    if (at == COUNT_OF(rivals->events))
        return;
    memmove(&rivals->events[at + 1], &rivals->events[at],
            (size_t)(min_int(listed, COUNT_OF(rivals->events) - 1) - at) * sizeof(int));
    rivals->events[at] = event;
}

static inline Cost charge(PatternState *state, int other, Charge owed, Rivals *rivals)
{
    if (rivals && owed.price - owed.relief > rivals->cap + state->stands[other].hold)
        add_rival(rivals, other);
    state->relief += owed.relief;
    return owed.price;
}

static Cost changed_rooms_price(const PatternState *state, const Event *event, int slot,
                                IntList rooms)
{
    if (slot != event->home.slot)
        return 0;
    if (event->room_count == 1)
        return event->home.room != NONE && event->home.room != rooms.items[0]
                   ? state->patterns->changed_room
                   : 0;
    return rooms_lost(event, rooms) * state->patterns->changed_room;
}

Cost own_price(const PatternState *state, int event, const Spot *spot)
{
    const Model *model = state->model;
    const Menu *menu = &state->patterns->menus[event];
    const Event *own = &model->events[event];
    IntList rooms = {spot->rooms, menu->room_count};
    int slot = menu->slots.items[spot->option];
    Cost price = menu->prices[spot->option];
    if (!rooms.count)
        return price;
    for (int i = 0; i < rooms.count; i++) {
        price += room_price(model, own, rooms.items[i]);
        if (rating_guess(state->patterns, event, spot->option, rooms.items[i]))
            price += presence_price(model, ID_ROOM, rooms.items[i], event, slot);
        for (int j = 0; j < i; j++)
            price +=
                rooms_overlap(model, rooms.items[i], rooms.items[j]) * state->patterns->room_clash;
    }
    return price + (rooms.count > 1 ? seats_price(model, own, seats_in(model, rooms)) : 0) +
           changed_rooms_price(state, own, slot, rooms);
}

const uint64_t *breaking_options(PatternState *state, int event, const LinkEnd *end)
{
    const Menu *menu = &state->patterns->menus[event];
    int row = state->stands[end->other].option;
    uint64_t *words = &state->link_words[end->first_word + (size_t)row * menu->domain->words];
    if (state->link_rows_known[end->first_row + row])
        return words;
    const Model *model = state->model;
    Time other = event_time(model, end->other, state->patterns->menus[end->other].slots.items[row]);
    for (int option = 0; option < menu->slots.count; option++) {
        Time own = event_time(model, event, menu->slots.items[option]);
        bool holds = end->is_first ? holds_at(model, end->link, own, other)
                                   : holds_at(model, end->link, other, own);
        words[option / 64] |= (uint64_t)!holds << option % 64;
    }
    state->link_rows_known[end->first_row + row] = true;
    return words;
}

bool link_holds_in(const PatternState *state, int event, const LinkEnd *end, int option,
                   IntList rooms)
{
    const Stand *stand = &state->stands[end->other];
    const Menu *menus = state->patterns->menus;
    Place own = {menus[event].slots.items[option], rooms.count ? rooms.items[0] : NONE};
    Place other = {menus[end->other].slots.items[stand->option], stand->room};
    bool share_a_room = false;
    FOR_EACH_IN (room, rooms)
        share_a_room |= list_has(rooms_at(state, end->other), room);
    return holds_in_rooms(state->model, end->link, end->is_first ? own : other,
                          end->is_first ? other : own, share_a_room);
}

/* Out of line, where its loop keeps all in registers. */
__attribute__((noinline)) uint64_t edges_in_reach(const PatternState *state, const Neighbours *own,
                                                  int first, uint64_t reach)
{
    const uint64_t *keys = own->keys + first, *cores = state->cores;
    uint64_t hits = 0;
#pragma GCC unroll 4
    for (ptrdiff_t i = min_int(own->count - first, 64) - 1; i >= 0; i--)
        hits += hits + ((cores[neighbour_of(keys[i])] & reach) != 0);
    return hits;
}

static Cost edges_price(PatternState *state, int event, int when_id, IntList rooms, Rivals *rivals)
{
    const Patterns *patterns = state->patterns;
    const Neighbours *own = &state->neighbours[event];
    const When *when = &patterns->whens[when_id];
    Cost price = 0;
    FOR_EACH_HIT (i, first, own->count,
                  edges_in_reach(state, own, first, patterns->shadows[when_id].reach)) {
        int other = neighbour_of(own->keys[i]);
        const When *others = &state->stands[other].when;
        int gap = gap_between(when, others);
        if ((gap >= patterns->longest_way) | !(when->weeks & others->weeks))
            continue;
        const Edge *edge = &own->edges[i];
        if (gap < 0)
            price += charge(state, other, edge->overlap, rivals);
        else if (gap < way_between(state, rooms, other, when->starts < others->starts))
            price += charge(state, other, edge->travel, rivals);
    }
    return price;
}

static Cost links_price(PatternState *state, int event, int option, IntList rooms, Rivals *rivals)
{
    const Patterns *patterns = state->patterns;
    Cost price = 0;
    for (int i = patterns->first_end[event]; i < patterns->first_end[event + 1]; i++) {
        const LinkEnd *end = &patterns->ends[i];
        if (is_placed(state, end->other) &&
            ((end->first_row != NONE &&
              breaking_options(state, event, end)[option / 64] >> option % 64 & 1) ||
             (end->reads_rooms && !link_holds_in(state, event, end, option, rooms))))
            price += charge(state, end->other, (Charge){end->link->price}, rivals);
    }
    return price;
}

static Cost clashes_price(PatternState *state, int event, int when, int room, Rivals *rivals)
{
    const Patterns *patterns = state->patterns;
    const Bookings *bookings = &state->bookings[room];
    Cost price = 0;
    FOR_EACH_HIT (i, first, bookings->count,
                  bookings_at(bookings, first, patterns->shadows[when].core)) {
        int other = bookings->items[i].event;
        if (other != event && overlap(&patterns->whens[when], &state->stands[other].when))
            price += charge(state, other, (Charge){patterns->room_clash}, rivals);
    }
    return price;
}

Cost shared_price(PatternState *state, int event, const Spot *spot, Rivals *rivals)
{
    const Patterns *patterns = state->patterns;
    const Menu *menu = &patterns->menus[event];
    int when = menu->domain->whens.items[spot->option];
    IntList rooms = {spot->rooms, menu->room_count};
    if (state->edges_lack_students)
        add_students_to_edges(state);
    state->relief = 0;
    Cost price = edges_price(state, event, when, rooms, rivals) +
                 links_price(state, event, spot->option, rooms, rivals);
    FOR_EACH_IN (room, rooms) {
        price += clashes_price(state, event, when, room, rivals);
        FOR_EACH_IN (other, overlapping_rooms(state->model, room))
            price += clashes_price(state, event, when, other, rivals);
    }
    if (patterns->seats_follow && rooms.count)
        price += given_seats_price(state->model, &state->model->events[event], state->given[event],
                                   seats_in(state->model, rooms));
    state->work += 1 + state->neighbours[event].count / 64;
    return price;
}
