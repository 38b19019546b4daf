/* Copying and editing members. */
#include <string.h>

#include "engine/ga/genome.h"

Member *member_new(const Genome *genome)
{
    Member *member = NEW(Member, 1);

    member->alleles = NEW(int, genome->n_alleles);
    if (genome->recipe->encoding == ENCODING_REAL)
        member->reals = NEW(double, genome->n_alleles);
    if (genome->recipe->annealing)
        member->chromosome = NEW(int32_t, genome->problem->length);
    if (genome->recipe->crossover == CROSSOVER_CHEAPER_GENE ||
        genome->recipe->mutation == MUTATION_UNPENALISED_SWAP)
        member->gene_penalties = NEW(double, genome->n_genes);
    return member;
}

void member_copy(const Genome *genome, Member *to, const Member *from)
{
    memcpy(to->alleles, from->alleles, (size_t)genome->n_alleles * sizeof(int));
    if (from->reals)
        memcpy(to->reals, from->reals, (size_t)genome->n_alleles * sizeof(double));
    if (from->chromosome)
        memcpy(to->chromosome, from->chromosome, (size_t)genome->problem->length * sizeof(int32_t));
    if (from->has_gene_penalties)
        memcpy(to->gene_penalties, from->gene_penalties, (size_t)genome->n_genes * sizeof(double));
    to->has_gene_penalties = from->has_gene_penalties;
    to->score = from->score;
    to->penalty = from->penalty;
}

void member_copy_gene(const Genome *genome, Member *to, const Member *from, int gene)
{
    for (int allele = genome->first[gene]; allele < genome->first[gene + 1]; allele++) {
        to->alleles[allele] = from->alleles[allele];
        if (from->reals)
            to->reals[allele] = from->reals[allele];
    }
}

int members_differ(const Genome *genome, const Member *a, const Member *b)
{
    int genes = 0;

    for (int gene = 0; gene < genome->n_genes; gene++) {
        int difference = 0;

        for (int allele = genome->first[gene]; allele < genome->first[gene + 1]; allele++)
            difference |= a->alleles[allele] ^ b->alleles[allele];
        genes += difference != 0;
    }
    return genes;
}

void member_set(const Genome *genome, Member *member, int allele, int value, Random *random)
{
    member->alleles[allele] = value;

    /* Anywhere in the value's interval but its very ends, which rounding could cross. */
    if (member->reals)
        member->reals[allele] =
            (value + 0.001 + 0.998 * random_unit(random)) / genome->counts[allele];
}

void member_set_real(const Genome *genome, Member *member, int allele, double real)
{
    int count = genome->counts[allele];

    member->reals[allele] = real < 0 ? 0 : real > 1 ? 1 : real;
    member->alleles[allele] = min_int((int)(member->reals[allele] * count), count - 1);
}

void member_draw_gene(const Genome *genome, Member *member, int gene, Random *random)
{
    for (int allele = genome->first[gene]; allele < genome->first[gene + 1]; allele++)
        member_set(genome, member, allele, random_below(random, genome->counts[allele]), random);
}

int value_for_choice(const Genome *genome, int gene, int choice)
{
    if (!genome->choices[gene])
        return choice;
    for (int value = 0; value < genome->counts[genome->first[gene]]; value++)
        if (genome->choices[gene][value] == choice)
            return value;
    return NONE;
}

bool member_take_values(const Genome *genome, Member *member, int gene, const int *values,
                        int other, Random *random)
{
    int first = genome->first[gene];
    int value = value_for_choice(genome, gene, choice_of(genome, other, values[0]));

    if (value != NONE)
        member_set(genome, member, first, value, random);
    for (int i = 1; i < min_int(alleles_in(genome, gene), alleles_in(genome, other)); i++)
        if (values[i] < genome->counts[first + i] && genome->counts[genome->first[other] + i] > 1)
            member_set(genome, member, first + i, values[i], random);
    return value != NONE;
}
