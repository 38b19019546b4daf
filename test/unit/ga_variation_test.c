/* The defining property of each crossover and mutation, and of penalty and repair. */
#include <math.h>

#include "check.h"
#include "ga_toy.h"

enum { DRAWS = 2000, ALLELES = 2 * TOY_GENES };

static Ga *crossing(Crossover crossover)
{
    Recipe *recipe = toy_recipe();

    recipe->crossover = crossover;
    recipe->encoding = crossover >= CROSSOVER_ARITHMETIC ? ENCODING_REAL : ENCODING_INTEGER;
    recipe->start = START_COHORT;
    return toy_ga(recipe);
}

static void one_point_joins_a_head_to_a_tail(void)
{
    Ga *ga = crossing(CROSSOVER_ONE_POINT);
    Member *mother = toy_flat_member(ga, 0, 0), *father = toy_flat_member(ga, 1, 1);
    int cuts[TOY_GENES + 1] = {0};

    for (int draw = 0; draw < DRAWS; draw++) {
        ga_cross(ga, mother, father);

        int cut = members_differ(ga->genome, ga->child, father);
        for (int gene = 0; gene < TOY_GENES; gene++)
            CHECK(toy_same_gene(ga->child, gene < cut ? mother : father, gene));
        cuts[cut]++;
    }
    for (int cut = 1; cut < TOY_GENES; cut++)
        CHECK(toy_as_likely_as(cuts[cut], DRAWS, 1.0 / (TOY_GENES - 1)));
}

static void uniform_tosses_a_coin_for_each_gene(void)
{
    Ga *ga = crossing(CROSSOVER_UNIFORM);
    Member *mother = toy_flat_member(ga, 0, 0), *father = toy_flat_member(ga, 1, 1);
    int both_his[TOY_GENES] = {0};

    for (int draw = 0; draw < DRAWS; draw++) {
        ga_cross(ga, mother, father);
        for (int gene = 1; gene < TOY_GENES; gene++) {
            CHECK_EQUAL(toy_slot(ga->child, gene), toy_room(ga->child, gene));
            both_his[gene] += toy_slot(ga->child, gene) && toy_slot(ga->child, gene - 1);
        }
    }
    for (int gene = 1; gene < TOY_GENES; gene++)
        CHECK(toy_as_likely_as(both_his[gene], DRAWS, 0.25));
}

static void cohort_uniform_keeps_cohorts_apart(void)
{
    Ga *ga = ga_new(toy_problem(true), crossing(CROSSOVER_COHORT_UNIFORM)->recipe, 1);
    int changed = 0;

    for (int draw = 0; draw < DRAWS; draw++) {
        Member *mother = toy_random_member(ga), *father = toy_random_member(ga);

        ga_cross(ga, mother, father);
        CHECK(toy_cohorts_apart(ga, ga->child));
        for (int gene = 0; gene < TOY_GENES; gene++)
            CHECK(toy_same_gene(ga->child, mother, gene) ||
                  cohort_has_choice(ga->genome, father, cohort_of(ga->genome, gene),
                                    member_choice(ga->genome, ga->child, gene)));
        changed += members_differ(ga->genome, ga->child, mother);
    }
    CHECK(changed > DRAWS * TOY_GENES / 3);
}

/* What a gene of the toy costs, worked out afresh. */
static int toy_gene_penalty(const Ga *ga, const Member *member, int gene)
{
    int clashes = 0, distance = toy_slot(member, gene) - gene % TOY_SLOTS;

    for (int other = 0; other < TOY_GENES; other++)
        if (other != gene && toy_slot(member, other) == toy_slot(member, gene))
            clashes += (other / TOY_COHORT == gene / TOY_COHORT) +
                       (toy_room(member, other) == toy_room(member, gene));
    return ga->recipe->penalty * clashes + max_int(distance, -distance);
}

static void cheaper_gene_takes_each_gene_where_it_costs_less(void)
{
    Ga *ga = crossing(CROSSOVER_CHEAPER_GENE);

    for (int draw = 0; draw < 100; draw++) {
        Member *mother = toy_random_member(ga), *father = toy_random_member(ga);

        ga_cross(ga, mother, father);
        for (int gene = 0; gene < TOY_GENES; gene++) {
            bool his = toy_gene_penalty(ga, father, gene) < toy_gene_penalty(ga, mother, gene);

            CHECK(toy_same_gene(ga->child, his ? father : mother, gene));
        }
    }
}

static double mothers_share(const Ga *ga, const Member *mother, const Member *father, int allele)
{
    return (ga->child->reals[allele] - father->reals[allele]) /
           (mother->reals[allele] - father->reals[allele]);
}

