/* The rules about two meetings: clashes, travel and relations. */
#include <stdio.h>

#include "problems/course/judge.h"

typedef enum { TIE_COURSE, TIE_LECTURER, TIE_COHORT, TIE_ROOM } Tie;

/* Two events that overlap or are too far apart, and one thing that they have in common. */
typedef struct {
    int first, second;
    Tie tie;
    int id;
} Encounter;

typedef struct {
    Encounter *items;
    int count;
} Encounters;

static Weeks common_weeks(const Judge *judge, int a, int b)
{
    return judge->model->events[a].weeks & judge->model->events[b].weeks;
}

/* From the end of the first to the start of the second, on one day. */
static int seconds_between(const Judge *judge, int first, int second)
{
    const SlotRow *slots = judge->input->slots;
    return slots[judge->place[second].slot].starts - slots[judge->end[first] - 1].ends;
}

static int journey(const Judge *judge, int first, int second)
{
    return travel_minutes(judge->model, judge->place[first].room, judge->place[second].room);
}

static int compare_starts(const void *a, const void *b, const void *context)
{
    const Judge *judge = context;
    int first = *(const int *)a, second = *(const int *)b;
    int order = judge->place[first].slot - judge->place[second].slot;
    return order ? order : first - second;
}

static void find_encounters(const Judge *judge, IntList events, Tie tie, int id, Encounters *found)
{
    const int *day = judge->model->calendar.day;
    bool travels = judge->input->n_travel && (tie == TIE_LECTURER || tie == TIE_COHORT);
    if (events.count < 2)
        return;
    int *order = NEW(int, events.count);
    for (int i = 0; i < events.count; i++)
        order[i] = events.items[i];
    sort_items(order, events.count, sizeof(int), compare_starts, judge);

    for (int i = 0; i < events.count; i++)
        for (int j = i + 1; j < events.count; j++) {
            int first = order[i], second = order[j], slot = judge->place[second].slot;
            bool overlap = slot < judge->end[first];
            if (!overlap && (!travels || day[slot] != day[judge->place[first].slot]))
                break;
            if (common_weeks(judge, first, second) &&
                (event_in_focus(judge, first) || event_in_focus(judge, second)) &&
                (overlap ||
                 seconds_between(judge, first, second) < 60 * journey(judge, first, second)))
                APPEND(found->items, found->count) = (Encounter){first, second, tie, id};
        }
    host_free(order);
}

static Encounters all_encounters(Judge *judge)
{
    const CourseModel *model = judge->model;
    const Lists *events = &model->course_events;
    Encounters found = {array_reserve(NULL, 0, sizeof(Encounter)), 0};
    for (int course = 0; course < events->count; course++)
        if (any_in_focus(judge, LIST_OF(course)))
            find_encounters(judge, list_at(events, course), TIE_COURSE, course, &found);
    FOR_EACH_IN (lecturer, judge->all_lecturers)
        find_encounters(judge,
                        gather(&judge->events, events, list_at(&model->lecturer_courses, lecturer)),
                        TIE_LECTURER, lecturer, &found);
    FOR_EACH_IN (cohort, judge->all_cohorts)
        find_encounters(judge,
                        gather(&judge->events, events, list_at(&model->cohorts.courses, cohort)),
                        TIE_COHORT, cohort, &found);

    Pairs pairs = {0};
    for (int event = 0; event < model->n_events; event++)
        if (judge->place[event].room != NONE)
            pairs_add(&pairs, judge->place[event].room, event);
    Lists by_room = lists_from_pairs(&pairs, model->n_rooms);
    for (int room = 0; room < model->n_rooms; room++)
        find_encounters(judge, list_at(&by_room, room), TIE_ROOM, room, &found);
    lists_free(&by_room);
    return found;
}

/* All that one pair of events has in common. */
typedef struct {
    int first, second;
    IntList ties[TIE_ROOM + 1];
    Students students;
    IntList courses;
} Pairing;

static const char *pair_name(const Judge *judge, const Pairing *pair)
{
    static char name[1200];
    (void)snprintf(name, sizeof name,
                   pair->courses.count == 1 ? "Two meetings of course %s" : "Courses %s",
                   ids_phrase(judge->input, ID_COURSE, pair->courses));
    return name;
}

static void judge_overlap(Judge *judge, const Pairing *pair, int slot)
{
    const CourseModel *model = judge->model;
    IntList lecturers = pair->ties[TIE_LECTURER],
            students = {pair->students.items, pair->students.count};
    const char *name = pair_name(judge, pair);
    const char *weeks = weeks_phrase(model, common_weeks(judge, pair->first, pair->second));
    TimeText time = time_name(judge, slot);
    Concern about = {.courses = pair->courses, .slot = LIST_OF(slot)};
    int64_t hard_before = judge->violations->total.hard, headcount = pair->students.headcount;

    if (students.count)
        violation(judge->violations, RULE_STUDENT_CLASH,
                  course_rule(model, RULE_STUDENT_CLASH)->mode == MODE_HARD ? 1 : headcount,
                  (Concern){.courses = about.courses, .students = students, .slot = about.slot},
                  "%s are held together at %s%s, a clash for student%s %s.", name, time.text, weeks,
                  plural(students.count), ids_phrase(judge->input, ID_STUDENT, students));
    violation(judge->violations, RULE_LECTURER_CLASH, lecturers.count,
              (Concern){.courses = about.courses, .lecturers = lecturers, .slot = about.slot},
              "%s are held together at %s%s, a clash for lecturer%s %s.", name, time.text, weeks,
              plural(lecturers.count), ids_phrase(judge->input, ID_LECTURER, lecturers));
    if (pair->ties[TIE_COURSE].count && judge->violations->total.hard == hard_before)
        violation(judge->violations, RULE_MEETING_CLASH, 1, about, "%s are held together at %s%s.",
                  name, time.text, weeks);
    FOR_EACH_IN (room, pair->ties[TIE_ROOM])
        violation(judge->violations, RULE_ROOM_CLASH, 1,
                  (Concern){.courses = about.courses,
                            .room = LIST_OF(room_id(judge, room)),
                            .slot = about.slot},
                  "%s are both in room %s at %s%s.", name, room_name(judge, room), time.text,
                  weeks);
}

