/*
 * A shell around the course problem that adds a lecturer to the first meeting's gene of each class
 * that has none. It counts the paper's hard rules for them: no clash, and no time when they are
 * away. Whatever else is asked of a lecturer is left to the judge.
 */
#include "problems/course/papers/staffed.h"

#include <string.h>

#include "problems/course/grid/state.h"

typedef struct {
    Problem base;
    const Model *model;
    Lists experts; /* per event: empty unless it chooses for its class */
    Lists given;   /* per lecturer: the events that are theirs already */
} Staffed;

typedef struct {
    State base;
    State *courses;
    int64_t breaches; /* by the chosen lecturers */
} StaffedState;

static const Staffed *staffed_of(const State *state)
{
    return (const Staffed *)state->problem;
}

static int32_t *lecturers_in(const State *state)
{
    return state->genes + staffed_of(state)->model->problem.length;
}

static IntList meetings_with(const Model *model, int event)
{
    return list_at(&model->course_events, model->events[event].courses.items[0]);
}

static bool meet_at_once(const State *state, int event, int other)
{
    const Model *model = staffed_of(state)->model;
    int slot = places_of(state->genes)[event].slot, its = places_of(state->genes)[other].slot;

    return its != NONE && (model->events[event].weeks & model->events[other].weeks) &&
           its < slot + event_span(model, event, slot).slots &&
           slot < its + event_span(model, other, its).slots;
}

/* Those of one event's chosen lecturer. */
static int64_t breaches_of(const State *state, int event)
{
    const Staffed *staffed = staffed_of(state);
    const Model *model = staffed->model;
    const int32_t *lecturers = lecturers_in(state);
    int lecturer = lecturers[event], first = places_of(state->genes)[event].slot;
    int64_t breaches = 0;

    if (lecturer == NONE || first == NONE)
        return 0;
    for (int slot = first; slot < first + event_span(model, event, first).slots; slot++)
        breaches += hard_part(level_price(model, ID_LECTURER, lecturer, slot));
    breaches += hard_part(exceptions_price(model, ID_LECTURER, lecturer, event, first));
    if (!rule_is_hard(model, RULE_LECTURER_CLASH))
        return breaches;
    FOR_EACH_IN (other, list_at(&staffed->given, lecturer))
        breaches += meet_at_once(state, event, other);
    for (int other = 0; other < model->n_events; other++)
        breaches +=
            lecturers[other] == lecturer && other != event && meet_at_once(state, event, other);
    return breaches;
}

/* With those that the event's given lecturers have where they were chosen. */
static int64_t breaches_around(const State *state, int event)
{
    const Staffed *staffed = staffed_of(state);
    const int32_t *lecturers = lecturers_in(state);
    int64_t breaches = breaches_of(state, event);

    if (lecturers[event] != NONE || places_of(state->genes)[event].slot == NONE ||
        !rule_is_hard(staffed->model, RULE_LECTURER_CLASH))
        return breaches;
    for (int other = 0; other < staffed->model->n_events; other++)
        breaches += lecturers[other] != NONE && meet_at_once(state, event, other) &&
                    list_has(list_at(&staffed->given, lecturers[other]), event);
    return breaches;
}

static void add_up(StaffedState *state)
{
    state->base.score = state->courses->score;
    state->base.score.hard += state->breaches;
}

/* Follows a change to one gene of the course problem. */
static void follow(StaffedState *state, int event)
{
    const Problem *courses = state->courses->problem;

    state->breaches -= breaches_around(&state->base, event);
    memcpy(state->base.genes + courses->gene_start[event],
           gene_of(courses, state->courses->genes, event),
           (size_t)gene_width(courses, event) * sizeof(int32_t));
    state->breaches += breaches_around(&state->base, event);
    add_up(state);
}

static void appoint(StaffedState *state, int first, int lecturer)
{
    FOR_EACH_IN (event, meetings_with(staffed_of(&state->base)->model, first)) {
        state->breaches -= breaches_of(&state->base, event);
        lecturers_in(&state->base)[event] = lecturer;
        state->breaches += breaches_of(&state->base, event);
    }
    add_up(state);
}

/* Follows any change, also to what lies after the genes. */
static void follow_all(StaffedState *state)
{
    const Problem *courses = state->courses->problem;

    for (int event = 0; event < courses->n_genes; event++)
        if (!same_gene(courses, state->base.genes, state->courses->genes, event))
            follow(state, event);
    memcpy(state->base.genes, state->courses->genes, (size_t)courses->length * sizeof(int32_t));
    add_up(state);
}

static State *new_state(const Problem *problem)
{
    StaffedState *state = NEW(StaffedState, 1);

    state->base = (State){.problem = problem, .genes = new_nones(problem->length)};
    state->courses = course_ops.new_state(&((const Staffed *)problem)->model->problem);
    follow_all(state);
    return &state->base;
}

/* Each class then gets the expert who breaks the fewest rules. */
static void construct(State *base, Random *random)
{
    StaffedState *state = (StaffedState *)base;

    state->courses->hurry = base->hurry;
    course_ops.construct(state->courses, random);
    follow_all(state);
    for (int event = 0; event < base->problem->n_genes; event++, host_poll()) {
        int best = NONE;
        int64_t fewest = INT64_MAX;

        FOR_EACH_IN (expert, list_at(&staffed_of(base)->experts, event)) {
            appoint(state, event, expert);
            if (state->breaches < fewest) {
                fewest = state->breaches;
                best = expert;
            }
        }
        if (best != NONE)
            appoint(state, event, best);
    }
}

