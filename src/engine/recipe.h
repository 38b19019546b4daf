/* An algorithm: which search runs, and with what operators. The `ga` parameter edits one. */
#ifndef GASCHED_RECIPE_H
#define GASCHED_RECIPE_H

#include <stdbool.h>

typedef enum {
    ALGORITHM_MEMETIC,
    ALGORITHM_ANNEALING,
    ALGORITHM_PAMBUDI,
    ALGORITHM_KALAYCI,
    ALGORITHM_LONG,
    ALGORITHM_FERAWATY,
    ALGORITHM_DEFENCE,
    ALGORITHM_COUNT
} Algorithm;

typedef enum { ENCODING_INTEGER, ENCODING_REAL } Encoding;

typedef enum {
    START_RANDOM,
    START_COHORT,
    START_MOST_CONFLICTED,
    START_EARLIEST,
    START_EARLIEST_ROOM,
    START_CONSTRUCTED /* as the default search starts */
} Start;

typedef enum {
    SELECTION_UNIFORM,
    SELECTION_ROULETTE,
    SELECTION_SIGMA_ROULETTE,
    SELECTION_LINEAR_RANK,
    SELECTION_TOURNAMENT,
    SELECTION_EXPONENTIAL_RANK
} Selection;

typedef enum {
    CROSSOVER_NONE,
    CROSSOVER_CLUSTER, /* the memetic search's own */
    CROSSOVER_ONE_POINT,
    CROSSOVER_UNIFORM,
    CROSSOVER_COHORT_UNIFORM,
    CROSSOVER_CHEAPER_GENE,
    CROSSOVER_ARITHMETIC,
    CROSSOVER_EXTENDED_ARITHMETIC,
    CROSSOVER_MIXED /* one-point or one of the two arithmetic ones, at random */
} Crossover;

typedef enum {
    MUTATION_NONE,
    MUTATION_RANDOM,
    MUTATION_REPLACEMENT,
    MUTATION_SWAP,
    MUTATION_VIOLATION_DIRECTED,
    MUTATION_TEMPERATURE,
    MUTATION_UNPENALISED_SWAP
} Mutation;

#define MAX_MUTATION_GENES 100

typedef enum { PER_CHILD, PER_GENE, PER_ALLELE } MutationUnit;

/* Chained: a child is crossed, then mutated. Separate: some are crossed and others are mutants. */
typedef enum { BREEDING_CHAINED, BREEDING_SEPARATE } Breeding;

typedef enum { CONSTRAINTS_PENALTY, CONSTRAINTS_REPAIR } Constraints;

typedef enum {
    SURVIVAL_BEST,
    SURVIVAL_GENERATIONAL,
    SURVIVAL_STEADY_STATE,
    SURVIVAL_METROPOLIS
} Survival;

/* The default search and annealing read only the first three. */
typedef struct {
    Algorithm algorithm;
    int population; /* 0: chosen by search_complete() */
    Crossover crossover;

    bool hybrid; /* "memetic" with operators of the catalogue, in place of the default search */

    Encoding encoding;
    Start start;
    int oversize; /* the first population is this many times too large, and is cut to its best */

    Selection selection;
    int tournament_size;
    double tournament_probability; /* that the best entrant wins; else the next, and so on */
    double sigma;    /* members this many deviations worse than the mean never breed */
    int min_pool;    /* the run stops when fewer than this can */
    double pressure; /* of exponential ranking, at the end of the run; it starts at 1 */

    Breeding breeding;
    double crossover_rate;
    int children; /* of one pair of parents: 1, or 2 that complement each other */
    Mutation mutation;
    double mutation_rate;
    MutationUnit mutation_per;
    int mutation_genes; /* how many one replacement changes */

    Constraints constraints;
    int penalty; /* what a hard violation counts as, beside the soft rules' weights */

    int annealing; /* the moves that each new member gets, for each gene */

    Survival survival;
    double elitism; /* the share of the population that is carried over as it is */

    double temperature, cooling; /* at the start, and the factor for each generation */
    bool weighted;               /* defence2025: its weighted costs, in hundredths */
    bool chooses_lecturers;      /* long2016: a gene has a lecturer too */
} Recipe;

/* The names of the values above, as `algorithm` and `ga` spell them. Each list ends with NULL. */
extern const char *const algorithm_names[],
    *const encoding_names[], *const start_names[], *const selection_names[],
                                                       *const crossover_names[],
                                                           *const mutation_names[],
                                                               *const mutation_unit_names[],
                                                                   *const breeding_names[],
                                                                       *const constraints_names[],
                                                                           *const survival_names[];

static inline bool is_paper_algorithm(Algorithm algorithm)
{
    return algorithm >= ALGORITHM_PAMBUDI;
}

/* Is it run by the loop in ga/? */
static inline bool uses_catalogue(const Recipe *recipe)
{
    return recipe->hybrid || is_paper_algorithm(recipe->algorithm);
}

/* An algorithm with its own parameters. Of a paper's two variants, this is the one it prefers. */
Recipe recipe_of(Algorithm algorithm);

/* What "memetic" starts from once `ga` names an operator of the catalogue. */
Recipe recipe_of_hybrid(void);

/* The names of a paper's two variants, or NULL if it has one only. */
const char *const *recipe_variants(Algorithm algorithm);
void recipe_set_variant(Recipe *recipe, int variant);

void recipe_set_weighted(Recipe *recipe, bool weighted);

/* When a paper stops its GA. The stall is 0 where it has no such rule. */
int recipe_generations(Algorithm algorithm);
int recipe_stall(Algorithm algorithm);

/* Fails, with the reason, unless the operators can work together. */
void recipe_check(const Recipe *recipe);

#endif
