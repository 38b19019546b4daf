/* A course is priced against the short list of its lecturer's other posts. */
#include "problems/teaching/state.h"

/* What one more course does to a lecturer. */
typedef struct {
    Cost post_price, clash_price;
    bool new_subject;
} Pairing;

static Pairing pairing(const Staffing *staffing, int course, int lecturer, Cost own_price)
{
    const Teaching *model = staffing->model;
    const CourseRow *courses = model->base.input->courses;
    Pairing pair = {own_price, 0, model->has_preparations};
    if (!model->has_preparations && !model->has_clashes)
        return pair;
    for (int post = staffing->teachers[lecturer].first_post; post != NONE;
         post = staffing->next_post[post]) {
        int other = model->post_course[post];
        if (courses[other].subject == courses[course].subject)
            pair.new_subject = false;
        if (model->has_clashes)
            pair.clash_price += conflict_price(model, course, other);
    }
    return pair;
}

/* All but the load, for a lecturer who does not have the course. */
static Cost pairing_price(const Staffing *staffing, int lecturer, Pairing pair)
{
    const Teaching *model = staffing->model;
    bool one_too_many = pair.new_subject &&
                        staffing->teachers[lecturer].n_subjects >= model->most_subjects[lecturer];
    return pair.post_price + pair.clash_price +
           (one_too_many ? rule_unit(&model->base.rules->of[RULE_PREPARATIONS]) : 0);
}

/* What a lecturer's limits make of their courses, with one more unless that is NONE. */
static Cost limits_price(const Staffing *staffing, int lecturer, int extra)
{
    const Teaching *model = staffing->model;
    const Lists *joint = &model->base.joint_courses;
    if (!model->has_limits || !tallies_of(&model->base, ID_LECTURER, lecturer).count)
        return 0;
    diary_fill(staffing->diary, extra == NONE ? (IntList){0} : list_at(joint, extra), AS_LECTURER);
    for (int post = staffing->teachers[lecturer].first_post; post != NONE;
         post = staffing->next_post[post])
        diary_add(staffing->diary, list_at(joint, model->post_course[post]), AS_LECTURER);
    return diary_price(staffing->agenda, ID_LECTURER, lecturer, staffing->diary, model->places);
}

Cost staffing_price(const Staffing *staffing, int course, int lecturer)
{
    const Teaching *model = staffing->model;
    const Teacher *teacher = &staffing->teachers[lecturer];
    Pairing pair = pairing(staffing, course, lecturer, post_price(model, course, lecturer));
    return pairing_price(staffing, lecturer, pair) - teacher->load_price +
           load_price(model->base.loads, lecturer, teacher->load + model->credits[course]) +
           limits_price(staffing, lecturer, course) - teacher->limit_price;
}

Cost staffing_least_price(const Staffing *staffing, int course, int lecturer)
{
    const Teaching *model = staffing->model;
    if (model->base.rules->of[RULE_MAX_LOAD].mode == MODE_HARD &&
        staffing->teachers[lecturer].load + model->credits[course] >
            model->base.loads->of[lecturer].most)
        return HARD;
    /* The first call leaves the diary filled. */
    if (model->base.limits->is_hard[ID_LECTURER] &&
        hard_part(limits_price(staffing, lecturer, course)) &&
        breaks_for_good(staffing->agenda, ID_LECTURER, lecturer, staffing->diary, model->places))
        return HARD;
    Pairing pair = pairing(staffing, course, lecturer, post_price(model, course, lecturer));
    return hard_part(pairing_price(staffing, lecturer, pair)) ? HARD
                                                              : pair.post_price + pair.clash_price;
}

static int *link_to(Staffing *staffing, int lecturer, int post)
{
    int *link = &staffing->teachers[lecturer].first_post;
    while (*link != NONE && *link < post)
        link = &staffing->next_post[*link];
    return link;
}

