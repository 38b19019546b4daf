/*
 * Where events are pinned, and where the baseline had them.
 *
 * A row that gives a place without a meeting's number is a claim. The claims of a joint class are
 * dealt to its events by bipartite matching, in rounds that admit ever worse pairs, so that none
 * is refused while some way of dealing them would take it.
 */
#include "problems/common/parties.h"

typedef enum { ALREADY_THERE, SUITS, ALLOWED, REFUSED } Match;

typedef struct {
    const Model *model;
    Claim *claims;
    const Place *held;
    IntList own;         /* the claims of the joint class at hand */
    int *twin;           /* per claim: the first that is for the same meeting */
    int *holder, *tried; /* per event */
    int turn;
} Dealer;

static bool differ(int a, int b)
{
    return a != NONE && b != NONE && a != b;
}

static Match match_of(const Dealer *dealer, int claim, int event)
{
    const Model *model = dealer->model;
    const Event *own = &model->events[event];
    Place place = dealer->claims[claim].place, held = dealer->held[event];
    if (differ(held.slot, place.slot) ||
        (differ(held.room, place.room) && own->room_count == 1 && model->id != PROBLEM_EXAM))
        return REFUSED;
    Span span = event_span(model, event, place.slot);
    bool suits = span.fits && (place.room == NONE || room_suits(model, own, place.room));
    FOR_EACH_IN (other, dealer->own) {
        const Claim *rival = &dealer->claims[other];
        if (dealer->twin[other] == claim && list_find(own->courses, rival->course) == NONE)
            return REFUSED;
        suits &= rival->place.slot <= place.slot || rival->place.slot >= place.slot + span.slots;
    }
    return held.slot != NONE ? ALREADY_THERE : suits ? SUITS : ALLOWED;
}

/* Gives a claim the first free event, or else one whose holder can have another. */
static bool deal(Dealer *dealer, int claim, Match worst)
{
    IntList events = list_at(&dealer->model->course_events, dealer->claims[claim].course);
    host_poll();
    for (int displaces = 0; displaces < 2; displaces++)
        FOR_EACH_IN (event, events) {
            int holder = dealer->holder[event];
            if ((holder != NONE) != displaces || dealer->tried[event] == dealer->turn ||
                match_of(dealer, claim, event) > worst)
                continue;
            dealer->tried[event] = dealer->turn;
            if (holder == NONE || deal(dealer, holder, worst)) {
                dealer->holder[event] = claim;
                dealer->claims[claim].event = event;
                return true;
            }
        }
    return false;
}

/* The most rooms that one meeting of a course's joint class may be given. */
static int most_rooms(const Model *model, int course)
{
    int most = 1;
    if (model->id == PROBLEM_COURSE || model->id == PROBLEM_TEACHING)
        FOR_EACH_IN (member, list_at(&model->joint_courses, model->joint[course]))
            most = max_int(most, model->courses[member].room_count);
    return most;
}

/* Can a claim be for the meeting that an earlier one is for, with the twins that it has so far? */
static bool may_join(const Dealer *dealer, int first, int claim)
{
    const Claim *claims = dealer->claims;
    int rooms[MAX_ROOM_COUNT], count = 0, room = claims[claim].place.room;
    if (first == claim)
        return true;
    if (dealer->twin[first] != first || claims[first].place.slot != claims[claim].place.slot)
        return false;
    if (dealer->model->id == PROBLEM_EXAM)
        return true;
    FOR_EACH_IN (other, dealer->own)
        if (other < claim && dealer->twin[other] == first && claims[other].place.room != NONE &&
            !list_has((IntList){rooms, count}, claims[other].place.room))
            rooms[count++] = claims[other].place.room;
    return room == NONE || list_has((IntList){rooms, count}, room) ||
           count < most_rooms(dealer->model, claims[claim].course);
}

static void deal_class(Dealer *dealer)
{
    Claim *claims = dealer->claims;
    FOR_EACH_IN (claim, dealer->own) {
        const int *first = dealer->own.items;
        while (!may_join(dealer, *first, claim))
            first++;
        dealer->twin[claim] = *first;
        if (claims[*first].place.room == NONE)
            claims[*first].place.room = claims[claim].place.room;
        host_poll();
    }
    for (Match worst = ALREADY_THERE; worst < REFUSED; worst++)
        FOR_EACH_IN (claim, dealer->own)
            if (dealer->twin[claim] == claim && claims[claim].event == NONE) {
                dealer->turn++;
                deal(dealer, claim, worst);
            }
    FOR_EACH_IN (claim, dealer->own)
        claims[claim].event = claims[dealer->twin[claim]].event;
}

