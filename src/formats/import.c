#include "formats/import.h"

const char *const format_names[FORMAT_CSV + 2] = {
    "itc2007-ctt", "itc2007-exam", "itc2007-pe", "itc2002", "toronto",
    "fet",         "itc2019",      "xlsx",       "csv",     NULL};

Import import_file(Format format, char *text, int periods)
{
    static void (*const readers[FORMAT_COUNT])(Import *, Reader *) = {
        read_itc2007_ctt, read_itc2007_exam, read_itc2007_pe, read_itc2002, read_toronto};
    bool exams = format == FORMAT_ITC2007_EXAM || format == FORMAT_TORONTO;
    Import import = {.periods = periods, .problem = exams ? "exam" : "course"};
    Reader reader = reader_open(text);
    readers[format](&import, &reader);
    return import;
}

char *import_params(const Import *import)
{
    return text_format("{\"problem\": \"%s\", \"default_rules\": false, \"rules\": {%s}%s}",
                       import->problem, import->rules.data,
                       import->without_rooms ? ", \"tables\": {\"rooms\": null}" : "");
}

ImportTable *import_table(Import *import, const char *name, const char *columns)
{
    ImportTable *table = &import->tables[import->n_tables++];
    *table = (ImportTable){.name = name, .columns = columns};
    return table;
}

void add_row(ImportTable *table, const char *format, ...)
{
    host_poll();
    if (table->rows.length)
        text_append(&table->rows, "\n");
    va_list arguments;
    va_start(arguments, format);
    text_append_list(&table->rows, format, arguments);
    va_end(arguments);
}

static void add_rule(Import *import, const char *rule, const char *json)
{
    text_append(&import->rules, "%s\"%s\": %s", import->rules.length ? ", " : "", rule, json);
}

void import_rule(Import *import, const char *rule, int weight, const char *settings)
{
    if (weight)
        add_rule(import, rule,
                 settings ? text_format("{\"weight\": %d, %s}", weight, settings)
                          : text_format("%d", weight));
}

void import_hard_rule(Import *import, const char *rule)
{
    add_rule(import, rule, "\"hard\"");
}

ImportTable *import_slots(Import *import)
{
    return import_table(import, "slots", "slot_id day starts ends penalty");
}

void add_slot(ImportTable *slots, int id, const char *day, int starts, int ends, int penalty)
{
    add_row(slots, "%d %s %02d:%02d %02d:%02d %d", id, day, starts / 60, starts % 60, ends / 60,
            ends % 60, penalty);
}

void import_week(Import *import, int days, int slots_a_day)
{
    /* The files give no times. Hours from 08:00 are shortened until the day holds them all. */
    int minutes = slots_a_day < 16 ? 60 : slots_a_day < 32 ? 30 : 10;
    ImportTable *slots = import_slots(import);
    for (int slot = 0; slot < days * slots_a_day; slot++) {
        int starts = 8 * 60 + slot % slots_a_day * minutes;
        add_slot(slots, slot, text_format("%d", slot / slots_a_day + 1), starts, starts + minutes,
                 0);
    }
}

IntList rank_items(Pairs *pairs)
{
    int64_t *keys = NEW(int64_t, pairs->count);
    for (int i = 0; i < pairs->count; i++)
        keys[i] = pairs->items[i].item;
    int *order = order_by_key(keys, pairs->count), *items = NULL, count = 0;
    for (int i = 0; i < pairs->count; i++) {
        Pair *pair = &pairs->items[order[i]];
        if (!count || items[count - 1] != pair->item)
            APPEND(items, count) = pair->item;
        pair->item = count - 1;
    }
    host_free(keys);
    host_free(order);
    return (IntList){items, count};
}

int days_in_month(Date date)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
    return days[date.month - 1] + (leap && date.month == 2);
}

Date day_after(Date date)
{
    if (date.day < days_in_month(date))
        return (Date){date.year, date.month, date.day + 1};
    return date.month < 12 ? (Date){date.year, date.month + 1, 1} : (Date){date.year + 1, 1, 1};
}

const char *date_text(Date date)
{
    return text_format("%04d-%02d-%02d", date.year, date.month, date.day);
}
