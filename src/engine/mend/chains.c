/*
 * Mending a baseline with few moves. In a full timetable a gene that must move has no free place:
 * it evicts others, which evict others in turn. Annealing seldom climbs such a chain, and wanders
 * when it does, so the chains are searched outright.
 *
 * Each gene that breaks a hard rule dives (dive.h), for longer each time, until a dive leaves fewer
 * violations. The first chain found is seldom the shortest, so parts of the chains are then sent
 * home and dived for again. Between two dives the state is complete.
 */
#include "engine/mend/chains.h"

#include <math.h>
#include <string.h>

#include "engine/mend/dive.h"
#include "engine/tuning.h"

typedef struct {
    Diver diver;
    int n_genes;
    int32_t *start, *kept, *best; /* every gene's value: see value_in() */
    Score kept_score, best_score; /* the last is a mend_rank() */
    Cause *kept_causes;
    GeneList troubled, moved; /* the last: away from the start */
    bool *is_moved;
} Mender;

void openings_add(Openings *openings, const Opening *opening)
{
    if (openings->count == openings->capacity)
        openings->items = array_reserve(openings->items, openings->capacity++, sizeof *opening);
    openings->items[openings->count++] = *opening;
}

Score mend_rank(const Problem *problem, Score score, int moved)
{
    score.soft += (int64_t)(tuning.one_more_moved * (double)problem->change_cost) * moved;
    return score;
}

static size_t value_start(const Mender *mender, int gene)
{
    const Diver *diver = &mender->diver;
    return (size_t)diver->state->problem->gene_start[gene] + (size_t)gene * diver->ops->extra_width;
}

static int32_t *value_in(const Mender *mender, int32_t *values, int gene)
{
    return values + value_start(mender, gene);
}

static size_t bytes_of(const Mender *mender, int gene, int end)
{
    return (value_start(mender, end) - value_start(mender, gene)) * sizeof(int32_t);
}

static bool differs_from_kept(const Mender *mender, int32_t *values, int gene)
{
    return memcmp(value_in(mender, values, gene), value_in(mender, mender->kept, gene),
                  bytes_of(mender, gene, gene + 1)) != 0;
}

static void keep_gene(Mender *mender, int gene)
{
    const State *state = mender->diver.state;
    int32_t *value = value_in(mender, mender->kept, gene);
    if (mender->diver.ops->read)
        mender->diver.ops->read(state, gene, value);
    else
        memcpy(value, gene_of(state->problem, state->genes, gene),
               bytes_of(mender, gene, gene + 1));
    mender->kept_causes[gene] = mender->diver.records[gene].cause;
}

static Score appraise(Diver *diver)
{
    return diver->ops->appraise ? diver->ops->appraise(diver->state, &diver->work)
                                : diver->state->score;
}

static void drop_unmoved(Mender *mender)
{
    int count = 0;
    FOR_EACH_IN (gene, listed(&mender->moved)) {
        mender->is_moved[gene] = differs_from_kept(mender, mender->start, gene);
        if (mender->is_moved[gene])
            mender->moved.items[count++] = gene;
        else
            mender->kept_causes[gene] = mender->diver.records[gene].cause = (Cause){NONE};
    }
    mender->moved.count = count;
    mender->diver.work += count / 8;
}

static void keep_dive(Mender *mender, Score score)
{
    FOR_EACH_IN (gene, listed(&mender->diver.touched)) {
        keep_gene(mender, gene);
        if (!mender->is_moved[gene])
            mender->moved.items[mender->moved.count++] = gene;
    }
    drop_unmoved(mender);
    mender->kept_score = score;
    score = mend_rank(mender->diver.state->problem, score, mender->moved.count);
    if (score_less(score, mender->best_score)) {
        memcpy(mender->best, mender->kept, bytes_of(mender, 0, mender->n_genes));
        mender->best_score = score;
        mender->diver.work += mender->n_genes / 256;
    }
}

static void undo_dive(Mender *mender)
{
    Diver *diver = &mender->diver;
    FOR_EACH_IN (gene, listed(&diver->touched)) {
        diver_write(diver, gene, value_in(mender, mender->kept, gene));
        diver->records[gene].cause = mender->kept_causes[gene];
    }
}

/* Dives for those who wait, and keeps the result if it scores below the bar. */
static void try_dive(Mender *mender, int steps, Score bar)
{
    Diver *diver = &mender->diver;
    bool ends = dive(diver, steps, (double)bar.soft);
    Score score = ends ? appraise(diver) : bar;
    if (score_less(score, bar))
        keep_dive(mender, score);
    else {
        undo_dive(mender);
        if (ends)
            appraise(diver);
    }
    diver_reset(diver);
}

