/*
 * What the rules about students make of the weeks of those who made requests. Their classes change
 * during the search, so each is priced alone, and again whenever one of their events has changed.
 */
#ifndef GASCHED_COURSE_STUDENTS_H
#define GASCHED_COURSE_STUDENTS_H

#include "problems/course/grid/state.h"

/* Allocates state->students, if there are requests and a rule that follows them. */
void students_start(CourseState *state);

/* Their days, and the times and travel of the classes that they are given. */
Cost student_price(CourseState *state, int student);

void touch_student(Students *students, int student);
void touch_event(Students *students, int event);

/* The change for all who were touched. It must be kept or undone before the next. */
Cost reprice_students(CourseState *state);
void settle_students(CourseState *state, bool keep);
void update_students(CourseState *state); /* both, and adds it to the score */

#endif
