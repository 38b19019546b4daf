#include "postgres.h"

#include "pgstat.h"
#include "tcop/tcopprot.h"

#include "pg/progress.h"

#define SECONDS_SILENT 3
#define SECONDS_BETWEEN_NOTICES 5
#define SECONDS_BETWEEN_UPDATES 1

/* Reporting activity clears the query's id, which monitoring tools join on. */
static void show_activity(const char *prefix)
{
    uint64 query_id = pgstat_get_my_query_id();
    char *activity = psprintf("%s%s", prefix, debug_query_string ? debug_query_string : "");

    pgstat_report_activity(STATE_RUNNING, activity);
    pgstat_report_query_id(query_id, true);
    pfree(activity);
}

void progress_show(ProgressClock *clock, const Progress *progress)
{
    double now = progress->seconds;
    char words[200], comment[sizeof words + 20];

    if (now < SECONDS_SILENT || now < clock->shown + SECONDS_BETWEEN_UPDATES)
        return;
    snprintf(words, sizeof words,
             "%.0f s, %.0f%% done, generation " INT64_FORMAT ": " INT64_FORMAT
             " hard violation%s, soft cost " INT64_FORMAT,
             now, 100 * Min(progress->done, 1), progress->generation, progress->best.hard,
             plural(progress->best.hard), progress->best.soft);
    snprintf(comment, sizeof comment, "/* gasched: %s */ ", words);
    show_activity(comment);
    clock->shown = now;

    /* Ever more rarely, so that an hour's run does not fill the screen. */
    if (clock->noticed == 0 || now >= clock->noticed + Max(SECONDS_BETWEEN_NOTICES, now / 5)) {
        ereport(NOTICE, errmsg("gasched: %s", words), errhidecontext(true));
        clock->noticed = now;
    }
}

void progress_end(const ProgressClock *clock)
{
    if (clock->shown > 0)
        show_activity("");
}
