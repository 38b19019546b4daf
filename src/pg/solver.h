/*
 * The solver's headers, for server code, which must take them only from here: PostgreSQL has a
 * Cost and a text_format() of its own. The solver's Cost is PackedCost; for text, use psprintf().
 */
#ifndef GASCHED_SOLVER_H
#define GASCHED_SOLVER_H

#define Cost PackedCost
#define text_format solver_text_format

#include "engine/search.h"
#include "engine/text.h"
#include "problems/common/calendar.h"
#include "problems/problems.h"
#include "problems/rules/relations.h"

#undef Cost
#undef text_format

#endif
