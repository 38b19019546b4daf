/* Growing arrays, and lists of integers packed end to end. */
#ifndef GASCHED_LISTS_H
#define GASCHED_LISTS_H

#include "engine/arithmetic.h"
#include "engine/host.h"

/* Returns the array, moved if need be, with room for one more item after the first `count`. */
void *array_reserve(void *items, int count, size_t size);

/* Appends a zeroed item to an array that began as NULL, and is that item. */
#define APPEND(items, count)                                                                       \
    (*((items) = array_reserve((items), (count), sizeof *(items)), &(items)[(count)++]))

typedef struct {
    const int *items;
    int count;
} IntList;

/* A list of one item, which is empty for NONE. It lives until the end of the block. */
#define LIST_OF(a) ((IntList){(const int[]){a}, (a) != NONE})
/* A list of two items, or of one where they are equal. */
#define LIST_OF_TWO(a, b) ((IntList){(const int[]){a, b}, (a) == (b) ? 1 : 2})

#define FOR_EACH_IN(item, list)                                                                    \
    for (IntList item##_rest = (list); item##_rest.count; item##_rest.count = 0)                   \
        for (int item; item##_rest.count-- > 0 && ((item) = *item##_rest.items++, true);)

/* Where a sorted list has an item, or NONE. */
int list_find(IntList list, int item);
int list_rank(IntList list, int item); /* how many of its items are less */
int list_compare(IntList a, IntList b);

/* For a short list in any order. */
static inline bool list_has(IntList list, int item)
{
    for (int i = 0; i < list.count; i++)
        if (list.items[i] == item)
            return true;
    return false;
}

/* That many integers, all NONE. */
int *new_nones(int count);

/* Frees each of its arguments that is not NULL. */
#define FREE_ALL(...)                                                                              \
    free_all((const void *[]){__VA_ARGS__}, COUNT_OF(((const void *[]){__VA_ARGS__})))
void free_all(const void *const *pointers, int count);

/* Of sorted rows that begin with two integers, the one that begins with these; or NULL. */
const void *find_by_pair(const void *rows, int count, size_t size, int first, int second);

typedef struct {
    int count;
    int *start; /* count + 1 offsets into items */
    int *items;
} Lists;

static inline IntList list_at(const Lists *lists, int index)
{
    return (IntList){lists->items + lists->start[index],
                     lists->start[index + 1] - lists->start[index]};
}

/* Large lists are not in the cache, and asking for all that will be read at once hides the wait. */
static inline void lists_prefetch(const Lists *lists, IntList keys)
{
    FOR_EACH_IN (key, keys)
        __builtin_prefetch(lists->items + lists->start[key]);
}

typedef struct {
    int list, item;
} Pair;

typedef struct {
    Pair *items;
    int count;
} Pairs;

static inline void pairs_add(Pairs *pairs, int list, int item)
{
    if (!(pairs->count & (pairs->count - 1)))
        pairs->items = array_reserve(pairs->items, pairs->count, sizeof(Pair));
    pairs->items[pairs->count++] = (Pair){list, item};
}

static inline void pairs_add_given(Pairs *pairs, int list, int item)
{
    if (list != NONE && item != NONE)
        pairs_add(pairs, list, item);
}

/* Sorted lists without repeats. Frees the pairs. */
Lists lists_from_pairs(Pairs *pairs, int n_lists);

/* For each item, the lists that have it, sorted. */
Lists lists_invert(const Lists *lists, int n_items);

void lists_free(Lists *lists);

/* Gives each value of some of the lists once. The result lasts until the next call. */
typedef struct {
    int *items;
    int count;
    unsigned *seen, turn;
} Gatherer;
Gatherer gatherer_new(int n_values);
IntList gather(Gatherer *gatherer, const Lists *lists, IntList keys);
void gatherer_free(Gatherer *gatherer);

/* A stable sort that a cancel can interrupt. */
typedef int (*Comparison)(const void *a, const void *b, const void *context);
void sort_items(void *items, int count, size_t size, Comparison compare, const void *context);

IntList sort_ints(int *items, int count);

/* 0 .. count-1 by rising key, ties in rising order. */
int *order_by_key(const int64_t *keys, int count);

/* The same, with ties by a comparison of those numbers: far quicker than that alone. */
int *order_by_key_then(const int64_t *keys, int count, Comparison compare, const void *context);

/* Disjoint sets over 0 .. count-1. A set is named by its lowest member. */
int *sets_new(int count);
int sets_find(int *sets, int member);
void sets_join(int *sets, int a, int b);

#endif
