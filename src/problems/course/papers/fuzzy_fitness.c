/*
 * Long's fitness, which is minimised. The weights are the penalty and three rules', in hundredths:
 *
 *     penalty              x (1 - 1 / (1 + hard violations))
 *   + preference           x the lecturers' mean dissatisfaction
 *   + prerequisite_overlap / sqrt(1 + (pairs of classes that share a slot with a prerequisite)^2)
 *   + unmet_requests       x the students' mean dissatisfaction
 *
 * As in the paper, any class has room for any student and every week is the same. Between two
 * calls, only the people whose classes have moved are looked at again.
 */
#include <math.h>
#include <string.h>

#include "problems/course/grid/state.h"
#include "problems/course/papers/staffed.h"
#include "problems/problems.h"

/* A student's best choice is a hard problem of its own once classes meet more than once. */
#define MOST_CHOOSING_STEPS 1000

typedef struct {
    Appraiser appraiser;
    const Model *model;
    int penalty;

    int words;            /* in a set of slots */
    int *slot;            /* per event, as last seen */
    uint64_t *class_time; /* per course: its slots */
    uint64_t *busy;       /* scratch: one person's slots */
    bool *stale_lecturer, *stale_student;
    double *liked;        /* per lecturer and slot: from 0 to 1 */
    int *chosen;          /* per event: its lecturer as last seen; NULL unless genes choose them */
    double *satisfaction; /* per lecturer */

    /* An offer is a requested subject's classes, or one course that students are registered in. */
    Lists offers, course_offers, student_offers, offer_students;
    int64_t *headcount;
    int *student_gap; /* per student: 1 - satisfaction, in thirds */

    State *others; /* prices the soft rules that the paper lacks; NULL if none is on */
} Fuzzy;

static const RuleId fuzzy_rules[] = {RULE_PREFERENCE, RULE_PREREQUISITE_OVERLAP,
                                     RULE_UNMET_REQUESTS};

static int weight_of(const Fuzzy *fuzzy, RuleId id)
{
    const Rule *rule = rule_of(fuzzy->model, id);

    return rule->mode == MODE_SOFT ? rule->weight : 0;
}

static uint64_t *time_of(const Fuzzy *fuzzy, int course)
{
    return fuzzy->class_time + (size_t)course * fuzzy->words;
}

static bool times_meet(const Fuzzy *fuzzy, const uint64_t *a, const uint64_t *b)
{
    uint64_t common = 0;

    for (int word = 0; word < fuzzy->words; word++)
        common |= a[word] & b[word];
    return common != 0;
}

static void retime_course(Fuzzy *fuzzy, const Place *places, int course)
{
    const Model *model = fuzzy->model;
    uint64_t *time = memset(time_of(fuzzy, course), 0, (size_t)fuzzy->words * sizeof *time);

    FOR_EACH_IN (event, list_at(&model->course_events, course)) {
        int first = places[event].slot, end = first + event_span(model, event, first).slots;

        for (int slot = first; slot < end; slot++)
            time[slot / 64] |= (uint64_t)1 << slot % 64;
    }
    FOR_EACH_IN (lecturer, list_at(&model->course_lecturers, course))
        fuzzy->stale_lecturer[lecturer] = true;
    FOR_EACH_IN (event, list_at(&model->course_events, course))
        if (fuzzy->chosen && fuzzy->chosen[event] != NONE)
            fuzzy->stale_lecturer[fuzzy->chosen[event]] = true;
    FOR_EACH_IN (offer, list_at(&fuzzy->course_offers, course))
        FOR_EACH_IN (student, list_at(&fuzzy->offer_students, offer))
            fuzzy->stale_student[student] = true;
}

/* Between two slots' centres: the area under both a side falling from a and one rising to b. */
static double crossing_area(double a, double b)
{
    return a + b > 0 ? a * b / (2 * (a + b)) : 0;
}

static void add_to_busy(Fuzzy *fuzzy, int course)
{
    for (int word = 0; word < fuzzy->words; word++)
        fuzzy->busy[word] |= time_of(fuzzy, course)[word];
}

/*
 * A slot is a triangle with its feet on its neighbours' centres: of height 1 in the lecturer's
 * timetable, and as high as it is liked in the lecturer's wishes. Satisfaction is the share of the
 * timetable's area that lies under the wishes, or NONE for one who does not teach.
 */
