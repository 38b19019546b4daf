#include "postgres.h"

#include <signal.h>

#include "catalog/pg_database.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/builtins.h"

#include "pg/compat.h"
#include "pg/live/internal.h"
#include "pg/live/locks.h"
#include "pg/words.h"

/* The pg_advisory_lock() family has 1 or 2 in the last field, so SQL cannot take these locks. */
#define FIRST_LOCK_CLASS 0x6700

const char *const job_kind_names[JOB_KINDS + 1] = {"run", "mend", NULL};

static int lock_class(LockPurpose purpose, JobKind kind)
{
    return FIRST_LOCK_CLASS + (int)purpose * JOB_KINDS + (int)kind;
}

static LOCKTAG tag_of(LockPurpose purpose, JobKey key)
{
    LOCKTAG tag;

    SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, (uint32)((uint64)key.id >> 32), (uint32)key.id,
                         lock_class(purpose, key.kind));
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

/* A query of the user's heeds only a signal. Once it searches, a job stops with its best so far. */
static void interrupt_loading(JobKey key)
{
    LOCKTAG tag = tag_of(LOCK_LOADING, key);
    const LockData *locks = GetLockStatusData();

    for (const LockInstanceData *lock = locks->locks; lock < locks->locks + locks->nelements;
         lock++)
        if (memcmp(&lock->locktag, &tag, sizeof tag) == 0 && lock->pid > 0 &&
            lock->holdMask & LOCKBIT_ON(ExclusiveLock))
            (void)kill(lock->pid, SIGINT);
}

void cancel_job(JobKey key)
{
    LOCKTAG cancelling = tag_of(LOCK_CANCELLING, key), working = tag_of(LOCK_WORKING, key);

    (void)LockAcquire(&cancelling, ExclusiveLock, false, false);
    interrupt_loading(key);
    (void)LockAcquire(&working, ExclusiveLock, false, false);
}

void mark_awaited(JobKey key, bool awaited)
{
    LOCKTAG tag = tag_of(LOCK_AWAITED, key);

    if (awaited)
        (void)LockAcquire(&tag, ShareLock, false, false);
    else
        LockRelease(&tag, ShareLock, false);
}

static char *lock_classes(LockPurpose first, LockPurpose second)
{
    return psprintf("{%d,%d,%d,%d}", lock_class(first, JOB_RUN), lock_class(first, JOB_MEND),
                    lock_class(second, JOB_RUN), lock_class(second, JOB_MEND));
}

bool waits_for_itself(bool through_seats)
{
    const char *seats = through_seats ? number_text(lock_class(LOCK_SEAT, JOB_RUN)) : NULL;

    return answer_is_true(CALL_INTERNAL("waits_for_itself",
                                        lock_classes(LOCK_WORKING, LOCK_ON_DUTY),
                                        lock_classes(LOCK_AWAITED, LOCK_AWAITED), seats),
                          "waits_for_itself");
}

bool try_lock_line(int64 first_run)
{
    return lock_try(LOCK_LINE, (JobKey){JOB_RUN, first_run}, FOR_TRANSACTION);
}

SQL_FUNCTION(gasched_try_lock_line);
Datum gasched_try_lock_line(PG_FUNCTION_ARGS)
{
    PG_RETURN_BOOL(try_lock_line(PG_GETARG_INT64(0)));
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
