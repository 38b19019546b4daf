#include "postgres.h"

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "utils/varlena.h"

#include "engine/arithmetic.h"
#include "pg/words.h"

#define MOST_BYTES_SHOWN 80
#define MOST_WORDS_SHOWN 20
#define LEAST_NEAR_MISS 5 /* letters: shorter words are all alike */

int word_index(const char *word, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (strcmp(word, words[i]) == 0)
            return i;
    return NONE;
}

static char *lowered(const char *word)
{
    char *lower = pstrdup(clipped(word));

    for (char *c = lower; *c; c++)
        *c = (char)pg_ascii_tolower((unsigned char)*c);
    return lower;
}

bool is_near_miss(const char *name, const char *word)
{
    int length = (int)strlen(word);

    if (abs((int)strlen(name) - length) > 3)
        return false;

    char *lower = lowered(name);
    if (strcmp(psprintf("%s_id", lower), word) == 0)
        return true;
    return length >= LEAST_NEAR_MISS &&
           varstr_levenshtein(lower, (int)strlen(lower), word, length, 1, 1, 1, true) == 1;
}

static const char *nearest_word(const char *word, const char *const *words)
{
    char *lower = lowered(word);
    const char *nearest = words[0];
    int least = PG_INT32_MAX;

    for (; *words; words++) {
        /* Adding letters is cheapest, since people shorten words more than they lengthen them. */
        int distance = varstr_levenshtein(lower, (int)strlen(lower), *words, (int)strlen(*words), 1,
                                          2, 2, true);
        if (distance < least) {
            least = distance;
            nearest = *words;
        }
    }
    return nearest;
}

char *words_phrase(const char *const *words)
{
    StringInfoData phrase;

    initStringInfo(&phrase);
    for (int i = 0; words[i]; i++)
        appendStringInfo(&phrase, "%s%s", i == 0 ? "" : words[i + 1] ? ", " : " or ", words[i]);
    return phrase.data;
}

char *word_hint(const char *word, const char *const *words)
{
    int count = 0;

    while (words[count])
        count++;
    if (count == 0)
        return pstrdup("It takes none.");

    char *hint = psprintf("Did you mean \"%s\"?", nearest_word(word, words));
    if (count == 1 || count > MOST_WORDS_SHOWN)
        return hint;
    return psprintf("%s It can be %s.", hint, words_phrase(words));
}

const char *clipped(const char *text)
{
    int length = (int)strnlen(text, MOST_BYTES_SHOWN + 1);

    if (length <= MOST_BYTES_SHOWN)
        return text;
    return psprintf("%.*s...", pg_mbcliplen(text, length, MOST_BYTES_SHOWN - 3), text);
}
