/* The course problem's ProblemOps, but for construction and annealing. */
#include "problems/course/grid/state.h"

#include "problems/common/clash_graph.h"
#include "problems/course/grid/clashes.h"
#include "problems/course/grid/days.h"
#include "problems/course/grid/rooms.h"
#include "problems/course/grid/sections.h"
#include "problems/course/grid/suites.h"

static State *new_state(const Problem *problem)
{
    const Model *model = (const Model *)problem;
    const Grid *grid = (const Grid *)problem;
    size_t n_slots = (size_t)model->calendar.n_slots;
    CourseState *state = NEW(CourseState, 1);
    state->base = (State){.problem = problem,
                          .genes = new_nones(problem->length),
                          .score = {model->n_events, 0},
                          .waiting = model->n_events};
    state->model = model;
    state->grid = grid;
    state->place = (Place *)state->base.genes;
    state->when = new_nones(model->n_events);

    state->pressure = NEW(uint64_t, n_slots * grid->n_bundles);
    state->soft_pressure = grid->soft.value ? NEW(Cost, n_slots * grid->n_bundles) : NULL;
    state->obstacles = NEW(Obstacles, (size_t)grid->slot_words * grid->n_bundles);
    state->event_words = (model->n_events + 63) / 64;
    state->present = NEW(uint64_t, n_slots * state->event_words);
    days_start(state);
    rooms_start(state);
    sections_start(state);
    return &state->base;
}

ALWAYS_INLINE Cost time_price(const CourseState *state, int event, int slot)
{
    Cost price = slot_price(state, event, slot, true);
    return state->grid->has_links ? price + links_price(state, event, slot) : price;
}

static Cost put_in_time(CourseState *state, int event, int slot)
{
    int old = state->when[event];
    int waits = (slot == NONE) - (old == NONE);
    Cost change = waits * HARD;
    state->base.waiting += waits;
    if (old != NONE) {
        add_pressure(state, event, old, -1);
        change -= time_price(state, event, old);
    }
    if (slot != NONE) {
        change += time_price(state, event, slot);
        add_pressure(state, event, slot, 1);
    }
    change += days_move(state, event, old, slot);
    if (state->choices)
        plans_notice(state, event);
    return change;
}

void move_to_suite(CourseState *state, int event, Place place, const Suite *suite)
{
    Cost change = leave_room(state, event);
    if (place.slot != state->when[event])
        change += put_in_time(state, event, place.slot);
    change += suite ? take_suite(state, event, place.slot, suite) : take_room(state, event, place);
    commit_rooms(state);
    score_add(&state->base.score, change);
}

/* Finds the rooms that an event has there now, or had there in the baseline, if it can have them.
 */
static bool find_known_suite(const CourseState *state, int event, Place place, Suite *suite)
{
    const Event *own = &state->model->events[event];
    if (place.slot == state->place[event].slot && place.room == state->place[event].room) {
        *suite = suite_of(state->grid, state->base.genes, event);
        return true;
    }
    if (place.slot != own->home.slot || !can_keep_rooms(state->model, event))
        return false;
    *suite = suite_from(own, own->old_rooms);
    return suite->rooms[0] == place.room;
}

void move_to_place(CourseState *state, int event, Place place)
{
    Suite suite;
    bool is_known = takes_several(state->grid, event) && place.room != NONE &&
                    find_known_suite(state, event, place, &suite);
    move_to_suite(state, event, place, is_known ? &suite : NULL);
}

void put_event(CourseState *state, int event, Place place)
{
    move_to_place(state, event, place);
    sections_update(state);
}

void put_in_suite(CourseState *state, int event, Place place, const Suite *suite)
{
    move_to_suite(state, event, place, suite);
    sections_update(state);
}

static void set_gene(State *base, int gene, const int32_t *value)
{
    CourseState *state = (CourseState *)base;
    move_to_place(state, gene, value ? *places_of(value) : NOWHERE);
    if (state->choices && value)
        sections_make_way(state, gene);
}

