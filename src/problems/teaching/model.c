#include "problems/teaching/model.h"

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
    const Input *input = model->base.input;
    int n_courses = input->n_courses;
    Pairs pairs = {0};
    for (int course = 0; course < n_courses; course++)
        FOR_EACH_IN (lecturer, list_at(&model->base.course_lecturers, course))
            pairs_add(&pairs, model->base.joint[course], lecturer);
    model->given = lists_from_pairs(&pairs, n_courses);
    model->post_start = NEW(int, n_courses + 1);
    model->post_course = NEW(int, n_courses + model->given.start[n_courses]);
    model->open = NEW(int, n_courses);
    for (int course = 0, post = 0; course < n_courses; course++) {
        for (int i = 0;
             i < max_int(course_is_open(model, course), list_at(&model->given, course).count); i++)
            model->post_course[post++] = course;
        model->post_start[course + 1] = post;
        if (course_is_open(model, course))
            model->open[model->n_open++] = course;
    }
    for (int i = 0; i < model->n_open; i++)
        pairs_add(&pairs, input->courses[model->open[i]].subject, model->open[i]);
    model->open_by_subject = lists_from_pairs(&pairs, input->ids[ID_SUBJECT].count);
}

static void build_loads(Teaching *model)
{
    const Input *input = model->base.input;
    int64_t *given = NEW(int64_t, model->base.n_lecturers);
    Workload work = {.given = given, .unit = "credit"};
    model->credits = NEW(int64_t, input->n_courses);
    model->post_credits = NEW(int64_t, model->post_start[input->n_courses]);
    int loaded_posts = 0;
    for (int course = 0; course < input->n_courses; course++) {
        IntList lecturers = list_at(&model->given, course);
        model->credits[course] = course_load(&model->base, course, NONE);
        for (int post = model->post_start[course], i = 0; post < model->post_start[course + 1];
             post++, i++) {
            int lecturer = lecturers.count ? lecturers.items[i] : NONE;
            int64_t credits = model->post_credits[post] =
                course_load(&model->base, course, lecturer);
            if (lecturer != NONE)
                given[lecturer] += credits;
            work.total += credits;
            work.grain = common_divisor(work.grain, credits);
            work.largest = max_int64(work.largest, credits);
            loaded_posts += credits > 0;
        }
    }
    work.average = work.total / max_int(loaded_posts, 1);
    model->base.loads = loads_build(&model->base, work);
}

static void build_expertise(Teaching *model)
{
    const Input *input = model->base.input;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_expertise; i++)
        pairs_add(&pairs, input->expertise[i].subject, input->expertise[i].lecturer);
    model->experts = lists_from_pairs(&pairs, input->ids[ID_SUBJECT].count);
    model->subjects_known = lists_invert(&model->experts, model->base.n_lecturers);
    model->expert_prices = NEW(Cost, input->n_expertise);
    model->stranger_price = expertise_price(&model->base, NULL);
    for (const ExpertiseRow *row = input->expertise; row < input->expertise + input->n_expertise;
         row++) {
        int at = list_find(list_at(&model->experts, row->subject), row->lecturer);
        model->expert_prices[model->experts.start[row->subject] + at] =
            expertise_price(&model->base, row);
    }
}

/* A time that no listed meeting could take is in the groups that have its whole class. */
static void group_further_meetings(Model *model)
{
    Pairs pairs = {0};
    for (const GroupRow *row = model->input->groups;
         row < model->input->groups + model->input->n_groups; row++)
        if (row->meeting == NONE)
            pairs_add(&pairs, model->joint[row->course], row->group);
    Lists groups = lists_from_pairs(&pairs, model->n_courses);
    for (const Meeting *meeting = model->meetings; meeting < model->meetings + model->n_meetings;
         meeting++)
        if (meeting->number == NONE)
            model->events[meeting->event].groups = list_at(&groups, meeting->course);
}

