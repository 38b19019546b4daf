#include "engine/hurry.h"

/* An unplaced gene counts as a hard violation, or an empty timetable would look valid. */
static Score score_so_far(const State *state)
{
    Score score = {state->score.hard - state->waiting, state->score.soft};
    for (int gene = 0; gene < state->problem->n_genes; gene++)
        score.hard += *gene_of(state->problem, state->genes, gene) == NONE;
    return score;
}

bool is_hurried(const State *state)
{
    Hurry *hurry = state->hurry;
    if (!hurry)
        return false;
    Search *search = hurry->search;
    if (search_is_due(search))
        search_report(search, hurry->shows_best && search->outcome->score.hard < INT64_MAX
                                  ? search->outcome->score
                                  : score_so_far(state));
    return search->cancelled || (hurry->seconds > 0 && search_seconds(search) >= hurry->seconds);
}

bool is_hopeless(const State *state)
{
    return state->hurry && state->hurry->search->settings->impossible;
}
