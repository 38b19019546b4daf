/* The exam problem: its incremental costs, its proofs, and its search on planted inputs. */
#include <string.h>

#include "check.h"
#include "engine/search.h"
#include "exam_inputs.h"
#include "problems/exam/model.h"
#include "properties.h"
#include "wishes.h"

static Rules random_exam_rules(Random *random)
{
    Rules rules = random_rules(&exam_problem, random);
    rules.of[RULE_PROXIMITY].settings[0] = random_below(random, 12);
    rules.of[RULE_PROXIMITY].settings[1] = random_below(random, 2);
    rules.of[RULE_MAX_EXAMS].settings[MAX_EXAMS_LIMIT] = 1 + random_below(random, 2);
    rules.of[RULE_MAX_EXAMS].settings[MAX_EXAMS_DAYS] = 1 + random_below(random, 3);
    rules.of[RULE_FRONT_LOAD].settings[0] = random_below(random, 20) - 1;
    rules.of[RULE_FRONT_LOAD].settings[1] = random_below(random, 20) - 1;
    rules.of[RULE_ROOM_SPLIT].settings[ROOM_SPLIT_BUILDING] = random_below(random, 3);
    rules.of[RULE_SLOT_LENGTH].settings[SLOT_LENGTH_SPAN] = random_below(random, 3);
    rules.of[RULE_SLOT_LENGTH].settings[SLOT_LENGTH_BREAK_MINUTES] =
        30 + 60 * random_below(random, 2);
    rules.of[RULE_SLOT_LENGTH].settings[SLOT_LENGTH_OVERRUN_MINUTES] = 90 * random_below(random, 2);
    rules.of[RULE_INVIGILATION].settings[INVIGILATION_STUDENTS] = 5 + random_below(random, 40);
    rules.of[RULE_INVIGILATION].settings[INVIGILATION_AT_LEAST] = random_below(random, 3);
    return rules;
}

/* Every other one has an exam office. */
static Input *varied_input(Random *random)
{
    Input *input = random_exam_input(random);
    if (random_below(random, 2))
        add_exam_office(input, random);
    return input;
}

static void costs_agree_under_any_rules(void)
{
    for (int seed = 0; seed < 200; seed++) {
        Random random = random_stream(seed, 1);
        check_context("seed %d", seed);
        Rules rules = random_exam_rules(&random);
        check_properties(&exam_problem, varied_input(&random), &rules, &random, 45);
        host_reset();
    }
}

static void construction_and_mending_heed_a_cancel(void)
{
    int both = 0;
    for (int seed = 0; seed < 20; seed++) {
        Random random = random_stream(seed, 1);
        check_context("seed %d", seed);
        Rules rules = random_exam_rules(&random);
        both += check_cancelling(&exam_problem, planted_exam_input(&random), &rules, &random) == 2;
        host_reset();
    }
    CHECK_EQUAL(both, 20);
}

/* Only a single layer of small numbers takes the vector path. */
static void costs_agree_under_the_defaults(void)
{
    for (int seed = 0; seed < 100; seed++) {
        Random random = random_stream(seed, 2);
        check_context("seed %d", seed);
        Rules rules = default_rules(PROBLEM_EXAM, true);
        Input *input = seed % 2 ? planted_exam_input(&random) : varied_input(&random);
        check_properties(&exam_problem, input, &rules, &random, 45);
        host_reset();
    }
}

static void costs_agree_beyond_32_bits(void)
{
    Random random = {3};
    Input *input = large_exam_input(&random, 40);
    Rules rules = default_rules(PROBLEM_EXAM, true);
    rules.of[RULE_DIFFICULTY_SPREAD].weight = 3000000;
    CHECK(!((const ExamModel *)exam_problem.build(input, &rules))->narrow);
    check_properties(&exam_problem, input, &rules, &random, 200);
    rules.of[RULE_DIFFICULTY_SPREAD].weight = MAX_WEIGHT;
    CHECK_FAILS(exam_problem.build(input, &rules), "difficulty_spread");
}

