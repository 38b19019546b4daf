/* Random universities under random rules: the search's costs must be the judge's. */
#include "check.h"
#include "draws.h"
#include "problems/course/grid/suites.h"
#include "properties.h"
#include "wishes.h"

static void add_slots(Input *input, Random *random)
{
    int a_day = random_chance(random, 0.1) ? 24 : 5;
    int dated = random_chance(random, 0.15) ? 2461417 : 0; /* a new week begins on its day 3 */
    bool mixed = random_chance(random, 0.5);
    for (int day = between(random, 1, 4), days = 5; day <= days; day++)
        for (int i = between(random, 1, a_day), time = 3600; i > 0; i--) {
            int id = input->n_slots, length = !mixed || random_chance(random, 0.8) ? 1800
                                              : a_day > 5                          ? 2400
                                                                                   : 9000;
            APPEND(input->slots, input->n_slots) =
                (SlotRow){id, dated + day, time, time + length, random_below(random, 3), NONE};
            time += length + (random_chance(random, 0.2) ? 1800 : 300);
        }
    input->ids[ID_SLOT].count = input->n_slots;
}

static void add_rooms(Input *input, Random *random)
{
    input->has_rooms = random_chance(random, 0.9);
    int count = !input->has_rooms ? 0 : random_chance(random, 0.1) ? 70 : between(random, 1, 5);
    for (int id = 0, seats = 1; id < count; id++)
        APPEND(input->rooms, input->n_rooms) =
            (RoomRow){id,
                      seats += random_below(random, 2 + 100 / count),
                      between(random, NONE, 2),
                      random_below(random, 3),
                      NONE,
                      .features = {{random_bits(random) & 3}, true}};
    input->ids[ID_ROOM].count = count;
    input->ids[ID_BUILDING].count = 3;
    if (random_chance(random, 0.4))
        for (int building = 0; building < 3; building++)
            APPEND(input->travel, input->n_travel) =
                (TravelRow){building, random_below(random, 3), between(random, 1, 50)};
}

static void add_courses(Input *input, Random *random)
{
    static const Weeks weeks[] = {0x15, 0x2a, 0x07, 0x38};
    double lengthy = rate(random, 0.4), weekly = rate(random, 0.5), differing = rate(random, 0.3);
    int count = input->ids[ID_COURSE].count = between(random, 1, 12);
    input->ids[ID_SUBJECT].count = 5;
    input->ids[ID_LECTURER].count = input->n_lecturers = 4;
    input->lecturers = NEW(LecturerRow, 4);
    for (int id = 0; id < count; id++) {
        CourseRow row = {
            .id = id,
            .subject = random_below(random, 5),
            .lecturer = between(random, NONE, 3),
            .size = at_times(random, 0.5, 0, 40),
            .meetings = between(random, 0, 3),
            .minutes = at_times(random, lengthy, 20, 110),
            .min_days = at_times(random, 0.5, 0, 3),
            .needs_room = random_chance(random, 0.9),
            .features = {{random_chance(random, 0.5) ? random_bits(random) & 3 : 0}, true},
            .weeks = random_chance(random, weekly) ? weeks[random_below(random, 4)] : 0};
        APPEND(input->courses, input->n_courses) = row;
        if (row.meetings && random_chance(random, differing))
            APPEND(input->meetings, input->n_meetings) =
                (MeetingRow){id,
                             between(random, 1, row.meetings),
                             at_times(random, lengthy, 20, 70),
                             {{1}, random_chance(random, 0.5)},
                             weekly > 0 ? weeks[id % 4] : 0};
        if (random_chance(random, 0.2))
            APPEND(input->course_lecturers, input->n_course_lecturers) =
                (CourseLecturerRow){id, random_below(random, 4), CREDIT};
        for (int room = 0; room < input->n_rooms && id % 4 == 3; room += between(random, 1, 3))
            APPEND(input->course_rooms, input->n_course_rooms) = (CourseRoomRow){id, room, NONE};
    }
}

