/*
 * Reading _gasched.watches would be half of what the trigger costs. So watches are remembered until
 * a trigger on that table tells every session, by invalidating the table's entry in their caches.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "commands/trigger.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/compat.h"
#include "pg/live/watches.h"
#include "pg/owner.h"

enum { WATCH_ID = 1, WATCH_LOGIN, WATCH_SYNCHRONOUS, WATCH_NAME };

typedef struct {
    Watch watch;
    char name[FLEXIBLE_ARRAY_MEMBER];
} Known;

static List *known;
static Oid table;
static bool stale;

static void on_invalidation(Datum argument pg_attribute_unused(), Oid relation)
{
    stale |= relation == table || !OidIsValid(relation);
}

/*
 * SnapshotSelf sees a watch that began after a REPEATABLE READ writer did, and takes no predicate
 * lock that could make a SERIALIZABLE one fail.
 */
static bool read_watch(const char *name, Watch *watch)
{
    table = internal_relation("watches");

    Relation watches = table_open(table, AccessShareLock);
    TupleDesc shape = RelationGetDescr(watches);
    TableScanDesc scan = table_beginscan(watches, SnapshotSelf, 0, NULL);
    HeapTuple row;
    bool null;

    while ((row = heap_getnext(scan, ForwardScanDirection)) &&
           strcmp(TextDatumGetCString(heap_getattr(row, WATCH_NAME, shape, &null)), name) != 0)
        continue;
    if (row)
        *watch = (Watch){
            .key = {JOB_MEND, DatumGetInt64(heap_getattr(row, WATCH_ID, shape, &null))},
            .login = *DatumGetName(heap_getattr(row, WATCH_LOGIN, shape, &null)),
            .synchronous = DatumGetBool(heap_getattr(row, WATCH_SYNCHRONOUS, shape, &null)),
            .requests = internal_relation("requests"),
        };
    table_endscan(scan);
    table_close(watches, AccessShareLock);
    return row != NULL;
}

static void remember(const char *name, const Watch *watch)
{
    MemoryContext outer = MemoryContextSwitchTo(TopMemoryContext);
    size_t size = strlen(name) + 1;
    Known *entry = palloc(offsetof(Known, name) + size);

    entry->watch = *watch;
    memcpy(entry->name, name, size);
    known = lappend(known, entry);
    MemoryContextSwitchTo(outer);
}

bool find_watch(const char *name, Watch *watch)
{
    static bool registered;
    ListCell *cell;

    if (!registered)
        CacheRegisterRelcacheCallback(on_invalidation, 0);
    registered = true;
    AcceptInvalidationMessages();
    if (stale) {
        list_free_deep(known);
        known = NIL;
        stale = false;
    }
    foreach (cell, known) {
        const Known *entry = lfirst(cell);

        if (strcmp(entry->name, name) == 0) {
            *watch = entry->watch;
            return true;
        }
    }
    if (!read_watch(name, watch))
        return false;
    remember(name, watch);
    return true;
}

SQL_FUNCTION(gasched_forget_watches);
Datum gasched_forget_watches(PG_FUNCTION_ARGS)
{
    if (!CALLED_AS_TRIGGER(fcinfo))
        elog(ERROR, "_gasched.forget_watches() can only be called as a trigger");
    CacheInvalidateRelcache(((TriggerData *)fcinfo->context)->tg_relation);
    return PointerGetDatum(NULL);
}
