#include "problems/course/grid/days.h"

static void add_initial(CourseState *state, RuleId id, int64_t units)
{
    Cost unit = rule_unit(course_rule(state->model, id));
    state->base.score.hard += hard_part(unit) * units;
    state->base.score.soft += soft_part(unit) * units;
}

void days_start(CourseState *state)
{
    const CourseModel *model = state->model;
    const Tables *tables = state->tables;
    const Input *input = model->input;
    size_t n_days = (size_t)model->calendar.n_days, n_slots = (size_t)model->calendar.n_slots;
    state->days = NEW(Day, n_days * tables->n_groups);
    state->load = NEW(int, n_slots * tables->n_groups);
    state->days_used = NEW(int, tables->n_groups);
    if (tables->has_spans) {
        state->starts = NEW(uint64_t, n_days * tables->n_groups);
        state->beginning = NEW(int, n_slots * tables->n_groups);
    }
    state->on_day = NEW(uint8_t, n_days * input->n_courses);
    state->days_lacking = NEW(int, input->n_courses);
    for (int course = 0; course < input->n_courses; course++) {
        state->days_lacking[course] =
            course_min_days(model, course) - input->courses[course].meetings;
        add_initial(state, RULE_MIN_DAYS, max_int(state->days_lacking[course], 0));
    }
    if (!tables->prerequisites.count)
        return;
    state->subject_starts = NEW(int, n_slots * tables->prerequisites.count);
    state->together = NEW(int64_t, input->n_prerequisites);
    add_initial(state, RULE_PREREQUISITE_OVERLAP,
                tables->prerequisites.start[tables->prerequisites.count] / 2);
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
    const Tables *tables = state->tables;
    const Profile *profile = &tables->profiles[tables->groups[group].profile];
    size_t n_groups = (size_t)tables->n_groups, at = calendar->day[slot] * n_groups + group;
    uint64_t bit = (uint64_t)1 << calendar->position[slot];
    Day *day = &state->days[at];
    uint64_t *starts = state->starts ? &state->starts[at] : &day->busy;

    Cost before = day_price(state->model, profile, calendar->day[slot], day->busy, *starts);
    for (int i = 0; i < span; i++)
        count_meeting(day, &state->load[(slot + i) * n_groups + group], bit << i, step);
    if (state->starts)
        *starts =
            (state->beginning[slot * n_groups + group] += step) ? *starts | bit : *starts & ~bit;
    return day_price(state->model, profile, calendar->day[slot], day->busy, *starts) - before;
}

static Cost change_days_used(CourseState *state, int group, int step)
{
    const Profile *profile = &state->tables->profiles[state->tables->groups[group].profile];
    int before = state->days_used[group];
    state->days_used[group] += step;
    return days_price(profile->rules, &profile->limits, before + step) -
           days_price(profile->rules, &profile->limits, before);
}

ALWAYS_INLINE Cost change_people(CourseState *state, const Kind *kind, int slot, int step)
{
    const Tables *tables = state->tables;
    const Calendar *calendar = &state->model->calendar;
    int day_number = calendar->day[slot];
    uint64_t bit = (uint64_t)1 << calendar->position[slot];
    Day *days = state->days + (size_t)day_number * tables->n_groups;
    int *load = state->load + (size_t)slot * tables->n_groups;
    const Cost *prices =
        tables->day_prices ? tables->day_prices + tables->day_start[day_number] : NULL;
    const Group *groups = tables->groups;
    bool limits_days = tables->limits_days;
    Cost total = 0;

    if (prices && tables->quick) {
        FOR_EACH_IN (index, kind->groups) {
            Day day = days[index];
            const Cost *own = prices + groups[index].prices;
            Cost before = own[day.busy];
            count_meeting(&day, &load[index], bit, step);
            days[index] = day;
            total += (own[day.busy] - before) * groups[index].headcount;
        }
        return total;
    }
    FOR_EACH_IN (index, kind->groups) {
        const Group *group = &groups[index];
        uint64_t before = days[index].busy;
        Cost change;
        if (prices) {
            count_meeting(&days[index], &load[index], bit, step);
            change = prices[group->prices + days[index].busy] - prices[group->prices + before];
        } else
            change = change_span(state, index, slot, kind->span[slot], step);
        if (limits_days && !before != !days[index].busy)
            change += change_days_used(state, index, step);
        total += change + soft_part(change) * (group->headcount - 1);
    }
    return total;
}

static Cost change_course_days(CourseState *state, int course, int slot, int step)
{
    const Calendar *calendar = &state->model->calendar;
    uint8_t *on_day = &state->on_day[(size_t)course * calendar->n_days + calendar->day[slot]];
    int before = state->days_lacking[course];
    *on_day = (uint8_t)(*on_day + step);
    if (*on_day > (step > 0))
        state->days_lacking[course] += step;
    return state->tables->min_days * (max_int(state->days_lacking[course], 0) - max_int(before, 0));
}

static Cost change_prerequisites(CourseState *state, int course, int slot, int step)
{
    const Input *input = state->model->input;
    int subject = input->courses[course].subject, apart = 0;
    int *starting = state->subject_starts + (size_t)slot * state->tables->prerequisites.count;
    starting[subject] += step;
    FOR_EACH_IN (index, list_at(&state->tables->prerequisites, subject)) {
        const PrerequisiteRow *row = &input->prerequisites[index];
        apart -= !state->together[index];
        state->together[index] += (int64_t)step * starting[row->subject + row->requires - subject];
        apart += !state->together[index];
    }
    return apart * rule_unit(course_rule(state->model, RULE_PREREQUISITE_OVERLAP));
}

ALWAYS_INLINE Cost change_days(CourseState *state, const Kind *kind, int slot, int step)
{
    if (slot == NONE)
        return 0;
    Cost change = change_people(state, kind, slot, step);
    FOR_EACH_IN (course, kind->courses) {
        if (state->tables->min_days)
            change += change_course_days(state, course, slot, step);
        if (state->together)
            change += change_prerequisites(state, course, slot, step);
    }
    return change;
}

Cost days_move(CourseState *state, int event, int from, int to)
{
    const Kind *kind = kind_of(state->tables, event);
    state->when[event] = to;
    Cost change = change_days(state, kind, from, -1);
    return change + change_days(state, kind, to, 1);
}
