/* What a slot costs an exam, by itself and beside the exams with which it shares students. */
#include <string.h>

#include "problems/exam/state.h"

static Cost overlap_price(const ExamModel *model, int edge)
{
    return rule_price(exam_rule(model, RULE_STUDENT_CLASH), model->shared[edge]);
}

ALWAYS_INLINE Cost spacing(const ExamState *state, int exam, int slot)
{
    const ExamModel *model = state->model;
    Cost price = model->slot_price[exam][slot];
    for (int i = 0; i < model->n_layers; i++) {
        const int32_t *sitting = sitting_row(state, i, exam);
        const int32_t *kernel = model->layers[i].kernel + (size_t)slot * model->stride;
        int64_t sum = 0;
        for (int near = model->near_from[slot]; near < model->near_to[slot]; near++)
            sum += (int64_t)sitting[near] * kernel[near];
        price += sum * model->layers[i].unit;
    }
    return price;
}

FOR_EACH_CPU Cost exam_spacing(const ExamState *state, int exam, int slot)
{
    return spacing(state, exam, slot);
}

Cost exam_timing(const ExamState *state, int exam, int slot)
{
    const Lists *neighbours = &state->model->neighbours;
    Cost price = exam_spacing(state, exam, slot);
    if (sitting_row(state, 0, exam)[slot])
        for (int edge = neighbours->start[exam]; edge < neighbours->start[exam + 1]; edge++)
            if (state->slot[neighbours->items[edge]] == slot)
                price += overlap_price(state->model, edge);
    return price;
}

FOR_EACH_CPU void exam_price_slots(const ExamState *state, int exam, Cost *prices)
{
    const ExamModel *model = state->model;
    const Lists *neighbours = &model->neighbours;
    for (int slot = 0; slot < model->n_slots; slot++)
        prices[slot] += spacing(state, exam, slot);
    for (int edge = neighbours->start[exam]; edge < neighbours->start[exam + 1]; edge++)
        if (state->slot[neighbours->items[edge]] != NONE)
            prices[state->slot[neighbours->items[edge]]] += overlap_price(model, edge);
    FOR_EACH_LINK (link, model, exam)
        if (state->slot[link->other] != NONE) {
            Time reach = link_reach(model, link, state->slot[link->other]);
            for (int slot = reach.slot; slot < reach.end; slot++)
                prices[slot] += link_price_at(model, link, slot, state->slot[link->other]);
        }
}

static void flip_member_bit(ExamState *state, int exam, int slot)
{
    int words = state->model->rival_words;
    if (words)
        state->member_bits[slot * words + exam / 64] ^= (uint64_t)1 << exam % 64;
}

/* Members stay in order, so that a sweep does not depend on how the state was reached. */
static void join_slot(ExamState *state, int exam, int slot)
{
    int i = state->n_members[slot]++;
    if (i == state->members_room[slot]) {
        int *larger = NEW(int, state->members_room[slot] *= 2);
        memcpy(larger, state->members[slot], (size_t)i * sizeof(int));
        host_free(state->members[slot]);
        state->members[slot] = larger;
    }
    int *members = state->members[slot];
    for (; i > 0 && members[i - 1] > exam; i--)
        members[i] = members[i - 1];
    members[i] = exam;
    flip_member_bit(state, exam, slot);
}

static void leave_slot(ExamState *state, int exam, int slot)
{
    int *members = state->members[slot], count = --state->n_members[slot];
    for (int i = 0; i < count; i++)
        members[i] = members[i + (members[i] >= exam)];
    flip_member_bit(state, exam, slot);
}

void exam_retime(ExamState *state, int exam, int slot)
{
    const ExamModel *model = state->model;
    int from = state->slot[exam];
    if (from == slot)
        return;
    const int *neighbours = model->neighbours.items;
    int first = model->neighbours.start[exam], end = model->neighbours.start[exam + 1];
    size_t stride = (size_t)model->stride;
    for (int i = 0; i < model->n_layers; i++) {
        const int32_t *weight = model->layers[i].weight;
        int32_t *sitting = state->sitting[i];
        if (from != NONE && slot != NONE) {
            for (int edge = first; edge < end; edge++) {
                int32_t *row = sitting + neighbours[edge] * stride, moved = weight[edge];
                row[from] -= moved;
                row[slot] += moved;
            }
        } else {
            int sign = from == NONE ? 1 : -1, changed = max_int(from, slot);
            for (int edge = first; edge < end; edge++)
                sitting[neighbours[edge] * stride + changed] += sign * weight[edge];
        }
    }
    if (from != NONE)
        leave_slot(state, exam, from);
    if (slot != NONE)
        join_slot(state, exam, slot);
    state->slot[exam] = slot;
}
