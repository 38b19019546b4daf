/* Where each event could be if it were the only one, and why some have no place at all. */
#include <string.h>

#include "problems/common/checks/check.h"
#include "problems/rules/hooks.h"

/* All that decides which rooms can hold an event. */
typedef struct {
    uint64_t features[MAX_FEATURES / 64];
    int least_room, pinned_room;
    int listed; /* with course_rooms or a room_count: its course, or -2 - event if it is unlike that
                 */
    int event;
} RoomNeeds;

static int compare_needs(const void *a, const void *b, const void *context)
{
    (void)context;
    return memcmp(a, b, offsetof(RoomNeeds, event));
}

static RoomNeeds needs_of(const Check *check, int number)
{
    const Model *model = check->model;
    const Event *event = &model->events[number];
    RoomNeeds needs = {.pinned_room = event->pin.room, .listed = NONE, .event = number};
    if (rule_is_hard(model, RULE_ROOM_CAPACITY))
        needs.least_room = first_room_for(model, event->size);
    host_poll();
    if (is_hard(check, RULE_ROOM_FIT))
        memcpy(needs.features, event->features.bits, sizeof needs.features);
    if (event->room_count > 1 || (is_hard(check, RULE_ROOM_FIT) && lists_its_rooms(model, event)))
        needs.listed = event->courses.count == 1 && !event->is_singled_out ? event->courses.items[0]
                                                                           : -2 - number;
    return needs;
}

static bool may_suit(const Check *check, const Event *event, int room)
{
    return !is_hard(check, RULE_ROOM_FIT) || room_suits(check->model, event, room);
}

static bool may_use(const Check *check, const Event *event, int room)
{
    return (event->pin.room == NONE || event->pin.room == room) && may_suit(check, event, room);
}

/* For an event that takes several: its pinned rooms, then the largest others that suit it. */
static IntList largest_rooms(const Check *check, int number, int *rooms)
{
    const Event *event = &check->model->events[number];
    IntList pinned = list_at(&check->model->pinned_rooms, number);
    int count = 0;
    FOR_EACH_IN (room, pinned)
        rooms[count++] = room;
    for (int room = check->model->n_rooms - 1; room >= 0 && count < event->room_count; room--)
        if (!list_has(pinned, room) && may_suit(check, event, room))
            rooms[count++] = room;
    return (IntList){rooms, count};
}

static int unsuitable_pin(const Check *check, int number)
{
    FOR_EACH_IN (room, list_at(&check->model->pinned_rooms, number))
        if (!may_suit(check, &check->model->events[number], room))
            return room;
    return NONE;
}

/* Those that can be one of its rooms, with the largest as the others. */
static void add_rooms_of_several(const Check *check, int number, Pairs *pairs, int set)
{
    const Model *model = check->model;
    const Event *event = &model->events[number];
    int items[MAX_ROOM_COUNT];
    IntList largest = largest_rooms(check, number, items);
    int64_t spare =
        is_hard(check, RULE_ROOM_CAPACITY) ? seats_in(model, largest) - event->size : INT32_MAX;
    if (largest.count < event->room_count || spare < 0 || unsuitable_pin(check, number) != NONE)
        return;
    FOR_EACH_IN (room, largest)
        pairs_add(pairs, set, room);
    int last = items[largest.count - 1];
    for (int room = 0; list_at(&model->pinned_rooms, number).count < largest.count && room < last;
         room++)
        if (model->input->rooms[last].capacity - model->input->rooms[room].capacity <= spare &&
            may_suit(check, event, room))
            pairs_add(pairs, set, room);
}

static void find_room_sets(Check *check)
{
    const Model *model = check->model;
    RoomNeeds *needs = NEW(RoomNeeds, model->n_events);
    int count = 0, n_sets = 0;
    for (int event = 0; event < model->n_events; event++) {
        check->reach[event].room_set = NONE;
        if (model->events[event].needs_room && model->id != PROBLEM_EXAM)
            needs[count++] = needs_of(check, event);
    }
    sort_items(needs, count, sizeof *needs, compare_needs, NULL);
    Pairs pairs = {0};
    for (int i = 0; i < count; i++) {
        if (i == 0 || compare_needs(&needs[i - 1], &needs[i], NULL)) {
            const Event *event = &model->events[needs[i].event];
            if (event->room_count > 1)
                add_rooms_of_several(check, needs[i].event, &pairs, n_sets);
            for (int room = needs[i].least_room; event->room_count == 1 && room < model->n_rooms;
                 room++)
                if (may_use(check, event, room))
                    pairs_add(&pairs, n_sets, room);
            n_sets++;
            host_poll();
        }
        check->reach[needs[i].event].room_set = n_sets - 1;
    }
    check->room_sets = lists_from_pairs(&pairs, n_sets);
    host_free(needs);
}

