#include "engine/colouring/duet.h"

#include <string.h>

#include "engine/colouring/partition.h"
#include "engine/tuning.h"

static size_t bytes_of(const Duet *duet)
{
    return (size_t)duet->graph->n_nodes * sizeof(int32_t);
}

static void start_afresh(Duet *duet, Population *population)
{
    duet->elite.conflicts = duet->old_elite.conflicts = INT32_MAX;
    duet->generation = 0;
    for (int i = 0; i < population->size; i++)
        memset(member_colours(population, i), NONE, bytes_of(duet));
}

Duet duet_new(const Graph *graph, Population *population, bool breeds)
{
    Duet duet = {
        graph,
        {(int64_t)tuning.tabu_steps_a_node * graph->n_nodes, !breeds || population->size < 2},
        .best = {NEW(int32_t, graph->n_nodes), INT32_MAX},
        .elite.colours = NEW(int32_t, graph->n_nodes),
        .old_elite.colours = NEW(int32_t, graph->n_nodes),
        .children = NEW(int32_t, (size_t)graph->n_nodes * population->size)};
    start_afresh(&duet, population);
    return duet;
}

static void offer(const Duet *duet, Colouring *kept, const int32_t *colours, int conflicts)
{
    if (conflicts > kept->conflicts)
        return;
    memcpy(kept->colours, colours, bytes_of(duet));
    kept->conflicts = conflicts;
}

static void recall_elite(Duet *duet, Population *population, Random *random)
{
    Colouring recalled = duet->old_elite;
    if (recalled.conflicts != INT32_MAX)
        memcpy(member_colours(population, random_below(random, population->size)), recalled.colours,
               bytes_of(duet));
    duet->old_elite = duet->elite;
    duet->elite = (Colouring){recalled.colours, INT32_MAX};
}

/* Full colours make every step dear, and hide the way to a colouring without clashes. */
static void go_on_with_loads(Duet *duet, Population *population)
{
    duet->orders.weighs_loads = true;
    duet->best.conflicts = INT32_MAX;
    start_afresh(duet, population);
    for (int i = 0; i < population->size; i++)
        memcpy(member_colours(population, i), duet->best.colours, bytes_of(duet));
}

void duet_breed(Duet *duet, Population *population, Random *random)
{
    int n_nodes = duet->graph->n_nodes, novelty = 0;
    for (int i = 0; i < population->size; i++) {
        offer(duet, &duet->best, member_colours(population, i), population->members[i].conflicts);
        offer(duet, &duet->elite, member_colours(population, i), population->members[i].conflicts);
    }
    if (!duet->best.conflicts && !duet->orders.weighs_loads) {
        go_on_with_loads(duet, population);
        return;
    }
    if (duet->orders.wanders)
        return;
    if (++duet->generation % tuning.elite_cycle == 0)
        recall_elite(duet, population, random);
    for (int i = 0; i < population->size; i++)
        novelty += cross_partitions(duet->graph, member_colours(population, i),
                                    member_colours(population, (i + 1) % population->size),
                                    duet->children + (size_t)i * n_nodes, random);
    for (int i = 0; i < population->size; i++)
        memcpy(member_colours(population, i), duet->children + (size_t)i * n_nodes, bytes_of(duet));

    /* Longer searches keep the next parents apart for longer. */
    if (novelty <= tuning.least_novelty * n_nodes * population->size) {
        duet->orders.steps = min_int64(2 * duet->orders.steps, INT32_MAX);
        start_afresh(duet, population);
    }
}

void duet_adopt(const Duet *duet, State *state, Random *random)
{
    const Problem *problem = state->problem;
    const Graph *graph = duet->graph;
    for (int pass = 0; pass < 2; pass++)
        FOR_EACH_IN (gene, ((IntList){graph->order, problem->n_genes})) {
            if (graph->node_of[gene] == NONE)
                continue;
            if (pass == 0)
                problem->ops->set_gene(state, gene, NULL);
            else
                problem->ops->place(state, gene, duet->best.colours[graph->node_of[gene]], random);
            host_poll();
        }
    if (problem->ops->settle)
        problem->ops->settle(state);
}
