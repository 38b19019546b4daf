/* When lecturers, rooms, courses and students are available, and which times they prefer. */
#ifndef GASCHED_HOURS_H
#define GASCHED_HOURS_H

#include "problems/common/report.h"

/* The availability of one of those four kinds. */
typedef struct {
    const Input *input;
    const Rules *rules;
    IdKind kind;
    uint8_t **levels; /* per id: its Level in each slot, then its best; NULL if it has no rows */
} Hours;

Hours hours_build(const Input *input, const Rules *rules, IdKind kind);

static inline Level level_at(const Hours *hours, int id, int slot)
{
    return hours->levels[id] ? (Level)hours->levels[id][slot] : LEVEL_NORMAL;
}

/* What `unavailable` and `preference` make of one slot. */
static inline Cost hour_price(const Hours *hours, int id, int slot)
{
    const uint8_t *levels = hours->levels[id];
    if (!levels)
        return 0;
    if (levels[slot] == LEVEL_NO)
        return rule_unit(&hours->rules->of[RULE_UNAVAILABLE]);
    return rule_price(&hours->rules->of[RULE_PREFERENCE],
                      levels[hours->input->n_slots] - levels[slot]);
}

/* The plain statement of those two. `event` names one course or one defence. */
void judge_hour(const Hours *hours, int id, int slot, Concern event, Violations *violations);

/* For one of the four kinds: "Lecturer", ..., and a concern that is about that id too. */
const char *kind_noun(IdKind kind);
Concern concern_with(Concern about, IdKind kind, const int *id);

/* "course" or "defence", and the id of the one that a concern names. */
const char *event_noun(Concern event);
const char *event_id(const Input *input, Concern event);

#endif