void deal_claims(const Model *model, Claim *claims, int count, const Place *held)
{
    Dealer dealer = {model,
                     claims,
                     held,
                     .twin = NEW(int, count),
                     .holder = new_nones(model->n_events),
                     .tried = NEW(int, model->n_events)};
    Pairs pairs = {0};
    for (int claim = 0; claim < count; claim++)
        pairs_add(&pairs,
                  model->id == PROBLEM_EXAM ? claims[claim].course
                                            : model->joint[claims[claim].course],
                  claim);
    Lists by_class = lists_from_pairs(&pairs, model->n_courses);
    for (int course = 0; course < model->n_courses; course++) {
        dealer.own = list_at(&by_class, course);
        deal_class(&dealer);
    }
}

typedef struct {
    Model *model;
    Place *held;     /* per event */
    Pairs rooms;     /* pinned, of exams and of events that take several */
    int *class_room; /* per joint class: the room that all its meetings are pinned to, or NONE */
    int n_listed;    /* events, before any was added */
} Pinner;

/* To be staffed, a course need not say how often it meets: a further time is a further meeting. */
static int add_meeting(Pinner *pinner, int course, Place place)
{
    Model *model = pinner->model;
    for (int i = model->n_meetings - 1; i >= 0 && model->meetings[i].event >= pinner->n_listed;
         i--) {
        Place *pin = &model->events[model->meetings[i].event].pin;
        if (model->meetings[i].course == model->joint[course] && pin->slot == place.slot) {
            pin->room = max_int(pin->room, place.room);
            return model->meetings[i].event;
        }
    }
    Event event = {
        .minutes = NONE, .room_count = 1, .pin = place, .home = NOWHERE, .last_slot = NONE};
    FOR_EACH_IN (member, list_at(&model->joint_courses, model->joint[course])) {
        const CourseRow *row = &model->courses[member];
        event.minutes = max_int(event.minutes, row->minutes);
        event.fills_slot |= row->minutes == NONE;
        event.weeks |= row->weeks && !model->calendar.is_dated ? row->weeks : model->term;
    }
    Meeting meeting = {model->joint[course], NONE, model->n_events, event.weeks};
    APPEND(model->meetings, model->n_meetings) = meeting;
    APPEND(model->events, model->n_events) = event;
    return meeting.event;
}

/* Returns the event that took the pin. */
static int add_pin(Pinner *pinner, int course, int event, Place added)
{
    Model *model = pinner->model;
    if (model->id == PROBLEM_TEACHING && added.slot != NONE &&
        (event == NONE || differ(pinner->held[event].slot, added.slot)))
        return add_meeting(pinner, course, added);
    if (event == NONE)
        return NONE;
    if (model->id == PROBLEM_EXAM && added.room != NONE && model->events[event].needs_room)
        pairs_add(&pinner->rooms, event, added.room);
    if (model->id == PROBLEM_EXAM || !model->n_rooms)
        added.room = NONE;
    Place *pin = &pinner->held[event];
    if (added.room != NONE && model->events[event].room_count > 1)
        pairs_add(&pinner->rooms, event, added.room);
    if (added.room != NONE && (model->id == PROBLEM_TEACHING ? most_rooms(model, course) > 1
                                                             : model->events[event].room_count > 1))
        pin->room = added.room = max_int(pin->room, added.room);
    if (differ(pin->slot, added.slot) || differ(pin->room, added.room))
        APPEND(model->pin_conflicts, model->n_pin_conflicts) = (PinConflict){course, *pin, added};
    *pin = (Place){pin->slot != NONE ? pin->slot : added.slot,
                   pin->room != NONE ? pin->room : added.room};
    return event;
}

static bool is_same_meeting(const PlacementRow *a, const PlacementRow *b)
{
    return a->course == b->course && a->defence == b->defence && a->meeting == b->meeting &&
           a->slot == b->slot;
}

static void pin_to_timetable(Pinner *pinner)
{
    Model *model = pinner->model;
    for (int i = 0; i < model->input->n_timetable; i++) {
        const PlacementRow *row = &model->input->timetable[i];
        if (row->course == NONE || row->slot == NONE)
            continue;
        /* Of a meeting's rooms only the last, which is the largest, is pinned. */
        if (i + 1 < model->input->n_timetable && is_same_meeting(row, row + 1))
            continue;
        int event = add_pin(pinner, row->course, event_of(model, row->course, row->meeting),
                            (Place){row->slot, row->room});
        if (row->last_slot >= row->slot &&
            model->calendar.day[row->last_slot] == model->calendar.day[row->slot])
            model->events[event].last_slot = row->last_slot;
    }
}

