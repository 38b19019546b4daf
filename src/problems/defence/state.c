/* A defence occupies tracks; a move's price is the change in their clashes, loads and days. */
#include "problems/defence/state.h"

#include "problems/common/clash_graph.h"

#include <string.h>

static Cost day_count_step(const Schedule *schedule, int lecturer, int step)
{
    const Defences *model = schedule->model;
    int days = schedule->n_days[lecturer];
    return days_price(model, lecturer, days + step) - days_price(model, lecturer, days);
}

static Cost touch_day(Schedule *schedule, int lecturer, size_t at, bool was_busy)
{
    LecturerDay *day = &schedule->days[at];
    if (!day->touched) {
        day->touched = true;
        schedule->touched[schedule->n_touched++] = at;
        schedule->touched_price += day->price;
    }
    int step = (schedule->busy[at] != 0) - was_busy;
    if (!step || schedule->model->has_account[lecturer])
        return 0;
    Cost change = day_count_step(schedule, lecturer, step);
    schedule->n_days[lecturer] += step;
    return change;
}

/* A defence enters (sign 1) or leaves (-1) a track. */
ALWAYS_INLINE Cost occupy(Schedule *schedule, int track, int id, int slot, int sign)
{
    const Defences *model = schedule->model;
    const Calendar *calendar = &model->base.calendar;
    size_t at = track_day(model, track, calendar->day[slot]);
    Cell *cells = &schedule->cells[(size_t)track * calendar->n_slots + slot];
    bool was_busy = schedule->busy[at];
    int clashes = 0;
    for (int i = 0; i < model->defences[id].spans[slot].slots; i++) {
        bool shared = cells[i].count > (sign < 0);
        cells[i].count += sign;
        cells[i].ids ^= id;
        clashes += shared;
        schedule->busy[at] ^= (uint64_t)!shared << (calendar->position[slot] + i);
    }
    Cost change = model->clash_price[track] * clashes * sign;
    if (track < model->base.n_lecturers && model->has_day_rules)
        change += touch_day(schedule, track, at, was_busy);
    if (model->has_accounts && model->has_account[track])
        accounts_post(schedule->accounts, track, id, sign);
    return change;
}

Cost overlap_price(const Schedule *schedule, int id, int slot, int room)
{
    const Defences *model = schedule->model;
    int uses = 0;
    FOR_EACH_IN (other, overlapping_rooms(&model->base, room)) {
        size_t at = (size_t)room_track(model, other) * model->base.calendar.n_slots + slot;
        for (int i = 0; i < model->defences[id].spans[slot].slots; i++)
            uses += schedule->cells[at + i].count;
    }
    return uses * model->clash_price[room_track(model, room)];
}

static Cost change_load(Schedule *schedule, int lecturer, int sign)
{
    int64_t step = (int64_t)sign * CREDIT;
    Cost change = load_step(schedule->model->base.loads, lecturer, schedule->load[lecturer], step);
    schedule->load[lecturer] += step;
    return change;
}

/* One side of an edit. `kept` are the chosen examiners of the other side. */
ALWAYS_INLINE Cost apply(Schedule *schedule, int id, const int32_t *value, IntList chosen,
                         IntList kept, bool same_place, int sign)
{
    const Defences *model = schedule->model;
    const Defence *defence = &model->defences[id];
    int slot = value[GENE_SLOT];
    Cost change = 0;
    if (slot == NONE)
        return 0;
    FOR_EACH_IN (lecturer, chosen) {
        bool stays = list_has(kept, lecturer);
        if (!stays)
            change += change_load(schedule, lecturer, sign);
        if (!stays || !same_place)
            change += occupy(schedule, lecturer, id, slot, sign);
    }
    if (same_place)
        return change;
    FOR_EACH_IN (lecturer, defence->committee.fixed)
        change += occupy(schedule, lecturer, id, slot, sign);
    if (value[GENE_ROOM] != NONE)
        change += occupy(schedule, room_track(model, value[GENE_ROOM]), id, slot, sign);
    if (value[GENE_ROOM] != NONE && model->base.has_room_parts)
        change += sign * overlap_price(schedule, id, slot, value[GENE_ROOM]);
    if (defence->student_track != NONE)
        change += occupy(schedule, defence->student_track, id, slot, sign);
    return change;
}

Cost schedule_write(Schedule *schedule, int id, const int32_t *value)
{
    const Defence *defence = &schedule->model->defences[id];
    int32_t *gene = schedule->state.genes + schedule->state.problem->gene_start[id];
    int old_items[MAX_EXAMINERS], new_items[MAX_EXAMINERS];
    IntList none = {0};
    IntList before = gene[GENE_SLOT] == NONE ? none : chosen_examiners(defence, gene, old_items);
    IntList after = value[GENE_SLOT] == NONE ? none : chosen_examiners(defence, value, new_items);
    bool same_place = gene[GENE_SLOT] == value[GENE_SLOT] && gene[GENE_ROOM] == value[GENE_ROOM];
    Cost change = apply(schedule, id, gene, before, after, same_place, -1);
    change += apply(schedule, id, value, after, before, same_place, 1);
    for (int i = 0; i < GENE_POSTS + defence->committee.n_posts; i++)
        gene[i] = value[i];
    if (schedule->accounts)
        schedule->accounts->places[id] = (Place){value[GENE_SLOT], value[GENE_ROOM]};
    return change;
}