static double lecturer_satisfaction(Fuzzy *fuzzy, int lecturer)
{
    const Model *model = fuzzy->model;
    double shared = 0, whole = 0, liked_before = 0;
    bool taught_before = false;

    memset(fuzzy->busy, 0, (size_t)fuzzy->words * sizeof *fuzzy->busy);
    FOR_EACH_IN (course, list_at(&model->lecturer_courses, lecturer))
        add_to_busy(fuzzy, course);
    for (int event = 0; fuzzy->chosen && event < model->n_events; event++)
        if (fuzzy->chosen[event] == lecturer)
            add_to_busy(fuzzy, model->events[event].courses.items[0]);

    for (int slot = 0; slot <= model->calendar.n_slots; slot++) {
        bool real = slot < model->calendar.n_slots;
        bool taught = real && fuzzy->busy[slot / 64] >> slot % 64 & 1;
        double liked = real ? fuzzy->liked[(size_t)lecturer * model->calendar.n_slots + slot] : 0;

        if (taught && taught_before) {
            whole += 0.75;
            shared += (liked + liked_before) / 2 - crossing_area(liked_before, liked);
        } else if (taught || taught_before) {
            double own = taught ? liked : liked_before, other = taught ? liked_before : liked;

            whole += 0.5;
            shared += own / 2 + crossing_area(1, other) - crossing_area(own, other);
        }
        liked_before = liked;
        taught_before = taught;
    }
    return whole > 0 ? shared / whole : NONE;
}

static double lecturers_gap(Fuzzy *fuzzy)
{
    double total = 0;
    int teaching = 0;

    for (int lecturer = 0; lecturer < fuzzy->model->n_lecturers; lecturer++) {
        if (fuzzy->stale_lecturer[lecturer])
            fuzzy->satisfaction[lecturer] = lecturer_satisfaction(fuzzy, lecturer);
        fuzzy->stale_lecturer[lecturer] = false;
        if (fuzzy->satisfaction[lecturer] < 0)
            continue;
        total += 1 - fuzzy->satisfaction[lecturer];
        teaching++;
    }
    return total / max_int(teaching, 1);
}

static double prerequisites_gap(const Fuzzy *fuzzy)
{
    const Input *input = fuzzy->model->input;
    const Lists *classes = &fuzzy->model->demand.classes;
    double pairs = 0;

    for (int i = 0; i < input->n_prerequisites; i++)
        FOR_EACH_IN (course, list_at(classes, input->prerequisites[i].subject))
            FOR_EACH_IN (other, list_at(classes, input->prerequisites[i].requires))
                pairs += times_meet(fuzzy, time_of(fuzzy, course), time_of(fuzzy, other));
    return 1 / sqrt(pairs * pairs + 1);
}

typedef struct {
    Fuzzy *fuzzy;
    IntList offers;
    int most, enough, steps;
} Choosing;

static void toggle_class(Fuzzy *fuzzy, int course)
{
    for (int word = 0; word < fuzzy->words; word++)
        fuzzy->busy[word] ^= time_of(fuzzy, course)[word];
}

/* Depth first, so the first answer is the greedy one, and that is usually complete. */
static void choose_classes(Choosing *choosing, int next, int taken)
{
    Fuzzy *fuzzy = choosing->fuzzy;

    choosing->most = max_int(choosing->most, taken);
    for (; next < choosing->offers.count; next++)
        FOR_EACH_IN (course, list_at(&fuzzy->offers, choosing->offers.items[next])) {
            if (taken + choosing->offers.count - next <= choosing->most ||
                choosing->most >= choosing->enough || choosing->steps++ > MOST_CHOOSING_STEPS)
                return;
            if (times_meet(fuzzy, fuzzy->busy, time_of(fuzzy, course)))
                continue;
            toggle_class(fuzzy, course);
            choose_classes(choosing, next + 1, taken + 1);
            toggle_class(fuzzy, course);
        }
}

