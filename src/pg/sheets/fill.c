/* Writing a sheet's rows. What the table would refuse is found first, to name the cell. */
#include "postgres.h"

#include "access/genam.h"
#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/load/names.h"
#include "pg/rows.h"
#include "pg/sheets/intake.h"
#include "pg/words.h"

/* A heading's column in the table. */
typedef struct {
    Form_pg_attribute attribute;
    FmgrInfo input;
    Oid input_parameter;
    const char *value; /* in the current row */
} Destination;

/* Of a unique index. */
typedef struct {
    uint64 headings;
    bool nulls_differ;
    Names seen;
    int *rows; /* for each that was seen */
    int n_rows;
} Key;

typedef struct {
    Intake *intake;
    Destination destinations[MAX_COLUMNS];
    Key *keys;
    int n_keys;
    Key whole;
    Rows *rows;
    int row, heading; /* where the work is */
} Filling;

static void name_cell(void *argument)
{
    const Filling *filling = argument;

    errcontext("%s", place_name(filling->intake, filling->row,
                                filling->intake->headings[filling->heading].place));
}

static TupleDesc find_destinations(Filling *filling, Relation table)
{
    const Intake *intake = filling->intake;
    TupleDesc shape = CreateTemplateTupleDesc(intake->n_headings);

    for (int i = 0; i < intake->n_headings; i++) {
        const char *name = intake->headings[i].column->name;
        AttrNumber number = get_attnum(RelationGetRelid(table), name);
        Destination *to = &filling->destinations[i];
        Oid input;

        if (number <= 0)
            ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                    errmsg("%s has a column %s, which table %s lacks", sheet_name(intake), name,
                           intake->table),
                    errhint("Add it to the table, or import into a new schema."));
        to->attribute = TupleDescAttr(RelationGetDescr(table), number - 1);
        getTypeInputInfo(to->attribute->atttypid, &input, &to->input_parameter);
        fmgr_info(input, &to->input);
        TupleDescInitEntry(shape, (AttrNumber)(i + 1), name, to->attribute->atttypid,
                           to->attribute->atttypmod, 0);
    }
    return shape;
}

/* A key that may differ in a column that the sheet lacks is left to the table. */
static void find_key(Filling *filling, Relation table, Form_pg_index index)
{
    Key key = {.nulls_differ = !index->indnullsnotdistinct};

    for (int k = 0; k < index->indnkeyatts; k++) {
        int number = index->indkey.values[k], i = 0;

        while (i < filling->intake->n_headings &&
               filling->destinations[i].attribute->attnum != number)
            i++;
        if (i < filling->intake->n_headings)
            key.headings |= (uint64)1 << i;
        else if (number <= 0 || key.nulls_differ ||
                 TupleDescAttr(RelationGetDescr(table), number - 1)->atthasdef)
            return;
    }
    APPEND(filling->keys, filling->n_keys) = key;
}

static void find_keys(Filling *filling, Relation table)
{
    ListCell *item;

    foreach (item, RelationGetIndexList(table)) {
        Relation index = index_open(lfirst_oid(item), AccessShareLock);

        if (index->rd_index->indisunique && !RelationGetIndexPredicate(index))
            find_key(filling, table, index->rd_index);
        index_close(index, AccessShareLock);
    }
    filling->whole.headings = PG_UINT64_MAX;
}

static void read_values(Filling *filling, const SheetRow *row)
{
    Intake *intake = filling->intake;
    const Cell *cells[MAX_COLUMNS] = {0};
    void *parsed = palloc0(intake->input->row_size);

    for (const Column *column = intake->input->columns; column->name; column++)
        if (column->type == COLUMN_ID)
            *cell_of(column, parsed) = NONE;
    FOR_EACH_CELL (cell, intake, row)
        if (intake->heading_at[cell->column])
            cells[intake->heading_at[cell->column] - intake->headings] = cell;

    for (int i = 0; i < intake->n_headings; i++) {
        const Column *column = intake->headings[i].column;
        Destination *to = &filling->destinations[i];

        to->value = cells[i] ? cell_value(intake, &intake->headings[i], cells[i], parsed) : NULL;
        if (!to->value && to->attribute->attnotnull && column->type == COLUMN_WHOLE &&
            column->fallback != NONE)
            to->value = psprintf("%d", column->fallback);
        if (!to->value && (to->attribute->attnotnull ||
                           (column->need == NEED_REQUIRED && !column->is_replaceable)))
            ereport(ERROR, errcode(ERRCODE_NOT_NULL_VIOLATION),
                    errmsg("%s: %s is empty",
                           place_name(intake, row->number, intake->headings[i].place),
                           column->name),
                    errhint("Fill it in, or delete the row."));
    }
}

