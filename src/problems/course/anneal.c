/* Which moves are proposed, and how often. */
#include "problems/course/chains.h"
#include "problems/course/sections.h"

/* Of 256 proposals. */
#define ROOM_MOVES 96
#define ROOM_CHAINS 32
#define KEMPE_CHAINS 8
#define EJECTIONS 8
#define SUSPECT_MOVES 64
#define SECTION_MOVES 200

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

/* Whether an event that comes to a slot is sure to find no room. */
static inline bool is_full(const CourseState *state, int kind, int slot)
{
    return state->tables->rooms_exclusive && state->tables->kinds[kind].fit &&
           !any_vacant(state, slot);
}

/* Whoever holds the event's room in the slot, or at times another room; or at times nobody. */
static inline int room_rival(const CourseState *state, int event, int slot, uint64_t bits)
{
    int kind = state->tables->kind_of[event], room = state->place[event].room,
        draw = (int)(bits & 255);
    int alone = state->tables->rooms_matter ? 64 : 160;
    if (!state->tables->kinds[kind].fit || (draw < alone && !is_full(state, kind, slot)))
        return NONE;
    if (room == NONE || (bits >> 48 & 255) < 80)
        room = fit_room_from(state, event,
                             scale_bits((uint32_t)(bits >> 8) << 16, state->model->n_rooms));
    return lone_sitter(state, slot, room);
}

ALWAYS_INLINE bool try_alone(Annealer *annealer, Shift shift, int violations)
{
    const CourseState *state = annealer->state;
    violations += is_full(state, state->tables->kind_of[shift.event], shift.to);
    return !is_too_hard(annealer, violations) && try_few(annealer, &shift, 1);
}

static inline uint64_t rotate_right(uint64_t bits, int places)
{
    return bits >> (places & 63) | bits << (-places & 63);
}

/* A slot near another, in which nothing is in an event's way; or NONE. */
ALWAYS_INLINE int clear_slot(const CourseState *state, int event, int near, uint64_t bits)
{
    int kind = state->tables->kind_of[event], word = near / 64, turn = (int)(bits >> 24 & 63);
    uint64_t clear =
        state->tables->kinds[kind].usable_bits[word] & ~obstacles_of(state, kind, word).blocked;
    for (clear = rotate_right(clear, turn); clear; clear &= clear - 1) {
        int slot = word * 64 + (lowest_bit(clear) + turn) % 64;
        if (slot != state->when[event] && !is_full(state, kind, slot))
            return slot;
    }
    return NONE;
}

/*
 * Moves an event to a slot. One that is in its way trades with it, or else goes to a clear slot,
 * or else waits. `relief` is a guess at the violations that the event leaves behind.
 */
ALWAYS_INLINE bool try_slot(Annealer *annealer, Shift shift, int relief, uint64_t bits)
{
    const CourseState *state = annealer->state;
    const Tables *tables = state->tables;
    int kind = tables->kind_of[shift.event];

    uint64_t pressure = pressure_on(state, kind, shift.to);
    int in_the_way = pressure_count(pressure);
    int partner =
        in_the_way == 1 ? pressure_event(pressure) : room_rival(state, shift.event, shift.to, bits);
    if (partner == NONE || partner == shift.event)
        return try_alone(annealer, shift, in_the_way - (partner != NONE) - relief);
    if (in_the_way == 1 && !is_too_hard(annealer, 1 - relief) && bits >> 30 & 1)
        return try_alone(annealer, shift, 1 - relief);

    int other = tables->kind_of[partner];
    if (tables->kinds[other].pin.slot != NONE || state->when[partner] == shift.from ||
        (other == kind && !tables->has_homes && !state->model->n_links))
        return false;
    Shift shifts[] = {shift, {partner, state->when[partner], shift.from}};
    if (shift.from == NONE ||
        is_too_hard(annealer, pressure_count(pressure_on(state, other, shift.from)) + in_the_way -
                                  2 * (in_the_way == 1) - relief +
                                  !has_bit(tables->kinds[other].usable_bits, shift.from))) {
        shifts[1].to = (bits >> 42 & 63) < 16 ? clear_slot(state, partner, shift.to, bits) : NONE;
        if (in_the_way > 1 ||
            (shifts[1].to == NONE &&
             (!annealer->heat->may_wait || is_too_steep(annealer, shift.from != NONE))))
            return false;
    }
    return try_few(annealer, shifts, 2);
}

/* Tries the slots in which at most one event is in the way, until it moves to one. */
ALWAYS_INLINE bool try_near_slots(Annealer *annealer, int event, int some_slot, int relief)
{
    CourseState *state = annealer->state;
    int kind = state->tables->kind_of[event], from = state->when[event];
    int word = some_slot / 64, turn = some_slot % 64;
    uint64_t near =
        state->tables->kinds[kind].usable_bits[word] & ~obstacles_of(state, kind, word).crowded;
    int left = 8;
    for (near = rotate_right(near, turn); near && left > 0; near &= near - 1, left--) {
        int slot = word * 64 + (lowest_bit(near) + turn) % 64;
        if (slot == from)
            continue;
        uint64_t bits = random_bits(&annealer->random);
        annealer->allowance = heat_allowance(annealer->heat, bits >> 32);
        state->work++;
        if (try_slot(annealer, (Shift){event, from, slot}, relief, bits))
            return true;
    }
    return false;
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
    int relief = 0;
    annealer->allowance = heat_allowance(annealer->heat, how >> 32);

    if (state->sections && 255 - focus < SECTION_MOVES)
        return try_sections(annealer);
    if (annealer->n_suspects && focus < (tables->has_homes ? 192 : SUSPECT_MOVES)) {
        if ((event = draw_suspect(annealer)) == NONE)
            return false;
        if (tables->has_homes && focus % 4 == 0)
            return try_home(annealer, event, how);
        chains = 4;
        relief = is_broken(state);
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
    if (255 - move < chains * (KEMPE_CHAINS + EJECTIONS))
        return try_chain(annealer, event, slot, 255 - move < chains * KEMPE_CHAINS && !waits, how);
    if (relief && !waits && move & 1)
        return try_any_slot(annealer, event, slot, relief, how);
    return try_near_slots(annealer, event, slot, waits ? 0 : relief);
}

FOR_EACH_CPU
int64_t course_anneal(State *base, const Heat *heat, Random *random, int64_t moves)
{
    CourseState *state = (CourseState *)base;
    Annealer annealer = {.state = state, .heat = heat, .random = *random};
    if (!state->model->n_events)
        return max_int64(moves, 1);
    find_suspects(&annealer, moves);
    state->work = 0;
    do
        state->work++;
    while (!(propose(&annealer) && heat_is_record(heat, base->score)) && state->work < moves);
    *random = annealer.random;
    return state->work;
}
