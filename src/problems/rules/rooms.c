/* The rules about an event and its own room. Exams also share theirs: see shared_rooms.c. */
#include "problems/rules/hooks.h"

enum { ROOM_WASTE_SEATS };
enum { CAPACITY_SEATS };
enum { SEATS_FOR_SIZE, SEATS_FOR_ENROLLED };

static const char *const seats_words[] = {"size", "enrolled", NULL};

static const RuleSpec specs[] = {
    {PROBLEM_COURSE, RULE_ROOM_FIT, MODE_HARD, 1000,
     "a room lacks a feature that a meeting needs, or is not among its course_rooms"},
    {PROBLEM_EXAM, RULE_ROOM_FIT, MODE_HARD, 1000,
     "a room lacks a feature of the course, or is not one of its course_rooms"},
    {PROBLEM_COURSE, RULE_ROOM_CAPACITY, MODE_HARD, 10,
     "a room is too small for a meeting; as a weight, for each student too many",
     .settings = {{"seats", SEATS_FOR_SIZE, .words = seats_words}}},
    {PROBLEM_EXAM, RULE_ROOM_CAPACITY, MODE_HARD, 1000,
     "the exams in a room have more students than its exam_capacity, or else its capacity"},
    {PROBLEM_COURSE, RULE_ROOM_PENALTY, MODE_SOFT, 1, "the room's penalty, for each meeting in it"},
    {PROBLEM_EXAM, RULE_ROOM_PENALTY, MODE_SOFT, 1, "the room's penalty, for each exam in it"},
    {PROBLEM_DEFENCE, RULE_ROOM_PENALTY, MODE_SOFT, 1,
     "the room's penalty, for each defence in it"},
    {PROBLEM_COURSE, RULE_ROOM_WASTE, MODE_SOFT, 1,
     "each full block of that many seats beyond the smallest room that would do",
     .settings = {{"seats", 20}}},
};

bool seats_follow_enrolment(const Model *model)
{
    return model->id == PROBLEM_COURSE && model->input->n_requests &&
           rule_of(model, RULE_ROOM_CAPACITY)->settings[CAPACITY_SEATS] == SEATS_FOR_ENROLLED;
}

static int waste_block(const Model *model)
{
    return max_int(rule_of(model, RULE_ROOM_WASTE)->settings[ROOM_WASTE_SEATS], 1);
}

/* No set of its rooms has fewer seats than the smallest ones that suit it. */
static int64_t snug_seats_of_several(const Model *model, const Event *event)
{
    IntList pinned = list_at(&model->pinned_rooms, (int)(event - model->events));
    int64_t seats = seats_in(model, pinned);
    for (int room = 0, left = event->room_count - pinned.count; room < model->n_rooms && left;
         room++)
        if (room_suits(model, event, room) && !list_has(pinned, room)) {
            seats += model->input->rooms[room].capacity;
            left--;
        }
    return max_int64(seats, event->full_size);
}

static int64_t snug_seats(const Model *model, const Event *event)
{
    const RoomRow *rooms = model->input->rooms;
    if (event->room_count > 1)
        return snug_seats_of_several(model, event);
    if (event->pin.room != NONE)
        return rooms[event->pin.room].capacity;
    for (int room = 0; room < model->n_rooms; room++)
        if (rooms[room].capacity >= event->full_size && room_suits(model, event, room))
            return rooms[room].capacity;
    return event->full_size;
}

static void prepare(Model *model)
{
    double most = 1;
    for (int event = 0; event < model->n_events; event++)
        most = max_int((int)most, model->events[event].room_count);
    for (int room = 0; room < model->n_rooms; room++) {
        rule_check_range(model->rules, RULE_ROOM_PENALTY, most * model->input->rooms[room].penalty);
        rule_check_range(model->rules, RULE_ROOM_WASTE, most * model->input->rooms[room].capacity);
    }
    for (Event *event = model->events; event < model->events + model->n_events; event++) {
        rule_check_range(model->rules, RULE_ROOM_CAPACITY,
                         event->needs_room * (double)event->full_size);
        FOR_EACH_IN (meeting, event->meetings)
            FOR_EACH_IN (room, model->meetings[meeting].rooms)
                rule_check_range(model->rules, RULE_ROOM_PENALTY,
                                 most * (double)room_penalty(model, event, room));
        event->snug_seats = rule_is_on(model, RULE_ROOM_WASTE) ? snug_seats(model, event) : 0;
        host_poll();
    }
}

