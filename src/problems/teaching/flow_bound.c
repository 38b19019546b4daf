/*
 * Staffing as a minimum-cost flow: source, course, lecturer, sink. A lecturer's arcs to the sink
 * carry the cost of their first, second, ... course.
 *
 * Most lecturers are strangers to a course and differ only by field, so a course reaches them
 * through two hubs: its own field's and theirs. Where a hub would undercharge someone (who is
 * unavailable, say) the course gets an arc to everyone instead, while such arcs are few.
 */
#include "engine/flow.h"
#include "problems/teaching/state.h"

#define MOST_PAIRS 200000000    /* of courses and lecturers, which are all priced */
#define MOST_DIRECT_ARCS 200000 /* that replace hubs */
#define MOST_HUB_FIELDS 400     /* with more, hubs ignore fields */
#define EFFORT 60000000         /* arcs looked at: some tenths of a second */
#define SPARE_STEPS 64          /* a lecturer's courses beyond the average that are priced apart */

/*
 * Every unit crosses one arc to the sink, so all of those can cost TOLL more, which keeps them from
 * being negative. The courses that a lecturer must have go free, so that they are taken first.
 */
#define TOLL (HARD / 8)

typedef struct {
    const Staffing *start;
    const Teaching *model;
    Flow flow;
    int n_hubs, first_lecturer, first_course_hub, first_lecturer_hub;
    int spare_arcs;
    int64_t *smallest; /* [k]: the credits of the k smallest open courses */
    int64_t fixed;     /* the cost of the loads that no arc carries */
    int64_t cheapest;  /* the sum of each course's lowest price */
} Network;

static int hub_of(const Network *network, int field)
{
    return network->n_hubs > 1 ? field + 1 : 0;
}

static Cost hub_price(const Network *network, int field, int lecturer_field)
{
    return network->n_hubs > 1 ? field_price(network->model->base.fields, field, lecturer_field)
                               : 0;
}

static void add_hubs(Network *network)
{
    const Input *input = network->model->base.input;
    int plenty = network->model->n_open;
    for (int from = 0; from < network->n_hubs; from++)
        for (int to = 0; to < network->n_hubs; to++) {
            Cost price = hub_price(network, from - 1, to - 1);
            if (!hard_part(price))
                flow_add(&network->flow, network->first_course_hub + from,
                         network->first_lecturer_hub + to, plenty, price);
        }
    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++)
        flow_add(&network->flow,
                 network->first_lecturer_hub + hub_of(network, input->lecturers[lecturer].field),
                 network->first_lecturer + lecturer, plenty, 0);
}

/* Such a lecturer gets no arc to the sink, so what a hub charges for them does not matter. */
static bool is_full(const Network *network, int lecturer)
{
    const Loads *loads = network->model->base.loads;
    return loads->rules->of[RULE_MAX_LOAD].mode == MODE_HARD &&
           loads->work.given[lecturer] + network->smallest[1] > loads->of[lecturer].most;
}

/* `prices` and `by_hub` are scratch space for each lecturer. */
static void add_course(Network *network, int node, int course, Cost *prices, Cost *by_hub)
{
    const Teaching *model = network->model;
    int field = model->base.input->courses[course].field, n_lecturers = model->base.n_lecturers;
    Cost to_hub =
        model->stranger_price + (model->base.home_lecturer[course] != NONE) * model->change_price;
    bool undercharged = false;
    Cost cheapest = HARD;
    for (int lecturer = 0; lecturer < n_lecturers; lecturer++) {
        Cost price =
            to_hub + hub_price(network, field, model->base.input->lecturers[lecturer].field);
        by_hub[lecturer] = hard_part(price) ? HARD : price;
        prices[lecturer] = staffing_least_price(network->start, course, lecturer);
        cheapest = min_int64(cheapest, prices[lecturer]);
        undercharged |= by_hub[lecturer] < prices[lecturer] && !is_full(network, lecturer);
    }
    network->cheapest += soft_part(cheapest);
    bool direct = undercharged && network->spare_arcs >= n_lecturers;
    if (direct)
        network->spare_arcs -= n_lecturers;
    else if (!hard_part(to_hub))
        flow_add(&network->flow, node, network->first_course_hub + hub_of(network, field), 1,
                 to_hub);
    for (int lecturer = 0; lecturer < n_lecturers; lecturer++)
        if (prices[lecturer] < (direct ? HARD : by_hub[lecturer]))
            flow_add(&network->flow, node, network->first_lecturer + lecturer, 1, prices[lecturer]);
    flow_add(&network->flow, FLOW_SOURCE, node, 1, 0);
}

