/* From courses to meetings, joint classes, events and the links between them. */
#include "problems/course/model.h"

static void list_meetings(CourseModel *model)
{
    const Input *input = model->input;
    model->first_meeting = NEW(int, input->n_courses + 1);
    int64_t count = 0;
    for (int course = 0; course < input->n_courses; course++)
        count += input->courses[course].meetings;
    if (count > MAX_EVENTS)
        host_fail(FAIL_LIMIT, "Schedule independent parts of the university apart.",
                  "the courses have %lld meetings; the limit is %d", (long long)count, MAX_EVENTS);

    model->meetings = NEW(Meeting, count);
    for (int course = 0; course < input->n_courses; course++) {
        const CourseRow *row = &input->courses[course];
        for (int number = 1; number <= row->meetings; number++)
            model->meetings[model->n_meetings++] =
                (Meeting){course, number, NONE, row->weeks, NOWHERE, NOWHERE};
        model->first_meeting[course + 1] = model->n_meetings;
    }
}

Meeting *meeting_of(const CourseModel *model, int course, int number)
{
    if (course == NONE || number < 1 || number > model->input->courses[course].meetings)
        return NULL;
    return &model->meetings[model->first_meeting[course] + number - 1];
}

static void add_pin(CourseModel *model, int course, Place *pin, Place added)
{
    bool other_slot = pin->slot != NONE && added.slot != NONE && pin->slot != added.slot;
    bool other_room = pin->room != NONE && added.room != NONE && pin->room != added.room;
    if (other_slot || other_room)
        APPEND(model->pin_conflicts, model->n_pin_conflicts) = (PinConflict){course, *pin, added};
    if (pin->slot == NONE)
        pin->slot = added.slot;
    if (pin->room == NONE)
        pin->room = added.room;
}

/* The meeting that is pinned to that slot already, or else the first that has no slot yet. */
static Meeting *meeting_for_slot(const CourseModel *model, int course, int slot)
{
    Meeting *open = NULL;
    for (int number = model->input->courses[course].meetings; number >= 1; number--) {
        Meeting *meeting = meeting_of(model, course, number);
        if (meeting->pin.slot == slot)
            return meeting;
        if (meeting->pin.slot == NONE)
            open = meeting;
    }
    return open ? open : meeting_of(model, course, 1);
}

/* A pin that names no meeting gives its slot to one of them, or its room alone to all. */
static void pin_unnumbered(CourseModel *model, int course, Place pin)
{
    Meeting *chosen = pin.slot == NONE ? NULL : meeting_for_slot(model, course, pin.slot);
    if (chosen)
        add_pin(model, course, &chosen->pin, pin);
    else
        for (int i = model->first_meeting[course]; i < model->first_meeting[course + 1]; i++)
            add_pin(model, course, &model->meetings[i].pin, pin);
}

static void pin_meetings(CourseModel *model)
{
    const Input *input = model->input;
    for (int i = 0; i < input->n_pins; i++) {
        const PinRow *row = &input->pins[i];
        Meeting *meeting = meeting_of(model, row->course, row->meeting);
        if (meeting)
            add_pin(model, row->course, &meeting->pin, place_of_ids(model, row->slot, row->room));
    }
    for (int i = 0; i < input->n_pins; i++) {
        const PinRow *row = &input->pins[i];
        if (row->course != NONE && row->meeting == NONE)
            pin_unnumbered(model, row->course, place_of_ids(model, row->slot, row->room));
    }
    for (int i = 0; i < input->n_baseline; i++) {
        const PlacementRow *row = &input->baseline[i];
        Meeting *meeting = meeting_of(model, row->course, row->meeting);
        if (meeting)
            meeting->home = place_of_ids(model, row->slot, row->room);
    }
}

static bool is_hard_relation(const CourseModel *model, const RelationRow *row, RelationKind kind)
{
    return row->kind == (int)kind && row->weight == NONE && row->course != row->other &&
           course_rule(model, RULE_RELATION)->mode == MODE_HARD;
}

/* Per course: those that it must share both time and room with. */
static Lists joint_partners(const CourseModel *model)
{
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_relations; i++) {
        const RelationRow *row = &input->relations[i];
        if (is_hard_relation(model, row, RELATION_SAME_ROOM)) {
            pairs_add(&pairs, row->course, row->other);
            pairs_add(&pairs, row->other, row->course);
        }
    }
    Lists same_room = lists_from_pairs(&pairs, input->n_courses);
    for (int i = 0; i < input->n_relations; i++) {
        const RelationRow *row = &input->relations[i];
        if (is_hard_relation(model, row, RELATION_SAME_TIME) &&
            list_find(list_at(&same_room, row->course), row->other) != NONE) {
            pairs_add(&pairs, row->course, row->other);
            pairs_add(&pairs, row->other, row->course);
        }
    }
    lists_free(&same_room);
    return lists_from_pairs(&pairs, input->n_courses);
}

static void number_events(CourseModel *model, const Lists *partners)
{
    int *joint = sets_new(model->n_meetings);
    for (int i = 0; i < model->n_meetings; i++)
        FOR_EACH_IN (other, list_at(partners, model->meetings[i].course)) {
            const Meeting *twin = meeting_of(model, other, model->meetings[i].number);
            if (twin)
                sets_join(joint, i, (int)(twin - model->meetings));
        }
    for (int i = 0; i < model->n_meetings; i++) {
        int first = sets_find(joint, i);
        model->meetings[i].event = first == i ? model->n_events++ : model->meetings[first].event;
    }
    host_free(joint);
}

