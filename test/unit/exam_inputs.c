#include "exam_inputs.h"

#include "draws.h"
#include "engine/lists.h"
#include "problems/rules/rules.h"
#include "wishes.h"

#define MONDAY 2461417 /* 2027-01-11 */
#define LECTURERS 4
#define BUILDINGS 2

static int sometimes(Random *random, double chance, int value)
{
    return random_chance(random, chance) ? value : NONE;
}

static Input *new_input(int n_courses, int n_students)
{
    Input *input = NEW(Input, 1);
    input->ids[ID_COURSE].count = n_courses;
    input->ids[ID_STUDENT].count = n_students;
    input->ids[ID_LECTURER].count = input->n_lecturers = LECTURERS;
    input->ids[ID_BUILDING].count = BUILDINGS;
    for (int course = 0; course < n_courses; course++)
        APPEND(input->courses, input->n_courses) = (CourseRow){.id = course,
                                                               .lecturer = NONE,
                                                               .size = NONE,
                                                               .meetings = 1,
                                                               .difficulty = NONE,
                                                               .exam_minutes = NONE,
                                                               .needs_room = true,
                                                               .has_exam = true};
    return input;
}

static void add_slots(Input *input, Random *random, int days, int least_a_day)
{
    for (int day = MONDAY; days-- > 0; day += between(random, 1, 2))
        for (int i = 0, count = between(random, least_a_day, 4); i < count; i++) {
            int starts = (8 + 3 * i) * 3600, id = input->ids[ID_SLOT].count++;
            APPEND(input->slots, input->n_slots) = (SlotRow){
                id,  day, starts, starts + between(random, 2, 3) * 3600, between(random, 0, 2),
                NONE};
        }
}

static void add_rooms(Input *input, Random *random, int count)
{
    input->has_rooms = count > 0;
    input->ids[ID_ROOM].count = count;
    for (int room = 0; room < count; room++)
        APPEND(input->rooms, input->n_rooms) =
            (RoomRow){.id = room,
                      .capacity = between(random, 0, 25),
                      .building = between(random, NONE, BUILDINGS - 1),
                      .penalty = between(random, 0, 1) * 3,
                      .exam_capacity = sometimes(random, 0.3, between(random, 3, 12)),
                      .features = {{(uint64_t)between(random, 0, 3)}, true}};
}

static void add_rating(Input *input, IdKind kind, int id, int slot, int level)
{
    APPEND(input->availability, input->n_availability) =
        RATING(kind == ID_LECTURER ? id : NONE, kind == ID_ROOM ? id : NONE,
               kind == ID_COURSE ? id : NONE, kind == ID_STUDENT ? id : NONE, slot, level);
}

static void add_random_availability(Input *input, Random *random)
{
    static const IdKind kinds[] = {ID_STUDENT, ID_COURSE, ID_ROOM, ID_LECTURER};
    for (int k = 0; k < COUNT_OF(kinds); k++)
        for (int id = 0; id < input->ids[kinds[k]].count; id++)
            for (int slot = 0; slot < input->n_slots && id % 4 == 1; slot++)
                if (random_chance(random, 0.2))
                    add_rating(input, kinds[k], id, slot, between(random, LEVEL_NO, LEVEL_HIGH));
}

static void vary_course(Input *input, Random *random, int course)
{
    CourseRow *row = &input->courses[course];
    row->lecturer = between(random, NONE, LECTURERS - 1);
    row->size = sometimes(random, 0.2, between(random, 0, 40));
    row->difficulty = sometimes(random, 0.7, 85 * between(random, 0, 10));
    row->exam_minutes = sometimes(random, 0.8, 60 * between(random, 1, 3));
    row->needs_room = random_chance(random, 0.9);
    row->has_exam = random_chance(random, 0.9);
    row->room_exclusive = random_chance(random, 0.15);
    row->features.bits[0] = random_chance(random, 0.15);
    if (random_chance(random, 0.2))
        APPEND(input->course_lecturers, input->n_course_lecturers) =
            (CourseLecturerRow){course, random_below(random, LECTURERS), CREDIT};
    for (int room = 0; room < input->n_rooms; room++) {
        if (course % 7 == 3 && random_chance(random, 0.5))
            APPEND(input->course_rooms, input->n_course_rooms) =
                (CourseRoomRow){course, room, NONE, between(random, 0, 1) * 5};
        if (course % 9 == 5 && random_chance(random, 0.3))
            APPEND(input->pins, input->n_pins) = (PinRow){course, NONE, NONE, NONE, room, NONE};
    }
    if (random_chance(random, 0.07))
        APPEND(input->pins, input->n_pins) =
            (PinRow){course, NONE, NONE, random_below(random, input->n_slots), NONE, NONE};
}