static void report_misplaced(Check *check, const Event *event, int pinned)
{
    finding(check->findings, SEVERITY_IMPOSSIBLE,
            (Concern){.courses = event->courses, .room = LIST_OF(pinned)}, "Move the pin.",
            "A meeting of %s is pinned to room %s, which lacks its features or is not among "
            "its course_rooms.",
            name_courses(check, event->courses), id_text(check->input, ID_ROOM, pinned));
}

static void report_too_few_rooms(Check *check, int number)
{
    const Event *event = &check->model->events[number];
    const char *who = name_courses(check, event->courses);
    int items[MAX_ROOM_COUNT];
    IntList largest = sort_ints(items, largest_rooms(check, number, items).count);
    Concern about = {.courses = event->courses};
    if (unsuitable_pin(check, number) != NONE)
        report_misplaced(check, event, unsuitable_pin(check, number));
    else if (largest.count < event->room_count)
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Lower its room_count, or compare its features and course_rooms with the rooms.",
                "A meeting of %s takes %d rooms, but can use only %d.", who, event->room_count,
                largest.count);
    else
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Raise its room_count, add a larger room, or give room_capacity a weight.",
                "A meeting of %s needs %lld seats, but the largest %d rooms that it may have, %s, "
                "have %lld.",
                who, (long long)event->size, largest.count,
                ids_phrase(check->input, ID_ROOM, largest),
                (long long)seats_in(check->model, largest));
}

static void report_no_room(Check *check, const Event *event)
{
    const Model *model = check->model;
    const char *who = name_courses(check, event->courses);
    int largest = model->n_rooms - 1, pinned = event->pin.room;
    while (largest >= 0 && !may_use(check, event, largest))
        largest--;
    int room = pinned != NONE ? pinned : largest;
    Concern about = {.courses = event->courses, .room = LIST_OF(room)};

    if (largest != NONE)
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Split the class, add a larger room, or give room_capacity a weight.",
                "A meeting of %s needs %lld seats, but %s, %s, has %d.", who,
                (long long)event->size,
                pinned != NONE ? "the room that it is pinned to" : "the largest room that suits it",
                id_text(check->input, ID_ROOM, room), model->input->rooms[largest].capacity);
    else if (pinned != NONE)
        report_misplaced(check, event, pinned);
    else
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Compare its features, and any rows of course_rooms, with the rooms' features.",
                "No room that %s may use has all the features that it needs.", who);
}

/* By a plain `no` under a hard rule, or by a row with weeks, at_start or a hard weight. */
static bool is_away(const Check *check, IdKind kind, int id, int event, int slot, int span)
{
    for (int i = 0; i < span; i++)
        if (is_closed(check, kind, id, slot + i))
            return true;
    return check->model->exceptions[kind] &&
           hard_part(exceptions_price(check->model, kind, id, event, slot));
}

static bool has_open_rooms(const Check *check, int event, int slot, int span)
{
    int room_set = check->reach[event].room_set, left = check->model->events[event].room_count;
    if (room_set == NONE)
        return true;
    FOR_EACH_IN (room, list_at(&check->room_sets, room_set))
        if (!is_away(check, ID_ROOM, room, event, slot, span) && !--left)
            return true;
    return false;
}

void sum_up_reach(Check *check, int event)
{
    Reach *reach = &check->reach[event];
    int *ends = NEW(int, check->n_slots);
    *reach =
        (Reach){reach->starts, memset(reach->covers, 0, sizeof(uint64_t) * (size_t)check->words),
                .span = INT32_MAX, .room_set = reach->room_set, .narrowed = reach->narrowed};
    for (int slot = 0; slot < check->n_slots; slot++) {
        if (!has_slot(reach->starts, slot))
            continue;
        ends[slot] = slot + event_span(check->model, event, slot).slots;
        reach->n_starts++;
        reach->span = min_int(reach->span, ends[slot] - slot);
        for (int taken = slot; taken < ends[slot]; taken++) {
            reach->n_covers += !has_slot(reach->covers, taken);
            add_slot(reach->covers, taken);
        }
    }
    reach->times = side_by_side(ends, check->n_slots);
    host_free(ends);
}

