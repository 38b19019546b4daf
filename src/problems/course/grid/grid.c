/* Bundles of events, and what slots and rooms cost them. */
#include "problems/course/grid/grid.h"

#include <math.h>
#include <string.h>

#include "problems/course/grid/links.h"
#include "problems/course/grid/plans.h"
#include "problems/course/grid/suites.h"

#define MOST_LISTED_ROOM_COSTS (4 << 20)

static void find_bundles(const Model *model, Grid *grid)
{
    bool *ordered = NEW(bool, model->n_events);
    for (int i = 0; i < model->n_links; i++)
        if (link_orders(&model->links[i]))
            ordered[model->links[i].event] = ordered[model->links[i].other] = true;
    grid->bundle_of = NEW(int, model->n_events);
    for (int event = 0; event < model->n_events; event++) {
        const Event *own = &model->events[event];
        if (event == 0 || ordered[event] || ordered[event - 1] || !events_are_alike(own, own - 1))
            APPEND(grid->bundles, grid->n_bundles) =
                (Bundle){.courses = own->courses,
                         .pin = own->pin,
                         .first_event = event,
                         .usual_span = usual_span(model, event),
                         .spreads = list_at(&model->event_spreads, event),
                         .slot_cost = model->start_prices[event]};
        grid->bundles[grid->n_bundles - 1].n_events++;
        grid->bundle_of[event] = grid->n_bundles - 1;
    }
    host_free(ordered);
}

static IntList usable_slots(const Bundle *bundle, int n_slots)
{
    int *slots = NEW(int, n_slots), count = 0;
    int64_t fewest = INT64_MAX;
    for (int slot = 0; slot < n_slots; slot++) {
        int64_t hard = hard_part(bundle->slot_cost[slot]);
        if ((bundle->pin.slot != NONE && bundle->pin.slot != slot) || hard > fewest)
            continue;
        if (hard < fewest)
            count = 0;
        fewest = hard;
        slots[count++] = slot;
    }
    return (IntList){slots, count};
}

/* An event is booked in each of its slots: in each of its rooms, and in all that overlap those. */
static void count_bookings(const Model *model, Grid *grid, int longest)
{
    int rooms = 1, overlaps = 0;
    for (int event = 0; event < model->n_events; event++)
        rooms = max_int(rooms, model->events[event].room_count);
    for (int room = 0; room < model->n_rooms; room++)
        overlaps = max_int(overlaps, overlapping_rooms(model, room).count);
    int most = longest * rooms * (overlaps + 1);
    grid->span_shift = most > 1 ? highest_bit((uint64_t)most - 1) + 1 : 0;
    if ((int64_t)model->n_events << grid->span_shift > INT32_MAX)
        host_fail(FAIL_LIMIT, "List only the parts that are booked by themselves.",
                  "room_parts makes one room overlap %d others, too many for %d meetings", overlaps,
                  model->n_events);
}

static void price_slots(const Model *model, Grid *grid)
{
    int n_slots = model->calendar.n_slots, longest = 1;
    grid->slot_words = (n_slots + 63) / 64;
    uint8_t *spans = NEW(uint8_t, n_slots);
    for (Bundle *bundle = grid->bundles; bundle < grid->bundles + grid->n_bundles; bundle++) {
        for (int slot = 0; slot < n_slots; slot++) {
            spans[slot] = (uint8_t)event_span(model, bundle->first_event, slot).slots;
            longest = max_int(longest, spans[slot]);
        }
        bool is_usual = bundle > grid->bundles && !memcmp(spans, bundle[-1].span, (size_t)n_slots);
        bundle->span =
            is_usual ? bundle[-1].span : memcpy(NEW(uint8_t, n_slots), spans, (size_t)n_slots);
        bundle->usable = usable_slots(bundle, n_slots);
        host_poll();
    }
    grid_narrow_chains(grid);
    for (Bundle *bundle = grid->bundles; bundle < grid->bundles + grid->n_bundles; bundle++) {
        uint64_t *bits = NEW(uint64_t, grid->slot_words);
        FOR_EACH_IN (slot, bundle->usable)
            flip_bit(bits, slot);
        bundle->usable_bits = bits;
        host_poll();
    }
    grid->has_spans = longest > 1;
    count_bookings(model, grid, longest);
}

/* The quick way for a large input: among the rooms that are large enough, if any will do. */
static bool find_plain_fit(const Model *model, const Bundle *bundle, uint64_t *fit)
{
    const Event *event = &model->events[bundle->first_event];
    bool any = false;
    if (event->size < event->full_size || !rule_is_hard(model, RULE_ROOM_CAPACITY) ||
        !rule_is_hard(model, RULE_ROOM_FIT) || rule_is_hard(model, RULE_ROOM_WASTE) ||
        rule_is_hard(model, RULE_ROOM_PENALTY))
        return false;
    bool all = suits_every_room(model, event);
    for (int room = bundle->first_large; room < model->n_rooms; room++)
        if (all && room % 64 == 0 && room + 64 <= model->n_rooms) {
            fit[room / 64] = UINT64_MAX;
            room += 63;
            any = true;
        } else if (all || room_suits(model, event, room)) {
            flip_bit(fit, room);
            any = true;
        }
    return any;
}

