#include "formats/sheet.h"

#include "engine/text.h"

void sheet_add(Sheet *sheet, int row, bool is_hidden, Cell cell)
{
    if (sheet->n_cells == MAX_SHEET_CELLS)
        host_fail(FAIL_LIMIT, "Delete the columns that are not inputs.",
                  "the sheet has more than %d cells, which is the limit", MAX_SHEET_CELLS);
    if (!sheet->n_rows || sheet->rows[sheet->n_rows - 1].number != row)
        APPEND(sheet->rows, sheet->n_rows) = (SheetRow){row, sheet->n_cells, 0, is_hidden};
    APPEND(sheet->cells, sheet->n_cells) = cell;
    sheet->rows[sheet->n_rows - 1].n_cells++;
    host_poll();
}

Cell *sheet_find(const Sheet *sheet, int row, int column)
{
    for (int low = 0, high = sheet->n_cells; low < high;) {
        int middle = (low + high) / 2;
        Cell *cell = &sheet->cells[middle];
        if (cell->row == row && cell->column == column)
            return cell;
        if (cell->row < row || (cell->row == row && cell->column < column))
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

void sheet_repeat_merged(Sheet *sheet)
{
    Sheet full = {.hidden_columns = sheet->hidden_columns,
                  .counts_from_1904 = sheet->counts_from_1904};
    for (int r = 0, above = 0; r < sheet->n_rows; r++) {
        const SheetRow *row = &sheet->rows[r];
        int own = row->first_cell, own_end = own + row->n_cells, above_end = full.n_cells;
        for (; above < above_end; above++) {
            Cell merged = full.cells[above];
            if (merged.last_row < row->number)
                continue;
            /* LibreOffice can keep a value under a merged cell, where nobody sees it. */
            for (; own < own_end && sheet->cells[own].column <= merged.last_column; own++)
                if (sheet->cells[own].column < merged.column)
                    sheet_add(&full, row->number, row->is_hidden, sheet->cells[own]);
            sheet_add(&full, row->number, row->is_hidden, merged);
        }
        for (; own < own_end; own++)
            sheet_add(&full, row->number, row->is_hidden, sheet->cells[own]);
    }
    FREE_ALL(sheet->cells, sheet->rows);
    *sheet = full;
}

const char *column_letters(int column)
{
    char letters[8] = {0}, *first = letters + 7;
    for (; column >= 0; column = column / 26 - 1)
        *--first = (char)('A' + column % 26);
    return text_format("%s", first);
}
