/* Lays a chromosome out, for the rules to judge or for the rows of a result. */
#include "problems/common/judge.h"

#include <stdio.h>
#include <string.h>

#include "problems/common/parties.h"
#include "problems/problems.h"
#include "problems/rules/hooks.h"

void layout_place(Layout *layout, int event, Place place)
{
    Sitting *sitting = &layout->sittings[event];
    if (place.slot != NONE)
        *sitting = (Sitting){event_time(layout->model, event, place.slot),
                             place.room != NONE,
                             &sitting->whole,
                             {place.room, NONE}};
}

void layout_rooms(Layout *layout, int event, IntList rooms)
{
    layout->sittings[event].parts = layout->parts + layout->n_parts;
    layout->sittings[event].n_parts = rooms.count;
    FOR_EACH_IN (room, rooms)
        layout->parts[layout->n_parts++] = (Part){room, NONE};
}

IntList rooms_of(const Sitting *sitting, int *items)
{
    for (int i = 0; i < sitting->n_parts; i++)
        items[i] = sitting->parts[i].room;
    return sitting->n_parts > 1 ? sort_ints(items, sitting->n_parts)
                                : (IntList){items, sitting->n_parts};
}

static Layout lay_out(const Model *model, const int32_t *genes)
{
    Layout layout = {
        model, NEW(Sitting, max_int(model->n_events, model->n_parties)),
        NEW(IntList, model->n_courses),
        .chosen = NEW(int, model->problem.length + model->course_lecturers.start[model->n_courses]),
        .parts = NEW(Part, 2 * model->n_further_rooms)};
    for (int event = 0; event < model->n_events; event++)
        layout.sittings[event].time.slot = NONE;
    for (int course = 0; course < model->n_courses; course++)
        layout.lecturers[course] = list_at(&model->course_lecturers, course);
    problem_kinds[model->id]->lay_out(&layout, genes);
    return layout;
}

/* Whoever is to teach a joint class must be free for all of it. */
static void list_people(Judge *judge)
{
    const Model *model = judge->model;
    Pairs pairs = {0};
    for (int course = 0; course < model->n_courses; course++) {
        IntList members = model->id == PROBLEM_TEACHING
                              ? list_at(&model->joint_courses, model->joint[course])
                              : LIST_OF(course);
        FOR_EACH_IN (member, members)
            FOR_EACH_IN (lecturer, judge->layout->lecturers[member])
                pairs_add(&pairs, course, lecturer);
        if (model->id == PROBLEM_DEFENCE)
            FOR_EACH_IN (lecturer, model->committees[course].fixed)
                pairs_add(&pairs, course, lecturer);
    }
    judge->course_lecturers = lists_from_pairs(&pairs, model->n_courses);
    judge->lecturer_courses = lists_invert(&judge->course_lecturers, model->n_lecturers);
    for (int choice = 0; choice < model->demand.n_choices; choice++)
        pairs_add_given(&pairs, judge->layout->classes[choice],
                        judge->input->requests[model->demand.request_of[choice]].student);
    judge->course_requesters = lists_from_pairs(&pairs, model->n_courses);
}

bool event_in_focus(const Judge *judge, int event)
{
    return judge->in_focus[judge->model->events[event].courses.items[0]];
}

enum { FOCUS_EVENTS, FOCUS_COHORTS, FOCUS_LECTURERS, FOCUS_LISTS };

/* A joint class moves as one. Loads, requests and further rooms tie everyone's fortunes together.
 */
