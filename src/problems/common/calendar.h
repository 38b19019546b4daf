/* The slots, seen as days. Slots are numbered in order of time. */
#ifndef GASCHED_CALENDAR_H
#define GASCHED_CALENDAR_H

#include "problems/common/input.h"
#include "problems/rules/rules.h"

#define USUAL_BREAK_MINUTES 30

/* The settings of slot_length, for events that can take several slots. */
enum { SLOT_LENGTH_BREAK_MINUTES, SLOT_LENGTH_SPAN, SLOT_LENGTH_OVERRUN_MINUTES };
typedef enum { SPAN_AUTO, SPAN_ALWAYS, SPAN_NEVER } SpanPolicy;

typedef struct {
    const SlotRow *slots;
    int n_slots, n_days, n_weeks;
    int *week;       /* per day: 0 unless it has a date */
    int *day;        /* per slot: its day, counting only days that have slots */
    int *position;   /* per slot: its place in that day, from 0 */
    int *first_slot; /* per day, and one more */
    uint64_t *joins; /* per day: bit i is set if no break comes between its slots i - 1 and i */
    int most_a_day, shortest_seconds, longest_seconds;
    int break_seconds; /* the shortest pause that is a break */
    bool is_dated;
    SpanPolicy span;
} Calendar;

Calendar calendar_build(const Input *input, ProblemId problem, const Rule *slot_length);

/* When an event is held. It may end before its last slot does. */
typedef struct {
    int slot, end;         /* its first slot, and the one after its last */
    int day, starts, ends; /* as in a SlotRow */
} Time;

typedef struct {
    int slots; /* at least 1 */
    bool fits;
} Span;

/* What an event of that many minutes (NONE: one slot) takes when it starts in a slot. */
Span calendar_span(const Calendar *calendar, int slot, int minutes);

/* Those slots, as bits of their day. */
static inline uint64_t span_bits(const Calendar *calendar, int slot, int slots)
{
    return (UINT64_MAX >> (64 - slots)) << calendar->position[slot];
}

static inline int slots_on_day(const Calendar *calendar, int day)
{
    return calendar->first_slot[day + 1] - calendar->first_slot[day];
}

static inline bool day_is_date(int day)
{
    return day > 14;
}

static inline int weekday_of(int day)
{
    return day_is_date(day) ? day % 7 + 1 : (day - 1) % 7 + 1;
}

/* A weekday stands for all its dates, and NONE for every day. */
static inline bool falls_on(const SlotRow *slot, int day)
{
    return day == NONE || (day_is_date(day) ? slot->day : weekday_of(slot->day)) == day;
}

/* "Monday" or "Mon 2027-01-11", and the same with " 08:00". Pass day_text(...).text to printf. */
typedef struct {
    char text[48];
} TimeText;
TimeText day_text(const SlotRow *slot);
TimeText slot_text(const SlotRow *slot);
TimeText clock_text(int seconds); /* "08:00" */

#endif