static int count_room_changes(const Schedule *schedule, int lecturer, int day, uint64_t busy)
{
    int first = schedule->model->base.calendar.first_slot[day], changes = 0, last = NONE;
    for (; busy; busy &= busy - 1) {
        int id = occupant(schedule, lecturer, first + lowest_bit(busy));
        if (id == NONE)
            continue;
        int room = value_of(schedule, id)[GENE_ROOM];
        changes += last != NONE && room != last;
        last = room;
    }
    return changes;
}

/* A cell names a defence only where it is alone, so a day with a clash needs a look at them all. */
static Cost travel_price(const Schedule *schedule, int lecturer, int day, uint64_t busy)
{
    const Model *base = &schedule->model->base;
    int *ids = schedule->scratch, count = 0, pairs = 0;
    for (; busy; busy &= busy - 1) {
        int id = occupant(schedule, lecturer, base->calendar.first_slot[day] + lowest_bit(busy));
        if (id == NONE)
            break;
        if (!count || ids[count - 1] != id)
            ids[count++] = id;
    }
    count = busy ? 0 : count;
    for (int id = 0; busy && id < base->n_events; id++) {
        const int32_t *value = value_of(schedule, id);
        if (value[GENE_SLOT] != NONE && base->calendar.day[value[GENE_SLOT]] == day &&
            attends(&schedule->model->defences[id], value, lecturer))
            ids[count++] = id;
    }
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++)
            pairs += is_too_far(base, ids[i], *(const Place *)value_of(schedule, ids[i]), ids[j],
                                *(const Place *)value_of(schedule, ids[j]));
    return pairs * rule_unit(rule_of(base, RULE_TRAVEL));
}

static Cost shape_price(const Defences *model, int lecturer, int day, uint64_t busy)
{
    return day_price(&model->base.calendar, &model->profiles[lecturer], day,
                     &(DayBits){busy, busy, model->away[track_day(model, lecturer, day)]});
}

static Cost lecturer_day_price(const Schedule *schedule, size_t at)
{
    const Defences *model = schedule->model;
    uint64_t busy = schedule->busy[at];
    if (!busy)
        return 0;
    int lecturer = (int)(at / model->base.calendar.n_days),
        day = (int)(at % model->base.calendar.n_days);
    Cost price = model->has_account[lecturer] ? 0 : shape_price(model, lecturer, day, busy);
    if (model->has_travel && busy & (busy - 1))
        price += travel_price(schedule, lecturer, day, busy);
    if (model->has_room_changes && busy & (busy - 1))
        price += rule_price(&model->base.rules->of[RULE_ROOM_CHANGES],
                            excess(count_room_changes(schedule, lecturer, day, busy),
                                   model->most_room_changes[lecturer]));
    return price;
}

Cost schedule_price_days(Schedule *schedule)
{
    Cost change = -schedule->touched_price;
    for (int i = 0; i < schedule->n_touched; i++) {
        size_t at = schedule->touched[i];
        change += schedule->days[at].new_price = lecturer_day_price(schedule, at);
    }
    return schedule->accounts ? change + accounts_change(schedule->accounts) : change;
}

void schedule_end_move(Schedule *schedule, bool keep)
{
    for (int i = 0; i < schedule->n_touched; i++) {
        LecturerDay *day = &schedule->days[schedule->touched[i]];
        day->touched = false;
        if (keep)
            day->price = day->new_price;
    }
    schedule->n_touched = 0;
    schedule->touched_price = 0;
    if (!schedule->accounts)
        return;
    if (keep)
        score_add(&schedule->state.score, -schedule->accounts->spur_change);
    accounts_end_move(schedule->accounts, keep);
}

Cost attendance_estimate(const Schedule *schedule, int lecturer, int id, int slot)
{
    const Defences *model = schedule->model;
    int day = model->base.calendar.day[slot];
    uint64_t busy = schedule->busy[track_day(model, lecturer, day)];
    uint64_t bits = span_bits(&model->base.calendar, slot, model->defences[id].spans[slot].slots);
    Cost price = busy & bits ? model->clash_price[lecturer] : 0;
    if (!model->has_day_rules)
        return price;
    if (model->has_account[lecturer])
        return price + account_quote(schedule, lecturer, id, (Place){slot, NONE});
    return price + shape_price(model, lecturer, day, busy | bits) +
           (busy ? -shape_price(model, lecturer, day, busy)
                 : day_count_step(schedule, lecturer, 1));
}

static Accounts *open_accounts(const Defences *model)
{
    const Model *base = &model->base;
    Accounts *accounts = accounts_new(base, model->n_tracks);
    for (int lecturer = 0; lecturer < base->n_lecturers; lecturer++)
        accounts->items[lecturer] = (Account){ID_LECTURER, lecturer, 1};
    for (int room = 0; room < base->n_rooms; room++)
        accounts->items[room_track(model, room)] = (Account){ID_ROOM, room, 1};
    return accounts;
}

