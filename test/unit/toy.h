/*
 * A small problem for the tests of the operators. A gene is a slot and a room, and costs its slot's
 * distance from its own number. Two genes of a cohort in one slot, or in one room at once, clash.
 */
#ifndef GASCHED_TOY_H
#define GASCHED_TOY_H

#include "engine/problem.h"

enum { TOY_GENES = 12, TOY_COHORT = 4, TOY_SLOTS = 6, TOY_ROOMS = 3, TOY_PINNED_SLOT = 5 };

/* With `pinned`, gene 0 has only TOY_PINNED_SLOT. */
Problem *toy_problem(bool pinned);

#endif
