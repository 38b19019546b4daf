/*
 * What the solver asks of the program around it. PostgreSQL answers in pg/host.c and the unit
 * tests in test/unit/host.c, so that nothing outside pg/ needs a server.
 */
#ifndef GASCHED_HOST_H
#define GASCHED_HOST_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Compiles a function for newer processors too; the loader picks. Integer code only. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 &&          \
    !defined(__SANITIZE_ADDRESS__)
#define FOR_EACH_CPU __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define FOR_EACH_CPU
#endif

typedef enum {
    FAIL_PARAMETER, /* 22023 */
    FAIL_DATA,      /* 22000 */
    FAIL_FILE,      /* 22P04 */
    FAIL_LIMIT      /* 54000 */
} Failure;

/* Zeroed memory that lasts until the run ends. Past the memory cap it fails before allocating. */
void *host_alloc(size_t count, size_t size) __attribute__((returns_nonnull));
void host_free(void *memory);
#define NEW(type, count) ((type *)host_alloc((size_t)(count), sizeof(type)))

/* Lets a cancel through: it may not return. Cheap; call it at least every few milliseconds. */
void host_poll(void);

/* Seconds on a monotonic clock that all processes share. */
double host_now(void);

/* Ends the run with an error. The hint may be NULL. */
_Noreturn void host_fail(Failure failure, const char *hint, const char *format, ...)
    PRINTF_LIKE(3, 4);

#endif
