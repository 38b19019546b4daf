/*
 * When lecturers, rooms, courses, students and groups are available, which times they prefer, and
 * when another timetable has them.
 */
#include "problems/rules/hooks.h"

static const RuleSpec specs[] = {
    {PROBLEM_COURSE, RULE_UNAVAILABLE, MODE_HARD, 1000,
     "each slot of a meeting that its course, room, lecturer or student rates no; a cohort counts "
     "once"},
    {PROBLEM_EXAM, RULE_UNAVAILABLE, MODE_HARD, 1000,
     "the course, or one of its lecturers, students or rooms, rates the slot no; as a weight, for "
     "each student of a cohort"},
    {PROBLEM_TEACHING, RULE_UNAVAILABLE, MODE_HARD, 1000,
     "each slot in which a course meets and its lecturer is unavailable"},
    {PROBLEM_DEFENCE, RULE_UNAVAILABLE, MODE_HARD, 1000,
     "each slot of a defence in which a lecturer, its student or its room is unavailable"},
    {PROBLEM_COURSE, RULE_PREFERENCE, MODE_SOFT, 20,
     "each level by which a course, room, lecturer or student prefers another slot; a cohort "
     "counts once, whatever its headcount"},
    {PROBLEM_EXAM, RULE_PREFERENCE, MODE_SOFT, 20,
     "each level by which a course, lecturer, student or room prefers another slot; a cohort "
     "counts for each student of its headcount"},
    {PROBLEM_TEACHING, RULE_PREFERENCE, MODE_SOFT, 1,
     "for each slot of a course, each level by which its lecturer prefers another"},
    {PROBLEM_DEFENCE, RULE_PREFERENCE, MODE_SOFT, 3,
     "for each slot of a defence, each level by which a lecturer, its student or its room prefers "
     "another"},
    {PROBLEM_COURSE, RULE_AROUND, MODE_HARD, 1,
     "each slot of a meeting, or day of a pattern, in which a timetable in `around` has its room, "
     "lecturer or student; always hard"},
    {PROBLEM_EXAM, RULE_AROUND, MODE_HARD, 1,
     "each slot in which a timetable in `around` has one of an exam's rooms, lecturers or "
     "students; always hard"},
    {PROBLEM_TEACHING, RULE_AROUND, MODE_HARD, 1,
     "each slot in which a course meets and a timetable in `around` has its lecturer; always hard"},
    {PROBLEM_DEFENCE, RULE_AROUND, MODE_HARD, 1,
     "each slot of a defence in which a timetable in `around` has a lecturer, its student or its "
     "room; always hard"},
};

static int weight_of(const Model *model, IdKind kind, int id, const Event *event)
{
    return kind == ID_STUDENT && model->id == PROBLEM_EXAM
               ? registered_headcount(model, id, event->courses.items[0])
               : 1;
}

/* A meeting without weeks is held in every one, also past the last that any course names. */
static Weeks weeks_present(const Model *model, IdKind kind, int id, int event)
{
    Weeks all = 0, own = 0;
    FOR_EACH_IN (i, model->events[event].meetings) {
        const Meeting *meeting = &model->meetings[i];
        Weeks weeks = meeting->given_weeks ? meeting->given_weeks : ~(Weeks)0;
        all |= weeks;
        if ((kind == ID_COURSE && meeting->course == id) ||
            (kind == ID_LECTURER &&
             list_has(list_at(&model->lecturer_courses, id), meeting->course)) ||
            (kind == ID_STUDENT &&
             list_has(list_at(&model->student_courses, id), meeting->course)) ||
            (kind == ID_GROUP && list_find(list_at(&model->group_meetings, id), i) != NONE))
            own |= weeks;
    }
    return own ? own : all;
}

static IntList exceptions_at(const Model *model, IdKind kind, int id, int slot)
{
    const Lists *own = model->exceptions[kind] ? &model->exceptions[kind][id] : NULL;
    return own && own->count ? list_at(own, slot) : (IntList){0};
}