/* The least that load rules can cost a lecturer who takes that many open courses, or HARD. */
static Cost least_load_price(const Network *network, int lecturer, int count)
{
    const Loads *loads = network->model->base.loads;
    const LoadLimits *limits = &loads->of[lecturer];
    int n_open = network->model->n_open;
    int64_t low = loads->work.given[lecturer] + network->smallest[count];
    int64_t high =
        loads->work.given[lecturer] + network->smallest[n_open] - network->smallest[n_open - count];
    /* Each rule is taken at the load that suits it best. */
    int64_t fairest = max_int64(low, min_int64(high, limits->fair_least));
    Score most = load_rule_score(loads, RULE_MAX_LOAD, lecturer, low);
    Score least = load_rule_score(loads, RULE_MIN_LOAD, lecturer, high);
    Score fair = load_rule_score(loads, RULE_LOAD_BALANCE, lecturer, fairest);
    if (most.hard || least.hard || fair.hard)
        return HARD;
    return min_int64(most.soft + least.soft + fair.soft, TOLL);
}

/* Returns how many open courses the lecturer must have. `steps` is scratch space for each. */
static int add_lecturer(Network *network, int lecturer, Cost *steps)
{
    int n_open = network->model->n_open, node = network->first_lecturer + lecturer;
    int least = 0, n_steps = 0;
    while (least < n_open && least_load_price(network, lecturer, least) == HARD)
        least++;
    Cost price = least_load_price(network, lecturer, least);
    if (price == HARD)
        return 0;
    network->fixed += price;
    for (; least + n_steps < n_open; n_steps++) {
        Cost next = least_load_price(network, lecturer, least + n_steps + 1);
        if (next == HARD)
            break;
        steps[n_steps] = next - price;
        price = next;
    }
    /* A flow takes cheap arcs first, so no step may cost more than a later one. */
    for (int i = n_steps - 2; i >= 0; i--)
        steps[i] = min_int64(steps[i], steps[i + 1]);

    if (least)
        flow_add(&network->flow, node, FLOW_SINK, least, 0);
    int priced_apart = n_open / network->model->base.n_lecturers + SPARE_STEPS;
    for (int i = 0, end; i < n_steps; i = end) {
        for (end = i + 1; end < n_steps && (steps[end] == steps[i] || i >= priced_apart);)
            end++;
        flow_add(&network->flow, node, FLOW_SINK, end - i, TOLL + steps[i]);
    }
    return least;
}

static int64_t *smallest_credits(const Teaching *model)
{
    int64_t *credits = NEW(int64_t, model->n_open), *sums = NEW(int64_t, model->n_open + 1);
    for (int i = 0; i < model->n_open; i++)
        credits[i] = model->credits[model->open[i]];
    int *order = order_by_key(credits, model->n_open);
    for (int i = 0; i < model->n_open; i++)
        sums[i + 1] = sums[i] + credits[order[i]];
    FREE_ALL(order, credits);
    return sums;
}

static Network network_new(const Staffing *start)
{
    const Teaching *model = start->model;
    int side = model->base.fields->side;
    bool by_field = side && side <= MOST_HUB_FIELDS && model->base.fields->rule->mode != MODE_OFF;
    Network network = {.start = start,
                       .model = model,
                       .n_hubs = by_field ? side : 1,
                       .first_lecturer = FLOW_FIRST_NODE + model->n_open,
                       .spare_arcs = MOST_DIRECT_ARCS,
                       .smallest = smallest_credits(model)};
    /* With class times most courses would want direct arcs, and a few of them are no help. */
    if (model->timed.start[model->base.problem.n_genes] &&
        (int64_t)model->n_open * model->base.n_lecturers > MOST_DIRECT_ARCS)
        network.spare_arcs = 0;
    network.first_course_hub = network.first_lecturer + model->base.n_lecturers;
    network.first_lecturer_hub = network.first_course_hub + network.n_hubs;
    network.flow = flow_new(network.first_lecturer_hub + network.n_hubs);
    return network;
}

int64_t flow_bound(const Staffing *start, int32_t *chosen)
{
    const Teaching *model = start->model;
    if ((int64_t)model->n_open * model->base.n_lecturers > MOST_PAIRS)
        return 0;
    Network network = network_new(start);
    Cost *scratch = NEW(Cost, max_int(2 * model->base.n_lecturers, model->n_open));
    add_hubs(&network);
    for (int i = 0; i < model->n_open; i++) {
        host_poll();
        add_course(&network, FLOW_FIRST_NODE + i, model->open[i], scratch,
                   scratch + model->base.n_lecturers);
    }
    int64_t tolled = model->n_open;
    for (int lecturer = 0; lecturer < model->base.n_lecturers; lecturer++) {
        host_poll();
        tolled -= add_lecturer(&network, lecturer, scratch);
    }

    FlowResult result = flow_send(&network.flow, model->n_open, EFFORT);
    for (int i = 0; i < model->n_open; i++) {
        int node = flow_follow(&network.flow, FLOW_FIRST_NODE + i);
        while (node >= network.first_course_hub)
            node = flow_follow(&network.flow, node);
        chosen[model->open[i]] = node == NONE ? NONE : node - network.first_lecturer;
    }
    flow_free(&network.flow);
    FREE_ALL(scratch, network.smallest);

    /* A toll that was not expected means a load left unmet, and then there is nothing to bound. */
    int64_t cost = result.least_cost - max_int64(tolled, 0) * TOLL + network.fixed;
    return cost < TOLL / 2 ? max_int64(cost, network.cheapest) : network.cheapest;
}
