/*
 * A slot, a room and the examiners for each thesis defence. Gene d is defence d's slot, its room
 * (NONE without rooms), and a lecturer for each seat that the input leaves open. A seat is empty if
 * it holds NONE, or someone who attends already.
 */
#ifndef GASCHED_DEFENCE_MODEL_H
#define GASCHED_DEFENCE_MODEL_H

#include "problems/day_rules.h"
#include "problems/staff.h"

enum { GENE_SLOT, GENE_ROOM, GENE_SEATS };
#define WIDEST_GENE (GENE_SEATS + MAX_EXAMINERS)

enum { DEFENCE_CHANGE_TIME, DEFENCE_CHANGE_ROOM, DEFENCE_CHANGE_LECTURER };
enum { DEFENCE_LOAD_COUNTS };
typedef enum { LOAD_COUNTS_ALL, LOAD_COUNTS_EXAMINING } LoadCounts;
enum { ROOM_CHANGES_LIMIT };

typedef struct {
    int slot, room; /* either may be NONE */
} Place;

typedef struct {
    IntList supervisors;
    IntList examiners; /* the fixed ones; a supervisor among them breaks `committee` */
    IntList fixed;     /* both */
    IntList previous;  /* of the stage before, but for supervisors */
    IntList baseline;  /* who sat in the baseline, but for the fixed */
    int n_seats;       /* open */
    Place pin, before;
    int student_track; /* NONE unless its student has another defence */
    const Span *spans; /* per slot */
    Cost base_price;   /* what seat_price() adds to */
} Defence;

/* A track is something that can be in one defence at a time: a lecturer, a room or a student. */
typedef struct {
    Problem problem;
    const Input *input;
    const Rules *rules;
    Calendar calendar;
    Defence *defences;
    int n_lecturers, n_rooms, n_tracks;
    Cost *clash_price; /* per track */
    uint64_t *closed;  /* per track and day: the slots that a hard `unavailable` forbids */

    Hours lecturer_hours, room_hours, student_hours;
    Fields fields;
    Loads loads;
    DayLimits *day_limits;  /* per lecturer */
    int *most_room_changes; /* per lecturer */
    Cost change_price[3];   /* by setting of `changes` */
    bool has_day_rules, has_room_changes;
} Defences;

Problem *defences_build(const Input *input, const Rules *rules);

static inline const Defences *defences_of(const Problem *problem)
{
    return (const Defences *)problem;
}

static inline int room_track(const Defences *model, int room)
{
    return model->n_lecturers + room;
}

static inline RuleId clash_rule(const Defences *model, int track)
{
    if (track < model->n_lecturers)
        return RULE_LECTURER_CLASH;
    return track < model->n_lecturers + model->n_rooms ? RULE_ROOM_CLASH : RULE_STUDENT_CLASH;
}

/* The fixed members to whose loads a defence adds. */
static inline IntList fixed_in_load(const Defences *model, const Defence *defence)
{
    int counts = model->rules->of[RULE_MAX_LOAD].settings[DEFENCE_LOAD_COUNTS];
    return counts == LOAD_COUNTS_ALL ? defence->fixed : defence->examiners;
}

static inline bool list_has(IntList list, int item)
{
    for (int i = 0; i < list.count; i++)
        if (list.items[i] == item)
            return true;
    return false;
}

static inline bool attends(const Defence *defence, const int32_t *value, int lecturer)
{
    return list_has(defence->fixed, lecturer) ||
           list_has((IntList){value + GENE_SEATS, defence->n_seats}, lecturer);
}

/* Could a lecturer fill an open seat, as far as the fixed committees and a hard max_load say? */
static inline bool may_be_chosen(const Defences *model, const Defence *defence, int lecturer)
{
    return !list_has(defence->fixed, lecturer) &&
           (model->rules->of[RULE_MAX_LOAD].mode != MODE_HARD ||
            model->loads.work.given[lecturer] + CREDIT <= model->loads.of[lecturer].most);
}

/* The lecturers in a gene's seats that are not empty. `items` has room for MAX_EXAMINERS. */
static inline IntList chosen_examiners(const Defence *defence, const int32_t *value, int *items)
{
    IntList chosen = {items, 0};
    for (int seat = 0; seat < defence->n_seats; seat++) {
        int lecturer = value[GENE_SEATS + seat];
        if (lecturer != NONE && !list_has(defence->fixed, lecturer) && !list_has(chosen, lecturer))
            items[chosen.count++] = lecturer;
    }
    return chosen;
}

/* So that two genes with the same committee are equal. */
static inline void sort_seats(const Defence *defence, int32_t *value)
{
    int32_t *seats = value + GENE_SEATS;
    for (int i = 1; i < defence->n_seats; i++)
        for (int at = i; at > 0 && seats[at - 1] > seats[at]; at--) {
            int32_t lecturer = seats[at];
            seats[at] = seats[at - 1];
            seats[at - 1] = lecturer;
        }
}

/* The parts of a defence's cost that no other defence affects (prices.c). */
Cost slot_price(const Defences *model, int id, int slot);
Cost room_price(const Defences *model, int id, int slot, int room);
Cost presence_price(const Hours *hours, int who, int slot, int slots);
/* Of a lecturer who is not fixed, or of NONE. It may be negative: see Defence.base_price. */
Cost seat_price(const Defences *model, int id, int lecturer);
Cost base_price(const Defences *model, int id);
Cost gene_price(const Defences *model, int id, const int32_t *value);

/* The least that a defence's committee can cost, at any time (bound.c). */
Cost least_committee_price(const Defences *model, int id);
int64_t defences_bound(const Defences *model);

void defences_check(const Problem *problem, Findings *findings);
void defences_judge(const Problem *problem, const int32_t *genes, Violations *violations);
void defences_describe(const Problem *problem, const int32_t *genes, Timetable *timetable);
void defences_read_schedule(const Problem *problem, int32_t *genes, Findings *findings);

#endif
