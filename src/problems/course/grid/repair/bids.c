/* Whom an event would evict from a place: rivals first, then by relations, limits and rooms. */
#include <string.h>

#include "problems/course/grid/repair/repair.h"

#define TIE_BITS 10

static IntList placed_rivals(Repair *repair, int event)
{
    IntList neighbours = list_at(&repair->grid->hard.neighbours, repair->grid->bundle_of[event]);
    const Entrant *entrants = repair->entrants;
    const int *first_event = repair->first_event;
    int *rivals = repair->rivals, count = 0;
    /* A large input's entrants are not in the cache, and asking for all at once hides the wait. */
    FOR_EACH_IN (bundle, neighbours) {
        __builtin_prefetch(&entrants[first_event[bundle]]);
        __builtin_prefetch(&entrants[first_event[bundle + 1] - 1]);
    }
    FOR_EACH_IN (bundle, neighbours)
        for (int rival = first_event[bundle], end = first_event[bundle + 1]; rival < end; rival++) {
            rivals[count] = rival;
            count += entrants[rival].bits != 0;
        }
    return (IntList){rivals, count};
}

/* Lists an event's placed rivals by day, and adds up their weight against each start. */
static void find_rivals(Repair *repair, int event)
{
    const Calendar *calendar = &repair->model->calendar;
    const uint8_t *span = repair->grid->has_spans ? bundle_of(repair->grid, event)->span : NULL;
    const Entrant *entrants = repair->entrants;
    const int *first_slot = calendar->first_slot;
    int64_t *in_the_way =
        memset(repair->in_the_way, 0, sizeof(int64_t) * (size_t)calendar->n_slots);
    int *first_rival = memset(repair->first_rival, NONE, sizeof(int) * (size_t)calendar->n_days);
    int *next_rival = repair->next_rival;
    IntList rivals = placed_rivals(repair, event);
    for (int i = 0; i < rivals.count; i++) {
        Entrant rival = entrants[rivals.items[i]];
        int dawn = first_slot[rival.day], first = dawn + lowest_bit(rival.bits);
        int64_t weight = rival.is_pinned ? PINNED : rival.weight;
        if (span)
            for (int slot = dawn + highest_bit(rival.bits); slot >= 0 && slot + span[slot] > first;
                 slot--)
                in_the_way[slot] += weight;
        else
            in_the_way[first] += weight;
        next_rival[i] = first_rival[rival.day];
        first_rival[rival.day] = i;
    }
    repair->work += 1 + rivals.count / 8;
}

static bool breaks_link(const Repair *repair, const Link *link, bool in_rooms)
{
    const Bid *bid = &repair->bid;
    Place first = link->event == bid->event ? bid->place : repair->places[link->event];
    Place second = link->other == bid->event ? bid->place : repair->places[link->other];
    if (first.slot == NONE || second.slot == NONE || link->event == link->other)
        return false;
    return in_rooms ? !holds_in_rooms(repair->model, link, first, second,
                                      first.room != NONE && first.room == second.room)
                    : !holds_in_time(repair->model, link, first.slot, second.slot);
}

static void satisfy_ties(Repair *repair, bool in_rooms)
{
    int event = repair->bid.event;
    FOR_EACH_IN (index, list_at(&repair->grid->ties, event)) {
        const TieEnd *end = &repair->grid->tie_ends[index];
        const Side *others = end->is_first ? &end->tie->second : &end->tie->first;
        Link link = end->tie->pattern, bound;
        if (link.price != HARD || (in_rooms ? link_rooms(&link) == ANY_ROOMS : !binds_times(&link)))
            continue;
        for (int i = 0; i < others->count && repair->bid.weight < repair->best.weight; i++) {
            link.event = end->is_first ? event : others->members[i].event;
            link.other = end->is_first ? others->members[i].event : event;
            if (breaks_link(repair, &link, in_rooms) &&
                tie_link(repair->model, end->tie, end->is_first ? end->member : i,
                         end->is_first ? i : end->member, &bound))
                evict_for(repair, others->members[i].event);
        }
        repair->work += others->count / 16;
    }
}

static void satisfy_links(Repair *repair, bool in_rooms)
{
    const Grid *grid = repair->grid;
    int event = repair->bid.event;
    satisfy_ties(repair, in_rooms);
    FOR_EACH_IN (index, list_at(in_rooms ? &grid->room_links : &grid->time_links, event)) {
        const Link *link = &repair->model->links[index];
        int other = link->event + link->other - event;
        int64_t weight = repair->bid.weight;
        int64_t fine = link->price == HARD ? UNBEATABLE : weight_of_cost(repair, link->price);
        if (!fine || repair->entrants[other].is_evicted || !breaks_link(repair, link, in_rooms))
            continue;
        if (link->price != HARD &&
            (repair->entrants[other].is_pinned || fine <= repair->entrants[other].weight)) {
            repair->bid.weight += fine;
            continue;
        }
        evict_for(repair, other);
        if (repair->entrants[other].squad == repair->entrants[event].squad)
            repair->bid.weight = weight;
    }
}

