#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_conversion.h"
#include "catalog/pg_namespace.h"
#include "common/string.h"
#include "common/unicode_norm.h"
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "nodes/value.h"
#include "utils/formatting.h"
#include "utils/memutils.h"

#include "engine/arithmetic.h"
#include "pg/load/spelling.h"

#define INVISIBLE 0
#define PRIVATE_USE 0x100000U /* where characters go that Unicode does not have */

/* Characters that show as nothing, or as one of ASCII's. In order. */
static const struct {
    pg_wchar first, last, shown;
} stand_ins[] = {
    {0x0080, 0x0084, INVISIBLE},  {0x0085, 0x0085, ' '},       {0x0086, 0x009F, INVISIBLE},
    {0x00A0, 0x00A0, ' '},        {0x00AD, 0x00AD, INVISIBLE}, {0x00B4, 0x00B4, '\''},
    {0x02BB, 0x02BC, '\''},       {0x034F, 0x034F, INVISIBLE}, {0x061C, 0x061C, INVISIBLE},
    {0x115F, 0x1160, INVISIBLE},  {0x1680, 0x1680, ' '},       {0x17B4, 0x17B5, INVISIBLE},
    {0x180B, 0x180F, INVISIBLE},  {0x2000, 0x200A, ' '},       {0x200B, 0x200F, INVISIBLE},
    {0x2010, 0x2015, '-'},        {0x2018, 0x2019, '\''},      {0x201C, 0x201D, '"'},
    {0x2028, 0x2029, ' '},        {0x202A, 0x202E, INVISIBLE}, {0x202F, 0x202F, ' '},
    {0x2032, 0x2032, '\''},       {0x2043, 0x2043, '-'},       {0x205F, 0x205F, ' '},
    {0x2060, 0x206F, INVISIBLE},  {0x2212, 0x2212, '-'},       {0x2800, 0x2800, ' '},
    {0x3000, 0x3000, ' '},        {0x3164, 0x3164, INVISIBLE}, {0xFE00, 0xFE0F, INVISIBLE},
    {0xFE58, 0xFE58, '-'},        {0xFE63, 0xFE63, '-'},       {0xFEFF, 0xFEFF, INVISIBLE},
    {0xFFA0, 0xFFA0, INVISIBLE},  {0xFFF0, 0xFFFC, INVISIBLE}, {0x1D173, 0x1D17A, INVISIBLE},
    {0xE0000, 0xE0FFF, INVISIBLE}};

/* Cyrillic, then Greek, letters that pass for a Latin one in at least one of their cases. */
static const struct {
    pg_wchar capital, small, latin;
} twins[] = {{0x405, 0x455, 's'}, {0x406, 0x456, 'i'}, {0x408, 0x458, 'j'}, {0x410, 0x430, 'a'},
             {0x412, 0x432, 'b'}, {0x415, 0x435, 'e'}, {0x41A, 0x43A, 'k'}, {0x41C, 0x43C, 'm'},
             {0x41D, 0x43D, 'h'}, {0x41E, 0x43E, 'o'}, {0x420, 0x440, 'p'}, {0x421, 0x441, 'c'},
             {0x422, 0x442, 't'}, {0x423, 0x443, 'y'}, {0x425, 0x445, 'x'}, {0x4AE, 0x4AF, 'y'},
             {0x4BA, 0x4BB, 'h'}, {0x4C0, 0x4CF, 'i'}, {0x500, 0x501, 'd'}, {0x51A, 0x51B, 'q'},
             {0x51C, 0x51D, 'w'}, {0x391, 0x3B1, 'a'}, {0x392, 0x3B2, 'b'}, {0x395, 0x3B5, 'e'},
             {0x396, 0x3B6, 'z'}, {0x397, 0x3B7, 'h'}, {0x399, 0x3B9, 'i'}, {0x39A, 0x3BA, 'k'},
             {0x39C, 0x3BC, 'm'}, {0x39D, 0x3BD, 'n'}, {0x39F, 0x3BF, 'o'}, {0x3A1, 0x3C1, 'p'},
             {0x3A4, 0x3C4, 't'}, {0x3A5, 0x3C5, 'y'}, {0x3A7, 0x3C7, 'x'}};

/* Without an error, since a code page has gaps. 0 if it cannot be converted. */
static pg_wchar converted(const char *character, int length, int encoding)
{
    Oid conversion = FindDefaultConversion(PG_CATALOG_NAMESPACE, encoding, PG_UTF8);
    unsigned char utf8[MAX_MULTIBYTE_CHAR_LEN * MAX_CONVERSION_GROWTH + 1] = {0};

    if (OidIsValid(conversion))
        pg_do_encoding_conversion_buf(conversion, encoding, PG_UTF8, (unsigned char *)character,
                                      length, utf8, sizeof(utf8), true);
    return *utf8 && !utf8[pg_utf_mblen(utf8)] ? utf8_to_unicode(utf8) : 0;
}

/* SQL_ASCII is read as UTF-8 where it is that. */
static pg_wchar take_beyond_ascii(const char **text)
{
    const char *start = *text;
    const unsigned char *bytes = (const unsigned char *)start;
    int encoding = GetDatabaseEncoding() == PG_SQL_ASCII ? PG_UTF8 : GetDatabaseEncoding();
    int length =
        pg_encoding_verifymbchar(encoding, start, (int)strnlen(start, MAX_MULTIBYTE_CHAR_LEN));

    *text += max_int(length, 1);
    if (length < 1)
        return PRIVATE_USE + *bytes;

    pg_wchar code =
        encoding == PG_UTF8 ? utf8_to_unicode(bytes) : converted(start, length, encoding);
    return code ? code
                : PRIVATE_USE + (length > 1 ? bytes[length - 2] << 8 : 0) + bytes[length - 1];
}

