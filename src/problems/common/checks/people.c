/* People, and groups of clashing courses, with more meetings than their week can hold. */
#include "problems/common/checks/check.h"
#include "problems/rules/relations.h"

/* Steps spent on finding which courses clash, past which no clique is looked for. */
#define GRAPH_WORK 30000000

static bool check_holder(Check *check, const Holder *holder, IntList courses, int *buffer)
{
    Weeks views[MAX_WEEK];
    diary_fill(&check->diary, courses, AS_STUDENT);
    int n_views = distinct_weeks(&check->diary, views);
    host_poll();
    for (int view = 0; view < n_views; view++) {
        IntList events = held_in(check, views[view], buffer);
        if (check_apart(check, holder, events, views[view]))
            return true;
    }
    return false;
}

/* The slots that a course's events take, and as many as each of them surely has to choose from. */
typedef struct {
    int need, choice;
} Slack;

static Slack *find_slacks(const Check *check)
{
    Slack *slacks = NEW(Slack, check->model->n_courses);
    for (int course = 0; course < check->model->n_courses; course++) {
        Slack *slack = &slacks[course];
        slack->choice = check->n_slots;
        FOR_EACH_IN (event, list_at(&check->model->course_events, course)) {
            const Reach *reach = &check->reach[event];
            slack->need += reach->n_starts ? reach->span : 0;
            slack->choice = min_int(slack->choice, min_int(reach->n_covers, reach->times));
        }
    }
    return slacks;
}

/* Nearly everyone has, and this says so without reading their events. */
static bool has_time_to_spare(const Slack *slacks, IntList courses)
{
    int64_t need = 0, choice = INT32_MAX;
    FOR_EACH_IN (course, courses) {
        need += slacks[course].need;
        choice = min_int64(choice, slacks[course].choice);
    }
    return need <= choice;
}

static void check_holders(Check *check, RuleId clash, IdKind kind, int count)
{
    const Model *model = check->model;
    if (!rule_is_on(model, clash))
        return;
    int *buffer = NEW(int, model->n_events), reported = 0;
    Slack *slacks = find_slacks(check);
    Severity severity = is_hard(check, clash) ? SEVERITY_IMPOSSIBLE : SEVERITY_WARNING;
    for (int i = 0; i < count; i++) {
        Holder holder = {kind, {&i, 1}, severity};
        IntList courses = holder.ids;
        if (kind == ID_LECTURER)
            courses = list_at(&check->lecturer_courses, i);
        else if (kind == ID_STUDENT) {
            courses = list_at(&model->cohorts.courses, i);
            holder.ids = list_at(&model->cohorts.students, i);
        }
        reported +=
            !has_time_to_spare(slacks, courses) && check_holder(check, &holder, courses, buffer);
        if (reported == MOST_REPORTED) {
            finding(check->findings, SEVERITY_WARNING, (Concern){0},
                    "Mend these, then check again.", "The check of %s stopped after %d findings.",
                    rule_names[clash], reported);
            break;
        }
    }
    FREE_ALL(buffer, slacks);
}

static RuleId own_clash(const Model *model)
{
    return model->id == PROBLEM_EXAM ? RULE_PAPER_CLASH : RULE_MEETING_CLASH;
}

void check_people(Check *check)
{
    const Model *model = check->model;
    check_holders(check, RULE_STUDENT_CLASH, ID_STUDENT, model->cohorts.count);
    check_holders(check, RULE_LECTURER_CLASH, ID_LECTURER, model->n_lecturers);
    if (is_hard(check, own_clash(model)) && (model->id != PROBLEM_EXAM || check->input->n_papers))
        check_holders(check, own_clash(model), ID_COURSE, check->model->n_courses);
}

/*
 * The vertices of the clash graph are runs of alike events,
 * which clash with each other and with the same others.
 */
typedef struct {
    Lists events;
    Lists of_course;
    int64_t *slots; /* per run: the fewest that it takes */
    Weeks *weeks;   /* the same: in which all of it is held */
} Runs;

