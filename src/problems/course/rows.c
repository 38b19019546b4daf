/* Between a chromosome and rows of a timetable, in both directions. */
#include "problems/course/grid/grid.h"

/* Could the course's meetings trade numbers without anything noticing? */
static bool numbers_are_free(const CourseModel *model, int course)
{
    const Tables *tables = model->tables;
    IntList events = list_at(&model->course_events, course);
    FOR_EACH_IN (event, events)
        if (kind_of(tables, event)->n_events != events.count ||
            model->events[event].courses.count > 1 || list_at(&tables->time_links, event).count ||
            model->events[event].home.slot != NONE)
            return false;
    return !model->input->n_schedule;
}

static int compare_places(const void *a, const void *b, const void *context)
{
    (void)context;
    return ((const Place *)a)->slot - ((const Place *)b)->slot;
}

static void describe_course(const CourseModel *model, const Place *placed, int course,
                            Timetable *timetable)
{
    const Meeting *meetings = &model->meetings[model->first_meeting[course]];
    int count = model->input->courses[course].meetings;
    Place places[MAX_MEETINGS];
    for (int i = 0; i < count; i++)
        places[i] = placed[meetings[i].event];
    if (numbers_are_free(model, course))
        sort_items(places, count, sizeof *places, compare_places, NULL);

    for (int i = 0; i < count; i++) {
        Assignment *row = timetable_add(timetable);
        row->course = course;
        row->meeting = i + 1;
        row->slot = places[i].slot;
        row->last_slot = row->slot + event_span(model, meetings[i].event, row->slot).slots - 1;
        row->room = places[i].room == NONE ? NONE : model->rooms[places[i].room].id;
        row->lecturers = list_at(&model->course_lecturers, course);
        row->weeks = meetings[i].weeks;
    }
}

void course_describe(const Problem *problem, const int32_t *genes, Timetable *timetable)
{
    const CourseModel *model = (const CourseModel *)problem;
    const Input *input = model->input;
    for (int course = 0; course < input->n_courses; course++) {
        describe_course(model, places_of(genes), course, timetable);
        host_poll();
    }
    for (int request = 0; request < input->n_requests; request++)
        if (classes_of(model, genes)[request] != NONE)
            APPEND(timetable->enrolments, timetable->n_enrolments) =
                (Enrolment){input->requests[request].student, classes_of(model, genes)[request]};
}

static void refuse(const CourseModel *model, Findings *findings, int course, int number,
                   const char *fault, const char *hint)
{
    finding(findings, SEVERITY_ERROR, (Concern){.courses = LIST_OF(course)}, hint,
            "In the schedule, meeting %d of course %s %s.", number,
            id_text(model->input, ID_COURSE, course), fault);
}

static bool differ(int given, int other)
{
    return given != NONE && given != other;
}

static void read_place(const CourseModel *model, const Meeting *meeting, Place place, Place *gene,
                       Findings *findings)
{
    const Event *event = &model->events[meeting->event];
    int course = meeting->course, number = meeting->number;
    if (!model->input->has_rooms)
        place.room = NONE;
    if (place.slot == NONE)
        refuse(model, findings, course, number, "has no slot", "Give it a slot_id.");
    else if (event->needs_room && place.room == NONE)
        refuse(model, findings, course, number, "has no room",
               "Give it a room_id, or set the course's needs_room to false.");
    else if (!event->needs_room && place.room != NONE)
        refuse(model, findings, course, number, "has a room, but needs none",
               "Leave its room_id NULL, or set the course's needs_room to true.");
    else if (differ(event->pin.slot, place.slot) || differ(event->pin.room, place.room))
        refuse(model, findings, course, number, "is not where it is pinned",
               "Move it, or delete the pin.");
    else if (differ(gene->slot, place.slot) || differ(gene->room, place.room))
        refuse(model, findings, course, number, "is in two places",
               "Give each meeting one row, and the meetings of a joint class one slot and room.");
    *gene = place;
}

/* A row without a number is the meeting that is pinned there, or else the first that is left. */
static const Meeting *unnumbered_meeting(const CourseModel *model, const PlacementRow *row,
                                         const bool *read)
{
    const Meeting *first = NULL;
    for (int i = model->first_meeting[row->course + 1] - 1; i >= model->first_meeting[row->course];
         i--) {
        const Meeting *meeting = &model->meetings[i];
        int pinned = model->events[meeting->event].pin.slot;
        if (!read[i] && pinned == row->slot)
            return meeting;
        if (!read[i] && (pinned == NONE || !first))
            first = meeting;
    }
    return first;
}

void course_read_places(const Problem *problem, int32_t *genes, Findings *findings)
{
    const CourseModel *model = (const CourseModel *)problem;
    const Input *input = model->input;
    bool *read = NEW(bool, model->n_meetings);
    for (int i = 0; i < problem->length; i++)
        genes[i] = NONE;
    for (int i = 0; i < input->n_schedule; i++) {
        const PlacementRow *row = &input->schedule[i];
        bool repeats = i > 0 && row->course == row[-1].course && row->meeting == row[-1].meeting &&
                       row->slot == row[-1].slot && row->room == row[-1].room &&
                       row->lecturer != row[-1].lecturer;
        if (row->course == NONE || repeats)
            continue;
        const Meeting *meeting = row->meeting == NONE
                                     ? unnumbered_meeting(model, row, read)
                                     : meeting_of(model, row->course, row->meeting);
        if (!meeting) {
            refuse(model, findings, row->course,
                   row->meeting != NONE ? row->meeting : input->courses[row->course].meetings + 1,
                   "is one too many", "Delete the row, or raise the course's meetings.");
            continue;
        }
        read[meeting - model->meetings] = true;
        read_place(model, meeting, place_of_ids(model, row->slot, row->room),
                   (Place *)genes + meeting->event, findings);
    }
    for (int i = 0; i < model->n_meetings; i++)
        if (!read[i])
            refuse(model, findings, model->meetings[i].course, model->meetings[i].number,
                   "is missing", "Give every meeting of every course a row.");
}
