/* What the trigger needs to know of a watch, remembered for the session. */
#ifndef GASCHED_LIVE_WATCHES_H
#define GASCHED_LIVE_WATCHES_H

#include "pg/live/locks.h"

typedef struct {
    JobKey key;
    NameData login;
    bool synchronous;
    Oid requests; /* the table */
} Watch;

/* False if the name is not watched. */
bool find_watch(const char *name, Watch *watch);

#endif
