#include "problems/exam/exam.h"

static int find_gene(const Problem *problem, int course, int meeting)
{
    return meeting > 1 ? NONE : ((const ExamModel *)problem)->exam_of[course];
}

const ProblemKind exam_problem = {.rules = exam_rules,
                                  .n_rules = EXAM_RULES,
                                  .build = exam_build,
                                  .check = exam_check,
                                  .judge = exam_judge,
                                  .describe = exam_describe,
                                  .read_schedule = exam_read_schedule,
                                  .find_gene = find_gene};
