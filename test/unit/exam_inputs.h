/* Small exam inputs for the tests. */
#ifndef GASCHED_EXAM_INPUTS_H
#define GASCHED_EXAM_INPUTS_H

#include "engine/random.h"
#include "problems/common/input.h"

/* Has a little of every table, and need not be solvable. */
Input *random_exam_input(Random *random);

/* Tight around a timetable that breaks no rule that is hard by default; that is its `schedule`. */
Input *planted_exam_input(Random *random);

/* Students in departments, each with a few of its exams; there are no rooms. */
Input *large_exam_input(Random *random, int n_exams);

/* Papers, accommodations and invigilators, for a random input. */
void add_exam_office(Input *input, Random *random);

#endif
