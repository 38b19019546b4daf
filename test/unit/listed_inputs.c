#include "listed_inputs.h"

#include "check.h"
#include "draws.h"
#include "problems/rules/hooks.h"
#include "properties.h"
#include "wishes.h"

#define NO_MORE_4 NONE, NONE, NONE, NONE

enum { PATTERNS = 3, SUBJECTS = 4, LECTURERS = 4, PARTS = 3 };

static Weeks some_weeks(Random *random, double chance)
{
    static const Weeks weeks[] = {0x15, 0x2a, 0x07, 0x3c, 0x0e | (Weeks)1 << 63};
    return random_chance(random, chance) ? weeks[random_below(random, COUNT_OF(weeks))] : 0;
}

/* On Monday to Thursday, some of which may come after the week's Sunday. */
static void add_slots(Input *input, Random *random)
{
    input->week_shift = random_chance(random, 0.3) ? between(random, 1, 6) : 0;
    for (int day = input->week_shift + 1; day <= input->week_shift + 7; day++)
        for (int i = weekday_of(day) > 4 ? 0 : between(random, 1, 3), time = 3600; i > 0; i--) {
            int id = input->n_slots, length = random_chance(random, 0.8) ? 1800 : 4500;
            APPEND(input->slots, input->n_slots) =
                (SlotRow){id, day, time, time + length, random_below(random, 3), NONE};
            time += length + (random_chance(random, 0.2) ? 1800 : 300);
        }
    input->ids[ID_SLOT].count = input->n_slots;
}

static void add_patterns(Input *input, Random *random)
{
    double weekly = rate(random, 0.5);
    input->ids[ID_PATTERN].count = PATTERNS;
    for (int pattern = 0; pattern < PATTERNS; pattern++)
        for (int i = random_chance(random, 0.03) ? 90 : between(random, 1, 6); i > 0; i--) {
            int starts = 3600 + 1050 * random_below(random, 10), days = 0;
            for (int left = between(random, 1, 3); left > 0; left--)
                days |= 1 << between(random, 1, random_chance(random, 0.9) ? 4 : 7);
            PatternRow row = {pattern,
                              days,
                              starts,
                              starts + 1050 * between(random, 1, 4) - 300 * random_below(random, 2),
                              random_below(random, 6) / 2,
                              some_weeks(random, weekly)};
            if (pattern && random_chance(random, 0.3))
                row = input->patterns[random_below(random, input->n_patterns)];
            row.pattern = pattern;
            APPEND(input->patterns, input->n_patterns) = row;
        }
}

static void add_travel(Input *input, Random *random)
{
    input->ids[ID_BUILDING].count = 3;
    for (int room = 0; room < min_int(input->n_rooms, 5); room++)
        for (int other = 0; other < min_int(input->n_rooms, 5); other++)
            if (other != room && random_chance(random, 0.2))
                APPEND(input->travel, input->n_travel) =
                    (TravelRow){NONE, NONE, random_below(random, 50), room, other};
    input->n_room_travel = input->n_travel;
    for (int building = 0; building < 3; building++)
        APPEND(input->travel, input->n_travel) =
            (TravelRow){building, random_below(random, 3), between(random, 1, 50), NONE, NONE};
}

static void add_rooms(Input *input, Random *random)
{
    input->has_rooms = random_chance(random, 0.9);
    int count = !input->has_rooms ? 0 : random_chance(random, 0.05) ? 20 : between(random, 1, 5);
    double divided = rate(random, 0.3);
    for (int id = 0, seats = 8; id < count; id++) {
        APPEND(input->rooms, input->n_rooms) =
            (RoomRow){id,
                      seats += random_below(random, 2 + 100 / count),
                      between(random, NONE, 2),
                      random_below(random, 3),
                      NONE,
                      .features = {{random_bits(random) & 3}, true}};
        for (int part = 0; part < id && id < 8; part++)
            if (random_chance(random, divided))
                APPEND(input->room_parts, input->n_room_parts) = (RoomPartRow){id, part};
    }
    input->ids[ID_ROOM].count = count;
    if (random_chance(random, 0.5))
        add_travel(input, random);
}

