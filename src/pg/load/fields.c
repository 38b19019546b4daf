#include "postgres.h"

#include "access/detoast.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/datetime.h"
#include "utils/formatting.h"
#include "utils/lsyscache.h"

#include "pg/load/fields.h"
#include "pg/load/values.h"
#include "pg/memory.h"
#include "pg/words.h"

#define MEMOS 512
#define ROWS_BEFORE_MEMOS 200

/* Text suits every column, since that is how a spreadsheet arrives. */
static bool type_suits(const Column *column, Oid type)
{
    char category;
    bool preferred;

    get_type_category_preferred(type, &category, &preferred);
    if (category == TYPCATEGORY_STRING || category == TYPCATEGORY_ENUM)
        return true;
    switch (column->type) {
    case COLUMN_ID:
        return true;
    case COLUMN_WHOLE:
    case COLUMN_CREDITS:
    case COLUMN_WEIGHT:
        return category == TYPCATEGORY_NUMERIC;
    case COLUMN_MINUTES:
        return category == TYPCATEGORY_NUMERIC || type == TIMEOID || type == INTERVALOID;
    case COLUMN_BOOLEAN:
        return category == TYPCATEGORY_NUMERIC || type == BOOLOID;
    case COLUMN_DAY:
        return category == TYPCATEGORY_NUMERIC || type == DATEOID;
    case COLUMN_TIME:
        return type == TIMEOID || type == INTERVALOID;
    case COLUMN_ID_LIST:
    case COLUMN_FEATURES:
    case COLUMN_WEEKS:
    case COLUMN_DAYS:
        return category == TYPCATEGORY_ARRAY;
    default:
        return false;
    }
}

const char *suitable_types(const Column *column)
{
    switch (column->type) {
    case COLUMN_WHOLE:
    case COLUMN_CREDITS:
    case COLUMN_WEIGHT:
        return "a number";
    case COLUMN_MINUTES:
        return "a number of minutes or an interval";
    case COLUMN_BOOLEAN:
        return "a boolean";
    case COLUMN_DAY:
        return "a weekday or a date";
    case COLUMN_TIME:
        return "a time";
    case COLUMN_ID_LIST:
    case COLUMN_FEATURES:
    case COLUMN_WEEKS:
    case COLUMN_DAYS:
        return "an array";
    default:
        return "text";
    }
}

const char *one_of_phrase(const Table *table)
{
    const char *names[MAX_COLUMNS + 1] = {0};
    int count = 0;

    for (const Column *column = table->columns; column->name; column++)
        if (column->need == NEED_ONE_OF)
            names[count++] = column->name;
    return count ? words_phrase(names) : NULL;
}

/* A heading that was saved with a space or a byte-order mark looks right, so say what is wrong. */
static const char *lookalike_phrase(const Table *table, TupleDesc shape)
{
    for (int i = 0; i < shape->natts; i++) {
        const char *name = NameStr(TupleDescAttr(shape, i)->attname), *plain = plain_text(name);

        if (!table_has_column(table, name) && table_has_column(table, plain))
            return psprintf("It has \"%s\", in which %s. ", name,
                            difference_phrase(asc_tolower(name, strlen(name)), plain));
    }
    return "";
}

static void report_missing(Loader *loader, const Table *table, TupleDesc shape, const char *names)
{
    const char *name = table_name(table);
    bool optional = table->read_by && !(table->needed_by >> loader->params->problem & 1);

    fault(loader, table, ERRCODE_UNDEFINED_COLUMN, (Concern){0},
          psprintf("%sColumns are found by name: rename yours with AS, in a view or a SELECT.%s",
                   lookalike_phrase(table, shape),
                   optional ? psprintf(" If this table is not meant as an input, give "
                                       "{\"tables\": {\"%s\": null}}.",
                                       name)
                            : ""),
          "%s has no column %s", name, names);
}

/* The last position with the column's name in any case, or NONE; and how many have it. */
static int find_position(TupleDesc shape, const Column *column, int *matches)
{
    int position = NONE;

    *matches = 0;
    for (int i = 0; i < shape->natts; i++) {
        if (pg_strcasecmp(column->name, NameStr(TupleDescAttr(shape, i)->attname)) == 0) {
            position = i;
            ++*matches;
        }
    }
    return position;
}

