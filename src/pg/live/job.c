#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/resowner.h"

#include "pg/caps.h"
#include "pg/live/commit.h"
#include "pg/live/counters.h"
#include "pg/live/job.h"
#include "pg/live/sources.h"
#include "pg/live/worker.h"
#include "pg/settings.h"
#include "pg/words.h"

/*
 * A job that waited for one table would hold the others against their DDL, and could make a user's
 * transaction the victim of a deadlock. So it gives way, well within deadlock_timeout. It is
 * soon back in the lock's queue, where those who wait for the job can see what holds it up.
 */
#define LOCK_PATIENCE "100ms"
#define RETRY_SECONDS 0.02

#define SECOND_TRY 10 /* times as long as the first */
#define LONGEST_SECOND_TRY 60.0

typedef enum { STEP_DONE, STEP_NOTHING_TO_DO, STEP_BLOCKED, STEP_FAILED } StepResult;
typedef bool (*Step)(Job *job);

static const JobOps *const job_ops[JOB_KINDS] = {
    [JOB_RUN] = &submission_ops, [JOB_MEND] = &mend_ops};

/* An input's query may itself write to a watched table, or work off the queue. */
static bool at_work;

static LockScope scope_of(const Job *job)
{
    return job->place == IN_WORKER ? FOR_SESSION : FOR_TRANSACTION;
}

static bool cancel_requested(const Job *job)
{
    return lock_is_held(LOCK_CANCELLING, job->key);
}

static bool on_progress(Run *run, const Progress *progress)
{
    const Job *job = run->hook_state;

    if (!counters_show(job->key, progress))
        return true;
    if (job->place == IN_WORKER)
        worker_leave_if_unwanted();
    return !cancel_requested(job);
}

Caller job_enter(const Job *job)
{
    Caller caller =
        act_as(answer_field(job->plan, 0, "owner"), answer_field(job->plan, 0, "search_path"),
               answer_or_null(job->plan, 0, "settings"));

    caps_adopt(answer_or_null(job->plan, 0, "owner_caps"), answer_or_null(job->plan, 0, "caps"));
    return caller;
}

static void begin_run(Job *job)
{
    const char *settings = answer_or_null(job->plan, 0, "settings");
    Rereader *rereader = palloc(sizeof *rereader);

    *rereader = (Rereader){.record = settings ? json_parse(settings) : NULL,
                           .login = answer_field(job->plan, 0, "login"),
                           .is_fresh = job->place == IN_WORKER};
    job->run = run_begin(json_parse(answer_field(job->plan, 0, "params")));
    job->run->params->rereader = rereader;
    job->run->params->fuller_baseline = job->fuller_baseline;
    job->run->params->published_as = job->published_as;
    job->run->quiet = true;
    job->run->on_progress = on_progress;
    job->run->hook_state = job;
}

static bool load(Job *job)
{
    if (job->run)
        run_end(job->run);
    job->run = NULL;

    /* In this order, since cancel_job() announces itself and then looks for this lock. */
    if (job->place == IN_WORKER)
        lock_try(LOCK_LOADING, job->key, FOR_TRANSACTION);
    if (cancel_requested(job) || !job_ops[job->key.kind]->plan(job))
        return false;

    Caller caller = job_enter(job);

    begin_run(job);

    /* A writer's temporary view must not take the place of a table that has been dropped. */
    if (job->inputs && job->place != IN_WORKER)
        refuse_temporary_sources(find_sources(json_parse(job->inputs)));
    load_permanent_input(job->run);
    job->relations = sources_text(find_sources(job->run->sources));
    owner_leave(caller);
    return true;
}

/* The default budget of a mend is short, as most are easy. One that is not gets a second try. */
static void search_until_valid(const Job *job)
{
    SearchSettings *settings = &job->run->params->search;
    const Budget given = settings->budget;

    run_search(job->run);

    double seconds = Min(SECOND_TRY * settings->budget.seconds, LONGEST_SECOND_TRY);

    if (gasched_max_seconds > 0)
        seconds = Min(seconds, job->run->began + gasched_max_seconds - host_now());
    if (job->key.kind != JOB_MEND || strcmp(job->run->status, "violations") != 0 ||
        given.seconds > 0 || given.work || given.generations || given.stall ||
        seconds < settings->budget.seconds)
        return;
    settings->budget.seconds = seconds;
    settings->started = host_now();
    run_search(job->run);
}

static bool search(Job *job)
{
    set_for_now("lock_timeout", "0");

    Caller caller = job_enter(job);

    if (job->place == IN_WORKER)
        worker_let_go();
    search_until_valid(job);
    if (job->place == IN_WORKER)
        worker_take_hold();
    owner_leave(caller);
    return true;
}

static bool finish(Job *job)
{
    return job_ops[job->key.kind]->finish(job);
}

static bool note_setback(Job *job)
{
    CALL_INTERNAL("note_setback", NULL, job_kind_names[job->key.kind], number_text(job->key.id),
                  job->failure);
    return true;
}

static bool take_step(Job *job, Step step)
{
    int guc_level = NewGUCNestLevel();

    if (job->place != IN_WAITER)
        set_for_now("lock_timeout", LOCK_PATIENCE);
    if (job->place == IN_WRITER)
        set_for_now("client_min_messages", "error");

    bool taken = step(job);

    AtEOXact_GUC(true, guc_level);
    return taken;
}

