/* The people whose days have a price, and the table of those prices. */
#include "problems/course/grid/grid.h"

#include <string.h>

#define MOST_DAY_PRICES (1 << 20)
#define MOST_SLOTS_IN_PRICE_TABLE 14
#define MOST_MEMBERSHIP_WORDS (4 << 20)

/* Meetings that are alone in their run of busy slots. */
static inline int isolated_meetings(uint64_t busy, uint64_t starts)
{
    uint64_t firsts = busy & ~(busy << 1), sum;
    /* Adding a run's later starts to it carries one bit out of its top. */
    bool topmost = __builtin_add_overflow(busy, starts & ~firsts, &sum);
    return count_bits(firsts) - count_bits(sum & ~busy) - topmost;
}

FOR_EACH_CPU
Cost day_price(const CourseModel *model, const Profile *profile, int day, uint64_t busy,
               uint64_t starts)
{
    Cost price =
        day_rules_price(profile->rules, &profile->limits, busy, model->calendar.joins[day]) +
        rule_price(course_rule(model, RULE_DAILY_BALANCE),
                   excess(count_bits(busy), profile->even_share));
    if (!profile->students)
        return price;
    return price + rule_price(course_rule(model, RULE_SINGLE_CLASS_DAY), count_bits(starts) == 1) +
           rule_price(course_rule(model, RULE_ISOLATED_MEETING), isolated_meetings(busy, starts));
}

static const RuleId student_rules[] = {RULE_STUDENT_MAX_CONSECUTIVE, RULE_STUDENT_MAX_DAILY,
                                       RULE_STUDENT_MAX_DAYS,        RULE_STUDENT_IDLE_TIME,
                                       RULE_DAILY_BALANCE,           RULE_SINGLE_CLASS_DAY,
                                       RULE_ISOLATED_MEETING};
static const RuleId lecturer_rules[] = {RULE_LECTURER_MAX_CONSECUTIVE, RULE_LECTURER_MAX_DAILY,
                                        RULE_LECTURER_MAX_DAYS, RULE_LECTURER_IDLE_TIME,
                                        RULE_DAILY_BALANCE};

typedef struct {
    const CourseModel *model;
    Tables *tables;
    Gatherer events;
    int *span; /* per kind: its usual one */
    Pairs kind_groups;
    bool any_hard;
} Builder;

static int find_profile(Tables *tables, Profile wanted)
{
    /* Most people share a few profiles, and the rest may as well have their own. */
    for (int i = max_int(tables->n_profiles - 256, 0); i < tables->n_profiles; i++) {
        const Profile *known = &tables->profiles[i];
        if (known->students == wanted.students && known->even_share == wanted.even_share &&
            !memcmp(&known->limits, &wanted.limits, sizeof wanted.limits))
            return i;
    }
    APPEND(tables->profiles, tables->n_profiles) = wanted;
    return tables->n_profiles - 1;
}

static void add_person(Builder *builder, IntList courses, int64_t headcount, Profile profile)
{
    const CourseModel *model = builder->model;
    Tables *tables = builder->tables;
    IntList events = gather(&builder->events, &model->course_events, courses);
    Weeks views[MAX_WEEK];
    int n_views = distinct_weeks(model, events, views), n_days = model->calendar.n_days;
    for (int view = 0; view < n_views; view++) {
        int slots = 0;
        FOR_EACH_IN (event, events) {
            if (!(model->events[event].weeks & views[view]))
                continue;
            slots += builder->span[tables->kind_of[event]];
            if (kind_of(tables, event)->first_event == event)
                pairs_add(&builder->kind_groups, tables->kind_of[event], tables->n_groups);
        }
        profile.even_share =
            rule_is_on(model, RULE_DAILY_BALANCE) ? (slots + n_days - 1) / n_days : NO_LIMIT;
        tables->limits_days |= profile.limits.of[MAX_DAYS] < n_days;
        int known = find_profile(tables, profile);
        APPEND(tables->groups, tables->n_groups) = (Group){headcount, known, 0};
    }
    host_poll();
}

static bool any_on(Builder *builder, const RuleId *rules, int count)
{
    bool on = false;
    for (int i = 0; i < count; i++) {
        on |= rule_is_on(builder->model, rules[i]);
        builder->any_hard |= course_rule(builder->model, rules[i])->mode == MODE_HARD;
    }
    return on;
}

