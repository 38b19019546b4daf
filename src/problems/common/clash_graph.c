/*
 * A node is the events that must start together, and a colour a time to start. What overlaps
 * without starting together, and which room an event gets, is left to the problem's own search.
 */
#include "problems/common/clash_graph.h"

#include "problems/rules/hooks.h"
#include "problems/rules/relations.h"

#define NOT_OFFERED ((int64_t)1 << 40)

/* Sets of events of which no two can be at one time. */
typedef struct {
    Pairs members;
    int count;
} Cliques;

static void add_courses(Cliques *cliques, const Model *model, IntList courses)
{
    FOR_EACH_IN (course, courses)
        FOR_EACH_IN (event, list_at(&model->course_events, course))
            pairs_add(&cliques->members, cliques->count, event);
    cliques->count++;
    host_poll();
}

static void add_people(Cliques *cliques, const Model *model)
{
    RuleId own = model->id == PROBLEM_EXAM ? RULE_PAPER_CLASH : RULE_MEETING_CLASH;
    for (int i = 0; rule_is_hard(model, RULE_STUDENT_CLASH) && i < model->cohorts.count; i++)
        add_courses(cliques, model, list_at(&model->cohorts.courses, i));
    for (int i = 0; rule_is_hard(model, RULE_LECTURER_CLASH) && i < model->n_lecturers; i++)
        add_courses(cliques, model, list_at(&model->lecturer_courses, i));
    for (int i = 0; rule_is_hard(model, own) && i < model->n_courses; i++)
        add_courses(cliques, model, LIST_OF(i));
}

static bool keeps_apart(const Link *link)
{
    return link->price == HARD && !(link->allowed & OVERLAPPING);
}

static void add_relations(Cliques *cliques, const Model *model)
{
    for (const Link *link = model->links; link < model->links + model->n_links; link++)
        if (keeps_apart(link)) {
            pairs_add(&cliques->members, cliques->count, link->event);
            pairs_add(&cliques->members, cliques->count++, link->other);
        }
    for (const Tie *tie = model->ties; tie < model->ties + model->n_ties; tie++)
        if (keeps_apart(&tie->pattern) && tie->first.members == tie->second.members) {
            for (int i = 0; i < tie->first.count; i++)
                pairs_add(&cliques->members, cliques->count, tie->first.members[i].event);
            cliques->count++;
        }
}

static int only_room(const Model *model, const Event *event)
{
    int found = event->pin.room;
    for (int room = model->n_rooms - 1; room >= 0 && event->pin.room == NONE; room--)
        if (!hard_part(room_price(model, event, room))) {
            if (found != NONE)
                return NONE;
            found = room;
        }
    return found;
}

static void add_rooms(Cliques *cliques, const Model *model)
{
    if (model->id == PROBLEM_EXAM || !rule_is_hard(model, RULE_ROOM_CLASH))
        return;
    for (int event = 0; event < model->n_events; event++, host_poll()) {
        int room = model->events[event].needs_room ? only_room(model, &model->events[event]) : NONE;
        if (room != NONE)
            pairs_add(&cliques->members, cliques->count + room, event);
    }
    cliques->count += model->n_rooms;
}

/* False if there are too many. */
static bool find_rivals(Graph *graph, const Model *model, const Lists *nodes)
{
    Cliques cliques = {0};
    add_people(&cliques, model);
    add_relations(&cliques, model);
    add_rooms(&cliques, model);
    Lists members = lists_from_pairs(&cliques.members, cliques.count);
    Lists of_event = lists_invert(&members, model->n_events);
    Gatherer others = gatherer_new(model->n_events);
    Pairs pairs = {0};
    for (int node = 0; node < nodes->count && pairs.count < MOST_GRAPH_EDGES; node++, host_poll())
        FOR_EACH_IN (event, list_at(nodes, node))
            FOR_EACH_IN (other, gather(&others, &members, list_at(&of_event, event)))
                if (graph->node_of[other] != node &&
                    model->events[event].core_weeks & model->events[other].core_weeks)
                    pairs_add(&pairs, node, graph->node_of[other]);
    bool fits = pairs.count < MOST_GRAPH_EDGES;
    pairs.count *= fits;
    graph->rivals = lists_from_pairs(&pairs, nodes->count);
    gatherer_free(&others);
    lists_free(&members);
    lists_free(&of_event);
    return fits;
}

