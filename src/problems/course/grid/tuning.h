/* What was chosen by measuring the search on slots. Bounds of arrays stand beside those arrays. */
#ifndef GASCHED_COURSE_TUNING_H
#define GASCHED_COURSE_TUNING_H

#include "engine/arithmetic.h"

/* clang-format off */
#define EACH_CONSTANT(X) \
    /* Of 256 proposals. */ \
    X(int, room_moves, 96) /* cheap, and most soft costs of rooms need many */ \
    X(int, room_chains, 32) /* the only way to move a course whole to another room */ \
    X(int, kempe_chains, 8) /* dear, but they cross where single moves cannot */ \
    X(int, ejections, 8) /* the same */ \
    X(int, suspect_moves, 64) /* for events that wait or break a rule */ \
    X(int, mending_moves, 192) /* the same in a mend, where little else should move */ \
    X(int, urgent_moves, 240) /* the same while nothing counts but validity */ \
    X(int, own_moves, 192) /* the most of those for the suspects themselves; the rest stir rivals */ \
    X(int, section_moves, 200) /* requests far outnumber events */ \
    /* Of 256 tries of a slot. */ \
    X(int, unrivalled, 64) /* nobody is asked to give up a room */ \
    X(int, unrivalled_in_equal_rooms, 160) /* where a swap of rooms gains nothing */ \
    X(int, other_room, 80) /* the room asked for is not the event's own */ \
    X(int, displacements, 64) /* one who cannot trade looks for a clear slot */ \
    /* How far one move looks. More finds more, at a cost to every move. */ \
    X(int, suspect_chains, 4) /* times as many chains as for other events */ \
    X(int, longest_kempe, 8) /* longer ones are hardly ever accepted */ \
    X(int, most_ejected, 4) /* by an event that has a place */ \
    X(int, slots_drawn, 8) /* for a waiting event that ejects others */ \
    X(int, near_slots, 8) /* tried for one event while its rows are in the cache */ \
    X(int, slots_compared, 6) /* in a construction, of those that break no hard rule */ \
    X(int, rooms_priced, 4) /* of the free ones that are large enough */ \
    /* Construction by evictions. It must end on an impossible input. */ \
    X(int, turns_an_event, 30) /* in all */ \
    X(int, turns_a_core_event, 200) /* more, as a dense core is as hard in a small input */ \
    X(int, core_events, 1000) /* the most that get those */ \
    X(int, first_bar, 40) /* turns in which an evicted event may not force its slot back */ \
    X(int, longest_bar, 550) /* the same at the end of a long fight */ \
    X(double, bar_growth, 0.012) /* a turn */ \
    X(double, bar_an_event, 0.1) /* a small input has too few other places for a long bar */ \
    /* A mend counts steps, each of which looks at one event's slots. */ \
    X(int, moves_a_step, 2) /* in time taken */ \
    X(int, steps_a_trial, 50) /* making and undoing a chain */ \
    X(int, steps_for_better, 10000) /* once a chain has been found */ \
    X(int, thorough_shuffles, 20) /* for each request, when classes are dealt out from nothing */
/* clang-format on */
CONSTANTS(tuning, EACH_CONSTANT);

#endif
