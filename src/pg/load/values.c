#include "postgres.h"

#include <math.h>

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/datetime.h"

#include "pg/load/values.h"
#include "pg/words.h"

#define DIGITS "0123456789"
#define ACCEPTED ((Refusal){0})

/* The length of the space that a text starts with, or 0. */
static int space_length(const char *text)
{
    unsigned char first = (unsigned char)text[0];

    if (first == ' ' || (first >= '\t' && first <= '\r'))
        return 1;
    if (first == 0xC2 && GetDatabaseEncoding() == PG_UTF8)
        return (unsigned char)text[1] == 0xA0 ? 2 : 0;
    return first == 0xA0 &&
           (GetDatabaseEncoding() == PG_LATIN1 || GetDatabaseEncoding() == PG_WIN1252);
}

static const char *skip_spaces(const char *text)
{
    while (space_length(text))
        text += space_length(text);
    return text;
}

bool is_blank(const char *text)
{
    return !*skip_spaces(text);
}

char *trimmed(const char *text)
{
    const char *start = skip_spaces(text), *end = start;

    for (const char *c = start; *c; c = skip_spaces(c))
        end = ++c;
    return pnstrdup(start, end - start);
}

List *split_items(const char *text)
{
    List *items = NIL;

    while (*text) {
        size_t length = strcspn(text, ",;{}[]\"");
        char *item = trimmed(pnstrdup(text, length));

        if (*item)
            items = lappend(items, item);
        text += length + (text[length] != '\0');
        CHECK_FOR_INTERRUPTS();
    }
    return items;
}

/* Moves past a number of so many digits. */
static bool take_digits(const char **text, size_t fewest, size_t most, int *number)
{
    size_t length = strspn(*text, DIGITS);

    if (length < fewest || length > most)
        return false;
    *number = (int)strtol(*text, NULL, 10);
    *text += length;
    return true;
}

static bool take_one_of(const char **text, const char *characters)
{
    if (!**text || !strchr(characters, **text))
        return false;
    ++*text;
    return true;
}

static Refusal parse_number(const Column *column, const char *text, int *cell)
{
    char *end;
    double number = strtod(text, &end);

    if (*end || text[strspn(text, DIGITS "+-.e")])
        return (Refusal){ERRCODE_INVALID_TEXT_REPRESENTATION, "is not a number",
                         "Write digits alone, with a point before any decimals."};
    if (number < column->least || number > column->most)
        return (Refusal){ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
                         number < 0 ? "is negative" : "is out of range",
                         psprintf("It can be from %d to %d.", column->least, column->most)};
    if (column->type == COLUMN_WHOLE && number != floor(number))
        return (Refusal){ERRCODE_INVALID_TEXT_REPRESENTATION, "is not a whole number",
                         "Round it in a view or in a query."};
    *cell = (int)lround(column->type == COLUMN_CREDITS ? number * CREDIT : number);
    return ACCEPTED;
}

static Refusal parse_boolean(const char *text, int *cell)
{
    bool value;

    if (!parse_bool(text, &value))
        return (Refusal){ERRCODE_INVALID_TEXT_REPRESENTATION, "is neither true nor false",
                         "Write true, false, yes, no, 1 or 0."};
    *cell = value;
    return ACCEPTED;
}

static Refusal parse_word(const Column *column, char *text, int *cell)
{
    for (char *c = text; *c; c++)
        if (*c == ' ' || *c == '-')
            *c = '_';
    *cell = word_index(text, column->words);
    if (*cell == NONE)
        return (Refusal){ERRCODE_INVALID_TEXT_REPRESENTATION,
                         psprintf("is not a known %s", column->name),
                         word_hint(text, column->words)};
    return ACCEPTED;
}

/* Whose row it is makes max_daily either lecturer_max_daily or student_max_daily. */
static Refusal parse_rule(const Column *column, char *text, LimitRow *row)
{
    char *full = psprintf("%s_%s", row->student == NONE ? "lecturer" : "student", text);

    if (!parse_word(column, full, &row->rule).reason)
        return ACCEPTED;
    return parse_word(column, text, &row->rule);
}

