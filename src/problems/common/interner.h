/* Gives equal lists one number, in the order in which they are first seen. */
#ifndef GASCHED_INTERNER_H
#define GASCHED_INTERNER_H

#include "engine/lists.h"

/* Starts as {0}. */
typedef struct {
    IntList *lists;
    int count, *table, size;
} Interner;

/* Copies the list if it is new. */
int intern(Interner *interner, IntList list);

#define INTERN(interner, ...)                                                                      \
    intern(interner, (IntList){(const int[]){__VA_ARGS__}, COUNT_OF(((const int[]){__VA_ARGS__}))})

#endif
