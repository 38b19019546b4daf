/* Random inputs for the teaching and defence problems, and exhaustive search to hold them to. */
#ifndef GASCHED_STAFF_INPUTS_H
#define GASCHED_STAFF_INPUTS_H

#include "problems/problems.h"

/* Frees the last case's memory, and notes the seed for a failure's message. */
Random begin_case(int seed);

Input *random_teaching(Random *random, int n_courses, int n_lecturers);
Input *random_defences(Random *random, int n_defences, int n_lecturers, int days, int slots_a_day);

/* Random modes and weights, and small random settings too. */
Rules random_staff_rules(const ProblemKind *kind, Random *random);

/* How many chromosomes the alleles allow. */
double count_chromosomes(const Problem *problem);

/* The best score of them all. */
Score exhaustive_best(const Problem *problem);

/* A chromosome drawn blindly. */
State *random_state(const Problem *problem, Random *random);

/* What the default search finds in that many moves. */
Score searched_best(const Problem *problem, uint64_t seed, int64_t work);

/* Makes hard every rule that a chromosome would then keep, and turns off the others. */
void harden_kept_rules(const ProblemKind *kind, const Input *input, Rules *rules,
                       const int32_t *genes);

/* The first proof of impossibility, or NULL. */
const char *impossibility(const ProblemKind *kind, const Problem *problem);

/* Describes a chromosome as rows, reads them back, and checks that the score is the same. */
void check_round_trip(const ProblemKind *kind, Input *input, const Rules *rules, Random *random);

#endif