/* Only year-month-day: 03/04/2027 means different days to different people. */
static int parse_date(const char *text)
{
    int year, month, day;

    if (take_digits(&text, 4, 4, &year) && take_one_of(&text, "-/") &&
        take_digits(&text, 1, 2, &month) && take_one_of(&text, "-/") &&
        take_digits(&text, 1, 2, &day) && (!*text || strcmp(text, " 00:00:00") == 0) && year > 0 &&
        month >= 1 && month <= MONTHS_PER_YEAR && day >= 1 &&
        day <= day_tab[isleap(year)][month - 1])
        return date2j(year, month, day);
    return NONE;
}

static Refusal parse_day(const char *text, int *cell)
{
    static const Column weekday = {.type = COLUMN_WHOLE, .least = 1, .most = 7};
    size_t length = strlen(text);

    if (length > 0 && text[length - 1] == '.')
        length--;
    for (int day = 1; day <= 7 && length >= 2; day++) {
        if (pg_strncasecmp(text, days[day % 7], length) == 0) {
            *cell = day;
            return ACCEPTED;
        }
    }
    *cell = parse_date(text);
    if (*cell != NONE || !parse_number(&weekday, text, cell).reason)
        return ACCEPTED;
    return (Refusal){ERRCODE_INVALID_DATETIME_FORMAT, "is not a day",
                     "Write 1 (Monday) to 7 (Sunday), a name such as Mon or Monday, or a date such "
                     "as 2027-01-11."};
}

/* Seconds after midnight, or NONE. */
static int parse_clock(const char *text)
{
    int hour, minute = 0, second = 0;

    if (!take_digits(&text, 1, 2, &hour))
        return NONE;

    bool has_minutes = take_one_of(&text, ":.");
    if (has_minutes && (!take_digits(&text, 2, 2, &minute) ||
                        (take_one_of(&text, ":.") && !take_digits(&text, 2, 2, &second))))
        return NONE;
    text = skip_spaces(text);
    if ((strcmp(text, "am") == 0 || strcmp(text, "pm") == 0) && hour >= 1 && hour <= 12)
        hour = hour % 12 + (*text == 'p' ? 12 : 0);
    else if (*text || !has_minutes)
        return NONE;

    int seconds = hour * SECS_PER_HOUR + minute * SECS_PER_MINUTE + second;
    return minute < 60 && second < 60 && seconds <= SECS_PER_DAY ? seconds : NONE;
}

static Refusal parse_time(const char *text, int *cell)
{
    *cell = parse_clock(text);
    if (*cell == NONE)
        return (Refusal){ERRCODE_INVALID_DATETIME_FORMAT, "is not a time of day",
                         "Write it as 08:00, 8:00 or 08.00."};
    return ACCEPTED;
}

static Refusal parse_weeks(const char *text, Weeks *weeks)
{
    ListCell *item;

    foreach (item, split_items(text)) {
        const char *rest = lfirst(item);
        int first = 0;
        bool valid = take_digits(&rest, 1, 4, &first);
        int last = first;

        rest = skip_spaces(rest);
        if (take_one_of(&rest, "-")) {
            rest = skip_spaces(rest);
            valid &= take_digits(&rest, 1, 4, &last);
        }
        if (!valid || *rest || first < 1 || first > last || last > MAX_WEEK)
            return (Refusal){ERRCODE_INVALID_TEXT_REPRESENTATION, "is not a list of weeks",
                             psprintf("Give numbers from 1 to %d, as an array or as text such as "
                                      "\"1-6, 8\".",
                                      MAX_WEEK)};
        for (int week = first; week <= last; week++)
            *weeks |= (Weeks)1 << (week - 1);
    }
    return ACCEPTED;
}

Refusal parse_value(const Column *column, const char *text, void *row)
{
    char *lower = trimmed(text);
    int *cell = cell_of(column, row);

    for (char *c = lower; *c; c++)
        *c = (char)pg_ascii_tolower((unsigned char)*c);
    switch (column->type) {
    case COLUMN_BOOLEAN:
        return parse_boolean(lower, cell);
    case COLUMN_WORD:
        return parse_word(column, lower, cell);
    case COLUMN_RULE:
        return parse_rule(column, lower, row);
    case COLUMN_DAY:
        return parse_day(lower, cell);
    case COLUMN_TIME:
        return parse_time(lower, cell);
    case COLUMN_WEEKS:
        return parse_weeks(lower, (Weeks *)((char *)row + column->offset));
    default:
        return parse_number(column, lower, cell);
    }
}