static PlacementRow placement(int course, int slot, int room, int seats)
{
    return (PlacementRow){course, NONE, NONE, slot, room, NONE, slot, seats, false};
}

static void add_random_baseline(Input *input, Random *random)
{
    for (int course = 0; course < input->n_courses; course++) {
        int slot = between(random, NONE, input->n_slots - 1);
        for (int room = NONE; room < input->n_rooms; room++)
            if (random_chance(random, room == NONE && input->n_rooms ? 0.1 : 0.4))
                APPEND(input->baseline, input->n_baseline) =
                    placement(course, slot, room, between(random, NONE, 6));
    }
}

Input *random_exam_input(Random *random)
{
    int n_courses = between(random, 1, 16), n_students = between(random, 0, 20);
    Input *input = new_input(n_courses, n_students);
    add_slots(input, random, between(random, 1, 6), 1);
    add_rooms(input, random, between(random, 0, 5));
    bool limits_seats = random_chance(random, 0.4);
    for (int slot = 0; slot < input->n_slots && limits_seats; slot++)
        input->slots[slot].seats = sometimes(random, 0.8, between(random, 0, 50));
    for (int course = 0; course < n_courses; course++)
        vary_course(input, random, course);
    for (int student = 0; student < n_students; student++) {
        for (int course = 0; course < n_courses; course++)
            if (random_chance(random, 0.2))
                APPEND(input->registrations, input->n_registrations) =
                    (RegistrationRow){student, course, between(random, 1, 3)};
        if (random_chance(random, 0.1))
            APPEND(input->limits, input->n_limits) =
                LIMIT(NONE, student, RULE_MAX_EXAMS, between(random, 0, 2));
    }
    for (int i = between(random, -2, 6); i > 0; i--)
        APPEND(input->relations, input->n_relations) =
            RELATION(random_below(random, n_courses), random_below(random, n_courses),
                     max_int(between(random, -2, RELATION_SAME_ROOM), RELATION_SAME_TIME),
                     sometimes(random, 0.3, between(random, 0, 30)));
    if (random_chance(random, 0.6))
        add_random_availability(input, random);
    if (random_chance(random, 0.3))
        add_random_baseline(input, random);
    for (int part = 1; part < input->n_rooms && n_students % 3 == 0; part++)
        if (random_chance(random, 0.6))
            APPEND(input->room_parts, input->n_room_parts) =
                (RoomPartRow){random_below(random, part), part};
    if (random_chance(random, 0.6))
        add_random_wishes(input, PROBLEM_EXAM, random);
    return input;
}

void add_exam_office(Input *input, Random *random)
{
    for (int course = 0; course < input->n_courses; course++) {
        CourseRow *row = &input->courses[course];
        row->papers = random_chance(random, 0.2) ? between(random, 1, 3) : 0;
        for (int paper = 1; paper <= row->papers; paper++)
            APPEND(input->papers, input->n_papers) =
                (MeetingRow){course, paper, sometimes(random, 0.7, 60 * between(random, 1, 5))};
    }
    for (int student = 0; student < input->ids[ID_STUDENT].count; student++)
        for (int course = NONE; course < input->n_courses; course++)
            if (random_chance(random, course == NONE ? 0.2 : 0.02))
                APPEND(input->accommodations, input->n_accommodations) = (AccommodationRow){
                    student,
                    course,
                    sometimes(random, 0.7, 25 * between(random, 0, 4)),
                    sometimes(random, 0.3, between(random, 0, 1)),
                    {{random_chance(random, 0.4) ? (uint64_t)between(random, 1, 2) : 0}, true}};
    for (int lecturer = between(random, 0, 1) * between(random, 0, LECTURERS); lecturer < LECTURERS;
         lecturer++)
        APPEND(input->invigilators, input->n_invigilators) =
            (InvigilatorRow){lecturer, sometimes(random, 0.6, between(random, 0, 8))};
    for (int person = 0; person < min_int(2, input->ids[ID_STUDENT].count) && !input->n_persons;
         person++)
        if (random_chance(random, 0.3))
            APPEND(input->persons, input->n_persons) = (PersonRow){LECTURERS - 1, person};
}