static void set_gene(State *base, int gene, const int32_t *value)
{
    StaffedState *state = (StaffedState *)base;

    course_ops.set_gene(state->courses, gene, value);
    follow(state, gene);
}

static int allele_counts(const Problem *problem, int gene, int *counts)
{
    const Staffed *staffed = (const Staffed *)problem;
    int count = course_ops.allele_counts(&staffed->model->problem, gene, counts);

    counts[count] = list_at(&staffed->experts, gene).count;
    return count + (counts[count] > 0);
}

static void set_alleles(State *base, int gene, const int *alleles)
{
    StaffedState *state = (StaffedState *)base;
    IntList experts = list_at(&staffed_of(base)->experts, gene);
    int counts[MAX_ALLELES];

    course_ops.set_alleles(state->courses, gene, alleles);
    follow(state, gene);
    if (experts.count > 0)
        appoint(state, gene,
                experts.items[alleles[allele_counts(base->problem, gene, counts) - 1]]);
}

static void settle(State *base)
{
    StaffedState *state = (StaffedState *)base;

    course_ops.settle(state->courses);
    follow_all(state);
}

static Cost gene_cost(State *base, int gene)
{
    return course_ops.gene_cost(((StaffedState *)base)->courses, gene) +
           breaches_around(base, gene) * HARD;
}

static Appraiser *new_appraiser(const Problem *problem, const Recipe *recipe)
{
    return fuzzy_appraiser_new(((const Staffed *)problem)->model, recipe);
}

static bool has_lecturer(const Model *model, IntList courses)
{
    FOR_EACH_IN (course, courses)
        if (list_at(&model->course_lecturers, course).count > 0)
            return true;
    return false;
}

/* A joint class has one lecturer, who is an expert in any of its subjects. */
static Lists list_experts(const Model *model)
{
    const Input *input = model->input;
    Pairs known = {0}, pairs = {0};

    for (int i = 0; i < input->n_expertise; i++)
        pairs_add(&known, input->expertise[i].subject, input->expertise[i].lecturer);

    Lists by_subject = lists_from_pairs(&known, input->ids[ID_SUBJECT].count);
    for (int event = 0; event < model->n_events; event++) {
        IntList courses = model->events[event].courses;

        if (meetings_with(model, event).items[0] != event || has_lecturer(model, courses))
            continue;
        FOR_EACH_IN (course, courses)
            FOR_EACH_IN (lecturer, list_at(&by_subject, input->courses[course].subject))
                pairs_add(&pairs, event, lecturer);
    }
    return lists_from_pairs(&pairs, model->n_events);
}

static Lists list_given(const Model *model)
{
    Pairs pairs = {0};

    for (int course = 0; course < model->n_courses; course++)
        FOR_EACH_IN (lecturer, list_at(&model->course_lecturers, course))
            FOR_EACH_IN (event, list_at(&model->course_events, course))
                pairs_add(&pairs, lecturer, event);
    return lists_from_pairs(&pairs, model->n_lecturers);
}

const Problem *staffed_problem(const Problem *courses)
{
    static const ProblemOps ops = {.new_state = new_state,
                                   .construct = construct,
                                   .set_gene = set_gene,
                                   .allele_counts = allele_counts,
                                   .set_alleles = set_alleles,
                                   .settle = settle,
                                   .gene_cost = gene_cost,
                                   .new_appraiser = new_appraiser};
    const Model *model = (const Model *)courses;

    if (model->has_patterns) /* which the algorithm refuses */
        return courses;
    if (model->input->n_expertise == 0)
        host_fail(FAIL_DATA, "Add rows to expertise, or leave out \"chooses_lecturers\".",
                  "parameter \"ga.chooses_lecturers\" needs expertise, to say who can teach what");

    Staffed *staffed = NEW(Staffed, 1);
    *staffed = (Staffed){*courses, model, list_experts(model), list_given(model)};
    staffed->base.ops = &ops;
    staffed->base.length += model->n_events;
    staffed->base.bound = NONE; /* the score lacks the chosen lecturers' wishes */
    return &staffed->base;
}

const Input *input_with_lecturers(const Model *model, const PlacementRow *rows, int count)
{
    Input *input = NEW(Input, 1);
    PlacementRow *staffing = NEW(PlacementRow, (size_t)model->input->n_staffing + count);

    *input = *model->input;
    for (int i = 0; i < input->n_staffing; i++)
        staffing[i] = input->staffing[i];
    for (int i = 0; i < count; i++)
        if (rows[i].course != NONE && !has_lecturer(model, LIST_OF(rows[i].course)))
            staffing[input->n_staffing++] = rows[i];
    input->staffing = staffing;
    return input;
}

const Input *input_with_chosen_lecturers(const Model *model, const int32_t *genes)
{
    const int32_t *lecturers = chosen_lecturers(&model->problem, genes);
    PlacementRow *rows = NULL;
    int count = 0;

    for (int event = 0; event < model->n_events; event++)
        FOR_EACH_IN (course, model->events[event].courses)
            APPEND(rows, count) = (PlacementRow){.course = course, .lecturer = lecturers[event]};
    return input_with_lecturers(model, rows, count);
}
