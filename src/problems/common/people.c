#include "problems/common/people.h"

typedef struct {
    Lists courses;
    const bool *apart;
} Students;

static int compare_students(const void *a, const void *b, const void *context)
{
    const Students *students = context;
    int first = *(const int *)a, second = *(const int *)b;
    int order =
        list_compare(list_at(&students->courses, first), list_at(&students->courses, second));
    if (order || !students->apart)
        return order;
    return (students->apart[first] ? first : NONE) - (students->apart[second] ? second : NONE);
}

Cohorts cohorts_build(const Input *input, const bool *apart)
{
    int n_students = input->ids[ID_STUDENT].count;
    int *headcount = NEW(int, n_students);
    Pairs takes = {0};
    for (int i = 0; i < input->n_registrations; i++) {
        const RegistrationRow *row = &input->registrations[i];
        pairs_add(&takes, row->student, row->course);
        headcount[row->student] = max_int(headcount[row->student], row->headcount);
    }
    for (int i = 0; i < input->n_requests; i++) {
        const RequestRow *row = &input->requests[i];
        if (apart && apart[row->student])
            headcount[row->student] = max_int(headcount[row->student], row->headcount);
    }
    Students students = {lists_from_pairs(&takes, n_students), apart};
    int *order = sets_new(n_students);
    sort_items(order, n_students, sizeof(int), compare_students, &students);

    Cohorts cohorts = {.headcount = NEW(int64_t, n_students)};
    Pairs courses = {0}, members = {0};
    for (int i = 0, previous = NONE; i < n_students; i++) {
        int student = order[i];
        IntList own = list_at(&students.courses, student);
        if (!own.count && !(apart && apart[student]))
            continue;
        if (previous == NONE || compare_students(&previous, &student, &students)) {
            FOR_EACH_IN (course, own)
                pairs_add(&courses, cohorts.count, course);
            cohorts.count++;
        }
        pairs_add(&members, cohorts.count - 1, student);
        cohorts.headcount[cohorts.count - 1] += headcount[student];
        previous = student;
        if (i % 4096 == 0)
            host_poll();
    }
    cohorts.courses = lists_from_pairs(&courses, cohorts.count);
    cohorts.students = lists_from_pairs(&members, cohorts.count);
    lists_free(&students.courses);
    host_free(order);
    host_free(headcount);
    return cohorts;
}

int64_t *course_sizes(const Input *input, bool for_exams)
{
    int64_t *sizes = NEW(int64_t, input->n_courses);
    for (int i = 0; i < input->n_registrations; i++)
        sizes[input->registrations[i].course] += input->registrations[i].headcount;
    for (int course = 0; course < input->n_courses; course++)
        if (input->courses[course].size > (for_exams ? sizes[course] : NONE))
            sizes[course] = input->courses[course].size;
    return sizes;
}

static void add_lecturer(Pairs *pairs, int course, int lecturer)
{
    if (course != NONE && lecturer != NONE)
        pairs_add(pairs, course, lecturer);
}

Lists course_lecturers(const Input *input)
{
    Pairs pairs = {0};
    for (int course = 0; course < input->n_courses; course++)
        add_lecturer(&pairs, course, input->courses[course].lecturer);
    for (int i = 0; i < input->n_course_lecturers; i++)
        add_lecturer(&pairs, input->course_lecturers[i].course,
                     input->course_lecturers[i].lecturer);
    for (int i = 0; i < input->n_pins; i++)
        add_lecturer(&pairs, input->pins[i].course, input->pins[i].lecturer);
    for (int i = 0; i < input->n_staffing; i++)
        add_lecturer(&pairs, input->staffing[i].course, input->staffing[i].lecturer);
    return lists_from_pairs(&pairs, input->n_courses);
}
