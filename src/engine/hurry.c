#include "engine/hurry.h"

#define SECONDS_BETWEEN_REPORTS 0.05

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
    double seconds = search_seconds(hurry->search);
    if (seconds >= hurry->next_report) {
        hurry->next_report = seconds + SECONDS_BETWEEN_REPORTS;
        search_report(hurry->search, score_so_far(state));
    }
    return hurry->search->cancelled || (hurry->seconds > 0 && seconds >= hurry->seconds);
}

bool is_hopeless(const State *state)
{
    return state->hurry && state->hurry->search->settings->impossible;
}
