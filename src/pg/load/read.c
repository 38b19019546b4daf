/* Reading one input's rows through a cursor, and checking each by itself. */
#include "postgres.h"

#include "executor/tuptable.h"
#include "tcop/pquery.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/load/fields.h"
#include "pg/load/values.h"
#include "pg/words.h"

#define MAX_VALUE_BYTES 65536

typedef struct {
    DestReceiver receiver; /* first, so that the executor's pointer is one to the whole */
    MemoryContext scratch; /* for one row */
    Loader *loader;
    const Table *table;
    Source source;
    Field fields[MAX_COLUMNS];
    int n_fields;
    bool is_plain; /* it can have no row that is not wanted */
    void *row;
    bool keep;           /* the current row */
    int strangers;       /* ids that were left out because they are not there */
    const char *example; /* one such id */
} Reader;

static const char *const homes[ID_KINDS] = {
    [ID_SLOT] = "slots",       [ID_ROOM] = "rooms",
    [ID_COURSE] = "courses",   [ID_LECTURER] = "lecturers",
    [ID_DEFENCE] = "defences", [ID_STUDENT] = "registrations, requests or defences"};

/* Names the row by its other keys. */
static const char *row_phrase(const Reader *reader, const Field *except)
{
    StringInfoData phrase;

    initStringInfo(&phrase);
    for (const Field *field = reader->fields; field < reader->fields + reader->n_fields; field++)
        if (field != except && field->text &&
            (field->column - reader->table->columns < reader->table->n_keys || !phrase.len))
            appendStringInfo(&phrase, "%s%s is \"%s\"", phrase.len ? " and " : ", where ",
                             field->column->name, clipped(field->text));
    return phrase.data;
}

/* A row that defines an id is kept, so that one fault does not bring on many more. */
static void refuse(Reader *reader, const Field *field, Refusal refusal)
{
    const Table *table = reader->table;

    if (field->column->is_new && is_of_0_1_0(reader->loader, table, reader->row)) {
        misfit(reader->loader, table, reader->row, field->column->name, refusal.code, refusal.hint,
               psprintf("\"%s\" %s", clipped(field->text), refusal.reason));
        return;
    }
    fault(reader->loader, table, refusal.code, row_concern(table, reader->row), refusal.hint,
          "%s.%s %s%s%s", table_name(table), field->column->name,
          field->text ? psprintf("\"%s\" ", clipped(field->text)) : "", refusal.reason,
          row_phrase(reader, field));
    if (table->kind != ROWS_DEFINE_IDS || field->column == table->columns)
        reader->keep = false;
}

static void count_stranger(Reader *reader, const Field *field, const char *text, const char *alike)
{
    Text example = {0};

    /* Students who defend nothing are another problem's. */
    if (field->column->kind == ID_STUDENT && reader->loader->params->problem == PROBLEM_DEFENCE &&
        !alike)
        return;
    if (reader->strangers++ == 0) {
        text_append(&example, "%s \"%s\" is not in %s", field->column->name, clipped(text),
                    homes[field->column->kind]);
        if (alike)
            text_append(&example, ", but looks like \"%s\": %s", clipped(alike),
                        difference_phrase(text, alike));
        reader->example = example.data;
    }
}

static const char *unknown_id_hint(IdKind kind, const char *text, const char *alike)
{
    if (alike && same_but_for_case_or_spaces(text, alike))
        return psprintf("It differs from \"%s\" only by case or spaces.", clipped(alike));
    if (alike)
        return psprintf("It looks like \"%s\", but %s.", clipped(alike),
                        difference_phrase(text, alike));
    if (filler_of(text, kind))
        return filler_hint(filler_of(text, kind));
    return psprintf("Add it to %s, or leave this row out with a view or a SELECT.", homes[kind]);
}

static int unknown_id(Reader *reader, const Field *field, const char *text)
{
    IdKind kind = field->column->kind;
    Names *names = &reader->loader->names[kind];
    int id = reader->source.stored ? NONE : names_find_alike(names, text);
    const char *alike = id == NONE ? NULL : names->text[id];

    /* No table lists the students, so one without a course is a fault only as a plain slip. */
    if (reader->source.stored ||
        (kind == ID_STUDENT && reader->table != &input_tables[TABLE_SCHEDULE_CLASSES] &&
         !(alike && same_but_for_case_or_spaces(text, alike)))) {
        count_stranger(reader, field, text, alike);
        reader->keep &= field->column->need != NEED_ONE_OF;
        return NONE;
    }

    Field shown = *field;
    shown.text = text;
    refuse(reader, field->column->type == COLUMN_ID ? field : &shown,
           (Refusal){ERRCODE_FOREIGN_KEY_VIOLATION, psprintf("is not in %s", homes[kind]),
                     unknown_id_hint(kind, text, alike)});
    return NONE;
}

