/* Numbering the ids of one kind, in the order in which they are met. */
#ifndef GASCHED_LOAD_NAMES_H
#define GASCHED_LOAD_NAMES_H

typedef struct NameEntry NameEntry;

/* Starts as {0}. */
typedef struct Names {
    int count;
    const char **text;
    NameEntry *entries; /* a hash table, at most half full */
    size_t n_entries;
    struct Names *skeletons; /* of the texts, made when first needed */
    int *first_alike;        /* per skeleton */
    int *skeleton_of;        /* per text */
    int n_indexed;
} Names;

/* NONE if it is not there. */
int names_find(const Names *names, const char *text);

/* Copies the text if it is new. */
int names_add(Names *names, const char *text);

/* The first id that has the same skeleton(), or NONE. */
int names_find_alike(Names *names, const char *text);
int names_first_alike(Names *names, int id);

/* The ids in natural order: C2 comes before C10. */
int *names_order(const Names *names);

void names_free_index(Names *names);

#endif
