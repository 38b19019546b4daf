/* Decoded text as lines of words, with errors that name the line. */
#ifndef GASCHED_READER_H
#define GASCHED_READER_H

#include "engine/host.h"

typedef struct {
    char *rest;
    int line;     /* of `words`, from 1 */
    char **words; /* of the current line */
    int n_words;  /* 0 only at the end of the file */
} Reader;

/* Starts on the first line that has a word. The text is cut up in place. */
Reader reader_open(char *text);

/* Moves on, past blank lines. Spaces, commas and semicolons separate words. */
void reader_next(Reader *reader);

/* Splits the line at these characters too. */
void reader_split(Reader *reader, const char *separators);

/* Is this the word, in any letter case? */
bool reader_has(const Reader *reader, int word, const char *keyword);

/* Requires so many words. `shape` spells them out for the message. */
void reader_expect(const Reader *reader, int n_words, const char *shape);

/* A word as a whole number in a range. `what` names it for the message. */
int reader_number(const Reader *reader, int word, int least, int most, const char *what);

/* At the end of a section, requires as many rows as were announced. */
void reader_check_count(const Reader *reader, int found, int announced, const char *rows);

_Noreturn void reader_fail(const Reader *reader, const char *hint, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Fails with what was expected and what is there instead. */
_Noreturn void reader_unexpected(const Reader *reader, const char *hint, const char *expected);

/* Cut short enough for a message. */
const char *shortened(const char *text);

bool same_but_for_case(const char *a, const char *b);

#endif
