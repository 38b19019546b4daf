/*
 * A timetable under search, on listed times. Placing an event changes next to nothing but its gene:
 * prices are found when they are wanted, by one pass over the event's edges, links and room. The
 * edges also hold the students who are given both classes, so a class moves without touching them.
 */
#ifndef GASCHED_PATTERNS_STATE_H
#define GASCHED_PATTERNS_STATE_H

#include "problems/course/choice/choice.h"
#include "problems/course/patterns/patterns.h"

#define LONGEST_CHAIN 16
#define NO_CAP (HARD << 8) /* on what a neighbour counts for */
#define NO_BOUND (HARD << 18)

/* Where an event is or could be. Its option is NONE while it waits. */
typedef struct {
    int option;
    int rooms[MAX_ROOM_COUNT]; /* as in its gene; the first is NONE if it needs none */
} Spot;

/* What the other events read of one. */
typedef struct {
    When when;
    int room, option;
    Cost hold; /* how much more than the cap it takes to make it give way */
} Stand;

/* An event's edges, by rising neighbour. A key has the neighbour, and above it a guess at the
 * price. */
typedef struct {
    uint64_t *keys;
    Edge *edges;
    int count, space;
} Neighbours;

#define NEIGHBOUR_BITS 20
_Static_assert(MAX_EVENTS < 1 << NEIGHBOUR_BITS, "a key holds an event");

static inline int neighbour_of(uint64_t key)
{
    return (int)(key & ((1 << NEIGHBOUR_BITS) - 1));
}

typedef struct {
    uint64_t core;
    int event;
} Booking;

typedef struct {
    Booking *items;
    int count, space;
} Bookings;

/* A neighbour that would be on the same day, with so little time between that rooms matter. */
typedef struct {
    int event, gap;
    bool is_earlier;
    Cost price;
} Near;

typedef struct {
    double key;
    int option;
} Candidate;

/* Most moves of students are undone, so edges are changed only when one is kept. */
typedef struct {
    int event, other;
    Edge change;
} Pending;

#define MOST_PENDING 4096

typedef struct Ledgers Ledgers;

typedef struct {
    State base;
    const Model *model;
    const Patterns *patterns;
    Stand *stands;
    uint64_t *cores;        /* per event */
    Shadow *course_shadows; /* of all its events; NONE has an empty one */
    Cost *own_prices;       /* per event: what depends on its spot alone */
    Neighbours *neighbours;
    Bookings *bookings; /* per room */
    int64_t *given;     /* per event: the heads of those who are given it */
    uint64_t *link_words;
    bool *link_rows_known;

    Choices *choices; /* NULL without requests */
    Pending *pending;
    int n_pending;
    bool has_overflowed;      /* some were made since the last move ended */
    bool edges_lack_students; /* until they are first read, which most mends never do */
    Ledgers *ledgers;         /* NULL if no rule needs them */
    bool guards_requesters;   /* a student who is given classes has a hard limit */
    int64_t work;
    Cost relief; /* in the last shared_price() */

    Cost *costs; /* scratch, per option, as is the next */
    Candidate *shortlist;
    uint64_t *masks; /* per event, as is the next */
    float *mask_prices;
    Near *near; /* per event */
} PatternState;

/* Those who must give way to an event, rising. There may be more than are listed. */
typedef struct {
    Cost cap;
    int events[4 * LONGEST_CHAIN], count;
} Rivals;

void add_rival(Rivals *rivals, int event);

/* state.c */
Spot spot_of(const PatternState *state, int event);

/* Moves an event, or makes it wait, at no price: see spot_price(). */
void put_at(PatternState *state, int event, const Spot *spot, Cost own_price);

/* These two touch its ledgers, and return the rest of the change. The rivals may be NULL. */
Cost lift_event(PatternState *state, int event);
Cost place_event(PatternState *state, int event, const Spot *spot, Rivals *rivals);

/* Prices the ledgers, adds all to the score, and keeps the students' changes. */
void keep_change(PatternState *state, Cost change);

/* Puts it there (NULL: to wait) from wherever it is, and updates the score. */
void move_event(PatternState *state, int event, const Spot *spot);

static inline IntList rooms_at(const PatternState *state, int event)
{
    return (IntList){gene_of(state->base.problem, state->base.genes, event) + 1,
                     state->patterns->menus[event].room_count};
}

static inline bool is_placed(const PatternState *state, int event)
{
    return state->stands[event].option != NONE;
}

static inline bool may_change_rooms(const Menu *menu)
{
    return menu->rooms.count > menu->room_count && menu->pinned.count < menu->room_count;
}

/* A class that has nowhere else to go never gives way. */
static inline Cost standing_hold(const Patterns *patterns, int event)
{
    const Menu *menu = &patterns->menus[event];
    return menu->slots.count > 1 || may_change_rooms(menu) ? 0 : NO_CAP;
}

