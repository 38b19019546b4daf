/*
 * The validated input. Ids are dense numbers in the natural order of their text (slots: in order
 * of time; a course run's rooms: by rising capacity), so slots[i], rooms[i], courses[i] and
 * defences[i] describe id i. Other tables are sorted, column by column, and have no repeated key.
 * NONE stands for a NULL without a default. Rows hold no pointers, so that workers can read them
 * from shared memory.
 */
#ifndef GASCHED_INPUT_H
#define GASCHED_INPUT_H

#include "engine/arithmetic.h"

#define MAX_SLOTS 4096
#define MAX_SLOTS_A_DAY 64
#define MAX_ROOMS 30000
#define MAX_EVENTS 500000
#define MAX_MEETINGS 200  /* of one course */
#define MAX_ROOM_COUNT 16 /* that one meeting takes at once */
#define MAX_PARTS 64      /* of one subject */
#define MAX_WEEK 64
#define MAX_FEATURES 256
#define MAX_EXAMINERS 32
#define SECONDS_A_DAY (24 * 3600)
#define MAX_NUMBER 1000000 /* any number in the input */

/* Credits and loads are kept in hundredths. */
#define CREDIT 100

typedef enum {
    ID_SLOT,
    ID_ROOM,
    ID_LECTURER,
    ID_COURSE,
    ID_STUDENT,
    ID_SUBJECT,
    ID_DEFENCE,
    ID_BUILDING,
    ID_FIELD,
    ID_GROUP,
    ID_PATTERN,
    ID_PART,
    ID_CONFIG,
    ID_LABEL,   /* a `name` or `department`, which is only shown */
    ID_BOOKING, /* an event of a timetable in `around`, as a sentence names it */
    ID_KINDS
} IdKind;

typedef struct {
    int count;
    const char **text; /* NULL in a worker */
} Ids;

typedef struct {
    uint64_t bits[MAX_FEATURES / 64];
    bool given;
} Features;

/* Bit w - 1 is week w. No bit at all: not given. */
typedef uint64_t Weeks;

typedef struct {
    int id;
    int day;          /* an ISO weekday, plus 7 if the week starts after it; or a Julian day */
    int starts, ends; /* seconds after midnight */
    int penalty, seats, start_penalty;
} SlotRow;

/* Bit d of days is ISO weekday d, here and in the other rows. */
typedef struct {
    int pattern, days, starts, ends, penalty;
    Weeks weeks;
} PatternRow;

typedef struct {
    int id, capacity, building, penalty, exam_capacity, name;
    Features features;
} RoomRow;

/* Every lecturer has one, even where the table is absent. */
typedef struct {
    int id, name, field, min_load, max_load;
} LecturerRow;

typedef struct {
    int id, name, subject, lecturer, size, meetings, minutes, min_days;
    int credits, field, difficulty, exam_minutes; /* difficulty is in hundredths, as credits are */
    int needs_room, has_exam, room_exclusive;     /* booleans */
    Features features;
    Weeks weeks;
    int room_count;
    int pattern;              /* with one, the loader leaves it at most one meeting */
    int part, parent, config; /* these and the pattern count only where there are such ids */
    int needs_time;           /* without, the loader leaves it no meeting */
    int papers;               /* of its exam, if exam_papers lists any */
    int department;
} CourseRow;

typedef struct {
    int course, student;
} CourseStudentRow;

typedef struct {
    int student, course, headcount;
} RegistrationRow;

typedef struct {
    int course, lecturer;
    int share; /* in hundredths, as credits are */
} CourseLecturerRow;

typedef struct {
    int course, meeting; /* from 1, and at most the course's meetings */
    int minutes;
    Features features;
    Weeks weeks;
} MeetingRow;

/* Without a course, it is for all the student's exams. */
typedef struct {
    int student, course, extra_percent, alone;
    Features features;
} AccommodationRow;

typedef struct {
    int lecturer, max_duties;
} InvigilatorRow;

/* The date is a Julian day, and runs_as an ISO weekday. */
typedef struct {
    int date, week, runs_as;
} TermDayRow;

typedef enum { LEVEL_NO, LEVEL_LOW, LEVEL_NORMAL, LEVEL_HIGH } Level;