/* The earlier row that has the current one's values in these columns, or NONE. */
static int earlier_row(const Filling *filling, Key *key)
{
    StringInfoData values;

    initStringInfo(&values);
    for (int i = 0; i < filling->intake->n_headings; i++) {
        const char *value = filling->destinations[i].value;

        if (!(key->headings >> i & 1))
            continue;
        if (!value && key->nulls_differ)
            return NONE;
        appendStringInfo(&values, "%zu:%s", value ? strlen(value) : 0, value ? value : "");
    }

    int number = names_add(&key->seen, values.data);

    if (number < key->n_rows)
        return key->rows[number];
    APPEND(key->rows, key->n_rows) = filling->row;
    return NONE;
}

static _Noreturn void refuse_second(const Filling *filling, const Key *key, int earlier)
{
    const Intake *intake = filling->intake;
    StringInfoData values;
    int place = intake->headings[0].place;

    initStringInfo(&values);
    for (int i = 0; i < intake->n_headings; i++) {
        if (key->headings >> i & 1 && filling->destinations[i].value) {
            place = values.len ? place : intake->headings[i].place;
            appendStringInfo(&values, "%s%s \"%s\"", values.len ? " with " : "",
                             intake->headings[i].column->name,
                             clipped(filling->destinations[i].value));
        }
    }
    ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
            errmsg("%s: %s is in %s too, with other values",
                   place_name(intake, filling->row, place), values.data, row_name(intake, earlier)),
            errhint("Keep one of the two rows."));
    pg_unreachable();
}

/* Where a table has no key, as pins has not, a row may be meant twice. */
static bool is_repeat(Filling *filling, const SheetRow *row)
{
    int earlier = filling->n_keys ? earlier_row(filling, &filling->whole) : NONE;

    if (earlier != NONE) {
        notice_left_out(filling->intake, row,
                        psprintf("it repeats %s", row_name(filling->intake, earlier)));
        return true;
    }
    for (Key *key = filling->keys; key && key < filling->keys + filling->n_keys; key++)
        if ((earlier = earlier_row(filling, key)) != NONE)
            refuse_second(filling, key, earlier);
    return false;
}

static void put_values(Filling *filling)
{
    ErrorContextCallback context = {error_context_stack, name_cell, filling};

    error_context_stack = &context;
    for (filling->heading = 0; filling->heading < filling->intake->n_headings; filling->heading++) {
        Destination *to = &filling->destinations[filling->heading];

        if (to->value)
            put_datum(filling->rows,
                      InputFunctionCall(&to->input, (char *)to->value, to->input_parameter,
                                        to->attribute->atttypmod));
        else
            put_null(filling->rows);
    }
    error_context_stack = context.previous;
}

static void insert_rows(const Intake *intake, Relation table, Rows *rows)
{
    EphemeralNamedRelationData named = {
        .md = {.name = "sheet",
               .tupdesc = rows->shape,
               .enrtype = ENR_NAMED_TUPLESTORE,
               .enrtuples = (double)tuplestore_tuple_count(rows->store)},
        .reldata = rows->store};
    StringInfoData columns;

    initStringInfo(&columns);
    for (int i = 0; i < intake->n_headings; i++)
        appendStringInfo(&columns, "%s%s", i ? ", " : "",
                         quote_identifier(intake->headings[i].column->name));
    SPI_register_relation(&named);
    SPI_execute(psprintf("INSERT INTO %s (%s) SELECT * FROM sheet",
                         quote_qualified_identifier(get_namespace_name(RelationGetNamespace(table)),
                                                    intake->table),
                         columns.data),
                false, 0);
    SPI_unregister_relation("sheet");
}

int fill_table(Intake *intake, Relation table)
{
    Filling filling = {.intake = intake};
    Rows *rows = filling.rows = rows_create(find_destinations(&filling, table));

    find_keys(&filling, table);
    for (int i = 0; i < intake->n_data; i++) {
        const SheetRow *row = &intake->sheet.rows[intake->data[i]];
        MemoryContext outer = MemoryContextSwitchTo(rows->scratch);

        filling.row = row->number;
        read_values(&filling, row);

        bool is_new = !is_repeat(&filling, row);

        if (is_new)
            put_values(&filling);
        MemoryContextSwitchTo(outer);
        if (is_new)
            rows_next(rows);
        MemoryContextReset(rows->scratch);
        host_poll();
    }
    notice_more_left_out(intake);

    int count = (int)tuplestore_tuple_count(rows->store);

    insert_rows(intake, table, rows);
    tuplestore_end(rows->store);
    return count;
}
