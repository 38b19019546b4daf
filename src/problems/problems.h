/* The four problems, as the host sees them. */
#ifndef GASCHED_PROBLEMS_H
#define GASCHED_PROBLEMS_H

#include "engine/problem.h"
#include "problems/common/report.h"

typedef enum {
    PROBLEM_COURSE,
    PROBLEM_EXAM,
    PROBLEM_TEACHING,
    PROBLEM_DEFENCE,
    PROBLEM_COUNT
} ProblemId;

typedef struct {
    const RuleSpec *rules;
    int n_rules;

    /* Builds the model. Workers call it too, and must get the same one. */
    Problem *(*build)(const Input *input, const Rules *rules);

    /* Adds proofs that no valid solution exists, and warnings. Never searches. */
    void (*check)(const Problem *problem, Findings *findings);

    /* States every rule plainly, from scratch, sharing no table with the search. */
    void (*judge)(const Problem *problem, const int32_t *genes, Violations *violations);

    void (*describe)(const Problem *problem, const int32_t *genes, Timetable *timetable);

    /*
     * Makes a chromosome of input->schedule, as it stands. An event that is missing, extra or
     * against a pin is a finding of SEVERITY_ERROR.
     */
    void (*read_schedule)(const Problem *problem, int32_t *genes, Findings *findings);

    /* The gene that places a meeting (from 1) of a course, or a defence; NONE if there is none. */
    int (*find_gene)(const Problem *problem, int course_or_defence, int meeting);
} ProblemKind;

extern const ProblemKind course_problem, exam_problem, teaching_problem, defence_problem;
extern const ProblemKind *const problem_kinds[PROBLEM_COUNT];
extern const char *const problem_names[PROBLEM_COUNT + 1]; /* ends with NULL */

/* NULL if the problem has no such rule. */
const RuleSpec *problem_rule(const ProblemKind *kind, RuleId id);

/* The problem's defaults; without `soft`, only its hard and intrinsic rules are on. */
Rules default_rules(const ProblemKind *kind, bool soft);

/* Does `changes` still outweigh the other rules, as it does by default? */
bool keeps_valid_baseline(const ProblemKind *kind, const Rules *rules);

#endif
