#include "engine/text.h"

#include <stdio.h>
#include <string.h>

void text_append_list(Text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    char brief[256];
    int written = vsnprintf(brief, sizeof brief, format, arguments);
    size_t added = written > 0 ? (size_t)written : 0;

    if (!text->data || text->length + added >= text->capacity) {
        size_t capacity = 2 * text->length + added + 1;
        char *larger = NEW(char, capacity);
        if (text->data) {
            memcpy(larger, text->data, text->length);
            host_free(text->data);
        }
        text->data = larger;
        text->capacity = capacity;
    }
    if (added < sizeof brief)
        memcpy(text->data + text->length, brief, added);
    else
        (void)vsnprintf(text->data + text->length, added + 1, format, again);
    text->length += added;
    text->data[text->length] = '\0';
    va_end(again);
}

void text_append(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_append_list(text, format, arguments);
    va_end(arguments);
}

char *text_format(const char *format, ...)
{
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_append_list(&text, format, arguments);
    va_end(arguments);
    return text.data;
}