/* What one such row asks for one of an event's slots. */
static Cost exception_price(const Model *model, const AvailabilityRow *row, IdKind kind, int id,
                            int event, Time time, int slot)
{
    if ((row->at_start ? slot != time.slot || time.starts < row->starts
                       : time.ends <= row->starts) ||
        (row->weeks && !model->calendar.is_dated &&
         !(row->weeks & weeks_present(model, kind, id, event))))
        return 0;
    return row->weight != NONE
               ? weight_price(row->weight)
               : rule_unit(
                     rule_of(model, row->level == LEVEL_NO ? RULE_UNAVAILABLE : RULE_PREFERENCE));
}

/* An event holds what its row will show: whole slots, and the pauses between them. */
static const HoldRow *hold_in_slot(const Model *model, IdKind kind, int id, int event, Time time,
                                   int slot)
{
    SlotRow taken = model->calendar.slots[slot];
    if (slot + 1 < time.end)
        taken.ends = model->calendar.slots[slot + 1].starts;
    else
        taken.ends = max_int(taken.ends, time.ends);
    return find_hold(model, kind, id, taken, weeks_present(model, kind, id, event));
}

static const HoldRow *hold_on_day(const Model *model, IdKind kind, int id, const ListedTime *time,
                                  int day)
{
    return find_hold(model, kind, id,
                     (SlotRow){.day = day, .starts = time->starts, .ends = time->ends},
                     time->given_weeks);
}

Cost exceptions_price(const Model *model, IdKind kind, int id, int event, int slot)
{
    Time time = event_time(model, event, slot);
    Cost price = 0;
    for (; slot < time.end; slot++) {
        FOR_EACH_IN (row, exceptions_at(model, kind, id, slot))
            price += exception_price(model, &model->input->availability[row], kind, id, event, time,
                                     slot);
        if (booking_in(model, kind, id, slot) == SLOT_AT_RISK &&
            hold_in_slot(model, kind, id, event, time, slot))
            price += HARD;
    }
    return price;
}

static void report(Judge *judge, IdKind kind, int id, int event, int slot, Level level, Cost price)
{
    const Model *model = judge->model;
    if (!price)
        return;
    price += soft_part(price) * (weight_of(model, kind, id, &model->events[event]) - 1);
    RuleId rule = level == LEVEL_NO ? RULE_UNAVAILABLE : RULE_PREFERENCE;
    Concern about = about_event(judge, event);
    if (kind != ID_GROUP)
        about = concern_with(about, kind, (IntList){&id, 1});
    about.slot = LIST_OF(slot);
    const char *name = id_text(judge->input, kind, id);
    const char *but = level == LEVEL_NO ? "is unavailable then" : "prefers other times";
    if (kind == ID_COURSE)
        violation_priced(judge->violations, rule, price, about, "%s %s is at %s, but %s.",
                         course_title(model), name, time_name(judge, slot).text, but);
    else
        violation_priced(judge->violations, rule, price, about, "%s %s has %s %s at %s, but %s.",
                         kind_title(kind), name, course_noun(model),
                         ids_phrase(judge->input, model->listed, model->events[event].courses),
                         time_name(judge, slot).text, but);
}

static bool row_touches(const Model *model, const AvailabilityRow *row, const ListedTime *time,
                        int day)
{
    SlotRow own = row->slot != NONE
                      ? model->calendar.slots[row->slot]
                      : (SlotRow){.day = day, .starts = row->starts, .ends = row->ends};
    return own.day == day && falls_on(&own, row->day) &&
           (own.ends == NONE || time->starts < own.ends) &&
           (row->at_start ? time->starts >= own.starts : time->ends > own.starts) &&
           (!row->weeks || !time->given_weeks || row->weeks & time->given_weeks);
}

typedef struct {
    Cost unavailable, preference;
} Objection;

