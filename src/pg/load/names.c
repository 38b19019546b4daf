#include "postgres.h"

#include "common/hashfn.h"
#include "port/pg_bitutils.h"

#include "engine/lists.h"
#include "pg/load/names.h"
#include "pg/load/spelling.h"

typedef struct {
    const char *text;
    uint32 hash;
    int number;
    char status;
} Entry;

#define SH_PREFIX numbers
#define SH_ELEMENT_TYPE Entry
#define SH_KEY_TYPE const char *
#define SH_KEY text
#define SH_HASH_KEY(table, key) hash_bytes((const unsigned char *)(key), (int)strlen(key))
#define SH_EQUAL(table, a, b) (strcmp(a, b) == 0)
#define SH_STORE_HASH
#define SH_GET_HASH(table, entry) (entry)->hash
#define SH_RAW_ALLOCATOR(bytes) host_alloc(1, bytes)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

int names_find(const Names *names, const char *text)
{
    const Entry *entry = names->numbers ? numbers_lookup(names->numbers, text) : NULL;

    return entry ? entry->number : NONE;
}

int names_add(Names *names, const char *text)
{
    int number = names_find(names, text);
    bool found;

    if (number != NONE)
        return number;
    if (!names->numbers)
        names->numbers = numbers_create(64, NULL);

    size_t size = strlen(text) + 1;
    const char *copy = memcpy(NEW(char, size), text, size);

    number = numbers_insert(names->numbers, copy, &found)->number = names->count;
    APPEND(names->text, names->count) = copy;
    return number;
}

static void index_skeletons(Names *names)
{
    if (!names->skeletons)
        names->skeletons = NEW(Names, 1);
    while (names->n_indexed < names->count) {
        int id = names->n_indexed, known = names->skeletons->count;
        char *key = skeleton(names->text[id]);
        int number = names_add(names->skeletons, key);

        if (number == known)
            APPEND(names->first_alike, known) = id;
        APPEND(names->skeleton_of, names->n_indexed) = number;
        pfree(key);
        host_poll();
    }
}

int names_find_alike(Names *names, const char *text)
{
    index_skeletons(names);

    char *key = skeleton(text);
    int number = names_find(names->skeletons, key);

    pfree(key);
    return number == NONE ? NONE : names->first_alike[number];
}

int names_first_alike(Names *names, int id)
{
    index_skeletons(names);
    return names->first_alike[names->skeleton_of[id]];
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Compares the numbers that both texts start with, and moves past them. */
static int compare_numbers(const char **a, const char **b)
{
    int order = 0;

    while (**a == '0')
        ++*a;
    while (**b == '0')
        ++*b;
    for (; is_digit(**a) && is_digit(**b); ++*a, ++*b)
        if (order == 0)
            order = **a - **b;
    return is_digit(**a) ? 1 : is_digit(**b) ? -1 : order;
}

/* By bytes rather than by a collation, so that a seed gives one timetable on every server. */
static int compare_naturally(const void *first, const void *second, const void *context)
{
    const char *const *texts = context;
    const char *a = texts[*(const int *)first], *b = texts[*(const int *)second];

    while (*a || *b) {
        int order = is_digit(*a) && is_digit(*b) ? compare_numbers(&a, &b)
                                                 : (unsigned char)*a++ - (unsigned char)*b++;
        if (order)
            return order;
    }
    return strcmp(texts[*(const int *)first], texts[*(const int *)second]);
}

int *names_order(const Names *names)
{
    int *order = sets_new(names->count);

    sort_items(order, names->count, sizeof(int), compare_naturally, names->text);
    return order;
}

void names_free_index(Names *names)
{
    if (names->numbers)
        numbers_destroy(names->numbers);
    names->numbers = NULL;
    if (names->skeletons) {
        for (int i = 0; i < names->skeletons->count; i++)
            host_free((char *)names->skeletons->text[i]);
        names_free_index(names->skeletons);
    }
    names->skeletons = NULL;
}
