#include "formats/number_format.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_CODE 255
#define DIGIT_PLACE '\1'
#define POINT_PLACE '\2'

typedef struct {
    NumberFormat format;
    size_t length;
    bool has_no_picture, has_date, has_month_or_minute, has_clock, has_elapsed, has_percent;
} Parse;

static void add_to_picture(Parse *parse, char character)
{
    if (parse->length + 1 < sizeof parse->format.picture)
        parse->format.picture[parse->length++] = character;
    else
        parse->has_no_picture = true;
}

static void add_literal(Parse *parse, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        parse->has_no_picture |= (unsigned char)text[i] < ' ';
        add_to_picture(parse, text[i]);
    }
}

/* Returns how many characters it took. */
static size_t take_token(Parse *parse, const char *code)
{
    if (*code == '"' || *code == '[') {
        size_t length = strcspn(code + 1, *code == '"' ? "\"" : "]");
        if (*code == '"')
            add_literal(parse, code + 1, length);
        else
            parse->has_elapsed |= length && strspn(code + 1, "hHmMsS") == length;
        return 1 + length + (code[1 + length] != '\0');
    }
    if (strchr("\\_*", *code) && code[1]) {
        add_literal(parse, code + 1, *code == '\\');
        return 2;
    }
    if (*code == '0' || *code == '.') {
        add_to_picture(parse, *code == '0' ? DIGIT_PLACE : POINT_PLACE);
    } else if (strchr(" -()", *code)) {
        add_literal(parse, code, 1);
    } else {
        parse->has_no_picture = true;
        parse->has_date |= strchr("dDyY", *code) != NULL;
        parse->has_month_or_minute |= strchr("mM", *code) != NULL;
        parse->has_clock |= strchr("hHsS", *code) != NULL;
        parse->has_percent |= *code == '%';
    }
    return 1;
}

NumberFormat number_format_parse(const char *code)
{
    Parse parse = {0};
    /* The first section is for positive numbers. */
    for (const char *at = code; *at && *at != ';' && at - code < LONGEST_CODE;)
        at += take_token(&parse, at);
    if (parse.has_no_picture || !strchr(parse.format.picture, DIGIT_PLACE))
        parse.format.picture[0] = '\0';
    parse.format.shows = parse.has_elapsed           ? SHOWS_ELAPSED
                         : parse.has_date            ? SHOWS_DATE
                         : parse.has_clock           ? SHOWS_TIME
                         : parse.has_month_or_minute ? SHOWS_DATE
                         : parse.has_percent         ? SHOWS_PERCENT
                                                     : SHOWS_NUMBER;
    return parse.format;
}

/* From 27 on they are those of East Asia and Thailand. */
NumberFormat number_format_builtin(int id)
{
    static const struct {
        int first, last;
        const char *code;
    } ranges[] = {{2, 2, "0.00"}, {9, 10, "%"},  {14, 17, "d"},   {18, 21, "h"}, {22, 22, "d"},
                  {27, 31, "d"},  {32, 35, "h"}, {36, 36, "d"},   {45, 45, "s"}, {46, 46, "[h]"},
                  {47, 47, "s"},  {50, 58, "d"}, {71, 74, "d"},   {75, 76, "h"}, {77, 77, "d"},
                  {78, 78, "s"},  {81, 81, "d"}, {79, 79, "[h]"}, {80, 80, "s"}};
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (id >= ranges[i].first && id <= ranges[i].last)
            return number_format_parse(ranges[i].code);
    return (NumberFormat){0};
}

void show_number(double number, const NumberFormat *format, char shown[SHOWN_NUMBER_BYTES])
{
    (void)snprintf(shown, SHOWN_NUMBER_BYTES, "%.15g", number == 0 ? 0 : number);
    if (!format || !*format->picture || number < 0 || number >= 1e15)
        return;

    int before = 0, after = 0, points = 0;
    for (const char *place = format->picture; *place; place++) {
        points += *place == POINT_PLACE;
        *(points ? &after : &before) += *place == DIGIT_PLACE;
    }
    char digits[SHOWN_NUMBER_BYTES / 2];
    int length = snprintf(digits, sizeof digits, "%0*.*f", before + (after ? 1 + after : 0), after,
                          fabs(number));
    /* A format that rounds could show two ids as one. */
    if (!before || points != (after > 0) || strtod(digits, NULL) != strtod(shown, NULL))
        return;

    const char *digit = digits;
    int spare = length - before - points - after; /* they go in the first place */
    for (const char *place = format->picture; *place; place++) {
        if (*place != DIGIT_PLACE && *place != POINT_PLACE) {
            *shown++ = *place;
            continue;
        }
        for (; spare > 0; spare--)
            *shown++ = *digit++;
        *shown++ = *digit++;
    }
    *shown = '\0';
}
