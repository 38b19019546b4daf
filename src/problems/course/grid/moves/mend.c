/* A course timetable as the chains of a mend see it. No chain changes a student's classes. */
#include <string.h>

#include "engine/mend/chains.h"
#include "problems/course/grid/clashes.h"
#include "problems/course/grid/rooms.h"
#include "problems/course/grid/sections.h"

#define MOST_UNSEATED 6 /* openings in one slot, each for another room */

static bool evict_linked(const CourseState *state, int event, Opening *opening)
{
    FOR_EACH_IN (index, list_at(&state->grid->time_links, event)) {
        const Link *link = &state->model->links[index];
        int other = link->event + link->other - event, there = state->when[other];
        bool is_first = link->event == event;
        if (link->price == HARD && there != NONE &&
            !holds_in_time(state->model, link, is_first ? opening->choice : there,
                           is_first ? there : opening->choice) &&
            !opening_evict(opening, other))
            return false;
    }
    return true;
}

/* One opening if a room will be free, or else one for each of the smallest rooms. */
static void add_with_rooms(const CourseState *state, int event, Opening *opening,
                           Openings *openings)
{
    const uint64_t *fit = bundle_of(state->grid, event)->fit;
    int holders[MOST_UNSEATED], count = 0;
    bool is_free = !fit || !state->grid->rooms_exclusive || takes_several(state->grid, event);
    for (int word = 0; !is_free && word < state->grid->room_words; word++)
        for (uint64_t rest = fit[word]; rest && !is_free; rest &= rest - 1) {
            Place place = {opening->choice, word * 64 + lowest_bit(rest)};
            if (hard_part(presence_price(state->model, ID_ROOM, place.room, event, place.slot)))
                continue;
            int holder = room_holder(state, event, place);
            is_free = holder == NONE || list_has(evicted_by(opening), holder);
            if (holder != SEVERAL && count < MOST_UNSEATED)
                holders[count++] = holder;
        }
    if (is_free || !count)
        openings_add(openings, opening);
    for (int i = 0; !is_free && i < count; i++) {
        opening->unseated = holders[i];
        openings_add(openings, opening);
    }
}

/* A pin cannot give way, and to evict a meeting just like this one only hands the trouble on. */
static bool is_futile(const CourseState *state, int event, const Opening *opening)
{
    const int *bundles = state->grid->bundle_of;
    FOR_EACH_IN (other, evicted_by(opening))
        if (state->model->events[other].pin.slot != NONE ||
            (bundles[other] == bundles[event] && state->when[other] == opening->choice &&
             opening->price && !state->grid->has_links))
            return true;
    return false;
}

static void list_openings(State *base, int event, Openings *openings)
{
    const CourseState *state = (CourseState *)base;
    int home = state->model->events[event].home.slot;
    FOR_EACH_IN (slot, bundle_of(state->grid, event)->usable) {
        Opening opening = {slot, home == NONE || home == slot ? 0 : state->grid->changed_time,
                           .unseated = NONE};
        opening.n_evicted = find_clashes(state, event, slot, opening.evicted, MOST_EVICTED);
        if (!hard_part(opening.price) && opening.n_evicted != NONE &&
            evict_linked(state, event, &opening) && !is_futile(state, event, &opening))
            add_with_rooms(state, event, &opening, openings);
    }
}

/* Its own room or one of the smallest that will do; or else any that breaks the fewest rules. */
static int choose_room(const CourseState *state, int event, int slot, Random *random)
{
    const Bundle *bundle = bundle_of(state->grid, event);
    int best = NONE, n_rooms = state->model->n_rooms, valid = 0;
    Cost least = INT64_MAX;
    for (int i = -1; bundle->fit && i < n_rooms && valid < tuning.rooms_priced; i++) {
        int room =
            i < 0 ? state->model->events[event].home.room : (bundle->first_large + i) % n_rooms;
        if (room == NONE || !has_bit(bundle->fit, room))
            continue;
        if (valid && hard_part(clashes_in_room(state, event, (Place){slot, room})))
            continue;
        Cost price = place_price(state, event, (Place){slot, room});
        if (hard_part(price) > 0)
            price = hard_part(price) * HARD + random_below(random, 1 << 20);
        else
            valid++;
        if (price < least) {
            least = price;
            best = room;
        }
    }
    return best;
}

static void take(State *base, int event, int slot, Random *random)
{
    CourseState *state = (CourseState *)base;
    move_to_place(state, event, (Place){slot, choose_room(state, event, slot, random)});
}

static bool are_related(const State *base, int event, int other)
{
    const CourseState *state = (const CourseState *)base;
    const Grid *grid = state->grid;
    const int *day = state->model->calendar.day;
    return day[state->when[event]] == day[state->when[other]] ||
           hard_edge(grid, grid->bundle_of[event], grid->bundle_of[other]);
}

typedef struct {
    Place place;
    Suite suite; /* only where it takes several rooms */
} WholePlace;

static void write_place(State *base, int event, const int32_t *value)
{
    CourseState *state = (CourseState *)base;
    const WholePlace *whole = (const WholePlace *)value;
    Place place = value ? *places_of(value) : NOWHERE;
    bool has_suite = takes_several(state->grid, event) && place.room != NONE;
    move_to_suite(state, event, place, has_suite ? &whole->suite : NULL);
}

static void read_place(const State *base, int event, int32_t *value)
{
    const CourseState *state = (const CourseState *)base;
    *(Place *)value = state->place[event];
    if (takes_several(state->grid, event))
        ((WholePlace *)value)->suite = suite_of(state->grid, base->genes, event);
}

/* Classes that must not clash are chosen anew at the end, and so do not count against a chain. */
static Score appraise(State *base, int64_t *work)
{
    CourseState *state = (CourseState *)base;
    int64_t before = state->work;
    sections_update(state);
    *work += state->work - before;
    return (Score){base->score.hard - (state->plans ? state->plans->forbidden : 0),
                   base->score.soft};
}

void course_mend(State *base, int64_t moves)
{
    CourseState *state = (CourseState *)base;
    ChainOps ops = {.list = list_openings,
                    .take = take,
                    .are_related = are_related,
                    .write = write_place,
                    .read = read_place,
                    .extra_width = state->grid->further_start ? sizeof(Suite) / sizeof(int32_t) : 0,
                    .appraise = appraise};
    size_t bytes = sizeof *base->genes * (size_t)base->problem->length;
    int32_t *before = memcpy(NEW(int32_t, base->problem->length), base->genes, bytes);
    int64_t hard = base->score.hard;
    mend_by_chains(base, &ops, moves);
    if (state->choices && memcmp(before, base->genes, bytes) != 0)
        sections_redo(state, true);
    if (base->score.hard > hard)
        base->problem->ops->load(base, before);
    host_free(before);
}
