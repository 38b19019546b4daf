#include "problems/common/calendar.h"

#include <stdio.h>

#include "engine/host.h"

static int seconds_of(const SlotRow *slot)
{
    return slot->ends - slot->starts;
}

static int week_of(const Input *input, const SlotRow *slot)
{
    return (slot->day - input->week_shift) / 7;
}

Calendar calendar_build(const Input *input, ProblemId problem, const Rule *slot_length)
{
    int n_slots = input->n_slots;
    Calendar calendar = {.slots = input->slots,
                         .n_slots = n_slots,
                         .day = NEW(int, n_slots),
                         .position = NEW(int, n_slots),
                         .first_slot = NEW(int, n_slots + 1),
                         .joins = NEW(uint64_t, n_slots),
                         .week = NEW(int, n_slots),
                         .shortest_seconds = INT32_MAX,
                         .is_dated = n_slots && day_is_date(input->slots[0].day),
                         .span = SPAN_AUTO};
    int break_minutes = USUAL_BREAK_MINUTES;
    if (problem != PROBLEM_TEACHING) {
        calendar.span = (SpanPolicy)slot_length->settings[SLOT_LENGTH_SPAN];
        break_minutes = slot_length->settings[SLOT_LENGTH_BREAK_MINUTES];
    }
    calendar.break_seconds = max_int(break_minutes * 60, 1);
    for (int slot = 0; slot < n_slots; slot++) {
        const SlotRow *row = &input->slots[slot];
        if (slot == 0 || row->day != row[-1].day)
            calendar.first_slot[calendar.n_days++] = slot;
        int day = calendar.n_days - 1, position = slot - calendar.first_slot[day];
        if (position >= MAX_SLOTS_A_DAY)
            host_fail(FAIL_LIMIT, "Use longer slots.", "%s has more than the limit of %d slots",
                      day_text(row).text, MAX_SLOTS_A_DAY);
        calendar.n_weeks +=
            slot == 0 || (calendar.is_dated && week_of(input, row) != week_of(input, row - 1));
        calendar.week[day] = calendar.n_weeks - 1;
        calendar.day[slot] = day;
        calendar.position[slot] = position;
        if (position > 0 && row->starts - row[-1].ends < calendar.break_seconds)
            calendar.joins[day] |= (uint64_t)1 << position;
        calendar.most_a_day = max_int(calendar.most_a_day, position + 1);
        calendar.shortest_seconds = min_int(calendar.shortest_seconds, seconds_of(row));
        calendar.longest_seconds = max_int(calendar.longest_seconds, seconds_of(row));
    }
    calendar.first_slot[calendar.n_days] = n_slots;
    return calendar;
}

/*
 * The short pauses between joined slots count as teaching time. Where the week has slots made for
 * an event's length, `auto` does not let it spill a little way into a second, shorter one.
 */
Span calendar_span(const Calendar *calendar, int slot, int minutes)
{
    const SlotRow *first = &calendar->slots[slot];
    int seconds = minutes * 60;
    if (minutes == NONE || seconds <= seconds_of(first))
        return (Span){1, true};
    if (calendar->span == SPAN_NEVER)
        return (Span){1, false};

    int day = calendar->day[slot], last = slot;
    while (calendar->slots[last].ends - first->starts < seconds) {
        if (last + 1 == calendar->first_slot[day + 1] ||
            !(calendar->joins[day] >> calendar->position[last + 1] & 1))
            return (Span){last - slot + 1, false};
        last++;
    }
    int used = first->starts + seconds - calendar->slots[last].starts;
    if (calendar->span == SPAN_AUTO && seconds <= calendar->longest_seconds &&
        2 * used < seconds_of(&calendar->slots[last]))
        return (Span){1, false};
    return (Span){last - slot + 1, true};
}

typedef struct {
    int year, month, day;
} Date;

/* Richards' conversion, from the Explanatory Supplement to the Astronomical Almanac. */
static Date date_of(int64_t julian)
{
    int64_t e = 4 * (julian + 1401 + (4 * julian + 274277) / 146097 * 3 / 4 - 38) + 3;
    int64_t h = 5 * (e % 1461 / 4) + 2, month = (h / 153 + 2) % 12 + 1;
    return (Date){(int)(e / 1461 - 4716 + (14 - month) / 12), (int)month, (int)(h % 153 / 5 + 1)};
}

TimeText day_text(const SlotRow *slot)
{
    static const char *const names[] = {"Monday", "Tuesday",  "Wednesday", "Thursday",
                                        "Friday", "Saturday", "Sunday"};
    const char *name = names[weekday_of(slot->day) - 1];
    TimeText time;
    if (day_is_date(slot->day)) {
        Date date = date_of(slot->day);
        (void)snprintf(time.text, sizeof time.text, "%.3s %04d-%02d-%02d", name, date.year,
                       date.month, date.day);
    } else
        (void)snprintf(time.text, sizeof time.text, "%s", name);
    return time;
}

TimeText slot_text(const SlotRow *slot)
{
    TimeText time;
    (void)snprintf(time.text, sizeof time.text, "%.24s %02d:%02d", day_text(slot).text,
                   slot->starts / 3600, slot->starts / 60 % 60);
    return time;
}

TimeText clock_text(int seconds)
{
    TimeText time;
    (void)snprintf(time.text, sizeof time.text, "%02d:%02d", seconds / 3600, seconds / 60 % 60);
    return time;
}
