/* Which moves are proposed, and how often. */
#include "problems/course/grid/moves/chains.h"
#include "problems/course/grid/moves/near_moves.h"
#include "problems/course/grid/sections.h"

/* Of 256 proposals. */
#define ROOM_MOVES 96
#define ROOM_CHAINS 32
#define KEMPE_CHAINS 8
#define EJECTIONS 8
#define SUSPECT_MOVES 64
#define MENDING_MOVES 192
#define URGENT_MOVES 240
#define SECTION_MOVES 200
#define OWN_MOVES 192 /* the most for the suspects themselves: the rest stir their rivals */

#define SUSPECT_CHAINS 4 /* times as many chains as for other events */
#define LONGEST_KEMPE 8
#define SLOTS_DRAWN 8 /* for a waiting event that ejects others */

static bool is_suspect(const CourseState *state, int event)
{
    const Tables *tables = state->tables;
    Place place = state->place[event], home = state->model->events[event].home;
    if (place.slot == NONE)
        return true;
    if (tables->has_homes && (home.slot != place.slot || home.room != place.room))
        return true;
    if (!is_broken(state))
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
    for (int i = 0, left = min_int(state->base.waiting, MAX_SUSPECTS / 2); left > 0; i++) {
        int other = event + i < n_events ? event + i : event + i - n_events;
        if (state->when[other] == NONE) {
            suspect(annealer, other);
            left--;
        }
    }
    if (!is_broken(state) && !state->tables->has_homes)
        return;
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

/* Any slot, however crowded. */
static bool try_any_slot(Annealer *annealer, int event, int slot, int relief, uint64_t bits)
{
    int from = annealer->state->when[event];
    return slot != from && try_slot(annealer, (Shift){event, from, slot}, relief, bits);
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
    if (bits & 1 || state->when[event] == NONE)
        return try_ejection(annealer, event, own->home.slot);
    return try_kempe(annealer, event, own->home.slot, MAX_SHIFTS, bits & 2);
}

/* Moves in time that involve more than a pair. */
static bool try_chain(Annealer *annealer, int event, int slot, bool kempe, uint64_t bits)
{
    if (!kempe)
        return try_ejection(annealer, event, slot);
    return try_kempe(annealer, event, slot, LONGEST_KEMPE,
                     annealer->state->tables->stability && bits & 1);
}

/* Of that slot and a few at random, the one with the fewest events in the way. */
static int emptier_slot(Annealer *annealer, int event, int slot)
{
    const CourseState *state = annealer->state;
    int kind = state->tables->kind_of[event];
    IntList usable = state->tables->kinds[kind].usable;
    for (int i = 0; i < SLOTS_DRAWN; i++) {
        int other = usable.items[random_below(&annealer->random, usable.count)];
        if (pressure_count(pressure_on(state, kind, other)) <
            pressure_count(pressure_on(state, kind, slot)))
            slot = other;
    }
    return slot;
}

/* Stirring an event's rivals is what opens a slot for it. */
static int rival_of(Annealer *annealer, int event)
{
    const Tables *tables = annealer->state->tables;
    IntList rivals = list_at(&tables->hard.neighbours, tables->kind_of[event]);
    if (!rivals.count)
        return event;
    uint64_t bits = random_bits(&annealer->random);
    const Kind *rival = &tables->kinds[rivals.items[scale_bits((uint32_t)bits, rivals.count)]];
    return rival->first_event + scale_bits(bits >> 32, rival->n_events);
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
    int relief = 0;
    annealer->allowance = heat_allowance(annealer->heat, how >> 32);

    if (state->sections && !annealer->urgent && 255 - focus < SECTION_MOVES)
        return try_sections(annealer);
    if (annealer->n_suspects && focus < annealer->focus) {
        if ((event = draw_suspect(annealer)) == NONE)
            return false;
        if (tables->has_homes && focus % 4 == 0)
            return try_home(annealer, event, how);
        chains = SUSPECT_CHAINS;
        relief = is_broken(state);
        if (focus >= OWN_MOVES) {
            event = rival_of(annealer, event);
            relief = 0;
            chains = 1;
        }
    }
    const Kind *kind = kind_of(tables, event);
    bool waits = state->when[event] == NONE;
    if (relief && !waits && annealer->heat->may_wait && move % 8 == 0 && kind->pin.slot == NONE)
        return try_shifts(annealer, &(Shift){event, state->when[event], NONE}, 1);
    if (move < ROOM_MOVES + ROOM_CHAINS && kind->fit && !waits &&
        (tables->rooms_matter || is_broken(state))) {
        int room = likely_room(state, event, (where & ~(uint64_t)UINT32_MAX) | (uint32_t)how);
        if (move < ROOM_MOVES || !(tables->stability || tables->has_spans))
            return try_room(annealer, event, room);
        return try_room_chain(annealer, event, room, how & 32);
    }
    int slot = kind->usable.items[scale_bits(where >> 32, kind->usable.count)];
    if (waits && 255 - move < chains * (KEMPE_CHAINS + EJECTIONS))
        return try_ejection(annealer, event, emptier_slot(annealer, event, slot));
    if (255 - move < chains * (KEMPE_CHAINS + EJECTIONS))
        return try_chain(annealer, event, slot, 255 - move < chains * KEMPE_CHAINS, how);
    if (relief && !waits && move & 1)
        return try_any_slot(annealer, event, slot, relief, how);
    return try_near_slots(annealer, event, slot, waits ? 0 : relief);
}

FOR_EACH_CPU
static int64_t make_moves(Annealer *annealer, Random *random, int64_t moves)
{
    CourseState *state = annealer->state;
    state->work = 0;
    do
        state->work++;
    while (!(propose(annealer) && heat_is_record(annealer->heat, state->base.score)) &&
           state->work < moves);
    *random = annealer->random;
    return state->work;
}

int64_t course_anneal(State *base, const Heat *heat, Random *random, int64_t moves)
{
    CourseState *state = (CourseState *)base;
    Annealer annealer = {.state = state, .heat = heat, .random = *random, .focus = SUSPECT_MOVES};
    if (!state->model->n_events)
        return max_int64(moves, 1);
    annealer.urgent =
        !state->tables->has_homes && heat->temperature >= SOFT_BLIND && base->score.hard;
    if (annealer.urgent)
        annealer.focus = URGENT_MOVES;
    else if (state->tables->has_homes)
        annealer.focus = MENDING_MOVES;
    find_suspects(&annealer, moves);
    return make_moves(&annealer, random, moves);
}
