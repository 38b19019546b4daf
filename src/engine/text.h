/* Building sentences. */
#ifndef GASCHED_TEXT_H
#define GASCHED_TEXT_H

#include "engine/host.h"

/* Starts as {0}. Its data is NULL until something is appended. */
typedef struct {
    char *data;
    size_t length, capacity;
} Text;

void text_append(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_append_list(Text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
char *text_format(const char *format, ...) PRINTF_LIKE(1, 2);

/* The ending of a plural. */
static inline const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
