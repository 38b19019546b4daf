/* Finding a room for an event in a given slot. */
#ifndef GASCHED_COURSE_MATCHING_H
#define GASCHED_COURSE_MATCHING_H

#include "problems/course/grid/rooms.h"

/*
 * Seats an event in a cheap free room, or else in one that others can be moved out of along an
 * augmenting path, and adds to *change. If neither can be done it does nothing and returns false.
 */
bool find_room(CourseState *state, int event, int slot, Cost *change);

/* The first room at or after `start` that fits the event, going round. */
int fit_room_from(const CourseState *state, int event, int start);

#endif