/* A room alone, without a number, is for all the course's meetings. */
static void pin_events(Pinner *pinner)
{
    Model *model = pinner->model;
    const Input *input = model->input;
    Claim *claims = NEW(Claim, input->n_pins);
    int count = 0;
    for (const PinRow *row = input->pins; row < input->pins + input->n_pins; row++) {
        int course = COURSE_OF(model, row);
        Place place = {row->slot, row->room};
        if (course == NONE)
            continue;
        if (row->meeting != NONE && model->listed == ID_COURSE)
            add_pin(pinner, course, event_of(model, course, row->meeting), place);
        else if (row->slot != NONE && model->courses[course].meetings > 1)
            claims[count++] = (Claim){course, place, NONE};
        else if (row->slot != NONE)
            add_pin(pinner, course, event_of(model, course, 1), place);
        else
            FOR_EACH_IN (event, list_at(&model->course_events, course))
                add_pin(pinner, course, event, place);
        if (row->meeting == NONE && row->slot == NONE && row->room != NONE)
            pinner->class_room[model->joint[course]] = row->room;
    }
    deal_claims(model, claims, count, pinner->held);
    for (int dealt = 1; dealt >= 0; dealt--)
        for (const Claim *claim = claims; claim < claims + count; claim++)
            if ((claim->event != NONE) == dealt)
                add_pin(pinner, claim->course,
                        dealt ? claim->event : event_of(model, claim->course, 1), claim->place);
}

void set_home(const Model *model, Event *event, int row)
{
    const PlacementRow *first = &model->input->baseline[row];
    const PlacementRow *end = model->input->baseline + model->input->n_baseline;
    int *rooms = NULL, count = 0;
    event->home = (Place){first->slot, NONE};
    for (const PlacementRow *old = first; old < end && is_same_meeting(first, old); old++)
        if (event->needs_room && old->room != event->home.room) {
            event->home.room = old->room;
            if (event->room_count > 1)
                APPEND(rooms, count) = old->room;
        }
    event->old_rooms = (IntList){rooms, count};
}

/* What a pin decides of a defence is not the search's change, nor that an exam's room has gone. */
static void find_homes(Model *model)
{
    const Input *input = model->input;
    bool *lost_room = NEW(bool, model->n_events);
    Pairs rooms = {0};
    for (int pass = 0; pass < 2 && model->id != PROBLEM_TEACHING; pass++)
        for (int i = 0; i < input->n_baseline; i++) {
            const PlacementRow *row = &input->baseline[i];
            int event = event_in(model, row);
            if (event == NONE)
                continue;
            Event *own = &model->events[event];
            bool has_room = row->room != NONE && own->needs_room;
            if (own->home.slot == NONE)
                set_home(model, own, i);
            if (model->id == PROBLEM_DEFENCE)
                own->home = (Place){own->pin.slot == NONE ? own->home.slot : NONE,
                                    own->pin.room == NONE ? own->home.room : NONE};
            /* An exam keeps its own rooms when only one for an accommodation has gone. */
            lost_room[event] |=
                !has_room && !(own->needs_room && was_apart(old_seats_of(model, event), NONE));
            if (pass == 1 && model->id == PROBLEM_EXAM && !lost_room[event] &&
                !was_apart(old_seats_of(model, event), row->room))
                pairs_add(&rooms, event, row->room);
        }
    model->home_rooms = lists_from_pairs(&rooms, model->n_events);
}

/* Which of several rooms are pinned is no part of a Place, so only a mark keeps such events apart.
 */
static void check_pinned_rooms(Model *model)
{
    for (int event = 0; model->n_further_rooms && event < model->n_events; event++) {
        Event *own = &model->events[event];
        int count = list_at(&model->pinned_rooms, event).count;
        own->is_singled_out |= count > 1;
        if (count > own->room_count)
            host_fail(FAIL_DATA, "Delete a row of pins, or raise the course's room_count.",
                      "pins gives one meeting of course \"%s\" %d rooms, but it takes %d: %s",
                      id_text(model->input, ID_COURSE, own->courses.items[0]), count,
                      own->room_count,
                      ids_phrase(model->input, ID_ROOM, list_at(&model->pinned_rooms, event)));
    }
}

void model_place_pins(Model *model)
{
    Pinner pinner = {model, (Place *)new_nones(2 * model->n_events),
                     .class_room = new_nones(model->n_courses), .n_listed = model->n_events};
    pin_to_timetable(&pinner);
    pin_events(&pinner);
    for (int event = 0; event < pinner.n_listed; event++) {
        model->events[event].pin = pinner.held[event];
        model->events[event].needs_room |= pinner.held[event].room != NONE;
    }
    if (model->n_events > pinner.n_listed)
        model_list_events(model);
    for (Event *added = model->events + pinner.n_listed; added < model->events + model->n_events;
         added++)
        if (added->pin.room == NONE)
            added->pin.room = pinner.class_room[added->courses.items[0]];
    model->pinned_rooms = lists_from_pairs(&pinner.rooms, model->n_events);
    check_pinned_rooms(model);
    find_homes(model);
}
