/* What was chosen by measuring the search on slots. Bounds of arrays stand beside those arrays. */
#ifndef GASCHED_COURSE_TUNING_H
#define GASCHED_COURSE_TUNING_H

static const struct {
    /* Of 256 proposals. */
    int room_moves;    /* cheap, and most soft costs of rooms need many */
    int room_chains;   /* the only way to move a course whole to another room */
    int kempe_chains;  /* dear, but they cross where single moves cannot */
    int ejections;     /* the same */
    int suspect_moves; /* for events that wait or break a rule */
    int mending_moves; /* the same in a mend, where little else should move */
    int urgent_moves;  /* the same while nothing counts but validity */
    int own_moves;     /* the most of those for the suspects themselves; the rest stir rivals */
    int section_moves; /* requests far outnumber events */

    /* Of 256 tries of a slot. */
    int unrivalled;                /* nobody is asked to give up a room */
    int unrivalled_in_equal_rooms; /* where a swap of rooms gains nothing */
    int other_room;                /* the room asked for is not the event's own */
    int displacements;             /* one who cannot trade looks for a clear slot */

    /* How far one move looks. More finds more, at a cost to every move. */
    int suspect_chains; /* times as many chains as for other events */
    int longest_kempe;  /* longer ones are hardly ever accepted */
    int most_ejected;   /* by an event that has a place */
    int slots_drawn;    /* for a waiting event that ejects others */
    int near_slots;     /* tried for one event while its rows are in the cache */
    int slots_compared; /* in a construction, of those that break no hard rule */
    int rooms_priced;   /* of the free ones that are large enough */

    /* Construction by evictions. It must end on an impossible input. */
    int turns_an_event;     /* in all */
    int turns_a_core_event; /* more, as a dense core is as hard in a small input */
    int core_events;        /* the most that get those */
    int first_bar;          /* turns in which an evicted event may not force its slot back */
    int longest_bar;        /* the same at the end of a long fight */
    double bar_growth;      /* a turn */
    double bar_an_event;    /* a small input has too few other places for a long bar */

    /* A mend counts steps, each of which looks at one event's slots. */
    int moves_a_step;     /* in time taken */
    int steps_a_trial;    /* making and undoing a chain */
    int steps_for_better; /* once a chain has been found */

    int thorough_shuffles; /* for each request, when classes are dealt out from nothing */
} tuning = {.thorough_shuffles = 20,
            .room_moves = 96,
            .room_chains = 32,
            .kempe_chains = 8,
            .ejections = 8,
            .suspect_moves = 64,
            .mending_moves = 192,
            .urgent_moves = 240,
            .own_moves = 192,
            .section_moves = 200,
            .unrivalled = 64,
            .unrivalled_in_equal_rooms = 160,
            .other_room = 80,
            .displacements = 64,
            .suspect_chains = 4,
            .longest_kempe = 8,
            .most_ejected = 4,
            .slots_drawn = 8,
            .near_slots = 8,
            .slots_compared = 6,
            .rooms_priced = 4,
            .turns_an_event = 30,
            .turns_a_core_event = 200,
            .core_events = 1000,
            .first_bar = 40,
            .longest_bar = 550,
            .bar_growth = 0.012,
            .bar_an_event = 0.1,
            .moves_a_step = 2,
            .steps_a_trial = 50,
            .steps_for_better = 10000};

#endif
