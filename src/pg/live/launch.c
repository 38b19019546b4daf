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
    /* When each of a few watches last had a worker: several may share an input. */
    static struct {
        int64 id;
        double at;
    } served[16];
    size_t place = (uint64)key.id % lengthof(served);
    double now = host_now();

    if (key.kind == JOB_MEND && served[place].id == key.id &&
        now < served[place].at + LAUNCH_INTERVAL)
        return true;
    if (!lock_is_held(LOCK_ON_DUTY, key) && !launch(key, login))
        return false;
    if (key.kind == JOB_MEND) {
        served[place].id = key.id;
        served[place].at = now;
    }
    return true;
}
