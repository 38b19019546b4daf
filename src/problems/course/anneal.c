/* Which moves are proposed, and how often. */
#include "problems/course/chains.h"
#include "problems/course/sections.h"

/* Of 256 proposals. */
#define ROOM_MOVES 32
#define ROOM_CHAINS 8
#define KEMPE_CHAINS 8
#define EJECTIONS 8
#define SUSPECT_MOVES 64
#define SECTION_MOVES 200

static bool is_suspect(const CourseState *state, int event)
{
    const Tables *tables = state->tables;
    Place place = state->place[event], home = state->model->events[event].home;
    if (tables->has_homes && (home.slot != place.slot || home.room != place.room))
        return true;
    if (!state->base.score.hard)
        return false;
    int kind = tables->kind_of[event];
    Cost cost = slot_price(state, event, place.slot, true) + place_price(state, event, place) -
                hard_edge(tables, kind, kind) * HARD * tables->kinds[kind].span[place.slot];
    return cost >= HARD || (state->model->n_links && links_price(state, event, place.slot) >= HARD);
}

/* Looks at no more events than the moves to come can pay for. */
static void find_suspects(Annealer *annealer, int64_t moves)
{
    CourseState *state = annealer->state;
    int n_events = state->model->n_events, event = random_below(&annealer->random, n_events);
    for (int64_t i = min_int64(n_events, moves); i > 0 && annealer->n_suspects < MAX_SUSPECTS;
         i--) {
        if (is_suspect(state, event))
            suspect(annealer, event);
        event = event + 1 == n_events ? 0 : event + 1;
    }
}

/* A room that the event's course uses, or else one near its size. */
static int likely_room(const CourseState *state, int event, uint64_t bits)
{
    const Kind *kind = kind_of(state->tables, event);
    int n_rooms = state->model->n_rooms;
    if (bits & 1 && state->tables->stability) {
        IntList siblings = list_at(&state->model->course_events, kind->courses.items[0]);
        int room = state->place[siblings.items[scale_bits(bits >> 32, siblings.count)]].room;
        if (room != state->place[event].room && room != NONE)
            return room;
    }
    int low = bits & 14 ? max_int(kind->first_large - 1, 0) : 0, range = n_rooms - low;
    if (range > 32 && bits & 16)
        range /= 4;
    return fit_room_from(state, event, low + scale_bits(bits >> 32, range));
}

static bool try_sections(Annealer *annealer)
{
    CourseState *state = annealer->state;
    Cost change = sections_shuffle(state, &annealer->random);
    if (!is_allowed(annealer, change)) {
        undo_sections(state);
        return false;
    }
    keep_sections(state);
    score_add(&state->base.score, change);
    return true;
}

/* The event to trade slots with: the one in the way, or at times whoever holds a room there. */
ALWAYS_INLINE int find_partner(const CourseState *state, int event, int slot, uint64_t pressure,
                               uint64_t bits)
{
    int room = state->place[event].room;
    if (pressure_count(pressure) == 1)
        return pressure_event(pressure);
    if (room == NONE || (bits & 255) < 64)
        return NONE;
    if ((bits & 255) < 64 + 64)
        room = scale_bits((uint32_t)(bits >> 8) << 16, state->model->n_rooms);
    return lone_sitter(state, slot, room);
}

ALWAYS_INLINE bool try_slot(Annealer *annealer, int event, int slot, uint64_t bits)
{
    CourseState *state = annealer->state;
    const Tables *tables = state->tables;
    int from = state->when[event], kind = tables->kind_of[event];
    uint64_t pressure = pressure_on(state, kind, slot);
    if (slot == from || (pressure_count(pressure) > 1 && !state->base.score.hard &&
                         is_too_hard(annealer, pressure_count(pressure) - 1)))
        return false;
    int partner = find_partner(state, event, slot, pressure, bits);
    if (state->base.score.hard && !(bits >> 24 & 3))
        partner = NONE;
    if (partner == NONE || partner == event) {
        Shift shift = {event, from, slot};
        return tables->quick ? try_quickly(annealer, &shift, 1) : try_shifts(annealer, &shift, 1);
    }
    int other = tables->kind_of[partner];
    if (tables->kinds[other].pin.slot != NONE || state->when[partner] == from ||
        (other == kind && !tables->has_homes && !state->model->n_links))
        return false;
    if (!state->base.score.hard && !tables->has_spans &&
        is_too_hard(annealer, pressure_count(pressure_on(state, other, from)) -
                                  (pressure_count(pressure) == 1)))
        return false;
    Shift shifts[] = {{event, from, slot}, {partner, state->when[partner], from}};
    return tables->quick ? try_quickly(annealer, shifts, 2) : try_shifts(annealer, shifts, 2);
}

