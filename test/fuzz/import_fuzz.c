/* libFuzzer's target: any bytes, read as each format, end in an error or in well-formed rows. */
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "formats/decode.h"
#include "formats/import.h"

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

static void try_format(Format format, const uint8_t *data, size_t size)
{
    jmp_buf landing;
    expected_failure = &landing;
    if (!setjmp(landing)) {
        Import import = import_file(format, file_decode((const char *)data, size), 4);
        for (int table = 0; table < import.n_tables; table++)
            check_rows(&import.tables[table]);
        import_params(&import);
    }
    expected_failure = NULL;
    host_reset();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int format = 0; format < FORMAT_COUNT; format++)
        try_format((Format)format, data, size);
    return 0;
}
