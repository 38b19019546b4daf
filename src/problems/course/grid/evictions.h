/*
 * Building a timetable without clashes. An event with no free slot takes the one where it evicts
 * the least weight, and gains weight itself; those it evicts are placed again before any new event.
 * So the dense cores of a university find their slots before the easy events hem them in.
 */
#ifndef GASCHED_COURSE_EVICTIONS_H
#define GASCHED_COURSE_EVICTIONS_H

#include "problems/course/grid/state.h"

/* Places all but the pinned events, which may be there, in that order. Some may be left waiting. */
void place_by_evictions(CourseState *state, const int *order, Random *random);

#endif
