/* The ProblemOps of the search on listed times, but for construction, repair and annealing. */
#include "problems/course/patterns/state.h"

#include "problems/common/clash_graph.h"

#include <string.h>

static const Spot waiting = {NONE, {NONE}};

Spot spot_of(const PatternState *state, int event)
{
    Spot spot;
    IntList rooms = rooms_at(state, event);
    spot.option = state->stands[event].option;
    spot.rooms[0] = NONE;
    for (int i = 0; i < rooms.count; i++)
        spot.rooms[i] = rooms.items[i];
    return spot;
}

static void book(Bookings *bookings, Booking booking)
{
    if (bookings->count == bookings->space)
        (void)APPEND(bookings->items, bookings->space);
    bookings->items[bookings->count++] = booking;
}

static void trace_courses(PatternState *state, int event)
{
    const Patterns *patterns = state->patterns;
    FOR_EACH_IN (course, state->model->events[event].courses) {
        Shadow all = {0};
        FOR_EACH_IN (own, list_at(&state->model->course_events, course))
            if (is_placed(state, own)) {
                Shadow one = patterns->shadows[patterns->menus[own]
                                                   .domain->whens.items[state->stands[own].option]];
                all = (Shadow){all.core | one.core, all.reach | one.reach};
            }
        state->course_shadows[course] = all;
    }
}

static void unbook(Bookings *bookings, int event)
{
    Booking *booking = &bookings->items[--bookings->count];
    while (booking->event != event)
        booking--;
    *booking = bookings->items[bookings->count];
}

void put_at(PatternState *state, int event, const Spot *spot, Cost own_price)
{
    const Menu *menu = &state->patterns->menus[event];
    int32_t *gene = (int32_t *)gene_of(state->base.problem, state->base.genes, event);
    Stand *stand = &state->stands[event];
    bool waits = spot->option == NONE;
    for (int i = 0; stand->option != NONE && i < menu->room_count; i++)
        unbook(&state->bookings[gene[1 + i]], event);
    state->base.waiting += waits - (stand->option == NONE);
    state->own_prices[event] = own_price;
    stand->option = spot->option;
    stand->room = waits ? NONE : spot->rooms[0];
    stand->when =
        waits ? (When){0} : state->patterns->whens[menu->domain->whens.items[spot->option]];
    state->cores[event] =
        waits ? 0 : state->patterns->shadows[menu->domain->whens.items[spot->option]].core;
    gene[0] = waits ? NONE : menu->slots.items[spot->option];
    for (int i = 0; i < menu->room_count; i++) {
        gene[1 + i] = waits ? NONE : spot->rooms[i];
        if (!waits)
            book(&state->bookings[spot->rooms[i]], (Booking){state->cores[event], event});
    }
    if (state->choices)
        trace_courses(state, event);
}

Cost lift_event(PatternState *state, int event)
{
    if (!is_placed(state, event))
        return 0;
    Spot spot = spot_of(state, event);
    Cost change = touch_ledgers(state, event) - state->own_prices[event] -
                  shared_price(state, event, &spot, NULL);
    put_at(state, event, &waiting, 0);
    return change + HARD;
}

Cost place_event(PatternState *state, int event, const Spot *spot, Rivals *rivals)
{
    Cost own = own_price(state, event, spot), shared = shared_price(state, event, spot, rivals);
    put_at(state, event, spot, own);
    return own + shared + touch_ledgers(state, event) - HARD;
}

void keep_change(PatternState *state, Cost change)
{
    score_add(&state->base.score, change);
    score_merge(&state->base.score, price_ledgers(state));
    settle_ledgers(state, true);
    keep_students(state);
}

/* The score lacks the touched ledgers until keep_change(). */
static void shift_event(PatternState *state, int event, const Spot *spot)
{
    Cost change = lift_event(state, event);
    score_add(&state->base.score,
              spot->option == NONE ? change : change + place_event(state, event, spot, NULL));
}

void move_event(PatternState *state, int event, const Spot *spot)
{
    shift_event(state, event, spot ? spot : &waiting);
    keep_change(state, 0);
}

static State *new_state(const Problem *problem)
{
    const Patterns *patterns = (const Patterns *)problem;
    const Model *model = &patterns->model;
    int n_events = model->n_events;
    PatternState *state = NEW(PatternState, 1);
    *state = (PatternState){{problem, new_nones(problem->length), {n_events, 0}, n_events},
                            model,
                            patterns,
                            .stands = NEW(Stand, n_events),
                            .cores = NEW(uint64_t, n_events),
                            .course_shadows = NEW(Shadow, model->n_courses + 1) + 1,
                            .pending = NEW(Pending, MOST_PENDING),
                            .masks = NEW(uint64_t, n_events + patterns->first_end[n_events]),
                            .mask_prices = NEW(float, n_events + patterns->first_end[n_events]),
                            .own_prices = NEW(Cost, n_events),
                            .neighbours = NEW(Neighbours, n_events),
                            .bookings = NEW(Bookings, model->n_rooms),
                            .given = NEW(int64_t, n_events),
                            .link_words = NEW(uint64_t, patterns->n_link_words),
                            .link_rows_known = NEW(bool, patterns->n_link_rows),
                            .costs = NEW(Cost, patterns->most_options),
                            .shortlist = NEW(Candidate, patterns->most_options),
                            .near = NEW(Near, n_events)};
    for (int event = 0; event < n_events; event++, host_poll()) {
        state->stands[event] =
            (Stand){.room = NONE, .option = NONE, .hold = standing_hold(patterns, event)};
        for (int i = patterns->neighbours.start[event]; i < patterns->neighbours.start[event + 1];
             i++)
            change_edge(state, event, patterns->neighbours.items[i], patterns->edges[i]);
    }
    if (model->input->n_requests)
        state->choices = choices_new(&state->base, &pattern_hooks,
                                     state->base.genes + problem->gene_start[n_events], true);
    open_ledgers(state);
    return &state->base;
}

