/*
 * TabuCol (Hertz and de Werra 1987; Galinier and Hao 1999). Each step gives one node that is in
 * conflict its best other colour, and for a while forbids it the old one. A table of every node's
 * rivals in every colour makes a node's choice one pass of vector instructions.
 */
#include "engine/colouring/tabu.h"

#include <string.h>

#include "engine/tuning.h"

#define LANES 8
#define BARRED (1 << 28)
#define EFFORT_A_MOVE 64 /* entries of the tables that take as long as a move of annealing */
#define EFFORT_BETWEEN_QUESTIONS (1 << 18)

struct Tabu {
    const Graph *graph;
    int stride, shift; /* a colour's excess counts once for every 1 << shift */
    bool has_capacities;
    int32_t *colours, *best;
    int32_t *rivals_in, *taboo_until; /* by node and colour */
    int32_t *excess, *crowding;       /* per colour: its load less its capacity, and that price */
    int32_t *prices;                  /* the same, for the node at hand */
    int *troubled, *position, n_troubled; /* those with a rival in their colour */
    int *leaders, n_leaders;              /* those with the best step so far */
    int clashes, crowded;
    int32_t step;
    int64_t effort;
};

typedef struct {
    int node, colour, change;
} Step;

Tabu *tabu_new(const Graph *graph)
{
    int n_nodes = graph->n_nodes, stride = (graph->n_colours + LANES - 1) / LANES * LANES;
    int64_t load = 0;
    Tabu *tabu = NEW(Tabu, 1);
    *tabu = (Tabu){graph,
                   stride,
                   .best = NEW(int32_t, n_nodes),
                   .rivals_in = NEW(int32_t, (size_t)n_nodes * stride),
                   .taboo_until = NEW(int32_t, (size_t)n_nodes * stride),
                   .excess = NEW(int32_t, stride),
                   .crowding = NEW(int32_t, stride),
                   .prices = NEW(int32_t, stride),
                   .troubled = NEW(int, n_nodes),
                   .position = NEW(int, n_nodes),
                   .leaders = NEW(int, n_nodes + 1)};
    for (int node = 0; node < n_nodes; node++)
        load += graph->load[node];
    for (int colour = 0; colour < graph->n_colours; colour++)
        tabu->has_capacities |= graph->capacity[colour] < load;
    tabu->shift = highest_bit((uint64_t)(load / max_int(n_nodes, 1)) | 1);
    return tabu;
}

static int32_t *row_of(const Tabu *tabu, int32_t *table, int node)
{
    return table + (size_t)node * tabu->stride;
}

static inline int32_t crowding_at(int32_t excess, int shift)
{
    return ((excess > 0 ? excess : 0) + (1 << shift) - 1) >> shift;
}

static void add_load(Tabu *tabu, int colour, int load)
{
    tabu->excess[colour] += load;
    tabu->crowded -= tabu->crowding[colour];
    tabu->crowded += tabu->crowding[colour] = crowding_at(tabu->excess[colour], tabu->shift);
}

static void review(Tabu *tabu, int node)
{
    bool is_troubled = row_of(tabu, tabu->rivals_in, node)[tabu->colours[node]] > 0;
    int at = tabu->position[node];
    if (is_troubled && at == NONE) {
        tabu->troubled[tabu->position[node] = tabu->n_troubled++] = node;
    } else if (!is_troubled && at != NONE) {
        tabu->position[tabu->troubled[at] = tabu->troubled[--tabu->n_troubled]] = at;
        tabu->position[node] = NONE;
    }
}

/*
 * Fills in tabu->prices, and returns the least. A forbidden colour counts only if it costs less
 * than `record`.
 */
