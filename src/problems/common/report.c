#include "problems/common/report.h"

#include <stdio.h>
#include <string.h>

#include "engine/text.h"

static IntList copy_list(IntList list)
{
    if (!list.count)
        return (IntList){0};
    int *items = NEW(int, list.count);
    memcpy(items, list.items, (size_t)list.count * sizeof(int));
    return (IntList){items, list.count};
}

static Concern copy_concern(Concern about)
{
    return (Concern){copy_list(about.courses),   copy_list(about.defences),
                     copy_list(about.lecturers), copy_list(about.students),
                     copy_list(about.room),      copy_list(about.slot)};
}

PRINTF_LIKE(5, 0)
static void record(Violations *violations, RuleId rule, Score price, Concern about,
                   const char *format, va_list arguments)
{
    violations->total.hard += price.hard;
    violations->total.soft += price.soft;
    violations->by_rule[rule] += price.hard + price.soft;
    if (!violations->listed || !(price.hard || price.soft))
        return;
    host_poll();
    Text text = {0};
    text_append_list(&text, format, arguments);
    about = copy_concern(about);
    if (price.hard)
        APPEND(violations->items, violations->count) =
            (Violation){rule, true, price.hard, about, text.data};
    if (price.soft)
        APPEND(violations->items, violations->count) =
            (Violation){rule, false, price.soft, about, text.data};
}

void violation(Violations *violations, RuleId rule, int64_t extent, Concern about,
               const char *format, ...)
{
    const Rule *set = &violations->rules->of[rule];
    Score price = {set->mode == MODE_HARD && extent > 0,
                   set->mode == MODE_SOFT ? set->weight * extent : 0};
    va_list arguments;
    va_start(arguments, format);
    record(violations, rule, price, about, format, arguments);
    va_end(arguments);
}

void violation_priced(Violations *violations, RuleId rule, Cost price, Concern about,
                      const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(violations, rule, (Score){hard_part(price), soft_part(price)}, about, format, arguments);
    va_end(arguments);
}

void violation_scored(Violations *violations, RuleId rule, Score price, Concern about,
                      const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(violations, rule, price, about, format, arguments);
    va_end(arguments);
}

void finding(Findings *findings, Severity severity, Concern about, const char *hint,
             const char *format, ...)
{
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_append_list(&text, format, arguments);
    va_end(arguments);
    APPEND(findings->items, findings->count) =
        (Finding){severity, copy_concern(about), text.data, hint};
}

const Finding *first_finding(const Findings *findings, Severity severity)
{
    for (int i = 0; i < findings->count; i++)
        if (findings->items[i].severity == severity)
            return &findings->items[i];
    return NULL;
}

Assignment *timetable_add(Timetable *timetable)
{
    Assignment *row = &APPEND(timetable->rows, timetable->n_rows);
    row->course = row->defence = row->meeting = NONE;
    row->slot = row->last_slot = row->room = row->seats = NONE;
    return row;
}

#define PHRASES 8
#define NAMED_IDS 4
#define LONGEST_ID 120

/* An id that is too long is left out whole: cutting it could split a character. */
const char *ids_phrase(const Input *input, IdKind kind, IntList ids)
{
    static char phrases[PHRASES][NAMED_IDS * (LONGEST_ID + 8) + 32];
    static unsigned turn;
    char *phrase = phrases[turn++ % PHRASES];
    size_t length = 0, size = sizeof phrases[0];
    int named = ids.count <= NAMED_IDS ? ids.count : NAMED_IDS - 1;

    phrase[0] = '\0';
    for (int i = 0; i < named; i++) {
        const char *text = id_text(input, kind, ids.items[i]);
        const char *before = i == 0 ? "" : i == ids.count - 1 ? " and " : ", ";
        length += (size_t)snprintf(phrase + length, size - length, "%s%s", before,
                                   strlen(text) > LONGEST_ID ? "(a long id)" : text);
    }
    if (named < ids.count)
        (void)snprintf(phrase + length, size - length, " and %d more", ids.count - named);
    return phrase;
}
