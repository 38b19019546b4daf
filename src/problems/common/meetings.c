/*
 * From courses to meetings, joint classes and events. Courses are one joint
 * class where hard relations give them one time and one room, directly or by way of others.
 */
#include "problems/rules/hooks.h"

static bool uses_weeks(const Model *model)
{
    return model->id != PROBLEM_EXAM && !model->calendar.is_dated;
}

/* Each is an event of its own at first. */
static void list_meetings(Model *model)
{
    const Input *input = model->input;
    int64_t count = 0;
    for (int course = 0; course < model->n_courses; course++)
        count += model->courses[course].meetings;
    if (count > MAX_EVENTS)
        host_fail(FAIL_LIMIT, "Schedule independent parts of the university apart.",
                  "the courses have %lld meetings; the limit is %d", (long long)count, MAX_EVENTS);
    Pairs pairs = {0};
    for (int course = 0; course < model->n_courses; course++)
        for (int number = 1; number <= model->courses[course].meetings; number++) {
            Meeting meeting = {course, number, model->n_meetings, 0, model->courses[course].weeks};
            pairs_add(&pairs, course, model->n_meetings);
            APPEND(model->meetings, model->n_meetings) = meeting;
        }
    model->course_meetings = lists_from_pairs(&pairs, model->n_courses);
    for (const MeetingRow *row = input->meetings; row < input->meetings + input->n_meetings; row++)
        if (row->weeks)
            model->meetings[event_of(model, row->course, row->meeting)].given_weeks = row->weeks;

    Weeks named = 1;
    for (int i = 0; i < count; i++)
        named |= model->meetings[i].given_weeks *= uses_weeks(model);
    for (int course = 0; model->id == PROBLEM_TEACHING && course < model->n_courses; course++)
        named |= model->courses[course].weeks * uses_weeks(model);
    for (int i = 0; model->has_patterns && i < input->n_patterns; i++)
        named |= input->patterns[i].weeks;
    for (int i = 0; i < input->n_timetable; i++)
        named |= is_on_real_time(&input->timetable[i]) ? input->timetable[i].weeks : 0;
    model->term = ~(Weeks)0 >> (MAX_WEEK - 1 - highest_bit(named));
    for (Meeting *meeting = model->meetings; meeting < model->meetings + count; meeting++) {
        meeting->weeks = meeting->given_weeks ? meeting->given_weeks : model->term;
        model->has_weeks |= meeting->weeks != model->term;
    }
}

/* Teaching has no rule about relations, and takes them as a course run does by default. */
static bool is_hard_row(const Model *model, const RelationRow *row, RelationKind kind)
{
    return row->kind == (int)kind && row->weight == NONE && row->meeting == NONE &&
           row->other_meeting == NONE && row->shared == NONE &&
           (model->id == PROBLEM_TEACHING || rule_is_hard(model, RULE_RELATION));
}

/* Adds the course of one side of a row, or those that are in its group whole. Is there any? */
static bool add_side(const Input *input, const Lists *groups, int course, int group, int *courses,
                     int *count)
{
    int before = *count;
    if (course != NONE)
        courses[(*count)++] = course;
    FOR_EACH_IN (i, group == NONE ? (IntList){0} : list_at(groups, group))
        if (input->groups[i].meeting == NONE)
            courses[(*count)++] = input->groups[i].course;
    return *count > before;
}

/* Joins the courses that hard rows of a kind bind, and in `together` their meetings by number. */
static int *join_courses(const Model *model, RelationKind kind, int *together)
{
    const Input *input = model->input;
    int *sets = sets_new(model->n_courses), *courses = NEW(int, 2 * input->n_groups + 2);
    Pairs pairs = {0};
    for (int i = 0; i < input->n_groups; i++)
        pairs_add(&pairs, input->groups[i].group, i);
    Lists groups = lists_from_pairs(&pairs, input->ids[ID_GROUP].count);
    for (int i = 0; i < input->n_relations; i++) {
        const RelationRow *row = &input->relations[i];
        int count = 0;
        if (!is_hard_row(model, row, kind) ||
            !add_side(input, &groups, row->course, row->group, courses, &count))
            continue;
        int on_first = count;
        bool has_two = row->other != NONE || row->other_group != NONE;
        if (has_two && !add_side(input, &groups, row->other, row->other_group, courses, &count))
            continue;
        /* Each is joined to the course with most meetings on the side that it is bound to. */
        int fullest[2] = {courses[0], courses[has_two ? on_first : 0]};
        for (int j = 0; j < count; j++)
            if (model->courses[courses[j]].meetings >
                model->courses[fullest[j >= on_first]].meetings)
                fullest[j >= on_first] = courses[j];
        for (int j = 0; j < count; j++) {
            int own = courses[j], other = fullest[has_two && j < on_first];
            sets_join(sets, own, other);
            for (int n = min_int(model->courses[own].meetings, model->courses[other].meetings);
                 together && n > 0; n--)
                sets_join(together, event_of(model, own, n), event_of(model, other, n));
        }
        host_poll();
    }
    for (int course = 0; course < model->n_courses; course++)
        sets[course] = sets_find(sets, course);
    lists_free(&groups);
    host_free(courses);
    return sets;
}

/* Per item: the first that has the same two keys. */
static int *first_alike(const int *keys, const int *other_keys, int count)
{
    int64_t *both = NEW(int64_t, count);
    for (int i = 0; i < count; i++)
        both[i] = (int64_t)keys[i] << 32 | other_keys[i];
    int *order = order_by_key(both, count), *first = NEW(int, count);
    for (int i = 0; i < count; i++)
        first[order[i]] =
            i > 0 && both[order[i]] == both[order[i - 1]] ? first[order[i - 1]] : order[i];
    FREE_ALL(both, order);
    return first;
}

