#include "engine/search.h"

#include <math.h>
#include <string.h>

#include "engine/ga/ga.h"
#include "engine/memetic/headcount.h"
#include "engine/memetic/memetic.h"

#define SECONDS_A_GENE 0.02
#define LEAST_SECONDS 0.1
#define MOST_SECONDS 60.0
#define MENDING_SPEEDUP 20
#define SECONDS_BETWEEN_REPORTS 0.05

const char *const stop_names[] = {"seconds",    "work",      "generations", "stall", "bound",
                                  "impossible", "unchanged", "cancelled",   "pool"};

static double usual_seconds(const Problem *problem, double loading)
{
    double seconds = problem->n_genes * SECONDS_A_GENE;
    if (problem->keep_if_valid)
        seconds /= MENDING_SPEEDUP;
    return round(fmin(loading + fmax(seconds, LEAST_SECONDS), MOST_SECONDS) * 10) / 10;
}

void search_complete(SearchSettings *settings, const Problem *problem, int processes)
{
    Budget *budget = &settings->budget;
    Recipe *recipe = &settings->recipe;
    bool counted = is_counted(budget);
    if (!counted && budget->seconds <= 0 && is_paper_algorithm(recipe->algorithm))
        *budget = (Budget){.seconds = MOST_SECONDS,
                           .generations = recipe_generations(recipe->algorithm),
                           .stall = recipe_stall(recipe->algorithm)};
    if (!counted && budget->seconds <= 0)
        budget->seconds = usual_seconds(problem, host_now() - settings->started);
    settings->processes = processes;
    settings->is_population_open = !recipe->population;
    if (settings->is_population_open)
        recipe->population = usual_population(settings, problem);
}

double search_seconds(const Search *search)
{
    return host_now() - search->settings->started;
}

void search_keep(Search *search, const int32_t *genes, Score score)
{
    Outcome *outcome = search->outcome;
    memcpy(outcome->genes, genes, (size_t)search->problem->length * sizeof(int32_t));
    outcome->score = score;
    if (score.hard == 0 && outcome->valid_seconds < 0)
        outcome->valid_seconds = search_seconds(search);
    search->last_gain = outcome->n_history ? outcome->generations + 1 : 0;
}

bool search_offer(Search *search, const int32_t *genes, Score score)
{
    if (!score_less(score, search->outcome->score))
        return false;
    search_keep(search, genes, score);
    return true;
}

static bool out_of_time(const Search *search)
{
    double seconds = search->settings->budget.seconds;
    return seconds > 0 && search_seconds(search) >= seconds;
}

static bool out_of_work(const Search *search)
{
    int64_t work = search->settings->budget.work;
    return work && search->outcome->work >= work;
}

bool search_spent(const Search *search)
{
    return out_of_work(search) || out_of_time(search);
}

bool search_at_bound(const Search *search)
{
    Score best = search->outcome->score;
    return best.hard == 0 && best.soft <= search->problem->bound;
}

bool search_report(Search *search, Score best)
{
    const Budget *budget = &search->settings->budget;
    const Outcome *outcome = search->outcome;
    Progress progress = {outcome->generations, outcome->work, search_seconds(search), 0, best};
    if (budget->seconds > 0)
        progress.done = progress.seconds / budget->seconds;
    if (budget->work)
        progress.done = fmax(progress.done, (double)outcome->work / (double)budget->work);
    if (budget->generations)
        progress.done =
            fmax(progress.done, (double)outcome->generations / (double)budget->generations);
    progress.done = fmin(progress.done, 1);
    search->next_report = progress.seconds + SECONDS_BETWEEN_REPORTS;
    search->cancelled = search->cancelled || !search->team->report(search->team, &progress);
    return !search->cancelled;
}

bool search_is_due(const Search *search)
{
    return search_seconds(search) >= search->next_report;
}

bool search_must_stop(Search *search)
{
    if (search_is_due(search))
        search_report(search, search->outcome->score);
    return search->cancelled || out_of_time(search);
}

/* Keeps every history_step-th generation and the latest, and doubles the step when full. */
static void remember(Search *search, Generation generation)
{
    Outcome *outcome = search->outcome;
    Generation *history = outcome->history;
    if (outcome->n_history && history[outcome->n_history - 1].generation % search->history_step)
        outcome->n_history--;
    if (outcome->n_history == MAX_HISTORY) {
        outcome->n_history /= 2;
        for (int i = 0; i < outcome->n_history; i++)
            history[i] = history[(ptrdiff_t)2 * i];
        search->history_step *= 2;
    }
    history[outcome->n_history++] = generation;
}

static bool stop(Search *search, StopReason reason)
{
    search->outcome->stop = reason;
    return false;
}

bool search_next(Search *search, Generation generation)
{
    const Budget *budget = &search->settings->budget;
    Outcome *outcome = search->outcome;
    outcome->generations += outcome->n_history > 0;
    generation.generation = outcome->generations;
    generation.seconds = search_seconds(search);
    generation.best = outcome->score;
    remember(search, generation);

    if (search_at_bound(search))
        return stop(search, STOP_BOUND);
    if (!search_report(search, outcome->score))
        return stop(search, STOP_CANCELLED);
    if (budget->generations && outcome->generations >= budget->generations)
        return stop(search, STOP_GENERATIONS);
    if (out_of_work(search))
        return stop(search, STOP_WORK);
    if (out_of_time(search))
        return stop(search, STOP_SECONDS);
    if (budget->stall && !search->still_cooling &&
        outcome->generations - search->last_gain >= budget->stall)
        return stop(search, STOP_STALL);
    return true;
}

Outcome *search_run(const Problem *problem, const SearchSettings *settings, Team *team)
{
    Outcome *outcome = NEW(Outcome, 1);
    outcome->genes = NEW(int32_t, problem->length);
    outcome->score = (Score){INT64_MAX, INT64_MAX};
    outcome->valid_seconds = -1;
    outcome->population = settings->recipe.population;
    Search search = {.problem = problem,
                     .settings = settings,
                     .team = team,
                     .outcome = outcome,
                     .history_step = 1};
    if (uses_catalogue(&settings->recipe))
        ga_run(&search);
    else
        memetic_run(&search);
    if (problem->keep_if_valid && problem->ops->take_back && outcome->score.hard == 0)
        problem->ops->take_back(problem, outcome->genes, &outcome->score);
    return outcome;
}
