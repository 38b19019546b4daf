/*
 * The four rules about one person's time: max_consecutive, max_daily, max_days and idle_time.
 * Each has one setting, `limit`, in slots (days for max_days), which the limits table overrides.
 * A day is a set of bits: bit i is its slot i.
 */
#ifndef GASCHED_DAY_RULES_H
#define GASCHED_DAY_RULES_H

#include "problems/common/calendar.h"
#include "problems/common/report.h"

/* In the order of RULE_STUDENT_MAX_CONSECUTIVE ... and of RULE_LECTURER_MAX_CONSECUTIVE ... */
typedef enum { MAX_CONSECUTIVE, MAX_DAILY, MAX_DAYS, IDLE_TIME, DAY_RULES } DayRule;

#define NO_LIMIT MAX_NUMBER

typedef struct {
    int of[DAY_RULES]; /* NO_LIMIT where the rule is off */
} DayLimits;

/*
 * Per lecturer, or per student. Without a `limit`, max_consecutive allows 4 hours' worth of slots
 * and max_daily 8 hours', idle_time allows none, and max_days binds only those in the limits table.
 */
DayLimits *day_limits(const Input *input, const Calendar *calendar, const Rules *rules,
                      IdKind kind);

/* The busy slots that come after `limit` in a row. A break starts a new row. */
static inline int slots_past_row(uint64_t busy, uint64_t joins, int limit)
{
    uint64_t late = busy;
    for (int i = 0; i < limit && late; i++)
        late = late << 1 & busy & joins;
    return count_bits(late);
}

/* The free slots between the day's first and last busy one. */
static inline int idle_slots(uint64_t busy)
{
    return busy ? highest_bit(busy) - lowest_bit(busy) + 1 - count_bits(busy) : 0;
}

/* What one day costs under all but max_days. `rules` is the first of the four in Rules.of. */
static inline Cost day_rules_price(const Rule *rules, const DayLimits *limits, uint64_t busy,
                                   uint64_t joins)
{
    Cost price = rule_price(&rules[MAX_DAILY], excess(count_bits(busy), limits->of[MAX_DAILY])) +
                 rule_price(&rules[IDLE_TIME], excess(idle_slots(busy), limits->of[IDLE_TIME]));
    if (count_bits(busy) > limits->of[MAX_CONSECUTIVE])
        price += rule_price(&rules[MAX_CONSECUTIVE],
                            slots_past_row(busy, joins, limits->of[MAX_CONSECUTIVE]));
    return price;
}

/* A hard max_days counts each day too many, so that the search can tell better from worse. */
static inline Cost days_price(const Rule *rules, const DayLimits *limits, int days)
{
    return rule_unit(&rules[MAX_DAYS]) * excess(days, limits->of[MAX_DAYS]);
}

/* One lecturer, or students with the same week. */
typedef struct {
    IdKind kind;
    IntList ids;
    int64_t headcount; /* multiplies soft costs */
    DayLimits limits;
    const char *when; /* "" or such as " in weeks 1, 3 and 5" */
} Person;

Concern person_concern(const Person *person);

/* "Lecturer L1 has" or "Students A and B have". The next call overwrites it. */
const char *person_has(const Input *input, const Person *person);

/* One person's day, counted slot by slot. `busy` has a flag for each slot of the calendar. */
typedef struct {
    int busy, idle, longest_row, past_row;
} DayShape;
DayShape day_shape(const Calendar *calendar, int day, const bool *busy, int row_limit);

/* A rule about people's time that one day, or for max_days the week, breaks. */
typedef struct {
    int rule; /* a RuleId */
    int day, amount, limit, extent;
} DayBreach;

typedef struct {
    DayBreach *items;
    int count;
} DayBreaches;

/* The plain statement of the four rules. Appends to the breaches. */
void find_day_breaches(const Calendar *calendar, IdKind kind, const DayLimits *limits,
                       const bool *busy, DayBreaches *breaches);

/* One sentence for all who share a breach. A hard rule counts it that many times. */
void report_day_breach(const Input *input, const Calendar *calendar, const Person *person,
                       DayBreach breach, int times, Violations *violations);

/* Both of those, for one person. */
void judge_day_rules(const Input *input, const Calendar *calendar, const Person *person,
                     const bool *busy, Violations *violations);

#endif
