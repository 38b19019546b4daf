/* Showing a job's search to other sessions, in gasched_progress. */
#ifndef GASCHED_LIVE_COUNTERS_H
#define GASCHED_LIVE_COUNTERS_H

#include "pg/live/locks.h"
#include "pg/solver.h"

/* As the job's owner. Does so a few times a second, and says whether it did this time. */
bool counters_show(JobKey key, const Progress *progress);
void counters_hide(void);

#endif
