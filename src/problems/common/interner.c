#include "problems/common/interner.h"

#include <string.h>

#include "engine/arithmetic.h"
#include "engine/random.h"

static int *find_entry(const Interner *interner, IntList list)
{
    Random hash = {0};
    FOR_EACH_IN (item, list)
        hash.state = (hash.state + (uint32_t)item) * 0x9e3779b97f4a7c15;
    for (uint64_t at = random_bits(&hash);; at++) {
        int *entry = &interner->table[at & (uint64_t)(interner->size - 1)];
        if ((unsigned)*entry >= (unsigned)interner->count ||
            !list_compare(interner->lists[*entry], list))
            return entry;
    }
}

int intern(Interner *interner, IntList list)
{
    if (2 * interner->count >= interner->size) {
        FREE_ALL(interner->table);
        interner->table = new_nones(interner->size = max_int(4 * interner->size, 64));
        for (int i = 0; i < interner->count; i++)
            *find_entry(interner, interner->lists[i]) = i;
    }
    int *entry = find_entry(interner, list);
    if (*entry == NONE) {
        *entry = interner->count;
        APPEND(interner->lists, interner->count) = (IntList){
            memcpy(NEW(int, list.count), list.items, (size_t)list.count * sizeof(int)), list.count};
    }
    return *entry;
}