/* Whoever shares people with an event is its rival, unless their clashes have weights. */
static void satisfy_travel(Repair *repair)
{
    const Bid *bid = &repair->bid;
    const Grid *grid = repair->grid;
    for (int i = repair->first_rival[bid->day]; i != NONE; i = repair->next_rival[i]) {
        int rival = repair->rivals[i];
        if (is_too_far(repair->model, bid->event, bid->place, rival, repair->places[rival]) &&
            edge_value(&grid->travellers, grid->bundle_of[bid->event], grid->bundle_of[rival]))
            evict_for(repair, rival);
    }
}

static uint64_t *room_bits_on(const Repair *repair, int day)
{
    return repair->room_bits + (size_t)day * repair->model->n_rooms;
}

/* Of 64 rooms, those that are held in any of some slots of a day. */
static uint64_t held_rooms(const Repair *repair, int day, uint64_t slots, int word)
{
    size_t dawn = (size_t)repair->model->calendar.first_slot[day];
    uint64_t rooms = 0;
    for (; slots; slots &= slots - 1)
        rooms |= repair->held[(dawn + lowest_bit(slots)) * repair->grid->room_words + word];
    return rooms;
}

/* The largest rooms are the likeliest to be free. */
static bool has_vacancy(const Repair *repair, int event)
{
    const Entrant *entrant = &repair->entrants[event];
    const uint64_t *fit = bundle_of(repair->grid, event)->fit;
    for (int word = repair->grid->room_words - 1; word >= 0; word--)
        for (uint64_t rooms = fit[word] & ~held_rooms(repair, entrant->day, entrant->bits, word);
             rooms; rooms &= rooms - 1)
            if (presence_price(repair->model, ID_ROOM, word * 64 + lowest_bit(rooms), event,
                               repair->places[event].slot) < HARD)
                return true;
    return false;
}

/* One who can simply have another room weighs next to nothing. */
static void evict_holders(Repair *repair, int room)
{
    Bid *bid = &repair->bid;
    const Model *model = repair->model;
    if (!(room_bits_on(repair, bid->day)[room] & bid->bits))
        return;
    for (int booking = repair->first_booking[(size_t)bid->day * model->n_rooms + room];
         booking != NONE; booking = repair->bookings[booking].next) {
        int other = repair->bookings[booking].event;
        const Entrant *holder = &repair->entrants[other];
        if (holder->is_evicted || !(holder->bits & bid->bits) ||
            !(model->events[other].weeks & model->events[bid->event].weeks))
            continue;
        int64_t weight = bid->weight;
        evict_for(repair, other);
        if (model->events[other].pin.room == NONE)
            bid->weight = weight + (holder->weight > 1 && !repair->grid->has_ledgers &&
                                            has_vacancy(repair, other)
                                        ? 1
                                        : holder->weight);
    }
}

static void claim_room(Repair *repair, int room)
{
    Bid *bid = &repair->bid;
    const Model *model = repair->model;
    if (repair->grid->room_clash == HARD) {
        evict_holders(repair, room);
        FOR_EACH_IN (other, overlapping_rooms(model, room))
            evict_holders(repair, other);
    }
    if (bid->weight >= repair->best.weight)
        return;
    Cost price = presence_price(model, ID_ROOM, room, bid->event, bid->place.slot);
    if (repair->thrift > 0)
        price += soft_part(room_cost(model, bundle_of(repair->grid, bid->event), room));
    bid->weight += price >= HARD ? PINNED : weight_of_cost(repair, price);
}

/* The lightest that leaves the seats within reach, or else the largest; or NONE. */
static int choose_further_room(Repair *repair, int64_t lacking)
{
    Bid *bid = &repair->bid;
    const Model *model = repair->model;
    const Event *event = &model->events[bid->event];
    int count = bid->count, chosen = NONE;
    int64_t weight = bid->weight, least = INT64_MAX;
    for (int room = (event->pin.room == NONE ? bid->place.room : model->n_rooms) - 1; room >= 0;
         room--) {
        bool is_open = has_bit(bundle_of(repair->grid, bid->event)->further, room);
        FOR_EACH_IN (held, rooms_in(&bid->suite))
            is_open &= !rooms_overlap(model, room, held);
        if (!is_open)
            continue;
        if (chosen != NONE &&
            (int64_t)model->input->rooms[room].capacity * (event->room_count - bid->suite.count) <
                lacking)
            break;
        claim_room(repair, room);
        chosen = bid->weight <= least ? room : chosen;
        least = min_int64(least, bid->weight);
        withdraw_to(repair, count, weight);
    }
    repair->work += model->n_rooms / 4;
    return chosen;
}

