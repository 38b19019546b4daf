/* Writing rows, column after column, to a function's result or to a table. */
#ifndef GASCHED_ROWS_H
#define GASCHED_ROWS_H

#include "fmgr.h"
#include "utils/tuplestore.h"

#include "pg/solver.h"

typedef struct Matcher Matcher;

typedef struct Rows {
    Tuplestorestate *store;
    TupleDesc shape;
    Datum *values;
    bool *nulls;
    int column;
    MemoryContext scratch; /* for one row's values */

    bool (*is_left_out)(struct Rows *rows); /* the current row; may be NULL. See match.h */
    Matcher *matcher;
} Rows;

/* The result of a set-returning function, which then returns (Datum)0. */
Rows *rows_for_result(FunctionCallInfo fcinfo);
Rows *rows_create(TupleDesc shape);

void put_null(Rows *rows);
void put_datum(Rows *rows, Datum value);
void put_int64(Rows *rows, int64 value);
void put_double(Rows *rows, double value);
void put_int(Rows *rows, int value);         /* NONE is NULL */
void put_text(Rows *rows, const char *text); /* may be NULL */
void put_id(Rows *rows, const Input *input, IdKind kind, int id);
void put_ids(Rows *rows, const Input *input, IdKind kind, IntList ids); /* text[] */
void put_texts(Rows *rows, const char *const *texts, int count);
void put_ints(Rows *rows, IntList numbers);

/* Four columns: weekday, date, starts and ends. */
void put_times(Rows *rows, const Input *input, const Assignment *row);

/* Six columns: course_ids, defence_ids, lecturer_ids, student_ids, room_id and slot_id. */
void put_concern(Rows *rows, const Input *input, const Concern *about);

/* The twelve columns of gasched_run(). A run_id of 0 is NULL. */
void put_assignment(Rows *rows, const Input *input, int64 run_id, const Assignment *row);

/* Ends a row. Columns that are left are NULL. */
void rows_next(Rows *rows);

#endif
