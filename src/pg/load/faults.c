/* Reporting bad input: at once for a run, all together for gasched_check(). */
#include "postgres.h"

#include "pg/load/loader.h"

#define MOST_FAULTS_LISTED 100 /* for each table */

void fault(Loader *loader, const Table *table, int code, Concern about, const char *hint,
           const char *format, ...)
{
    Text message = {0};
    va_list arguments;

    if (++loader->faults[table - input_tables] > MOST_FAULTS_LISTED) {
        if (loader->faults[table - input_tables] == MOST_FAULTS_LISTED + 1)
            finding(loader->findings, SEVERITY_ERROR, (Concern){0}, NULL,
                    "%s has more faults than the %d that are listed", table_name(table),
                    MOST_FAULTS_LISTED);
        return;
    }
    va_start(arguments, format);
    text_append_list(&message, format, arguments);
    va_end(arguments);
    if (!loader->collect)
        ereport(ERROR, errcode(code), errmsg("%s", message.data), hint ? errhint("%s", hint) : 0);

    Text kept_hint = {0};
    if (hint)
        text_append(&kept_hint, "%s", hint);
    finding(loader->findings, SEVERITY_ERROR, about, kept_hint.data, "%s", message.data);
}

Concern row_concern(const Table *table, const void *row)
{
    IntList ids[ID_KINDS] = {0};

    for (const Column *column = table->columns; column->name; column++)
        if (column->type == COLUMN_ID && !ids[column->kind].count && *cell_of(column, row) != NONE)
            ids[column->kind] = (IntList){cell_of(column, row), 1};
    return (Concern){.courses = ids[ID_COURSE],
                     .defences = ids[ID_DEFENCE],
                     .lecturers = ids[ID_LECTURER],
                     .students = ids[ID_STUDENT],
                     .room = ids[ID_ROOM],
                     .slot = ids[ID_SLOT]};
}
