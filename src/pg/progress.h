/* Showing how a long search is going: by NOTICE, and in pg_stat_activity. */
#ifndef GASCHED_PROGRESS_H
#define GASCHED_PROGRESS_H

#include "pg/solver.h"

/* When each was last done, in seconds of the run. Starts as {0}. */
typedef struct {
    double noticed, shown;
} ProgressClock;

void progress_show(ProgressClock *clock, const Progress *progress);

/* Gives pg_stat_activity the query's own text back. */
void progress_end(const ProgressClock *clock);

#endif
