/* Kinds of events, and what slots and rooms cost them. */
#include "problems/course/grid/grid.h"

#include <math.h>
#include <string.h>

#define MOST_LISTED_ROOM_COSTS (4 << 20)

static bool same_kind(const Event *a, const Event *b)
{
    return !list_compare(a->courses, b->courses) && a->minutes == b->minutes &&
           a->weeks == b->weeks && a->needs_room == b->needs_room && a->pin.slot == b->pin.slot &&
           a->pin.room == b->pin.room &&
           !memcmp(a->features.bits, b->features.bits, sizeof a->features.bits);
}

static void find_kinds(const CourseModel *model, Tables *tables)
{
    bool *ordered = NEW(bool, model->n_events);
    for (int i = 0; i < model->n_links; i++)
        if (link_orders(model, &model->links[i]))
            ordered[model->links[i].event] = ordered[model->links[i].other] = true;
    tables->kind_of = NEW(int, model->n_events);
    for (int event = 0; event < model->n_events; event++) {
        const Event *own = &model->events[event];
        if (event == 0 || ordered[event] || ordered[event - 1] || !same_kind(own, own - 1))
            APPEND(tables->kinds, tables->n_kinds) =
                (Kind){.courses = own->courses, .pin = own->pin, .first_event = event};
        tables->kinds[tables->n_kinds - 1].n_events++;
        tables->kind_of[event] = tables->n_kinds - 1;
    }
    host_free(ordered);
}

static void add_hours(const Hours *hours, int id, Cost *per_slot)
{
    for (int slot = 0; hours->levels[id] && slot < hours->input->n_slots; slot++)
        per_slot[slot] += hour_price(hours, id, slot);
}

typedef struct {
    Gatherer cohorts, lecturers;
    Cost *per_slot;
} SlotScratch;

/* What taking each slot costs an event, whether it starts there or earlier. */
static void price_each_slot(const CourseModel *model, const Event *event, SlotScratch *scratch)
{
    const Calendar *calendar = &model->calendar;
    IntList cohorts = gather(&scratch->cohorts, &model->course_cohorts, event->courses);
    IntList lecturers = gather(&scratch->lecturers, &model->course_lecturers, event->courses);
    double students = 0, people = cohorts.count + lecturers.count + event->courses.count;
    FOR_EACH_IN (cohort, cohorts)
        students += (double)model->cohorts.headcount[cohort];
    const Rule *last_slot = course_rule(model, RULE_LAST_SLOT);
    if (last_slot->settings[LAST_SLOT_PER] == PER_MEETING)
        students = 1;
    rule_check_range(model->rules, RULE_LAST_SLOT, students);
    if (model->input->n_availability)
        for (int i = 0; i < 2; i++) {
            RuleId id = i ? RULE_PREFERENCE : RULE_UNAVAILABLE;
            rule_check_range(model->rules, id, 2 * people * calendar->most_a_day);
            rule_check_breaches(model->rules, id, people);
        }

    for (int slot = 0; slot < calendar->n_slots; slot++) {
        scratch->per_slot[slot] =
            rule_price(course_rule(model, RULE_SLOT_PENALTY), calendar->slots[slot].penalty);
        if (slot + 1 == calendar->first_slot[calendar->day[slot] + 1])
            scratch->per_slot[slot] += rule_price(last_slot, (int64_t)students);
    }
    FOR_EACH_IN (course, event->courses)
        add_hours(&model->course_hours, course, scratch->per_slot);
    FOR_EACH_IN (lecturer, lecturers)
        add_hours(&model->lecturer_hours, lecturer, scratch->per_slot);
    FOR_EACH_IN (cohort, cohorts)
        add_hours(&model->student_hours, list_at(&model->cohorts.students, cohort).items[0],
                  scratch->per_slot);
}

