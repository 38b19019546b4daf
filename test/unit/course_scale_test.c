/*
 * Five times the university takes at most eight times the work to become valid. The faculties are
 * those of test/bench/university.sql, and one in four is crowded enough to be hard.
 */
#include "check.h"
#include "problems/course/grid/state.h"
#include "properties.h"
#include "wishes.h"

enum { SLOTS = 45, YEAR = 12, DEPARTMENT = 4 * YEAR, FACULTY = 10 * DEPARTMENT };
enum { CROWDED_YEAR = 170, QUIET_YEAR = 20, ROOMS_A_FACULTY = 40, MOST_TURNS_AN_EVENT = 10 };

/* Returns each course's planted slots. A third of the lecturers are away on a day, but for those.
 */
static uint64_t *plant_courses(Input *input, int count, Random *random)
{
    uint64_t *planted = NEW(uint64_t, count);
    for (int id = 0, turn = 0; id < count; id++) {
        int meetings = 1 + random_chance(random, 0.85) + random_chance(random, 0.35);
        APPEND(input->courses, input->n_courses) = (CourseRow){.id = id,
                                                               .room_count = 1,
                                                               .lecturer = id,
                                                               .size = NONE,
                                                               .meetings = meetings,
                                                               .minutes = NONE,
                                                               .min_days = NONE,
                                                               .needs_room = true};
        while (meetings--)
            planted[id] |= (uint64_t)1 << turn++ * 11 % SLOTS;
        for (int slot = id % 5 * 9; id % 3 == 0 && slot < id % 5 * 9 + 9; slot++)
            if (!has_bit(&planted[id], slot))
                APPEND(input->availability, input->n_availability) =
                    RATING(id, NONE, NONE, NONE, slot, LEVEL_NO);
    }
    return planted;
}

static int draw_course(int year, int n_courses, Random *random)
{
    double kind = random_unit(random), rank = random_unit(random);
    int first = year * YEAR;
    if (kind < 0.74)
        return first + (int)(rank * rank * YEAR);
    if (kind < 0.9)
        return first - first % DEPARTMENT + (int)(rank * DEPARTMENT);
    return kind < 0.96 ? first - first % FACULTY + (int)(rank * 3) : (int)(rank * n_courses);
}

static void add_student(Input *input, const uint64_t *planted, int year, Random *random)
{
    int student = input->ids[ID_STUDENT].count++, courses[7], count = 0;
    for (uint64_t busy = 0; count < 3 + student % 5;) {
        int course = draw_course(year, input->n_courses, random);
        if (busy & planted[course])
            continue;
        busy |= planted[course];
        courses[count++] = course;
    }
    FOR_EACH_IN (course, sort_ints(courses, count))
        APPEND(input->registrations, input->n_registrations) =
            (RegistrationRow){student, course, 1};
}

static Input *university(int faculties, Random *random)
{
    Input *input = NEW(Input, 1);
    for (int id = 0; id < SLOTS; id++)
        APPEND(input->slots, input->n_slots) =
            (SlotRow){id, 1 + id / 9, (8 + id % 9) * 3600, (9 + id % 9) * 3600, 0, NONE};
    for (int id = 0; id < faculties * ROOMS_A_FACULTY; id++)
        APPEND(input->rooms, input->n_rooms) = (RoomRow){id, 5000, NONE, 0, NONE};
    const uint64_t *planted = plant_courses(input, faculties * FACULTY, random);
    for (int year = 0; year < input->n_courses / YEAR; year++)
        for (int i = year * YEAR / FACULTY % 4 ? QUIET_YEAR : CROWDED_YEAR; i > 0; i--)
            add_student(input, planted, year, random);
    input->has_rooms = true;
    input->lecturers = NEW(LecturerRow, input->n_courses);
    input->n_lecturers = input->n_courses;
    input->ids[ID_LECTURER].count = input->ids[ID_COURSE].count = input->n_courses;
    input->ids[ID_SLOT].count = input->n_slots;
    input->ids[ID_ROOM].count = input->n_rooms;
    input->ids[ID_SUBJECT].count = 1;
    return input;
}

typedef struct {
    Stamina stamina;
    int64_t most_turns;
} Ration;

static bool lasts(Stamina *stamina, int64_t work, int64_t turns)
{
    (void)work;
    return turns < ((Ration *)stamina)->most_turns;
}

static int64_t work_to_be_valid(int faculties)
{
    Random random = random_stream(1, 0);
    Rules rules = default_rules(PROBLEM_COURSE, false);
    const Problem *problem = course_problem.build(university(faculties, &random), &rules);
    State *state = course_ops.new_state(problem);
    Ration ration = {{lasts}, (int64_t)MOST_TURNS_AN_EVENT * problem->n_genes};
    int64_t work = course_repair(state, NULL, &random, &ration.stamina);
    check_context("%d faculties, after work of %lld", faculties, (long long)work);
    CHECK_EQUAL(state->score.hard, 0);
    return work;
}

static void test_work_grows_with_the_input(void)
{
    int64_t small = work_to_be_valid(4), large = work_to_be_valid(20);
    CHECK(large <= 8 * small);
}

int main(void)
{
    RUN(test_work_grows_with_the_input);
    return finish();
}