/* The trapezoid: nothing for one subject, all for four to seven, nothing again for ten. */
static int student_thirds(Fuzzy *fuzzy, int student)
{
    static const int trapezoid[] = {0, 0, 1, 2, 3, 3, 3, 3, 2, 1, 0};
    const Demand *demand = &fuzzy->model->demand;
    Choosing choosing = {fuzzy, list_at(&fuzzy->student_offers, student), 0,
                         COUNT_OF(trapezoid) - 1, 0};

    if (demand->wanted)
        choosing.enough = min_int(choosing.enough, demand->wanted[student] +
                                                       list_at(&demand->committed, student).count);
    choose_classes(&choosing, 0, 0);
    return trapezoid[choosing.most];
}

static double students_gap(Fuzzy *fuzzy)
{
    int64_t total = 0, students = 0;

    memset(fuzzy->busy, 0, (size_t)fuzzy->words * sizeof *fuzzy->busy);
    for (int student = 0; student < fuzzy->student_offers.count; student++) {
        if (fuzzy->stale_student[student])
            fuzzy->student_gap[student] = 3 - student_thirds(fuzzy, student);
        fuzzy->stale_student[student] = false;
        total += fuzzy->headcount[student] * fuzzy->student_gap[student];
        students += fuzzy->headcount[student];
        if (student % 1024 == 1023)
            host_poll();
    }
    return (double)total / 3 / (double)max_int64(students, 1);
}

static void note_lecturers(Fuzzy *fuzzy, const int32_t *chosen)
{
    for (int event = 0; event < fuzzy->model->n_events; event++) {
        if (fuzzy->chosen[event] == chosen[event])
            continue;
        if (fuzzy->chosen[event] != NONE)
            fuzzy->stale_lecturer[fuzzy->chosen[event]] = true;
        fuzzy->chosen[event] = chosen[event];
        if (chosen[event] != NONE)
            fuzzy->stale_lecturer[chosen[event]] = true;
    }
}

static double fuzzy_penalty(Appraiser *appraiser, State *state)
{
    Fuzzy *fuzzy = (Fuzzy *)appraiser;
    const Place *places = places_of(state->genes);
    double total = fuzzy->penalty * (1 - 1 / (1 + (double)state->score.hard));

    if (fuzzy->chosen)
        note_lecturers(fuzzy, chosen_lecturers(&fuzzy->model->problem, state->genes));
    for (int event = 0; event < fuzzy->model->n_events; event++) {
        if (fuzzy->slot[event] == places[event].slot)
            continue;
        fuzzy->slot[event] = places[event].slot;
        FOR_EACH_IN (course, fuzzy->model->events[event].courses)
            retime_course(fuzzy, places, course);
    }
    if (weight_of(fuzzy, RULE_PREFERENCE))
        total += weight_of(fuzzy, RULE_PREFERENCE) * lecturers_gap(fuzzy);
    if (weight_of(fuzzy, RULE_PREREQUISITE_OVERLAP))
        total += weight_of(fuzzy, RULE_PREREQUISITE_OVERLAP) * prerequisites_gap(fuzzy);
    if (weight_of(fuzzy, RULE_UNMET_REQUESTS))
        total += weight_of(fuzzy, RULE_UNMET_REQUESTS) * students_gap(fuzzy);
    if (fuzzy->others) {
        fuzzy->others->problem->ops->load(fuzzy->others, state->genes);
        total += (double)fuzzy->others->score.soft;
    }
    return total / 100;
}

static void add_offer(Fuzzy *fuzzy, Pairs *takers, int student, int offer, int headcount)
{
    pairs_add(takers, student, offer);
    fuzzy->headcount[student] = max_int64(fuzzy->headcount[student], headcount);
    fuzzy->stale_student[student] = true;
}

static void list_offers(Fuzzy *fuzzy)
{
    const Input *input = fuzzy->model->input;
    int n_subjects = input->ids[ID_SUBJECT].count, n_offers = n_subjects + input->n_courses;
    Pairs classes = {0}, takers = {0};

    for (int course = 0; course < input->n_courses; course++) {
        pairs_add(&classes, input->courses[course].subject, course);
        pairs_add(&classes, n_subjects + course, course);
    }
    for (int i = 0; i < input->n_requests; i++)
        if (!fuzzy->model->demand.satisfied[i])
            add_offer(fuzzy, &takers, input->requests[i].student, input->requests[i].subject,
                      input->requests[i].headcount);
    for (int i = 0; i < input->n_registrations; i++)
        add_offer(fuzzy, &takers, input->registrations[i].student,
                  n_subjects + input->registrations[i].course, input->registrations[i].headcount);
    fuzzy->offers = lists_from_pairs(&classes, n_offers);
    fuzzy->course_offers = lists_invert(&fuzzy->offers, input->n_courses);
    fuzzy->student_offers = lists_from_pairs(&takers, input->ids[ID_STUDENT].count);
    fuzzy->offer_students = lists_invert(&fuzzy->student_offers, n_offers);
}

