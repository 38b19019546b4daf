#include "problems/problems.h"

const ProblemKind *const problem_kinds[PROBLEM_COUNT] = {&course_problem, &exam_problem,
                                                         &teaching_problem, &defence_problem};

const char *const problem_names[PROBLEM_COUNT + 1] = {"course", "exam", "teaching", "defence",
                                                      NULL};

int find_gene(const Problem *problem, int course, int meeting)
{
    const Model *model = (const Model *)problem;
    if (model->id == PROBLEM_TEACHING)
        return model->joint[course];
    bool is_numbered = model->id == PROBLEM_COURSE || (model->id == PROBLEM_EXAM && meeting > 1);
    return event_of(model, course, is_numbered ? meeting : 1);
}
