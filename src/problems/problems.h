/* The four problems, as the host sees them. */
#ifndef GASCHED_PROBLEMS_H
#define GASCHED_PROBLEMS_H

#include "problems/common/judge.h"

typedef struct {
    ProblemId id;

    /* Builds the model. Workers call it too, and must get the same one. */
    Problem *(*build)(const Input *input, const Rules *rules);

    /* Adds proofs that no valid solution exists, and warnings. Never searches. */
    void (*check)(const Problem *problem, Findings *findings);

    /* Says what a chromosome means, for the judge and for the rows. */
    void (*lay_out)(Layout *layout, const int32_t *genes);

    /*
     * Makes a chromosome of input->schedule, as it stands. An event that is missing, extra or
     * against a pin is a finding of SEVERITY_ERROR.
     */
    void (*read_schedule)(const Problem *problem, int32_t *genes, Findings *findings);

    /* Adds the seat lists and the duties. May be NULL. */
    void (*describe_people)(const Layout *layout, Timetable *timetable);
} ProblemKind;

extern const ProblemKind course_problem, exam_problem, teaching_problem, defence_problem;
extern const ProblemKind *const problem_kinds[PROBLEM_COUNT];
extern const char *const problem_names[PROBLEM_COUNT + 1]; /* ends with NULL */

/*
 * As default_rules(), for the caller's `rules` to override. Fails if the algorithm is of a paper
 * about another problem.
 */
Rules recipe_rules(const Recipe *recipe, ProblemId problem, bool soft);

/* The gene that places a meeting (from 1) of a course, or a defence; NONE if there is none. */
int find_gene(const Problem *problem, int course, int meeting);

#endif
