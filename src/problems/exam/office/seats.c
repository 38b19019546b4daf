/*
 * Which students sit in which of an exam's rooms. A party fills its rooms in the order of their
 * ids and of its students', so each door can show a range. Rows only say how many an exam has in a
 * room, so reading them back means finding the parties again.
 */
#include <string.h>

#include "engine/flow.h"
#include "problems/exam/office/office.h"

enum { COST_OF_MISFIT = 1 << 20, COST_OF_OVERFLOW = 1 << 24 };

static int heads_in(const Model *model, int exam, int student)
{
    return registered_headcount(model, student, model->meetings[exam].course);
}

static int party_of(const Model *model, int exam, int student)
{
    const Allowance *allowance = allowance_of(model, exam, student);
    return allowance ? allowance->party : exam;
}

static IntList candidates_of(const ExamModel *model, int party)
{
    const Party *own = &model->base.parties[party];
    return party == own->exam ? list_at(&model->candidates, model->exams[party].course)
                              : own->students;
}

static void add_seat(const Model *model, SeatList *list, int exam, int student, int seats)
{
    list->students[list->count] = student;
    list->seats[list->count] = seats;
    list->extra_seconds[list->count++] =
        min_int(sitting_time(model, exam, student, list->slot).ends, SECONDS_A_DAY) - list->ends;
}

/* The last room takes whoever is left, and seats beyond the registered stay without a name. */
static void list_party(const Layout *layout, int party, Timetable *timetable)
{
    const Model *model = layout->model;
    const Sitting *sitting = &layout->sittings[party];
    int exam = model->parties[party].exam, next = 0, seated = 0;
    IntList students = candidates_of((const ExamModel *)model, party);
    for (int i = 0; i < max_int(sitting->n_parts, 1); i++) {
        int free = i + 1 < sitting->n_parts ? sitting->parts[i].seats : INT32_MAX;
        int most = min_int(free, students.count - next);
        SeatList list = {model->meetings[exam].course,
                         paper_shown(model, exam),
                         sitting->time.slot,
                         sitting->n_parts ? sitting->parts[i].room : NONE,
                         sitting->time.ends,
                         party != exam,
                         0,
                         NEW(int, most),
                         NEW(int, most),
                         NEW(int, most)};
        while (free && next < students.count) {
            int student = students.items[next];
            int left = party_of(model, exam, student) == party
                           ? heads_in(model, exam, student) - seated
                           : 0;
            if (left)
                add_seat(model, &list, exam, student, min_int(left, free));
            seated = left > free ? seated + free : 0;
            next += left <= free;
            free -= min_int(left, free);
        }
        if (list.count)
            APPEND(timetable->seat_lists, timetable->n_seat_lists) = list;
    }
}

void office_list_seats(const Layout *layout, Timetable *timetable)
{
    for (int exam = 0; exam < layout->model->n_events; exam++, host_poll())
        FOR_EACH_PARTY (party, layout->model, exam)
            list_party(layout, party, timetable);
}

static Part *segment_at(const ExamModel *model, Seating *seating, int party)
{
    return seating->parts + model->segments[party].first;
}

/* Gives each room the students up to the last that it had, so that a newcomer shifts nobody. */
static void recount(const ExamModel *model, int party, OldSeats old, Seating *seating)
{
    const Model *base = &model->base;
    Part *parts = segment_at(model, seating, party);
    int exam = base->parties[party].exam, used = parts_of(model, seating, party).count, named = 0;
    int *last = new_nones(used), *seats = NEW(int, used);
    bool has_cohorts = false;
    for (const SeatRow *row = old.rows; row < old.rows + old.count; row++)
        for (int i = 0; i < used; i++)
            if (parts[i].room == row->room && row->student != NONE &&
                row->apart == (party != exam) &&
                (party == exam || party_of(base, exam, row->student) == party)) {
                has_cohorts |= party == exam && heads_in(base, exam, row->student) > 1;
                last[i] = row->student;
                named = max_int(named, i);
            }
    int at = 0;
    FOR_EACH_IN (student, candidates_of(model, party)) {
        while (at < named && student > last[at])
            at++;
        seats[at] += party_of(base, exam, student) == party ? heads_in(base, exam, student) : 0;
    }
    int64_t rest = base->parties[party].size;
    for (int i = 0; i < used && !has_cohorts; i++) {
        parts[i].seats = i < named ? seats[i] : max_int(parts[i].seats, 0);
        rest -= i == named ? 0 : parts[i].seats;
    }
    if (!has_cohorts)
        parts[named].seats = (int)max_int64(rest, 0);
    FREE_ALL(last, seats);
}

/* A party that is new has no rooms afterwards. */
void office_recall_seats(const ExamModel *model, int exam, Seating *seating)
{
    const Model *base = &model->base;
    OldSeats old = old_seats_of(base, exam);
    int used = parts_of(model, seating, exam).count, kept = 0;
    if (!old.count)
        return;
    for (const SeatRow *row = old.rows; row < old.rows + old.count; row++) {
        int party = party_of(base, exam, row->student);
        PartList own = parts_of(model, seating, party);
        if (!row->apart || row->room == NONE)
            continue;
        if (party != exam && !has_room(own, row->room) && own.count < model->segments[party].parts)
            insert_part(segment_at(model, seating, party), own.count, (Part){row->room, 0});
        for (int i = 0; i < used; i++)
            if (seating->parts[i].room == row->room)
                seating->parts[i].seats = (int)excess(
                    seating->parts[i].seats, max_int(heads_in(base, exam, row->student), 1));
    }
    for (int i = 0; i < used; i++)
        if (!was_apart(old, seating->parts[i].room))
            seating->parts[kept++] = seating->parts[i];
    /* Whoever has lost an accommodation stays where they were, for want of another room. */
    for (kept += !kept && used && !model->exams[exam].is_emptied; kept < used; kept++)
        seating->parts[kept] = (Part){NONE, NONE};
    FOR_EACH_PARTY (party, base, exam)
        if (parts_of(model, seating, party).count)
            recount(model, party, old, seating);
}

