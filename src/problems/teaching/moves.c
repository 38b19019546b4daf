/*
 * Annealing moves. Under tight loads a lecturer can take a course only by giving one up, so most
 * moves are chains: the receiver passes a course on, back to the first giver or to a third party.
 */
#include "problems/teaching/state.h"

#define MOST_STEPS 8
#define LONGEST_CHAIN 4

typedef struct {
    Staffing *staffing;
    Random *random;
    int n_steps;
    int course[MOST_STEPS], previous[MOST_STEPS];
    Cost change;
} Move;

static void step(Move *move, int course, int lecturer)
{
    move->course[move->n_steps] = course;
    move->previous[move->n_steps++] = move->staffing->state.genes[course];
    move->change += staffing_assign(move->staffing, course, lecturer);
}

static void undo(Move *move)
{
    for (int i = move->n_steps - 1; i >= 0; i--)
        staffing_assign(move->staffing, move->course[i], move->previous[i]);
}

/* Mostly an expert; now and then the baseline's lecturer, one of the field, or anyone. */
static int likely_lecturer(const Move *move, int course)
{
    const Teaching *model = move->staffing->model;
    const CourseRow *row = &model->input->courses[course];
    IntList experts = list_at(&model->experts, row->subject);
    int draw = random_below(move->random, 16), baseline = model->baseline[course];
    if (draw < 4 && baseline != NONE && baseline != move->staffing->state.genes[course])
        return baseline;
    if (draw < 13 && experts.count && model->stranger_price)
        return random_item(move->random, experts);
    if (draw < 14 && row->field != NONE && list_at(&model->fields.lecturers, row->field).count)
        return random_item(move->random, list_at(&model->fields.lecturers, row->field));
    return random_below(move->random, model->n_lecturers);
}

/* One of the courses that a lecturer may give up, or NONE. */
static int course_to_pass(const Move *move, int lecturer)
{
    const Staffing *staffing = move->staffing;
    const Teacher *teacher = &staffing->teachers[lecturer];
    if (!teacher->n_open)
        return NONE;
    int skip = random_below(move->random, teacher->n_open);
    for (int post = teacher->first_post;; post = staffing->next_post[post]) {
        int course = staffing->model->post_course[post];
        if (course_is_open(staffing->model, course) && skip-- == 0)
            return course;
    }
}

static void chain(Move *move, int course, int lecturer, int length, bool back_to_giver)
{
    int giver = move->staffing->state.genes[course];
    while (course != NONE) {
        int next = --length > 0 && lecturer != giver ? course_to_pass(move, lecturer) : NONE;
        step(move, course, lecturer);
        course = next;
        if (course != NONE)
            lecturer = length == 1 && back_to_giver ? giver : likely_lecturer(move, course);
    }
}

/* Hands over all of a lecturer's classes of one subject, so that a preparation is saved. */
static void hand_over_subject(Move *move, int course, int lecturer, int most_steps)
{
    const Staffing *staffing = move->staffing;
    const Teaching *model = staffing->model;
    const CourseRow *courses = model->input->courses;
    int post = staffing->teachers[staffing->state.genes[course]].first_post;
    while (post != NONE && move->n_steps < most_steps) {
        int other = model->post_course[post];
        post = staffing->next_post[post];
        if (courses[other].subject == courses[course].subject && course_is_open(model, other))
            step(move, other, lecturer);
    }
}

static void propose(Move *move)
{
    const Teaching *model = move->staffing->model;
    int course = model->open[random_below(move->random, model->n_open)];
    int giver = move->staffing->state.genes[course], lecturer = likely_lecturer(move, course);
    if (lecturer == giver)
        return;
    int draw = random_below(move->random, 16);
    if (draw < 2 && model->has_preparations) {
        int in_return = draw ? course_to_pass(move, lecturer) : NONE;
        hand_over_subject(move, course, lecturer, MOST_STEPS / 2);
        if (in_return != NONE)
            hand_over_subject(move, in_return, giver, MOST_STEPS);
    } else if (draw < 7)
        step(move, course, lecturer);
    else if (draw < 13)
        chain(move, course, lecturer, 2, draw < 10);
    else
        chain(move, course, lecturer, draw < 15 ? 3 : LONGEST_CHAIN, draw == 13);
}

int64_t teaching_anneal(State *state, const Heat *heat, Random *random, int64_t moves)
{
    Staffing *staffing = (Staffing *)state;
    if (!staffing->model->n_open)
        return max_int64(moves, 1);
    int64_t done = 0;
    do {
        Move move = {.staffing = staffing, .random = random};
        propose(&move);
        done += max_int(move.n_steps, 1);
        if (heat_energy(heat, move.change) <= heat_allowance(heat, random_bits(random)))
            score_add(&state->score, move.change);
        else
            undo(&move);
    } while (done < moves && !heat_is_record(heat, state->score));
    return done;
}