static Runs find_runs(const Check *check)
{
    const Model *model = check->model;
    Runs runs = {.slots = NEW(int64_t, model->n_events), .weeks = NEW(Weeks, model->n_events)};
    Pairs events = {0}, courses = {0};
    const Event *previous = NULL;
    int count = 0;
    for (int number = 0; number < model->n_events; number++) {
        const Event *event = &model->events[number];
        if (!check->reach[number].n_starts)
            continue;
        if (!previous || !is_hard(check, RULE_MEETING_CLASH) ||
            !events_are_alike(previous, event)) {
            FOR_EACH_IN (course, event->courses)
                pairs_add(&courses, course, count);
            runs.weeks[count++] = event->core_weeks;
        }
        pairs_add(&events, count - 1, number);
        runs.slots[count - 1] += check->reach[number].span;
        previous = event;
    }
    runs.events = lists_from_pairs(&events, count);
    runs.of_course = lists_from_pairs(&courses, check->model->n_courses);
    return runs;
}

/* The sets of courses that must all be apart: a cohort's, a lecturer's, and those of a relation. */
static Lists clashing_sets(const Check *check)
{
    const Model *model = check->model;
    const Lists *people[] = {&model->cohorts.courses, &check->lecturer_courses};
    const RuleId rules[] = {RULE_STUDENT_CLASH, RULE_LECTURER_CLASH};
    Pairs pairs = {0};
    int count = 0;
    for (int kind = 0; kind < COUNT_OF(people); kind++)
        for (int i = 0; is_hard(check, rules[kind]) && i < people[kind]->count; i++, count++)
            FOR_EACH_IN (course, list_at(people[kind], i))
                pairs_add(&pairs, count, course);
    /* A set also keeps each of its courses' own meetings apart, which a relation does not. */
    for (int i = 0; i < check->input->n_relations && rule_is_hard(model, RULE_RELATION); i++) {
        const RelationRow *row = &check->input->relations[i];
        const RelationSpec *kind = &relation_kinds[row->kind];
        if (row->weight != NONE || kind->allowed & OVERLAPPING || row->shared != NONE ||
            row->meeting != NONE || row->other_meeting != NONE ||
            ((model->id != PROBLEM_EXAM || check->input->n_papers) &&
             (kind->in_step || !is_hard(check, own_clash(model)))))
            continue;
        if (row->course != NONE && row->other != NONE) {
            pairs_add(&pairs, count, row->course);
            pairs_add(&pairs, count++, row->other);
        } else if (row->other == NONE && row->other_group == NONE && !kind->is_directed) {
            const Side *group = &model->groups[row->group];
            for (int j = 0; j < group->count; j++)
                if (group->members[j].is_whole)
                    pairs_add(&pairs, count, model->meetings[group->members[j].meeting].course);
            count++;
        }
    }
    return lists_from_pairs(&pairs, count);
}

static const Event *first_event(const Check *check, const Runs *runs, int run)
{
    return &check->model->events[list_at(&runs->events, run).items[0]];
}

/* Returns false if that would take too long. */
static bool find_rivals(Check *check, const Runs *runs, Lists *rivals)
{
    Lists sets = clashing_sets(check), course_sets = lists_invert(&sets, check->model->n_courses);
    int64_t work = 0;
    for (int set = 0; set < sets.count; set++)
        work += (int64_t)list_at(&sets, set).count * list_at(&sets, set).count;
    Gatherer own_sets = gatherer_new(sets.count), others = gatherer_new(runs->events.count);
    Pairs pairs = {0};
    for (int run = 0; run < runs->events.count && work < GRAPH_WORK; run++) {
        const Event *event = first_event(check, runs, run);
        IntList courses =
            gather(&check->courses, &sets, gather(&own_sets, &course_sets, event->courses));
        FOR_EACH_IN (other, gather(&others, &runs->of_course, courses))
            if (runs->weeks[other] & runs->weeks[run]) {
                pairs_add(&pairs, other, run);
                work += 4;
            }
        host_poll();
    }
    *rivals = lists_from_pairs(&pairs, runs->events.count);
    lists_free(&sets);
    lists_free(&course_sets);
    return work < GRAPH_WORK;
}

void check_cliques(Check *check)
{
    Runs runs = find_runs(check);
    Lists rivals;
    if (find_rivals(check, &runs, &rivals)) {
        Clique clique = find_clique(&rivals, runs.slots, 1);
        check_apart(check, &(Holder){ID_COURSE, {0}, SEVERITY_IMPOSSIBLE},
                    gather(&check->events, &runs.events, clique.members), check->model->term);
    }
    lists_free(&rivals);
}
