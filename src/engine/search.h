/* A search from start to stop: its settings, what it reports, and what every algorithm shares. */
#ifndef GASCHED_SEARCH_H
#define GASCHED_SEARCH_H

#include "engine/problem.h"
#include "engine/recipe.h"
#include "engine/team.h"

#define MAX_HISTORY 256
#define MAX_POPULATION 10000

/* When to stop. 0: not for this reason. */
typedef struct {
    double seconds;
    int64_t work, generations, stall;
} Budget;

static inline bool is_counted(const Budget *budget)
{
    return budget->work || budget->generations || budget->stall;
}

typedef struct {
    Recipe recipe;
    Budget budget;
    uint64_t seed;
    double started;          /* host_now() when the run began, before loading */
    int processes;           /* asked for; set by search_complete() */
    bool is_population_open; /* it was not given, so a slow search may cool fewer */
    bool impossible;         /* no valid solution exists, so a short best effort will do */
} SearchSettings;

typedef enum {
    STOP_SECONDS,
    STOP_WORK,
    STOP_GENERATIONS,
    STOP_STALL,
    STOP_BOUND,
    STOP_IMPOSSIBLE,
    STOP_UNCHANGED,
    STOP_CANCELLED,
    STOP_POOL /* too few members can breed */
} StopReason;
extern const char *const stop_names[];

typedef struct {
    int64_t generation;
    double seconds;
    Score best;       /* so far */
    double mean_cost; /* of the population */
    int64_t worst_cost;
    double best_fitness;
    double diversity; /* the share of genes in which a member differs from the best one */
} Generation;

typedef struct {
    int32_t *genes;
    Score score;
    StopReason stop;
    int64_t work, generations;
    int population;       /* as it turned out */
    double valid_seconds; /* when the first valid solution was found; negative if never */
    Generation history[MAX_HISTORY];
    int n_history;
} Outcome;

/* Fills in the budget and the population where none was given, so that a run can record them. */
void search_complete(SearchSettings *settings, const Problem *problem, int processes);

/* Needs complete settings. */
Outcome *search_run(const Problem *problem, const SearchSettings *settings, Team *team);

/* For the algorithms. Each adds to outcome->work as it goes. */
typedef struct {
    const Problem *problem;
    const SearchSettings *settings;
    Team *team;
    Outcome *outcome;
    int64_t last_gain, history_step; /* in generations */
    bool still_cooling; /* a hot population is not expected to gain, so it cannot stall */
    bool cancelled;
    double next_report; /* in seconds of the search */
} Search;

/* Keeps a complete chromosome if it is the best so far, and says so. */
bool search_offer(Search *search, const int32_t *genes, Score score);

/* Keeps it regardless, for an algorithm that has its own measure of the best. */
void search_keep(Search *search, const int32_t *genes, Score score);

/*
 * Ends a generation, the first population being generation 0. The caller gives the population's
 * figures and the fitness; the rest is filled in. Returns false when the search must stop.
 */
bool search_next(Search *search, Generation generation);

/* For a generation that may be long: has the time or the work run out? */
bool search_spent(const Search *search);

/* Tells the host how far the search is. Returns false once it has been asked to stop. */
bool search_report(Search *search, Score best);

/* Has the host gone long without a report? */
bool search_is_due(const Search *search);

/* For a step of any length: reports now and then, and says whether time is up or the host stops it.
 */
bool search_must_stop(Search *search);

/* 1 / (1 + cost) for a valid solution, and 0 for any other. */
static inline double usual_fitness(Score score)
{
    return score.hard ? 0 : 1 / (1 + (double)score.soft);
}

bool search_at_bound(const Search *search);
double search_seconds(const Search *search);

#endif
