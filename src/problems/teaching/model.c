#include "problems/teaching/model.h"

#include "problems/common/people.h"
#include "problems/teaching/state.h"

static int64_t common_divisor(int64_t a, int64_t b)
{
    while (b) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static void build_posts(Teaching *model)
{
    const Input *input = model->input;
    int n_courses = input->n_courses;
    model->given = course_lecturers(input);
    model->post_start = NEW(int, n_courses + 1);
    model->post_course = NEW(int, n_courses + model->given.start[n_courses]);
    model->open = NEW(int, n_courses);
    for (int course = 0, post = 0; course < n_courses; course++) {
        for (int i = 0; i < max_int(1, list_at(&model->given, course).count); i++)
            model->post_course[post++] = course;
        model->post_start[course + 1] = post;
        if (course_is_open(model, course))
            model->open[model->n_open++] = course;
    }
    Pairs pairs = {0};
    for (int i = 0; i < model->n_open; i++)
        pairs_add(&pairs, input->courses[model->open[i]].subject, model->open[i]);
    model->open_by_subject = lists_from_pairs(&pairs, input->ids[ID_SUBJECT].count);
}

static void build_loads(Teaching *model)
{
    const Input *input = model->input;
    int64_t *given = NEW(int64_t, model->n_lecturers);
    Workload work = {.given = given, .unit = "credit"};
    model->credits = NEW(int64_t, input->n_courses);
    int loaded_posts = 0;
    for (int course = 0; course < input->n_courses; course++) {
        int listed = input->courses[course].credits;
        int64_t credits = model->credits[course] = listed == NONE ? CREDIT : listed;
        int posts = model->post_start[course + 1] - model->post_start[course];
        FOR_EACH_IN (lecturer, list_at(&model->given, course))
            given[lecturer] += credits;
        work.total += credits * posts;
        work.grain = common_divisor(work.grain, credits);
        work.largest = max_int64(work.largest, credits);
        loaded_posts += credits ? posts : 0;
    }
    work.average = work.total / max_int(loaded_posts, 1);
    model->loads = loads_build(input, model->rules, work);
}

/* Made hard, the rule forbids strangers and still ranks the experts. */
static void build_expertise(Teaching *model)
{
    const Input *input = model->input;
    const Rule *rule = &model->rules->of[RULE_EXPERTISE];
    Pairs pairs = {0};
    for (int i = 0; i < input->n_expertise; i++)
        pairs_add(&pairs, input->expertise[i].subject, input->expertise[i].lecturer);
    model->experts = lists_from_pairs(&pairs, input->ids[ID_SUBJECT].count);
    model->subjects_known = lists_invert(&model->experts, model->n_lecturers);
    model->expert_prices = NEW(Cost, input->n_expertise);
    if (rule->mode == MODE_OFF)
        return;

    rule_check_range(model->rules, RULE_EXPERTISE, rule->settings[EXPERTISE_NONE_COST]);
    model->stranger_price =
        rule->mode == MODE_HARD ? HARD : rule_price(rule, rule->settings[EXPERTISE_NONE_COST]);
    Rules ranking = *model->rules;
    ranking.of[RULE_EXPERTISE].mode = MODE_SOFT;
    for (int i = 0; i < input->n_expertise; i++) {
        const ExpertiseRow *row = &input->expertise[i];
        int64_t extent = expertise_extent(rule, row);
        rule_check_range(&ranking, RULE_EXPERTISE, (double)extent);
        int at = list_find(list_at(&model->experts, row->subject), row->lecturer);
        model->expert_prices[model->experts.start[row->subject] + at] = rule->weight * extent;
    }
}

static void build_times(Teaching *model)
{
    const Input *input = model->input;
    const Rule *rules = model->rules->of;
    model->times = class_times_build(input);
    model->hours = hours_build(input, model->rules, ID_LECTURER);
    int longest = 0;
    for (int course = 0; course < input->n_courses; course++)
        longest = max_int(longest, list_at(&model->times.slots, course).count);
    model->has_clashes = longest && rules[RULE_LECTURER_CLASH].mode != MODE_OFF;
    model->has_hours = longest && input->n_availability;
    rule_check_range(model->rules, RULE_UNAVAILABLE, longest);
    rule_check_range(model->rules, RULE_PREFERENCE, 2 * longest);
    rule_check_range(model->rules, RULE_LECTURER_CLASH, longest ? input->n_courses : 0);
}

static void build_baseline(Teaching *model)
{
    const Input *input = model->input;
    const Rule *rule = &model->rules->of[RULE_CHANGES];
    model->baseline = NEW(int, input->n_courses);
    for (int course = 0; course < input->n_courses; course++)
        model->baseline[course] = NONE;
    for (int i = 0; i < input->n_baseline; i++) {
        const PlacementRow *row = &input->baseline[i];
        if (row->course != NONE && course_is_open(model, row->course) &&
            model->baseline[row->course] == NONE)
            model->baseline[row->course] = row->lecturer;
    }
    if (!input->n_baseline)
        return;
    int extent = rule->settings[TEACHING_CHANGE_LECTURER];
    rule_check_range(model->rules, RULE_CHANGES, extent);
    model->change_price = rule_price(rule, extent);
    model->problem.change_cost = soft_part(model->change_price);
    model->problem.keep_if_valid = keeps_valid_baseline(&teaching_problem, model->rules);
}

Cost post_price(const Teaching *model, int course, int lecturer)
{
    const CourseRow *row = &model->input->courses[course];
    int at = list_find(list_at(&model->experts, row->subject), lecturer);
    Cost price = at == NONE ? model->stranger_price
                            : model->expert_prices[model->experts.start[row->subject] + at];
    price += field_price(&model->fields, row->field, model->input->lecturers[lecturer].field);
    if (model->baseline[course] != NONE && model->baseline[course] != lecturer)
        price += model->change_price;
    if (model->has_hours && model->hours.levels[lecturer])
        FOR_EACH_IN (slot, list_at(&model->times.slots, course))
            price += hour_price(&model->hours, lecturer, slot);
    return price;
}

Problem *teaching_build(const Input *input, const Rules *rules)
{
    if (input->n_courses && !input->n_lecturers)
        host_fail(FAIL_DATA, "Add rows to lecturers or to expertise.",
                  "there are courses to staff, but no lecturers");
    Teaching *model = NEW(Teaching, 1);
    model->input = input;
    model->rules = rules;
    model->n_lecturers = input->n_lecturers;
    model->problem = (Problem){.ops = &teaching_ops,
                               .n_genes = input->n_courses,
                               .gene_start = sets_new(input->n_courses + 1),
                               .length = input->n_courses,
                               .n_choices = input->n_lecturers};
    build_posts(model);
    build_loads(model);
    build_expertise(model);
    model->fields = fields_build(input, rules);
    build_times(model);
    build_baseline(model);
    const Rule *preparations = &rules->of[RULE_PREPARATIONS];
    model->has_preparations = preparations->mode != MODE_OFF;
    model->most_subjects =
        lecturer_limits(input, RULE_PREPARATIONS, preparations->settings[PREPARATIONS_LIMIT]);
    teaching_bound(model);
    return &model->problem;
}