static bool is_raised_in(const ErrorData *error, const char *function)
{
    return error->funcname && strcmp(error->funcname, function) == 0;
}

/*
 * A foreign server or a user's function can raise any SQLSTATE. Only this session's own cancel may
 * end the caller's work, and only its own wait for a lock is worth another try.
 */
static StepResult judge_error(Job *job, ErrorData *error)
{
    bool interrupted = is_raised_in(error, "ProcessInterrupts");
    bool blocked = (interrupted && error->sqlerrcode == ERRCODE_LOCK_NOT_AVAILABLE) ||
                   is_raised_in(error, "DeadLockReport");
    bool misplaced = error->sqlerrcode == ERRCODE_OTHER_SESSION && job->place != IN_WORKER;

    if (job->place == IN_WAITER && (blocked || misplaced))
        ReThrowError(error);
    if (blocked || misplaced || is_raised_in(error, "refuse_if_rewritten"))
        return STEP_BLOCKED;
    if (is_raised_in(error, "refuse_overtaken_mend") ||
        (interrupted && job->place == IN_WORKER && cancel_requested(job)))
        return STEP_NOTHING_TO_DO;
    if (interrupted)
        ReThrowError(error);
    job->failure = psprintf("%s%s", error->message, error->detail || error->hint ? "." : "");
    if (error->detail)
        job->failure = psprintf("%s %s", job->failure, error->detail);
    if (error->hint)
        job->failure = psprintf("%s %s", job->failure, error->hint);
    return STEP_FAILED;
}

static StepResult try_step(Job *job, Step step)
{
    MemoryContext memory = CurrentMemoryContext;
    ResourceOwner resources = CurrentResourceOwner;
    volatile StepResult result = STEP_DONE;

    if (job->place == IN_WORKER)
        worker_begin();
    else
        BeginInternalSubTransaction(NULL);
    MemoryContextSwitchTo(memory);
    PG_TRY();
    {
        if (!take_step(job, step))
            result = STEP_NOTHING_TO_DO;
        if (job->place == IN_WORKER)
            worker_commit();
        else
            ReleaseCurrentSubTransaction();
    }
    PG_CATCH();
    {
        MemoryContextSwitchTo(memory);

        ErrorData *error = CopyErrorData();

        FlushErrorState();
        if (job->place == IN_WORKER)
            AbortCurrentTransaction();
        else
            RollbackAndReleaseCurrentSubTransaction();
        MemoryContextSwitchTo(memory);
        CurrentResourceOwner = resources;
        result = judge_error(job, error);
    }
    PG_END_TRY();
    MemoryContextSwitchTo(memory);
    CurrentResourceOwner = resources;
    return result;
}

static StepResult persist(Job *job, Step step)
{
    StepResult result;

    while ((result = try_step(job, step)) == STEP_BLOCKED && job->place == IN_WORKER)
        nap(RETRY_SECONDS);
    return result;
}

static bool take_steps(Job *job)
{
    StepResult result = persist(job, load);

    if (result == STEP_DONE)
        result = persist(job, search);
    if (result == STEP_DONE)
        result = persist(job, finish);
    if (result == STEP_FAILED && job->plan.n_rows)
        result = persist(job, finish);

    /* Not even the failure could be recorded. A worker or a waiter would try again without end. */
    if (result == STEP_FAILED && job->place != IN_WRITER) {
        const char *failure = job->failure;

        persist(job, note_setback);
        ereport(
            job->place == IN_CALLER ? WARNING : ERROR,
            errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("a queued %s could not be ended: %s", job_kind_names[job->key.kind], failure));
    }
    return result == STEP_DONE;
}

bool job_do(JobKey key, JobPlace place)
{
    Job job = {.key = key, .place = place};

    if (at_work && place == IN_WAITER)
        ereport(ERROR, errcode(ERRCODE_T_R_DEADLOCK_DETECTED),
                errmsg("the input of background work cannot wait for more of it"));
    if (at_work || !lock_try(LOCK_WORKING, key, scope_of(&job)))
        return false;

    MemoryContext memory =
        AllocSetContextCreate(CurrentMemoryContext, "gasched job", ALLOCSET_DEFAULT_SIZES);
    MemoryContext outer = MemoryContextSwitchTo(memory);
    volatile bool done = false;

    at_work = true;
    PG_TRY();
    {
        done = take_steps(&job);
    }
    PG_FINALLY();
    {
        at_work = false;
        counters_hide();
    }
    PG_END_TRY();
    MemoryContextSwitchTo(outer);
    MemoryContextDelete(memory);

    /* In a session, the job is not done for others until the transaction commits. */
    if (place == IN_WORKER || !done)
        lock_release(LOCK_WORKING, key, scope_of(&job));
    else
        answered_here(key);
    return done;
}

/* A writer that keeps one snapshot would mend from an input that others have since changed. */
bool job_do_for_writer(JobKey key)
{
    return !IsolationUsesXactSnapshot() && extension_is_current() && job_do(key, IN_WRITER);
}

JobKey job_key_of(const char *kind, const char *id)
{
    return (JobKey){word_index(kind, job_kind_names), pg_strtoint64(id)};
}
