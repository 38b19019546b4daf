/* Reads the places of a timetable that is to be judged as it stands. */
#include <string.h>

#include "problems/common/judge.h"

void refuse_row(const Model *model, Findings *findings, int course, int number, const char *fault,
                const char *hint)
{
    finding(findings, SEVERITY_ERROR, about_courses(model, LIST_OF(course)), hint,
            "In the schedule, %s%s %s %s.",
            model->id == PROBLEM_COURSE ? text_format("meeting %d of ", number) : "",
            course_noun(model), id_text(model->input, model->listed, course), fault);
}

static bool differ(int given, int other)
{
    return given != NONE && given != other;
}

static void read_place(const Model *model, const Meeting *meeting, Place place, Place *gene,
                       Findings *findings)
{
    const Event *event = &model->events[meeting->event];
    int course = meeting->course, number = meeting->number;
    if (place.slot == NONE)
        refuse_row(model, findings, course, number, "has no slot", "Give it a slot_id.");
    else if (event->needs_room && place.room == NONE)
        refuse_row(model, findings, course, number, "has no room",
                   "Give it a room_id, or set the course's needs_room to false.");
    else if (!event->needs_room && place.room != NONE)
        refuse_row(model, findings, course, number, "has a room, but needs none",
                   "Leave its room_id NULL, or set the course's needs_room to true.");
    else if (differ(event->pin.slot, place.slot) || differ(event->pin.room, place.room))
        refuse_row(model, findings, course, number, "is not where it is pinned",
                   "Move it, or delete the pin.");
    else if (differ(gene->slot, place.slot) ||
             (differ(gene->room, place.room) && model->id != PROBLEM_EXAM))
        refuse_row(model, findings, course, number, "is in two places",
                   "Give it one slot_id, in which it starts, and unless it is an exam one room_id. "
                   "The courses of a joint class share both.");
    *gene = place;
}

/* A timetable made by hand seldom numbers its meetings. Such rows are dealt as pins are. */
static void read_row(const Model *model, Claim row, int number, Place *places, bool *read,
                     Findings *findings)
{
    IntList meetings = list_at(&model->course_meetings, row.course);
    for (int i = 0; number == NONE && i < meetings.count; i++)
        if (row.event != NONE ? model->meetings[meetings.items[i]].event == row.event
                              : !read[meetings.items[i]])
            number = i + 1;
    if (number == NONE || number > meetings.count) {
        refuse_row(model, findings, row.course, max_int(number, meetings.count + 1),
                   model->id == PROBLEM_EXAM ? "has a row, though has_exam is false"
                                             : "is one too many",
                   "Delete the row, or change the course.");
        return;
    }
    const Meeting *meeting = &model->meetings[meetings.items[number - 1]];
    read[meetings.items[number - 1]] = true;
    read_place(model, meeting, row.place, &places[meeting->event], findings);
}

Place *read_places(const Model *model, Findings *findings)
{
    const Input *input = model->input;
    Place *places = (Place *)new_nones(2 * model->n_events);
    Place *held = NEW(Place, model->n_events);
    Claim *claims = NEW(Claim, input->n_schedule);
    bool *read = NEW(bool, model->n_meetings);
    int count = 0;
    for (int i = 0; i < input->n_schedule; i++) {
        const PlacementRow *row = &input->schedule[i];
        Claim claim = {COURSE_OF(model, row), {row->slot, model->n_rooms ? row->room : NONE}, NONE};
        int number = model->id == PROBLEM_COURSE ? row->meeting : 1;
        if (claim.course == NONE ||
            (i > 0 && !memcmp(row, row - 1, offsetof(PlacementRow, lecturer))))
            continue;
        if (number == NONE && row->slot != NONE)
            claims[count++] = claim;
        else
            read_row(model, claim, number, places, read, findings);
    }
    for (int event = 0; event < model->n_events; event++)
        held[event] = places[event].slot != NONE ? places[event] : model->events[event].pin;
    deal_claims(model, claims, count, held);
    for (int dealt = 1; dealt >= 0; dealt--)
        for (int i = 0; i < count; i++)
            if ((claims[i].event != NONE) == dealt)
                read_row(model, claims[i], NONE, places, read, findings);
    for (int i = 0; i < model->n_meetings; i++)
        if (!read[i])
            refuse_row(model, findings, model->meetings[i].course, model->meetings[i].number,
                       "is missing", "Give it a row.");
    return places;
}

Lists scheduled_lecturers(const Model *model)
{
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_schedule; i++)
        pairs_add_given(&pairs, COURSE_OF(model, &input->schedule[i]), input->schedule[i].lecturer);
    return lists_from_pairs(&pairs, model->n_courses);
}
