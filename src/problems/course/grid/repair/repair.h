/*
 * The search for a valid timetable. It keeps one that breaks no hard rule but lacks some events.
 * Each of those in turn takes the place where it evicts the least weight, and gains weight itself,
 * so the events that are hard to place come to win their fights.
 *
 * It has lean tables of its own. Rules that it does not know (a course's min_days, a
 * room's limits, requests) are left to the annealing that follows.
 */
#ifndef GASCHED_COURSE_REPAIR_H
#define GASCHED_COURSE_REPAIR_H

#include "problems/course/grid/suites.h"

#define UNBEATABLE ((int64_t)1 << 60)
#define PINNED ((int64_t)1 << 42) /* the weight of an event with one slot */
#define BARRED ((int64_t)1 << 36)
#define MEMORY_BITS 15

typedef struct Guards Guards;

/* An event, and where it is. */
typedef struct {
    uint64_t bits; /* of its day; none while it has no place */
    int64_t weight;
    int day;
    int squad, offset; /* of those that keep step with it, and its slots after their first */
    bool is_evicted;   /* by the bid at hand */
    bool is_pinned;
} Entrant;

typedef struct {
    int event, room, next;
} Booking;

typedef struct {
    int64_t barred_until; /* a turn, after it has lost the slot */
    int64_t fights;       /* in which it has taken it */
} Memory;

/* What it takes for an event to have a place. */
typedef struct {
    int event;
    Place place;
    int day;
    uint64_t bits;
    int64_t weight; /* of those evicted, of what it pays, and its handicap */
    int *evicted, count;
    Suite suite;
    int64_t handicap; /* for a slot that it has lost or fought for before */
} Bid;

typedef struct {
    const Model *model;
    const Grid *grid;
    Random *random;
    Entrant *entrants;
    Place *places;
    int *queue, n_queued; /* of those without a place */
    IntList *usable;      /* per bundle */
    int *first_event;     /* the same, and one more: bundles are too large for the inner loop */
    Guards *guards;
    uint64_t *room_bits; /* by day and room: the slots in which it is held in any week */
    int *first_booking;  /* the same: a list */
    uint64_t *held;      /* per slot: the same as room_bits, as a bit for each room */
    Booking *bookings;   /* by event, most_rooms for each */
    int most_rooms;
    Memory *memories; /* by a hash of an event and a slot */
    Lists squads;
    int64_t turn, work;
    double thrift; /* the weight that a soft cost of 1 counts as; 0 until the timetable is valid */
    Bid bid, best;
    int64_t *in_the_way, *for_mates, *keys; /* scratch, per slot */
    int *rivals, *next_rival, *first_rival; /* the same: a list for each day */
} Repair;

static inline void evict_for(Repair *repair, int event)
{
    Entrant *entrant = &repair->entrants[event];
    if (entrant->is_evicted)
        return;
    entrant->is_evicted = true;
    repair->bid.evicted[repair->bid.count++] = event;
    repair->bid.weight += entrant->is_pinned ? PINNED : entrant->weight;
}

static inline int64_t weight_of_cost(const Repair *repair, Cost cost)
{
    return repair->thrift > 0 ? (int64_t)(repair->thrift * (double)max_int64(soft_part(cost), 0))
                              : 0;
}

/* Takes back what was added to the bid since it had that many evicted and that weight. */
static inline void withdraw_to(Repair *repair, int count, int64_t weight)
{
    Bid *bid = &repair->bid;
    while (bid->count > count)
        repair->entrants[bid->evicted[--bid->count]].is_evicted = false;
    bid->weight = weight;
}

static inline bool is_large(const Repair *repair)
{
    return repair->model->n_events > tuning.many_events;
}

/*
 * In a large input a bundle fights as one: its events share their weight and their memories. Those
 * lie side by side, to be read in few loads.
 */
static inline Memory *memory_of(const Repair *repair, int event, int slot)
{
    const uint64_t spread = 0x9e3779b97f4a7c15;
    uint64_t hash = is_large(repair) ? (uint64_t)repair->grid->bundle_of[event] * spread +
                                           ((uint64_t)slot << (64 - MEMORY_BITS))
                                     : ((uint64_t)event << 32 | (uint64_t)slot) * spread;
    return &repair->memories[hash >> (64 - MEMORY_BITS)];
}

static inline IntList squad_of(const Repair *repair, int event)
{
    return list_at(&repair->squads, repair->entrants[event].squad);
}

static inline bool is_elsewhere(const Place *places, const Place *others, int event)
{
    return places[event].slot != others[event].slot || places[event].room != others[event].room;
}

/* board.c. With costs, it also follows the soft limits on days. */
Repair repair_new(const Grid *grid, bool with_costs, Random *random);
void repair_free(Repair *repair);
void repair_enter(Repair *repair, const Bid *bid);
void repair_leave(Repair *repair, int event);
Suite suite_held(const Repair *repair, int event);

/* bids.c. Each leaves its result in repair->best, and returns false if there is none. */
bool bid_anywhere(Repair *repair, int event);
bool bid_for(Repair *repair, int event, int slot);
bool bid_to_stay(Repair *repair, int event, Place place);

/* guards.c: the hard limits. */
Guards *guards_new(const Grid *grid, bool with_costs);
void guards_free(Guards *guards);
void guards_notice(Repair *repair, int event, int step); /* it has come (1), or is leaving (-1) */

/* Adds to the bid those who must go under the quick limits, or the others. False if that fails. */
bool satisfy_guards(Repair *repair, int64_t bound);
bool satisfy_ledgers(Repair *repair, int64_t bound);

/* turns.c: gives a queued event a place, or else more weight. */
void take_turn(Repair *repair);

/* kicks.c: the state and the repair must agree, and be valid. The arrays are scratch, per event. */
void kick(Repair *repair, CourseState *state, const Heat *heat, int *events, Place *before);

#endif