static Lists find_focus(Judge *judge)
{
    const Model *model = judge->model;
    bool can_focus = !model->loads && !judge->input->n_requests && !model->n_further_rooms;
    IntList focus = can_focus ? judge->violations->focus : (IntList){0};
    bool *attends = NEW(bool, model->cohorts.count);
    Pairs pairs = {0};
    memset(judge->in_focus, !focus.count, (size_t)model->n_courses);
    FOR_EACH_IN (course, focus)
        FOR_EACH_IN (member, list_at(&model->joint_courses, model->joint[course]))
            judge->in_focus[member] = true;
    for (int course = 0; course < model->n_courses; course++) {
        if (!judge->in_focus[course])
            continue;
        FOR_EACH_IN (event, list_at(&model->course_events, course))
            if (judge->sittings[event].time.slot != NONE)
                pairs_add(&pairs, FOCUS_EVENTS, event);
        FOR_EACH_IN (cohort, list_at(&model->course_cohorts, course)) {
            attends[cohort] = true;
            pairs_add_given(&pairs, FOCUS_LECTURERS,
                            model->as_lecturer[first_student(model, cohort)]);
        }
        FOR_EACH_IN (lecturer, list_at(&judge->course_lecturers, course))
            pairs_add(&pairs, FOCUS_LECTURERS, lecturer);
    }
    for (int cohort = 0; cohort < model->cohorts.count; cohort++)
        if (attends[cohort] || !focus.count)
            pairs_add(&pairs, FOCUS_COHORTS, cohort);
    host_free(attends);
    return lists_from_pairs(&pairs, FOCUS_LISTS);
}

void judge_timetable(const Problem *problem, const int32_t *genes, Violations *violations)
{
    const Model *model = (const Model *)problem;
    Layout layout = lay_out(model, genes);
    Judge judge = {model,
                   model->input,
                   layout.sittings,
                   &layout,
                   .violations = violations,
                   .in_focus = NEW(bool, model->n_courses),
                   .some_cohorts = gatherer_new(model->cohorts.count),
                   .people = gatherer_new(max_int(model->n_lecturers, model->n_students)),
                   .diary = diary_new(model)};
    list_people(&judge);
    Lists focus = find_focus(&judge);
    judge.events = list_at(&focus, FOCUS_EVENTS);
    judge.cohorts = list_at(&focus, FOCUS_COHORTS);
    judge.lecturers = list_at(&focus, FOCUS_LECTURERS);
    FOR_EACH_FAMILY (family) {
        if (!family_applies(*family, model->id))
            continue;
        if ((*family)->judge)
            (*family)->judge(&judge);
        for (int i = 0; (*family)->judge_event && i < judge.events.count; i++) {
            (*family)->judge_event(&judge, judge.events.items[i]);
            host_poll();
        }
    }
    lists_free(&focus);
    lists_free(&judge.course_lecturers);
    lists_free(&judge.lecturer_courses);
    lists_free(&judge.course_requesters);
    gatherer_free(&judge.some_cohorts);
    gatherer_free(&judge.people);
    diary_free(&judge.diary);
    FREE_ALL(judge.in_focus, layout.sittings, layout.lecturers, layout.chosen, layout.parts,
             layout.invigilators.start, layout.invigilators.items);
}

/* A room has one row, whichever of the exam's parties are in it. */
static void describe_exam(const Layout *layout, int exam, Assignment row, Timetable *timetable)
{
    int first = timetable->n_rows;
    row.meeting = paper_shown(layout->model, exam);
    FOR_EACH_PARTY (party, layout->model, exam)
        for (int i = 0; i < layout->sittings[party].n_parts; i++) {
            Part part = layout->sittings[party].parts[i];
            int at = first;
            while (at < timetable->n_rows && timetable->rows[at].room != part.room)
                at++;
            row.room = part.room;
            row.seats = 0;
            if (at == timetable->n_rows)
                APPEND(timetable->rows, timetable->n_rows) = row;
            timetable->rows[at].seats += part.seats;
        }
    row.seats = (int)layout->model->events[exam].size;
    if (first == timetable->n_rows)
        APPEND(timetable->rows, timetable->n_rows) = row;
}

static void describe_rooms(const Layout *layout, const Meeting *meeting, Assignment row,
                           Timetable *timetable)
{
    const Sitting *sitting = &layout->sittings[meeting->event];
    if (layout->model->id == PROBLEM_EXAM) {
        describe_exam(layout, meeting->event, row, timetable);
        return;
    }
    for (int i = 0; i < max_int(sitting->n_parts, 1); i++) {
        row.room = sitting->n_parts ? sitting->parts[i].room : NONE;
        APPEND(timetable->rows, timetable->n_rows) = row;
    }
}

