/* Which row of a sheet has the headings, and which rows are data. The others draw a notice. */
#include "postgres.h"

#include <ctype.h>

#include "utils/memutils.h"

#include "formats/csv.h"
#include "pg/load/loader.h"
#include "pg/load/spelling.h"
#include "pg/sheets/intake.h"
#include "pg/words.h"

#define LONGEST_HEADING 127
#define MOST_COLUMNS_NAMED 30

char *name_key(const char *name)
{
    char *key = plain_text(name), *end = key;

    for (const char *c = key; *c; c++)
        if (IS_HIGHBIT_SET(*c) || isalnum((unsigned char)*c))
            *end++ = *c;
    *end = '\0';
    return key;
}

static bool is_key_of(const char *key, const char *name)
{
    for (; *name; name++)
        if (*name != '_' && *name != *key++)
            return false;
    return !*key;
}

const Column *column_named(const Table *input, const char *heading)
{
    if (strnlen(heading, LONGEST_HEADING + 1) > LONGEST_HEADING)
        return NULL;

    char *key = name_key(heading);
    const Column *column = input->columns;

    while (column->name && !is_key_of(key, column->name))
        column++;
    pfree(key);
    return column->name ? column : NULL;
}

static const char **column_names(const Table *input)
{
    const char **names = palloc0((MAX_COLUMNS + 1) * sizeof *names);

    for (int i = 0; input->columns[i].name; i++)
        names[i] = input->columns[i].name;
    return names;
}

static bool is_blank_cell(const Cell *cell)
{
    return cell->kind == CELL_TEXT && is_blank(cell->text);
}

/* The rest of the work then sees only cells that show something. */
static void drop_blanks(Sheet *sheet)
{
    int n_rows = 0, n_cells = 0;

    for (int r = 0; r < sheet->n_rows; r++, host_poll()) {
        SheetRow row = sheet->rows[r];
        int first = n_cells;

        for (int i = row.first_cell; i < row.first_cell + row.n_cells; i++)
            if (!is_blank_cell(&sheet->cells[i]))
                sheet->cells[n_cells++] = sheet->cells[i];
        if (n_cells > first)
            sheet->rows[n_rows++] = (SheetRow){row.number, first, n_cells - first, row.is_hidden};
    }
    sheet->n_rows = n_rows;
    sheet->n_cells = n_cells;
}

/* The row that names the most columns. A required one counts twice. */
static int find_header(const Intake *intake)
{
    int header = NONE, most = 0;

    for (int r = 0; r < Min(intake->sheet.n_rows, MAX_TITLE_ROWS); r++, host_poll()) {
        int score = 0;

        FOR_EACH_CELL (cell, intake, &intake->sheet.rows[r]) {
            const Column *column = column_named(intake->input, cell->text);

            score += !column ? 0 : column->need == NEED_REQUIRED ? 2 : 1;
        }
        if (score > most) {
            most = score;
            header = r;
        }
    }
    if (header == NONE)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                errmsg("%s has no row of headings for %s", sheet_name(intake), intake->table),
                errhint("Above each column, write its name: %s.",
                        words_phrase(column_names(intake->input))));
    return header;
}

static const char *near_miss_hint(const Intake *intake, const Cell *cell, const Column *column)
{
    char *name = plain_text(clipped(cell->text));

    for (char *c = name; (c = strchr(c, ' '));)
        *c = '_';
    if (column_named(intake->input, name) || !is_near_miss(name, column->name))
        return NULL;
    return psprintf("If \"%s\" means %s, rename it.", clipped(cell_shown(intake, cell)),
                    column->name);
}

static void note_absent(const Intake *intake, const SheetRow *header, const Column *column)
{
    const char *hint = NULL;

    FOR_EACH_CELL (cell, intake, header)
        hint = hint ? hint : near_miss_hint(intake, cell, column);

    bool is_required = column->need == NEED_REQUIRED && !column->is_replaceable;

    if (is_required || hint)
        ereport(is_required ? ERROR : WARNING, errcode(ERRCODE_UNDEFINED_COLUMN),
                errmsg("%s has no column %s among its headings, in %s", sheet_name(intake),
                       column->name, row_name(intake, header->number)),
                errhint("%s", hint ? hint : "Add it, or rename the column that has it."));
}

