/* Hall's condition by augmenting paths, cliques by greedy growth, and order by a topological sort.
 */
#include "problems/common/proofs.h"

#include <string.h>

/* Edges looked at before a search gives up. */
#define WORK_LIMIT 20000000

static int64_t amount_of(const int64_t *amounts, int index)
{
    return amounts ? amounts[index] : 1;
}

/* A flow from items to places. Edges are numbered as allowed->items is. */
typedef struct {
    const Lists *allowed;
    int64_t *spare;   /* per place */
    int64_t *carried; /* per edge */
    int *owner;       /* per edge: its item, once it has carried something */
    /* The edges that have carried something to a place, chained. All count from 1; 0 ends it. */
    int *first_in, *next_in;
    /* The latest search: the edge that led to each, and the search that last reached it. */
    int *place_via, *item_via, *place_seen, *item_seen;
    int *place_from; /* the item at the other end of place_via */
    int *queue;
    int search;
    int64_t work;
} Flow;

static void carry(Flow *flow, int item, int edge, int64_t amount)
{
    int place = flow->allowed->items[edge];
    flow->carried[edge] += amount;
    if (flow->owner[edge] == NONE) {
        flow->owner[edge] = item;
        flow->next_in[edge] = flow->first_in[place];
        flow->first_in[place] = edge + 1;
    }
}

/* Breadth first, moving other items aside. Gives a place with something to spare, or NONE. */
static int reach_spare_place(Flow *flow, int source)
{
    const Lists *allowed = flow->allowed;
    int queued = 0, search = ++flow->search;
    flow->queue[queued++] = source;
    flow->item_seen[source] = search;
    for (int next = 0; next < queued; next++) {
        int item = flow->queue[next];
        for (int edge = allowed->start[item]; edge < allowed->start[item + 1]; edge++) {
            int place = allowed->items[edge];
            flow->work++;
            if (flow->spare[place] > 0) {
                flow->place_via[place] = edge;
                flow->place_from[place] = item;
                return place;
            }
        }
        for (int edge = allowed->start[item]; edge < allowed->start[item + 1]; edge++) {
            int place = allowed->items[edge];
            if (flow->place_seen[place] == search)
                continue;
            flow->place_seen[place] = search;
            flow->place_via[place] = edge;
            flow->place_from[place] = item;
            for (int in = flow->first_in[place] - 1; in != NONE; in = flow->next_in[in] - 1) {
                int holder = flow->owner[in];
                flow->work++;
                if (flow->carried[in] > 0 && flow->item_seen[holder] != search) {
                    flow->item_seen[holder] = search;
                    flow->item_via[holder] = in;
                    flow->queue[queued++] = holder;
                }
            }
        }
    }
    return NONE;
}

/* Sends as much as it can, up to `wanted`, along the path just found, and returns that. */
static int64_t augment(Flow *flow, int source, int end, int64_t wanted)
{
    const Lists *allowed = flow->allowed;
    int64_t amount = min_int64(wanted, flow->spare[end]);
    for (int item = flow->place_from[end]; item != source;) {
        int given_up = flow->item_via[item];
        amount = min_int64(amount, flow->carried[given_up]);
        item = flow->place_from[allowed->items[given_up]];
    }
    flow->spare[end] -= amount;
    for (int place = end;;) {
        int edge = flow->place_via[place], item = flow->place_from[place];
        carry(flow, item, edge, amount);
        if (item == source)
            return amount;
        flow->carried[flow->item_via[item]] -= amount;
        place = allowed->items[flow->item_via[item]];
    }
}

/* The places that the failed search reached, and every item that can go nowhere else. */
static Shortage shortage_reached(const Flow *flow, int n_places, const int64_t *needs,
                                 const int64_t *capacities)
{
    int *items = NEW(int, flow->allowed->count), *places = NEW(int, n_places);
    Shortage shortage = {.items = {items, 0}, .places = {places, 0}};
    for (int place = 0; place < n_places; place++) {
        if (flow->place_seen[place] == flow->search) {
            places[shortage.places.count++] = place;
            shortage.supply += amount_of(capacities, place);
        }
    }
    for (int item = 0; item < flow->allowed->count; item++) {
        bool confined = amount_of(needs, item) > 0;
        FOR_EACH_IN (place, list_at(flow->allowed, item))
            confined = confined && flow->place_seen[place] == flow->search;
        if (confined) {
            items[shortage.items.count++] = item;
            shortage.need += amount_of(needs, item);
        }
    }
    return shortage;
}