/* In a column of weights. */
#define WEIGHT_HARD (-2)

/* One owner is given, and a slot or else any of a day, starts and ends. */
typedef struct {
    int lecturer, room, course, student, slot, level;
    int group, day, starts, ends, weight, at_start;
    int degree; /* in hundredths: how well the time is liked, for Long's fitness; or NONE */
    Weeks weeks;
} AvailabilityRow;

typedef struct {
    int course, room, meeting, penalty;
} CourseRoomRow;

typedef struct {
    int room, part;
} RoomPartRow;

typedef struct {
    int group, position, course, meeting;
} GroupRow;

typedef enum {
    RELATION_SAME_TIME,
    RELATION_DIFFERENT_TIME,
    RELATION_BEFORE,
    RELATION_CONSECUTIVE,
    RELATION_SAME_DAY,
    RELATION_DIFFERENT_DAY,
    RELATION_SAME_ROOM,
    FIRST_NEW_RELATION, /* the rest are known only by their rows in rules/relations.c */
    RELATION_KINDS = FIRST_NEW_RELATION + 18
} RelationKind;

enum { SHARED_STUDENTS, SHARED_LECTURERS };

/* Each side is a course or a group. Without a second, the first is a group. */
typedef struct {
    int course, other, kind, weight;
    int group, other_group, meeting, other_meeting, at_least, at_most, shared;
} RelationRow;

/* Exactly one of course and defence is given. Several rows may pin one event. */
typedef struct {
    int course, defence, meeting, slot, room, lecturer;
    int day, days, starts; /* the loader turns these into slots, but for a pattern's course */
} PinRow;

enum { UNIT_SLOTS, UNIT_MINUTES };

/* At most one of lecturer, student and room is given, and a group if none is. The rule is a RuleId.
 */
typedef struct {
    int lecturer, student, rule, value;
    int room, group, weight, unit, starts, ends, minutes, day;
} LimitRow;

static inline IdKind limit_owner(const LimitRow *row)
{
    return row->lecturer != NONE  ? ID_LECTURER
           : row->student != NONE ? ID_STUDENT
           : row->room != NONE    ? ID_ROOM
                                  : ID_GROUP;
}

static inline int limit_owner_id(const LimitRow *row)
{
    return limit_owner(row) == ID_GROUP ? row->group
                                        : max_int(max_int(row->lecturer, row->student), row->room);
}

/* Between two buildings, or two rooms; those rows come first. */
typedef struct {
    int building, other, minutes;
    int room, other_room;
} TravelRow;

typedef struct {
    int student, subject, headcount, required, weight;
} RequestRow;

typedef struct {
    int subject, requires;
} PrerequisiteRow;

typedef enum { EXPERTISE_MAJOR, EXPERTISE_MINOR } ExpertiseLevel;

typedef struct {
    int lecturer, subject, level, priority;
} ExpertiseRow;

typedef struct {
    int id, student, field, minutes, examiners;
} DefenceRow;

typedef enum { ROLE_SUPERVISOR, ROLE_EXAMINER, ROLE_PREVIOUS_EXAMINER } Role;

typedef struct {
    int defence, lecturer, role;
} CommitteeRow;

typedef struct {
    int field, other, distance;
} FieldDistanceRow;

/* A row of a timetable, repeated for each of its lecturers. */
typedef struct {
    int course, defence, meeting, slot, room, lecturer;
    int last_slot; /* where a stored run's meeting ended, or NONE */
    int seats;
    int supervised; /* in a stored defence, by that lecturer: a boolean, or NONE if not known */
    int day, days, starts, ends; /* for a course with a pattern, as are the weeks */
    Weeks weeks;
} PlacementRow;

/* A class that a stored run gave to a student who had made a request. Either may be NONE. */
typedef struct {
    int student, course;
} EnrolmentRow;

/* Where a stored run seated a student. The room may be NONE, if it has gone. */
typedef struct {
    int course, meeting, student, room;
    int apart; /* a boolean: it was a room for an accommodation */
} SeatRow;

/* A duty that a stored run gave to an invigilator. Any of the three may be NONE. */
typedef struct {
    int slot, room, lecturer;
} DutyRow;

