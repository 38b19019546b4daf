/* The rules about one meeting or one course. */
#include "problems/course/judge.h"

#include <stdio.h>
#include <string.h>

static int compare_ints(const void *a, const void *b, const void *context)
{
    (void)context;
    return *(const int *)a - *(const int *)b;
}

Students students_of(const CourseModel *model, IntList cohorts)
{
    Students students = {array_reserve(NULL, 0, sizeof(int)), 0, 0};
    FOR_EACH_IN (cohort, cohorts) {
        students.headcount += model->cohorts.headcount[cohort];
        FOR_EACH_IN (student, list_at(&model->cohorts.students, cohort))
            APPEND(students.items, students.count) = student;
    }
    sort_items(students.items, students.count, sizeof(int), compare_ints, NULL);
    return students;
}

const char *weeks_phrase(const CourseModel *model, Weeks weeks)
{
    static char phrase[8 * MAX_WEEK];
    if (weeks == model->term)
        return "";
    int length = snprintf(phrase, sizeof phrase, " in week%s ", plural(count_bits(weeks)));
    for (Weeks rest = weeks; rest;) {
        bool opens = rest == weeks;
        int first = lowest_bit(rest) + 1, last = first - 1;
        for (; rest && lowest_bit(rest) == last; rest &= rest - 1)
            last++;
        length += snprintf(phrase + length, sizeof phrase - (size_t)length, "%s%d",
                           opens  ? ""
                           : rest ? ", "
                                  : " and ",
                           first);
        if (last > first)
            length += snprintf(phrase + length, sizeof phrase - (size_t)length, "-%d", last);
    }
    return phrase;
}

const char *event_name(const Judge *judge, int event)
{
    static char names[2][256];
    static unsigned turn;
    if (!judge->violations->listed)
        return "";
    IntList courses = judge->model->events[event].courses;
    const char *ids = ids_phrase(judge->input, ID_COURSE, courses);
    int label = judge->input->courses[courses.items[0]].name;
    if (courses.count > 1 || label == NONE || !strcmp(ids, id_text(judge->input, ID_LABEL, label)))
        return ids;
    /* A name that is too long is left out whole: cutting it could split a character. */
    char *name = names[turn++ % 2];
    int length =
        snprintf(name, sizeof names[0], "%s (%s)", ids, id_text(judge->input, ID_LABEL, label));
    return length < (int)sizeof names[0] ? name : ids;
}

static void judge_room(Judge *judge, int event, Concern about)
{
    const CourseModel *model = judge->model;
    const Event *own = &model->events[event];
    Place place = judge->place[event];
    const RoomRow *room = &model->rooms[place.room];
    const char *course = event_name(judge, event), *name = room_name(judge, place.room);
    TimeText time = time_name(judge, place.slot);
    int block = max_int(course_rule(model, RULE_ROOM_WASTE)->settings[ROOM_WASTE_SEATS], 1);

    violation(judge->violations, RULE_ROOM_CAPACITY, excess(own->size, room->capacity), about,
              "Course %s has %lld students at %s, but room %s seats %d.", course,
              (long long)own->size, time.text, name, room->capacity);
    violation(judge->violations, RULE_ROOM_WASTE, excess(room->capacity, own->snug_seats) / block,
              about, "Course %s at %s has room %s with %d seats, where one with %lld would do.",
              course, time.text, name, room->capacity, (long long)own->snug_seats);
    violation(judge->violations, RULE_ROOM_FIT, !room_suits(model, own, place.room), about,
              "Course %s meets at %s in room %s, which %s.", course, time.text, name,
              features_cover(&room->features, &own->features)
                  ? "is not one of the rooms listed for it"
                  : "lacks a feature that it needs");
    violation(judge->violations, RULE_ROOM_PENALTY, room->penalty, about,
              "Course %s meets at %s in room %s, which has a penalty of %d.", course, time.text,
              name, room->penalty);
    for (int slot = place.slot; slot < judge->end[event]; slot++)
        judge_hour(&model->room_hours, room->id, slot, about, judge->violations);
}

