/* From a file as somebody saved it to plain text. */
#ifndef GASCHED_DECODE_H
#define GASCHED_DECODE_H

#include "engine/host.h"

#define MAX_FILE_BYTES (200 << 20)

void file_check_size(size_t length);

/* Does the file show by itself, with a byte-order mark or its zero bytes, that it is Unicode? */
bool file_marks_encoding(const char *bytes, size_t length);

/*
 * The first byte outside ASCII, if all such stand alone or in pairs that are not UTF-8, as accented
 * Latin letters do in a code page. Else NULL.
 */
const char *file_western_letter(const char *bytes, size_t length);

/*
 * Reads UTF-8, UTF-16 or UTF-32 and returns UTF-8 in which every line ends with \n, every kind
 * of space is ' ', and no control character or byte-order mark is left.
 */
char *file_decode(const char *bytes, size_t length);

/* The same, but tabs and the spaces outside ASCII stay: in XML and CSV they mean something. */
char *file_decode_exactly(const char *bytes, size_t length);

/* Returns the end of what it wrote. */
char *put_utf8(char *out, uint32_t character);

#endif
