/* Proofs that no valid schedule of defences exists. */
#ifndef GASCHED_DEFENCE_CHECK_H
#define GASCHED_DEFENCE_CHECK_H

#include "problems/defence/model.h"

/* The most pairs of defences and slots, or of defences and lecturers, that a proof looks at. */
#define MOST_CHECKED_PAIRS 8000000

typedef struct {
    const Defences *model;
    const Input *input;
    Findings *findings;
    Lists usable;      /* per defence: the slots that it could take up */
    int64_t *shortest; /* per defence: the fewest slots that it takes; 0 if it has no place */
} Check;

static inline bool is_hard(const Check *check, RuleId rule)
{
    return check->model->rules->of[rule].mode == MODE_HARD;
}

static inline bool may_examine(const Defences *model, int id, int lecturer)
{
    return may_be_chosen(model, &model->defences[id], lecturer) &&
           !hard_part(field_price(&model->fields, model->input->defences[id].field,
                                  model->input->lecturers[lecturer].field));
}

/* Proofs about several defences at once, given where each could be. */
void check_supply(const Check *check);

#endif
