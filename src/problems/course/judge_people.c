/* The rules about people's days. Students who share a breach share its row. */
#include "problems/course/judge.h"

#include <string.h>

/* One person's timetable in some weeks, with a flag for each slot. */
typedef struct {
    bool *busy, *begins;
    int usual_slots;
} Week;

typedef struct {
    DayBreach breach;
    int cohort;
    Weeks weeks;
} CohortBreach;

typedef struct {
    Judge *judge;
    int *span; /* per event: its usual one */
    Week week;
    DayBreaches found;
    CohortBreach *of_cohorts;
    int n_of_cohorts;
} People;

static void fill_week(People *people, IntList events, Weeks weeks)
{
    const Judge *judge = people->judge;
    Week *week = &people->week;
    memset(week->busy, 0, (size_t)judge->input->n_slots);
    memset(week->begins, 0, (size_t)judge->input->n_slots);
    week->usual_slots = 0;
    FOR_EACH_IN (event, events) {
        if (!(judge->model->events[event].weeks & weeks))
            continue;
        week->usual_slots += people->span[event];
        week->begins[judge->place[event].slot] = true;
        for (int slot = judge->place[event].slot; slot < judge->end[event]; slot++)
            week->busy[slot] = true;
    }
}

static void add_breach(People *people, DayBreach breach)
{
    if (breach.extent > 0 && rule_is_on(people->judge->model, (RuleId)breach.rule))
        APPEND(people->found.items, people->found.count) = breach;
}

static void find_course_breaches(People *people, IdKind kind, int day)
{
    const Calendar *calendar = &people->judge->model->calendar;
    const Week *week = &people->week;
    int busy = 0, meetings = 0, isolated = 0, in_run = 0, end = calendar->first_slot[day + 1];
    for (int slot = calendar->first_slot[day]; slot < end; slot++) {
        busy += week->busy[slot];
        meetings += week->begins[slot];
        in_run += week->begins[slot];
        if (slot + 1 == end || !week->busy[slot + 1]) {
            isolated += in_run == 1;
            in_run = 0;
        }
    }
    int even = (week->usual_slots + calendar->n_days - 1) / calendar->n_days;
    add_breach(people, (DayBreach){RULE_DAILY_BALANCE, day, busy, even, busy - even});
    if (kind != ID_STUDENT)
        return;
    add_breach(people, (DayBreach){RULE_SINGLE_CLASS_DAY, day, 1, 0, meetings == 1});
    add_breach(people, (DayBreach){RULE_ISOLATED_MEETING, day, isolated, 0, isolated});
}

/* `who` is a lecturer or a cohort. */
static void judge_person(People *people, IdKind kind, int who, IntList courses,
                         const DayLimits *limits)
{
    Judge *judge = people->judge;
    const CourseModel *model = judge->model;
    IntList events = gather(&judge->events, &model->course_events, courses);
    Weeks views[MAX_WEEK];
    for (int view = 0, count = distinct_weeks(model, events, views); view < count; view++) {
        fill_week(people, events, views[view]);
        people->found.count = 0;
        find_day_breaches(&model->calendar, kind, limits, people->week.busy, &people->found);
        for (int day = 0; day < model->calendar.n_days; day++)
            find_course_breaches(people, kind, day);

        for (int i = 0; i < people->found.count; i++) {
            DayBreach breach = people->found.items[i];
            if (kind == ID_STUDENT)
                APPEND(people->of_cohorts, people->n_of_cohorts) =
                    (CohortBreach){breach, who, views[view]};
            else
                report_day_breach(
                    judge->input, &model->calendar,
                    &(Person){kind, LIST_OF(who), 1, *limits, weeks_phrase(model, views[view])},
                    breach, 1, judge->violations);
        }
    }
    host_poll();
}

static int compare_breaches(const void *a, const void *b, const void *context)
{
    const CohortBreach *left = a, *right = b;
    (void)context;
    int order = memcmp(&left->breach, &right->breach, sizeof left->breach);
    return order ? order : (left->weeks > right->weeks) - (left->weeks < right->weeks);
}

static void report_cohorts(const People *people)
{
    const Judge *judge = people->judge;
    CohortBreach *all = people->of_cohorts;
    int *cohorts = NEW(int, judge->model->cohorts.count);
    sort_items(all, people->n_of_cohorts, sizeof *all, compare_breaches, NULL);
    for (int first = 0, count = 0; first < people->n_of_cohorts; first += count) {
        for (count = 0; first + count < people->n_of_cohorts &&
                        !compare_breaches(&all[first], &all[first + count], NULL);
             count++)
            cohorts[count] = all[first + count].cohort;
        Students students = students_of(judge->model, (IntList){cohorts, count});
        Person person = {.kind = ID_STUDENT,
                         .ids = {students.items, students.count},
                         .headcount = students.headcount,
                         .when = weeks_phrase(judge->model, all[first].weeks)};
        report_day_breach(judge->input, &judge->model->calendar, &person, all[first].breach, count,
                          judge->violations);
        host_free(students.items);
    }
    host_free(cohorts);
}

void judge_people(Judge *judge)
{
    const CourseModel *model = judge->model;
    People people = {
        .judge = judge,
        .span = NEW(int, model->n_events),
        .week = {NEW(bool, judge->input->n_slots), NEW(bool, judge->input->n_slots), 0},
        .found = {array_reserve(NULL, 0, sizeof(DayBreach)), 0},
        .of_cohorts = array_reserve(NULL, 0, sizeof(CohortBreach))};
    for (int event = 0; event < model->n_events; event++)
        people.span[event] = usual_span(model, event);
    FOR_EACH_IN (cohort, judge->all_cohorts)
        judge_person(&people, ID_STUDENT, cohort, list_at(&model->cohorts.courses, cohort),
                     &model->student_limits[list_at(&model->cohorts.students, cohort).items[0]]);
    report_cohorts(&people);
    FOR_EACH_IN (lecturer, judge->all_lecturers)
        judge_person(&people, ID_LECTURER, lecturer, list_at(&model->lecturer_courses, lecturer),
                     &model->lecturer_limits[lecturer]);
    host_free(people.span);
    host_free(people.week.busy);
    host_free(people.week.begins);
    host_free(people.found.items);
    host_free(people.of_cohorts);
}
