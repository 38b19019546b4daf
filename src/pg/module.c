/* Loading the library: its settings. */
#include "postgres.h"

#include <limits.h>

#include "fmgr.h"
#include "utils/guc.h"

#include "pg/compat.h"
#include "pg/settings.h"

PG_MODULE_MAGIC;

int gasched_max_memory = 4 * 1024 * 1024;
int gasched_max_seconds = 0;
int gasched_max_workers = 64;
int gasched_max_background_runs = 4;
bool gasched_enable_watches = true;

static const char *lost_cap;

/*
 * Until the library is loaded, a client's connection options can overwrite the administrator's
 * value. PostgreSQL then rejects the client's, and falls back on the built-in default.
 */
static void define_cap(const char *name, const char *purpose, int *value, int least, int most,
                       int unit)
{
    const struct config_generic *early = find_setting(name);

    if (early && early->reset_source == PGC_S_CLIENT && early->reset_scontext == PGC_BACKEND)
        lost_cap = name;
    DefineCustomIntVariable(name, purpose, NULL, value, *value, least, most, PGC_SUSET, unit, NULL,
                            NULL, NULL);
}

void settings_check(void)
{
    if (lost_cap)
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("%s cannot be set by connection options", lost_cap),
                errhint("Connect again without setting it."));
}

PGDLLEXPORT void _PG_init(void);

void _PG_init(void)
{
    define_cap("gasched.max_memory", "Sets the most memory that each process of a run may use.",
               &gasched_max_memory, 1024, MAX_KILOBYTES, GUC_UNIT_KB);
    define_cap("gasched.max_seconds", "Sets the longest time that a run may search, or 0 for any.",
               &gasched_max_seconds, 0, INT_MAX, GUC_UNIT_S);
    define_cap("gasched.max_workers",
               "Sets the most processes that a run may use, the caller's included.",
               &gasched_max_workers, 1, 1024, 0);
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
