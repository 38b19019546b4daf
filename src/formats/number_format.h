/* A workbook stores dates, times and many ids as numbers. Only a cell's format says which it is. */
#ifndef GASCHED_NUMBER_FORMAT_H
#define GASCHED_NUMBER_FORMAT_H

#include "engine/host.h"

#define SHOWN_NUMBER_BYTES 128

typedef enum {
    SHOWS_NUMBER,
    SHOWS_PERCENT,
    SHOWS_DATE,   /* with or without a time */
    SHOWS_TIME,   /* of day, hiding any whole days */
    SHOWS_ELAPSED /* [h]:mm */
} Shows;

typedef struct {
    Shows shows;
    /* Of a format such as 00000, 0.00 or "S"000-00: its characters, with DIGIT_PLACE for each 0. */
    char picture[32];
} NumberFormat;

NumberFormat number_format_parse(const char *code);

/* The formats that a workbook names by number alone. */
NumberFormat number_format_builtin(int id);

/* As its cell shows it where the format has a picture, and else with its 15 digits. */
void show_number(double number, const NumberFormat *format, char shown[SHOWN_NUMBER_BYTES]);

#endif
