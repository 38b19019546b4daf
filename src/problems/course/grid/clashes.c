/* Each placed event presses on its rivals in its slots, so that pricing a slot is one load. */
#include "problems/course/grid/clashes.h"

ALWAYS_INLINE void add_slot_pressure(CourseState *state, int event, int slot, int step)
{
    const Grid *grid = state->grid;
    int bundle = grid->bundle_of[event];
    size_t row = (size_t)slot * grid->n_bundles;
    uint64_t mark = (uint64_t)1 << PRESSURE_COUNT_SHIFT | (uint64_t)event << PRESSURE_EVENT_SHIFT;
    uint64_t *pressure = state->pressure + row, bit = (uint64_t)1 << slot % 64;
    Obstacles *obstacles = state->obstacles + (size_t)(slot / 64) * grid->n_bundles;

    const int64_t *value = grid->hard.value + grid->hard.neighbours.start[bundle];
    FOR_EACH_IN (rival, list_at(&grid->hard.neighbours, bundle)) {
        uint64_t sums = pressure[rival] += (uint64_t)step * (mark + (uint64_t)*value++);
        int others = pressure_count(sums) - (step > 0);
        /* No branch: it would be mispredicted for half the rivals. */
        obstacles[rival].blocked ^= bit & -(uint64_t)(others == 0);
        obstacles[rival].crowded ^= bit & -(uint64_t)(others == 1);
    }
    int at = grid->soft.neighbours.start[bundle];
    FOR_EACH_IN (rival, list_at(&grid->soft.neighbours, bundle))
        state->soft_pressure[row + rival] += step * grid->soft.value[at++];
    flip_bit(state->present + (size_t)slot * state->event_words, event);
}

void add_pressure(CourseState *state, int event, int slot, int step)
{
    for (int i = 0; slot != NONE && i < bundle_of(state->grid, event)->span[slot]; i++)
        if (step > 0)
            add_slot_pressure(state, event, slot + i, 1);
        else
            add_slot_pressure(state, event, slot + i, -1);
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
    const Grid *grid = state->grid;
    int bundle = grid->bundle_of[event], count = 0;
    for (int taken = slot; taken < slot + grid->bundles[bundle].span[slot]; taken++) {
        const uint64_t *present = state->present + (size_t)taken * state->event_words;
        uint64_t pressure = pressure_on(state, bundle, taken);
        if (pressure_count(pressure) > most + 1)
            return NONE;
        for (int word = 0; pressure_count(pressure) > 1; word++)
            for (uint64_t bits = present[word]; bits && pressure_count(pressure) > 1;
                 bits &= bits - 1) {
                int other = word * 64 + lowest_bit(bits);
                if (!hard_edge(grid, bundle, grid->bundle_of[other]))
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
