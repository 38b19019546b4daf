/* Reads the places of a timetable that is to be judged as it stands. */
#include <string.h>

#include "problems/common/judge.h"

void refuse_row(const Model *model, Findings *findings, int course, int number, const char *fault,
                const char *hint)
{
    finding(findings, SEVERITY_ERROR, about_courses(model, LIST_OF(course)), hint,
            "In the schedule, %s%s %s %s.",
            model->id == PROBLEM_COURSE     ? text_format("meeting %d of ", number)
            : model->courses[course].papers ? text_format("paper %d of ", number)
                                            : "",
            course_noun(model), id_text(model->input, model->listed, course), fault);
}

static bool differ(int given, int other)
{
    return given != NONE && given != other;
}

typedef struct {
    const Model *model;
    Findings *findings;
    Place *places; /* per event */
    Pairs rooms;   /* of the events that take several */
    bool *read;    /* per meeting */
} Reader;

static void read_place(Reader *reader, const Meeting *meeting, Place place)
{
    const Model *model = reader->model;
    Findings *findings = reader->findings;
    const Event *event = &model->events[meeting->event];
    Place *gene = &reader->places[meeting->event];
    int course = meeting->course, number = meeting->number;
    bool has_one = event->room_count == 1 && model->id != PROBLEM_EXAM;
    if (event->room_count > 1)
        pairs_add_given(&reader->rooms, meeting->event, place.room);
    if (event->offers.count && list_find(event->offers, place.slot) == NONE)
        refuse_row(model, findings, course, number,
                   "is not at one time that its pattern and pins allow",
                   "Give it starts, and days or a row for each weekday. Where rows of its pattern "
                   "differ only in ends or weeks, give those too.");
    else if (place.slot == NONE)
        refuse_row(model, findings, course, number, "has no slot", "Give it a slot_id.");
    else if (event->needs_room && place.room == NONE)
        refuse_row(model, findings, course, number, "has no room",
                   "Give it a room_id, or set the course's needs_room to false.");
    else if (!event->needs_room && place.room != NONE)
        refuse_row(model, findings, course, number, "has a room, but needs none",
                   "Leave its room_id NULL, or set the course's needs_room to true.");
    else if (differ(event->pin.slot, place.slot) ||
             (has_one && differ(event->pin.room, place.room)))
        refuse_row(model, findings, course, number, "is not where it is pinned",
                   "Move it, or delete the pin.");
    else if (differ(gene->slot, place.slot) || (has_one && differ(gene->room, place.room)))
        refuse_row(model, findings, course, number, "is in two places",
                   "Give it one slot_id, in which it starts, and one room_id, unless it is an exam "
                   "or has a room_count. "
                   "The courses of a joint class share both.");
    *gene = place;
}

/* A timetable made by hand seldom numbers its meetings. Such rows are dealt as pins are. */
static void read_row(Reader *reader, Claim row, int number)
{
    const Model *model = reader->model;
    IntList meetings = list_at(&model->course_meetings, row.course);
    for (int i = 0; number == NONE && i < meetings.count; i++)
        if (row.event != NONE ? model->meetings[meetings.items[i]].event == row.event
                              : !reader->read[meetings.items[i]])
            number = i + 1;
    if (number == NONE || number > meetings.count) {
        refuse_row(model, reader->findings, row.course, max_int(number, meetings.count + 1),
                   model->id == PROBLEM_EXAM && !meetings.count
                       ? "has a row, though has_exam is false"
                       : "is one too many",
                   "Delete the row, or change the course.");
        return;
    }
    const Meeting *meeting = &model->meetings[meetings.items[number - 1]];
    reader->read[meetings.items[number - 1]] = true;
    read_place(reader, meeting, row.place);
}

