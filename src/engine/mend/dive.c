/*
 * Each evicted gene takes the opening that promises the least change, counting what it will cost to
 * place those whom that evicts. Those outlooks are learnt from earlier dives, as in Korf's learning
 * real-time A*. They are kept by evictor too, as a gene's best place is often the one that its
 * evictor has just left.
 */
#include "engine/mend/dive.h"

#include <math.h>

#include "engine/hurry.h"
#include "engine/tuning.h"

Diver diver_new(State *state, const ChainOps *ops, int64_t moves)
{
    int n_genes = state->problem->n_genes;
    Diver diver = {.state = state,
                   .ops = ops,
                   .unit = fmax((double)state->problem->change_cost, tuning.least_unit),
                   .records = NEW(Record, n_genes),
                   .touched = {NEW(int, n_genes)},
                   .waiting = {NEW(int, n_genes)},
                   .lessons = lessons_new((int64_t)tuning.lessons_a_gene * n_genes),
                   .most_work = moves};
    for (int gene = 0; gene < n_genes; gene++)
        diver.records[gene].cause.evictor = NONE;
    return diver;
}

void diver_free(Diver *diver)
{
    FREE_ALL(diver->records, diver->touched.items, diver->waiting.items, diver->lessons.items,
             diver->openings.items);
}

bool diver_is_spent(const Diver *diver)
{
    host_poll();
    return is_hurried(diver->state) || diver->work >= diver->most_work;
}

static int choice_of(const Diver *diver, int gene)
{
    return *gene_of(diver->state->problem, diver->state->genes, gene);
}

int64_t diver_violations_of(Diver *diver, int gene)
{
    diver->work += tuning.writing_work;
    return hard_part(diver->state->problem->ops->gene_cost(diver->state, gene));
}

void diver_write(Diver *diver, int gene, const int32_t *value)
{
    State *state = diver->state;
    (diver->ops->write ? diver->ops->write : state->problem->ops->set_gene)(state, gene, value);
    diver->work += tuning.writing_work;
}

void diver_lift(Diver *diver, int gene)
{
    if (!diver->records[gene].is_touched)
        diver->touched.items[diver->touched.count++] = gene;
    diver->records[gene].is_touched = true;
    diver_write(diver, gene, NULL);
}

void diver_evict(Diver *diver, int gene, Cause cause)
{
    diver_lift(diver, gene);
    diver->records[gene].cause = cause;
    diver->waiting.items[diver->waiting.count++] = gene;
}

void diver_reset(Diver *diver)
{
    FOR_EACH_IN (gene, listed(&diver->touched)) {
        diver->records[gene].placings = 0;
        diver->records[gene].is_touched = false;
    }
    diver->touched.count = diver->waiting.count = 0;
}

static uint64_t eviction_key(int gene, Cause cause)
{
    return key_with(key_with(0, 2 * gene + cause.unseated), cause.evictor);
}

/* What it will cost to place an evicted gene, and all whom that evicts. */
static double outlook(const Diver *diver, int gene, Cause cause)
{
    double usual = diver->records[gene].usual[cause.unseated];
    double least = cause.unseated ? tuning.least_unseating : 1;
    return recall(&diver->lessons, eviction_key(gene, cause), usual > least ? usual : least);
}

static void learn_outlook(Diver *diver, int gene, double price)
{
    Record *record = &diver->records[gene];
    double *usual = &record->usual[record->cause.unseated];
    if (record->cause.evictor == NONE)
        return;
    *usual += (*usual > 0 ? tuning.usual_learning : 1) * (price - *usual);
    learn(&diver->lessons, eviction_key(gene, record->cause), price, tuning.learning);
}

static double eviction_price(const Diver *diver, int gene, Cause cause)
{
    const Record *record = &diver->records[gene];
    double price = outlook(diver, gene, cause) - record->cause.paid;
    price += record->placings * (cause.unseated ? tuning.unseating_again : tuning.evicting_again);
    return price > tuning.least_price ? price : tuning.least_price;
}

/* Under this is learnt what an opening costs beyond what it says. */
static uint64_t opening_key(int gene, const Opening *opening)
{
    int sum = opening->unseated;
    FOR_EACH_IN (other, evicted_by(opening))
        sum += other;
    return key_with(key_with(key_with(0, gene), opening->choice), sum);
}

/* Or some part of it that is above `most`. */
static double opening_price(const Diver *diver, int gene, const Opening *opening, double most)
{
    double price = (double)opening->price / diver->unit;
    FOR_EACH_IN (other, evicted_by(opening)) {
        price += eviction_price(diver, other, (Cause){gene});
        if (price > most)
            return price;
    }
    if (opening->unseated != NONE)
        price += eviction_price(diver, opening->unseated, (Cause){gene, true});
    return price + recall(&diver->lessons, opening_key(gene, opening), 0);
}

/* Never less than the price. */
static double blurred(Diver *diver, double price)
{
    return (price + tuning.least_price) * (1 + diver->noise * random_unit(&diver->random));
}

