/*
 * What other timetables hold of each room, lecturer and student. Most of it comes to whole slots,
 * which a search looks up. Only a slot that is at risk sends it to the bookings' own times.
 */
#include <string.h>

#include "problems/common/model.h"

typedef struct {
    Lists taken, at_risk; /* per booking */
    uint8_t *unrated;     /* the levels of those without rows of availability */
} Slots;

static bool overlaps(const BookedTimeRow *booked, const SlotRow *time)
{
    return booked->starts < time->ends && time->starts < booked->ends &&
           falls_on(time, booked->day);
}

const HoldRow *find_hold(const Model *model, IdKind kind, int id, SlotRow time, Weeks weeks)
{
    const Around *around = &model->around;
    if (!around->slots[kind])
        return NULL;
    FOR_EACH_IN (index, list_at(&around->holds[kind], id)) {
        const HoldRow *hold = &model->input->holds[index];
        FOR_EACH_IN (row, list_at(&around->times, hold->booking)) {
            const BookedTimeRow *booked = &model->input->booked_times[row];
            if (overlaps(booked, &time) && (!booked->weeks || !weeks || booked->weeks & weeks))
                return hold;
        }
    }
    return NULL;
}

const char *unavailable_word(const Model *model)
{
    return model->input->n_holds ? "unavailable or taken by a timetable in \"around\""
                                 : "unavailable";
}

static Slots find_slots(const Model *model)
{
    const Input *input = model->input;
    const Calendar *calendar = &model->calendar;
    Pairs taken = {0}, at_risk = {0};
    for (int i = 0; i < input->n_booked_times; i++, host_poll()) {
        const BookedTimeRow *booked = &input->booked_times[i];
        for (int day = 0; day < calendar->n_days; day++) {
            int slot = calendar->first_slot[day];
            if (!falls_on(&calendar->slots[slot], booked->day))
                continue;
            for (; slot < calendar->first_slot[day + 1]; slot++) {
                SlotRow longest = with_pause(model, slot);
                if (!booked->weeks && overlaps(booked, &calendar->slots[slot]))
                    pairs_add(&taken, booked->booking, slot);
                else if (overlaps(booked, &longest))
                    pairs_add(&at_risk, booked->booking, slot);
            }
        }
    }
    size_t size = (size_t)calendar->n_slots + 1;
    int count = input->ids[ID_BOOKING].count;
    return (Slots){lists_from_pairs(&taken, count), lists_from_pairs(&at_risk, count),
                   memset(NEW(uint8_t, size), LEVEL_NORMAL, size)};
}

static void book_owner(Model *model, const Slots *slots, IdKind kind, int id)
{
    IntList holds = list_at(&model->around.holds[kind], id);
    uint8_t *own = model->around.slots[kind][id] = NEW(uint8_t, model->calendar.n_slots);
    FOR_EACH_IN (hold, holds)
        FOR_EACH_IN (slot, list_at(&slots->taken, model->input->holds[hold].booking))
            own[slot] = SLOT_TAKEN;
    FOR_EACH_IN (hold, holds)
        FOR_EACH_IN (slot, list_at(&slots->at_risk, model->input->holds[hold].booking)) {
            if (own[slot] == SLOT_TAKEN)
                continue;
            own[slot] = SLOT_AT_RISK;
            if (!model->exceptions[kind])
                model->exceptions[kind] = NEW(Lists, model->input->ids[kind].count);
        }
    if (!model->levels[kind][id])
        model->levels[kind][id] = slots->unrated;
}

static void book_owners(Model *model, const Slots *slots, IdKind kind)
{
    const Input *input = model->input;
    int count = input->ids[kind].count;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_holds; i++) {
        const HoldRow *hold = &input->holds[i];
        if (hold->kind != (int)kind)
            continue;
        pairs_add(&pairs, hold->id, i);
        if (kind == ID_ROOM)
            FOR_EACH_IN (other, overlapping_rooms(model, hold->id))
                pairs_add(&pairs, other, i);
    }
    if (!pairs.count)
        return;
    model->around.holds[kind] = lists_from_pairs(&pairs, count);
    model->around.slots[kind] = NEW(uint8_t *, count);
    for (int id = 0; id < count; id++, host_poll())
        if (list_at(&model->around.holds[kind], id).count)
            book_owner(model, slots, kind, id);
}

void model_read_bookings(Model *model)
{
    const Input *input = model->input;
    if (!input->n_holds)
        return;
    Pairs times = {0};
    for (int i = 0; i < input->n_booked_times; i++)
        pairs_add(&times, input->booked_times[i].booking, i);
    model->around.times = lists_from_pairs(&times, input->ids[ID_BOOKING].count);
    Slots slots = find_slots(model);
    book_owners(model, &slots, ID_ROOM);
    book_owners(model, &slots, ID_LECTURER);
    book_owners(model, &slots, ID_STUDENT);
    lists_free(&slots.taken);
    lists_free(&slots.at_risk);
}
