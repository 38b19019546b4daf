/*
 * Workers get a copy of the input and build their own model. A generation can be over in a
 * millisecond, so tasks are claimed with atomics, and a process with nothing to do spins a little
 * before it sleeps. The leader takes tasks too, and never waits for a worker that has none.
 *
 * The board is a segment of its own because the search needs it before it is clear that workers
 * are worth starting. On an error, PostgreSQL itself ends the workers.
 */
#include "postgres.h"

#include <sched.h>
#include <unistd.h>

#include "access/parallel.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "optimizer/cost.h"
#include "pgstat.h"
#include "port/atomics.h"
#include "storage/condition_variable.h"
#include "storage/spin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/load/tables.h"
#include "pg/memory.h"
#include "pg/settings.h"
#include "pg/team.h"

/* Starting and ending workers takes a few milliseconds, which a small run cannot spare. */
#define SECONDS_ALONE 0.02
#define SECONDS_SPINNING 0.0005

/* Each input table's rows are under its own index. */
#define KEY_SHARED TABLE_COUNT

typedef struct {
    pg_atomic_uint64 tasks; /* their count in the high half, the next unclaimed in the low */
    pg_atomic_uint32 unfinished, arrived, dismissed;
    ConditionVariable work_posted, work_done;
    dsm_handle board;
    ProblemId problem;
    Rules rules;
    Input input;
} Shared;

struct ParallelTeam {
    Team team; /* first, so that the search's pointer is one to the whole */
    Run *run;
    ProgressHook report;
    dsm_segment *board;
    MemoryContextCallback on_delete;
    ParallelContext *context;
    Shared *shared;
    bool alone;          /* no worker could be had */
    bool holds_snapshot; /* only so that starting workers can copy it */
    int n_workers;
};

static int count_processors(void)
{
#ifdef CPU_COUNT
    cpu_set_t usable;

    if (sched_getaffinity(0, sizeof usable, &usable) == 0)
        return CPU_COUNT(&usable);
#endif
    return (int)Max(1, sysconf(_SC_NPROCESSORS_ONLN));
}

int team_size(int asked)
{
    int allowed = 1 + Min(max_parallel_workers_per_gather, max_parallel_workers);

    return min_int(asked ? asked : min_int(allowed, count_processors()), gasched_max_workers);
}

static int claim_task(Shared *shared)
{
    uint64 tasks = pg_atomic_read_u64(&shared->tasks);

    while ((uint32)tasks < tasks >> 32)
        if (pg_atomic_compare_exchange_u64(&shared->tasks, &tasks, tasks + 1))
            return (int)(uint32)tasks;
    return NONE;
}

static void work_off_tasks(Shared *shared, Worker *worker, void *board)
{
    for (int task; (task = claim_task(shared)) != NONE;) {
        worker_run(worker, board, task);
        if (pg_atomic_sub_fetch_u32(&shared->unfinished, 1) == 0)
            ConditionVariableBroadcast(&shared->work_done);
    }
}

static bool all_done(Shared *shared)
{
    return pg_atomic_read_u32(&shared->unfinished) == 0;
}

static bool is_dismissed(Shared *shared)
{
    return pg_atomic_read_u32(&shared->dismissed) != 0;
}

static bool has_orders(Shared *shared)
{
    uint64 tasks = pg_atomic_read_u64(&shared->tasks);

    return (uint32)tasks < tasks >> 32 || is_dismissed(shared);
}

static void await(Shared *shared, bool (*ready)(Shared *), ConditionVariable *signal)
{
    double deadline = host_now() + SECONDS_SPINNING;

    while (!ready(shared)) {
        CHECK_FOR_INTERRUPTS();
        if (host_now() < deadline)
            SPIN_DELAY();
        else
            ConditionVariableSleep(signal, PG_WAIT_EXTENSION);
    }
    ConditionVariableCancelSleep();
    pg_memory_barrier();
}

static void serve(Shared *shared, shm_toc *contents, void *board)
{
    Input input = shared->input;

    for (int id = 0; id < TABLE_COUNT; id++)
        *table_rows(&input_tables[id], &input) = shm_toc_lookup(contents, id, false);
    for (int kind = 0; kind < ID_KINDS; kind++)
        input.ids[kind].text = NULL;

    MemoryContext memory = run_memory_create();
    Worker *worker = worker_new(problem_kinds[shared->problem]->build(&input, &shared->rules));

    while (!is_dismissed(shared)) {
        work_off_tasks(shared, worker, board);
        await(shared, has_orders, &shared->work_posted);
    }
    MemoryContextDelete(memory);
}

PGDLLEXPORT void gasched_team_main(dsm_segment *segment, shm_toc *contents);

void gasched_team_main(dsm_segment *segment pg_attribute_unused(), shm_toc *contents)
{
    Shared *shared = shm_toc_lookup(contents, KEY_SHARED, false);
    dsm_segment *board = is_dismissed(shared) ? NULL : dsm_attach(shared->board);

    /* It reads no table, so it need not hold back vacuum. */
    PopActiveSnapshot();
    InvalidateCatalogSnapshot();
    pg_atomic_add_fetch_u32(&shared->arrived, 1);
    if (board) {
        serve(shared, contents, dsm_segment_address(board));
        dsm_detach(board);
    }
    PushActiveSnapshot(GetTransactionSnapshot());
}

static size_t table_bytes(int id, Input *input)
{
    return input_tables[id].row_size * *table_count(&input_tables[id], input);
}