/* NULL if it has none. */
static const Opening *choose_opening(Diver *diver, int gene)
{
    Openings *openings = &diver->openings;
    const Opening *chosen = NULL;
    double least = tuning.hopeless, least_blurred = INFINITY;
    openings->count = 0;
    diver->ops->list(diver->state, gene, openings);
    diver->work += tuning.writing_work + max_int(openings->count, diver->state->problem->n_choices);
    for (int i = 0; i < openings->count; i++) {
        double price = opening_price(diver, gene, &openings->items[i], least_blurred);
        least = price < least ? price : least;
        price = blurred(diver, price);
        if (price < least_blurred) {
            least_blurred = price;
            chosen = &openings->items[i];
        }
    }
    learn_outlook(diver, gene, least);
    return chosen;
}

typedef enum { BESIDE, RELATED, UNRELATED, CIRCLES } Circle;

static bool is_in_circle(const Diver *diver, int gene, int other, Circle circle)
{
    int there = choice_of(diver, other);
    if (there == NONE || other == gene || (there == choice_of(diver, gene)) != (circle == BESIDE))
        return false;
    return circle == BESIDE ||
           diver->ops->are_related(diver->state, gene, other) == (circle == RELATED);
}

/*
 * The cheapest to evict of the others that now break a hard rule, or NONE. To ask a gene is dear,
 * so the likely ones come first. One that broke a rule before is a last resort.
 */
static int find_culprit(Diver *diver, int gene)
{
    int culprit = NONE, n_genes = diver->state->problem->n_genes;
    double least = INFINITY;
    for (Circle circle = BESIDE; circle < CIRCLES && least > tuning.hopeless; circle++) {
        diver->work += n_genes / (circle == BESIDE ? 32 : 4);
        for (int other = 0; other < n_genes; other++) {
            if (!is_in_circle(diver, gene, other, circle))
                continue;
            host_poll();
            if (diver_violations_of(diver, other) <= 0)
                continue;
            const Record *record = &diver->records[other];
            double price = eviction_price(diver, other, (Cause){gene, circle == BESIDE});
            price = fmin(blurred(diver, price), tuning.hopeless);
            price += record->was_troubled && !record->is_touched ? tuning.hopeless : 0;
            if (price < least) {
                least = price;
                culprit = other;
            }
        }
    }
    return culprit;
}

/*
 * Evicts others until the gene breaks no rule in an opening. Returns what that has cost beyond the
 * opening's price, or INFINITY if it still breaks one.
 */
static double squeeze_in(Diver *diver, int gene, const Opening *opening)
{
    State *state = diver->state;
    uint64_t draws = random_bits(&diver->random); /* alike each time, so that evictions add up */
    double surprise = 0;
    for (int evicted = 0; evicted < MOST_EVICTED; evicted++) {
        int64_t hard = placed_violations(state), soft = state->score.soft + opening->price;
        diver->ops->take(state, gene, opening->choice, &(Random){draws});
        diver->work += tuning.taking_work;
        if (placed_violations(state) <= hard)
            return surprise + (double)excess(state->score.soft, soft) / diver->unit;
        int culprit = find_culprit(diver, gene);
        if (culprit == NONE)
            break;
        Cause cause = {gene, choice_of(diver, culprit) == opening->choice};
        surprise += eviction_price(diver, culprit, cause);
        diver_write(diver, gene, NULL);
        diver_evict(diver, culprit, cause);
    }
    return INFINITY;
}

static bool place(Diver *diver, int gene)
{
    const Opening *opening = choose_opening(diver, gene);
    if (!opening)
        return false;
    FOR_EACH_IN (other, evicted_by(opening))
        diver_evict(diver, other, (Cause){gene});
    if (opening->unseated != NONE)
        diver_evict(diver, opening->unseated, (Cause){gene, true});
    double surprise = squeeze_in(diver, gene, opening);
    learn(&diver->lessons, opening_key(gene, opening), fmin(surprise, tuning.dead_end),
          tuning.learning);
    diver->records[gene].placings++;
    diver->records[gene].cause.paid = (double)opening->price / diver->unit;
    return surprise < INFINITY;
}

/*
 * The dearest goes first: if the dive is to fail, it fails soonest there. Steps are rationed so
 * that a dive does not spread, so they count for less until it first branches.
 */
bool dive(Diver *diver, int steps, double most_soft)
{
    GeneList *waiting = &diver->waiting;
    diver->noise = tuning.least_noise + tuning.noise * random_unit(&diver->random);
    double left = steps;
    for (bool has_branched = false; waiting->count; left -= has_branched ? 1 : tuning.lone_step) {
        int next = 0;
        double dearest = -1, total = 0;
        for (int i = 0; i < waiting->count; i++) {
            Cause cause = diver->records[waiting->items[i]].cause;
            double price = outlook(diver, waiting->items[i], cause);
            total += cause.evictor == NONE ? 0 : price;
            if (price > dearest) {
                dearest = price;
                next = i;
            }
        }
        double promise = (double)diver->state->score.soft + tuning.trust * total * diver->unit;
        has_branched |= waiting->count > 1;
        if (waiting->count > left || promise > most_soft || diver_is_spent(diver))
            return false;
        int gene = waiting->items[next];
        waiting->items[next] = waiting->items[--waiting->count];
        if (!place(diver, gene))
            return false;
    }
    return true;
}
