#include "engine/ga/genome.h"

#include <string.h>

static void count_alleles(Genome *genome)
{
    const Problem *problem = genome->problem;
    int counts[MAX_ALLELES], most = 1;

    genome->first = NEW(int, genome->n_genes + 1);
    for (int gene = 0; gene < genome->n_genes; gene++) {
        int alleles = problem->ops->allele_counts(problem, gene, counts);

        for (int i = 0; i < alleles; i++) {
            APPEND(genome->counts, genome->n_alleles) = counts[i];
            most = max_int(most, counts[i]);
        }
        genome->first[gene + 1] = genome->n_alleles;
    }
    genome->values = NEW(int, most);
}

/* A gene that is denied some main choices numbers the rest in its own way: ask the state. */
static int *probe_choices(const Genome *genome, int gene)
{
    const Problem *problem = genome->problem;
    int count = genome->counts[genome->first[gene]], alleles[MAX_ALLELES] = {0};

    if (count == problem->n_choices)
        return NULL;

    int *choices = NEW(int, count);
    for (alleles[0] = 0; alleles[0] < count; alleles[0]++) {
        problem->ops->set_alleles(genome->state, gene, alleles);
        choices[alleles[0]] = *gene_of(problem, genome->state->genes, gene);
    }
    problem->ops->set_gene(genome->state, gene, NULL);
    host_poll();
    return choices;
}

static void group_genes(Genome *genome)
{
    const Problem *problem = genome->problem;
    int64_t *keys = NEW(int64_t, genome->n_genes);
    Pairs pairs = {0};
    int n_cohorts = 0;

    for (int gene = 0; gene < genome->n_genes; gene++) {
        keys[gene] = problem->rivals ? -problem->rivals[gene] : 0;
        if (problem->cohort && problem->cohort[gene] != NONE) {
            pairs_add(&pairs, problem->cohort[gene], gene);
            n_cohorts = max_int(n_cohorts, problem->cohort[gene] + 1);
        }
    }
    genome->cohorts = lists_from_pairs(&pairs, n_cohorts);
    genome->by_rivals = order_by_key(keys, genome->n_genes);
    host_free(keys);
}

Genome *genome_new(const Problem *problem, const Recipe *recipe)
{
    Genome *genome = NEW(Genome, 1);

    genome->problem = problem;
    genome->recipe = recipe;
    genome->n_genes = problem->n_genes;
    genome->state = problem->ops->new_state(problem);
    if (problem->ops->new_appraiser)
        genome->appraiser = problem->ops->new_appraiser(problem, recipe);
    count_alleles(genome);
    group_genes(genome);

    genome->marks = NEW(int64_t, problem->n_choices);
    genome->loaded = NEW(int, genome->n_alleles);
    genome->choices = NEW(int *, genome->n_genes);
    for (int gene = 0; gene < genome->n_genes; gene++) {
        genome->choices[gene] = probe_choices(genome, gene);
        genome->loaded[genome->first[gene]] = NONE;
    }
    return genome;
}

void genome_load_gene(Genome *genome, const Member *member, int gene)
{
    int first = genome->first[gene];

    for (int allele = first; allele < genome->first[gene + 1]; allele++)
        genome->loaded[allele] = member->alleles[allele];
    genome->problem->ops->set_alleles(genome->state, gene, member->alleles + first);
}

void genome_load(Genome *genome, const Member *member)
{
    int gene = 0;

    for (int allele = 0; allele < genome->n_alleles; allele++) {
        if (genome->loaded[allele] == member->alleles[allele])
            continue;
        while (genome->first[gene + 1] <= allele)
            gene++;
        genome_load_gene(genome, member, gene);
        if (gene % 256 == 0)
            host_poll();
    }
}

void genome_unload(Genome *genome)
{
    for (int gene = 0; gene < genome->n_genes; gene++) {
        genome->problem->ops->set_gene(genome->state, gene, NULL);
        genome->loaded[genome->first[gene]] = NONE;
        host_poll();
    }
}