static State *new_state(const Problem *problem)
{
    const Defences *model = defences_of(problem);
    size_t n_days = (size_t)model->base.calendar.n_days, n_tracks = (size_t)model->n_tracks;
    Schedule *schedule = NEW(Schedule, 1);
    *schedule = (Schedule){.state = {.problem = problem,
                                     .genes = new_nones(problem->length),
                                     .score = idle_score(model->base.loads)},
                           .model = model,
                           .cells = NEW(Cell, n_tracks * model->base.calendar.n_slots),
                           .busy = NEW(uint64_t, n_tracks * n_days),
                           .days = NEW(LecturerDay, model->base.n_lecturers * n_days),
                           .n_days = NEW(int, model->base.n_lecturers),
                           .load = NEW(int64_t, model->base.n_lecturers),
                           .own_price = NEW(Cost, problem->n_genes),
                           .scratch = NEW(int, problem->n_genes),
                           .touched = NEW(size_t, model->base.n_lecturers * n_days),
                           .accounts = model->has_accounts ? open_accounts(model) : NULL};
    for (int lecturer = 0; lecturer < model->base.n_lecturers; lecturer++)
        while (schedule->load[lecturer] < model->base.loads->work.given[lecturer])
            score_add(&schedule->state.score, change_load(schedule, lecturer, 1));
    return &schedule->state;
}

static void set_gene(State *state, int id, const int32_t *value)
{
    Schedule *schedule = (Schedule *)state;
    int32_t unplaced[WIDEST_GENE];
    bool placed = value && value[GENE_SLOT] != NONE;
    if (!placed)
        value = memset(unplaced, 0xff, sizeof unplaced);
    Cost price = placed ? gene_price(schedule->model, id, value) : 0;
    Cost change = price - schedule->own_price[id] + schedule_write(schedule, id, value);
    schedule->own_price[id] = price;
    score_add(&state->score, change + schedule_price_days(schedule));
    schedule_end_move(schedule, true);
}

static bool collide(const Problem *problem, int id, const int32_t *value, int other_id,
                    const int32_t *other_value)
{
    const Defence *defence = &defences_of(problem)->defences[id];
    const Defence *other = &defences_of(problem)->defences[other_id];
    bool shared =
        (value[GENE_ROOM] != NONE &&
         rooms_overlap(&defences_of(problem)->base, value[GENE_ROOM], other_value[GENE_ROOM])) ||
        (defence->student_track != NONE && defence->student_track == other->student_track);
    int items[MAX_EXAMINERS];
    FOR_EACH_IN (lecturer, defence->committee.fixed)
        shared |= attends(other, other_value, lecturer);
    FOR_EACH_IN (lecturer, chosen_examiners(defence, value, items))
        shared |= attends(other, other_value, lecturer);
    return shared;
}

static int allele_counts(const Problem *problem, int id, int *counts)
{
    const Defences *model = defences_of(problem);
    const Defence *defence = &model->defences[id];
    counts[GENE_SLOT] = defence->pin.slot == NONE ? problem->n_choices : 1;
    counts[GENE_ROOM] = defence->pin.room == NONE ? max_int(model->base.n_rooms, 1) : 1;
    for (int post = 0; post < defence->committee.n_posts; post++)
        counts[GENE_POSTS + post] = max_int(model->base.n_lecturers, 1);
    return GENE_POSTS + defence->committee.n_posts;
}

static void set_alleles(State *state, int id, const int *alleles)
{
    const Defences *model = defences_of(state->problem);
    const Defence *defence = &model->defences[id];
    int32_t value[WIDEST_GENE] = {defence->pin.slot, defence->pin.room};
    if (defence->pin.slot == NONE)
        value[GENE_SLOT] = alleles[GENE_SLOT];
    if (defence->pin.room == NONE && model->base.n_rooms)
        value[GENE_ROOM] = alleles[GENE_ROOM];
    for (int i = GENE_POSTS; i < GENE_POSTS + defence->committee.n_posts; i++)
        value[i] = model->base.n_lecturers ? alleles[i] : NONE;
    set_gene(state, id, value);
}

static bool well_formed(const Problem *problem, int id, const int *alleles)
{
    const Defence *defence = &defences_of(problem)->defences[id];
    int examiners[MAX_EXAMINERS];
    return chosen_examiners(defence, alleles, examiners).count == defence->committee.n_posts;
}

const ProblemOps defence_ops = {.new_state = new_state,
                                .load = load_by_gene,
                                .construct = defences_construct,
                                .graph = clash_graph,
                                .place = defence_squeeze_in,
                                .mend = defences_mend,
                                .set_gene = set_gene,
                                .anneal = defences_anneal,
                                .collide = collide,
                                .allele_counts = allele_counts,
                                .set_alleles = set_alleles,
                                .well_formed = well_formed,
                                .gene_cost = gene_cost_by_removal};
