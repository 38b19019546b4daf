/* The times and rooms that each event could have if it were the only one, and why some have none.
 */
#include <string.h>

#include "problems/common/checks/listed.h"
#include "problems/rules/limits/limits.h"

/* Why a time is closed. Those before NO_ROOM are someone's absence. */
typedef enum {
    COURSE_AWAY,
    GROUP_AWAY,
    LECTURER_AWAY,
    STUDENT_AWAY,
    NO_ROOM,
    TOO_SHORT,
    FORBIDDEN, /* by the rule that comes with it */
    CAUSES
} Cause;
static const IdKind away_kinds[] = {ID_COURSE, ID_GROUP, ID_LECTURER, ID_STUDENT};

enum { UNKNOWN, OPEN, CLOSED };

typedef struct {
    IdKind kind;
    int id;
} Owner;

typedef struct {
    Agenda agenda; /* first, so that its note finds the rest */
    int broken;    /* the rule of a limit, or NONE */
    Check *check;
    const Model *model;
    uint8_t **room_states; /* per room and listed time */
    Place *places;
    Owner *owners; /* of the event at hand, with hard limits */
    int n_owners, *rooms;
} Surveyor;

static IntList rooms_pinned(const Model *model, int number)
{
    const Event *event = &model->events[number];
    return event->room_count > 1 ? list_at(&model->pinned_rooms, number)
                                 : (IntList){&event->pin.room, event->pin.room != NONE};
}

/* Those that it could have under soft rules, rising. `items` has space for all. */
static IntList candidate_rooms(const Model *model, int number, int *items)
{
    const Event *event = &model->events[number];
    IntList pinned = rooms_pinned(model, number);
    IntList listed = model->meetings[event->meetings.items[0]].rooms;
    if (pinned.count == event->room_count)
        return pinned;
    if (listed.count && rule_is_hard(model, RULE_ROOM_FIT))
        return listed;
    for (int room = 0; room < model->n_rooms; room++)
        items[room] = room;
    return (IntList){items, model->n_rooms};
}

static bool is_unfit(const Model *model, const Event *event, int room)
{
    return rule_is_hard(model, RULE_ROOM_FIT) && !room_suits(model, event, room);
}

/* Of its pinned rooms and the largest others that suit it. Returns how many it found. */
static int most_seats(Surveyor *surveyor, int number, int64_t *seats)
{
    const Model *model = surveyor->model;
    const Event *event = &model->events[number];
    IntList pinned = rooms_pinned(model, number);
    IntList rooms = candidate_rooms(model, number, surveyor->rooms);
    int count = pinned.count;
    *seats = seats_in(model, pinned);
    for (int i = rooms.count - 1; i >= 0 && count < event->room_count; i--)
        if (!list_has(pinned, rooms.items[i]) && !is_unfit(model, event, rooms.items[i])) {
            *seats += model->input->rooms[rooms.items[i]].capacity;
            count++;
        }
    return count;
}

static bool report_no_room(Surveyor *surveyor, int number, const char *hint, const char *why)
{
    Check *check = surveyor->check;
    const Event *event = &check->model->events[number];
    finding(check->findings, SEVERITY_IMPOSSIBLE,
            (Concern){.courses = event->courses, .room = LIST_OF(event->pin.room)}, hint,
            "A meeting of %s %s.", name_courses(check, event->courses), why);
    return false;
}

/* Reports, and returns false, if no rooms have what it needs. */
static bool has_fit_rooms(Surveyor *surveyor, int number)
{
    const Model *model = surveyor->model;
    const Event *event = &model->events[number];
    FOR_EACH_IN (room, rooms_pinned(model, number))
        if (is_unfit(model, event, room))
            return report_no_room(surveyor, number, "Move the pin.",
                                  text_format("is pinned to room %s, which lacks its features or "
                                              "is not among its course_rooms",
                                              id_text(model->input, ID_ROOM, room)));
    int64_t seats;
    int count = most_seats(surveyor, number, &seats);
    if (count < event->room_count)
        return report_no_room(
            surveyor, number,
            "Compare its features, and any rows of course_rooms, with the rooms' features.",
            count ? text_format("takes %d rooms, but can use only %d", event->room_count, count)
                  : "may use no room that has all the features that it needs");
    if (seats < event->size && rule_is_hard(model, RULE_ROOM_CAPACITY))
        return report_no_room(
            surveyor, number, "Split the class, add a larger room, or give room_capacity a weight.",
            text_format("needs %lld seats, but the largest %s that it may have %s %lld",
                        (long long)event->size, count > 1 ? text_format("%d rooms", count) : "room",
                        count > 1 ? "have" : "has", (long long)seats));
    return true;
}

