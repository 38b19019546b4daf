/* Loading the library: its settings. */
#include "postgres.h"

#include <limits.h>

#include "fmgr.h"
#include "utils/guc.h"

#include "pg/settings.h"

PG_MODULE_MAGIC;

int gasched_max_memory = 4 * 1024 * 1024;
int gasched_max_seconds = 0;
int gasched_max_workers = 64;
int gasched_max_background_runs = 4;
bool gasched_enable_watches = true;

PGDLLEXPORT void _PG_init(void);

void _PG_init(void)
{
    DefineCustomIntVariable("gasched.max_memory",
                            "Sets the most memory that each process of a run may use.", NULL,
                            &gasched_max_memory, gasched_max_memory, 1024, MAX_KILOBYTES, PGC_SUSET,
                            GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable("gasched.max_seconds", "Sets the longest time that a run may search.",
                            "A run that reaches it returns its best so far. 0 turns this off.",
                            &gasched_max_seconds, gasched_max_seconds, 0, INT_MAX, PGC_SUSET,
                            GUC_UNIT_S, NULL, NULL, NULL);
    DefineCustomIntVariable(
        "gasched.max_workers", "Sets the most processes that a run may use, the caller's included.",
        NULL, &gasched_max_workers, gasched_max_workers, 1, 1024, PGC_SUSET, 0, NULL, NULL, NULL);
    DefineCustomIntVariable("gasched.max_background_runs",
                            "Sets the most submitted runs that workers do at once in a database.",
                            "The others stay queued.", &gasched_max_background_runs,
                            gasched_max_background_runs, 0, 1024, PGC_SIGHUP, 0, NULL, NULL, NULL);
    DefineCustomBoolVariable("gasched.enable_watches",
                             "Lets the triggers of watches queue requests.",
                             "Turn it off for a data-only restore.", &gasched_enable_watches,
                             gasched_enable_watches, PGC_SUSET, 0, NULL, NULL, NULL);
    MarkGUCPrefixReserved("gasched");
}
