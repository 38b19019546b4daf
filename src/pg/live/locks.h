/*
 * How processes tell each other about jobs. The library is not preloaded, so it has no shared
 * memory of its own; locks serve instead, and they vanish with a process that dies.
 */
#ifndef GASCHED_LIVE_LOCKS_H
#define GASCHED_LIVE_LOCKS_H

typedef enum { JOB_RUN, JOB_MEND, JOB_KINDS } JobKind;

extern const char *const job_kind_names[JOB_KINDS + 1]; /* ends with NULL */

/* A submitted run by its id, or the mending of a timetable by its watch's id. */
typedef struct {
    JobKind kind;
    int64 id;
} JobKey;

typedef enum {
    LOCK_WORKING,    /* held by the one process that is doing the job */
    LOCK_ON_DUTY,    /* held by the one worker that looks after the job */
    LOCK_COMMITTING, /* shared by the transactions that are committing a request for it */
    LOCK_SEAT,       /* one for each submitted run that may be at work; the id numbers the seats */
    LOCK_LOADING,    /* held by a worker while it reads the job's input */
    LOCK_CANCELLING, /* held by a transaction that is cancelling the job */
    LOCK_AWAITED,    /* shared by the sessions that wait for the job */
    LOCK_LINE        /* on a line of stored runs; the id is that of its first run */
} LockPurpose;

typedef enum { FOR_TRANSACTION, FOR_SESSION } LockScope;

/* Never waits. */
bool lock_try(LockPurpose purpose, JobKey key, LockScope scope);
void lock_release(LockPurpose purpose, JobKey key, LockScope scope);

/* Does another process hold it? */
bool lock_is_held(LockPurpose purpose, JobKey key);

/* Does this process hold the job's LOCK_WORKING? */
bool job_is_ours(JobKey key);

void mark_committing(JobKey key);
bool anyone_committing(JobKey key);

/* Tells the process that is at the job to stop, and waits for LOCK_WORKING, which it keeps. */
void cancel_job(JobKey key);

void mark_awaited(JobKey key, bool awaited);

/*
 * Is a job that this session awaits held up, through others or not, by this session's locks? With
 * `through_seats`, any run that has a seat counts as awaited.
 */
bool waits_for_itself(bool through_seats);

/* Until the transaction ends. Never waits. */
bool try_lock_line(int64 first_run);

/* Is DROP DATABASE, or a command like it, waiting for this process to leave? */
bool database_is_wanted(void);

#endif
