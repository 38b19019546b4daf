/*
 * The background worker. One is started for a job by the transaction that queues it, and exits when
 * there is nothing left to do, so an idle watch costs no process. Before it goes it sees to jobs
 * that found no free slot.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_extension.h"
#include "commands/extension.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "postmaster/bgworker.h"
#include "postmaster/interrupt.h"
#include "storage/ipc.h"
#include "storage/latch.h"
#include "storage/lmgr.h"
#include "tcop/tcopprot.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/inval.h"
#include "utils/snapmgr.h"

#include "pg/compat.h"
#include "pg/live/internal.h"
#include "pg/live/job.h"
#include "pg/live/launch.h"
#include "pg/live/worker.h"
#include "pg/settings.h"

#define POLL_SECONDS 0.05
#define LONGEST_POLL_SECONDS 0.25

/* While changes keep coming, a mend is put off for this many times the watch's delay... */
#define MOST_DELAYS 20
/* ...and the worker rests this many times as long as it works, to leave the writers the CPU. */
#define REST_FACTOR 20

PGDLLEXPORT void gasched_worker_main(Datum argument);

static Oid extension;

void nap(double seconds)
{
    (void)WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH,
                    (long)(seconds * 1000) + 1, PG_WAIT_EXTENSION);
    ResetLatch(MyLatch);
    CHECK_FOR_INTERRUPTS();
}

/* Other wake-ups than the timeout do not count. */
static void rest(double seconds)
{
    double until = host_now() + seconds;

    while (host_now() < until)
        nap(Max(until - host_now(), 0));
}

void worker_leave_if_unwanted(void)
{
    if (database_is_wanted())
        ereport(
            FATAL, errcode(ERRCODE_ADMIN_SHUTDOWN),
            errmsg("terminating gasched worker because its database is being dropped or moved"));

    /* PostgreSQL 18 answers from a cache, which a long transaction must refresh itself. */
    AcceptInvalidationMessages();
    InvalidateCatalogSnapshot();

    Oid now = get_extension_oid("gasched", true);

    if (!OidIsValid(now) || (OidIsValid(extension) && now != extension))
        proc_exit(0);
    extension = now;

    /* The log says so, and the job stays queued for after the update. */
    extension_require_current();

    /* Reading the catalogue took a snapshot, which would hold back vacuum during a search. */
    InvalidateCatalogSnapshot();
}

/* DROP EXTENSION takes this lock before any other, so the two cannot deadlock over the tables. */
void worker_take_hold(void)
{
    worker_leave_if_unwanted();
    LockDatabaseObject(ExtensionRelationId, extension, 0, AccessShareLock);
    worker_leave_if_unwanted();
    PushActiveSnapshot(GetTransactionSnapshot());
}

void worker_let_go(void)
{
    PopActiveSnapshot();
    UnlockDatabaseObject(ExtensionRelationId, extension, 0, AccessShareLock);
}

void worker_begin(void)
{
    if (ConfigReloadPending) {
        ConfigReloadPending = false;
        ProcessConfigFile(PGC_SIGHUP);
    }
    SetCurrentStatementStartTimestamp();
    StartTransactionCommand();
    worker_take_hold();
}

void worker_commit(void)
{
    PopActiveSnapshot();
    CommitTransactionCommand();
}

typedef struct {
    int64 count;
    double delay;
} Requests;

static Requests count_requests(JobKey key)
{
    Requests requests = {0};

    worker_begin();

    Answer answer = CALL_INTERNAL("count_requests", number_text(key.id));

    if (answer_or_null(answer, 0, "requests"))
        requests = (Requests){pg_strtoint64(answer_field(answer, 0, "requests")),
                              strtod(answer_field(answer, 0, "delay"), NULL)};
    worker_commit();
    return requests;
}

/* Waits for a burst of changes to end. False if there are none. */
static bool await_lull(JobKey key, double last_mend_seconds)
{
    double began = host_now();
    double changed_at = began;
    double last_counting = 0;
    int64 seen = 0;

    pgstat_report_activity(STATE_IDLE, "waiting for changes to settle");
    for (;;) {
        double asked_at = host_now();
        bool committing = anyone_committing(key);
        Requests requests = count_requests(key);
        double now = host_now();

        if (requests.count == 0 && !committing)
            return false;
        if (requests.count != seen)
            changed_at = now;
        seen = requests.count;
        if (seen > 0 &&
            (now >= changed_at + requests.delay ||
             now >= began + Max(MOST_DELAYS * requests.delay, REST_FACTOR * last_mend_seconds)))
            return true;

        /* Counting a long queue is itself work. One slow count, such as the first, is not that. */
        double counting = Min(now - asked_at, last_counting);
        double pause = Max(Min(requests.delay, LONGEST_POLL_SECONDS), REST_FACTOR * counting);

        last_counting = now - asked_at;
        rest(seen ? Min(pause, 4 * LONGEST_POLL_SECONDS) : POLL_SECONDS);
    }
}

