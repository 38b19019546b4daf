/*
 * Benchmark files, turned into rows of the ordinary input tables and the rules that give their
 * official cost. Nothing past this point knows that the input was a benchmark.
 */
#ifndef GASCHED_IMPORT_H
#define GASCHED_IMPORT_H

#include "engine/lists.h"
#include "engine/text.h"
#include "formats/reader.h"

#define MAX_IMPORT_TABLES 8

/* Ids have no spaces, so a space separates the fields, and \n the rows. */
typedef struct {
    const char *name, *columns;
    Text rows;
} ImportTable;

typedef struct {
    int periods; /* the option of that name, or NONE */

    const char *problem;
    ImportTable tables[MAX_IMPORT_TABLES];
    int n_tables;
    Text rules;         /* the members of a JSON object */
    bool without_rooms; /* events need none */
    const char **notes; /* where the tables depart from the letter of the file */
    int n_notes;
} Import;

typedef enum {
    FORMAT_ITC2007_CTT,
    FORMAT_ITC2007_EXAM,
    FORMAT_ITC2007_PE,
    FORMAT_ITC2002,
    FORMAT_TORONTO,
    FORMAT_COUNT,              /* of those that import_file reads */
    FORMAT_FET = FORMAT_COUNT, /* these are XML, which is read in SQL */
    FORMAT_ITC2019,
    FORMAT_XLSX, /* and these are sheets: see sheet.h */
    FORMAT_CSV
} Format;

extern const char *const format_names[FORMAT_CSV + 2]; /* ends with NULL */

/* Reads what file_decode gave, cutting it up. */
Import import_file(Format format, char *text, int periods);

/* The parameters that go with the tables, as JSON. */
char *import_params(const Import *import);

/* For the formats. */

void read_itc2007_ctt(Import *import, Reader *reader);
void read_itc2007_exam(Import *import, Reader *reader);
void read_itc2007_pe(Import *import, Reader *reader);
void read_itc2002(Import *import, Reader *reader);
void read_toronto(Import *import, Reader *reader);

ImportTable *import_table(Import *import, const char *name, const char *columns);
void add_row(ImportTable *table, const char *format, ...) PRINTF_LIKE(2, 3);

/* A soft rule, left off at weight 0. `settings` are members of a JSON object, or NULL. */
void import_rule(Import *import, const char *rule, int weight, const char *settings);
void import_hard_rule(Import *import, const char *rule);

/* Slots numbered from 0, on days from Monday, with no break between those of a day. */
void import_week(Import *import, int days, int slots_a_day);

ImportTable *import_slots(Import *import);

/* `day` is a weekday's number or a date. Times are minutes after midnight. */
void add_slot(ImportTable *slots, int id, const char *day, int starts, int ends, int penalty);

/* Replaces the items, which may be large, by their ranks, and returns the item of each rank. */
IntList rank_items(Pairs *pairs);

typedef struct {
    int year, month, day;
} Date;

int days_in_month(Date date);
Date day_after(Date date);
const char *date_text(Date date);

#endif
