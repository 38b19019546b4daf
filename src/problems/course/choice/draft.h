/* What the files of this folder share: drafts, and the search for one request's way. */
#ifndef GASCHED_COURSE_DRAFT_H
#define GASCHED_COURSE_DRAFT_H

#include "problems/course/choice/choice.h"
#include "problems/rules/hooks.h"

/* clang-format off */
#define EACH_CHOICE_CONSTANT(X) \
    X(int, most_quotes, 300) /* in looking for one way, once there is any */ \
    X(int, members_asked, 8) /* to find who minds least leaving a full class */ \
    X(int, draws_for_trouble, 8) /* at most, to find a request that costs something */ \
    X(int, idle_moves, 16) /* of 256 moves that change no cost are made: they scatter students who belong together */ \
    X(int, forced, 96) /* of 256 shuffles begin with a class drawn blindly */
/* clang-format on */
CONSTANTS(choice_tuning, EACH_CHOICE_CONSTANT);

typedef struct {
    int32_t classes[MAX_PARTS]; /* per position */
    Cost quotes;
} Way;

typedef struct {
    int request;
    const int32_t *first_tried; /* per position: a class that wins a tie, or NONE; may be NULL */
    IntList forced;             /* classes that it must have */
    bool may_be_full;
    Random *random; /* may be NULL */
} Quest;

/* The cheapest that it finds, for a request that has only its settled classes. */
bool find_way(Choices *choices, const Quest *quest, Way *way);

static inline int n_parts_of(const Choices *choices, int request)
{
    const int *first = &choices->model->demand.first_choice[request];
    return first[1] - first[0];
}

static inline const RequestRow *row_of(const Choices *choices, int request)
{
    return &choices->model->input->requests[request];
}

static inline bool may_be_met(const Choices *choices, int request)
{
    const Demand *demand = &choices->model->demand;
    const RequestRow *row = row_of(choices, request);
    return !demand->satisfied[request] &&
           (row->required || choices->met[row->student] < demand->wanted[row->student]);
}

static inline IntList classes_for(const Choices *choices, int request)
{
    return list_at(&choices->model->demand.classes, row_of(choices, request)->subject);
}

static inline int64_t seats_left(const Choices *choices, int course)
{
    return choices->model->course_size[course] - choices->enrolled[course];
}

/* A class that a required request cannot do without stays while the others are chosen anew. */
static inline bool is_settled(const Choices *choices, int choice)
{
    return choices->chosen[choice] != NONE && choices->is_sure[choices->chosen[choice]] &&
           choices->model->input->requests[choices->model->demand.request_of[choice]].required;
}

/* What a choice's class adds to the student's week now. */
Cost choice_quote(Choices *choices, int choice);

/* Each returns about what it changes. The first notes the way that the request had. */
Cost draft_leaving(Choices *choices, int request, int32_t *old, bool wholly);
Cost draft_joining(Choices *choices, int request, const Way *way);

/* For a request without one. It is not journalled, and updates the score. */
void take_way(Choices *choices, int request, const Way *way);

bool is_worth(const Choices *choices, int request, const Way *way);

/* Made if it promises to cost no more than the allowance. The forced class may be NONE. */
Cost try_move(Choices *choices, int request, int forced, Random *random, Cost allowance);

void drop_draft(Choices *choices);
Cost make_draft(Choices *choices);

#endif
