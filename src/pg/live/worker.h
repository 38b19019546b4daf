/* What a job needs of the background worker that it runs in. */
#ifndef GASCHED_LIVE_WORKER_H
#define GASCHED_LIVE_WORKER_H

/* A transaction with an active snapshot. The process exits if the extension has been dropped. */
void worker_begin(void);
void worker_commit(void);

/* Gives up that snapshot and the lock on the extension for a while, and takes them again. */
void worker_let_go(void);
void worker_take_hold(void);

/* In a transaction. Exits if the extension was dropped, or the database is about to be. */
void worker_leave_if_unwanted(void);

/* Sleeps, and lets a cancel through. In any process. */
void nap(double seconds);

#endif