static int read_id(Reader *reader, const Field *field, const char *text)
{
    const Table *table = reader->table;
    IdKind kind = field->column->kind;
    IdSupply supply = reader->loader->supply[kind];
    Names *names = &reader->loader->names[kind];

    if (table->kind == ROWS_DEFINE_IDS && field->column == table->columns) {
        int known = names->count;
        int id = *cell_of(field->column, reader->row) = names_add(names, text);

        if (id < known)
            refuse(reader, field,
                   (Refusal){ERRCODE_UNIQUE_VIOLATION, "appears twice", "Give each id one row."});
        return id;
    }
    if (table == &input_tables[INPUT_COURSES] && kind == ID_COURSE) {
        Loader *loader = reader->loader;

        if (reader->keep)
            APPEND(loader->parents, loader->n_parents) =
                (Parent){((CourseRow *)reader->row)->id, names_add(&loader->parent_ids, text)};
        return NONE;
    }
    if (kind == ID_GROUP)
        return names_add(names, text);
    if (supply == IDS_ABSENT)
        return NONE;
    if (supply == IDS_MISSING) {
        count_stranger(reader, field, text, NULL);
        reader->keep &= field->column->is_new ? is_of_0_1_0(reader->loader, table, reader->row)
                                              : field->column->need == NEED_OPTIONAL;
        return NONE;
    }
    if (kind == ID_SLOT && reader->source.slots) {
        int stored = names_find(&reader->source.slots->ids, text);
        int today = stored == NONE ? NONE : reader->source.slots->today[stored];

        return today != NONE ? today : unknown_id(reader, field, text);
    }
    if (kind == ID_BUILDING || kind == ID_FIELD || kind == ID_PART)
        return names_add(names, trimmed(text));

    /* Someone who is only in an old timetable must not become a candidate for a new one. */
    bool may_add = kind == ID_STUDENT
                       ? table->kind != ROWS_AGREE || table == &input_tables[INPUT_COURSE_STUDENTS]
                       : !reader->source.stored || table == &input_tables[TABLE_STAFFING];
    if (supply == IDS_OPEN && may_add)
        return names_add(names, text);

    int id = names_find(names, text);
    return id != NONE ? id : unknown_id(reader, field, text);
}

static void read_features(Reader *reader, const Field *field)
{
    Features *features = (Features *)((char *)reader->row + field->column->offset);
    ListCell *item;

    features->given = true;
    foreach (item, field_items(field)) {
        int bit = names_add(&reader->loader->features, folded(lfirst(item)));

        if (bit == reader->loader->feature_spellings.count)
            names_add(&reader->loader->feature_spellings, plain_text(lfirst(item)));
        if (bit >= MAX_FEATURES)
            host_fail(FAIL_LIMIT, "Leave out the features that no course asks for.",
                      "the input has more than %d different features, which is the limit",
                      MAX_FEATURES);
        features->bits[bit / 64] |= (uint64)1 << bit % 64;
    }
}

static void refuse_type(Reader *reader, Field *field)
{
    bool passes = field->column->is_new && is_of_0_1_0(reader->loader, reader->table, reader->row);

    if (!field->type_refused || passes)
        refuse(reader, field,
               (Refusal){ERRCODE_DATATYPE_MISMATCH,
                         psprintf("has type %s instead of %s", format_type_be(field->type),
                                  suitable_types(field->column)),
                         "Cast the column in a view or a SELECT."});
    field->type_refused |= !passes;
    reader->keep &= passes || reader->table->kind == ROWS_DEFINE_IDS;
}

/* Then settle_wishes() says whether the row is whole. */
static bool is_replaced(const Reader *reader)
{
    for (const Field *field = reader->fields; field < reader->fields + reader->n_fields; field++)
        if (field->column->is_new && field->text)
            return true;
    return reader->table == &input_tables[INPUT_LIMITS] &&
           ((LimitRow *)reader->row)->rule >= FIRST_NEW_RULE;
}

/* Elsewhere the slot says when, whatever else a timetable shows. */
static bool has_real_time(const Reader *reader)
{
    if (reader->table != &input_tables[TABLE_TIMETABLE])
        return is_patterned(reader->loader, ((PlacementRow *)reader->row)->course);
    for (const Field *field = reader->fields; field < reader->fields + reader->n_fields; field++)
        if (field->column->offset == offsetof(PlacementRow, slot))
            return !field->text;
    return false;
}