/* prices.c */
Cost own_price(const PatternState *state, int event, const Spot *spot);

/* What it costs there with the others, wherever it is now. Rivals are those it costs more than
 * their caps. */
Cost shared_price(PatternState *state, int event, const Spot *spot, Rivals *rivals);

/* The bits of the event's options that break a link, with its other end where it is now. */
const uint64_t *breaking_options(PatternState *state, int event, const LinkEnd *end);

/* Where it holds in time. */
bool link_holds_in(const PatternState *state, int event, const LinkEnd *end, int option,
                   IntList rooms);

/* The longest way between any of an event's rooms and another's, in seconds. */
static inline int way_between(const PatternState *state, IntList rooms, int other, bool is_earlier)
{
    const Patterns *patterns = state->patterns;
    IntList others = patterns->model.n_further_rooms ? rooms_at(state, other)
                                                     : (IntList){&state->stands[other].room, 1};
    int longest = 0;
    FOR_EACH_IN (own, rooms)
        FOR_EACH_IN (room, others)
            longest = max_int(longest, is_earlier ? way_seconds(patterns, own, room)
                                                  : way_seconds(patterns, room, own));
    return longest;
}

/* A bit for each of up to 64 edges, from `first` on, whose neighbour may be within reach. */
uint64_t edges_in_reach(const PatternState *state, const Neighbours *own, int first,
                        uint64_t reach);

/* The same for a room's bookings. */
static inline uint64_t bookings_at(const Bookings *bookings, int first, uint64_t core)
{
    uint64_t hits = 0;
    for (int i = min_int(bookings->count, first + 64) - 1; i >= first; i--)
        hits = 2 * hits + ((bookings->items[i].core & core) != 0);
    return hits;
}

/* Gives `i` each position below `count` whose bit is set by `find`, which reads `first`. */
#define FOR_EACH_HIT(i, first, count, find)                                                        \
    for (int first = 0, i; (first) < (count); (first) += 64)                                       \
        for (uint64_t hits = (find); hits && ((i) = (first) + lowest_bit(hits), true);             \
             hits &= hits - 1)

static inline bool overlap(const When *a, const When *b)
{
    return (gap_between(a, b) < 0) & ((a->days & b->days) != 0) & ((a->weeks & b->weeks) != 0);
}

/* spots.c */
typedef struct {
    Cost cap;   /* what a neighbour's giving way is guessed to cost, beside its hold */
    Cost bound; /* no spot is wanted that seems dearer */
    double noise, room_noise;
    int only_option, not_option, not_room; /* each may be NONE */
    int most_refined;
    const Cost *bias; /* per option; may be NULL */
} Aim;

/* For an event that waits: about the cheapest spot. */
bool find_spot(PatternState *state, int event, const Aim *aim, Random *random, Spot *spot);

/* Of a spot whose rooms are in any order. */
void order_rooms(const PatternState *state, int event, Spot *spot);

/* students.c */
extern const ChoiceHooks pattern_hooks;
void change_edge(PatternState *state, int event, int other, Edge change);

/* Where they lack them, before they are read. */
void add_students_to_edges(PatternState *state);

/* Both bring the edges up to date. */
void keep_students(PatternState *state);
void undo_students(PatternState *state);

/* ledgers.c */
void open_ledgers(PatternState *state);

/* Each returns what the touched ledgers cost, negated: they are priced again when the move ends. */
Cost touch_ledgers(PatternState *state, int event);
Cost touch_student_ledger(PatternState *state, int student);

Score price_ledgers(PatternState *state);
void settle_ledgers(PatternState *state, bool keep);

bool is_in_breach(const PatternState *state, int event); /* one of its ledgers is */
bool is_guarded(const PatternState *state, int event);

/* The hard limits that a class would make a student break. */
Cost guard_quote(PatternState *state, int student, int course);

/* If the event would break a hard limit there: another whose leaving may help, or itself. Else
 * NONE. */
int breaks_guard(PatternState *state, int event, const Spot *spot, Random *random);

/* chains.c: moves an event and up to `length` - 1 others, if the energy is within the allowance. */
typedef struct {
    const Heat *heat;
    int64_t allowance;
    Cost cap;
    int length;
    bool keeps_time;
    Cost reach; /* the most that choosing students anew is hoped to save; 0: they stay */
} Chain;
bool try_chain(PatternState *state, int event, const Chain *chain, Random *random);

bool breaks_hard_rule(PatternState *state, int event);

extern const ProblemOps pattern_ops;
void pattern_place(State *base, int event, int time, Random *random);
void pattern_construct(State *base, Random *random);
int64_t pattern_repair(State *base, const Heat *heat, Random *random, Stamina *stamina);
void pattern_mend(State *base, int64_t moves);
int64_t pattern_anneal(State *base, const Heat *heat, Random *random, int64_t moves);

#endif