static void read_headings(Intake *intake, const SheetRow *header)
{
    const Cell *found[MAX_COLUMNS] = {0};

    FOR_EACH_CELL (cell, intake, header) {
        const Column *column = column_named(intake->input, cell->text);
        const Cell **first = column ? &found[column - intake->input->columns] : NULL;

        if (first && *first)
            ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
                    errmsg("%s: the heading %s is in column %s too",
                           place_name(intake, cell->row, cell->column), column->name,
                           column_letters((*first)->column)),
                    errhint("Rename or delete one of them."));
        if (first)
            *first = cell;
    }
    intake->heading_at = NEW(Heading *, MAX_SHEET_COLUMNS);
    for (int i = 0; intake->input->columns[i].name; i++) {
        if (!found[i]) {
            note_absent(intake, header, &intake->input->columns[i]);
            continue;
        }
        intake->headings[intake->n_headings] =
            (Heading){&intake->input->columns[i], found[i]->column};
        intake->heading_at[found[i]->column] = &intake->headings[intake->n_headings++];
    }
}

/* What kind of id the cell's column has. A name is none. */
static int id_kind_at(const Intake *intake, const Cell *cell)
{
    const Heading *heading = intake->heading_at[cell->column];

    return heading && heading->column->type == COLUMN_ID && id_nouns[heading->column->kind]
               ? (int)heading->column->kind
               : NONE;
}

static bool is_figure(const Cell *cell)
{
    return cell->kind != CELL_TEXT || !cell->text[strspn(cell->text, "0123456789 .,-")];
}

/* Figures under one word such as Total. "SUM" or "Suma" may be an id, so it takes more evidence. */
static bool is_total(const Intake *intake, const SheetRow *row, bool is_last)
{
    const Cell *label = NULL;
    int sums = 0;
    bool has_id = false;

    FOR_EACH_CELL (cell, intake, row) {
        if (!is_figure(cell) && label)
            return false;
        if (!is_figure(cell))
            label = cell;
        sums += cell->is_sum;
        has_id |= cell != label && !cell->is_sum && id_kind_at(intake, cell) != NONE;
    }
    if (!label)
        return sums == row->n_cells;

    int kind = id_kind_at(intake, label);

    if (filler_of(label->text, kind == NONE ? ID_COURSE : (IdKind)kind) != FILLER_TOTAL)
        return false;

    bool is_plain = sums || strstr(plain_text(label->text), "total");

    return has_id ? is_plain && is_last && kind != NONE : is_plain || is_last;
}

/* One cell under the table: "(12 rows)", or a sentence after an empty row or a total. */
static bool is_note(const Intake *intake, const SheetRow *row, const SheetRow *header)
{
    const char *text = trimmed(cells_of(intake, row)->text);

    if (row->n_cells > 1 || header->n_cells == 1 || !*text)
        return false;
    return strchr("(*#`", *text) ||
           (strchr(text, ' ') != strrchr(text, ' ') &&
            (row[-1].number < row->number - 1 || is_total(intake, row - 1, true)));
}

/* One cell that is merged across the table, as over the courses of each year. */
static bool is_caption(const Intake *intake, const SheetRow *row)
{
    const Cell *cell = cells_of(intake, row);

    for (int i = 0; i < intake->n_headings && row->n_cells == 1; i++)
        if (intake->headings[i].place > cell->column &&
            intake->headings[i].place <= cell->last_column)
            return true;
    return false;
}

static bool repeats_header(const Intake *intake, const SheetRow *row)
{
    int matches = 0;

    FOR_EACH_CELL (cell, intake, row) {
        const Heading *heading = intake->heading_at[cell->column];

        if (heading && column_named(intake->input, cell->text) != heading->column)
            return false;
        matches += heading != NULL;
    }
    return matches == intake->n_headings;
}

static bool has_input(const Intake *intake, const SheetRow *row)
{
    FOR_EACH_CELL (cell, intake, row)
        if (intake->heading_at[cell->column])
            return true;
    return false;
}

/* NULL for a row of data. */
static const char *why_left_out(const Intake *intake, const SheetRow *row, bool is_last)
{
    return repeats_header(intake, row)      ? "it repeats the headings"
           : is_total(intake, row, is_last) ? "it looks like a total"
           : is_caption(intake, row)        ? "it is merged across the table"
           : !has_input(intake, row)        ? "it has nothing in the input's columns"
                                            : NULL;
}

