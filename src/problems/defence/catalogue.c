/* The defence problem as the host sees it. */
#include "problems/defence/model.h"

static const char *const count_words[] = {"all", "examining", NULL};

static const RuleSpec rules[] = {
    {RULE_COMMITTEE, MODE_HARD, 1000,
     .meaning = "each examiner that a defence lacks; they must be distinct and not supervise it"},
    {RULE_LECTURER_CLASH, MODE_HARD, 1000,
     .meaning = "a supervisor or examiner has two defences at once"},
    {RULE_STUDENT_CLASH, MODE_HARD, 1000, .meaning = "a student has two defences at once"},
    {RULE_ROOM_CLASH, MODE_HARD, 1000, .meaning = "a room has two defences at once"},
    {RULE_UNAVAILABLE, MODE_HARD, 1000,
     .meaning =
         "each slot of a defence in which a lecturer, its student or its room is unavailable"},
    {RULE_SLOT_LENGTH, MODE_HARD, 1000,
     .meaning = "a defence's minutes fit neither its slot nor an unbroken row from there",
     .settings = SPAN_SETTINGS},
    {RULE_MAX_LOAD, MODE_HARD, 50,
     .meaning = "each defence that a lecturer has above max_load; counts says whether supervising "
                "adds to a load",
     .settings = {{.name = "counts", .initial = LOAD_COUNTS_ALL, .words = count_words}}},
    {RULE_FIELD_DISTANCE, MODE_SOFT, 5,
     .meaning = "the distance from a defence's field to each examiner's, beyond limit",
     .settings = FIELD_SETTINGS},
    {RULE_EXAMINER_CONTINUITY, MODE_SOFT, 30,
     .meaning = "each examiner of the previous stage who could have a seat and has none"},
    {RULE_LOAD_BALANCE, MODE_SOFT, 2,
     .meaning = "the square of a lecturer's distance from a fair share of defences; tolerance "
                "defences are free",
     .settings = BALANCE_SETTINGS},
    {RULE_LECTURER_MAX_DAYS, MODE_SOFT, 5,
     .meaning = "each day on which a lecturer comes in beyond limit; without one, a soft rule "
                "counts each day after the first",
     .settings = {{.name = "limit", .initial = NONE}}},
    {RULE_LECTURER_IDLE_TIME, MODE_SOFT, 1,
     .meaning = "each free slot between a lecturer's defences on a day, beyond limit",
     .settings = {{.name = "limit", .initial = NONE}}},
    {RULE_LECTURER_MAX_CONSECUTIVE, MODE_SOFT, 5,
     .meaning = "each slot in a row that a lecturer sits beyond limit (four hours' worth)",
     .settings = {{.name = "limit", .initial = NONE}}},
    {RULE_LECTURER_MAX_DAILY, MODE_SOFT, 5,
     .meaning = "each slot in a day that a lecturer sits beyond limit (eight hours' worth)",
     .settings = {{.name = "limit", .initial = NONE}}},
    {RULE_ROOM_CHANGES, MODE_SOFT, 1,
     .meaning =
         "each time in a day that a lecturer's next defence is in another room, beyond limit",
     .settings = {{.name = "limit", .initial = 0}}},
    {RULE_PREFERENCE, MODE_SOFT, 3,
     .meaning = "for each slot of a defence, each level by which a lecturer, its student or its "
                "room prefers another"},
    {RULE_SLOT_PENALTY, MODE_SOFT, 1,
     .meaning = "the penalty of the slot in which a defence starts"},
    {RULE_ROOM_PENALTY, MODE_SOFT, 1, .meaning = "the room's penalty, for each defence in it"},
    {RULE_CHANGES, MODE_SOFT, 1000000, .intrinsic = true,
     .meaning = "a defence has another time, room or examiner than in the baseline",
     .settings = {{.name = "time", .initial = 3},
                  {.name = "room", .initial = 1},
                  {.name = "lecturer", .initial = 3}}},
};

static int find_gene(const Problem *problem, int defence, int meeting)
{
    (void)meeting;
    return defence >= 0 && defence < problem->n_genes ? defence : NONE;
}

const ProblemKind defence_problem = {.rules = rules,
                                     .n_rules = COUNT_OF(rules),
                                     .build = defences_build,
                                     .check = defences_check,
                                     .judge = defences_judge,
                                     .describe = defences_describe,
                                     .read_schedule = defences_read_schedule,
                                     .find_gene = find_gene};