static void add_courses(Input *input, Random *random, int most)
{
    double on_slots = rate(random, 0.4), lengthy = rate(random, 0.3), weekly = rate(random, 0.4);
    double several = input->n_rooms > 1 ? rate(random, 0.3) : 0;
    int most_seats = random_chance(random, 0.3) ? 6 : 24;
    int count = input->ids[ID_COURSE].count = between(random, 1, most);
    input->ids[ID_SUBJECT].count = SUBJECTS;
    input->ids[ID_LECTURER].count = input->n_lecturers = LECTURERS;
    input->lecturers = NEW(LecturerRow, LECTURERS);
    for (int id = 0; id < count; id++) {
        int pattern = id && random_chance(random, on_slots) ? NONE : random_below(random, PATTERNS);
        CourseRow row = {
            .id = id,
            .subject = random_below(random, SUBJECTS),
            .lecturer = between(random, NONE, LECTURERS - 1),
            .size = at_times(random, 0.6, 0, most_seats),
            .meetings = pattern == NONE ? between(random, 0, 3) : !id || random_chance(random, 0.9),
            .minutes = at_times(random, lengthy, 15, 70),
            .min_days = at_times(random, 0.3, 0, 3),
            .needs_room = random_chance(random, 0.9),
            .features = {{random_chance(random, 0.3) ? random_bits(random) & 3 : 0}, true},
            .weeks = some_weeks(random, weekly),
            .room_count = max_int(at_times(random, several, 2, min_int(input->n_rooms, 3)), 1),
            .pattern = pattern,
            .part = NONE,
            .parent = NONE,
            .config = NONE};
        APPEND(input->courses, input->n_courses) = row;
        if (row.meetings && random_chance(random, weekly / 2))
            APPEND(input->meetings, input->n_meetings) =
                (MeetingRow){id,
                             between(random, 1, row.meetings),
                             at_times(random, lengthy, 20, 70),
                             {{1}, random_chance(random, 0.5)},
                             some_weeks(random, 1)};
        if (random_chance(random, 0.2))
            APPEND(input->course_lecturers, input->n_course_lecturers) =
                (CourseLecturerRow){id, random_below(random, LECTURERS), CREDIT};
        for (int room = 0; room < input->n_rooms && id % 4 == 3; room += between(random, 1, 3))
            APPEND(input->course_rooms, input->n_course_rooms) =
                (CourseRoomRow){id, room, NONE, random_below(random, 4)};
    }
}

static void link_classes(Input *input, Random *random)
{
    double configured = rate(random, 0.5);
    input->ids[ID_PART].count = PARTS;
    input->ids[ID_CONFIG].count = 2;
    for (CourseRow *row = input->courses; row < input->courses + input->n_courses; row++) {
        row->part = between(random, NONE, PARTS - 2);
        row->config = at_times(random, configured, 0, 1);
    }
    for (CourseRow *row = input->courses; row < input->courses + input->n_courses; row++)
        for (const CourseRow *other = input->courses; other < input->courses + input->n_courses;
             other++)
            if (other->subject == row->subject && other->part < row->part &&
                (other->config == row->config || (other->config | row->config) == NONE) &&
                random_chance(random, 0.5))
                row->parent = other->id;
}

