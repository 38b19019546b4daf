/* Helping with a misspelt word. Every list of words ends with NULL. */
#ifndef GASCHED_WORDS_H
#define GASCHED_WORDS_H

/* The index of a word, or NONE. */
int word_index(const char *word, const char *const *words);

/* "a, b or c" */
char *words_phrase(const char *const *words);

/* A hint that names the nearest word, and all of them if they are few. */
char *word_hint(const char *word, const char *const *words);

/* Is a name the word but for one letter, or for a missing "_id"? */
bool is_near_miss(const char *name, const char *word);

/* A user's value, cut short enough for a message. */
const char *clipped(const char *text);

#endif
