/* Proofs that no valid staffing exists, and warnings. */

#include "engine/text.h"
#include "problems/common/proofs.h"
#include "problems/teaching/state.h"

#define MOST_OPTIONS 4000000 /* in all the lists of who may teach what */
#define MOST_PAIRS 200000000 /* of open courses and lecturers */

/* Open courses with the same possible lecturers form one kind. */
typedef struct {
    const Teaching *model;
    const Input *input;
    const Staffing *start;
    Findings *findings;
    int *kind;     /* per course; NONE if it has lecturers, or if nobody can take it */
    Lists options; /* per kind: its possible lecturers */
    Lists of_kind; /* per kind: its courses */
} Check;

static bool is_hard(const Check *check, RuleId rule)
{
    return check->model->base.rules->of[rule].mode == MODE_HARD;
}

/* More courses can mend a load that is too low and some limits, and nothing else. */
static void check_given(const Check *check)
{
    const Teaching *model = check->model;
    Violations violations = {.rules = model->base.rules, .listed = true};
    judge_timetable(&model->base.problem, check->start->state.genes, &violations);
    for (int i = 0; i < violations.count; i++) {
        const Violation *broken = &violations.items[i];
        bool may_mend = broken->rule == RULE_MIN_LOAD || broken->rule == RULE_LOAD_BALANCE ||
                        more_can_mend(broken->rule);
        if (broken->hard && !(may_mend && model->n_open))
            finding(check->findings, SEVERITY_IMPOSSIBLE, broken->about,
                    "Change the lecturers that are given, or give the rule a weight.",
                    "The lecturers that are already given break %s: %s", rule_names[broken->rule],
                    broken->message);
    }
}

static void check_own_limits(const Check *check)
{
    const Loads *loads = check->model->base.loads;
    if (!is_hard(check, RULE_MIN_LOAD) || !is_hard(check, RULE_MAX_LOAD))
        return;
    for (int lecturer = 0; lecturer < check->model->base.n_lecturers; lecturer++) {
        const LoadLimits *limits = &loads->of[lecturer];
        if (limits->least > limits->most / loads->work.grain * loads->work.grain)
            finding(check->findings, SEVERITY_IMPOSSIBLE, (Concern){.lecturers = LIST_OF(lecturer)},
                    "Lower their min_load or raise their max_load.",
                    "Lecturer %s must have at least %s and at most %s, and no choice of courses "
                    "gives that.",
                    id_text(check->input, ID_LECTURER, lecturer),
                    load_text(loads, limits->least).text, load_text(loads, limits->most).text);
    }
}

static void report_unteachable(const Check *check, int subject, IntList courses)
{
    const Input *input = check->input;
    bool no_expert =
        is_hard(check, RULE_EXPERTISE) && !list_at(&check->model->experts, subject).count;
    finding(check->findings, SEVERITY_IMPOSSIBLE, (Concern){.courses = courses},
            no_expert ? "Add a row to expertise, or give that rule a weight."
                      : "Give one lecturer more room, or give one of those rules a weight.",
            "Nobody may teach subject %s (course%s %s): %s.", id_text(input, ID_SUBJECT, subject),
            plural(courses.count), ids_phrase(input, ID_COURSE, courses),
            no_expert ? "no lecturer has expertise in it"
            : check->model->has_limits
                ? "each lecturer is ruled out by expertise, field, availability, max_load, a limit "
                  "on their time or the courses that they already have"
                : "each lecturer is ruled out by expertise, field, availability, max_load or "
                  "the courses that they already have");
}

static void warn_of_strangers(const Check *check)
{
    const Teaching *model = check->model;
    const Input *input = check->input;
    if (model->base.rules->of[RULE_EXPERTISE].mode != MODE_SOFT || !model->n_open)
        return;
    if (!input->n_expertise) {
        finding(check->findings, SEVERITY_WARNING, (Concern){0},
                "Fill the expertise table, or turn that rule off.",
                "No lecturer has any expertise, so courses are not staffed by subject.");
        return;
    }
    Lists courses = model->open_by_subject;
    for (int subject = 0; subject < courses.count; subject++)
        if (list_at(&courses, subject).count && !list_at(&model->experts, subject).count)
            finding(check->findings, SEVERITY_WARNING,
                    (Concern){.courses = list_at(&courses, subject)}, "Add a row to expertise.",
                    "No lecturer has expertise in subject %s, so it goes to one who has none.",
                    id_text(input, ID_SUBJECT, subject));
}

