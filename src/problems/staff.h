/* What teaching and defences both ask about lecturers: their fields and their loads. */
#ifndef GASCHED_STAFF_H
#define GASCHED_STAFF_H

#include "problems/common/hours.h"
#include "problems/problems.h"

/* Mending a baseline concerns a few events among thousands, so a move draws again to find one. */
#define MENDING_DRAWS 48

static inline int random_item(Random *random, IntList list)
{
    return list.items[random_below(random, list.count)];
}

/* Per lecturer: the value of a rule in the limits table, or else `usual`. */
int *lecturer_limits(const Input *input, RuleId rule, int usual);

enum { FIELD_LIMIT, FIELD_UNKNOWN };
#define FIELD_SETTINGS                                                                             \
    {                                                                                              \
        {.name = "limit", .initial = NONE},                                                        \
        {                                                                                          \
            .name = "unknown", .initial = NONE                                                     \
        }                                                                                          \
    }

typedef struct {
    const Input *input;
    const Rule *rule;
    int unknown; /* the distance of two fields that no row relates */
    int farthest;
    Lists lecturers; /* per field */
    int side;        /* of the table below, or 0 where there are too many fields for one */
    Cost *prices;
} Fields;

Fields fields_build(const Input *input, const Rules *rules);

/* From an event's field to a lecturer's, which may be NONE. A missing row is read backwards. */
int field_distance(const Fields *fields, int field, int lecturer_field);

/* How far that is beyond what the rule allows: nothing for an event without a field. */
int field_extent(const Fields *fields, int field, int lecturer_field);

static inline Cost field_price(const Fields *fields, int field, int lecturer_field)
{
    return fields->side ? fields->prices[(field + 1) * fields->side + lecturer_field + 1]
                        : rule_price(fields->rule, field_extent(fields, field, lecturer_field));
}

/* The plain statement of field_distance. `event` names one course or one defence. */
void judge_field(const Fields *fields, int field, int lecturer, Concern event,
                 Violations *violations);

enum { BALANCE_TOLERANCE };
#define BALANCE_SETTINGS                                                                           \
    {                                                                                              \
        {                                                                                          \
            .name = "tolerance", .initial = 0                                                      \
        }                                                                                          \
    }

#define UNLIMITED_LOAD (INT64_MAX / 4)

/* Loads are in hundredths of a credit; a defence is one credit. */
typedef struct {
    int64_t least, most;           /* 0 and UNLIMITED_LOAD where the rule is off */
    int64_t fair_least, fair_most; /* load_balance costs nothing between these */
} LoadLimits;

/* The work that there is to share out. */
typedef struct {
    const int64_t *given;     /* per lecturer: what is not the search's to decide */
    int64_t total;            /* the given loads included */
    int64_t grain;            /* every load is a multiple of it */
    int64_t average, largest; /* of one event */
    const char *unit;         /* "credit" or "defence" */
} Workload;

typedef struct {
    const Input *input;
    const Rules *rules;
    Workload work;
    LoadLimits *of;
} Loads;

/* Everyone's fair share is the same, but for what their limits and given loads force. */
Loads loads_build(const Input *input, const Rules *rules, Workload work);

/* What max_load, min_load or load_balance makes of one lecturer's load. */
Score load_rule_score(const Loads *loads, RuleId id, int lecturer, int64_t load);

/* All three together. Only the difference that one event makes is sure to fit a Cost. */
Cost load_price(const Loads *loads, int lecturer, int64_t load);

static inline Cost load_step(const Loads *loads, int lecturer, int64_t load, int64_t step)
{
    return load_price(loads, lecturer, load + step) - load_price(loads, lecturer, load);
}

/* What they cost before anyone has any load. */
Score idle_score(const Loads *loads);

/* The plain statement of those three rules. */
void judge_load(const Loads *loads, int lecturer, int64_t load, Violations *violations);

/* "4.5 credits". Pass load_text(...).text to printf. */
typedef struct {
    char text[48];
} LoadText;
LoadText load_text(const Loads *loads, int64_t load);

#endif
