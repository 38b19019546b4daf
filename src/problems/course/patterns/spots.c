/*
 * The best spot for one event. One pass over its neighbours prices all its options but for their
 * rooms; then rooms are looked for at the cheapest, until no other option can be cheaper.
 *
 * No neighbour counts for more than the cap and its hold, as it would then be made to give way.
 */
#include <math.h>

#include "problems/course/patterns/state.h"

#define NOISE_STEPS 256
#define UNWANTED INT64_MAX

typedef struct {
    PatternState *state;
    const Aim *aim;
    const Menu *menu;
    Random *random;
    int event, option, n_near;
    const When *when;
    Shadow shadow;
} Seeker;

static inline Cost capped(const PatternState *state, Cost cap, int other, Cost price)
{
    return min_int64(price, cap + state->stands[other].hold);
}

typedef float Floats __attribute__((vector_size(32)));
typedef uint32_t Words __attribute__((vector_size(32)));

/* Adds each price to the costs of the options in one half of its mask, eight at a time. */
ALWAYS_INLINE void add_up(const PatternState *state, int count, int shift, Cost *costs,
                          int n_options)
{
    const Words lanes = {1, 2, 4, 8, 16, 32, 64, 128};
    Floats sums[4] = {0};
    for (int i = 0; i < count; i++) {
        Words mask = (Words){0} + (uint32_t)(state->masks[i] >> shift);
        Words price = (Words)((Floats){0} + state->mask_prices[i]);
#pragma GCC unroll 4
        for (int part = 0; part < 4; part++)
            sums[part] +=
                (Floats)(price & (Words)((mask & lanes << 8 * part) == lanes << 8 * part));
    }
    for (int option = 0; option < n_options; option++)
        costs[option] += (Cost)sums[option / 8][option % 8];
}

/* For 64 options: which of them each neighbour and link is in the way of. Returns how many are of
 * any. */
ALWAYS_INLINE int list_masks(PatternState *state, int event, Cost cap, int word, int words)
{
    const Patterns *patterns = state->patterns;
    const Domain domain = *patterns->menus[event].domain;
    const Neighbours own = state->neighbours[event];
    const Stand *stands = state->stands;
    uint64_t *restrict masks = state->masks;
    float *restrict prices = state->mask_prices;
    int count = 0;
    for (int i = 0; i < own.count; i++) {
        const Stand *stand = &stands[neighbour_of(own.keys[i])];
        masks[count] = domain.by_hours[stand->when.hours_id * words + word] &
                       domain.by_days[stand->when.days_id * words + word] &
                       domain.by_weeks[stand->when.weeks_id * words + word];
        prices[count] = (float)min_int64((Cost)(own.keys[i] >> NEIGHBOUR_BITS), cap + stand->hold);
        count += masks[count] != 0;
    }
    for (int i = patterns->first_end[event]; i < patterns->first_end[event + 1]; i++) {
        const LinkEnd *end = &patterns->ends[i];
        if (end->first_row == NONE || !is_placed(state, end->other))
            continue;
        masks[count] = breaking_options(state, event, end)[word];
        prices[count++] = (float)capped(state, cap, end->other, end->link->price);
    }
    return count;
}

/* Sums in floating point are near enough to choose by, and come out the same on any processor. */
FOR_EACH_CPU
static void survey(PatternState *state, int event, const Aim *aim)
{
    const Menu *menu = &state->patterns->menus[event];
    int n_options = menu->slots.count, words = menu->domain->words;
    for (int option = 0; option < n_options; option++)
        state->costs[option] = menu->floors[option] + (aim->bias ? aim->bias[option] : 0);
    for (int word = 0; word < words; word++) {
        if (aim->only_option != NONE && aim->only_option / 64 != word)
            continue;
        int count = words == 1 ? list_masks(state, event, aim->cap, 0, 1)
                               : list_masks(state, event, aim->cap, word, words);
        for (int first = 64 * word; first < min_int(n_options, 64 * word + 64); first += 32)
            add_up(state, count, first % 64, state->costs + first, min_int(n_options - first, 32));
        state->work += 1 + state->neighbours[event].count / 32;
    }
}

