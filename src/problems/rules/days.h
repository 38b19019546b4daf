/* The searches' hook into the rules about a person's days. Bit i of a day is its slot i. */
#ifndef GASCHED_DAYS_H
#define GASCHED_DAYS_H

#include "problems/rules/hooks.h"

#define NO_LIMIT MAX_NUMBER
#define MAX_MEASURES 8

/* What those rules ask of one person. It has no padding, so memcmp() can compare two. */
typedef struct {
    Cost unit[MAX_MEASURES], days_unit; /* 0 where the rule is off */
    int limit[MAX_MEASURES], most_days;
    int by_clock; /* a bit for each limit that is in seconds, since slots differ in length */
} DayLimits;

/* Of a lecturer or a student, whose week takes that many slots. */
DayLimits day_limits(const Model *model, IdKind kind, int id, int slots_a_week);

bool has_day_rules(const Model *model, IdKind kind);

/* Refuses weights under which the days of that many people, in that many groups, could overflow. */
void check_day_ranges(const Model *model, IdKind kind, double people, int groups);

typedef struct {
    uint64_t busy;
    uint64_t starts; /* the slots in which a meeting begins */
    uint64_t closed; /* from closed_slots() */
} DayBits;

/* Those in which a person is unavailable, and so not idle. */
uint64_t closed_slots(const Model *model, IdKind kind, int id, int day);

/* For one person. A day without meetings is free. */
Cost day_price(const Calendar *calendar, const DayLimits *limits, int day, DayBits bits);

/* A hard max_days counts each day too many, so that a search can tell better from worse. */
static inline Cost days_price(const DayLimits *limits, int days)
{
    return limits->days_unit * excess(days, limits->most_days);
}

/* For a proof: the most slots that the hard limits let someone fill, and the rules that say so. */
int64_t most_busy_slots(const Model *model, IdKind kind, int id, const char **rules);

#endif
