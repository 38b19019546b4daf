/*
 * Two easier problems whose best cost no valid staffing can beat. Each starts from the state in
 * which only the given lecturers are placed, and bounds the cost of all loads and all open courses.
 */
#ifndef GASCHED_TEACHING_RELAXATION_H
#define GASCHED_TEACHING_RELAXATION_H

#include "problems/teaching/state.h"

/*
 * Counts courses instead of credits, and ignores clashes and preparations among the open courses.
 * With equal credits and without those two it is exact. Fills in the lecturers that it chose.
 */
int64_t flow_bound(const Staffing *start, int32_t *chosen);

/*
 * Keeps credits and preparations, but lets a course be taught any number of times, at a price.
 * `reachable` is a cost that it need not pass. Gives up on large inputs.
 */
int64_t knapsack_bound(const Staffing *start, int64_t reachable);

#endif
