/* Hard relations that contradict each other, the clash rules, or the places open to their events.
 */
#include "engine/text.h"
#include "problems/common/proofs.h"
#include "problems/course/checks/check.h"

/* Pairs of slots that are tried before narrowing gives up. */
#define NARROWING_WORK 20000000

static const char *const hint = "Delete one of those rows of relations, or give it a weight.";

static const char *const demands[] = {
    [RELATION_SAME_TIME] = "at the same time as",
    [RELATION_DIFFERENT_TIME] = "at another time than",
    [RELATION_BEFORE] = "before",
    [RELATION_CONSECUTIVE] = "right before",
    [RELATION_SAME_DAY] = "on the same day as",
    [RELATION_DIFFERENT_DAY] = "on another day than",
    [RELATION_SAME_ROOM] = "in the same room as",
};

#define KIND(name) (1U << RELATION_##name)

static bool is_among(const Check *check, const Link *link, unsigned kinds)
{
    const Event *events = check->model->events;
    if (link->row->kind == RELATION_DIFFERENT_TIME &&
        !(events[link->event].weeks & events[link->other].weeks))
        return false;
    return link->row->weight == NONE && kinds >> link->row->kind & 1 &&
           check->reach[link->event].n_starts && check->reach[link->other].n_starts;
}

static int *join_events(const Check *check, unsigned kinds)
{
    const CourseModel *model = check->model;
    int *sets = sets_new(model->n_events);
    for (int i = 0; i < model->n_links; i++)
        if (is_among(check, &model->links[i], kinds))
            sets_join(sets, model->links[i].event, model->links[i].other);
    return sets;
}

static Lists members_of(const Check *check, int *sets)
{
    Pairs pairs = {0};
    for (int event = 0; event < check->model->n_events; event++)
        pairs_add(&pairs, sets_find(sets, event), event);
    return lists_from_pairs(&pairs, check->model->n_events);
}

static void report_link(Check *check, const Link *link, const char *advice, const char *reason)
{
    const RelationRow *row = link->row;
    finding(check->findings, SEVERITY_IMPOSSIBLE,
            (Concern){.courses = LIST_OF_TWO(row->course, row->other)}, advice,
            "Course %s must meet %s %s%s, but %s.", id_text(check->input, ID_COURSE, row->course),
            demands[row->kind], row->course == row->other ? "itself" : "course ",
            row->course == row->other ? "" : id_text(check->input, ID_COURSE, row->other), reason);
}

/* Reports relations that part what others have joined. */
static void check_parted(Check *check, int *sets, unsigned parting, const char *reason)
{
    const RelationRow *reported = NULL;
    for (int i = 0; i < check->model->n_links; i++) {
        const Link *link = &check->model->links[i];
        if (link->row != reported && is_among(check, link, parting) &&
            sets_find(sets, link->event) == sets_find(sets, link->other)) {
            reported = link->row;
            report_link(check, link, hint, reason);
        }
    }
}

/* The first of `people` (per course) who has two of those events in one week, or NONE. */
static int shared_by(Check *check, IntList events, const Lists *people, Gatherer *gatherer,
                     Weeks *taken)
{
    int shared = NONE;
    FOR_EACH_IN (number, events) {
        const Event *event = &check->model->events[number];
        FOR_EACH_IN (person, gather(gatherer, people, event->courses)) {
            if (shared == NONE && taken[person] & event->weeks)
                shared = person;
            taken[person] |= event->weeks;
        }
    }
    FOR_EACH_IN (number, events)
        FOR_EACH_IN (person, gather(gatherer, people, check->model->events[number].courses))
            taken[person] = 0;
    return shared;
}

static void check_simultaneous(Check *check, int *same_time)
{
    const CourseModel *model = check->model;
    Lists members = members_of(check, same_time);
    Weeks *taken = NEW(Weeks, max_int(model->cohorts.count, model->lecturer_courses.count));
    for (int set = 0; set < members.count; set++) {
        IntList events = list_at(&members, set);
        int lecturer = NONE, cohort = NONE;
        if (events.count > 1 && is_hard(check, RULE_LECTURER_CLASH))
            lecturer = shared_by(check, events, &model->course_lecturers, &check->people, taken);
        if (events.count > 1 && lecturer == NONE && is_hard(check, RULE_STUDENT_CLASH))
            cohort = shared_by(check, events, &model->course_cohorts, &check->cohorts, taken);
        host_poll();
        if (lecturer == NONE && cohort == NONE)
            continue;
        Person person = {.kind = ID_LECTURER, .ids = LIST_OF(lecturer)};
        if (cohort != NONE)
            person = (Person){.kind = ID_STUDENT, .ids = list_at(&model->cohorts.students, cohort)};
        Concern about = person_concern(&person);
        about.courses = courses_of_events(check, events);
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "If they are one class that is taught once, add a same_room relation as well.",
                "%s two meetings at once, as relations put %s at the same time.",
                person_has(check->input, &person), name_courses(check, about.courses));
    }
    lists_free(&members);
}

