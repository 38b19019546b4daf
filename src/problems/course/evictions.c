#include "problems/course/evictions.h"

#include "problems/course/clashes.h"
#include "problems/course/placing.h"
#include "problems/course/seats.h"

#define TURNS_AN_EVENT 30 /* for all that are evicted, so that an impossible input ends */
#define IMMOVABLE ((int64_t)1 << 40)

typedef struct {
    CourseState *state;
    Random *random;
    int64_t *weight; /* per event: one more than the times that it had to evict */
    int *lost_slot;  /* per event: where it was last evicted, and may not evict in return */
    int *queue, n_queued;
    int64_t *in_the_way; /* per slot: the weight of one event's rivals there */
    int *slots;
} Evictions;

static bool place_if_valid(Evictions *evictions, int event)
{
    CourseState *state = evictions->state;
    bool pinned = kind_of(state->tables, event)->pin.slot != NONE;
    int slot = cheapest_slot(state, event, !pinned, evictions->random, evictions->slots);
    if (slot != NONE)
        place_in(state, event, slot, evictions->random);
    return slot != NONE;
}

static int64_t weight_of(const Evictions *evictions, int event)
{
    return kind_of(evictions->state->tables, event)->pin.slot == NONE ? evictions->weight[event]
                                                                      : IMMOVABLE;
}

static void weigh_rivals(Evictions *evictions, int event)
{
    const CourseState *state = evictions->state;
    const Tables *tables = state->tables;
    for (int slot = 0; slot < state->model->calendar.n_slots; slot++)
        evictions->in_the_way[slot] = 0;
    FOR_EACH_IN (index, list_at(&tables->hard.neighbours, tables->kind_of[event])) {
        const Kind *kind = &tables->kinds[index];
        for (int rival = kind->first_event; rival < kind->first_event + kind->n_events; rival++)
            for (int i = 0, slot = state->when[rival]; slot != NONE && i < kind->span[slot]; i++)
                evictions->in_the_way[slot + i] += weight_of(evictions, rival);
    }
}

/* A slot to be taken by force. */
typedef struct {
    int slot;
    int holder; /* who must give up a room besides the rivals, or NONE */
    int64_t weight;
} Claim;

static void claim_room(const Evictions *evictions, int event, Claim *claim)
{
    const CourseState *state = evictions->state;
    const Tables *tables = state->tables;
    const Kind *kind = kind_of(tables, event);
    int64_t least = kind->fit && tables->room_clash == HARD ? IMMOVABLE : 0;
    for (int room = 0; room < state->model->n_rooms && least > 0; room++) {
        int holder = has_bit(kind->fit, room)
                         ? seat_holder(state, event, (Place){claim->slot, room})
                         : SEVERAL;
        if (holder == SEVERAL)
            continue;
        if (holder != NONE && hard_edge(tables, tables->kind_of[event], tables->kind_of[holder]))
            holder = NONE;
        int64_t weight = holder == NONE ? 0 : weight_of(evictions, holder);
        if (weight < least) {
            least = weight;
            claim->holder = holder;
        }
    }
    claim->weight += least;
}

static Claim lightest_claim(Evictions *evictions, int event)
{
    const Kind *kind = kind_of(evictions->state->tables, event);
    Claim lightest = {NONE, NONE, IMMOVABLE};
    weigh_rivals(evictions, event);
    int start = random_below(evictions->random, kind->usable.count);
    for (int i = 0; i < kind->usable.count; i++) {
        Claim claim = {kind->usable.items[(start + i) % kind->usable.count], NONE, 0};
        for (int taken = 0; taken < kind->span[claim.slot]; taken++)
            claim.weight += evictions->in_the_way[claim.slot + taken];
        if (claim.weight >= lightest.weight || claim.slot == evictions->lost_slot[event] ||
            kind->slot_cost[claim.slot] + links_price(evictions->state, event, claim.slot) >= HARD)
            continue;
        claim_room(evictions, event, &claim);
        if (claim.weight < lightest.weight)
            lightest = claim;
    }
    return lightest;
}

static void evict(Evictions *evictions, int event)
{
    evictions->lost_slot[event] = evictions->state->when[event];
    evictions->queue[evictions->n_queued++] = event;
    put_event(evictions->state, event, NOWHERE);
}

/* An event that evictions cannot help, as one held back by a relation, is left waiting. */
static void place_by_force(Evictions *evictions, int event)
{
    const CourseState *state = evictions->state;
    const Tables *tables = state->tables;
    Claim claim = lightest_claim(evictions, event);
    if (claim.slot == NONE)
        return;
    evictions->weight[event]++;
    if (claim.holder != NONE)
        evict(evictions, claim.holder);
    FOR_EACH_IN (index, list_at(&tables->hard.neighbours, tables->kind_of[event])) {
        const Kind *kind = &tables->kinds[index];
        for (int rival = kind->first_event; rival < kind->first_event + kind->n_events; rival++)
            if (slots_shared(tables, event, claim.slot, rival, state->when[rival], true))
                evict(evictions, rival);
    }
    place_if_valid(evictions, event);
}

/* Returns the turns that it took. Once they are spent, the queue is placed without force. */
static int64_t place_queue(Evictions *evictions, int64_t most_turns)
{
    int64_t turns = 0;
    for (; evictions->n_queued; turns++) {
        int *drawn = &evictions->queue[random_below(evictions->random, evictions->n_queued)];
        int event = *drawn;
        *drawn = evictions->queue[--evictions->n_queued];
        if (!place_if_valid(evictions, event) && turns < most_turns &&
            !is_hurried(&evictions->state->base))
            place_by_force(evictions, event);
        host_poll();
    }
    return turns;
}

void place_by_evictions(CourseState *state, const int *order, Random *random)
{
    int n_events = state->model->n_events, n_slots = state->model->calendar.n_slots;
    Evictions evictions = {.state = state,
                           .random = random,
                           .weight = NEW(int64_t, n_events),
                           .lost_slot = NEW(int, n_events),
                           .queue = NEW(int, n_events),
                           .in_the_way = NEW(int64_t, n_slots),
                           .slots = NEW(int, n_slots)};
    int64_t turns = (int64_t)TURNS_AN_EVENT * n_events;
    for (int i = 0; i < n_events; i++) {
        if (state->when[order[i]] != NONE)
            continue;
        evictions.weight[order[i]] = 1;
        evictions.lost_slot[order[i]] = NONE;
        evictions.queue[evictions.n_queued++] = order[i];
        turns -= place_queue(&evictions, turns / 2) - 1;
    }
    host_free(evictions.weight);
    host_free(evictions.lost_slot);
    host_free(evictions.queue);
    host_free(evictions.in_the_way);
    host_free(evictions.slots);
}
