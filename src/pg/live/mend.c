/* A mend as a job: a run from the published baseline, whose result SQL then acts on. */
#include "postgres.h"

#include "pg/live/commit.h"
#include "pg/live/internal.h"
#include "pg/live/job.h"
#include "pg/live/trigger.h"
#include "pg/store.h"

static bool plan_mend(Job *job)
{
    Answer *plan = palloc(sizeof *plan);

    *plan = CALL_INTERNAL("plan_mend", number_text(job->key.id));

    /* A writer brings its own change. Otherwise another process may have got there first. */
    if (plan->n_rows == 0 ||
        (job->place != IN_WRITER && strcmp(answer_field(*plan, 0, "requested"), "t") != 0))
        return false;
    job->plan = plan;
    job->owner = answer_field(*plan, 0, "owner");
    job->search_path = answer_field(*plan, 0, "search_path");
    job->settings = answer_or_null(*plan, 0, "settings");
    job->params = answer_field(*plan, 0, "params");
    job->inputs = answer_field(*plan, 0, "inputs");
    return true;
}

static bool finish_mend(Job *job)
{
    const Answer *plan = job->plan;
    const char *run_id = NULL;

    if (!job->failure) {
        int64 id = store_next_id();

        job_store(job, id);
        run_id = number_text(id);
    }

    Answer end =
        CALL_INTERNAL("end_mend", number_text(job->key.id), answer_field(*plan, 0, "version"),
                      answer_field(*plan, 0, "seen"), run_id, job->failure, job->relations);

    if (end.n_rows == 0)
        return false;
    notify_at_commit(answer_field(end, 0, "notice"));
    if (strcmp(answer_field(end, 0, "changed"), "t") == 0)
        request_followers(answer_field(*plan, 0, "name"));
    return true;
}

const JobOps mend_ops = {plan_mend, finish_mend};
