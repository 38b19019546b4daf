#include "problems/course/grid/rooms.h"

void seats_start(CourseState *state)
{
    const CourseModel *model = state->model;
    int words = state->tables->room_words;
    size_t n_slots = (size_t)model->calendar.n_slots, n_places = n_slots * model->n_rooms;
    state->first_sitter = NEW(int, n_places);
    state->next_sitter = NEW(int, (size_t)model->n_events << state->tables->span_shift);
    state->vacant = NEW(uint64_t, n_slots * words);
    state->some_rooms = NEW(uint64_t, words);
    state->other_rooms = NEW(uint64_t, words);
    state->journal = NEW(SeatChange, MAX_SEAT_CHANGES);
    for (size_t slot = 0; slot < n_slots; slot++) {
        for (int room = 0; room < model->n_rooms; room++) {
            state->first_sitter[slot * model->n_rooms + room] = NONE;
            flip_bit(state->vacant + slot * words, room);
        }
        host_poll();
    }
}

static inline bool share_a_week(const CourseModel *model, int event, int other)
{
    return event != other &&
           (!model->has_weeks || model->events[event].weeks & model->events[other].weeks);
}

int seat_holder(const CourseState *state, int event, Place place)
{
    int holder = NONE, end = place.slot + kind_of(state->tables, event)->span[place.slot];
    for (int slot = place.slot; slot < end; slot++)
        for (int seat = first_sitter(state, slot, place.room); seat != NONE;
             seat = state->next_sitter[seat]) {
            int other = seat >> state->tables->span_shift;
            if (other == holder || !share_a_week(state->model, event, other))
                continue;
            if (holder != NONE)
                return SEVERAL;
            holder = other;
        }
    return holder;
}

static bool too_far(const CourseState *state, int event, Place first, Place second)
{
    const Calendar *calendar = &state->model->calendar;
    int last = first.slot + kind_of(state->tables, event)->span[first.slot] - 1;
    return last < second.slot && calendar->slots[second.slot].starts - calendar->slots[last].ends <
                                     60 * travel_minutes(state->model, first.room, second.room);
}

static Cost travel_price(const CourseState *state, int event, Place place)
{
    const Tables *tables = state->tables;
    const Lists *neighbours = &tables->travellers.neighbours;
    const int *day = state->model->calendar.day;
    int kind = tables->kind_of[event];
    Cost price = 0;
    for (int i = neighbours->start[kind]; i < neighbours->start[kind + 1]; i++) {
        const Kind *others = &tables->kinds[neighbours->items[i]];
        for (int other = others->first_event; other < others->first_event + others->n_events;
             other++) {
            Place there = state->place[other];
            if (other == event || there.room == NONE || day[there.slot] != day[place.slot])
                continue;
            if (there.slot < place.slot ? too_far(state, other, there, place)
                                        : too_far(state, event, place, there))
                price +=
                    rule_price(course_rule(state->model, RULE_TRAVEL), tables->travellers.value[i]);
        }
    }
    return price;
}

static Cost extras_price(const CourseState *state, int event, Place place)
{
    const CourseModel *model = state->model;
    const Tables *tables = state->tables;
    Place home = model->events[event].home;
    Cost price = travel_price(state, event, place);
    if (home.slot == place.slot && home.room != NONE && home.room != place.room)
        price += tables->changed_room;
    for (int i = 0; i < kind_of(tables, event)->span[place.slot]; i++)
        price += hour_price(&model->room_hours, model->rooms[place.room].id, place.slot + i);
    FOR_EACH_IN (index, list_at(&tables->room_links, event)) {
        const Link *link = &model->links[index];
        int other = link->event + link->other - event, room = state->place[other].room;
        if (other != event && room != NONE && room != place.room)
            price += link_unit(model, link);
    }
    return price;
}

Cost place_price(const CourseState *state, int event, Place place)
{
    const Tables *tables = state->tables;
    const Kind *kind = kind_of(tables, event);
    if (place.room == NONE)
        return 0;
    Cost price = room_cost(state->model, kind, place.room);
    for (int slot = place.slot; slot < place.slot + kind->span[place.slot]; slot++)
        for (int seat = first_sitter(state, slot, place.room); seat != NONE;
             seat = state->next_sitter[seat])
            if (share_a_week(state->model, event, seat >> tables->span_shift))
                price += tables->room_clash;
    if (tables->stability)
        price += stability_price(state, event, place.room);
    return tables->room_extras ? price + extras_price(state, event, place) : price;
}

static void set_place(CourseState *state, int event, Place place)
{
    const Tables *tables = state->tables;
    const uint8_t *span = kind_of(tables, event)->span;
    size_t n_rooms = (size_t)state->model->n_rooms, words = (size_t)tables->room_words;
    Place old = state->place[event];
    int first_seat = event << tables->span_shift;

    for (int i = 0; old.room != NONE && i < span[old.slot]; i++) {
        int *first = &state->first_sitter[(old.slot + i) * n_rooms + old.room], *link = first;
        while (*link != first_seat + i)
            link = &state->next_sitter[*link];
        *link = state->next_sitter[first_seat + i];
        if (*first == NONE)
            flip_bit(state->vacant + (old.slot + i) * words, old.room);
    }
    for (int i = 0; place.room != NONE && i < span[place.slot]; i++) {
        int *first = &state->first_sitter[(place.slot + i) * n_rooms + place.room];
        if (*first == NONE)
            flip_bit(state->vacant + (place.slot + i) * words, place.room);
        state->next_sitter[first_seat + i] = *first;
        *first = first_seat + i;
    }
    state->place[event] = place;
}

Cost leave_seat(CourseState *state, int event)
{
    Place old = state->place[event];
    state->journal[state->n_changes++] = (SeatChange){event, old};
    set_place(state, event, NOWHERE);
    return -place_price(state, event, old);
}

Cost take_seat(CourseState *state, int event, Place place)
{
    Cost price = place_price(state, event, place);
    state->journal[state->n_changes++] = (SeatChange){event, NOWHERE};
    set_place(state, event, place);
    return price;
}

void undo_seats(CourseState *state)
{
    while (state->n_changes > 0) {
        SeatChange change = state->journal[--state->n_changes];
        set_place(state, change.event, change.place);
    }
}
