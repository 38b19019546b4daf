#include "engine/lists.h"

#include <string.h>

#define FIRST_CAPACITY 8
#define FEW_KEYS 64 /* are sooner compared than counted */

/* The capacity is not stored: an array is full when its count is a power of two. */
void *array_reserve(void *items, int count, size_t size)
{
    if (items && (count < FIRST_CAPACITY || count & (count - 1))) {
        memset((char *)items + (size_t)count * size, 0, size);
        return items;
    }
    if (count >= 1 << 30)
        host_fail(FAIL_LIMIT, "Schedule fewer events at a time.",
                  "the input needs a list of more than %d items", 1 << 30);
    void *larger = host_alloc(count ? 2 * (size_t)count : FIRST_CAPACITY, size);
    if (items) {
        memcpy(larger, items, (size_t)count * size);
        host_free(items);
    }
    return larger;
}

int list_rank(IntList list, int item)
{
    int low = 0, high = list.count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (list.items[middle] < item)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int list_find(IntList list, int item)
{
    int at = list_rank(list, item);
    return at < list.count && list.items[at] == item ? at : NONE;
}

int list_compare(IntList a, IntList b)
{
    for (int i = 0; i < a.count && i < b.count; i++)
        if (a.items[i] != b.items[i])
            return a.items[i] < b.items[i] ? -1 : 1;
    return (a.count > b.count) - (a.count < b.count);
}

/* Lists of those sizes. Each start is where its list will end, for put_before(). */
static Lists lists_sized(int *sizes, int n_lists)
{
    for (int i = 0; i < n_lists; i++)
        sizes[i + 1] += sizes[i];
    return (Lists){n_lists, sizes, NEW(int, sizes[n_lists])};
}

static void put_before(Lists *lists, int list, int item)
{
    lists->items[--lists->start[list]] = item;
}

static void drop_repeats(Lists *lists)
{
    int kept = 0;
    for (int list = 0, i = 0; list < lists->count; list++) {
        int first = kept;
        for (; i < lists->start[list + 1]; i++)
            if (kept == first || lists->items[kept - 1] != lists->items[i])
                lists->items[kept++] = lists->items[i];
        lists->start[list] = first;
    }
    lists->start[lists->count] = kept;
}

/* Would each list be sorted if its items were taken as they come? */
static bool are_in_order(const Pairs *pairs)
{
    bool by_item = true, by_list = true;
    for (int i = 1; i < pairs->count && (by_item || by_list); i++) {
        Pair before = pairs->items[i - 1], own = pairs->items[i];
        by_item &= before.item <= own.item;
        by_list &= before.list < own.list || (before.list == own.list && before.item <= own.item);
    }
    return by_item || by_list;
}

/* Keeps the order in which they came, and frees them. */
static Lists group_pairs(Pairs *pairs, int n_lists)
{
    int *sizes = NEW(int, (size_t)n_lists + 1);
    for (int i = 0; i < pairs->count; i++)
        sizes[pairs->items[i].list]++;
    Lists lists = lists_sized(sizes, n_lists);
    for (int i = pairs->count - 1; i >= 0; i--) {
        if (i % 65536 == 0)
            host_poll();
        put_before(&lists, pairs->items[i].list, pairs->items[i].item);
    }
    FREE_ALL(pairs->items);
    *pairs = (Pairs){0};
    return lists;
}

/* Grouping by item and then inverting sorts in linear time. */
static Lists sort_pairs(Pairs *pairs, int n_lists)
{
    int n_items = 0;
    for (Pair *pair = pairs->items; pair < pairs->items + pairs->count; pair++) {
        n_items = max_int(n_items, pair->item + 1);
        *pair = (Pair){pair->item, pair->list};
    }
    Lists by_item = group_pairs(pairs, n_items), lists = lists_invert(&by_item, n_lists);
    lists_free(&by_item);
    return lists;
}

Lists lists_from_pairs(Pairs *pairs, int n_lists)
{
    Lists lists = are_in_order(pairs) ? group_pairs(pairs, n_lists) : sort_pairs(pairs, n_lists);
    drop_repeats(&lists);
    return lists;
}

Lists lists_invert(const Lists *lists, int n_items)
{
    int *sizes = NEW(int, (size_t)n_items + 1);
    for (int i = 0; i < lists->start[lists->count]; i++)
        sizes[lists->items[i]]++;
    Lists inverse = lists_sized(sizes, n_items);
    for (int list = lists->count - 1; list >= 0; list--) {
        if (list % 256 == 0)
            host_poll();
        FOR_EACH_IN (item, list_at(lists, list))
            put_before(&inverse, item, list);
    }
    return inverse;
}

void lists_free(Lists *lists)
{
    host_free(lists->start);
    host_free(lists->items);
    *lists = (Lists){0};
}

typedef struct {
    size_t size;
    Comparison compare;
    const void *context;
} Sorting;

static void merge(const Sorting *sorting, const char *left, const char *middle, const char *end,
                  char *to)
{
    const char *right = middle;
    bool in_order = right < end && middle - left > (ptrdiff_t)sorting->size &&
                    sorting->compare(right, middle - sorting->size, sorting->context) >= 0;
    for (size_t done = 1; !in_order && left < middle && right < end; to += sorting->size, done++) {
        const char **least = sorting->compare(right, left, sorting->context) < 0 ? &right : &left;
        memcpy(to, *least, sorting->size);
        *least += sorting->size;
        if (done % 16384 == 0)
            host_poll();
    }
    memcpy(to, left, (size_t)(middle - left));
    memcpy(to + (middle - left), right, (size_t)(end - right));
}

void sort_items(void *items, int count, size_t size, Comparison compare, const void *context)
{
    if (count < 2)
        return;
    Sorting sorting = {size, compare, context};
    char *spare = host_alloc((size_t)count, size), *from = items, *to = spare;
    for (int64_t width = 1; width < count; width *= 2) {
        for (int64_t first = 0; first < count; first += 2 * width) {
            size_t middle = (size_t)min_int64(first + width, count);
            size_t end = (size_t)min_int64(first + 2 * width, count);
            merge(&sorting, from + (size_t)first * size, from + middle * size, from + end * size,
                  to + (size_t)first * size);
            if (first % 16384 == 0)
                host_poll();
        }
        char *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != items)
        memcpy(items, from, (size_t)count * size);
    host_free(spare);
}

typedef struct {
    uint64_t key;
    int number;
} Keyed;

static void spread_by_byte(const Keyed *from, Keyed *to, int count, int shift)
{
    int next[256 + 1] = {0};
    for (int i = 0; i < count; i++)
        next[(from[i].key >> shift & 255) + 1]++;
    for (int byte = 1; byte < 256; byte++)
        next[byte] += next[byte - 1];
    for (int i = 0; i < count; i++)
        to[next[from[i].key >> shift & 255]++] = from[i];
    host_poll();
}

/* A radix sort, which passes over the bytes that all keys share. */
static int *order_many(const int64_t *keys, int count)
{
    int *order = NEW(int, count);
    Keyed *both = NEW(Keyed, 2 * (size_t)count), *from = both, *to = both + count;
    uint64_t differing = 0;
    for (int i = 0; i < count; i++) {
        from[i] = (Keyed){(uint64_t)keys[i] ^ (uint64_t)1 << 63, i};
        differing |= from[i].key ^ from[0].key;
    }
    for (int shift = 0; shift < 64; shift += 8)
        if (differing >> shift & 255) {
            Keyed *sorted = to;
            spread_by_byte(from, to, count, shift);
            to = from;
            from = sorted;
        }
    for (int i = 0; i < count; i++)
        order[i] = from[i].number;
    host_free(both);
    return order;
}

static int compare_keys(const void *a, const void *b, const void *context)
{
    const int64_t *keys = context;
    int64_t first = keys[*(const int *)a], second = keys[*(const int *)b];
    return (first > second) - (first < second);
}

int *order_by_key(const int64_t *keys, int count)
{
    if (count > FEW_KEYS)
        return order_many(keys, count);
    int *order = sets_new(count);
    sort_items(order, count, sizeof(int), compare_keys, keys);
    return order;
}

int *order_by_key_then(const int64_t *keys, int count, Comparison compare, const void *context)
{
    int *order = order_by_key(keys, count);
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && keys[order[end]] == keys[order[first]])
            end++;
        sort_items(order + first, end - first, sizeof(int), compare, context);
    }
    return order;
}