/* A lecturer and a student who are one person. */
typedef struct {
    int lecturer, student;
} PersonRow;

/* When a booking falls in this input's time. The day is an ISO weekday, or a Julian day. */
typedef struct {
    int booking, day, starts, ends;
    Weeks weeks; /* of this input's term */
} BookedTimeRow;

/* A room, lecturer or student that a booking holds. The kind is an IdKind. */
typedef struct {
    int booking, kind, id;
} HoldRow;

#define INPUT_TABLE(Row, name)                                                                     \
    Row *name;                                                                                     \
    int n_##name

typedef struct {
    Ids ids[ID_KINDS];
    INPUT_TABLE(SlotRow, slots);
    INPUT_TABLE(PatternRow, patterns);
    INPUT_TABLE(RoomRow, rooms);
    INPUT_TABLE(LecturerRow, lecturers);
    INPUT_TABLE(CourseRow, courses);
    INPUT_TABLE(DefenceRow, defences);
    INPUT_TABLE(RegistrationRow, registrations);
    INPUT_TABLE(RequestRow, requests);
    INPUT_TABLE(CourseStudentRow, course_students);
    INPUT_TABLE(CourseLecturerRow, course_lecturers);
    INPUT_TABLE(MeetingRow, meetings);
    INPUT_TABLE(MeetingRow, papers);
    INPUT_TABLE(AccommodationRow, accommodations);
    INPUT_TABLE(InvigilatorRow, invigilators);
    INPUT_TABLE(TermDayRow, term_days);
    INPUT_TABLE(AvailabilityRow, availability);
    INPUT_TABLE(CourseRoomRow, course_rooms);
    INPUT_TABLE(RoomPartRow, room_parts);
    INPUT_TABLE(GroupRow, groups);
    INPUT_TABLE(RelationRow, relations);
    INPUT_TABLE(PinRow, pins);
    INPUT_TABLE(LimitRow, limits);
    INPUT_TABLE(TravelRow, travel);
    INPUT_TABLE(PrerequisiteRow, prerequisites);
    INPUT_TABLE(ExpertiseRow, expertise);
    INPUT_TABLE(CommitteeRow, committees);
    INPUT_TABLE(FieldDistanceRow, field_distances);
    INPUT_TABLE(PersonRow, persons);

    /* Earlier runs. An id that the input no longer has is NONE, and its event's rows are gone. */
    INPUT_TABLE(PlacementRow, baseline);  /* to stay close to */
    INPUT_TABLE(PlacementRow, staffing);  /* a teaching run: more lecturers for the courses */
    INPUT_TABLE(PlacementRow, timetable); /* a course run: when the classes to be staffed meet */

    INPUT_TABLE(EnrolmentRow, baseline_classes);

    /* Of the stored run that is the schedule, or else of the baseline. */
    INPUT_TABLE(SeatRow, old_seats); /* only of the exams that had several rooms or sat apart */
    INPUT_TABLE(DutyRow, old_duties);

    /* What the timetables in `around` have taken. Both are in the order of the bookings. */
    INPUT_TABLE(BookedTimeRow, booked_times);
    INPUT_TABLE(HoldRow, holds);

    /* A timetable to be scored instead of searched for. */
    INPUT_TABLE(PlacementRow, schedule);
    INPUT_TABLE(EnrolmentRow, schedule_classes); /* of a stored run, or the caller's */
    bool classes_are_given; /* by the caller, and so to be scored as they are */

    int n_room_travel; /* the rows of travel that are between rooms */
    int week_shift;    /* the days from Monday to the first of the week */
    bool has_rooms;    /* false: there is no rooms table, and events need no room */
} Input;

static inline const char *id_text(const Input *input, IdKind kind, int id)
{
    return input->ids[kind].text ? input->ids[kind].text[id] : "?";
}

static inline bool features_equal(const Features *a, const Features *b)
{
    for (int word = 0; word < MAX_FEATURES / 64; word++)
        if (a->bits[word] != b->bits[word])
            return false;
    return true;
}

static inline bool features_cover(const Features *has, const Features *needs)
{
    for (int word = 0; word < MAX_FEATURES / 64; word++)
        if (needs->bits[word] & ~has->bits[word])
            return false;
    return true;
}

#endif
