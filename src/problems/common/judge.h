/*
 * The judge: every rule stated plainly, from scratch, on real times. It uses none of the searches'
 * tables. A problem only lays its chromosome out; each family of rules then judges that.
 */
#ifndef GASCHED_JUDGE_H
#define GASCHED_JUDGE_H

#include "engine/text.h"
#include "problems/common/model.h"

/* A room, and how many of an exam's students sit in it. */
typedef struct {
    int32_t room, seats;
} Part;

/* When and where an event is held. */
typedef struct {
    Time time; /* its slot is NONE if it has no time */
    int n_parts;
    const Part *parts; /* by rising room; but a meeting has its main one first */
    Part whole;        /* the part of a meeting or defence with one room */
} Sitting;

typedef struct {
    const Model *model;
    Sitting *sittings;      /* per event, and for exams per party */
    IntList *lecturers;     /* per course, as its rows show them */
    const int32_t *classes; /* per choice */
    int *chosen;            /* space for the lecturers that are chosen */
    Part *parts;            /* and for the rooms of the events that take several */
    int n_parts;
    Lists invigilators; /* per slot: the rows of input->invigilators who are on duty */
} Layout;

/* Gives an event a time, and a room unless that is NONE. */
void layout_place(Layout *layout, int event, Place place);

/* Then gives one that takes several all its rooms, the main one first. */
void layout_rooms(Layout *layout, int event, IntList rooms);

typedef struct {
    const Model *model;
    const Input *input;
    const Sitting *sittings;
    const Layout *layout;
    Lists course_lecturers, lecturer_courses; /* given and chosen */
    Lists course_requesters;                  /* the students who are given each class */
    Violations *violations;
    bool *in_focus;                /* per course */
    IntList events;                /* those in focus that have a time */
    IntList cohorts, lecturers;    /* who have a course in focus */
    Gatherer some_cohorts, people; /* scratch */
    Diary diary;
} Judge;

void judge_timetable(const Problem *problem, const int32_t *genes, Violations *violations);
void describe_timetable(const Problem *problem, const int32_t *genes, Timetable *timetable);

/* Adds what takes too long to be worked out for every suggestion: seat lists and duties. */
void describe_people(const Problem *problem, const int32_t *genes, Timetable *timetable);

/* Per event: its place in input->schedule. What is missing, extra or against a pin is refused. */
Place *read_places(const Model *model, Findings *findings);
/* The same, and the rooms of each event that takes several. */
Place *read_places_and_rooms(const Model *model, Findings *findings, Lists *rooms);
void refuse_stray_enrolments(const Model *model, Findings *findings);
Lists scheduled_lecturers(const Model *model); /* per course */
void refuse_row(const Model *model, Findings *findings, int course, int number, const char *fault,
                const char *hint);

/* Fills judge->diary with a cohort's registrations and the classes that it is given. */
void judge_open_diary(Judge *judge, int cohort);

bool event_in_focus(const Judge *judge, int event);

static inline int room_of(const Sitting *sitting)
{
    return sitting->n_parts ? sitting->parts[0].room : NONE;
}

/* A sitting's rooms, rising. `items` has space for them. */
IntList rooms_of(const Sitting *sitting, int *items);

/* An event's courses, slot and, if it has one only, room. */
Concern about_event(const Judge *judge, int event);

/* Sentences are written only if they will be read. Two names can stand in one. */
const char *event_name(const Judge *judge, int event); /* "ALG (Algebra)" */

static inline TimeText time_name(const Judge *judge, int slot)
{
    return judge->violations->listed ? time_text(judge->model, slot) : (TimeText){""};
}

static inline const char *room_name(const Judge *judge, int room)
{
    return id_text(judge->input, ID_ROOM, room);
}

/* The students of some cohorts, rising, and their headcount. Free the items. */
typedef struct {
    int *items;
    int count;
    int64_t headcount;
} Heads;
Heads heads_of(const Model *model, IntList cohorts);

#endif
