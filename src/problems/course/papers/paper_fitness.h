/* The fitness of the two papers about courses, for their algorithms. */
#ifndef GASCHED_COURSE_PAPER_FITNESS_H
#define GASCHED_COURSE_PAPER_FITNESS_H

#include "problems/course/grid/grid.h"

/* ProblemOps.new_appraiser. */
Appraiser *course_new_appraiser(const Problem *problem, const Recipe *recipe);

/* fuzzy_fitness.c: Long's. */
Appraiser *fuzzy_appraiser_new(const Model *model, int penalty);

#endif
