/* What a text looks like on a screen, in any database encoding and locale. */
#ifndef GASCHED_LOAD_SPELLING_H
#define GASCHED_LOAD_SPELLING_H

/* A copy without the spaces and invisible characters around it. */
char *trimmed(const char *text);
bool is_blank(const char *text);

/* Trimmed, without invisible characters, and with ASCII's spaces, dashes and small letters. */
char *plain_text(const char *text);

/*
 * Keys for comparing. They are UTF-8 whatever the database is, so they must never be shown.
 * folded() is the same for every letter case and Unicode form of a plain text. skeleton() also
 * drops spaces, and takes a Cyrillic or Greek letter for the Latin one that it resembles.
 */
char *folded(const char *text);
char *skeleton(const char *text);

/* Those of ASCII, so that a reader can see the difference. */
bool same_but_for_case_or_spaces(const char *a, const char *b);

/* Where two texts part: "character 3 is U+00A0 instead of U+0020". */
char *difference_phrase(const char *text, const char *other);

#endif
