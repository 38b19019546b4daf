/*
 * Who teaches each course (Pambudi et al. 2019). Gene c is course c's lecturer. A course that is
 * given several keeps them all, and its gene holds the first.
 */
#ifndef GASCHED_TEACHING_MODEL_H
#define GASCHED_TEACHING_MODEL_H

#include "problems/common/calendar.h"
#include "problems/problems.h"
#include "problems/staff.h"

enum { EXPERTISE_MAJOR_COST, EXPERTISE_MINOR_COST, EXPERTISE_STEP, EXPERTISE_NONE_COST };
enum { PREPARATIONS_LIMIT };
enum { TEACHING_CHANGE_LECTURER };

/* When the courses meet, as far as pins and an earlier course run say. */
typedef struct {
    Lists slots;      /* per course */
    uint64_t *sketch; /* per course: bit s % 64 for each slot s, to dismiss most pairs at once */
    Weeks *weeks;     /* beside slots.items */
    int *same_time, *same_room; /* per course: its set; courses that share both are one class */
} ClassTimes;

typedef struct {
    Problem problem;
    const Input *input;
    const Rules *rules;
    int n_lecturers;

    Lists given;       /* per course: the lecturers that it already has */
    int *post_start;   /* per course, and one more: it has a post for each of its lecturers */
    int *post_course;  /* per post */
    int *open, n_open; /* the courses whose lecturer is to be chosen */
    int64_t *credits;
    int *baseline; /* per course: the lecturer that it costs to leave, or NONE */

    Lists open_by_subject;
    Lists subjects_known; /* per lecturer */
    Lists experts;        /* per subject */
    Cost *expert_prices;  /* beside experts.items */
    Cost stranger_price, change_price;
    Fields fields;
    Loads loads;
    int *most_subjects; /* per lecturer */

    ClassTimes times;
    Hours hours;
    bool has_clashes, has_hours, has_preparations;

    int32_t *relaxed; /* per course: its lecturer in the flow that gave the bound, or NONE */
    bool relaxed_is_best;
} Teaching;

Problem *teaching_build(const Input *input, const Rules *rules);

static inline const Teaching *teaching_of(const Problem *problem)
{
    return (const Teaching *)problem;
}

static inline bool course_is_open(const Teaching *model, int course)
{
    return !list_at(&model->given, course).count;
}

/* Who teaches a course under a chromosome. */
static inline IntList teachers_of(const Teaching *model, const int32_t *genes, int course)
{
    if (genes[course] != NONE && !course_is_open(model, course))
        return list_at(&model->given, course);
    return (IntList){&genes[course], genes[course] != NONE};
}

static inline int64_t expertise_extent(const Rule *rule, const ExpertiseRow *row)
{
    int first = row->level == EXPERTISE_MAJOR ? EXPERTISE_MAJOR_COST : EXPERTISE_MINOR_COST;
    return rule->settings[first] +
           (int64_t)rule->settings[EXPERTISE_STEP] * excess(row->priority, 1);
}

/* What a lecturer costs for a course, whatever else they teach. */
Cost post_price(const Teaching *model, int course, int lecturer);

ClassTimes class_times_build(const Input *input);

static inline bool is_joint_class(const ClassTimes *times, int course, int other)
{
    return times->same_time[course] == times->same_time[other] &&
           times->same_room[course] == times->same_room[other];
}

/* A slot in which two courses cannot have one lecturer, or NONE. */
int find_clashing_slot(const ClassTimes *times, int course, int other);

static inline int clashing_slot(const ClassTimes *times, int course, int other)
{
    return times->sketch[course] & times->sketch[other] ? find_clashing_slot(times, course, other)
                                                        : NONE;
}

/* Sets problem.bound and the relaxed chromosome. */
void teaching_bound(Teaching *model);

void teaching_check(const Problem *problem, Findings *findings);
void teaching_judge(const Problem *problem, const int32_t *genes, Violations *violations);

#endif
