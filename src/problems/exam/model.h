/*
 * The exam problem, fixed for one run.
 *
 * There is a gene for each exam: its slot, then a room and a number of seats for each of its parts.
 * Parts are in order of room, and those not in use are NONE. The seats add up to the exam's size.
 */
#ifndef GASCHED_EXAM_MODEL_H
#define GASCHED_EXAM_MODEL_H

#include "engine/problem.h"
#include "problems/common/calendar.h"
#include "problems/common/hours.h"
#include "problems/common/people.h"
#include "problems/exam/catalogue.h"
#include "problems/problems.h"

/* Rows that are priced with vector instructions are padded to a multiple of this. */
#define LANES 8

#define UNLIMITED_SEATS ((int64_t)1 << 40)

typedef struct {
    int32_t room, seats;
} Part;

typedef struct {
    int32_t slot;
    Part parts[];
} Place;

typedef struct {
    int course, size, difficulty;
    int seats;       /* its size, or 0 if it needs no room */
    int duration;    /* exams of one length have one number */
    int parts;       /* the most rooms that its gene holds; 0 if it takes none */
    int first_room;  /* in rooms_by_size: the smallest room that holds it all */
    int pinned_slot; /* or NONE */
    int old_slot;    /* in the baseline, or NONE */
    bool exclusive;
    bool large; /* under front_load */
    bool picky; /* some room does not suit it */
    bool fussy; /* a room can cost it more than it costs others */
} Exam;

/* A relation or a common lecturer, as one of its two exams sees it. */
typedef enum {
    TIE_SAME_TIME,
    TIE_DIFFERENT_TIME,
    TIE_BEFORE,
    TIE_AFTER,
    TIE_JUST_BEFORE,
    TIE_JUST_AFTER,
    TIE_SAME_DAY,
    TIE_DIFFERENT_DAY,
    TIE_SAME_ROOM
} TieKind;

typedef struct {
    int other;
    TieKind kind;
    Cost price;
} Tie;

/* The spacing rules that weigh a pair of exams alike: it costs unit x weight x kernel[a][b]. */
typedef struct {
    const int32_t *weight; /* beside ExamModel.neighbours.items */
    int32_t *kernel;       /* slot by slot: symmetric, and 0 on the diagonal */
    Cost unit;
} Layer;
#define MAX_LAYERS 3

/* The stretches of days in which max_exams counts. */
typedef struct {
    int count;
    int *first_day, *last_day; /* per window */
    Lists of_day;
    int *limit; /* per cohort */
} Windows;

typedef struct {
    Problem problem;
    const Input *input;
    Rules rules;
    Calendar calendar;

    /* model.c: the input, by exam */
    int n_exams, n_slots, n_rooms, n_durations, n_buildings;
    Exam *exams;
    int *exam_of;       /* per course, or NONE */
    int *capacity;      /* per room */
    int *building;      /* per room; rooms without one have a building in common */
    int *rooms_by_size; /* rising */
    int most_parts, first_late_slot;
    Lists lecturers, listed_rooms; /* per course */
    Lists pinned_rooms, old_rooms; /* per exam */
    Hours hours[ID_KINDS];         /* of rooms, lecturers, courses and students */
    Lists rated_registrations;     /* per course: those of students with rows in availability */
    Cohorts cohorts;
    Lists cohort_exams, exam_cohorts;
    Windows windows;

    /* graph.c: how exams bear on each other */
    Lists neighbours; /* exams with students in common */
    int32_t *shared;  /* beside neighbours.items: how many */
    int *tie_start;
    Tie *ties;
    Lists blocks; /* exams bound by hard same_time relations; most are alone */
    int *block_of;
    Lists partners; /* tied so that a Kempe chain must take them along, as it does neighbours */
    int link_words; /* 0: there are too many exams for link_bits */
    uint64_t *link_bits; /* per exam: its neighbours and partners */

    /* prices.c */
    int stride; /* n_slots, padded */
    Layer layers[MAX_LAYERS];
    int n_layers;
    int *near_from, *near_to; /* per slot: every kernel's row is 0 outside this range */
    bool narrow;              /* there is one layer, and an exam's price in it fits 32 bits */
    const Cost **slot_price;  /* per exam and slot: all that depends on these two alone */
    bool counts_seats;        /* slot_seats has something to do */
    bool soft_extras;         /* there are soft ties, seat limits or windows */
    bool timing_only;         /* no rooms, seat limits or windows */
} ExamModel;

Problem *exam_build(const Input *input, const Rules *rules);
void exam_build_graph(ExamModel *model);
void exam_build_prices(ExamModel *model);

/* Makes each exam's seats, which may be NONE or out of date, add up to its size. */
void exam_share_out_seats(const ExamModel *model, int32_t *genes);

/* What a room costs any exam in a slot. */
Cost exam_room_price(const ExamModel *model, int room, int slot);

bool exam_suits_room(const ExamModel *model, int exam, int room);
bool exam_fits_slot(const ExamModel *model, int exam, int slot);
Cost exam_relation_price(const ExamModel *model, const RelationRow *relation);

/* Is a tie about time broken with the exam in one slot and the other in another? */
bool exam_tie_broken(const ExamModel *model, TieKind kind, int slot, int other_slot);

#define FOR_EACH_TIE(tie, model, exam)                                                             \
    for (const Tie *tie = (model)->ties + (model)->tie_start[exam],                                \
                   *tie##_end = (model)->ties + (model)->tie_start[(exam) + 1];                    \
         (tie) < tie##_end; (tie)++)

static inline const Rule *exam_rule(const ExamModel *model, RuleId id)
{
    return &model->rules.of[id];
}

static inline bool exam_rule_is_hard(const ExamModel *model, RuleId id)
{
    return model->rules.of[id].mode == MODE_HARD;
}

/* That of the hard spacing rules, or NULL. */
static inline const Layer *hard_layer(const ExamModel *model)
{
    const Layer *last = &model->layers[model->n_layers - 1];
    return last->unit == HARD ? last : NULL;
}

/* The most students that hard rule slot_seats allows in a slot. */
static inline int64_t exam_seat_limit(const ExamModel *model, int slot)
{
    int seats = model->input->slots[slot].seats;
    return seats != NONE && exam_rule_is_hard(model, RULE_SLOT_SEATS) ? seats : UNLIMITED_SEATS;
}

static inline const Place *place_in(const ExamModel *model, const int32_t *genes, int exam)
{
    return (const Place *)gene_of(&model->problem, genes, exam);
}

static inline Place *place_at(const ExamModel *model, int32_t *genes, int exam)
{
    return (Place *)(genes + model->problem.gene_start[exam]);
}

static inline int parts_used(const Exam *exam, const Place *place)
{
    int count = 0;
    while (count < exam->parts && place->parts[count].room != NONE)
        count++;
    return count;
}

static inline IntList block_with(const ExamModel *model, int exam)
{
    return list_at(&model->blocks, model->block_of[exam]);
}

#endif
