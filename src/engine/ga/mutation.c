/* Mutations of ga->child. Each starts from one gene, which the rate or a random draw has chosen. */
#include <math.h>
#include <string.h>

#include "engine/ga/ga.h"

/* That gene and mutation_genes - 1 others each get a main choice that their cohort lacks. */
static void replace_genes(Ga *ga, int gene)
{
    int n_genes = ga->genome->n_genes, count = min_int(ga->recipe->mutation_genes, n_genes);
    int chosen[MAX_MUTATION_GENES] = {gene};

    for (int i = 1; i < count;) {
        int earlier = 0;

        chosen[i] = random_below(&ga->random, n_genes);
        while (chosen[earlier] != chosen[i])
            earlier++;
        i += earlier == i;
    }
    for (int i = 0; i < count; i++)
        cohort_draw_apart(ga->genome, ga->child, chosen[i], &ga->random);
}

static void swap_genes(Ga *ga, int gene)
{
    const Genome *genome = ga->genome;
    int held[MAX_ALLELES];

    if (genome->n_genes < 2)
        return;

    int other = random_below(&ga->random, genome->n_genes - 1);
    other += other >= gene;
    memcpy(held, ga->child->alleles + genome->first[gene],
           (size_t)alleles_in(genome, gene) * sizeof(int));
    member_take_values(genome, ga->child, gene, ga->child->alleles + genome->first[other], other,
                       &ga->random);
    member_take_values(genome, ga->child, other, held, gene, &ga->random);
}

/* Long's step towards one end of [0, 1]: of any size while it is hot, and mostly tiny once cold. */
static void shift_gene(Ga *ga, int gene)
{
    const Genome *genome = ga->genome;

    for (int allele = genome->first[gene]; allele < genome->first[gene + 1]; allele++) {
        double draw = 2 * random_unit(&ga->random) - 1, real = ga->child->reals[allele];
        double step = ga->temperature * expm1(fabs(draw) * log1p(1 / ga->temperature));

        member_set_real(genome, ga->child, allele, real + step * (draw < 0 ? -real : 1 - real));
    }
}

static void mutate_gene(Ga *ga, int gene)
{
    switch (ga->recipe->mutation) {
    case MUTATION_NONE:
        break;
    case MUTATION_RANDOM:
        member_draw_gene(ga->genome, ga->child, gene, &ga->random);
        break;
    case MUTATION_REPLACEMENT:
        replace_genes(ga, gene);
        break;
    case MUTATION_SWAP:
        swap_genes(ga, gene);
        break;
    case MUTATION_VIOLATION_DIRECTED:
        genome_load(ga->genome, ga->child);
        ga_mend_gene(ga, gene);
        break;
    case MUTATION_TEMPERATURE:
        shift_gene(ga, gene);
        break;
    }
}

/* A violating gene, each as likely as the others; if there is none, any gene. */
static int draw_violating_gene(Ga *ga)
{
    int drawn = 0, seen = 0;

    genome_load(ga->genome, ga->child);
    for (int gene = 0; gene < ga->genome->n_genes; gene++)
        if (ga_gene_violates(ga, gene) && random_below(&ga->random, ++seen) == 0)
            drawn = gene;
    return drawn;
}

void ga_mutate_once(Ga *ga)
{
    if (ga->genome->n_genes == 0)
        return;
    mutate_gene(ga, ga->recipe->mutation == MUTATION_VIOLATION_DIRECTED
                        ? draw_violating_gene(ga)
                        : random_below(&ga->random, ga->genome->n_genes));
}

void ga_mutate_by_rate(Ga *ga)
{
    if (ga->recipe->mutation_per == PER_CHILD) {
        if (random_chance(&ga->random, ga->recipe->mutation_rate))
            ga_mutate_once(ga);
        return;
    }
    for (int gene = 0; gene < ga->genome->n_genes; gene++)
        if (random_chance(&ga->random, ga->recipe->mutation_rate))
            mutate_gene(ga, gene);
}
