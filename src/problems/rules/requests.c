/* The rules about requests and prerequisites. The search prices them in course/choice. */
#include "problems/rules/hooks.h"

static const RuleSpec specs[] = {
    {PROBLEM_COURSE, RULE_UNMET_REQUESTS, MODE_SOFT, 50,
     "each request for which a student gets no class, up to max_subjects a student",
     .settings = {{"max_subjects", NONE}}, .limits_of = ID_STUDENT},
    {PROBLEM_COURSE, RULE_ENROLMENT, MODE_HARD, 1000,
     "given classes break their sizes, parts, parents or course_students; the search never does"},
    {PROBLEM_COURSE, RULE_SMALL_CLASS, MODE_SOFT, 1,
     "each student by which a class of a requested subject is short of the limit",
     .settings = {{"limit", 5}}},
    {PROBLEM_COURSE, RULE_PREREQUISITE_OVERLAP, MODE_SOFT, 5,
     "no class of a subject starts together with a class of its prerequisite"},
};

static bool is_met(const Demand *demand, const int32_t *classes, int request)
{
    for (int i = demand->first_choice[request]; i < demand->first_choice[request + 1]; i++)
        if (classes[i] != NONE)
            return true;
    return false;
}

Cost unmet_price(const Model *model, int request)
{
    const RequestRow *row = &model->input->requests[request];
    return row->required ? HARD
                         : rule_price(rule_of(model, RULE_UNMET_REQUESTS),
                                      (int64_t)row->weight * model->demand.headcount[row->student]);
}

/* A student's open requests that are not required: the dearest first, and of equals those met. */
static IntList rank_requests(const Model *model, const int32_t *classes, int student)
{
    const Demand *demand = &model->demand;
    int first = demand->first[student], count = demand->first[student + 1] - first, kept = 0;
    int64_t *keys = NEW(int64_t, count);
    for (int i = 0; i < count; i++)
        keys[i] =
            -2 * unmet_price(model, first + i) - (classes && is_met(demand, classes, first + i));
    int *order = order_by_key(keys, count);
    for (int i = 0; i < count; i++)
        if (!demand->satisfied[first + order[i]] &&
            !model->input->requests[first + order[i]].required)
            order[kept++] = first + order[i];
    host_free(keys);
    return (IntList){order, kept};
}

Score all_unmet_score(const Model *model, int student)
{
    const Demand *demand = &model->demand;
    Score score = {0};
    for (int request = demand->first[student]; request < demand->first[student + 1]; request++)
        score.hard += model->input->requests[request].required && !demand->satisfied[request];
    if (!demand->wanted[student])
        return score;
    IntList ranked = rank_requests(model, NULL, student);
    for (int i = 0; i < demand->wanted[student]; i++)
        score_add(&score, unmet_price(model, ranked.items[i]));
    FREE_ALL(ranked.items);
    return score;
}

static void report_unmet(Judge *judge, int request, Cost price)
{
    const RequestRow *row = &judge->input->requests[request];
    IntList offered = list_at(&judge->model->demand.classes, row->subject);
    violation_priced(judge->violations, RULE_UNMET_REQUESTS, price,
                     (Concern){.courses = offered, .students = LIST_OF(row->student)},
                     "Student %s gets no class of subject %s: %s.",
                     id_text(judge->input, ID_STUDENT, row->student),
                     id_text(judge->input, ID_SUBJECT, row->subject),
                     offered.count ? "each is full or clashes with the student's week"
                                   : "none is offered");
}

/* One who may take fewer subjects than were requested is owed the dearest, less any had instead. */
static void judge_student(Judge *judge, const int32_t *classes, int student)
{
    const Model *model = judge->model;
    const Demand *demand = &model->demand;
    for (int request = demand->first[student]; request < demand->first[student + 1]; request++)
        if (judge->input->requests[request].required && !demand->satisfied[request] &&
            !is_met(demand, classes, request))
            report_unmet(judge, request, HARD);
    if (!demand->wanted[student])
        return;
    IntList ranked = rank_requests(model, classes, student);
    for (int i = 0, instead = demand->wanted[student]; i < demand->wanted[student]; i++) {
        if (is_met(demand, classes, ranked.items[i]))
            continue;
        while (instead < ranked.count && !is_met(demand, classes, ranked.items[instead]))
            instead++;
        Cost had = instead < ranked.count ? unmet_price(model, ranked.items[instead++]) : 0;
        report_unmet(judge, ranked.items[i], unmet_price(model, ranked.items[i]) - had);
    }
    FREE_ALL(ranked.items);
}

