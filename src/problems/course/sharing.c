#include "problems/course/sharing.h"

Sharing sharing_new(const Model *model, const int *stands_for)
{
    int words = model->n_events / 64 + 1;
    return (Sharing){model,
                     stands_for,
                     gatherer_new(model->cohorts.count),
                     gatherer_new(model->n_lecturers),
                     diary_new(model),
                     NEW(Shared, model->n_events),
                     NEW(uint64_t, words),
                     NEW(uint64_t, words / 64 + 1),
                     NEW(int64_t, model->n_courses),
                     NEW(int, model->n_courses + 1),
                     words / 64 + 1};
}

/* Two events that a lecturer only attends clash as a student's do. */
static void share_as(Sharing *sharing, const Visit *own, Shared added)
{
    FOR_EACH_VISIT (visit, &sharing->diary) {
        int number = sharing->stands_for ? sharing->stands_for[visit->event] : visit->event;
        if (!(visit->weeks & own->weeks) || number == NONE ||
            (added.lecturers && own->presence == AS_STUDENT && visit->presence == AS_STUDENT))
            continue;
        Shared *shared = &sharing->shared[number];
        shared->students += added.students;
        shared->lecturers += added.lecturers;
        shared->course |= added.course;
        sharing->touched[number / 64] |= (uint64_t)1 << number % 64;
        sharing->busy[number / 4096] |= (uint64_t)1 << number / 64 % 64;
    }
}

static void share(Sharing *sharing, int event, Shared added)
{
    share_as(sharing, diary_find(&sharing->diary, event), added);
}

/* Where no event has two courses, the students of each can be added up before its events are read.
 */
static void share_by_course(Sharing *sharing, int event, IntList cohorts)
{
    const Model *model = sharing->model;
    const Cohorts *all = &model->cohorts;
    int count = 0;
    lists_prefetch(&all->courses, cohorts);
    FOR_EACH_IN (cohort, cohorts)
        __builtin_prefetch(&all->headcount[cohort]);
    FOR_EACH_IN (cohort, cohorts)
        FOR_EACH_IN (course, list_at(&all->courses, cohort)) {
            sharing->courses[count] = course;
            count += !sharing->heads[course];
            sharing->heads[course] += all->headcount[cohort];
        }
    Visit own = {event, AS_STUDENT, model->meetings[model->events[event].meetings.items[0]].weeks};
    IntList courses = {sharing->courses, count};
    diary_prefetch(&sharing->diary, courses);
    FOR_EACH_IN (course, courses) {
        diary_fill(&sharing->diary, LIST_OF(course), AS_STUDENT);
        share_as(sharing, &own, (Shared){.students = sharing->heads[course]});
        sharing->heads[course] = 0;
    }
}

static void share_lecturer(Sharing *sharing, int event, int lecturer)
{
    diary_of_lecturer(&sharing->diary, lecturer,
                      list_at(&sharing->model->lecturer_courses, lecturer));
    share(sharing, event, (Shared){.lecturers = 1});
}

void find_shared(Sharing *sharing, int event)
{
    const Model *model = sharing->model;
    IntList courses = model->events[event].courses;
    IntList lecturers = gather(&sharing->lecturers, &model->course_lecturers, courses);
    sharing->next_word = 0;
    FOR_EACH_IN (course, courses) {
        diary_fill(&sharing->diary, LIST_OF(course), AS_STUDENT);
        share(sharing, event, (Shared){.course = true});
    }
    FOR_EACH_IN (lecturer, lecturers)
        share_lecturer(sharing, event, lecturer);
    IntList cohorts = gather(&sharing->cohorts, &model->course_cohorts, courses);
    if (model->n_meetings == model->n_events && !model->input->n_persons) {
        share_by_course(sharing, event, cohorts);
        return;
    }
    FOR_EACH_IN (cohort, cohorts) {
        int assistant =
            model->input->n_persons ? model->as_lecturer[first_student(model, cohort)] : NONE;
        diary_fill(&sharing->diary, list_at(&model->cohorts.courses, cohort), AS_STUDENT);
        share(sharing, event, (Shared){.students = model->cohorts.headcount[cohort]});
        if (assistant != NONE && !list_has(lecturers, assistant))
            share_lecturer(sharing, event, assistant);
    }
}

int next_shared(Sharing *sharing, Shared *shared)
{
    while (sharing->next_word < sharing->words && !sharing->busy[sharing->next_word])
        sharing->next_word++;
    if (sharing->next_word == sharing->words)
        return NONE;
    uint64_t *busy = &sharing->busy[sharing->next_word];
    int word = sharing->next_word * 64 + lowest_bit(*busy);
    uint64_t *bits = &sharing->touched[word];
    int number = word * 64 + lowest_bit(*bits);
    *bits &= *bits - 1;
    if (!*bits)
        *busy &= *busy - 1;
    *shared = sharing->shared[number];
    sharing->shared[number] = (Shared){0};
    return number;
}
