/*
 * The unit tests' harness. A test program prints TAP:
 *
 *   int main(void) { RUN(test_one); RUN(test_two); return finish(); }
 */
#ifndef GASCHED_CHECK_H
#define GASCHED_CHECK_H

#include <setjmp.h>

#include "engine/host.h"

/* A failed check ends its test. */
#define CHECK(condition)                                                                           \
    ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, "%s", #condition))
#define CHECK_EQUAL(actual, expected)                                                              \
    check_equal(__FILE__, __LINE__, #actual, (int64_t)(actual), (int64_t)(expected))

/* Checks that a call ends in host_fail(), with a message that contains the text. */
#define CHECK_FAILS(call, text)                                                                    \
    do {                                                                                           \
        jmp_buf landing;                                                                           \
        expected_failure = &landing;                                                               \
        if (!setjmp(landing)) {                                                                    \
            call;                                                                                  \
            check_failed(__FILE__, __LINE__, "%s did not fail", #call);                            \
        }                                                                                          \
        check_failure(__FILE__, __LINE__, text);                                                   \
    } while (0)

#define RUN(test) run_test(#test, test)
void run_test(const char *name, void (*test)(void));
int finish(void);

/* Says, if the test then fails, what it was doing: the seed, for one. */
void check_context(const char *format, ...) PRINTF_LIKE(1, 2);

/* Frees all that host_alloc() gave. It happens after every test. */
void host_reset(void);

_Noreturn void check_failed(const char *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);
void check_equal(const char *file, int line, const char *what, int64_t actual, int64_t expected);
void check_failure(const char *file, int line, const char *text);
extern jmp_buf *expected_failure;

#endif
