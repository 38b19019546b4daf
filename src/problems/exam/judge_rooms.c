/* The plain statement of the rules about rooms and seats. */
#include <inttypes.h>

#include "engine/text.h"
#include "problems/exam/exam.h"

typedef struct {
    int slot, room, minutes, exam, seats;
} Booking;

static int compare_bookings(const void *first, const void *second, const void *context)
{
    const Booking *a = first, *b = second;
    (void)context;
    if (a->slot != b->slot)
        return a->slot - b->slot;
    return a->room != b->room ? a->room - b->room : a->minutes - b->minutes;
}

static void judge_booking(const Judge *judge, const Booking *booking, int company)
{
    const ExamModel *model = judge->model;
    const Exam *exam = &model->exams[booking->exam];
    const char *name = exam_name(model, booking->exam);
    const char *room = id_text(judge->input, ID_ROOM, booking->room);
    int penalty = judge->input->rooms[booking->room].penalty;
    Concern about = {.courses = LIST_OF(exam->course),
                     .room = LIST_OF(booking->room),
                     .slot = LIST_OF(booking->slot)};

    if (!exam_suits_room(model, booking->exam, booking->room))
        violation(judge->violations, RULE_ROOM_FIT, 1, about,
                  "Exam %s is in room %s, which lacks a feature that it needs or is not one of its "
                  "rooms.",
                  name, room);
    if (exam->exclusive && company)
        violation(judge->violations, RULE_ROOM_EXCLUSIVE, 1, about,
                  "Exam %s needs a room to itself, but shares room %s with %d other%s.", name, room,
                  company, plural(company));
    if (penalty)
        violation(judge->violations, RULE_ROOM_PENALTY, penalty, about,
                  "Exam %s is in room %s, which has a penalty of %d.", name, room, penalty);
    judge_hour(&model->hours[ID_ROOM], booking->room, booking->slot, about, judge->violations);
}

static void judge_room(const Judge *judge, const Booking *bookings, int count, int *ids)
{
    const ExamModel *model = judge->model;
    int slot = bookings->slot, room = bookings->room, lengths = 0;
    int64_t seats = 0;
    for (int i = 0; i < count; i++) {
        judge_booking(judge, &bookings[i], count - 1);
        ids[i] = model->exams[bookings[i].exam].course;
        seats += bookings[i].seats;
        lengths += i == 0 || bookings[i].minutes != bookings[i - 1].minutes;
    }
    Concern about = {
        .courses = exam_sorted_ids(ids, count), .room = LIST_OF(room), .slot = LIST_OF(slot)};
    const char *name = id_text(judge->input, ID_ROOM, room);
    int64_t over = excess(seats, model->capacity[room]);
    if (over)
        violation_scored(judge->violations, RULE_ROOM_CAPACITY,
                         judged_price(judge, RULE_ROOM_CAPACITY, count, over), about,
                         "Room %s seats %d, but exam%s %s put%s %" PRId64 " students in it at %s.",
                         name, model->capacity[room], plural(count),
                         ids_phrase(judge->input, ID_COURSE, about.courses), count == 1 ? "s" : "",
                         seats, SLOT_TEXT(model, slot));
    if (count > 1)
        violation_scored(judge->violations, RULE_ROOM_CLASH,
                         judged_price(judge, RULE_ROOM_CLASH, count - 1, count - 1), about,
                         "Exams %s share room %s at %s.",
                         ids_phrase(judge->input, ID_COURSE, about.courses), name,
                         SLOT_TEXT(model, slot));
    if (lengths > 1)
        violation_scored(judge->violations, RULE_MIXED_DURATIONS,
                         judged_price(judge, RULE_MIXED_DURATIONS, lengths - 1, lengths - 1), about,
                         "Room %s has exams of %d different lengths at %s: %s.", name, lengths,
                         SLOT_TEXT(model, slot),
                         ids_phrase(judge->input, ID_COURSE, about.courses));
}

