/* Who takes and who teaches each course. */
#ifndef GASCHED_PEOPLE_H
#define GASCHED_PEOPLE_H

#include "engine/lists.h"
#include "problems/common/input.h"

/* Students with the same courses, merged so that the search prices them once. */
typedef struct {
    int count;
    Lists courses, students;
    int64_t *headcount; /* a student counts as the largest headcount of its registrations */
} Cohorts;

/*
 * Students for whom `apart` (which may be NULL) is set get a cohort of their own, even without
 * courses. Other students without courses are in none.
 */
Cohorts cohorts_build(const Input *input, const bool *apart);

/* Per course: its `size`, or else the sum of its registrations' headcounts. For exams, the greater.
 */
int64_t *course_sizes(const Input *input, bool for_exams);

/* Per course: its lecturers from courses, course_lecturers, pins and the staffing run. */
Lists course_lecturers(const Input *input);

#endif
