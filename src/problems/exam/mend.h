#ifndef GASCHED_EXAM_MEND_H
#define GASCHED_EXAM_MEND_H

#include "engine/problem.h"

void exam_mend(State *state, int64_t moves);

#endif
