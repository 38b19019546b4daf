/* From a chromosome to rows, one for each room of an exam, and back. */

#include <string.h>

#include "problems/exam/office/office.h"

void exam_lay_out(Layout *layout, const int32_t *genes)
{
    const ExamModel *model = (const ExamModel *)layout->model;
    for (int exam = 0; exam < model->n_exams; exam++) {
        const Seating *seating = seating_in(model, genes, exam);
        layout_place(layout, exam, (Place){seating->slot, NONE});
        FOR_EACH_PARTY (party, &model->base, exam) {
            PartList parts = parts_of(model, seating, party);
            layout->sittings[party] =
                (Sitting){layout->sittings[exam].time, parts.count, parts.items};
        }
    }
    if (has_invigilators(&model->base))
        layout->invigilators = office_staff_slots(layout);
}

void exam_describe_people(const Layout *layout, Timetable *timetable)
{
    office_list_seats(layout, timetable);
    if (has_invigilators(layout->model))
        office_draw_roster(layout, timetable);
}

/* A room comes once for each lecturer. */
static void read_part(const ExamModel *model, int exam, const PlacementRow *row, Seating *seating,
                      Findings *findings)
{
    int used = parts_used(&model->exams[exam], seating), i = 0;
    while (i < used && seating->parts[i].room < row->room)
        i++;
    if (i == used || seating->parts[i].room != row->room)
        insert_part(seating->parts, used, (Part){row->room, row->seats});
    else if (seating->parts[i].seats != row->seats)
        refuse_row(&model->base, findings, row->course, model->base.meetings[exam].number,
                   "has different seats in one room", "Give one row for each room of an exam.");
}

/* A row that does not number its paper is of the one that has its slot. */
static int exam_of_row(const Model *model, const PlacementRow *row, const Place *places)
{
    if (row->course == NONE || number_in(model, row) != NONE)
        return event_of(model, row->course, number_in(model, row));
    FOR_EACH_IN (exam, list_at(&model->course_events, row->course))
        if (places[exam].slot == row->slot)
            return exam;
    return NONE;
}

/* A stored run says who sat where. One who has since come to need a room apart has the first. */
static void find_parties(const ExamModel *model, int exam, Seating *seating, const int *exams_in)
{
    const Model *base = &model->base;
    int first = seating->parts[0].room;
    if (base->input->n_baseline || !old_seats_of(base, exam).count) {
        if (has_parties_apart(model, exam))
            office_deal_rooms(model, exam, seating, exams_in);
        return;
    }
    office_recall_seats(model, exam, seating);
    FOR_EACH_APART (party, base, exam)
        if (!parts_of(model, seating, party).count)
            seating->parts[model->segments[party].first] =
                (Part){first, (int)base->parties[party].size};
}

void exam_read_schedule(const Problem *problem, int32_t *genes, Findings *findings)
{
    const ExamModel *model = (const ExamModel *)problem;
    const Place *places = read_places(&model->base, findings);
    int *exams_in = NEW(int, (size_t)model->n_slots * model->n_rooms);
    memset(genes, NONE, (size_t)problem->length * sizeof *genes);
    for (int i = 0; i < model->base.input->n_schedule; i++) {
        const PlacementRow *row = &model->base.input->schedule[i];
        int exam = exam_of_row(&model->base, row, places);
        if (exam != NONE && row->room != NONE && model->exams[exam].parts)
            read_part(model, exam, row, seating_at(model, genes, exam), findings);
    }
    for (int exam = 0; exam < model->n_exams; exam++) {
        Seating *seating = seating_at(model, genes, exam);
        seating->slot = places[exam].slot;
        for (int i = parts_used(&model->exams[exam], seating) - 1; i >= 0 && seating->slot != NONE;
             i--)
            exams_in[(size_t)seating->slot * model->n_rooms + seating->parts[i].room]++;
    }
    for (int exam = 0; exam < model->n_exams; exam++, host_poll()) {
        Seating *seating = seating_at(model, genes, exam);
        IntList pinned = list_at(&model->base.pinned_rooms, exam);
        if (seating->slot != NONE && parts_used(&model->exams[exam], seating))
            find_parties(model, exam, seating, exams_in + (size_t)seating->slot * model->n_rooms);
        bool as_pinned = pinned.count == parts_used(&model->exams[exam], seating);
        for (int i = 0; as_pinned && i < pinned.count; i++)
            as_pinned = pinned.items[i] == seating->parts[i].room;
        if (pinned.count && !as_pinned && seating->slot != NONE)
            refuse_row(&model->base, findings, model->exams[exam].course,
                       model->base.meetings[exam].number,
                       "is not in the rooms that it is pinned to", "Move it, or delete the pin.");
    }
    host_free(exams_in);
    exam_share_out_seats(model, genes, true);
}
