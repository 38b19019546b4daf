/* A sheet of cells, as a workbook or a CSV file has it. pg/sheets makes an input table of it. */
#ifndef GASCHED_SHEET_H
#define GASCHED_SHEET_H

#include "engine/lists.h"
#include "formats/number_format.h"

#define MAX_SHEET_COLUMNS 16384
#define MAX_SHEET_CELLS 10000000

typedef enum {
    CELL_TEXT,
    CELL_NUMBER,
    CELL_ERROR,       /* its text says which, such as #N/A */
    CELL_UNCALCULATED /* a formula that was saved without its value */
} CellKind;

typedef struct {
    const char *text; /* "" for a number */
    double number;
    const NumberFormat *format;
    int row, last_row;           /* from 1. They differ if it is merged */
    int16_t column, last_column; /* from 0 */
    uint8_t kind;
    bool is_sum; /* a formula that adds up or counts a range */
} Cell;

typedef struct {
    int number;
    int first_cell, n_cells;
    bool is_hidden;
} SheetRow;

/* Only cells with something in them, and rows that have such a cell, in order. */
typedef struct {
    Cell *cells;
    SheetRow *rows;
    int n_cells, n_rows;
    bool *hidden_columns; /* NULL: none */
    bool counts_from_1904;
} Sheet;

/* Adds a cell to the last row, or begins the row of this number with it. */
void sheet_add(Sheet *sheet, int row, bool is_hidden, Cell cell);

/* The cell that starts there, or NULL. */
Cell *sheet_find(const Sheet *sheet, int row, int column);

/* Repeats each cell that is merged downwards in those of its rows that have cells of their own. */
void sheet_repeat_merged(Sheet *sheet);

/* "A" for 0. */
const char *column_letters(int column);

#endif