static void costs_agree_without_bitsets(void)
{
    Random random = {4};
    Input *input = large_exam_input(&random, 4200);
    for (int exam = 0; exam < 400; exam += 4)
        APPEND(input->relations, input->n_relations) =
            RELATION(exam, 4000 - exam, RELATION_SAME_TIME, NONE);
    Rules rules = default_rules(PROBLEM_EXAM, true);
    CHECK(!((const ExamModel *)exam_problem.build(input, &rules))->rival_words);
    check_properties(&exam_problem, input, &rules, &random, 6);
}

static Outcome *solve(const Problem *problem, int seed, int64_t work)
{
    SearchSettings settings = {.recipe = recipe_of(ALGORITHM_MEMETIC),
                               .budget.work = work,
                               .seed = (uint64_t)seed,
                               .started = host_now()};
    Team team = team_of_one();
    search_complete(&settings, problem, 1);
    return search_run(problem, &settings, &team);
}

static void no_planted_input_is_called_impossible(void)
{
    for (int seed = 0; seed < 1100; seed++) {
        Random random = random_stream(seed, 5);
        check_context("seed %d", seed);
        Input *input = planted_exam_input(&random);
        Rules rules = default_rules(PROBLEM_EXAM, true);
        if (seed % 2)
            rules.of[RULE_ROOM_SPLIT].mode = MODE_HARD;
        const Problem *problem = exam_problem.build(input, &rules);
        int32_t *genes = NEW(int32_t, problem->length);
        Findings findings = {0};
        exam_problem.read_schedule(problem, genes, &findings);
        CHECK_EQUAL(judged_score(problem, &rules, genes).hard, 0);
        exam_problem.check(problem, &findings);
        CHECK(!first_finding(&findings, SEVERITY_IMPOSSIBLE));
        CHECK(!first_finding(&findings, SEVERITY_ERROR));
        host_reset();
    }
}

/* Under any rules: a timetable that was found refutes every proof, and is not below the bound. */
static void no_solved_input_is_called_impossible(void)
{
    int solved = 0, refuted = 0;
    for (int seed = 0; seed < 600; seed++) {
        Random random = random_stream(seed, 6);
        check_context("seed %d", seed);
        Rules rules = random_exam_rules(&random);
        const Problem *problem = exam_problem.build(varied_input(&random), &rules);
        State *state = problem->ops->new_state(problem);
        Findings findings = {0};
        exam_problem.check(problem, &findings);
        problem->ops->construct(state, &random);
        bool impossible = first_finding(&findings, SEVERITY_IMPOSSIBLE);
        CHECK(state->score.hard || (!impossible && state->score.soft >= problem->bound));
        solved += !state->score.hard;
        refuted += impossible;
        host_reset();
    }
    CHECK(solved > 80 && refuted > 80);
}

static void planted_inputs_are_solved(void)
{
    for (int seed = 0; seed < 64; seed++) {
        Random random = random_stream(seed, 7);
        check_context("seed %d", seed);
        Rules rules = default_rules(PROBLEM_EXAM, true);
        const Problem *problem = exam_problem.build(planted_exam_input(&random), &rules);
        CHECK_EQUAL(solve(problem, seed, 10000)->score.hard, 0);
        host_reset();
    }
}

static void check_rows(const Input *input, const ExamModel *model, const Timetable *timetable)
{
    int64_t *seats = NEW(int64_t, input->n_courses);
    for (int i = 0; i < timetable->n_rows; i++) {
        const Assignment *row = &timetable->rows[i];
        int exam = event_of(&model->base, row->course, 1);
        IntList pinned = list_at(&model->base.pinned_rooms, exam);
        CHECK(model->exams[exam].pinned_slot == NONE ||
              model->exams[exam].pinned_slot == row->slot);
        CHECK(!pinned.count || list_find(pinned, row->room) != NONE);
        CHECK(row->seats >= 0);
        seats[row->course] += row->seats;
    }
    int64_t *sizes = course_sizes(input, true);
    for (int course = 0; course < input->n_courses; course++)
        CHECK_EQUAL(seats[course], input->courses[course].has_exam ? sizes[course] : 0);
}

