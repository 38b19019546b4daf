/* Saying where in a sheet something is. */
#include "postgres.h"

#include "pg/sheets/intake.h"
#include "pg/words.h"

#define MOST_ROWS_QUOTED 10
#define MOST_CELLS_QUOTED 8

const char *sheet_name(const Intake *intake)
{
    return intake->title ? psprintf("sheet \"%s\"", clipped(intake->title)) : "the file";
}

const char *row_name(const Intake *intake, int row)
{
    return psprintf("%s %d", intake->title ? "row" : "line", row);
}

const char *place_name(const Intake *intake, int row, int column)
{
    return intake->title
               ? psprintf("%s, cell %s%d", sheet_name(intake), column_letters(column), row)
               : psprintf("line %d, column %s", row, column_letters(column));
}

void notice_left_out(Intake *intake, const SheetRow *row, const char *why)
{
    StringInfoData cells;

    if (++intake->n_left_out > MOST_ROWS_QUOTED)
        return;
    initStringInfo(&cells);
    for (int i = 0; i < Min(row->n_cells, MOST_CELLS_QUOTED); i++)
        appendStringInfo(&cells, "%s%s", i ? ", " : "",
                         cell_shown(intake, cells_of(intake, row) + i));
    ereport(NOTICE, errmsg("%s of %s is left out, as %s: \"%s\"", row_name(intake, row->number),
                           sheet_name(intake), why, clipped(cells.data)));
}

void notice_more_left_out(const Intake *intake)
{
    if (intake->n_left_out > MOST_ROWS_QUOTED)
        ereport(NOTICE, errmsg("in all, %d rows of %s are left out as titles, totals, notes or "
                               "repeats",
                               intake->n_left_out, sheet_name(intake)));
}
