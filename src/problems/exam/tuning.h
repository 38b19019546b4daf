/* What was chosen by measuring the search for exams. Bounds of arrays stand beside those arrays. */
#ifndef GASCHED_EXAM_TUNING_H
#define GASCHED_EXAM_TUNING_H

static const struct {
    /* Of 256 moves. The rest are sweeps of Kempe chains. */
    int room_moves; /* a chain reseats only the exams that it moves */
    int kicks;      /* dear, and seldom accepted in a valid timetable */
    int many_kicks; /* where chains alone would keep the clashes as they are */
    int repairs;    /* around the exams in trouble, while a hard rule is broken */

    /* Work is counted in exams priced in a slot. */
    int work_a_move;  /* so that a move takes about as long as in other problems */
    int room_work;    /* choosing one exam's rooms */
    int sweep_work;   /* starting a sweep */
    int seating_work; /* seating an exam of a chain */

    /* Construction by evictions. It must end on an impossible input. */
    int evictions_an_exam;    /* in all */
    int most_evictions;       /* so that a large input still gets to anneal */
    int evictions_remembered; /* for each unit, on average; then the counts start again */
    int slots_compared;       /* of those in which a unit finds seats */
    int room_evictions;       /* to seat one exam */
    int fresh_starts;         /* of a unit that finds no seats */

    /* Rooms. */
    int further_rooms;      /* once a room will do, larger ones tried for a cheaper */
    int most_parts;         /* of an exam, or twice as many as it must have */
    int splits_a_repacking; /* of the changes of a split exam, one in so many */
} tuning = {.splits_a_repacking = 4,
            .room_moves = 32,
            .kicks = 4,
            .many_kicks = 48,
            .repairs = 128,
            .work_a_move = 4,
            .room_work = 16,
            .sweep_work = 8,
            .seating_work = 8,
            .evictions_an_exam = 400,
            .most_evictions = 40000,
            .evictions_remembered = 20,
            .slots_compared = 6,
            .room_evictions = 16,
            .fresh_starts = 16,
            .further_rooms = 64,
            .most_parts = 24};

#endif
