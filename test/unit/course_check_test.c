/*
 * No solvable week is called impossible. A timetable is drawn first; then the input gains every
 * random row that the judge finds it still keeps, which leaves very little slack.
 */
#include <string.h>

#include "check.h"
#include "problems/course/grid/grid.h"
#include "properties.h"
#include "wishes.h"

#define SEEDS 200
#define PEOPLE 3
#define WISH_ROUNDS 3

typedef struct {
    Input input;
    Rules rules;
    Random random;
} Plant;

static int draw(Plant *plant, int choices)
{
    return random_below(&plant->random, choices);
}

static bool is_kept(const Plant *plant)
{
    const Problem *problem = course_problem.build(&plant->input, &plant->rules);
    int32_t *genes = NEW(int32_t, problem->length);
    Findings findings = {0};
    course_problem.read_schedule(problem, genes, &findings);
    return !findings.count && !judged_score(problem, &plant->rules, genes).hard;
}

#define TRY_ROW(plant, table, row)                                                                 \
    do {                                                                                           \
        APPEND((plant)->input.table, (plant)->input.n_##table) = row;                              \
        (plant)->input.n_##table -= !is_kept(plant);                                               \
    } while (0)

static void plant_week(Plant *plant)
{
    Input *input = &plant->input;
    for (int day = 1 + draw(plant, 3); day <= 3; day++)
        for (int left = 2 + draw(plant, 3), time = 3600; left > 0; left--) {
            int id = input->n_slots, length = draw(plant, 3) ? 3600 : 5400;
            APPEND(input->slots, input->n_slots) = (SlotRow){id, day, time, time + length, 0, NONE};
            time += length + (draw(plant, 4) ? 0 : 3600);
        }
    for (int id = 0, count = 1 + draw(plant, 4), seats = 10; id < count; id++)
        APPEND(input->rooms, input->n_rooms) =
            (RoomRow){id,   seats += 10 * draw(plant, 2),
                      NONE, 0,
                      NONE, .features = {{(uint64_t)draw(plant, 4)}, true}};
    for (int room = draw(plant, 3) ? MAX_ROOMS : 1; room < input->n_rooms; room++)
        for (int part = 0; part < room; part++)
            if (draw(plant, 2))
                APPEND(input->room_parts, input->n_room_parts) = (RoomPartRow){room, part};
    input->has_rooms = true;
    input->lecturers = NEW(LecturerRow, PEOPLE);
    input->n_lecturers = input->ids[ID_LECTURER].count = input->ids[ID_STUDENT].count = PEOPLE;
    input->ids[ID_SLOT].count = input->n_slots;
    input->ids[ID_ROOM].count = input->n_rooms;
    input->ids[ID_SUBJECT].count = 1;
}

static void plant_rules(Plant *plant)
{
    plant->rules = default_rules(PROBLEM_COURSE, false);
    for (Rule *rule = plant->rules.of; rule < plant->rules.of + RULE_COUNT; rule++)
        if (rule->mode == MODE_HARD && !draw(plant, 8))
            rule->mode = draw(plant, 2) ? MODE_SOFT : MODE_OFF;
    plant->rules.of[RULE_SLOT_LENGTH].settings[SLOT_LENGTH_SPAN] = draw(plant, 3);
    static const RuleId limited[] = {RULE_STUDENT_MAX_DAILY, RULE_STUDENT_MAX_DAYS,
                                     RULE_LECTURER_MAX_DAILY, RULE_LECTURER_MAX_DAYS};
    for (int i = 0; i < COUNT_OF(limited); i++)
        if (!draw(plant, 4))
            plant->rules.of[limited[i]] = (Rule){MODE_HARD, 1, {1 + draw(plant, 2)}};
    if (!draw(plant, 4))
        plant->rules.of[RULE_MIN_DAYS].mode = MODE_HARD;
}

/* Now and then the course is one half of a joint class with the one before. */
static void try_course(Plant *plant, bool with_weeks)
{
    static const int minutes[] = {NONE, NONE, 60, 75, 90, 120, 150};
    Input *input = &plant->input, before = *input;
    int id = input->n_courses;
    bool joint = id && !draw(plant, 12);
    int meetings = joint ? input->courses[id - 1].meetings : 1 + !draw(plant, 3);
    int rooms = joint            ? input->courses[id - 1].room_count
                : draw(plant, 4) ? 1
                                 : 1 + draw(plant, input->n_rooms);
    bool needs_room = joint ? input->courses[id - 1].needs_room : rooms > 1 || draw(plant, 20);
    APPEND(input->courses, input->n_courses) =
        (CourseRow){.id = id,
                    .room_count = rooms,
                    .lecturer = NONE,
                    .size = 10 * draw(plant, 4 * rooms),
                    .meetings = meetings,
                    .minutes = minutes[draw(plant, COUNT_OF(minutes))],
                    .min_days = NONE,
                    .needs_room = needs_room,
                    .features = {{draw(plant, 2) ? 0 : (uint64_t)draw(plant, 4)}, true},
                    .weeks = with_weeks ? (Weeks)draw(plant, 8) : 0};
    for (int i = 0, slot = 0, room = 0; i < meetings * rooms; i++) {
        slot = i % rooms ? slot : draw(plant, input->n_slots);
        room = i % rooms ? (room + 1) % input->n_rooms : draw(plant, input->n_rooms);
        PlacementRow row = {.slot = slot, .room = needs_room ? room : NONE};
        if (joint)
            row = input->schedule[input->n_schedule - meetings * rooms];
        row.course = id;
        row.meeting = i / rooms + 1;
        APPEND(input->schedule, input->n_schedule) = row;
    }
    for (int i = 0; joint && i < 2; i++)
        APPEND(input->relations, input->n_relations) =
            RELATION(id, id - 1, i ? RELATION_SAME_ROOM : RELATION_SAME_TIME, NONE);
    input->ids[ID_COURSE].count = input->n_courses;
    if (!is_kept(plant)) {
        input->n_courses = input->ids[ID_COURSE].count = id;
        input->n_schedule = before.n_schedule;
        input->n_relations = before.n_relations;
    }
}

/* All rounds have the same groups by number, and the first gives them their courses. */
static void plant_wishes(Plant *plant)
{
    Input *input = &plant->input;
    for (int round = 0; round < WISH_ROUNDS && input->n_courses; round++) {
        Input drawn = {.slots = input->slots,
                       .n_slots = input->n_slots,
                       .courses = input->courses,
                       .n_courses = input->n_courses};
        memcpy(drawn.ids, input->ids, sizeof drawn.ids);
        add_random_wishes(&drawn, PROBLEM_COURSE, &plant->random);
        if (round == 0) {
            input->ids[ID_GROUP] = drawn.ids[ID_GROUP];
            input->groups = drawn.groups;
            input->n_groups = drawn.n_groups;
        }
        for (int i = 0; i < drawn.n_relations; i++) {
            drawn.relations[i].weight = NONE;
            TRY_ROW(plant, relations, drawn.relations[i]);
        }
        for (int i = 0; i < drawn.n_availability; i++)
            TRY_ROW(plant, availability, drawn.availability[i]);
        for (int i = 0; i < drawn.n_limits; i++) {
            drawn.limits[i].weight = WEIGHT_HARD;
            TRY_ROW(plant, limits, drawn.limits[i]);
        }
    }
    for (int i = 0; i < input->n_schedule; i++)
        input->slots[input->schedule[i].slot].start_penalty = 0;
    plant->rules.of[RULE_START_PENALTY].mode = MODE_HARD;
}

static void plant_ties(Plant *plant)
{
    Input *input = &plant->input;
    for (int person = 0; person < PEOPLE; person++)
        for (int course = 0; course < input->n_courses; course++) {
            if (draw(plant, 4))
                TRY_ROW(plant, registrations, ((RegistrationRow){person, course, 1}));
            if (!draw(plant, 3))
                TRY_ROW(plant, course_lecturers, ((CourseLecturerRow){course, person, CREDIT}));
        }
    for (int left = input->n_courses * draw(plant, 3); left > 0; left--) {
        RelationRow row = RELATION(draw(plant, input->n_courses), draw(plant, input->n_courses),
                                   draw(plant, 7), draw(plant, 6) ? NONE : 5);
        TRY_ROW(plant, relations, row);
    }
    if (draw(plant, 2))
        plant_wishes(plant);
    for (int i = 0; i < input->n_schedule; i++) {
        PlacementRow row = input->schedule[i];
        if (!draw(plant, 6))
            TRY_ROW(plant, pins,
                    ((PinRow){row.course, NONE, row.meeting, row.slot,
                              draw(plant, 2) ? row.room : NONE, NONE}));
        if (row.room != NONE && !draw(plant, 6))
            TRY_ROW(plant, course_rooms,
                    ((CourseRoomRow){row.course, row.room, row.meeting == 1 ? NONE : row.meeting}));
    }
    for (int slot = 0; slot < input->n_slots && input->n_courses; slot++)
        for (int owner = 0; owner < 4; owner++) {
            AvailabilityRow row = RATING(owner == 0 ? draw(plant, PEOPLE) : NONE,
                                         owner == 1 ? draw(plant, input->n_rooms) : NONE,
                                         owner == 2 ? draw(plant, input->n_courses) : NONE,
                                         owner == 3 ? draw(plant, PEOPLE) : NONE, slot, LEVEL_NO);
            TRY_ROW(plant, availability, row);
        }
}

static const Finding *proof_against(const Plant *plant)
{
    Findings findings = {0};
    course_problem.check(course_problem.build(&plant->input, &plant->rules), &findings);
    return first_finding(&findings, SEVERITY_IMPOSSIBLE);
}

/* Each week is then tightened by one meeting, to show that it was close to the edge. */
static void test_planted_weeks_are_never_called_impossible(void)
{
    int proved = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
        Plant plant = {.random = random_stream((uint64_t)seed, 0)};
        check_context("seed %d", seed);
        plant_week(&plant);
        plant_rules(&plant);
        for (int left = 3 * plant.input.n_slots * plant.input.n_rooms; left > 0; left--)
            try_course(&plant, seed % 2);
        plant_ties(&plant);
        CHECK(is_kept(&plant));
        const Finding *proof = proof_against(&plant);
        if (proof)
            check_failed(__FILE__, __LINE__, "%s", proof->message);

        if (plant.input.n_courses) {
            plant.input.courses[draw(&plant, plant.input.n_courses)].meetings++;
            proved += proof_against(&plant) != NULL;
        }
        host_reset();
    }
    check_context("%d proved", proved);
    CHECK(proved > SEEDS / 3);
}

int main(void)
{
    RUN(test_planted_weeks_are_never_called_impossible);
    return finish();
}
