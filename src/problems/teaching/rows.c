/* Between chromosomes and rows. */
#include "problems/teaching/model.h"

static void lay_out(Layout *layout, const int32_t *genes)
{
    const Model *base = layout->model;
    for (int event = 0; event < base->n_events; event++)
        layout_place(layout, event, base->events[event].pin);
    for (int course = 0; course < base->n_courses; course++) {
        layout->chosen[course] = genes[course];
        if (!layout->lecturers[course].count)
            layout->lecturers[course] =
                teachers_of((const Teaching *)base, layout->chosen, base->joint[course]);
    }
}

static void read_course(const Teaching *model, int course, IntList listed, int32_t *genes,
                        Findings *findings)
{
    const Input *input = model->base.input;
    int first = model->base.joint[course];
    IntList given = list_at(&model->base.course_lecturers, course);
    Concern about = {.courses = LIST_OF(course), .lecturers = listed};
    const char *name = id_text(input, ID_COURSE, course);
    genes[course] =
        course_is_open(model, course) && listed.count ? listed.items[0] : fixed_gene(model, course);
    if (!given.count && (first != course || !course_is_open(model, course)))
        given = teachers_of(model, genes, first);
    if (!listed.count)
        finding(findings, SEVERITY_ERROR, about, "Give every course a row with its lecturer.",
                "The schedule gives course %s no lecturer.", name);
    else if (given.count && list_compare(given, listed) != 0)
        finding(findings, SEVERITY_ERROR, about,
                "A course keeps the lecturers that courses, course_lecturers and pins give it, and "
                "one without any has those of its joint class.",
                "The schedule gives course %s to %s, but it belongs to %s.", name,
                ids_phrase(input, ID_LECTURER, listed), ids_phrase(input, ID_LECTURER, given));
    else if (!given.count && listed.count > 1)
        finding(findings, SEVERITY_ERROR, about,
                "List the lecturers of a shared course in course_lecturers.",
                "The schedule gives course %s %d lecturers (%s) instead of one.", name,
                listed.count, ids_phrase(input, ID_LECTURER, listed));
}

static void read_schedule(const Problem *problem, int32_t *genes, Findings *findings)
{
    const Teaching *model = teaching_of(problem);
    Lists listed = scheduled_lecturers(&model->base);
    for (int course = 0; course < problem->n_genes; course++)
        read_course(model, course, list_at(&listed, course), genes, findings);
}

const ProblemKind teaching_problem = {PROBLEM_TEACHING, teaching_build, teaching_check, lay_out,
                                      read_schedule};
