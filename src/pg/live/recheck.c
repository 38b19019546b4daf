#include "postgres.h"

#include "miscadmin.h"

#include "pg/live/internal.h"
#include "pg/live/recheck.h"
#include "pg/store.h"

#define SHOWN_VIOLATIONS 3

static char *describe_hard_violations(const Violations *violations)
{
    StringInfoData text;
    int listed = 0;

    initStringInfo(&text);
    for (int i = 0; i < violations->count; i++)
        if (violations->items[i].hard && ++listed <= SHOWN_VIOLATIONS)
            appendStringInfo(&text, "%s%s", text.len ? "\n" : "", violations->items[i].message);
    if (listed > SHOWN_VIOLATIONS)
        appendStringInfo(&text, "\n(and %d more)", listed - SHOWN_VIOLATIONS);
    return text.data;
}

static char *find_double_booking(const Violations *violations)
{
    for (int i = 0; i < violations->count; i++)
        if (violations->items[i].rule == RULE_AROUND)
            return pstrdup(violations->items[i].message);
    return NULL;
}

/* Compares the stored rows with those that the same placements and classes give today. */
static void find_staleness(const Run *run, int64 run_id, Recheck *recheck)
{
    PartChanges events =
        store_compare(run, run_id, "assignments",
                      "COALESCE(course_id, defence_id), slot_id, weekday, date, starts, "
                      "ends, weeks, ARRAY(SELECT unnest(lecturer_ids) ORDER BY 1)");
    PartChanges classes = store_compare(run, run_id, "enrolments", "course_id, student_id");

    recheck->stale = events.lost ? events.lost : classes.lost;
    recheck->needs_mend = recheck->stale || classes.gained;
}

Recheck recheck_run(int64 run_id, const char *name, bool for_watch)
{
    Answer stored = CALL_INTERNAL("recall", number_text(run_id));

    if (stored.n_rows == 0)
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("meanwhile run " INT64_FORMAT " was pruned", run_id));

    const char *settings = answer_or_null(stored, 0, "settings");
    Rereader rereader = {.record = settings ? json_parse(settings) : NULL,
                         .login = GetUserNameFromId(GetSessionUserId(), false)};
    Caller caller =
        act_as(answer_field(stored, 0, "owner"), answer_field(stored, 0, "search_path"), settings);
    Run *run = run_begin(json_parse(answer_field(stored, 0, "params")));
    Recheck recheck = {.needs_mend = true};

    run->quiet = true;
    run->schedule.run_id = run_id;
    run->params->published_as = name;
    run->params->rereader = for_watch ? &rereader : NULL;
    load_permanent_input(run);
    recheck.sources = find_sources(run->sources);
    recheck.reads_session_user = reads_session_user(run->session_reads);

    const Finding *misfit = run_evaluate(run);

    owner_leave(caller);
    recheck.is_judged = !misfit;
    if (misfit)
        recheck.fault = pstrdup(misfit->message);
    else if (run->violations.total.hard > 0) {
        recheck.fault = describe_hard_violations(&run->violations);
        recheck.double_booking = find_double_booking(&run->violations);
    } else
        find_staleness(run, run_id, &recheck);
    run_end(run);
    return recheck;
}
