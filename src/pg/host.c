/* PostgreSQL's answers to engine/host.h. */
#include "postgres.h"

#include <sys/mman.h>
#include <time.h>

#include "lib/ilist.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "engine/host.h"
#include "pg/memory.h"
#include "pg/settings.h"

/* Adding up a context's blocks is slow beside a small allocation, so it is done this often. */
#define BYTES_BETWEEN_CHECKS (256 * 1024)

/* For ASan to see an overrun, each allocation must be large enough to get a block of its own. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#define BLOCK_BYTES 1024
#define PADDING 256
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)0)
#define BLOCK_BYTES BYTES_BETWEEN_CHECKS
#define PADDING 0
#endif

typedef struct {
    dlist_node node;
    MemoryContext context;
    MemoryContext whole; /* what the cap applies to: this, or the run that it is a part of */
    MemoryContextCallback on_delete;
    double unchecked;
    double shared; /* dynamic shared memory, which no context counts */
} RunMemory;

/* Newest first. There are several when a query in `tables` itself calls the extension. */
static dlist_head memories = DLIST_STATIC_INIT(memories);

static void forget_memory(void *memory)
{
    dlist_delete(&((RunMemory *)memory)->node);
}

static RunMemory *current_memory(void)
{
    if (dlist_is_empty(&memories))
        elog(ERROR, "gasched allocated memory outside a run");
    return dlist_head_element(RunMemory, node, &memories);
}

MemoryContext run_memory_create(void)
{
    settings_check();

    MemoryContext context =
        AllocSetContextCreate(CurrentMemoryContext, "gasched run", ALLOCSET_DEFAULT_MINSIZE,
                              ALLOCSET_SMALL_INITSIZE, BLOCK_BYTES);
    RunMemory *memory = MemoryContextAllocZero(context, sizeof *memory);

    memory->context = memory->whole = context;
    if (!dlist_is_empty(&memories) && current_memory()->context == CurrentMemoryContext)
        memory->whole = current_memory()->whole;
    memory->on_delete = (MemoryContextCallback){.func = forget_memory, .arg = memory};
    MemoryContextRegisterResetCallback(context, &memory->on_delete);
    dlist_push_head(&memories, &memory->node);
    return context;
}

void run_memory_check(double bytes)
{
    RunMemory *memory = current_memory();

    memory->unchecked += bytes;
    if (memory->unchecked < BYTES_BETWEEN_CHECKS)
        return;
    memory->unchecked = 0;

    double needed = bytes + memory->shared + (double)MemoryContextMemAllocated(memory->whole, true);
    if (needed > 1024.0 * gasched_max_memory)
        ereport(ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
                errmsg("the run needs more memory than gasched.max_memory allows"),
                errdetail("It needs at least %.1f MB, and the limit is %.1f MB.",
                          needed / (1024 * 1024), gasched_max_memory / 1024.0),
                errhint("Schedule less at once, or ask a superuser to raise gasched.max_memory."));
}

void run_memory_share(double bytes)
{
    run_memory_check(bytes);
    current_memory()->shared += bytes;
}

/* A large table is read at random, and on small pages most of that time goes to finding them. */
static void ask_for_huge_pages(char *memory, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)2 * 1024 * 1024, skipped = -(uintptr_t)memory % page;

    if (bytes >= skipped + page)
        (void)madvise(memory + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#endif
}

void *host_alloc(size_t count, size_t size)
{
    const size_t chunk = (size_t)16 * 1024 * 1024;

    run_memory_check((double)count * (double)size);

    size_t bytes = count * size;
    char *memory = MemoryContextAllocHuge(current_memory()->context, bytes + PADDING);

    ASAN_POISON_MEMORY_REGION(memory + bytes, PADDING);
    ask_for_huge_pages(memory, bytes);

    /* Touching a gigabyte for the first time takes longer than a cancel should wait. */
    for (size_t done = 0; done < bytes; done += chunk) {
        memset(memory + done, 0, Min(chunk, bytes - done));
        CHECK_FOR_INTERRUPTS();
    }
    return memory;
}

void host_free(void *memory)
{
    if (memory)
        pfree(memory);
}

void host_poll(void)
{
    CHECK_FOR_INTERRUPTS();
}

double host_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void host_fail(Failure failure, const char *hint, const char *format, ...)
{
    static const int codes[] = {[FAIL_PARAMETER] = ERRCODE_INVALID_PARAMETER_VALUE,
                                [FAIL_DATA] = ERRCODE_DATA_EXCEPTION,
                                [FAIL_FILE] = ERRCODE_BAD_COPY_FILE_FORMAT,
                                [FAIL_LIMIT] = ERRCODE_PROGRAM_LIMIT_EXCEEDED};
    StringInfoData message;
    int needed = 0;

    initStringInfo(&message);
    do {
        va_list arguments;

        enlargeStringInfo(&message, needed);
        va_start(arguments, format);
        needed = appendStringInfoVA(&message, format, arguments);
        va_end(arguments);
    } while (needed);
    ereport(ERROR, errcode(codes[failure]), errmsg("%s", message.data),
            hint ? errhint("%s", hint) : 0);
    pg_unreachable();
}
