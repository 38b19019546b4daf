#include "problems/course/grid/clashes.h"

ALWAYS_INLINE void press_slot(CourseState *state, int event, int slot, int step)
{
    const Tables *tables = state->tables;
    int kind = tables->kind_of[event];
    size_t row = (size_t)slot * tables->n_kinds;
    uint64_t mark = (uint64_t)1 << PRESSURE_COUNT_SHIFT | (uint64_t)event << PRESSURE_EVENT_SHIFT;
    uint64_t *pressure = state->pressure + row, bit = (uint64_t)1 << slot % 64;
    Obstacles *obstacles = state->obstacles + (size_t)(slot / 64) * tables->n_kinds;

    const int64_t *value = tables->hard.value + tables->hard.neighbours.start[kind];
    FOR_EACH_IN (rival, list_at(&tables->hard.neighbours, kind)) {
        uint64_t sums = pressure[rival] += (uint64_t)step * (mark + (uint64_t)*value++);
        int others = pressure_count(sums) - (step > 0);
        if (others < 2)
            *(others ? &obstacles[rival].crowded : &obstacles[rival].blocked) ^= bit;
    }
    int at = tables->soft.neighbours.start[kind];
    FOR_EACH_IN (rival, list_at(&tables->soft.neighbours, kind))
        state->soft_pressure[row + rival] += step * tables->soft.value[at++];
    flip_bit(state->present + (size_t)slot * state->event_words, event);
}

void press(CourseState *state, int event, int slot, int step)
{
    for (int i = 0; slot != NONE && i < kind_of(state->tables, event)->span[slot]; i++)
        if (step > 0)
            press_slot(state, event, slot + i, 1);
        else
            press_slot(state, event, slot + i, -1);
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
