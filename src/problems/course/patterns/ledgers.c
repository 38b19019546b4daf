/*
 * The rules about more than two events: limits, a student's own times, the days and rooms of a
 * course on slots, and prerequisites. Each owner has a ledger. A move only touches ledgers, and if
 * it still has a chance at its end they are priced from scratch, by the rules' plain forms.
 */
#include "problems/course/patterns/state.h"
#include "problems/rules/limits/limits.h"

typedef enum { OF_COHORT, OF_LECTURER, OF_GROUP, OF_ROOM, OF_COURSE, OF_PREREQUISITE } Owner;

typedef struct {
    Owner owner;
    int id;
    Cost price, old_price;
    bool is_touched, is_stale, is_guard;
} Ledger;

struct Ledgers {
    Ledger *items;
    int count, *touched, n_touched;
    Lists of_event,
        guards; /* per event: those that it is always in, and those of them with hard limits */
    int *of_student, *of_room; /* each may be NONE */
    int *first_spread;         /* per course */
    bool has_requesters, guards_rooms;
    Place *places;
    Diary diary;
    Agenda agenda;
};

static const IdKind kinds[] = {ID_STUDENT, ID_LECTURER, ID_GROUP, ID_ROOM, ID_COURSE, ID_SUBJECT};

static int owner_id(const Model *model, const Ledger *ledger)
{
    return ledger->owner == OF_COHORT ? first_student(model, ledger->id) : ledger->id;
}

static void note_places(PatternState *state)
{
    FOR_EACH_VISIT (visit, &state->ledgers->diary)
        state->ledgers->places[visit->event] =
            (Place){*gene_of(state->base.problem, state->base.genes, visit->event),
                    state->stands[visit->event].room};
}

static void fill_diary(PatternState *state, const Ledger *ledger)
{
    const Model *model = state->model;
    Diary *diary = &state->ledgers->diary;
    int id = ledger->id;
    diary->count = 0;
    switch (ledger->owner) {
    case OF_COHORT:
        diary_add(diary, list_at(&model->cohorts.courses, id), AS_STUDENT);
        if (state->choices)
            diary_add_given(diary, first_student(model, id), state->choices->chosen);
        break;
    case OF_LECTURER:
        diary_add(diary, list_at(&model->lecturer_courses, id), AS_LECTURER);
        break;
    case OF_GROUP:
        diary_of_group(diary, id);
        break;
    case OF_ROOM:
        for (int i = 0; i < state->bookings[id].count; i++) {
            int event = state->bookings[id].items[i].event;
            diary_enter(diary, (Visit){event, AS_STUDENT, model->events[event].weeks});
        }
        break;
    case OF_COURSE:
        diary_add(diary, LIST_OF(id), AS_STUDENT);
        break;
    case OF_PREREQUISITE:
        diary_add(diary, list_at(&model->demand.classes, model->input->prerequisites[id].subject),
                  AS_STUDENT);
        break;
    }
    note_places(state);
    state->work += 1 + diary->count;
}

/* The times of the classes that the student is given. Those registered are in the options' prices.
 */
static Cost given_price(const Ledgers *ledgers, int student)
{
    const Model *model = ledgers->diary.model;
    Cost price = 0;
    FOR_EACH_VISIT (visit, &ledgers->diary) {
        int slot = ledgers->places[visit->event].slot;
        if (visit->presence == AS_STUDENT || slot == NONE)
            continue;
        price += presence_price(model, ID_STUDENT, student, visit->event, slot);
        if (!is_listed(model, slot))
            price += late_class_price(model, event_time(model, visit->event, slot).end,
                                      model->demand.headcount[student]);
    }
    return price;
}

/* A meeting that waits counts as a day of its own. */
static Cost course_price(const Ledgers *ledgers, int course)
{
    const Model *model = ledgers->diary.model;
    int rooms[MAX_MEETINGS], n_rooms = 0;
    Cost price = 0;
    FOR_EACH_VISIT (visit, &ledgers->diary) {
        int room = ledgers->places[visit->event].room;
        if (room != NONE && !list_has((IntList){rooms, n_rooms}, room))
            rooms[n_rooms++] = room;
    }
    for (const Spread *spread = model->spreads + ledgers->first_spread[course];
         spread < model->spreads + model->n_spreads && spread->course == course; spread++) {
        unsigned days = 0;
        int waiting = 0;
        FOR_EACH_VISIT (visit, &ledgers->diary) {
            int slot = ledgers->places[visit->event].slot;
            if (visit->weeks & spread->weeks) {
                days |= slot == NONE ? 0 : days_at(model, slot);
                waiting += slot == NONE;
            }
        }
        price += rule_unit(rule_of(model, RULE_MIN_DAYS)) *
                 excess(spread->days, count_bits(days) + waiting);
    }
    return price + rule_unit(rule_of(model, RULE_ROOM_STABILITY)) * excess(n_rooms, 1);
}