static bool find_rooms(Surveyor *surveyor, int number, Freedom *freedom)
{
    const Model *model = surveyor->model;
    const Event *event = &model->events[number];
    int count = 0, *rooms = surveyor->rooms;
    if (!has_fit_rooms(surveyor, number))
        return false;
    int64_t seats =
        event->room_count == 1 && rule_is_hard(model, RULE_ROOM_CAPACITY) ? event->size : 0;
    bool seats_decide = suits_every_room(model, event) && !rule_is_hard(model, RULE_ROOM_WASTE) &&
                        !rule_is_hard(model, RULE_ROOM_PENALTY);
    FOR_EACH_IN (room, candidate_rooms(model, number, rooms))
        if (model->input->rooms[room].capacity >= seats &&
            (seats_decide || !hard_part(room_price(model, event, room))))
            rooms[count++] = room;
    if (count < event->room_count)
        return report_no_room(surveyor, number, "Give the rule a weight.",
                              "is kept from the rooms that suit it by a hard room_penalty or "
                              "room_waste");
    freedom->rooms =
        (IntList){memcpy(NEW(int, count), rooms, (size_t)count * sizeof *rooms), count};
    freedom->forced = count == event->room_count ? freedom->rooms : rooms_pinned(model, number);
    return true;
}

static bool is_away(const Model *model, IdKind kind, int id, int event, int slot)
{
    return hard_part(presence_price(model, kind, id, event, slot)) > 0;
}

static bool is_room_closed(Surveyor *surveyor, int room, int event, int slot)
{
    const Model *model = surveyor->model;
    if (!model->levels[ID_ROOM][room] || !is_listed(model, slot))
        return is_away(model, ID_ROOM, room, event, slot);
    if (!surveyor->room_states[room])
        surveyor->room_states[room] = NEW(uint8_t, model->n_listed_times);
    uint8_t *state = &surveyor->room_states[room][slot - model->calendar.n_slots];
    if (*state == UNKNOWN)
        *state = is_away(model, ID_ROOM, room, event, slot) ? CLOSED : OPEN;
    return *state == CLOSED;
}

static bool has_open_rooms(Surveyor *surveyor, const Freedom *freedom, int event, int slot)
{
    int left = freedom->rooms.count ? surveyor->model->events[event].room_count : 0;
    FOR_EACH_IN (room, freedom->forced)
        if (is_room_closed(surveyor, room, event, slot))
            return false;
    for (int i = 0; i < freedom->rooms.count && left; i++)
        left -= !is_room_closed(surveyor, freedom->rooms.items[i], event, slot);
    return !left;
}

/* Most owners have the limits of the one before, and are passed over. */
static void add_owner(Surveyor *surveyor, IdKind kind, int id)
{
    const Model *model = surveyor->model;
    const Owner *last = surveyor->n_owners ? &surveyor->owners[surveyor->n_owners - 1] : NULL;
    if (model->limits->is_hard[kind] && tallies_of(model, kind, id).count &&
        !(last && last->kind == kind &&
          tallies_of(model, kind, last->id).items == tallies_of(model, kind, id).items))
        APPEND(surveyor->owners, surveyor->n_owners) = (Owner){kind, id};
}

static void list_owners(Surveyor *surveyor, const Event *event, const Freedom *freedom)
{
    const Model *model = surveyor->model;
    Check *check = surveyor->check;
    FREE_ALL(surveyor->owners);
    surveyor->owners = NULL;
    surveyor->n_owners = 0;
    FOR_EACH_IN (group, event->groups)
        add_owner(surveyor, ID_GROUP, group);
    FOR_EACH_IN (lecturer, gather(&check->people, &model->course_lecturers, event->courses))
        add_owner(surveyor, ID_LECTURER, lecturer);
    FOR_EACH_IN (room, freedom->forced)
        add_owner(surveyor, ID_ROOM, room);
    if (model->limits->is_hard[ID_STUDENT])
        FOR_EACH_IN (cohort, gather(&check->cohorts, &model->course_cohorts, event->courses))
            add_owner(surveyor, ID_STUDENT, first_student(model, cohort));
}

static void note_breach(Agenda *agenda, const Limit *limit, int day, Count count)
{
    (void)day;
    (void)count;
    if (hard_part(agenda->charged) && !more_can_mend((RuleId)limit->rule))
        ((Surveyor *)agenda)->broken = limit->rule;
}

