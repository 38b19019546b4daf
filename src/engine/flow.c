/* Successive shortest paths, with potentials that keep the reduced costs from being negative. */
#include "engine/flow.h"

#define UNREACHED INT64_MAX

typedef struct {
    Cost distance;
    int node;
} Visit;

typedef struct {
    Flow *flow;
    Cost *potential, *distance;
    Visit *heap;
    int n_heap;
    int *current, *path; /* per node: the next arc to try; the arcs from the source */
    bool *on_path;
} Sender;

Flow flow_new(int n_nodes)
{
    Flow flow = {.n_nodes = n_nodes, .first = NEW(int, n_nodes)};
    for (int node = 0; node < n_nodes; node++)
        flow.first[node] = NONE;
    return flow;
}

static void add_arc(Flow *flow, int from, int to, int room, Cost cost)
{
    FlowArc *arc = &APPEND(flow->arcs, flow->n_arcs);
    *arc = (FlowArc){to, flow->first[from], room, cost};
    flow->first[from] = flow->n_arcs - 1;
}

void flow_add(Flow *flow, int tail, int head, int capacity, Cost cost)
{
    add_arc(flow, tail, head, capacity, cost);
    add_arc(flow, head, tail, 0, -cost);
}

void flow_free(Flow *flow)
{
    host_free(flow->first);
    if (flow->arcs)
        host_free(flow->arcs);
}

static void heap_push(Sender *sender, Visit visit)
{
    int at = sender->n_heap++;
    for (; at > 0 && sender->heap[(at - 1) / 2].distance > visit.distance; at = (at - 1) / 2)
        sender->heap[at] = sender->heap[(at - 1) / 2];
    sender->heap[at] = visit;
}

static Visit heap_pop(Sender *sender)
{
    Visit *heap = sender->heap, top = heap[0], last = heap[--sender->n_heap];
    int at = 0;
    for (int child = 1; child < sender->n_heap; child = 2 * at + 1) {
        child += child + 1 < sender->n_heap && heap[child + 1].distance < heap[child].distance;
        if (heap[child].distance >= last.distance)
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = last;
    return top;
}

static Cost reduced_cost(const Sender *sender, int tail, const FlowArc *arc)
{
    return arc->cost + sender->potential[tail] - sender->potential[arc->head];
}

/* Moves the potentials so that the shortest paths to the sink cost nothing, if there are any. */
static bool find_shortest_paths(Sender *sender)
{
    const Flow *flow = sender->flow;
    Cost *distance = sender->distance;
    for (int node = 0; node < flow->n_nodes; node++)
        distance[node] = UNREACHED;
    distance[FLOW_SOURCE] = 0;
    sender->n_heap = 0;
    heap_push(sender, (Visit){0, FLOW_SOURCE});
    while (sender->n_heap) {
        Visit visit = heap_pop(sender);
        if (visit.distance >= distance[FLOW_SINK])
            break;
        if (visit.distance > distance[visit.node])
            continue;
        for (int a = flow->first[visit.node]; a != NONE; a = flow->arcs[a].next) {
            const FlowArc *arc = &flow->arcs[a];
            if (!arc->room)
                continue;
            Cost through = visit.distance + reduced_cost(sender, visit.node, arc);
            if (through < distance[arc->head]) {
                distance[arc->head] = through;
                heap_push(sender, (Visit){through, arc->head});
            }
        }
    }
    if (distance[FLOW_SINK] == UNREACHED)
        return false;
    for (int node = 0; node < flow->n_nodes; node++)
        sender->potential[node] += min_int64(distance[node], distance[FLOW_SINK]);
    return true;
}

static bool leads_on(const Sender *sender, int node, const FlowArc *arc)
{
    return arc->room && !sender->on_path[arc->head] && !reduced_cost(sender, node, arc);
}

/* Sends one unit along arcs that cost nothing. Arcs that led nowhere are not tried again. */
static bool send_unit(Sender *sender)
{
    FlowArc *arcs = sender->flow->arcs;
    int depth = 0, node = FLOW_SOURCE;
    sender->on_path[node] = true;
    while (node != FLOW_SINK) {
        int *a = &sender->current[node];
        while (*a != NONE && !leads_on(sender, node, &arcs[*a]))
            *a = arcs[*a].next;
        if (*a != NONE) {
            sender->path[depth++] = *a;
            node = arcs[*a].head;
            sender->on_path[node] = true;
            continue;
        }
        sender->on_path[node] = false;
        if (!depth)
            return false;
        node = arcs[sender->path[--depth] ^ 1].head;
        sender->current[node] = arcs[sender->current[node]].next;
    }
    while (depth--) {
        int a = sender->path[depth];
        arcs[a].room--;
        arcs[a ^ 1].room++;
        sender->on_path[arcs[a].head] = false;
    }
    return true;
}

FlowResult flow_send(Flow *flow, int wanted, int64_t effort)
{
    int n = flow->n_nodes;
    Sender sender = {.flow = flow,
                     .potential = NEW(Cost, n),
                     .distance = NEW(Cost, n),
                     .heap = NEW(Visit, flow->n_arcs + 1),
                     .current = NEW(int, n),
                     .path = NEW(int, n),
                     .on_path = NEW(bool, n)};
    FlowResult result = {0};
    while (result.sent < wanted && effort > 0 && find_shortest_paths(&sender)) {
        host_poll();
        effort -= flow->n_arcs + n;
        for (int node = 0; node < n; node++)
            sender.current[node] = flow->first[node];
        for (; result.sent < wanted && send_unit(&sender); result.sent++)
            result.least_cost += sender.potential[FLOW_SINK];
    }
    /* No later path is cheaper than the last. */
    result.least_cost += (wanted - result.sent) * sender.potential[FLOW_SINK];

    void *scratch[] = {sender.potential, sender.distance, sender.heap,
                       sender.current,   sender.path,     sender.on_path};
    for (int i = 0; i < COUNT_OF(scratch); i++)
        host_free(scratch[i]);
    return result;
}

int flow_follow(Flow *flow, int node)
{
    for (int a = flow->first[node]; a != NONE; a = flow->arcs[a].next)
        if (a % 2 == 0 && flow->arcs[a ^ 1].room > 0) {
            flow->arcs[a ^ 1].room--;
            return flow->arcs[a].head;
        }
    return NONE;
}