static bool is_candidate(const Check *check, const Event *event, int slot, Span span)
{
    return (event->pin.slot == NONE || event->pin.slot == slot) &&
           (span.fits || !is_hard(check, RULE_SLOT_LENGTH));
}

static void find_reach(Check *check, int number)
{
    const Event *event = &check->model->events[number];
    Reach *reach = &check->reach[number];
    reach->narrowed = event->pin.slot != NONE;
    for (int slot = 0; slot < check->n_slots; slot++) {
        Span span = event_span(check->model, number, slot);
        if (!is_candidate(check, event, slot, span))
            continue;
        if (!hard_part(check->model->start_prices[number][slot]) &&
            has_open_rooms(check, number, slot, span.slots))
            add_slot(reach->starts, slot);
        else
            reach->narrowed = true;
    }
    sum_up_reach(check, number);
}

/* In minutes, from one slot or from any. */
static int longest_stretch(const Calendar *calendar, int from)
{
    int longest = 0;
    for (int first = from == NONE ? 0 : from; first < calendar->n_slots; first++) {
        int last = first, day = calendar->day[first];
        while (calendar->span != SPAN_NEVER && last + 1 < calendar->first_slot[day + 1] &&
               calendar->joins[day] >> calendar->position[last + 1] & 1)
            last++;
        longest = max_int(longest, calendar->slots[last].ends - calendar->slots[first].starts);
        if (from != NONE)
            break;
    }
    return longest / 60;
}

/* What follows the event's name. */
static const char *too_long(const Check *check, const Event *event)
{
    const Calendar *calendar = &check->model->calendar;
    int pinned = event->pin.slot, stretch = longest_stretch(calendar, pinned);
    if (pinned == NONE)
        return text_format("needs %d minutes, but the longest %s lasts %d", event->minutes,
                           calendar->span == SPAN_NEVER ? "slot" : "stretch without a break",
                           stretch);
    const SlotRow *slot = &calendar->slots[pinned];
    return text_format("needs %d minutes, but is pinned to %s, where it has %d", event->minutes,
                       slot_text(slot).text,
                       stretch < event->minutes ? stretch : (slot->ends - slot->starts) / 60);
}

/* Why a start is closed. Those before NO_ROOM are someone's absence. */
typedef enum {
    COURSE_AWAY,
    GROUP_AWAY,
    LECTURER_AWAY,
    STUDENT_AWAY,
    NO_ROOM,
    NO_START,
    NO_EXTRA_TIME,
    FORBIDDEN,
    CAUSES
} Cause;
static const IdKind away_kinds[] = {ID_COURSE, ID_GROUP, ID_LECTURER, ID_STUDENT};

static Pair cause_at(Check *check, int number, int slot, int span)
{
    const Model *model = check->model;
    IntList courses = model->events[number].courses;
    for (int i = 0; model->listed == ID_COURSE && i < courses.count; i++)
        if (is_away(check, ID_COURSE, courses.items[i], number, slot, span))
            return (Pair){COURSE_AWAY, courses.items[i]};
    FOR_EACH_IN (group, model->events[number].groups)
        if (is_away(check, ID_GROUP, group, number, slot, span))
            return (Pair){GROUP_AWAY, group};
    FOR_EACH_IN (lecturer, gather(&check->people, &model->course_lecturers, courses))
        if (is_away(check, ID_LECTURER, lecturer, number, slot, span))
            return (Pair){LECTURER_AWAY, lecturer};
    FOR_EACH_IN (cohort, gather(&check->cohorts, &model->course_cohorts, courses))
        if (is_away(check, ID_STUDENT, first_student(model, cohort), number, slot, span))
            return (Pair){STUDENT_AWAY, first_student(model, cohort)};
    if (!has_open_rooms(check, number, slot, span))
        return (Pair){NO_ROOM, 0};
    if (model->id == PROBLEM_EXAM && overrunning_student(model, number, slot) != NONE)
        return (Pair){NO_EXTRA_TIME, overrunning_student(model, number, slot)};
    bool is_barred = is_hard(check, RULE_START_PENALTY) && check->input->slots[slot].start_penalty;
    return (Pair){is_barred ? NO_START : FORBIDDEN, 0};
}