static void judge_room(Judge *judge, int event, const RoomRow *room)
{
    const Model *model = judge->model;
    const Event *own = &model->events[event];
    bool suits = room_suits(model, own, room->id);
    int64_t penalty = room_penalty(model, own, room->id);
    if (suits && !penalty)
        return;
    const char *course = event_name(judge, event), *name = room_name(judge, room->id);
    TimeText time = time_name(judge, judge->sittings[event].time.slot);
    Concern about = concern_with(about_event(judge, event), ID_ROOM, (IntList){&room->id, 1});
    violation(judge->violations, RULE_ROOM_FIT, !suits, about,
              "%s %s is at %s in room %s, which %s.", course_title(model), course, time.text, name,
              features_cover(&room->features, &own->features)
                  ? "is not one of the rooms listed for it"
                  : "lacks a feature that it needs");
    violation(judge->violations, RULE_ROOM_PENALTY, penalty, about,
              "%s %s is at %s in room %s, which has a penalty of %lld%s.", course_title(model),
              course, time.text, name, (long long)penalty,
              penalty > room->penalty ? " for it" : "");
}

static int64_t heads_given(const Judge *judge, int event)
{
    const Model *model = judge->model;
    int64_t heads = 0;
    FOR_EACH_IN (course,
                 seats_follow_enrolment(model) ? model->events[event].courses : (IntList){0})
        FOR_EACH_IN (student, list_at(&judge->course_requesters, course)) {
            const RequestRow *row =
                find_by_pair(judge->input->requests, judge->input->n_requests, sizeof *row, student,
                             model->courses[course].subject);
            heads += row->headcount;
        }
    return heads;
}

static void judge_seats(Judge *judge, int event)
{
    const Model *model = judge->model;
    const Event *own = &model->events[event];
    int items[MAX_ROOM_COUNT];
    IntList rooms = rooms_of(&judge->sittings[event], items);
    long long seats = seats_in(model, rooms), heads = own->size + heads_given(judge, event);
    if (heads <= seats && !rule_is_on(model, RULE_ROOM_WASTE))
        return;
    const char *course = event_name(judge, event);
    const char *names =
        rooms.count == 1 ? room_name(judge, items[0]) : ids_phrase(judge->input, ID_ROOM, rooms);
    TimeText time = time_name(judge, judge->sittings[event].time.slot);
    violation(judge->violations, RULE_ROOM_CAPACITY, excess(heads, seats),
              about_event(judge, event),
              "Course %s has %lld students at %s, but room%s %s seat%s %lld.", course, heads,
              time.text, plural(rooms.count), names, rooms.count == 1 ? "s" : "", seats);
    violation(judge->violations, RULE_ROOM_WASTE,
              excess(seats, own->snug_seats) / waste_block(model), about_event(judge, event),
              "Course %s at %s has room%s %s with %lld seats, where %lld would do.", course,
              time.text, plural(rooms.count), names, seats, (long long)own->snug_seats);
}

static void judge_event(Judge *judge, int event)
{
    for (int i = 0; i < judge->sittings[event].n_parts; i++)
        judge_room(judge, event, &judge->input->rooms[judge->sittings[event].parts[i].room]);
    if (judge->sittings[event].n_parts && judge->model->id != PROBLEM_EXAM)
        judge_seats(judge, event);
}

Cost seats_price(const Model *model, const Event *event, int64_t seats)
{
    uint32_t empty = (uint32_t)excess(seats, event->snug_seats);
    return rule_price(rule_of(model, RULE_ROOM_CAPACITY), excess(event->size, seats)) +
           rule_price(rule_of(model, RULE_ROOM_WASTE), empty / (uint32_t)waste_block(model));
}

Cost room_price(const Model *model, const Event *event, int room)
{
    return (event->room_count > 1 ? 0
                                  : seats_price(model, event, model->input->rooms[room].capacity)) +
           rule_price(rule_of(model, RULE_ROOM_FIT), !room_suits(model, event, room)) +
           rule_price(rule_of(model, RULE_ROOM_PENALTY), room_penalty(model, event, room));
}

static void warn_of_sizes(const Model *model, Findings *findings)
{
    const Input *input = model->input;
    if (model->id != PROBLEM_COURSE || !input->has_rooms || !rule_is_on(model, RULE_ROOM_CAPACITY))
        return;
    int64_t *registered = course_sizes(input, true);
    int *overfull = NEW(int, input->n_courses), count = 0;
    for (int course = 0; course < input->n_courses; course++)
        if (registered[course] > model->course_size[course])
            overfull[count++] = course;
    if (count)
        finding(findings, SEVERITY_WARNING, (Concern){.courses = {overfull, count}},
                "Rooms are chosen by size. Raise it, or leave it NULL to count the registrations.",
                "More students are registered in course%s %s than %s size allows for.",
                plural(count), ids_phrase(input, ID_COURSE, (IntList){overfull, count}),
                count == 1 ? "its" : "their");
}

const Family rooms_family = {SPECS(specs), prepare, warn_of_sizes, .judge_event = judge_event};