typedef struct {
    uint64_t hash;
    IntList lecturers;
} Kind;

/* Reports courses that nobody can take. Returns false if the others' options are too many. */
static bool find_kinds(Check *check)
{
    const Teaching *model = check->model;
    Kind *kinds = NULL;
    int n_kinds = 0, *possible = NEW(int, model->base.n_lecturers);
    Pairs options = {0}, members = {0}, orphans = {0};
    for (int i = 0; i < model->n_open; i++) {
        host_poll();
        int course = model->open[i], kind = 0;
        Kind own = {.lecturers = {possible, 0}};
        for (int lecturer = 0; lecturer < model->base.n_lecturers; lecturer++)
            if (staffing_least_price(check->start, course, lecturer) != HARD) {
                possible[own.lecturers.count++] = lecturer;
                own.hash = own.hash * 1000003 + (uint64_t)lecturer + 1;
            }
        if (!own.lecturers.count)
            pairs_add(&orphans, check->input->courses[course].subject, course);
        if (!own.lecturers.count || options.count > MOST_OPTIONS)
            continue;
        while (kind < n_kinds && (kinds[kind].hash != own.hash ||
                                  list_compare(kinds[kind].lecturers, own.lecturers) != 0))
            kind++;
        if (kind == n_kinds) {
            APPEND(kinds, n_kinds) = own;
            possible = NEW(int, model->base.n_lecturers);
            FOR_EACH_IN (lecturer, own.lecturers)
                pairs_add(&options, kind, lecturer);
        }
        check->kind[course] = kind;
        pairs_add(&members, kind, course);
    }
    Lists by_subject = lists_from_pairs(&orphans, model->experts.count);
    for (int subject = 0; subject < by_subject.count; subject++)
        if (list_at(&by_subject, subject).count)
            report_unteachable(check, subject, list_at(&by_subject, subject));
    if (options.count > MOST_OPTIONS)
        return false;
    check->options = lists_from_pairs(&options, n_kinds);
    check->of_kind = lists_from_pairs(&members, n_kinds);
    return true;
}

static IntList courses_of_kinds(const Check *check, IntList kinds)
{
    Pairs pairs = {0};
    FOR_EACH_IN (kind, kinds)
        FOR_EACH_IN (course, list_at(&check->of_kind, kind))
            pairs_add(&pairs, 0, course);
    Lists courses = lists_from_pairs(&pairs, 1);
    return list_at(&courses, 0);
}

/* Loads can be measured in credits, or in courses, which cannot be split. */
typedef struct {
    bool in_courses;
    int64_t *per_kind;
    int64_t *room, *lack; /* per lecturer: what max_load leaves, and what min_load still asks */
} Measure;

static Measure measure_loads(const Check *check, bool in_courses)
{
    const Teaching *model = check->model;
    Measure measure = {in_courses, NEW(int64_t, check->options.count),
                       NEW(int64_t, model->base.n_lecturers),
                       NEW(int64_t, model->base.n_lecturers)};
    int64_t smallest = INT64_MAX, largest = 1, total = 0, grain = model->base.loads->work.grain;
    for (int kind = 0; kind < check->options.count; kind++)
        FOR_EACH_IN (course, list_at(&check->of_kind, kind)) {
            int64_t credits = model->credits[course], size = in_courses ? credits > 0 : credits;
            measure.per_kind[kind] += size;
            total += size;
            smallest = credits ? min_int64(smallest, credits) : smallest;
            largest = max_int64(largest, credits);
        }
    for (int lecturer = 0; lecturer < model->base.n_lecturers; lecturer++) {
        const LoadLimits *limits = &model->base.loads->of[lecturer];
        int64_t given = model->base.loads->work.given[lecturer];
        int64_t room = excess(limits->most, given), lack = excess(limits->least, given);
        measure.room[lecturer] =
            min_int64(total, in_courses ? room / smallest : room / grain * grain);
        measure.lack[lecturer] = in_courses ? (lack + largest - 1) / largest : lack;
    }
    return measure;
}

