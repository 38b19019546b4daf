/* engine/host.h without a server, and the harness of check.h. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "check.h"

typedef struct Block {
    struct Block *next, *previous;
} Block;

static Block blocks = {&blocks, &blocks};
static jmp_buf end_of_test;
static char context[256], failure_message[1024];
static int n_tests, n_failed;
jmp_buf *expected_failure;

void *host_alloc(size_t count, size_t size)
{
    if (size && count > ((size_t)4 << 30) / size)
        host_fail(FAIL_LIMIT, NULL, "the run needs more memory than the limit");
    Block *block = calloc(1, sizeof(Block) + count * size);
    if (!block)
        abort();
    *block = (Block){blocks.next, &blocks};
    blocks.next = block->next->previous = block;
    return block + 1;
}

void host_free(void *memory)
{
    if (!memory)
        return;
    Block *block = (Block *)memory - 1;
    block->previous->next = block->next;
    block->next->previous = block->previous;
    free(block);
}

void host_reset(void)
{
    for (Block *block = blocks.next, *next; block != &blocks; block = next) {
        next = block->next;
        free(block);
    }
    blocks = (Block){&blocks, &blocks};
}

void host_poll(void)
{
}

double host_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void host_fail(Failure failure, const char *hint, const char *format, ...)
{
    (void)failure;
    (void)hint;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(failure_message, sizeof failure_message, format, arguments);
    va_end(arguments);
    if (expected_failure)
        longjmp(*expected_failure, 1);
    check_failed(__FILE__, __LINE__, "unexpected error: %s", failure_message);
}

void check_context(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
}

void check_failed(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("# %s:%d: ", file, line);
    vprintf(format, arguments);
    printf("\n# %s\n", context);
    va_end(arguments);
    longjmp(end_of_test, 1);
}

void check_equal(const char *file, int line, const char *what, int64_t actual, int64_t expected)
{
    if (actual != expected)
        check_failed(file, line, "%s is %" PRId64 ", not %" PRId64, what, actual, expected);
}

void check_failure(const char *file, int line, const char *text)
{
    expected_failure = NULL;
    if (!strstr(failure_message, text))
        check_failed(file, line, "\"%s\" lacks \"%s\"", failure_message, text);
}

void run_test(const char *name, void (*test)(void))
{
    context[0] = '\0';
    expected_failure = NULL;
    n_tests++;
    if (setjmp(end_of_test)) {
        n_failed++;
        printf("not ok %d - %s\n", n_tests, name);
    } else {
        test();
        printf("ok %d - %s\n", n_tests, name);
    }
    (void)fflush(stdout);
    host_reset();
}

int finish(void)
{
    printf("1..%d\n", n_tests);
    return n_failed > 0;
}
