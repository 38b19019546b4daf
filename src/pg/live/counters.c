/*
 * The figures go in the counters that every process has for the pg_stat_progress views. Writing
 * them needs no transaction and works in parallel mode. No command is named, so those views ignore
 * them.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "pgstat.h"
#include "storage/ipc.h"
#include "utils/acl.h"

#include "pg/compat.h"
#include "pg/live/counters.h"
#include "pg/rows.h"

#define INTERVAL_SECONDS 0.05
#define MARK INT64CONST(0x6761736368656421)
#define MILLION 1e6

enum {
    AT_MARK,
    AT_OWNER,
    AT_KIND,
    AT_ID,
    AT_GENERATION,
    AT_WORK,
    AT_SECONDS,
    AT_DONE,
    AT_HARD,
    AT_SOFT,
    COUNTERS
};

static double shown_at;

void counters_hide(void)
{
    pgstat_progress_update_param(AT_MARK, 0);
    shown_at = 0;
}

/* The next process in this one's place inherits its counters. */
static void hide_at_exit(int code pg_attribute_unused(), Datum argument pg_attribute_unused())
{
    counters_hide();
}

bool counters_show(JobKey key, const Progress *progress)
{
    static bool registered;
    double now = host_now();

    if (now < shown_at + INTERVAL_SECONDS)
        return false;
    shown_at = now;
    if (!registered)
        before_shmem_exit(hide_at_exit, 0);
    registered = true;

    int places[COUNTERS];
    const int64 values[COUNTERS] = {
        [AT_MARK] = MARK,
        [AT_OWNER] = GetUserId(),
        [AT_KIND] = key.kind,
        [AT_ID] = key.id,
        [AT_GENERATION] = progress->generation,
        [AT_WORK] = progress->work,
        [AT_SECONDS] = (int64)(progress->seconds * MILLION),
        [AT_DONE] = (int64)(progress->done * MILLION),
        [AT_HARD] = progress->best.hard,
        [AT_SOFT] = progress->best.soft,
    };

    for (int i = 0; i < COUNTERS; i++)
        places[i] = i;
    pgstat_progress_update_multi_param(COUNTERS, places, values);
    return true;
}

SQL_FUNCTION(gasched_progress);
Datum gasched_progress(PG_FUNCTION_ARGS)
{
    Rows *rows = rows_for_result(fcinfo);

    for (int i = 1; i <= pgstat_fetch_stat_numbackends(); i++) {
        const PgBackendStatus *process = &process_status(i)->backendStatus;
        const int64 *counter = process->st_progress_param;

        if (counter[AT_MARK] != MARK || process->st_databaseid != MyDatabaseId ||
            !has_privs_of_role(GetUserId(), (Oid)counter[AT_OWNER]))
            continue;
        put_text(rows, job_kind_names[counter[AT_KIND] == JOB_RUN ? JOB_RUN : JOB_MEND]);
        put_int64(rows, counter[AT_ID]);
        put_int(rows, process->st_procpid);
        put_int64(rows, counter[AT_GENERATION]);
        put_int64(rows, counter[AT_WORK]);
        put_double(rows, (double)counter[AT_SECONDS] / MILLION);
        put_double(rows, (double)counter[AT_DONE] / MILLION);
        put_int64(rows, counter[AT_HARD]);
        put_int64(rows, counter[AT_SOFT]);
        rows_next(rows);
    }
    return (Datum)0;
}
