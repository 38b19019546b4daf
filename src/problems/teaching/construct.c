/* A first staffing: the baseline, then the flow's choices where they fit, then the cheapest. */
#include "problems/teaching/state.h"

static void place(Staffing *staffing, int course, int lecturer)
{
    score_add(&staffing->state.score, staffing_assign(staffing, course, lecturer));
}

static int cheapest_lecturer(const Staffing *staffing, int course, Random *random)
{
    int n_lecturers = staffing->model->base.n_lecturers, first = random_below(random, n_lecturers);
    int best = first;
    Cost least = INT64_MAX;
    for (int i = 0; i < n_lecturers; i++) {
        int lecturer = (first + i) % n_lecturers;
        Cost price = staffing_price(staffing, course, lecturer);
        if (price < least) {
            least = price;
            best = lecturer;
        }
    }
    return best;
}

void teaching_construct(State *state, Random *random)
{
    Staffing *staffing = (Staffing *)state;
    const Teaching *model = staffing->model;
    int *waiting = NEW(int, model->n_open), n_waiting = 0;
    for (int course = 0; course < model->base.problem.n_genes; course++) {
        if (state->genes[course] != NONE)
            continue;
        if (course_is_open(model, course))
            waiting[n_waiting++] = course;
        else
            place(staffing, course, fixed_gene(model, course));
    }
    random_shuffle(random, waiting, n_waiting);

    bool follow_flow = model->relaxed_is_best && n_waiting == model->n_open;
    const int32_t *start = follow_flow ? model->relaxed : model->base.home_lecturer;
    IntList courses = {waiting, n_waiting};
    FOR_EACH_IN (course, courses) {
        host_poll();
        if (start[course] != NONE)
            place(staffing, course, start[course]);
    }
    FOR_EACH_IN (course, courses) {
        host_poll();
        int lecturer = model->relaxed[course];
        if (state->genes[course] == NONE && lecturer != NONE &&
            hard_part(staffing_price(staffing, course, lecturer)) <= 0)
            place(staffing, course, lecturer);
    }
    FOR_EACH_IN (course, courses) {
        host_poll();
        if (state->genes[course] == NONE)
            place(staffing, course, cheapest_lecturer(staffing, course, random));
    }
    host_free(waiting);
}
