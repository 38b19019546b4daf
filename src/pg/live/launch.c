#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_authid.h"
#include "miscadmin.h"
#include "postmaster/bgworker.h"
#include "utils/syscache.h"

#include "engine/host.h"
#include "pg/live/launch.h"

StaticAssertDecl(sizeof(WorkerOrder) <= BGW_EXTRALEN, "a worker's order must fit bgw_extra");

/* A worker that was given no role would be the bootstrap superuser, so this must be checked. */
static Oid role_that_can_log_in(const char *name)
{
    HeapTuple tuple = SearchSysCache1(AUTHNAME, CStringGetDatum(name));

    if (!HeapTupleIsValid(tuple))
        return InvalidOid;

    Form_pg_authid role = (Form_pg_authid)GETSTRUCT(tuple);
    Oid found = role->rolcanlogin ? role->oid : InvalidOid;

    ReleaseSysCache(tuple);
    return found;
}

static bool launch(JobKey key, const char *login)
{
    WorkerOrder order = {MyDatabaseId, role_that_can_log_in(login), key};
    BackgroundWorker worker = {
        .bgw_type = "gasched worker",
        .bgw_flags = BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION,
        .bgw_start_time = BgWorkerStart_RecoveryFinished,
        .bgw_restart_time = BGW_NEVER_RESTART,
        .bgw_library_name = "$libdir/gasched",
        .bgw_function_name = "gasched_worker_main",
    };

    if (!OidIsValid(order.login))
        return false;
    snprintf(worker.bgw_name, BGW_MAXLEN, "gasched worker for %s " INT64_FORMAT,
             key.kind == JOB_RUN ? "run" : "watch", key.id);
    memcpy(worker.bgw_extra, &order, sizeof order);
    return RegisterDynamicBackgroundWorker(&worker, NULL);
}

bool ensure_worker(JobKey key, const char *login)
{
    /* The latest launches, by id: several watches may share an input. */
    static struct {
        JobKey key;
        double at;
    } recent[16];
    size_t place = (uint64)key.id % lengthof(recent);

    if (lock_is_held(LOCK_ON_DUTY, key))
        return true;

    double now = host_now();

    if (recent[place].key.kind == key.kind && recent[place].key.id == key.id &&
        now < recent[place].at + LAUNCH_INTERVAL)
        return true;
    if (!launch(key, login))
        return false;
    recent[place].key = key;
    recent[place].at = now;
    return true;
}
