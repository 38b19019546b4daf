#include "problems/teaching/state.h"

/* What one more course does to a lecturer. */
typedef struct {
    Cost price, load_price;
    bool new_subject;
} Addition;

/* The course's own price with the lecturer, and its clashes with their other courses. */
static Cost pair_price(const Staffing *staffing, int course, int lecturer, bool *new_subject)
{
    const Teaching *model = staffing->model;
    const CourseRow *courses = model->input->courses;
    Cost price = post_price(model, course, lecturer);
    *new_subject = model->has_preparations;
    if (!model->has_preparations && !model->has_clashes)
        return price;
    for (int post = staffing->teachers[lecturer].first_post; post != NONE;
         post = staffing->next_post[post]) {
        int other = model->post_course[post];
        if (courses[other].subject == courses[course].subject)
            *new_subject = false;
        if (model->has_clashes && clashing_slot(&model->times, course, other) != NONE)
            price += rule_unit(&model->rules->of[RULE_LECTURER_CLASH]);
    }
    return price;
}

static Addition addition(const Staffing *staffing, int course, int lecturer)
{
    const Teaching *model = staffing->model;
    const Teacher *teacher = &staffing->teachers[lecturer];
    Addition added = {
        .load_price = load_price(&model->loads, lecturer, teacher->load + model->credits[course])};
    added.price = pair_price(staffing, course, lecturer, &added.new_subject) + added.load_price -
                  teacher->load_price;
    if (added.new_subject && teacher->n_subjects >= model->most_subjects[lecturer])
        added.price += rule_unit(&model->rules->of[RULE_PREPARATIONS]);
    return added;
}

Cost staffing_price(const Staffing *staffing, int course, int lecturer)
{
    return addition(staffing, course, lecturer).price;
}

Cost staffing_least_price(const Staffing *staffing, int course, int lecturer)
{
    const Teaching *model = staffing->model;
    const Teacher *teacher = &staffing->teachers[lecturer];
    const Rule *rules = model->rules->of;
    if (rules[RULE_MAX_LOAD].mode == MODE_HARD &&
        teacher->load + model->credits[course] > model->loads.of[lecturer].most)
        return HARD;
    bool new_subject;
    Cost price = pair_price(staffing, course, lecturer, &new_subject);
    bool one_too_many = new_subject && rules[RULE_PREPARATIONS].mode == MODE_HARD &&
                        teacher->n_subjects >= model->most_subjects[lecturer];
    return one_too_many || hard_part(price) ? HARD : price;
}

static int *link_to(Staffing *staffing, int lecturer, int post)
{
    int *link = &staffing->teachers[lecturer].first_post;
    while (*link != NONE && *link < post)
        link = &staffing->next_post[*link];
    return link;
}

static Cost take_post(Staffing *staffing, int post, int lecturer)
{
    const Teaching *model = staffing->model;
    int course = model->post_course[post];
    Addition added = addition(staffing, course, lecturer);
    Teacher *teacher = &staffing->teachers[lecturer];
    teacher->load += model->credits[course];
    teacher->load_price = added.load_price;
    teacher->n_subjects += added.new_subject;
    teacher->n_open += course_is_open(model, course);
    int *link = link_to(staffing, lecturer, post);
    staffing->next_post[post] = *link;
    *link = post;
    return added.price;
}

static Cost leave_post(Staffing *staffing, int post, int lecturer)
{
    const Teaching *model = staffing->model;
    int course = model->post_course[post];
    Teacher *teacher = &staffing->teachers[lecturer];
    *link_to(staffing, lecturer, post) = staffing->next_post[post];
    teacher->n_open -= course_is_open(model, course);
    teacher->load -= model->credits[course];
    teacher->load_price = load_price(&model->loads, lecturer, teacher->load);
    /* Priced as if the subject were then new; the count only matters if it is. */
    teacher->n_subjects--;
    Addition added = addition(staffing, course, lecturer);
    teacher->n_subjects += !added.new_subject;
    return -added.price;
}

Cost staffing_assign(Staffing *staffing, int course, int lecturer)
{
    const Teaching *model = staffing->model;
    int32_t *genes = staffing->state.genes;
    Cost change = 0;
    int post = model->post_start[course];
    FOR_EACH_IN (teacher, teachers_of(model, genes, course))
        change += leave_post(staffing, post++, teacher);
    genes[course] = lecturer;
    post = model->post_start[course];
    FOR_EACH_IN (teacher, teachers_of(model, genes, course))
        change += take_post(staffing, post++, teacher);
    return change;
}

static State *new_state(const Problem *problem)
{
    const Teaching *model = teaching_of(problem);
    Staffing *staffing = NEW(Staffing, 1);
    *staffing =
        (Staffing){.state = {problem, NEW(int32_t, problem->length), idle_score(&model->loads)},
                   .model = model,
                   .teachers = NEW(Teacher, model->n_lecturers),
                   .next_post = NEW(int, model->post_start[problem->n_genes])};
    for (int course = 0; course < problem->n_genes; course++)
        staffing->state.genes[course] = NONE;
    for (int lecturer = 0; lecturer < model->n_lecturers; lecturer++)
        staffing->teachers[lecturer] =
            (Teacher){.load_price = load_price(&model->loads, lecturer, 0), .first_post = NONE};
    return &staffing->state;
}

static void set_gene(State *state, int gene, const int32_t *value)
{
    score_add(&state->score, staffing_assign((Staffing *)state, gene, value ? *value : NONE));
}

Staffing *staffing_of_given(const Teaching *model)
{
    State *state = new_state(&model->problem);
    for (int course = 0; course < model->problem.n_genes; course++) {
        host_poll();
        if (!course_is_open(model, course))
            set_gene(state, course, list_at(&model->given, course).items);
    }
    return (Staffing *)state;
}

static bool collide(const Problem *problem, int gene, const int32_t *value, int other,
                    const int32_t *other_value)
{
    const Teaching *model = teaching_of(problem);
    return *value == *other_value && model->has_clashes &&
           clashing_slot(&model->times, gene, other) != NONE;
}

static int allele_counts(const Problem *problem, int gene, int *counts)
{
    counts[0] = course_is_open(teaching_of(problem), gene) ? problem->n_choices : 1;
    return 1;
}

static void set_alleles(State *state, int gene, const int *alleles)
{
    IntList given = list_at(&teaching_of(state->problem)->given, gene);
    set_gene(state, gene, given.count ? given.items : alleles);
}

const ProblemOps teaching_ops = {.new_state = new_state,
                                 .load = load_by_gene,
                                 .construct = teaching_construct,
                                 .set_gene = set_gene,
                                 .anneal = teaching_anneal,
                                 .collide = collide,
                                 .allele_counts = allele_counts,
                                 .set_alleles = set_alleles,
                                 .gene_cost = gene_cost_by_removal};