/* On each day, the lowest level that touches the time counts, and each row with a weight. */
static Objection objection_to(const Model *model, IdKind kind, int id, const ListedTime *time)
{
    Objection sum = {0};
    for (unsigned days = time->days; days; days &= days - 1) {
        int best = LEVEL_NORMAL, level = NONE;
        FOR_EACH_IN (index, list_at(&model->rating_rows[kind], id)) {
            const AvailabilityRow *row = &model->input->availability[index];
            best = max_int(best, row->level);
            if (!row_touches(model, row, time, lowest_bit(days)))
                continue;
            if (row->weight == NONE)
                level = level == NONE ? row->level : min_int(level, row->level);
            else if (row->level < LEVEL_NORMAL)
                *(row->level == LEVEL_NO ? &sum.unavailable : &sum.preference) +=
                    weight_price(row->weight);
        }
        if (level == LEVEL_NO)
            sum.unavailable += rule_unit(rule_of(model, RULE_UNAVAILABLE));
        else
            sum.preference += rule_price(rule_of(model, RULE_PREFERENCE),
                                         best - (level == NONE ? LEVEL_NORMAL : level));
    }
    return sum;
}

Cost listed_presence_price(const Model *model, IdKind kind, int id, int slot)
{
    const ListedTime *time = listed_time(model, slot);
    Objection objection = objection_to(model, kind, id, time);
    Cost price = objection.unavailable + objection.preference;
    for (unsigned days = model->around.slots[kind] ? time->days : 0; days; days &= days - 1)
        price += hold_on_day(model, kind, id, time, lowest_bit(days)) ? HARD : 0;
    return price;
}

/* It gives none of the other timetable's times, of which a reader may not see all. */
static void report_hold(Judge *judge, IdKind kind, int id, int event, int slot, SlotRow when,
                        const HoldRow *hold)
{
    const Model *model = judge->model;
    if (!hold)
        return;
    Concern about = concern_with(about_event(judge, event), kind, (IntList){&id, 1});
    about.slot = LIST_OF(slot);
    violation_priced(judge->violations, RULE_AROUND, HARD, about,
                     "%s %s has %s %s at %s, but %s%s is taken by %s.", kind_title(kind),
                     id_text(judge->input, kind, id), course_noun(model),
                     ids_phrase(judge->input, model->listed, model->events[event].courses),
                     slot_text(&when).text, kind == ID_ROOM && hold->id != id ? "room " : "",
                     id_text(judge->input, kind, hold->id),
                     id_text(judge->input, ID_BOOKING, hold->booking));
}

static void judge_holds(Judge *judge, IdKind kind, int id, int event)
{
    const Model *model = judge->model;
    Time time = judge->sittings[event].time;
    if (!is_listed(model, time.slot)) {
        for (int slot = time.slot; slot < time.end; slot++)
            report_hold(judge, kind, id, event, slot, model->calendar.slots[slot],
                        hold_in_slot(model, kind, id, event, time, slot));
        return;
    }
    const ListedTime *listed = listed_time(model, time.slot);
    for (unsigned days = listed->days; days; days &= days - 1)
        report_hold(judge, kind, id, event, time.slot,
                    (SlotRow){.day = lowest_bit(days), .starts = listed->starts},
                    hold_on_day(model, kind, id, listed, lowest_bit(days)));
}

static void judge_presence(Judge *judge, IdKind kind, int id, int event)
{
    const Model *model = judge->model;
    Time time = judge->sittings[event].time;
    Level best = LEVEL_NO;
    if (!model->levels[kind][id])
        return;
    if (model->around.slots[kind])
        judge_holds(judge, kind, id, event);
    if (is_listed(model, time.slot)) {
        Objection objection = objection_to(model, kind, id, listed_time(model, time.slot));
        report(judge, kind, id, event, time.slot, LEVEL_NO, objection.unavailable);
        report(judge, kind, id, event, time.slot, LEVEL_LOW, objection.preference);
        return;
    }
    for (int slot = 0; slot < judge->input->n_slots; slot++)
        best = level_at(model, kind, id, slot) > best ? level_at(model, kind, id, slot) : best;
    for (int slot = time.slot; slot < time.end; slot++) {
        Level level = level_at(model, kind, id, slot);
        report(judge, kind, id, event, slot, level,
               level == LEVEL_NO ? rule_unit(rule_of(model, RULE_UNAVAILABLE))
                                 : rule_price(rule_of(model, RULE_PREFERENCE), best - level));
        FOR_EACH_IN (index, exceptions_at(model, kind, id, slot)) {
            const AvailabilityRow *row = &judge->input->availability[index];
            report(judge, kind, id, event, slot, (Level)row->level,
                   exception_price(model, row, kind, id, event, time, slot));
        }
    }
}

