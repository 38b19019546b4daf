/*
 * What binds two events whatever classes students are given. Shared people, and the relations that
 * only keep two apart, add up to one edge. Any other relation stays a link.
 */
#include "problems/course/patterns/patterns.h"
#include "problems/course/sharing.h"

#define MOST_ROOMS_IN_MATRIX 2000

static bool is_edge(const Model *model, const Link *link)
{
    RoomDemand rooms = link_rooms(link);
    return link->allowed == ANY_TIME - OVERLAPPING && !link->refine && link->event != link->other &&
           (rooms == ANY_ROOMS || (rooms == ROOMS_IN_REACH && !model->n_further_rooms));
}

/* Such a link's price depends on the event's option alone. */
static void price_own_link(Patterns *patterns, const Link *link)
{
    const Model *model = &patterns->model;
    const Menu *menu = &patterns->menus[link->event];
    for (int option = 0; option < menu->slots.count; option++) {
        Place place = {menu->slots.items[option], NONE};
        Time time = event_time(model, link->event, place.slot);
        if (holds_at(model, link, time, time) &&
            holds_in_rooms(model, link, place, place, menu->room_count))
            continue;
        ((Cost *)menu->prices)[option] += link->price;
        ((Cost *)menu->floors)[option] += link->price;
    }
}

static int compare_tables(const void *a, const void *b, const void *context)
{
    const Menu *menus = context;
    int64_t keys[2][6];
    for (int i = 0; i < 2; i++) {
        const LinkEnd *end = *(const LinkEnd *const *)(i ? b : a);
        const Link *link = end->link;
        int64_t *key = keys[i];
        *key++ = link->row->kind;
        *key++ = link->row->at_least;
        *key++ = link->row->at_most;
        *key++ = end->is_first;
        *key++ = menus[link->event].domain - menus->domain;
        *key = menus[link->other].domain - menus->domain;
    }
    for (int i = 0; i < COUNT_OF(keys[0]); i++)
        if (keys[0][i] != keys[1][i])
            return keys[0][i] < keys[1][i] ? -1 : 1;
    return 0;
}

/* Ends that ask the same of the same two domains share their rows. */
static void share_rows(Patterns *patterns, int n_ends)
{
    LinkEnd **ends = NEW(LinkEnd *, n_ends);
    int count = 0;
    for (LinkEnd *end = patterns->ends; end < patterns->ends + n_ends; end++)
        if (binds_times(end->link))
            ends[count++] = end;
    sort_items(ends, count, sizeof(LinkEnd *), compare_tables, patterns->menus);
    for (int i = 0; i < count; i++) {
        LinkEnd *end = ends[i];
        if (i > 0 && !compare_tables(&ends[i], &ends[i - 1], patterns->menus)) {
            end->first_row = ends[i - 1]->first_row;
            end->first_word = ends[i - 1]->first_word;
            continue;
        }
        int rows = patterns->menus[end->other].slots.count;
        end->first_row = patterns->n_link_rows;
        end->first_word = patterns->n_link_words;
        if (rows > INT32_MAX - patterns->n_link_rows)
            host_fail(FAIL_LIMIT, "Use smaller groups.",
                      "the relations bind too many pairs of classes");
        patterns->n_link_rows += rows;
        patterns->n_link_words +=
            (size_t)rows *
            patterns->menus[end->is_first ? end->link->event : end->link->other].domain->words;
    }
    host_free(ends);
}

static void list_ends(Patterns *patterns, const Link *links, const Lists *by_event)
{
    const Model *model = &patterns->model;
    int count = 0;
    patterns->first_end = NEW(int, model->n_events + 1);
    for (int event = 0; event < model->n_events; event++, host_poll()) {
        FOR_EACH_IN (index, list_at(by_event, event)) {
            const Link *link = &links[index];
            bool is_first = link->event == event;
            if (link->event == link->other)
                price_own_link(patterns, link);
            else if (!is_edge(model, link))
                APPEND(patterns->ends, count) =
                    (LinkEnd){link, is_first ? link->other : link->event, is_first,
                              link_rooms(link) != ANY_ROOMS, NONE};
        }
        patterns->first_end[event + 1] = count;
        for (int i = patterns->first_end[event]; i < count; i++)
            patterns->menus[event].has_room_links |= patterns->ends[i].reads_rooms;
    }
    share_rows(patterns, count);
}

/* `sums` is per event, and `others` lists those of them that are not empty. */
typedef struct {
    Edge *sums;
    int *others, count;
} Row;

static void add_to_row(Row *row, int other, Cost overlap, Cost travel)
{
    Edge *sum = &row->sums[other];
    if (!(sum->overlap.price | sum->travel.price) && overlap | travel)
        row->others[row->count++] = other;
    sum->overlap.price += overlap;
    sum->travel.price += travel;
}

