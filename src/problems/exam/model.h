/*
 * The exam problem, fixed for one run.
 *
 * There is a gene for each exam: its slot, then a room and a number of seats for each of its parts.
 * Each party has a segment of those, the main one first. There they are in order of room, and those
 * not in use are NONE. The seats add up to the party's size.
 */
#ifndef GASCHED_EXAM_MODEL_H
#define GASCHED_EXAM_MODEL_H

#include "problems/common/parties.h"
#include "problems/exam/tuning.h"
#include "problems/problems.h"
#include "problems/rules/limits/accounts.h"
#include "problems/rules/relations.h"

/* Rows that are priced with vector instructions are padded to a multiple of this. */
#define LANES 8

#define UNLIMITED_SEATS ((int64_t)1 << 40)

typedef struct {
    int32_t slot;
    Part parts[];
} Seating;

typedef struct {
    const Part *items;
    int count;
} PartList;

#define FOR_EACH_PART(part, list)                                                                  \
    for (const Part *part = (list).items; (part) < (list).items + (list).count; (part)++)

/* Where a gene has a party's parts. */
typedef struct {
    int first, parts;
    int rooms; /* of a party apart: its list in ExamModel.rooms_apart */
} Segment;

typedef struct {
    int course;
    int64_t difficulty; /* in hundredths */
    int size;           /* of its main party */
    int seats;          /* for all its parties, or 0 if it needs no room */
    int duration;       /* exams of one length have one number */
    int parts;          /* the most rooms of its main party; 0 if it takes none */
    int all_parts;
    int first_room;  /* in rooms_by_size: the smallest room that holds it all */
    int pinned_slot; /* or NONE */
    int home_slot;   /* in the baseline, or NONE */
    bool exclusive;
    bool is_long;        /* it can take several slots */
    bool is_emptied;     /* all its students sit apart, so the main party takes no room */
    bool has_needs;      /* some room does not suit it */
    bool has_own_prices; /* a room can cost it more than it costs others */
    bool has_extras;     /* its occupancy is more than a place in one room's cell */
} Exam;

typedef enum {
    BY_STARTS,  /* `allowed` says it all, and both exams take one slot */
    BY_TIMES,   /* the same on their true spans, or the relation asks more */
    BY_SPACING, /* they have students in common and one is long, so the layers leave them out */
    BY_OVERRUN  /* the first must not keep those with extra time from the second */
} Binding;

/* What binds two exams beside the layers, as one of them sees it. */
typedef struct {
    int other;
    unsigned allowed; /* Arrangements */
    RoomDemand rooms;
    Cost price;       /* by spacing: that of a clash */
    const Link *link; /* NULL unless it is a relation */
    bool is_first;
    Binding binding;
    int own;
    int shared, longer; /* by spacing, the students; by overrun, the event with the extra time */
} LinkEnd;

/* The spacing rules that weigh a pair of exams alike: it costs unit x weight x kernel[a][b]. */
typedef struct {
    const int32_t *weight; /* beside ExamModel.neighbours.items */
    int32_t *kernel;       /* slot by slot: symmetric, and 0 on the diagonal */
    Cost unit;
} Layer;
#define MAX_LAYERS 3

typedef struct {
    Model base; /* exam e is its event e */

    /* model.c: the input, by exam */
    int n_exams, n_slots, n_rooms, n_durations, n_buildings;
    Exam *exams;
    int *capacity;      /* per room */
    int *building;      /* per room; rooms without one have a building in common */
    int *rooms_by_size; /* rising */
    int most_parts;
    Segment *segments; /* per party */
    Lists candidates;  /* per course: its students */
    Lists exam_cohorts, cohort_exams;
    Windows windows;

    /* graph.c: how exams bear on each other */
    bool has_long_exams;
    Lists neighbours; /* exams with students in common, unless one is long */
    int32_t *shared;  /* beside neighbours.items: how many */
    int *link_start;
    LinkEnd *links;
    Lists blocks; /* exams bound by hard same_time relations; most are alone */
    int *block_of;
    Lists partners;  /* linked so that a Kempe chain must take them along, as it does neighbours */
    int rival_words; /* 0: there are too many exams for rival_bits */
    uint64_t *rival_bits; /* per exam: its neighbours and partners */

    /* limits.c */
    int n_accounts;      /* 0 if nobody has a limit */
    Lists exam_accounts; /* per exam: those of its cohorts, lecturers and groups with limits */
    bool has_room_limits;

    /* office/holding.c */
    bool has_office;
    Lists rooms_apart;   /* that suit the parties apart, by rising size */
    Lists sitting_staff; /* per exam: the invigilators who sit it */

    /* prices.c */
    int stride; /* n_slots, padded */
    Layer layers[MAX_LAYERS];
    int n_layers;
    int *near_from, *near_to; /* per slot: every kernel's row is 0 outside this range */
    bool narrow;              /* there is one layer, and an exam's price in it fits 32 bits */
    const Cost **slot_price;  /* per exam and slot: all that depends on these two alone */
    bool counts_seats;        /* slot_seats has something to do */
    bool soft_extras;         /* there are limits, or soft links, seat limits or windows */
    bool timing_only;         /* no rooms, limits, seat limits or windows */
} ExamModel;

