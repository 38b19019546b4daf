#include "formats/decode.h"

#include <string.h>

#include "engine/arithmetic.h"

enum { END_OF_FILE_MARK = 0x1A, BYTE_ORDER_MARK = 0xFEFF, ZERO_WIDTH_SPACE = 0x200B };

typedef struct {
    int unit_bytes;
    bool big_endian;
} Encoding;

typedef struct {
    Encoding encoding;
    const unsigned char *next, *end;
    int line;
} Source;

static uint32_t unit_at(const unsigned char *bytes, Encoding encoding)
{
    uint32_t unit = 0;
    for (int i = 0; i < encoding.unit_bytes; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.unit_bytes - 1 - i];
    return unit;
}

/* Every format starts with an ASCII character, so the first one tells even without a mark. */
static Encoding detect_encoding(const char *bytes, size_t length)
{
    static const Encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (int i = 0; i < COUNT_OF(wide); i++) {
        if (length < (size_t)wide[i].unit_bytes)
            continue;
        uint32_t first = unit_at((const unsigned char *)bytes, wide[i]);
        if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
            return wide[i];
    }
    return (Encoding){1, false};
}

bool file_marks_encoding(const char *bytes, size_t length)
{
    return detect_encoding(bytes, length).unit_bytes > 1 ||
           (length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0);
}

const char *file_western_letter(const char *bytes, size_t length)
{
    const unsigned char *text = (const unsigned char *)bytes;
    const char *first = NULL;
    for (size_t i = 0, run = 0; i < length; i++) {
        run = text[i] < 0x80 ? 0 : run + 1;
        if (run > 2 || (run == 2 && text[i - 1] >= 0xC2 && text[i - 1] < 0xDF && text[i] < 0xC0))
            return NULL;
        if (run && !first)
            first = bytes + i;
        if (i % 65536 == 0)
            host_poll();
    }
    return first;
}

static _Noreturn void fail_encoding(const Source *source, uint32_t unit)
{
    int bits = 8 * source->encoding.unit_bytes;
    host_fail(FAIL_FILE,
              bits == 8 ? "Name the file's code page in the options, such as {\"encoding\": "
                          "\"WIN1252\"}, or save it as UTF-8."
                        : "The file is damaged. Save it again, as UTF-8.",
              "line %d: 0x%02X is not valid UTF-%d", source->line, unit, bits);
}

/* `first` is the character's first unit, for the message. */
static uint32_t next_unit(Source *source, uint32_t first)
{
    if (source->end - source->next < source->encoding.unit_bytes)
        fail_encoding(source, first);
    uint32_t unit = unit_at(source->next, source->encoding);
    source->next += source->encoding.unit_bytes;
    return unit;
}

static uint32_t finish_utf8(Source *source, uint32_t first)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    if (first < 0xC0 || first > 0xF4)
        fail_encoding(source, first);
    int more = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : 1;
    uint32_t character = first & (0x3FU >> more);
    for (int i = 0; i < more; i++) {
        uint32_t unit = next_unit(source, first);
        if ((unit & 0xC0) != 0x80)
            fail_encoding(source, first);
        character = character << 6 | (unit & 0x3F);
    }
    if (character < least[more])
        fail_encoding(source, first);
    return character;
}

static uint32_t next_character(Source *source)
{
    uint32_t first = next_unit(source, *source->next), character = first;
    if (source->encoding.unit_bytes == 1 && first >= 0x80) {
        character = finish_utf8(source, first);
    } else if (source->encoding.unit_bytes == 2 && (first & 0xFC00) == 0xD800) {
        uint32_t second = next_unit(source, first);
        if ((second & 0xFC00) == 0xDC00)
            character = 0x10000 + ((first & 0x3FF) << 10 | (second & 0x3FF));
    }
    if (character > 0x10FFFF || (character >= 0xD800 && character <= 0xDFFF))
        fail_encoding(source, first);
    return character;
}

char *put_utf8(char *out, uint32_t character)
{
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    *out++ = (char)(leads[more] | character >> 6 * more);
    while (more-- > 0)
        *out++ = (char)(0x80 | (character >> 6 * more & 0x3F));
    return out;
}

static bool is_space(uint32_t character)
{
    return character == '\t' || character == '\f' || character == '\v' || character == 0xA0 ||
           (character >= 0x2000 && character <= 0x200A) || character == 0x202F ||
           character == 0x3000;
}

void file_check_size(size_t length)
{
    if (length > MAX_FILE_BYTES)
        host_fail(FAIL_LIMIT, NULL, "the file has %zu bytes, and the limit is %d", length,
                  MAX_FILE_BYTES);
}

static char *decode(const char *bytes, size_t length, bool exactly)
{
    file_check_size(length);
    const unsigned char *start = (const unsigned char *)bytes;
    Source source = {detect_encoding(bytes, length), start, start + length, 1};
    /* UTF-16 grows the most: two bytes may become three. */
    char *text = NEW(char, length + length / 2 + 1), *out = text;
    uint32_t previous = 0;

    for (int count = 0; source.next < source.end; count++) {
        if (count % 65536 == 0)
            host_poll();
        uint32_t character = next_character(&source);
        bool kept = exactly && (character == '\t' || (count > 0 && character >= ' '));
        if (character == '\r' || character == '\n') {
            if (character == '\r' || previous != '\r') {
                *out++ = '\n';
                source.line++;
            }
        } else if ((is_space(character) && !kept) ||
                   (character == END_OF_FILE_MARK && source.next == source.end)) {
            *out++ = ' ';
        } else if (character < ' ' && !kept) {
            host_fail(FAIL_FILE, "If the file is compressed or a workbook, get its text out first.",
                      "line %d: control character 0x%02X does not belong in a text file",
                      source.line, character);
        } else if (kept || (character != BYTE_ORDER_MARK && character != ZERO_WIDTH_SPACE)) {
            out = put_utf8(out, character);
        }
        previous = character;
    }
    return text;
}

char *file_decode(const char *bytes, size_t length)
{
    return decode(bytes, length, false);
}

char *file_decode_exactly(const char *bytes, size_t length)
{
    return decode(bytes, length, true);
}
