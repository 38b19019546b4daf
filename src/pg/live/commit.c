/*
 * All of this happens just before the commit, because an error after it would be a PANIC, and
 * because a prepared transaction commits in another process. A worker that is woken so early cannot
 * see the request yet: it waits until no one holds the job's LOCK_COMMITTING, which passes to the
 * prepared transaction too.
 */
#include "postgres.h"

#include "access/xact.h"
#include "commands/async.h"
#include "nodes/pg_list.h"
#include "utils/memutils.h"

#include "pg/live/commit.h"
#include "pg/live/launch.h"

typedef struct {
    SubTransactionId made_in;
    const char *payload; /* of a notice; otherwise this is a request */
    JobKey key;
    const char *login;
    bool is_echo;
    SubTransactionId answered_in; /* invalid while the request is open */
} Errand;

/* In TopTransactionContext, oldest first. */
static List *errands;

static void run_errands(bool preparing)
{
    ListCell *cell;

    foreach (cell, errands) {
        const Errand *errand = lfirst(cell);

        if (!errand->payload) {
            mark_committing(errand->key);
            ensure_worker(errand->key, errand->login);
        } else if (!preparing) {
            Async_Notify("gasched", errand->payload);
        }
    }
}

static void on_transaction(XactEvent event, void *argument pg_attribute_unused())
{
    if (event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE)
        run_errands(event == XACT_EVENT_PRE_PREPARE);
    errands = NIL;
}

static void on_subtransaction(SubXactEvent event, SubTransactionId id,
                              SubTransactionId parent pg_attribute_unused(),
                              void *argument pg_attribute_unused())
{
    ListCell *cell;

    if (event != SUBXACT_EVENT_ABORT_SUB)
        return;
    while (errands != NIL && ((Errand *)llast(errands))->made_in >= id)
        errands = list_delete_last(errands);
    foreach (cell, errands) {
        Errand *errand = lfirst(cell);

        if (errand->answered_in >= id)
            errand->answered_in = InvalidSubTransactionId;
    }
}

static void add_errand(Errand errand)
{
    static bool registered;

    if (!registered) {
        RegisterXactCallback(on_transaction, NULL);
        RegisterSubXactCallback(on_subtransaction, NULL);
        registered = true;
    }

    MemoryContext outer = MemoryContextSwitchTo(TopTransactionContext);
    Errand *copy = palloc(sizeof *copy);

    *copy = errand;
    copy->made_in = GetCurrentSubTransactionId();
    copy->payload = errand.payload ? pstrdup(errand.payload) : NULL;
    copy->login = errand.login ? pstrdup(errand.login) : NULL;
    errands = lappend(errands, copy);
    MemoryContextSwitchTo(outer);
}

void wake_at_commit(JobKey key, const char *login)
{
    add_errand((Errand){.key = key, .login = login});
}

void wake_for_echo(JobKey key, const char *login)
{
    add_errand((Errand){.key = key, .login = login, .is_echo = true});
}

void notify_at_commit(const char *payload)
{
    add_errand((Errand){.payload = payload});
}

static Errand *open_request(JobKey key, bool or_echo)
{
    ListCell *cell;

    foreach (cell, errands) {
        Errand *errand = lfirst(cell);

        if (!errand->payload && errand->answered_in == InvalidSubTransactionId &&
            errand->key.kind == key.kind && errand->key.id == key.id &&
            (or_echo || !errand->is_echo))
            return errand;
    }
    return NULL;
}

bool queued_here(JobKey key)
{
    return open_request(key, true) != NULL;
}

bool requested_here(JobKey key)
{
    return open_request(key, false) != NULL;
}

/* It still wakes a worker, since a rollback to a savepoint may bring the request back. */
void answered_here(JobKey key)
{
    for (Errand *errand; (errand = open_request(key, true));)
        errand->answered_in = GetCurrentSubTransactionId();
}