static int64_t violations_at(const Model *model, int number, int time)
{
    const Event *event = &model->events[number];
    int option = event->offers.count ? list_find(event->offers, time)
                 : is_listed(model, time) || (event->pin.slot != NONE && event->pin.slot != time)
                     ? NONE
                     : time;
    return option == NONE ? NOT_OFFERED : hard_part(model->start_prices[number][option]);
}

static void bar_times(Graph *graph, const Model *model, const Lists *nodes)
{
    int64_t *violations = NEW(int64_t, graph->n_colours);
    for (int node = 0; node < nodes->count; node++, host_poll()) {
        for (int time = 0; time < graph->n_colours; time++) {
            violations[time] = 0;
            FOR_EACH_IN (event, list_at(nodes, node))
                violations[time] += violations_at(model, event, time);
        }
        graph_bar_dearer(graph, node, violations);
    }
    host_free(violations);
}

static int64_t capacity_at(const Model *model, int time, bool counts_seats)
{
    bool is_limited =
        model->n_rooms && rule_is_hard(model, counts_seats ? RULE_ROOM_CAPACITY : RULE_ROOM_CLASH);
    int64_t capacity = is_limited ? 0 : INT64_MAX;
    for (int room = 0; is_limited && room < model->n_rooms; room++)
        if (is_listed(model, time) || !hard_part(level_price(model, ID_ROOM, room, time)))
            capacity += counts_seats ? exam_capacity(&model->input->rooms[room]) : 1;
    if (counts_seats && rule_is_hard(model, RULE_SLOT_SEATS) &&
        model->input->slots[time].seats != NONE)
        return min_int64(capacity, model->input->slots[time].seats);
    return capacity;
}

/* Exams that may share rooms count by their seats. Events of some weeks only may share one too. */
static void weigh_rooms(Graph *graph, const Model *model)
{
    bool counts_seats =
        model->id == PROBLEM_EXAM && !(model->n_rooms && rule_is_hard(model, RULE_ROOM_CLASH));
    int64_t *loads = NEW(int64_t, graph->n_nodes), *capacities = NEW(int64_t, graph->n_colours);
    int64_t *keys = NEW(int64_t, model->n_events);
    for (int number = 0; number < model->n_events; number++) {
        const Event *event = &model->events[number];
        keys[number] = -event->size - (event->pin.room != NONE) * NOT_OFFERED;
        if (counts_seats)
            loads[graph->node_of[number]] += event->needs_room || !model->n_rooms ? event->size : 0;
        else if (event->needs_room && event->weeks == model->term)
            loads[graph->node_of[number]] += event->room_count;
    }
    for (int time = 0; time < graph->n_colours; time++, host_poll())
        capacities[time] = capacity_at(model, time, counts_seats);
    graph_set_loads(graph, loads, capacities);
    graph->order = order_by_key(keys, model->n_events);
    FREE_ALL(loads, capacities, keys);
}

Graph *clash_graph(const Problem *problem)
{
    const Model *model = (const Model *)problem;
    int n_nodes = 0;
    for (int event = 0; event < model->n_events; event++)
        n_nodes += model->same_time[event] == event;
    Graph *graph = graph_new(model->n_events, n_nodes, problem->n_choices);
    if (!graph)
        return NULL;
    Pairs pairs = {0};
    for (int event = 0, node = 0; event < model->n_events; event++)
        graph->node_of[event] = model->same_time[event] == event ? node++ : NONE;
    for (int event = 0; event < model->n_events; event++)
        pairs_add(&pairs, graph->node_of[event] = graph->node_of[model->same_time[event]], event);
    Lists nodes = lists_from_pairs(&pairs, n_nodes);
    bool fits = find_rivals(graph, model, &nodes);
    if (fits) {
        bar_times(graph, model, &nodes);
        weigh_rooms(graph, model);
    }
    lists_free(&nodes);
    return fits ? graph : NULL;
}