static Cost prerequisite_price(const PatternState *state, const PrerequisiteRow *row)
{
    const Model *model = state->model;
    bool both_meet = false;
    FOR_EACH_VISIT (visit, &state->ledgers->diary)
        FOR_EACH_IN (course, list_at(&model->demand.classes, row->requires))
            FOR_EACH_IN (other, list_at(&model->course_events, course)) {
                if (start_together(model, state->ledgers->places[visit->event].slot,
                                   *gene_of(&model->problem, state->base.genes, other)))
                    return 0;
                both_meet = true;
            }
    return rule_price(rule_of(model, RULE_PREREQUISITE_OVERLAP), both_meet);
}

static Cost ledger_price(PatternState *state, const Ledger *ledger)
{
    const Model *model = state->model;
    Ledgers *ledgers = state->ledgers;
    fill_diary(state, ledger);
    if (ledger->owner == OF_COURSE)
        return course_price(ledgers, ledger->id);
    if (ledger->owner == OF_PREREQUISITE)
        return prerequisite_price(state, &model->input->prerequisites[ledger->id]);
    int id = owner_id(model, ledger);
    Cost price =
        diary_price(&ledgers->agenda, kinds[ledger->owner], id, &ledgers->diary, ledgers->places);
    if (ledger->owner != OF_COHORT)
        return price;
    return price + soft_part(price) * (model->cohorts.headcount[ledger->id] - 1) +
           given_price(ledgers, id);
}

static Cost touch(Ledgers *ledgers, int index)
{
    Ledger *ledger = index == NONE ? NULL : &ledgers->items[index];
    if (!ledger || ledger->is_stale)
        return 0;
    if (!ledger->is_touched) {
        ledgers->touched[ledgers->n_touched++] = index;
        ledger->old_price = ledger->price;
    }
    ledger->is_touched = ledger->is_stale = true;
    return -ledger->price;
}

Cost touch_student_ledger(PatternState *state, int student)
{
    return state->ledgers ? touch(state->ledgers, state->ledgers->of_student[student]) : 0;
}

Cost touch_ledgers(PatternState *state, int event)
{
    const Model *model = state->model;
    Ledgers *ledgers = state->ledgers;
    Cost change = 0;
    if (!ledgers)
        return 0;
    FOR_EACH_IN (index, list_at(&ledgers->of_event, event))
        change += touch(ledgers, index);
    FOR_EACH_IN (room, rooms_at(state, event))
        change += touch(ledgers, ledgers->of_room[room]);
    FOR_EACH_IN (course, ledgers->has_requesters ? model->events[event].courses : (IntList){0}) {
        const Roll *roll = &state->choices->rolls[course];
        for (int i = 0; i < roll->count; i++)
            change += touch_student_ledger(
                state, model->input->requests[model->demand.request_of[roll->choices[i]]].student);
    }
    return change;
}

Score price_ledgers(PatternState *state)
{
    Ledgers *ledgers = state->ledgers;
    Score sum = {0};
    for (int i = 0; ledgers && i < ledgers->n_touched; i++, host_poll()) {
        Ledger *ledger = &ledgers->items[ledgers->touched[i]];
        if (ledger->is_stale)
            score_add(&sum, ledger->price = ledger_price(state, ledger));
        ledger->is_stale = false;
    }
    return sum;
}

void settle_ledgers(PatternState *state, bool keep)
{
    Ledgers *ledgers = state->ledgers;
    while (ledgers && ledgers->n_touched) {
        Ledger *ledger = &ledgers->items[ledgers->touched[--ledgers->n_touched]];
        ledger->price = keep ? ledger->price : ledger->old_price;
        ledger->is_touched = ledger->is_stale = false;
    }
}