/* The rooms of one exam's rows, to be dealt to its parties. */
typedef struct {
    const ExamModel *model;
    int exam, slot, count;
    Part *rooms;
    const int *exams_in; /* per room, in that slot */
} Dealing;

static Cost misfit_of(const Dealing *dealing, int party, Part room)
{
    const Model *base = &dealing->model->base;
    const Party *own = &base->parties[party];
    IntList pinned = list_at(&base->pinned_rooms, dealing->exam);
    int64_t faults = hard_part(presence_price(base, ID_ROOM, room.room, own->held, dealing->slot));
    if (party == dealing->exam)
        faults += pinned.count ? 4 * !list_has(pinned, room.room)
                               : !room_suits(base, &base->events[party], room.room);
    else
        faults += party_room_price(base, own, room.room) > 0;
    if (own->is_alone)
        faults += dealing->exams_in[room.room] > 1 || list_has(pinned, room.room) ||
                  (room.seats != NONE ? room.seats != own->size
                                      : dealing->model->capacity[room.room] < own->size);
    /* Other things being equal, the main party has the large rooms. */
    return faults * COST_OF_MISFIT +
           (party == dealing->exam
                ? 0
                : min_int(dealing->model->capacity[room.room], COST_OF_MISFIT / 2));
}

/* Rooms are its first nodes, and then parties in their order. With `alone`, each of those is one
 * unit. */
static Flow send_parties(const Dealing *dealing, bool alone)
{
    const Model *base = &dealing->model->base;
    int node = FLOW_FIRST_NODE + dealing->count, wanted = 0;
    Flow flow = flow_new(node + 1 + base->first_apart[dealing->exam + 1] -
                         base->first_apart[dealing->exam]);
    for (int i = 0; i < dealing->count; i++) {
        Part room = dealing->rooms[i];
        flow_add(&flow, FLOW_FIRST_NODE + i, FLOW_SINK,
                 alone                ? 1
                 : room.seats != NONE ? room.seats
                                      : dealing->model->capacity[room.room],
                 0);
        flow_add(&flow, FLOW_FIRST_NODE + i, FLOW_SINK, INT32_MAX / 2, COST_OF_OVERFLOW);
    }
    FOR_EACH_PARTY (party, base, dealing->exam) {
        int units = alone ? base->parties[party].is_alone : (int)base->parties[party].size;
        flow_add(&flow, FLOW_SOURCE, node, units, 0);
        for (int i = 0; i < dealing->count; i++)
            flow_add(&flow, node, FLOW_FIRST_NODE + i, units,
                     misfit_of(dealing, party, dealing->rooms[i]));
        wanted += units;
        node++;
    }
    flow_send(&flow, wanted, INT64_MAX);
    return flow;
}

/* Where a row leaves its seats open, a room for one who sits alone has theirs only. */
static void close_rooms_alone(const Dealing *dealing)
{
    const Model *base = &dealing->model->base;
    Flow flow = send_parties(dealing, true);
    int node = FLOW_FIRST_NODE + dealing->count;
    FOR_EACH_PARTY (party, base, dealing->exam) {
        int head = flow_follow(&flow, node++);
        if (head != NONE && dealing->rooms[head - FLOW_FIRST_NODE].seats == NONE)
            dealing->rooms[head - FLOW_FIRST_NODE].seats = (int)base->parties[party].size;
    }
    flow_free(&flow);
}

void office_deal_rooms(const ExamModel *model, int exam, Seating *seating, const int *exams_in)
{
    const Model *base = &model->base;
    int count = parts_of(model, seating, exam).count, node = FLOW_FIRST_NODE + count;
    Dealing dealing = {model, exam, seating->slot, count, NEW(Part, count), exams_in};
    int *apart = NEW(int, count), *sent = NEW(int, count);
    memcpy(dealing.rooms, seating->parts, (size_t)count * sizeof(Part));
    close_rooms_alone(&dealing);
    Flow flow = send_parties(&dealing, false);
    FOR_EACH_APART (party, base, exam) {
        Part *parts = segment_at(model, seating, party);
        int used = 0;
        node++;
        for (int head; (head = flow_follow(&flow, node)) != NONE; host_poll())
            sent[head - FLOW_FIRST_NODE]++;
        for (int i = 0; i < count; sent[i++] = 0) {
            if (sent[i] && used < model->segments[party].parts)
                parts[used++] = (Part){dealing.rooms[i].room, 0};
            if (sent[i])
                parts[used - 1].seats += sent[i];
            apart[i] += sent[i];
        }
    }
    for (int head; (head = flow_follow(&flow, FLOW_FIRST_NODE + count)) != NONE; host_poll())
        sent[head - FLOW_FIRST_NODE]++;
    memset(seating->parts, NONE, (size_t)count * sizeof(Part));
    for (int i = 0, used = 0; i < count; i++) {
        Part room = dealing.rooms[i];
        if (sent[i] || !apart[i] || list_has(list_at(&base->pinned_rooms, exam), room.room))
            seating->parts[used++] = (Part){room.room, room.seats == NONE ? NONE : sent[i]};
    }
    flow_free(&flow);
    FREE_ALL(dealing.rooms, apart, sent);
}
