/* What must hold for every problem, whatever its input and rules. */
#ifndef GASCHED_PROPERTIES_H
#define GASCHED_PROPERTIES_H

#include "problems/problems.h"

/* Every rule off, soft or hard at random. Settings keep their defaults. */
Rules random_rules(const ProblemKind *kind, Random *random);

/* The plain rules' total. */
Score judged_score(const Problem *problem, const Rules *rules, const int32_t *genes);

/*
 * Holds the incremental score equal to the plain one after construction, after each of that many
 * moves, and after blind changes; and holds a state's future to its chromosome alone.
 */
void check_properties(const ProblemKind *kind, const Input *input, const Rules *rules,
                      Random *random, int moves);

/*
 * Constructs and mends for a host that wants to stop, and holds the result complete and rightly
 * priced. Returns how many of the two steps asked the host.
 */
int check_cancelling(const ProblemKind *kind, const Input *input, const Rules *rules,
                     Random *random);

#endif