bool is_in_breach(const PatternState *state, int event)
{
    const Ledgers *ledgers = state->ledgers;
    bool is_broken = false;
    FOR_EACH_IN (index, ledgers ? list_at(&ledgers->of_event, event) : (IntList){0})
        is_broken |= hard_part(ledgers->items[index].price) > 0;
    FOR_EACH_IN (room, ledgers ? rooms_at(state, event) : (IntList){0})
        is_broken |= ledgers->of_room[room] != NONE &&
                     hard_part(ledgers->items[ledgers->of_room[room]].price) > 0;
    return is_broken;
}

bool is_guarded(const PatternState *state, int event)
{
    return state->ledgers &&
           (state->ledgers->guards_rooms || list_at(&state->ledgers->guards, event).count);
}

/* One on the same day is likeliest to help. Rooms' diaries are in no order, so the draw is by
 * number. */
static int draw_member(const PatternState *state, int event, const When *when, Random *random)
{
    uint64_t salt = random_bits(random), best = 0;
    int found = event;
    FOR_EACH_VISIT (visit, &state->ledgers->diary) {
        const Stand *stand = &state->stands[visit->event];
        if (visit->event == event || stand->option == NONE || stand->hold >= NO_CAP ||
            state->patterns->menus[visit->event].slots.count == 1)
            continue;
        uint64_t rank = random_bits(&(Random){salt + (uint64_t)visit->event}) >>
                        (meet(when, &stand->when) ? 1 : 3);
        found = rank >= best ? visit->event : found;
        best = rank >= best ? rank : best;
    }
    return found;
}

static int breaks_ledger(PatternState *state, int index, int event, const Spot *spot,
                         Random *random)
{
    Ledgers *ledgers = state->ledgers;
    const Ledger *ledger = &ledgers->items[index];
    const Menu *menu = &state->patterns->menus[event];
    fill_diary(state, ledger);
    diary_enter(&ledgers->diary, (Visit){event, AS_STUDENT, state->model->events[event].weeks});
    ledgers->places[event] = (Place){menu->slots.items[spot->option], spot->rooms[0]};
    if (!hard_part(diary_price(&ledgers->agenda, kinds[ledger->owner],
                               owner_id(state->model, ledger), &ledgers->diary, ledgers->places)))
        return NONE;
    return draw_member(state, event,
                       &state->patterns->whens[menu->domain->whens.items[spot->option]], random);
}

int breaks_guard(PatternState *state, int event, const Spot *spot, Random *random)
{
    Ledgers *ledgers = state->ledgers;
    int rival = NONE;
    FOR_EACH_IN (index, list_at(&ledgers->guards, event))
        rival = rival == NONE ? breaks_ledger(state, index, event, spot, random) : rival;
    for (int i = 0;
         ledgers->guards_rooms && rival == NONE && i < state->patterns->menus[event].room_count;
         i++)
        if (ledgers->of_room[spot->rooms[i]] != NONE)
            rival = breaks_ledger(state, ledgers->of_room[spot->rooms[i]], event, spot, random);
    return rival;
}

static int64_t count_breaches(Ledgers *ledgers, int student)
{
    return hard_part(
        diary_price(&ledgers->agenda, ID_STUDENT, student, &ledgers->diary, ledgers->places));
}

Cost guard_quote(PatternState *state, int student, int course)
{
    Ledgers *ledgers = state->ledgers;
    int index = ledgers->of_student[student];
    if (index == NONE || !ledgers->items[index].is_guard)
        return 0;
    diary_fill(&ledgers->diary, list_at(&state->model->student_courses, student), AS_STUDENT);
    diary_add_given(&ledgers->diary, student, state->choices->chosen);
    int without = ledgers->diary.count;
    diary_add(&ledgers->diary, LIST_OF(course), AS_REQUIRED);
    note_places(state);
    state->work += 1 + without / 8;
    int64_t breaches = count_breaches(ledgers, student);
    ledgers->diary.count = without;
    return breaches ? HARD * excess(breaches, count_breaches(ledgers, student)) : 0;
}

/* Has the owner a hard limit, and none that asks for more classes on a day? */
static bool is_guard(const Model *model, IdKind kind, int id)
{
    bool is_hard = false, wants_more = false;
    FOR_EACH_TALLY(tally, model, kind, id)
    for (int i = 0; i < tally->profile->count; i++) {
        const Limit *limit = &tally->profile->items[i];
        if (limit->unit != HARD && !limit->costs)
            continue;
        is_hard = true;
        wants_more |= limit->is_minimum || limit->rule == RULE_SINGLE_CLASS_DAY ||
                      limit->rule == RULE_ISOLATED_MEETING;
    }
    return is_hard && !wants_more;
}