static void dive_from_troubled(Mender *mender, int64_t round)
{
    Diver *diver = &mender->diver;
    double growth = fmin(tuning.dive_growth, tuning.small_dive_growth * sqrt(mender->n_genes));
    int count = 0, steps = 1 + (int)(growth * sqrt((double)round));
    FOR_EACH_IN (gene, listed(&mender->troubled)) {
        if (diver_is_spent(diver))
            return;
        diver->records[gene].was_troubled = diver_violations_of(diver, gene) > 0;
        if (!diver->records[gene].was_troubled)
            continue;
        mender->troubled.items[count++] = gene;
        diver_evict(diver, gene, (Cause){NONE});
        try_dive(mender, steps, (Score){mender->kept_score.hard - 1, INT64_MAX});
    }
    mender->troubled.count = count;
}

/* Lifts a moved gene, those that it evicted, and so on. */
static void lift_chain(Mender *mender, int first)
{
    Diver *diver = &mender->diver;
    int at = diver->touched.count;
    for (diver_lift(diver, first); at < diver->touched.count; at++) {
        diver->work += mender->moved.count / 16;
        FOR_EACH_IN (gene, listed(&mender->moved))
            if (!diver->records[gene].is_touched &&
                diver->records[gene].cause.evictor == diver->touched.items[at])
                diver_lift(diver, gene);
        host_poll();
    }
}

/* Sends parts of chains home, and dives for those who cannot go. */
static void shorten(Mender *mender)
{
    Diver *diver = &mender->diver;
    do
        lift_chain(mender, random_item(&diver->random, listed(&mender->moved)));
    while (random_chance(&diver->random, tuning.another_chain));
    int lifted = diver->touched.count;
    for (int i = lifted - 1; i >= 0; i--) {
        int gene = diver->touched.items[i];
        int64_t hard = placed_violations(diver->state);
        diver_write(diver, gene, value_in(mender, mender->start, gene));
        diver->records[gene].cause.paid = 0;
        if (placed_violations(diver->state) > hard)
            diver_evict(diver, gene, diver->records[gene].cause);
    }
    double leeway = tuning.least_gain - tuning.chain_heat * log(1 - random_unit(&diver->random));
    Score bar = mender->kept_score;
    bar.soft += (int64_t)(leeway * diver->unit);
    try_dive(mender, 2 * lifted + tuning.spare_steps, bar);
}

/* Moving the gene that breaks most may spare the others, so it comes first. */
static void find_troubled(Mender *mender)
{
    State *state = mender->diver.state;
    int64_t *keys = NEW(int64_t, mender->n_genes);
    for (int gene = 0; gene < mender->n_genes; gene++) {
        keys[gene] = -hard_part(state->problem->ops->gene_cost(state, gene));
        mender->diver.records[gene].was_troubled = keys[gene] < 0;
        mender->troubled.count += keys[gene] < 0;
        host_poll();
    }
    mender->troubled.items = order_by_key(keys, mender->n_genes);
    host_free(keys);
}

static void search_chains(Mender *mender)
{
    for (int64_t round = 0, idle = 0; !diver_is_spent(&mender->diver); round++) {
        Score before = mender->best_score;
        dive_from_troubled(mender, round);
        if (mender->moved.count)
            shorten(mender);
        double gain = (double)(before.soft - mender->best_score.soft) / mender->diver.unit;
        idle = mender->best_score.hard < before.hard || gain > tuning.least_gain ? 0 : idle + 1;
        int64_t moved = mender->moved.count;
        if (!mender->troubled.count && idle >= tuning.chain_patience * moved * moved)
            return;
    }
}

void mend_by_chains(State *state, const ChainOps *ops, int64_t moves)
{
    int n_genes = state->problem->n_genes;
    Mender mender = {.diver = diver_new(state, ops, moves),
                     .n_genes = n_genes,
                     .kept_causes = NEW(Cause, n_genes),
                     .moved = {NEW(int, n_genes)},
                     .is_moved = NEW(bool, n_genes)};
    size_t bytes = bytes_of(&mender, 0, n_genes);
    mender.kept = host_alloc(1, bytes);
    for (int gene = 0; gene < n_genes; gene++)
        keep_gene(&mender, gene);
    mender.start = memcpy(host_alloc(1, bytes), mender.kept, bytes);
    mender.best = memcpy(host_alloc(1, bytes), mender.kept, bytes);
    mender.kept_score = mender.best_score = appraise(&mender.diver);
    find_troubled(&mender);
    search_chains(&mender);
    for (int gene = 0; gene < n_genes; gene++)
        if (differs_from_kept(&mender, mender.best, gene))
            diver_write(&mender.diver, gene, value_in(&mender, mender.best, gene));
    appraise(&mender.diver);
    diver_free(&mender.diver);
    FREE_ALL(mender.start, mender.kept, mender.best, mender.kept_causes, mender.troubled.items,
             mender.moved.items, mender.is_moved);
}
