/* People, and groups of clashing courses, with more meetings than their week can hold. */
#include "engine/text.h"
#include "problems/common/proofs.h"
#include "problems/course/checks/check.h"

/* Of one kind of person. One cause can hit thousands of students. */
#define MOST_REPORTED 50

/* Steps spent on finding which courses clash, past which no clique is looked for. */
#define GRAPH_WORK 30000000

/* The most slots that someone can fill under the hard ones of max_daily and max_days. */
static int64_t most_slots(const Check *check, RuleId first_rule, const DayLimits *limits)
{
    const Calendar *calendar = &check->model->calendar;
    int daily = is_hard(check, first_rule + MAX_DAILY) ? limits->of[MAX_DAILY] : NO_LIMIT;
    int days = is_hard(check, first_rule + MAX_DAYS) ? limits->of[MAX_DAYS] : NO_LIMIT;
    if (daily >= calendar->most_a_day && days >= calendar->n_days)
        return check->n_slots;
    int days_with[MAX_SLOTS_A_DAY + 1] = {0};
    int64_t most = 0;
    for (int day = 0; day < calendar->n_days; day++)
        days_with[min_int(slots_on_day(calendar, day), daily)]++;
    for (int slots = MAX_SLOTS_A_DAY; slots > 0; slots--) {
        int used = min_int(days, days_with[slots]);
        most += (int64_t)used * slots;
        days -= used;
    }
    return most;
}

static bool check_limits(Check *check, const Holder *holder, IntList events, Weeks weeks)
{
    const CourseModel *model = check->model;
    if (holder->kind == ID_COURSE || holder->severity != SEVERITY_IMPOSSIBLE)
        return false;
    bool teaches = holder->kind == ID_LECTURER;
    RuleId first_rule = teaches ? RULE_LECTURER_MAX_CONSECUTIVE : RULE_STUDENT_MAX_CONSECUTIVE;
    Person person = {.kind = holder->kind, .ids = holder->ids};
    person.limits = (teaches ? model->lecturer_limits : model->student_limits)[person.ids.items[0]];
    int64_t need = 0, most = most_slots(check, first_rule, &person.limits);
    FOR_EACH_IN (event, events)
        need += check->reach[event].span;
    if (need <= most)
        return false;
    bool daily = is_hard(check, first_rule + MAX_DAILY),
         days = is_hard(check, first_rule + MAX_DAYS);
    Concern about = person_concern(&person);
    about.courses = courses_of_events(check, events);
    finding(check->findings, SEVERITY_IMPOSSIBLE, about,
            "Raise the limit, or give its rule a weight.",
            "%s %lld slot%s of meetings%s, but only %lld can be used under %s%s%s.",
            person_has(check->input, &person), (long long)need, plural(need),
            weeks_phrase(model, weeks), (long long)most,
            daily ? rule_names[first_rule + MAX_DAILY] : "", daily && days ? " and " : "",
            days ? rule_names[first_rule + MAX_DAYS] : "");
    return true;
}

static bool check_holder(Check *check, const Holder *holder, IntList courses, int *buffer)
{
    IntList all = gather(&check->events, &check->model->course_events, courses);
    Weeks views[MAX_WEEK];
    int n_views = distinct_weeks(check->model, all, views);
    host_poll();
    for (int view = 0; view < n_views; view++) {
        IntList events = held_in(check, all, views[view], buffer);
        if (check_apart(check, holder, events, views[view]) ||
            check_limits(check, holder, events, views[view]))
            return true;
    }
    return false;
}

static void check_holders(Check *check, RuleId clash, IdKind kind, int count)
{
    const CourseModel *model = check->model;
    if (!rule_is_on(model, clash))
        return;
    int *buffer = NEW(int, model->n_events), reported = 0;
    Severity severity = is_hard(check, clash) ? SEVERITY_IMPOSSIBLE : SEVERITY_WARNING;
    for (int i = 0; i < count; i++) {
        Holder holder = {kind, {&i, 1}, severity};
        IntList courses = holder.ids;
        if (kind == ID_LECTURER)
            courses = list_at(&model->lecturer_courses, i);
        else if (kind == ID_STUDENT) {
            courses = list_at(&model->cohorts.courses, i);
            holder.ids = list_at(&model->cohorts.students, i);
        }
        reported += check_holder(check, &holder, courses, buffer);
        if (reported == MOST_REPORTED) {
            finding(check->findings, SEVERITY_WARNING, (Concern){0},
                    "Mend these, then check again.", "The check of %s stopped after %d findings.",
                    rule_names[clash], reported);
            break;
        }
    }
    host_free(buffer);
}

