/*
 * What the rows of availability say of each slot. Most give it a level, the lowest of which counts.
 * A row with a weight or with weeks, or about starts or part of a slot, is kept as an exception.
 */
#include <string.h>

#include "problems/common/model.h"

#define UNRATED UINT8_MAX

/* Extra time can run into a pause, so there a row that begins in one counts for the slot before. */
bool rating_touches(const Model *model, const AvailabilityRow *row, int index)
{
    bool overruns = model->input->n_accommodations && row->level < LEVEL_NORMAL && !row->at_start;
    SlotRow time = overruns ? with_pause(model, index) : model->calendar.slots[index];
    const SlotRow *slot = &time;
    int week = model->calendar.week[model->calendar.day[index]];
    if (row->weeks && model->calendar.is_dated && (week >= MAX_WEEK || !(row->weeks >> week & 1)))
        return false;
    return falls_on(slot, row->day) && slot->ends > row->starts &&
           (row->ends == NONE || slot->starts < row->ends);
}

static bool is_exception(const Model *model, const AvailabilityRow *row, int slot)
{
    return row->weight != NONE || row->at_start || (row->weeks && !model->calendar.is_dated) ||
           (row->level < LEVEL_NORMAL && row->starts > model->calendar.slots[slot].starts);
}

static void rate_owner(Model *model, IdKind kind, int id, IntList rows)
{
    int n_slots = model->calendar.n_slots;
    uint8_t *levels = memset(NEW(uint8_t, n_slots + 1), UNRATED, (size_t)n_slots);
    Pairs exceptions = {0};
    FOR_EACH_IN (index, rows) {
        const AvailabilityRow *row = &model->input->availability[index];
        int end = row->slot == NONE ? n_slots : row->slot + 1;
        for (int slot = max_int(row->slot, 0); slot < end; slot++) {
            if (!rating_touches(model, row, slot))
                continue;
            if (!is_exception(model, row, slot))
                levels[slot] = (uint8_t)min_int(levels[slot], row->level);
            else if (row->level < LEVEL_NORMAL)
                pairs_add(&exceptions, slot, index);
        }
        host_poll();
    }
    for (int slot = 0; slot < n_slots; slot++) {
        levels[slot] = levels[slot] == UNRATED ? LEVEL_NORMAL : levels[slot];
        levels[n_slots] = (uint8_t)max_int(levels[n_slots], levels[slot]);
    }
    model->levels[kind][id] = levels;
    if (!exceptions.count)
        return;
    if (!model->exceptions[kind])
        model->exceptions[kind] = NEW(Lists, model->input->ids[kind].count);
    model->exceptions[kind][id] = lists_from_pairs(&exceptions, n_slots);
}

/* Such a row also closes the rooms that overlap its own. A mere wish is about that room alone. */
static bool closes_room(const AvailabilityRow *row)
{
    return row->room != NONE && row->level == LEVEL_NO &&
           (row->weight == NONE || row->weight == WEIGHT_HARD);
}

void model_read_ratings(Model *model)
{
    static const IdKind kinds[] = {ID_LECTURER, ID_ROOM, ID_COURSE, ID_STUDENT, ID_GROUP};
    const Input *input = model->input;
    for (int k = 0; k < COUNT_OF(kinds); k++) {
        int count = input->ids[kinds[k]].count;
        Pairs pairs = {0};
        for (int i = 0; i < input->n_availability; i++) {
            const AvailabilityRow *row = &input->availability[i];
            pairs_add_given(
                &pairs, (int[]){row->lecturer, row->room, row->course, row->student, row->group}[k],
                i);
            if (kinds[k] == ID_ROOM && closes_room(row))
                FOR_EACH_IN (other, overlapping_rooms(model, row->room))
                    pairs_add(&pairs, other, i);
        }
        Lists rows = lists_from_pairs(&pairs, count);
        model->levels[kinds[k]] = NEW(uint8_t *, count);
        for (int id = 0; id < count; id++)
            if (list_at(&rows, id).count)
                rate_owner(model, kinds[k], id, list_at(&rows, id));
        if (model->has_patterns)
            model->rating_rows[kinds[k]] = rows;
        else
            lists_free(&rows);
    }
}