/* An event that is refused is left without a place. */
static void check_rooms(Reader *reader, int event, IntList rooms)
{
    const Model *model = reader->model;
    const Event *own = &model->events[event];
    const Meeting *meeting = &model->meetings[own->meetings.items[0]];
    bool keeps_pins = true;
    FOR_EACH_IN (room, list_at(&model->pinned_rooms, event))
        keeps_pins &= list_has(rooms, room);
    if (rooms.count && rooms.count != own->room_count)
        refuse_row(model, reader->findings, meeting->course, meeting->number,
                   text_format("has %d room%s, but takes %d", rooms.count, plural(rooms.count),
                               own->room_count),
                   "Give it a row for each room, or change the course's room_count.");
    else if (rooms.count && !keeps_pins)
        refuse_row(model, reader->findings, meeting->course, meeting->number,
                   "is not where it is pinned", "Move it, or delete the pin.");
    if (rooms.count == own->room_count && keeps_pins && reader->places[event].slot != NONE)
        reader->places[event].room = main_room(own, rooms);
    else
        reader->places[event] = NOWHERE;
}

Place *read_places(const Model *model, Findings *findings)
{
    Lists rooms;
    return read_places_and_rooms(model, findings, &rooms);
}

Place *read_places_and_rooms(const Model *model, Findings *findings, Lists *rooms)
{
    const Input *input = model->input;
    Place *places = (Place *)new_nones(2 * model->n_events);
    Place *held = NEW(Place, model->n_events);
    Claim *claims = NEW(Claim, input->n_schedule);
    Reader reader = {model, findings, places, .read = NEW(bool, model->n_meetings)};
    int count = 0;
    for (int i = 0; i < input->n_schedule; i++) {
        const PlacementRow *row = &input->schedule[i];
        Claim claim = {COURSE_OF(model, row), {row->slot, model->n_rooms ? row->room : NONE}, NONE};
        int number = number_in(model, row);
        if (claim.course == NONE ||
            (i > 0 && !memcmp(row, row - 1, offsetof(PlacementRow, lecturer))))
            continue;
        if (number == NONE && row->slot != NONE)
            claims[count++] = claim;
        else
            read_row(&reader, claim, number);
    }
    for (int event = 0; event < model->n_events; event++)
        held[event] = places[event].slot != NONE ? places[event] : model->events[event].pin;
    deal_claims(model, claims, count, held);
    for (int dealt = 1; dealt >= 0; dealt--)
        for (int i = 0; i < count; i++)
            if ((claims[i].event != NONE) == dealt)
                read_row(&reader, claims[i], NONE);
    for (int i = 0; i < model->n_meetings; i++)
        if (!reader.read[i])
            refuse_row(model, findings, model->meetings[i].course, model->meetings[i].number,
                       "is missing", "Give it a row.");
    *rooms = lists_from_pairs(&reader.rooms, model->n_events);
    for (int event = 0; event < model->n_events; event++)
        if (model->events[event].room_count > 1)
            check_rooms(&reader, event, list_at(rooms, event));
    return places;
}

void refuse_stray_enrolments(const Model *model, Findings *findings)
{
    const Input *input = model->input;
    for (int i = 0; input->classes_are_given && i < input->n_schedule_classes; i++) {
        const EnrolmentRow *row = &input->schedule_classes[i];
        int subject = input->courses[row->course].subject;
        const RequestRow *request = find_by_pair(input->requests, input->n_requests,
                                                 sizeof *request, row->student, subject);
        if (registered_headcount(model, row->student, row->course) ||
            (request && model->demand.start[model->demand.first_choice[request - input->requests] +
                                            model->demand.position[row->course]] == row->course))
            continue;
        finding(findings, SEVERITY_ERROR,
                (Concern){.courses = LIST_OF(row->course), .students = LIST_OF(row->student)},
                request ? "Keep one class of each part." : "Delete the row, or add the request.",
                "In the enrolments, student %s has class %s, %s subject %s.",
                id_text(input, ID_STUDENT, row->student), id_text(input, ID_COURSE, row->course),
                request ? "and another of the same part of" : "but no request for",
                id_text(input, ID_SUBJECT, subject));
    }
}

Lists scheduled_lecturers(const Model *model)
{
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_schedule; i++)
        pairs_add_given(&pairs, COURSE_OF(model, &input->schedule[i]), input->schedule[i].lecturer);
    return lists_from_pairs(&pairs, model->n_courses);
}