static void read_field(Reader *reader, Field *field)
{
    const Column *column = field->column;

    if (reader->table->kind == ROWS_PLACE && column->is_new && !has_real_time(reader))
        return;
    if (!field->text) {
        if (column->need == NEED_REQUIRED && !(column->is_replaceable && is_replaced(reader)))
            refuse(reader, field,
                   (Refusal){ERRCODE_NOT_NULL_VIOLATION, "is NULL or empty",
                             "Fill it in, or leave this row out with a view or a SELECT."});
    } else if (!field->type_suits)
        refuse_type(reader, field);
    else if (!field->memo && field->text != field->short_text &&
             strlen(field->text) > MAX_VALUE_BYTES)
        refuse(reader, field,
               (Refusal){ERRCODE_PROGRAM_LIMIT_EXCEEDED, "is too long",
                         psprintf("The limit is %d bytes.", MAX_VALUE_BYTES)});
    else if (column->type == COLUMN_ID)
        *cell_of(column, reader->row) = read_id(reader, field, field->text);
    else if (column->type == COLUMN_FEATURES)
        read_features(reader, field);
    else if (column->type != COLUMN_ID_LIST) {
        Refusal refusal = field_parse(field, reader->row);

        if (refusal.reason)
            refuse(reader, field, refusal);
    }
}

static bool is_foreign(const Reader *reader, const Column *column)
{
    return column->type == COLUMN_ID && column->need != NEED_OPTIONAL &&
           reader->loader->supply[column->kind] == IDS_ABSENT;
}

/* False for a row about something that this problem does not have, such as a defence's pin. */
static bool is_wanted(Reader *reader)
{
    int choices = 0, chosen = 0;
    bool foreign = false, chosen_anew = false, foreign_anew = false;

    for (const Field *field = reader->fields; field < reader->fields + reader->n_fields; field++) {
        const Column *column = field->column;

        choices += column->need == NEED_ONE_OF;
        chosen += column->need == NEED_ONE_OF && field->text && !column->is_new;
        chosen_anew |= column->need == NEED_ONE_OF && field->text && column->is_new;
        *(column->is_new ? &foreign_anew : &foreign) |= field->text && is_foreign(reader, column);
    }
    if (!chosen && chosen_anew) {
        chosen = 1;
        foreign |= foreign_anew;
    }
    if (choices && chosen != 1) {
        fault(reader->loader, reader->table,
              chosen ? ERRCODE_CHECK_VIOLATION : ERRCODE_NOT_NULL_VIOLATION, (Concern){0},
              chosen ? "Give each a row of its own." : NULL,
              "a row of %s must have exactly one of %s, but has %d%s", table_name(reader->table),
              one_of_phrase(reader->table), chosen, row_phrase(reader, NULL));
        return false;
    }
    return !foreign || reader->table->kind == ROWS_DEFINE_IDS;
}

void *append_row(const Table *table, Input *input)
{
    char **rows = table_rows(table, input);
    int *count = table_count(table, input);

    if (table->most_rows && *count == table->most_rows)
        host_fail(FAIL_LIMIT, "Schedule a part at a time, with a view or a SELECT.",
                  "%s has more than %d rows, which is the limit", table_name(table),
                  table->most_rows);
    *rows = array_reserve(*rows, *count, table->row_size);

    char *row = table_row(table, input, (*count)++);
    for (const Column *column = table->columns; column->name; column++)
        if (column->fallback)
            *cell_of(column, row) = column->fallback;
    return row;
}

/* The list is the last field. Its first id goes in the row itself, if that has none. */
static void repeat_for_list(Reader *reader, const Field *field)
{
    Input *input = reader->loader->input;
    int first = *table_count(reader->table, input) - 1;
    ListCell *item;

    foreach (item, field_items(field)) {
        int id = read_id(reader, field, lfirst(item));

        if (id == NONE)
            continue;
        if (*cell_of(field->column, reader->row) != NONE) {
            reader->row = append_row(reader->table, input);
            memcpy(reader->row, table_row(reader->table, input, first), reader->table->row_size);
        }
        *cell_of(field->column, reader->row) = id;
    }
}

static bool has_old_owner(const Reader *reader)
{
    for (const Field *field = reader->fields; field < reader->fields + reader->n_fields; field++)
        if (field->column->need == NEED_ONE_OF && !field->column->is_new && field->text)
            return true;
    return false;
}