/* Moves past a character, and returns its code point. */
static inline pg_wchar take_character(const char **text)
{
    return IS_HIGHBIT_SET(**text) ? take_beyond_ascii(text) : (unsigned char)*(*text)++;
}

/* ASCII's letters come back small. */
static inline pg_wchar shown_as(pg_wchar code)
{
    if (code >= 0xFF01 && code <= 0xFF5E) /* full width */
        code -= 0xFF01 - '!';
    if (code >= '\t' && code <= '\r')
        return ' ';
    if (code < ' ' || code == 0x7F)
        return INVISIBLE;
    if (code < 0x80)
        return code >= 'A' && code <= 'Z' ? code + ('a' - 'A') : code;
    for (int i = 0; i < COUNT_OF(stand_ins) && code >= stand_ins[i].first; i++)
        if (code <= stand_ins[i].last)
            return stand_ins[i].shown;
    return code;
}

static const char *skip_blanks(const char *text)
{
    const char *next = text;

    while (*text && shown_as(take_character(&next)) <= ' ')
        text = next;
    return text;
}

/* Every cell is asked, and nearly all start with a letter or digit of ASCII. */
bool is_blank(const char *text)
{
    return (*text < '0' || *text > 'z') && !*skip_blanks(text);
}

char *trimmed(const char *text)
{
    const char *start = skip_blanks(text), *end = start;

    for (const char *c = start; *c;)
        if (shown_as(take_character(&c)) > ' ')
            end = c;
    return pnstrdup(start, end - start);
}

char *plain_text(const char *text)
{
    char *plain = palloc(strlen(text) + 1), *end = plain;

    while (*text) {
        const char *start = text;
        pg_wchar code = shown_as(take_character(&text));

        if (code >= 0x80)
            while (start < text)
                *end++ = *start++;
        else if (code > ' ' || (code == ' ' && end > plain && end[-1] != ' '))
            *end++ = (char)code;
    }
    end[end > plain && end[-1] == ' ' ? -1 : 0] = '\0';
    return plain;
}

/* The database's own may be C, which knows the case of ASCII alone. */
static Oid case_collation(void)
{
    static const char *const names[] = {"pg_c_utf8", "und-x-icu", "C.utf8"};

    for (int i = 0; i < COUNT_OF(names); i++) {
        Oid collation = get_collation_oid(
            list_make2(makeString("pg_catalog"), makeString((char *)names[i])), true);

        if (OidIsValid(collation))
            return collation;
    }
    return DEFAULT_COLLATION_OID;
}

static pg_wchar latin_twin(pg_wchar code)
{
    for (int i = 0; i < COUNT_OF(twins) && code >= 0x80; i++)
        if (code == twins[i].capital || code == twins[i].small)
            return twins[i].latin;
    return code;
}

static char *unicode_key(const char *plain, bool with_twins)
{
    const char *lower = str_tolower(plain, strlen(plain), case_collation());
    pg_wchar *codes = palloc0((strlen(lower) + 1) * sizeof(pg_wchar)), previous = 0;
    StringInfoData key;

    for (pg_wchar *code = codes; *lower; code++)
        *code = take_character(&lower);
    initStringInfo(&key);
    for (const pg_wchar *c = unicode_normalize(UNICODE_NFKD, codes); *c; previous = *c++) {
        /* Small letters that share a capital: the final sigma, the sharp s, Turkish's two i's. */
        pg_wchar code = *c == 0x3C2 ? 0x3C3 : *c == 0x131 ? 'i' : shown_as(*c);
        unsigned char utf8[MAX_MULTIBYTE_CHAR_LEN + 1] = {0};

        if (code == 0xDF)
            appendStringInfoString(&key, "ss");
        else if (code != 0x307 || previous != 'i') {
            unicode_to_utf8(with_twins ? latin_twin(code) : code, utf8);
            appendStringInfoString(&key, (char *)utf8);
        }
    }
    return key.data;
}

/* The work's memory is given back, since there may be a key for each of a million students. */
static char *key_of(const char *text, bool with_twins)
{
    char *key = plain_text(text);

    if (pg_is_ascii(key))
        return key;

    MemoryContext work =
        AllocSetContextCreate(CurrentMemoryContext, "gasched key", ALLOCSET_DEFAULT_SIZES);
    MemoryContext outer = MemoryContextSwitchTo(work);
    const char *made = unicode_key(key, with_twins);

    MemoryContextSwitchTo(outer);
    pfree(key);
    key = pstrdup(made);
    MemoryContextDelete(work);
    return key;
}

char *folded(const char *text)
{
    return key_of(text, false);
}

static char *drop_spaces(char *text)
{
    char *end = text;

    for (const char *c = text; *c; c++)
        if (*c != ' ')
            *end++ = *c;
    *end = '\0';
    return text;
}

char *skeleton(const char *text)
{
    return drop_spaces(key_of(text, true));
}

bool same_but_for_case_or_spaces(const char *a, const char *b)
{
    size_t length = strlen(a), other_length = strlen(b);

    return strcmp(drop_spaces(asc_tolower(a, length)), drop_spaces(asc_tolower(b, other_length))) ==
           0;
}

char *difference_phrase(const char *text, const char *other)
{
    int position = 0;
    pg_wchar code, other_code;

    do {
        code = take_character(&text);
        other_code = take_character(&other);
        position++;
    } while (code && code == other_code);
    if (!code)
        return psprintf("it lacks a U+%04X at its end", other_code);
    if (!other_code)
        return psprintf("character %d is an extra U+%04X", position, code);
    return psprintf("character %d is U+%04X instead of U+%04X", position, code, other_code);
}