/* One whose hard limit the event breaks there, whatever else they have; or NULL. */
static const Owner *overburdened(Surveyor *surveyor, int event, int slot)
{
    Diary *diary = &surveyor->check->diary;
    diary->count = 0;
    diary_enter(diary, (Visit){event, AS_STUDENT, surveyor->model->events[event].weeks});
    surveyor->places[event] = (Place){slot, NONE};
    surveyor->broken = NONE;
    for (int i = 0; i < surveyor->n_owners; i++) {
        const Owner *owner = &surveyor->owners[i];
        diary_price(&surveyor->agenda, owner->kind, owner->id, diary, surveyor->places);
        if (surveyor->broken != NONE)
            return owner;
    }
    return NULL;
}

/* Its offers, or else the slots that its pin leaves it. */
static int count_options(const Model *model, const Event *event)
{
    return event->offers.count       ? event->offers.count
           : event->pin.slot != NONE ? 1
                                     : model->calendar.n_slots;
}

static int slot_of(const Event *event, int option)
{
    return event->offers.count       ? event->offers.items[option]
           : event->pin.slot != NONE ? event->pin.slot
                                     : option;
}

static bool is_barred(const Model *model, int number, int option)
{
    const Event *event = &model->events[number];
    return hard_part(
        model->start_prices[number][event->offers.count ? option : slot_of(event, option)]);
}

static RuleId barring_rule(const Model *model, const Event *event, int option)
{
    int slot = slot_of(event, option);
    if (event->offers.count)
        return event->offer_penalties[option] && rule_is_hard(model, RULE_PATTERN_PENALTY)
                   ? RULE_PATTERN_PENALTY
                   : RULE_MIN_DAYS;
    if (model->calendar.slots[slot].start_penalty && rule_is_hard(model, RULE_START_PENALTY))
        return RULE_START_PENALTY;
    for (int end = event_time(model, (int)(event - model->events), slot).end; slot < end; slot++)
        if (model->calendar.slots[slot].penalty && rule_is_hard(model, RULE_SLOT_PENALTY))
            return RULE_SLOT_PENALTY;
    return RULE_LAST_SLOT;
}

static Pair cause_of_bar(Check *check, int number, int option)
{
    const Model *model = check->model;
    const Event *event = &model->events[number];
    int slot = slot_of(event, option);
    Time time = event_time(model, number, slot);
    if (is_hard(check, RULE_SLOT_LENGTH) && time.ends - time.starts < event->minutes * 60)
        return (Pair){TOO_SHORT, 0};
    FOR_EACH_IN (course, event->courses)
        if (is_away(model, ID_COURSE, course, number, slot))
            return (Pair){COURSE_AWAY, course};
    FOR_EACH_IN (group, event->groups)
        if (is_away(model, ID_GROUP, group, number, slot))
            return (Pair){GROUP_AWAY, group};
    FOR_EACH_IN (lecturer, gather(&check->people, &model->course_lecturers, event->courses))
        if (is_away(model, ID_LECTURER, lecturer, number, slot))
            return (Pair){LECTURER_AWAY, lecturer};
    FOR_EACH_IN (cohort, gather(&check->cohorts, &model->course_cohorts, event->courses))
        if (is_away(model, ID_STUDENT, first_student(model, cohort), number, slot))
            return (Pair){STUDENT_AWAY, first_student(model, cohort)};
    return (Pair){FORBIDDEN, (int)barring_rule(model, event, option)};
}

static void add_phrase(Text *text, const char *joint, const char *phrase)
{
    if (!text->data || !strstr(text->data, phrase))
        text_append(text, "%s%s", text->data ? joint : "", phrase);
}

static void word_causes(Text *text, const Check *check, const Event *event, const Lists *blamed)
{
    static const char *const nouns[] = {"course", "group", "lecturer", "student"};
    for (int cause = 0; cause < NO_ROOM; cause++) {
        IntList ids = list_at(blamed, cause);
        if (ids.count)
            add_phrase(text, " or ",
                       text_format("%s%s%s %s", ids.count > 1 ? "one of " : "", nouns[cause],
                                   plural(ids.count),
                                   ids_phrase(check->input, away_kinds[cause], ids)));
    }
    if (list_at(blamed, NO_ROOM).count)
        add_phrase(text, " or ",
                   event->room_count > 1 ? "one room too many of those that suit it"
                                         : "every room that suits it");
    if (text->data)
        text_append(text, " is %s", unavailable_word(check->model));
    if (list_at(blamed, TOO_SHORT).count)
        add_phrase(text, ", or ", text_format("it has less than its %d minutes", event->minutes));
    FOR_EACH_IN (rule, list_at(blamed, FORBIDDEN))
        add_phrase(text, ", or ", text_format("a hard %s forbids it", rule_names[rule]));
}

