/* Moves that change who examines. */
#include "problems/defence/move.h"

int random_member(const Move *move, int id)
{
    const Defence *defence = &move->model->defences[id];
    int n_fixed = defence->committee.fixed.count, count = n_fixed + defence->committee.n_posts;
    if (!count)
        return NONE;
    int at = random_below(move->random, count);
    return at < n_fixed ? defence->committee.fixed.items[at]
                        : value_of(move->schedule, id)[GENE_POSTS + at - n_fixed];
}

int random_busy_slot(const Move *move, int lecturer)
{
    const Calendar *calendar = &move->model->base.calendar;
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
    if (slot < 0 || slot >= model->base.calendar.n_slots || value[GENE_ROOM] == NONE)
        return NONE;
    int room = random_below(move->random, 2) ? value[GENE_ROOM]
                                             : random_below(move->random, model->base.n_rooms);
    int other = occupant(move->schedule, room_track(model, room), slot);
    return other == NONE ? NONE : random_member(move, other);
}

static int draw_examiner(const Move *move, int id, const int32_t *value)
{
    const Defences *model = move->model;
    const Defence *defence = &model->defences[id];
    int draw = random_below(move->random, 16), field = model->base.input->defences[id].field;
    if (draw < 2 && defence->committee.home.count)
        return random_item(move->random, defence->committee.home);
    if (draw < 4 && defence->committee.previous.count)
        return random_item(move->random, defence->committee.previous);
    if (draw < 10 && field != NONE && list_at(&model->base.fields->lecturers, field).count)
        return random_item(move->random, list_at(&model->base.fields->lecturers, field));
    if (draw < 14 && model->base.n_rooms && model->has_day_rules)
        return neighbour(move, id, value);
    return model->base.n_lecturers ? random_below(move->random, model->base.n_lecturers) : NONE;
}

int likely_examiner(const Move *move, int id, const int32_t *value)
{
    const Defences *model = move->model;
    const Defence *defence = &model->defences[id];
    int slot = value[GENE_SLOT], day = model->base.calendar.day[slot], found = NONE;
    uint64_t bits = span_bits(&model->base.calendar, slot, defence->spans[slot].slots);
    /* With one draw, busy lecturers get their turn too: a clash may be the lesser evil. */
    for (int draws = random_below(move->random, 8) ? tuning.draws : 1; draws > 0; draws--) {
        int lecturer = draw_examiner(move, id, value);
        if (lecturer == NONE || attends(defence, value, lecturer))
            continue;
        found = lecturer;
        if (!(blocked_slots(move->schedule, lecturer, day) & bits))
            break;
    }
    return found;
}

/* The newcomer gives up a post elsewhere: to the one replaced, or to a third lecturer. */
static void pass_post_on(Move *move, int newcomer, int replaced)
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
    for (int post = GENE_POSTS; replaced != NONE && post < GENE_POSTS + defence->committee.n_posts;
         post++)
        if (value[post] == newcomer) {
            move_add(move, other)[post] = replaced;
            return;
        }
}

void propose_examiner(Move *move, int id)
{
    const Defences *model = move->model;
    int post = GENE_POSTS + random_below(move->random, model->defences[id].committee.n_posts);
    int draw = random_below(move->random, 16);
    if (draw == 0 && model->base.rules->of[RULE_COMMITTEE].mode != MODE_HARD) {
        move_add(move, id)[post] = NONE;
        return;
    }
    const int32_t *value = value_of(move->schedule, id);
    int newcomer = likely_examiner(move, id, value);
    if (newcomer == NONE)
        return;
    move_add(move, id)[post] = newcomer;
    if (draw >= 9)
        pass_post_on(move, newcomer, value[post]);
}

void propose_baseline(Move *move, int id)
{
    const Defence *defence = &move->model->defences[id];
    int32_t *value = move_add(move, id);
    if (defence->home.slot != NONE)
        value[GENE_SLOT] = defence->home.slot;
    if (defence->home.room != NONE)
        value[GENE_ROOM] = defence->home.room;
    if (defence->committee.home.count == defence->committee.n_posts)
        for (int post = 0; post < defence->committee.n_posts; post++)
            value[GENE_POSTS + post] = defence->committee.home.items[post];
}