static void judge_travel(Judge *judge, const Pairing *pair)
{
    int first = pair->first, second = pair->second;
    int minutes = seconds_between(judge, first, second) / 60;
    violation(
        judge->violations, RULE_TRAVEL, pair->students.headcount + pair->ties[TIE_LECTURER].count,
        (Concern){.courses = pair->courses,
                  .lecturers = pair->ties[TIE_LECTURER],
                  .students = {pair->students.items, pair->students.count},
                  .slot = LIST_OF(judge->place[second].slot)},
        "Course %s starts at %s in room %s, %d minute%s after course %s ends in room %s, which "
        "is %d minutes away.",
        event_name(judge, second), time_name(judge, judge->place[second].slot).text,
        room_name(judge, judge->place[second].room), minutes, plural(minutes),
        event_name(judge, first), room_name(judge, judge->place[first].room),
        journey(judge, first, second));
}

/* The courses of two events, each once. Free the items. */
static IntList both_courses(const Judge *judge, int first, int second)
{
    IntList own = judge->model->events[first].courses,
            others = judge->model->events[second].courses;
    int *courses = NEW(int, own.count + others.count), count = 0;
    FOR_EACH_IN (course, own)
        courses[count++] = course;
    FOR_EACH_IN (course, others)
        if (list_find(own, course) == NONE)
            courses[count++] = course;
    return (IntList){courses, count};
}

static void judge_pair(Judge *judge, const Encounter *encounters, int count)
{
    Pairing pair = {.first = encounters->first, .second = encounters->second};
    int *ids = NEW(int, count);
    for (int i = count - 1; i >= 0; i--) {
        ids[i] = encounters[i].id;
        pair.ties[encounters[i].tie].items = &ids[i];
        pair.ties[encounters[i].tie].count++;
    }
    pair.students = students_of(judge->model, pair.ties[TIE_COHORT]);
    pair.courses = both_courses(judge, pair.first, pair.second);

    int start = judge->place[pair.second].slot;
    if (start >= judge->end[pair.first])
        judge_travel(judge, &pair);
    for (int slot = start; slot < judge->end[pair.first] && slot < judge->end[pair.second]; slot++)
        judge_overlap(judge, &pair, slot);
    host_free((void *)pair.courses.items);
    host_free(pair.students.items);
    host_free(ids);
}

static int compare_pairs(const void *a, const void *b, const void *context)
{
    const Encounter *left = a, *right = b;
    (void)context;
    return left->first != right->first ? left->first - right->first : left->second - right->second;
}

bool link_holds(const CourseModel *model, const Link *link, Place first, Place second)
{
    const SlotRow *slots = model->calendar.slots;
    int first_last = first.slot + event_span(model, link->event, first.slot).slots - 1;
    int second_last = second.slot + event_span(model, link->other, second.slot).slots - 1;
    bool same_day = slots[first.slot].day == slots[second.slot].day;
    switch ((RelationKind)link->row->kind) {
    case RELATION_SAME_TIME:
        return first.slot == second.slot;
    case RELATION_DIFFERENT_TIME:
        return first_last < second.slot || second_last < first.slot ||
               !(model->events[link->event].weeks & model->events[link->other].weeks);
    case RELATION_BEFORE:
        return first_last < second.slot;
    case RELATION_CONSECUTIVE:
        return same_day && first_last + 1 == second.slot;
    case RELATION_SAME_DAY:
        return same_day;
    case RELATION_DIFFERENT_DAY:
        return !same_day;
    default:
        return first.room == second.room || first.room == NONE || second.room == NONE;
    }
}

static void judge_link(Judge *judge, const Link *link)
{
    static const char *const should[] = {"start together with",   "not overlap",
                                         "come before",           "be followed at once by",
                                         "be on the same day as", "be on another day than",
                                         "be in the same room as"};
    const RelationRow *row = link->row;
    Place first = judge->place[link->event], second = judge->place[link->other];
    if (link_holds(judge->model, link, first, second))
        return;
    violation_priced(
        judge->violations, RULE_RELATION,
        row->weight != NONE ? row->weight : rule_unit(course_rule(judge->model, RULE_RELATION)),
        (Concern){.courses = LIST_OF_TWO(row->course, row->other), .slot = LIST_OF(first.slot)},
        "Course %s at %s should %s course %s at %s.", id_text(judge->input, ID_COURSE, row->course),
        time_name(judge, first.slot).text, should[row->kind],
        id_text(judge->input, ID_COURSE, row->other), time_name(judge, second.slot).text);
}

void judge_pairs(Judge *judge)
{
    Encounters found = all_encounters(judge);
    sort_items(found.items, found.count, sizeof(Encounter), compare_pairs, NULL);
    for (int first = 0, end = 0; first < found.count; first = end) {
        while (end < found.count && !compare_pairs(&found.items[first], &found.items[end], NULL))
            end++;
        judge_pair(judge, &found.items[first], end - first);
        host_poll();
    }
    host_free(found.items);
    for (int i = 0; i < judge->model->n_links; i++)
        judge_link(judge, &judge->model->links[i]);
}