/* Checks that the shares are one number, then its complement. Returns where they change. */
static int blend_cut(const Ga *ga, const Member *mother, const Member *father)
{
    double share = mothers_share(ga, mother, father, 0);
    int cut = 0;

    CHECK(share > -1e-9 && share < 1 + 1e-9);
    while (cut < ALLELES && fabs(mothers_share(ga, mother, father, cut) - share) < 1e-9)
        cut++;
    for (int allele = cut; allele < ALLELES; allele++)
        CHECK(fabs(mothers_share(ga, mother, father, allele) + share - 1) < 1e-9);
    for (int allele = 0; allele < ALLELES; allele++)
        CHECK_EQUAL(ga->child->alleles[allele] + 1,
                    ceil(ga->child->reals[allele] * ga->genome->counts[allele]));
    return cut;
}

/* How many children are of one point, of one blend, and of two. */
static void count_blends(Crossover crossover, int kinds[3])
{
    Ga *ga = crossing(crossover);
    Member *mother = toy_flat_member(ga, 0, 0), *father = toy_flat_member(ga, 5, 2);

    for (int draw = 0; draw < DRAWS; draw++) {
        ga_cross(ga, mother, father);

        int cut = blend_cut(ga, mother, father);
        kinds[ga->child->reals[0] == mother->reals[0] ? 0 : cut == ALLELES ? 1 : 2]++;
    }
}

static void arithmetic_lies_on_the_line_between_the_parents(void)
{
    int kinds[3] = {0};

    count_blends(CROSSOVER_ARITHMETIC, kinds);
    CHECK_EQUAL(kinds[1], DRAWS);
}

static void extended_arithmetic_exchanges_the_shares_at_a_cut(void)
{
    int kinds[3] = {0};

    count_blends(CROSSOVER_EXTENDED_ARITHMETIC, kinds);
    CHECK_EQUAL(kinds[2], DRAWS);
}

static void mixed_is_each_of_the_three_as_often(void)
{
    int kinds[3] = {0};

    count_blends(CROSSOVER_MIXED, kinds);
    for (int kind = 0; kind < 3; kind++)
        CHECK(toy_as_likely_as(kinds[kind], DRAWS, 1.0 / 3));
}

static void a_twin_has_what_its_sibling_lacks(void)
{
    Ga *ga = crossing(CROSSOVER_MIXED);
    Member *mother = toy_random_member(ga), *father = toy_random_member(ga);
    Member *first = member_new(ga->genome);

    for (int draw = 0; draw < 100; draw++) {
        Random before = ga->random;

        ga_cross(ga, mother, father);
        member_copy(ga->genome, first, ga->child);
        ga_cross_twin(ga, mother, father, before);
        for (int i = 0; i < ALLELES; i++)
            CHECK(fabs(first->reals[i] + ga->child->reals[i] - mother->reals[i] -
                       father->reals[i]) < 1e-9);
    }
}

static Recipe *mutating(Mutation mutation, MutationUnit per, double rate)
{
    Recipe *recipe = toy_recipe();

    recipe->mutation = mutation;
    recipe->mutation_per = per;
    recipe->mutation_rate = rate;
    return recipe;
}

static int count_mutated_genes(Ga *ga)
{
    int changed = 0;

    for (int draw = 0; draw < DRAWS; draw++) {
        const Member *before = toy_random_member(ga);

        ga_mutate_by_rate(ga);
        changed += members_differ(ga->genome, ga->child, before);
    }
    return changed;
}

static void random_mutation_redraws_genes_at_its_rate(void)
{
    double changes = 0.3 * (1 - 1.0 / TOY_SLOTS / TOY_ROOMS);

    CHECK(toy_as_likely_as(count_mutated_genes(toy_ga(mutating(MUTATION_RANDOM, PER_GENE, 0.3))),
                           DRAWS * TOY_GENES, changes));
    CHECK(toy_as_likely_as(count_mutated_genes(toy_ga(mutating(MUTATION_RANDOM, PER_CHILD, 0.3))),
                           DRAWS, changes));
}

static void a_rate_for_alleles_moves_slot_and_room_apart(void)
{
    Recipe recipe = recipe_of(ALGORITHM_LONG);
    Ga *ga = toy_ga(&recipe);
    int one = 0, both = 0;

    for (int draw = 0; draw < DRAWS; draw++) {
        const Member *before = toy_random_member(ga);

        ga_mutate_by_rate(ga);
        for (int slot = 0; slot < ALLELES; slot += 2) {
            int moved = (ga->child->reals[slot] != before->reals[slot]) +
                        (ga->child->reals[slot + 1] != before->reals[slot + 1]);

            one += moved == 1;
            both += moved == 2;
        }
    }
    CHECK(toy_as_likely_as(one, DRAWS * TOY_GENES, 0.18));
    CHECK(toy_as_likely_as(both, DRAWS * TOY_GENES, 0.01));
}