/* Parents are of an earlier part, and of the same set or of all. */
static void add_parts(Input *input, Random *random)
{
    double divided = random_chance(random, 0.7) ? 0.7 : 0, linked = rate(random, 0.9),
           varied = rate(random, 0.5);
    int subjects = divided > 0 ? between(random, 1, 4) : 5;
    input->ids[ID_PART].count = 3;
    input->ids[ID_CONFIG].count = 2;
    for (CourseRow *row = input->courses; row < input->courses + input->n_courses; row++) {
        row->subject %= subjects;
        row->part = at_times(random, divided, 0, 2);
        row->config = at_times(random, varied, 0, 1);
        row->parent = NONE;
        for (const CourseRow *other = input->courses; other < row; other++)
            if (other->subject == row->subject && other->part < row->part &&
                (other->config == NONE || other->config == row->config) &&
                random_chance(random, linked))
                row->parent = other->id;
    }
}

static void add_course_students(Input *input, Random *random)
{
    double reserved = rate(random, 0.3);
    for (int course = 0; course < input->n_courses; course++)
        for (int student = random_chance(random, reserved) ? 0 : INT32_MAX;
             student < input->ids[ID_STUDENT].count; student++)
            if (random_chance(random, 0.5))
                APPEND(input->course_students, input->n_course_students) =
                    (CourseStudentRow){course, student};
}

static void add_students(Input *input, Random *random)
{
    double asks = rate(random, 0.7), limited = rate(random, 0.3), required = rate(random, 0.8);
    double registered = random_chance(random, 0.3) ? 0.05 : 0.2;
    int count = input->ids[ID_STUDENT].count = between(random, 1, 10);
    for (int student = 0; student < count; student++) {
        for (int course = 0; course < input->n_courses; course++)
            if (random_chance(random, registered))
                APPEND(input->registrations, input->n_registrations) =
                    (RegistrationRow){student, course, between(random, 1, 9)};
        for (int subject = 0; subject < 5; subject++)
            if (random_chance(random, asks))
                APPEND(input->requests, input->n_requests) =
                    (RequestRow){student, subject, between(random, 1, 4),
                                 random_chance(random, required), between(random, 1, 3)};
        if (student < 4 && random_chance(random, 0.15))
            APPEND(input->persons, input->n_persons) = (PersonRow){student, student};
        bool lecturer = student < 4 && random_chance(random, 0.5);
        int first = lecturer ? RULE_LECTURER_MAX_CONSECUTIVE : RULE_STUDENT_MAX_CONSECUTIVE;
        if (random_chance(random, limited))
            APPEND(input->limits, input->n_limits) =
                LIMIT(lecturer ? student : NONE, lecturer ? NONE : student,
                      first + random_below(random, 4), random_below(random, 3));
    }
    for (int subject = 0; subject < 5 && asks > 0; subject++)
        APPEND(input->prerequisites, input->n_prerequisites) =
            (PrerequisiteRow){subject, random_below(random, 5)};
}

static void add_availability(Input *input, Random *random)
{
    double chance = rate(random, 0.4);
    for (int slot = 0; slot < input->n_slots; slot++) {
        int owner = random_below(random, 4);
        if (!random_chance(random, chance) || (owner == 1 && !input->n_rooms))
            continue;
        APPEND(input->availability, input->n_availability) =
            RATING(owner == 0 ? random_below(random, 4) : NONE,
                   owner == 1 ? random_below(random, input->n_rooms) : NONE,
                   owner == 2 ? random_below(random, input->n_courses) : NONE,
                   owner == 3 ? random_below(random, input->ids[ID_STUDENT].count) : NONE, slot,
                   random_below(random, 4));
    }
}

static void add_relations(Input *input, Random *random)
{
    double chance = rate(random, 0.4);
    for (int course = 0; course < input->n_courses; course++) {
        if (!random_chance(random, chance))
            continue;
        RelationRow row = RELATION(course, random_below(random, input->n_courses),
                                   random_below(random, 7), at_times(random, 0.3, 0, 30));
        APPEND(input->relations, input->n_relations) = row;
        if (row.kind == RELATION_SAME_TIME)
            APPEND(input->relations, input->n_relations) =
                RELATION(course, row.other, RELATION_SAME_ROOM, NONE);
    }
}

