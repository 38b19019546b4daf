/*
 * To a snapshot from before a TRUNCATE or a rewrite, a table is empty. Locking the inputs first
 * does not help a transaction that keeps one snapshot, nor with a table that only a function reads.
 * But whatever was read is locked now, and its row in pg_class tells whether it has another file.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/load/loader.h"

static Oid file_in_snapshot(Oid table)
{
    Relation catalog = table_open(RelationRelationId, AccessShareLock);
    ScanKeyData key;

    ScanKeyInit(&key, Anum_pg_class_oid, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(table));

    SysScanDesc scan =
        systable_beginscan(catalog, ClassOidIndexId, true, GetActiveSnapshot(), 1, &key);
    HeapTuple row = systable_getnext(scan);
    Oid file = row ? ((Form_pg_class)GETSTRUCT(row))->relfilenode : InvalidOid;

    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return file;
}

static void refuse_if_rewritten(Oid table)
{
    HeapTuple row = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(table));

    if (!row || TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row->t_data)))
        return;

    Form_pg_class today = (Form_pg_class)GETSTRUCT(row);

    if ((today->relkind == RELKIND_RELATION || today->relkind == RELKIND_MATVIEW) &&
        today->relfilenode != file_in_snapshot(table))
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("table \"%s\" was truncated, rewritten or created after this transaction's "
                       "snapshot was taken",
                       NameStr(today->relname)),
                errdetail("The snapshot may show it as empty, though it never was."),
                errhint("Try again in a new transaction."));
}

void refuse_rewritten_tables(void)
{
    const LockData *locks = GetLockStatusData();

    for (int i = 0; i < locks->nelements; i++) {
        const LockInstanceData *lock = &locks->locks[i];

        if (lock->pid == MyProcPid && lock->locktag.locktag_type == LOCKTAG_RELATION &&
            lock->locktag.locktag_field2 >= FirstNormalObjectId)
            refuse_if_rewritten(lock->locktag.locktag_field2);
    }
}
