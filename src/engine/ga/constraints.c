/*
 * Hard rules: paid for, or repaired. Mending looks at hard violations alone, so that it is no local
 * search. The state must be at ga->child, as far as that is placed.
 */
#include "engine/ga/ga.h"
#include "engine/hurry.h"

#define MEND_PASSES 2

static int64_t gene_violations(Ga *ga, int gene)
{
    if (ga->genome->state->score.hard == 0)
        return 0;
    host_poll();
    return hard_part(genome_gene_cost(ga->genome, gene));
}

bool ga_gene_violates(Ga *ga, int gene)
{
    return gene_violations(ga, gene) > 0;
}

/* Tries an allele's values in random order, down to `goal` violations, and keeps the first best. */
static void mend_allele(Ga *ga, int gene, int allele, int64_t goal)
{
    Genome *genome = ga->genome;
    int count = genome->counts[allele], held = ga->child->alleles[allele], best = held;
    int64_t fewest = genome->state->score.hard;

    for (int value = 0; value < count; value++)
        genome->values[value] = value;
    for (int left = count; left > 0 && fewest > goal; left--) {
        int drawn = random_below(&ga->random, left), value = genome->values[drawn];

        genome->values[drawn] = genome->values[left - 1];
        if (value == held)
            continue;
        ga->child->alleles[allele] = value;
        genome_load_gene(genome, ga->child, gene);
        genome->work++;
        if (genome->state->score.hard < fewest) {
            fewest = genome->state->score.hard;
            best = value;
        }
    }
    ga->child->alleles[allele] = held;
    if (best != held)
        member_set(genome, ga->child, allele, best, &ga->random);
    if (genome->loaded[allele] != best)
        genome_load_gene(genome, ga->child, gene);
    host_poll();
}

bool ga_mend_gene(Ga *ga, int gene)
{
    const Genome *genome = ga->genome;
    const Score *score = &genome->state->score;
    int64_t violations = gene_violations(ga, gene), goal = score->hard - violations;
    int count = alleles_in(genome, gene);

    if (violations <= 0)
        return true;
    if (is_hurried(genome->state))
        return false;

    /* A second pass lets one allele answer a change in another. */
    int start = random_below(&ga->random, count), steps = count > 1 ? count * MEND_PASSES : 1;
    for (int i = 0; i < steps && score->hard > goal; i++)
        mend_allele(ga, gene, genome->first[gene] + (start + i) % count, goal);
    return score->hard <= goal;
}

bool ga_mend_allele(Ga *ga, int gene, int allele)
{
    const Score *score = &ga->genome->state->score;
    int64_t violations = gene_violations(ga, gene), goal = score->hard - violations;

    if (violations > 0 && !is_hurried(ga->genome->state))
        mend_allele(ga, gene, allele, goal);
    return score->hard <= goal;
}

void ga_mend_one_allele(Ga *ga, int gene)
{
    const Score *score = &ga->genome->state->score;
    int64_t violations = gene_violations(ga, gene), before = score->hard;
    int alleles[MAX_ALLELES], left = alleles_in(ga->genome, gene);

    if (violations <= 0 || is_hurried(ga->genome->state))
        return;
    for (int i = 0; i < left; i++)
        alleles[i] = ga->genome->first[gene] + i;
    for (; left > 0 && score->hard >= before; left--) {
        int drawn = random_below(&ga->random, left);

        mend_allele(ga, gene, alleles[drawn], before - violations);
        alleles[drawn] = alleles[left - 1];
    }
}

bool ga_constrain(Ga *ga)
{
    genome_price(ga->genome, ga->child);
    if (ga->recipe->constraints == CONSTRAINTS_PENALTY || ga->child->score.hard == 0)
        return true;

    for (int gene = 0; gene < ga->genome->n_genes; gene++)
        ga_mend_gene(ga, gene);
    genome_price(ga->genome, ga->child);
    return ga->child->score.hard == 0;
}
