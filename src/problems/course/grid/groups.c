/*
 * The people whose days have a price, and the table of those prices. Where every meeting takes one
 * slot and days are short, each distinct day is priced once for every set of busy slots.
 */
#include "problems/course/grid/grid.h"

#include <string.h>

#define MOST_DAY_PRICES (2 << 20)
#define MOST_SLOTS_IN_PRICE_TABLE 14
#define MOST_MEMBERSHIP_WORDS (4 << 20)

static int find_profile(Grid *grid, DayLimits wanted)
{
    /* Most people share a few profiles, and the rest may as well have their own. */
    for (int i = max_int(grid->n_profiles - 256, 0); i < grid->n_profiles; i++)
        if (!memcmp(&grid->profiles[i], &wanted, sizeof wanted))
            return i;
    APPEND(grid->profiles, grid->n_profiles) = wanted;
    return grid->n_profiles - 1;
}

static void add_person(Grid *grid, const Diary *diary, Group group, Pairs *bundle_groups)
{
    Weeks views[MAX_WEEK];
    for (int view = 0, count = distinct_weeks(diary, views); view < count; view++) {
        int slots = 0;
        FOR_EACH_VISIT (visit, diary)
            if (visit->weeks & views[view]) {
                slots += bundle_of(grid, visit->event)->usual_span;
                if (bundle_of(grid, visit->event)->first_event == visit->event)
                    pairs_add(bundle_groups, grid->bundle_of[visit->event], grid->n_groups);
            }
        group.profile = find_profile(grid, day_limits(&grid->model, group.kind, group.id, slots));
        grid->limits_days |= grid->profiles[group.profile].most_days < grid->model.calendar.n_days;
        APPEND(grid->groups, grid->n_groups) = group;
    }
    host_poll();
}

static Lists add_people(Grid *grid)
{
    const Model *model = &grid->model;
    Diary diary = diary_new(model);
    Pairs pairs = {0};
    bool students_count = has_day_rules(model, ID_STUDENT);
    if (model->input->n_requests &&
        (students_count || rule_is_on(model, RULE_LAST_SLOT) || counts_travel(model) ||
         (model->input->n_availability && rule_is_on(model, RULE_PREFERENCE))))
        grid->requester_groups = NEW(Group, model->n_students);
    for (int cohort = 0; cohort < model->cohorts.count; cohort++) {
        Group group = {model->cohorts.headcount[cohort], 0, ID_STUDENT,
                       first_student(model, cohort)};
        if (grid->requester_groups && has_requests(model, group.id)) {
            group.profile = find_profile(grid, day_limits(model, ID_STUDENT, group.id, 0));
            grid->requester_groups[group.id] = group;
        } else if (students_count) {
            diary_fill(&diary, list_at(&model->cohorts.courses, cohort), AS_STUDENT);
            add_person(grid, &diary, group, &pairs);
        }
    }
    for (int lecturer = 0; has_day_rules(model, ID_LECTURER) && lecturer < model->n_lecturers;
         lecturer++) {
        diary_fill(&diary, list_at(&model->lecturer_courses, lecturer), AS_LECTURER);
        add_person(grid, &diary, (Group){1, 0, ID_LECTURER, lecturer}, &pairs);
    }
    return lists_from_pairs(&pairs, grid->n_bundles);
}

static void check_ranges(const Grid *grid, const Bundle *bundle)
{
    const Model *model = &grid->model;
    double people[ID_KINDS] = {0};
    int groups = bundle->groups.count;
    FOR_EACH_IN (group, bundle->groups)
        people[grid->groups[group].kind] += (double)grid->groups[group].headcount;
    for (int i = 0; grid->requester_groups && i < bundle->courses.count; i++) {
        int course = bundle->courses.items[i];
        people[ID_STUDENT] += (double)model->course_size[course];
        groups += list_at(&model->demand.requests, model->courses[course].subject).count;
    }
    check_day_ranges(model, ID_STUDENT, people[ID_STUDENT], groups);
    check_day_ranges(model, ID_LECTURER, people[ID_LECTURER], groups);
}

