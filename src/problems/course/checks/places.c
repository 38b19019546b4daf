/* Where each event could be if it were the only one, and why some have no place at all. */
#include <string.h>

#include "engine/text.h"
#include "problems/course/checks/check.h"

/* All that decides which rooms can hold an event. */
typedef struct {
    uint64_t features[MAX_FEATURES / 64];
    int least_room, pinned_room;
    int listed; /* the event's courses, where one has course_rooms: the first, or -2 - event */
    int event;
} RoomNeeds;

static int compare_needs(const void *a, const void *b, const void *context)
{
    (void)context;
    return memcmp(a, b, offsetof(RoomNeeds, event));
}

static RoomNeeds needs_of(const Check *check, int number)
{
    const CourseModel *model = check->model;
    const Event *event = &model->events[number];
    RoomNeeds needs = {.pinned_room = event->pin.room, .listed = NONE, .event = number};
    for (int high = model->n_rooms;
         is_hard(check, RULE_ROOM_CAPACITY) && needs.least_room < high;) {
        int middle = (needs.least_room + high) / 2;
        if (model->rooms[middle].capacity < event->size)
            needs.least_room = middle + 1;
        else
            high = middle;
    }
    if (is_hard(check, RULE_ROOM_FIT)) {
        memcpy(needs.features, event->features.bits, sizeof needs.features);
        FOR_EACH_IN (course, event->courses)
            if (list_at(&model->allowed_rooms, course).count)
                needs.listed = event->courses.count == 1 ? course : -2 - number;
    }
    return needs;
}

static bool may_use(const Check *check, const Event *event, int room)
{
    return (event->pin.room == NONE || event->pin.room == room) &&
           (!is_hard(check, RULE_ROOM_FIT) || room_suits(check->model, event, room));
}

static void find_room_sets(Check *check)
{
    const CourseModel *model = check->model;
    RoomNeeds *needs = NEW(RoomNeeds, model->n_events);
    int count = 0, n_sets = 0;
    for (int event = 0; event < model->n_events; event++) {
        check->reach[event].room_set = NONE;
        if (model->events[event].needs_room)
            needs[count++] = needs_of(check, event);
    }
    sort_items(needs, count, sizeof *needs, compare_needs, NULL);
    Pairs pairs = {0};
    for (int i = 0; i < count; i++) {
        if (i == 0 || compare_needs(&needs[i - 1], &needs[i], NULL)) {
            for (int room = needs[i].least_room; room < model->n_rooms; room++)
                if (may_use(check, &model->events[needs[i].event], room))
                    pairs_add(&pairs, n_sets, room);
            n_sets++;
            host_poll();
        }
        check->reach[needs[i].event].room_set = n_sets - 1;
    }
    check->room_sets = lists_from_pairs(&pairs, n_sets);
    host_free(needs);
}

static void report_no_room(Check *check, const Event *event)
{
    const CourseModel *model = check->model;
    const char *who = name_courses(check, event->courses);
    int largest = model->n_rooms - 1, pinned = event->pin.room;
    while (largest >= 0 && !may_use(check, event, largest))
        largest--;
    int named = pinned != NONE ? pinned : largest;
    int room = named == NONE ? NONE : model->rooms[named].id;
    Concern about = {.courses = event->courses, .room = LIST_OF(room)};

    if (largest != NONE)
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Split the class, add a larger room, or give room_capacity a weight.",
                "A meeting of %s needs %lld seats, but %s, %s, has %d.", who,
                (long long)event->size,
                pinned != NONE ? "the room that it is pinned to" : "the largest room that suits it",
                id_text(check->input, ID_ROOM, room), model->rooms[largest].capacity);
    else if (pinned != NONE)
        finding(check->findings, SEVERITY_IMPOSSIBLE, about, "Move the pin.",
                "A meeting of %s is pinned to room %s, which lacks its features or is not among "
                "its course_rooms.",
                who, id_text(check->input, ID_ROOM, room));
    else
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Compare its features, and any rows of course_rooms, with the rooms' features.",
                "No room that %s may use has all the features that it needs.", who);
}

