/* Pricing a proposed move layer by layer, and making it if the heat allows. */
#ifndef GASCHED_COURSE_ATTEMPT_H
#define GASCHED_COURSE_ATTEMPT_H

#include "problems/course/clashes.h"
#include "problems/course/days.h"
#include "problems/course/matching.h"

#define MAX_SUSPECTS 64

typedef struct {
    CourseState *state;
    const Heat *heat;
    Random random;
    int64_t allowance;          /* of the move at hand */
    int suspects[MAX_SUSPECTS]; /* events that may break a hard rule, or be away from home */
    int n_suspects;
} Annealer;

static inline void suspect(Annealer *annealer, int event)
{
    if (annealer->n_suspects < MAX_SUSPECTS)
        annealer->suspects[annealer->n_suspects++] = event;
}

static inline bool is_allowed(const Annealer *annealer, Cost change)
{
    return heat_energy(annealer->heat, change) <= annealer->allowance;
}

/* New violations that later layers would have to repay so well that the search would stick there.
 */
static inline bool is_too_hard(const Annealer *annealer, int64_t violations)
{
    return violations > 0 && violations * (annealer->heat->hard_weight / 2) > annealer->allowance;
}

/* The most that finding an event another room might save. */
static inline Cost seat_hope(const CourseState *state, int event)
{
    const Tables *tables = state->tables;
    Place place = state->place[event];
    if (state->base.score.hard || tables->room_extras)
        return place_price(state, event, place);
    if (!tables->rooms_matter || place.room == NONE)
        return 0;
    return room_cost(state->model, kind_of(tables, event), place.room) +
           soft_part(tables->stability);
}

/* The layers after the clashes. `priced`: the change holds the days' part already. */
bool finish_shifts(Annealer *annealer, const Shift *shifts, int count, Cost change, bool priced);

/* Any shifts of distinct events, none of them pinned. */
bool try_shifts(Annealer *annealer, const Shift *shifts, int count);

/* One shift, or two that trade slots, where tables->quick holds. A rejection changes nothing. */
ALWAYS_INLINE bool try_quickly(Annealer *annealer, const Shift *shifts, int count)
{
    CourseState *state = annealer->state;
    const Tables *tables = state->tables;
    Cost change = clashes_change(state, shifts, count, false), hope = 0;
    if (state->model->n_links &&
        (!is_too_hard(annealer, hard_part(change)) || state->base.score.hard))
        change += links_change(state, shifts, count);
    if (is_too_hard(annealer, hard_part(change)))
        return false;
    for (int i = 0; i < count; i++) {
        change +=
            days_change(state, &shifts[i], count == 2 ? tables->kind_of[shifts[!i].event] : NONE);
        hope += seat_hope(state, shifts[i].event);
    }
    return is_allowed(annealer, change - hope) &&
           finish_shifts(annealer, shifts, count, change, true);
}

/* Makes the journalled changes of seats, or undoes them. */
bool settle_seats(Annealer *annealer, Cost change);

/* The moves between rooms, which are in room_moves.c. */
bool try_room(Annealer *annealer, int event, int room);
bool try_room_chain(Annealer *annealer, int event, int room, bool follow);

#endif