static IntList usable_slots(const Kind *kind, int n_slots)
{
    int *slots = NEW(int, n_slots), count = 0;
    int64_t fewest = INT64_MAX;
    for (int slot = 0; slot < n_slots; slot++) {
        int64_t hard = hard_part(kind->slot_cost[slot]);
        if ((kind->pin.slot != NONE && kind->pin.slot != slot) || hard > fewest)
            continue;
        if (hard < fewest)
            count = 0;
        fewest = hard;
        slots[count++] = slot;
    }
    return (IntList){slots, count};
}

static void price_slots(const CourseModel *model, Tables *tables)
{
    int n_slots = model->calendar.n_slots, longest = 1;
    tables->slot_words = (n_slots + 63) / 64;
    SlotScratch scratch = {gatherer_new(model->cohorts.count),
                           gatherer_new(model->input->ids[ID_LECTURER].count), NEW(Cost, n_slots)};
    for (Kind *kind = tables->kinds; kind < tables->kinds + tables->n_kinds; kind++) {
        Cost *cost = NEW(Cost, n_slots);
        uint8_t *spans = NEW(uint8_t, n_slots);
        price_each_slot(model, &model->events[kind->first_event], &scratch);
        for (int slot = 0; slot < n_slots; slot++) {
            Span span = event_span(model, kind->first_event, slot);
            spans[slot] = (uint8_t)span.slots;
            longest = max_int(longest, span.slots);
            cost[slot] = rule_price(course_rule(model, RULE_SLOT_LENGTH), !span.fits);
            for (int i = 0; i < span.slots; i++)
                cost[slot] += scratch.per_slot[slot + i];
        }
        kind->slot_cost = cost;
        kind->span = spans;
        kind->usable = usable_slots(kind, n_slots);
        host_poll();
    }
    course_order_narrow(model, tables);
    for (Kind *kind = tables->kinds; kind < tables->kinds + tables->n_kinds; kind++) {
        uint64_t *bits = NEW(uint64_t, tables->slot_words);
        FOR_EACH_IN (slot, kind->usable)
            flip_bit(bits, slot);
        kind->usable_bits = bits;
        host_poll();
    }
    tables->has_spans = longest > 1;
    tables->span_shift = longest > 1 ? highest_bit((uint64_t)longest - 1) + 1 : 0;
}

Cost work_out_room_cost(const CourseModel *model, const Event *event, int room)
{
    const RoomRow *row = &model->rooms[room];
    const Rule *waste = course_rule(model, RULE_ROOM_WASTE);
    int64_t empty = excess(row->capacity, event->snug_seats);
    return rule_price(course_rule(model, RULE_ROOM_CAPACITY), excess(event->size, row->capacity)) +
           rule_price(course_rule(model, RULE_ROOM_FIT), !room_suits(model, event, room)) +
           rule_price(course_rule(model, RULE_ROOM_PENALTY), row->penalty) +
           rule_price(waste,
                      (uint32_t)empty / (uint32_t)max_int(waste->settings[ROOM_WASTE_SEATS], 1));
}

static bool suits_every_room(const CourseModel *model, const Event *event)
{
    FOR_EACH_IN (course, event->courses)
        if (list_at(&model->allowed_rooms, course).count)
            return false;
    return features_cover(&(Features){0}, &event->features);
}