static void unpenalised_swap_leaves_penalised_genes_alone(void)
{
    Ga *ga = toy_ga(mutating(MUTATION_UNPENALISED_SWAP, PER_CHILD, 1));
    Member *before = member_new(ga->genome);

    for (int draw = 0; draw < 100; draw++) {
        toy_valid_child(ga);
        member_copy(ga->genome, before, ga->child);
        genome_gene_penalties(ga->genome, before);
        before->gene_penalties[2] = before->gene_penalties[5] = before->gene_penalties[7] = 0;
        member_copy(ga->genome, ga->child, before);
        ga_mutate_once(ga);
        CHECK_EQUAL(members_differ(ga->genome, ga->child, before), 2);
        for (int gene = 0; gene < TOY_GENES; gene++)
            CHECK(gene == 2 || gene == 5 || gene == 7 || toy_same_gene(ga->child, before, gene));
    }
}

static void replacement_moves_just_so_many_genes_within_their_cohorts(void)
{
    for (int genes = 1; genes <= 4; genes *= 2) {
        Recipe *recipe = mutating(MUTATION_REPLACEMENT, PER_CHILD, 1);
        recipe->mutation_genes = genes;
        recipe->start = START_COHORT;
        Ga *ga = toy_ga(recipe);

        for (int draw = 0; draw < DRAWS; draw++) {
            const Member *before = toy_random_member(ga);

            ga_mutate_once(ga);
            CHECK_EQUAL(members_differ(ga->genome, ga->child, before), genes);
            CHECK(toy_cohorts_apart(ga, ga->child));
        }
    }
}

static void swap_exchanges_two_genes(void)
{
    Ga *ga = toy_ga(mutating(MUTATION_SWAP, PER_CHILD, 1));
    Member *before = member_new(ga->genome);

    for (int draw = 0; draw < DRAWS; draw++) {
        int places[TOY_SLOTS][TOY_ROOMS] = {0};

        toy_valid_child(ga);
        member_copy(ga->genome, before, ga->child);
        ga_mutate_once(ga);
        CHECK_EQUAL(members_differ(ga->genome, ga->child, before), 2);
        for (int gene = 0; gene < TOY_GENES; gene++) {
            CHECK(toy_slot(ga->child, gene) < TOY_COHORT);
            CHECK_EQUAL(places[toy_slot(ga->child, gene)][toy_room(ga->child, gene)]++, 0);
        }
    }
}

/* Makes genes 0 and 1 of a valid child clash, and returns a copy. */
static const Member *plant_clash(Ga *ga)
{
    Member *copy = member_new(ga->genome);

    toy_valid_child(ga);
    member_set(ga->genome, ga->child, 0, toy_slot(ga->child, 1), &ga->random);
    member_copy(ga->genome, copy, ga->child);
    return copy;
}

static void check_only_the_clash_was_mended(Ga *ga, const Member *before)
{
    genome_price(ga->genome, ga->child);
    CHECK_EQUAL(ga->child->score.hard, 0);
    CHECK_EQUAL(members_differ(ga->genome, ga->child, before), 1);
    for (int gene = 2; gene < TOY_GENES; gene++)
        CHECK(toy_same_gene(ga->child, before, gene));
}

static void directed_mutation_moves_only_violators_to_where_they_violate_nothing(void)
{
    for (MutationUnit per = PER_CHILD; per <= PER_GENE; per++) {
        Ga *ga = toy_ga(mutating(MUTATION_VIOLATION_DIRECTED, per, 1));

        for (int draw = 0; draw < 200; draw++) {
            const Member *before = plant_clash(ga);

            /* The second finds nothing to do. */
            ga_mutate_by_rate(ga);
            ga_mutate_by_rate(ga);
            check_only_the_clash_was_mended(ga, before);
        }
    }
}

static void directed_mutation_changes_one_allele(void)
{
    Ga *ga = toy_ga(mutating(MUTATION_VIOLATION_DIRECTED, PER_CHILD, 1));
    int changes[2] = {0};

    for (int draw = 0; draw < 200; draw++) {
        const Member *before = toy_random_member(ga);
        int changed = 0;

        ga_mutate_once(ga);
        for (int allele = 0; allele < ALLELES; allele++) {
            changed += ga->child->alleles[allele] != before->alleles[allele];
            changes[allele % 2] += ga->child->alleles[allele] != before->alleles[allele];
        }
        CHECK(changed <= 1);
    }
    CHECK(changes[0] > 20 && changes[1] > 20);
}