/* An exam of a joint class stays an event of its own, as it has its own length and rows. */
static void join_classes(Model *model)
{
    int *together = sets_new(model->n_meetings), *keys = NEW(int, model->n_meetings);
    int *in_time = join_courses(model, RELATION_SAME_TIME, together);
    int *in_room = join_courses(model, RELATION_SAME_ROOM, NULL);
    model->joint = first_alike(in_time, in_room, model->n_courses);
    Pairs members = {0};
    for (int course = 0; course < model->n_courses; course++)
        pairs_add(&members, model->joint[course], course);
    model->joint_courses = lists_from_pairs(&members, model->n_courses);

    int *classes = NEW(int, model->n_meetings);
    for (int i = 0; i < model->n_meetings; i++) {
        classes[i] = model->id == PROBLEM_EXAM ? i : model->joint[model->meetings[i].course];
        keys[i] = model->meetings[i].number;
    }
    int *first = first_alike(classes, keys, model->n_meetings);
    for (int i = 0; i < model->n_meetings; i++)
        sets_join(together, i, first[i]);
    model->same_time = NEW(int, model->n_meetings);
    for (int i = 0; i < model->n_meetings; i++) {
        if (first[i] == i)
            APPEND(model->events, model->n_events) =
                (Event){.minutes = NONE, .pin = NOWHERE, .home = NOWHERE, .last_slot = NONE};
        int event = first[i] == i ? model->n_events - 1 : model->meetings[first[i]].event;
        model->meetings[i].event = event;
        model->same_time[event] = model->meetings[sets_find(together, i)].event;
    }
}

void model_list_events(Model *model)
{
    Pairs meetings = {0}, courses = {0}, own = {0};
    for (int i = 0; i < model->n_meetings; i++) {
        pairs_add(&meetings, model->meetings[i].event, i);
        pairs_add(&courses, model->meetings[i].event, model->meetings[i].course);
        pairs_add(&own, model->meetings[i].course, i);
    }
    Lists event_meetings = lists_from_pairs(&meetings, model->n_events);
    Lists event_courses = lists_from_pairs(&courses, model->n_events);
    model->course_meetings = lists_from_pairs(&own, model->n_courses);
    model->course_events = lists_invert(&event_courses, model->n_courses);
    for (int event = 0; event < model->n_events; event++) {
        model->events[event].meetings = list_at(&event_meetings, event);
        model->events[event].courses = list_at(&event_courses, event);
        model->events[event].core_weeks = model->term;
    }
}

void model_list_meetings(Model *model)
{
    const Input *input = model->input;
    static const MeetingRow usual = {.minutes = NONE};
    const MeetingRow *rows = model->id == PROBLEM_EXAM ? input->papers : input->meetings;
    int n_rows = model->id == PROBLEM_EXAM ? input->n_papers : input->n_meetings;
    list_meetings(model);
    join_classes(model);
    model_list_events(model);
    for (int i = 0; i < model->n_meetings; i++) {
        const Meeting *meeting = &model->meetings[i];
        const CourseRow *course = &model->courses[meeting->course];
        const MeetingRow *own =
            find_by_pair(rows, n_rows, sizeof *rows, meeting->course, meeting->number);
        if (!own)
            own = &usual;
        const Features *features = own->features.given ? &own->features : &course->features;
        Event *event = &model->events[meeting->event];
        event->minutes =
            max_int(event->minutes, own->minutes != NONE ? own->minutes : course->minutes);
        event->fills_slot |= own->minutes == NONE && course->minutes == NONE;
        for (int word = 0; word < COUNT_OF(features->bits); word++)
            event->features.bits[word] |= features->bits[word];
        event->weeks |= meeting->weeks;
        event->core_weeks &= meeting->weeks;
        event->needs_room |=
            course->needs_room && (model->n_rooms || model->id != PROBLEM_EXAM) && input->has_rooms;
        if (event->needs_room && !model->n_rooms)
            host_fail(FAIL_DATA,
                      "Add rooms, or pass \"tables\": {\"rooms\": null} to schedule times only.",
                      "%s %s needs a room, but there are no rooms", course_noun(model),
                      id_text(input, model->listed, meeting->course));
    }
}

/* A student under several codes of a joint class takes one seat, unless `size` says otherwise. */
void model_size_events(Model *model)
{
    int *seated = NEW(int, model->n_students), *seen = NEW(int, model->n_students);
    for (int e = 0; e < model->n_events; e++) {
        Event *event = &model->events[e];
        FOR_EACH_IN (course, event->courses) {
            bool follows = seats_follow_enrolment(model) &&
                           list_at(&model->demand.requests, model->courses[course].subject).count;
            event->size += follows ? model->demand.taken[course] : model->course_size[course];
            event->full_size +=
                follows ? excess(model->course_size[course], model->demand.taken[course]) : 0;
            if (event->courses.count == 1 || (model->courses[course].size != NONE && !follows))
                continue;
            FOR_EACH_IN (cohort, list_at(&model->course_cohorts, course))
                FOR_EACH_IN (student, list_at(&model->cohorts.students, cohort)) {
                    int heads = registered_headcount(model, student, course);
                    int earlier = seen[student] == e + 1 ? seated[student] : 0;
                    event->size -= min_int(heads, earlier);
                    seated[student] = max_int(heads, earlier);
                    seen[student] = e + 1;
                }
        }
        event->full_size += event->size;
        host_poll();
    }
    FREE_ALL(seated, seen);
}