typedef struct {
    PatternState *state;
    Pairs members, guards;
} Opener;

static int open_ledger(Opener *opener, Owner owner, int id)
{
    Ledgers *ledgers = opener->state->ledgers;
    const Model *model = opener->state->model;
    int index = ledgers->count;
    APPEND(ledgers->items, ledgers->count) = (Ledger){owner, id};
    fill_diary(opener->state, &ledgers->items[index]);
    if (owner == OF_PREREQUISITE)
        diary_add(&ledgers->diary,
                  list_at(&model->demand.classes, model->input->prerequisites[id].requires),
                  AS_STUDENT);
    bool is_hard =
        owner < OF_COURSE && is_guard(model, kinds[owner], owner_id(model, &ledgers->items[index]));
    ledgers->items[index].is_guard = is_hard;
    ledgers->guards_rooms |= owner == OF_ROOM && is_hard;
    FOR_EACH_VISIT (visit, &ledgers->diary) {
        pairs_add(&opener->members, visit->event, index);
        pairs_add_given(&opener->guards, visit->event, is_hard ? index : NONE);
    }
    host_poll();
    return index;
}

static void open_cohorts(Opener *opener)
{
    const Model *model = opener->state->model;
    Ledgers *ledgers = opener->state->ledgers;
    double people = 0;
    for (int cohort = 0; cohort < model->cohorts.count; cohort++) {
        int student = first_student(model, cohort);
        bool minds_times = has_requests(model, student) &&
                           (model->levels[ID_STUDENT][student] ||
                            (model->calendar.n_slots && rule_is_on(model, RULE_LAST_SLOT)));
        if (!minds_times && !tallies_of(model, ID_STUDENT, student).count)
            continue;
        people += (double)model->cohorts.headcount[cohort];
        ledgers->of_student[student] = open_ledger(opener, OF_COHORT, cohort);
        ledgers->has_requesters |= has_requests(model, student);
        opener->state->guards_requesters |=
            has_requests(model, student) && ledgers->items[ledgers->of_student[student]].is_guard;
    }
    check_limit_ranges(model, ID_STUDENT, people, 1);
}

void open_ledgers(PatternState *state)
{
    const Model *model = state->model;
    Ledgers *ledgers = state->ledgers = NEW(Ledgers, 1);
    Opener opener = {state};
    *ledgers = (Ledgers){.of_student = new_nones(model->n_students),
                         .of_room = new_nones(model->n_rooms),
                         .first_spread = NEW(int, model->n_courses),
                         .places = NEW(Place, model->n_events),
                         .diary = diary_new(model),
                         .agenda = agenda_new(model)};
    open_cohorts(&opener);
    for (Owner owner = OF_LECTURER; owner <= OF_ROOM; owner++) {
        check_limit_ranges(model, kinds[owner], 1, 1);
        for (int id = 0;
             id < (owner == OF_ROOM ? model->n_rooms : model->input->ids[kinds[owner]].count);
             id++) {
            int index =
                tallies_of(model, kinds[owner], id).count ? open_ledger(&opener, owner, id) : NONE;
            if (owner == OF_ROOM)
                ledgers->of_room[id] = index;
        }
    }
    for (int i = 0; i < model->n_spreads; i++)
        if (i == 0 || model->spreads[i].course != model->spreads[i - 1].course) {
            int course = model->spreads[i].course;
            ledgers->first_spread[course] = i;
            if (model->courses[course].meetings > 1 || model->courses[course].min_days > 1)
                open_ledger(&opener, OF_COURSE, course);
        }
    for (int i = 0;
         rule_is_on(model, RULE_PREREQUISITE_OVERLAP) && i < model->input->n_prerequisites; i++)
        open_ledger(&opener, OF_PREREQUISITE, i);
    ledgers->of_event = lists_from_pairs(&opener.members, model->n_events);
    ledgers->guards = lists_from_pairs(&opener.guards, model->n_events);
    ledgers->touched = NEW(int, ledgers->count);
    for (int i = 0; i < ledgers->count; i++)
        touch(ledgers, i);
    keep_change(state, 0);
    state->ledgers = ledgers->count ? ledgers : NULL;
}
