/* The teaching problem as the host sees it: its rules, and its rows. */
#include "problems/teaching/model.h"

static const RuleSpec rules[] = {
    {RULE_MAX_LOAD, MODE_HARD, 50, .meaning = "each credit that a lecturer has above max_load"},
    {RULE_MIN_LOAD, MODE_HARD, 50, .meaning = "each credit that a lecturer has below min_load"},
    {RULE_LECTURER_CLASH, MODE_HARD, 1000,
     .meaning = "two courses of one lecturer meet at the same time"},
    {RULE_UNAVAILABLE, MODE_HARD, 1000,
     .meaning = "each slot in which a course meets and its lecturer is unavailable"},
    {RULE_EXPERTISE, MODE_SOFT, 1,
     .meaning = "each course costs major or minor, plus step for each priority after the first, or "
                "none; made hard, it forbids none and the other costs stay",
     .settings = {{.name = "major", .initial = 1},
                  {.name = "minor", .initial = 2},
                  {.name = "step", .initial = 2},
                  {.name = "none", .initial = 100}}},
    {RULE_FIELD_DISTANCE, MODE_SOFT, 1,
     .meaning = "the distance from a course's field to its lecturer's, beyond limit",
     .settings = FIELD_SETTINGS},
    {RULE_LOAD_BALANCE, MODE_SOFT, 2,
     .meaning = "the square of a lecturer's distance from a fair share, counted in average "
                "courses; tolerance credits are free",
     .settings = BALANCE_SETTINGS},
    {RULE_PREPARATIONS, MODE_SOFT, 1,
     .meaning = "each distinct subject that a lecturer teaches beyond limit",
     .settings = {{.name = "limit", .initial = 1}}},
    {RULE_PREFERENCE, MODE_SOFT, 1,
     .meaning = "for each slot of a course, each level by which its lecturer prefers another"},
    {RULE_CHANGES, MODE_SOFT, 1000000, .intrinsic = true,
     .meaning = "a course has another lecturer than in the baseline",
     .settings = {{.name = "lecturer", .initial = 3}}},
};

static void describe(const Problem *problem, const int32_t *genes, Timetable *timetable)
{
    const Teaching *model = teaching_of(problem);
    int32_t *kept = NEW(int32_t, problem->n_genes);
    for (int course = 0; course < problem->n_genes; course++) {
        kept[course] = genes[course];
        Assignment *row = timetable_add(timetable);
        row->course = course;
        row->lecturers = teachers_of(model, kept, course);
    }
}

static void read_course(const Teaching *model, int course, IntList listed, int32_t *gene,
                        Findings *findings)
{
    const Input *input = model->input;
    IntList given = list_at(&model->given, course);
    Concern about = {.courses = LIST_OF(course), .lecturers = listed};
    const char *name = id_text(input, ID_COURSE, course);
    *gene = given.count ? given.items[0] : listed.count ? listed.items[0] : NONE;
    if (!listed.count)
        finding(findings, SEVERITY_ERROR, about, "Give every course a row with its lecturer.",
                "The schedule gives course %s no lecturer.", name);
    else if (given.count && list_compare(given, listed) != 0)
        finding(findings, SEVERITY_ERROR, about,
                "A course keeps the lecturers that courses, course_lecturers and pins give it.",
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
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_schedule; i++)
        if (input->schedule[i].course != NONE && input->schedule[i].lecturer != NONE)
            pairs_add(&pairs, input->schedule[i].course, input->schedule[i].lecturer);
    Lists listed = lists_from_pairs(&pairs, input->n_courses);
    for (int course = 0; course < input->n_courses; course++)
        read_course(model, course, list_at(&listed, course), &genes[course], findings);
    lists_free(&listed);
}

static int find_gene(const Problem *problem, int course, int meeting)
{
    (void)meeting;
    return course >= 0 && course < problem->n_genes ? course : NONE;
}

const ProblemKind teaching_problem = {.rules = rules,
                                      .n_rules = COUNT_OF(rules),
                                      .build = teaching_build,
                                      .check = teaching_check,
                                      .judge = teaching_judge,
                                      .describe = describe,
                                      .read_schedule = read_schedule,
                                      .find_gene = find_gene};
