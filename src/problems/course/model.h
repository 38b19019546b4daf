/*
 * The facts of a weekly timetable, before any pricing. The search, the judge and the checks all
 * start from these.
 *
 * An event is what gets a slot and a room: one meeting, or the meetings of a joint class. Gene e
 * is event e's first slot and its room. Rooms are numbered by rising capacity here, not by id.
 * After the genes comes one integer for each request: the class that meets it, or NONE.
 */
#ifndef GASCHED_COURSE_MODEL_H
#define GASCHED_COURSE_MODEL_H

#include "problems/common/hours.h"
#include "problems/common/people.h"
#include "problems/course/catalogue.h"
#include "problems/day_rules.h"
#include "problems/problems.h"

typedef struct {
    int32_t slot, room; /* the room is NONE for an event that needs none */
} Place;

#define NOWHERE ((Place){NONE, NONE})

typedef struct {
    int course, number; /* from 1 */
    int event;
    Weeks weeks;     /* as given */
    Place pin, home; /* either part may be NONE; home is its place in the baseline */
} Meeting;

typedef struct {
    IntList meetings, courses;
    int minutes;
    Features features;
    Weeks weeks; /* never empty: the whole term if none were given */
    int64_t size;
    int64_t snug_seats; /* of its pinned room, or the smallest that would do; for room_waste */
    bool needs_room;
    Place pin, home;
} Event;

/* One pair of events that a row of relations binds. They may be the same event. */
typedef struct {
    int event, other;
    const RelationRow *row;
} Link;

/* Two pins that cannot both hold. The first does. */
typedef struct {
    int course;
    Place first, second;
} PinConflict;

/* What students ask for before they register. */
typedef struct {
    Lists classes;    /* per subject: its courses */
    Lists requests;   /* per subject: its rows of input->requests */
    Lists registered; /* per student: courses */
    int *first;       /* per student, and one more: its first request */
    int *wanted;      /* per student: how many of its requests count as unmet if they are not met */
    int *headcount;   /* per student: the largest of its requests' */
    bool *satisfied;  /* per request: the student is registered in that subject already */
    int64_t *taken;   /* per course: its registrations */
    int *home;        /* per request: its class in the baseline, or NONE */
    int *start;       /* the same, but in the schedule where that is a stored run */
} Demand;

typedef struct Tables Tables;

typedef struct {
    Problem problem;
    const Input *input;
    const Rules *rules;
    Calendar calendar;

    int n_rooms;
    RoomRow *rooms;      /* by rising capacity */
    int *room_number;    /* per room id: its place among those */
    Lists allowed_rooms; /* per course: the only ones, if there are any */

    int n_meetings, n_events;
    Meeting *meetings;
    int *first_meeting; /* per course, and one more */
    Event *events;
    Lists course_events;
    int64_t *course_size;
    Weeks term;     /* week 1 to the last one that is given */
    bool has_weeks; /* some event is not held in every week */

    Link *links;
    int n_links;
    PinConflict *pin_conflicts;
    int n_pin_conflicts;

    Cohorts cohorts; /* a student with limits or availability is a cohort of one */
    Lists course_cohorts;
    Lists course_lecturers, lecturer_courses;
    DayLimits *student_limits, *lecturer_limits;
    Hours course_hours, lecturer_hours, student_hours, room_hours; /* by id */
    Demand demand;

    const Tables *tables; /* the search's own */
} CourseModel;

/* Everything but problem.ops and the tables. */
CourseModel *course_model_build(const Input *input, const Rules *rules);

/* Parts of that. */
void course_events_build(CourseModel *model);
void course_demand_build(CourseModel *model);

static inline const Place *places_of(const int32_t *genes)
{
    return (const Place *)genes;
}

static inline const int32_t *classes_of(const CourseModel *model, const int32_t *genes)
{
    return genes + (size_t)2 * model->n_events;
}

static inline const Rule *course_rule(const CourseModel *model, RuleId id)
{
    return &model->rules->of[id];
}

static inline bool rule_is_on(const CourseModel *model, RuleId id)
{
    return model->rules->of[id].mode != MODE_OFF;
}

static inline Span event_span(const CourseModel *model, int event, int slot)
{
    return calendar_span(&model->calendar, slot, model->events[event].minutes);
}

/* Where meetings cannot keep their numbers' places in the baseline, shares those out anew. */
void course_match_homes(CourseModel *model);

/* NULL where the course has no such meeting. */
Meeting *meeting_of(const CourseModel *model, int course, int number);

static inline Place place_of_ids(const CourseModel *model, int slot, int room)
{
    return (Place){slot, room == NONE ? NONE : model->room_number[room]};
}

/* Has the room the event's features, and do its courses allow it? */
bool room_suits(const CourseModel *model, const Event *event, int room);

int course_min_days(const CourseModel *model, int course);

/* The minutes between two rooms' buildings, in either direction; 0 if none are given. */
int travel_minutes(const CourseModel *model, int from_room, int to_room);

/* The fewest slots that an event takes where it fits. */
int usual_span(const CourseModel *model, int event);

/* Gives each value of a list once: the events of some courses, or the people of an event. */
typedef struct {
    int *items;
    int count;
    unsigned *seen, turn;
} Gatherer;
Gatherer gatherer_new(int n_values);
IntList gather(Gatherer *gatherer, const Lists *lists, IntList keys); /* until the next call */
void gatherer_free(Gatherer *gatherer);

/*
 * The distinct weeks of someone with those events: for each, the weeks that look the same.
 * Returns how many there are, leaving out weeks without any event.
 */
int distinct_weeks(const CourseModel *model, IntList events, Weeks views[MAX_WEEK]);

/* The plain statement of a relation, between events at these places. */
bool link_holds(const CourseModel *model, const Link *link, Place first, Place second);

/* "" for the whole term, or such as " in weeks 1, 3 and 5-8". The next call overwrites it. */
const char *weeks_phrase(const CourseModel *model, Weeks weeks);

/* The ProblemKind's functions. */
void course_check(const Problem *problem, Findings *findings);
void course_judge(const Problem *problem, const int32_t *genes, Violations *violations);
void course_describe(const Problem *problem, const int32_t *genes, Timetable *timetable);
void course_read_places(const Problem *problem, int32_t *genes, Findings *findings);

#endif