bool find_shortage(const Lists *allowed, int n_places, const int64_t *needs,
                   const int64_t *capacities, Shortage *shortage)
{
    int n_items = allowed->count, n_edges = n_items ? allowed->start[n_items] : 0;
    Flow flow = {allowed,
                 NEW(int64_t, n_places),
                 NEW(int64_t, n_edges),
                 new_nones(n_edges),
                 NEW(int, n_places),
                 NEW(int, n_edges),
                 NEW(int, n_places),
                 NEW(int, n_items),
                 NEW(int, n_places),
                 NEW(int, n_items),
                 NEW(int, n_places),
                 NEW(int, n_items)};
    for (int place = 0; place < n_places; place++)
        flow.spare[place] = amount_of(capacities, place);

    bool found = false;
    for (int item = 0; item < allowed->count && !found; item++) {
        for (int64_t wanted = amount_of(needs, item); wanted > 0 && flow.work < WORK_LIMIT;) {
            host_poll();
            int place = reach_spare_place(&flow, item);
            if (place == NONE) {
                *shortage = shortage_reached(&flow, n_places, needs, capacities);
                found = true;
                break;
            }
            wanted -= augment(&flow, item, place, wanted);
        }
    }
    FREE_ALL(flow.spare, flow.carried, flow.owner, flow.first_in, flow.next_in, flow.place_via,
             flow.item_via, flow.place_seen, flow.item_seen, flow.place_from, flow.queue);
    return found;
}

typedef struct {
    const Lists *neighbours;
    const int64_t *weights;
    int64_t *reach; /* per vertex: its weight and its neighbours', which bounds its cliques */
    int64_t *pull;  /* per candidate: the same among the candidates */
    bool *is_candidate, *stays;
    int *candidates, *members;
    int64_t work;
} CliqueSearch;

static void drop_candidate(CliqueSearch *search, int vertex)
{
    IntList around = list_at(search->neighbours, vertex);
    search->is_candidate[vertex] = false;
    search->work += around.count;
    FOR_EACH_IN (other, around)
        search->pull[other] -= amount_of(search->weights, vertex);
}

/* Keeps the candidates that are neighbours of a new member, and returns how many they are. */
static int keep_neighbours(CliqueSearch *search, int n_candidates, int member)
{
    int kept = 0;
    FOR_EACH_IN (other, list_at(search->neighbours, member))
        search->stays[other] = other != member;
    for (int i = 0; i < n_candidates; i++) {
        int vertex = search->candidates[i];
        if (search->stays[vertex])
            search->candidates[kept++] = vertex;
        else
            drop_candidate(search, vertex);
    }
    FOR_EACH_IN (other, list_at(search->neighbours, member))
        search->stays[other] = false;
    return kept;
}

static int list_candidates(CliqueSearch *search, int seed, int64_t floor)
{
    int count = 0;
    FOR_EACH_IN (other, list_at(search->neighbours, seed)) {
        if (other != seed && search->reach[other] > floor) {
            search->candidates[count++] = other;
            search->is_candidate[other] = true;
        }
    }
    for (int i = 0; i < count; i++) {
        int vertex = search->candidates[i];
        IntList around = list_at(search->neighbours, vertex);
        search->work += around.count;
        search->pull[vertex] = amount_of(search->weights, vertex);
        FOR_EACH_IN (other, around)
            if (other != vertex && search->is_candidate[other])
                search->pull[vertex] += amount_of(search->weights, other);
    }
    return count;
}

/* Always adds the candidate that leaves the most weight within reach. */
static Clique grow_clique(CliqueSearch *search, int seed, int64_t floor)
{
    Clique clique = {{search->members, 1}, amount_of(search->weights, seed)};
    int n_candidates = list_candidates(search, seed, floor);
    search->members[0] = seed;
    while (n_candidates) {
        int best = search->candidates[0];
        for (int i = 1; i < n_candidates; i++)
            if (search->pull[search->candidates[i]] > search->pull[best])
                best = search->candidates[i];
        if (clique.weight + search->pull[best] <= floor)
            break;
        host_poll();
        search->members[clique.members.count++] = best;
        clique.weight += amount_of(search->weights, best);
        n_candidates = keep_neighbours(search, n_candidates, best);
    }
    for (int i = 0; i < n_candidates; i++)
        search->is_candidate[search->candidates[i]] = false;
    return clique;
}