/* A level is a term of height 0, 1/3, 2/3 or 1. A degree is a term of the user's own. */
static double *read_likings(const Model *model)
{
    int n_slots = model->calendar.n_slots;
    size_t count = (size_t)model->n_lecturers * n_slots;
    double *liked = NEW(double, count);
    bool *has_degree = NEW(bool, count);

    for (size_t i = 0; i < count; i++)
        liked[i] = level_at(model, ID_LECTURER, (int)(i / n_slots), (int)(i % n_slots)) /
                   (double)LEVEL_HIGH;
    for (int i = 0; i < model->input->n_availability; i++, host_poll()) {
        const AvailabilityRow *row = &model->input->availability[i];

        for (int slot = 0; row->lecturer != NONE && row->degree != NONE && slot < n_slots; slot++) {
            size_t at = (size_t)row->lecturer * n_slots + slot;

            if ((row->slot != NONE && row->slot != slot) || !rating_touches(model, row, slot) ||
                liked[at] == 0)
                continue;
            liked[at] = fmin(has_degree[at] ? liked[at] : 1, (double)row->degree / CREDIT);
            has_degree[at] = true;
        }
    }
    host_free(has_degree);
    return liked;
}

/* A state of the same input under the remaining soft rules, if any of them can cost something. */
static State *new_state_for_other_rules(const Model *model)
{
    Rules *rules = NEW(Rules, 1);
    bool needed = model->input->n_relations > 0 || model->input->n_baseline > 0;

    *rules = *model->rules;
    for (int i = 0; i < COUNT_OF(fuzzy_rules); i++)
        rules->of[fuzzy_rules[i]].mode = MODE_OFF;
    for (int id = 0; id < RULE_COUNT; id++)
        needed |= rules->of[id].mode == MODE_SOFT && id != RULE_RELATION && id != RULE_CHANGES;
    for (int i = 0; i < model->input->n_availability; i++)
        needed |= model->input->availability[i].weight != NONE;
    if (!needed)
        return NULL;

    const Problem *problem = course_problem.build(model->input, rules);
    return problem->ops->new_state(problem);
}

Appraiser *fuzzy_appraiser_new(const Model *model, const Recipe *recipe)
{
    int n_lecturers = model->input->ids[ID_LECTURER].count;
    int n_students = model->input->ids[ID_STUDENT].count;
    int words = (model->calendar.n_slots + 63) / 64;
    bool needs_enrolments = rule_is_on(model, RULE_SMALL_CLASS) ||
                            rule_is_hard(model, RULE_UNMET_REQUESTS) ||
                            seats_follow_enrolment(model);
    for (int request = 0; request < model->input->n_requests; request++)
        needs_enrolments |= model->input->requests[request].required;
    Fuzzy *fuzzy = NEW(Fuzzy, 1);

    *fuzzy =
        (Fuzzy){.appraiser = {fuzzy_penalty, model->input->n_requests > 0 && !needs_enrolments},
                .model = model,
                .penalty = recipe->penalty,
                .words = words,
                .slot = NEW(int, model->n_events),
                .class_time = NEW(uint64_t, (size_t)model->input->n_courses * words),
                .busy = NEW(uint64_t, words),
                .stale_lecturer = NEW(bool, n_lecturers),
                .stale_student = NEW(bool, n_students),
                .liked = read_likings(model),
                .chosen = recipe->chooses_lecturers ? new_nones(model->n_events) : NULL,
                .satisfaction = NEW(double, n_lecturers),
                .headcount = NEW(int64_t, n_students),
                .student_gap = NEW(int, n_students),
                .others = new_state_for_other_rules(model)};
    memset(fuzzy->slot, NONE, (size_t)model->n_events * sizeof(int));
    memset(fuzzy->stale_lecturer, true, (size_t)n_lecturers * sizeof(bool));
    list_offers(fuzzy);
    return &fuzzy->appraiser;
}
