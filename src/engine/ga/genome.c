#include "engine/ga/genome.h"

#include <math.h>
#include <string.h>

#define POLL_GENES 64

static void find_blocks(Genome *genome)
{
    const Problem *problem = genome->problem;
    Pairs pairs = {0};

    if (problem->blocks) {
        genome->blocks = *problem->blocks;
    } else {
        for (int gene = 0; gene < problem->n_genes; gene++)
            pairs_add(&pairs, gene, gene);
        genome->blocks = lists_from_pairs(&pairs, problem->n_genes);
    }
    genome->n_genes = genome->blocks.count;
}

static int find_head(const Problem *problem, IntList block)
{
    int counts[MAX_ALLELES], head = NONE, fewest = INT32_MAX;

    FOR_EACH_IN (gene, block) {
        problem->ops->allele_counts(problem, gene, counts);
        if (counts[0] < fewest) {
            fewest = counts[0];
            head = gene;
        }
    }
    return head;
}

static void count_alleles(Genome *genome)
{
    const Problem *problem = genome->problem;
    int counts[MAX_ALLELES], most = 1;

    genome->first = NEW(int, genome->n_genes + 1);
    genome->heads = NEW(int, genome->n_genes);
    for (int gene = 0; gene < genome->n_genes; gene++) {
        genome->heads[gene] = find_head(problem, list_at(&genome->blocks, gene));

        int alleles = problem->ops->allele_counts(problem, genome->heads[gene], counts);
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
    int count = genome->counts[genome->first[gene]], head = genome->heads[gene];
    int alleles[MAX_ALLELES] = {0};

    if (count == problem->n_choices)
        return NULL;

    int *choices = NEW(int, count);
    for (alleles[0] = 0; alleles[0] < count; alleles[0]++) {
        problem->ops->set_alleles(genome->state, head, alleles);
        choices[alleles[0]] = *gene_of(problem, genome->state->genes, head);
    }
    problem->ops->set_gene(genome->state, head, NULL);
    host_poll();
    return choices;
}

/* A block reaches into several cohorts, so it is counted in none. */
static void group_genes(Genome *genome)
{
    const Problem *problem = genome->problem;
    int64_t *keys = NEW(int64_t, genome->n_genes);
    Pairs pairs = {0};
    int n_cohorts = 0;

    genome->cohort = NEW(int, genome->n_genes);
    for (int gene = 0; gene < genome->n_genes; gene++) {
        IntList block = list_at(&genome->blocks, gene);
        int cohort = problem->cohort && block.count == 1 ? problem->cohort[*block.items] : NONE;

        FOR_EACH_IN (part, block)
            keys[gene] -= problem->rivals ? problem->rivals[part] : 0;
        if (cohort != NONE)
            pairs_add(&pairs, cohort, gene);
        n_cohorts = max_int(n_cohorts, cohort + 1);
        genome->cohort[gene] = cohort;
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
    genome->state = problem->ops->new_state(problem);
    if (problem->ops->new_appraiser && is_paper_algorithm(recipe->algorithm))
        genome->appraiser = problem->ops->new_appraiser(problem, recipe);
    find_blocks(genome);
    count_alleles(genome);
    group_genes(genome);

    genome->marks = NEW(int64_t, problem->n_choices);
    genome->changed = NEW(int, genome->n_genes);
    genome->loaded = NEW(int, genome->n_alleles);
    genome->choices = NEW(int *, genome->n_genes);
    for (int gene = 0; gene < genome->n_genes; gene++) {
        genome->choices[gene] = probe_choices(genome, gene);
        genome->loaded[genome->first[gene]] = NONE;
    }
    return genome;
}

static void place_block(Genome *genome, int gene, const int *alleles)
{
    int choice = choice_of(genome, gene, alleles[0]);

    for (int i = 0; i < alleles_in(genome, gene); i++)
        genome->loaded[genome->first[gene] + i] = alleles[i];
    FOR_EACH_IN (part, list_at(&genome->blocks, gene))
        genome->problem->ops->set_alleles(genome->state, part,
                                          part == genome->heads[gene] ? alleles : &choice);
}

void genome_load_gene(Genome *genome, const Member *member, int gene)
{
    place_block(genome, gene, member->alleles + genome->first[gene]);
}

void genome_unload_gene(Genome *genome, int gene)
{
    FOR_EACH_IN (part, list_at(&genome->blocks, gene))
        genome->problem->ops->set_gene(genome->state, part, NULL);
    genome->loaded[genome->first[gene]] = NONE;
}

/* All leave before any arrives, so that no exam is given rooms around one that is about to go. */
void genome_load(Genome *genome, const Member *member)
{
    int count = 0;

    for (int allele = 0, gene = 0; allele < genome->n_alleles; allele++) {
        if (genome->loaded[allele] == member->alleles[allele])
            continue;
        while (genome->first[gene + 1] <= allele)
            gene++;
        genome_unload_gene(genome, gene);
        genome->changed[count++] = gene;
        allele = genome->first[gene + 1] - 1;
        if (count % POLL_GENES == 0)
            host_poll();
    }
    for (int i = 0; i < count; i++) {
        genome_load_gene(genome, member, genome->changed[i]);
        if (i % POLL_GENES == POLL_GENES - 1)
            host_poll();
    }
}

void genome_unload(Genome *genome)
{
    for (int gene = 0; gene < genome->n_genes; gene++) {
        genome_unload_gene(genome, gene);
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

Cost genome_gene_cost(Genome *genome, int gene)
{
    State *state = genome->state;
    int head = genome->heads[gene], allele = genome->loaded[genome->first[gene]];

    if (list_at(&genome->blocks, gene).count == 1)
        return genome->problem->ops->gene_cost(state, head);

    /* The parts' own costs would count twice what lies between them. */
    Score whole = state->score;
    genome_unload_gene(genome, gene);
    Cost saving = (whole.hard - state->score.hard) * HARD + whole.soft - state->score.soft;
    place_block(genome, gene, &allele);
    return saving;
}

const double *genome_gene_penalties(Genome *genome, Member *member)
{
    if (member->has_gene_penalties)
        return member->gene_penalties;

    genome_resume(genome, member);
    genome_load(genome, member);
    settle(genome, false);
    for (int gene = 0; gene < genome->n_genes; gene++) {
        Cost cost = genome_gene_cost(genome, gene);

        /* A gene whose going would do harm, as by leaving a day one class, is merely unpenalised.
         */
        member->gene_penalties[gene] = fmax(
            (double)genome->recipe->penalty * (double)hard_part(cost) + (double)soft_part(cost), 0);
        if (gene % POLL_GENES == 0)
            host_poll();
    }
    member->has_gene_penalties = true;
    return member->gene_penalties;
}

static int likeness(const Genome *genome, const int32_t *genes, int gene)
{
    const int32_t *wanted = gene_of(genome->problem, genes, gene);
    const int32_t *actual = gene_of(genome->problem, genome->state->genes, gene);
    int width = gene_width(genome->problem, gene), equal = wanted[0] == actual[0] ? width : 0;

    for (int i = 1; i < width; i++)
        equal += wanted[i] == actual[i];
    return equal;
}

static void encode_allele(Genome *genome, Member *member, const int32_t *genes, int gene,
                          int allele, Random *random)
{
    int best = 0, most = NONE;

    for (int value = 0; value < genome->counts[allele]; value++) {
        member->alleles[allele] = value;
        genome_load_gene(genome, member, gene);

        int like = likeness(genome, genes, genome->heads[gene]);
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

/* A gene's integers begin with its alleles. One that no allele can say, as an empty post, is 0. */
static void read_loaded(Genome *genome)
{
    for (int gene = 0; gene < genome->n_genes; gene++) {
        const int32_t *value = gene_of(genome->problem, genome->state->genes, genome->heads[gene]);
        int first = genome->first[gene], width = gene_width(genome->problem, genome->heads[gene]);

        for (int i = 0; i < alleles_in(genome, gene); i++) {
            int allele = i == 0 ? value_for_choice(genome, gene, *value) : i < width ? value[i] : 0;

            genome->loaded[first + i] =
                allele > 0 && allele < genome->counts[first + i] ? allele : 0;
        }
    }
}

void genome_adopt(Genome *genome, Member *member, Random *random)
{
    read_loaded(genome);
    for (int allele = 0; allele < genome->n_alleles; allele++)
        if (member->alleles[allele] != genome->loaded[allele])
            member_set(genome, member, allele, genome->loaded[allele], random);
    if (member->chromosome)
        memcpy(member->chromosome, genome->state->genes,
               (size_t)genome->problem->length * sizeof(int32_t));
    member->score = genome->state->score;
    member->has_gene_penalties = false;
    member->penalty = genome_penalty(genome, genome->state);
}

void genome_resume(Genome *genome, const Member *member)
{
    if (!member->chromosome)
        return;
    genome->problem->ops->load(genome->state, member->chromosome);
    read_loaded(genome);
}
