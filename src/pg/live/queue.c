/* Waiting for the queue, and working it off by hand. */
#include "postgres.h"

#include <math.h>

#include "access/xact.h"
#include "access/xlog.h"
#include "miscadmin.h"
#include "storage/proc.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/compat.h"
#include "pg/live/commit.h"
#include "pg/live/internal.h"
#include "pg/live/job.h"
#include "pg/live/launch.h"
#include "pg/live/worker.h"
#include "pg/rows.h"
#include "pg/settings.h"

#define POLL_SECONDS 0.02
#define SECONDS_BETWEEN_LAUNCHES 1.0
#define SECONDS_BETWEEN_DEADLOCK_CHECKS 0.23 /* out of step with a job's own retries */
#define SECONDS_STRANDED 2.5                 /* in which several launches have come to nothing */

static JobKey job_in(Answer jobs, int row)
{
    return job_key_of(answer_field(jobs, row, "kind"), answer_field(jobs, row, "id"));
}

/* Does the caller's queued jobs, or only one of them. What cannot be done here goes to a worker. */
static int do_jobs(const JobKey *only, const char *function)
{
    PreventCommandIfReadOnly(function);
    require_read_committed(function);

    Answer jobs = CALL_INTERNAL("list_jobs", caller_name());
    int done = 0;

    for (int i = 0; i < jobs.n_rows; i++) {
        JobKey key = job_in(jobs, i);

        if (only && (key.kind != only->kind || key.id != only->id))
            continue;
        if (job_do(key, IN_CALLER))
            done++;
        else if (answer_or_null(jobs, i, "login") && !lock_is_held(LOCK_WORKING, key))
            ensure_worker(key, answer_field(jobs, i, "login"));
    }
    return done;
}

SQL_FUNCTION(gasched_process_queue);
Datum gasched_process_queue(PG_FUNCTION_ARGS)
{
    PG_RETURN_INT32(do_jobs(NULL, "gasched_process_queue()"));
}

SQL_FUNCTION(gasched_do_job);
Datum gasched_do_job(PG_FUNCTION_ARGS)
{
    JobKey key = job_key_of(argument_text(fcinfo, 0), argument_text(fcinfo, 1));

    do_jobs(&key, "gasched_work_queue()");
    PG_RETURN_VOID();
}

SQL_FUNCTION(gasched_queued_jobs);
Datum gasched_queued_jobs(PG_FUNCTION_ARGS)
{
    Rows *rows = rows_for_result(fcinfo);
    Answer jobs = CALL_INTERNAL("list_jobs", caller_name());

    for (int i = 0; i < jobs.n_rows; i++) {
        put_text(rows, answer_field(jobs, i, "kind"));
        put_int64(rows, job_in(jobs, i).id);
        rows_next(rows);
    }
    return (Datum)0;
}

typedef struct {
    JobKey key;
    const char *function;
    bool is_endless;
    double deadline, next_launch, next_deadlock_check, last_attended;
} Wait;

/* A run that has no seat is handed on by those that have one. */
static bool is_attended(JobKey key)
{
    bool attended = lock_is_held(LOCK_WORKING, key) || lock_is_held(LOCK_ON_DUTY, key);

    for (int seat = 0; key.kind == JOB_RUN && seat < gasched_max_background_runs; seat++)
        attended |= lock_is_held(LOCK_SEAT, (JobKey){JOB_RUN, seat});
    return attended;
}

/* Does the job, or starts a worker for it, if either is called for. Says whether it did the job. */
static bool see_to_job(Wait *wait, const char *login, const char *obstacle)
{
    double now = host_now();

    /* No other process can see a job that this transaction queued, or has begun. */
    if (queued_here(wait->key) || job_is_ours(wait->key))
        return now < wait->deadline && job_do(wait->key, wait->is_endless ? IN_WAITER : IN_CALLER);
    if (RecoveryInProgress())
        return false;
    if (is_attended(wait->key))
        wait->last_attended = now;
    if (wait->is_endless && now >= wait->last_attended + SECONDS_STRANDED) {
        if (!XactReadOnly)
            return job_do(wait->key, IN_WAITER);
        if (obstacle)
            ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                    errmsg("%s would wait for ever: %s", wait->function, obstacle));
    }
    if (now >= wait->next_launch && !obstacle) {
        ensure_worker(wait->key, login);
        wait->next_launch = now + SECONDS_BETWEEN_LAUNCHES;
    }
    return false;
}

