/*
 * Doing one job: a submitted run, or one mend of a watched timetable. Both load, search and store,
 * in that order and as the job's owner. A background worker gives each step a transaction of its
 * own, so that the search holds no snapshot and no table's lock. In a user's session each step is a
 * subtransaction.
 */
#ifndef GASCHED_LIVE_JOB_H
#define GASCHED_LIVE_JOB_H

#include "pg/live/internal.h"
#include "pg/live/locks.h"
#include "pg/owner.h"
#include "pg/run.h"

typedef enum {
    IN_WORKER,
    IN_CALLER, /* gasched_process_queue() and the like */
    IN_WAITER, /* the same, for a caller that would wait for ever for a job left undone */
    IN_WRITER  /* a synchronous watch: whoever changed the input, who must learn nothing of it */
} JobPlace;

typedef struct {
    JobKey key;
    JobPlace place;

    /* Set by JobOps.plan. */
    Answer plan;        /* has owner, login, params, search_path, settings, owner_caps and caps */
    const char *inputs; /* the sources that it expects to read; may be NULL */
    const char *published_as; /* of a mend */
    int64 fuller_baseline;

    Run *run;
    const char *relations; /* that it read, as an oid[] */
    const char *failure;   /* why there is no result */
} Job;

typedef struct {
    /* Finds out what to run. False if there is nothing to do now. */
    bool (*plan)(Job *job);

    /*
     * Stores the result, or records the failure, and takes the job off the queue. False if events
     * have overtaken the result.
     */
    bool (*finish)(Job *job);
} JobOps;

extern const JobOps submission_ops, mend_ops;

/*
 * Does a job, unless another process is at it or something is in its way: then it stays queued, and
 * the result is false. An error is recorded as the job's outcome; only a cancel is raised.
 */
bool job_do(JobKey key, JobPlace place);

/* False where the job is better left to a worker. */
bool job_do_for_writer(JobKey key);

/* Takes on the owner's rights, settings and caps, until owner_leave(). */
Caller job_enter(const Job *job);

/* From the text of a row of _gasched.list_jobs(). */
JobKey job_key_of(const char *kind, const char *id);

#endif