static void field_init(Field *field, const Column *column, TupleDesc shape, int position)
{
    Oid output;

    *field = (Field){.column = column,
                     .position = position,
                     .type = getBaseType(TupleDescAttr(shape, position)->atttypid)};
    field->type_suits = type_suits(column, field->type);
    getTypeOutputInfo(field->type, &output, &field->is_varlena);
    field->is_by_value = get_typbyval(field->type);
    fmgr_info(output, &field->output);
}

bool table_has_column(const Table *table, const char *name)
{
    for (const Column *column = table->columns; column->name; column++)
        if (pg_strcasecmp(column->name, name) == 0)
            return true;
    return false;
}

static void warn_of_near_miss(Loader *loader, const Table *table, const Column *absent,
                              TupleDesc shape)
{
    for (int i = 0; i < shape->natts; i++) {
        const char *name = NameStr(TupleDescAttr(shape, i)->attname);

        if (is_near_miss(name, absent->name) && !table_has_column(table, name))
            finding(loader->findings, SEVERITY_WARNING, (Concern){0},
                    "If that is what it means, rename it with AS; if not, leave it out.",
                    "%s has a column \"%s\", which is ignored, and no column \"%s\"",
                    table_name(table), name, absent->name);
    }
}

int fields_match(Loader *loader, const Table *table, TupleDesc shape, Field *fields)
{
    int count = 0;
    bool complete = true, has_one_of = false, has_new = false;

    for (const Column *column = table->columns; column->name; column++) {
        int matches;

        has_new |= column->is_new && find_position(shape, column, &matches) != NONE;
    }

    for (const Column *column = table->columns; column->name; column++) {
        int matches, position = find_position(shape, column, &matches);

        if (matches == 1) {
            field_init(&fields[count++], column, shape, position);
            has_one_of |= column->need == NEED_ONE_OF;
        } else if (matches > 1 && column->is_new)
            finding(loader->findings, SEVERITY_WARNING, (Concern){0}, "Select only one of them.",
                    "%s has %d columns named \"%s\", which are ignored", table_name(table), matches,
                    column->name);
        else if (matches > 1) {
            fault(loader, table, ERRCODE_AMBIGUOUS_COLUMN, (Concern){0}, "Select only one of them.",
                  "%s has %d columns named \"%s\"", table_name(table), matches, column->name);
            complete = false;
        } else if (column->need == NEED_REQUIRED && !(column->is_replaceable && has_new)) {
            report_missing(loader, table, shape, psprintf("\"%s\"", column->name));
            complete = false;
        } else
            warn_of_near_miss(loader, table, column, shape);
    }
    if (!has_one_of && one_of_phrase(table)) {
        report_missing(loader, table, shape, one_of_phrase(table));
        complete = false;
    }
    return complete ? count : NONE;
}

/* 01:30:00. NULL for an interval that is negative, or has months or parts of a second. */
static char *interval_text(const Interval *span)
{
    int64 seconds = span->time / USECS_PER_SEC + (int64)span->day * SECS_PER_DAY;

    if (span->month != 0 || seconds < 0 || span->time % USECS_PER_SEC != 0)
        return NULL;
    return psprintf("%02lld:%02d:%02d", (long long)(seconds / SECS_PER_HOUR),
                    (int)(seconds / 60 % 60), (int)(seconds % 60));
}

/* Days and times are written in one way whatever the styles say, and char(n) loses its padding. */
static char *value_text(Field *field)
{
    if (field->type == DATEOID && field->column->type == COLUMN_DAY &&
        !DATE_NOT_FINITE(DatumGetDateADT(field->value))) {
        int year, month, day;

        j2date(DatumGetDateADT(field->value) + POSTGRES_EPOCH_JDATE, &year, &month, &day);
        return psprintf("%04d-%02d-%02d", year, month, day);
    }
    if (field->type == INTERVALOID &&
        (field->column->type == COLUMN_TIME || field->column->type == COLUMN_MINUTES)) {
        char *text = interval_text(DatumGetIntervalP(field->value));

        if (text)
            return text;
    }
    if (field->type == TEXTOID)
        return TextDatumGetCString(field->value);
    if (field->type == BPCHAROID)
        return TextDatumGetCString(DirectFunctionCall1(rtrim1, field->value));
    return OutputFunctionCall(&field->output, field->value);
}

