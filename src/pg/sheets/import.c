/* Which sheets are inputs, and what is said of the others. */
#include "postgres.h"

#include "access/table.h"
#include "common/string.h"
#include "executor/spi.h"
#include "mb/pg_wchar.h"

#include "formats/csv.h"
#include "formats/xlsx.h"
#include "pg/load/spelling.h"
#include "pg/sheets/intake.h"
#include "pg/words.h"

#define MAX_CELL_BYTES 65536
#define MOST_SHEETS_NAMED 30

/* Exams and defences have their own slots, and often rooms. */
static const char *const prefixes[] = {"", "exam_", "defence_"};

typedef struct {
    const Intake *intake;
    const Cell *cell; /* may be NULL */
} Whereabouts;

static void name_whereabouts(void *argument)
{
    const Whereabouts *at = argument;

    errcontext("%s", at->cell ? place_name(at->intake, at->cell->row, at->cell->column)
                              : sheet_name(at->intake));
}

/* Sets the intake's input and table, if this is the name of one. */
static bool find_input(Intake *intake, const char *name)
{
    const char *key = name_key(clipped(name));

    for (int p = 0; p < COUNT_OF(prefixes); p++) {
        for (int id = 0; id < INPUT_COUNT; id++) {
            char *table = psprintf("%s%s", prefixes[p], input_names[id]);
            char *table_key = name_key(table);

            if (strcmp(table_key, key) == 0) {
                intake->input = &input_tables[id];
                intake->table = table;
                return true;
            }
            pfree(table);
            pfree(table_key);
        }
    }
    return false;
}

static Intake intake_of_option(const char *table)
{
    Intake intake = {0};

    if (!find_input(&intake, table))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("option \"table\" names \"%s\", which is not an input", clipped(table)),
                errhint("%s", word_hint(table, input_names)));
    return intake;
}

/* The formats' readers know nothing of the database's encoding. */
static void check_texts(Intake *intake, Whereabouts *at)
{
    for (int i = 0; i < intake->sheet.n_cells; i++, host_poll()) {
        Cell *cell = &intake->sheet.cells[i];
        int length = (int)strnlen(cell->text, MAX_CELL_BYTES + 1);

        at->cell = cell;
        if (length > MAX_CELL_BYTES)
            host_fail(FAIL_LIMIT, NULL, "a cell has more than %d bytes, which is the limit",
                      MAX_CELL_BYTES);
        if (!intake->title || pg_is_ascii(cell->text))
            continue;

        char *converted = pg_any_to_server(cell->text, length, PG_UTF8);

        if (converted != cell->text) {
            cell->text = text_format("%s", converted);
            pfree(converted);
        }
    }
}

/* Without a workbook, the intake has its sheet already. */
static void read_cells(Intake *intake, const Workbook *book, const Tab *tab)
{
    Whereabouts at = {intake};
    ErrorContextCallback context = {error_context_stack, name_whereabouts, &at};

    error_context_stack = &context;
    if (book)
        intake->sheet = workbook_sheet(book, tab);
    check_texts(intake, &at);
    error_context_stack = context.previous;
}

static void import_sheet(Intake *intake, const SheetOptions *options, StringInfo summary)
{
    lay_out(intake);

    Relation table = open_target(intake, options);

    appendStringInfo(summary, "%s%s %d", summary->len ? ", " : "", intake->table,
                     fill_table(intake, table));
    table_close(table, NoLock);
}

static bool is_heading(const char *text, const void *input)
{
    return column_named(input, text) != NULL;
}

void import_csv(char *text, const SheetOptions *options)
{
    Intake intake = intake_of_option(options->table);
    StringInfoData summary;

    initStringInfo(&summary);
    SPI_connect();
    intake.sheet = csv_read(text, is_heading, intake.input);
    read_cells(&intake, NULL, NULL);
    import_sheet(&intake, options, &summary);
    ereport(NOTICE, errmsg("rows imported: %s", summary.data));
    SPI_finish();
}

/* An intake for each tab. Its input is NULL if it is not named for one. */
static Intake *match_sheets(const Workbook *book)
{
    Intake *intakes = NEW(Intake, book->n_tabs);

    for (int t = 0; t < book->n_tabs; t++, host_poll()) {
        const char *name = book->tabs[t].name;

        intakes[t].title = pg_any_to_server(name, (int)strlen(name), PG_UTF8);
        if (!find_input(&intakes[t], intakes[t].title))
            continue;
        for (int other = 0; other < t; other++)
            if (intakes[other].input && strcmp(intakes[other].table, intakes[t].table) == 0)
                ereport(ERROR, errcode(ERRCODE_DUPLICATE_TABLE),
                        errmsg("%s and %s are both named for %s", sheet_name(&intakes[other]),
                               sheet_name(&intakes[t]), intakes[t].table),
                        errhint("Rename or delete one of them."));
    }
    return intakes;
}

