/* When lecturers, rooms, courses and students are available, and which times they prefer. */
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
};

static int weight_of(const Model *model, IdKind kind, int id, const Event *event)
{
    return kind == ID_STUDENT && model->id == PROBLEM_EXAM
               ? registered_headcount(model, id, event->courses.items[0])
               : 1;
}

static void judge_presence(Judge *judge, IdKind kind, int id, int event)
{
    const Model *model = judge->model;
    Time time = judge->sittings[event].time;
    Level best = LEVEL_NO;
    if (!model->levels[kind][id])
        return;
    for (int slot = 0; slot < judge->input->n_slots; slot++)
        best = level_at(model, kind, id, slot) > best ? level_at(model, kind, id, slot) : best;
    for (int slot = time.slot; slot < time.end; slot++) {
        Level level = level_at(model, kind, id, slot);
        bool closed = level == LEVEL_NO;
        int64_t extent = (int64_t)(closed ? 1 : best - level) *
                         weight_of(model, kind, id, &model->events[event]);
        RuleId rule = closed ? RULE_UNAVAILABLE : RULE_PREFERENCE;
        Concern about = concern_with(about_event(judge, event), kind, LIST_OF(id));
        about.slot = LIST_OF(slot);
        const char *name = id_text(judge->input, kind, id);
        const char *but = closed ? "is unavailable then" : "prefers other times";
        if (extent && kind == ID_COURSE)
            violation(judge->violations, rule, extent, about, "%s %s is at %s, but %s.",
                      course_title(model), name, time_name(judge, slot).text, but);
        else if (extent)
            violation(judge->violations, rule, extent, about, "%s %s has %s %s at %s, but %s.",
                      kind_title(kind), name, course_noun(model),
                      ids_phrase(judge->input, model->listed, model->events[event].courses),
                      time_name(judge, slot).text, but);
    }
}

static void judge_event(Judge *judge, int event)
{
    const Model *model = judge->model;
    IntList courses = model->events[event].courses;
    if (!judge->input->n_availability)
        return;
    FOR_EACH_IN (lecturer, gather(&judge->people, &judge->course_lecturers, courses))
        judge_presence(judge, ID_LECTURER, lecturer, event);
    if (model->id == PROBLEM_TEACHING)
        return;
    for (int i = 0; i < judge->sittings[event].n_parts; i++)
        judge_presence(judge, ID_ROOM, judge->sittings[event].parts[i].room, event);
    for (int i = 0; model->listed == ID_COURSE && i < courses.count; i++)
        judge_presence(judge, ID_COURSE, courses.items[i], event);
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
    double slots = model->id == PROBLEM_EXAM ? 1 : model->calendar.most_a_day;
    *heads += weight;
    rule_check_range(model->rules, RULE_UNAVAILABLE, *heads * slots);
    rule_check_range(model->rules, RULE_PREFERENCE, 2 * *heads * slots);
    for (int slot = 0; slot < model->calendar.n_slots; slot++) {
        Cost price = presence_price(model, kind, id, slot, starts->spans[slot].slots);
        starts->prices[slot] += price + soft_part(price) * (weight - 1);
        rule_check_breaches(model->rules, RULE_UNAVAILABLE,
                            (double)hard_part(starts->prices[slot]));
        rule_check_breaches(model->rules, RULE_PREFERENCE, (double)hard_part(starts->prices[slot]));
    }
}

static void price_starts(Starts *starts)
{
    const Model *model = starts->model;
    IntList courses = starts->event->courses;
    double heads = 0;
    if (!model->input->n_availability)
        return;
    for (int i = 0; model->listed == ID_COURSE && i < courses.count; i++)
        price_presence(starts, ID_COURSE, courses.items[i], &heads);
    FOR_EACH_IN (lecturer, gather(&starts->lecturers, &model->course_lecturers, courses))
        price_presence(starts, ID_LECTURER, lecturer, &heads);
    FOR_EACH_IN (cohort, gather(&starts->cohorts, &model->course_cohorts, courses))
        price_presence(starts, ID_STUDENT, first_student(model, cohort), &heads);
}

const Family availability_family = {SPECS(specs), .judge_event = judge_event,
                                    .price_starts = price_starts};
