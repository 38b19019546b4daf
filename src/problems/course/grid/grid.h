/*
 * What the search works out once, so that pricing a move takes few loads. A table is dense while
 * that is small and a sorted list beyond, so that memory grows with the input and not its square.
 */
#ifndef GASCHED_COURSE_TABLES_H
#define GASCHED_COURSE_TABLES_H

#include "problems/course/model.h"

#define MAX_EJECTED_BY_WAITING 10 /* from a slot, by an event that returns to it */

/* Consecutive events that cost the same wherever they are: usually the meetings of one course. */
typedef struct {
    const Cost *slot_cost; /* per first slot */
    const uint8_t *span;   /* the same */
    IntList usable;        /* the slots that break the fewest hard rules */
    const uint64_t *usable_bits;
    IntList groups, courses;
    const uint64_t *fit;   /* bits: the rooms that break the fewest hard rules */
    const Cost *room_cost; /* per room; NULL where there are too many to list */
    int first_large;       /* the first room with enough seats */
    Place pin;
    int first_event, n_events;
    float urgency; /* what its waiting counts as: 1 on average, more with more rivals */
} Kind;

/* Which kinds share people, and a number for each such pair. A kind may be its own neighbour. */
typedef struct {
    Lists neighbours;
    int64_t *value; /* beside neighbours.items */
} Edges;

/* What the day rules ask of some people. */
typedef struct {
    const Rule *rules; /* the first of their four */
    DayLimits limits;
    int even_share; /* of slots in a day */
    bool students;
} Profile;

/* A cohort or a lecturer, in one of their distinct weeks. */
typedef struct {
    int64_t headcount;
    int profile;
    int prices; /* where its profile's start in day_prices */
} Group;

struct Tables {
    int n_kinds, slot_words, room_words, span_shift; /* no span is above 1 << span_shift */
    Kind *kinds;
    int *kind_of; /* per event */

    Edges hard, soft;     /* what sharing a slot costs: violations, and soft cost */
    Edges travellers;     /* how many people the two have in common */
    uint8_t *hard_matrix; /* kind by kind; may be NULL */

    int n_groups, n_profiles, group_words;
    Group *groups;
    Profile *profiles;
    uint64_t *membership; /* per kind: a bit for each group; may be NULL */
    Cost *day_prices;     /* for one person, by profile, day and busy slots; may be NULL */
    int *day_start;       /* per day: where its prices start among a profile's */
    bool limits_days;     /* max_days binds someone */

    Lists time_links, room_links; /* per event: indexes of model->links */
    Lists prerequisites;          /* per subject: the rows that name it, where both have classes */

    Cost room_clash, stability, min_days, changed_time, changed_room;

    bool has_spans, has_drags, has_homes;
    bool rooms_exclusive; /* a room holds one event at a time */
    bool rooms_matter;    /* one fit room may cost more than another */
    bool room_extras; /* a room's price depends on more than its own cost, clashes and stability */
    bool quick;       /* days_change() can price a move */
};

const Tables *course_tables_build(CourseModel *model);

/* Parts of that. */
void course_order_narrow(const CourseModel *model, Tables *tables);
void course_edges_build(const CourseModel *model, Tables *tables);
void course_groups_build(const CourseModel *model, Tables *tables);

/* Must one event come before the other? Each of them is then a kind of its own. */
bool link_orders(const CourseModel *model, const Link *link);

/* One person's day. `starts` has the slots in which a meeting begins. */
Cost day_price(const CourseModel *model, const Profile *profile, int day, uint64_t busy,
               uint64_t starts);

Cost work_out_room_cost(const CourseModel *model, const Event *event, int room);

static inline const Kind *kind_of(const Tables *tables, int event)
{
    return &tables->kinds[tables->kind_of[event]];
}

static inline int64_t edge_value(const Edges *edges, int kind, int other)
{
    int at = list_find(list_at(&edges->neighbours, kind), other);
    return at == NONE ? 0 : edges->value[edges->neighbours.start[kind] + at];
}

static inline int hard_edge(const Tables *tables, int kind, int other)
{
    if (tables->hard_matrix)
        return tables->hard_matrix[(size_t)kind * tables->n_kinds + other];
    return (int)edge_value(&tables->hard, kind, other);
}

static inline bool has_bit(const uint64_t *bits, int bit)
{
    return bits[(unsigned)bit / 64] >> (unsigned)bit % 64 & 1;
}

static inline void flip_bit(uint64_t *bits, int bit)
{
    bits[(unsigned)bit / 64] ^= (uint64_t)1 << (unsigned)bit % 64;
}

static inline Cost room_cost(const CourseModel *model, const Kind *kind, int room)
{
    return kind->room_cost ? kind->room_cost[room]
                           : work_out_room_cost(model, &model->events[kind->first_event], room);
}

static inline Cost link_unit(const CourseModel *model, const Link *link)
{
    return link->row->weight != NONE ? link->row->weight
                                     : rule_unit(course_rule(model, RULE_RELATION));
}

#endif