/* The quick way for a large input: among the rooms that are large enough, if any will do. */
static bool find_plain_fit(const CourseModel *model, const Kind *kind, uint64_t *fit)
{
    const Event *event = &model->events[kind->first_event];
    bool any = false;
    if (course_rule(model, RULE_ROOM_CAPACITY)->mode != MODE_HARD ||
        course_rule(model, RULE_ROOM_FIT)->mode != MODE_HARD ||
        course_rule(model, RULE_ROOM_WASTE)->mode == MODE_HARD ||
        course_rule(model, RULE_ROOM_PENALTY)->mode == MODE_HARD)
        return false;
    bool all = suits_every_room(model, event);
    for (int room = kind->first_large; room < model->n_rooms; room++)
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

static void find_fit(const CourseModel *model, Tables *tables, const Kind *kind, uint64_t *fit)
{
    if (kind->pin.room != NONE) {
        flip_bit(fit, kind->pin.room);
        return;
    }
    if (!kind->room_cost && find_plain_fit(model, kind, fit)) {
        tables->rooms_matter = true;
        return;
    }
    Cost least = INT64_MAX;
    for (int room = 0; room < model->n_rooms; room++)
        least = min_int64(least, room_cost(model, kind, room));
    for (int room = 0; room < model->n_rooms; room++) {
        Cost cost = room_cost(model, kind, room);
        if (hard_part(cost) == hard_part(least)) {
            flip_bit(fit, room);
            tables->rooms_matter |= cost != least;
        }
    }
}

static void price_rooms(const CourseModel *model, Tables *tables)
{
    bool listed = (int64_t)tables->n_kinds * model->n_rooms <= MOST_LISTED_ROOM_COSTS;
    tables->room_words = (model->n_rooms + 63) / 64;
    for (Kind *kind = tables->kinds; kind < tables->kinds + tables->n_kinds; kind++) {
        const Event *event = &model->events[kind->first_event];
        if (!event->needs_room)
            continue;
        rule_check_range(model->rules, RULE_ROOM_CAPACITY, (double)event->size);
        while (kind->first_large < model->n_rooms &&
               model->rooms[kind->first_large].capacity < event->size)
            kind->first_large++;
        Cost *costs = listed ? NEW(Cost, model->n_rooms) : NULL;
        for (int room = 0; costs && room < model->n_rooms; room++)
            costs[room] = work_out_room_cost(model, event, room);
        kind->room_cost = costs;
        uint64_t *fit = NEW(uint64_t, tables->room_words);
        find_fit(model, tables, kind, fit);
        kind->fit = fit;
        host_poll();
    }
}

static void list_links(const CourseModel *model, Tables *tables)
{
    Pairs in_time = {0}, in_room = {0};
    double *cost = NEW(double, model->n_events), most = 0, most_links = 0;
    for (int i = 0; i < model->n_links; i++) {
        const Link *link = &model->links[i];
        Pairs *pairs = link->row->kind == RELATION_SAME_ROOM ? &in_room : &in_time;
        pairs_add(pairs, link->event, i);
        pairs_add(pairs, link->other, i);
        cost[link->event] += (double)soft_part(link_unit(model, link));
        cost[link->other] += (double)soft_part(link_unit(model, link));
        most = fmax(most, fmax(cost[link->event], cost[link->other]));
        tables->has_drags |= link->row->kind == RELATION_SAME_TIME ||
                             link->row->kind == RELATION_CONSECUTIVE ||
                             link->row->kind == RELATION_SAME_DAY;
    }
    tables->room_extras |= in_room.count > 0;
    tables->time_links = lists_from_pairs(&in_time, model->n_events);
    tables->room_links = lists_from_pairs(&in_room, model->n_events);
    for (int event = 0; event < model->n_events; event++)
        most_links = fmax(most_links, list_at(&tables->time_links, event).count +
                                          list_at(&tables->room_links, event).count);
    rule_check_breaches(model->rules, RULE_RELATION, most_links);
    if (most > (double)MAX_GENE_COST / 4)
        host_fail(FAIL_LIMIT, "Divide all weights by a common factor.",
                  "the relations of one meeting could cost %.0f; the limit is %.0f", most,
                  (double)MAX_GENE_COST / 4);
    host_free(cost);
}

static bool has_meetings(const CourseModel *model, int subject)
{
    FOR_EACH_IN (course, list_at(&model->demand.classes, subject))
        if (model->input->courses[course].meetings)
            return true;
    return false;
}

static void list_prerequisites(const CourseModel *model, Tables *tables)
{
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_prerequisites && rule_is_on(model, RULE_PREREQUISITE_OVERLAP);
         i++) {
        const PrerequisiteRow *row = &input->prerequisites[i];
        if (row->subject != row->requires && has_meetings(model, row->subject) &&
            has_meetings(model, row->requires)) {
            pairs_add(&pairs, row->subject, i);
            pairs_add(&pairs, row->requires, i);
        }
    }
    if (!pairs.count)
        return;
    tables->prerequisites = lists_from_pairs(&pairs, input->ids[ID_SUBJECT].count);
    for (int subject = 0; subject < tables->prerequisites.count; subject++)
        rule_check_range(model->rules, RULE_PREREQUISITE_OVERLAP,
                         list_at(&tables->prerequisites, subject).count);
}

