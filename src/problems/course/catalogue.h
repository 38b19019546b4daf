/* The course problem's rules, and where each keeps its settings. */
#ifndef GASCHED_COURSE_CATALOGUE_H
#define GASCHED_COURSE_CATALOGUE_H

#include "problems/rules/rules.h"

#define N_COURSE_RULES 32
extern const RuleSpec course_rules[N_COURSE_RULES];

enum { COURSE_CHANGES_TIME, COURSE_CHANGES_ROOM, COURSE_CHANGES_CLASS };
enum { LAST_SLOT_PER };
enum { PER_STUDENT, PER_MEETING };
enum { ROOM_WASTE_SEATS };
enum { UNMET_MAX_SUBJECTS };
enum { SMALL_CLASS_LIMIT };

#endif
