/* Starting background workers. With no slot free nothing happens, and the job stays queued. */
#ifndef GASCHED_LIVE_LAUNCH_H
#define GASCHED_LIVE_LAUNCH_H

#include "pg/live/locks.h"

/*
 * A new worker takes a while to come on duty, and a busy writer would start many in that time. So a
 * session that has started or seen a watch's worker does not look again for this many seconds. In
 * return a worker that goes off duty waits longer than this, and then reads the queue once more.
 */
#define LAUNCH_INTERVAL 0.1

typedef struct {
    Oid database, login;
    JobKey key;
} WorkerOrder;

/* Starts a worker unless one is on duty. False if one was needed and none could be started. */
bool ensure_worker(JobKey key, const char *login);

#endif