static void judge_event(Judge *judge, int event)
{
    const Model *model = judge->model;
    IntList courses = model->events[event].courses;
    if (!has_ratings(judge->input))
        return;
    FOR_EACH_IN (lecturer, gather(&judge->people, &judge->course_lecturers, courses))
        judge_presence(judge, ID_LECTURER, lecturer, event);
    if (model->id == PROBLEM_TEACHING)
        return;
    for (int i = 0; i < judge->sittings[event].n_parts; i++)
        judge_presence(judge, ID_ROOM, judge->sittings[event].parts[i].room, event);
    for (int i = 0; model->listed == ID_COURSE && i < courses.count; i++)
        judge_presence(judge, ID_COURSE, courses.items[i], event);
    FOR_EACH_IN (group, model->events[event].groups)
        judge_presence(judge, ID_GROUP, group, event);
    FOR_EACH_IN (cohort, gather(&judge->some_cohorts, &model->course_cohorts, courses))
        judge_presence(judge, ID_STUDENT, first_student(model, cohort), event);
    FOR_EACH_IN (student, gather(&judge->people, &judge->course_requesters, courses))
        judge_presence(judge, ID_STUDENT, student, event);
}

/* `heads` adds up those who have an opinion. */
static void price_presence(Starts *starts, IdKind kind, int id, double *heads)
{
    const Model *model = starts->model;
    if (!model->levels[kind][id])
        return;
    int weight = weight_of(model, kind, id, starts->event);
    IntList offers = starts->event->offers;
    double slots = model->id == PROBLEM_EXAM ? 1 : offers.count ? 7 : model->calendar.most_a_day;
    *heads += weight;
    rule_check_range(model->rules, RULE_UNAVAILABLE, *heads * slots);
    rule_check_range(model->rules, RULE_PREFERENCE, 2 * *heads * slots);
    for (int slot = 0; slot < (offers.count ? offers.count : model->calendar.n_slots); slot++) {
        Cost price = presence_price(model, kind, id, (int)(starts->event - model->events),
                                    offers.count ? offers.items[slot] : slot);
        starts->prices[slot] += price + soft_part(price) * (weight - 1);
        if (model->exceptions[kind] || offers.count)
            check_cost_range(RULE_UNAVAILABLE, (double)soft_part(starts->prices[slot]));
        rule_check_breaches(model->rules, RULE_UNAVAILABLE,
                            (double)hard_part(starts->prices[slot]));
        rule_check_breaches(model->rules, RULE_PREFERENCE, (double)hard_part(starts->prices[slot]));
        if (model->around.slots[kind])
            check_breach_count(RULE_AROUND, (double)hard_part(starts->prices[slot]));
    }
}

static void price_starts(Starts *starts)
{
    const Model *model = starts->model;
    IntList courses = starts->event->courses;
    double heads = 0;
    if (!has_ratings(model->input))
        return;
    for (int i = 0; model->listed == ID_COURSE && i < courses.count; i++)
        price_presence(starts, ID_COURSE, courses.items[i], &heads);
    FOR_EACH_IN (group, starts->event->groups)
        price_presence(starts, ID_GROUP, group, &heads);
    FOR_EACH_IN (lecturer, gather(&starts->lecturers, &model->course_lecturers, courses))
        price_presence(starts, ID_LECTURER, lecturer, &heads);
    if (!model->has_rated_students)
        return;
    FOR_EACH_IN (cohort, gather(&starts->cohorts, &model->course_cohorts, courses))
        price_presence(starts, ID_STUDENT, first_student(model, cohort), &heads);
}

const Family availability_family = {SPECS(specs), .judge_event = judge_event,
                                    .price_starts = price_starts, .price_offers = price_starts};
