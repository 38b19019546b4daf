/*
 * The papers' genetic algorithms: one loop (run.c) over a catalogue of operators, one kind a file.
 * A Recipe chooses among them. They see a problem only as alleles, and a child is priced by moving
 * one State to it, so the price of a child is that of the genes in which it differs from the last.
 */
#ifndef GASCHED_GA_H
#define GASCHED_GA_H

#include "engine/ga/genome.h"
#include "engine/search.h"

void ga_run(Search *search);

/* Members in order of penalty, the best first. */
typedef struct {
    Member **members;
    int count;
} Ranking;

typedef struct {
    const Recipe *recipe;
    Genome *genome;
    Random random;
    Ranking parents;
    Ranking next;   /* the generation that is being made */
    Member *child;  /* the one that is being made */
    double *wheel;  /* the parents' chances of selection, added up */
    int *entrants;  /* a permutation of the parents, for tournaments */
    int *finalists; /* those in one */
    double temperature;
    double age; /* the share of the run's generations that have passed */
} Ga;

/* The parents are allocated, but there are none yet. */
Ga *ga_new(const Problem *problem, const Recipe *recipe, uint64_t seed);

/* start.c: fills ga->child. */
void ga_start(Ga *ga);

/*
 * selection.c. Prepare once for each generation, which says how many parents have a chance.
 * `other` is a parent to avoid, or NONE.
 */
int ga_prepare_selection(Ga *ga);
int ga_select(Ga *ga, int other);

/* crossover.c: fills ga->child. */
void ga_cross(Ga *ga, Member *mother, Member *father);

/* The other child of that crossing, given ga->random as it was before. */
void ga_cross_twin(Ga *ga, Member *mother, Member *father, Random before);

/* mutation.c: one mutation of ga->child, or as many as the rate gives it. */
void ga_mutate_once(Ga *ga);
void ga_mutate_by_rate(Ga *ga);

/* constraints.c: prices ga->child, repaired if the recipe says so. False if a repair failed. */
bool ga_constrain(Ga *ga);

/* Moves a gene to where it breaks no hard rule, or failing that fewer. Says whether it is none. */
bool ga_mend_gene(Ga *ga, int gene);

/* The same for one allele of it, and for the first in random order that can do any good. */
bool ga_mend_allele(Ga *ga, int gene, int allele);
void ga_mend_one_allele(Ga *ga, int gene);

/* Does a gene of ga->child break a hard rule? */
bool ga_gene_violates(Ga *ga, int gene);

/*
 * survival.c. Admitting takes ga->child, and leaves a spare member in its place. `parent` is the
 * better one. A generation may be closed before it has all its children.
 */
void ga_found(Ga *ga); /* admits to the first population */
void ga_open_generation(Ga *ga);
void ga_admit(Ga *ga, const Member *parent);
void ga_close_generation(Ga *ga);

/* How many children a generation has by crossover (or chained), and by mutation alone. */
typedef struct {
    int64_t crossed, mutants;
} Brood;
Brood ga_brood(const Ga *ga);

/* annealing.c: the step that makes a hybrid. It cools once, over the whole budget. */
typedef struct Annealer Annealer;
Annealer *annealer_new(Search *search, Ga *ga);

/* The share of the cooling that is over. */
double annealer_done(const Annealer *annealer);

/* Anneals ga->child, which has just been priced, and prices it again. */
void anneal_child(Annealer *annealer);

/* fitness.c: a penalty as the recipe's paper reports it, and as its share of a roulette wheel. */
double ga_fitness(const Recipe *recipe, double penalty);
double ga_roulette_share(const Recipe *recipe, double penalty);

#endif