static void judge_parts(const Judge *judge, int e, int *ids, int *last_user)
{
    const ExamModel *model = judge->model;
    const Place *place = place_in(model, judge->genes, e);
    IntList rooms = {ids, parts_used(&model->exams[e], place)}, old = list_at(&model->old_rooms, e);
    Concern about = {.courses = LIST_OF(model->exams[e].course), .slot = LIST_OF(place->slot)};
    int buildings = 0;
    for (int i = 0; i < rooms.count; i++) {
        ids[i] = place->parts[i].room;
        buildings += last_user[model->building[ids[i]]] != e + 1;
        last_user[model->building[ids[i]]] = e + 1;
    }
    int64_t for_building = exam_rule(model, RULE_ROOM_SPLIT)->settings[ROOM_SPLIT_BUILDING];
    if (rooms.count > 1)
        violation(judge->violations, RULE_ROOM_SPLIT,
                  rooms.count - 1 + for_building * (buildings - 1), about,
                  "Exam %s is split over %d rooms%s: %s.", exam_name(model, e), rooms.count,
                  buildings > 1 ? " in different buildings" : "",
                  ids_phrase(judge->input, ID_ROOM, rooms));
    if (old.count && list_compare(old, rooms))
        violation(judge->violations, RULE_CHANGES,
                  exam_rule(model, RULE_CHANGES)->settings[EXAM_CHANGE_ROOM], about,
                  "Exam %s has moved from room%s %s to %s.", exam_name(model, e), plural(old.count),
                  ids_phrase(judge->input, ID_ROOM, old), ids_phrase(judge->input, ID_ROOM, rooms));
}

static void judge_slot_seats(const Judge *judge, int *ids)
{
    const ExamModel *model = judge->model;
    Pairs pairs = {0};
    for (int exam = 0; exam < model->n_exams; exam++)
        if (model->exams[exam].seats && judge->input->slots[judged_slot(judge, exam)].seats != NONE)
            pairs_add(&pairs, judged_slot(judge, exam), exam);
    Lists exams = lists_from_pairs(&pairs, model->n_slots);
    for (int slot = 0; slot < model->n_slots; slot++) {
        int seats = judge->input->slots[slot].seats, count = 0;
        int64_t students = 0;
        FOR_EACH_IN (exam, list_at(&exams, slot)) {
            ids[count++] = model->exams[exam].course;
            students += model->exams[exam].seats;
        }
        if (count && students > seats)
            violation_scored(judge->violations, RULE_SLOT_SEATS,
                             judged_price(judge, RULE_SLOT_SEATS, count, students - seats),
                             (Concern){.courses = {ids, count}, .slot = LIST_OF(slot)},
                             "The slot at %s has %d seat%s for %" PRId64 " students.",
                             SLOT_TEXT(model, slot), seats, plural(seats), students);
    }
    lists_free(&exams);
}

void exam_judge_rooms(const Judge *judge)
{
    const ExamModel *model = judge->model;
    Booking *bookings = NEW(Booking, model->problem.length / 2);
    int *ids = NEW(int, model->n_exams + model->most_parts), count = 0;
    int *last_user = NEW(int, model->n_buildings);
    for (int e = 0; e < model->n_exams; e++) {
        const Place *place = place_in(model, judge->genes, e);
        int minutes = judge->input->courses[model->exams[e].course].exam_minutes;
        for (int i = parts_used(&model->exams[e], place) - 1; i >= 0; i--)
            bookings[count++] =
                (Booking){place->slot, place->parts[i].room, minutes, e, place->parts[i].seats};
        judge_parts(judge, e, ids, last_user);
    }
    sort_items(bookings, count, sizeof *bookings, compare_bookings, NULL);
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && bookings[end].slot == bookings[first].slot &&
               bookings[end].room == bookings[first].room)
            end++;
        judge_room(judge, bookings + first, end - first, ids);
    }
    judge_slot_seats(judge, ids);
    host_free(bookings);
    host_free(ids);
    host_free(last_user);
}