static void rows_keep_pins_seat_everyone_and_read_back(void)
{
    for (int seed = 0; seed < 100; seed++) {
        Random random = random_stream(seed, 8);
        check_context("seed %d", seed);
        Input *input = random_exam_input(&random);
        Rules rules = random_exam_rules(&random);
        const Problem *problem = exam_problem.build(input, &rules);
        const Outcome *outcome = solve(problem, seed, 2000);
        Timetable timetable = {0};
        describe_timetable(problem, outcome->genes, &timetable);
        check_rows(input, (const ExamModel *)problem, &timetable);

        for (int i = 0; i < timetable.n_rows; i++) {
            const Assignment *row = &timetable.rows[i];
            APPEND(input->schedule, input->n_schedule) = (PlacementRow){
                row->course, NONE, NONE, row->slot, row->room, NONE, NONE, row->seats, false};
        }
        problem = exam_problem.build(input, &rules);
        int32_t *genes = NEW(int32_t, problem->length);
        Findings findings = {0};
        exam_problem.read_schedule(problem, genes, &findings);
        CHECK_EQUAL(findings.count, 0);
        CHECK(score_equal(judged_score(problem, &rules, genes), outcome->score));
        host_reset();
    }
}

static void check_parties_are_seated(const ExamModel *model, const int32_t *genes)
{
    for (int party = 0; party < model->base.n_parties; party++) {
        int exam = model->base.parties[party].exam;
        PartList parts = parts_of(model, seating_in(model, genes, exam), party);
        int64_t seats = 0;
        FOR_EACH_PART (part, parts)
            seats += part->seats;
        CHECK(!model->exams[exam].parts || seats == model->base.parties[party].size);
    }
}

/* Each timetable becomes the baseline of the same input with one room halved. */
static void mends_seat_every_party(void)
{
    for (int seed = 0; seed < 100; seed++) {
        Random random = random_stream(seed, 9);
        check_context("seed %d", seed);
        Input *input = seed % 2 ? planted_exam_input(&random) : random_exam_input(&random);
        add_exam_office(input, &random);
        Rules rules = default_rules(PROBLEM_EXAM, true);
        const Problem *problem = exam_problem.build(input, &rules);
        Timetable timetable = {0};
        describe_timetable(problem, solve(problem, seed, 1000)->genes, &timetable);
        input->n_baseline = 0;
        for (const Assignment *row = timetable.rows; row < timetable.rows + timetable.n_rows; row++)
            APPEND(input->baseline, input->n_baseline) = (PlacementRow){
                row->course, NONE, row->meeting, row->slot, row->room, NONE, NONE, row->seats};
        if (input->n_rooms) {
            RoomRow *room = &input->rooms[random_below(&random, input->n_rooms)];
            room->exam_capacity = (room->capacity + 1) / 2;
        }
        problem = exam_problem.build(input, &rules);
        const Outcome *outcome = solve(problem, seed, 3000);
        check_parties_are_seated((const ExamModel *)problem, outcome->genes);
        CHECK(score_equal(judged_score(problem, &rules, outcome->genes), outcome->score));
        host_reset();
    }
}

int main(void)
{
    RUN(costs_agree_under_any_rules);
    RUN(construction_and_mending_heed_a_cancel);
    RUN(costs_agree_under_the_defaults);
    RUN(costs_agree_beyond_32_bits);
    RUN(costs_agree_without_bitsets);
    RUN(no_planted_input_is_called_impossible);
    RUN(no_solved_input_is_called_impossible);
    RUN(planted_inputs_are_solved);
    RUN(mends_seat_every_party);
    RUN(rows_keep_pins_seat_everyone_and_read_back);
    return finish();
}
