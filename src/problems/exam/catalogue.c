#include "problems/exam/catalogue.h"

#include "engine/arithmetic.h"

#include <stddef.h>

static const char *const decay_words[] = {"halving", "flat", NULL};

/* One student with two exams of neutral difficulty in a row costs 80: the other weights' scale. */
const RuleSpec exam_rules[] = {
    {RULE_STUDENT_CLASH, MODE_HARD, 10000, .meaning = "a student has two exams in one slot"},
    {RULE_LECTURER_CLASH, MODE_OFF, 1000,
     .meaning = "a lecturer has two exams in one slot, other than those bound by same_time"},
    {RULE_ROOM_CLASH, MODE_OFF, 20,
     .meaning = "each exam in a room beyond the first; when hard, no room is shared"},
    {RULE_ROOM_CAPACITY, MODE_HARD, 1000,
     .meaning = "a room has more students than its exam_capacity, or else its capacity"},
    {RULE_ROOM_FIT, MODE_HARD, 1000,
     .meaning = "a room lacks a feature of the course, or is not one of its course_rooms"},
    {RULE_ROOM_EXCLUSIVE, MODE_HARD, 1000,
     .meaning = "an exam marked room_exclusive shares a room"},
    {RULE_SLOT_LENGTH, MODE_HARD, 1000, .meaning = "exam_minutes is more than the slot lasts"},
    {RULE_SLOT_SEATS, MODE_HARD, 1000, .meaning = "a slot has more students than its seats"},
    {RULE_UNAVAILABLE, MODE_HARD, 1000,
     .meaning = "the course, or one of its lecturers, students or rooms, rates the slot no"},
    {RULE_RELATION, MODE_HARD, 1000, .intrinsic = true,
     .meaning = "a row of relations is broken; a row with a weight costs that weight"},
    {RULE_PREFERENCE, MODE_SOFT, 20,
     .meaning = "each level by which a course, lecturer, student or room prefers another slot"},
    {RULE_SLOT_PENALTY, MODE_SOFT, 1, .meaning = "the slot's penalty, for each exam in it"},
    {RULE_ROOM_PENALTY, MODE_SOFT, 1, .meaning = "the room's penalty, for each exam in it"},
    {RULE_CHANGES, MODE_SOFT, 1000000, .intrinsic = true,
     .meaning = "an exam has another time, or other rooms, than in the baseline",
     .settings = {{.name = "time", .initial = 3}, {.name = "room", .initial = 1}}},
    {RULE_DIFFICULTY_SPREAD, MODE_SOFT, 1,
     .meaning = "for each student, the sum of two exams' difficulties times 8, 4 or 2 at one, two "
                "or more slots apart on a day, and times 1 on consecutive days",
     .settings = {{.name = "neutral", .initial = 5}}},
    {RULE_PROXIMITY, MODE_OFF, 1,
     .meaning = "for each student, two exams at most window slots apart: 1 at the window's edge, "
                "doubling with each slot nearer unless decay is flat",
     .settings = {{.name = "window", .initial = 5},
                  {.name = "decay", .initial = DECAY_HALVING, .words = decay_words}}},
    {RULE_TWO_IN_A_ROW, MODE_OFF, 50,
     .meaning = "for each student, two exams in adjacent slots of one day"},
    {RULE_TWO_IN_A_DAY, MODE_OFF, 20,
     .meaning = "for each student, two exams on one day with a slot or more between them"},
    {RULE_MAX_EXAMS, MODE_OFF, 500,
     .meaning = "for each student, each exam beyond the limit within that many calendar days",
     .settings = {{.name = "limit", .initial = 2}, {.name = "days", .initial = 1}}},
    {RULE_MIXED_DURATIONS, MODE_SOFT, 20,
     .meaning = "each length of exam in a room beyond the first"},
    {RULE_FRONT_LOAD, MODE_OFF, 100,
     .meaning = "one of the largest exams (by default a tenth) is in one of the last slots (by "
                "default a third)",
     .settings = {{.name = "exams", .initial = NONE}, {.name = "slots", .initial = NONE}}},
    {RULE_ROOM_SPLIT, MODE_SOFT, 20,
     .meaning = "1 for each room of an exam beyond the first, and building for each further "
                "building; when hard, no exam is split",
     .settings = {{.name = "building", .initial = 2}}},
};
