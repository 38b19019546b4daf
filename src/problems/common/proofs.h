/*
 * Ways to prove that no timetable exists. What they find is always true; they give up after a fixed
 * amount of work, a few hundredths of a second, so finding nothing proves nothing. The lists that
 * they return are from host_alloc.
 */
#ifndef GASCHED_PROOFS_H
#define GASCHED_PROOFS_H

#include "engine/lists.h"

/* Items that need more than all the places open to any of them can give (Hall's condition). */
typedef struct {
    IntList items, places; /* sorted */
    int64_t need, supply;
} Shortage;

/*
 * `allowed` lists each item's places. An item may split its need over them in any way. NULL needs
 * or capacities are all 1. Merge alike items into one with their summed need where there are many.
 */
bool find_shortage(const Lists *allowed, int n_places, const int64_t *needs,
                   const int64_t *capacities, Shortage *shortage);

typedef struct {
    IntList members; /* sorted */
    int64_t weight;
} Clique;

/*
 * Vertices that are all each other's neighbours, as heavy as a greedy search finds. The graph is
 * symmetric; loops are ignored. NULL weights are all 1. Cliques no heavier than `floor` are not
 * looked for, which saves most of the work: there are then no members.
 */
Clique find_clique(const Lists *neighbours, const int64_t *weights, int64_t floor);

/* `later` lists what must follow each vertex. Gives a cycle in its order, or an empty list. */
IntList find_cycle(const Lists *later);

/* A longest path, in its order, among the vertices that follow no cycle. */
IntList find_longest_chain(const Lists *later);

#endif