static const char *amount_text(const Check *check, const Measure *measure, int64_t amount)
{
    return measure->in_courses
               ? text_format("%d course%s", (int)amount, plural(amount))
               : text_format("%s", load_text(check->model->base.loads, amount).text);
}

/* Names the hard rules that keep other lecturers from some courses, or those lecturers from others.
 */
static const char *who_may_not(const Check *check, IntList courses, IntList lecturers,
                               bool other_courses)
{
    const Teaching *model = check->model;
    const Model *base = &model->base;
    bool barred[3] = {0}; /* by expertise, by field, or else by time */
    for (int i = 0; i < model->n_open; i++, host_poll()) {
        const CourseRow *row = &base->courses[model->open[i]];
        for (int lecturer = 0; (list_find(courses, model->open[i]) == NONE) == other_courses &&
                               lecturer < base->n_lecturers;
             lecturer++) {
            if ((list_find(lecturers, lecturer) != NONE) != other_courses)
                continue;
            bool stranger = model->stranger_price == HARD &&
                            list_find(list_at(&model->experts, row->subject), lecturer) == NONE;
            bool far = hard_part(
                field_price(base->fields, row->field, base->input->lecturers[lecturer].field));
            barred[stranger ? 0 : far ? 1 : 2] = true;
        }
    }
    static const char *const causes[] = {
        "a lack of expertise", "field_distance",
        "availability, the courses that are already given or another hard rule"};
    Text text = {0};
    for (int i = 0; i < COUNT_OF(causes); i++)
        if (barred[i])
            text_append(&text, "%s%s", text.data ? ", or by " : "", causes[i]);
    return text.data ? text_format(" Other %s are ruled out by %s.",
                                   other_courses ? "courses" : "lecturers", text.data)
                     : "";
}

static bool check_max_loads(const Check *check, const Measure *measure)
{
    Shortage shortage;
    if (!is_hard(check, RULE_MAX_LOAD) ||
        !find_shortage(&check->options, check->model->base.n_lecturers, measure->per_kind,
                       measure->room, &shortage))
        return false;
    IntList courses = courses_of_kinds(check, shortage.items);
    finding(check->findings, SEVERITY_IMPOSSIBLE,
            (Concern){.courses = courses, .lecturers = shortage.places},
            "Raise a max_load, or let more lecturers teach these courses.",
            "The loads cannot cover the courses: %s come to %s, and max_load leaves those who may "
            "teach them (%s) room for only %s.%s",
            ids_phrase(check->input, ID_COURSE, courses),
            amount_text(check, measure, shortage.need),
            ids_phrase(check->input, ID_LECTURER, shortage.places),
            amount_text(check, measure, shortage.supply),
            who_may_not(check, courses, shortage.places, false));
    return true;
}

static bool check_min_loads(const Check *check, const Measure *measure)
{
    if (!is_hard(check, RULE_MIN_LOAD))
        return false;
    Lists kinds = lists_invert(&check->options, check->model->base.n_lecturers);
    Shortage shortage;
    bool found =
        find_shortage(&kinds, check->options.count, measure->lack, measure->per_kind, &shortage);
    lists_free(&kinds);
    if (found)
        finding(check->findings, SEVERITY_IMPOSSIBLE,
                (Concern){.courses = courses_of_kinds(check, shortage.places),
                          .lecturers = shortage.items},
                "Lower a min_load, or let these lecturers teach more subjects.",
                "To reach min_load, lecturer%s %s must be given %s, and all that they may teach "
                "comes to only %s.%s",
                plural(shortage.items.count), ids_phrase(check->input, ID_LECTURER, shortage.items),
                amount_text(check, measure, shortage.need),
                amount_text(check, measure, shortage.supply),
                who_may_not(check, courses_of_kinds(check, shortage.places), shortage.items, true));
    return found;
}