void check_people(Check *check)
{
    const CourseModel *model = check->model;
    check_holders(check, RULE_STUDENT_CLASH, ID_STUDENT, model->cohorts.count);
    check_holders(check, RULE_LECTURER_CLASH, ID_LECTURER, model->lecturer_courses.count);
    if (is_hard(check, RULE_MEETING_CLASH))
        check_holders(check, RULE_MEETING_CLASH, ID_COURSE, check->input->n_courses);
}

/*
 * The vertices of the clash graph are bundles: runs of events with the same courses and weeks,
 * which clash with each other and with the same others.
 */
typedef struct {
    Lists events;
    Lists of_course;
    int64_t *slots; /* per bundle: the fewest that it takes */
} Bundles;

static Bundles bundle_events(const Check *check)
{
    const CourseModel *model = check->model;
    Bundles bundles = {.slots = NEW(int64_t, model->n_events)};
    Pairs events = {0}, courses = {0};
    const Event *previous = NULL;
    int count = 0;
    for (int number = 0; number < model->n_events; number++) {
        const Event *event = &model->events[number];
        if (!check->reach[number].n_starts)
            continue;
        if (!previous || !is_hard(check, RULE_MEETING_CLASH) || previous->weeks != event->weeks ||
            list_compare(previous->courses, event->courses)) {
            FOR_EACH_IN (course, event->courses)
                pairs_add(&courses, course, count);
            count++;
        }
        pairs_add(&events, count - 1, number);
        bundles.slots[count - 1] += check->reach[number].span;
        previous = event;
    }
    bundles.events = lists_from_pairs(&events, count);
    bundles.of_course = lists_from_pairs(&courses, check->input->n_courses);
    return bundles;
}

/* The sets of courses that must all be apart: a cohort's, a lecturer's, and those of a relation. */
static Lists clashing_sets(const Check *check)
{
    const CourseModel *model = check->model;
    const Lists *people[] = {&model->cohorts.courses, &model->lecturer_courses};
    const RuleId rules[] = {RULE_STUDENT_CLASH, RULE_LECTURER_CLASH};
    Pairs pairs = {0};
    int count = 0;
    for (int kind = 0; kind < COUNT_OF(people); kind++)
        for (int i = 0; is_hard(check, rules[kind]) && i < people[kind]->count; i++, count++)
            FOR_EACH_IN (course, list_at(people[kind], i))
                pairs_add(&pairs, count, course);
    /* A set also keeps each of its courses' own meetings apart, which a relation does not. */
    for (int i = 0; is_hard(check, RULE_MEETING_CLASH) && i < check->input->n_relations; i++) {
        const RelationRow *row = &check->input->relations[i];
        if (is_hard(check, RULE_RELATION) && row->weight == NONE &&
            (row->kind == RELATION_DIFFERENT_TIME || row->kind == RELATION_DIFFERENT_DAY)) {
            pairs_add(&pairs, count, row->course);
            pairs_add(&pairs, count++, row->other);
        }
    }
    return lists_from_pairs(&pairs, count);
}

static const Event *first_event(const Check *check, const Bundles *bundles, int bundle)
{
    return &check->model->events[list_at(&bundles->events, bundle).items[0]];
}

/* Returns false if that would take too long. */
static bool find_rivals(Check *check, const Bundles *bundles, Lists *rivals)
{
    Lists sets = clashing_sets(check), course_sets = lists_invert(&sets, check->input->n_courses);
    int64_t work = 0;
    for (int set = 0; set < sets.count; set++)
        work += (int64_t)list_at(&sets, set).count * list_at(&sets, set).count;
    Gatherer own_sets = gatherer_new(sets.count), others = gatherer_new(bundles->events.count);
    Pairs pairs = {0};
    for (int bundle = 0; bundle < bundles->events.count && work < GRAPH_WORK; bundle++) {
        const Event *event = first_event(check, bundles, bundle);
        IntList courses =
            gather(&check->courses, &sets, gather(&own_sets, &course_sets, event->courses));
        FOR_EACH_IN (other, gather(&others, &bundles->of_course, courses))
            if (first_event(check, bundles, other)->weeks & event->weeks) {
                pairs_add(&pairs, bundle, other);
                work += 4;
            }
        host_poll();
    }
    *rivals = lists_from_pairs(&pairs, bundles->events.count);
    lists_free(&sets);
    lists_free(&course_sets);
    return work < GRAPH_WORK;
}

void check_cliques(Check *check)
{
    Bundles bundles = bundle_events(check);
    Lists rivals;
    if (find_rivals(check, &bundles, &rivals)) {
        Clique clique = find_clique(&rivals, bundles.slots, 1);
        check_apart(check, &(Holder){ID_COURSE, {0}, SEVERITY_IMPOSSIBLE},
                    gather(&check->events, &bundles.events, clique.members), check->model->term);
    }
    lists_free(&rivals);
}