static bool forms_a_set(const Demand *demand, int subject, IntList taken)
{
    for (int set = demand->first_set[subject]; set < demand->first_set[subject + 1]; set++) {
        uint64_t parts = 0;
        bool fits = true;
        FOR_EACH_IN (course, taken) {
            parts |= (uint64_t)1 << demand->position[course];
            fits &= is_in_set(demand, course, &demand->sets[set]);
        }
        if (fits && parts == demand->sets[set].parts)
            return true;
    }
    return false;
}

/* What the student is registered in counts too. `space` is for one item a course. */
static void judge_enrolment(Judge *judge, int request, int *space)
{
    const Model *model = judge->model;
    const Demand *demand = &model->demand;
    const RequestRow *row = &judge->input->requests[request];
    IntList taken = {space, 0};
    for (int i = demand->first_choice[request]; i < demand->first_choice[request + 1]; i++)
        if (judge->layout->classes[i] != NONE)
            space[taken.count++] = judge->layout->classes[i];
    int n_given = taken.count;
    if (!n_given)
        return;
    FOR_EACH_IN (course, list_at(&model->student_courses, row->student))
        if (model->courses[course].subject == row->subject)
            space[taken.count++] = course;
    Concern about = {.courses = taken, .students = LIST_OF(row->student)};
    const char *student = id_text(judge->input, ID_STUDENT, row->student);
    if (!forms_a_set(demand, row->subject, taken))
        violation(judge->violations, RULE_ENROLMENT, 1, about,
                  "Student %s has %s, which is not one class of each part of subject %s.", student,
                  ids_phrase(judge->input, ID_COURSE, taken),
                  id_text(judge->input, ID_SUBJECT, row->subject));
    for (int i = 0; i < taken.count; i++) {
        int course = space[i], parent = demand->parent[course];
        const char *name = id_text(judge->input, ID_COURSE, course);
        if (parent != NONE && !list_has(taken, parent) &&
            (i < n_given ||
             !(parts_held(model, row->student, row->subject) >> demand->position[parent] & 1)))
            violation(judge->violations, RULE_ENROLMENT, 1, about,
                      "Student %s has class %s, but not its parent %s.", student, name,
                      id_text(judge->input, ID_COURSE, parent));
        if (i < n_given && !is_admitted(model, row->student, course))
            violation(judge->violations, RULE_ENROLMENT, 1, about,
                      "Student %s has class %s, which is only for others.", student, name);
    }
}

static void judge_class_size(Judge *judge, int course, int64_t given)
{
    const Model *model = judge->model;
    const Rule *rule = rule_of(model, RULE_SMALL_CLASS);
    IntList requests = list_at(&model->demand.requests, model->courses[course].subject);
    long long students = model->demand.taken[course] + given,
              least = rule->settings[SMALL_CLASS_LIMIT];
    const char *name = id_text(judge->input, ID_COURSE, course);
    if (requests.count && students < least)
        violation_priced(judge->violations, RULE_SMALL_CLASS, rule_unit(rule) * (least - students),
                         (Concern){.courses = LIST_OF(course)},
                         "Course %s would have %lld student%s and may be cancelled: it needs %lld.",
                         name, students, plural(students), least);
    if (given && students > model->course_size[course])
        violation(judge->violations, RULE_ENROLMENT, 1, (Concern){.courses = LIST_OF(course)},
                  "Course %s has %lld students, but its size is %lld.", name, students,
                  (long long)model->course_size[course]);
}

static void judge_requests(Judge *judge)
{
    const Model *model = judge->model;
    const int32_t *classes = judge->layout->classes;
    int64_t *given = NEW(int64_t, model->n_courses);
    int *space = NEW(int, model->n_courses);
    for (int student = 0; student < model->n_students; student++, host_poll())
        judge_student(judge, classes, student);
    for (int request = 0; request < judge->input->n_requests; request++)
        judge_enrolment(judge, request, space);
    for (int choice = 0; choice < model->demand.n_choices; choice++)
        if (classes[choice] != NONE)
            given[classes[choice]] +=
                judge->input->requests[model->demand.request_of[choice]].headcount;
    for (int course = 0; course < model->n_courses; course++)
        judge_class_size(judge, course, given[course]);
    FREE_ALL(given, space);
}