void exam_build_graph(ExamModel *model);
void exam_build_limits(ExamModel *model);
void exam_build_prices(ExamModel *model);

/* The ProblemKind's functions, and a part of one. `allowed` has each block's slots. */
void exam_check(const Problem *problem, Findings *findings);
void exam_check_seats(const ExamModel *model, const Lists *allowed, Findings *findings);
void exam_lay_out(Layout *layout, const int32_t *genes);
void exam_describe_people(const Layout *layout, Timetable *timetable);
void exam_read_schedule(const Problem *problem, int32_t *genes, Findings *findings);

/* Makes each exam's seats, which may be NONE or out of date, add up to its size and fit. */
void exam_share_out_seats(const ExamModel *model, int32_t *genes, bool keep_given);

/* Moves students between the rooms of some exams of one slot. `free` is per room. */
void exam_balance_seats(const ExamModel *model, int32_t *genes, IntList exams, int64_t *free);

/* What a room costs any exam in a slot. */
Cost exam_room_price(const ExamModel *model, int room, int slot);

/* What it costs one exam more: by course_rooms, and by availability that a level cannot state. */
Cost exam_room_surcharge(const ExamModel *model, int exam, int room, int slot);

Cost exam_split_price(const ExamModel *model, PartList parts);

/* As far as time goes, with the exam in one slot and the other in another. */
Cost link_price_by_times(const ExamModel *model, const LinkEnd *link, int slot, int other);
static inline Cost link_price_at(const ExamModel *model, const LinkEnd *link, int slot, int other)
{
    if (link->binding != BY_STARTS)
        return link_price_by_times(model, link, slot, other);
    return link->allowed & arrangement(model->base.calendar.day, slot, slot + 1, other, other + 1)
               ? 0
               : link->price;
}

/* The slots in which a link can cost anything, given the other's: from .slot up to .end. */
static inline Time link_reach(const ExamModel *model, const LinkEnd *link, int other)
{
    const Calendar *calendar = &model->base.calendar;
    if (link->binding != BY_OVERRUN)
        return (Time){0, model->n_slots};
    return link->is_first ? (Time){calendar->first_slot[calendar->day[other]], other}
                          : (Time){other + 1, event_time(&model->base, link->longer, other).end};
}

static inline const char *exam_name(const ExamModel *model, int exam)
{
    return id_text(model->base.input, ID_COURSE, model->exams[exam].course);
}

#define FOR_EACH_LINK(link, model, exam)                                                           \
    for (const LinkEnd *link = (model)->links + (model)->link_start[exam],                         \
                       *link##_end = (model)->links + (model)->link_start[(exam) + 1];             \
         (link) < link##_end; (link)++)

static inline const Rule *exam_rule(const ExamModel *model, RuleId id)
{
    return rule_of(&model->base, id);
}

static inline bool exam_rule_is_hard(const ExamModel *model, RuleId id)
{
    return model->base.rules->of[id].mode == MODE_HARD;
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
    int seats = model->base.input->slots[slot].seats;
    return seats != NONE && exam_rule_is_hard(model, RULE_SLOT_SEATS) ? seats : UNLIMITED_SEATS;
}

static inline const Seating *seating_in(const ExamModel *model, const int32_t *genes, int exam)
{
    return (const Seating *)gene_of(&model->base.problem, genes, exam);
}

static inline Seating *seating_at(const ExamModel *model, int32_t *genes, int exam)
{
    return (Seating *)(genes + model->base.problem.gene_start[exam]);
}

static inline PartList used_parts(const Part *parts, int most)
{
    int count = 0;
    while (count < most && parts[count].room != NONE)
        count++;
    return (PartList){parts, count};
}

static inline int parts_used(const Exam *exam, const Seating *place)
{
    return used_parts(place->parts, exam->parts).count;
}

static inline PartList parts_of(const ExamModel *model, const Seating *place, int party)
{
    return used_parts(place->parts + model->segments[party].first, model->segments[party].parts);
}

static inline bool has_room(PartList parts, int room)
{
    FOR_EACH_PART (part, parts)
        if (part->room == room)
            return true;
    return false;
}

/* Among that many, which are in order of room. */
static inline void insert_part(Part *parts, int used, Part part)
{
    for (; used > 0 && parts[used - 1].room > part.room; used--)
        parts[used] = parts[used - 1];
    parts[used] = part;
}

static inline bool has_parties_apart(const ExamModel *model, int exam)
{
    return model->exams[exam].all_parts > model->exams[exam].parts;
}

static inline int invigilator_as_student(const Model *model, int person)
{
    return model->as_student[model->input->invigilators[person].lecturer];
}

static inline IntList block_with(const ExamModel *model, int exam)
{
    return list_at(&model->blocks, model->block_of[exam]);
}

static inline int64_t exam_pair_difficulty(const ExamModel *model, int exam, int other,
                                           int64_t students)
{
    return pair_difficulty(students,
                           model->exams[exam].difficulty + model->exams[other].difficulty);
}

#endif
