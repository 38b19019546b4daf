/*
 * A Lagrangian bound. Each open course offers a reward, and each lecturer takes whichever courses
 * suit them best, which is a knapsack problem. The rewards plus what the lecturers make of them
 * are a lower bound. Subgradient steps raise the rewards of courses that nobody took, and lower
 * those of courses that several did.
 */
#include <math.h>
#include <string.h>

#include "problems/teaching/state.h"

#define MOST_PAIRS 100000 /* of open courses and lecturers */
#define MOST_CELLS 4096   /* in one lecturer's table */
#define EFFORT 25000000   /* cells visited: about a twentieth of a second */
#define MOST_ROUNDS 1000
#define PATIENCE 12 /* rounds without gain before the step is halved */
#define MOST_FREE_SUBJECTS 4

/* The best choice of courses with some load and some number of new subjects. */
typedef struct {
    double cost;
    int last; /* its last Pick, or NONE */
} Cell;

typedef struct {
    int item, previous;
} Pick;

/* An item is an open course. They are in order of subject. */
typedef struct {
    const Staffing *start;
    const Teaching *model;
    int n_items;
    int *course, *size; /* per item; sizes are in grains */
    Cost *prices;       /* per lecturer and item */
    double *reward;
    int *takers;
    Cell *best, *trial;
    Pick *picks;
    int n_picks;
    int64_t effort;
} Market;

/* One lecturer's table has a row for each count of new subjects up to the free ones. */
typedef struct {
    int lecturer, rows, width, reach; /* reach: the largest load so far */
    double extra_subject;             /* the price of each beyond the free ones */
    double most_gain;                 /* that any load can bring under the load rules */
} Knapsack;

static double price_of(Cost cost)
{
    return cost >= HARD / 2 ? INFINITY : (double)cost;
}

static int subject_of(const Market *market, int item)
{
    return market->model->base.input->courses[market->course[item]].subject;
}

static bool already_teaches(const Market *market, int lecturer, int subject)
{
    const Teaching *model = market->model;
    for (int post = market->start->teachers[lecturer].first_post; post != NONE;
         post = market->start->next_post[post])
        if (model->base.input->courses[model->post_course[post]].subject == subject)
            return true;
    return false;
}

/* Unlike a Cost, this can tell a very high soft price from a hard one. */
static double load_cost(const Teaching *model, int lecturer, int64_t load)
{
    static const RuleId rules[] = {RULE_MAX_LOAD, RULE_MIN_LOAD, RULE_LOAD_BALANCE};
    double cost = 0;
    for (int i = 0; i < COUNT_OF(rules); i++) {
        Score score = load_rule_score(model->base.loads, rules[i], lecturer, load);
        cost += score.hard ? INFINITY : (double)score.soft;
    }
    return cost;
}

static Knapsack knapsack_for(const Market *market, int lecturer)
{
    const Teaching *model = market->model;
    const Teacher *teacher = &market->start->teachers[lecturer];
    int64_t most = model->base.loads->work.total;
    if (model->base.rules->of[RULE_MAX_LOAD].mode == MODE_HARD)
        most = min_int64(most, model->base.loads->of[lecturer].most);
    int64_t grains = excess(most, teacher->load) / model->base.loads->work.grain;
    Knapsack sack = {.lecturer = lecturer,
                     .rows = 1,
                     .width = (int)min_int64(grains, MOST_CELLS) + 1,
                     .most_gain = load_cost(model, lecturer, teacher->load)};
    int64_t free_subjects = excess(model->most_subjects[lecturer], teacher->n_subjects);
    if (model->has_preparations && free_subjects <= MOST_FREE_SUBJECTS) {
        sack.rows += (int)free_subjects;
        sack.extra_subject = price_of(rule_unit(&model->base.rules->of[RULE_PREPARATIONS]));
    }
    return sack;
}

static double net_price(const Market *market, const Knapsack *sack, int item)
{
    return price_of(market->prices[sack->lecturer * market->n_items + item]) - market->reward[item];
}

static void keep_better(Cell *cell, double cost, int last)
{
    if (cost < cell->cost)
        *cell = (Cell){cost, last};
}

/* Fills the trial table with the best choices so far, each taking on one more subject. */
static void open_subject(Market *market, const Knapsack *sack, bool is_new)
{
    for (int cell = 0; cell < sack->rows * sack->width; cell++)
        market->trial[cell].cost = INFINITY;
    for (int row = 0; row < sack->rows; row++) {
        bool full = row == sack->rows - 1;
        int to = is_new && !full ? row + 1 : row;
        for (int load = 0; load <= sack->reach; load++) {
            Cell from = market->best[row * sack->width + load];
            keep_better(&market->trial[to * sack->width + load],
                        from.cost + (is_new && full ? sack->extra_subject : 0), from.last);
        }
    }
    market->effort -= (int64_t)sack->rows * sack->width;
}

static void offer_item(Market *market, Knapsack *sack, int item)
{
    int size = market->size[item];
    double price = net_price(market, sack, item);
    sack->reach = min_int(sack->reach + size, sack->width - 1);
    for (int row = 0; row < sack->rows; row++)
        for (int load = sack->reach; load >= size; load--) {
            Cell *to = &market->trial[row * sack->width + load], from = to[-size];
            if (from.cost + price < to->cost) {
                APPEND(market->picks, market->n_picks) = (Pick){item, from.last};
                *to = (Cell){from.cost + price, market->n_picks - 1};
            }
        }
    market->effort -= (int64_t)sack->rows * (sack->reach + 1);
}