ALWAYS_INLINE int32_t price_colours(Tabu *tabu, int node, int32_t record, bool has_capacities)
{
    const int32_t *restrict rivals = row_of(tabu, tabu->rivals_in, node);
    const int32_t *restrict until = row_of(tabu, tabu->taboo_until, node);
    const int32_t *restrict excess = tabu->excess, *restrict crowding = tabu->crowding;
    int32_t *restrict prices = tabu->prices;
    int32_t least = BARRED, step = tabu->step, load = tabu->graph->load[node];
    int own = tabu->colours[node], shift = tabu->shift, stride = tabu->stride / LANES * LANES;
    for (int colour = 0; colour < stride; colour++) {
        int32_t price = rivals[colour];
        if (has_capacities)
            price += crowding_at(excess[colour] + load, shift) - crowding[colour];
        int is_closed = ((until[colour] > step) & (price >= record)) | (colour == own);
        price = is_closed ? BARRED : price;
        prices[colour] = price;
        least = price < least ? price : least;
    }
    tabu->effort += 2 * LANES + stride / (has_capacities ? 2 : 4);
    return least;
}

ALWAYS_INLINE int draw_colour(Tabu *tabu, int node, int32_t record, Random *random)
{
    int32_t least = price_colours(tabu, node, record, true);
    int ties = 0;
    for (int colour = 0; colour < tabu->stride; colour++) {
        int32_t price = tabu->prices[colour];
        tabu->prices[ties] = colour;
        ties += price == least;
    }
    return tabu->prices[random_below(random, ties)];
}

ALWAYS_INLINE int relief_of(const Tabu *tabu, int node, bool has_capacities)
{
    int own = tabu->colours[node], rivals = row_of(tabu, tabu->rivals_in, node)[own];
    return has_capacities
               ? rivals + tabu->crowding[own] -
                     crowding_at(tabu->excess[own] - tabu->graph->load[node], tabu->shift)
               : rivals;
}

/* `record` is the change that would equal the best colouring so far. */
ALWAYS_INLINE int consider(Tabu *tabu, int node, int record, int best, bool has_capacities)
{
    int relief = relief_of(tabu, node, has_capacities);
    int change = price_colours(tabu, node, record + relief, has_capacities) - relief;
    int count = change < best ? 0 : tabu->n_leaders;
    tabu->leaders[count] = node;
    tabu->n_leaders = count + (change <= best);
    return min_int(change, best);
}

ALWAYS_INLINE Step choose_step(Tabu *tabu, int record, Random *random, bool has_capacities)
{
    int best = BARRED / 2;
    tabu->n_leaders = 0;
    for (int i = 0; i < tabu->n_troubled; i++)
        best = consider(tabu, tabu->troubled[i], record, best, has_capacities);
    for (int node = 0; tabu->crowded && node < tabu->graph->n_nodes; node++)
        if (tabu->crowding[tabu->colours[node]] && tabu->position[node] == NONE)
            best = consider(tabu, node, record, best, true);
    tabu->effort += tabu->crowded ? tabu->graph->n_nodes : 0;
    if (!tabu->n_leaders)
        return (Step){NONE, NONE, best};
    int node = tabu->leaders[random_below(random, tabu->n_leaders)];
    return (Step){node, draw_colour(tabu, node, record + relief_of(tabu, node, true), random),
                  best};
}

ALWAYS_INLINE void recolour(Tabu *tabu, int node, int to)
{
    const int32_t *colours = tabu->colours;
    int32_t *table = tabu->rivals_in;
    size_t stride = (size_t)tabu->stride;
    int from = colours[node];
    IntList rivals = list_at(&tabu->graph->rivals, node);
    tabu->clashes += table[node * stride + to] - table[node * stride + from];
    tabu->colours[node] = to;
    FOR_EACH_IN (rival, rivals) {
        table[rival * stride + from]--;
        table[rival * stride + to]++;
        if (colours[rival] == from || colours[rival] == to)
            review(tabu, rival);
    }
    review(tabu, node);
    add_load(tabu, from, -tabu->graph->load[node]);
    add_load(tabu, to, tabu->graph->load[node]);
    tabu->effort += rivals.count;
}

