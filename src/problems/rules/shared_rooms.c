/*
 * The rules about exams that share a room or a slot's seats, or are split. The search prices them
 * from the load of each room, in exam/occupancy.c.
 */
#include "problems/common/parties.h"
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

static IntList courses_of(Judge *judge, Gatherer *gatherer, IntList exams)
{
    gatherer->turn++;
    gatherer->count = 0;
    FOR_EACH_IN (exam, exams) {
        int course = judge->model->meetings[exam].course;
        if (gatherer->seen[course] != gatherer->turn)
            gatherer->items[gatherer->count++] = course;
        gatherer->seen[course] = gatherer->turn;
    }
    return sort_ints(gatherer->items, gatherer->count);
}

/* An exam counts once in a room, however many of its parties are there. */
static bool opens_exam(const RoomUse *uses, int i)
{
    return i == 0 || uses[i].exam != uses[i - 1].exam || uses[i].room != uses[i - 1].room ||
           uses[i].slot != uses[i - 1].slot;
}

static void judge_company(Judge *judge, const RoomUse *use, int exams, int parties)
{
    const Party *party = &judge->model->parties[use->party];
    int course = judge->model->meetings[use->exam].course;
    Concern about = {LIST_OF(course), .room = LIST_OF(use->room), .slot = LIST_OF(use->slot)};
    if (exams > 1 && judge->model->courses[course].room_exclusive)
        violation(judge->violations, RULE_ROOM_EXCLUSIVE, 1, about,
                  "Exam %s needs a room to itself, but shares room %s with %d other%s.",
                  event_name(judge, use->exam), room_name(judge, use->room), exams - 1,
                  plural(exams - 1));
    if (parties > 1 && party->is_alone)
        violation(judge->violations, RULE_ACCOMMODATION, 1,
                  concern_with(about, ID_STUDENT, party->students),
                  "%s to sit exam %s alone, but room %s is shared at %s.",
                  who_has(judge->input, ID_STUDENT, party->students), event_name(judge, use->exam),
                  room_name(judge, use->room), time_name(judge, use->slot).text);
}

/* An exam's room_capacity and room_clash are here too, as they depend on its company. */
static void judge_room(Judge *judge, const RoomUse *uses, int parties, int *ids, Gatherer *courses)
{
    int slot = uses->slot, room = uses->room, lengths = 0, count = 0;
    int capacity = exam_capacity(&judge->input->rooms[room]);
    const char *name = room_name(judge, room);
    TimeText time = time_name(judge, slot);
    int64_t seats = 0;
    for (int i = 0; i < parties; i++) {
        if (opens_exam(uses, i))
            ids[count++] = uses[i].exam;
        seats += uses[i].seats;
        lengths += i == 0 || uses[i].minutes != uses[i - 1].minutes;
    }
    for (int i = 0; i < parties; i++)
        judge_company(judge, &uses[i], opens_exam(uses, i) ? count : 1, parties);
    Concern about = {courses_of(judge, courses, (IntList){ids, count}), .room = LIST_OF(room),
                     .slot = LIST_OF(slot)};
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

/* Exams may share a room, but in a hall and its part they would count the same seats twice. */
static void judge_halls(Judge *judge, const RoomUse *uses, int count)
{
    const Model *model = judge->model;
    for (const RoomUse *a = uses; a < uses + count; a++, host_poll())
        for (const RoomUse *b = a + 1;
             b < uses + count && b->slot == a->slot && overlapping_rooms(model, a->room).count;
             b++) {
            if (a->room == b->room || !rooms_overlap(model, a->room, b->room) ||
                !opens_exam(uses, (int)(b - uses)) || !opens_exam(uses, (int)(a - uses)))
                continue;
            violation(
                judge->violations, RULE_ROOM_CAPACITY, 1,
                (Concern){
                    LIST_OF_TWO(model->meetings[a->exam].course, model->meetings[b->exam].course),
                    .room = LIST_OF(a->room), .slot = LIST_OF(a->slot)},
                "Exam %s is in room %s and exam %s in room %s at %s, but the two rooms overlap.",
                event_name(judge, a->exam), room_name(judge, a->room), event_name(judge, b->exam),
                room_name(judge, b->room), time_name(judge, a->slot).text);
        }
}

static void judge_slot(Judge *judge, int slot, IntList exams, Gatherer *courses)
{
    int seats = judge->input->slots[slot].seats;
    int64_t students = 0;
    FOR_EACH_IN (exam, exams)
        students += judge->model->events[exam].size;
    if (seats != NONE && students > seats)
        violation_scored(
            judge->violations, RULE_SLOT_SEATS, exams.count, students - seats,
            (Concern){.courses = courses_of(judge, courses, exams), .slot = LIST_OF(slot)},
            "The slot at %s has %d seat%s for %lld students.", time_name(judge, slot).text, seats,
            plural(seats), (long long)students);
}

/* Rooms without a building have one in common. */
static void judge_split(Judge *judge, int party, int *rooms)
{
    const Sitting *sitting = &judge->sittings[party];
    int buildings = 0, exam = judge->model->parties[party].exam;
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
                  about_event(judge, exam), "%s %s is split over %d rooms%s: %s.",
                  party == exam ? "Exam" : "An accommodation in exam", event_name(judge, exam),
                  sitting->n_parts, buildings > 1 ? " in different buildings" : "",
                  ids_phrase(judge->input, ID_ROOM, (IntList){rooms, sitting->n_parts}));
}

static void judge_all(Judge *judge)
{
    const Model *model = judge->model;
    int *ids = NEW(int, model->n_events + model->n_rooms), count;
    RoomUse *uses = list_room_uses(judge->layout, &count);
    Gatherer courses = gatherer_new(model->n_courses);
    Pairs seated = {0};
    for (int exam = 0; exam < model->n_events; exam++, host_poll()) {
        Time time = judge->sittings[exam].time;
        if (model->courses[model->meetings[exam].course].needs_room && model->events[exam].size)
            for (int slot = time.slot; slot < time.end; slot++)
                pairs_add(&seated, slot, exam);
        FOR_EACH_PARTY (party, model, exam)
            judge_split(judge, party, ids);
    }
    for (int first = 0, end = 0; first < count; first = end) {
        end = end_of_room(uses, count, first);
        judge_room(judge, uses + first, end - first, ids, &courses);
    }
    judge_halls(judge, uses, count);
    Lists exams = lists_from_pairs(&seated, model->calendar.n_slots);
    for (int slot = 0; slot < exams.count; slot++)
        judge_slot(judge, slot, list_at(&exams, slot), &courses);
    lists_free(&exams);
    gatherer_free(&courses);
    FREE_ALL(uses, ids);
}

const Family shared_rooms_family = {SPECS(specs), .judge = judge_all};
