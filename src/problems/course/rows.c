/* Between a chromosome and rows of a timetable, in both directions. */
#include "problems/course/grid/grid.h"

#include <string.h>

/* Could the course's meetings trade numbers without anything noticing? */
static bool numbers_are_free(const Grid *grid, IntList events)
{
    FOR_EACH_IN (event, events)
        if (bundle_of(grid, event)->n_events != events.count ||
            grid->model.events[event].courses.count > 1 ||
            list_at(&grid->time_links, event).count || grid->model.events[event].home.slot != NONE)
            return false;
    return !grid->model.input->n_schedule;
}

/* Meetings that can trade numbers get them in order of time. */
void course_lay_out(Layout *layout, const int32_t *genes)
{
    const Model *model = layout->model;
    const Place *places = places_of(genes);
    for (int course = 0; course < model->n_courses; course++) {
        IntList events = list_at(&model->course_events, course);
        bool is_free = numbers_are_free((const Grid *)model, events);
        FOR_EACH_IN (event, events) {
            int earlier = 0;
            for (int other = events.items[0]; is_free && other < events.items[0] + events.count;
                 other++)
                earlier += places[other].slot < places[event].slot + (other < event);
            layout_place(layout, is_free ? events.items[earlier] : event, places[event]);
        }
    }
    layout->classes = classes_of(model, genes);
}

static void refuse(const Model *model, Findings *findings, int course, int number,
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

static void read_place(const Model *model, const Meeting *meeting, Place place, Place *gene,
                       Findings *findings)
{
    const Event *event = &model->events[meeting->event];
    int course = meeting->course, number = meeting->number;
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
        refuse(model, findings, row.course, max_int(number, meetings.count + 1), "is one too many",
               "Delete the row, or raise the course's meetings.");
        return;
    }
    const Meeting *meeting = &model->meetings[meetings.items[number - 1]];
    read[meetings.items[number - 1]] = true;
    read_place(model, meeting, row.place, &places[meeting->event], findings);
}

void course_read_places(const Model *model, int32_t *genes, Findings *findings)
{
    const Input *input = model->input;
    Place *places = memset(genes, NONE, (size_t)model->problem.length * sizeof *genes);
    Place *held = NEW(Place, model->n_events);
    Claim *claims = NEW(Claim, input->n_schedule);
    bool *read = NEW(bool, model->n_meetings);
    int count = 0;
    for (int i = 0; i < input->n_schedule; i++) {
        const PlacementRow *row = &input->schedule[i];
        Claim claim = {row->course, {row->slot, model->n_rooms ? row->room : NONE}, NONE};
        if (row->course == NONE ||
            (i > 0 && row->course == row[-1].course && row->meeting == row[-1].meeting &&
             row->slot == row[-1].slot && row->room == row[-1].room))
            continue;
        if (row->meeting == NONE && row->slot != NONE)
            claims[count++] = claim;
        else
            read_row(model, claim, row->meeting, places, read, findings);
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
            refuse(model, findings, model->meetings[i].course, model->meetings[i].number,
                   "is missing", "Give every meeting of every course a row.");
}
