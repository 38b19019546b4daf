/* The rules that an algorithm starts from. A paper's algorithm brings its paper's cost weights. */
#ifndef GASCHED_RECIPE_RULES_H
#define GASCHED_RECIPE_RULES_H

#include "engine/recipe.h"
#include "problems/problems.h"

/*
 * As default_rules(), for the caller's `rules` to override. Fails if the algorithm is of a paper
 * about another problem.
 */
Rules recipe_rules(const Recipe *recipe, ProblemId problem, bool soft);

#endif
