/* What an exam's place costs in rooms, seats, students' days and links. */

#include "problems/exam/office/office.h"

static const Cost no_relief = 0;

bool exam_uses_room(const Exam *exam, const Seating *place, int room)
{
    return has_room(used_parts(place->parts, exam->parts), room) ||
           has_room((PartList){place->parts + exam->parts, exam->all_parts - exam->parts}, room);
}

Cost exam_split_price(const ExamModel *model, PartList parts)
{
    const Rule *rule = exam_rule(model, RULE_ROOM_SPLIT);
    int64_t extent = max_int(parts.count - 1, 0);
    for (int i = 1; i < parts.count; i++) {
        int j = 0, building = model->building[parts.items[i].room];
        while (j < i && model->building[parts.items[j].room] != building)
            j++;
        extent += j == i ? rule->settings[ROOM_SPLIT_BUILDING] : 0;
    }
    return rule_price(rule, extent);
}

/* What an exam's rooms cost it whoever else is in them. */
static Cost own_price(const ExamModel *model, int e, const Seating *place, int used)
{
    Cost price = used > 1 ? exam_split_price(model, (PartList){place->parts, used}) : 0;
    if (!model->exams[e].has_own_prices)
        return price;
    IntList home = list_at(&model->base.home_rooms, e);
    bool changed = home.count && used && home.count != used;
    for (int i = 0; i < used; i++) {
        changed |= i < home.count && home.items[i] != place->parts[i].room;
        price += exam_room_surcharge(model, e, place->parts[i].room, place->slot);
        if (model->exams[e].has_needs &&
            !room_suits(&model->base, &model->base.events[e], place->parts[i].room))
            price += rule_unit(exam_rule(model, RULE_ROOM_FIT));
    }
    return changed ? price + change_price(&model->base, CHANGES_ROOM) : price;
}

static Cost link_price(const ExamState *state, int exam, const Seating *place, const LinkEnd *link)
{
    const ExamModel *model = state->model;
    const Seating *other = seating_of(state, link->other);
    if (other->slot == NONE)
        return 0;
    Cost price = link_price_at(model, link, place->slot, other->slot);
    if (price || link->rooms == ANY_ROOMS)
        return price;
    PartList own = parts_of(model, place, exam);
    bool share = false;
    FOR_EACH_PART (part, own)
        share |= has_room(parts_of(model, other, link->other), part->room);
    Place ends[] = {{place->slot, NONE}, {other->slot, NONE}};
    return holds_in_rooms(&model->base, link->link, ends[!link->is_first], ends[link->is_first],
                          share)
               ? 0
               : link->price;
}

static Cost links_price(const ExamState *state, int exam, const Seating *place)
{
    Cost price = 0;
    FOR_EACH_LINK (link, state->model, exam)
        price += link_price(state, exam, place, link);
    return price;
}

Cost exam_rooms_price(ExamState *state, int e, const Seating *place)
{
    const Exam *exam = &state->model->exams[e];
    const int *alike = alike_row(state, exam, place->slot);
    int used = parts_used(exam, place);
    Cost price = own_price(state->model, e, place, used);
    for (int i = 0; i < used; i++) {
        Part part = place->parts[i];
        price += state->office
                     ? office_quote(state, e, place->slot, part, state->office->duty)
                     : joining_price(&state->units, cell_at(state, place->slot, part.room), exam,
                                     part.seats, alike[part.room]);
        for (int j = 0; state->model->base.has_room_parts && j < i; j++)
            if (rooms_overlap(&state->model->base, part.room, place->parts[j].room))
                price += state->units.capacity;
        if (state->model->has_room_limits &&
            !(state->office && state->office->held_until[part.room]))
            price += exam_room_limits_estimate(state, e, place->slot, part.room);
    }
    if (exam->has_own_prices)
        FOR_EACH_LINK (link, state->model, e)
            if (link->rooms != ANY_ROOMS)
                price += link_price(state, e, place, link);
    return price;
}

