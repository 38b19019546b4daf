/* Office Open XML workbooks. Their text is as the file has it: UTF-8, but not yet verified. */
#ifndef GASCHED_XLSX_H
#define GASCHED_XLSX_H

#include "formats/sheet.h"
#include "formats/xml.h"
#include "formats/zip.h"

typedef struct {
    const char *name;
    const char *link; /* to its part */
    bool is_hidden;
} Tab;

typedef struct PartLink PartLink;

typedef struct {
    Zip zip;
    Tab *tabs;
    PartLink *links;
    const char **strings;
    NumberFormat *styles;
    int n_tabs, n_links, n_strings, n_styles;
    bool counts_from_1904;
    bool awaits_calculation; /* a program that cannot calculate has written it */
} Workbook;

/* Reads all but the sheets. Says what to do about a file that is another kind of workbook. */
Workbook workbook_open(const char *bytes, size_t length);

Sheet workbook_sheet(const Workbook *book, const Tab *tab);

/* Between xlsx.c and xlsx_sheet.c. */

Xml workbook_linked_part(const Workbook *book, const char *link);

/* Moves past an element whose text may come in runs of several fonts, and returns that. */
const char *xlsx_rich_text(Xml *xml);

#endif
