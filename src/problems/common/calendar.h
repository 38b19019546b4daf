/* The slots, seen as days. Slots are numbered in order of time. */
#ifndef GASCHED_CALENDAR_H
#define GASCHED_CALENDAR_H

#include "problems/common/input.h"
#include "problems/rules/rules.h"

#define USUAL_BREAK_MINUTES 30

/* The settings of slot_length, for events that can take several slots. */
enum { SLOT_LENGTH_BREAK_MINUTES, SLOT_LENGTH_SPAN };
typedef enum { SPAN_AUTO, SPAN_ALWAYS, SPAN_NEVER } SpanPolicy;
extern const char *const span_words[];
#define SPAN_SETTINGS                                                                              \
    {                                                                                              \
        {.name = "break_minutes", .initial = USUAL_BREAK_MINUTES},                                 \
        {                                                                                          \
            .name = "span", .initial = SPAN_AUTO, .words = span_words                              \
        }                                                                                          \
    }

typedef struct {
    const SlotRow *slots;
    int n_slots, n_days;
    int *day;        /* per slot: its day, counting only days that have slots */
    int *position;   /* per slot: its place in that day, from 0 */
    int *first_slot; /* per day, and one more */
    uint64_t *joins; /* per day: bit i is set if no break comes between its slots i - 1 and i */
    int most_a_day, longest_seconds;
    SpanPolicy span;
} Calendar;

/* `slot_length` is the rule with SPAN_SETTINGS, or NULL where every event takes one slot. */
Calendar calendar_build(const Input *input, const Rule *slot_length);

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
    return day > 7;
}

static inline int weekday_of(int day)
{
    return day_is_date(day) ? day % 7 + 1 : day;
}

/* "Monday" or "Mon 2027-01-11", and the same with " 08:00". Pass day_text(...).text to printf. */
typedef struct {
    char text[48];
} TimeText;
TimeText day_text(const SlotRow *slot);
TimeText slot_text(const SlotRow *slot);

#endif
