/*
 * Members as strings of alleles, and the one State that prices them. A gene here is one of the
 * problem's, or a block of them that must move together, as the shared exams of several faculties.
 */
#ifndef GASCHED_GENOME_H
#define GASCHED_GENOME_H

#include "engine/lists.h"
#include "engine/problem.h"
#include "engine/recipe.h"

typedef struct {
    int *alleles;
    double *reals;       /* in [0, 1]: what the alleles are decoded from. NULL for integer genes */
    int32_t *chromosome; /* where members are annealed, which finds more than alleles can say */
    Score score;
    double penalty;         /* what the algorithm minimises */
    double *gene_penalties; /* worked out on demand */
    bool has_gene_penalties;
} Member;

typedef struct {
    const Problem *problem;
    const Recipe *recipe;
    Appraiser *appraiser; /* may be NULL */
    int n_genes, n_alleles;
    Lists blocks;   /* per gene: the problem's genes */
    int *heads;     /* per gene: the one of those with the fewest choices */
    int *cohort;    /* per gene, or NONE */
    int *first;     /* per gene, and one more: where its alleles start */
    int *counts;    /* per allele */
    int **choices;  /* per gene: the main choice for each first allele; NULL where they are equal */
    Lists cohorts;  /* the genes of each */
    int *by_rivals; /* the genes, most conflicted first */
    State *state;
    int *loaded;  /* the state's alleles; a gene's first is NONE while it is unplaced */
    int64_t work; /* members priced and values tried */

    /* Scratch: a set of main choices, and room for a list of genes or of an allele's values. */
    int64_t *marks, mark;
    int *values, *changed;
} Genome;

Genome *genome_new(const Problem *problem, const Recipe *recipe);

/* Brings the state to a member's alleles, without settling it. */
void genome_load(Genome *genome, const Member *member);
void genome_load_gene(Genome *genome, const Member *member, int gene);
void genome_unload(Genome *genome);
void genome_unload_gene(Genome *genome, int gene);

double genome_penalty(const Genome *genome, State *state);

/* Sets a member's score and penalty, and leaves the state at it. */
void genome_price(Genome *genome, Member *member);

/* Completes the state of the member just priced, if pricing it did not need to. */
void genome_complete(Genome *genome);

/* What unplacing a gene would save. */
Cost genome_gene_cost(Genome *genome, int gene);
const double *genome_gene_penalties(Genome *genome, Member *member);

/* Gives a member the alleles that come nearest to a chromosome. */
void genome_encode(Genome *genome, Member *member, const int32_t *genes, Random *random);

/* Gives a member the state's chromosome, and the alleles that describe it. */
void genome_adopt(Genome *genome, Member *member, Random *random);

/* Brings the state to a member's chromosome, from which its alleles may since have strayed. */
void genome_resume(Genome *genome, const Member *member);

/* member.c */
Member *member_new(const Genome *genome);
void member_copy(const Genome *genome, Member *to, const Member *from);
void member_copy_gene(const Genome *genome, Member *to, const Member *from, int gene);

/* In how many genes. */
int members_differ(const Genome *genome, const Member *a, const Member *b);

/* These keep an allele and its real number in step. */
void member_set(const Genome *genome, Member *member, int allele, int value, Random *random);
void member_set_real(const Genome *genome, Member *member, int allele, double real);

void member_draw_gene(const Genome *genome, Member *member, int gene, Random *random);

/* Gives a gene the values of another gene, as far as it can take them. Says if the main one. */
bool member_take_values(const Genome *genome, Member *member, int gene, const int *values,
                        int other, Random *random);

/* The first allele that gives a gene a main choice, or NONE. */
int value_for_choice(const Genome *genome, int gene, int choice);

static inline int choice_of(const Genome *genome, int gene, int value)
{
    return genome->choices[gene] ? genome->choices[gene][value] : value;
}

static inline int member_choice(const Genome *genome, const Member *member, int gene)
{
    return choice_of(genome, gene, member->alleles[genome->first[gene]]);
}

static inline int alleles_in(const Genome *genome, int gene)
{
    return genome->first[gene + 1] - genome->first[gene];
}

/* cohort.c: keeping apart the genes that share their students. */
IntList cohort_of(const Genome *genome, int gene); /* empty for a gene in none */

/* Marks as unplaced the genes that have a choice to make. */
void cohort_vacate(const Genome *genome, Member *member, int gene);
bool cohort_is_vacant(const Genome *genome, const Member *member, int gene);

/* Draws a gene anew, to a main choice that neither it nor its cohort has, if there is one. */
void cohort_draw_apart(Genome *genome, Member *member, int gene, Random *random);

/* Has a placed gene of the cohort this main choice? */
bool cohort_has_choice(const Genome *genome, const Member *member, IntList cohort, int choice);

#endif