static void settle(Genome *genome, bool late)
{
    bool settles_late = genome->appraiser && genome->appraiser->before_settling;

    if (genome->problem->ops->settle && late == settles_late)
        genome->problem->ops->settle(genome->state);
}

double genome_penalty(const Genome *genome, State *state)
{
    if (genome->appraiser)
        return genome->appraiser->penalty(genome->appraiser, state);
    return (double)genome->recipe->penalty * (double)state->score.hard + (double)state->score.soft;
}

void genome_price(Genome *genome, Member *member)
{
    host_poll();
    genome_load(genome, member);
    settle(genome, false);
    genome->work++;
    member->score = genome->state->score;
    member->has_gene_penalties = false;
    member->penalty = genome_penalty(genome, genome->state);
}

void genome_complete(Genome *genome)
{
    settle(genome, true);
}

const double *genome_gene_penalties(Genome *genome, Member *member)
{
    if (member->has_gene_penalties)
        return member->gene_penalties;

    genome_load(genome, member);
    settle(genome, false);
    for (int gene = 0; gene < genome->n_genes; gene++) {
        Cost cost = genome->problem->ops->gene_cost(genome->state, gene);

        member->gene_penalties[gene] =
            (double)genome->recipe->penalty * (double)hard_part(cost) + (double)soft_part(cost);
        if (gene % 256 == 0)
            host_poll();
    }
    member->has_gene_penalties = true;
    return member->gene_penalties;
}

static int likeness(const Genome *genome, const int32_t *genes, int gene)
{
    const int32_t *wanted = gene_of(genome->problem, genes, gene);
    const int32_t *actual = gene_of(genome->problem, genome->state->genes, gene);
    int width = gene_width(genome->problem, gene);
    int equal = wanted[0] == actual[0] ? width * width : 0;

    /* The rest may be a set that the problem keeps sorted, so their places do not count. */
    for (int i = 1; i < width; i++)
        for (int j = 1; j < width; j++)
            equal += wanted[i] == actual[j];
    return equal;
}

static void encode_allele(Genome *genome, Member *member, const int32_t *genes, int gene,
                          int allele, Random *random)
{
    int best = 0, most = NONE;

    for (int value = 0; value < genome->counts[allele]; value++) {
        member->alleles[allele] = value;
        genome_load_gene(genome, member, gene);

        int like = likeness(genome, genes, gene);
        if (like > most) {
            most = like;
            best = value;
        }
    }
    member_set(genome, member, allele, best, random);
    genome_load_gene(genome, member, gene);
    host_poll();
}

void genome_encode(Genome *genome, Member *member, const int32_t *genes, Random *random)
{
    for (int gene = 0; gene < genome->n_genes; gene++) {
        member_draw_gene(genome, member, gene, random);
        for (int allele = genome->first[gene]; allele < genome->first[gene + 1]; allele++)
            encode_allele(genome, member, genes, gene, allele, random);
    }
}

Member *member_new(const Genome *genome)
{
    Member *member = NEW(Member, 1);

    member->alleles = NEW(int, genome->n_alleles);
    if (genome->recipe->encoding == ENCODING_REAL)
        member->reals = NEW(double, genome->n_alleles);
    if (genome->recipe->crossover == CROSSOVER_CHEAPER_GENE)
        member->gene_penalties = NEW(double, genome->n_genes);
    return member;
}

void member_copy(const Genome *genome, Member *to, const Member *from)
{
    memcpy(to->alleles, from->alleles, (size_t)genome->n_alleles * sizeof(int));
    if (from->reals)
        memcpy(to->reals, from->reals, (size_t)genome->n_alleles * sizeof(double));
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

/* The first allele that gives a gene a main choice, or NONE. */
static int value_for_choice(const Genome *genome, int gene, int choice)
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
