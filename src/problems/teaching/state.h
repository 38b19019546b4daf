/* A staffing with what prices changes to it: each lecturer's load, subjects and list of posts. */
#ifndef GASCHED_TEACHING_STATE_H
#define GASCHED_TEACHING_STATE_H

#include "problems/teaching/model.h"

typedef struct {
    int64_t load;
    Cost load_price, clash_price, limit_price;
    int first_post; /* a list in rising order, so that it does not depend on past moves */
    int n_open, n_subjects;
} Teacher;

typedef struct {
    State state;
    const Teaching *model;
    Teacher *teachers;
    Cost *post_prices; /* per post: its post_price() */
    int *next_post;
    Agenda *agenda; /* scratch for the limits, if there are any */
    Diary *diary;
} Staffing;

extern const ProblemOps teaching_ops;

/* What it would cost to give a lecturer a course that they do not have. */
Cost staffing_price(const Staffing *staffing, int course, int lecturer);

/*
 * The part of that price which no further course can lessen or share: all but loads, limits and
 * preparations. HARD if the course can never be added.
 */
Cost staffing_least_price(const Staffing *staffing, int course, int lecturer);

/* A state in which only the courses that have lecturers are placed. */
Staffing *staffing_of_given(const Teaching *model);

/* Gives a course to a lecturer, or to NONE, and returns the change. The score is the caller's. */
Cost staffing_assign(Staffing *staffing, int course, int lecturer);

/*
 * Counts courses instead of credits, and ignores clashes and preparations among the open courses.
 * With equal credits and without those two it is exact. Fills in the lecturers that it chose.
 */
int64_t flow_bound(const Staffing *start, int32_t *chosen);

/*
 * Keeps credits and preparations, but lets a course be taught any number of times, at a price.
 * `reachable` is a cost that it need not pass. Gives up on large inputs.
 */
int64_t knapsack_bound(const Staffing *start, int64_t reachable);

Graph *teaching_graph(const Problem *problem);
void teaching_construct(State *state, Random *random);
int64_t teaching_anneal(State *state, const Heat *heat, Random *random, int64_t moves);

#endif
