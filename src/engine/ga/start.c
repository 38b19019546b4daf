/* The members of the first population. Making too many and keeping the best is ga_found()'s part.
 */
#include <string.h>

#include "engine/ga/ga.h"
#include "engine/hurry.h"

/* There may be no well-formed gene: a committee larger than the staff. */
#define MOST_DRAWS 100

#define MOST_PASSES 5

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

/* A gene's first alleles, with every day's first slot before any second one. */
static int *earliest_first(const Genome *genome, int gene)
{
    const int *positions = genome->problem->positions;
    int count = genome->counts[genome->first[gene]];
    int64_t *keys = NEW(int64_t, count);

    for (int value = 0; value < count; value++)
        keys[value] =
            (positions ? (int64_t)positions[choice_of(genome, gene, value)] * count : 0) + value;

    int *order = order_by_key(keys, count);
    host_free(keys);
    return order;
}

/* Has one of the first `placed` genes the same slot and room? */
static bool is_taken(const Ga *ga, int gene, int placed)
{
    const Genome *genome = ga->genome;
    const int *alleles = ga->child->alleles;
    int count = alleles_in(genome, gene);

    for (int i = 0; i < placed; i++) {
        int other = genome->by_rivals[i];

        if (member_choice(genome, ga->child, other) == member_choice(genome, ga->child, gene) &&
            alleles_in(genome, other) == count &&
            memcmp(alleles + genome->first[other] + 1, alleles + genome->first[gene] + 1,
                   (size_t)(count - 1) * sizeof(int)) == 0)
            return true;
    }
    return false;
}

/* Gives a gene that slot and a random room, or another if that will not do. Does any? */
static bool try_slot(Ga *ga, int gene, int value)
{
    Genome *genome = ga->genome;

    member_draw_gene(genome, ga->child, gene, &ga->random);
    member_set(genome, ga->child, genome->first[gene], value, &ga->random);
    genome_load_gene(genome, ga->child, gene);
    genome->work++;
    for (int allele = genome->first[gene] + 1; allele < genome->first[gene + 1]; allele++)
        ga_mend_allele(ga, gene, allele);
    return !ga_gene_violates(ga, gene);
}

/*
 * Ferawaty's start: each gene in turn takes the earliest slot that will do. Placed `alone`, it sees
 * nothing of the others but the rooms that they have taken.
 */
static void start_earliest(Ga *ga, bool alone)
{
    Genome *genome = ga->genome;

    genome_unload(genome);
    for (int i = 0; i < genome->n_genes && !is_hurried(genome->state); i++) {
        int gene = genome->by_rivals[i], *order = earliest_first(genome, gene);
        bool placed = false;

        /* Alone, it draws one room in each slot, so a further pass may find a free one. */
        for (int pass = 0; pass < (alone ? MOST_PASSES : 1) && !placed; pass++)
            for (int k = 0; k < genome->counts[genome->first[gene]] && !placed; k++)
                placed = try_slot(ga, gene, order[k]) && !(alone && is_taken(ga, gene, i));
        if (!placed) {
            member_draw_gene(genome, ga->child, gene, &ga->random);
            genome_load_gene(genome, ga->child, gene);
            ga_mend_gene(ga, gene);
        }
        if (alone)
            genome_unload_gene(genome, gene);
        host_free(order);
        host_poll();
    }
}

static void start_constructed(Ga *ga)
{
    Genome *genome = ga->genome;

    genome_unload(genome);
    genome->problem->ops->construct(genome->state, &ga->random);
    genome_adopt(genome, ga->child, &ga->random);
    if (!ga->child->chromosome)
        genome_unload(genome); /* it is priced by what its alleles say */
}

void ga_start(Ga *ga)
{
    start_random(ga);
    if (ga->recipe->start == START_COHORT)
        start_apart_in_cohorts(ga);
    else if (ga->recipe->start == START_MOST_CONFLICTED)
        start_most_conflicted(ga);
    else if (ga->recipe->start == START_EARLIEST || ga->recipe->start == START_EARLIEST_ROOM)
        start_earliest(ga, ga->recipe->start == START_EARLIEST_ROOM);
    else if (ga->recipe->start == START_CONSTRUCTED)
        start_constructed(ga);
}
