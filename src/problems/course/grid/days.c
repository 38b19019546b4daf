/* A group's day is a set of bits, and a move costs the difference between two of their prices. */
#include "problems/course/grid/days.h"

static void add_initial(CourseState *state, RuleId id, int64_t units)
{
    score_merge(&state->base.score, rule_score(rule_of(state->model, id), units, units));
}

void days_start(CourseState *state)
{
    const Model *model = state->model;
    const Grid *grid = state->grid;
    const Input *input = model->input;
    size_t n_days = (size_t)model->calendar.n_days, n_slots = (size_t)model->calendar.n_slots;
    state->days = NEW(Day, n_days * grid->n_groups);
    for (size_t at = 0; grid->day_prices && at < n_days * grid->n_groups; at++)
        state->days[at].prices = grid->day_prices + grid->price_start[at];
    state->load = NEW(int, n_slots * grid->n_groups);
    state->days_used = NEW(int, (size_t)model->calendar.n_weeks * grid->n_groups);
    if (grid->has_spans) {
        state->starts = NEW(uint64_t, n_days * grid->n_groups);
        state->beginning = NEW(int, n_slots * grid->n_groups);
    }
    state->on_day = NEW(uint8_t, n_days * model->n_spreads);
    state->days_lacking = NEW(int, model->n_spreads);
    for (int i = 0; i < model->n_spreads; i++) {
        state->days_lacking[i] = model->spreads[i].days - model->spreads[i].meetings;
        add_initial(state, RULE_MIN_DAYS, max_int(state->days_lacking[i], 0));
    }
    if (!grid->prerequisites.count)
        return;
    state->subject_starts = NEW(int, n_slots * grid->prerequisites.count);
    state->together = NEW(int64_t, input->n_prerequisites);
    add_initial(state, RULE_PREREQUISITE_OVERLAP,
                grid->prerequisites.start[grid->prerequisites.count] / 2);
}

ALWAYS_INLINE void count_meeting(Day *day, int *load, uint64_t bit, int step)
{
    int others = (*load += step) - (step > 0);
    day->busy ^= others == 0 ? bit : 0;
    day->stacked ^= others == 1 ? bit : 0;
}

/* For one person of the group. */
ALWAYS_INLINE Cost change_span(CourseState *state, int group, int slot, int span, int step)
{
    const Calendar *calendar = &state->model->calendar;
    const Grid *grid = state->grid;
    const DayLimits *limits = &grid->profiles[grid->groups[group].profile];
    size_t n_groups = (size_t)grid->n_groups, at = calendar->day[slot] * n_groups + group;
    uint64_t bit = (uint64_t)1 << calendar->position[slot];
    Day *day = &state->days[at];
    uint64_t *starts = state->starts ? &state->starts[at] : &day->busy;
    uint64_t closed = grid->closed ? grid->closed[at] : 0;

    Cost before =
        day_price(calendar, limits, calendar->day[slot], (DayBits){day->busy, *starts, closed});
    for (int i = 0; i < span; i++)
        count_meeting(day, &state->load[(slot + i) * n_groups + group], bit << i, step);
    if (state->starts)
        *starts =
            (state->beginning[slot * n_groups + group] += step) ? *starts | bit : *starts & ~bit;
    return day_price(calendar, limits, calendar->day[slot], (DayBits){day->busy, *starts, closed}) -
           before;
}

static Cost change_days_used(CourseState *state, int group, int week, int step)
{
    const DayLimits *limits = &state->grid->profiles[state->grid->groups[group].profile];
    int days = state->days_used[(size_t)week * state->grid->n_groups + group] += step;
    return days_price(limits, days) - days_price(limits, days - step);
}

ALWAYS_INLINE Cost change_people(CourseState *state, const Bundle *bundle, int slot, int step)
{
    const Grid *grid = state->grid;
    const Calendar *calendar = &state->model->calendar;
    int day_number = calendar->day[slot];
    uint64_t bit = (uint64_t)1 << calendar->position[slot];
    Day *days = state->days + (size_t)day_number * grid->n_groups;
    int *load = state->load + (size_t)slot * grid->n_groups;
    bool tabulated = grid->day_prices;
    const Group *groups = grid->groups;
    bool limits_days = grid->limits_days;
    Cost total = 0;

    if (tabulated && grid->quick) {
        FOR_EACH_IN (index, bundle->groups) {
            Day day = days[index];
            const Cost *own = day.prices;
            Cost before = own[day.busy];
            count_meeting(&day, &load[index], bit, step);
            days[index] = day;
            total += (own[day.busy] - before) * groups[index].headcount;
        }
        return total;
    }
    FOR_EACH_IN (index, bundle->groups) {
        const Group *group = &groups[index];
        uint64_t before = days[index].busy;
        Cost change;
        if (tabulated) {
            count_meeting(&days[index], &load[index], bit, step);
            change = days[index].prices[days[index].busy] - days[index].prices[before];
        } else
            change = change_span(state, index, slot, bundle->span[slot], step);
        if (limits_days && !before != !days[index].busy)
            change += change_days_used(state, index, calendar->week[day_number], step);
        total += change + soft_part(change) * (group->headcount - 1);
    }
    return total;
}

static Cost change_spread(CourseState *state, int spread, int slot, int step)
{
    const Calendar *calendar = &state->model->calendar;
    uint8_t *on_day = &state->on_day[(size_t)spread * calendar->n_days + calendar->day[slot]];
    int before = state->days_lacking[spread];
    *on_day = (uint8_t)(*on_day + step);
    if (*on_day > (step > 0))
        state->days_lacking[spread] += step;
    return state->grid->min_days * (max_int(state->days_lacking[spread], 0) - max_int(before, 0));
}

static Cost change_prerequisites(CourseState *state, int course, int slot, int step)
{
    const Input *input = state->model->input;
    int subject = input->courses[course].subject, apart = 0;
    int *starting = state->subject_starts + (size_t)slot * state->grid->prerequisites.count;
    starting[subject] += step;
    FOR_EACH_IN (index, list_at(&state->grid->prerequisites, subject)) {
        const PrerequisiteRow *row = &input->prerequisites[index];
        apart -= !state->together[index];
        state->together[index] += (int64_t)step * starting[row->subject + row->requires - subject];
        apart += !state->together[index];
    }
    return apart * rule_unit(rule_of(state->model, RULE_PREREQUISITE_OVERLAP));
}

ALWAYS_INLINE Cost change_days(CourseState *state, const Bundle *bundle, int slot, int step)
{
    if (slot == NONE)
        return 0;
    Cost change = change_people(state, bundle, slot, step);
    for (int i = 0; state->grid->min_days && i < bundle->spreads.count; i++)
        change += change_spread(state, bundle->spreads.items[i], slot, step);
    for (int i = 0; state->together && i < bundle->courses.count; i++)
        change += change_prerequisites(state, bundle->courses.items[i], slot, step);
    return change;
}

Cost days_move(CourseState *state, int event, int from, int to)
{
    const Bundle *bundle = bundle_of(state->grid, event);
    state->when[event] = to;
    Cost change = change_days(state, bundle, from, -1);
    return change + change_days(state, bundle, to, 1);
}
