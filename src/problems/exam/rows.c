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

/* A room comes once for each lecturer. */
static void read_part(const ExamModel *model, int exam, const PlacementRow *row, Seating *seating,
                      Findings *findings)
{
    int used = parts_used(&model->exams[exam], seating), i = 0;
    while (i < used && seating->parts[i].room < row->room)
        i++;
    if (i == used || seating->parts[i].room != row->room) {
        memmove(&seating->parts[i + 1], &seating->parts[i], (size_t)(used - i) * sizeof(Part));
        seating->parts[i] = (Part){row->room, row->seats};
    } else if (seating->parts[i].seats != row->seats)
        refuse_row(&model->base, findings, row->course, 1, "has different seats in one room",
                   "Give one row for each room of an exam.");
}

void exam_read_schedule(const Problem *problem, int32_t *genes, Findings *findings)
{
    const ExamModel *model = (const ExamModel *)problem;
    const Place *places = read_places(&model->base, findings);
    memset(genes, NONE, (size_t)problem->length * sizeof *genes);
    for (int i = 0; i < model->base.input->n_schedule; i++) {
        const PlacementRow *row = &model->base.input->schedule[i];
        int exam = event_of(&model->base, row->course, 1);
        if (exam != NONE && row->room != NONE && model->exams[exam].parts)
            read_part(model, exam, row, seating_at(model, genes, exam), findings);
    }
    for (int exam = 0; exam < model->n_exams; exam++) {
        Seating *seating = seating_at(model, genes, exam);
        IntList pinned = list_at(&model->base.pinned_rooms, exam);
        bool as_pinned = pinned.count == parts_used(&model->exams[exam], seating);
        for (int i = 0; as_pinned && i < pinned.count; i++)
            as_pinned = pinned.items[i] == seating->parts[i].room;
        seating->slot = places[exam].slot;
        if (pinned.count && !as_pinned && seating->slot != NONE)
            refuse_row(&model->base, findings, model->exams[exam].course, 1,
                       "is not in the rooms that it is pinned to", "Move it, or delete the pin.");
    }
    exam_share_out_seats(model, genes, true);
}