/* Those who must be available for an event. */
typedef struct {
    IdKind kind;
    IntList ids;
} Party;

enum { PARTY_COURSES, PARTY_LECTURERS, PARTY_STUDENTS, PARTIES };

static bool is_closed_during(const Check *check, IdKind kind, int id, int slot, int span)
{
    for (int i = 0; i < span; i++)
        if (is_closed(check, kind, id, slot + i))
            return true;
    return false;
}

static bool has_open_room(const Check *check, int room_set, int slot, int span)
{
    if (room_set == NONE)
        return true;
    FOR_EACH_IN (room, list_at(&check->room_sets, room_set))
        if (!is_closed_during(check, ID_ROOM, check->model->rooms[room].id, slot, span))
            return true;
    return false;
}

/* The first of a party who is away, or NONE. */
static int first_away(const Check *check, const Party *party, int slot, int span)
{
    FOR_EACH_IN (id, party->ids)
        if (is_closed_during(check, party->kind, id, slot, span))
            return id;
    return NONE;
}

static bool is_candidate(const Check *check, const Event *event, int slot, Span span)
{
    return (event->pin.slot == NONE || event->pin.slot == slot) &&
           (span.fits || !is_hard(check, RULE_SLOT_LENGTH));
}

static void find_reach(Check *check, int number, const Party *parties, int *ends)
{
    const Event *event = &check->model->events[number];
    Reach *reach = &check->reach[number];
    reach->span = INT32_MAX;
    reach->narrowed = event->pin.slot != NONE;
    for (int slot = 0; slot < check->n_slots; slot++) {
        Span span = event_span(check->model, number, slot);
        ends[slot] = 0;
        if (!is_candidate(check, event, slot, span))
            continue;
        bool open = has_open_room(check, reach->room_set, slot, span.slots);
        for (int party = 0; party < PARTIES && open; party++)
            open = first_away(check, &parties[party], slot, span.slots) == NONE;
        reach->narrowed |= !open;
        if (!open)
            continue;
        add_slot(reach->starts, slot);
        reach->n_starts++;
        reach->span = min_int(reach->span, span.slots);
        ends[slot] = slot + span.slots;
        for (int taken = slot; taken < ends[slot]; taken++)
            add_slot(reach->covers, taken);
    }
    for (int word = 0; word < check->words; word++)
        reach->n_covers += count_bits(reach->covers[word]);
    reach->times = side_by_side(ends, check->n_slots);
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

static void report_too_long(Check *check, const Event *event)
{
    const Calendar *calendar = &check->model->calendar;
    const char *who = name_courses(check, event->courses);
    Concern about = {.courses = event->courses, .slot = LIST_OF(event->pin.slot)};
    int pinned = event->pin.slot, stretch = longest_stretch(calendar, pinned);
    if (pinned == NONE) {
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Split it into shorter meetings, or change the settings of slot_length.",
                "A meeting of %s needs %d minutes, but the longest %s lasts %d.", who,
                event->minutes, calendar->span == SPAN_NEVER ? "slot" : "stretch without a break",
                stretch);
        return;
    }
    const SlotRow *slot = &calendar->slots[pinned];
    finding(check->findings, SEVERITY_IMPOSSIBLE, about,
            "Move the pin, or change the settings of slot_length.",
            "A meeting of %s needs %d minutes, but is pinned to %s, where it has %d.", who,
            event->minutes, slot_text(slot).text,
            stretch < event->minutes ? stretch : (slot->ends - slot->starts) / 60);
}

