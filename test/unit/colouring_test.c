/* The tabu search and the partition crossover, on graphs with a planted colouring. */
#include "check.h"
#include "engine/colouring/partition.h"
#include "engine/colouring/tabu.h"

enum { NODES = 90, COLOURS = 9 };

/* Node n can have colour n % COLOURS. With `is_full`, that leaves no colour any room. */
static Graph *planted_graph(Random *random, double barring, bool is_full)
{
    Graph *graph = graph_new(NODES, NODES, COLOURS);
    Pairs pairs = {0};
    for (int node = 0; node < NODES; node++) {
        for (int other = 0; other < node; other++)
            if ((node - other) % COLOURS && random_chance(random, 0.5)) {
                pairs_add(&pairs, node, other);
                pairs_add(&pairs, other, node);
            }
        for (int colour = 0; colour < COLOURS; colour++)
            barred_row(graph, node)[colour] =
                colour != node % COLOURS && random_chance(random, barring);
        graph->load[node] = 1 + random_below(random, 3);
        graph->capacity[node % COLOURS] += is_full ? graph->load[node] : NODES;
    }
    graph->rivals = lists_from_pairs(&pairs, NODES);
    return graph;
}

static int count_clashes(const Graph *graph, const int32_t *colours)
{
    int clashes = 0;
    for (int node = 0; node < NODES; node++) {
        CHECK(colours[node] >= 0 && colours[node] < COLOURS);
        CHECK(!barred_row(graph, node)[colours[node]]);
        FOR_EACH_IN (other, list_at(&graph->rivals, node))
            clashes += other < node && colours[other] == colours[node];
    }
    return clashes;
}

static bool always_lasts(Stamina *stamina, int64_t work, int64_t turns)
{
    (void)stamina;
    (void)work;
    (void)turns;
    return true;
}

static int improve(const Graph *graph, int32_t *colours, TabuOrders orders, Random *random)
{
    return tabu_improve(tabu_new(graph), colours, orders, random, &(Stamina){always_lasts},
                        &(int64_t){0});
}

static void the_conflicts_returned_are_those_of_the_colouring(void)
{
    for (int seed = 0; seed < 40; seed++) {
        Random random = random_stream(seed, 1);
        check_context("seed %d", seed);
        const Graph *graph = planted_graph(&random, 0.05, false);
        int32_t *colours = new_nones(NODES);
        int conflicts = improve(graph, colours, (TabuOrders){seed, seed % 2}, &random);
        CHECK(conflicts > 0);
        CHECK_EQUAL(conflicts, count_clashes(graph, colours));
        host_reset();
    }
}

static void planted_colourings_are_found_within_bars_and_capacities(void)
{
    for (int seed = 0; seed < 12; seed++) {
        Random random = random_stream(seed, 2);
        check_context("seed %d", seed);
        const Graph *graph = planted_graph(&random, seed % 2 ? 0.4 : 0, seed % 4 == 1);
        int32_t *colours = new_nones(NODES);
        int loads[COLOURS] = {0};
        CHECK_EQUAL(improve(graph, colours, (TabuOrders){200000, false, true}, &random), 0);
        CHECK_EQUAL(count_clashes(graph, colours), 0);
        for (int node = 0; node < NODES; node++)
            CHECK((loads[colours[node]] += graph->load[node]) <= graph->capacity[colours[node]]);
        host_reset();
    }
}

static void parents_that_differ_only_in_names_have_nothing_new_to_give(void)
{
    Random random = {3};
    const Graph *graph = planted_graph(&random, 0, false);
    int32_t first[NODES], second[NODES], child[NODES];
    for (int node = 0; node < NODES; node++) {
        first[node] = node % COLOURS;
        second[node] = (node + 4) % COLOURS;
    }
    CHECK_EQUAL(cross_partitions(graph, first, second, child, &random), 0);
    CHECK_EQUAL(count_clashes(graph, child), 0);
}

static void a_child_has_the_largest_class_of_each_parent_and_no_barred_colour(void)
{
    Random random = {4};
    Graph *graph = planted_graph(&random, 0.2, false);
    int32_t first[NODES], second[NODES], child[NODES];
    for (int node = 0; node < NODES; node++) {
        first[node] = node < 30 ? 0 : node % COLOURS;
        second[node] = node >= 60 ? 1 : node / 4 % COLOURS;
        barred_row(graph, node)[first[node]] = barred_row(graph, node)[second[node]] = false;
    }
    CHECK(cross_partitions(graph, first, second, child, &random) > 0);
    count_clashes(graph, child);
    for (int node = 0; node < NODES; node++)
        CHECK(child[node] == (first[node] == 0 ? 0 : second[node] == 1 ? 1 : child[node]));
}

int main(void)
{
    RUN(the_conflicts_returned_are_those_of_the_colouring);
    RUN(planted_colourings_are_found_within_bars_and_capacities);
    RUN(parents_that_differ_only_in_names_have_nothing_new_to_give);
    RUN(a_child_has_the_largest_class_of_each_parent_and_no_barred_colour);
    return finish();
}