/* The open courses that meet in a slot in its busiest week. */
static IntList simultaneous_courses(const Check *check, IntList events, int *items)
{
    const Model *base = &check->model->base;
    int in_week[MAX_WEEK] = {0}, week = 0, count = 0;
    FOR_EACH_IN (event, events)
        for (Weeks weeks = base->events[event].weeks; weeks; weeks &= weeks - 1)
            if (++in_week[lowest_bit(weeks)] > in_week[week])
                week = lowest_bit(weeks);
    FOR_EACH_IN (event, events) {
        int course = base->joint[base->events[event].courses.items[0]];
        if (base->events[event].weeks >> week & 1 && !list_has((IntList){items, count}, course))
            items[count++] = course;
    }
    return (IntList){items, count};
}

static void check_slot(const Check *check, int slot, IntList courses)
{
    /* A course with as many lecturers as there are courses always finds one free. */
    int *scarce = NEW(int, courses.count), n_scarce = 0;
    Pairs pairs = {0};
    FOR_EACH_IN (course, courses) {
        IntList lecturers = list_at(&check->options, check->kind[course]);
        if (lecturers.count >= courses.count)
            continue;
        FOR_EACH_IN (lecturer, lecturers)
            pairs_add(&pairs, n_scarce, lecturer);
        scarce[n_scarce++] = course;
    }
    Lists options = lists_from_pairs(&pairs, n_scarce);
    Shortage shortage;
    if (find_shortage(&options, check->model->base.n_lecturers, NULL, NULL, &shortage)) {
        for (int i = 0; i < shortage.items.count; i++)
            scarce[i] = scarce[shortage.items.items[i]];
        IntList stuck = {scarce, shortage.items.count};
        finding(check->findings, SEVERITY_IMPOSSIBLE,
                (Concern){.courses = stuck, .lecturers = shortage.places, .slot = LIST_OF(slot)},
                "Move one of the courses, or let more lecturers teach them.",
                "%d courses (%s) meet at %s, and only %d lecturer%s (%s) can take them.",
                stuck.count, ids_phrase(check->input, ID_COURSE, stuck),
                time_text(&check->model->base, slot).text, shortage.places.count,
                plural(shortage.places.count),
                ids_phrase(check->input, ID_LECTURER, shortage.places));
    }
    lists_free(&options);
    host_free(scarce);
}

static void check_slots(const Check *check)
{
    if (!check->model->has_clashes || !is_hard(check, RULE_LECTURER_CLASH))
        return;
    const Model *base = &check->model->base;
    Pairs pairs = {0};
    for (int course = 0; course < base->n_courses; course++)
        FOR_EACH_IN (event, list_at(&check->model->timed, course)) {
            Time time = event_time(base, event, base->events[event].pin.slot);
            int end = max_int(time.end, time.slot + 1); /* a listed time takes no slot */
            for (int slot = time.slot; slot < end && check->kind[course] != NONE; slot++)
                pairs_add(&pairs, slot, event);
        }
    Lists in_slot = lists_from_pairs(&pairs, check->input->n_slots + base->n_listed_times);
    int *items = NEW(int, check->input->n_courses);
    for (int slot = 0; slot < in_slot.count; slot++) {
        host_poll();
        check_slot(check, slot, simultaneous_courses(check, list_at(&in_slot, slot), items));
    }
}

void teaching_check(const Problem *problem, Findings *findings)
{
    const Teaching *model = teaching_of(problem);
    Check check = {.model = model,
                   .input = model->base.input,
                   .start = staffing_of_given(model),
                   .findings = findings,
                   .kind = new_nones(problem->n_genes)};
    warn_by_rules(&model->base, findings);
    check_given(&check);
    check_own_limits(&check);
    warn_of_strangers(&check);
    if (!model->n_open || (int64_t)model->n_open * model->base.n_lecturers > MOST_PAIRS ||
        !find_kinds(&check))
        return;
    Measure credits = measure_loads(&check, false), courses = measure_loads(&check, true);
    if (!check_max_loads(&check, &credits))
        check_max_loads(&check, &courses);
    if (!check_min_loads(&check, &credits))
        check_min_loads(&check, &courses);
    check_slots(&check);
}
