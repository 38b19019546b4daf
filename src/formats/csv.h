/* A sheet that was saved as text. Its rows are numbered by the lines on which they start. */
#ifndef GASCHED_CSV_H
#define GASCHED_CSV_H

#include "formats/sheet.h"

/* How far down a sheet its headings may be, in rows that are not empty. */
#define MAX_TITLE_ROWS 100

typedef bool (*IsHeading)(const char *text, const void *context);

/*
 * Cuts up what file_decode_exactly() gave. The separator is the one that yields the most headings:
 * counting would be misled by a title, or by lists such as "lab, projector".
 */
Sheet csv_read(char *text, IsHeading is_heading, const void *context);

#endif
