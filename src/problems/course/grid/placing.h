/* Giving a waiting event a slot and a room, for construction. */
#ifndef GASCHED_COURSE_PLACING_H
#define GASCHED_COURSE_PLACING_H

#include "problems/course/grid/state.h"

/* With `valid_only`, NONE if every slot breaks a hard rule. `slots` is scratch, one for each. */
int cheapest_slot(CourseState *state, int event, bool valid_only, Random *random, int *slots);

/* If no room is free, it clashes in one. */
void place_in(CourseState *state, int event, int slot, Random *random);

#endif