static void claim_further_rooms(Repair *repair)
{
    Bid *bid = &repair->bid;
    const Model *model = repair->model;
    const Event *event = &model->events[bid->event];
    IntList pinned = list_at(&model->pinned_rooms, bid->event);
    int64_t lacking = rule_is_hard(model, RULE_ROOM_CAPACITY)
                          ? event->size - model->input->rooms[bid->place.room].capacity
                          : 0;
    for (int i = 0; bid->suite.count < event->room_count && bid->weight < repair->best.weight;
         i++) {
        int room = i < pinned.count ? pinned.items[i] : choose_further_room(repair, lacking);
        if (room == NONE)
            bid->weight = UNBEATABLE;
        if (room == NONE || room == bid->place.room)
            continue;
        claim_room(repair, bid->suite.rooms[bid->suite.count++] = room);
        lacking -= model->input->rooms[room].capacity;
    }
    bid->weight = lacking > 0 ? UNBEATABLE : bid->weight;
}

static void keep_if_best(Repair *repair)
{
    int *evicted = repair->best.evicted;
    if (repair->bid.weight >= repair->best.weight)
        return;
    repair->best = repair->bid;
    repair->best.evicted =
        memcpy(evicted, repair->bid.evicted, sizeof(int) * (size_t)repair->bid.count);
}

static void bid_for_room(Repair *repair, int room)
{
    Bid *bid = &repair->bid;
    const Model *model = repair->model;
    int count = bid->count;
    int64_t weight = bid->weight;
    bid->place.room = room;
    bid->suite.rooms[0] = room;
    bid->suite.count = room != NONE;
    if (room != NONE)
        claim_room(repair, room);
    if (room != NONE && takes_several(repair->grid, bid->event))
        claim_further_rooms(repair);
    if (bid->weight < repair->best.weight && repair->grid->room_extras) {
        satisfy_links(repair, true);
        if (counts_travel(model) && rule_is_hard(model, RULE_TRAVEL))
            satisfy_travel(repair);
        if (bid->weight < repair->best.weight && !satisfy_ledgers(repair, repair->best.weight))
            bid->weight = UNBEATABLE;
    }
    keep_if_best(repair);
    withdraw_to(repair, count, weight);
}

/* Going round from `start`: the rooms that are held, or not, in some of those slots. */
static void bid_for_rooms_from(Repair *repair, int start, uint64_t slots, bool are_held)
{
    const Bid *bid = &repair->bid;
    const uint64_t *fit = bundle_of(repair->grid, bid->event)->fit;
    uint64_t from_start = ~(uint64_t)0 << start % 64;
    int words = repair->grid->room_words;
    for (int i = 0; i <= words && bid->weight < repair->best.weight; i++) {
        int word = start / 64 + i - (start / 64 + i < words ? 0 : words);
        uint64_t held = held_rooms(repair, bid->day, slots, word);
        uint64_t in_turn = i == 0 ? from_start : i == words ? ~from_start : ~(uint64_t)0;
        for (uint64_t rooms = fit[word] & in_turn & (are_held ? held : ~held);
             rooms && bid->weight < repair->best.weight; rooms &= rooms - 1) {
            bid_for_room(repair, word * 64 + lowest_bit(rooms));
            repair->work++;
        }
    }
}

/*
 * Small rooms come first, which leaves the large ones; after a fight any may. That packs them into
 * long runs of held ones, so among many rooms the vacant are tried before any holder is weighed.
 * A large input has so many fights that they would fill its halls.
 */
static void bid_for_rooms(Repair *repair)
{
    const Bid *bid = &repair->bid;
    int n_rooms = repair->model->n_rooms;
    int smallest = min_int(bundle_of(repair->grid, bid->event)->first_large, n_rooms - 1);
    int start =
        repair->entrants[bid->event].weight > 1 ? random_below(repair->random, n_rooms) : smallest;
    uint64_t slots = n_rooms > tuning.few_rooms ? bid->bits : 0;
    bid_for_rooms_from(repair, slots && is_large(repair) ? smallest : start, slots, false);
    if (slots)
        bid_for_rooms_from(repair, start, slots, true);
}

