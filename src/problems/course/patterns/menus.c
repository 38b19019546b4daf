/* Each event's options and rooms, with their prices, and the tables that say which times overlap.
 */
#include "problems/common/interner.h"
#include "problems/course/patterns/patterns.h"

typedef struct {
    Patterns *patterns;
    Interner whens, hours, days, weeks, domains;
    int *slot_of;                              /* per When */
    When *hours_like, *days_like, *weeks_like; /* per number: a When that has it */
} Builder;

static int when_of(Builder *builder, int event, int slot)
{
    Patterns *patterns = builder->patterns;
    const Model *model = &patterns->model;
    Time time = event_time(model, event, slot);
    Weeks weeks = weeks_at(model, event, slot);
    int low = (int)(uint32_t)weeks, high = (int)(uint32_t)(weeks >> 32);
    int id = INTERN(&builder->whens, slot, time.end, time.ends, low, high);
    if (id < patterns->n_whens)
        return id;
    unsigned days = days_at(model, slot);
    int known = patterns->n_whens;
    APPEND(builder->slot_of, known) = slot;
    APPEND(patterns->whens, patterns->n_whens) =
        (When){weeks,
               time.starts,
               time.ends,
               (uint16_t)days,
               (uint16_t)INTERN(&builder->days, (int)days),
               INTERN(&builder->hours, time.starts, time.ends),
               INTERN(&builder->weeks, low, high)};
    return id;
}

static void mark(uint64_t *rows, int words, int row, int option, bool is_set)
{
    rows[(size_t)row * words + option / 64] |= (uint64_t)is_set << option % 64;
}

static Domain make_domain(const Builder *builder, IntList whens)
{
    int words = (whens.count + 63) / 64;
    uint64_t *by_hours = NEW(uint64_t, (size_t)words * builder->hours.count);
    uint64_t *by_days = NEW(uint64_t, (size_t)words * builder->days.count);
    uint64_t *by_weeks = NEW(uint64_t, (size_t)words * builder->weeks.count);
    for (int option = 0; option < whens.count; option++, host_poll()) {
        const When *own = &builder->patterns->whens[whens.items[option]];
        for (int i = 0; i < builder->hours.count; i++)
            mark(by_hours, words, i, option, gap_between(own, &builder->hours_like[i]) < 0);
        for (int i = 0; i < builder->days.count; i++)
            mark(by_days, words, i, option, own->days & builder->days_like[i].days);
        for (int i = 0; i < builder->weeks.count; i++)
            mark(by_weeks, words, i, option, own->weeks & builder->weeks_like[i].weeks);
    }
    return (Domain){whens, words, by_hours, by_days, by_weeks};
}

static void list_domains(Builder *builder, const int *domain_of)
{
    Patterns *patterns = builder->patterns;
    builder->hours_like = NEW(When, builder->hours.count);
    builder->days_like = NEW(When, builder->days.count);
    builder->weeks_like = NEW(When, builder->weeks.count);
    for (const When *when = patterns->whens; when < patterns->whens + patterns->n_whens; when++)
        builder->hours_like[when->hours_id] = builder->days_like[when->days_id] =
            builder->weeks_like[when->weeks_id] = *when;
    Domain *domains = NEW(Domain, builder->domains.count);
    for (int i = 0; i < builder->domains.count; i++)
        domains[i] = make_domain(builder, builder->domains.lists[i]);
    for (int event = 0; event < patterns->model.n_events; event++)
        patterns->menus[event].domain = &domains[domain_of[event]];
}

static void rate_rooms(const Builder *builder)
{
    Patterns *patterns = builder->patterns;
    const Model *model = &patterns->model;
    for (int room = 0; room < model->n_rooms; room++, host_poll())
        for (int when = 0; model->levels[ID_ROOM][room] && when < patterns->n_whens; when++) {
            int slot = builder->slot_of[when];
            Cost price =
                is_listed(model, slot) ? listed_presence_price(model, ID_ROOM, room, slot) : 1;
            if (!patterns->rating)
                patterns->rating = NEW(uint8_t, (size_t)patterns->n_whens * model->n_rooms);
            patterns->rating[(size_t)when * model->n_rooms + room] = !price ? ROOM_OPEN
                                                                     : hard_part(price)
                                                                         ? ROOM_CLOSED
                                                                         : ROOM_RATED;
        }
}

static IntList pinned_rooms(const Model *model, int event)
{
    const Event *own = &model->events[event];
    return own->room_count > 1 ? list_at(&model->pinned_rooms, event)
                               : (IntList){&own->pin.room, own->pin.room != NONE};
}

