/* A first schedule: the hardest defences first, each at its cheapest place and with the cheapest
 * examiners. */
#include "engine/hurry.h"
#include "problems/defence/state.h"

typedef struct {
    Schedule *schedule;
    const Defences *model;
    const Defence *defence;
    Random *random;
    int id;
    int32_t value[WIDEST_GENE];
} Placing;

typedef struct {
    int choice;
    Cost price;
} Offer;

static void consider(Offer *best, int choice, Cost price)
{
    if (price < best->price)
        *best = (Offer){choice, price};
}

static Cost clash_estimate(const Placing *placing, int track, int slot)
{
    const Defences *model = placing->model;
    uint64_t bits = span_bits(&model->base.calendar, slot, placing->defence->spans[slot].slots);
    uint64_t busy =
        placing->schedule->busy[track_day(model, track, model->base.calendar.day[slot])];
    return busy & bits ? model->clash_price[track] : 0;
}

/* Rooms are tried from `first` on, until one costs nothing. */
static Offer best_room(const Placing *placing, int slot, int first)
{
    const Defences *model = placing->model;
    int pinned = placing->defence->pin.room;
    Offer best = {NONE, model->base.n_rooms ? INT64_MAX : 0};
    for (int i = 0; best.price > 0 && i < (pinned == NONE ? model->base.n_rooms : 1); i++) {
        int room = pinned == NONE ? (first + i) % model->base.n_rooms : pinned;
        Cost clash = clash_estimate(placing, room_track(model, room), slot) +
                     overlap_price(placing->schedule, placing->id, slot, room);
        if (clash < best.price)
            consider(&best, room,
                     clash + defence_room_price(model, placing->id, slot, room) +
                         account_quote(placing->schedule, room_track(model, room), placing->id,
                                       (Place){slot, room}));
    }
    return best;
}

static Cost guest_estimate(const Placing *placing, int lecturer, int slot)
{
    return attendance_estimate(placing->schedule, lecturer, placing->id, slot) +
           presence_price(&placing->model->base, ID_LECTURER, lecturer, placing->id, slot);
}

/* Those who are wanted in a post weigh on the time, up to what it costs to do without them. */
static Cost people_estimate(const Placing *placing, int slot)
{
    const Defences *model = placing->model;
    const Defence *defence = placing->defence;
    Cost price = slot_price(model, placing->id, slot);
    FOR_EACH_IN (lecturer, defence->committee.fixed)
        price += attendance_estimate(placing->schedule, lecturer, placing->id, slot);
    if (defence->student_track != NONE)
        price += clash_estimate(placing, defence->student_track, slot);
    if (!defence->committee.n_posts)
        return price;
    FOR_EACH_IN (lecturer, defence->committee.home)
        price += min_int64(guest_estimate(placing, lecturer, slot),
                           change_price(&model->base, CHANGES_PERSON));
    FOR_EACH_IN (lecturer, defence->committee.previous)
        price += min_int64(guest_estimate(placing, lecturer, slot),
                           rule_unit(&model->base.rules->of[RULE_EXAMINER_CONTINUITY]));
    return price;
}

static int best_slot(const Placing *placing, int first_room)
{
    int n_slots = placing->model->base.calendar.n_slots,
        first = random_below(placing->random, n_slots);
    Offer best = {first, INT64_MAX};
    for (int i = 0; i < n_slots; i++) {
        int slot = (first + i) % n_slots;
        Cost price = people_estimate(placing, slot);
        if (price < best.price)
            consider(&best, slot, price + best_room(placing, slot, first_room).price);
    }
    return best.choice;
}

static Cost examiner_estimate(const Placing *placing, int lecturer)
{
    const Defences *model = placing->model;
    return post_holder_price(&model->base, placing->id, lecturer) +
           load_step(model->base.loads, lecturer, placing->schedule->load[lecturer], CREDIT) +
           guest_estimate(placing, lecturer, placing->value[GENE_SLOT]);
}

static bool is_free_to_sit(const Placing *placing, int post, int lecturer)
{
    return !list_has(placing->defence->committee.fixed, lecturer) &&
           !list_has((IntList){placing->value + GENE_POSTS, post}, lecturer);
}

/* A post goes to one of the baseline while there are any, and stays empty only if nobody is left.
 */
static int best_examiner(const Placing *placing, int post)
{
    Offer best = {NONE, INT64_MAX};
    FOR_EACH_IN (lecturer, placing->defence->committee.home)
        if (is_free_to_sit(placing, post, lecturer))
            consider(&best, lecturer, examiner_estimate(placing, lecturer));
    if (best.choice != NONE)
        return best.choice;
    int count = placing->model->base.n_lecturers, first = random_below(placing->random, count);
    for (int i = 0; i < count; i++) {
        int lecturer = (first + i) % count;
        if (is_free_to_sit(placing, post, lecturer))
            consider(&best, lecturer, examiner_estimate(placing, lecturer));
    }
    return best.choice;
}

