#include "postgres.h"

#include "common/hashfn.h"

#include "engine/lists.h"
#include "engine/random.h"
#include "pg/load/names.h"
#include "pg/load/spelling.h"

#define FIRST_ENTRIES 64
#define INDEXED_AT_ONCE 16
#define IS_HASH ((uint64)1 << 63)

/* Most ids are short enough to be their own keys, and are found without reading their texts. */
struct NameEntry {
    uint64 key; /* 0: unused */
    int number;
};

static uint64 key_of(const char *text)
{
    uint64 key = 1;

    for (const char *c = text; c < text + sizeof key; key = key << 8 | (unsigned char)*c++)
        if (!*c)
            return key;
    return hash_bytes((const unsigned char *)text, (int)strlen(text)) | IS_HASH;
}

/* The one that has the text, or else the one that would. */
static NameEntry *find_entry(const Names *names, uint64 key, const char *text)
{
    for (uint64 at = random_bits(&(Random){key});; at++) {
        NameEntry *entry = &names->entries[at & (names->n_entries - 1)];

        if (!entry->key || (entry->key == key &&
                            (!(key & IS_HASH) || strcmp(names->text[entry->number], text) == 0)))
            return entry;
    }
}

static void widen_index(Names *names, int count)
{
    NameEntry *old = names->entries;
    size_t n_old = names->n_entries;

    names->n_entries = Max(n_old, FIRST_ENTRIES);
    while (names->n_entries <= 2 * (size_t)count)
        names->n_entries *= 2;
    names->entries = NEW(NameEntry, names->n_entries);
    for (size_t i = 0; i < n_old; i++, host_poll())
        if (old[i].key)
            *find_entry(names, old[i].key, names->text[old[i].number]) = old[i];
    host_free(old);
}

int names_find(const Names *names, const char *text)
{
    const NameEntry *entry = names->entries ? find_entry(names, key_of(text), text) : NULL;

    return entry && entry->key ? entry->number : NONE;
}

int names_add(Names *names, const char *text)
{
    if (2 * (size_t)names->count >= names->n_entries)
        widen_index(names, names->count);

    uint64 key = key_of(text);
    NameEntry *entry = find_entry(names, key, text);

    if (!entry->key) {
        size_t size = strlen(text) + 1;
        const char *copy = memcpy(NEW(char, size), text, size);

        *entry = (NameEntry){key, names->count};
        APPEND(names->text, names->count) = copy;
    }
    return entry->number;
}

/* A large index is not in the cache, and asking for several entries at once hides the wait. */
static void index_some_skeletons(Names *names)
{
    Names *skeletons = names->skeletons;
    int count = Min(names->count - names->n_indexed, INDEXED_AT_ONCE);
    char *keys[INDEXED_AT_ONCE];

    for (int i = 0; i < count; i++) {
        keys[i] = skeleton(names->text[names->n_indexed + i]);
        __builtin_prefetch(&skeletons->entries[random_bits(&(Random){key_of(keys[i])}) &
                                               (skeletons->n_entries - 1)]);
    }
    for (int i = 0; i < count; i++) {
        int known = skeletons->count, number = names_add(skeletons, keys[i]);

        if (number == known)
            APPEND(names->first_alike, known) = names->n_indexed;
        APPEND(names->skeleton_of, names->n_indexed) = number;
        pfree(keys[i]);
    }
}

static void index_skeletons(Names *names)
{
    if (!names->skeletons) {
        names->skeletons = NEW(Names, 1);
        widen_index(names->skeletons, names->count);
    }
    for (; names->n_indexed < names->count; host_poll())
        index_some_skeletons(names);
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
    host_free(names->entries);
    names->entries = NULL;
    names->n_entries = 0;
    if (names->skeletons) {
        for (int i = 0; i < names->skeletons->count; i++)
            host_free((char *)names->skeletons->text[i]);
        names_free_index(names->skeletons);
    }
    names->skeletons = NULL;
}