static void judge_last_slot(Judge *judge, int event, IntList cohorts, Concern about)
{
    const CourseModel *model = judge->model;
    const Rule *rule = course_rule(model, RULE_LAST_SLOT);
    int end = judge->end[event], day = model->calendar.day[end - 1];
    if (rule->mode == MODE_OFF || end < model->calendar.first_slot[day + 1])
        return;
    Students students = students_of(model, cohorts);
    about.students = (IntList){students.items, students.count};
    violation(judge->violations, RULE_LAST_SLOT,
              rule->settings[LAST_SLOT_PER] == PER_MEETING ? 1 : students.headcount, about,
              "Course %s takes the day's last slot, %s.", event_name(judge, event),
              time_name(judge, end - 1).text);
    host_free(students.items);
}

static void judge_slots(Judge *judge, int event, Concern about)
{
    const CourseModel *model = judge->model;
    const Event *own = &model->events[event];
    IntList cohorts = gather(&judge->cohorts, &model->course_cohorts, own->courses);
    IntList lecturers = gather(&judge->lecturers, &model->course_lecturers, own->courses);
    int first = judge->place[event].slot;
    if (!event_span(model, event, first).fits)
        violation(
            judge->violations, RULE_SLOT_LENGTH, 1, about,
            "Course %s needs %d minutes, but from %s it has only %d.", event_name(judge, event),
            own->minutes, time_name(judge, first).text,
            (judge->input->slots[judge->end[event] - 1].ends - judge->input->slots[first].starts) /
                60);
    judge_last_slot(judge, event, cohorts, about);

    for (int slot = first; slot < judge->end[event]; slot++) {
        int penalty = judge->input->slots[slot].penalty;
        if (penalty)
            violation(judge->violations, RULE_SLOT_PENALTY, penalty, about,
                      "Course %s meets at %s, which has a penalty of %d.", event_name(judge, event),
                      time_name(judge, slot).text, penalty);
        if (!judge->input->n_availability)
            continue;
        FOR_EACH_IN (course, own->courses)
            judge_hour(&model->course_hours, course, slot, (Concern){.courses = LIST_OF(course)},
                       judge->violations);
        FOR_EACH_IN (lecturer, lecturers)
            judge_hour(&model->lecturer_hours, lecturer, slot, about, judge->violations);
        FOR_EACH_IN (cohort, cohorts)
            FOR_EACH_IN (student, list_at(&model->cohorts.students, cohort))
                judge_hour(&model->student_hours, student, slot, about, judge->violations);
    }
}

static void judge_change(Judge *judge, int event, Concern about)
{
    const int *extent = course_rule(judge->model, RULE_CHANGES)->settings;
    Place place = judge->place[event], home = judge->model->events[event].home;
    if (home.slot == NONE)
        return;
    if (home.slot != place.slot)
        violation(judge->violations, RULE_CHANGES, extent[COURSE_CHANGES_TIME], about,
                  "Course %s has moved from %s to %s.", event_name(judge, event),
                  time_name(judge, home.slot).text, time_name(judge, place.slot).text);
    else if (home.room != NONE && place.room != NONE && home.room != place.room)
        violation(judge->violations, RULE_CHANGES, extent[COURSE_CHANGES_ROOM], about,
                  "Course %s has moved from room %s to room %s at %s.", event_name(judge, event),
                  room_name(judge, home.room), room_name(judge, place.room),
                  time_name(judge, place.slot).text);
}

static void judge_event(Judge *judge, int event)
{
    Place place = judge->place[event];
    int room = room_id(judge, place.room);
    Concern about = {.courses = judge->model->events[event].courses,
                     .room = LIST_OF(room),
                     .slot = LIST_OF(place.slot)};
    if (room != NONE)
        judge_room(judge, event, about);
    judge_slots(judge, event, about);
    judge_change(judge, event, about);
}

