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

static void exchange(Ga *ga, int gene, int other)
{
    const Genome *genome = ga->genome;
    int held[MAX_ALLELES];

    memcpy(held, ga->child->alleles + genome->first[gene],
           (size_t)alleles_in(genome, gene) * sizeof(int));
    member_take_values(genome, ga->child, gene, ga->child->alleles + genome->first[other], other,
                       &ga->random);
    member_take_values(genome, ga->child, other, held, gene, &ga->random);
}

static void swap_genes(Ga *ga, int gene)
{
    if (ga->genome->n_genes < 2)
        return;

    int other = random_below(&ga->random, ga->genome->n_genes - 1);
    exchange(ga, gene, other + (other >= gene));
}

/* A gene that costs nothing, each as likely as the others; or NONE. */
static int draw_unpenalised_gene(Ga *ga, int except)
{
    const double *penalties = genome_gene_penalties(ga->genome, ga->child);
    int drawn = NONE, seen = 0;

    for (int gene = 0; gene < ga->genome->n_genes; gene++)
        if (penalties[gene] == 0 && gene != except && random_below(&ga->random, ++seen) == 0)
            drawn = gene;
    return drawn;
}

static void swap_unpenalised(Ga *ga, int gene)
{
    int other = draw_unpenalised_gene(ga, gene);

    if (other != NONE && ga->child->gene_penalties[gene] == 0)
        exchange(ga, gene, other);
}

/* Long's step towards one end of [0, 1]: of any size while it is hot, and mostly tiny once cold. */
static void shift_allele(Ga *ga, int allele)
{
    double draw = 2 * random_unit(&ga->random) - 1, real = ga->child->reals[allele];
    double step = ga->temperature * expm1(fabs(draw) * log1p(1 / ga->temperature));

    member_set_real(ga->genome, ga->child, allele, real + step * (draw < 0 ? -real : 1 - real));
}

static void mutate_gene(Ga *ga, int gene)
{
    const Genome *genome = ga->genome;

    switch (ga->recipe->mutation) {
    case MUTATION_NONE:
        break;
    case MUTATION_RANDOM:
        member_draw_gene(genome, ga->child, gene, &ga->random);
        break;
    case MUTATION_REPLACEMENT:
        replace_genes(ga, gene);
        break;
    case MUTATION_SWAP:
        swap_genes(ga, gene);
        break;
    case MUTATION_UNPENALISED_SWAP:
        swap_unpenalised(ga, gene);
        break;
    case MUTATION_VIOLATION_DIRECTED:
        genome_load(ga->genome, ga->child);
        ga_mend_one_allele(ga, gene);
        break;
    case MUTATION_TEMPERATURE:
        for (int allele = genome->first[gene]; allele < genome->first[gene + 1]; allele++)
            shift_allele(ga, allele);
        break;
    }
}

/* A mutation that moves whole genes takes that of the allele. */
static void mutate_allele(Ga *ga, int gene, int allele)
{
    if (ga->recipe->mutation == MUTATION_TEMPERATURE) {
        shift_allele(ga, allele);
    } else if (ga->recipe->mutation == MUTATION_RANDOM) {
        member_set(ga->genome, ga->child, allele,
                   random_below(&ga->random, ga->genome->counts[allele]), &ga->random);
    } else if (ga->recipe->mutation == MUTATION_VIOLATION_DIRECTED) {
        genome_load(ga->genome, ga->child);
        ga_mend_allele(ga, gene, allele);
    } else {
        mutate_gene(ga, gene);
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

static int draw_gene(Ga *ga)
{
    if (ga->recipe->mutation == MUTATION_VIOLATION_DIRECTED)
        return draw_violating_gene(ga);
    if (ga->recipe->mutation == MUTATION_UNPENALISED_SWAP)
        return max_int(draw_unpenalised_gene(ga, NONE), 0);
    return random_below(&ga->random, ga->genome->n_genes);
}

void ga_mutate_once(Ga *ga)
{
    const Genome *genome = ga->genome;

    if (genome->n_genes == 0)
        return;

    int gene = draw_gene(ga);
    if (ga->recipe->mutation_per == PER_ALLELE)
        mutate_allele(ga, gene,
                      genome->first[gene] + random_below(&ga->random, alleles_in(genome, gene)));
    else
        mutate_gene(ga, gene);
}

void ga_mutate_by_rate(Ga *ga)
{
    const Genome *genome = ga->genome;
    MutationUnit per = ga->recipe->mutation_per;
    double rate = ga->recipe->mutation_rate;

    if (per == PER_CHILD && random_chance(&ga->random, rate))
        ga_mutate_once(ga);
    for (int gene = 0; per == PER_GENE && gene < genome->n_genes; gene++)
        if (random_chance(&ga->random, rate))
            mutate_gene(ga, gene);
    for (int gene = 0; per == PER_ALLELE && gene < genome->n_genes; gene++)
        for (int allele = genome->first[gene]; allele < genome->first[gene + 1]; allele++)
            if (random_chance(&ga->random, rate))
                mutate_allele(ga, gene, allele);
}
