/*
 * Equations 7 and 8 of Kalayci and Gungor: a clash weighs by its students and their exams'
 * difficulties, like any other pair of exams. Other hard violations cost the penalty once.
 */
#include <math.h>

#include "problems/exam/state.h"

typedef struct {
    Appraiser appraiser;
    int penalty;
} SpreadAppraiser;

static double spread_penalty(Appraiser *appraiser, State *generic)
{
    const ExamState *state = (const ExamState *)generic;
    const ExamModel *model = state->model;
    double breaches = (double)generic->score.hard;

    for (int exam = 0; generic->score.hard > 0 && exam < model->n_exams; exam++)
        for (int edge = model->neighbours.start[exam]; edge < model->neighbours.start[exam + 1];
             edge++) {
            int other = model->neighbours.items[edge];

            /* The score has counted the pair once already. */
            if (state->slot[other] == state->slot[exam] && other < exam)
                breaches += fmax(
                    0, (double)exam_pair_difficulty(model, exam, other, model->shared[edge]) - 1);
        }
    return ((const SpreadAppraiser *)appraiser)->penalty * breaches + (double)generic->score.soft;
}

Appraiser *exam_new_appraiser(const Problem *problem, const Recipe *recipe)
{
    if (!exam_rule_is_hard((const ExamModel *)problem, RULE_STUDENT_CLASH))
        return NULL;

    SpreadAppraiser *own = NEW(SpreadAppraiser, 1);
    *own = (SpreadAppraiser){{.penalty = spread_penalty}, recipe->penalty};
    return &own->appraiser;
}
