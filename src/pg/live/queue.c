/* Waiting for the queue, and working it off by hand. */
#include "postgres.h"

#include <math.h>

#include "access/xlog.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/compat.h"
#include "pg/live/commit.h"
#include "pg/live/internal.h"
#include "pg/live/job.h"
#include "pg/live/launch.h"
#include "pg/live/worker.h"

#define POLL_SECONDS 0.02
#define SECONDS_BETWEEN_LAUNCHES 1.0

SQL_FUNCTION(gasched_process_queue);
Datum gasched_process_queue(PG_FUNCTION_ARGS)
{
    PreventCommandIfReadOnly("gasched_process_queue()");
    require_read_committed("gasched_process_queue()");

    Answer jobs = CALL_INTERNAL("list_jobs", caller_name());
    int done = 0;

    for (int i = 0; i < jobs.n_rows; i++)
        done += job_do(job_key_of(answer_field(jobs, i, "kind"), answer_field(jobs, i, "id")),
                       IN_CALLER);
    PG_RETURN_INT32(done);
}

/* The role that the job's worker connects as, or NULL if the job is not queued. */
static char *login_if_queued(JobKey key)
{
    return answer_or_null(
        CALL_INTERNAL("queued_login", job_kind_names[key.kind], number_text(key.id)), 0,
        "queued_login");
}

/* Says whether the job has ended. */
static bool wait_for_job(JobKey key, double seconds, const char *function)
{
    if (isnan(seconds) || seconds < 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("seconds must be 0 or more, not %g", seconds));

    double deadline = host_now() + seconds;
    double next_launch = 0;
    MemoryContext scratch =
        AllocSetContextCreate(CurrentMemoryContext, "gasched wait", ALLOCSET_SMALL_SIZES);
    MemoryContext outer = MemoryContextSwitchTo(scratch);
    const char *login;

    while ((login = login_if_queued(key))) {
        require_read_committed(function);

        /* No other process can see a job that this transaction queued, or has begun. */
        if (queued_here(key) || job_is_ours(key)) {
            if (seconds > 0 && job_do(key, IN_CALLER))
                continue;
        } else if (host_now() >= next_launch && !RecoveryInProgress()) {
            ensure_worker(key, login);
            next_launch = host_now() + SECONDS_BETWEEN_LAUNCHES;
        }
        if (host_now() >= deadline)
            break;
        nap(POLL_SECONDS);
        MemoryContextReset(scratch);
    }

    bool ended = login == NULL;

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
