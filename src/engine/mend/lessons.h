/* A table of running averages that may forget: a key takes its place from any other. */
#ifndef GASCHED_LESSONS_H
#define GASCHED_LESSONS_H

#include "engine/arithmetic.h"
#include "engine/host.h"

#define MOST_LESSON_BITS 18 /* a larger table would miss the cache */

typedef struct {
    uint32_t check;
    float value;
} Lesson;

typedef struct {
    Lesson *items;
    int bits;
} Lessons;

static inline Lessons lessons_new(int64_t wanted)
{
    int bits = min_int(highest_bit((uint64_t)wanted | 1) + 1, MOST_LESSON_BITS);
    return (Lessons){NEW(Lesson, (size_t)1 << bits), bits};
}

/* A key is made by adding numbers to 0, one at a time. */
static inline uint64_t key_with(uint64_t key, int number)
{
    return ((key ^ key >> 29) + (uint32_t)number + 2) * 0x9e3779b97f4a7c15U;
}

static inline uint32_t key_check(uint64_t key)
{
    return (uint32_t)(key >> 8) | 1;
}

static inline double recall(const Lessons *lessons, uint64_t key, double otherwise)
{
    const Lesson *lesson = &lessons->items[key >> (64 - lessons->bits)];
    return lesson->check == key_check(key) ? lesson->value : otherwise;
}

/* The first value counts in full, and each later one by that share. */
static inline void learn(Lessons *lessons, uint64_t key, double value, double share)
{
    double known = recall(lessons, key, value);
    lessons->items[key >> (64 - lessons->bits)] =
        (Lesson){key_check(key), (float)(known + share * (value - known))};
}

#endif
