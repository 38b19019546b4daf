/* The proofs in their order, and what they share. */
#include "problems/common/checks/check.h"

#include "problems/rules/hooks.h"

bool is_closed(const Check *check, IdKind kind, int id, int slot)
{
    return booking_in(check->model, kind, id, slot) == SLOT_TAKEN ||
           (is_hard(check, RULE_UNAVAILABLE) && level_at(check->model, kind, id, slot) == LEVEL_NO);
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
    for (int course = 0; course < check->model->n_courses; course++)
        if (courses->seen[course] == courses->turn)
            courses->items[courses->count++] = course;
    return (IntList){courses->items, courses->count};
}

IntList held_in(const Check *check, Weeks weeks, int *buffer)
{
    int count = 0;
    FOR_EACH_VISIT (visit, &check->diary)
        if (visit->weeks & weeks && check->reach[visit->event].n_starts)
            buffer[count++] = visit->event;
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
    return text_format("%s%s %s", course_noun(check->model), plural(courses.count),
                       ids_phrase(check->input, check->model->listed, courses));
}

static const char *name_place(const Check *check, Place place)
{
    Text text = {0};
    if (place.slot != NONE)
        text_append(&text, "%s", time_text(check->model, place.slot).text);
    if (place.room != NONE)
        text_append(&text, "%sroom %s", place.slot == NONE ? "" : " in ",
                    id_text(check->input, ID_ROOM, place.room));
    return text.data;
}

/* An error, as a run could only go on by dropping one of the pins. */
void check_pins(Check *check)
{
    for (int i = 0; i < check->model->n_pin_conflicts; i++) {
        const PinConflict *conflict = &check->model->pin_conflicts[i];
        finding(check->findings, SEVERITY_ERROR,
                about_courses(check->model, LIST_OF(conflict->course)),
                "Delete one of the rows of pins. The courses of a joint class share their pins.",
                "%s %s is pinned both to %s and to %s.",
                check->model->id == PROBLEM_COURSE ? "One meeting of course"
                                                   : course_title(check->model),
                id_text(check->input, check->model->listed, conflict->course),
                name_place(check, conflict->first), name_place(check, conflict->second));
    }
}

/* A lecturer can watch over exams that must start together, so one of those stands for all. */
static Lists courses_kept_apart(const Model *model)
{
    if (model->id != PROBLEM_EXAM)
        return model->lecturer_courses;
    int *watcher = new_nones(model->n_events);
    Pairs pairs = {0};
    for (int lecturer = 0; lecturer < model->n_lecturers; lecturer++)
        FOR_EACH_IN (course, list_at(&model->lecturer_courses, lecturer)) {
            bool is_watched = false;
            FOR_EACH_IN (exam, list_at(&model->course_events, course)) {
                is_watched |= watcher[model->same_time[exam]] == lecturer;
                watcher[model->same_time[exam]] = lecturer;
            }
            if (!is_watched)
                pairs_add(&pairs, lecturer, course);
        }
    return lists_from_pairs(&pairs, model->n_lecturers);
}

Check check_begin(const Model *model, Findings *findings)
{
    bool is_course = model->id == PROBLEM_COURSE;
    Check check = {.model = model,
                   .input = model->input,
                   .findings = findings,
                   .n_slots = model->calendar.n_slots,
                   .words = (model->calendar.n_slots + 63) / 64,
                   .lecturer_courses = courses_kept_apart(model),
                   .courses = gatherer_new(model->n_courses),
                   .events = gatherer_new(model->n_events),
                   .people = gatherer_new(model->n_lecturers),
                   .cohorts = gatherer_new(model->cohorts.count),
                   .diary = diary_new(model),
                   .noun = is_course ? "meeting" : course_noun(model),
                   .period = is_course && !model->calendar.is_dated ? "the week" : "the period"};
    check_pins(&check);
    check_places(&check);
    return check;
}

void check_end(Check *check)
{
    check_people(check);
    check_limits(check);
    check_rooms(check);
    /* A clique is the hardest proof to act on, and would often repeat a simpler one. */
    if (!first_finding(check->findings, SEVERITY_IMPOSSIBLE))
        check_cliques(check);
    check_relations(check);
    warn_by_rules(check->model, check->findings);
}
