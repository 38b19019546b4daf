/* The costs of whole days: people's day rules, min_days, and prerequisites that share a slot. */
#ifndef GASCHED_COURSE_DAYS_H
#define GASCHED_COURSE_DAYS_H

#include "problems/course/state.h"

/* Allocates the layer's tables, and adds what an empty timetable costs to the score. */
void days_start(CourseState *state);

/* Moves an event between first slots, either of which may be NONE, and sets state->when. */
Cost days_move(CourseState *state, int event, int from, int to);

static inline bool in_group(const Tables *tables, int kind, int group)
{
    if (tables->membership)
        return has_bit(tables->membership + (size_t)kind * tables->group_words, group);
    return list_find(tables->kinds[kind].groups, group) != NONE;
}

ALWAYS_INLINE Cost min_days_change(const CourseState *state, const Shift *shift, int partner)
{
    const CourseModel *model = state->model;
    int from = model->calendar.day[shift->from], to = model->calendar.day[shift->to];
    int64_t shortfall = 0;
    if (from == to || !state->tables->min_days)
        return 0;
    FOR_EACH_IN (course, kind_of(state->tables, shift->event)->courses) {
        const uint8_t *on_day = state->on_day + (size_t)course * model->calendar.n_days;
        int lacking = state->days_lacking[course], gained = !on_day[to] - (on_day[from] == 1);
        int change = max_int(lacking - gained, 0) - max_int(lacking, 0);
        if (change &&
            (partner == NONE || list_find(state->tables->kinds[partner].courses, course) == NONE))
            shortfall += change;
    }
    return shortfall * state->tables->min_days;
}

/*
 * What days_move() would return, where tables->quick holds. `partner` is NONE, or the kind of an
 * event that goes the opposite way, which changes nothing for those who attend both.
 */
ALWAYS_INLINE Cost days_change(const CourseState *state, const Shift *shift, int partner)
{
    const Tables *tables = state->tables;
    const Calendar *calendar = &state->model->calendar;
    int from_day = calendar->day[shift->from], to_day = calendar->day[shift->to];
    uint64_t from_bit = (uint64_t)1 << calendar->position[shift->from];
    uint64_t to_bit = (uint64_t)1 << calendar->position[shift->to];
    const Day *from = state->days + (size_t)from_day * tables->n_groups;
    const Day *to = state->days + (size_t)to_day * tables->n_groups;
    const Cost *from_prices = tables->day_prices + tables->day_start[from_day];
    const Cost *to_prices = tables->day_prices + tables->day_start[to_day];
    uint64_t same_day = from_day == to_day ? ~(uint64_t)0 : 0;

    Cost change = min_days_change(state, shift, partner);
    FOR_EACH_IN (index, kind_of(tables, shift->event)->groups) {
        const Group *group = &tables->groups[index];
        uint64_t leaving = from_bit & ~from[index].stacked, old = from[index].busy;
        uint64_t target = to[index].busy & ~(leaving & same_day);
        if (partner != NONE && target & to_bit && in_group(tables, partner, index))
            continue;
        change +=
            group->headcount *
            (from_prices[group->prices + (old & ~leaving)] - from_prices[group->prices + old] +
             to_prices[group->prices + (target | to_bit)] - to_prices[group->prices + target]);
    }
    return change;
}

#endif
