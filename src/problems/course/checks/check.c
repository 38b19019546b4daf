/* The proofs in their order, what they share, and the warnings. */
#include "problems/course/checks/check.h"

#include "engine/text.h"

bool is_closed(const Check *check, IdKind kind, int id, int slot)
{
    const CourseModel *model = check->model;
    const Hours *hours = kind == ID_COURSE     ? &model->course_hours
                         : kind == ID_ROOM     ? &model->room_hours
                         : kind == ID_LECTURER ? &model->lecturer_hours
                                               : &model->student_hours;
    return is_hard(check, RULE_UNAVAILABLE) && level_at(hours, id, slot) == LEVEL_NO;
}

int side_by_side(const int *ends, int n_slots)
{
    int count = 0, earliest_end = INT32_MAX;
    for (int slot = 0; slot < n_slots; slot++) {
        if (ends[slot])
            earliest_end = min_int(earliest_end, ends[slot]);
        if (earliest_end == slot + 1) {
            count++;
            earliest_end = INT32_MAX;
        }
    }
    return count;
}

IntList courses_of_events(Check *check, IntList events)
{
    Gatherer *courses = &check->courses;
    courses->turn++;
    courses->count = 0;
    FOR_EACH_IN (event, events)
        FOR_EACH_IN (course, check->model->events[event].courses)
            courses->seen[course] = courses->turn;
    for (int course = 0; course < check->input->n_courses; course++)
        if (courses->seen[course] == courses->turn)
            courses->items[courses->count++] = course;
    return (IntList){courses->items, courses->count};
}

IntList held_in(const Check *check, IntList events, Weeks weeks, int *buffer)
{
    int count = 0;
    FOR_EACH_IN (event, events)
        if (check->model->events[event].weeks & weeks && check->reach[event].n_starts)
            buffer[count++] = event;
    return (IntList){buffer, count};
}

Lists covered_slots(const Check *check, IntList events)
{
    Pairs pairs = {0};
    for (int i = 0; i < events.count; i++) {
        host_poll();
        for (int slot = 0; slot < check->n_slots; slot++)
            if (has_slot(check->reach[events.items[i]].covers, slot))
                pairs_add(&pairs, i, slot);
    }
    return lists_from_pairs(&pairs, events.count);
}

IntList pick(IntList items, IntList positions)
{
    int *picked = NEW(int, positions.count);
    for (int i = 0; i < positions.count; i++)
        picked[i] = items.items[positions.items[i]];
    return (IntList){picked, positions.count};
}

const char *name_courses(const Check *check, IntList courses)
{
    return text_format("course%s %s", plural(courses.count),
                       ids_phrase(check->input, ID_COURSE, courses));
}

static const char *name_place(const Check *check, Place place)
{
    Text text = {0};
    if (place.slot != NONE)
        text_append(&text, "%s", slot_text(&check->input->slots[place.slot]).text);
    if (place.room != NONE)
        text_append(&text, "%sroom %s", place.slot == NONE ? "" : " in ",
                    id_text(check->input, ID_ROOM, check->model->rooms[place.room].id));
    return text.data;
}

/* An error, as a run could only go on by dropping one of the pins. */
static void check_pins(Check *check)
{
    for (int i = 0; i < check->model->n_pin_conflicts; i++) {
        const PinConflict *conflict = &check->model->pin_conflicts[i];
        finding(check->findings, SEVERITY_ERROR, (Concern){.courses = LIST_OF(conflict->course)},
                "Delete one of the rows of pins. The courses of a joint class share their pins.",
                "One meeting of course %s is pinned both to %s and to %s.",
                id_text(check->input, ID_COURSE, conflict->course),
                name_place(check, conflict->first), name_place(check, conflict->second));
    }
}

static void check_min_days(Check *check, int course)
{
    const CourseModel *model = check->model;
    int wanted = course_min_days(model, course), days = model->calendar.n_days;
    int meetings = check->input->courses[course].meetings;
    if (!rule_is_on(model, RULE_MIN_DAYS) || wanted <= min_int(meetings, days))
        return;
    finding(check->findings, is_hard(check, RULE_MIN_DAYS) ? SEVERITY_IMPOSSIBLE : SEVERITY_WARNING,
            (Concern){.courses = LIST_OF(course)}, "Lower its min_days.",
            "Course %s is to meet on %d days, but has %d meeting%s in a week of %d day%s.",
            id_text(check->input, ID_COURSE, course), wanted, meetings, plural(meetings), days,
            plural(days));
}

static void check_sizes(Check *check)
{
    const Input *input = check->input;
    int64_t *registered = NEW(int64_t, input->n_courses);
    int *short_of_seats = NEW(int, input->n_courses), count = 0;
    for (int i = 0; i < input->n_registrations; i++)
        registered[input->registrations[i].course] += input->registrations[i].headcount;
    for (int course = 0; course < input->n_courses; course++)
        if (registered[course] > check->model->course_size[course])
            short_of_seats[count++] = course;
    if (count && input->has_rooms && rule_is_on(check->model, RULE_ROOM_CAPACITY)) {
        IntList courses = {short_of_seats, count};
        finding(check->findings, SEVERITY_WARNING, (Concern){.courses = courses},
                "Rooms are chosen by size. Raise it, or leave it NULL to count the registrations.",
                "More students are registered in %s than %s size allows for.",
                name_courses(check, courses), count == 1 ? "its" : "their");
    }
}

static void check_requests(Check *check, int subject)
{
    const CourseModel *model = check->model;
    const Demand *demand = &model->demand;
    IntList classes = list_at(&demand->classes, subject);
    int64_t wanted = 0, seats = 0;
    FOR_EACH_IN (request, list_at(&demand->requests, subject))
        wanted += demand->satisfied[request] ? 0 : check->input->requests[request].headcount;
    FOR_EACH_IN (course, classes)
        seats += excess(model->course_size[course], demand->taken[course]);
    if (wanted > seats)
        finding(check->findings, SEVERITY_WARNING, (Concern){.courses = classes},
                "Open another class of the subject, or raise the size of one.",
                "Subject %s has %lld request%s, but %lld free seat%s in its classes.",
                id_text(check->input, ID_SUBJECT, subject), (long long)wanted, plural(wanted),
                (long long)seats, plural(seats));
}

void course_check(const Problem *problem, Findings *findings)
{
    const CourseModel *model = (const CourseModel *)problem;
    const Input *input = model->input;
    Check check = {
        .model = model,
        .input = input,
        .findings = findings,
        .n_slots = input->n_slots,
        .words = (input->n_slots + 63) / 64,
        .courses = gatherer_new(input->n_courses),
        .events = gatherer_new(model->n_events),
        .people = gatherer_new(input->ids[ID_LECTURER].count),
        .cohorts = gatherer_new(model->cohorts.count),
    };
    check_pins(&check);
    check_places(&check);
    check_people(&check);
    check_rooms(&check);
    /* A clique is the hardest proof to act on, and would often repeat a simpler one. */
    if (!first_finding(findings, SEVERITY_IMPOSSIBLE))
        check_cliques(&check);
    check_relations(&check);

    for (int course = 0; course < input->n_courses; course++)
        check_min_days(&check, course);
    check_sizes(&check);
    for (int subject = 0; input->n_requests && subject < input->ids[ID_SUBJECT].count; subject++)
        check_requests(&check, subject);
}
