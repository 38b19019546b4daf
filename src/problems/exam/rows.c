/* From a chromosome to rows, one for each room of an exam, and back. */

#include <string.h>

#include "problems/exam/model.h"

void exam_lay_out(Layout *layout, const int32_t *genes)
{
    const ExamModel *model = (const ExamModel *)layout->model;
    for (int exam = 0; exam < model->n_exams; exam++) {
        const Seating *seating = seating_in(model, genes, exam);
        layout_place(layout, exam, (Place){seating->slot, NONE});
        layout->sittings[exam].parts = seating->parts;
        layout->sittings[exam].n_parts = parts_used(&model->exams[exam], seating);
    }
}

typedef struct {
    const ExamModel *model;
    int32_t *genes;
    Findings *findings;
} Reading;

static void refuse(const Reading *reading, int course, const char *fault, const char *hint)
{
    finding(reading->findings, SEVERITY_ERROR, (Concern){.courses = LIST_OF(course)}, hint,
            "the schedule %s course %s", fault,
            id_text(reading->model->base.input, ID_COURSE, course));
}

/* A room comes once for each lecturer. */
static void read_room(const Reading *reading, int e, const PlacementRow *row)
{
    Seating *place = seating_at(reading->model, reading->genes, e);
    int used = parts_used(&reading->model->exams[e], place), i = 0;
    while (i < used && place->parts[i].room < row->room)
        i++;
    if (i < used && place->parts[i].room == row->room) {
        if (place->parts[i].seats != row->seats)
            refuse(reading, row->course, "has different seats in one room for",
                   "Give one row for each room of an exam.");
        return;
    }
    memmove(&place->parts[i + 1], &place->parts[i], (size_t)(used - i) * sizeof(Part));
    place->parts[i] = (Part){row->room, row->seats};
}

static void read_row(const Reading *reading, const PlacementRow *row)
{
    int exam = event_of(&reading->model->base, row->course, 1);
    if (exam == NONE) {
        refuse(reading, row->course, "has an exam, though has_exam is false, for",
               "Remove the row, or set has_exam.");
        return;
    }
    Seating *place = seating_at(reading->model, reading->genes, exam);
    if (place->slot != NONE && row->slot != place->slot)
        refuse(reading, row->course, "has more than one slot for",
               "Give all rooms of an exam the same slot_id.");
    else
        place->slot = row->slot;
    if (row->room != NONE && reading->model->exams[exam].parts)
        read_room(reading, exam, row);
    else if (row->room != NONE && reading->model->n_rooms)
        refuse(reading, row->course, "has a room, though needs_room is false, for",
               "Leave room_id NULL, or set needs_room.");
}

static void check_place(const Reading *reading, int e)
{
    const Exam *exam = &reading->model->exams[e];
    const Seating *place = seating_at(reading->model, reading->genes, e);
    IntList pinned = list_at(&reading->model->base.pinned_rooms, e);
    int used = parts_used(exam, place);
    bool as_pinned = (exam->pinned_slot == NONE || exam->pinned_slot == place->slot) &&
                     (!pinned.count || pinned.count == used);
    for (int i = 0; i < used && pinned.count; i++)
        as_pinned &= list_find(pinned, place->parts[i].room) != NONE;

    if (place->slot == NONE)
        refuse(reading, exam->course, "has no slot for the exam of",
               "Add a row for it, or set has_exam to false.");
    else if (exam->parts && !used)
        refuse(reading, exam->course, "has no room for the exam of",
               "Give it a room_id, or set needs_room to false.");
    else if (!as_pinned)
        refuse(reading, exam->course, "goes against a pin of", "Move the exam, or remove the pin.");
}

void exam_read_schedule(const Problem *problem, int32_t *genes, Findings *findings)
{
    const ExamModel *model = (const ExamModel *)problem;
    Reading reading = {model, genes, findings};
    memset(genes, NONE, (size_t)problem->length * sizeof *genes);
    for (int i = 0; i < model->base.input->n_schedule; i++)
        if (model->base.input->schedule[i].course != NONE)
            read_row(&reading, &model->base.input->schedule[i]);
    for (int exam = 0; exam < model->n_exams; exam++)
        check_place(&reading, exam);
    exam_share_out_seats(model, genes, true);
}
