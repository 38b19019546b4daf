/* What students ask for before they register, and the class sizes that follow from it. */
#include "problems/common/model.h"
#include "problems/rules/hooks.h"

static void list_by_student(const Model *model, Demand *demand)
{
    const Input *input = model->input;
    int n_students = input->ids[ID_STUDENT].count;
    Pairs pairs = {0};
    demand->taken = NEW(int64_t, input->n_courses);
    for (int i = 0; i < input->n_registrations; i++) {
        const RegistrationRow *row = &input->registrations[i];
        pairs_add(&pairs, row->student, row->course);
        demand->taken[row->course] += row->headcount;
    }
    for (const PersonRow *row = input->persons; row < input->persons + input->n_persons; row++)
        FOR_EACH_IN (course, list_at(&model->lecturer_courses, row->lecturer))
            pairs_add(&pairs, row->student, course);
    demand->committed = lists_from_pairs(&pairs, n_students);
    demand->first = NEW(int, n_students + 1);
    demand->headcount = NEW(int, n_students);
    for (const RequestRow *row = input->requests; row < input->requests + input->n_requests;
         row++) {
        demand->first[row->student + 1]++;
        demand->headcount[row->student] = max_int(demand->headcount[row->student], row->headcount);
    }
    for (int student = 0; student < n_students; student++)
        demand->first[student + 1] += demand->first[student];
}

/* The limit of subjects counts those that the student is registered in. */
static void count_wanted(Model *model)
{
    const Input *input = model->input;
    Demand *demand = &model->demand;
    int n_students = input->ids[ID_STUDENT].count;
    int usual = rule_of(model, RULE_UNMET_REQUESTS)->settings[UNMET_MAX_SUBJECTS];
    int *held_by = new_nones(input->ids[ID_SUBJECT].count);
    demand->wanted = NEW(int, n_students);
    demand->satisfied = NEW(bool, input->n_requests);
    for (int student = 0; student < n_students; student++) {
        IntList registered = list_at(&model->student_courses, student);
        int most = own_limit(model, ID_STUDENT, student, RULE_UNMET_REQUESTS,
                             usual == NONE ? INT32_MAX : usual);
        FOR_EACH_IN (course, registered) {
            most -= held_by[input->courses[course].subject] != student;
            held_by[input->courses[course].subject] = student;
        }
        int open = 0;
        for (int request = demand->first[student]; request < demand->first[student + 1];
             request++) {
            demand->satisfied[request] = held_by[input->requests[request].subject] == student;
            open += !demand->satisfied[request];
        }
        demand->wanted[student] = min_int(open, max_int(most, 0));
        host_poll();
    }
}

/* Per request: the class that one of these rows gives it, or NONE. */
static int *classes_given(const Model *model, const EnrolmentRow *rows, int count)
{
    const Input *input = model->input;
    const Demand *demand = &model->demand;
    int *classes = new_nones(input->n_requests);
    for (int i = 0; i < count; i++) {
        int student = rows[i].student, course = rows[i].course;
        if (student == NONE || course == NONE)
            continue;
        for (int request = demand->first[student]; request < demand->first[student + 1]; request++)
            if (input->requests[request].subject == input->courses[course].subject &&
                !demand->satisfied[request])
                classes[request] = course;
    }
    return classes;
}

/* When others withdraw, a class without a size must not shrink below those who stay in it. */
static void keep_seats_given(Model *model)
{
    const Input *input = model->input;
    int64_t *given = NEW(int64_t, input->n_courses);
    for (int request = 0; request < input->n_requests; request++)
        if (model->demand.start[request] != NONE)
            given[model->demand.start[request]] += input->requests[request].headcount;
    for (int course = 0; course < input->n_courses; course++)
        if (input->courses[course].size == NONE)
            model->course_size[course] =
                max_int64(model->course_size[course], model->demand.taken[course] + given[course]);
    host_free(given);
}

/* A class without a size takes an even share of the requests that those with one leave over. */
static void share_out(Model *model, int subject)
{
    const Input *input = model->input;
    const Demand *demand = &model->demand;
    int64_t left = 0, largest = 0, unsized = 0;
    FOR_EACH_IN (request, list_at(&demand->requests, subject))
        if (!demand->satisfied[request]) {
            left += input->requests[request].headcount;
            largest = max_int64(largest, input->requests[request].headcount);
        }
    FOR_EACH_IN (course, list_at(&demand->classes, subject)) {
        unsized += input->courses[course].size == NONE;
        left -= excess(model->course_size[course], demand->taken[course]);
    }
    if (left <= 0 || !unsized)
        return;
    /* Groups cannot be split, so parallel classes need room for one more of them. */
    int64_t share = (left + unsized - 1) / unsized + (unsized > 1 ? largest - 1 : 0);
    FOR_EACH_IN (course, list_at(&demand->classes, subject))
        if (input->courses[course].size == NONE)
            model->course_size[course] += min_int64(share, left);
}

static void check_ranges(const Model *model, int subject)
{
    IntList requests = list_at(&model->demand.requests, subject);
    double students = 0;
    FOR_EACH_IN (request, requests)
        students += model->demand.headcount[model->input->requests[request].student];
    rule_check_range(model->rules, RULE_UNMET_REQUESTS, students);
    rule_check_breaches(model->rules, RULE_UNMET_REQUESTS, requests.count);
    if (model->input->n_baseline_classes) {
        int extent = rule_of(model, RULE_CHANGES)->settings[CHANGES_PERSON];
        rule_check_range(model->rules, RULE_CHANGES, (double)extent * requests.count);
        rule_check_breaches(model->rules, RULE_CHANGES, requests.count);
    }
    double least = rule_of(model, RULE_SMALL_CLASS)->settings[SMALL_CLASS_LIMIT];
    rule_check_range(model->rules, RULE_SMALL_CLASS, least);
    rule_check_breaches(model->rules, RULE_SMALL_CLASS, least);
}

void model_find_demand(Model *model)
{
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int course = 0; course < input->n_courses; course++)
        pairs_add(&pairs, input->courses[course].subject, course);
    model->demand.classes = lists_from_pairs(&pairs, input->ids[ID_SUBJECT].count);
    for (int request = 0; request < input->n_requests; request++)
        pairs_add(&pairs, input->requests[request].subject, request);
    model->demand.requests = lists_from_pairs(&pairs, input->ids[ID_SUBJECT].count);
    if (!input->n_requests)
        return;
    list_by_student(model, &model->demand);
    count_wanted(model);
    model->demand.home = classes_given(model, input->baseline_classes, input->n_baseline_classes);
    model->demand.start = input->n_schedule_classes ? classes_given(model, input->schedule_classes,
                                                                    input->n_schedule_classes)
                                                    : model->demand.home;
    for (int subject = 0; subject < input->ids[ID_SUBJECT].count; subject++) {
        check_ranges(model, subject);
        share_out(model, subject);
    }
    keep_seats_given(model);
}