Clique find_clique(const Lists *neighbours, const int64_t *weights, int64_t floor)
{
    int count = neighbours->count, *best_members = NEW(int, count);
    CliqueSearch search = {.neighbours = neighbours,
                           .weights = weights,
                           .reach = NEW(int64_t, count),
                           .pull = NEW(int64_t, count),
                           .is_candidate = NEW(bool, count),
                           .stays = NEW(bool, count),
                           .candidates = NEW(int, count),
                           .members = NEW(int, count)};
    for (int vertex = 0; vertex < count; vertex++) {
        host_poll();
        search.reach[vertex] = amount_of(weights, vertex);
        FOR_EACH_IN (other, list_at(neighbours, vertex))
            search.reach[vertex] += other == vertex ? 0 : amount_of(weights, other);
    }

    Clique best = {{best_members, 0}, 0};
    int *order = order_by_key(search.reach, count);
    for (int i = count - 1; i >= 0 && search.reach[order[i]] > floor; i--) {
        if (search.work > WORK_LIMIT)
            break;
        host_poll();
        Clique clique = grow_clique(&search, order[i], floor);
        if (clique.weight > floor) {
            floor = best.weight = clique.weight;
            best.members.count = clique.members.count;
            memcpy(best_members, search.members, (size_t)best.members.count * sizeof(int));
        }
    }
    sort_ints(best_members, best.members.count);
    FREE_ALL(order, search.reach, search.pull, search.is_candidate, search.stays, search.candidates,
             search.members);
    return best;
}

/* What taking vertices in topological order tells of each. */
typedef struct {
    int waiting;  /* earlier vertices that were never taken: it lies on or after a cycle */
    int depth;    /* the vertices before it on its longest path */
    int previous; /* the last of those; if it is still waiting, one that it waits for */
} Rank;

static Rank *rank_vertices(const Lists *later)
{
    Rank *ranks = NEW(Rank, later->count);
    int *queue = NEW(int, later->count), queued = 0;
    for (int vertex = 0; vertex < later->count; vertex++)
        FOR_EACH_IN (next, list_at(later, vertex))
            ranks[next].waiting++;
    for (int vertex = 0; vertex < later->count; vertex++)
        if (!ranks[vertex].waiting)
            queue[queued++] = vertex;
    for (int i = 0; i < queued; i++) {
        int vertex = queue[i];
        FOR_EACH_IN (next, list_at(later, vertex)) {
            if (ranks[next].depth <= ranks[vertex].depth) {
                ranks[next].depth = ranks[vertex].depth + 1;
                ranks[next].previous = vertex;
            }
            if (!--ranks[next].waiting)
                queue[queued++] = next;
        }
    }
    for (int vertex = 0; vertex < later->count; vertex++)
        if (ranks[vertex].waiting)
            FOR_EACH_IN (next, list_at(later, vertex))
                ranks[next].previous = vertex;
    host_free(queue);
    return ranks;
}

/* Frees the ranks. */
static IntList path_ending_at(Rank *ranks, int vertex, int length)
{
    int *path = NEW(int, length);
    for (int i = length - 1; i >= 0; i--) {
        path[i] = vertex;
        vertex = ranks[vertex].previous;
    }
    host_free(ranks);
    return (IntList){path, length};
}

IntList find_cycle(const Lists *later)
{
    Rank *ranks = rank_vertices(later);
    int vertex = 0, length = 1;
    while (vertex < later->count && !ranks[vertex].waiting)
        vertex++;
    if (vertex == later->count)
        return path_ending_at(ranks, NONE, 0);

    /* Enough steps back lead onto the cycle, whose lowest vertex then comes first. */
    for (int step = 0; step < later->count; step++)
        vertex = ranks[vertex].previous;
    int lowest = vertex;
    for (int other = ranks[vertex].previous; other != vertex; other = ranks[other].previous) {
        lowest = min_int(lowest, other);
        length++;
    }
    return path_ending_at(ranks, ranks[lowest].previous, length);
}

IntList find_longest_chain(const Lists *later)
{
    Rank *ranks = rank_vertices(later);
    int last = NONE, length = 0;
    for (int vertex = 0; vertex < later->count; vertex++) {
        if (!ranks[vertex].waiting && ranks[vertex].depth >= length) {
            last = vertex;
            length = ranks[vertex].depth + 1;
        }
    }
    return path_ending_at(ranks, last, length);
}