static void check_ranges(const CourseModel *model)
{
    const Input *input = model->input;
    const Rules *rules = model->rules;
    for (int slot = 0; slot < input->n_slots; slot++)
        rule_check_range(rules, RULE_SLOT_PENALTY,
                         (double)input->slots[slot].penalty * model->calendar.most_a_day);
    for (int room = 0; room < input->n_rooms; room++) {
        rule_check_range(rules, RULE_ROOM_PENALTY, input->rooms[room].penalty);
        rule_check_range(rules, RULE_ROOM_WASTE, input->rooms[room].capacity);
    }
    const int *changes = rules->of[RULE_CHANGES].settings;
    rule_check_range(rules, RULE_CHANGES,
                     max_int(changes[COURSE_CHANGES_TIME], changes[COURSE_CHANGES_ROOM]));
    if (model->n_rooms) {
        double sharers = ceil((double)model->n_events / model->n_rooms);
        rule_check_range(rules, RULE_ROOM_CLASH, sharers);
        rule_check_breaches(rules, RULE_ROOM_CLASH, sharers);
    }
}

static void set_units(const CourseModel *model, Tables *tables)
{
    const Input *input = model->input;
    const Rule *changes = course_rule(model, RULE_CHANGES);
    tables->room_clash = rule_unit(course_rule(model, RULE_ROOM_CLASH));
    tables->rooms_exclusive = tables->room_clash == HARD && !model->has_weeks;
    tables->changed_time = rule_price(changes, changes->settings[COURSE_CHANGES_TIME]);
    tables->changed_room = rule_price(changes, changes->settings[COURSE_CHANGES_ROOM]);
    tables->has_homes = input->n_baseline && changes->mode != MODE_OFF;
    for (int course = 0; course < input->n_courses; course++) {
        if (input->courses[course].meetings < 2)
            continue;
        tables->stability = rule_unit(course_rule(model, RULE_ROOM_STABILITY));
        tables->min_days = rule_unit(course_rule(model, RULE_MIN_DAYS));
    }
    tables->room_extras |= tables->has_homes || tables->travellers.value;
    for (int i = 0; i < input->n_availability; i++)
        tables->room_extras |= input->availability[i].room != NONE;
    tables->rooms_matter |= tables->room_extras || tables->stability ||
                            (tables->room_clash && tables->room_clash != HARD);
    tables->quick &= !tables->prerequisites.count && !input->n_requests;
}

/* Each event's rivals, and its cohort with the most courses. */
static void describe_rivalry(CourseModel *model, Tables *tables)
{
    int *cohorts = NEW(int, model->n_events), *rivals = NEW(int, model->n_events);
    for (int kind = 0; kind < tables->n_kinds; kind++) {
        const Kind *own = &tables->kinds[kind];
        int count = 0, widest = NONE, width = 0;
        FOR_EACH_IN (other, list_at(&tables->hard.neighbours, kind))
            count += tables->kinds[other].n_events - (other == kind);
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
    for (Kind *kind = tables->kinds; kind < tables->kinds + tables->n_kinds; kind++)
        kind->urgency = (float)(0.1 + 0.9 * (rivals[kind->first_event] + 1) / mean);
    model->problem.cohort = cohorts;
    model->problem.rivals = rivals;
}

const Tables *course_tables_build(CourseModel *model)
{
    Tables *tables = NEW(Tables, 1);
    check_ranges(model);
    find_kinds(model, tables);
    price_slots(model, tables);
    price_rooms(model, tables);
    list_links(model, tables);
    list_prerequisites(model, tables);
    course_edges_build(model, tables);
    course_groups_build(model, tables);
    set_units(model, tables);
    describe_rivalry(model, tables);
    return tables;
}
