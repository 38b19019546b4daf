/* A mend as a job: a run from the published baseline, whose result SQL then acts on. */
#include "postgres.h"

#include "utils/builtins.h"

#include "pg/live/commit.h"
#include "pg/live/internal.h"
#include "pg/live/job.h"
#include "pg/live/trigger.h"
#include "pg/store.h"

static bool plan_mend(Job *job)
{
    job->plan = CALL_INTERNAL("plan_mend", number_text(job->key.id));

    /* A writer brings its own change. Otherwise another process may have got there first. */
    if (job->plan.n_rows == 0 ||
        (job->place != IN_WRITER && !answer_is_true(job->plan, "requested")))
        return false;

    const char *fuller = answer_or_null(job->plan, 0, "fuller");

    job->inputs = answer_field(job->plan, 0, "inputs");
    job->fuller_baseline = fuller ? pg_strtoint64(fuller) : 0;
    return true;
}

static bool finish_mend(Job *job)
{
    const char *watch = number_text(job->key.id), *run_id = NULL;

    if (!answer_is_true(CALL_INTERNAL("claim_mend", watch, answer_field(job->plan, 0, "version")),
                        "claim_mend"))
        return false;
    if (!job->failure) {
        Caller caller = job_enter(job);

        run_id = number_text(
            store_run_in_line(job->run, pg_strtoint64(answer_field(job->plan, 0, "line"))));
        owner_leave(caller);
    }

    Answer end = CALL_INTERNAL("end_mend", watch, answer_field(job->plan, 0, "seen"), run_id,
                               job->failure, job->relations);

    notify_at_commit(answer_field(end, 0, "notice"));
    if (answer_is_true(end, "changed"))
        request_followers(answer_field(job->plan, 0, "name"));
    return true;
}

const JobOps mend_ops = {plan_mend, finish_mend};
