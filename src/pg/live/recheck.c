#include "postgres.h"

#include "executor/spi.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include "pg/live/internal.h"
#include "pg/live/recheck.h"
#include "pg/rows.h"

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

/* Compares the stored rows with those that the same placements give today. */
static char *first_stale_event(const Run *run, int64 run_id)
{
    Oid table = internal_relation("assignments");
    Rows *rows = rows_create(lookup_rowtype_tupdesc_copy(get_rel_type_id(table), -1));
    EphemeralNamedRelationData today = {.md = {.name = "today",
                                               .reliddesc = table,
                                               .enrtype = ENR_NAMED_TUPLESTORE,
                                               .enrtuples = run->timetable.n_rows},
                                        .reldata = rows->store};
    const char *columns = "COALESCE(course_id, defence_id), weekday, date, starts, ends, "
                          "ARRAY(SELECT unnest(lecturer_ids) ORDER BY 1)";
    MemoryContext outer = CurrentMemoryContext;
    Caller caller = owner_enter();
    char *event = NULL;

    for (int i = 0; i < run->timetable.n_rows; i++) {
        put_assignment(rows, run->input, run_id, &run->timetable.rows[i]);
        rows_next(rows);
    }
    SPI_connect();
    SPI_register_relation(&today);
    SPI_execute(psprintf("SELECT %s FROM _gasched.assignments WHERE run_id = " INT64_FORMAT
                         " EXCEPT SELECT %s FROM today ORDER BY 1 LIMIT 1",
                         columns, run_id, columns),
                false, 0);
    if (SPI_processed > 0)
        event = MemoryContextStrdup(outer,
                                    SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1));
    SPI_finish();
    owner_leave(caller);
    tuplestore_end(rows->store);
    return event;
}

Recheck recheck_run(int64 run_id)
{
    Answer stored = CALL_INTERNAL("recall", number_text(run_id));

    if (stored.n_rows == 0)
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("meanwhile run " INT64_FORMAT " was pruned", run_id));

    Caller caller = act_as(answer_field(stored, 0, "owner"), answer_field(stored, 0, "search_path"),
                           answer_or_null(stored, 0, "settings"));
    Run *run = run_begin(json_parse(answer_field(stored, 0, "params")));
    Recheck recheck = {0};

    run->quiet = true;
    run->schedule.run_id = run_id;
    load_permanent_input(run);
    recheck.sources = find_sources(run->sources);

    const Finding *misfit = run_evaluate(run);

    owner_leave(caller);
    if (misfit)
        recheck.fault = pstrdup(misfit->message);
    else if (run->violations.total.hard > 0)
        recheck.fault = describe_hard_violations(&run->violations);
    else
        recheck.stale = first_stale_event(run, run_id);
    run_end(run);
    return recheck;
}
