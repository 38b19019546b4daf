#include "properties.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "check.h"
#include "engine/colouring/duet.h"
#include "engine/hurry.h"
#include "engine/memetic/recombine.h"
#include "wishes.h"

typedef struct {
    const ProblemKind *kind;
    const Rules *rules;
    const Problem *problem;
    State *state;
    Random *random;
} Trial;

Rules random_rules(const ProblemKind *kind, Random *random)
{
    Rules rules = default_rules(kind->id, true);
    FOR_EACH_RULE (spec, kind->id) {
        Rule *rule = &rules.of[spec->id];
        if (random_chance(random, 0.6))
            rule->mode = (RuleMode)random_below(random, 3);
        rule->weight = 1 + random_below(random, 20);
    }
    choose_random_limits(&rules, kind->id, random);
    return rules;
}

Score judged_score(const Problem *problem, const Rules *rules, const int32_t *genes)
{
    Violations violations = {.rules = rules};
    judge_timetable(problem, genes, &violations);
    return violations.total;
}

static void check_score(const Trial *trial, const char *after)
{
    Score kept = trial->state->score;
    Score plain = judged_score(trial->problem, trial->rules, trial->state->genes);
    if (score_equal(kept, plain))
        return;
    Violations violations = {.rules = trial->rules, .listed = true};
    judge_timetable(trial->problem, trial->state->genes, &violations);
    for (const Violation *item = violations.items; item < violations.items + violations.count;
         item++)
        if (item->hard == (kept.hard != plain.hard))
            printf("# %s %" PRId64 ": %s\n", rule_names[item->rule], item->cost, item->message);
    check_failed(__FILE__, __LINE__,
                 "after %s the search has %" PRId64 "/%" PRId64 " and the judge %" PRId64
                 "/%" PRId64,
                 after, kept.hard, kept.soft, plain.hard, plain.soft);
}

/* With a focus the judge must still see all that a change to that course's event adds. */
static void check_focus(const Trial *trial)
{
    const Problem *problem = trial->problem;
    int course = 0, gene = find_gene(problem, course, 1), counts[MAX_ALLELES];
    if (gene == NONE)
        return;
    Score unseen[2];
    for (int turn = 0; turn < 2; turn++) {
        Violations whole = {.rules = trial->rules},
                   part = {.rules = trial->rules, .focus = LIST_OF(course)};
        judge_timetable(problem, trial->state->genes, &whole);
        judge_timetable(problem, trial->state->genes, &part);
        unseen[turn] =
            (Score){whole.total.hard - part.total.hard, whole.total.soft - part.total.soft};
        for (int i = problem->ops->allele_counts(problem, gene, counts) - 1; i >= 0; i--)
            counts[i] = random_below(trial->random, counts[i]);
        problem->ops->set_alleles(trial->state, gene, counts);
        if (problem->ops->change_rooms)
            problem->ops->change_rooms(trial->state, gene);
        if (problem->ops->settle)
            problem->ops->settle(trial->state);
    }
    CHECK(score_equal(unseen[0], unseen[1]));
    check_score(trial, "a change of one event");
}

static void check_listing(const Trial *trial)
{
    Violations violations = {.rules = trial->rules, .listed = true};
    judge_timetable(trial->problem, trial->state->genes, &violations);
    Score sum = {0};
    for (int i = 0; i < violations.count; i++) {
        CHECK(violations.items[i].message[0]);
        *(violations.items[i].hard ? &sum.hard : &sum.soft) += violations.items[i].cost;
    }
    CHECK(score_equal(sum, trial->state->score));
}

static void check_mending(const Trial *trial, int moves)
{
    int64_t hard = trial->state->score.hard;
    if (!trial->problem->ops->mend)
        return;
    trial->problem->ops->mend(trial->state, 10 * (int64_t)moves);
    check_score(trial, "mending");
    CHECK(trial->state->score.hard <= hard);
}

static void check_moves(const Trial *trial, int moves)
{
    static const double temperatures[] = {1000, 10, 0.3};
    Heat heat = {.record = {NONE, NONE}};
    for (int i = 0; i < COUNT_OF(temperatures); i++) {
        heat_set(&heat, temperatures[i], 20);
        for (int move = 0; move < moves / COUNT_OF(temperatures); move++) {
            CHECK(trial->problem->ops->anneal(trial->state, &heat, trial->random, 1) >= 1);
            check_score(trial, "a move");
        }
        trial->problem->ops->anneal(trial->state, &heat, trial->random, 200);
        check_score(trial, "many moves");
    }
}

static void check_waiting(const Trial *trial, int moves)
{
    Heat heat = {.may_wait = true, .record = {NONE, NONE}};
    heat_set(&heat, 10, 10);
    for (int i = 0; i < 3; i++) {
        trial->problem->ops->anneal(trial->state, &heat, trial->random, moves);
        trial->problem->ops->construct(trial->state, trial->random);
        CHECK_EQUAL(trial->state->waiting, 0);
        check_score(trial, "moves that leave genes waiting");
    }
}

static bool lasts_briefly(Stamina *stamina, int64_t work, int64_t turns)
{
    (void)stamina;
    (void)turns;
    return work < 1500;
}

static void check_repair(const Trial *trial)
{
    const ProblemOps *ops = trial->problem->ops;
    Heat heat;
    if (!ops->repair)
        return;
    heat_set(&heat, 10, MOST_HARD_WEIGHT);
    ops->repair(trial->state, trial->problem->is_rigid ? &heat : NULL, trial->random,
                &(Stamina){lasts_briefly});
    ops->construct(trial->state, trial->random);
    check_score(trial, "a repair");
}

