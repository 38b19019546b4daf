/*
 * A weekly timetable under search. Its cost lies in four layers, each with tables of its own:
 *
 * - clashes.h: what depends on one or two events' times, with links.h; priced without a change.
 * - days.h: people's days, a course's days and prerequisites.
 * - rooms.h: everything that depends on rooms, and the limits in ledgers.h.
 * - sections.h: the classes of students who made requests, and their weeks.
 *
 * A move goes through them in that order, and is dropped at the first that makes it hopeless.
 */
#ifndef GASCHED_COURSE_STATE_H
#define GASCHED_COURSE_STATE_H

#include "problems/course/grid/grid.h"

/* One group's day. */
typedef struct {
    uint64_t busy, stacked; /* slots with a meeting, and with more than one */
    const Cost *prices;     /* by busy slots; NULL without a table */
} Day;

typedef struct {
    int event;
    Place place;
} RoomChange;

/* Of 64 slots, those in which a bundle has an event in its way, and more than one. */
typedef struct {
    uint64_t blocked, crowded;
} Obstacles;

typedef struct Choices Choices;
typedef struct Plans Plans;
typedef struct Students Students;

typedef struct {
    State base;
    const Model *model;
    const Grid *grid;
    Place *place; /* the genes; the room layer keeps them */
    int *when;    /* per event: its first slot, as the other layers have it */

    uint64_t *pressure;   /* by slot and bundle: see clashes.h */
    Cost *soft_pressure;  /* the same; NULL if no clash has a weight */
    Obstacles *obstacles; /* by slot / 64 and bundle */
    uint64_t *present;    /* per slot: a bit for each event that takes it */
    int event_words;

    Day *days;             /* by day and group */
    uint64_t *starts;      /* the same: where meetings begin; NULL where days are tabulated */
    int *load, *beginning; /* by slot and group: how many meetings are held, and begin, in it */
    int *meetings;       /* by day and group; NULL where days are tabulated, as are the next two */
    Cost *day_costs;     /* the same: for one person */
    int *sums;           /* by week and limit on weeks: see Group */
    uint8_t *on_day;     /* by spread and day */
    int *days_lacking;   /* per spread; an unplaced meeting counts as a day */
    int *subject_starts; /* by subject and slot */
    int64_t *together;   /* per prerequisite: pairs of meetings that start together */

    /* By slot and room: a list of the bookings of it and of rooms that overlap it. */
    int *first_occupant;                /* each is event << span_shift | its number */
    int *next_occupant;                 /* per booking */
    uint64_t *vacant;                   /* per slot: a bit for each room */
    uint64_t *some_rooms, *other_rooms; /* scratch */
    Agenda *agenda;                     /* the same; NULL without ledgers */
    Diary *room_diary;
    Cost *room_prices; /* scratch for suites.c, as is the next */
    int *open_rooms;
    RoomChange *journal;
    struct Suite *left_suites; /* beside the journal; NULL if no event takes several rooms */
    int n_changes;

    Choices *choices; /* NULL without requests, as is the next */
    Plans *plans;
    Students *students; /* NULL if plans can price them all */
    int64_t *given;     /* per event: the heads that are given it; NULL unless seats follow those */
    int64_t work;       /* moves proposed, a costly one counting as several */
} CourseState;

/* An event on its way from one first slot to another. NONE is the waiting list. */
typedef struct {
    int event, from, to;
} Shift;

#define MAX_SHIFTS (MAX_EJECTED_BY_WAITING + 2)
#define MAX_DISPLACED 8 /* from their rooms, to find one for an event */
#define MAX_ROOM_CHANGES_A_MOVE (2 * MAX_SHIFTS * (MAX_DISPLACED + 1))

/* Is a hard rule broken by the events that are placed? */
static inline bool is_broken(const CourseState *state)
{
    return state->base.score.hard > state->base.waiting;
}

/*
 * Puts an event somewhere else, or NOWHERE, in all layers but the sections. Updates the score.
 * One that takes several rooms keeps them if it stays, and has its old ones if that is its home.
 */
void put_event(CourseState *state, int event, Place place);

void put_in_suite(CourseState *state, int event, Place place, const struct Suite *suite);

/* The same two, up to sections_update(). Without a suite, one that needs it is given one. */
void move_to_place(CourseState *state, int event, Place place);
void move_to_suite(CourseState *state, int event, Place place, const struct Suite *suite);

/* Puts each waiting event where its pins and the baseline say, if they say it all. */
void place_all_at_home(CourseState *state);

/* Few places to go to, and many rivals for them, make an event hard. */
int *hardest_first(const Grid *grid);

/* `slots` is scratch, one for each. */
int cheapest_slot(CourseState *state, int event, Random *random, int *slots);

/* If no room is free, it clashes in one. */
void place_in(CourseState *state, int event, int slot, Random *random);

/* In course/papers: ProblemOps.new_appraiser, and Long's appraiser. */
Appraiser *course_new_appraiser(const Problem *problem, const Recipe *recipe);
Appraiser *fuzzy_appraiser_new(const Model *model, const Recipe *recipe);

extern const ProblemOps course_ops;
void course_construct(State *base, Random *random);
int64_t course_repair(State *base, const Heat *heat, Random *random, Stamina *stamina);
void course_mend(State *base, int64_t moves);
int64_t course_anneal(State *base, const Heat *heat, Random *random, int64_t moves);

#endif