static void add_students(Input *input, Random *random)
{
    double asks = random_chance(random, 0.7) ? 0.5 : 0, required = random_below(random, 3) / 2.0;
    double registers = rate(random, 0.2), closed = rate(random, 0.3), limited = rate(random, 0.3);
    int count = input->ids[ID_STUDENT].count = between(random, 1, 8);
    for (int student = 0; student < count; student++) {
        for (int course = 0; course < input->n_courses; course++)
            if (random_chance(random, asks > 0 ? registers : 0.3))
                APPEND(input->registrations, input->n_registrations) =
                    (RegistrationRow){student, course, between(random, 1, 5)};
        for (int subject = 0; subject < SUBJECTS; subject++)
            if (random_chance(random, asks))
                APPEND(input->requests, input->n_requests) =
                    (RequestRow){student, subject, between(random, 1, 3),
                                 random_chance(random, required), random_below(random, 4)};
        if (student < LECTURERS && random_chance(random, 0.15))
            APPEND(input->persons, input->n_persons) = (PersonRow){student, student};
        if (random_chance(random, limited))
            APPEND(input->limits, input->n_limits) =
                LIMIT(NONE, student, RULE_UNMET_REQUESTS, random_below(random, 3));
    }
    for (int course = 0; course < input->n_courses; course++)
        for (int student = random_chance(random, closed) ? 0 : count; student < count; student++)
            if (random_chance(random, 0.6))
                APPEND(input->course_students, input->n_course_students) =
                    (CourseStudentRow){course, student};
    for (int subject = 0; subject < SUBJECTS && limited > 0; subject++)
        APPEND(input->prerequisites, input->n_prerequisites) =
            (PrerequisiteRow){subject, random_below(random, SUBJECTS)};
}

static void add_availability(Input *input, Random *random)
{
    double chance = rate(random, 0.5);
    for (int slot = 0; slot < input->n_slots; slot++) {
        int owner = random_below(random, 4);
        if (!random_chance(random, chance) || (owner == 1 && !input->n_rooms))
            continue;
        APPEND(input->availability, input->n_availability) =
            RATING(owner == 0 ? random_below(random, LECTURERS) : NONE,
                   owner == 1 ? random_below(random, input->n_rooms) : NONE,
                   owner == 2 ? random_below(random, input->n_courses) : NONE,
                   owner == 3 ? random_below(random, input->ids[ID_STUDENT].count) : NONE, slot,
                   random_below(random, 4));
    }
}

static void add_joint_classes(Input *input, Random *random)
{
    double chance = rate(random, 0.25);
    for (int course = 1; course < input->n_courses; course++) {
        int other = random_below(random, course);
        if (!random_chance(random, chance) ||
            (input->courses[course].pattern == NONE) != (input->courses[other].pattern == NONE))
            continue;
        APPEND(input->relations, input->n_relations) =
            RELATION(course, other, RELATION_SAME_TIME, NONE);
        APPEND(input->relations, input->n_relations) =
            RELATION(course, other, RELATION_SAME_ROOM, NONE);
    }
}

static PlacementRow some_place(const Input *input, const CourseRow *course, Random *random)
{
    PlacementRow place = {course->id, NONE, 1, NONE, NONE, NONE, NONE, NONE, false, NO_MORE_4};
    place.room = input->n_rooms ? at_times(random, 0.8, 0, input->n_rooms - 1) : NONE;
    if (course->pattern == NONE) {
        place.slot = at_times(random, 0.8, 0, input->n_slots - 1);
        return place;
    }
    const PatternRow *row;
    do
        row = &input->patterns[random_below(random, input->n_patterns)];
    while (row->pattern != course->pattern);
    place.days = row->days;
    place.starts = row->starts;
    place.ends = random_chance(random, 0.5) ? row->ends : NONE;
    return place;
}

static void add_pin(Input *input, PlacementRow place, bool is_whole, Random *random)
{
    PinRow pin = {place.course, NONE, place.meeting, place.slot, place.room, NO_MORE_4};
    int form = is_whole ? 7 : random_below(random, 8);
    if (place.days != NONE) {
        pin.day = form & 1 ? lowest_bit((unsigned)place.days) : NONE;
        pin.days = form & 2 ? place.days : NONE;
        pin.starts = form & 4 ? place.starts : NONE;
    }
    APPEND(input->pins, input->n_pins) = pin;
}