static void find_best_rooms(const Model *model, Grid *grid, const Bundle *bundle, uint64_t *fit)
{
    Cost least = INT64_MAX;
    for (int room = 0; room < model->n_rooms; room++)
        least = min_int64(least, room_cost(model, bundle, room));
    for (int room = 0; room < model->n_rooms; room++) {
        Cost cost = room_cost(model, bundle, room);
        if (hard_part(cost) == hard_part(least)) {
            flip_bit(fit, room);
            grid->rooms_matter |= cost != least;
        }
    }
}

/* The largest room that suits is a main one even if it falls short. */
static void find_main_rooms(const Model *model, Bundle *bundle, uint64_t *fit)
{
    const Event *event = &model->events[bundle->first_event];
    int first = first_main_room(model, event, bundle->further), last = model->n_rooms - 1;
    while (!has_bit(bundle->further, last))
        last--;
    bundle->first_large = first != NONE ? first : max_int(last, event->room_count - 1);
    for (int room = bundle->first_large; room < model->n_rooms; room++)
        if (room == bundle->first_large || has_bit(bundle->further, room))
            flip_bit(fit, room);
}

static void find_fit(const Model *model, Grid *grid, Bundle *bundle, uint64_t *fit)
{
    if (model->events[bundle->first_event].room_count > 1) {
        uint64_t *further = NEW(uint64_t, grid->room_words);
        find_best_rooms(model, grid, bundle, further);
        bundle->further = further;
    }
    if (bundle->pin.room != NONE)
        flip_bit(fit, bundle->pin.room);
    else if (bundle->further)
        find_main_rooms(model, bundle, fit);
    else if (!bundle->room_cost && find_plain_fit(model, bundle, fit))
        grid->rooms_matter = true;
    else
        find_best_rooms(model, grid, bundle, fit);
}

static void list_further_rooms(Model *model, Grid *grid)
{
    if (!model->n_further_rooms)
        return;
    grid->further_start = NEW(int, model->n_events);
    for (int event = 0; event < model->n_events; event++) {
        grid->further_start[event] = model->problem.length;
        model->problem.length += model->events[event].room_count - 1;
    }
}

static void price_rooms(const Model *model, Grid *grid)
{
    bool listed = (int64_t)grid->n_bundles * model->n_rooms <= MOST_LISTED_ROOM_COSTS;
    grid->room_words = (model->n_rooms + 63) / 64;
    /* Bundles of one size mostly fit the same rooms, and share one set of them. */
    const uint64_t **by_size = NEW(const uint64_t *, model->n_rooms + 1);
    uint64_t *fit = NEW(uint64_t, grid->room_words);
    size_t bytes = sizeof *fit * (size_t)grid->room_words;
    for (Bundle *bundle = grid->bundles; bundle < grid->bundles + grid->n_bundles; bundle++) {
        const Event *event = &model->events[bundle->first_event];
        if (!event->needs_room)
            continue;
        bundle->first_large = first_room_for(model, event->full_size);
        Cost *costs = listed ? NEW(Cost, model->n_rooms) : NULL;
        for (int room = 0; costs && room < model->n_rooms; room++)
            costs[room] = room_price(model, event, room);
        bundle->room_cost = costs;
        find_fit(model, grid, bundle, memset(fit, 0, bytes));
        const uint64_t **known = &by_size[bundle->first_large];
        if (!*known || memcmp(*known, fit, bytes) != 0)
            *known = memcpy(NEW(uint64_t, grid->room_words), fit, bytes);
        bundle->fit = *known;
        host_poll();
    }
    FREE_ALL(fit, by_size);
}

static void list_prerequisites(const Model *model, Grid *grid)
{
    const Input *input = model->input;
    bool *meets = NEW(bool, input->ids[ID_SUBJECT].count);
    Pairs pairs = {0};
    for (int course = 0; course < input->n_courses; course++)
        meets[input->courses[course].subject] |= input->courses[course].meetings > 0;
    for (int i = 0; i < input->n_prerequisites && rule_is_on(model, RULE_PREREQUISITE_OVERLAP);
         i++) {
        const PrerequisiteRow *row = &input->prerequisites[i];
        if (row->subject != row->requires && meets[row->subject] && meets[row->requires]) {
            pairs_add(&pairs, row->subject, i);
            pairs_add(&pairs, row->requires, i);
        }
    }
    if (!pairs.count)
        return;
    grid->prerequisites = lists_from_pairs(&pairs, input->ids[ID_SUBJECT].count);
    for (int subject = 0; subject < grid->prerequisites.count; subject++)
        rule_check_range(model->rules, RULE_PREREQUISITE_OVERLAP,
                         list_at(&grid->prerequisites, subject).count);
}

