/*
 * Ferawaty's penalty, which she adds up class by class: 3 for one that is in any clash, 2 for one
 * whose room is too small, and 1 for one in a slot of the wrong length.
 */
#include "problems/course/grid/suites.h"

typedef struct {
    Appraiser appraiser;
    int penalty; /* of a clash, and of any hard rule that she lacks */
} GradedAppraiser;

static double graded_penalty(Appraiser *appraiser, State *state)
{
    const Model *model = (const Model *)state->problem;
    bool hard_capacity = rule_is_hard(model, RULE_ROOM_CAPACITY);
    bool hard_length = rule_is_hard(model, RULE_SLOT_LENGTH);
    int64_t thirds = 0, traced = 0;

    for (int event = 0; state->score.hard > 0 && event < model->n_events; event++) {
        Place place = places_of(state->genes)[event];
        int64_t violations = hard_part(state->problem->ops->gene_cost(state, event));
        int64_t seats = seats_in(model, LIST_OF(place.room)) +
                        seats_in(model, further_rooms((const Grid *)model, state->genes, event));
        int is_cramped = hard_capacity && place.room != NONE && seats < model->events[event].size;
        int overruns = hard_length && !event_span(model, event, place.slot).fits;

        thirds += 3 * (violations > is_cramped + overruns) + 2 * is_cramped + overruns;
        traced += max_int64(violations, 0);
    }

    /* Some rules that she lacks are broken by no one class. */
    thirds += 3 * max_int64(state->score.hard - traced, 0);
    return (double)thirds * ((const GradedAppraiser *)appraiser)->penalty / 3 +
           (double)state->score.soft;
}

Appraiser *course_new_appraiser(const Problem *problem, const Recipe *recipe)
{
    if (recipe->algorithm == ALGORITHM_LONG)
        return fuzzy_appraiser_new((const Model *)problem, recipe);

    GradedAppraiser *own = NEW(GradedAppraiser, 1);
    *own = (GradedAppraiser){{.penalty = graded_penalty}, recipe->penalty};
    return &own->appraiser;
}
