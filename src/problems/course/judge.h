/* The plain statement of the course rules, in parts. None of it uses the search's tables. */
#ifndef GASCHED_COURSE_JUDGE_H
#define GASCHED_COURSE_JUDGE_H

#include "engine/text.h"
#include "problems/course/model.h"

typedef struct {
    const CourseModel *model;
    const Input *input;
    const Place *place; /* per event */
    int *end;           /* per event: the slot after its last */
    Gatherer events, cohorts, lecturers;
    Violations *violations;
    bool *in_focus;                     /* per course; NULL: all are */
    IntList all_cohorts, all_lecturers; /* who have a course in focus */
} Judge;

static inline bool any_in_focus(const Judge *judge, IntList courses)
{
    if (!judge->in_focus)
        return true;
    FOR_EACH_IN (course, courses)
        if (judge->in_focus[course])
            return true;
    return false;
}

static inline bool event_in_focus(const Judge *judge, int event)
{
    return any_in_focus(judge, judge->model->events[event].courses);
}

void judge_pairs(Judge *judge);
void judge_people(Judge *judge);
void judge_demand(Judge *judge, const int32_t *classes);

/* Sentences are written only if they will be read. */
const char *event_name(const Judge *judge, int event); /* two can stand in one sentence */

static inline TimeText time_name(const Judge *judge, int slot)
{
    return judge->violations->listed ? slot_text(&judge->input->slots[slot]) : (TimeText){""};
}

static inline int room_id(const Judge *judge, int room)
{
    return room == NONE ? NONE : judge->model->rooms[room].id;
}

static inline const char *room_name(const Judge *judge, int room)
{
    return id_text(judge->input, ID_ROOM, room_id(judge, room));
}

/* The students of some cohorts, rising, and their headcount. Free the items. */
typedef struct {
    int *items;
    int count;
    int64_t headcount;
} Students;
Students students_of(const CourseModel *model, IntList cohorts);

#endif
