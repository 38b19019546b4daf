/*
 * What exam_accommodations means. The students of an exam who sit together are a party. Party e is
 * the main one of exam e; those who need a kind of room, or one alone, are in parties apart.
 *
 * An exam with extra time is an event of its own, after the Model's n_events. It has no gene, and
 * only says how long a student sits and a room is held.
 */
#ifndef GASCHED_PARTIES_H
#define GASCHED_PARTIES_H

#include "problems/common/judge.h"

struct Party {
    int exam;
    int held; /* the event that lasts as long as its last student */
    int64_t size;

    /* Of a party apart. */
    bool is_alone;
    Features features;      /* besides the exam's */
    IntList students, home; /* the second: its rooms in the baseline */
};

/* How one student with an accommodation sits one exam. */
struct Allowance {
    int exam, student;
    int party, event;
};

void model_find_parties(Model *model);

static inline int next_party(const Model *model, int exam, int party)
{
    int next = party == exam ? model->first_apart[exam] : party + 1;
    return next < model->first_apart[exam + 1] ? next : NONE;
}

#define FOR_EACH_PARTY(party, model, exam)                                                         \
    for (int party = (exam); (party) != NONE; (party) = next_party(model, exam, party))
#define FOR_EACH_APART(party, model, exam)                                                         \
    for (int party = (model)->first_apart[exam]; (party) < (model)->first_apart[(exam) + 1];       \
         (party)++)
#define FOR_EACH_ALLOWANCE(allowance, model, exam)                                                 \
    for (const Allowance *allowance = (model)->allowances + (model)->first_allowance[exam];        \
         (allowance) < (model)->allowances + (model)->first_allowance[(exam) + 1]; (allowance)++)

/* NULL for a student without one. */
const Allowance *allowance_of(const Model *model, int exam, int student);

/* From that slot, with any extra time. */
Time sitting_time(const Model *model, int exam, int student, int slot);

/* An exam's rows of input->old_seats, by student. */
typedef struct {
    const SeatRow *rows;
    int count;
} OldSeats;
OldSeats old_seats_of(const Model *model, int exam);

/* Was that room only for accommodations? */
bool was_apart(OldSeats seats, int room);

/* A party in one of its rooms, in one of the slots for which it holds it. */
typedef struct {
    int slot, room, minutes, exam, party, seats;
} RoomUse;

/* Sorted by their fields. Free the result. */
RoomUse *list_room_uses(const Layout *layout, int *count);

/* The end of those that are for the same slot and room as that one. */
static inline int end_of_room(const RoomUse *uses, int count, int first)
{
    int end = first;
    while (end < count && uses[end].slot == uses[first].slot && uses[end].room == uses[first].room)
        end++;
    return end;
}

#endif