/* The rooms are all that fit, unless one is given. */
static void bid_for_slot(Repair *repair, int event, Place place, int64_t handicap)
{
    const Calendar *calendar = &repair->model->calendar;
    const Bundle *bundle = bundle_of(repair->grid, event);
    Bid *bid = &repair->bid;
    *bid = (Bid){event,
                 place,
                 calendar->day[place.slot],
                 span_bits(calendar, place.slot, bundle->span[place.slot]),
                 handicap,
                 bid->evicted,
                 .handicap = handicap};
    for (int i = repair->first_rival[bid->day]; i != NONE; i = repair->next_rival[i])
        if (repair->entrants[repair->rivals[i]].bits & bid->bits)
            evict_for(repair, repair->rivals[i]);
    satisfy_links(repair, false);
    if (bid->weight < repair->best.weight && satisfy_guards(repair, repair->best.weight)) {
        if (bundle->fit && place.room == NONE)
            bid_for_rooms(repair);
        else
            bid_for_room(repair, place.room);
    }
    withdraw_to(repair, 0, 0);
    repair->work += 2;
}

/* What stands in the way of the rest of an event's squad, for each of its own starts. */
static void weigh_mates(Repair *repair, int event)
{
    int n_slots = repair->model->calendar.n_slots;
    memset(repair->for_mates, 0, sizeof(int64_t) * (size_t)n_slots);
    FOR_EACH_IN (mate, squad_of(repair, event)) {
        int step = repair->entrants[mate].offset - repair->entrants[event].offset;
        if (mate == event)
            continue;
        find_rivals(repair, mate);
        for (int slot = max_int(-step, 0); slot < min_int(n_slots, n_slots - step); slot++)
            repair->for_mates[slot] =
                min_int64(repair->for_mates[slot] + repair->in_the_way[slot + step], PINNED);
    }
}

static void bid_with_mates(Repair *repair, int event, int slot, int64_t handicap)
{
    int64_t best = repair->best.weight;
    bid_for_slot(repair, event, (Place){slot, NONE}, handicap + repair->for_mates[slot]);
    if (repair->best.weight < best)
        repair->best.handicap = handicap;
}

bool bid_anywhere(Repair *repair, int event)
{
    IntList usable = repair->usable[repair->grid->bundle_of[event]];
    const Cost *costs = bundle_of(repair->grid, event)->slot_cost;
    int64_t *keys = repair->keys;
    /* Noise up to its own weight, so that the heavier an event, the further it strays. */
    double noise = (double)(repair->entrants[event].weight - 1) / (1 << 20) *
                   (is_large(repair) ? tuning.noise_of_many : 1);
    __builtin_prefetch(usable.items);
    weigh_mates(repair, event);
    find_rivals(repair, event);
    for (int i = 0; i < usable.count; i++) {
        int slot = usable.items[i];
        const Memory *memory = memory_of(repair, event, slot);
        uint64_t bits = random_bits(repair->random);
        int64_t weight = repair->in_the_way[slot] + repair->for_mates[slot] +
                         weight_of_cost(repair, costs[slot]) +
                         (memory->barred_until > repair->turn ? BARRED : 0) +
                         (noise > 0 ? (int64_t)(tuning.weight_of_a_fight * (double)memory->fights +
                                                noise * (double)(bits >> 44))
                                    : 0);
        keys[i] = min_int64(weight, PINNED) << TIE_BITS |
                  (soft_part(costs[slot]) > 0) << (TIE_BITS - 1) |
                  (int64_t)(bits % (1 << (TIE_BITS - 1)));
    }
    repair->best.weight = PINNED;
    for (;; host_poll()) {
        int least = 0;
        int64_t lightest = keys[0];
        for (int i = 1; i < usable.count; i++) {
            least = keys[i] < lightest ? i : least;
            lightest = min_int64(keys[i], lightest);
        }
        if (keys[least] >> TIE_BITS >= repair->best.weight)
            return repair->best.weight < PINNED;
        int slot = usable.items[least];
        bid_with_mates(repair, event, slot,
                       (keys[least] >> TIE_BITS) - repair->in_the_way[slot] -
                           repair->for_mates[slot]);
        keys[least] = INT64_MAX;
    }
}

bool bid_for(Repair *repair, int event, int slot)
{
    if (list_find(repair->usable[repair->grid->bundle_of[event]], slot) == NONE)
        return false;
    find_rivals(repair, event);
    repair->best.weight = PINNED;
    bid_for_slot(repair, event, (Place){slot, NONE}, 0);
    return repair->best.weight < PINNED;
}

bool bid_to_stay(Repair *repair, int event, Place place)
{
    const Bundle *bundle = bundle_of(repair->grid, event);
    if (list_find(repair->usable[repair->grid->bundle_of[event]], place.slot) == NONE ||
        (bundle->fit && (place.room == NONE || !has_bit(bundle->fit, place.room))))
        return false;
    find_rivals(repair, event);
    repair->best.weight = 1;
    bid_for_slot(repair, event, place, 0);
    return repair->best.weight == 0;
}