/* With travel or patterns, any two events of a day may conflict, so the sketch is of days. */
static void build_times(Teaching *model)
{
    const Model *base = &model->base;
    Pairs pairs = {0};
    int *slots = NEW(int, base->n_courses), longest = 0;
    model->sketch = NEW(uint64_t, base->n_courses);
    model->places = NEW(Place, base->n_events);
    for (int event = 0; event < base->n_events; event++) {
        model->places[event] = base->events[event].pin;
        int course = base->joint[base->events[event].courses.items[0]],
            first = base->events[event].pin.slot;
        if (first == NONE)
            continue;
        pairs_add(&pairs, course, event);
        int end = event_time(base, event, first).end;
        slots[course] += is_listed(base, first) ? count_bits(days_at(base, first)) : end - first;
        longest = max_int(longest, slots[course]);
        if (base->has_patterns)
            model->sketch[course] |= days_at(base, first);
        for (int slot = first; slot < end && !base->has_patterns; slot++)
            model->sketch[course] |=
                (uint64_t)1 << (counts_travel(base) ? base->calendar.day[slot] : slot) % 64;
    }
    model->timed = lists_from_pairs(&pairs, base->n_courses);
    model->has_clashes = longest && (rule_is_on(base, RULE_LECTURER_CLASH) || counts_travel(base));
    model->has_hours = longest && has_ratings(base->input);
    model->has_limits = longest && has_limits(base, ID_LECTURER);
    check_limit_ranges(base, ID_LECTURER, longest, longest);
    rule_check_range(base->rules, RULE_UNAVAILABLE, longest);
    rule_check_range(base->rules, RULE_PREFERENCE, 2 * longest);
    rule_check_range(base->rules, RULE_LECTURER_CLASH, longest ? base->n_courses : 0);
    rule_check_range(base->rules, RULE_TRAVEL, counts_travel(base) ? base->n_courses : 0);
}

Cost work_out_conflict_price(const Teaching *model, int course, int other)
{
    const Model *base = &model->base;
    bool overlap = false, too_far = false;
    FOR_EACH_IN (a, list_at(&model->timed, course))
        FOR_EACH_IN (b, list_at(&model->timed, other)) {
            Place here = base->events[a].pin, there = base->events[b].pin;
            if (base->has_patterns
                    ? !share_a_day(base, a, here.slot, b, there.slot)
                    : base->calendar.day[here.slot] != base->calendar.day[there.slot] ||
                          !(base->events[a].weeks & base->events[b].weeks))
                continue;
            Time first = event_time(base, a, here.slot), second = event_time(base, b, there.slot);
            overlap |= base->has_patterns ? first.starts < second.ends && second.starts < first.ends
                                          : first.slot < second.end && second.slot < first.end;
            too_far |= is_too_far(base, a, here, b, there);
        }
    return rule_price(rule_of(base, RULE_LECTURER_CLASH), overlap) +
           rule_price(rule_of(base, RULE_TRAVEL), too_far);
}

/* A course of a joint class that has lecturers of its own is not judged by the others'. */
Cost post_price(const Teaching *model, int course, int lecturer)
{
    const Model *base = &model->base;
    Cost price = 0;
    FOR_EACH_IN (member, list_at(&base->joint_courses, course)) {
        const CourseRow *row = &base->courses[member];
        IntList own = list_at(&base->course_lecturers, member);
        if (own.count && !list_has(own, lecturer))
            continue;
        int at = list_find(list_at(&model->experts, row->subject), lecturer);
        price += at == NONE ? model->stranger_price
                            : model->expert_prices[model->experts.start[row->subject] + at];
        price += field_price(base->fields, row->field, base->input->lecturers[lecturer].field);
        if (base->home_lecturer[member] != NONE && base->home_lecturer[member] != lecturer)
            price += model->change_price;
    }
    if (model->has_hours && base->levels[ID_LECTURER][lecturer])
        FOR_EACH_IN (event, list_at(&model->timed, course)) {
            int slot = base->events[event].pin.slot;
            price += presence_price(base, ID_LECTURER, lecturer, event, slot);
        }
    return price;
}

Problem *teaching_build(const Input *input, const Rules *rules)
{
    if (input->n_courses && !input->n_lecturers)
        host_fail(FAIL_DATA, "Add rows to lecturers or to expertise.",
                  "there are courses to staff, but no lecturers");
    Teaching *model = NEW(Teaching, 1);
    model_build(&model->base, PROBLEM_TEACHING, input, rules);
    Problem *problem = &model->base.problem;
    problem->ops = &teaching_ops;
    problem->n_genes = problem->length = input->n_courses;
    problem->gene_start = sets_new(input->n_courses + 1);
    problem->n_choices = input->n_lecturers;
    build_posts(model);
    build_loads(model);
    build_expertise(model);
    group_further_meetings(&model->base);
    build_times(model);
    model->change_price = change_price(&model->base, TEACHING_CHANGES_LECTURER);
    model->has_preparations = rule_is_on(&model->base, RULE_PREPARATIONS);
    model->most_subjects = NEW(int, input->n_lecturers);
    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++)
        model->most_subjects[lecturer] =
            own_limit(&model->base, ID_LECTURER, lecturer, RULE_PREPARATIONS,
                      rules->of[RULE_PREPARATIONS].settings[PREPARATIONS_LIMIT]);
    teaching_bound(model);
    return &model->base.problem;
}
