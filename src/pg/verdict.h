/* What a finished run's timetable amounts to. */
#ifndef GASCHED_VERDICT_H
#define GASCHED_VERDICT_H

#include "pg/run.h"

/* From run->genes, sets its violations, timetable, status, message and hint. */
void verdict_reach(Run *run);

#endif