static void list_near(Seeker *seeker)
{
    PatternState *state = seeker->state;
    const Neighbours *own = &state->neighbours[seeker->event];
    const When *when = seeker->when;
    unsigned longest = (unsigned)state->patterns->longest_way;
    seeker->n_near = 0;
    FOR_EACH_HIT (i, first, longest ? own->count : 0,
                  edges_in_reach(state, own, first, seeker->shadow.reach)) {
        int other = neighbour_of(own->keys[i]);
        const When *others = &state->stands[other].when;
        int gap = gap_between(when, others);
        if ((unsigned)gap < longest && when->weeks & others->weeks && own->edges[i].travel.price &&
            state->stands[other].room != NONE)
            state->near[seeker->n_near++] =
                (Near){other, gap, others->starts < when->starts,
                       capped(state, seeker->aim->cap, other,
                              own->edges[i].travel.price - own->edges[i].travel.relief)};
    }
    state->work += longest ? own->count / 64 : 0;
}

static Cost bookings_guess(const Seeker *seeker, int room)
{
    const PatternState *state = seeker->state;
    const Bookings *bookings = &state->bookings[room];
    Cost price = 0;
    FOR_EACH_HIT (i, first, bookings->count, bookings_at(bookings, first, seeker->shadow.core)) {
        int other = bookings->items[i].event;
        price += overlap(seeker->when, &state->stands[other].when) *
                 capped(state, seeker->aim->cap, other, state->patterns->room_clash);
    }
    return price;
}

/* What follows from the event's own state, for a room beside those that it has chosen. */
static Cost own_guess(const Seeker *seeker, IntList chosen, int room)
{
    const PatternState *state = seeker->state;
    const Model *model = state->model;
    const Event *own = &model->events[seeker->event];
    Cost price = 0;
    if (own->home.slot == seeker->menu->slots.items[seeker->option] && own->home.room != NONE &&
        own->home.room != room && !list_has(own->old_rooms, room))
        price += state->patterns->changed_room;
    if (!state->patterns->seats_follow && own->room_count == 1)
        return price;
    int64_t seats = seats_in(model, chosen) +
                    (int64_t)model->input->rooms[room].capacity * (own->room_count - chosen.count);
    FOR_EACH_IN (other, chosen)
        price += rooms_overlap(model, room, other) * state->patterns->room_clash;
    return price + (own->room_count > 1 ? seats_price(model, own, seats) : 0) +
           (state->patterns->seats_follow
                ? given_seats_price(model, own, state->given[seeker->event], seats)
                : 0);
}

static Cost room_guess(const Seeker *seeker, IntList chosen, int room, Cost price, Cost most)
{
    const PatternState *state = seeker->state;
    const Patterns *patterns = state->patterns;
    price += rating_guess(patterns, seeker->event, seeker->option, room);
    price += price < most ? bookings_guess(seeker, room) : 0;
    if (price >= most)
        return price;
    FOR_EACH_IN (other, overlapping_rooms(state->model, room))
        price += bookings_guess(seeker, other);
    for (const Near *near = state->near; near < state->near + seeker->n_near; near++) {
        int other = state->stands[near->event].room;
        if (near->gap < (near->is_earlier ? way_seconds(patterns, other, room)
                                          : way_seconds(patterns, room, other)))
            price += near->price;
    }
    for (int i = patterns->first_end[seeker->event];
         seeker->menu->has_room_links && i < patterns->first_end[seeker->event + 1]; i++) {
        const LinkEnd *end = &patterns->ends[i];
        if (end->reads_rooms && !chosen.count && is_placed(state, end->other) &&
            !link_holds_in(state, seeker->event, end, seeker->option, LIST_OF(room)))
            price += capped(state, seeker->aim->cap, end->other, end->link->price);
    }
    return price + own_guess(seeker, chosen, room);
}

/* Minus the logarithms of uniform draws. */
static double draw_noise(double scale, uint64_t bits)
{
    static float steps[NOISE_STEPS];
    if (steps[0] == 0)
        for (int i = 0; i < NOISE_STEPS; i++)
            steps[i] = (float)-log((i + 0.5) / NOISE_STEPS);
    return scale * steps[bits % NOISE_STEPS];
}

/* Rooms are tried round from a random one of the cheapest. Returns the price, or `most` for none.
 */
