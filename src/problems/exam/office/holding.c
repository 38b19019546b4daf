/* What it costs to hold rooms, slot by slot. An exam counts once in a room, with all its parties.
 */
#include "problems/exam/office/office.h"

/* Rooms that suit a party are listed once for all that need the same. */
static void list_rooms_apart(ExamModel *model)
{
    const Model *base = &model->base;
    Pairs pairs = {0};
    int *firsts = NULL, n_firsts = 0;
    for (int party = model->n_exams; party < base->n_parties; party++, host_poll()) {
        const Party *own = &base->parties[party];
        const Features *asked = &base->events[own->exam].features;
        int list = 0;
        for (; list < n_firsts; list++) {
            const Party *first = &base->parties[firsts[list]];
            if (features_equal(&first->features, &own->features) &&
                features_equal(&base->events[first->exam].features, asked))
                break;
        }
        model->segments[party].rooms = list;
        if (list < n_firsts)
            continue;
        APPEND(firsts, n_firsts) = party;
        for (int i = 0; i < model->n_rooms; i++)
            if (!hard_part(party_room_price(base, own, model->rooms_by_size[i])))
                pairs_add(&pairs, list, i);
    }
    model->rooms_apart = lists_from_pairs(&pairs, n_firsts);
    for (int i = 0; i < model->rooms_apart.start[n_firsts]; i++)
        model->rooms_apart.items[i] = model->rooms_by_size[model->rooms_apart.items[i]];
}

void office_build(ExamModel *model)
{
    const Model *base = &model->base;
    Pairs pairs = {0};
    model->has_office = base->n_parties > model->n_exams || has_invigilators(base);
    for (int exam = 0; exam < model->n_exams; exam++)
        model->has_office |= model->exams[exam].parts && is_long(base, base->parties[exam].held);
    list_rooms_apart(model);
    for (int person = 0; has_invigilators(base) && person < base->input->n_invigilators; person++) {
        int student = base->as_student[base->input->invigilators[person].lecturer];
        if (student != NONE)
            FOR_EACH_IN (course, list_at(&base->student_courses, student))
                FOR_EACH_IN (exam, list_at(&base->course_events, course))
                    pairs_add(&pairs, exam, person);
    }
    model->sitting_staff = lists_from_pairs(&pairs, model->n_exams);
}

Office *office_new(const ExamModel *model)
{
    Office *office = NEW(Office, 1);
    bool is_watched = has_invigilators(&model->base);
    *office = (Office){.company = NEW(Company, (size_t)model->n_slots * model->n_rooms),
                       .cover = is_watched ? cover_new(&model->base) : NULL,
                       .held_until = NEW(int, model->n_rooms),
                       .apart = NEW(Part, model->most_parts),
                       .alone = rule_unit(exam_rule(model, RULE_ACCOMMODATION)),
                       .duty = is_watched ? rule_unit(exam_rule(model, RULE_DUTIES)) : 0,
                       .lack = rule_unit(exam_rule(model, RULE_INVIGILATION))};
    return office;
}

static Company *company_at(const ExamState *state, int slot, int room)
{
    return &state->office->company[(size_t)slot * state->model->n_rooms + room];
}

static int held_end(const ExamModel *model, int party, int slot)
{
    return event_time(&model->base, model->base.parties[party].held, slot).end;
}

static int more_invigilators(const ExamState *state, int slot, Part part)
{
    int seated = state->model->capacity[part.room] - cell_at(state, slot, part.room)->free;
    return invigilators_for(&state->model->base, seated + part.seats) -
           invigilators_for(&state->model->base, seated);
}

/* For one slot, and without its invigilators. A room's penalty is paid in the first only. */
static Cost joining(const ExamState *state, const Party *party, int first, int slot, Part part)
{
    const ExamModel *model = state->model;
    const Exam *exam = &model->exams[party->exam];
    const Cell *cell = cell_at(state, slot, part.room);
    const Company *company = company_at(state, slot, part.room);
    Cost price =
        slot >= state->office->held_until[part.room]
            ? joining_price(&state->units, cell, exam, part.seats,
                            alike_row(state, exam, slot)[part.room])
            : exam_room_price(model, part.room, slot) +
                  overflow_price(state->units.capacity, cell->free - part.seats, cell->exams) -
                  overflow_price(state->units.capacity, cell->free, cell->exams);
    if (slot > first)
        price -= rule_price(exam_rule(model, RULE_ROOM_PENALTY),
                            model->base.input->rooms[part.room].penalty);
    if (company->parties)
        price +=
            state->office->alone * (party->is_alone + (company->parties == 1 && company->alone));
    return price;
}

Cost office_quote(const ExamState *state, int party, int slot, Part part, Cost duty)
{
    const Office *office = state->office;
    Cost price = 0;
    for (int at = slot, end = held_end(state->model, party, slot); at < end; at++) {
        price += joining(state, &state->model->base.parties[party], slot, at, part);
        int more = office->cover ? more_invigilators(state, at, part) : 0;
        if (more)
            price += duty * more +
                     office->lack * excess(more, max_int64(cover_slack(office->cover, at), 0));
    }
    return price;
}

