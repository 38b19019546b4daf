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
    X(int, work_a_rigid_event, 3000) /* in place of both: those turns are dear, and a race does better */ \
    X(int, core_events, 1000) /* the most that get that */ \
    /* The repair. */ \
    X(int, turns_before_next, 50) /* after which a new event joins a fight that has not ended */ \
    X(int, few_rooms, 64) /* up to this many are bid for in one pass, vacant or not */ \
    X(int, least_bar, 4) /* turns in which an evicted event may not take its slot back */ \
    X(int, bar_range, 11) /* more, at random: long bars keep the queue long */ \
    X(double, daring, 1.5) /* times its own weight: the most that it evicts, of several */ \
    X(double, weight_of_a_fight, 0.2) /* against a slot that it has fought for before */ \
    X(int, trapped_weight, 10) /* it seems trapped past this, */ \
    X(int, trapped_times, 4) /* plus this many times the turns that each event has had */ \
    X(double, leaps, 0.1) /* of its turns then take any slot, whatever that evicts */ \
    /* The repair of a large input, whose many cores fight at once. The hardest sets its time. */ \
    X(int, many_events, 20000) /* past which it is large */ \
    X(int, turns_before_next_of_many, 20) /* so that one core does not hold up all the rest */ \
    X(int, drawn_of_many, 4) /* from the queue, of which the heaviest has the turn */ \
    X(int, bars_of_many, 3) /* times as long, as most turns go to other cores */ \
    X(int, fights_to_grow, 20) /* a fight adds the weight over this, so a newcomer soon catches up */ \
    X(int, most_growth, 100000) /* by one fight */ \
    X(int, trapped_of_many, 2000000000) /* the weight past which it seems trapped */ \
    X(double, noise_of_many, 0.15) /* of its weight: more would drown the light events around a core */ \
    /* Kicks. */ \
    X(int, draws_for_kick, 30) /* at most, to find an event that costs something */ \
    X(double, least_thrift, 1.5) /* the weight that its cost counts as, at least */ \
    X(int, thrift_doublings, 5) /* and how many doublings of that are drawn from */ \
    X(int, turns_a_kick, 100) /* longer fights seldom end better than they began */ \
    X(int, most_kicked, 12) /* in the queue at once */ \
    X(int, most_rigid_groups, 10000) /* past these, setting a repair up takes much of a round */ \
    /* Students with requests. */ \
    X(int, student_chill, 8) /* times colder than meetings: their noise would hide what a time is worth */ \
    X(int, lasting_loss, 32) /* of 256: what a forecast takes to stay of their loss by a move */ \
    X(int, lasting_loss_alone, 96) /* the same, where the class has no parallel one */ \
    X(int, plans_searched, 256) /* for one that breaks a hard rule */ \
    X(int, plans_a_move, 8) /* students priced in the time of one move */ \
    X(int, quotes_a_move, 8) /* the same for classes */ \
    X(int, thorough_shuffles, 5) /* for each request, when classes are dealt out from nothing */
/* clang-format on */
CONSTANTS(tuning, EACH_CONSTANT);

#endif
