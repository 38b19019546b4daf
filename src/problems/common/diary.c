/* One person's or room's events, with the weeks in which they are theirs. */
#include "problems/common/model.h"

Diary diary_new(const Model *model)
{
    return (Diary){model, NEW(Visit, model->n_events), 0, NEW(int, model->n_events)};
}

void diary_free(Diary *diary)
{
    FREE_ALL(diary->visits, diary->position);
}

const Visit *diary_find(const Diary *diary, int event)
{
    int at = diary->position[event];
    return at < diary->count && diary->visits[at].event == event ? &diary->visits[at] : NULL;
}

void diary_enter(Diary *diary, Visit visit)
{
    if (diary_find(diary, visit.event))
        diary->visits[diary->position[visit.event]].weeks |= visit.weeks;
    else
        diary->visits[diary->position[visit.event] = diary->count++] = visit;
}

void diary_prefetch(const Diary *diary, IntList courses)
{
    const Lists *meetings = &diary->model->course_meetings;
    lists_prefetch(meetings, courses);
    FOR_EACH_IN (course, courses)
        FOR_EACH_IN (i, list_at(meetings, course))
            __builtin_prefetch(&diary->model->meetings[i].event);
}

void diary_add(Diary *diary, IntList courses, Presence presence)
{
    const Meeting *meetings = diary->model->meetings;
    FOR_EACH_IN (course, courses)
        FOR_EACH_IN (i, list_at(&diary->model->course_meetings, course))
            diary_enter(diary, (Visit){meetings[i].event, presence, meetings[i].weeks});
}

void diary_add_given(Diary *diary, int student, const int32_t *classes)
{
    const Model *model = diary->model;
    for (int i = first_choice_of(model, student); i < first_choice_of(model, student + 1); i++)
        diary_add(diary, LIST_OF(classes[i]),
                  model->input->requests[model->demand.request_of[i]].required ? AS_REQUIRED
                                                                               : AS_REQUESTED);
}

void diary_fill(Diary *diary, IntList courses, Presence presence)
{
    diary->count = 0;
    diary_add(diary, courses, presence);
}

void diary_of_lecturer(Diary *diary, int lecturer, IntList taught)
{
    int student = diary->model->as_student[lecturer];
    diary_fill(diary, taught, AS_LECTURER);
    if (student != NONE)
        diary_add(diary, list_at(&diary->model->student_courses, student), AS_STUDENT);
}

int distinct_weeks(const Diary *diary, Weeks views[MAX_WEEK])
{
    views[0] = 0;
    FOR_EACH_VISIT (visit, diary)
        views[0] |= visit->weeks;
    int count = views[0] != 0;
    for (int i = 0; diary->model->has_weeks && i < diary->count; i++) {
        Weeks held = diary->visits[i].weeks;
        for (int view = count - 1; view >= 0; view--)
            if (views[view] & held && views[view] & ~held) {
                views[count++] = views[view] & ~held;
                views[view] &= held;
            }
    }
    return count;
}
