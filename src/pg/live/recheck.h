/* Judging a stored run against today's input, with the rights of the run's owner. */
#ifndef GASCHED_LIVE_RECHECK_H
#define GASCHED_LIVE_RECHECK_H

#include "pg/live/sources.h"

typedef struct {
    const char *fault;          /* why it is not valid today; NULL if it is */
    const char *double_booking; /* the first, if the fault includes one */
    bool is_judged;             /* false if its rows do not fit the input at all */
    const char *stale; /* of a valid run: a sentence on what it says that no longer holds */
    bool needs_mend;   /* for either reason, or to give new requests their classes */
    bool reads_session_user;
    Sources sources;
} Recheck;

/* `name` is what it is to be published as. An input that cannot be loaded is an error. For a watch,
 * so is one that a mend would misread. */
Recheck recheck_run(int64 run_id, const char *name, bool for_watch);

#endif
