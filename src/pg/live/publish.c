/* Publishing a run, and watching what is published. */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"

#include "pg/caps.h"
#include "pg/compat.h"
#include "pg/live/commit.h"
#include "pg/live/internal.h"
#include "pg/live/neighbours.h"
#include "pg/live/recheck.h"
#include "pg/live/trigger.h"

/* Returns whether a watch has anything to add. */
static bool insist_on_valid(int64 run_id, const char *name)
{
    Recheck recheck = recheck_run(run_id, name, false);

    if (recheck.double_booking)
        ereport(ERROR, errcode(ERRCODE_CHECK_VIOLATION),
                errmsg("timetable \"%s\" would have a double booking: %s", name,
                       recheck.double_booking),
                strcmp(recheck.fault, recheck.double_booking) != 0 ? errdetail("%s", recheck.fault)
                                                                   : 0,
                errhint("Mend it by a run with \"baseline\": " INT64_FORMAT
                        ", or publish it with force => true.",
                        run_id));
    if (recheck.fault)
        ereport(ERROR, errcode(ERRCODE_CHECK_VIOLATION),
                errmsg("run " INT64_FORMAT " breaks hard rules on today's input", run_id),
                errdetail("%s", recheck.fault),
                errhint("Mend it by a run with \"baseline\": " INT64_FORMAT
                        ", or publish it with force => true.",
                        run_id));
    if (recheck.stale)
        ereport(WARNING, errmsg("run " INT64_FORMAT " is valid, but out of date", run_id),
                errdetail("%s", recheck.stale),
                errhint("A run with \"baseline\": " INT64_FORMAT " brings it up to date.", run_id));

    const char *unwatched = answer_or_null(
        CALL_INTERNAL("unwatched", name, sources_text(recheck.sources)), 0, "unwatched");

    if (unwatched)
        ereport(WARNING, errmsg("the watch on \"%s\" has no trigger on %s", name, unwatched),
                errhint("Call gasched_watch() again."));
    return recheck.needs_mend;
}

static void announce(const char *name, int64 run_id, int version)
{
    StringInfoData notice;

    initStringInfo(&notice);
    appendStringInfoChar(&notice, '{');
    json_put_string(&notice, "event", "publish");
    json_put_string(&notice, "name", name);
    json_put_integer(&notice, "run_id", run_id);
    json_put_integer(&notice, "version", version);
    appendStringInfoChar(&notice, '}');
    notify_at_commit(notice.data);
}

SQL_FUNCTION(gasched_publish);
Datum gasched_publish(PG_FUNCTION_ARGS)
{
    refuse_null_arguments(fcinfo);
    PreventCommandIfReadOnly("gasched_publish()");

    int64 run_id = PG_GETARG_INT64(0);
    const char *name = argument_text(fcinfo, 1);

    CALL_INTERNAL("check_publishable", caller_name(), number_text(run_id), name,
                  argument_text(fcinfo, 2));

    /* A transaction that keeps one snapshot may have judged by an input that is no longer there. */
    bool needs_mend =
        !PG_GETARG_BOOL(2) && (insist_on_valid(run_id, name) || IsolationUsesXactSnapshot());

    int version =
        pg_strtoint32(answer_value(CALL_INTERNAL("add_version", caller_name(), number_text(run_id),
                                                 name, argument_text(fcinfo, 2)),
                                   0));

    announce(name, run_id, version);
    if (needs_mend)
        request_mend(name);
    request_followers(name);
    request_neighbours(name);
    warn_of_neighbours(name, run_id);
    PG_RETURN_INT32(version);
}

/* With the caller's rights: it takes the TRIGGER privilege on each table. */
static void attach_triggers(const char *name, Sources sources)
{
    Answer commands = CALL_INTERNAL("plan_triggers", caller_name(), name, sources_text(sources));

    SPI_connect();
    for (int i = 0; i < commands.n_rows; i++)
        SPI_execute(answer_value(commands, i), false, 0);
    SPI_finish();
    if (sources.calls_function)
        ereport(NOTICE, errmsg("the input of \"%s\" calls a function", name),
                errdetail("Tables that only the function reads are not watched."),
                errhint("If there are any, attach gasched_enqueue() to them."));
}

SQL_FUNCTION(gasched_watch);
Datum gasched_watch(PG_FUNCTION_ARGS)
{
    enum { NAME, DRAFT, SYNCHRONOUS, PARAMS, KEEP, DELAY, ATTACH };

    refuse_null_arguments(fcinfo);
    PreventCommandIfReadOnly("gasched_watch()");

    const char *name = argument_text(fcinfo, NAME);
    Answer id = CALL_INTERNAL("save_watch", caller_name(), name, argument_text(fcinfo, DRAFT),
                              argument_text(fcinfo, SYNCHRONOUS), argument_text(fcinfo, PARAMS),
                              argument_text(fcinfo, KEEP), argument_text(fcinfo, DELAY),
                              argument_text(fcinfo, ATTACH), caps_of_session());
    Answer plan = CALL_INTERNAL("plan_mend", answer_value(id, 0));
    int64 published = pg_strtoint64(answer_field(plan, 0, "baseline"));

    /* Wrong parameters are better refused now than at the first change. */
    run_end(run_begin(json_parse(answer_field(plan, 0, "params"))));

    Recheck recheck = recheck_run(published, name, true);

    if (recheck.reads_session_user)
        CALL_INTERNAL("keep_session_user", answer_value(id, 0));
    refuse_temporary_sources(recheck.sources);
    attach_triggers(name, PG_GETARG_BOOL(ATTACH) ? recheck.sources : (Sources){0});

    /*
     * Attaching waited for the writers, whose changes came too early for the triggers. A
     * transaction that keeps one snapshot cannot see them, so it leaves the looking to a mend.
     */
    if (!recheck.needs_mend)
        recheck = recheck_run(published, name, true);

    /* Requests that could get no worker may get one now. */
    if (recheck.needs_mend || IsolationUsesXactSnapshot() ||
        (answer_is_true(plan, "requested") &&
         !lock_is_held(LOCK_ON_DUTY, (JobKey){JOB_MEND, pg_strtoint64(answer_value(id, 0))})))
        request_mend(name);
    return OidInputFunctionCall(F_ARRAY_IN, answer_value(CALL_INTERNAL("watched_tables", name), 0),
                                TEXTOID, -1);
}