static void plant_relations(Input *input, Random *random)
{
    for (int i = 0; i < input->n_courses; i++) {
        const PlacementRow *a = &input->schedule[random_below(random, input->n_courses)];
        const PlacementRow *b = &input->schedule[random_below(random, input->n_courses)];
        bool same_day = input->slots[a->slot].day == input->slots[b->slot].day;
        const bool holds[] = {[RELATION_SAME_TIME] = a->slot == b->slot,
                              [RELATION_DIFFERENT_TIME] = a->slot != b->slot,
                              [RELATION_BEFORE] = a->slot < b->slot,
                              [RELATION_CONSECUTIVE] = same_day && a->slot + 1 == b->slot,
                              [RELATION_SAME_DAY] = same_day,
                              [RELATION_DIFFERENT_DAY] = !same_day,
                              [RELATION_SAME_ROOM] = a->room == b->room};
        int kind = a->slot == b->slot ? RELATION_SAME_TIME : random_below(random, COUNT_OF(holds));
        if (a != b && holds[kind])
            APPEND(input->relations, input->n_relations) =
                RELATION(a->course, b->course, kind, NONE);
    }
}

/* Makes every room and slot just large enough, and closes some of what is not used. */
static void fit_to_plant(Input *input, Random *random, const int *sizes)
{
    int *taken = NEW(int, input->n_slots * input->n_rooms),
        *exams = NEW(int, input->n_slots * input->n_rooms);
    for (int course = 0; course < input->n_courses; course++) {
        const PlacementRow *row = &input->schedule[course];
        taken[row->slot * input->n_rooms + row->room] += sizes[course];
        exams[row->slot * input->n_rooms + row->room]++;
    }
    for (int room = 0; room < input->n_rooms; room++) {
        input->rooms[room].exam_capacity = 0;
        for (int slot = 0; slot < input->n_slots; slot++) {
            int at = slot * input->n_rooms + room;
            input->rooms[room].exam_capacity = max_int(input->rooms[room].exam_capacity, taken[at]);
            input->slots[slot].seats = max_int(input->slots[slot].seats, 2) + taken[at];
            if (!exams[at] && random_chance(random, 0.3))
                add_rating(input, ID_ROOM, room, slot, LEVEL_NO);
        }
    }
    for (int course = 0; course < input->n_courses; course++) {
        const PlacementRow *row = &input->schedule[course];
        const SlotRow *slot = &input->slots[row->slot];
        CourseRow *exam = &input->courses[course];
        exam->room_exclusive =
            exams[row->slot * input->n_rooms + row->room] == 1 && random_chance(random, 0.3);
        exam->exam_minutes = sometimes(random, 0.5, (slot->ends - slot->starts) / 60);
        if (random_chance(random, 0.2))
            exam->features = input->rooms[row->room].features;
        if (random_chance(random, 0.15))
            APPEND(input->pins, input->n_pins) =
                (PinRow){course, NONE, NONE, row->slot, sometimes(random, 0.5, row->room), NONE};
        for (int other = 0; other < input->n_slots; other++)
            if (other != row->slot && random_chance(random, 0.2))
                add_rating(input, ID_COURSE, course, other, LEVEL_NO);
    }
}

Input *planted_exam_input(Random *random)
{
    int n_courses = between(random, 2, 24), n_students = between(random, 1, 30);
    Input *input = new_input(n_courses, n_students);
    add_slots(input, random, between(random, 1, 4), 1);
    add_rooms(input, random, between(random, 1, 4));
    for (int course = 0; course < n_courses; course++)
        APPEND(input->schedule, input->n_schedule) =
            placement(course, random_below(random, input->n_slots),
                      random_below(random, input->n_rooms), NONE);
    int *sizes = NEW(int, n_courses), *last_sitter = NEW(int, input->n_slots);
    for (int student = 0; student < n_students; student++)
        for (int course = 0; course < n_courses; course++) {
            int *last = &last_sitter[input->schedule[course].slot];
            if (*last == student + 1 || !random_chance(random, 0.3))
                continue;
            *last = student + 1;
            sizes[course]++;
            APPEND(input->registrations, input->n_registrations) =
                (RegistrationRow){student, course, 1};
        }
    plant_relations(input, random);
    fit_to_plant(input, random, sizes);
    return input;
}

Input *large_exam_input(Random *random, int n_exams)
{
    Input *input = new_input(n_exams, n_exams);
    add_slots(input, random, 4, 4);
    for (int student = 0; student < n_exams; student++)
        for (int course = student / 20 * 20; course < min_int(student / 20 * 20 + 24, n_exams);
             course++)
            if (random_chance(random, 0.15))
                APPEND(input->registrations, input->n_registrations) =
                    (RegistrationRow){student, course, 1};
    return input;
}
