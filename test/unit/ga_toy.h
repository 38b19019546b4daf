/* Populations of the toy problem, for the tests of the papers' operators. */
#ifndef GASCHED_GA_TOY_H
#define GASCHED_GA_TOY_H

#include "engine/ga/ga.h"
#include "toy.h"

/* Pambudi's recipe with chained breeding and a population of 10, which the test may go on editing.
 */
Recipe *toy_recipe(void);
Ga *toy_ga(const Recipe *recipe);

/* Fills the parents with random members that have these penalties. */
void toy_parents(Ga *ga, const double *penalties);

Member *toy_random_member(Ga *ga);

/* Gives a member the same slot and room in every gene. */
Member *toy_flat_member(Ga *ga, int slot, int room);

/* Gives ga->child a timetable without clashes. */
void toy_valid_child(Ga *ga);

bool toy_cohorts_apart(const Ga *ga, const Member *member);

static inline int toy_slot(const Member *member, int gene)
{
    return member->alleles[(ptrdiff_t)2 * gene];
}

static inline int toy_room(const Member *member, int gene)
{
    return member->alleles[2 * gene + 1];
}

static inline bool toy_same_gene(const Member *a, const Member *b, int gene)
{
    return toy_slot(a, gene) == toy_slot(b, gene) && toy_room(a, gene) == toy_room(b, gene);
}

/* Is a count within five standard deviations of what that many draws should give? */
bool toy_as_likely_as(int count, int draws, double probability);

#endif