static void judge_prerequisite(Judge *judge, const PrerequisiteRow *row)
{
    const Model *model = judge->model;
    IntList classes = list_at(&model->demand.classes, row->subject);
    IntList required = list_at(&model->demand.classes, row->requires);
    bool both_meet = false, together = false;
    diary_fill(&judge->diary, classes, AS_STUDENT);
    FOR_EACH_VISIT (visit, &judge->diary)
        FOR_EACH_IN (course, required)
            FOR_EACH_IN (other, list_at(&model->course_events, course)) {
                both_meet = true;
                together |= start_together(model, judge->sittings[visit->event].time.slot,
                                           judge->sittings[other].time.slot);
            }
    violation(
        judge->violations, RULE_PREREQUISITE_OVERLAP, both_meet && !together,
        (Concern){.courses = classes},
        "No class of subject %s shares a slot with its prerequisite %s, though nobody takes both.",
        id_text(judge->input, ID_SUBJECT, row->subject),
        id_text(judge->input, ID_SUBJECT, row->requires));
}

static void judge_all(Judge *judge)
{
    const Input *input = judge->input;
    for (int i = 0; i < input->n_prerequisites; i++) {
        judge_prerequisite(judge, &input->prerequisites[i]);
        host_poll();
    }
    if (input->n_requests)
        judge_requests(judge);
}

/* Each set takes as many as its scarcest part, and all of them no more than their sum. */
static int64_t free_seats(const Model *model, int subject)
{
    const Demand *demand = &model->demand;
    int64_t seats = 0;
    for (int set = demand->first_set[subject]; set < demand->first_set[subject + 1]; set++) {
        int64_t least = INT64_MAX;
        for (uint64_t parts = demand->sets[set].parts; parts; parts &= parts - 1) {
            int64_t in_part = 0;
            FOR_EACH_IN (course, classes_of_part(model, subject, lowest_bit(parts)))
                if (is_in_set(demand, course, &demand->sets[set]))
                    in_part += excess(model->course_size[course], demand->taken[course]);
            least = min_int64(least, in_part);
        }
        seats += least;
    }
    return seats;
}

/* Those who are registered in some part are left out, as they need seats only in the others. */
static void warn_of_seats(const Model *model, int subject, Findings *findings)
{
    int64_t wanted = 0, required = 0, seats = free_seats(model, subject);
    FOR_EACH_IN (request, list_at(&model->demand.requests, subject)) {
        const RequestRow *row = &model->input->requests[request];
        int heads = parts_held(model, row->student, subject) ? 0 : row->headcount;
        wanted += heads;
        required += row->required ? heads : 0;
    }
    bool is_proof = required > seats && rule_is_hard(model, RULE_ENROLMENT);
    long long count = is_proof ? required : wanted;
    if (wanted > seats)
        finding(findings, is_proof ? SEVERITY_IMPOSSIBLE : SEVERITY_WARNING,
                (Concern){.courses = list_at(&model->demand.classes, subject)},
                "Open another class of the subject, or raise the size of one.",
                "Subject %s has %lld %srequest%s, but %lld free seat%s in its classes.",
                id_text(model->input, ID_SUBJECT, subject), count, is_proof ? "required " : "",
                plural(count), (long long)seats, plural(seats));
}

static void warn_of_prerequisite(const Model *model, const PrerequisiteRow *row, Findings *findings)
{
    const Input *input = model->input;
    IntList requests = list_at(&model->demand.requests, row->subject);
    int *students = NEW(int, requests.count), count = 0;
    FOR_EACH_IN (request, requests) {
        int student = input->requests[request].student;
        bool takes_both = find_by_pair(input->requests, input->n_requests, sizeof(RequestRow),
                                       student, row->requires);
        FOR_EACH_IN (course, list_at(&model->student_courses, student))
        takes_both |= input->courses[course].subject == row->requires;
        if (takes_both && row->subject != row->requires)
            students[count++] = student;
    }
    if (count)
        finding(findings, SEVERITY_WARNING, (Concern){.students = {students, count}},
                "A request says that a student may take the subject now. Delete those that come "
                "too early.",
                "%s a request for subject %s, and its prerequisite %s in the same term.",
                who_has(input, ID_STUDENT, (IntList){students, count}),
                id_text(input, ID_SUBJECT, row->subject),
                id_text(input, ID_SUBJECT, row->requires));
    host_free(students);
}

static void warn(const Model *model, Findings *findings)
{
    const Input *input = model->input;
    for (int subject = 0; input->n_requests && subject < input->ids[ID_SUBJECT].count; subject++)
        warn_of_seats(model, subject, findings);
    for (int i = 0; input->n_requests && i < input->n_prerequisites; i++)
        warn_of_prerequisite(model, &input->prerequisites[i], findings);
}

const Family requests_family = {SPECS(specs), .warn = warn, .judge = judge_all};
