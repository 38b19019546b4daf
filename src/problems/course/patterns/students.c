/* What the classes that students are given add to the edges, and the hooks of class choice. */
#include <string.h>

#include "problems/course/patterns/state.h"

static int edge_rank(const Neighbours *own, int other)
{
    int low = 0;
    for (int left = own->count; left > 0;) {
        int half = left / 2;
        bool is_less = neighbour_of(own->keys[low + half]) < other;
        low += is_less ? left - half : 0;
        left = half;
    }
    return low;
}

static void widen(Neighbours *own)
{
    Neighbours wider = {.count = own->count, .space = own->space + own->space / 2 + 8};
    wider.keys = NEW(uint64_t, wider.space);
    wider.edges = NEW(Edge, wider.space);
    if (own->count) {
        memcpy(wider.keys, own->keys, (size_t)own->count * sizeof *own->keys);
        memcpy(wider.edges, own->edges, (size_t)own->count * sizeof *own->edges);
    }
    FREE_ALL(own->keys, own->edges);
    *own = wider;
}

/* Moves the edges from `at` on by a step. */
static void shift(Neighbours *own, int at, int step)
{
    size_t count = (size_t)(own->count - at);
    memmove(&own->keys[at + step], &own->keys[at], count * sizeof *own->keys);
    memmove(&own->edges[at + step], &own->edges[at], count * sizeof *own->edges);
    own->count += step;
}

static Edge add_edges(Edge a, Edge b)
{
    return (Edge){{a.overlap.price + b.overlap.price, a.overlap.relief + b.overlap.relief},
                  {a.travel.price + b.travel.price, a.travel.relief + b.travel.relief}};
}

static bool is_empty(Edge edge)
{
    return !(edge.overlap.price | edge.overlap.relief | edge.travel.price | edge.travel.relief);
}

void change_edge(PatternState *state, int event, int other, Edge change)
{
    Neighbours *own = &state->neighbours[event];
    int at = edge_rank(own, other);
    if (at == own->count || neighbour_of(own->keys[at]) != other) {
        if (own->count == own->space)
            widen(own);
        shift(own, at, 1);
        own->edges[at] = (Edge){0};
    }
    Edge *edge = &own->edges[at];
    *edge = add_edges(*edge, change);
    own->keys[at] = (uint64_t)min_int64(edge->overlap.price - edge->overlap.relief, HARD)
                        << NEIGHBOUR_BITS |
                    (uint64_t)other;
    if (is_empty(*edge))
        shift(own, at + 1, -1);
}

/* When two students trade classes, much of what they do to the edges cancels. */
static void net_pending(PatternState *state)
{
    int16_t latest[256] = {0}; /* by a hash of the two events */
    for (Pending *next = state->pending; next < state->pending + state->n_pending; next++) {
        int16_t *known =
            &latest[((unsigned)next->event * 0x9e3779b1U + (unsigned)next->other * 0x85ebca6bU) >>
                    24];
        Pending *earlier = &state->pending[*known];
        *known = (int16_t)(next - state->pending);
        if (earlier == next || earlier->event != next->event || earlier->other != next->other)
            continue;
        next->change = add_edges(next->change, earlier->change);
        earlier->change = (Edge){0};
    }
}

static void make_pending(PatternState *state)
{
    if (state->n_pending)
        net_pending(state);
    for (const Pending *next = state->pending; next < state->pending + state->n_pending; next++) {
        if (is_empty(next->change))
            continue;
        change_edge(state, next->event, next->other, next->change);
        change_edge(state, next->other, next->event, next->change);
    }
    state->work += state->n_pending / 4;
    state->n_pending = 0;
}

void keep_students(PatternState *state)
{
    if (!state->choices)
        return;
    choices_keep(state->choices);
    make_pending(state);
    state->has_overflowed = false;
}

void undo_students(PatternState *state)
{
    if (!state->choices)
        return;
    choices_undo(state->choices);
    state->n_pending *= state->has_overflowed;
    keep_students(state);
}

typedef struct {
    PatternState *state;
    int student, step; /* 0 for a quote */
    Cost total;
} Pairer;

static Charge step_charge(const Pairer *pairer, Cost price, int spared)
{
    Cost guess = price != HARD ? price
                 : spared == NONE
                     ? GIVEN_BREACH
                     : min_int64(unmet_price(pairer->state->model, spared), GIVEN_BREACH);
    return (Charge){pairer->step * price, pairer->step * (price - guess)};
}

/* `spared` is one of the two events' requests that is not required, or NONE. */
static void note_pair(Pairer *pairer, int event, int other, int spared)
{
    PatternState *state = pairer->state;
    Edge edge = {step_charge(pairer,
                             given_clash_price(state->model, pairer->student, spared == NONE),
                             spared),
                 step_charge(pairer, state->patterns->travel_prices[pairer->student], spared)};
    if (event == other || is_empty(edge))
        return;
    if (state->n_pending == MOST_PENDING) {
        make_pending(state);
        state->has_overflowed = true;
    }
    state->pending[state->n_pending++] =
        (Pending){min_int(event, other), max_int(event, other), edge};
}