static void find_closed_slots(Grid *grid)
{
    const Model *model = &grid->model;
    size_t count = (size_t)grid->n_groups * model->calendar.n_days;
    for (size_t at = 0; model->input->n_availability && at < count; at++) {
        const Group *group = &grid->groups[at % grid->n_groups];
        uint64_t closed = closed_slots(model, group->kind, group->id, (int)(at / grid->n_groups));
        if (closed && !grid->closed)
            grid->closed = NEW(uint64_t, count);
        if (closed)
            grid->closed[at] = closed;
    }
}

typedef struct {
    int profile, day;
    uint64_t closed;
} DayKind;

static bool days_are_alike(const Grid *grid, DayKind a, DayKind b)
{
    const uint64_t *joins = grid->model.calendar.joins;
    return a.profile == b.profile && a.closed == b.closed &&
           (grid->profiles[a.profile].by_clock ? a.day == b.day : joins[a.day] == joins[b.day]);
}

static void tabulate_days(Grid *grid)
{
    const Calendar *calendar = &grid->model.calendar;
    int bits = calendar->most_a_day, n_kinds = 0;
    if (grid->has_spans || bits > MOST_SLOTS_IN_PRICE_TABLE)
        return;
    size_t count = (size_t)grid->n_groups * calendar->n_days;
    int *start = NEW(int, count);
    DayKind *kinds = NULL;
    for (size_t at = 0; at < count; at++) {
        DayKind own = {grid->groups[at % grid->n_groups].profile, (int)(at / grid->n_groups),
                       grid->closed ? grid->closed[at] : 0};
        int kind = 0;
        while (kind < n_kinds && !days_are_alike(grid, kinds[kind], own))
            kind++;
        if (kind == n_kinds)
            APPEND(kinds, n_kinds) = own;
        if (n_kinds > MOST_DAY_PRICES >> bits)
            return;
        start[at] = kind << bits;
        host_poll();
    }
    grid->price_start = start;
    grid->day_prices = NEW(Cost, n_kinds << bits);
    for (int at = 0; at < n_kinds << bits; at++) {
        DayKind kind = kinds[at >> bits];
        /* By the clock, a slot that the day lacks has no length to read. */
        int slots = grid->profiles[kind.profile].by_clock ? slots_on_day(calendar, kind.day) : bits;
        uint64_t busy = (uint64_t)at & (((uint64_t)1 << slots) - 1);
        grid->day_prices[at] = day_price(calendar, &grid->profiles[kind.profile], kind.day,
                                         (DayBits){busy, busy, kind.closed});
        host_poll();
    }
}

static bool has_hard_profile(const Grid *grid)
{
    bool hard = false;
    for (int i = 0; i < grid->n_profiles * MAX_MEASURES; i++)
        hard |= grid->profiles[i / MAX_MEASURES].unit[i % MAX_MEASURES] == HARD ||
                grid->profiles[i / MAX_MEASURES].days_unit == HARD;
    return hard;
}

void grid_build_groups(Grid *grid)
{
    const Model *model = &grid->model;
    Lists bundle_groups = add_people(grid);
    for (int bundle = 0; bundle < grid->n_bundles; bundle++) {
        grid->bundles[bundle].groups = list_at(&bundle_groups, bundle);
        check_ranges(grid, &grid->bundles[bundle]);
        host_poll();
    }
    find_closed_slots(grid);
    tabulate_days(grid);
    grid->quick = grid->day_prices && !grid->limits_days && !has_hard_profile(grid);
    grid->guards_students =
        grid->requester_groups && (has_hard_profile(grid) || rule_is_hard(model, RULE_LAST_SLOT) ||
                                   rule_is_hard(model, RULE_PREFERENCE) ||
                                   (counts_travel(model) && rule_is_hard(model, RULE_TRAVEL)));
    grid->group_words = (grid->n_groups + 63) / 64;
    if (!grid->quick || (int64_t)grid->group_words * grid->n_bundles > MOST_MEMBERSHIP_WORDS)
        return;
    grid->membership = NEW(uint64_t, (size_t)grid->group_words * grid->n_bundles);
    for (int bundle = 0; bundle < grid->n_bundles; bundle++)
        FOR_EACH_IN (group, grid->bundles[bundle].groups)
            flip_bit(grid->membership + (size_t)bundle * grid->group_words, group);
}
