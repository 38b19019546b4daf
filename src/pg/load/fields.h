/* The columns of a query's result, matched to those of an input, and their values as text. */
#ifndef GASCHED_LOAD_FIELDS_H
#define GASCHED_LOAD_FIELDS_H

#include "pg/compat.h"
#include "pg/load/loader.h"
#include "pg/load/values.h"

/* Days, times and numbers repeat, so what each value came to is remembered. */
typedef struct {
    int size; /* of the value; 0: unused */
    char value[116], text[64];
    bool is_parsed;
    char cell[sizeof(Weeks)];
} Memo;

typedef struct {
    const Column *column;
    int position; /* in the result */
    Oid type;     /* a domain's base type */
    bool type_suits, type_refused, is_varlena;
    FmgrInfo output;
    bool is_by_value;
    int n_taken;
    Memo *memos; /* once it has had many rows */

    /* In the current row. Blank text is NULL too. */
    Datum value;
    const char *text;
    Memo *memo; /* may be NULL */
    char short_text[VARATT_SHORT_MAX];
} Field;

/* Fills in a field for each column that the result has. Returns how many, or NONE after a fault. */
int fields_match(Loader *loader, const Table *table, TupleDesc shape, Field *fields);

void field_take(Field *field, Datum value, bool is_null);

/* As parse_value(). */
Refusal field_parse(const Field *field, void *row);
void field_end(Field *field);

/* The items of an array, or of a text such as "a, b". */
List *field_items(const Field *field);

/* What would suit a column: "a number". */
const char *suitable_types(const Column *column);

/* The names of a table's NEED_ONE_OF columns: "a, b or c". */
const char *one_of_phrase(const Table *table);

/* In any letter case. */
bool table_has_column(const Table *table, const char *name);

#endif
