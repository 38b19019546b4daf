#include "problems/course/grid/evictions.h"

#include <math.h>

#include "engine/hurry.h"
#include "problems/course/grid/clashes.h"
#include "problems/course/grid/placing.h"
#include "problems/course/grid/rooms.h"

/* Turns in all, so that an impossible input ends. A dense core is as hard in a small input. */
#define TURNS_AN_EVENT 30
#define TURNS_A_CORE_EVENT 200
#define CORE_EVENTS 1000

/* For some turns an evicted event may not take its slot back by force: more in a long fight. */
#define FIRST_BAR 40
#define LONGEST_BAR 550
#define BAR_GROWTH 0.012
#define BAR_AN_EVENT 0.1 /* a small input has too few other places for a long bar */

#define BARRED ((int64_t)1 << 30)
#define IMMOVABLE ((int64_t)1 << 40)

enum { BAR_BITS = 14 };

typedef struct {
    CourseState *state;
    Random *random;
    int64_t *weight;          /* per event: one more than the times that it had to evict */
    int64_t turn, first_turn; /* the second: of this queue */
    int64_t *barred_until;    /* by a hash of an event and the slot that it lost: a turn */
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

static int64_t *bar_on(const Evictions *evictions, int event, int slot)
{
    uint64_t key = (uint64_t)event << 32 | (uint64_t)slot;
    return &evictions->barred_until[key * 0x9e3779b97f4a7c15 >> (64 - BAR_BITS)];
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

/* Who must go for the event to have that place, once its rivals have. */
static int last_holder(const CourseState *state, int event, Place place)
{
    const int *kind_of_event = state->tables->kind_of;
    int holder = seat_holder(state, event, place);
    return holder >= 0 && hard_edge(state->tables, kind_of_event[event], kind_of_event[holder])
               ? NONE
               : holder;
}

static void claim_room(const Evictions *evictions, int event, Claim *claim)
{
    const Tables *tables = evictions->state->tables;
    const uint64_t *fit = kind_of(tables, event)->fit;
    int64_t least = fit && tables->room_clash == HARD ? IMMOVABLE : 0;
    /* The largest rooms are the likeliest to be free. */
    for (int word = tables->room_words - 1; word >= 0 && least > 0; word--)
        for (uint64_t rooms = fit[word]; rooms && least > 0; rooms &= rooms - 1) {
            int holder = last_holder(evictions->state, event,
                                     (Place){claim->slot, word * 64 + lowest_bit(rooms)});
            int64_t weight = holder == NONE      ? 0
                             : holder == SEVERAL ? IMMOVABLE
                                                 : weight_of(evictions, holder);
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
        if (*bar_on(evictions, event, claim.slot) > evictions->turn)
            claim.weight = BARRED;
        for (int taken = 0; taken < kind->span[claim.slot]; taken++)
            claim.weight += evictions->in_the_way[claim.slot + taken];
        if (claim.weight >= lightest.weight ||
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
    double growth = fmin(BAR_GROWTH * (double)(evictions->turn - evictions->first_turn),
                         BAR_AN_EVENT * evictions->state->model->n_events);
    int bar = (int)fmin(FIRST_BAR + growth, LONGEST_BAR);
    *bar_on(evictions, event, evictions->state->when[event]) =
        evictions->turn + bar / 10 + random_below(evictions->random, bar);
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

/* From the last turn on, the queue is placed without force. */
static void place_queue(Evictions *evictions, int64_t last_turn)
{
    const State *base = &evictions->state->base;
    for (evictions->first_turn = evictions->turn; evictions->n_queued; evictions->turn++) {
        int *drawn = &evictions->queue[random_below(evictions->random, evictions->n_queued)];
        int event = *drawn;
        *drawn = evictions->queue[--evictions->n_queued];
        bool may_force = !is_hurried(base) && !is_hopeless(base) && evictions->turn < last_turn;
        if (!place_if_valid(evictions, event) && may_force)
            place_by_force(evictions, event);
        host_poll();
    }
}

void place_by_evictions(CourseState *state, const int *order, Random *random)
{
    int n_events = state->model->n_events, n_slots = state->model->calendar.n_slots;
    Evictions evictions = {.state = state,
                           .random = random,
                           .weight = NEW(int64_t, n_events),
                           .barred_until = NEW(int64_t, 1 << BAR_BITS),
                           .queue = NEW(int, n_events),
                           .in_the_way = NEW(int64_t, n_slots),
                           .slots = NEW(int, n_slots)};
    int64_t turns = (int64_t)TURNS_AN_EVENT * n_events +
                    (int64_t)TURNS_A_CORE_EVENT * min_int(n_events, CORE_EVENTS);
    for (int i = 0; i < n_events; i++) {
        if (state->when[order[i]] != NONE)
            continue;
        evictions.weight[order[i]] = 1;
        evictions.queue[evictions.n_queued++] = order[i];
        place_queue(&evictions, (evictions.turn + turns) / 2);
    }
    host_free(evictions.weight);
    host_free(evictions.barred_until);
    host_free(evictions.queue);
    host_free(evictions.in_the_way);
    host_free(evictions.slots);
}