static Shared *share_input(const ParallelTeam *team, ParallelContext *context)
{
    Input input = *team->run->input;

    shm_toc_estimate_chunk(&context->estimator, sizeof(Shared));
    for (int id = 0; id < TABLE_COUNT; id++)
        shm_toc_estimate_chunk(&context->estimator, table_bytes(id, &input));
    shm_toc_estimate_keys(&context->estimator, TABLE_COUNT + 1);
    run_memory_share((double)context->estimator.space_for_chunks);
    InitializeParallelDSM(context);

    for (int id = 0; id < TABLE_COUNT; id++) {
        size_t bytes = table_bytes(id, &input);
        void *rows = shm_toc_allocate(context->toc, bytes);

        if (bytes)
            memcpy(rows, *table_rows(&input_tables[id], &input), bytes);
        shm_toc_insert(context->toc, id, rows);
        CHECK_FOR_INTERRUPTS();
    }

    Shared *shared = shm_toc_allocate(context->toc, sizeof *shared);

    pg_atomic_init_u64(&shared->tasks, 0);
    pg_atomic_init_u32(&shared->unfinished, 0);
    pg_atomic_init_u32(&shared->arrived, 0);
    pg_atomic_init_u32(&shared->dismissed, 0);
    ConditionVariableInit(&shared->work_posted);
    ConditionVariableInit(&shared->work_done);
    shared->board = dsm_segment_handle(team->board);
    shared->problem = team->run->params->problem;
    shared->rules = team->run->params->rules;
    shared->input = input;
    shm_toc_insert(context->toc, KEY_SHARED, shared);
    return shared;
}

static void drop_snapshot(ParallelTeam *team)
{
    PopActiveSnapshot();
    InvalidateCatalogSnapshot();
    team->holds_snapshot = false;
}

static void release_workers(ParallelTeam *team)
{
    if (!team->context)
        return;
    pg_atomic_exchange_u32(&team->shared->dismissed, 1);
    ConditionVariableBroadcast(&team->shared->work_posted);
    WaitForParallelWorkersToFinish(team->context);
    DestroyParallelContext(team->context);
    ExitParallelMode();
    team->context = NULL;
    team->shared = NULL;
    if (team->holds_snapshot)
        drop_snapshot(team);
}

static void start_workers(ParallelTeam *team, int tasks)
{
    const Params *params = team->run->params;
    int useful = max_int(tasks, params->search.recipe.population);

    team->holds_snapshot = !ActiveSnapshotSet();
    if (team->holds_snapshot)
        PushActiveSnapshot(GetTransactionSnapshot());
    EnterParallelMode();
    team->context = CreateParallelContext("$libdir/gasched", "gasched_team_main",
                                          min_int(params->workers, useful) - 1);
    team->shared = share_input(team, team->context);
    LaunchParallelWorkers(team->context);
    team->n_workers = team->context->nworkers_launched;
    team->alone = team->n_workers == 0;
    if (team->alone)
        release_workers(team);
}

static bool wants_workers(const ParallelTeam *team, int tasks)
{
    return !team->context && !team->alone && team->board && tasks > 1 &&
           host_now() - team->run->params->search.started > SECONDS_ALONE;
}

static void run_tasks(Team *interface, Worker *own, void *board, int count)
{
    ParallelTeam *team = (ParallelTeam *)interface;
    int first = 0;

    for (; first < count; first++) {
        if (wants_workers(team, count - first))
            start_workers(team, count);
        if (team->context)
            break;
        worker_run(own, board, first);
    }
    if (first == count)
        return;

    Shared *shared = team->shared;

    pg_atomic_write_u32(&shared->unfinished, count - first);
    pg_atomic_exchange_u64(&shared->tasks, (uint64)count << 32 | (uint64)first);
    ConditionVariableBroadcast(&shared->work_posted);
    work_off_tasks(shared, own, board);
    await(shared, all_done, &shared->work_done);
    if (team->holds_snapshot && (int)pg_atomic_read_u32(&shared->arrived) == team->n_workers)
        drop_snapshot(team);
}

static void free_board(void *argument)
{
    ParallelTeam *team = argument;

    if (team->board)
        dsm_detach(team->board);
    team->board = NULL;
}

static void *share_board(Team *interface, size_t bytes)
{
    ParallelTeam *team = (ParallelTeam *)interface;

    run_memory_check((double)bytes);
    if (team->run->params->workers > 1 && IsUnderPostmaster && !IsInParallelMode())
        team->board = dsm_create(Max(bytes, 1), DSM_CREATE_NULL_IF_MAXSEGMENTS);
    if (!team->board)
        return (void *)TYPEALIGN(64, NEW(char, bytes + 64));

    run_memory_share((double)bytes);

    /* A background run commits while it searches, so the board goes with the run's memory. */
    dsm_pin_mapping(team->board);
    team->on_delete = (MemoryContextCallback){.func = free_board, .arg = team};
    MemoryContextRegisterResetCallback(GetMemoryChunkContext(team), &team->on_delete);
    return memset(dsm_segment_address(team->board), 0, bytes);
}

static bool report_progress(Team *interface, const Progress *progress)
{
    const ParallelTeam *team = (ParallelTeam *)interface;

    return team->report(team->run, progress);
}

ParallelTeam *team_create(Run *run, ProgressHook report)
{
    ParallelTeam *team = NEW(ParallelTeam, 1);

    team->team = (Team){.share = share_board, .run = run_tasks, .report = report_progress};
    team->run = run;
    team->report = report;
    return team;
}

Team *team_interface(ParallelTeam *team)
{
    return &team->team;
}

int team_finish(ParallelTeam *team)
{
    release_workers(team);
    free_board(team);
    return 1 + team->n_workers;
}
