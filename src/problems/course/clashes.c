#include "problems/course/clashes.h"

void press(CourseState *state, int event, int slot, int step)
{
    const Tables *tables = state->tables;
    int kind = tables->kind_of[event];
    uint64_t mark = (uint64_t)1 << PRESSURE_COUNT_SHIFT | (uint64_t)event << PRESSURE_EVENT_SHIFT;
    for (int taken = slot; taken < slot + tables->kinds[kind].span[slot]; taken++) {
        size_t row = (size_t)taken * tables->n_kinds;
        const Lists *rivals = &tables->hard.neighbours;
        const int64_t *value = tables->hard.value;
        uint64_t *pressure = state->pressure + row;
        for (int i = rivals->start[kind], end = rivals->start[kind + 1]; i < end; i++)
            pressure[rivals->items[i]] += (uint64_t)step * (mark + (uint64_t)value[i]);
        rivals = &tables->soft.neighbours;
        for (int i = rivals->start[kind], end = rivals->start[kind + 1]; i < end; i++)
            state->soft_pressure[row + rivals->items[i]] += step * tables->soft.value[i];
        flip_bit(state->present + (size_t)taken * state->event_words, event);
    }
}

static int add_once(int *events, int count, int most, int event)
{
    for (int i = 0; i < count; i++)
        if (events[i] == event)
            return count;
    if (count == NONE || count == most)
        return NONE;
    events[count] = event;
    return count + 1;
}

int find_clashes(const CourseState *state, int event, int slot, int *events, int most)
{
    const Tables *tables = state->tables;
    int kind = tables->kind_of[event], count = 0;
    for (int taken = slot; taken < slot + tables->kinds[kind].span[slot]; taken++) {
        const uint64_t *present = state->present + (size_t)taken * state->event_words;
        uint64_t pressure = pressure_on(state, kind, taken);
        if (pressure_count(pressure) > most + 1)
            return NONE;
        for (int word = 0; pressure_count(pressure) > 1; word++)
            for (uint64_t bits = present[word]; bits && pressure_count(pressure) > 1;
                 bits &= bits - 1) {
                int other = word * 64 + lowest_bit(bits);
                if (!hard_edge(tables, kind, tables->kind_of[other]))
                    continue;
                pressure -= (uint64_t)1 << PRESSURE_COUNT_SHIFT | (uint64_t)other
                                                                      << PRESSURE_EVENT_SHIFT;
                count = other == event ? count : add_once(events, count, most, other);
            }
        if (pressure_count(pressure) && pressure_event(pressure) != event)
            count = add_once(events, count, most, pressure_event(pressure));
    }
    return count;
}

static bool holds_in_time(const CourseState *state, const Link *link, int slot, int other_slot)
{
    const CourseModel *model = state->model;
    const int *day = model->calendar.day;
    int end = slot + kind_of(state->tables, link->event)->span[slot];
    switch ((RelationKind)link->row->kind) {
    case RELATION_SAME_TIME:
        return slot == other_slot;
    case RELATION_DIFFERENT_TIME:
        return !(model->events[link->event].weeks & model->events[link->other].weeks) ||
               !slots_shared(state->tables, link->event, slot, link->other, other_slot, true);
    case RELATION_BEFORE:
        return end <= other_slot;
    case RELATION_CONSECUTIVE:
        return end == other_slot && day[slot] == day[other_slot];
    case RELATION_SAME_DAY:
        return day[slot] == day[other_slot];
    default:
        return day[slot] != day[other_slot];
    }
}

Cost links_price(const CourseState *state, int event, int slot)
{
    Cost price = 0;
    FOR_EACH_IN (index, list_at(&state->tables->time_links, event)) {
        const Link *link = &state->model->links[index];
        int first = link->event == event ? slot : state->when[link->event];
        int second = link->other == event ? slot : state->when[link->other];
        if (first != NONE && second != NONE && !holds_in_time(state, link, first, second))
            price += link_unit(state->model, link);
    }
    return price;
}

Cost links_change(CourseState *state, const Shift *shifts, int count)
{
    Cost change = 0;
    for (const Shift *shift = shifts; shift < shifts + count; shift++) {
        change += links_price(state, shift->event, shift->to) -
                  links_price(state, shift->event, shift->from);
        state->when[shift->event] = shift->to;
    }
    for (const Shift *shift = shifts; shift < shifts + count; shift++)
        state->when[shift->event] = shift->from;
    return change;
}
