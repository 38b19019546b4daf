/* The rules about requests and prerequisites. The search prices them in course/grid/sections.c. */
#include "problems/rules/hooks.h"

static const RuleSpec specs[] = {
    {PROBLEM_COURSE, RULE_UNMET_REQUESTS, MODE_SOFT, 50,
     "each request for which a student gets no class, up to max_subjects a student",
     .settings = {{"max_subjects", NONE}}, .limits_of = ID_STUDENT},
    {PROBLEM_COURSE, RULE_SMALL_CLASS, MODE_SOFT, 1,
     "each student by which a class of a requested subject is short of the limit",
     .settings = {{"limit", 5}}},
    {PROBLEM_COURSE, RULE_PREREQUISITE_OVERLAP, MODE_SOFT, 5,
     "no class of a subject starts together with a class of its prerequisite"},
};

/* A student who may take fewer subjects than were requested is short of the first unmet ones. */
static void judge_student(Judge *judge, const int32_t *classes, int student)
{
    const Demand *demand = &judge->model->demand;
    int unmet = demand->wanted[student];
    for (int request = demand->first[student]; request < demand->first[student + 1]; request++)
        unmet -= classes[request] != NONE;
    for (int request = demand->first[student]; unmet > 0; request++) {
        int subject = judge->input->requests[request].subject;
        if (classes[request] != NONE || demand->satisfied[request])
            continue;
        IntList offered = list_at(&demand->classes, subject);
        violation(
            judge->violations, RULE_UNMET_REQUESTS, demand->headcount[student],
            (Concern){.courses = offered, .students = LIST_OF(student)},
            "Student %s gets no class of subject %s: %s.",
            id_text(judge->input, ID_STUDENT, student), id_text(judge->input, ID_SUBJECT, subject),
            offered.count ? "each is full or clashes with the student's week" : "none is offered");
        unmet--;
    }
}

static void judge_class_size(Judge *judge, const int32_t *classes, int course)
{
    const Demand *demand = &judge->model->demand;
    const Rule *rule = rule_of(judge->model, RULE_SMALL_CLASS);
    IntList requests = list_at(&demand->requests, judge->input->courses[course].subject);
    int64_t students = demand->taken[course], least = rule->settings[SMALL_CLASS_LIMIT];
    FOR_EACH_IN (request, requests)
        students += classes[request] == course ? judge->input->requests[request].headcount : 0;
    if (requests.count && students < least)
        violation_priced(judge->violations, RULE_SMALL_CLASS, rule_unit(rule) * (least - students),
                         (Concern){.courses = LIST_OF(course)},
                         "Course %s would have %lld student%s and may be cancelled: it needs %lld.",
                         id_text(judge->input, ID_COURSE, course), (long long)students,
                         plural(students), (long long)least);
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
                together |=
                    judge->sittings[visit->event].time.slot == judge->sittings[other].time.slot;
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
    for (int student = 0; input->n_requests && student < judge->model->n_students; student++)
        judge_student(judge, judge->layout->classes, student);
    for (int course = 0; input->n_requests && course < input->n_courses; course++)
        judge_class_size(judge, judge->layout->classes, course);
}

static void warn_of_seats(const Model *model, int subject, Findings *findings)
{
    const Demand *demand = &model->demand;
    IntList classes = list_at(&demand->classes, subject);
    int64_t wanted = 0, seats = 0;
    FOR_EACH_IN (request, list_at(&demand->requests, subject))
        wanted += demand->satisfied[request] ? 0 : model->input->requests[request].headcount;
    FOR_EACH_IN (course, classes)
        seats += excess(model->course_size[course], demand->taken[course]);
    if (wanted > seats)
        finding(findings, SEVERITY_WARNING, (Concern){.courses = classes},
                "Open another class of the subject, or raise the size of one.",
                "Subject %s has %lld request%s, but %lld free seat%s in its classes.",
                id_text(model->input, ID_SUBJECT, subject), (long long)wanted, plural(wanted),
                (long long)seats, plural(seats));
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
