#ifndef GASCHED_ARITHMETIC_H
#define GASCHED_ARITHMETIC_H

#include <stdbool.h>
#include <stdint.h>

/* No id, or a value that was not given. */
#define NONE (-1)

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

static inline int64_t min_int64(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t max_int64(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* How far an amount is over a limit. */
static inline int64_t excess(int64_t amount, int64_t limit)
{
    return amount > limit ? amount - limit : 0;
}

static inline int count_bits(uint64_t bits)
{
    return __builtin_popcountll(bits);
}

/* The position of the lowest or highest set bit; there must be one. */
static inline int lowest_bit(uint64_t bits)
{
    return __builtin_ctzll(bits);
}

static inline int highest_bit(uint64_t bits)
{
    return 63 - __builtin_clzll(bits);
}

/* Makes a struct of a list of X(type, name, value), so that each value can stand beside its reason.
 */
#define CONSTANT_FIELD(type, name, value) type name;
#define CONSTANT_VALUE(type, name, value) value,
#define CONSTANTS(name, EACH)                                                                      \
    static const struct {                                                                          \
        EACH(CONSTANT_FIELD)                                                                       \
    } name = {EACH(CONSTANT_VALUE)}

#endif
