/* What the operators of Kalayci and Gungor share: no two genes of a cohort get one main choice. */
#include "engine/ga/genome.h"

IntList cohort_of(const Genome *genome, int gene)
{
    int cohort = genome->cohort[gene];

    return cohort != NONE ? list_at(&genome->cohorts, cohort) : (IntList){0};
}

void cohort_vacate(const Genome *genome, Member *member, int gene)
{
    if (genome->counts[genome->first[gene]] > 1)
        member->alleles[genome->first[gene]] = NONE;
}

bool cohort_is_vacant(const Genome *genome, const Member *member, int gene)
{
    return member->alleles[genome->first[gene]] == NONE;
}

bool cohort_has_choice(const Genome *genome, const Member *member, IntList cohort, int choice)
{
    FOR_EACH_IN (gene, cohort)
        if (!cohort_is_vacant(genome, member, gene) &&
            member_choice(genome, member, gene) == choice)
            return true;
    return false;
}

static void mark_choice(Genome *genome, const Member *member, int gene)
{
    if (!cohort_is_vacant(genome, member, gene))
        genome->marks[member_choice(genome, member, gene)] = genome->mark;
}

void cohort_draw_apart(Genome *genome, Member *member, int gene, Random *random)
{
    int first = genome->first[gene], held = member->alleles[first], n_free = 0;

    genome->mark++;
    mark_choice(genome, member, gene);
    FOR_EACH_IN (mate, cohort_of(genome, gene))
        mark_choice(genome, member, mate);
    for (int value = 0; value < genome->counts[first]; value++)
        if (genome->marks[choice_of(genome, gene, value)] != genome->mark)
            genome->values[n_free++] = value;

    member_draw_gene(genome, member, gene, random);
    if (n_free > 0)
        member_set(genome, member, first, genome->values[random_below(random, n_free)], random);
    else if (held != NONE)
        member_set(genome, member, first, held, random);
}
