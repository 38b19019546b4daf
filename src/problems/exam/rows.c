/* From a chromosome to rows, one for each room of an exam, and back. */

#include <string.h>

#include "problems/exam/exam.h"

void exam_describe(const Problem *problem, const int32_t *genes, Timetable *timetable)
{
    const ExamModel *model = (const ExamModel *)problem;
    for (int e = 0; e < model->n_exams; e++) {
        const Exam *exam = &model->exams[e];
        const Place *place = place_in(model, genes, e);
        int used = parts_used(exam, place);
        for (int i = 0; i < max_int(used, 1); i++) {
            Assignment *row = timetable_add(timetable);
            row->course = exam->course;
            row->slot = row->last_slot = place->slot;
            row->room = used ? place->parts[i].room : NONE;
            row->seats = used ? place->parts[i].seats : exam->size;
            row->lecturers = list_at(&model->lecturers, exam->course);
        }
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
            "the schedule %s course %s", fault, id_text(reading->model->input, ID_COURSE, course));
}

/* A room comes once for each lecturer. */
static void read_room(const Reading *reading, int e, const PlacementRow *row)
{
    Place *place = place_at(reading->model, reading->genes, e);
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
    int exam = reading->model->exam_of[row->course];
    if (exam == NONE) {
        refuse(reading, row->course, "has an exam, though has_exam is false, for",
               "Remove the row, or set has_exam.");
        return;
    }
    Place *place = place_at(reading->model, reading->genes, exam);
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
    const Place *place = place_at(reading->model, reading->genes, e);
    IntList pinned = list_at(&reading->model->pinned_rooms, e);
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

/* Takes away, in proportion, seats that an exam no longer needs, and counts the rest as taken. */
static void trim_seats(const Exam *exam, Place *place, int64_t *taken)
{
    int used = parts_used(exam, place);
    int64_t given = 0;
    for (int i = 0; i < used; i++) {
        place->parts[i].seats = used == 1 ? exam->size : max_int(place->parts[i].seats, 0);
        given += place->parts[i].seats;
    }
    int64_t surplus = given - exam->size;
    for (int i = 0; i < used; i++) {
        Part *part = &place->parts[i];
        int64_t fewer = surplus > 0 && given > 0 ? surplus * part->seats / given : 0;
        given -= part->seats;
        surplus -= fewer;
        part->seats -= (int)fewer;
        taken[part->room] += part->seats;
    }
}

/* Students without a seat take what is free in its rooms, and the last room takes the rest. */
static void add_seats(const ExamModel *model, const Exam *exam, Place *place, int64_t *taken)
{
    int used = parts_used(exam, place), left = exam->size;
    for (int i = 0; i < used; i++)
        left -= place->parts[i].seats;
    for (int i = 0; i < used; i++) {
        Part *part = &place->parts[i];
        int more =
            i == used - 1
                ? left
                : (int)min_int64(left, excess(model->capacity[part->room], taken[part->room]));
        part->seats += more;
        taken[part->room] += more;
        left -= more;
    }
}

void exam_share_out_seats(const ExamModel *model, int32_t *genes)
{
    int64_t *taken = NEW(int64_t, (size_t)model->n_slots * model->n_rooms);
    for (int pass = 0; pass < 2; pass++)
        for (int exam = 0; exam < model->n_exams; exam++) {
            Place *place = place_at(model, genes, exam);
            if (place->slot == NONE)
                continue;
            int64_t *in_slot = taken + (size_t)place->slot * model->n_rooms;
            if (pass == 0)
                trim_seats(&model->exams[exam], place, in_slot);
            else
                add_seats(model, &model->exams[exam], place, in_slot);
        }
    host_free(taken);
}

void exam_read_schedule(const Problem *problem, int32_t *genes, Findings *findings)
{
    const ExamModel *model = (const ExamModel *)problem;
    Reading reading = {model, genes, findings};
    memset(genes, NONE, (size_t)problem->length * sizeof *genes);
    for (int i = 0; i < model->input->n_schedule; i++)
        if (model->input->schedule[i].course != NONE)
            read_row(&reading, &model->input->schedule[i]);
    for (int exam = 0; exam < model->n_exams; exam++)
        check_place(&reading, exam);
    exam_share_out_seats(model, genes);
}
