/* The proofs against exhaustive search on small random graphs. */
#include "problems/common/proofs.h"

#include "check.h"
#include "engine/random.h"

#define ROUNDS 3000
#define MOST 8

static Lists random_graph(Random *random, int n_lists, int n_items, bool symmetric)
{
    Pairs pairs = {0};
    double density = random_unit(random) * 0.7;
    for (int a = 0; a < n_lists; a++) {
        for (int b = 0; b < n_items; b++) {
            if (!random_chance(random, density))
                continue;
            pairs_add(&pairs, a, b);
            if (symmetric)
                pairs_add(&pairs, b, a);
        }
    }
    return lists_from_pairs(&pairs, n_lists);
}

static int64_t *random_amounts(Random *random, int count, int least, int most)
{
    int64_t *amounts = NEW(int64_t, count);
    for (int i = 0; i < count; i++)
        amounts[i] = least + random_below(random, most - least + 1);
    return amounts;
}

static unsigned bits_of(IntList list)
{
    unsigned bits = 0;
    FOR_EACH_IN (item, list)
        bits |= 1U << item;
    return bits;
}

static int64_t sum_of(const int64_t *amounts, unsigned bits)
{
    int64_t sum = 0;
    for (; bits; bits &= bits - 1)
        sum += amounts[lowest_bit(bits)];
    return sum;
}

static unsigned open_to(const Lists *allowed, unsigned items)
{
    unsigned places = 0;
    for (; items; items &= items - 1)
        places |= bits_of(list_at(allowed, lowest_bit(items)));
    return places;
}

static void test_shortage_is_found_exactly_when_there_is_one(void)
{
    int shortages = 0;
    for (int round = 0; round < ROUNDS; round++) {
        Random random = random_stream(1, (uint64_t)round);
        int n_items = random_below(&random, MOST), n_places = random_below(&random, MOST);
        Lists allowed = random_graph(&random, n_items, n_places, false);
        int64_t *needs = random_amounts(&random, n_items, 0, 4);
        int64_t *capacities = random_amounts(&random, n_places, 0, 7);
        bool exists = false;
        for (unsigned items = 0; items < 1U << n_items; items++)
            exists |= sum_of(needs, items) > sum_of(capacities, open_to(&allowed, items));

        Shortage shortage;
        check_context("round %d", round);
        CHECK_EQUAL(find_shortage(&allowed, n_places, needs, capacities, &shortage), exists);
        if (exists) {
            shortages++;
            CHECK_EQUAL(bits_of(shortage.places), open_to(&allowed, bits_of(shortage.items)));
            CHECK_EQUAL(shortage.need, sum_of(needs, bits_of(shortage.items)));
            CHECK_EQUAL(shortage.supply, sum_of(capacities, bits_of(shortage.places)));
            CHECK(shortage.need > shortage.supply);
        }
        host_reset();
    }
    CHECK(shortages > ROUNDS / 4 && shortages < ROUNDS * 3 / 4);
}

static bool is_clique(const Lists *graph, unsigned members)
{
    for (int vertex = 0; vertex < graph->count; vertex++)
        if (members >> vertex & 1 && members & ~(bits_of(list_at(graph, vertex)) | 1U << vertex))
            return false;
    return true;
}

static void test_cliques_are_true_and_nearly_always_the_heaviest(void)
{
    int missed = 0;
    for (int round = 0; round < ROUNDS; round++) {
        Random random = random_stream(2, (uint64_t)round);
        int count = random_below(&random, MOST + 1);
        Lists graph = random_graph(&random, count, count, true);
        int64_t *weights = random_amounts(&random, count, 1, 4), heaviest = 0;
        for (unsigned members = 0; members < 1U << count; members++)
            if (is_clique(&graph, members))
                heaviest = max_int64(heaviest, sum_of(weights, members));

        Clique clique = find_clique(&graph, weights, 0);
        check_context("round %d", round);
        CHECK(is_clique(&graph, bits_of(clique.members)));
        CHECK_EQUAL(clique.weight, sum_of(weights, bits_of(clique.members)));
        CHECK_EQUAL(find_clique(&graph, weights, heaviest).members.count, 0);
        missed += clique.weight < heaviest;
        host_reset();
    }
    CHECK(missed < ROUNDS / 50);
}

/* The vertices of the longest walk from a vertex, or `most` if there is no end to them. */
static int longest_walk(const Lists *later, int vertex, int most)
{
    int longest = 1;
    FOR_EACH_IN (next, list_at(later, vertex))
        if (longest < most)
            longest = max_int(longest, 1 + longest_walk(later, next, most - 1));
    return longest;
}

static void test_cycles_and_chains(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        Random random = random_stream(3, (uint64_t)round);
        int count = random_below(&random, MOST), longest = 0;
        Lists later = random_graph(&random, count, count, false);
        for (int vertex = 0; vertex < count; vertex++)
            longest = max_int(longest, longest_walk(&later, vertex, count + 1));

        IntList cycle = find_cycle(&later), chain = find_longest_chain(&later);
        check_context("round %d", round);
        CHECK_EQUAL(cycle.count > 0, longest > count);
        CHECK_EQUAL(count_bits(bits_of(cycle)), cycle.count);
        for (int i = 0; i < cycle.count; i++)
            CHECK(list_find(list_at(&later, cycle.items[i]), cycle.items[(i + 1) % cycle.count]) !=
                  NONE);
        for (int i = 1; i < chain.count; i++)
            CHECK(list_find(list_at(&later, chain.items[i - 1]), chain.items[i]) != NONE);
        CHECK(cycle.count || chain.count == longest);
        host_reset();
    }
}

int main(void)
{
    RUN(test_shortage_is_found_exactly_when_there_is_one);
    RUN(test_cliques_are_true_and_nearly_always_the_heaviest);
    RUN(test_cycles_and_chains);
    return finish();
}