static void add_places(Input *input, Random *random)
{
    double pinned = rate(random, 0.2), placed = rate(random, 0.9);
    for (int course = 0; course < input->n_courses; course++)
        for (int number = 1; number <= input->courses[course].meetings; number++) {
            int slot = at_times(random, 0.8, 0, input->n_slots - 1);
            int room = input->n_rooms ? at_times(random, 0.7, 0, input->n_rooms - 1) : NONE;
            if (random_chance(random, pinned))
                APPEND(input->pins, input->n_pins) = (PinRow){
                    course, NONE, random_chance(random, 0.5) ? number : NONE, slot, room, NONE};
            else if (random_chance(random, placed))
                APPEND(input->baseline, input->n_baseline) =
                    (PlacementRow){course, NONE, number, slot, room, NONE, NONE, NONE, false};
        }
}

/* A baseline may have a meeting more than its course has now, and classes for the requests. */
static void add_former_rows(Input *input, Random *random)
{
    if (!input->n_baseline)
        return;
    PlacementRow surplus = input->baseline[input->n_baseline - 1];
    surplus.meeting = input->courses[surplus.course].meetings + 1;
    surplus.slot = random_below(random, input->n_slots);
    APPEND(input->baseline, input->n_baseline) = surplus;
    for (int request = 0; request < input->n_requests; request++)
        APPEND(input->baseline_classes, input->n_baseline_classes) = (EnrolmentRow){
            input->requests[request].student, random_below(random, input->n_courses)};
}

/* Halls, ranked rooms, and meetings in several rooms with more pins and old rooms to match. */
static void add_room_wishes(Input *input, Random *random)
{
    double divided = rate(random, 0.4), several = rate(random, 0.4);
    for (int room = 0; room < min_int(input->n_rooms, 8); room++)
        for (int part = 0; part < room; part++)
            if (random_chance(random, divided))
                APPEND(input->room_parts, input->n_room_parts) = (RoomPartRow){room, part};
    for (int i = 0; i < input->n_course_rooms; i++) {
        CourseRoomRow *row = &input->course_rooms[i];
        row->penalty = random_below(random, 4);
        row->meeting = at_times(random, input->courses[row->course].meetings ? 0.3 : 0, 1, 1);
    }
    for (int course = 0; course < input->n_courses; course++)
        if (input->n_rooms > 1 && random_chance(random, several))
            input->courses[course].room_count = between(random, 2, min_int(input->n_rooms, 4));
    Input old = *input;
    input->baseline = NULL;
    input->n_baseline = 0;
    for (PlacementRow *row = old.baseline; row < old.baseline + old.n_baseline; row++)
        for (int left = max_int(old.courses[row->course].room_count, 1);
             left > 0 && row->room < max_int(old.n_rooms, 0);
             left--, row->room += between(random, 1, 2))
            APPEND(input->baseline, input->n_baseline) = *row;
}

/* A joint class pools its pins, and more of them than it takes rooms are an error. */
static void limit_pinned_rooms(Input *input, Random *random)
{
    int most = 1, rooms[2] = {0, input->n_rooms - 1};
    for (int course = 0; course < input->n_courses; course++)
        most = max_int(most, input->courses[course].room_count);
    for (int i = 0, count = input->n_pins; most > 1 && i < count; i++) {
        PinRow row = input->pins[i];
        if (row.room == NONE)
            continue;
        int first = random_below(random, 2);
        input->pins[i].room = rooms[first];
        row.room = rooms[!first];
        if (input->courses[row.course].room_count > 1 && random_chance(random, 0.5))
            APPEND(input->pins, input->n_pins) = row;
    }
}

static Input random_university(Random *random)
{
    Input input = {0};
    add_slots(&input, random);
    add_rooms(&input, random);
    add_courses(&input, random);
    add_parts(&input, random);
    add_students(&input, random);
    add_course_students(&input, random);
    add_availability(&input, random);
    add_relations(&input, random);
    add_places(&input, random);
    add_former_rows(&input, random);
    if (random_chance(random, 0.6))
        add_random_wishes(&input, PROBLEM_COURSE, random);
    add_room_wishes(&input, random);
    limit_pinned_rooms(&input, random);
    return input;
}