/* Ids repeat too seldom, and a rule's meaning depends on its row. */
static bool is_worth_memos(const Field *field)
{
    return field->column->type != COLUMN_ID && field->column->type != COLUMN_RULE &&
           (field->is_by_value || field->is_varlena);
}

/* As value_text(), and sets the memo if the value and its text fit one. */
static const char *remembered_text(Field *field)
{
    const void *bytes = field->is_by_value ? (void *)&field->value : DatumGetPointer(field->value);
    size_t size = field->is_by_value ? sizeof(Datum) : VARSIZE_ANY(bytes);

    if (size > sizeof field->memo->value || (field->is_varlena && VARATT_IS_EXTERNAL(bytes)))
        return value_text(field);

    uint32 hash =
        field->is_by_value ? murmurhash32((uint32)field->value) : hash_bytes(bytes, (int)size);
    Memo *memo = &field->memos[hash % MEMOS];

    if (memo->size != (int)size || memcmp(memo->value, bytes, size) != 0) {
        const char *text = value_text(field);

        if (strlen(text) >= sizeof memo->text)
            return text;
        memo->size = (int)size;
        memo->is_parsed = false;
        memcpy(memo->value, bytes, size);
        strlcpy(memo->text, text, sizeof memo->text);
    }
    field->memo = memo;
    return memo->text;
}

/* As value_text(), for a text with a header of one byte, as tables hold nearly every id. */
static const char *short_text(Field *field, const char *value)
{
    size_t length = VARSIZE_SHORT(value) - VARHDRSZ_SHORT;

    memcpy(field->short_text, VARDATA_SHORT(value), length);
    field->short_text[length] = '\0';
    return field->short_text;
}

static const char *text_of(Field *field)
{
    const char *bytes = DatumGetPointer(field->value);
    bool is_short = field->is_varlena && VARATT_IS_SHORT(bytes) && !VARATT_IS_EXTERNAL(bytes);

    if (is_short && field->type == TEXTOID && field->column->type == COLUMN_ID)
        return short_text(field, bytes);

    /* A value is unpacked whole before it can be refused as too long. */
    if (field->is_varlena && !is_short)
        run_memory_check((double)toast_raw_datum_size(field->value));
    if (field->n_taken < ROWS_BEFORE_MEMOS && ++field->n_taken == ROWS_BEFORE_MEMOS &&
        is_worth_memos(field))
        field->memos = NEW(Memo, MEMOS);
    return field->memos ? remembered_text(field) : value_text(field);
}

void field_take(Field *field, Datum value, bool is_null)
{
    field->value = value;
    field->memo = NULL;
    field->text = is_null ? NULL : text_of(field);
    if (field->text && is_blank(field->text))
        field->text = NULL;
}

Refusal field_parse(const Field *field, void *row)
{
    void *cell = (char *)row + field->column->offset;
    size_t size = field->column->type == COLUMN_WEEKS ? sizeof(Weeks) : sizeof(int);

    if (field->memo && field->memo->is_parsed) {
        memcpy(cell, field->memo->cell, size);
        return (Refusal){0};
    }

    Refusal refusal = parse_value(field->column, field->text, row);

    if (field->memo && !refusal.reason) {
        memcpy(field->memo->cell, cell, size);
        field->memo->is_parsed = true;
    }
    return refusal;
}

void field_end(Field *field)
{
    host_free(field->memos);
}

List *field_items(const Field *field)
{
    Oid element = get_element_type(field->type), output;
    bool is_varlena, is_null;
    List *items = NIL;
    Datum item;

    if (!OidIsValid(element))
        return split_items(field->text);
    getTypeOutputInfo(element, &output, &is_varlena);

    ArrayIterator iterator = array_create_iterator(DatumGetArrayTypeP(field->value), 0, NULL);
    while (array_iterate(iterator, &item, &is_null)) {
        char *text = is_null ? NULL : OidOutputFunctionCall(output, item);

        if (text && !is_blank(text))
            items = lappend(items, text);
        host_poll();
    }
    return items;
}
