/*
 * What the proofs about times share, for courses, exams and defences. Each uses only rules that are
 * hard, and only understates what they demand, so that no solvable input is called impossible.
 */
#ifndef GASCHED_CHECK_H
#define GASCHED_CHECK_H

#include "engine/text.h"
#include "problems/common/model.h"
#include "problems/common/proofs.h"

/* Of one kind of owner. One cause can hit thousands of students. */
#define MOST_REPORTED 50

/* Where one event could be if it were the only one. */
typedef struct {
    uint64_t *starts, *covers; /* sets of slots: where it can begin, and all that it can take */
    int n_starts, n_covers;    /* no start: it has been reported, and later proofs leave it out */
    int span;                  /* the fewest slots that it takes */
    int times;                 /* how often it would fit into the week, side by side */
    int room_set;              /* NONE if it needs no room */
    bool narrowed;             /* by more than its length */
} Reach;

typedef struct {
    const Model *model;
    const Input *input;
    Findings *findings;
    int n_slots, words; /* of a set of slots */
    Reach *reach;       /* per event */
    Lists room_sets;    /* the rooms that can hold an event, shared by events with the same needs */
    Lists lecturer_courses; /* those that cannot overlap */
    Gatherer courses, events, people, cohorts;
    Diary diary;
    const char *noun, *period; /* "meeting" and "the week", or the like */
} Check;

/* Checks the pins and finds each event's reach, which a problem may narrow; then proves the rest.
 */
Check check_begin(const Model *model, Findings *findings);
void check_end(Check *check);

/* In place of both, where some course has a pattern. */
void check_listed(const Model *model, Findings *findings);
void check_pins(Check *check);

/* Works out the rest of an event's reach from its starts. */
void sum_up_reach(Check *check, int event);

static inline bool has_slot(const uint64_t *slots, int slot)
{
    return slots[slot / 64] >> slot % 64 & 1;
}

static inline void add_slot(uint64_t *slots, int slot)
{
    slots[slot / 64] |= (uint64_t)1 << slot % 64;
}

static inline void drop_slot(uint64_t *slots, int slot)
{
    slots[slot / 64] &= ~((uint64_t)1 << slot % 64);
}

static inline bool is_hard(const Check *check, RuleId id)
{
    return rule_is_hard(check->model, id);
}

/* Is a course, room, lecturer or student taken then, or unavailable under a hard rule? */
bool is_closed(const Check *check, IdKind kind, int id, int slot);

/* The most events that fit side by side, if one that starts in slot s ends before ends[s] > 0. */
int side_by_side(const int *ends, int n_slots);

/* The courses of some events, sorted, until the next call. */
IntList courses_of_events(Check *check, IntList events);

/* Those of the diary's events that have a place and are held in any of those weeks. */
IntList held_in(const Check *check, Weeks weeks, int *buffer);

/* For each of some events, the slots that it can take. */
Lists covered_slots(const Check *check, IntList events);

/* A new list of the items at those positions. */
IntList pick(IntList items, IntList positions);

/* "course A", "exams A and B" and so on. */
const char *name_courses(const Check *check, IntList courses);

/* Fills in the room sets and each event's reach, and reports events that have no place. */
void check_places(Check *check);

/* Whoever or whatever can hold only one of some events at a time. */
typedef struct {
    IdKind kind;
    IntList ids;
    Severity severity; /* a warning where its clashes are only soft */
} Holder;

/* Reports, and returns true, if events that are all held in those weeks cannot be kept apart. */
bool check_apart(Check *check, const Holder *holder, IntList events, Weeks weeks);

void check_people(Check *check);
void check_limits(Check *check);
void check_cliques(Check *check);
void check_rooms(Check *check);
void check_relations(Check *check);

#endif
