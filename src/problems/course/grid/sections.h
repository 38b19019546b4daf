/*
 * Sectioning: which class meets each request. A student's classes never clash with each other or
 * with the student's registrations, teaching and closed slots, no class is over its size, and none
 * is chosen that breaks a hard rule of the student's week; what cannot be had so is an unmet
 * request. Changes are journalled, to be undone. All return the change in cost.
 */
#ifndef GASCHED_COURSE_SECTIONS_H
#define GASCHED_COURSE_SECTIONS_H

#include "problems/course/grid/state.h"

/* Allocates state->sections if there are requests, and adds their cost, all unmet, to the score. */
void sections_start(CourseState *state);

/* Takes note of where state->when has an event now. */
void sections_notice(CourseState *state, int event);

/*
 * Moves students out of and into the classes of events that have shifted. It gives up, leaving
 * clashes that must be undone, and returns false once the change cannot be `hope` or less.
 */
bool sections_follow(CourseState *state, const Shift *shifts, int count, Cost hope, Cost *change);

/* Puts a random request into a random class, and those whom that displaces elsewhere. */
Cost sections_shuffle(CourseState *state, Random *random);

void keep_sections(CourseState *state);
void undo_sections(CourseState *state);

/* These two update the score. The first starts from Demand.start; `thorough` takes longer. */
void sections_redo(CourseState *state, bool thorough);
void sections_load(CourseState *state, const int32_t *classes);

#endif