/* A class with a pattern shows as a meeting on each of its days. */
static void describe_meeting(const Layout *layout, const Meeting *meeting, Assignment row,
                             Timetable *timetable)
{
    const Model *model = layout->model;
    Time time = layout->sittings[meeting->event].time;
    if (!is_listed(model, time.slot)) {
        row.meeting = model->id == PROBLEM_COURSE ? meeting->number : NONE;
        row.weeks = meeting->given_weeks;
        row.slot = time.slot;
        row.last_slot = row.slot == NONE ? NONE : time.end - 1;
        describe_rooms(layout, meeting, row, timetable);
        return;
    }
    row.weeks = weeks_shown(meeting, listed_time(model, time.slot));
    row.meeting = 1;
    for (unsigned days = days_at(model, time.slot); days; days &= days - 1, row.meeting++) {
        row.listed = (SlotRow){.day = lowest_bit(days), .starts = time.starts, .ends = time.ends};
        describe_rooms(layout, meeting, row, timetable);
    }
}

void describe_timetable(const Problem *problem, const int32_t *genes, Timetable *timetable)
{
    const Model *model = (const Model *)problem;
    Layout layout = lay_out(model, genes);
    for (int course = 0; course < model->n_courses; course++) {
        Assignment row = {NONE, NONE, NONE, NONE, NONE, NONE, NONE, layout.lecturers[course]};
        *(model->listed == ID_DEFENCE ? &row.defence : &row.course) = course;
        if (model->id == PROBLEM_TEACHING)
            APPEND(timetable->rows, timetable->n_rows) = row;
        else
            FOR_EACH_IN (meeting, list_at(&model->course_meetings, course))
                describe_meeting(&layout, &model->meetings[meeting], row, timetable);
        host_poll();
    }
    for (int choice = 0; choice < model->demand.n_choices; choice++)
        if (layout.classes[choice] != NONE)
            APPEND(timetable->enrolments, timetable->n_enrolments) =
                (Enrolment){model->input->requests[model->demand.request_of[choice]].student,
                            layout.classes[choice]};
}

void describe_people(const Problem *problem, const int32_t *genes, Timetable *timetable)
{
    const Model *model = (const Model *)problem;
    if (!problem_kinds[model->id]->describe_people)
        return;
    Layout layout = lay_out(model, genes);
    problem_kinds[model->id]->describe_people(&layout, timetable);
}

void judge_open_diary(Judge *judge, int cohort)
{
    const Model *model = judge->model;
    int student = first_student(model, cohort);
    diary_fill(&judge->diary, list_at(&model->cohorts.courses, cohort), AS_STUDENT);
    if (has_requests(model, student))
        diary_add_given(&judge->diary, student, judge->layout->classes);
}

Concern about_event(const Judge *judge, int event)
{
    const Sitting *sitting = &judge->sittings[event];
    Concern about = about_courses(judge->model, judge->model->events[event].courses);
    about.slot = (IntList){&sitting->time.slot, 1};
    if (sitting->n_parts == 1)
        about.room = (IntList){&sitting->parts->room, 1};
    return about;
}

const char *event_name(const Judge *judge, int event)
{
    static char names[2][256];
    static unsigned turn;
    if (!judge->violations->listed)
        return "";
    const Model *model = judge->model;
    IntList courses = model->events[event].courses;
    const char *ids = ids_phrase(judge->input, model->listed, courses);
    int label = model->courses[courses.items[0]].name, length = INT32_MAX;
    char *name = names[turn++ % 2];
    if (model->id == PROBLEM_EXAM && paper_shown(model, event) != NONE)
        length = snprintf(name, sizeof names[0], "%s paper %d", ids, paper_shown(model, event));
    else if (courses.count == 1 && label != NONE && model->id == PROBLEM_COURSE &&
             strcmp(ids, id_text(judge->input, ID_LABEL, label)) != 0)
        length =
            snprintf(name, sizeof names[0], "%s (%s)", ids, id_text(judge->input, ID_LABEL, label));
    /* A name that is too long is left out whole: cutting it could split a character. */
    return length < (int)sizeof names[0] ? name : ids;
}

Heads heads_of(const Model *model, IntList cohorts)
{
    Heads heads = {array_reserve(NULL, 0, sizeof(int)), 0, 0};
    FOR_EACH_IN (cohort, cohorts) {
        heads.headcount += model->cohorts.headcount[cohort];
        FOR_EACH_IN (student, list_at(&model->cohorts.students, cohort))
            APPEND(heads.items, heads.count) = student;
    }
    sort_ints(heads.items, heads.count);
    return heads;
}