/* `candidates` and `prices` are scratch, one for each room. */
static void list_rooms(const Model *model, int event, Menu *menu, int *candidates, Cost *prices)
{
    const Event *own = &model->events[event];
    IntList listed = model->meetings[own->meetings.items[0]].rooms;
    menu->pinned = pinned_rooms(model, event);
    menu->room_count = own->needs_room ? own->room_count : 0;
    if (own->room_count == 1 && menu->pinned.count)
        listed = menu->pinned;
    else if (!rule_is_hard(model, RULE_ROOM_FIT) || listed.count < own->room_count)
        listed.count = 0;
    int count = !menu->room_count ? 0 : listed.count ? listed.count : model->n_rooms, kept = 0;
    for (int i = 0; i < count; i++) {
        candidates[i] = listed.count ? listed.items[i] : i;
        prices[i] = room_price(model, own, candidates[i]);
    }
    int *order = order_by_key(prices, count);
    while (kept < count &&
           hard_part(prices[order[kept]]) <= hard_part(prices[order[own->room_count - 1]]))
        kept++;
    int *rooms = NEW(int, kept);
    Cost *room_prices = NEW(Cost, kept);
    for (int i = 0; i < kept; i++) {
        rooms[i] = candidates[order[i]];
        room_prices[i] = prices[order[i]];
    }
    menu->rooms = (IntList){rooms, kept};
    menu->room_prices = room_prices;
    host_free(order);
}

static void price_options(const Model *model, int event, Menu *menu)
{
    const Event *own = &model->events[event];
    Cost *prices = NEW(Cost, menu->slots.count);
    for (int option = 0; option < menu->slots.count; option++) {
        int slot = menu->slots.items[option];
        prices[option] =
            model->start_prices[event][own->offers.count ? option : slot] +
            (own->home.slot != NONE && own->home.slot != slot ? change_price(model, CHANGES_TIME)
                                                              : 0);
    }
    menu->prices = prices;
}

/* Also adds to the bound. */
static void find_floors(Patterns *patterns, int event)
{
    Menu *menu = &patterns->menus[event];
    Cost *floors = NEW(Cost, menu->slots.count), least = INT64_MAX;
    for (int option = 0; option < menu->slots.count; option++) {
        Cost room = menu->room_count ? INT64_MAX : 0;
        for (int i = 0; i < menu->rooms.count && menu->room_prices[i] < room; i++)
            room = min_int64(room, menu->room_prices[i] +
                                       rating_guess(patterns, event, option, menu->rooms.items[i]));
        floors[option] = menu->prices[option] + room;
        least = min_int64(least, floors[option]);
    }
    menu->floors = floors;
    menu->least = least;
    patterns->model.problem.bound += hard_part(least) ? 0 : least;
}

void list_menus(Patterns *patterns)
{
    const Model *model = &patterns->model;
    Builder builder = {patterns, .slot_of = array_reserve(NULL, 0, sizeof(int))};
    INTERN(&builder.days, 0); /* of an event that waits */
    int n_slots = model->calendar.n_slots, *all_slots = sets_new(n_slots);
    int *domain_of = NEW(int, model->n_events), *whens = NEW(int, n_slots + model->n_listed_times);
    int *candidates = NEW(int, model->n_rooms);
    Cost *prices = NEW(Cost, model->n_rooms);
    patterns->menus = NEW(Menu, model->n_events);
    for (int event = 0; event < model->n_events; event++, host_poll()) {
        const Event *own = &model->events[event];
        Menu *menu = &patterns->menus[event];
        menu->slots = own->offers.count       ? own->offers
                      : own->pin.slot != NONE ? (IntList){&own->pin.slot, 1}
                                              : (IntList){all_slots, n_slots};
        for (int option = 0; option < menu->slots.count; option++)
            whens[option] = when_of(&builder, event, menu->slots.items[option]);
        domain_of[event] = intern(&builder.domains, (IntList){whens, menu->slots.count});
        patterns->most_options = max_int(patterns->most_options, menu->slots.count);
        price_options(model, event, menu);
        list_rooms(model, event, menu, candidates, prices);
    }
    list_domains(&builder, domain_of);
    rate_rooms(&builder);
    for (int event = 0; event < model->n_events; event++, host_poll())
        find_floors(patterns, event);
    FREE_ALL(domain_of, whens, candidates, prices);
}
