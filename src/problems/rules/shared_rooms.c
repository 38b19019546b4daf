/*
 * The rules about exams that share a room or a slot's seats, or are split. The search prices them
 * from the load of each room, in exam/occupancy.c.
 */
#include "problems/rules/hooks.h"

static const RuleSpec specs[] = {
    {PROBLEM_EXAM, RULE_ROOM_EXCLUSIVE, MODE_HARD, 1000,
     "an exam marked room_exclusive shares a room"},
    {PROBLEM_EXAM, RULE_SLOT_SEATS, MODE_HARD, 1000, "a slot has more students than its seats"},
    {PROBLEM_EXAM, RULE_MIXED_DURATIONS, MODE_SOFT, 20,
     "each length of exam in a room beyond the first"},
    {PROBLEM_EXAM, RULE_ROOM_SPLIT, MODE_SOFT, 20,
     "1 for each room of an exam beyond the first, and building for each further building; when "
     "hard, no exam is split",
     .settings = {{"building", 2}}},
};

typedef struct {
    int slot, room, minutes, course, seats;
} Booking;

static int compare_bookings(const void *first, const void *second, const void *context)
{
    const Booking *a = first, *b = second;
    (void)context;
    if (a->slot != b->slot)
        return a->slot - b->slot;
    return a->room != b->room ? a->room - b->room : a->minutes - b->minutes;
}

/* An exam's room_capacity and room_clash are here too, as they depend on its company. */
static void judge_room(Judge *judge, const Booking *bookings, int count, int *ids)
{
    int slot = bookings->slot, room = bookings->room, lengths = 0;
    int capacity = exam_capacity(&judge->input->rooms[room]);
    const char *name = room_name(judge, room);
    TimeText time = time_name(judge, slot);
    Concern about = {.room = LIST_OF(room), .slot = LIST_OF(slot)};
    int64_t seats = 0;
    for (int i = 0; i < count; i++) {
        ids[i] = bookings[i].course;
        seats += bookings[i].seats;
        lengths += i == 0 || bookings[i].minutes != bookings[i - 1].minutes;
        about.courses = (IntList){&ids[i], 1};
        violation(judge->violations, RULE_ROOM_EXCLUSIVE,
                  count > 1 && judge->model->courses[ids[i]].room_exclusive, about,
                  "Exam %s needs a room to itself, but shares room %s with %d other%s.",
                  id_text(judge->input, ID_COURSE, ids[i]), name, count - 1, plural(count - 1));
    }
    about.courses = sort_ints(ids, count);
    const char *exams =
        judge->violations->listed ? ids_phrase(judge->input, ID_COURSE, about.courses) : "";
    if (seats > capacity)
        violation_scored(judge->violations, RULE_ROOM_CAPACITY, count, seats - capacity, about,
                         "Room %s seats %d, but exam%s %s put%s %lld students in it at %s.", name,
                         capacity, plural(count), exams, count == 1 ? "s" : "", (long long)seats,
                         time.text);
    violation_scored(judge->violations, RULE_ROOM_CLASH, count - 1, count - 1, about,
                     "Exams %s share room %s at %s.", exams, name, time.text);
    violation_scored(judge->violations, RULE_MIXED_DURATIONS, lengths - 1, lengths - 1, about,
                     "Room %s has exams of %d different lengths at %s: %s.", name, lengths,
                     time.text, exams);
}

static void judge_slot(Judge *judge, int slot, IntList courses)
{
    int seats = judge->input->slots[slot].seats;
    int64_t students = 0;
    FOR_EACH_IN (course, courses)
        students += judge->model->course_size[course];
    if (seats != NONE && students > seats)
        violation_scored(judge->violations, RULE_SLOT_SEATS, courses.count, students - seats,
                         (Concern){.courses = courses, .slot = LIST_OF(slot)},
                         "The slot at %s has %d seat%s for %lld students.",
                         time_name(judge, slot).text, seats, plural(seats), (long long)students);
}

/* Rooms without a building have one in common. */
static void judge_split(Judge *judge, int exam, int *rooms)
{
    const Sitting *sitting = &judge->sittings[exam];
    int buildings = 0;
    for (int i = 0; i < sitting->n_parts; i++) {
        int first = 0;
        rooms[i] = sitting->parts[i].room;
        while (judge->input->rooms[rooms[first]].building != judge->input->rooms[rooms[i]].building)
            first++;
        buildings += first == i;
    }
    int64_t each = rule_of(judge->model, RULE_ROOM_SPLIT)->settings[ROOM_SPLIT_BUILDING];
    if (sitting->n_parts > 1)
        violation(judge->violations, RULE_ROOM_SPLIT, sitting->n_parts - 1 + each * (buildings - 1),
                  about_event(judge, exam), "Exam %s is split over %d rooms%s: %s.",
                  event_name(judge, exam), sitting->n_parts,
                  buildings > 1 ? " in different buildings" : "",
                  ids_phrase(judge->input, ID_ROOM, (IntList){rooms, sitting->n_parts}));
}

static void judge_all(Judge *judge)
{
    const Model *model = judge->model;
    Booking *bookings = NEW(Booking, model->problem.length / 2);
    int *ids = NEW(int, model->n_events + model->n_rooms), count = 0;
    Pairs seated = {0};
    for (int exam = 0; exam < model->n_events; exam++) {
        const Sitting *sitting = &judge->sittings[exam];
        int course = model->events[exam].courses.items[0];
        for (const Part *part = sitting->parts; part < sitting->parts + sitting->n_parts; part++)
            bookings[count++] = (Booking){sitting->time.slot, part->room,
                                          model->events[exam].minutes, course, part->seats};
        if (model->courses[course].needs_room && model->course_size[course])
            pairs_add(&seated, sitting->time.slot, course);
        judge_split(judge, exam, ids);
        host_poll();
    }
    sort_items(bookings, count, sizeof *bookings, compare_bookings, NULL);
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && bookings[end].slot == bookings[first].slot &&
               bookings[end].room == bookings[first].room)
            end++;
        judge_room(judge, bookings + first, end - first, ids);
    }
    Lists courses = lists_from_pairs(&seated, model->calendar.n_slots);
    for (int slot = 0; slot < courses.count; slot++)
        judge_slot(judge, slot, list_at(&courses, slot));
    lists_free(&courses);
    FREE_ALL(bookings, ids);
}

const Family shared_rooms_family = {SPECS(specs), .judge = judge_all};
