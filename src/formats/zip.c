#include "formats/zip.h"

#include <string.h>

#include "engine/lists.h"
#include "engine/text.h"
#include "formats/decode.h"
#include "formats/inflate.h"
#include "formats/reader.h"

enum {
    PART_MARK = 0x04034B50,
    ENTRY_MARK = 0x02014B50,
    END_MARK = 0x06054B50,
    LOCATOR_MARK = 0x07064B50, /* of ZIP64, which programs that stream use at any size */
    END_BYTES = 22,
    LOCATOR_BYTES = 20,
    ENTRY_BYTES = 46,
    PART_BYTES = 30,
    STORED = 0,
    DEFLATED = 8
};

struct ZipPart {
    char *path;
    uint64_t size, packed_size, offset, checksum, method;
};

void fail_damaged(const char *what)
{
    host_fail(FAIL_FILE,
              "Copy the file again, byte for byte, or open it and save it anew as .xlsx.",
              "the workbook is damaged: %s", what);
}

void fail_encrypted(void)
{
    host_fail(FAIL_FILE, "Save a copy without its password or sensitivity label.",
              "the workbook is encrypted");
}

static const uint8_t *bytes_at(const Zip *zip, uint64_t offset, uint64_t count)
{
    if (offset > zip->length || count > zip->length - offset)
        fail_damaged("it points past its own end");
    return zip->bytes + offset;
}

static uint64_t number_at(const Zip *zip, uint64_t offset, int count)
{
    const uint8_t *bytes = bytes_at(zip, offset, (uint64_t)count);
    uint64_t number = 0;
    while (count-- > 0)
        number = number << 8 | bytes[count];
    return number;
}

/* A comment of up to 64 kB may follow it. */
static uint64_t find_end(const Zip *zip)
{
    for (size_t back = END_BYTES; back <= zip->length && back <= END_BYTES + 0xFFFF; back++)
        if (number_at(zip, zip->length - back, 4) == END_MARK)
            return zip->length - back;
    fail_damaged("its end is missing");
}

/* ZIP64 gives the numbers that were too wide in an extra field. */
static void widen(const Zip *zip, ZipPart *part, uint64_t field, uint64_t end)
{
    uint64_t *numbers[] = {&part->size, &part->packed_size, &part->offset};
    while (field + 4 <= end && number_at(zip, field, 2) != 1)
        field += 4 + number_at(zip, field + 2, 2);
    field += 4;
    for (int i = 0; i < COUNT_OF(numbers); i++) {
        if (*numbers[i] == UINT32_MAX && field + 8 <= end) {
            *numbers[i] = number_at(zip, field, 8);
            field += 8;
        }
    }
}

/* Returns where the next entry is. */
static uint64_t read_entry(Zip *zip, uint64_t at)
{
    if (number_at(zip, at, 4) != ENTRY_MARK)
        fail_damaged("its directory cannot be read");
    if (number_at(zip, at + 8, 2) & 1)
        fail_encrypted();
    uint64_t path_bytes = number_at(zip, at + 28, 2), extra = at + ENTRY_BYTES + path_bytes;
    uint64_t comment = extra + number_at(zip, at + 30, 2);
    ZipPart part = {.method = number_at(zip, at + 10, 2),
                    .checksum = number_at(zip, at + 16, 4),
                    .packed_size = number_at(zip, at + 20, 4),
                    .size = number_at(zip, at + 24, 4),
                    .offset = number_at(zip, at + 42, 4),
                    .path = NEW(char, path_bytes + 1)};
    memcpy(part.path, bytes_at(zip, at + ENTRY_BYTES, path_bytes), path_bytes);
    for (char *c = part.path; (c = strchr(c, '\\'));)
        *c = '/';
    widen(zip, &part, extra, comment);
    APPEND(zip->parts, zip->n_parts) = part;
    return comment + number_at(zip, at + 32, 2);
}

Zip zip_open(const char *bytes, size_t length)
{
    file_check_size(length);
    Zip zip = {(const uint8_t *)bytes, length};
    uint64_t end = find_end(&zip);
    uint64_t count = number_at(&zip, end + 10, 2), at = number_at(&zip, end + 16, 4);
    if (end >= LOCATOR_BYTES && number_at(&zip, end - LOCATOR_BYTES, 4) == LOCATOR_MARK) {
        end = number_at(&zip, end - LOCATOR_BYTES + 8, 8);
        count = number_at(&zip, end + 32, 8);
        at = number_at(&zip, end + 48, 8);
    }

    double unpacked = 0;
    for (; count > 0; count--) {
        at = read_entry(&zip, at);
        unpacked += (double)zip.parts[zip.n_parts - 1].size;
        host_poll();
    }
    if (unpacked > MAX_UNPACKED_BYTES)
        host_fail(FAIL_LIMIT,
                  "Delete the sheets that are not inputs, or import the largest as CSV.",
                  "the workbook unpacks to %.0f bytes, and the limit is %d", unpacked,
                  MAX_UNPACKED_BYTES);
    return zip;
}

const ZipPart *zip_find(const Zip *zip, const char *path)
{
    for (int i = 0; i < zip->n_parts; i++) {
        if (same_but_for_case(zip->parts[i].path + (zip->parts[i].path[0] == '/'), path))
            return &zip->parts[i];
        host_poll();
    }
    return NULL;
}

static uint32_t checksum_of(const uint8_t *bytes, size_t size)
{
    static uint32_t table[256];
    for (uint32_t byte = table[255] ? 256 : 0; byte < 256; byte++) {
        uint32_t rest = byte;
        for (int bit = 0; bit < 8; bit++)
            rest = rest >> 1 ^ (rest & 1 ? 0xEDB88320 : 0);
        table[byte] = rest;
    }
    uint32_t sum = UINT32_MAX;
    for (size_t i = 0; i < size; i++) {
        sum = sum >> 8 ^ table[(sum ^ bytes[i]) & 0xFF];
        if (i % 65536 == 0)
            host_poll();
    }
    return ~sum;
}

char *zip_unpack(const Zip *zip, const ZipPart *part, size_t *size)
{
    if (number_at(zip, part->offset, 4) != PART_MARK)
        fail_damaged("a part is not where its directory says");
    uint64_t start = part->offset + PART_BYTES + number_at(zip, part->offset + 26, 2) +
                     number_at(zip, part->offset + 28, 2);
    const uint8_t *packed = bytes_at(zip, start, part->packed_size);
    if (part->method != STORED && part->method != DEFLATED)
        fail_damaged(text_format("a part is packed by method %d", (int)part->method));

    uint8_t *bytes = NEW(uint8_t, part->size + 1);
    bool is_whole = part->method == DEFLATED
                        ? inflate_bytes(packed, part->packed_size, bytes, part->size)
                        : part->packed_size == part->size && memcpy(bytes, packed, part->size);
    if (!is_whole || checksum_of(bytes, part->size) != part->checksum)
        fail_damaged("a part does not unpack to what its directory says");
    *size = part->size;
    return (char *)bytes;
}