static Spot spot_from(const PatternState *state, int event, const int32_t *gene)
{
    const Menu *menu = &state->patterns->menus[event];
    Spot spot = waiting;
    if (gene && *gene != NONE) {
        spot.option = list_find(menu->slots, *gene);
        memcpy(spot.rooms, gene + 1, (size_t)menu->room_count * sizeof *gene);
    }
    return spot;
}

static void load(State *base, const int32_t *genes)
{
    PatternState *state = (PatternState *)base;
    for (int event = 0; event < state->model->n_events; event++)
        if (!same_gene(base->problem, base->genes, genes, event)) {
            Spot spot = spot_from(state, event, gene_of(base->problem, genes, event));
            shift_event(state, event, &spot);
            host_poll();
        }
    if (state->choices)
        choices_load(state->choices, genes + base->problem->gene_start[state->model->n_events]);
    keep_change(state, 0);
}

/* Students leave a class that they can no longer attend. */
static void set_gene(State *base, int gene, const int32_t *value)
{
    PatternState *state = (PatternState *)base;
    Spot spot = spot_from(state, gene, value);
    int64_t hard = base->score.hard - base->waiting;
    Random random = {0};
    move_event(state, gene, &spot);
    if (value && state->choices && base->score.hard - base->waiting > hard)
        FOR_EACH_IN (course, state->model->events[gene].courses)
            keep_change(state, choices_follow(state->choices, course, &random, NO_BOUND));
}

static bool collide(const Problem *problem, int gene, const int32_t *value, int other,
                    const int32_t *other_value)
{
    const Patterns *patterns = (const Patterns *)problem;
    return (patterns->menus[gene].room_count && patterns->menus[other].room_count &&
            value[1] == other_value[1]) ||
           list_find(list_at(&patterns->neighbours, gene), other) != NONE;
}

/* Its option, then each room that is not pinned. */
static int allele_counts(const Problem *problem, int gene, int *counts)
{
    const Patterns *patterns = (const Patterns *)problem;
    const Menu *menu = &patterns->menus[gene];
    counts[0] = menu->slots.count;
    counts[1] = 1;
    for (int i = 0; i < menu->room_count - menu->pinned.count; i++)
        counts[1 + i] = patterns->model.n_rooms;
    return 1 + max_int(menu->room_count - menu->pinned.count, 1);
}

static void set_alleles(State *base, int gene, const int *alleles)
{
    PatternState *state = (PatternState *)base;
    const Menu *menu = &state->patterns->menus[gene];
    Spot spot = {alleles[0], {NONE}};
    for (int i = 0; i < menu->room_count; i++) {
        spot.rooms[i] =
            i < menu->pinned.count ? menu->pinned.items[i] : alleles[1 + i - menu->pinned.count];
        while (list_has((IntList){spot.rooms, i}, spot.rooms[i]))
            spot.rooms[i] = (spot.rooms[i] + 1) % state->model->n_rooms;
    }
    order_rooms(state, gene, &spot);
    move_event(state, gene, &spot);
}

static void settle(State *base)
{
    PatternState *state = (PatternState *)base;
    if (state->choices)
        choices_redo(state->choices);
    keep_change(state, 0);
}

static Cost gene_cost(State *base, int gene)
{
    PatternState *state = (PatternState *)base;
    Spot spot = spot_of(state, gene);
    return spot.option == NONE ? 0
                               : state->own_prices[gene] + shared_price(state, gene, &spot, NULL);
}

bool breaks_hard_rule(PatternState *state, int event)
{
    return !is_placed(state, event) || hard_part(gene_cost(&state->base, event)) > 0 ||
           is_in_breach(state, event);
}

static Appraiser *new_appraiser(const Problem *problem, const Recipe *recipe)
{
    (void)problem;
    if (recipe->algorithm == ALGORITHM_LONG)
        host_fail(FAIL_PARAMETER, "Use another algorithm, or slots.",
                  "algorithm \"%s\" is defined on slots, but a course has a pattern_id",
                  algorithm_names[recipe->algorithm]);
    return NULL;
}

/* A colouring says little where different times overlap. */
static Graph *graph(const Problem *problem)
{
    const Patterns *patterns = (const Patterns *)problem;
    for (int a = 0; a < patterns->n_whens; a++, host_poll())
        for (int b = 0; b < a; b++)
            if (overlap(&patterns->whens[a], &patterns->whens[b]))
                return NULL;
    return clash_graph(problem);
}

const ProblemOps pattern_ops = {.new_state = new_state,
                                .load = load,
                                .construct = pattern_construct,
                                .repair = pattern_repair,
                                .graph = graph,
                                .place = pattern_place,
                                .mend = pattern_mend,
                                .set_gene = set_gene,
                                .anneal = pattern_anneal,
                                .collide = collide,
                                .allele_counts = allele_counts,
                                .set_alleles = set_alleles,
                                .settle = settle,
                                .gene_cost = gene_cost,
                                .new_appraiser = new_appraiser};
