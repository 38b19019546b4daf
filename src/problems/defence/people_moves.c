/* Moves that change who examines. */
#include "problems/defence/move.h"

#define DRAWS 6

int random_member(const Move *move, int id)
{
    const Defence *defence = &move->model->defences[id];
    int n_fixed = defence->fixed.count, count = n_fixed + defence->n_seats;
    if (!count)
        return NONE;
    int at = random_below(move->random, count);
    return at < n_fixed ? defence->fixed.items[at]
                        : value_of(move->schedule, id)[GENE_SEATS + at - n_fixed];
}

int random_busy_slot(const Move *move, int lecturer)
{
    const Calendar *calendar = &move->model->calendar;
    if (lecturer == NONE)
        return NONE;
    const uint64_t *busy = &move->schedule->busy[track_day(move->model, lecturer, 0)];
    int n_busy = 0, day = 0;
    for (int i = 0; i < calendar->n_days; i++)
        n_busy += busy[i] != 0;
    if (!n_busy)
        return NONE;
    for (int skip = random_below(move->random, n_busy); !busy[day] || skip-- > 0;)
        day++;
    return calendar->first_slot[day] + random_bit(move->random, busy[day]);
}

/* Someone who is there just before or after, and so loses no time. */
static int neighbour(const Move *move, int id, const int32_t *value)
{
    const Defences *model = move->model;
    int slot = value[GENE_SLOT];
    slot += random_below(move->random, 2) ? -1 : model->defences[id].spans[slot].slots;
    if (slot < 0 || slot >= model->calendar.n_slots || value[GENE_ROOM] == NONE)
        return NONE;
    int room = random_below(move->random, 2) ? value[GENE_ROOM]
                                             : random_below(move->random, model->n_rooms);
    int other = occupant(move->schedule, room_track(model, room), slot);
    return other == NONE ? NONE : random_member(move, other);
}

static int draw_examiner(const Move *move, int id, const int32_t *value)
{
    const Defences *model = move->model;
    const Defence *defence = &model->defences[id];
    int draw = random_below(move->random, 16), field = model->input->defences[id].field;
    if (draw < 2 && defence->baseline.count)
        return random_item(move->random, defence->baseline);
    if (draw < 4 && defence->previous.count)
        return random_item(move->random, defence->previous);
    if (draw < 10 && field != NONE && list_at(&model->fields.lecturers, field).count)
        return random_item(move->random, list_at(&model->fields.lecturers, field));
    if (draw < 14 && model->n_rooms && model->has_day_rules)
        return neighbour(move, id, value);
    return model->n_lecturers ? random_below(move->random, model->n_lecturers) : NONE;
}

int likely_examiner(const Move *move, int id, const int32_t *value)
{
    const Defences *model = move->model;
    const Defence *defence = &model->defences[id];
    int slot = value[GENE_SLOT], day = model->calendar.day[slot], found = NONE;
    uint64_t bits = span_bits(&model->calendar, slot, defence->spans[slot].slots);
    /* With one draw, busy lecturers get their turn too: a clash may be the lesser evil. */
    for (int draws = random_below(move->random, 8) ? DRAWS : 1; draws > 0; draws--) {
        int lecturer = draw_examiner(move, id, value);
        if (lecturer == NONE || attends(defence, value, lecturer))
            continue;
        found = lecturer;
        if (!(blocked_slots(move->schedule, lecturer, day) & bits))
            break;
    }
    return found;
}

/* The newcomer gives up a seat elsewhere: to the one replaced, or to a third lecturer. */
static void pass_seat_on(Move *move, int newcomer, int replaced)
{
    int slot = move->edits[0].value[GENE_SLOT];
    int other = occupant(move->schedule, newcomer, slot);
    if (other == NONE && (slot = random_busy_slot(move, newcomer)) != NONE)
        other = occupant(move->schedule, newcomer, slot);
    if (other == NONE || move_has(move, other))
        return;
    const Defence *defence = &move->model->defences[other];
    const int32_t *value = value_of(move->schedule, other);
    if (replaced == NONE || attends(defence, value, replaced) || !random_below(move->random, 3))
        replaced = likely_examiner(move, other, value);
    for (int seat = GENE_SEATS; replaced != NONE && seat < GENE_SEATS + defence->n_seats; seat++)
        if (value[seat] == newcomer) {
            move_add(move, other)[seat] = replaced;
            return;
        }
}

void propose_examiner(Move *move, int id)
{
    const Defences *model = move->model;
    int seat = GENE_SEATS + random_below(move->random, model->defences[id].n_seats);
    int draw = random_below(move->random, 16);
    if (draw == 0 && model->rules->of[RULE_COMMITTEE].mode != MODE_HARD) {
        move_add(move, id)[seat] = NONE;
        return;
    }
    const int32_t *value = value_of(move->schedule, id);
    int newcomer = likely_examiner(move, id, value);
    if (newcomer == NONE)
        return;
    move_add(move, id)[seat] = newcomer;
    if (draw >= 9)
        pass_seat_on(move, newcomer, value[seat]);
}

void propose_baseline(Move *move, int id)
{
    const Defence *defence = &move->model->defences[id];
    int32_t *value = move_add(move, id);
    if (defence->before.slot != NONE)
        value[GENE_SLOT] = defence->before.slot;
    if (defence->before.room != NONE)
        value[GENE_ROOM] = defence->before.room;
    if (defence->baseline.count == defence->n_seats)
        for (int seat = 0; seat < defence->n_seats; seat++)
            value[GENE_SEATS + seat] = defence->baseline.items[seat];
}