static bool try_home(Annealer *annealer, int event, uint64_t bits)
{
    CourseState *state = annealer->state;
    const Event *own = &state->model->events[event];
    if (own->home.slot == NONE)
        return false;
    if (own->home.slot == state->when[event] || own->pin.slot != NONE)
        return own->needs_room && own->home.room != NONE &&
               try_room(annealer, event, own->home.room);
    if (bits & 1)
        return try_ejection(annealer, event, own->home.slot);
    return try_kempe(annealer, event, own->home.slot, MAX_SHIFTS, bits & 2);
}

/* Moves in time that involve more than a pair. */
static bool try_chain(Annealer *annealer, int event, int slot, bool kempe, uint64_t bits)
{
    if (!kempe)
        return try_ejection(annealer, event, slot);
    return try_kempe(annealer, event, slot, 8, annealer->state->tables->stability && bits & 1);
}

/* Returns the event, or NONE for one that has been cleared. */
static int draw_suspect(Annealer *annealer)
{
    int *drawn = &annealer->suspects[random_below(&annealer->random, annealer->n_suspects)];
    if (is_suspect(annealer->state, *drawn))
        return *drawn;
    *drawn = annealer->suspects[--annealer->n_suspects];
    return NONE;
}

ALWAYS_INLINE bool propose(Annealer *annealer)
{
    CourseState *state = annealer->state;
    const Tables *tables = state->tables;
    uint64_t where = random_bits(&annealer->random), how = random_bits(&annealer->random);
    int event = scale_bits((uint32_t)where, state->model->n_events), move = (int)(how >> 56);
    int focus = (int)(how >> 48 & 255), chains = tables->has_drags || tables->has_spans ? 4 : 1;
    annealer->allowance = heat_allowance(annealer->heat, how >> 32);

    if (state->sections && 255 - focus < SECTION_MOVES)
        return try_sections(annealer);
    if (annealer->n_suspects && focus < (tables->has_homes ? 192 : SUSPECT_MOVES)) {
        if ((event = draw_suspect(annealer)) == NONE)
            return false;
        if (tables->has_homes && focus % 4 == 0)
            return try_home(annealer, event, how);
        chains = 4;
    }
    const Kind *kind = kind_of(tables, event);
    if (move < ROOM_MOVES + ROOM_CHAINS && kind->fit &&
        (tables->rooms_matter || state->base.score.hard)) {
        int room = likely_room(state, event, (where & ~(uint64_t)UINT32_MAX) | (uint32_t)how);
        if (move < ROOM_MOVES || !(tables->stability || tables->has_spans))
            return try_room(annealer, event, room);
        return try_room_chain(annealer, event, room, how & 32);
    }
    int slot = kind->usable.items[scale_bits(where >> 32, kind->usable.count)];
    if (255 - move < chains * (KEMPE_CHAINS + EJECTIONS))
        return try_chain(annealer, event, slot, 255 - move < chains * KEMPE_CHAINS, how);
    return try_slot(annealer, event, slot, how);
}

FOR_EACH_CPU
int64_t course_anneal(State *base, const Heat *heat, Random *random, int64_t moves)
{
    CourseState *state = (CourseState *)base;
    Annealer annealer = {.state = state, .heat = heat, .random = *random};
    if (!state->model->n_events)
        return max_int64(moves, 1);
    if (base->score.hard || state->tables->has_homes)
        find_suspects(&annealer, moves);
    state->work = 0;
    do
        state->work++;
    while (!(propose(&annealer) && heat_is_record(heat, base->score)) && state->work < moves);
    *random = annealer.random;
    return state->work;
}
