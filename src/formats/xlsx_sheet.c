/* The cells of one of a workbook's sheets. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/text.h"
#include "formats/decode.h"
#include "formats/xlsx.h"

#define LAST_ROW 100000000
#define DIGITS "0123456789"

typedef struct {
    const Workbook *book;
    Xml xml;
    Sheet sheet;
    int row, column; /* the last that were read */
    bool is_hidden, has_merges;
} Reading;

/* NONE unless it is all digits. */
static int whole_number(const char *text)
{
    size_t length = strspn(text, DIGITS);
    return length && length < 10 && !text[length] ? (int)strtol(text, NULL, 10) : NONE;
}

/* The character that _x000D_ stands for, or 0. */
static uint32_t escaped_at(const char *text)
{
    if (text[0] != '_' || text[1] != 'x' || strspn(text + 2, DIGITS "ABCDEFabcdef") != 4 ||
        text[6] != '_')
        return 0;
    return (uint32_t)strtoul(text + 2, NULL, 16);
}

/* Copies to a place that is no later, and returns the copy's end. */
static char *unescape(char *out, const char *text)
{
    while (*text) {
        uint32_t character = escaped_at(text), low = 0;
        if ((character & 0xFC00) == 0xD800 && ((low = escaped_at(text + 7)) & 0xFC00) == 0xDC00) {
            character = 0x10000 + ((character & 0x3FF) << 10 | (low & 0x3FF));
            text += 7;
        }
        if (character) {
            out = put_utf8(out, character);
            text += 7;
        } else {
            *out++ = *text++;
        }
    }
    *out = '\0';
    return out;
}

const char *xlsx_rich_text(Xml *xml)
{
    char *text = NULL, *end = NULL;
    bool is_phonetic = false; /* a reading aid above Japanese text */
    for (int depth = xml->depth; xml_next(xml, depth);) {
        if (xml->depth == depth + 1)
            is_phonetic = xml_is(xml, "rPh");
        if (xml_is(xml, "t") && !is_phonetic) {
            char *run = xml_text(xml);
            text = text ? text : run;
            end = unescape(end ? end : run, run);
        }
    }
    return text ? text : "";
}

/* Moves past a name such as B7. */
static void take_place(const char **text, int *row, int *column)
{
    int letters = 0;
    for (; **text >= 'A' && **text <= 'Z' && letters <= MAX_SHEET_COLUMNS; ++*text)
        letters = letters * 26 + (**text - 'A' + 1);
    size_t digits = strspn(*text, DIGITS);
    if (!letters || letters > MAX_SHEET_COLUMNS || !digits || digits > 8)
        fail_damaged("a cell has no proper name");
    *column = letters - 1;
    *row = (int)strtol(*text, NULL, 10);
    *text += digits;
}

static _Noreturn void fail_cell(const Cell *cell, const char *what)
{
    fail_damaged(text_format("cell %s%d %s", column_letters(cell->column), cell->row, what));
}

/* Days after 1899-12-30, counted in years that start in March. */
static double serial_of_date(long year, long month, long day)
{
    year -= month < 3;
    long days =
        365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) % 12) + 2) / 5;
    return (double)(days + day - 693900);
}

/* Strict workbooks write 2027-01-11, 09:00:00 or both. Anything else stays text. */
static void read_iso_moment(const Reading *reading, Cell *cell, const char *text)
{
    static const NumberFormat date = {SHOWS_DATE}, time = {SHOWS_TIME};
    char *at = (char *)text;
    double days = 0, seconds = 0;
    cell->text = text;
    if (strspn(at, DIGITS) == 4 && at[4] == '-') {
        long parts[3] = {0};
        for (int i = 0; i < 3 && (!i || (*at++ == '-' && strspn(at, DIGITS) == 2)); i++)
            parts[i] = strtol(at, &at, 10);
        if (!parts[2])
            return;
        days = serial_of_date(parts[0], parts[1], parts[2]);
        days = fmax(0, parts[0] < 1900 ? 0 : days - (reading->book->counts_from_1904 ? 1462 : 0));
    }
    at += *at == 'T';
    for (int unit = 3600; unit > 0 && strspn(at, DIGITS) == 2; unit /= 60) {
        seconds += unit * strtod(at, &at);
        at += *at == ':';
    }
    if (at == text || at[*at == 'Z'] || !isfinite(seconds))
        return;
    cell->kind = CELL_NUMBER;
    cell->text = "";
    cell->number = days + seconds / 86400;
    if (!cell->format || cell->format->shows < SHOWS_DATE)
        cell->format = days > 0 ? &date : &time;
}

static void read_value(const Reading *reading, Cell *cell, const char *type, char *value)
{
    if (strcmp(type, "s") == 0) {
        int index = whole_number(value);
        if (index == NONE || index >= reading->book->n_strings)
            fail_cell(cell, "names a string that is not there");
        cell->text = reading->book->strings[index];
    } else if (strcmp(type, "b") == 0) {
        cell->text = *value == '1' || *value == 't' ? "TRUE" : "FALSE";
    } else if (strcmp(type, "d") == 0) {
        read_iso_moment(reading, cell, value);
    } else if (*type && strcmp(type, "n") != 0) {
        unescape(value, value);
        cell->text = value;
        cell->kind = strcmp(type, "e") == 0 ? CELL_ERROR : CELL_TEXT;
    } else {
        char *end;
        cell->number = strtod(value, &end);
        cell->kind = *end || !isfinite(cell->number) ? CELL_TEXT : CELL_NUMBER;
        cell->text = cell->kind == CELL_TEXT ? value : "";
    }
}