/* Events may pass through each other's places on the way, as clashes are only costs. */
static void move_all(CourseState *state, const int32_t *genes)
{
    for (int event = 0; event < state->model->n_events; event++) {
        Place place = genes[(size_t)2 * event] == NONE ? NOWHERE : places_of(genes)[event];
        IntList further =
            place.slot == NONE ? (IntList){0} : further_rooms(state->grid, genes, event);
        if (place.slot == state->place[event].slot && place.room == state->place[event].room &&
            (!further.count ||
             !list_compare(further, further_rooms(state->grid, state->base.genes, event))))
            continue;
        if (further.count) {
            Suite suite = suite_of(state->grid, genes, event);
            move_to_suite(state, event, place, &suite);
        } else
            move_to_suite(state, event, place, NULL);
        host_poll();
    }
}

static void load(State *base, const int32_t *genes)
{
    CourseState *state = (CourseState *)base;
    move_all(state, genes);
    if (state->choices)
        sections_load(state, classes_of(state->model, genes));
}

static bool collide(const Problem *problem, int gene, const int32_t *value, int other,
                    const int32_t *other_value)
{
    const Grid *grid = (const Grid *)problem;
    int room = places_of(value)->room, other_room = places_of(other_value)->room;
    return (room != NONE && other_room != NONE &&
            (rooms_overlap(&grid->model, room, other_room) || takes_several(grid, gene) ||
             takes_several(grid, other))) ||
           hard_edge(grid, grid->bundle_of[gene], grid->bundle_of[other]);
}

static int allele_counts(const Problem *problem, int gene, int *counts)
{
    const Model *model = (const Model *)problem;
    const Event *event = &model->events[gene];
    counts[0] = event->pin.slot == NONE ? model->calendar.n_slots : 1;
    counts[1] = event->pin.room == NONE && event->needs_room ? model->n_rooms : 1;
    return 2;
}

static void set_alleles(State *base, int gene, const int *alleles)
{
    CourseState *state = (CourseState *)base;
    const Event *event = &state->model->events[gene];
    Place place = event->pin;
    if (place.slot == NONE)
        place.slot = alleles[0];
    if (place.room == NONE && event->needs_room)
        place.room = alleles[1];
    move_to_place(state, gene, place);
}

/* No allele names a further room, so those must not depend on the order in which genes were set. */
static void choose_suites_anew(CourseState *state)
{
    Place *places = NEW(Place, state->model->n_events);
    for (int event = 0; event < state->model->n_events; event++)
        if (takes_several(state->grid, event)) {
            places[event] = state->place[event];
            score_add(&state->base.score, leave_room(state, event));
            commit_rooms(state);
        }
    for (int event = 0; event < state->model->n_events; event++)
        if (takes_several(state->grid, event)) {
            Suite suite;
            Place place = places[event];
            bool is_known = place.room != NONE && find_known_suite(state, event, place, &suite);
            score_add(&state->base.score, is_known ? take_suite(state, event, place.slot, &suite)
                                                   : take_room(state, event, place));
            commit_rooms(state);
        }
    host_free(places);
}

static void settle(State *base)
{
    CourseState *state = (CourseState *)base;
    if (state->grid->further_start)
        choose_suites_anew(state);
    if (state->choices)
        sections_redo(state, false);
}

static Cost gene_cost(State *base, int gene)
{
    CourseState *state = (CourseState *)base;
    const Grid *grid = state->grid;
    Place place = state->place[gene];
    if (place.slot == NONE)
        return 0;
    int bundle = grid->bundle_of[gene];
    Cost cost = time_price(state, gene, place.slot) + place_price(state, gene, place) -
                edge_price(grid, bundle, bundle) * grid->bundles[bundle].span[place.slot];
    days_move(state, gene, place.slot, NONE);
    return cost + days_move(state, gene, NONE, place.slot);
}

static void place(State *base, int event, int slot, Random *random)
{
    CourseState *state = (CourseState *)base;
    int pin = state->model->events[event].pin.slot;
    place_in(state, event, pin != NONE ? pin : slot, random);
}

const ProblemOps course_ops = {.new_state = new_state,
                               .load = load,
                               .construct = course_construct,
                               .repair = course_repair,
                               .graph = clash_graph,
                               .place = place,
                               .mend = course_mend,
                               .set_gene = set_gene,
                               .anneal = course_anneal,
                               .collide = collide,
                               .allele_counts = allele_counts,
                               .set_alleles = set_alleles,
                               .settle = settle,
                               .gene_cost = gene_cost,
                               .new_appraiser = course_new_appraiser};
