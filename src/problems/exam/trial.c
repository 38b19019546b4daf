/* A move that is priced by making it, and can be taken back. */
#include "problems/exam/office/office.h"

const Seating *exam_trial_origin(const ExamState *state, int exam)
{
    return seating_in(state->model, state->trial.genes, exam);
}

void exam_trial_vacate(ExamState *state, int exam)
{
    Trial *trial = &state->trial;
    if (!trial->has[exam]) {
        const Seating *place = seating_of(state, exam);
        Seating *origin = seating_at(state->model, trial->genes, exam);
        origin->slot = place->slot;
        for (int i = 0; i < state->model->exams[exam].parts; i++) {
            origin->parts[i] = place->parts[i];
            if (place->parts[i].room == NONE)
                break;
        }
        for (int i = state->model->exams[exam].parts; i < state->model->exams[exam].all_parts; i++)
            origin->parts[i] = place->parts[i];
        trial->has[exam] = true;
        trial->exams[trial->count++] = exam;
    }
    trial->change += exam_vacate(state, exam);
}

void exam_trial_occupy(ExamState *state, int exam, const Seating *place)
{
    state->trial.change += exam_occupy(state, exam, place);
}

/* With an office, it may be held by exams that began earlier that day. */
static int clear_room(ExamState *state, int slot, int room)
{
    const Calendar *calendar = &state->model->base.calendar;
    const Cell *cell = cell_at(state, slot, room);
    int count = 0, first = state->office ? calendar->first_slot[calendar->day[slot]] : slot;
    for (int from = slot; from >= first && cell->exams; from--)
        for (int i = 0; i < state->n_members[from] && cell->exams; i++) {
            int exam = state->members[from][i];
            if (!state->trial.has[exam] &&
                (from == slot
                     ? exam_uses_room(&state->model->exams[exam], seating_of(state, exam), room)
                     : office_holds(state, exam, slot, room))) {
                exam_trial_vacate(state, exam);
                count++;
            }
        }
    return count;
}

int exam_trial_clear_room(ExamState *state, int slot, int room)
{
    int count = clear_room(state, slot, room);
    FOR_EACH_IN (other, overlapping_rooms(&state->model->base, room))
        count += clear_room(state, slot, other);
    return count;
}

void exam_trial_sort(ExamState *state, int first)
{
    const Exam *exams = state->model->exams;
    int *list = state->trial.exams;
    for (int i = first + 1; i < state->trial.count; i++) {
        int exam = list[i], j = i;
        for (; j > first && exams[list[j - 1]].size < exams[exam].size; j--)
            list[j] = list[j - 1];
        list[j] = exam;
    }
}

bool exam_trial_end(ExamState *state, bool keep)
{
    Trial *trial = &state->trial;
    IntList exams = {trial->exams, trial->count};
    if (keep) {
        score_add(&state->state.score, trial->change);
    } else {
        FOR_EACH_IN (exam, exams)
            if (seating_of(state, exam)->slot != NONE)
                exam_vacate(state, exam);
        FOR_EACH_IN (exam, exams)
            exam_occupy(state, exam, exam_trial_origin(state, exam));
    }
    exam_settle_limits(state, keep);
    FOR_EACH_IN (exam, exams) {
        trial->has[exam] = false;
        exam_retime(state, exam, seating_of(state, exam)->slot);
    }
    trial->count = 0;
    trial->change = 0;
    return keep;
}