/* Keeps the sheet that the option names, or else takes the first that shows for it. */
static void choose_sheet(Intake *intakes, const Workbook *book, const char *table)
{
    Intake wanted = intake_of_option(table);
    int chosen = NONE;

    for (int t = book->n_tabs - 1; t >= 0; t--)
        if (!book->tabs[t].is_hidden && !intakes[t].input)
            chosen = t;
    for (int t = 0; t < book->n_tabs; t++) {
        if (intakes[t].input && strcmp(intakes[t].table, wanted.table) == 0)
            chosen = t;
        intakes[t].input = NULL;
    }
    if (chosen != NONE) {
        intakes[chosen].input = wanted.input;
        intakes[chosen].table = wanted.table;
    }
}

static const char *near_input_hint(const Intake *intake)
{
    char *name = plain_text(clipped(intake->title));

    for (char *c = name; (c = strchr(c, ' '));)
        *c = '_';
    for (int id = 0; id < INPUT_COUNT; id++)
        if (is_near_miss(name, input_names[id]))
            return psprintf("If \"%s\" means %s, rename it.", intake->title, input_names[id]);
    return NULL;
}

static void report_other_sheets(const Intake *intakes, int n_intakes, const SheetOptions *options)
{
    StringInfoData list;
    const char *hint = NULL;
    int count = 0;

    initStringInfo(&list);
    for (const Intake *intake = intakes; intake < intakes + n_intakes; intake++) {
        if (intake->input || ++count > MOST_SHEETS_NAMED)
            continue;
        appendStringInfo(&list, "%s\"%s\"", list.len ? ", " : "", clipped(intake->title));
        hint = hint ? hint : near_input_hint(intake);
    }
    if (count > MOST_SHEETS_NAMED)
        appendStringInfoString(&list, ", ...");
    if (count == n_intakes)
        ereport(ERROR, errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
                errmsg("no sheet is named for %s: the workbook has %s",
                       options->table ? options->table : "an input", count ? list.data : "none"),
                errhint("%s", hint ? hint
                                   : "Name the sheets as the inputs are named, such as courses and "
                                     "rooms, or give one's input as the option \"table\"."));
    if (count)
        ereport(NOTICE,
                errmsg("%d sheet%s left out, as not named for %s: %s", count,
                       count == 1 ? " is" : "s are", options->table ? options->table : "an input",
                       list.data),
                hint ? errhint("%s", hint) : 0);
}

/* Deleting a sheet does not delete its rows, which someone may expect. */
static void notice_kept_tables(const Intake *intakes, int n_intakes, const char *schema)
{
    for (int p = 0; p < COUNT_OF(prefixes); p++) {
        for (int id = 0; id < INPUT_COUNT; id++) {
            const char *table = psprintf("%s%s", prefixes[p], input_names[id]);
            bool is_filled = false;

            for (const Intake *intake = intakes; intake < intakes + n_intakes; intake++)
                is_filled |= intake->n_headings && strcmp(intake->table, table) == 0;
            if (!is_filled && table_has_rows(schema, table))
                ereport(NOTICE,
                        errmsg("table %s keeps its rows, as no sheet replaces them", table));
        }
    }
}

void import_workbook(const char *bytes, size_t length, const SheetOptions *options)
{
    Workbook book = workbook_open(bytes, length);
    Intake *intakes = match_sheets(&book);
    StringInfoData summary;

    if (options->table)
        choose_sheet(intakes, &book, options->table);
    report_other_sheets(intakes, book.n_tabs, options);
    initStringInfo(&summary);
    SPI_connect();
    for (int t = 0; t < book.n_tabs; t++) {
        if (!intakes[t].input)
            continue;
        read_cells(&intakes[t], &book, &book.tabs[t]);
        if (!intakes[t].sheet.n_rows)
            ereport(NOTICE, errmsg("%s is left out, as it is empty", sheet_name(&intakes[t])));
        else if (book.tabs[t].is_hidden)
            ereport(NOTICE,
                    errmsg("%s is hidden, but read like the others", sheet_name(&intakes[t])));
        if (intakes[t].sheet.n_rows)
            import_sheet(&intakes[t], options, &summary);
        FREE_ALL(intakes[t].sheet.cells, intakes[t].sheet.rows);
    }
    if (options->replace && !options->table)
        notice_kept_tables(intakes, book.n_tabs, options->schema);
    ereport(NOTICE, errmsg("rows imported: %s", summary.len ? summary.data : "none"));
    SPI_finish();
}