/* What a pin or the baseline says. */
static Place known_place(const Defence *defence)
{
    return (Place){max_int(defence->pin.slot, defence->home.slot),
                   max_int(defence->pin.room, defence->home.room)};
}

static void place(Schedule *schedule, int id, Random *random)
{
    const Defences *model = schedule->model;
    Placing placing = {schedule, model, &model->defences[id], random, id, {0}};
    Place known = known_place(placing.defence);
    int first_room = random_below(random, model->base.n_rooms);
    int slot = known.slot;
    if (slot == NONE)
        slot = is_hurried(&schedule->state) ? random_below(random, model->base.calendar.n_slots)
                                            : best_slot(&placing, first_room);
    placing.value[GENE_SLOT] = slot;
    placing.value[GENE_ROOM] = known.slot != NONE && known.room != NONE
                                   ? known.room
                                   : best_room(&placing, slot, first_room).choice;
    for (int post = 0; post < placing.defence->committee.n_posts; post++)
        placing.value[GENE_POSTS + post] = best_examiner(&placing, post);
    sort_posts(placing.defence, placing.value);
    defence_ops.set_gene(&schedule->state, id, placing.value);
}

/* Where all break a rule, it draws one who could come if another defence went. */
static int willing_examiner(const Placing *placing, int post)
{
    const Model *model = &placing->model->base;
    FOR_EACH_IN (lecturer, placing->defence->committee.home)
        if (is_free_to_sit(placing, post, lecturer) &&
            hard_part(examiner_estimate(placing, lecturer)) <= 0)
            return lecturer;
    Offer best = {NONE, INT64_MAX};
    for (int lecturer = 0; lecturer < model->n_lecturers; lecturer++) {
        Cost price = random_below(placing->random, 1 << 16);
        if (!is_free_to_sit(placing, post, lecturer))
            continue;
        Cost estimate = examiner_estimate(placing, lecturer);
        Cost own =
            post_holder_price(model, placing->id, lecturer) +
            presence_price(model, ID_LECTURER, lecturer, placing->id, placing->value[GENE_SLOT]);
        if (hard_part(estimate) > 0)
            price += (hard_part(estimate) + 4 * hard_part(own)) * HARD;
        else
            price = estimate + price % 64;
        consider(&best, lecturer, price);
    }
    return best.choice;
}

void defence_squeeze_in(State *state, int id, int slot, Random *random)
{
    Schedule *schedule = (Schedule *)state;
    const Defences *model = schedule->model;
    slot = model->defences[id].pin.slot != NONE ? model->defences[id].pin.slot : slot;
    Placing placing = {schedule, model, &model->defences[id], random, id, {slot}};
    placing.value[GENE_ROOM] =
        best_room(&placing, slot, random_below(random, model->base.n_rooms)).choice;
    for (int post = 0; post < placing.defence->committee.n_posts; post++)
        placing.value[GENE_POSTS + post] = willing_examiner(&placing, post);
    sort_posts(placing.defence, placing.value);
    defence_ops.set_gene(state, id, placing.value);
}

/* Those with nothing to choose come first, then those whose fixed members have the least time. */
static int64_t urgency(const Defences *model, const Defence *defence, const int *pressure)
{
    Place known = known_place(defence);
    if (known.slot != NONE) {
        bool whole = (known.room != NONE || !model->base.n_rooms) &&
                     defence->committee.home.count >= defence->committee.n_posts;
        return INT64_MAX - !whole;
    }
    int64_t total = 0;
    FOR_EACH_IN (lecturer, defence->committee.fixed)
        total += pressure[lecturer];
    return (total + 1) * defence->spans[0].slots;
}

void defences_construct(State *state, Random *random)
{
    Schedule *schedule = (Schedule *)state;
    const Defences *model = schedule->model;
    int n_defences = model->base.problem.n_genes, n_waiting = 0;
    int *waiting = NEW(int, n_defences);
    for (int id = 0; id < n_defences; id++)
        if (value_of(schedule, id)[GENE_SLOT] == NONE)
            waiting[n_waiting++] = id;
    random_shuffle(random, waiting, n_waiting);

    int *pressure = NEW(int, model->base.n_lecturers);
    for (int lecturer = 0; lecturer < model->base.n_lecturers; lecturer++)
        for (int day = 0; day < model->base.calendar.n_days; day++)
            pressure[lecturer] += count_bits(blocked_slots(schedule, lecturer, day));
    for (int i = 0; i < n_waiting; i++)
        FOR_EACH_IN (lecturer, model->defences[waiting[i]].committee.fixed)
            pressure[lecturer]++;
    int64_t *keys = NEW(int64_t, n_waiting);
    for (int i = 0; i < n_waiting; i++)
        keys[i] = -urgency(model, &model->defences[waiting[i]], pressure);
    int *order = order_by_key(keys, n_waiting);
    for (int i = 0; i < n_waiting; i++) {
        host_poll();
        place(schedule, waiting[order[i]], random);
    }
    FREE_ALL(order, keys, pressure, waiting);
}