/* A step exceeds z when |2u - 1| > ln(1 + z / T) / ln(1 + 1 / T). */
static void temperature_mutation_steps_shrink_as_it_cools(void)
{
    static const double temperatures[] = {1000, 0.01, 1e-12, 2.3e-308};
    Recipe *recipe = mutating(MUTATION_TEMPERATURE, PER_GENE, 1);
    recipe->encoding = ENCODING_REAL;
    Ga *ga = toy_ga(recipe);

    for (int i = 0; i < COUNT_OF(temperatures); i++) {
        double heat = ga->temperature = temperatures[i];
        double chance = (1 - log1p(0.2 / heat) / log1p(1 / heat)) / 2;
        int up = 0, down = 0;

        for (int draw = 0; draw < DRAWS; draw++) {
            for (int allele = 0; allele < ALLELES; allele++)
                member_set_real(ga->genome, ga->child, allele, 0.25);
            ga_mutate_by_rate(ga);
            for (int allele = 0; allele < ALLELES; allele++) {
                up += ga->child->reals[allele] > 0.25 + 0.2 * 0.75;
                down += ga->child->reals[allele] < 0.25 - 0.2 * 0.25;
            }
        }
        CHECK(toy_as_likely_as(up, DRAWS * ALLELES, chance));
        CHECK(toy_as_likely_as(down, DRAWS * ALLELES, chance));
    }
}

static void penalty_charges_for_a_clash_and_leaves_it(void)
{
    Ga *ga = toy_ga(toy_recipe());
    const Member *before = plant_clash(ga);

    CHECK(ga_constrain(ga));
    CHECK_EQUAL(members_differ(ga->genome, ga->child, before), 0);
    CHECK_EQUAL(ga->child->penalty, 2000 + ga->child->score.soft);
}

/* Slots 0, 4 and 5 are free for gene 0. A local search would always take 0, the cheapest. */
static void repair_removes_a_clash_without_regard_to_soft_cost(void)
{
    Recipe *recipe = toy_recipe();
    recipe->constraints = CONSTRAINTS_REPAIR;
    Ga *ga = toy_ga(recipe);
    int cheapest = 0;

    for (int draw = 0; draw < DRAWS; draw++) {
        const Member *before = plant_clash(ga);

        CHECK(ga_constrain(ga));
        check_only_the_clash_was_mended(ga, before);
        cheapest += toy_slot(ga->child, 0) == 0;
    }
    CHECK(toy_as_likely_as(cheapest, DRAWS, 1.0 / 3));
}

static void a_chromosome_can_be_encoded(void)
{
    Ga *ga = ga_new(toy_problem(true), toy_recipe(), 1);
    const Problem *problem = ga->genome->problem;
    State *state = problem->ops->new_state(problem);

    for (int draw = 0; draw < 50; draw++) {
        const Member *wanted = toy_random_member(ga);

        for (int gene = 0; gene < TOY_GENES; gene++)
            problem->ops->set_alleles(state, gene, wanted->alleles + ga->genome->first[gene]);
        genome_encode(ga->genome, ga->child, state->genes, &ga->random);
        CHECK_EQUAL(members_differ(ga->genome, ga->child, wanted), 0);
    }
}

int main(void)
{
    RUN(one_point_joins_a_head_to_a_tail);
    RUN(uniform_tosses_a_coin_for_each_gene);
    RUN(cohort_uniform_keeps_cohorts_apart);
    RUN(cheaper_gene_takes_each_gene_where_it_costs_less);
    RUN(arithmetic_lies_on_the_line_between_the_parents);
    RUN(extended_arithmetic_exchanges_the_shares_at_a_cut);
    RUN(mixed_is_each_of_the_three_as_often);
    RUN(a_twin_has_what_its_sibling_lacks);
    RUN(random_mutation_redraws_genes_at_its_rate);
    RUN(a_rate_for_alleles_moves_slot_and_room_apart);
    RUN(unpenalised_swap_leaves_penalised_genes_alone);
    RUN(replacement_moves_just_so_many_genes_within_their_cohorts);
    RUN(swap_exchanges_two_genes);
    RUN(directed_mutation_moves_only_violators_to_where_they_violate_nothing);
    RUN(directed_mutation_changes_one_allele);
    RUN(temperature_mutation_steps_shrink_as_it_cools);
    RUN(penalty_charges_for_a_clash_and_leaves_it);
    RUN(repair_removes_a_clash_without_regard_to_soft_cost);
    RUN(a_chromosome_can_be_encoded);
    return finish();
}
