/* What was chosen by measuring the search for exams. Bounds of arrays stand beside those arrays. */
#ifndef GASCHED_EXAM_TUNING_H
#define GASCHED_EXAM_TUNING_H

#include "engine/arithmetic.h"

/* clang-format off */
#define EACH_CONSTANT(X) \
    /* Of 256 moves. The rest are sweeps of Kempe chains. */ \
    X(int, room_moves, 32) /* a chain reseats only the exams that it moves */ \
    X(int, kicks, 4) /* dear, and seldom accepted in a valid timetable */ \
    X(int, many_kicks, 48) /* where chains alone would keep the clashes as they are */ \
    X(int, repairs, 128) /* around the exams in trouble, while a hard rule is broken */ \
    /* Work is counted in exams priced in a slot. */ \
    X(int, work_a_move, 4) /* so that a move takes about as long as in other problems */ \
    X(int, room_work, 16) /* choosing one exam's rooms */ \
    X(int, sweep_work, 8) /* starting a sweep */ \
    X(int, seating_work, 8) /* seating an exam of a chain */ \
    /* Construction by evictions. It must end on an impossible input. */ \
    X(int, first_evictions, 500) /* before the searches that a budget counts take over */ \
    X(int, evictions_an_exam, 2) /* and as many more for each */ \
    X(int, evictions_remembered, 20) /* for each unit, on average; then the counts start again */ \
    X(int, slots_compared, 6) /* of those in which a unit finds seats */ \
    X(int, room_evictions, 16) /* to seat one exam */ \
    X(int, fresh_starts, 16) /* of a unit that finds no seats */ \
    /* Rooms. */ \
    X(int, further_rooms, 64) /* once a room will do, larger ones tried for a cheaper */ \
    X(int, further_rooms_apart, 16) /* the same for a party apart */ \
    X(int, most_parts, 24) /* of an exam, or twice as many as it must have */ \
    X(int, splits_a_repacking, 4) /* of the changes of a split exam, one in so many */
/* clang-format on */
CONSTANTS(tuning, EACH_CONSTANT);

#endif
