/*
 * Costs are integers with a hard and a soft part. A whole timetable has a Score. The change that
 * one move makes is a Cost: both parts packed in one integer, so that a table lookup or a sum
 * handles both at once and "less" means fewer hard violations first.
 */
#ifndef GASCHED_COST_H
#define GASCHED_COST_H

#include <stdbool.h>
#include <stdint.h>

typedef int64_t Cost;

#define HARD_SHIFT 42
#define HARD ((Cost)1 << HARD_SHIFT)

/* The most that one gene's soft rules may add up to: 32 such genes still fit one Cost. */
#define MAX_GENE_COST (HARD >> 6)

static inline int64_t hard_part(Cost cost)
{
    return (cost + HARD / 2) >> HARD_SHIFT;
}

static inline int64_t soft_part(Cost cost)
{
    return cost - hard_part(cost) * HARD;
}

typedef struct {
    int64_t hard, soft;
} Score;

static inline Score score_of(Cost cost)
{
    return (Score){hard_part(cost), soft_part(cost)};
}

static inline void score_add(Score *score, Cost change)
{
    score->hard += hard_part(change);
    score->soft += soft_part(change);
}

static inline void score_merge(Score *score, Score more)
{
    score->hard += more.hard;
    score->soft += more.soft;
}

static inline bool score_less(Score a, Score b)
{
    return a.hard != b.hard ? a.hard < b.hard : a.soft < b.soft;
}

static inline bool score_equal(Score a, Score b)
{
    return a.hard == b.hard && a.soft == b.soft;
}

#endif