static bool is_deadlocked(Wait *wait)
{
    if (host_now() < wait->next_deadlock_check)
        return false;
    wait->next_deadlock_check = host_now() + SECONDS_BETWEEN_DEADLOCK_CHECKS;

    bool awaits_seat =
        wait->is_endless && wait->key.kind == JOB_RUN && !lock_is_held(LOCK_WORKING, wait->key);

    if (!waits_for_itself(awaits_seat))
        return false;

    /* The run itself may need no lock of ours, and in this session it needs no seat. */
    if (awaits_seat && !XactReadOnly) {
        job_do(wait->key, IN_WAITER);
        return false;
    }
    ereport(wait->is_endless ? ERROR : WARNING, errcode(ERRCODE_T_R_DEADLOCK_DETECTED),
            errmsg("%s waits for a %s that waits for this transaction", wait->function,
                   job_kind_names[wait->key.kind]),
            errdetail("The transaction has locked an input, or the timetable itself."),
            errhint("Commit first, and then wait."));
    return true;
}

static bool poll_job(Wait *wait)
{
    for (;; MemoryContextReset(CurrentMemoryContext)) {
        Answer job =
            CALL_INTERNAL("queued_job", job_kind_names[wait->key.kind], number_text(wait->key.id));

        if (job.n_rows == 0)
            return true;
        require_read_committed(wait->function);

        const char *obstacle = answer_or_null(job, 0, "obstacle");

        if (see_to_job(wait, answer_field(job, 0, "login"), obstacle))
            continue;
        if (host_now() >= wait->deadline || is_deadlocked(wait)) {
            if (obstacle)
                ereport(WARNING, errmsg("the %s is still queued: %s",
                                        job_kind_names[wait->key.kind], obstacle));
            return false;
        }
        nap(POLL_SECONDS);
    }
}

/* Says whether the job has ended. */
static bool wait_for_job(JobKey key, double seconds, const char *function)
{
    if (isnan(seconds) || seconds < 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("seconds must be 0 or more, not %g", seconds));

    double now = host_now();
    Wait wait = {.key = key,
                 .function = function,
                 .is_endless = isinf(seconds),
                 .deadline = now + seconds,
                 .next_deadlock_check = now + DeadlockTimeout / 1000.0,
                 .last_attended = now};
    MemoryContext scratch =
        AllocSetContextCreate(CurrentMemoryContext, "gasched wait", ALLOCSET_SMALL_SIZES);
    MemoryContext outer = MemoryContextSwitchTo(scratch);

    mark_awaited(key, true);

    bool ended = poll_job(&wait);

    mark_awaited(key, false);
    MemoryContextSwitchTo(outer);
    MemoryContextDelete(scratch);
    return ended;
}

SQL_FUNCTION(gasched_wait);
Datum gasched_wait(PG_FUNCTION_ARGS)
{
    refuse_null_arguments(fcinfo);

    JobKey key = {JOB_RUN, PG_GETARG_INT64(0)};

    CALL_INTERNAL("own_run", caller_name(), number_text(key.id));
    wait_for_job(key, PG_GETARG_FLOAT8(1), "gasched_wait()");

    bool running = lock_is_held(LOCK_WORKING, key);
    const char *status =
        answer_field(CALL_INTERNAL("own_run", caller_name(), number_text(key.id)), 0, "status");
    Answer warnings = CALL_INTERNAL("warnings", number_text(key.id));

    for (int i = 0; i < warnings.n_rows; i++)
        ereport(WARNING, errmsg("%s", answer_value(warnings, i)));
    PG_RETURN_TEXT_P(
        cstring_to_text(running && strcmp(status, "queued") == 0 ? "running" : status));
}

SQL_FUNCTION(gasched_wait_for_mend);
Datum gasched_wait_for_mend(PG_FUNCTION_ARGS)
{
    refuse_null_arguments(fcinfo);

    Answer watch = CALL_INTERNAL("own_watch", caller_name(), argument_text(fcinfo, 0));
    JobKey key = {JOB_MEND, pg_strtoint64(answer_field(watch, 0, "watch_id"))};

    if (!wait_for_job(key, PG_GETARG_FLOAT8(1), "gasched_wait_for_mend()"))
        PG_RETURN_BOOL(false);

    Answer failure = CALL_INTERNAL("failure", argument_text(fcinfo, 0));
    if (failure.n_rows)
        ereport(WARNING,
                errmsg("timetable \"%s\" could not be mended, and stands as it was",
                       argument_text(fcinfo, 0)),
                errdetail_internal("%s", answer_value(failure, 0)),
                errhint("gasched_mends has each attempt. The next change tries again."));
    PG_RETURN_BOOL(true);
}
