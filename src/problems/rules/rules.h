/* Rules, and how a run has set them. Each is defined in the file of its family. */
#ifndef GASCHED_RULES_H
#define GASCHED_RULES_H

#include "engine/cost.h"
#include "problems/common/input.h"

#define MAX_WEIGHT 100000000
#define MAX_RULE_SETTINGS 10
#define MAX_RULE_COSTS 16

typedef struct Model Model;

typedef enum {
    PROBLEM_COURSE,
    PROBLEM_EXAM,
    PROBLEM_TEACHING,
    PROBLEM_DEFENCE,
    PROBLEM_COUNT
} ProblemId;

/* A measure is a rule for each kind of owner: student_break, lecturer_break and so on. */
#define OF_PEOPLE(X, constant, name)                                                               \
    X(STUDENT##constant, student##name, limits) X(LECTURER##constant, lecturer##name, limits)
#define OF_PLACES(X, constant, name)                                                               \
    X(ROOM_##constant, room_##name, limits) X(GROUP_##constant, group_##name, limits)
#define OF_MOVERS(X, constant, name)                                                               \
    OF_PEOPLE(X, _##constant, _##name) X(GROUP_##constant, group_##name, limits)
#define OF_ANYONE(X, constant, name)                                                               \
    OF_PEOPLE(X, _##constant, _##name)                                                             \
    X(ROOM_##constant, room_##name, limits) X(GROUP_##constant, group_##name, limits)

/* Its constant, its name, and its family. */
#define EACH_RULE(X)                                                                               \
    X(STUDENT_CLASH, student_clash, clashes)                                                       \
    X(LECTURER_CLASH, lecturer_clash, clashes)                                                     \
    X(MEETING_CLASH, meeting_clash, clashes)                                                       \
    X(ROOM_CLASH, room_clash, clashes)                                                             \
    X(ROOM_CAPACITY, room_capacity, rooms)                                                         \
    X(ROOM_FIT, room_fit, rooms)                                                                   \
    X(SLOT_LENGTH, slot_length, times)                                                             \
    X(UNAVAILABLE, unavailable, availability)                                                      \
    X(RELATION, relation, relations)                                                               \
    X(PREFERENCE, preference, availability)                                                        \
    X(SLOT_PENALTY, slot_penalty, times)                                                           \
    X(ROOM_PENALTY, room_penalty, rooms)                                                           \
    X(CHANGES, changes, changes)                                                                   \
    X(TRAVEL, travel, clashes)                                                                     \
    X(SINGLE_CLASS_DAY, single_class_day, limits)                                                  \
    X(LAST_SLOT, last_slot, times)                                                                 \
    X(ISOLATED_MEETING, isolated_meeting, limits)                                                  \
    X(MIN_DAYS, min_days, spread)                                                                  \
    X(ROOM_STABILITY, room_stability, spread)                                                      \
    X(ROOM_WASTE, room_waste, rooms)                                                               \
    X(DAILY_BALANCE, daily_balance, limits)                                                        \
    X(UNMET_REQUESTS, unmet_requests, requests)                                                    \
    X(SMALL_CLASS, small_class, requests)                                                          \
    X(PREREQUISITE_OVERLAP, prerequisite_overlap, requests)                                        \
    X(STUDENT_MAX_CONSECUTIVE, student_max_consecutive, limits)                                    \
    X(STUDENT_MAX_DAILY, student_max_daily, limits)                                                \
    X(STUDENT_MAX_DAYS, student_max_days, limits)                                                  \
    X(STUDENT_IDLE_TIME, student_idle_time, limits)                                                \
    X(LECTURER_MAX_CONSECUTIVE, lecturer_max_consecutive, limits)                                  \
    X(LECTURER_MAX_DAILY, lecturer_max_daily, limits)                                              \
    X(LECTURER_MAX_DAYS, lecturer_max_days, limits)                                                \
    X(LECTURER_IDLE_TIME, lecturer_idle_time, limits)                                              \
    X(ROOM_EXCLUSIVE, room_exclusive, shared_rooms)                                                \
    X(SLOT_SEATS, slot_seats, shared_rooms)                                                        \
    X(DIFFICULTY_SPREAD, difficulty_spread, spacing)                                               \
    X(PROXIMITY, proximity, spacing)                                                               \
    X(TWO_IN_A_ROW, two_in_a_row, spacing)                                                         \
    X(TWO_IN_A_DAY, two_in_a_day, spacing)                                                         \
    X(MAX_EXAMS, max_exams, spacing)                                                               \
    X(MIXED_DURATIONS, mixed_durations, shared_rooms)                                              \
    X(FRONT_LOAD, front_load, times)                                                               \
    X(ROOM_SPLIT, room_split, shared_rooms)                                                        \
    X(MAX_LOAD, max_load, loads)                                                                   \
    X(MIN_LOAD, min_load, loads)                                                                   \
    X(EXPERTISE, expertise, expertise)                                                             \
    X(LOAD_BALANCE, load_balance, loads)                                                           \
    X(FIELD_DISTANCE, field_distance, fields)                                                      \
    X(PREPARATIONS, preparations, expertise)                                                       \
    X(COMMITTEE, committee, committees)                                                            \
    X(EXAMINER_CONTINUITY, examiner_continuity, committees)                                        \
    X(ROOM_CHANGES, room_changes, spread)                                                          \
    X(START_PENALTY, start_penalty, times)                                                         \
    X(PATTERN_PENALTY, pattern_penalty, times)                                                     \
    X(ENROLMENT, enrolment, requests)                                                              \
    X(AROUND, around, availability)                                                                \
    X(PAPER_CLASH, paper_clash, papers)                                                            \
    X(PAPER_ORDER, paper_order, papers)                                                            \
    X(ACCOMMODATION, accommodation, accommodations)                                                \
    X(INVIGILATION, invigilation, invigilation)                                                    \
    X(DUTIES, duties, invigilation)                                                                \
    OF_PLACES(X, MAX_CONSECUTIVE, max_consecutive)                                                 \
    OF_PLACES(X, MAX_DAILY, max_daily)                                                             \
    OF_PLACES(X, MAX_DAYS, max_days)                                                               \
    OF_PLACES(X, IDLE_TIME, idle_time)                                                             \
    OF_ANYONE(X, MIN_DAILY, min_daily)                                                             \
    OF_ANYONE(X, MIN_DAYS, min_days)                                                               \
    OF_ANYONE(X, MAX_WEEKLY, max_weekly)                                                           \
    OF_ANYONE(X, MAX_SPAN, max_span)                                                               \
    OF_ANYONE(X, MAX_MEETINGS, max_meetings)                                                       \
    OF_ANYONE(X, WEEKLY_IDLE_TIME, weekly_idle_time)                                               \
    OF_ANYONE(X, MAX_BREAKS, max_breaks)                                                           \
    OF_ANYONE(X, BREAK, break)                                                                     \
    OF_ANYONE(X, WINDOW_DAYS, window_days)                                                         \
    OF_ANYONE(X, LATE_STARTS, late_starts)                                                         \
    OF_ANYONE(X, START_DELAY, start_delay)                                                         \
    OF_ANYONE(X, MIN_REST, min_rest)                                                               \
    OF_MOVERS(X, BUILDING_CHANGES, building_changes)                                               \
    OF_MOVERS(X, ROOM_CHANGES, room_changes)                                                       \
    OF_MOVERS(X, WEEKLY_BUILDING_CHANGES, weekly_building_changes)                                 \
    OF_MOVERS(X, WEEKLY_ROOM_CHANGES, weekly_room_changes)                                         \
    OF_MOVERS(X, MIN_TRANSFER, min_transfer)                                                       \
    OF_MOVERS(X, MAX_ROOMS, max_rooms)                                                             \
    X(GROUP_MAX_PARALLEL, group_max_parallel, limits)                                              \
    X(GROUP_MAX_DAILY_SUM, group_max_daily_sum, limits)                                            \
    OF_ANYONE(X, MAX_BLOCK, max_block)

#define RULE_CONSTANT(constant, name, family) RULE_##constant,
typedef enum { EACH_RULE(RULE_CONSTANT) RULE_COUNT } RuleId;

/* Those before it are of 0.1.0. */
#define FIRST_NEW_RULE RULE_START_PENALTY

extern const char *const rule_names[RULE_COUNT + 1]; /* ends with NULL */

/* Where each rule of the family `limits` keeps its settings. */
enum {
    LIMIT_VALUE,
    LIMIT_UNIT,
    LIMIT_STARTS,
    LIMIT_ENDS,
    LIMIT_MINUTES,
    LIMIT_PER,
    LIMIT_COSTS,
    LIMIT_STEP,
    LIMIT_AVERAGE_OVER,
    LIMIT_ROUND_TO
};
extern const char *const unit_names[]; /* ends with NULL */

typedef enum { MODE_OFF, MODE_SOFT, MODE_HARD } RuleMode;

typedef enum {
    FORM_NUMBER,
    FORM_TIME, /* seconds after midnight */
    FORM_COSTS /* how many of Rule.costs are given */
} SettingForm;

typedef struct {
    const char *name;         /* NULL: the rule has no such setting */
    int initial;              /* NONE: no limit, or one worked out from the input */
    int most;                 /* 0: MAX_NUMBER */
    const char *const *words; /* if set, the value is the index of one of them; ends with NULL */
    SettingForm form;
} SettingSpec;

/* A rule in one problem. */
typedef struct {
    ProblemId problem;
    RuleId id;
    RuleMode mode;
    int weight; /* when it is soft, or is given only settings */
    const char *meaning;
    SettingSpec settings[MAX_RULE_SETTINGS];
    bool intrinsic;   /* follows only what the caller supplies, so default_rules leaves it on */
    IdKind limits_of; /* the owners for whom the limits table may name it, or 0 */
} RuleSpec;

typedef struct {
    RuleMode mode;
    int weight;
    int settings[MAX_RULE_SETTINGS]; /* in the order of its RuleSpec */
    int costs[MAX_RULE_COSTS];
} Rule;

/* A rule that the problem lacks is off. */
typedef struct {
    Rule of[RULE_COUNT];
} Rules;

/* NULL if the problem has no such rule; and its first rule from that id on. */
const RuleSpec *problem_rule(ProblemId problem, RuleId id);
const RuleSpec *next_rule(ProblemId problem, int from);
#define FOR_EACH_RULE(spec, problem)                                                               \
    for (const RuleSpec *spec = next_rule(problem, 0); spec;                                       \
         (spec) = next_rule(problem, (int)(spec)->id + 1))

/* The problem's defaults; without `soft`, only its hard and intrinsic rules are on. */
Rules default_rules(ProblemId problem, bool soft);

/* The price of one unit of a rule. */
static inline Cost rule_unit(const Rule *rule)
{
    return rule->mode == MODE_HARD ? HARD : rule->mode == MODE_SOFT ? rule->weight : 0;
}

/* The same for a row's own weight. */
static inline Cost weight_price(int weight)
{
    return weight == WEIGHT_HARD ? HARD : weight;
}

/* The price of one breach of some extent: hard rules count it once, soft ones by its extent. */
static inline Cost rule_price(const Rule *rule, int64_t extent)
{
    return rule->mode == MODE_HARD ? (extent > 0) * HARD : rule_unit(rule) * extent;
}

static inline Score rule_score(const Rule *rule, int64_t breaches, int64_t extent)
{
    return (Score){rule->mode == MODE_HARD ? breaches : 0,
                   rule->mode == MODE_SOFT ? rule->weight * extent : 0};
}

/* Refuses a weight under which one gene, with at most this extent, could overflow a Cost. */
void rule_check_range(const Rules *rules, RuleId id, double extent);

/* The same for a hard rule, which one gene could break this many times. */
void rule_check_breaches(const Rules *rules, RuleId id, double breaches);

/* Both, for what rows with weights of their own add up to. */
void check_cost_range(RuleId id, double cost);
void check_breach_count(RuleId id, double breaches);

#endif
