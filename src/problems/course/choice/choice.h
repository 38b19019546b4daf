/*
 * Class choice, for both searches: which classes meet each request. A request has none, or a way:
 * one class of each part of one of its subject's sets, with their parents, none of them over its
 * size or closed to the student. This code prices unmet_requests, small_class and changes of class.
 * The search prices what a class does to a student's week, through its hooks.
 *
 * A move is first drafted, on quotes, and made only if it promises enough. What is made is
 * journalled, to be kept or undone. All return the change in cost.
 */
#ifndef GASCHED_COURSE_CHOICE_H
#define GASCHED_COURSE_CHOICE_H

#include "problems/common/model.h"

/* The quote for a class that shares an event with one that the student has. */
#define BARRED (HARD << 12)

/* During both, the request's choice for the class's part is NONE. */
typedef struct {
    /* About what the class would add to the student's week. Never less than nothing. */
    Cost (*quote)(State *state, int request, int course);

    /* The student joins it (step 1) or has left it (-1). Returns what the search prices at once. */
    Cost (*seat)(State *state, int request, int course, int step);
} ChoiceHooks;

typedef struct {
    int choice, course;
} Enrolling;

typedef struct {
    Enrolling *items;
    int count, space;
} Journal;

/* The choices that hold a class, rising, so that a draw does not depend on how they got there. */
typedef struct {
    int *choices;
    int count, space;
} Roll;

typedef struct Choices {
    State *state;
    const Model *model;
    const ChoiceHooks *hooks;
    bool packs; /* of equally good classes the first is filled, and not the emptiest */

    int32_t *chosen;   /* per choice; a part of the chromosome */
    int64_t *enrolled; /* per course, with its registrations */
    Roll *rolls;       /* per course; without what is only drafted */
    uint8_t *n_taken;  /* per request: its choices that hold a class */
    int *met;          /* per student: the requests that are met, but for the required */
    int *lacking;      /* per subject: its requests that have no class, and are not satisfied */
    IntList turns;     /* deal.c: the requests, as they were last given classes */
    IntList flexible;  /* the requests that could have another way, or none */
    bool *is_begun;    /* per request: the student is registered in some part of it */
    bool *is_sure;     /* per course: every way of its subject has it */
    Cost small, changed;
    int64_t least; /* small_class's limit */
    Journal made, drafted;
    int64_t work; /* in quotes; the search takes it over */
} Choices;

/* Could it have another way, or none? */
static inline bool is_flexible(const Model *model, int request)
{
    const Demand *demand = &model->demand;
    const RequestRow *row = &model->input->requests[request];
    int parts = demand->first_choice[request + 1] - demand->first_choice[request];
    return !demand->satisfied[request] &&
           (list_at(&demand->classes, row->subject).count > row->required * parts ||
            demand->first_set[row->subject + 1] - demand->first_set[row->subject] > 1);
}

/* `chosen` must be all NONE. Adds the cost of that to the state's score. */
Choices *choices_new(State *state, const ChoiceHooks *hooks, int32_t *chosen, bool packs);

void choices_keep(Choices *choices);
void choices_undo(Choices *choices);

/* Gives a random request another way, and those whom that displaces, if it costs about that much.
 */
Cost choices_shuffle(Choices *choices, Random *random, Cost allowance);
Cost choices_stir(Choices *choices, int request, Random *random, Cost allowance); /* for that one */

/*
 * After a class has moved: finds better ways for those who have it, or could now have it. It gives
 * up once the change cannot be `hope` or less.
 */
Cost choices_follow(Choices *choices, int course, Random *random, Cost hope);

/* Parts of that: the most that those who lack the class could save by it, and offering it to them.
 */
Cost choices_stake(Choices *choices, int course);
Cost choices_invite(Choices *choices, int course, Random *random);

/* Leaves a request unmet, whatever that costs. */
Cost choices_drop(Choices *choices, int request);

/* Improves each of a student's requests by itself. */
Cost choices_mend(Choices *choices, int student, Random *random);

/* These keep their changes, and update the score. */
void choices_seat_required(Choices *choices);
void choices_fill(Choices *choices); /* meets any request that it can */
void choices_redo(Choices *choices); /* the same, from Demand.start */
void choices_deal(Choices *choices); /* as that, but quickly: nobody makes room */
void choices_load(Choices *choices, const int32_t *classes);

#endif