/* Names one cause for each slot that is long enough. */
static void report_no_slot(Check *check, int number, const Party *parties)
{
    static const char *const nouns[] = {"course", "lecturer", "student"};
    const Event *event = &check->model->events[number];
    Pairs away = {0};
    bool no_room = false;
    for (int slot = 0; slot < check->n_slots; slot++) {
        Span span = event_span(check->model, number, slot);
        if (!is_candidate(check, event, slot, span))
            continue;
        int party = 0, id = NONE;
        while (party < PARTIES &&
               (id = first_away(check, &parties[party], slot, span.slots)) == NONE)
            party++;
        if (id == NONE)
            no_room = true;
        else
            pairs_add(&away, party, id);
    }
    if (!away.count && !no_room) {
        report_too_long(check, event);
        return;
    }
    Lists blamed = lists_from_pairs(&away, PARTIES);
    Text causes = {0};
    for (int party = 0; party < PARTIES; party++) {
        IntList ids = list_at(&blamed, party);
        if (ids.count)
            text_append(&causes, "%s%s%s %s", causes.data ? " or " : "",
                        ids.count > 1 ? "one of " : "",
                        text_format("%s%s", nouns[party], plural(ids.count)),
                        ids_phrase(check->input, parties[party].kind, ids));
    }
    if (no_room)
        text_append(&causes, "%severy room that suits it", causes.data ? " or " : "");
    const char *when = event->pin.slot == NONE
                           ? "has no slot: whenever it could be held,"
                           : text_format("is pinned to %s, when",
                                         slot_text(&check->input->slots[event->pin.slot]).text);
    finding(check->findings, SEVERITY_IMPOSSIBLE,
            (Concern){.courses = event->courses,
                      .lecturers = list_at(&blamed, PARTY_LECTURERS),
                      .students = list_at(&blamed, PARTY_STUDENTS),
                      .slot = LIST_OF(event->pin.slot)},
            "Change availability, or give the rule unavailable a weight.",
            "A meeting of %s %s %s is unavailable.", name_courses(check, event->courses), when,
            causes.data);
}

/* Per course: its students who are ever unavailable. Most have none, however many they teach. */
static Lists busy_students(const Check *check)
{
    const Input *input = check->input;
    bool *is_busy = NEW(bool, input->ids[ID_STUDENT].count);
    Pairs pairs = {0};
    for (int i = 0; i < input->n_availability; i++)
        if (input->availability[i].student != NONE && input->availability[i].level == LEVEL_NO)
            is_busy[input->availability[i].student] = true;
    for (int i = 0; i < input->n_registrations; i++)
        if (is_busy[input->registrations[i].student])
            pairs_add(&pairs, input->registrations[i].course, input->registrations[i].student);
    host_free(is_busy);
    return lists_from_pairs(&pairs, input->n_courses);
}

void check_places(Check *check)
{
    const CourseModel *model = check->model;
    uint64_t *sets = NEW(uint64_t, (size_t)model->n_events * 2 * check->words);
    int *ends = NEW(int, check->n_slots), reported = NONE;
    Lists course_students = busy_students(check);
    Gatherer students = gatherer_new(check->input->ids[ID_STUDENT].count);
    check->reach = NEW(Reach, model->n_events);
    find_room_sets(check);

    for (int number = 0; number < model->n_events; number++) {
        const Event *event = &model->events[number];
        Reach *reach = &check->reach[number];
        Party parties[PARTIES] = {
            {ID_COURSE, event->courses},
            {ID_LECTURER, gather(&check->people, &model->course_lecturers, event->courses)},
            {ID_STUDENT, gather(&students, &course_students, event->courses)}};
        host_poll();
        reach->starts = sets + (size_t)number * 2 * check->words;
        reach->covers = reach->starts + check->words;
        find_reach(check, number, parties, ends);
        /* A course's meetings mostly fail for one reason, so the first speaks for them all. */
        if (reach->n_starts || event->courses.items[0] == reported)
            continue;
        reported = event->courses.items[0];
        if (reach->room_set != NONE && !list_at(&check->room_sets, reach->room_set).count)
            report_no_room(check, event);
        else
            report_no_slot(check, number, parties);
    }
}
