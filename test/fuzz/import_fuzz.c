/* libFuzzer's target: any bytes, read as each format, end in an error or in well-formed rows. */
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "formats/csv.h"
#include "formats/decode.h"
#include "formats/import.h"
#include "formats/xlsx.h"

static int count_fields(const char *line)
{
    int fields = 1;
    for (; *line && *line != '\n'; line++)
        fields += *line == ' ';
    return fields;
}

static void check_rows(const ImportTable *table)
{
    for (const char *line = table->rows.data; line; line = strchr(line + 1, '\n'))
        if (count_fields(line + (*line == '\n')) != count_fields(table->columns))
            abort();
}

static void check_sheet(const Sheet *sheet)
{
    int next = 0;
    for (int r = 0; r < sheet->n_rows; r++) {
        const SheetRow *row = &sheet->rows[r];
        if (row->first_cell != next || !row->n_cells || (r && row[-1].number >= row->number))
            abort();
        for (int column = NONE; next < row->first_cell + row->n_cells; next++) {
            const Cell *cell = &sheet->cells[next];
            char shown[SHOWN_NUMBER_BYTES];
            show_number(cell->number, cell->format, shown);
            if (cell->column <= column || cell->last_column >= MAX_SHEET_COLUMNS || !*shown ||
                (cell->kind == CELL_TEXT && strlen(cell->text) == 0))
                abort();
            column = cell->column;
        }
    }
}

static bool is_heading(const char *text, const void *heading)
{
    return strcmp(text, heading) == 0;
}

static void add_number(uint8_t **out, size_t number, int bytes)
{
    for (; bytes-- > 0; number >>= 8)
        *(*out)++ = (uint8_t)number;
}

static uint32_t checksum(const uint8_t *bytes, size_t size)
{
    uint32_t sum = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * size; bit++)
        sum = sum >> 1 ^ ((sum ^ bytes[bit / 8] >> bit % 8) & 1 ? 0xEDB88320 : 0);
    return ~sum;
}

/* No change to an archive's XML gets past its checksums, so lines of "path XML" are packed here. */
static const uint8_t *pack_lines(const uint8_t *data, size_t *size)
{
    enum { MOST_PARTS = 10, OVERHEAD = 100 * MOST_PARTS };
    uint8_t *file = NEW(uint8_t, 2 * *size + OVERHEAD), *out = file;
    uint8_t *directory = NEW(uint8_t, *size + OVERHEAD), *entry = directory;
    const uint8_t *end = data + *size, *space, *line_end;
    size_t count = 0;
    for (; count < MOST_PARTS && (space = memchr(data, ' ', (size_t)(end - data))) &&
           (line_end = memchr(space, '\n', (size_t)(end - space)));
         data = line_end + 1, count++) {
        size_t path = (size_t)(space - data), length = (size_t)(line_end - space);
        add_number(&entry, 0x02014B50, 16);
        add_number(&entry, checksum(space, length), 4);
        add_number(&entry, length, 4);
        add_number(&entry, length, 4);
        add_number(&entry, path, 14);
        add_number(&entry, (size_t)(out - file), 4);
        entry = (uint8_t *)memcpy(entry, data, path) + path;
        add_number(&out, 0x04034B50, 30);
        out = (uint8_t *)memcpy(out, space, length) + length;
    }
    size_t start = (size_t)(out - file);
    out = (uint8_t *)memcpy(out, directory, (size_t)(entry - directory)) + (entry - directory);
    add_number(&out, 0x06054B50, 10);
    add_number(&out, count, 6);
    add_number(&out, start, 6);
    *size = (size_t)(out - file);
    return file;
}

static void read_format(Format format, const uint8_t *data, size_t size)
{
    if (format == FORMAT_CSV) {
        file_western_letter((const char *)data, size);
        Sheet sheet = csv_read(file_decode_exactly((const char *)data, size), is_heading, "day");
        check_sheet(&sheet);
    } else if (format == FORMAT_XLSX) {
        if (size && *data == '_')
            data = pack_lines(data, &size);
        Workbook book = workbook_open((const char *)data, size);
        for (int tab = 0; tab < book.n_tabs; tab++) {
            Sheet sheet = workbook_sheet(&book, &book.tabs[tab]);
            check_sheet(&sheet);
        }
    } else if (format < FORMAT_COUNT) {
        Import import = import_file(format, file_decode((const char *)data, size), 4);
        for (int table = 0; table < import.n_tables; table++)
            check_rows(&import.tables[table]);
        import_params(&import);
    }
}

static void try_format(Format format, const uint8_t *data, size_t size)
{
    jmp_buf landing;
    expected_failure = &landing;
    if (!setjmp(landing))
        read_format(format, data, size);
    expected_failure = NULL;
    host_reset();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int format = 0; format_names[format]; format++)
        try_format((Format)format, data, size);
    return 0;
}