/* Names one cause for each of its times. */
static void report_no_time(Surveyor *surveyor, int number, const Freedom *freedom)
{
    Check *check = surveyor->check;
    const Model *model = check->model;
    const Event *event = &model->events[number];
    int count = count_options(model, event);
    Pairs causes = {0};
    Text text = {0}, limits = {0};
    for (int option = 0; option < count; option++, host_poll()) {
        int slot = slot_of(event, option);
        const Owner *owner = overburdened(surveyor, number, slot);
        if (is_barred(model, number, option))
            APPEND(causes.items, causes.count) = cause_of_bar(check, number, option);
        else if (!owner)
            pairs_add(&causes, NO_ROOM, 0);
        else
            add_phrase(&limits, ", or ",
                       text_format("it alone breaks %s for %s", rule_names[surveyor->broken],
                                   ids_phrase(check->input, owner->kind, LIST_OF(owner->id))));
    }
    Lists blamed = lists_from_pairs(&causes, CAUSES);
    word_causes(&text, check, event, &blamed);
    if (limits.data)
        add_phrase(&text, ", or ", limits.data);
    finding(check->findings, SEVERITY_IMPOSSIBLE,
            (Concern){.courses = event->courses,
                      .lecturers = list_at(&blamed, LECTURER_AWAY),
                      .students = list_at(&blamed, STUDENT_AWAY),
                      .room = freedom->rooms.count == 1 ? freedom->rooms : (IntList){0}},
            event->offers.count
                ? "Add a row to its pattern, change availability or its pins, or give the rule a "
                  "weight."
                : "Change availability or its pin, or give the rule a weight.",
            "A meeting of %s %s %s.", name_courses(check, event->courses),
            count > 1 ? "has no time: whenever it could be held,"
                      : text_format("can be held only at %s, when",
                                    time_text(model, slot_of(event, 0)).text),
            text.data);
}

/* Limits are slow to measure, so they are tried only until one time keeps them. */
static void find_times(Surveyor *surveyor, int number, Freedom *freedom)
{
    const Model *model = surveyor->model;
    const Event *event = &model->events[number];
    int count = count_options(model, event);
    freedom->times = NEW(Opening, count);
    list_owners(surveyor, event, freedom);
    for (int option = 0; option < count; option++, host_poll()) {
        int slot = slot_of(event, option);
        Time time = event_time(model, number, slot);
        if (!is_barred(model, number, option) && has_open_rooms(surveyor, freedom, number, slot) &&
            (freedom->count || !overburdened(surveyor, number, slot)))
            freedom->times[freedom->count++] = (Opening){
                weeks_at(model, number, slot), slot, time.starts, time.ends, days_at(model, slot)};
    }
    if (!freedom->count)
        report_no_time(surveyor, number, freedom);
}

void survey_events(Survey *survey)
{
    const Model *model = survey->check.model;
    Surveyor surveyor = {agenda_new(model),
                         .check = &survey->check,
                         .model = model,
                         .room_states = NEW(uint8_t *, model->n_rooms),
                         .places = NEW(Place, model->n_events),
                         .rooms = NEW(int, model->n_rooms)};
    surveyor.agenda.note = note_breach;
    survey->freedom = NEW(Freedom, model->n_events);
    for (int number = 0, reported = NONE; number < model->n_events; number++, host_poll()) {
        const Event *event = &model->events[number];
        Freedom *freedom = &survey->freedom[number];
        /* A course's meetings mostly fail for one reason, so the first speaks for them all. */
        if (event->courses.items[0] == reported)
            continue;
        if (!event->needs_room || find_rooms(&surveyor, number, freedom))
            find_times(&surveyor, number, freedom);
        reported = freedom->count ? reported : event->courses.items[0];
    }
    for (int room = 0; room < model->n_rooms; room++)
        FREE_ALL(surveyor.room_states[room]);
    agenda_free(&surveyor.agenda);
    FREE_ALL(surveyor.room_states, surveyor.places, surveyor.rooms, surveyor.owners);
}