/* `own` is the meeting's row in the meetings table, or NULL. */
static void add_to_event(CourseModel *model, Meeting *meeting, const MeetingRow *own)
{
    const CourseRow *course = &model->input->courses[meeting->course];
    const Features *features = own && own->features.given ? &own->features : &course->features;
    Event *event = &model->events[meeting->event];
    if (own && own->weeks)
        meeting->weeks = own->weeks;

    event->minutes =
        max_int(event->minutes, own && own->minutes != NONE ? own->minutes : course->minutes);
    for (int word = 0; word < COUNT_OF(features->bits); word++)
        event->features.bits[word] |= features->bits[word];
    event->weeks |= meeting->weeks ? meeting->weeks : ~(Weeks)0;
    event->size += model->course_size[meeting->course];
    event->needs_room |=
        model->input->has_rooms && (course->needs_room || meeting->pin.room != NONE);
    add_pin(model, meeting->course, &event->pin, meeting->pin);
    if (event->home.slot == NONE)
        event->home = meeting->home;
    if (meeting->weeks)
        model->term |= ~(Weeks)0 >> (MAX_WEEK - 1 - highest_bit(meeting->weeks));
}

static void describe_events(CourseModel *model)
{
    const Input *input = model->input;
    Pairs meetings = {0}, courses = {0};
    for (int i = 0; i < model->n_meetings; i++) {
        pairs_add(&meetings, model->meetings[i].event, i);
        pairs_add(&courses, model->meetings[i].event, model->meetings[i].course);
    }
    Lists event_meetings = lists_from_pairs(&meetings, model->n_events);
    Lists event_courses = lists_from_pairs(&courses, model->n_events);
    model->course_events = lists_invert(&event_courses, input->n_courses);
    model->events = NEW(Event, model->n_events);
    for (int event = 0; event < model->n_events; event++)
        model->events[event] = (Event){.meetings = list_at(&event_meetings, event),
                                       .courses = list_at(&event_courses, event),
                                       .minutes = NONE,
                                       .pin = NOWHERE,
                                       .home = NOWHERE};
    model->term = 1;
    for (int i = 0, row = 0; i < model->n_meetings; i++) {
        Meeting *meeting = &model->meetings[i];
        bool differs = row < input->n_meetings && input->meetings[row].course == meeting->course &&
                       input->meetings[row].meeting == meeting->number;
        add_to_event(model, meeting, differs ? &input->meetings[row++] : NULL);
    }
    for (Event *event = model->events; event < model->events + model->n_events; event++) {
        event->weeks &= model->term;
        model->has_weeks |= event->weeks != model->term;
        if (event->needs_room && !model->n_rooms)
            host_fail(FAIL_DATA,
                      "Add rooms, or pass \"tables\": {\"rooms\": null} to schedule times only.",
                      "course %s needs a room, but there are no rooms",
                      id_text(input, ID_COURSE, event->courses.items[0]));
    }
}

static int64_t snug_seats(const CourseModel *model, const Event *event)
{
    if (event->pin.room != NONE)
        return model->rooms[event->pin.room].capacity;
    for (int room = 0; room < model->n_rooms; room++)
        if (model->rooms[room].capacity >= event->size && room_suits(model, event, room))
            return model->rooms[room].capacity;
    return event->size;
}

/* Whether a relation binds meeting a of its course to meeting b of the other. */
static bool binds(const RelationRow *row, int a, int b)
{
    bool ordered = row->kind == RELATION_BEFORE || row->kind == RELATION_CONSECUTIVE;
    if (row->course == row->other)
        return ordered ? b == a + 1 : a < b;
    bool in_step = ordered || row->kind == RELATION_SAME_TIME || row->kind == RELATION_SAME_DAY;
    return !in_step || a == b;
}

static void link_events(CourseModel *model, const Lists *partners)
{
    const Input *input = model->input;
    for (int i = 0; i < input->n_relations && rule_is_on(model, RULE_RELATION); i++) {
        const RelationRow *row = &input->relations[i];
        bool makes_joint = (row->kind == RELATION_SAME_TIME || row->kind == RELATION_SAME_ROOM) &&
                           list_find(list_at(partners, row->course), row->other) != NONE;
        for (int a = 1; a <= input->courses[row->course].meetings && !makes_joint; a++)
            for (int b = 1; b <= input->courses[row->other].meetings; b++)
                if (binds(row, a, b))
                    APPEND(model->links, model->n_links) =
                        (Link){meeting_of(model, row->course, a)->event,
                               meeting_of(model, row->other, b)->event, row};
        host_poll();
    }
}

void course_events_build(CourseModel *model)
{
    list_meetings(model);
    pin_meetings(model);
    Lists partners = joint_partners(model);
    number_events(model, &partners);
    describe_events(model);
    for (int event = 0; event < model->n_events && rule_is_on(model, RULE_ROOM_WASTE); event++) {
        model->events[event].snug_seats = snug_seats(model, &model->events[event]);
        host_poll();
    }
    link_events(model, &partners);
    lists_free(&partners);
}