static const char *closed_to(const Check *check, const Event *event, const Lists *blamed)
{
    static const char *const nouns[] = {"course", "group", "lecturer", "student"};
    Text causes = {0};
    for (int cause = 0; cause < NO_ROOM; cause++) {
        IntList ids = list_at(blamed, cause);
        if (ids.count)
            text_append(&causes, "%s%s%s%s %s", causes.data ? " or " : "",
                        ids.count > 1 ? "one of " : "", nouns[cause], plural(ids.count),
                        ids_phrase(check->input, away_kinds[cause], ids));
    }
    if (list_at(blamed, NO_ROOM).count)
        text_append(&causes, "%s%s", causes.data ? " or " : "",
                    event->room_count > 1 ? "one room too many of those that suit it"
                                          : "every room that suits it");
    if (causes.data)
        text_append(&causes, " is %s", unavailable_word(check->model));
    if (list_at(blamed, NO_START).count)
        text_append(&causes, "%sa hard start_penalty forbids a start", causes.data ? ", or " : "");
    IntList overrunning = list_at(blamed, NO_EXTRA_TIME);
    if (overrunning.count)
        text_append(&causes, "%sthe extra time of student%s %s does not fit",
                    causes.data ? ", or " : "", plural(overrunning.count),
                    ids_phrase(check->input, ID_STUDENT, overrunning));
    if (list_at(blamed, FORBIDDEN).count)
        text_append(
            &causes,
            "%sa hard slot_penalty, last_slot, front_load, preference or changes forbids it",
            causes.data ? ", or " : "");
    return event->pin.slot == NONE
               ? text_format("has no slot: whenever it could be held, %s", causes.data)
               : text_format("is pinned to %s, when %s",
                             slot_text(&check->input->slots[event->pin.slot]).text, causes.data);
}

/* Names one cause for each slot that is long enough, and a slot that only `span` keeps from it. */
static void report_no_slot(Check *check, int number)
{
    const Model *model = check->model;
    const Event *event = &model->events[number];
    Calendar spilling = model->calendar;
    spilling.span = SPAN_ALWAYS;
    const char *unless = "";
    Pairs causes = {0};
    for (int slot = check->n_slots - 1; slot >= 0; slot--) {
        Span span = event_span(model, number, slot),
             spilt = calendar_span(&spilling, slot, event->minutes);
        if (is_candidate(check, event, slot, span))
            APPEND(causes.items, causes.count) = cause_at(check, number, slot, span.slots);
        else if (is_candidate(check, event, slot, spilt) &&
                 cause_at(check, number, slot, spilt.slots).list == FORBIDDEN)
            unless =
                text_format(" From %s it would fit if the setting span of slot_length were always.",
                            slot_text(&check->input->slots[slot]).text);
        host_poll();
    }
    bool is_too_long = !causes.count;
    Lists blamed = lists_from_pairs(&causes, CAUSES);
    Concern about = about_courses(model, event->courses);
    about.lecturers = list_at(&blamed, LECTURER_AWAY);
    about.students =
        list_at(&blamed, list_at(&blamed, STUDENT_AWAY).count ? STUDENT_AWAY : NO_EXTRA_TIME);
    about.slot = LIST_OF(event->pin.slot);
    finding(check->findings, SEVERITY_IMPOSSIBLE, about,
            is_too_long
                ? "Shorten it, move its pin, or change the slots or the settings of slot_length."
            : list_at(&blamed, NO_EXTRA_TIME).count
                ? "Add a longer slot, or give slot_length the setting overrun_minutes or span."
                : "Change availability or its pin, or give the rule a weight.",
            "%s%s %s %s.%s",
            model->id == PROBLEM_COURSE ? "A meeting of course" : course_title(model),
            plural(event->courses.count), ids_phrase(check->input, model->listed, event->courses),
            is_too_long ? too_long(check, event) : closed_to(check, event, &blamed), unless);
}

void check_places(Check *check)
{
    const Model *model = check->model;
    uint64_t *sets = NEW(uint64_t, (size_t)model->n_events * 2 * check->words);
    int reported = NONE;
    check->reach = NEW(Reach, model->n_events);
    find_room_sets(check);

    for (int number = 0; number < model->n_events; number++) {
        const Event *event = &model->events[number];
        Reach *reach = &check->reach[number];
        host_poll();
        reach->starts = sets + (size_t)number * 2 * check->words;
        reach->covers = reach->starts + check->words;
        find_reach(check, number);
        /* A course's meetings mostly fail for one reason, so the first speaks for them all. */
        if (reach->n_starts || event->courses.items[0] == reported)
            continue;
        reported = event->courses.items[0];
        if (reach->room_set == NONE || list_at(&check->room_sets, reach->room_set).count)
            report_no_slot(check, number);
        else if (event->room_count > 1)
            report_too_few_rooms(check, number);
        else
            report_no_room(check, event);
    }
}