static void offer_subject(Market *market, Knapsack *sack, int first, int end)
{
    bool opened = false;
    for (int item = first; item < end; item++) {
        if (!(net_price(market, sack, item) < sack->most_gain))
            continue;
        if (!opened)
            open_subject(market, sack,
                         !already_teaches(market, sack->lecturer, subject_of(market, item)));
        opened = true;
        offer_item(market, sack, item);
    }
    for (int cell = 0; opened && cell < sack->rows * sack->width; cell++)
        keep_better(&market->best[cell], market->trial[cell].cost, market->trial[cell].last);
}

/* Returns what the lecturer's best choice costs, and counts its courses as taken. */
static double choose_courses(Market *market, int lecturer)
{
    const Teaching *model = market->model;
    Knapsack sack = knapsack_for(market, lecturer);
    for (int cell = 0; cell < sack.rows * sack.width; cell++)
        market->best[cell] = (Cell){cell ? INFINITY : 0, NONE};
    for (int first = 0, end = 0; first < market->n_items; first = end) {
        while (end < market->n_items && subject_of(market, end) == subject_of(market, first))
            end++;
        offer_subject(market, &sack, first, end);
    }

    Cell chosen = {INFINITY, NONE};
    for (int load = 0; load <= sack.reach; load++) {
        double cost = load_cost(model, lecturer,
                                model->base.loads->work.given[lecturer] +
                                    load * model->base.loads->work.grain);
        for (int row = 0; row < sack.rows; row++) {
            Cell cell = market->best[row * sack.width + load];
            keep_better(&chosen, cell.cost + cost, cell.last);
        }
    }
    for (int pick = chosen.last; pick != NONE; pick = market->picks[pick].previous)
        market->takers[market->picks[pick].item]++;
    if (market->picks)
        host_free(market->picks);
    market->effort -= market->n_items + 8 * sack.reach + 4 * market->n_picks;
    market->picks = NULL;
    market->n_picks = 0;
    return chosen.cost;
}

/* The bound that the present rewards give; not finite if there is none, or no effort left. */
static double hold_round(Market *market)
{
    memset(market->takers, 0, (size_t)market->n_items * sizeof(int));
    double bound = 0;
    for (int item = 0; item < market->n_items; item++)
        bound += market->reward[item];
    for (int lecturer = 0; lecturer < market->model->base.n_lecturers; lecturer++) {
        host_poll();
        if (market->effort < 0)
            return INFINITY;
        bound += choose_courses(market, lecturer);
    }
    return bound;
}

static bool adjust_rewards(Market *market, double stride)
{
    double norm = 0;
    for (int item = 0; item < market->n_items; item++)
        norm += (1.0 - market->takers[item]) * (1.0 - market->takers[item]);
    for (int item = 0; norm > 0 && item < market->n_items; item++)
        market->reward[item] += stride / norm * (1.0 - market->takers[item]);
    return norm > 0;
}

static Market market_new(const Staffing *start)
{
    const Teaching *model = start->model;
    int n = model->n_open;
    Market market = {.start = start,
                     .model = model,
                     .n_items = n,
                     .size = NEW(int, n),
                     .prices = NEW(Cost, n * model->base.n_lecturers),
                     .reward = NEW(double, n),
                     .takers = NEW(int, n),
                     .best = NEW(Cell, MOST_CELLS),
                     .trial = NEW(Cell, MOST_CELLS),
                     .effort = EFFORT};
    int64_t *subjects = NEW(int64_t, n);
    for (int i = 0; i < n; i++)
        subjects[i] = model->base.input->courses[model->open[i]].subject;
    market.course = order_by_key(subjects, n);
    host_free(subjects);
    for (int item = 0; item < n; item++) {
        int course = market.course[item] = model->open[market.course[item]];
        market.size[item] = (int)(model->credits[course] / model->base.loads->work.grain);
        Cost cheapest = HARD;
        for (int lecturer = 0; lecturer < model->base.n_lecturers; lecturer++) {
            Cost price = staffing_least_price(start, course, lecturer);
            market.prices[lecturer * n + item] = price;
            cheapest = min_int64(cheapest, price);
        }
        market.reward[item] = (double)soft_part(cheapest);
    }
    return market;
}

/* Costs are whole, so a bound may be rounded up once rounding errors are allowed for. */
static int64_t whole_bound(double bound)
{
    return (int64_t)ceil(bound - 1e-4 - 1e-9 * bound);
}

int64_t knapsack_bound(const Staffing *start, int64_t reachable)
{
    const Teaching *model = start->model;
    if ((int64_t)model->n_open * model->base.n_lecturers > MOST_PAIRS)
        return 0;
    Market market = market_new(start);
    for (int lecturer = 0; lecturer < model->base.n_lecturers; lecturer++) {
        Knapsack sack = knapsack_for(&market, lecturer);
        if (sack.rows * sack.width > MOST_CELLS)
            return 0;
    }
    double best = 0, step = 1;
    for (int round = 0, stalled = 0; round < MOST_ROUNDS && step > 1e-4; round++) {
        double bound = hold_round(&market);
        if (!isfinite(bound))
            break;
        stalled = bound > best ? 0 : stalled + 1;
        best = fmax(best, bound);
        if (stalled && stalled % PATIENCE == 0)
            step /= 2;
        if (whole_bound(best) >= reachable ||
            !adjust_rewards(&market, step * ((double)reachable - bound)))
            break;
    }
    return min_int64(whole_bound(best), reachable);
}