ALWAYS_INLINE void pair_up(Pairer *pairer, int event, int other, int spared)
{
    PatternState *state = pairer->state;
    const When *a = &state->stands[event].when, *b = &state->stands[other].when;
    if (pairer->step && !state->edges_lack_students)
        note_pair(pairer, event, other, spared);
    if (event == other) {
        pairer->total += pairer->step ? 0 : BARRED;
        return;
    }
    int gap = gap_between(a, b);
    if (!((gap < state->patterns->longest_way) & ((a->days & b->days) != 0) &
          ((a->weeks & b->weeks) != 0)))
        return;
    if (gap < 0)
        pairer->total += given_clash_price(state->model, pairer->student, spared == NONE);
    else if (gap < way_between(state, rooms_at(state, event), other, a->starts < b->starts))
        pairer->total += state->patterns->travel_prices[pairer->student];
}

ALWAYS_INLINE IntList events_of(const Patterns *patterns, int course)
{
    return patterns->lone_event[course] != NONE ? (IntList){&patterns->lone_event[course], 1}
                                                : list_at(&patterns->model.course_events, course);
}

/* A bit for each of up to 64 choices whose class may be within reach, or for each that has one. */
ALWAYS_INLINE uint64_t choices_in_reach(const PatternState *state, IntList classes, int first,
                                        uint64_t reach, bool wants_all)
{
    uint64_t hits = 0;
    for (int i = min_int(classes.count, first + 64) - 1; i >= first; i--)
        hits = 2 * hits + (wants_all ? classes.items[i] != NONE
                                     : (state->course_shadows[classes.items[i]].core & reach) != 0);
    return hits;
}

/* Pairs a class's events with each other, and with the student's others. */
ALWAYS_INLINE Cost pair_class(PatternState *state, int request, int course, int step,
                              bool wants_all)
{
    const Model *model = state->model;
    const Patterns *patterns = state->patterns;
    int student = model->input->requests[request].student, own = first_choice_of(model, student);
    int spared = model->input->requests[request].required ? NONE : request;
    IntList classes = {&state->choices->chosen[own], first_choice_of(model, student + 1) - own};
    IntList events = events_of(patterns, course);
    Pairer pairer = {state, student, step};
    for (int i = 0; i < events.count; i++) {
        int event = events.items[i];
        for (int j = 0; j < i; j++)
            pair_up(&pairer, event, events.items[j], spared);
        FOR_EACH_IN (other, list_at(&patterns->committed, student))
            pair_up(&pairer, event, other, spared);
        FOR_EACH_HIT (
            at, first, classes.count,
            choices_in_reach(state, classes, first, state->course_shadows[course].reach, wants_all))
            FOR_EACH_IN (other, events_of(patterns, classes.items[at]))
                pair_up(&pairer, event, other, max_int(spared, patterns->spared[own + at]));
    }
    return pairer.total;
}

/* Each class is paired with those after it. The work must not depend on when this is done. */
void add_students_to_edges(PatternState *state)
{
    const Demand *demand = &state->model->demand;
    int32_t *chosen = state->choices->chosen, *kept = NEW(int32_t, demand->n_choices);
    int64_t work = state->work;
    memcpy(kept, chosen, (size_t)demand->n_choices * sizeof *kept);
    state->edges_lack_students = false;
    for (int choice = 0; choice < demand->n_choices; choice++, host_poll()) {
        chosen[choice] = NONE;
        if (kept[choice] != NONE)
            pair_class(state, demand->request_of[choice], kept[choice], 1, true);
    }
    memcpy(chosen, kept, (size_t)demand->n_choices * sizeof *kept);
    host_free(kept);
    make_pending(state);
    state->has_overflowed = true;
    state->work = work;
}

static Cost seats_change(const PatternState *state, int event, int64_t heads)
{
    const Event *own = &state->model->events[event];
    if (!state->patterns->seats_follow || state->stands[event].room == NONE)
        return 0;
    int64_t seats = seats_in(state->model, rooms_at(state, event));
    return given_seats_price(state->model, own, state->given[event] + heads, seats) -
           given_seats_price(state->model, own, state->given[event], seats);
}

static Cost quote(State *base, int request, int course)
{
    PatternState *state = (PatternState *)base;
    const Model *model = state->model;
    const RequestRow *row = &model->input->requests[request];
    Cost price = state->patterns->has_joint_classes ? pair_class(state, request, course, 0, true)
                                                    : pair_class(state, request, course, 0, false);
    if (state->guards_requesters && price < HARD)
        price += guard_quote(state, row->student, course);
    if (!state->patterns->seats_follow && !model->levels[ID_STUDENT][row->student])
        return price;
    FOR_EACH_IN (event, events_of(state->patterns, course)) {
        int slot = *gene_of(base->problem, base->genes, event);
        int64_t drafted =
            state->choices->enrolled[course] - model->demand.taken[course] - state->given[event];
        if (slot != NONE)
            price += presence_price(model, ID_STUDENT, row->student, event, slot) +
                     seats_change(state, event, drafted + row->headcount) -
                     seats_change(state, event, drafted);
    }
    return price;
}

static Cost seat(State *base, int request, int course, int step)
{
    PatternState *state = (PatternState *)base;
    const RequestRow *row = &state->model->input->requests[request];
    Cost change = step * pair_class(state, request, course, step, !state->edges_lack_students);
    FOR_EACH_IN (event, events_of(state->patterns, course)) {
        change += seats_change(state, event, (int64_t)step * row->headcount);
        state->given[event] += (int64_t)step * row->headcount;
    }
    return change + touch_student_ledger(state, row->student);
}

const ChoiceHooks pattern_hooks = {quote, seat};
