/* The fight itself: whose turn it is, and what the winners and losers remember. */
#include <string.h>

#include "problems/course/grid/repair/repair.h"

#define WORK_BETWEEN_QUESTIONS 2000

static void make_bid(Repair *repair)
{
    const Bid *bid = &repair->best;
    for (int i = 0; i < bid->count; i++) {
        int loser = bid->evicted[i];
        memory_of(repair, loser, repair->places[loser].slot)->barred_until =
            repair->turn +
            (int64_t)(tuning.least_bar + random_below(repair->random, tuning.bar_range)) *
                (is_large(repair) ? tuning.bars_of_many : 1);
        repair_leave(repair, loser);
        repair->queue[repair->n_queued++] = loser;
    }
    /* A large input's would mix in the table. */
    if (bid->count > 0 && repair->thrift <= 0 && !is_large(repair))
        memory_of(repair, bid->event, bid->place.slot)->fights++;
    repair_enter(repair, bid);
}

static void dequeue(Repair *repair, int event)
{
    int at = repair->n_queued - 1;
    while (at >= 0 && repair->queue[at] != event)
        at--;
    if (at >= 0)
        repair->queue[at] = repair->queue[--repair->n_queued];
}

/* Those who must keep step with an event follow it wherever it goes. */
static void move_squad(Repair *repair, int event)
{
    IntList squad = squad_of(repair, event);
    int slot = repair->best.place.slot - repair->entrants[event].offset;
    make_bid(repair);
    FOR_EACH_IN (mate, squad) {
        repair->entrants[mate].weight = repair->entrants[event].weight;
        if (repair->places[mate].slot == NONE &&
            bid_for(repair, mate, slot + repair->entrants[mate].offset)) {
            dequeue(repair, mate);
            make_bid(repair);
        }
    }
}

/* A few events may evict each other in a circle while their weights rise together. */
static bool is_trapped(const Repair *repair, int event)
{
    int64_t usual = repair->turn / repair->model->n_events;
    int64_t most = is_large(repair) ? tuning.trapped_of_many
                                    : tuning.trapped_weight + tuning.trapped_times * usual;
    return repair->entrants[event].weight > most && random_chance(repair->random, tuning.leaps);
}

static int draw_from_queue(Repair *repair)
{
    int at = random_below(repair->random, repair->n_queued);
    for (int drawn = 1; is_large(repair) && drawn < tuning.drawn_of_many; drawn++) {
        int other = random_below(repair->random, repair->n_queued);
        if (repair->entrants[repair->queue[other]].weight >
            repair->entrants[repair->queue[at]].weight)
            at = other;
    }
    return at;
}

/*
 * A course that a whole faculty takes may be evicted late, by a core that has grown heavy. Gaining
 * one at a time, it would wait for thousands of turns while its slots fill up.
 */
static void gain_weight(Repair *repair, int event)
{
    int64_t weight = ++repair->entrants[event].weight;
    if (!is_large(repair))
        return;
    int bundle = repair->grid->bundle_of[event];
    weight += min_int64(weight / tuning.fights_to_grow, tuning.most_growth);
    for (int alike = repair->first_event[bundle]; alike < repair->first_event[bundle + 1]; alike++)
        repair->entrants[alike].weight = weight;
}

/* An event that would evict far more than its own weight only gains some, which keeps the queue
 * short. */
void take_turn(Repair *repair)
{
    int at = draw_from_queue(repair), event = repair->queue[at];
    Entrant *own = &repair->entrants[event];
    const Bid *bid = &repair->best;
    repair->turn++;
    bool leaps = is_trapped(repair, event);
    if (!(leaps
              ? bid_for(repair, event,
                        random_item(repair->random, repair->usable[repair->grid->bundle_of[event]]))
              : bid_anywhere(repair, event)))
        return;
    int mates = squad_of(repair, event).count;
    bool loses =
        !leaps && (bid->count > 1 || mates > 1) &&
        (double)(bid->weight - bid->handicap) > tuning.daring * (double)own->weight * mates;
    if (bid->weight > bid->handicap || mates > 1)
        gain_weight(repair, event);
    if (loses)
        return;
    repair->queue[at] = repair->queue[--repair->n_queued];
    if (mates > 1)
        move_squad(repair, event);
    else
        make_bid(repair);
}

/*
 * Each new event waits for the fights before it, so that dense cores settle before they are hemmed
 * in. `fullest` is left with the most that were placed at once.
 */
static void fight_on(Repair *repair, IntList order, Stamina *stamina, Place *fullest)
{
    size_t bytes = sizeof(Place) * (size_t)repair->model->n_events;
    int least = INT32_MAX;
    int patience = is_large(repair) ? tuning.turns_before_next_of_many : tuning.turns_before_next;
    for (int64_t since = 0, question = 0; repair->n_queued || order.count;) {
        if (order.count && (!repair->n_queued || repair->turn - since > patience)) {
            int event = *order.items++;
            order.count--;
            if (repair->places[event].slot != NONE)
                continue;
            dequeue(repair, event);
            repair->queue[repair->n_queued++] = event;
            since = repair->turn;
        }
        take_turn(repair);
        if (!order.count && repair->n_queued < least) {
            least = repair->n_queued;
            memcpy(fullest, repair->places, bytes);
        }
        if (repair->work < question)
            continue;
        if (!stamina->lasts(stamina, repair->work, repair->turn))
            break;
        question = repair->work + WORK_BETWEEN_QUESTIONS;
    }
    if (least == INT32_MAX)
        memcpy(fullest, repair->places, bytes);
}

/* The state's tables are by slot, so slot by slot they stay in the cache. */
static int *order_of_handing_over(const Repair *repair, const Place *places)
{
    int64_t *keys = NEW(int64_t, repair->model->n_events);
    for (int event = 0; is_large(repair) && event < repair->model->n_events; event++)
        keys[event] = places[event].slot;
    int *order = order_by_key(keys, repair->model->n_events);
    host_free(keys);
    return order;
}

static void hand_over(const Repair *repair, const Place *places, CourseState *state)
{
    int *order = order_of_handing_over(repair, places);
    FOR_EACH_IN (event, ((IntList){order, repair->model->n_events})) {
        host_poll();
        if (takes_several(repair->grid, event) && places[event].slot != NONE &&
            !is_elsewhere(places, repair->places, event)) {
            Suite suite = suite_held(repair, event);
            sort_ints(suite.rooms + 1, max_int(suite.count - 1, 0));
            put_in_suite(state, event, places[event], &suite);
        } else if (is_elsewhere(places, state->place, event))
            put_event(state, event, places[event]);
    }
    host_free(order);
}

int64_t course_repair(State *base, const Heat *heat, Random *random, Stamina *stamina)
{
    CourseState *state = (CourseState *)base;
    int n_events = state->model->n_events, *order = hardest_first(state->grid);
    Place *places = NEW(Place, n_events);
    Repair repair = repair_new(state->grid, heat, random);
    for (int i = 0; i < n_events; i++, host_poll())
        if (state->when[order[i]] != NONE && bid_to_stay(&repair, order[i], state->place[order[i]]))
            repair_enter(&repair, &repair.best);
    fight_on(&repair, (IntList){order, n_events}, stamina, places);
    hand_over(&repair, places, state);
    while (heat && !base->score.hard && !repair.n_queued &&
           stamina->lasts(stamina, repair.work, repair.turn))
        kick(&repair, state, heat, order, places);
    repair_free(&repair);
    FREE_ALL(order, places);
    return repair.work;
}
