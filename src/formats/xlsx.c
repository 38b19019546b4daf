/* A workbook's list of sheets, and the strings and formats that they share. */
#include "formats/xlsx.h"

#include <stdlib.h>
#include <string.h>

#include "engine/text.h"
#include "formats/decode.h"

#define SAVE_AS "Open it, and save it as an Excel workbook (.xlsx)."

struct PartLink {
    const char *id, *type, *path;
};

typedef struct {
    int id;
    NumberFormat format;
} OwnFormat;

static bool has_prefix(const char *bytes, size_t length, const char *prefix)
{
    return length >= strlen(prefix) && memcmp(bytes, prefix, strlen(prefix)) == 0;
}

/* An encrypted workbook is kept in the container of the old format, under this name in UTF-16. */
static bool has_encrypted_package(const char *bytes, size_t length)
{
    static const char name[] = "E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e";
    for (size_t entry = 0; entry + sizeof name <= length; entry += 128)
        if (memcmp(bytes + entry, name, sizeof name) == 0)
            return true;
    return false;
}

static void refuse_other_files(const char *bytes, size_t length)
{
    bool is_text = has_prefix(bytes, length, "\xEF\xBB\xBF");
    if (length == (is_text ? 3 : 0))
        host_fail(FAIL_FILE, "Check the path that it was read from.", "the file is empty");
    if (has_prefix(bytes, length, "\xD0\xCF\x11\xE0")) {
        if (has_encrypted_package(bytes, length))
            fail_encrypted();
        host_fail(FAIL_FILE, SAVE_AS, "the file is in Excel's old format, .xls");
    }
    if (!has_prefix(bytes, length, "PK"))
        host_fail(FAIL_FILE,
                  is_text ? "Pass a workbook as bytea, such as decode(:'file', 'base64'). Import "
                            "CSV with the format csv."
                          : "If it is CSV, import it with the format csv. If not, open it and save "
                            "it as an Excel workbook (.xlsx).",
                  "the file is %s", is_text ? "text, not a workbook" : "not an .xlsx workbook");
}

static char *read_part(const Zip *zip, const char *path)
{
    const ZipPart *part = zip_find(zip, path);
    if (!part)
        fail_damaged("a part is missing");
    size_t size;
    char *bytes = zip_unpack(zip, part, &size);
    if (!file_marks_encoding(bytes, size) || *bytes == '\xEF')
        return bytes;
    char *text = file_decode_exactly(bytes, size);
    host_free(bytes);
    return text;
}

static Xml open_xml(char *text)
{
    Xml xml = {0};
    xml.rest = text;
    if (!xml_next(&xml, 0))
        fail_damaged("a part is not XML");
    return xml;
}

/* The links of the part at this path, or with "" those of the whole file. */
static void read_links(Workbook *book, const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    int folder = (int)(name - path);
    Xml xml = open_xml(read_part(&book->zip, text_format("%.*s_rels/%s.rels", folder, path, name)));
    book->links = NULL;
    book->n_links = 0;
    while (xml_next(&xml, 1)) {
        const char *target = xml_attribute(&xml, "Target");
        const char *type = strrchr(xml_attribute(&xml, "Type"), '/');
        APPEND(book->links, book->n_links) =
            (PartLink){xml_attribute(&xml, "Id"), type ? type + 1 : "",
                       *target == '/' ? target + 1 : text_format("%.*s%s", folder, path, target)};
    }
}

static const char *path_of_type(const Workbook *book, const char *type)
{
    for (int i = 0; i < book->n_links; i++)
        if (strcmp(book->links[i].type, type) == 0)
            return book->links[i].path;
    return NULL;
}

Xml workbook_linked_part(const Workbook *book, const char *link)
{
    for (int i = 0; i < book->n_links; i++)
        if (strcmp(book->links[i].id, link) == 0)
            return open_xml(read_part(&book->zip, book->links[i].path));
    fail_damaged("a sheet has no part");
}

static const char *find_main_part(Workbook *book)
{
    if (zip_find(&book->zip, "content.xml"))
        host_fail(FAIL_FILE, SAVE_AS, "the file is in OpenDocument's format, .ods");
    if (zip_find(&book->zip, "xl/workbook.bin"))
        host_fail(FAIL_FILE, SAVE_AS, "the file is in Excel's binary format, .xlsb");
    if (zip_find(&book->zip, "_rels/.rels"))
        read_links(book, "");
    const char *path = path_of_type(book, "officeDocument");
    if (!path)
        host_fail(FAIL_FILE, "Unpack it, or export it as an Excel workbook (.xlsx).",
                  "the file is a ZIP archive, but not a workbook");
    return path;
}

static void read_tabs(Workbook *book, const char *path)
{
    Xml xml = open_xml(read_part(&book->zip, path));
    if (!xml_is(&xml, "workbook"))
        host_fail(FAIL_FILE, "Put its tables in the sheets of an Excel workbook (.xlsx).",
                  "the file is a document, but not a workbook");
    while (xml_next(&xml, 1)) {
        const char *state = xml_attribute(&xml, "state");
        if (xml_is(&xml, "sheet"))
            APPEND(book->tabs, book->n_tabs) =
                (Tab){xml_attribute(&xml, "name"), xml_attribute(&xml, "id"),
                      *state && strcmp(state, "visible") != 0};
        else if (xml_is(&xml, "workbookPr"))
            book->counts_from_1904 |= xml_flag(&xml, "date1904");
        else if (xml_is(&xml, "calcPr"))
            book->awaits_calculation = xml_flag(&xml, "fullCalcOnLoad");
    }
}

static void read_strings(Workbook *book, const char *path)
{
    Xml xml = open_xml(read_part(&book->zip, path));
    while (xml_next(&xml, 1)) {
        if (xml_is(&xml, "si")) {
            const char *text = xlsx_rich_text(&xml);
            APPEND(book->strings, book->n_strings) = text;
        }
    }
}

static int format_id(const Xml *xml)
{
    return (int)strtol(xml_attribute(xml, "numFmtId"), NULL, 10);
}

static void read_styles(Workbook *book, const char *path)
{
    OwnFormat *own = NULL;
    int n_own = 0;
    const char *section = "";
    Xml xml = open_xml(read_part(&book->zip, path));
    while (xml_next(&xml, 1)) {
        if (xml.depth == 2) {
            section = xml.name;
        } else if (xml_is(&xml, "numFmt") && strcmp(section, "numFmts") == 0) {
            APPEND(own, n_own) = (OwnFormat){
                format_id(&xml), number_format_parse(xml_attribute(&xml, "formatCode"))};
        } else if (xml_is(&xml, "xf") && strcmp(section, "cellXfs") == 0) {
            int id = format_id(&xml), i = 0;
            while (i < n_own && own[i].id != id)
                i++;
            APPEND(book->styles, book->n_styles) =
                i < n_own ? own[i].format : number_format_builtin(id);
        }
    }
}

Workbook workbook_open(const char *bytes, size_t length)
{
    refuse_other_files(bytes, length);
    Workbook book = {.zip = zip_open(bytes, length)};
    const char *path = find_main_part(&book);
    read_tabs(&book, path);
    read_links(&book, path);

    /* Some programs link to a part that they had no need to write. */
    const char *strings = path_of_type(&book, "sharedStrings"),
               *styles = path_of_type(&book, "styles");
    if (strings && zip_find(&book.zip, strings))
        read_strings(&book, strings);
    if (styles && zip_find(&book.zip, styles))
        read_styles(&book, styles);
    return book;
}