/* A separator in a value that has no quotes moves all later values to the wrong columns. */
static void refuse_long_line(const Intake *intake, const SheetRow *row, const SheetRow *header)
{
    const Cell *last = cells_of(intake, row) + row->n_cells - 1;

    if (!intake->title && last->column > cells_of(intake, header)[header->n_cells - 1].column)
        ereport(ERROR, errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
                errmsg("%s: \"%s\" lies beyond the last heading",
                       place_name(intake, last->row, last->column), clipped(last->text)),
                errhint("Put quotes around a value that has the separator in it, or give the "
                        "column a heading."));
}

static void find_data(Intake *intake, const SheetRow *header)
{
    const SheetRow *rows = intake->sheet.rows, *end = rows + intake->sheet.n_rows, *notes = end;
    MemoryContext scratch =
        AllocSetContextCreate(CurrentMemoryContext, "gasched row", ALLOCSET_DEFAULT_SIZES);
    MemoryContext outer = MemoryContextSwitchTo(scratch);

    for (; notes - 1 > header && is_note(intake, notes - 1, header); host_poll()) {
        notes--;
        MemoryContextReset(scratch);
    }
    for (const SheetRow *row = rows; row < end; row++, host_poll()) {
        if (row == header)
            continue;

        const char *why = row < header   ? "it is above the headings"
                          : row >= notes ? "it looks like a note"
                                         : why_left_out(intake, row, row + 1 == notes);

        if (why) {
            notice_left_out(intake, row, why);
        } else {
            refuse_long_line(intake, row, header);
            APPEND(intake->data, intake->n_data) = (int)(row - rows);
        }
        MemoryContextReset(scratch);
    }
    MemoryContextSwitchTo(outer);
    MemoryContextDelete(scratch);
}

static void notice_other_columns(const Intake *intake, const SheetRow *header)
{
    bool *is_used = NEW(bool, MAX_SHEET_COLUMNS);
    const Cell **titles = NEW(const Cell *, MAX_SHEET_COLUMNS);
    StringInfoData list;
    int count = 0;

    for (int i = 0; i < intake->n_data; i++, host_poll())
        FOR_EACH_CELL (cell, intake, &intake->sheet.rows[intake->data[i]])
            is_used[cell->column] = true;
    FOR_EACH_CELL (cell, intake, header)
        titles[cell->column] = cell;

    initStringInfo(&list);
    for (int place = 0; place < MAX_SHEET_COLUMNS; place++)
        if ((is_used[place] || titles[place]) && !intake->heading_at[place] &&
            ++count <= MOST_COLUMNS_NAMED)
            appendStringInfo(&list, "%s%s (%s)", list.len ? ", " : "", column_letters(place),
                             titles[place]
                                 ? psprintf("\"%s\"", clipped(cell_shown(intake, titles[place])))
                                 : "no heading");
    if (count)
        ereport(NOTICE,
                errmsg("%d column%s of %s %s left out, as not in %s: %s%s", count, plural(count),
                       sheet_name(intake), count == 1 ? "is" : "are", intake->table, list.data,
                       count > MOST_COLUMNS_NAMED ? ", ..." : ""));
}

/* A filter hides rows that are still data. */
static void notice_hidden(const Intake *intake)
{
    int count = 0, first = 0;

    for (int i = 0; i < intake->n_data; i++)
        if (intake->sheet.rows[intake->data[i]].is_hidden && !count++)
            first = intake->sheet.rows[intake->data[i]].number;
    if (count)
        ereport(NOTICE, errmsg("%s has %d hidden row%s, from row %d on, read like the others",
                               sheet_name(intake), count, plural(count), first));
    for (int i = 0; i < intake->n_headings && intake->sheet.hidden_columns; i++)
        if (intake->sheet.hidden_columns[intake->headings[i].place])
            ereport(NOTICE, errmsg("%s has a hidden column %s, read like the others",
                                   sheet_name(intake), intake->headings[i].column->name));
}

void lay_out(Intake *intake)
{
    drop_blanks(&intake->sheet);

    const SheetRow *header = &intake->sheet.rows[find_header(intake)];

    read_headings(intake, header);
    find_data(intake, header);
    notice_other_columns(intake, header);
    notice_hidden(intake);
}
