/*
 * The trigger on a watched timetable's input. It runs in every writer's transaction, so it uses no
 * SQL: it appends one row to a table without indexes, once for each transaction.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/indexing.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "replication/logicalworker.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/timestamp.h"
#include "utils/xid8.h"

#include "pg/compat.h"
#include "pg/live/commit.h"
#include "pg/live/internal.h"
#include "pg/live/job.h"
#include "pg/live/trigger.h"
#include "pg/live/watches.h"
#include "pg/settings.h"

static void append_request(const Watch *watch)
{
    if (requested_here(watch->key))
        return;

    Relation requests = table_open(watch->requests, RowExclusiveLock);
    TupleDesc shape = RelationGetDescr(requests);
    Datum values[] = {Int64GetDatum(watch->key.id),
                      FullTransactionIdGetDatum(GetTopFullTransactionId()),
                      TimestampTzGetDatum(GetCurrentTimestamp())};
    bool nulls[lengthof(values)] = {false};

    if (shape->natts != lengthof(values))
        elog(ERROR, "_gasched.requests does not match the gasched library");
    CatalogTupleInsert(requests, heap_form_tuple(shape, values, nulls));
    table_close(requests, NoLock);
    wake_at_commit(watch->key, NameStr(watch->login));
}

static void input_changed(const char *name)
{
    Watch watch;

    if (find_watch(name, &watch) && !(watch.synchronous && job_do_for_writer(watch.key)))
        append_request(&watch);
}

void request_mend(const char *name)
{
    Watch watch;

    if (find_watch(name, &watch))
        append_request(&watch);
}

void request_followers(const char *name)
{
    Answer followers = CALL_INTERNAL("followers", name);

    for (int i = 0; i < followers.n_rows; i++)
        request_mend(answer_value(followers, i));
}

SQL_FUNCTION(gasched_enqueue);
Datum gasched_enqueue(PG_FUNCTION_ARGS)
{
    if (!CALLED_AS_TRIGGER(fcinfo))
        ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
                errmsg("gasched_enqueue() can only be called as a trigger"),
                errhint("Call gasched_request_mend() instead."));

    const TriggerData *fired = (TriggerData *)fcinfo->context;
    const Trigger *trigger = fired->tg_trigger;

    if (trigger->tgnargs == 0)
        ereport(WARNING, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
                errmsg("trigger \"%s\" names no timetable", trigger->tgname),
                errhint("Create it with EXECUTE FUNCTION gasched_enqueue('name')."));
    for (int i = 0; gasched_enable_watches && i < trigger->tgnargs; i++) {
        /* A synchronous watch has nothing to mend before the change, nor amid replicated rows. */
        if (TRIGGER_FIRED_AFTER(fired->tg_event) && !IsLogicalWorker())
            input_changed(trigger->tgargs[i]);
        else
            request_mend(trigger->tgargs[i]);
    }

    /* Attached before each row, it must let the row through. */
    return PointerGetDatum(fired->tg_newtuple ? fired->tg_newtuple : fired->tg_trigtuple);
}

/* Only the extension's owner may call it, and it drops no trigger but one of a watch. */
SQL_FUNCTION(gasched_drop_trigger);
Datum gasched_drop_trigger(PG_FUNCTION_ARGS)
{
    ObjectAddress trigger = {TriggerRelationId, PG_GETARG_OID(0), 0};
    Relation table = try_table_open(PG_GETARG_OID(1), AccessExclusiveLock);
    bool is_ours = false;

    if (!table)
        PG_RETURN_VOID();
    for (int i = 0; table->trigdesc && i < table->trigdesc->numtriggers; i++)
        is_ours |=
            table->trigdesc->triggers[i].tgoid == trigger.objectId &&
            strcmp(get_func_name(table->trigdesc->triggers[i].tgfoid), "gasched_enqueue") == 0;
    table_close(table, NoLock);
    if (is_ours)
        performDeletion(&trigger, DROP_RESTRICT, 0);
    CommandCounterIncrement();
    PG_RETURN_VOID();
}

SQL_FUNCTION(gasched_request_mend);
Datum gasched_request_mend(PG_FUNCTION_ARGS)
{
    const char *name = argument_text(fcinfo, 0);

    PreventCommandIfReadOnly("gasched_request_mend()");
    CALL_INTERNAL("own_watch", caller_name(), name);
    input_changed(name);
    PG_RETURN_VOID();
}