int *sets_new(int count)
{
    int *sets = NEW(int, count);
    for (int i = 0; i < count; i++)
        sets[i] = i;
    return sets;
}

int sets_find(int *sets, int member)
{
    while (sets[member] != member) {
        sets[member] = sets[sets[member]];
        member = sets[member];
    }
    return member;
}

void sets_join(int *sets, int a, int b)
{
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    sets[max_int(a, b)] = min_int(a, b);
}

static int compare_ints(const void *a, const void *b, const void *context)
{
    (void)context;
    return *(const int *)a - *(const int *)b;
}

IntList sort_ints(int *items, int count)
{
    sort_items(items, count, sizeof *items, compare_ints, NULL);
    return (IntList){items, count};
}

int *new_nones(int count)
{
    return memset(NEW(int, count), NONE, (size_t)count * sizeof(int));
}

void free_all(const void *const *pointers, int count)
{
    for (int i = 0; i < count; i++)
        if (pointers[i])
            host_free((void *)pointers[i]);
}

const void *find_by_pair(const void *rows, int count, size_t size, int first, int second)
{
    for (int low = 0, high = count; low < high;) {
        int middle = low + (high - low) / 2;
        const int *row = (const int *)((const char *)rows + (size_t)middle * size);
        if (row[0] == first && row[1] == second)
            return row;
        if (row[0] != first ? row[0] < first : row[1] < second)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

Gatherer gatherer_new(int n_values)
{
    return (Gatherer){.items = NEW(int, n_values), .seen = NEW(unsigned, n_values)};
}

void gatherer_free(Gatherer *gatherer)
{
    host_free(gatherer->items);
    host_free(gatherer->seen);
}

IntList gather(Gatherer *gatherer, const Lists *lists, IntList keys)
{
    if (keys.count == 1)
        return list_at(lists, keys.items[0]);
    gatherer->turn++;
    gatherer->count = 0;
    lists_prefetch(lists, keys);
    FOR_EACH_IN (key, keys)
        FOR_EACH_IN (value, list_at(lists, key))
            if (gatherer->seen[value] != gatherer->turn) {
                gatherer->seen[value] = gatherer->turn;
                gatherer->items[gatherer->count++] = value;
            }
    return (IntList){gatherer->items, gatherer->count};
}
