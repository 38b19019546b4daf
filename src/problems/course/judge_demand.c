/* The rules about requests and prerequisites. */
#include "problems/course/judge.h"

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

static void judge_class_change(Judge *judge, const int32_t *classes, int request)
{
    int home = judge->model->demand.home[request], given = classes[request];
    int student = judge->input->requests[request].student;
    if (home != NONE && given != home)
        violation(judge->violations, RULE_CHANGES,
                  course_rule(judge->model, RULE_CHANGES)->settings[COURSE_CHANGES_CLASS],
                  (Concern){.courses = LIST_OF_TWO(home, given == NONE ? home : given),
                            .students = LIST_OF(student)},
                  "Student %s has %s class %s%s%s.", id_text(judge->input, ID_STUDENT, student),
                  given == NONE ? "lost" : "moved from", id_text(judge->input, ID_COURSE, home),
                  given == NONE ? "" : " to ",
                  given == NONE ? "" : id_text(judge->input, ID_COURSE, given));
}

static void judge_class_size(Judge *judge, const int32_t *classes, int course)
{
    const Demand *demand = &judge->model->demand;
    const Rule *rule = course_rule(judge->model, RULE_SMALL_CLASS);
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
    const CourseModel *model = judge->model;
    IntList classes = list_at(&model->demand.classes, row->subject);
    IntList required = list_at(&model->demand.classes, row->requires);
    bool both_meet = false, together = false;
    FOR_EACH_IN (event, gather(&judge->events, &model->course_events, classes))
        FOR_EACH_IN (course, required)
            FOR_EACH_IN (other, list_at(&model->course_events, course)) {
                both_meet = true;
                together |= judge->place[event].slot == judge->place[other].slot;
            }
    violation(
        judge->violations, RULE_PREREQUISITE_OVERLAP, both_meet && !together,
        (Concern){.courses = classes},
        "No class of subject %s shares a slot with its prerequisite %s, though nobody takes both.",
        id_text(judge->input, ID_SUBJECT, row->subject),
        id_text(judge->input, ID_SUBJECT, row->requires));
}

void judge_demand(Judge *judge, const int32_t *classes)
{
    const Input *input = judge->input;
    for (int i = 0; i < input->n_prerequisites; i++) {
        judge_prerequisite(judge, &input->prerequisites[i]);
        host_poll();
    }
    if (!input->n_requests)
        return;
    for (int student = 0; student < input->ids[ID_STUDENT].count; student++)
        judge_student(judge, classes, student);
    for (int request = 0; request < input->n_requests; request++)
        judge_class_change(judge, classes, request);
    for (int course = 0; course < input->n_courses; course++)
        judge_class_size(judge, classes, course);
}
