/* The exam problem's rules and their settings. */
#ifndef GASCHED_EXAM_CATALOGUE_H
#define GASCHED_EXAM_CATALOGUE_H

#include "problems/rules/rules.h"

#define EXAM_RULES 22
extern const RuleSpec exam_rules[EXAM_RULES];

enum { EXAM_CHANGE_TIME, EXAM_CHANGE_ROOM };
enum { DIFFICULTY_NEUTRAL };
enum { PROXIMITY_WINDOW, PROXIMITY_DECAY };
enum { DECAY_HALVING, DECAY_FLAT };
enum { MAX_EXAMS_LIMIT, MAX_EXAMS_DAYS };
enum { FRONT_LOAD_EXAMS, FRONT_LOAD_SLOTS };
enum { ROOM_SPLIT_BUILDING };

#endif