static bool work_on(JobKey key)
{
    pgstat_report_activity(STATE_RUNNING,
                           key.kind == JOB_RUN ? "doing a submitted run" : "mending a timetable");

    bool done = job_do(key, IN_WORKER);

    pgstat_report_stat(true);
    return done;
}

static void serve_watch(JobKey key)
{
    double last_mend_seconds = 0;

    while (lock_try(LOCK_ON_DUTY, key, FOR_SESSION)) {
        while (await_lull(key, last_mend_seconds)) {
            double began = host_now();

            if (!work_on(key))
                rest(POLL_SECONDS);
            last_mend_seconds = host_now() - began;
        }

        /* A writer that saw this worker on duty started no other, and must not be missed. */
        lock_release(LOCK_ON_DUTY, key, FOR_SESSION);
        rest(1.5 * LAUNCH_INTERVAL);
        if (!anyone_committing(key) && count_requests(key).count == 0)
            return;
    }
}

/*
 * False if gasched.max_background_runs left it no seat. Those who have one hand on the queue when
 * they give it up, and by then the run is in sight.
 */
static bool serve_run(JobKey key)
{
    JobKey seat = {JOB_RUN, 0};

    while (anyone_committing(key)) {
        worker_begin();
        worker_commit();
        nap(POLL_SECONDS / 5);
    }
    while (seat.id < gasched_max_background_runs && !lock_try(LOCK_SEAT, seat, FOR_SESSION))
        seat.id++;
    if (seat.id >= gasched_max_background_runs)
        return false;
    if (lock_try(LOCK_ON_DUTY, key, FOR_SESSION)) {
        work_on(key);
        lock_release(LOCK_ON_DUTY, key, FOR_SESSION);
    }
    lock_release(LOCK_SEAT, seat, FOR_SESSION);
    return true;
}

/*
 * Starts workers for the jobs that have none. If there is no slot but this worker's own, returns
 * true with a job for it: only one whose worker would connect as the same role.
 */
static bool hand_on(JobKey *next)
{
    bool found = false;
    int runs = 0;

    worker_begin();

    Answer jobs = CALL_INTERNAL("list_jobs", NULL);

    for (int i = 0; i < jobs.n_rows && !found; i++) {
        const char *login = answer_or_null(jobs, i, "login");

        *next = job_key_of(answer_field(jobs, i, "kind"), answer_field(jobs, i, "id"));
        if (!login || lock_is_held(LOCK_WORKING, *next))
            continue;
        if (next->kind == JOB_RUN && ++runs > gasched_max_background_runs)
            break;
        found = !ensure_worker(*next, login) && strcmp(login, caller_name()) == 0 &&
                !session_has_leftovers();
    }
    worker_commit();
    return found;
}

void gasched_worker_main(Datum argument pg_attribute_unused())
{
    WorkerOrder order;

    memcpy(&order, MyBgworkerEntry->bgw_extra, sizeof order);
    pqsignal(SIGHUP, SignalHandlerForConfigReload);
    pqsignal(SIGTERM, die);
    BackgroundWorkerUnblockSignals();
    BackgroundWorkerInitializeConnectionByOid(order.database, order.login, 0);
    SetConfigOption("default_transaction_isolation", "read committed", PGC_SUSET, PGC_S_OVERRIDE);
    SetConfigOption("default_transaction_read_only", "off", PGC_SUSET, PGC_S_OVERRIDE);
    if (find_setting("transaction_timeout"))
        SetConfigOption("transaction_timeout", "0", PGC_SUSET, PGC_S_OVERRIDE);
    SetConfigOption("application_name", "gasched", PGC_SUSET, PGC_S_OVERRIDE);

    do {
        if (order.key.kind == JOB_MEND)
            serve_watch(order.key);
        else if (!serve_run(order.key))
            break;
    } while (hand_on(&order.key));
    proc_exit(0);
}
