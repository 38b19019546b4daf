/*
 * Building a timetable without clashes. An event with no free slot takes the one where it evicts
 * the least weight, and gains weight itself; those it evicts are placed again before any new event.
 * So the dense cores of a university find their slots before the easy events hem them in.
 */
#include "problems/course/grid/state.h"

#include <math.h>

#include "engine/hurry.h"
#include "problems/course/grid/clashes.h"
#include "problems/course/grid/rooms.h"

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
    bool pinned = bundle_of(state->grid, event)->pin.slot != NONE;
    int slot = cheapest_slot(state, event, !pinned, evictions->random, evictions->slots);
    if (slot != NONE)
        place_in(state, event, slot, evictions->random);
    return slot != NONE;
}

static int64_t weight_of(const Evictions *evictions, int event)
{
    return bundle_of(evictions->state->grid, event)->pin.slot == NONE ? evictions->weight[event]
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
    const Grid *grid = state->grid;
    for (int slot = 0; slot < state->model->calendar.n_slots; slot++)
        evictions->in_the_way[slot] = 0;
    FOR_EACH_IN (index, list_at(&grid->hard.neighbours, grid->bundle_of[event])) {
        const Bundle *bundle = &grid->bundles[index];
        for (int rival = bundle->first_event; rival < bundle->first_event + bundle->n_events;
             rival++)
            for (int i = 0, slot = state->when[rival]; slot != NONE && i < bundle->span[slot]; i++)
                evictions->in_the_way[slot + i] += weight_of(evictions, rival);
    }
}

/* A slot to be taken by force. */
typedef struct {
    int slot;
    int holder; /* who must give up a room besides the rivals, or NONE */
    int64_t weight;
} Bid;

/* Who must go for the event to have that place, once its rivals have. */
static int last_holder(const CourseState *state, int event, Place place)
{
    const int *bundle_of_event = state->grid->bundle_of;
    int holder = room_holder(state, event, place);
    return holder >= 0 && hard_edge(state->grid, bundle_of_event[event], bundle_of_event[holder])
               ? NONE
               : holder;
}

static void bid_room(const Evictions *evictions, int event, Bid *bid)
{
    const Grid *grid = evictions->state->grid;
    const uint64_t *fit = bundle_of(grid, event)->fit;
    int64_t least = fit && grid->room_clash == HARD ? IMMOVABLE : 0;
    /* The largest rooms are the likeliest to be free. */
    for (int word = grid->room_words - 1; word >= 0 && least > 0; word--)
        for (uint64_t rooms = fit[word]; rooms && least > 0; rooms &= rooms - 1) {
            int holder = last_holder(evictions->state, event,
                                     (Place){bid->slot, word * 64 + lowest_bit(rooms)});
            int64_t weight = holder == NONE      ? 0
                             : holder == SEVERAL ? IMMOVABLE
                                                 : weight_of(evictions, holder);
            if (weight < least) {
                least = weight;
                bid->holder = holder;
            }
        }
    bid->weight += least;
}

static Bid lightest_bid(Evictions *evictions, int event)
{
    const Bundle *bundle = bundle_of(evictions->state->grid, event);
    Bid lightest = {NONE, NONE, IMMOVABLE};
    weigh_rivals(evictions, event);
    int start = random_below(evictions->random, bundle->usable.count);
    for (int i = 0; i < bundle->usable.count; i++) {
        Bid bid = {bundle->usable.items[(start + i) % bundle->usable.count], NONE, 0};
        if (*bar_on(evictions, event, bid.slot) > evictions->turn)
            bid.weight = BARRED;
        for (int taken = 0; taken < bundle->span[bid.slot]; taken++)
            bid.weight += evictions->in_the_way[bid.slot + taken];
        if (bid.weight >= lightest.weight ||
            bundle->slot_cost[bid.slot] + links_price(evictions->state, event, bid.slot) >= HARD)
            continue;
        bid_room(evictions, event, &bid);
        if (bid.weight < lightest.weight)
            lightest = bid;
    }
    return lightest;
}

static void evict(Evictions *evictions, int event)
{
    double growth = fmin(tuning.bar_growth * (double)(evictions->turn - evictions->first_turn),
                         tuning.bar_an_event * evictions->state->model->n_events);
    int bar = (int)fmin(tuning.first_bar + growth, tuning.longest_bar);
    *bar_on(evictions, event, evictions->state->when[event]) =
        evictions->turn + bar / 10 + random_below(evictions->random, bar);
    evictions->queue[evictions->n_queued++] = event;
    put_event(evictions->state, event, NOWHERE);
}

/* An event that evictions cannot help, as one held back by a relation, is left waiting. */
static void place_by_force(Evictions *evictions, int event)
{
    const CourseState *state = evictions->state;
    const Grid *grid = state->grid;
    Bid bid = lightest_bid(evictions, event);
    if (bid.slot == NONE)
        return;
    evictions->weight[event]++;
    if (bid.holder != NONE)
        evict(evictions, bid.holder);
    FOR_EACH_IN (index, list_at(&grid->hard.neighbours, grid->bundle_of[event])) {
        const Bundle *bundle = &grid->bundles[index];
        for (int rival = bundle->first_event; rival < bundle->first_event + bundle->n_events;
             rival++)
            if (slots_shared(grid, event, bid.slot, rival, state->when[rival], true))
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
    int64_t turns = (int64_t)tuning.turns_an_event * n_events +
                    (int64_t)tuning.turns_a_core_event * min_int(n_events, tuning.core_events);
    for (int i = 0; i < n_events; i++) {
        if (state->when[order[i]] != NONE)
            continue;
        evictions.weight[order[i]] = 1;
        evictions.queue[evictions.n_queued++] = order[i];
        place_queue(&evictions, (evictions.turn + turns) / 2);
    }
    FREE_ALL(evictions.weight, evictions.barred_until, evictions.queue, evictions.in_the_way,
             evictions.slots);
}