static void add_people(Builder *builder)
{
    const CourseModel *model = builder->model;
    const Cohorts *cohorts = &model->cohorts;
    if (any_on(builder, student_rules, COUNT_OF(student_rules)))
        for (int cohort = 0; cohort < cohorts->count; cohort++)
            add_person(
                builder, list_at(&cohorts->courses, cohort), cohorts->headcount[cohort],
                (Profile){course_rule(model, RULE_STUDENT_MAX_CONSECUTIVE),
                          model->student_limits[list_at(&cohorts->students, cohort).items[0]],
                          .students = true});
    if (any_on(builder, lecturer_rules, COUNT_OF(lecturer_rules)))
        for (int lecturer = 0; lecturer < model->lecturer_courses.count; lecturer++)
            add_person(builder, list_at(&model->lecturer_courses, lecturer), 1,
                       (Profile){course_rule(model, RULE_LECTURER_MAX_CONSECUTIVE),
                                 model->lecturer_limits[lecturer], .students = false});
}

static void check_ranges(const CourseModel *model, const Tables *tables, const Kind *kind)
{
    double people[2] = {0}, slots = model->calendar.most_a_day;
    FOR_EACH_IN (group, kind->groups)
        people[tables->profiles[tables->groups[group].profile].students] +=
            (double)tables->groups[group].headcount;
    for (int i = 0; i < COUNT_OF(student_rules); i++) {
        rule_check_range(model->rules, student_rules[i], people[true] * slots);
        rule_check_breaches(model->rules, student_rules[i], kind->groups.count);
    }
    for (int i = 0; i < COUNT_OF(lecturer_rules); i++)
        rule_check_range(model->rules, lecturer_rules[i], people[false] * slots);
}

/* Days with the same breaks share their prices. Returns how many prices a profile has. */
static int lay_out_days(const Calendar *calendar, Tables *tables)
{
    int count = 0;
    tables->day_start = NEW(int, calendar->n_days);
    for (int day = 0; day < calendar->n_days; day++) {
        int same = 0;
        while (calendar->joins[same] != calendar->joins[day])
            same++;
        tables->day_start[day] = same < day ? tables->day_start[same] : count;
        count += same < day ? 0 : 1 << calendar->most_a_day;
    }
    return count;
}

static void tabulate_days(const CourseModel *model, Tables *tables)
{
    const Calendar *calendar = &model->calendar;
    if (tables->has_spans || calendar->most_a_day > MOST_SLOTS_IN_PRICE_TABLE)
        return;
    int each = lay_out_days(calendar, tables);
    if ((int64_t)each * tables->n_profiles > MOST_DAY_PRICES)
        return;
    tables->day_prices = NEW(Cost, (size_t)each * tables->n_profiles);
    for (int profile = 0; profile < tables->n_profiles; profile++)
        for (int day = 0, filled = 0; day < calendar->n_days; day++) {
            if (tables->day_start[day] < filled)
                continue;
            for (uint64_t busy = 0; busy < (uint64_t)1 << calendar->most_a_day; busy++)
                tables->day_prices[profile * each + filled++] =
                    day_price(model, &tables->profiles[profile], day, busy, busy);
            host_poll();
        }
    for (int group = 0; group < tables->n_groups; group++)
        tables->groups[group].prices = tables->groups[group].profile * each;
}

static void tabulate_membership(Tables *tables)
{
    tables->group_words = (tables->n_groups + 63) / 64;
    if ((int64_t)tables->group_words * tables->n_kinds > MOST_MEMBERSHIP_WORDS)
        return;
    tables->membership = NEW(uint64_t, (size_t)tables->group_words * tables->n_kinds);
    for (int kind = 0; kind < tables->n_kinds; kind++)
        FOR_EACH_IN (group, tables->kinds[kind].groups)
            flip_bit(tables->membership + (size_t)kind * tables->group_words, group);
}

void course_groups_build(const CourseModel *model, Tables *tables)
{
    Builder builder = {.model = model,
                       .tables = tables,
                       .events = gatherer_new(model->n_events),
                       .span = NEW(int, tables->n_kinds)};
    for (int kind = 0; kind < tables->n_kinds; kind++)
        builder.span[kind] = usual_span(model, tables->kinds[kind].first_event);
    add_people(&builder);
    Lists kind_groups = lists_from_pairs(&builder.kind_groups, tables->n_kinds);
    for (int kind = 0; kind < tables->n_kinds; kind++) {
        tables->kinds[kind].groups = list_at(&kind_groups, kind);
        check_ranges(model, tables, &tables->kinds[kind]);
        host_poll();
    }
    tabulate_days(model, tables);
    tables->quick = tables->day_prices && !tables->limits_days && !builder.any_hard;
    if (tables->quick)
        tabulate_membership(tables);
}
