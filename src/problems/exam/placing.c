/* Pricing every slot for exams that are to go into one together. */
#include <string.h>

#include "problems/exam/state.h"

Cost exam_set(ExamState *state, int exam, const Seating *place)
{
    if (place) {
        exam_retime(state, exam, place->slot);
        return exam_timing(state, exam, place->slot) + exam_occupy(state, exam, place);
    }
    Cost timing = exam_timing(state, exam, state->slot[exam]);
    exam_retime(state, exam, NONE);
    return exam_vacate(state, exam) - timing;
}

void exam_price_unit(ExamState *state, IntList unit)
{
    memset(state->slot_prices, 0, (size_t)state->model->n_slots * sizeof(Cost));
    FOR_EACH_IN (exam, unit)
        exam_price_slots(state, exam, state->slot_prices);
}

Cost exam_unit_occupancy(ExamState *state, IntList unit, int slot)
{
    const ExamModel *model = state->model;
    if (model->timing_only)
        return 0;
    if (unit.count == 1 && !model->counts_seats && !model->windows.count && !model->n_accounts)
        return exam_plan_best(state, unit.items[0], slot);
    Cost price = -exam_limits_change(state);
    FOR_EACH_IN (exam, unit) {
        exam_plan_best(state, exam, slot);
        price += exam_occupy(state, exam, state->plan);
        FOR_EACH_LINK (link, model, exam)
            if (state->slot[link->other] != NONE)
                price -= link_price_at(model, link, slot, state->slot[link->other]);
    }
    price += exam_limits_change(state);
    FOR_EACH_IN (exam, unit)
        exam_vacate(state, exam);
    return price;
}

int exam_unit_pin(const ExamModel *model, IntList unit)
{
    FOR_EACH_IN (exam, unit)
        if (model->exams[exam].pinned_slot != NONE)
            return model->exams[exam].pinned_slot;
    return NONE;
}