int office_free_seats(const ExamState *state, int party, int slot, int room)
{
    int free = cell_at(state, slot, room)->free;
    for (int end = held_end(state->model, party, slot); ++slot < end;)
        free = min_int(free, cell_at(state, slot, room)->free);
    return free;
}

static void enter(ExamState *state, const Party *party, int slot, Part part, int sign)
{
    Company *company = company_at(state, slot, part.room);
    Cell *cell = cell_at(state, slot, part.room);
    company->parties += sign;
    company->alone += sign * party->is_alone;
    if (slot >= state->office->held_until[part.room]) {
        count_in_cell(state, &state->model->exams[party->exam], slot, part, sign, true);
    } else {
        cell->free -= sign * part.seats;
        set_relief(&state->units, cell);
    }
}

Cost office_hold(ExamState *state, int number, int slot, PartList parts, int sign)
{
    Office *office = state->office;
    const Party *party = &state->model->base.parties[number];
    int end = held_end(state->model, number, slot);
    Cost change = 0;
    for (int at = slot; at < end; at++) {
        int more = 0;
        FOR_EACH_PART (part, parts) {
            if (sign < 0)
                enter(state, party, at, *part, sign);
            change += sign * joining(state, party, slot, at, *part);
            more += office->cover ? sign * more_invigilators(state, at, *part) : 0;
            if (sign > 0)
                enter(state, party, at, *part, sign);
        }
        if (more)
            change +=
                office->duty * more + office->lack * cover_change_need(office->cover, at, more);
    }
    FOR_EACH_PART (part, parts)
        office->held_until[part->room] = max_int(office->held_until[part->room], end);
    return change;
}

void office_let_go(ExamState *state, PartList parts)
{
    FOR_EACH_PART (part, parts)
        state->office->held_until[part->room] = 0;
}

Cost apart_price(const ExamModel *model, int number, int slot, PartList parts)
{
    const Model *base = &model->base;
    const Party *party = &base->parties[number];
    bool has_moved = party->home.count != parts.count;
    Cost price = exam_split_price(model, parts);
    FOR_EACH_PART (part, parts) {
        price += party_room_price(base, party, part->room);
        if (base->exceptions[ID_ROOM])
            price += exceptions_price(base, ID_ROOM, part->room, party->held, slot);
        has_moved |= list_find(party->home, part->room) == NONE;
    }
    return party->home.count && has_moved ? price + change_price(base, CHANGES_ROOM) : price;
}

/* An invigilator who sits the exam is absent for as long as they do. */
static Cost change_absences(ExamState *state, int exam, int slot, int sign)
{
    const Model *base = &state->model->base;
    int64_t lacking = 0;
    FOR_EACH_IN (person, list_at(&state->model->sitting_staff, exam))
        for (int at = slot,
                 end = sitting_time(base, exam, invigilator_as_student(base, person), slot).end;
             at < end; at++)
            lacking += cover_change_absence(state->office->cover, at, person, sign);
    return state->office->lack * lacking;
}

Cost office_change(ExamState *state, int exam, const Seating *place, int sign)
{
    const ExamModel *model = state->model;
    Cost change = change_absences(state, exam, place->slot, sign);
    FOR_EACH_PARTY (party, &model->base, exam) {
        PartList parts = parts_of(model, place, party);
        change += office_hold(state, party, place->slot, parts, sign);
        if (party != exam)
            change += sign * apart_price(model, party, place->slot, parts);
    }
    FOR_EACH_PARTY (party, &model->base, exam)
        office_let_go(state, parts_of(model, place, party));
    return change;
}

bool office_holds(const ExamState *state, int exam, int slot, int room)
{
    const Seating *place = seating_of(state, exam);
    FOR_EACH_PARTY (party, &state->model->base, exam)
        if (place->slot <= slot && slot < held_end(state->model, party, place->slot) &&
            has_room(parts_of(state->model, place, party), room))
            return true;
    return false;
}

bool office_has_trouble(const ExamState *state, int exam)
{
    const ExamModel *model = state->model;
    const Office *office = state->office;
    const Seating *place = seating_of(state, exam);
    FOR_EACH_PARTY (party, &model->base, exam) {
        PartList parts = parts_of(model, place, party);

        for (int slot = place->slot, end = held_end(model, party, slot); slot < end; slot++) {
            if (office->cover && office->lack == HARD && cover_is_tight(office->cover, slot))
                return true;
            FOR_EACH_PART (part, parts) {
                const Company *company = company_at(state, slot, part->room);
                if (exam_cell_is_broken(state, cell_at(state, slot, part->room)) ||
                    (company->alone && company->parties > 1 && office->alone == HARD))
                    return true;
            }
        }
    }
    return false;
}