static Cost find_room(const Seeker *seeker, IntList chosen, Cost most, int *found)
{
    const Menu *menu = seeker->menu;
    int count = menu->rooms.count, cheapest = 1, tried = 0;
    Cost near_enough = menu->room_prices[0] +
                       (Cost)draw_noise(seeker->aim->room_noise, random_bits(seeker->random));
    while (cheapest < count && menu->room_prices[cheapest] <= near_enough)
        cheapest++;
    int start = cheapest > 1 ? random_below(seeker->random, cheapest) : 0;
    Cost best = most;
    for (int i = 0; i < count; i++) {
        int at = i >= cheapest ? i : start + i - (start + i >= cheapest) * cheapest,
            room = menu->rooms.items[at];
        Cost own = i >= cheapest ? menu->room_prices[at] : menu->room_prices[0];
        if (own >= best)
            break;
        if (room == seeker->aim->not_room || list_has(chosen, room))
            continue;
        Cost price = room_guess(seeker, chosen, room, own, best);
        tried++;
        *found = price < best ? room : *found;
        best = min_int64(best, price);
    }
    seeker->state->work += tried / 3;
    return best;
}

void order_rooms(const PatternState *state, int event, Spot *spot)
{
    const Event *own = &state->model->events[event];
    if (own->room_count == 1)
        return;
    IntList rooms = sort_ints(spot->rooms, own->room_count);
    int main = main_room(own, rooms);
    for (int i = list_find(rooms, main); i > 0; i--)
        spot->rooms[i] = spot->rooms[i - 1];
    spot->rooms[0] = main;
}

static Cost find_rooms(Seeker *seeker, Cost most, Spot *spot)
{
    const Menu *menu = seeker->menu;
    IntList chosen = {spot->rooms, 0};
    Cost price = 0;
    spot->rooms[0] = NONE;
    if (!menu->room_count)
        return 0;
    list_near(seeker);
    FOR_EACH_IN (room, menu->room_count > 1 ? menu->pinned : (IntList){0}) {
        price += room_guess(seeker, chosen, room, 0, UNWANTED);
        spot->rooms[chosen.count++] = room;
    }
    for (; chosen.count < menu->room_count && price < most; chosen.count++)
        price += find_room(seeker, chosen, most - price, &spot->rooms[chosen.count]);
    if (price < most)
        order_rooms(seeker->state, seeker->event, spot);
    return price;
}

/* Lists the options within the bound, each with its cost less some noise. */
static int shortlist(PatternState *state, int event, const Aim *aim, Random *random)
{
    int count = 0;
    int first = max_int(aim->only_option, 0);
    int end = aim->only_option == NONE ? state->patterns->menus[event].slots.count : first + 1;
    uint64_t bits = 0;
    for (int option = first; option < end; option++) {
        if (state->costs[option] > aim->bound || option == aim->not_option)
            continue;
        bits = count % 8 ? bits >> 8 : random_bits(random);
        state->shortlist[count++] =
            (Candidate){(double)state->costs[option] - draw_noise(aim->noise, bits), option};
    }
    return count;
}

bool find_spot(PatternState *state, int event, const Aim *aim, Random *random, Spot *spot)
{
    if (state->edges_lack_students)
        add_students_to_edges(state);
    const Menu *menu = &state->patterns->menus[event];
    Seeker seeker = {state, aim, menu, random, event};
    survey(state, event, aim);
    int count = shortlist(state, event, aim, random);
    double best = NO_BOUND * 2.0;
    bool is_found = false;
    for (int refined = 0; count && refined < aim->most_refined; refined++) {
        Candidate *first = state->shortlist;
        for (Candidate *other = first + 1; other < state->shortlist + count; other++)
            first = other->key < first->key ? other : first;
        Candidate next = *first;
        *first = state->shortlist[--count];
        if (next.key >= best)
            break;
        Spot tried;
        seeker.option = tried.option = next.option;
        seeker.when = &state->patterns->whens[menu->domain->whens.items[next.option]];
        seeker.shadow = state->patterns->shadows[menu->domain->whens.items[next.option]];
        Cost floor = menu->floors[next.option] - menu->prices[next.option];
        Cost most = floor + min_int64((Cost)ceil(best - next.key),
                                      aim->bound + 1 - state->costs[next.option]);
        Cost price = find_rooms(&seeker, most, &tried);
        if (price < most && is_guarded(state, event)) {
            int rival = breaks_guard(state, event, &tried, random);
            price += rival == NONE ? 0 : capped(state, aim->cap, rival, HARD);
        }
        if (price >= most)
            continue;
        best = next.key + (double)(price - floor);
        *spot = tried;
        is_found = true;
    }
    return is_found;
}