static void judge_course(Judge *judge, int course)
{
    const CourseModel *model = judge->model;
    IntList events = list_at(&model->course_events, course);
    int days = 0, n_rooms = 0, rooms[MAX_MEETINGS];
    for (int i = 0; i < events.count; i++) {
        Place place = judge->place[events.items[i]];
        bool new_day = true, new_room = place.room != NONE;
        for (int j = 0; j < i; j++) {
            Place earlier = judge->place[events.items[j]];
            new_day &= model->calendar.day[earlier.slot] != model->calendar.day[place.slot];
            new_room &= earlier.room != place.room;
        }
        days += new_day;
        if (new_room)
            rooms[n_rooms++] = room_id(judge, place.room);
    }
    sort_items(rooms, n_rooms, sizeof(int), compare_ints, NULL);
    Concern about = {.courses = LIST_OF(course)};
    const char *name = id_text(judge->input, ID_COURSE, course);
    int wanted = course_min_days(model, course);
    if (days < wanted)
        violation_priced(judge->violations, RULE_MIN_DAYS,
                         rule_unit(course_rule(model, RULE_MIN_DAYS)) * (wanted - days), about,
                         "Course %s meets on %d day%s, but should be spread over at least %d.",
                         name, days, plural(days), wanted);
    if (n_rooms > 1)
        violation_priced(judge->violations, RULE_ROOM_STABILITY,
                         rule_unit(course_rule(model, RULE_ROOM_STABILITY)) * (n_rooms - 1), about,
                         "Course %s meets in %d rooms: %s.", name, n_rooms,
                         ids_phrase(judge->input, ID_ROOM, (IntList){rooms, n_rooms}));
}

static Lists people_in_focus(const Judge *judge, const Lists *course_people)
{
    Pairs people = {0};
    for (int course = 0; course < course_people->count; course++)
        if (any_in_focus(judge, LIST_OF(course)))
            FOR_EACH_IN (person, list_at(course_people, course))
                pairs_add(&people, 0, person);
    return lists_from_pairs(&people, 1);
}

/* The courses that share a joint class with one in focus move with it. */
static bool *find_focus(const CourseModel *model, IntList focus)
{
    bool *in_focus = focus.count ? NEW(bool, model->input->n_courses) : NULL;
    FOR_EACH_IN (course, focus)
        FOR_EACH_IN (event, list_at(&model->course_events, course))
            FOR_EACH_IN (partner, model->events[event].courses)
                in_focus[partner] = true;
    return in_focus;
}

void course_judge(const Problem *problem, const int32_t *genes, Violations *violations)
{
    const CourseModel *model = (const CourseModel *)problem;
    Judge judge = {.model = model,
                   .input = model->input,
                   .place = places_of(genes),
                   .end = NEW(int, model->n_events),
                   .events = gatherer_new(model->n_events),
                   .cohorts = gatherer_new(model->cohorts.count),
                   .lecturers = gatherer_new(model->lecturer_courses.count),
                   .violations = violations,
                   .in_focus = find_focus(model, violations->focus)};
    Lists cohorts = people_in_focus(&judge, &model->course_cohorts);
    Lists lecturers = people_in_focus(&judge, &model->course_lecturers);
    judge.all_cohorts = list_at(&cohorts, 0);
    judge.all_lecturers = list_at(&lecturers, 0);
    for (int event = 0; event < model->n_events; event++)
        judge.end[event] =
            judge.place[event].slot + event_span(model, event, judge.place[event].slot).slots;

    judge_pairs(&judge);
    for (int event = 0; event < model->n_events; event++) {
        if (event_in_focus(&judge, event))
            judge_event(&judge, event);
        host_poll();
    }
    for (int course = 0; course < model->input->n_courses; course++)
        if (any_in_focus(&judge, LIST_OF(course)))
            judge_course(&judge, course);
    judge_people(&judge);
    judge_demand(&judge, classes_of(model, genes));

    host_free(judge.end);
    host_free(judge.in_focus);
    lists_free(&cohorts);
    lists_free(&lecturers);
    gatherer_free(&judge.events);
    gatherer_free(&judge.cohorts);
    gatherer_free(&judge.lecturers);
}