static void check_blind_changes(const Trial *trial)
{
    const ProblemOps *ops = trial->problem->ops;
    for (int i = 0; i < 10; i++) {
        int gene = random_below(trial->random, trial->problem->n_genes), alleles[MAX_ALLELES];
        int count = ops->allele_counts(trial->problem, gene, alleles);
        for (int allele = 0; allele < count; allele++)
            alleles[allele] = random_below(trial->random, alleles[allele]);
        ops->set_alleles(trial->state, gene, alleles);
        if (ops->settle)
            ops->settle(trial->state);
        check_score(trial, "new alleles");
        ops->gene_cost(trial->state, gene);
        check_score(trial, "asking for a gene's cost");
    }
    for (int i = 0; i < 3; i++)
        ops->set_gene(trial->state, random_below(trial->random, trial->problem->n_genes), NULL);
    ops->construct(trial->state, trial->random);
    check_score(trial, "placing some genes again");
}

static void check_crossover(const Trial *trial)
{
    const Problem *problem = trial->problem;
    State *mate = problem->ops->new_state(problem);
    problem->ops->load(mate, trial->state->genes);
    Heat heat = {.record = {NONE, NONE}};
    heat_set(&heat, 10, 20);
    problem->ops->anneal(mate, &heat, trial->random, 100);
    Score parent = trial->state->score;
    recombine(recombiner_new(problem), trial->state, mate->genes);
    check_score(trial, "a crossover");
    CHECK(!score_less(parent, trial->state->score));
}

static void check_pins(const Trial *trial)
{
    const Model *model = (const Model *)trial->problem;
    for (int event = 0; model->id != PROBLEM_TEACHING && event < model->n_events; event++)
        CHECK(model->events[event].pin.slot == NONE ||
              model->events[event].pin.slot ==
                  *gene_of(trial->problem, trial->state->genes, event));
}

/* Whatever a colouring says, its timetable keeps the pins and is priced truly. */
static void check_colouring(const Trial *trial)
{
    const Problem *problem = trial->problem;
    Duet duet = {problem->ops->graph(problem)};
    if (!duet.graph)
        return;
    duet.best.colours = new_nones(duet.graph->n_nodes);
    tabu_improve(tabu_new(duet.graph), duet.best.colours, (TabuOrders){20, false, true},
                 trial->random, &(Stamina){lasts_briefly}, &(int64_t){0});
    duet_adopt(&duet, trial->state, trial->random);
    CHECK_EQUAL(trial->state->waiting, 0);
    check_score(trial, "taking on a colouring");
    check_pins(trial);
}

static void check_forgets_history(const Trial *trial)
{
    const Problem *problem = trial->problem;
    State *other = problem->ops->new_state(problem);
    problem->ops->construct(other, trial->random);
    problem->ops->load(other, trial->state->genes);
    CHECK(score_equal(other->score, trial->state->score));

    Heat heat = {.may_wait = true, .record = {NONE, NONE}};
    heat_set(&heat, 5, 20);
    Random same = *trial->random;
    problem->ops->anneal(trial->state, &heat, trial->random, 500);
    problem->ops->anneal(other, &heat, &same, 500);
    CHECK(!memcmp(other->genes, trial->state->genes, (size_t)problem->length * sizeof(int32_t)));
}

void check_properties(const ProblemKind *kind, const Input *input, const Rules *rules,
                      Random *random, int moves)
{
    const Problem *problem = kind->build(input, rules);
    Trial trial = {kind, rules, problem, problem->ops->new_state(problem), random};
    problem->ops->construct(trial.state, random);
    check_score(&trial, "construction");
    if (!problem->n_genes)
        return;
    check_mending(&trial, moves);
    check_moves(&trial, moves);
    check_waiting(&trial, 4 * moves);
    check_blind_changes(&trial);
    check_moves(&trial, moves / 4);
    check_repair(&trial);
    check_crossover(&trial);
    check_colouring(&trial);

    check_listing(&trial);
    check_focus(&trial);
    check_forgets_history(&trial);
}

typedef struct {
    Team team;
    const State *state;
} Onlooker;

static bool report_and_stop(Team *team, const Progress *progress)
{
    const State *state = ((Onlooker *)team)->state;
    for (int gene = 0; gene < state->problem->n_genes; gene++)
        CHECK(progress->best.hard > 0 || *gene_of(state->problem, state->genes, gene) != NONE);
    return false;
}

int check_cancelling(const ProblemKind *kind, const Input *input, const Rules *rules,
                     Random *random)
{
    const Problem *problem = kind->build(input, rules);
    Trial trial = {kind, rules, problem, problem->ops->new_state(problem), random};
    SearchSettings settings = {.started = host_now()};
    Onlooker onlooker = {{.report = report_and_stop}, trial.state};
    Search constructing = {problem, &settings, &onlooker.team, .outcome = NEW(Outcome, 1)};
    Search mending = constructing;

    trial.state->hurry = &(Hurry){.search = &constructing};
    problem->ops->construct(trial.state, random);
    check_score(&trial, "a cancelled construction");
    trial.state->hurry = &(Hurry){.search = &mending};
    if (problem->ops->mend)
        problem->ops->mend(trial.state, 100000);
    check_score(&trial, "a cancelled mend");
    for (int gene = 0; gene < problem->n_genes; gene++)
        CHECK(*gene_of(problem, trial.state->genes, gene) != NONE);
    return constructing.cancelled + mending.cancelled;
}
