/* Each part of a run is gathered in a tuplestore shaped like its table, and inserted at once. */
#include "postgres.h"

#include "access/table.h"
#include "access/xact.h"
#include "commands/sequence.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/rel.h"

#include "pg/live/internal.h"
#include "pg/live/locks.h"
#include "pg/owner.h"
#include "pg/parts.h"
#include "pg/store.h"

void store_check_writable(void)
{
    if (XactReadOnly)
        ereport(ERROR, errcode(ERRCODE_READ_ONLY_SQL_TRANSACTION),
                errmsg("cannot store a run in a read-only transaction"),
                errhint("Give {\"store\": false} to get the rows without storing them."));
}

int64 store_next_id(void)
{
    return nextval_internal(internal_relation("run_id"), false);
}

/*
 * Closes the line's open rows that the run lacks, and adds those that the line lacks. Rows have no
 * key, so they are compared whole; where equal rows differ in number, all of them are replaced.
 */
static char *amending_query(const Storing *storing, const char *table, const char *contents)
{
    return psprintf(
        "WITH old_rows AS MATERIALIZED ("
        "    SELECT ctid AS place, ROW(%3$s)::text COLLATE \"C\" AS content FROM _gasched.%1$s"
        "    WHERE run_id = %2$s AND removed_in IS NULL"
        "), fresh_rows AS MATERIALIZED ("
        "    SELECT *, ROW(%3$s)::text COLLATE \"C\" AS content FROM new_rows"
        "), changed AS MATERIALIZED ("
        "    SELECT content FROM (SELECT content, -1 AS step FROM old_rows"
        "                         UNION ALL SELECT content, 1 FROM fresh_rows) steps"
        "    GROUP BY content HAVING sum(step) <> 0"
        "), closed AS ("
        "    UPDATE _gasched.%1$s SET removed_in = %4$s"
        "    WHERE ctid = ANY (ARRAY(SELECT place FROM old_rows JOIN changed USING (content)))"
        ") INSERT INTO _gasched.%1$s (run_id, added_in, %3$s)"
        "  SELECT %2$s, %4$s, %3$s FROM fresh_rows JOIN changed USING (content)",
        table, number_text(storing->line), contents, number_text(storing->id));
}

/* Offers what `write` gives to SPI's queries as new_rows, in the shape of a relation. */
static Rows *offer_rows(const Storing *storing, const char *relation,
                        void (*write)(Rows *, const Storing *))
{
    Relation opened = table_open(internal_relation(relation), AccessShareLock);
    Rows *rows = rows_create(CreateTupleDescCopy(RelationGetDescr(opened)));
    EphemeralNamedRelation named = palloc(sizeof *named);

    table_close(opened, NoLock);
    write(rows, storing);
    *named = (EphemeralNamedRelationData){
        .md = {.name = "new_rows",
               .tupdesc = rows->shape,
               .enrtype = ENR_NAMED_TUPLESTORE,
               .enrtuples = (double)tuplestore_tuple_count(rows->store)},
        .reldata = rows->store};
    SPI_register_relation(named);
    return rows;
}

static void withdraw_rows(Rows *rows)
{
    SPI_unregister_relation("new_rows");
    tuplestore_end(rows->store);
}

static void store_part(const Storing *storing, const RunPart *part)
{
    Rows *rows = offer_rows(storing, psprintf("stored_%s", part->table), part->write);
    StringInfoData contents;

    initStringInfo(&contents);
    for (int i = 1; i < rows->shape->natts; i++)
        appendStringInfo(&contents, "%s%s", i > 1 ? ", " : "",
                         quote_identifier(NameStr(TupleDescAttr(rows->shape, i)->attname)));
    if (storing->line)
        SPI_execute(amending_query(storing, part->table, contents.data), false, 0);
    else if (tuplestore_tuple_count(rows->store) > 0)
        SPI_execute(psprintf("INSERT INTO _gasched.%s (run_id, %s) TABLE new_rows", part->table,
                             contents.data),
                    false, 0);
    withdraw_rows(rows);
}

static void store(const Run *run, int64 run_id, int64 line)
{
    Storing storing = {run, run->input, run_id, line, caller_name()};
    Caller caller = owner_enter_for_runs();

    SPI_connect();

    /* A publication that came after the extension has not been warned of. */
    SPI_execute("SELECT _gasched.warn_of_replication() WHERE NOT EXISTS (TABLE _gasched.runs)",
                false, 0);
    for (const RunPart *part = run_parts; part->table; part++)
        store_part(&storing, part);

    Rows *rows = offer_rows(&storing, "runs", write_run);

    SPI_execute("INSERT INTO _gasched.runs TABLE new_rows", false, 0);
    withdraw_rows(rows);
    SPI_finish();
    owner_leave(caller);
}

static char *first_value(MemoryContext memory, const char *query, const char *except)
{
    SPI_execute(psprintf("%s EXCEPT %s ORDER BY 1 LIMIT 1", query, except), false, 0);
    if (SPI_processed == 0)
        return NULL;
    return MemoryContextStrdup(memory,
                               SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1));
}

PartChanges store_compare(const Run *run, int64 run_id, const char *table, const char *columns)
{
    MemoryContext outer = CurrentMemoryContext;
    Storing storing = {.run = run, .input = run->input, .id = run_id};
    const char *stored = psprintf("SELECT %s FROM _gasched.stored_%s WHERE run_id = " INT64_FORMAT,
                                  columns, table, run_id);
    const char *today = psprintf("SELECT %s FROM new_rows", columns);
    const RunPart *part = run_parts;
    Caller caller = owner_enter_for_runs();

    while (strcmp(part->table, table) != 0)
        part++;
    SPI_connect();

    Rows *rows = offer_rows(&storing, psprintf("stored_%s", table), part->write);
    PartChanges changes = {first_value(outer, stored, today), first_value(outer, today, stored)};

    withdraw_rows(rows);
    SPI_finish();
    owner_leave(caller);
    return changes;
}

void store_run(const Run *run, int64 run_id)
{
    store(run, run_id, 0);
}

/* Ids must rise along a line, so the id is drawn under its lock. */
int64 store_run_in_line(const Run *run, int64 line)
{
    bool locked = try_lock_line(line);
    int64 run_id = store_next_id();

    store(run, run_id, locked ? line : 0);
    return run_id;
}
