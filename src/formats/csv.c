#include "formats/csv.h"

#include <string.h>

#define SEPARATORS ",;\t|"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define QUOTE_HINT "Put quotes around the whole value, and double each quote within it."

typedef struct {
    char *rest;
    char stops[3]; /* the separator, and the end of a line */
    int line;
} Csv;

/* A heading outweighs any number of fields, which only break a tie. */
static int score_line(const char *line, char separator, IsHeading is_heading, const void *context)
{
    int score = 0;
    for (int fields = 0; fields < MAX_SHEET_COLUMNS; fields++) {
        char field[128] = {0};
        size_t length = strcspn(line, (char[]){separator, '\n', '\0'});
        if (length < sizeof field && is_heading(memcpy(field, line, length), context))
            score += MAX_SHEET_COLUMNS;
        line += length;
        if (*line++ != separator)
            break;
        score++;
    }
    host_poll();
    return score;
}

static char find_separator(const char *text, IsHeading is_heading, const void *context)
{
    char best = ',';
    int most = 0;
    for (int line = 0; line < MAX_TITLE_ROWS && *text; line++) {
        for (const char *separator = SEPARATORS; *separator; separator++) {
            int score = score_line(text, *separator, is_heading, context);
            if (score > most) {
                most = score;
                best = *separator;
            }
        }
        text += strcspn(text, "\n");
        text += strspn(text, "\n");
    }
    return best;
}

/* Unquotes in place, and returns the value's end. */
static char *take_quoted(Csv *csv, char *out)
{
    int line = csv->line;
    for (csv->rest++; *csv->rest != '"' || *++csv->rest == '"'; csv->rest++) {
        if (!*csv->rest)
            host_fail(FAIL_FILE, QUOTE_HINT, "line %d: a quote is opened and never closed", line);
        csv->line += *csv->rest == '\n';
        *out++ = *csv->rest;
        if ((uintptr_t)out % 65536 == 0)
            host_poll();
    }
    csv->rest += strspn(csv->rest, " ");
    if (*csv->rest && !strchr(csv->stops, *csv->rest))
        host_fail(FAIL_FILE, QUOTE_HINT, "line %d: a value goes on after its closing quote", line);
    return out;
}

/* Returns the character that ended it. */
static char take_field(Csv *csv, const char **field)
{
    char *start = csv->rest += strspn(csv->rest, " "), *end;
    csv->rest += start[0] == '=' && start[1] == '"'; /* ="007" keeps the zeros from Excel */
    if (*csv->rest == '"')
        end = take_quoted(csv, start);
    else
        end = csv->rest += strcspn(csv->rest, csv->stops);
    char stop = *csv->rest;
    csv->rest += stop != '\0';
    *end = '\0';
    *field = start;
    return stop;
}

static void read_row(Csv *csv, Sheet *sheet)
{
    int row = csv->line;
    char stop = csv->stops[0];
    for (int column = 0; stop == csv->stops[0]; column++) {
        if (column == MAX_SHEET_COLUMNS)
            host_fail(FAIL_LIMIT, NULL,
                      "line %d: there are more than %d values, which is the limit", row,
                      MAX_SHEET_COLUMNS);
        Cell cell = {
            .row = row, .last_row = row, .column = (int16_t)column, .last_column = (int16_t)column};
        stop = take_field(csv, &cell.text);
        if (*cell.text)
            sheet_add(sheet, row, false, cell);
    }
    csv->line++;
    host_poll();
}

Sheet csv_read(char *text, IsHeading is_heading, const void *context)
{
    if (strncmp(text, BYTE_ORDER_MARK, 3) == 0)
        text += 3;
    Csv csv = {text, "?\n", 1};
    if (strncmp(text, "sep=", 4) == 0 && text[4] && strchr(SEPARATORS ":^~", text[4]) &&
        text[5] == '\n') {
        csv.stops[0] = text[4];
        csv.rest += 5;
    } else {
        csv.stops[0] = find_separator(text, is_heading, context);
    }

    Sheet sheet = {0};
    while (*csv.rest)
        read_row(&csv, &sheet);
    if (!sheet.n_rows)
        host_fail(FAIL_FILE, "Check the path that it was read from.", "the file is empty");
    return sheet;
}
