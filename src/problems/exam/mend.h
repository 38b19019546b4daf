#ifndef GASCHED_EXAM_MEND_H
#define GASCHED_EXAM_MEND_H

#include "engine/problem.h"

void exam_mend(State *state, int64_t moves);

/* reseat.c */
void exam_take_back_seats(const Problem *problem, int32_t *genes, Score *score);

#endif
