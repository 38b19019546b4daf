/* Rules, and how a run has set them. Each problem lists its own in its catalogue.c. */
#ifndef GASCHED_RULES_H
#define GASCHED_RULES_H

#include "engine/cost.h"

#define MAX_WEIGHT 100000000
#define MAX_RULE_SETTINGS 5

#define EACH_RULE(X)                                                                               \
    X(STUDENT_CLASH, student_clash)                                                                \
    X(LECTURER_CLASH, lecturer_clash)                                                              \
    X(MEETING_CLASH, meeting_clash)                                                                \
    X(ROOM_CLASH, room_clash)                                                                      \
    X(ROOM_CAPACITY, room_capacity)                                                                \
    X(ROOM_FIT, room_fit)                                                                          \
    X(SLOT_LENGTH, slot_length)                                                                    \
    X(UNAVAILABLE, unavailable)                                                                    \
    X(RELATION, relation)                                                                          \
    X(PREFERENCE, preference)                                                                      \
    X(SLOT_PENALTY, slot_penalty)                                                                  \
    X(ROOM_PENALTY, room_penalty)                                                                  \
    X(CHANGES, changes)                                                                            \
    X(TRAVEL, travel)                                                                              \
    X(SINGLE_CLASS_DAY, single_class_day)                                                          \
    X(LAST_SLOT, last_slot)                                                                        \
    X(ISOLATED_MEETING, isolated_meeting)                                                          \
    X(MIN_DAYS, min_days)                                                                          \
    X(ROOM_STABILITY, room_stability)                                                              \
    X(ROOM_WASTE, room_waste)                                                                      \
    X(DAILY_BALANCE, daily_balance)                                                                \
    X(UNMET_REQUESTS, unmet_requests)                                                              \
    X(SMALL_CLASS, small_class)                                                                    \
    X(PREREQUISITE_OVERLAP, prerequisite_overlap)                                                  \
    X(STUDENT_MAX_CONSECUTIVE, student_max_consecutive)                                            \
    X(STUDENT_MAX_DAILY, student_max_daily)                                                        \
    X(STUDENT_MAX_DAYS, student_max_days)                                                          \
    X(STUDENT_IDLE_TIME, student_idle_time)                                                        \
    X(LECTURER_MAX_CONSECUTIVE, lecturer_max_consecutive)                                          \
    X(LECTURER_MAX_DAILY, lecturer_max_daily)                                                      \
    X(LECTURER_MAX_DAYS, lecturer_max_days)                                                        \
    X(LECTURER_IDLE_TIME, lecturer_idle_time)                                                      \
    X(ROOM_EXCLUSIVE, room_exclusive)                                                              \
    X(SLOT_SEATS, slot_seats)                                                                      \
    X(DIFFICULTY_SPREAD, difficulty_spread)                                                        \
    X(PROXIMITY, proximity)                                                                        \
    X(TWO_IN_A_ROW, two_in_a_row)                                                                  \
    X(TWO_IN_A_DAY, two_in_a_day)                                                                  \
    X(MAX_EXAMS, max_exams)                                                                        \
    X(MIXED_DURATIONS, mixed_durations)                                                            \
    X(FRONT_LOAD, front_load)                                                                      \
    X(ROOM_SPLIT, room_split)                                                                      \
    X(MAX_LOAD, max_load)                                                                          \
    X(MIN_LOAD, min_load)                                                                          \
    X(EXPERTISE, expertise)                                                                        \
    X(LOAD_BALANCE, load_balance)                                                                  \
    X(FIELD_DISTANCE, field_distance)                                                              \
    X(PREPARATIONS, preparations)                                                                  \
    X(COMMITTEE, committee)                                                                        \
    X(EXAMINER_CONTINUITY, examiner_continuity)                                                    \
    X(ROOM_CHANGES, room_changes)

#define RULE_CONSTANT(constant, name) RULE_##constant,
typedef enum { EACH_RULE(RULE_CONSTANT) RULE_COUNT } RuleId;

extern const char *const rule_names[RULE_COUNT + 1]; /* ends with NULL */

typedef enum { MODE_OFF, MODE_SOFT, MODE_HARD } RuleMode;

typedef struct {
    const char *name;
    int initial;              /* NONE: no limit, or one worked out from the input */
    int most;                 /* 0: MAX_NUMBER */
    const char *const *words; /* if set, the value is the index of one of them; ends with NULL */
} SettingSpec;

typedef struct {
    RuleId id;
    RuleMode mode;
    int weight; /* when it is soft, or is given only settings */
    const char *meaning;
    SettingSpec settings[MAX_RULE_SETTINGS];
    bool intrinsic; /* follows only what the caller supplies, so default_rules leaves it on */
} RuleSpec;

typedef struct {
    RuleMode mode;
    int weight;
    int settings[MAX_RULE_SETTINGS]; /* in the order of its RuleSpec */
} Rule;

/* A rule that the problem lacks is off. */
typedef struct {
    Rule of[RULE_COUNT];
} Rules;

/* The price of one unit of a rule. */
static inline Cost rule_unit(const Rule *rule)
{
    return rule->mode == MODE_HARD ? HARD : rule->mode == MODE_SOFT ? rule->weight : 0;
}

/* The price of one breach of some extent: hard rules count it once, soft ones by its extent. */
static inline Cost rule_price(const Rule *rule, int64_t extent)
{
    return rule->mode == MODE_HARD ? (extent > 0) * HARD : rule_unit(rule) * extent;
}

/* Refuses a weight under which one gene, with at most this extent, could overflow a Cost. */
void rule_check_range(const Rules *rules, RuleId id, double extent);

/* The same for a hard rule, which one gene could break this many times. */
void rule_check_breaches(const Rules *rules, RuleId id, double breaches);

#endif
