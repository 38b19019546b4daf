/* Long's whole chromosome: a slot, a room and a lecturer for each class. */
#ifndef GASCHED_STAFFED_H
#define GASCHED_STAFFED_H

#include "problems/common/model.h"

/*
 * A course problem in which each class without a lecturer chooses among the experts in its subject.
 * It has no moves of its own, so only the papers' operators can search it.
 */
const Problem *staffed_problem(const Problem *courses);

/* Per event, or NONE. They follow a chromosome of the course problem. */
static inline const int32_t *chosen_lecturers(const Problem *courses, const int32_t *genes)
{
    return genes + courses->length;
}

/* The model's input, in which each class without a lecturer has those that some rows give it. */
const Input *input_with_lecturers(const Model *model, const PlacementRow *rows, int count);

/* The same for those of a chromosome. */
const Input *input_with_chosen_lecturers(const Model *model, const int32_t *genes);

#endif