static Rules random_course_rules(Random *random)
{
    Rules rules = random_rules(&course_problem, random);
    bool soften = random_chance(random, 0.5);
    for (int id = RULE_SINGLE_CLASS_DAY; id <= RULE_LECTURER_IDLE_TIME; id++) {
        if (soften && rules.of[id].mode == MODE_HARD)
            rules.of[id].mode = MODE_SOFT;
        if (id >= RULE_UNMET_REQUESTS && random_chance(random, 0.3))
            rules.of[id].settings[0] = random_below(random, 4);
    }
    rules.of[RULE_ROOM_CAPACITY].settings[0] = random_below(random, 2);
    rules.of[RULE_LAST_SLOT].settings[0] = random_below(random, 2);
    rules.of[RULE_SLOT_LENGTH].settings[SLOT_LENGTH_SPAN] = random_below(random, 3);
    return rules;
}

static void test_incremental_costs_equal_plain_ones(void)
{
    for (int seed = 1; seed <= 500; seed++) {
        check_context("seed %d", seed);
        Random random = random_stream((uint64_t)seed, 0);
        Input input = random_university(&random);
        Rules rules = random_course_rules(&random);
        check_properties(&course_problem, &input, &rules, &random, 150);
        host_reset();
    }
}

static void test_construction_and_mending_heed_a_cancel(void)
{
    int both = 0;
    for (int seed = 1; seed <= 60; seed++) {
        check_context("seed %d", seed);
        Random random = random_stream((uint64_t)seed, 0);
        Input input = random_university(&random);
        Rules rules = random_course_rules(&random);
        both += check_cancelling(&course_problem, &input, &rules, &random) == 2;
        host_reset();
    }
    CHECK(both > 10);
}

static bool overlap(const Model *model, const Place *places, int course, int other_course)
{
    FOR_EACH_IN (i, list_at(&model->course_meetings, course))
        FOR_EACH_IN (j, list_at(&model->course_meetings, other_course)) {
            int a = model->meetings[i].event, b = model->meetings[j].event;
            if (model->meetings[i].weeks & model->meetings[j].weeks &&
                places[a].slot < places[b].slot + event_span(model, b, places[b].slot).slots &&
                places[b].slot < places[a].slot + event_span(model, a, places[a].slot).slots)
                return true;
        }
    return false;
}

static bool has_class(const Model *model, const int32_t *classes, int student, int course)
{
    bool has = registered_headcount(model, student, course);
    for (int i = first_choice_of(model, student); i < first_choice_of(model, student + 1); i++)
        has |= classes[i] == course;
    return has;
}

/* How often each thing was seen, to show that the inputs have it. */
typedef struct {
    int given, parents, priced_clashes;
} Seen;

static void check_clashes(const Model *model, const int32_t *genes, int choice, Seen *seen)
{
    const RequestRow *row = &model->input->requests[model->demand.request_of[choice]];
    const int32_t *classes = classes_of(model, genes);
    for (int i = first_choice_of(model, row->student); i < choice; i++)
        if (classes[i] != NONE && overlap(model, places_of(genes), classes[choice], classes[i])) {
            CHECK(row->required && model->input->requests[model->demand.request_of[i]].required);
            seen->priced_clashes++;
        }
    FOR_EACH_IN (course, list_at(&model->demand.committed, row->student))
        CHECK(row->required || !overlap(model, places_of(genes), classes[choice], course));
}

static void check_sections(const Model *model, const int32_t *genes, Seen *seen)
{
    const Input *input = model->input;
    const int32_t *classes = classes_of(model, genes);
    int64_t *students = NEW(int64_t, input->n_courses);
    for (int choice = 0; choice < model->demand.n_choices; choice++) {
        const RequestRow *row = &input->requests[model->demand.request_of[choice]];
        int course = classes[choice];
        if (course == NONE)
            continue;
        seen->given++;
        CHECK_EQUAL(input->courses[course].subject, row->subject);
        students[course] += row->headcount;
        CHECK(students[course] + model->demand.taken[course] <= model->course_size[course]);
        int parent = input->courses[course].parent;
        CHECK(parent == NONE || has_class(model, classes, row->student, parent));
        seen->parents += parent != NONE;
        check_clashes(model, genes, choice, seen);
    }
    Violations violations = {.rules = model->rules, .listed = true};
    judge_timetable(&model->problem, genes, &violations);
    for (int i = 0; i < violations.count; i++)
        CHECK(violations.items[i].rule != RULE_ENROLMENT);
}

