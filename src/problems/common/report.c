#include "problems/common/report.h"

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

void record_violation(Violations *violations, RuleId rule, Score price, Concern about,
                      const char *format, ...)
{
    score_merge(&violations->total, price);
    if (!violations->listed || !(price.hard || price.soft))
        return;
    host_poll();
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_append_list(&text, format, arguments);
    va_end(arguments);
    about = copy_concern(about);
    if (price.hard)
        APPEND(violations->items, violations->count) =
            (Violation){rule, true, price.hard, about, text.data};
    if (price.soft)
        APPEND(violations->items, violations->count) =
            (Violation){rule, false, price.soft, about, text.data};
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