/* What a room costs for the company in it. */
static Cost company_price(const RoomUnits *units, const Cell *cell)
{
    Cost price = overflow_price(units->capacity, cell->free, cell->exams);
    if (cell->exams > 1)
        price += units->clash * (cell->exams - 1) + units->exclusive * cell->exclusive +
                 units->mixed * (cell->durations - 1);
    return price;
}

bool exam_cell_is_broken(const ExamState *state, const Cell *cell)
{
    return hard_part(cell->price + company_price(&state->units, cell)) > 0;
}

/* Adds a part to its room (sign 1) or takes it out (-1). Returns what it costs there. */
ALWAYS_INLINE Cost change_cell(ExamState *state, const Exam *exam, int slot, Part part, int sign,
                               bool extras)
{
    if (sign < 0)
        count_in_cell(state, exam, slot, part, sign, extras);
    Cost price = joining_price(&state->units, cell_at(state, slot, part.room), exam, part.seats,
                               alike_row(state, exam, slot)[part.room]);
    if (sign > 0)
        count_in_cell(state, exam, slot, part, sign, extras);
    return price;
}

static Cost slot_seats_price(const ExamState *state, int slot)
{
    int seats = state->model->base.input->slots[slot].seats;
    if (seats == NONE)
        return 0;
    return overflow_price(rule_unit(exam_rule(state->model, RULE_SLOT_SEATS)),
                          seats - state->seated[slot], state->seated_exams[slot]);
}

static int end_of(const ExamModel *model, int exam, int slot)
{
    return model->exams[exam].is_long ? event_time(&model->base, exam, slot).end : slot + 1;
}

bool exam_slot_is_overfull(const ExamState *state, int exam, int slot, int more_seats)
{
    for (int end = end_of(state->model, exam, slot); slot < end; slot++)
        if (state->seated[slot] + more_seats > exam_seat_limit(state->model, slot))
            return true;
    return false;
}

static Cost change_slot_seats(ExamState *state, int exam, int slot, int sign)
{
    int seats = state->model->exams[exam].seats;
    Cost change = 0;
    for (int end = end_of(state->model, exam, slot); slot < end; slot++) {
        change -= slot_seats_price(state, slot);
        state->seated[slot] += (int64_t)sign * seats;
        state->seated_exams[slot] += sign * (seats > 0);
        change += slot_seats_price(state, slot);
    }
    return change;
}

static Cost change_windows(ExamState *state, int exam, int slot, int sign)
{
    const ExamModel *model = state->model;
    const Windows *windows = &model->windows;
    bool hard = exam_rule_is_hard(model, RULE_MAX_EXAMS);
    int64_t over = 0;
    FOR_EACH_IN (window, list_at(&windows->of_day, model->base.calendar.day[slot])) {
        int *exams = state->window_exams + (size_t)window * model->base.cohorts.count;
        FOR_EACH_IN (cohort, list_at(&model->exam_cohorts, exam)) {
            exams[cohort] += sign;
            if (exams[cohort] + (sign < 0) > windows->limit[cohort])
                over += hard ? 1 : model->base.cohorts.headcount[cohort];
        }
    }
    Cost change = sign * over * rule_unit(exam_rule(model, RULE_MAX_EXAMS));
    score_add(&state->window_cost, change);
    return change;
}

/* Without `extras`, it leaves out all that Exam.has_extras stands for. */
ALWAYS_INLINE Cost change_occupancy(ExamState *state, int e, const Seating *place, int sign,
                                    bool extras)
{
    const ExamModel *model = state->model;
    const Exam *exam = &model->exams[e];
    int used = extras ? parts_used(exam, place) : exam->parts && place->parts[0].room != NONE;
    Cost own = extras && (used > 1 || exam->has_own_prices) ? own_price(model, e, place, used) : 0;
    Cost price = own;
    for (int i = 0; i < used && !(extras && state->office); i++)
        price += change_cell(state, exam, place->slot, place->parts[i], sign, extras);
    if (extras && model->link_start[e] != model->link_start[e + 1])
        price += links_price(state, e, place);
    price *= sign;
    if (extras && state->office)
        price += office_change(state, e, place, sign);
    if (extras && model->counts_seats)
        price += change_slot_seats(state, e, place->slot, sign);
    if (extras && model->windows.count)
        price += change_windows(state, e, place->slot, sign);
    if (extras && model->n_accounts)
        exam_note_limits(state, e, place, sign);

    if (sign > 0) {
        for (int i = 1; i < used; i++)
            own += exam_room_price(model, place->parts[i].room, place->slot);
        if (extras && state->office) {
            own += soft_part(state->office->duty);
            FOR_EACH_APART (party, &model->base, e)
                own += apart_price(model, party, place->slot, parts_of(model, place, party));
        }
        state->own_relief[e] = own;
        state->cell_relief[e] =
            used ? &cell_at(state, place->slot, place->parts[0].room)->relief : &no_relief;
    }
    return price;
}