static void set_units(const Model *model, Grid *grid)
{
    const Input *input = model->input;
    double sharers = model->n_rooms
                         ? ceil(((double)model->n_events + model->n_further_rooms) / model->n_rooms)
                         : 0;
    rule_check_range(model->rules, RULE_ROOM_CLASH, sharers);
    rule_check_breaches(model->rules, RULE_ROOM_CLASH, sharers);
    grid->room_clash = rule_unit(rule_of(model, RULE_ROOM_CLASH));
    grid->rooms_exclusive = grid->room_clash == HARD && !model->has_weeks;
    grid->changed_time = change_price(model, CHANGES_TIME);
    grid->changed_room = change_price(model, CHANGES_ROOM);
    grid->has_homes = input->n_baseline && rule_is_on(model, RULE_CHANGES);
    for (int course = 0; course < input->n_courses; course++) {
        if (input->courses[course].meetings < 2)
            continue;
        grid->stability = rule_unit(rule_of(model, RULE_ROOM_STABILITY));
        grid->min_days = rule_unit(rule_of(model, RULE_MIN_DAYS));
    }
    grid->room_extras |= grid->has_homes || grid->has_ledgers || counts_travel(model) ||
                         grid->further_start || seats_follow_enrolment(model);
    for (int i = 0; i < input->n_availability; i++)
        grid->room_extras |= input->availability[i].room != NONE;
    grid->room_extras |= model->around.slots[ID_ROOM] != NULL;
    grid->rooms_matter |= grid->room_extras || model->has_room_parts || grid->students_mind_rooms ||
                          grid->stability || (grid->room_clash && grid->room_clash != HARD);
    grid->books_simply = !grid->further_start && !model->has_room_parts && !input->n_requests;
    grid->quick &= !grid->prerequisites.count && !input->n_requests;
}

/* Each event's rivals, and its cohort with the most courses. */
static void describe_rivalry(Model *model, Grid *grid)
{
    int *cohorts = NEW(int, model->n_events), *rivals = NEW(int, model->n_events);
    for (int bundle = 0; bundle < grid->n_bundles; bundle++) {
        const Bundle *own = &grid->bundles[bundle];
        int count = 0, widest = NONE, width = 0;
        FOR_EACH_IN (other, list_at(&grid->hard.neighbours, bundle))
            count += grid->bundles[other].n_events - (other == bundle);
        FOR_EACH_IN (cohort, list_at(&model->course_cohorts, own->courses.items[0]))
            if (list_at(&model->cohorts.courses, cohort).count > width) {
                width = list_at(&model->cohorts.courses, cohort).count;
                widest = cohort;
            }
        for (int event = own->first_event; event < own->first_event + own->n_events; event++) {
            cohorts[event] = widest;
            rivals[event] = count;
        }
        host_poll();
    }
    double mean = 1;
    int most = 0;
    for (int event = 0; event < model->n_events; event++) {
        mean += (double)rivals[event] / model->n_events;
        most = max_int(most, rivals[event]);
    }
    /* Rivals would spread over every slot while such an event waits, and shut it out. */
    model->problem.genes_can_wait = most <= MAX_EJECTED_BY_WAITING * model->calendar.n_slots;
    for (Bundle *bundle = grid->bundles; bundle < grid->bundles + grid->n_bundles; bundle++)
        bundle->urgency = (float)(0.1 + 0.9 * (rivals[bundle->first_event] + 1) / mean);
    model->problem.cohort = cohorts;
    model->problem.rivals = rivals;
}

Grid *grid_build(const Input *input, const Rules *rules)
{
    Grid *grid = NEW(Grid, 1);
    Model *model = &grid->model;
    model_build(model, PROBLEM_COURSE, input, rules);
    int *start = NEW(int, model->n_events + 1);
    for (int event = 0; event <= model->n_events; event++)
        start[event] = 2 * event;
    model->problem.n_genes = model->n_events;
    model->problem.gene_start = start;
    model->problem.length = 2 * model->n_events + model->demand.n_choices;
    list_further_rooms(model, grid);
    find_bundles(model, grid);
    price_slots(model, grid);
    price_rooms(model, grid);
    grid_list_links(grid);
    grid_list_requesters(grid);
    list_prerequisites(model, grid);
    grid_build_edges(grid);
    grid_build_groups(grid);
    set_units(model, grid);
    describe_rivalry(model, grid);
    return grid;
}
