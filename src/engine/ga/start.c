/* The members of the first population. Making too many and keeping the best is ga_found()'s part.
 */
#include "engine/ga/ga.h"

/* There may be no well-formed gene: a committee larger than the staff. */
#define MOST_DRAWS 100

static bool is_well_formed(const Ga *ga, int gene)
{
    const Genome *genome = ga->genome;
    const ProblemOps *ops = genome->problem->ops;

    return !ops->well_formed || ops->well_formed(genome->problem, genome->heads[gene],
                                                 ga->child->alleles + genome->first[gene]);
}

static void start_random(Ga *ga)
{
    for (int gene = 0; gene < ga->genome->n_genes; gene++) {
        int draws = 0;

        do
            member_draw_gene(ga->genome, ga->child, gene, &ga->random);
        while (!is_well_formed(ga, gene) && ++draws < MOST_DRAWS);
        host_poll();
    }
}

static void start_apart_in_cohorts(Ga *ga)
{
    Genome *genome = ga->genome;

    for (int gene = 0; gene < genome->n_genes; gene++)
        cohort_vacate(genome, ga->child, gene);
    for (int gene = 0; gene < genome->n_genes; gene++)
        if (cohort_is_vacant(genome, ga->child, gene))
            cohort_draw_apart(genome, ga->child, gene, &ga->random);
}

/* Each gene in turn goes to a random place that those before it leave free. Soft rules play no
 * part. */
static void start_most_conflicted(Ga *ga)
{
    genome_unload(ga->genome);
    for (int i = 0; i < ga->genome->n_genes; i++) {
        int gene = ga->genome->by_rivals[i];

        genome_load_gene(ga->genome, ga->child, gene);
        ga_mend_gene(ga, gene);
    }
}

void ga_start(Ga *ga)
{
    start_random(ga);
    if (ga->recipe->start == START_COHORT)
        start_apart_in_cohorts(ga);
    else if (ga->recipe->start == START_MOST_CONFLICTED)
        start_most_conflicted(ga);
}
