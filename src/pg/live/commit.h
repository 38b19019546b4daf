/*
 * What a transaction leaves to be done as it commits: waking workers, and NOTIFY. A rollback, also
 * to a savepoint, forgets it.
 */
#ifndef GASCHED_LIVE_COMMIT_H
#define GASCHED_LIVE_COMMIT_H

#include "pg/live/locks.h"

/* Notes that this transaction has queued a job. */
void wake_at_commit(JobKey key, const char *login);

/* The same for a request that a mend has left: see _gasched.echo(). */
void wake_for_echo(JobKey key, const char *login);

/* Has this transaction a request for the job that is still unanswered? */
bool queued_here(JobKey key);
bool requested_here(JobKey key); /* the same, but an echo does not count */
void answered_here(JobKey key);

/* On channel "gasched". Dropped if the transaction is prepared, which NOTIFY would forbid. */
void notify_at_commit(const char *payload);

#endif