static bool suits_all(const Check *check, IntList events, int room)
{
    FOR_EACH_IN (event, events) {
        int set = check->reach[event].room_set;
        if (list_find(list_at(&check->room_sets, set), room) == NONE)
            return false;
    }
    return true;
}

static void check_common_rooms(Check *check)
{
    int *sets = join_events(check, KIND(SAME_ROOM));
    Lists members = members_of(check, sets);
    for (int set = 0; set < members.count; set++) {
        IntList events = list_at(&members, set);
        bool may_hold = events.count < 2;
        FOR_EACH_IN (event, events)
            may_hold |= check->reach[event].room_set == NONE;
        for (int room = check->model->n_rooms - 1; room >= 0 && !may_hold; room--)
            may_hold = suits_all(check, events, room);
        host_poll();
        if (may_hold)
            continue;
        IntList courses = courses_of_events(check, events);
        finding(check->findings, SEVERITY_IMPOSSIBLE, (Concern){.courses = courses}, hint,
                "Relations put %s in the same room, but no room suits all their meetings.",
                name_courses(check, courses));
    }
    lists_free(&members);
}

static void report_order(Check *check, IntList events, const char *reason)
{
    IntList courses = courses_of_events(check, events);
    finding(check->findings, SEVERITY_IMPOSSIBLE, (Concern){.courses = courses}, hint,
            "Relations put %d meetings of %s one before another%s.", events.count,
            name_courses(check, courses), reason);
}

static void check_order(Check *check, int *same_time)
{
    const CourseModel *model = check->model;
    Pairs pairs = {0};
    for (int i = 0; i < model->n_links; i++) {
        const Link *link = &model->links[i];
        int first = sets_find(same_time, link->event), second = sets_find(same_time, link->other);
        if (is_among(check, link, KIND(BEFORE) | KIND(CONSECUTIVE)) && first != second)
            pairs_add(&pairs, first, second);
    }
    Lists later = lists_from_pairs(&pairs, model->n_events);
    IntList cycle = find_cycle(&later), chain = find_longest_chain(&later);
    if (cycle.count)
        report_order(check, cycle, " in a circle, so none can be first");
    if (chain.count > check->n_slots)
        report_order(check, chain,
                     text_format(", but the week has only %d slot%s", check->n_slots,
                                 plural(check->n_slots)));
    lists_free(&later);
}

/* Drops the starts of one of a link's events that no start of the other goes with. */
static bool narrow(Check *check, const Link *link, bool first, int64_t *work)
{
    Reach *own = &check->reach[first ? link->event : link->other];
    const Reach *other = &check->reach[first ? link->other : link->event];
    int before = own->n_starts;
    for (int slot = 0; slot < check->n_slots; slot++) {
        bool goes = !has_slot(own->starts, slot);
        for (int i = 0; i < check->n_slots && !goes; i++, (*work)++) {
            int partner = (slot + i) % check->n_slots;
            goes = has_slot(other->starts, partner) &&
                   link_holds(check->model, link, (Place){first ? slot : partner, NONE},
                              (Place){first ? partner : slot, NONE});
        }
        if (!goes) {
            drop_slot(own->starts, slot);
            own->n_starts--;
        }
    }
    host_poll();
    return own->n_starts < before;
}

/* Arc consistency. It uses up the events' starts, so it comes last. */
static void check_linked_times(Check *check)
{
    const CourseModel *model = check->model;
    int64_t work = 0;
    for (bool narrowed = true; narrowed;) {
        narrowed = false;
        for (int i = 0; i < model->n_links && work < NARROWING_WORK; i++) {
            const Link *link = &model->links[i];
            if (!is_among(check, link, ~KIND(SAME_ROOM)))
                continue;
            narrowed |= narrow(check, link, true, &work);
            narrowed |= narrow(check, link, false, &work);
            if (!check->reach[link->event].n_starts) {
                report_link(check, link, "Move a pin, open more slots, or give the row a weight.",
                            "their pins, lengths, availability and other relations leave no such "
                            "pair of slots");
                return;
            }
        }
    }
}

void check_relations(Check *check)
{
    if (!is_hard(check, RULE_RELATION) || !check->model->n_links)
        return;
    int *same_time = join_events(check, KIND(SAME_TIME));
    int *same_day = join_events(check, KIND(SAME_TIME) | KIND(SAME_DAY) | KIND(CONSECUTIVE));
    int earlier = check->findings->count;
    check_parted(check, same_time, KIND(DIFFERENT_TIME) | KIND(BEFORE) | KIND(CONSECUTIVE),
                 "other relations put them at the same time");
    check_parted(check, same_day, KIND(DIFFERENT_DAY), "other relations put them on one day");
    check_order(check, same_time);
    check_simultaneous(check, same_time);
    check_common_rooms(check);
    if (check->findings->count == earlier)
        check_linked_times(check);
}
