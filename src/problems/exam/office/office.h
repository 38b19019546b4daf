/*
 * The exam office's part of the search: rooms held over several slots, parties apart, and
 * invigilators. Where an input has any of these, every exam takes its rooms through here.
 */
#ifndef GASCHED_EXAM_OFFICE_H
#define GASCHED_EXAM_OFFICE_H

#include "problems/common/checks/check.h"
#include "problems/exam/office/cover.h"
#include "problems/exam/state.h"

/* What a Cell does not say of a room in a slot. */
typedef struct {
    int parties, alone;
} Company;

struct Office {
    Company *company;
    Cover *cover;    /* NULL without invigilators */
    int *held_until; /* per room: the end of what the exam at hand holds of it, or 0 */
    Part *apart;     /* space for a plan's parties apart */
    Cost alone, duty, lack;
};

/* holding.c */

void office_build(ExamModel *model);
Office *office_new(const ExamModel *model);

/* As exam_occupy() or exam_vacate(), for the rooms and invigilators of all an exam's parties. */
Cost office_change(ExamState *state, int exam, const Seating *place, int sign);

/* The same for some parts of that party. office_let_go() must follow, once all are in. */
Cost office_hold(ExamState *state, int number, int slot, PartList parts, int sign);
void office_let_go(ExamState *state, PartList parts);

/* What a part would cost, as far as that is quick to tell. `duty` is the price of one. */
Cost office_quote(const ExamState *state, int party, int slot, Part part, Cost duty);
int office_free_seats(const ExamState *state, int party, int slot, int room);
bool office_holds(const ExamState *state, int exam, int slot, int room);
bool office_has_trouble(const ExamState *state, int exam);

/* What its rooms cost a party apart, whoever else is in them. */
Cost apart_price(const ExamModel *model, int number, int slot, PartList parts);

/* apart.c */

/* Plans the parties apart, and then the main one with `plan`. Returns about what they cost. */
Cost office_plan_all(ExamState *state, int exam, int slot, Cost (*plan)(ExamState *, int, int));

/* Completes state->plan, which has the main party. Those that have rooms there may keep them. */
Cost office_plan_apart(ExamState *state, int exam, bool keep);

/* A room that would suit one of the exam's parties apart. */
int office_room_apart(const ExamModel *model, int exam, Random *random);

/* roster.c: per slot, who is on duty; and the same in rooms, made fair. */
Lists office_staff_slots(const Layout *layout);
void office_draw_roster(const Layout *layout, Timetable *timetable);

/* proofs.c. `allowed` has each block's slots. */
void office_check(const ExamModel *model, Check *check, const Lists *allowed);

/* seats.c */

void office_list_seats(const Layout *layout, Timetable *timetable);

/*
 * Both take a seating whose main party has all the exam's rows, and give each party its own: as
 * input->old_seats had them, or else as they suit best. `exams_in` counts the exams of each room.
 */
void office_recall_seats(const ExamModel *model, int exam, Seating *seating);
void office_deal_rooms(const ExamModel *model, int exam, Seating *seating, const int *exams_in);

#endif