static void add_people(const Model *model, Sharing *sharing, int event, Row *row)
{
    double students = 0, lecturers = 0, rivals = 0;
    Shared shared;
    FOR_EACH_IN (course, model->input->n_requests ? model->events[event].courses : (IntList){0})
        FOR_EACH_IN (request, list_at(&model->demand.requests, model->courses[course].subject)) {
            int student = model->input->requests[request].student;
            students += (double)model->demand.heads[student];
            rivals++;
        }
    find_shared(sharing, event);
    for (int other; (other = next_shared(sharing, &shared)) != NONE;) {
        students += (double)shared.students;
        lecturers += (double)shared.lecturers;
        rivals++;
        rule_check_range(model->rules, RULE_STUDENT_CLASH, students);
        if (other != event)
            add_to_row(row, other, clash_price(model, shared),
                       counts_travel(model) ? rule_price(rule_of(model, RULE_TRAVEL),
                                                         shared.students + shared.lecturers)
                                            : 0);
    }
    rule_check_range(model->rules, RULE_LECTURER_CLASH, lecturers);
    rule_check_range(model->rules, RULE_TRAVEL, counts_travel(model) ? students + lecturers : 0);
    rule_check_breaches(model->rules, RULE_STUDENT_CLASH, rivals);
    rule_check_breaches(model->rules, RULE_LECTURER_CLASH, lecturers > 0 ? rivals : 0);
}

static void list_neighbours(Patterns *patterns, const Link *links, const Lists *by_event)
{
    const Model *model = &patterns->model;
    Sharing sharing = sharing_new(model, NULL);
    Row row = {NEW(Edge, model->n_events), NEW(int, model->n_events)};
    Lists *neighbours = &patterns->neighbours;
    int count = 0;
    *neighbours = (Lists){model->n_events, NEW(int, model->n_events + 1),
                          array_reserve(NULL, 0, sizeof(int))};
    for (int event = 0; event < model->n_events; event++, host_poll()) {
        row.count = 0;
        add_people(model, &sharing, event, &row);
        FOR_EACH_IN (index, list_at(by_event, event)) {
            const Link *link = &links[index];
            if (is_edge(model, link))
                add_to_row(&row, link->event == event ? link->other : link->event, link->price,
                           link_rooms(link) == ROOMS_IN_REACH && patterns->longest_way ? link->price
                                                                                       : 0);
        }
        FOR_EACH_IN (other, sort_ints(row.others, row.count)) {
            patterns->edges = array_reserve(patterns->edges, count, sizeof(Edge));
            patterns->edges[count] = row.sums[other];
            APPEND(neighbours->items, count) = other;
            row.sums[other] = (Edge){0};
        }
        neighbours->start[event + 1] = count;
    }
    FREE_ALL(row.sums, row.others);
}

static void measure_way(Patterns *patterns, int room, int other)
{
    const Model *model = &patterns->model;
    patterns->travel[(size_t)room * model->n_rooms + other] =
        (uint16_t)min_int(travel_minutes(model->input, room, other), UINT16_MAX);
    patterns->travel[(size_t)other * model->n_rooms + room] =
        (uint16_t)min_int(travel_minutes(model->input, other, room), UINT16_MAX);
}

static void measure_ways(Patterns *patterns)
{
    const Input *input = patterns->model.input;
    int n_rooms = patterns->model.n_rooms;
    for (int i = 0; n_rooms && i < input->n_travel; i++)
        patterns->longest_way =
            max_int(patterns->longest_way, 60 * min_int(input->travel[i].minutes, UINT16_MAX));
    if (!patterns->longest_way || n_rooms > MOST_ROOMS_IN_MATRIX)
        return;
    patterns->travel = NEW(uint16_t, (size_t)n_rooms * n_rooms);
    if (input->n_room_travel < input->n_travel)
        for (int from = 0; from < n_rooms; from++, host_poll())
            for (int to = 0; to < from; to++)
                measure_way(patterns, from, to);
    else
        for (int i = 0; i < input->n_travel; i++, host_poll())
            measure_way(patterns, input->travel[i].room, input->travel[i].other_room);
}

void list_edges(Patterns *patterns)
{
    const Model *model = &patterns->model;
    Link *links = array_reserve(NULL, 0, sizeof(Link));
    int count = 0;
    for (int i = 0; i < model->n_links; i++)
        APPEND(links, count) = model->links[i];
    for (int i = 0; i < model->n_ties; i++)
        list_tie_links(model, &model->ties[i], &links, &count);
    Pairs pairs = {0};
    for (int i = 0; i < count; i++) {
        pairs_add(&pairs, links[i].event, i);
        pairs_add(&pairs, links[i].other, i);
    }
    Lists by_event = lists_from_pairs(&pairs, model->n_events);
    measure_ways(patterns);
    list_neighbours(patterns, links, &by_event);
    list_ends(patterns, links, &by_event);
    lists_free(&by_event);
}