ALWAYS_INLINE Cost occupy(ExamState *state, int exam, const Seating *place, bool extras)
{
    Seating *own = seating_of(state, exam);
    own->slot = place->slot;
    for (int i = 0; i < state->model->exams[exam].parts && place->parts[i].room != NONE; i++)
        own->parts[i] = place->parts[i];
    for (int i = state->model->exams[exam].parts; extras && i < state->model->exams[exam].all_parts;
         i++)
        own->parts[i] = place->parts[i];
    return change_occupancy(state, exam, own, 1, extras);
}

ALWAYS_INLINE Cost vacate(ExamState *state, int exam, bool extras)
{
    Seating *own = seating_of(state, exam);
    Cost change = change_occupancy(state, exam, own, -1, extras);
    own->slot = NONE;
    for (int i = 0; i < state->model->exams[exam].parts && own->parts[i].room != NONE; i++)
        own->parts[i] = (Part){NONE, NONE};
    for (int i = state->model->exams[exam].parts; extras && i < state->model->exams[exam].all_parts;
         i++)
        own->parts[i] = (Part){NONE, NONE};
    return change;
}

/* Inlined, these two would have the common path save registers for them. */
static __attribute__((noinline)) Cost occupy_with_extras(ExamState *state, int exam,
                                                         const Seating *place)
{
    return occupy(state, exam, place, true);
}

static __attribute__((noinline)) Cost vacate_with_extras(ExamState *state, int exam)
{
    return vacate(state, exam, true);
}

Cost exam_occupy(ExamState *state, int exam, const Seating *place)
{
    return state->model->exams[exam].has_extras ? occupy_with_extras(state, exam, place)
                                                : occupy(state, exam, place, false);
}

Cost exam_vacate(ExamState *state, int exam)
{
    return state->model->exams[exam].has_extras ? vacate_with_extras(state, exam)
                                                : vacate(state, exam, false);
}

static bool in_crowded_window(const ExamState *state, int exam, int slot)
{
    const ExamModel *model = state->model;
    FOR_EACH_IN (window, list_at(&model->windows.of_day, model->base.calendar.day[slot]))
        FOR_EACH_IN (cohort, list_at(&model->exam_cohorts, exam))
            if (state->window_exams[(size_t)window * model->base.cohorts.count + cohort] >
                model->windows.limit[cohort])
                return true;
    return false;
}

bool exam_in_trouble(const ExamState *state, int e)
{
    const ExamModel *model = state->model;
    const Seating *place = seating_of(state, e);
    int slot = place->slot;
    Cost price = hard_layer(model) ? exam_spacing(state, e, slot) : model->slot_price[e][slot];
    if (hard_part(price + state->own_relief[e] + *state->cell_relief[e] +
                  links_price(state, e, place)) > 0)
        return true;
    if (sitting_row(state, 0, e)[slot] && exam_rule_is_hard(model, RULE_STUDENT_CLASH))
        return true;
    for (int i = 1; i < model->exams[e].parts && place->parts[i].room != NONE; i++)
        if (exam_cell_is_broken(state, cell_at(state, slot, place->parts[i].room)))
            return true;
    if ((model->n_accounts && hard_part(exam_limits_relief(state, e))) ||
        (state->office && office_has_trouble(state, e)))
        return true;
    return (model->counts_seats && exam_slot_is_overfull(state, e, slot, 0)) ||
           (state->window_cost.hard && in_crowded_window(state, e, slot));
}