static void add_places(Input *input, Random *random)
{
    bool all_pinned = random_chance(random, 0.05);
    double pinned = all_pinned ? 1 : rate(random, 0.25), placed = rate(random, 0.9);
    for (const CourseRow *row = input->courses; row < input->courses + input->n_courses; row++)
        for (int number = 1; number <= row->meetings; number++) {
            PlacementRow place = some_place(input, row, random);
            place.meeting = number;
            if (random_chance(random, pinned))
                add_pin(input, place, all_pinned, random);
            if (random_chance(random, 0.5))
                place = some_place(input, row, random);
            place.meeting = number;
            for (int left = random_chance(random, placed) ? row->room_count : 0;
                 left > 0 && place.room < input->n_rooms;
                 left -= place.room == NONE ? left : 1, place.room += between(random, 1, 2))
                APPEND(input->baseline, input->n_baseline) = place;
        }
    for (int student = 0; input->n_baseline && student < input->ids[ID_STUDENT].count; student++)
        for (int course = 0; course < input->n_courses; course++)
            if (random_chance(random, 0.5))
                APPEND(input->baseline_classes, input->n_baseline_classes) =
                    (EnrolmentRow){student, course};
}

/* The wishes take their times from the slots, so those go last, where no course needs them. */
static void drop_slots(Input *input)
{
    int kept = 0;
    for (int course = 0; course < input->n_courses; course++)
        if (input->courses[course].pattern == NONE)
            return;
    for (int i = 0; i < input->n_availability; i++) {
        AvailabilityRow row = input->availability[i];
        if (row.slot != NONE) {
            row.day = weekday_of(input->slots[row.slot].day);
            row.starts = input->slots[row.slot].starts;
            row.ends = input->slots[row.slot].ends;
            row.slot = NONE;
        }
        input->availability[kept++] = row;
    }
    input->slots = NULL;
    input->ids[ID_SLOT].count = input->n_slots = 0;
}

static Input draw_input(Random *random, int most_courses)
{
    Input input = {0};
    add_slots(&input, random);
    add_patterns(&input, random);
    add_rooms(&input, random);
    add_courses(&input, random, most_courses);
    if (random_chance(random, 0.6))
        link_classes(&input, random);
    add_students(&input, random);
    add_availability(&input, random);
    add_joint_classes(&input, random);
    add_places(&input, random);
    if (random_chance(random, 0.7)) {
        add_random_wishes(&input, PROBLEM_COURSE, random);
        for (int i = random_below(random, 5); i > 0 && input.n_groups; i--)
            add_random_relation(&input, random);
    }
    if (random_chance(random, 0.7))
        drop_slots(&input);
    return input;
}

static Rules draw_rules(Random *random)
{
    Rules rules = random_rules(&course_problem, random);
    bool soften = random_chance(random, 0.6), no_limits = random_chance(random, 0.2);
    for (int id = RULE_SINGLE_CLASS_DAY; id <= RULE_LECTURER_IDLE_TIME; id++) {
        if (soften && rules.of[id].mode == MODE_HARD)
            rules.of[id].mode = MODE_SOFT;
        if (no_limits)
            rules.of[id].mode = MODE_OFF;
        if (id >= RULE_UNMET_REQUESTS && random_chance(random, 0.3))
            rules.of[id].settings[0] = random_below(random, 4);
    }
    rules.of[RULE_LAST_SLOT].settings[0] = random_below(random, 2);
    rules.of[RULE_ROOM_CAPACITY].settings[0] = random_below(random, 2);
    rules.of[RULE_SLOT_LENGTH].settings[SLOT_LENGTH_SPAN] = random_below(random, 3);
    return rules;
}

static bool builds(Faculty *faculty)
{
    jmp_buf landing;
    expected_failure = &landing;
    if (!setjmp(landing))
        faculty->model = (const Model *)course_problem.build(&faculty->input, &faculty->rules);
    expected_failure = NULL;
    return faculty->model && !faculty->model->n_pin_conflicts;
}

Faculty *random_faculty(Random *random, int most_courses)
{
    Faculty *faculty = NEW(Faculty, 1);
    for (int draws = 0; draws < 100; draws++) {
        faculty->model = NULL;
        faculty->input = draw_input(random, most_courses);
        faculty->rules = draw_rules(random);
        if (builds(faculty))
            return faculty;
    }
    check_failed(__FILE__, __LINE__, "the model refuses every input");
}
