/* What the exam problem tells people: the parts of exam_problem that follow a search or replace it.
 */
#ifndef GASCHED_EXAM_EXAM_H
#define GASCHED_EXAM_EXAM_H

#include "problems/exam/model.h"
#include "problems/problems.h"

typedef struct {
    const ExamModel *model;
    const Input *input;
    const int32_t *genes;
    Violations *violations;
} Judge;

void exam_judge(const Problem *problem, const int32_t *genes, Violations *violations);
void exam_judge_students(const Judge *judge);
void exam_judge_rooms(const Judge *judge);

void exam_check(const Problem *problem, Findings *findings);
void exam_check_seats(const ExamModel *model, const Lists *allowed, Findings *findings);

void exam_describe(const Problem *problem, const int32_t *genes, Timetable *timetable);
void exam_read_schedule(const Problem *problem, int32_t *genes, Findings *findings);

static inline const char *exam_name(const ExamModel *model, int exam)
{
    return id_text(model->input, ID_COURSE, model->exams[exam].course);
}

/* Turns a list of exams into their courses, in place. */
static inline IntList exams_to_courses(const ExamModel *model, int *exams, int count)
{
    for (int i = 0; i < count; i++)
        exams[i] = model->exams[exams[i]].course;
    return (IntList){exams, count};
}

static inline int judged_slot(const Judge *judge, int exam)
{
    return place_in(judge->model, judge->genes, exam)->slot;
}

/* A hard rule counts `breaches`; a soft one is weighed by `extent`. */
static inline Score judged_price(const Judge *judge, RuleId id, int64_t breaches, int64_t extent)
{
    const Rule *rule = exam_rule(judge->model, id);
    return (Score){rule->mode == MODE_HARD ? breaches : 0,
                   rule->mode == MODE_SOFT ? extent * rule->weight : 0};
}

/* Sorts them in place. */
IntList exam_sorted_ids(int *ids, int count);

/* As an argument of printf. */
#define SLOT_TEXT(model, slot) (slot_text(&(model)->input->slots[slot]).text)

#endif