/* Returns whether it takes several. */
static bool check_rooms_taken(const Model *model, const int32_t *genes, int event)
{
    const Event *own = &model->events[event];
    Suite suite = suite_of((const Grid *)model, genes, event);
    CHECK_EQUAL(suite.count, own->needs_room ? own->room_count : 0);
    for (int i = 1; i < suite.count; i++) {
        CHECK(suite.rooms[i] >= 0 && !list_has((IntList){suite.rooms, i}, suite.rooms[i]));
        CHECK(own->pin.room != NONE || suite.rooms[i] < suite.rooms[0]);
    }
    FOR_EACH_IN (room, list_at(&model->pinned_rooms, event))
        CHECK(list_has(rooms_in(&suite), room));
    return suite.count > 1;
}

static void test_pins_hold_and_only_required_classes_clash(void)
{
    int pins = 0, suites = 0;
    Seen seen = {0};
    for (int seed = 1001; seed <= 1200; seed++) {
        check_context("seed %d", seed);
        Random random = random_stream((uint64_t)seed, 0);
        Input input = random_university(&random);
        Rules rules = random_course_rules(&random);
        const Model *model = (Model *)course_problem.build(&input, &rules);
        const ProblemOps *ops = model->problem.ops;
        State *state = ops->new_state(&model->problem);
        Heat heat = {.record = {NONE, NONE}};
        heat_set(&heat, 30, 30);
        ops->construct(state, &random);
        for (int burst = 0; burst < 20; burst++) {
            ops->anneal(state, &heat, &random, 100);
            check_sections(model, state->genes, &seen);
            for (int event = 0; event < model->n_events; event++) {
                Place pin = model->events[event].pin, place = places_of(state->genes)[event];
                CHECK(pin.slot == NONE || pin.slot == place.slot);
                CHECK(pin.room == NONE || pin.room == place.room);
                suites += check_rooms_taken(model, state->genes, event);
                pins += pin.slot != NONE;
            }
        }
        host_reset();
    }
    CHECK(pins > 1000 && suites > 1000);
    check_context("%d given, %d parents, %d clashes", seen.given, seen.parents,
                  seen.priced_clashes);
    CHECK(seen.given > 1000 && seen.parents > 100 && seen.priced_clashes > 100);
}

static bool may_wait_among_rivals(int rivals)
{
    Input input = {.ids = {[ID_SLOT].count = 2,
                           [ID_STUDENT].count = 1,
                           [ID_SUBJECT].count = 1,
                           [ID_COURSE].count = rivals + 1}};
    for (int id = 0; id < 2; id++)
        APPEND(input.slots, input.n_slots) = (SlotRow){id, id + 1, 3600, 7200, 0, NONE};
    for (int id = 0; id <= rivals; id++) {
        APPEND(input.courses, input.n_courses) =
            (CourseRow){.id = id, .lecturer = NONE, .size = NONE, .meetings = 1, .minutes = NONE};
        APPEND(input.registrations, input.n_registrations) = (RegistrationRow){0, id, 1};
    }
    Rules rules = default_rules(PROBLEM_COURSE, true);
    return course_problem.build(&input, &rules)->genes_can_wait;
}

static void test_nothing_waits_that_could_not_return(void)
{
    CHECK(may_wait_among_rivals(20));
    CHECK(!may_wait_among_rivals(21));
}

int main(void)
{
    RUN(test_incremental_costs_equal_plain_ones);
    RUN(test_construction_and_mending_heed_a_cancel);
    RUN(test_pins_hold_and_only_required_classes_clash);
    RUN(test_nothing_waits_that_could_not_return);
    return finish();
}
