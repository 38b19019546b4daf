/* Judging a stored run against today's input, with the rights of the run's owner. */
#ifndef GASCHED_LIVE_RECHECK_H
#define GASCHED_LIVE_RECHECK_H

#include "pg/live/sources.h"

typedef struct {
    const char *fault; /* why it is not valid today; NULL if it is */
    const char *stale; /* of a valid run: an event that has gone, or has other times or lecturers */
    Sources sources;
} Recheck;

/* An input that cannot be loaded is an error. */
Recheck recheck_run(int64 run_id);

#endif
