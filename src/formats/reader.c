#include "formats/reader.h"

#include <string.h>

#include "engine/lists.h"
#include "engine/text.h"

#define SHOWN_BYTES 60
#define CUT_SHORT "The file may have been cut short."

static void add_words(Reader *reader, char *text, const char *separators)
{
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        if (reader->n_words % 4096 == 0)
            host_poll();
        APPEND(reader->words, reader->n_words) = text;
        text += strcspn(text, separators);
        if (*text)
            *text++ = '\0';
    }
}

Reader reader_open(char *text)
{
    Reader reader = {.rest = text};
    reader_next(&reader);
    if (!reader.n_words)
        host_fail(FAIL_FILE, NULL, "the file is empty");
    return reader;
}

void reader_next(Reader *reader)
{
    if (reader->words)
        host_free(reader->words);
    reader->words = NULL;
    reader->n_words = 0;
    while (!reader->n_words && *reader->rest) {
        char *line = reader->rest;
        reader->rest += strcspn(line, "\n");
        if (*reader->rest)
            *reader->rest++ = '\0';
        reader->line++;
        host_poll();
        add_words(reader, line, " ,;");
    }
}

void reader_split(Reader *reader, const char *separators)
{
    Reader split = {.rest = reader->rest, .line = reader->line};
    for (int word = 0; word < reader->n_words; word++)
        add_words(&split, reader->words[word], separators);
    if (reader->n_words && !split.n_words)
        reader_fail(reader, NULL, "there is nothing but punctuation");
    if (reader->words)
        host_free(reader->words);
    *reader = split;
}

/* Not tolower(), which follows the locale: a Turkish I is not an i. */
static int ascii_lower(char character)
{
    return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

bool same_but_for_case(const char *a, const char *b)
{
    while (*a && ascii_lower(*a) == ascii_lower(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

bool reader_has(const Reader *reader, int word, const char *keyword)
{
    return word < reader->n_words && same_but_for_case(reader->words[word], keyword);
}

void reader_expect(const Reader *reader, int n_words, const char *shape)
{
    if (reader->n_words != n_words)
        reader_unexpected(reader, NULL, text_format("\"%s\"", shape));
}

int reader_number(const Reader *reader, int word, int least, int most, const char *what)
{
    const char *text = reader->words[word];
    const char *digits = text + (*text == '-' || *text == '+'), *end = digits;
    int64_t value = 0;
    while (*end >= '0' && *end <= '9' && value <= INT32_MAX)
        value = value * 10 + (*end++ - '0');
    if (*text == '-')
        value = -value;
    if (end == digits || *end || value < least || value > most)
        reader_fail(reader, NULL, "%s must be a whole number from %d to %d, not \"%s\"", what,
                    least, most, shortened(text));
    return (int)value;
}

void reader_check_count(const Reader *reader, int found, int announced, const char *rows)
{
    if (found != announced)
        reader_fail(reader, reader->n_words ? NULL : CUT_SHORT,
                    "the %s end after %d, but the file announces %d", rows, found, announced);
}

void reader_fail(const Reader *reader, const char *hint, const char *format, ...)
{
    Text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_append_list(&message, format, arguments);
    va_end(arguments);
    host_fail(FAIL_FILE, hint, "line %d: %s", reader->line, message.data);
}

void reader_unexpected(const Reader *reader, const char *hint, const char *expected)
{
    if (!reader->n_words)
        reader_fail(reader, CUT_SHORT, "expected %s, but the file ends", expected);
    Text line = {0};
    text_append(&line, "%s", reader->words[0]);
    for (int word = 1; word < reader->n_words && line.length <= SHOWN_BYTES; word++)
        text_append(&line, " %s", reader->words[word]);
    reader_fail(reader, hint, "expected %s, but found \"%s\"", expected, shortened(line.data));
}

const char *shortened(const char *text)
{
    if (strlen(text) <= SHOWN_BYTES)
        return text;
    /* After an ASCII byte a character starts, in every encoding that a server can have. */
    int length = SHOWN_BYTES;
    while (length > 0 && (unsigned char)text[length - 1] >= 0x80)
        length--;
    return text_format("%.*s...", length, text);
}