static bool is_sum(const char *formula)
{
    static const char *const functions[] = {"SUM(", "SUBTOTAL(", "COUNT(", "COUNTA("};
    formula += *formula == '=';
    for (int i = 0; i < COUNT_OF(functions); i++)
        if (strncmp(formula, functions[i], strlen(functions[i])) == 0)
            return true;
    return false;
}

static Cell place_cell(Reading *reading)
{
    const char *name = xml_attribute(&reading->xml, "r");
    int row = reading->row, column = reading->column + 1;
    if (*name)
        take_place(&name, &row, &column);
    if (!row || row < reading->row || (row == reading->row && column <= reading->column) ||
        column >= MAX_SHEET_COLUMNS)
        fail_damaged("its cells are out of order");
    reading->row = row;
    reading->column = column;

    int style = max_int(whole_number(xml_attribute(&reading->xml, "s")), 0);
    return (Cell){.text = "",
                  .format = style < reading->book->n_styles ? &reading->book->styles[style] : NULL,
                  .row = row,
                  .last_row = row,
                  .column = (int16_t)column,
                  .last_column = (int16_t)column};
}

static void read_cell(Reading *reading)
{
    Xml *xml = &reading->xml;
    Cell cell = place_cell(reading);
    const char *type = xml_attribute(xml, "t"), *formula = NULL;
    char *value = NULL;
    for (int depth = xml->depth; xml_next(xml, depth);) {
        if (xml_is(xml, "v"))
            value = xml_text(xml);
        else if (xml_is(xml, "f"))
            formula = xml_text(xml);
        else if (xml_is(xml, "is"))
            cell.text = xlsx_rich_text(xml);
    }
    if (value && *value)
        read_value(reading, &cell, type, value);

    bool is_empty = cell.kind == CELL_TEXT && !*cell.text;
    if (formula) {
        /* A program that cannot calculate leaves the value out, or writes 0 for it. */
        if ((is_empty && !(value && strcmp(type, "str") == 0)) ||
            (reading->book->awaits_calculation && cell.kind == CELL_NUMBER && cell.number == 0))
            cell.kind = CELL_UNCALCULATED;
        cell.is_sum = is_sum(formula);
    }
    if (!is_empty || cell.kind != CELL_TEXT)
        sheet_add(&reading->sheet, cell.row, reading->is_hidden, cell);
}

static void start_row(Reading *reading)
{
    int number = whole_number(xml_attribute(&reading->xml, "r"));
    if (number == NONE)
        number = reading->row + 1;
    if (number <= reading->row || number > LAST_ROW)
        fail_damaged("its rows are out of order");
    reading->row = number;
    reading->column = NONE;
    reading->is_hidden = xml_flag(&reading->xml, "hidden");
}

static void hide_columns(Reading *reading)
{
    int first = max_int(whole_number(xml_attribute(&reading->xml, "min")), 1);
    int last = min_int(whole_number(xml_attribute(&reading->xml, "max")), MAX_SHEET_COLUMNS);
    if (!reading->sheet.hidden_columns)
        reading->sheet.hidden_columns = NEW(bool, MAX_SHEET_COLUMNS);
    if (first <= last)
        memset(reading->sheet.hidden_columns + first - 1, true, (size_t)last - (size_t)first + 1);
}

static void merge_cells(Reading *reading)
{
    const char *range = xml_attribute(&reading->xml, "ref");
    int row, column, last_row, last_column;
    take_place(&range, &row, &column);
    if (*range++ != ':')
        return;
    take_place(&range, &last_row, &last_column);
    Cell *cell = sheet_find(&reading->sheet, row, column);
    if (cell && last_row >= row && last_column >= column) {
        cell->last_row = last_row;
        cell->last_column = (int16_t)last_column;
        reading->has_merges |= last_row > row;
    }
}

Sheet workbook_sheet(const Workbook *book, const Tab *tab)
{
    Reading reading = {book, workbook_linked_part(book, tab->link), .column = NONE,
                       .sheet.counts_from_1904 = book->counts_from_1904};
    Xml *xml = &reading.xml;
    bool has_cells = false; /* the section; a drawing's anchor has a <row> too */
    while (xml_next(xml, 1)) {
        if (xml->depth == 2)
            has_cells = xml_is(xml, "sheetData");
        else if (has_cells && xml_is(xml, "c"))
            read_cell(&reading);
        else if (has_cells && xml_is(xml, "row"))
            start_row(&reading);
        else if (xml_is(xml, "col") && xml_flag(xml, "hidden"))
            hide_columns(&reading);
        else if (xml_is(xml, "mergeCell"))
            merge_cells(&reading);
    }
    if (reading.has_merges)
        sheet_repeat_merged(&reading.sheet);
    return reading.sheet;
}
