/*
 * The elements of an XML text that PostgreSQL has found well-formed, each with its tag as written.
 * XMLTABLE takes some microseconds for each element and column, so it is left only the distinct
 * tags to parse.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "utils/builtins.h"

#include "pg/compat.h"
#include "pg/rows.h"

/* Libxml refuses deeper ones. */
#define MOST_DEPTH 260

/* An element that is this deep is a room, course, distribution or student. */
#define ITEM_DEPTH 2

typedef struct {
    int node, name_length;
    const char *name;
} Element;

typedef struct {
    Rows *rows;
    StringInfoData text;
    Element open[MOST_DEPTH];
    int depth, count;
} Outline;

static const char *after(const char *text, const char *end)
{
    const char *found = strstr(text, end);

    return found ? found + strlen(end) : text + strlen(text);
}

/* Its ">", which a value may have too. */
static const char *end_of_tag(const char *text)
{
    for (text += strcspn(text, ">\"'"); *text && *text != '>'; text += strcspn(text, ">\"'"))
        text = after(text + 1, *text == '"' ? "\"" : "'");
    return text;
}

static const char *add_element(Outline *outline, const char *name)
{
    const char *end = end_of_tag(name);
    bool is_empty = end[-1] == '/';
    int depth = outline->depth;
    Element own = {++outline->count, (int)strcspn(name, " \t\r\n/>"), name};
    Element parent = depth ? outline->open[depth - 1] : (Element){.name = ""};
    StringInfo text = &outline->text;

    put_int(outline->rows, own.node);
    put_int(outline->rows, depth > ITEM_DEPTH ? outline->open[ITEM_DEPTH].node : NONE);
    put_int(outline->rows, depth > ITEM_DEPTH ? parent.node : NONE);
    resetStringInfo(text);
    appendStringInfo(text, "%d %.*s/%.*s", depth, parent.name_length, parent.name, own.name_length,
                     name);
    put_text(outline->rows, text->data);
    resetStringInfo(text);
    appendBinaryStringInfo(text, name, (int)(end - name) - is_empty);
    put_text(outline->rows, text->data);
    rows_next(outline->rows);
    if (!is_empty && depth == MOST_DEPTH)
        ereport(ERROR, errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
                errmsg("the file's elements are more than %d deep", MOST_DEPTH));
    if (!is_empty)
        outline->open[outline->depth++] = own;
    return end;
}

SQL_FUNCTION(gasched_outline_xml);

Datum gasched_outline_xml(PG_FUNCTION_ARGS)
{
    Outline outline = {rows_for_result(fcinfo)};

    initStringInfo(&outline.text);
    for (const char *at = text_to_cstring(PG_GETARG_TEXT_PP(0)); (at = strchr(at, '<'));) {
        at++;
        if (*at == '/')
            outline.depth -= outline.depth > 0;
        else if (*at == '?')
            at = after(at, "?>");
        else if (*at == '!')
            at = at[1] == '-' ? after(after(at, "--"), "-->") : after(at, "]]>");
        else
            at = add_element(&outline, at);
    }
    return (Datum)0;
}
