#include "postgres.h"

#include "catalog/pg_database.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/builtins.h"

#include "pg/compat.h"
#include "pg/live/locks.h"
#include "pg/words.h"

/* The pg_advisory_lock() family has 1 or 2 in the last field, so SQL cannot take these locks. */
#define FIRST_LOCK_CLASS 0x6700

const char *const job_kind_names[JOB_KINDS + 1] = {"run", "mend", NULL};

static LOCKTAG tag_of(LockPurpose purpose, JobKey key)
{
    LOCKTAG tag;

    SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, (uint32)((uint64)key.id >> 32), (uint32)key.id,
                         FIRST_LOCK_CLASS + purpose * JOB_KINDS + key.kind);
    return tag;
}

/* As a session's lock, so that it needs no transaction. */
static bool can_take(const LOCKTAG *tag, LOCKMODE mode)
{
    if (LockAcquire(tag, mode, true, true) == LOCKACQUIRE_NOT_AVAIL)
        return false;
    LockRelease(tag, mode, true);
    return true;
}

bool lock_is_held(LockPurpose purpose, JobKey key)
{
    LOCKTAG tag = tag_of(purpose, key);

    return !can_take(&tag, ShareLock);
}

bool lock_try(LockPurpose purpose, JobKey key, LockScope scope)
{
    LOCKTAG tag = tag_of(purpose, key);

    /* A process that is only looking, with lock_is_held(), is gone in a moment. */
    while (LockAcquire(&tag, ExclusiveLock, scope == FOR_SESSION, true) == LOCKACQUIRE_NOT_AVAIL) {
        if (lock_is_held(purpose, key))
            return false;
        CHECK_FOR_INTERRUPTS();
        pg_usleep(100);
    }
    return true;
}

void lock_release(LockPurpose purpose, JobKey key, LockScope scope)
{
    LOCKTAG tag = tag_of(purpose, key);

    LockRelease(&tag, ExclusiveLock, scope == FOR_SESSION);
}

bool job_is_ours(JobKey key)
{
    LOCKTAG tag = tag_of(LOCK_WORKING, key);

    return holds_lock(&tag, ExclusiveLock);
}

/* No one ever takes this lock exclusively, so a writer always gets it at once. */
void mark_committing(JobKey key)
{
    LOCKTAG tag = tag_of(LOCK_COMMITTING, key);

    (void)LockAcquire(&tag, ShareLock, false, true);
}

bool anyone_committing(JobKey key)
{
    LOCKTAG tag = tag_of(LOCK_COMMITTING, key);
    int holders;

    pfree(GetLockConflicts(&tag, ExclusiveLock, &holders));
    return holders > 0;
}

void demand_job(JobKey key)
{
    LOCKTAG tag = tag_of(LOCK_WORKING, key);

    (void)LockAcquire(&tag, ExclusiveLock, false, false);
}

bool job_is_demanded(JobKey key, LockScope scope)
{
    LOCKTAG tag = tag_of(LOCK_WORKING, key);

    return LockHasWaiters(&tag, ExclusiveLock, scope == FOR_SESSION);
}

bool database_is_wanted(void)
{
    LOCKTAG tag;

    SET_LOCKTAG_OBJECT(tag, InvalidOid, DatabaseRelationId, MyDatabaseId, 0);
    return !can_take(&tag, AccessShareLock);
}

SQL_FUNCTION(gasched_is_running);
Datum gasched_is_running(PG_FUNCTION_ARGS)
{
    int kind = word_index(text_to_cstring(PG_GETARG_TEXT_PP(0)), job_kind_names);

    PG_RETURN_BOOL(kind >= 0 && lock_is_held(LOCK_WORKING, (JobKey){kind, PG_GETARG_INT64(1)}));
}
