/* One child of two parents. It starts as a copy of the mother. */
#include "engine/ga/ga.h"

/* Between two of `count` items, so that each parent gives something. */
static int draw_cut(Ga *ga, int count)
{
    return 1 + random_below(&ga->random, max_int(count - 1, 1));
}

static void cross_at_one_point(Ga *ga, const Member *father)
{
    for (int gene = draw_cut(ga, ga->genome->n_genes); gene < ga->genome->n_genes; gene++)
        member_copy_gene(ga->genome, ga->child, father, gene);
}

static void cross_uniformly(Ga *ga, const Member *father)
{
    for (int gene = 0; gene < ga->genome->n_genes; gene++)
        if (random_chance(&ga->random, 0.5))
            member_copy_gene(ga->genome, ga->child, father, gene);
}

/* Fills a cohort's vacant genes with the father's values in his order, skipping those it has. */
static void fill_cohort(Ga *ga, const Member *father, IntList cohort)
{
    Genome *genome = ga->genome;
    int next = 0;

    FOR_EACH_IN (gene, cohort) {
        while (next < cohort.count && cohort_is_vacant(genome, ga->child, gene)) {
            int donor = cohort.items[next++];

            if (!cohort_has_choice(genome, ga->child, cohort, member_choice(genome, father, donor)))
                member_take_values(genome, ga->child, gene, father->alleles + genome->first[donor],
                                   donor, &ga->random);
        }
        if (cohort_is_vacant(genome, ga->child, gene))
            cohort_draw_apart(genome, ga->child, gene, &ga->random);
    }
}

static void cross_uniformly_in_cohorts(Ga *ga, const Member *father)
{
    const Genome *genome = ga->genome;

    for (int gene = 0; gene < genome->n_genes; gene++) {
        if (random_chance(&ga->random, 0.5))
            continue;
        member_copy_gene(genome, ga->child, father, gene);
        if (cohort_of(genome, gene).count > 0)
            cohort_vacate(genome, ga->child, gene);
    }
    for (int cohort = 0; cohort < genome->cohorts.count; cohort++)
        fill_cohort(ga, father, list_at(&genome->cohorts, cohort));
}

static void cross_by_cheaper_gene(Ga *ga, Member *mother, Member *father)
{
    const double *hers = genome_gene_penalties(ga->genome, mother);
    const double *his = genome_gene_penalties(ga->genome, father);

    for (int gene = 0; gene < ga->genome->n_genes; gene++)
        if (his[gene] < hers[gene])
            member_copy_gene(ga->genome, ga->child, father, gene);
}

/* The mother has a random share of each allele before the cut, and the father that share after. */
static void blend(Ga *ga, const Member *father, int cut)
{
    double share = random_unit(&ga->random);

    for (int allele = 0; allele < ga->genome->n_alleles; allele++) {
        double hers = ga->child->reals[allele], his = father->reals[allele];

        member_set_real(ga->genome, ga->child, allele,
                        his + (allele < cut ? share : 1 - share) * (hers - his));
    }
}

void ga_cross(Ga *ga, Member *mother, Member *father)
{
    static const Crossover mixture[] = {CROSSOVER_ONE_POINT, CROSSOVER_ARITHMETIC,
                                        CROSSOVER_EXTENDED_ARITHMETIC};
    Crossover crossover = ga->recipe->crossover;

    if (crossover == CROSSOVER_MIXED)
        crossover = mixture[random_below(&ga->random, COUNT_OF(mixture))];
    member_copy(ga->genome, ga->child, mother);
    switch (crossover) {
    case CROSSOVER_ONE_POINT:
        cross_at_one_point(ga, father);
        break;
    case CROSSOVER_UNIFORM:
        cross_uniformly(ga, father);
        break;
    case CROSSOVER_COHORT_UNIFORM:
        cross_uniformly_in_cohorts(ga, father);
        break;
    case CROSSOVER_CHEAPER_GENE:
        cross_by_cheaper_gene(ga, mother, father);
        break;
    case CROSSOVER_ARITHMETIC:
        blend(ga, father, ga->genome->n_alleles);
        break;
    case CROSSOVER_EXTENDED_ARITHMETIC:
        blend(ga, father, draw_cut(ga, ga->genome->n_alleles));
        break;
    default:
        break;
    }
    ga->child->has_gene_penalties = false;
}

/* The same cuts, coins and shares, with the parents in each other's places. */
void ga_cross_twin(Ga *ga, Member *mother, Member *father, Random before)
{
    Random now = ga->random;

    ga->random = before;
    ga_cross(ga, father, mother); /* NOLINT(readability-suspicious-call-argument) */
    ga->random = now;
}