static void enter(Tabu *tabu, int node)
{
    int colour = tabu->colours[node];
    IntList rivals = list_at(&tabu->graph->rivals, node);
    tabu->clashes += row_of(tabu, tabu->rivals_in, node)[colour];
    FOR_EACH_IN (rival, rivals)
        row_of(tabu, tabu->rivals_in, rival)[colour]++;
    add_load(tabu, colour, tabu->graph->load[node]);
    tabu->effort += rivals.count + tabu->stride;
    host_poll();
}

static void start(Tabu *tabu, int32_t *colours, bool weighs_loads, Random *random)
{
    const Graph *graph = tabu->graph;
    tabu->colours = colours;
    tabu->n_troubled = tabu->clashes = tabu->crowded = tabu->step = 0;
    tabu->effort = 0;
    memset(tabu->taboo_until, 0, (size_t)graph->n_nodes * tabu->stride * sizeof(int32_t));
    for (int colour = 0; colour < graph->n_colours; colour++) {
        tabu->excess[colour] = weighs_loads ? -graph->capacity[colour] : -MOST_GRAPH_LOAD;
        tabu->crowding[colour] = 0;
    }
    int *order = tabu->troubled;
    for (int node = 0; node < graph->n_nodes; node++) {
        for (int colour = 0; colour < tabu->stride; colour++)
            row_of(tabu, tabu->rivals_in, node)[colour] =
                colour >= graph->n_colours || barred_row(graph, node)[colour] ? BARRED : 0;
        tabu->position[order[node] = node] = NONE;
    }
    for (int node = 0; node < graph->n_nodes; node++)
        if (colours[node] != NONE)
            enter(tabu, node);
    random_shuffle(random, order, graph->n_nodes);
    FOR_EACH_IN (node, ((IntList){order, graph->n_nodes}))
        if (colours[node] == NONE) {
            colours[node] = draw_colour(tabu, node, 0, random);
            enter(tabu, node);
        }
    for (int node = 0; node < graph->n_nodes; node++)
        review(tabu, node);
}

FOR_EACH_CPU int tabu_improve(Tabu *tabu, int32_t *colours, TabuOrders orders, Random *random,
                              Stamina *stamina, int64_t *work)
{
    size_t bytes = (size_t)tabu->graph->n_nodes * sizeof *colours;
    start(tabu, colours, orders.weighs_loads, random);
    int conflicts = tabu->clashes + tabu->crowded, least = INT32_MAX;
    for (int64_t question = 0; conflicts && tabu->step < min_int64(orders.steps, BARRED);) {
        Step step = tabu->has_capacities && orders.weighs_loads
                        ? choose_step(tabu, min_int(least, conflicts) - conflicts, random, true)
                        : choose_step(tabu, min_int(least, conflicts) - conflicts, random, false);
        /* Of equally good colourings it keeps the last, which is furthest from the parents. */
        if (conflicts <= least && step.change > 0) {
            least = conflicts;
            memcpy(tabu->best, colours, bytes);
        }
        tabu->step++;
        if (step.node != NONE) {
            row_of(tabu, tabu->taboo_until, step.node)[colours[step.node]] =
                tabu->step + random_below(random, tuning.random_tenure) +
                (int)(tuning.tenure_a_conflict * (tabu->n_troubled + 2 * tabu->crowded));
            recolour(tabu, step.node, step.colour);
            conflicts = tabu->clashes + tabu->crowded;
        }
        if (tabu->effort < question)
            continue;
        question = tabu->effort + EFFORT_BETWEEN_QUESTIONS;
        host_poll();
        if (!stamina->lasts(stamina, tabu->effort / EFFORT_A_MOVE, tabu->step))
            break;
    }
    *work += tabu->effort / EFFORT_A_MOVE + 1;
    if (conflicts <= least || orders.wanders)
        return conflicts;
    memcpy(colours, tabu->best, bytes);
    return least;
}