/* Anyone's table may have a name or a department, or lack one. */
static bool tells_release(const Column *column)
{
    return column->is_new && column->kind != ID_LABEL;
}

/* A source with several new columns, and all of them, was made for this release. */
static bool may_be_of_0_1_0(const Reader *reader)
{
    int wanted = 0, found = 0;

    /* Its two are such common words that they prove nothing. */
    if (reader->table == &input_tables[INPUT_REQUESTS])
        return reader->loader->is_lenient[INPUT_COURSES];
    for (const Column *column = reader->table->columns; column->name; column++)
        wanted += tells_release(column);
    for (int i = 0; i < reader->n_fields; i++)
        found += tells_release(reader->fields[i].column);
    return !reader->table->is_new && reader->table->kind != ROWS_PLACE &&
           (wanted < 2 || found < wanted);
}

static void read_row(Reader *reader, const Datum *values, const bool *nulls)
{
    Field *fields = reader->fields, *last = &fields[reader->n_fields - 1];

    for (Field *field = fields; field <= last; field++)
        field_take(field, values[field->position], nulls[field->position]);
    if (!reader->is_plain && !is_wanted(reader))
        return;
    reader->keep = true;
    reader->row = append_row(reader->table, reader->loader->input);
    /* What a new column's fault comes to depends on the others, and a rule's name on its owner. */
    for (int pass = 0; pass < 2; pass++)
        for (Field *field = fields; field <= last; field++)
            if (pass == (field->column->is_new &&
                         !(field->column->need == NEED_ONE_OF && !has_old_owner(reader))))
                read_field(reader, field);
    if (!reader->keep)
        --*table_count(reader->table, reader->loader->input);
    else if (last->column->type == COLUMN_ID_LIST && last->text)
        repeat_for_list(reader, last);
}

static bool receive_row(TupleTableSlot *slot, DestReceiver *receiver)
{
    Reader *reader = (Reader *)receiver;

    slot_getallattrs(slot);

    MemoryContext previous = MemoryContextSwitchTo(reader->scratch);

    read_row(reader, slot->tts_values, slot->tts_isnull);
    MemoryContextSwitchTo(previous);
    MemoryContextReset(reader->scratch);
    host_poll();
    return true;
}

static void on_start(DestReceiver *receiver pg_attribute_unused(),
                     int command pg_attribute_unused(), TupleDesc shape pg_attribute_unused())
{
}

static void on_end(DestReceiver *receiver pg_attribute_unused())
{
}

/* Rows are read as the executor makes them. A batch could be of any size, past the memory cap. */
static void read_rows(Reader *reader, Portal cursor)
{
    reader->receiver = (DestReceiver){receive_row, on_start, on_end, on_end, DestTuplestore};
    reader->is_plain = true;
    for (const Field *field = reader->fields; field < reader->fields + reader->n_fields; field++)
        reader->is_plain &=
            field->column->need != NEED_ONE_OF && !is_foreign(reader, field->column);
    reader->scratch =
        AllocSetContextCreate(CurrentMemoryContext, "gasched row", ALLOCSET_DEFAULT_SIZES);
    PortalRunFetch(cursor, FETCH_FORWARD, FETCH_ALL, &reader->receiver);
    MemoryContextDelete(reader->scratch);
    for (int i = 0; i < reader->n_fields; i++)
        field_end(&reader->fields[i]);
}

/* A baseline is expected to have aged. */
static void warn_of_strangers(const Reader *reader)
{
    ptrdiff_t table = reader->table - input_tables;

    if (reader->strangers && table < TABLE_BASELINE)
        finding(reader->loader->findings, SEVERITY_WARNING, (Concern){0}, NULL,
                "%s has %d unknown id%s, left out: %s", table_name(reader->table),
                reader->strangers, plural(reader->strangers), reader->example);
}

bool read_table(Loader *loader, Source source)
{
    const Table *table = source.table;
    Reader reader = {.loader = loader, .table = table, .source = source, .n_fields = NONE};
    ErrorContextCallback context = {error_context_stack, source_name, &source};

    error_context_stack = &context;

    Portal cursor = source_open(loader, source);
    if (cursor) {
        reader.n_fields = fields_match(loader, table, cursor->tupDesc, reader.fields);
        loader->is_lenient[table - input_tables] =
            may_be_of_0_1_0(&reader) && !has_our_room_count(source);
        if (reader.n_fields != NONE)
            read_rows(&reader, cursor);
        SPI_cursor_close(cursor);
    }
    error_context_stack = context.previous;
    warn_of_strangers(&reader);
    return reader.n_fields != NONE;
}