/* Counts a post in (sign 1) or out (-1), and returns the change in the price of load and limits. */
static Cost count_post(Staffing *staffing, int post, int lecturer, Pairing pair, int sign)
{
    const Teaching *model = staffing->model;
    Teacher *teacher = &staffing->teachers[lecturer];
    Cost before = teacher->load_price + teacher->limit_price;
    teacher->load += sign * model->post_credits[post];
    teacher->load_price = load_price(model->base.loads, lecturer, teacher->load);
    teacher->limit_price = limits_price(staffing, lecturer, NONE);
    teacher->clash_price += sign * pair.clash_price;
    teacher->n_subjects += sign * pair.new_subject;
    teacher->n_open += sign * course_is_open(model, model->post_course[post]);
    return teacher->load_price + teacher->limit_price - before;
}

static Cost take_post(Staffing *staffing, int post, int lecturer)
{
    int course = staffing->model->post_course[post];
    staffing->post_prices[post] = post_price(staffing->model, course, lecturer);
    Pairing pair = pairing(staffing, course, lecturer, staffing->post_prices[post]);
    Cost price = pairing_price(staffing, lecturer, pair);
    int *link = link_to(staffing, lecturer, post);
    staffing->next_post[post] = *link;
    *link = post;
    return price + count_post(staffing, post, lecturer, pair, 1);
}

static Cost leave_post(Staffing *staffing, int post, int lecturer)
{
    int course = staffing->model->post_course[post];
    *link_to(staffing, lecturer, post) = staffing->next_post[post];
    Pairing pair = pairing(staffing, course, lecturer, staffing->post_prices[post]);
    Cost change = count_post(staffing, post, lecturer, pair, -1);
    return change - pairing_price(staffing, lecturer, pair);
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
    *staffing = (Staffing){.state = {.problem = problem,
                                     .genes = new_nones(problem->length),
                                     .score = idle_score(model->base.loads)},
                           .model = model,
                           .teachers = NEW(Teacher, model->base.n_lecturers),
                           .post_prices = NEW(Cost, model->post_start[problem->n_genes]),
                           .next_post = NEW(int, model->post_start[problem->n_genes])};
    if (model->has_limits) {
        *(staffing->agenda = NEW(Agenda, 1)) = agenda_new(&model->base);
        *(staffing->diary = NEW(Diary, 1)) = diary_new(&model->base);
    }
    for (int lecturer = 0; lecturer < model->base.n_lecturers; lecturer++)
        staffing->teachers[lecturer] =
            (Teacher){.load_price = load_price(model->base.loads, lecturer, 0), .first_post = NONE};
    return &staffing->state;
}

static void set_gene(State *state, int gene, const int32_t *value)
{
    score_add(&state->score, staffing_assign((Staffing *)state, gene, value ? *value : NONE));
}

Staffing *staffing_of_given(const Teaching *model)
{
    State *state = new_state(&model->base.problem);
    for (int course = 0; course < model->base.problem.n_genes; course++) {
        host_poll();
        if (!course_is_open(model, course))
            set_gene(state, course, &(int32_t){fixed_gene(model, course)});
    }
    return (Staffing *)state;
}

static bool collide(const Problem *problem, int gene, const int32_t *value, int other,
                    const int32_t *other_value)
{
    const Teaching *model = teaching_of(problem);
    return *value == *other_value && model->has_clashes && conflict_price(model, gene, other);
}

static int allele_counts(const Problem *problem, int gene, int *counts)
{
    counts[0] = course_is_open(teaching_of(problem), gene) ? problem->n_choices : 1;
    return 1;
}

static void set_alleles(State *state, int gene, const int *alleles)
{
    const Teaching *model = teaching_of(state->problem);
    set_gene(state, gene,
             course_is_open(model, gene) ? alleles : &(int32_t){fixed_gene(model, gene)});
}

static void place(State *state, int gene, int lecturer, Random *random)
{
    (void)random;
    set_gene(state, gene, &lecturer);
}

const ProblemOps teaching_ops = {.new_state = new_state,
                                 .load = load_by_gene,
                                 .construct = teaching_construct,
                                 .graph = teaching_graph,
                                 .place = place,
                                 .set_gene = set_gene,
                                 .anneal = teaching_anneal,
                                 .collide = collide,
                                 .allele_counts = allele_counts,
                                 .set_alleles = set_alleles,
                                 .gene_cost = gene_cost_by_removal};
