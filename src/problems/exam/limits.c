/*
 * The limits of students, lecturers, groups and rooms. A room's account follows the chromosome at
 * once. The others hear of an exam only when a move is priced, and only if its slot has changed.
 */
#include "problems/exam/state.h"

static void add_owner(const ExamModel *model, Pairs *pairs, IdKind kind, int id, int index,
                      IntList courses)
{
    if (tallies_of(&model->base, kind, id).count)
        FOR_EACH_IN (course, courses)
            FOR_EACH_IN (exam, list_at(&model->base.course_events, course))
                pairs_add(pairs, exam, index);
}

/* Accounts are numbered rooms first, then lecturers, groups and cohorts. */
static Account owner_of(const Model *model, int index)
{
    if (index < model->n_rooms)
        return (Account){ID_ROOM, index, 1};
    if ((index -= model->n_rooms) < model->n_lecturers)
        return (Account){ID_LECTURER, index, 1};
    if ((index -= model->n_lecturers) < model->group_meetings.count)
        return (Account){ID_GROUP, index, 1};
    index -= model->group_meetings.count;
    return (Account){ID_STUDENT, first_student(model, index), model->cohorts.headcount[index]};
}

static void check_ranges(const ExamModel *model)
{
    check_limit_ranges(&model->base, ID_ROOM, model->most_parts, model->most_parts);
    for (int exam = 0; exam < model->n_exams; exam++) {
        double heads[ID_KINDS] = {0};
        int owners[ID_KINDS] = {0};
        FOR_EACH_IN (index, list_at(&model->exam_accounts, exam)) {
            Account owner = owner_of(&model->base, index);
            heads[owner.kind] += (double)owner.headcount;
            owners[owner.kind]++;
        }
        for (IdKind kind = 0; kind < ID_KINDS; kind++)
            check_limit_ranges(&model->base, kind, heads[kind], owners[kind]);
    }
}

void exam_build_limits(ExamModel *model)
{
    const Model *base = &model->base;
    Pairs pairs = {0};
    int index = base->n_rooms;
    for (int lecturer = 0; lecturer < base->n_lecturers; lecturer++)
        add_owner(model, &pairs, ID_LECTURER, lecturer, index++,
                  list_at(&base->lecturer_courses, lecturer));
    for (int group = 0; group < base->group_meetings.count; group++, index++)
        FOR_EACH_IN (meeting, list_at(&base->group_meetings, group))
            if (tallies_of(base, ID_GROUP, group).count)
                pairs_add(&pairs, base->meetings[meeting].event, index);
    for (int cohort = 0; cohort < base->cohorts.count; cohort++, host_poll())
        add_owner(model, &pairs, ID_STUDENT, first_student(base, cohort), index++,
                  list_at(&base->cohorts.courses, cohort));
    model->has_room_limits = model->most_parts && has_limits(base, ID_ROOM);
    model->n_accounts = pairs.count || model->has_room_limits ? index : 0;
    model->exam_accounts = lists_from_pairs(&pairs, model->n_exams);
    if (model->n_accounts)
        check_ranges(model);
}

void exam_open_accounts(ExamState *state)
{
    const ExamModel *model = state->model;
    Accounts *accounts = state->accounts = accounts_new(&model->base, model->n_accounts);
    for (int index = 0; index < model->n_accounts; index++)
        accounts->items[index] = owner_of(&model->base, index);
    for (int exam = 0; exam < model->n_exams; exam++, host_poll())
        FOR_EACH_IN (index, list_at(&model->exam_accounts, exam))
            accounts_post(accounts, index, exam, 1);
    accounts_end_move(accounts, false);
    state->unheard = NEW(int, model->n_exams);
    state->is_unheard = NEW(bool, model->n_exams);
}

static bool is_limited(const ExamModel *model, int room)
{
    return model->has_room_limits && tallies_of(&model->base, ID_ROOM, room).count;
}

/* Several of an exam's parties may be in one room. */
static bool opens_room(const Seating *place, int part)
{
    return place->parts[part].room != NONE &&
           !has_room((PartList){place->parts, part}, place->parts[part].room);
}

void exam_note_limits(ExamState *state, int exam, const Seating *place, int sign)
{
    if (!state->is_unheard[exam])
        state->unheard[state->n_unheard++] = exam;
    state->is_unheard[exam] = true;
    for (int i = 0; i < state->model->exams[exam].all_parts && state->model->has_room_limits; i++)
        if (opens_room(place, i) && is_limited(state->model, place->parts[i].room))
            accounts_post(state->accounts, place->parts[i].room, exam, sign);
}

static void tell_owners(ExamState *state)
{
    while (state->n_unheard) {
        int exam = state->unheard[--state->n_unheard], slot = seating_of(state, exam)->slot;
        state->is_unheard[exam] = false;
        if (state->accounts->places[exam].slot == slot)
            continue;
        state->accounts->places[exam].slot = slot;
        FOR_EACH_IN (index, list_at(&state->model->exam_accounts, exam))
            accounts_touch(state->accounts, index);
    }
}

Cost exam_limits_at_stake(ExamState *state)
{
    if (!state->accounts)
        return 0;
    tell_owners(state);
    return state->accounts->touched_price;
}

Cost exam_limits_change(ExamState *state)
{
    if (!state->accounts)
        return 0;
    tell_owners(state);
    return accounts_change(state->accounts);
}

bool exam_limits_within(ExamState *state, Cost most)
{
    if (!state->accounts)
        return true;
    tell_owners(state);
    return accounts_change_within(state->accounts, most);
}

void exam_settle_limits(ExamState *state, bool keep)
{
    if (!state->accounts)
        return;
    tell_owners(state);
    if (keep) {
        Cost change = accounts_change(state->accounts);
        score_add(&state->state.score, change - state->accounts->spur_change);
    }
    accounts_end_move(state->accounts, keep);
}

Cost exam_limits_relief(const ExamState *state, int exam)
{
    const Seating *place = seating_of(state, exam);
    Cost price = 0;
    FOR_EACH_IN (index, list_at(&state->model->exam_accounts, exam))
        price += state->accounts->items[index].price;
    for (int i = 0; i < state->model->exams[exam].all_parts && state->model->has_room_limits; i++)
        price += opens_room(place, i) ? state->accounts->items[place->parts[i].room].price : 0;
    return min_int64(price, HARD);
}

/* A breach is only dear: the next exam may mend a minimum, and no eviction is sure to help. */
Cost exam_room_limits_estimate(ExamState *state, int exam, int slot, int room)
{
    if (!is_limited(state->model, room))
        return 0;
    tell_owners(state);
    Cost price = accounts_quote(state->accounts, room, exam, (Place){slot, room});
    return min_int64(max_int64(price, 0), HARD / 64);
}
