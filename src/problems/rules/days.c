/*
 * The rules about a person's days. Each but max_days is a measure of one day, in one table: counted
 * slot by slot for the judge, and from bits for the searches. Each distinct week counts once.
 */
#include "problems/rules/days.h"

#include <string.h>

#define LIMIT(initial) .settings[0] = {"limit", initial}
#define OF_STUDENTS .limits_of = ID_STUDENT
#define OF_LECTURERS .limits_of = ID_LECTURER

static const RuleSpec specs[] = {
    {PROBLEM_COURSE, RULE_STUDENT_MAX_CONSECUTIVE, MODE_SOFT, 1,
     "each slot past the limit in a row, by default 4 hours' worth, for each student", LIMIT(NONE),
     OF_STUDENTS},
    {PROBLEM_COURSE, RULE_STUDENT_MAX_DAILY, MODE_SOFT, 2,
     "each slot past the limit in a day, by default 8 hours' worth, for each student", LIMIT(NONE),
     OF_STUDENTS},
    {PROBLEM_COURSE, RULE_STUDENT_MAX_DAYS, MODE_SOFT, 5,
     "each day past the limit in a week, by default none, for each student", LIMIT(NONE),
     OF_STUDENTS},
    {PROBLEM_COURSE, RULE_STUDENT_IDLE_TIME, MODE_SOFT, 1,
     "each free slot between a day's meetings past the limit, for each student", LIMIT(0),
     OF_STUDENTS},
    {PROBLEM_COURSE, RULE_LECTURER_MAX_CONSECUTIVE, MODE_SOFT, 10,
     "each slot that a lecturer teaches past the limit in a row, by default 4 hours' worth",
     LIMIT(NONE), OF_LECTURERS},
    {PROBLEM_DEFENCE, RULE_LECTURER_MAX_CONSECUTIVE, MODE_SOFT, 5,
     "each slot in a row that a lecturer sits beyond limit (four hours' worth)", LIMIT(NONE)},
    {PROBLEM_COURSE, RULE_LECTURER_MAX_DAILY, MODE_SOFT, 20,
     "each slot that a lecturer teaches past the limit in a day, by default 8 hours' worth",
     LIMIT(NONE), OF_LECTURERS},
    {PROBLEM_DEFENCE, RULE_LECTURER_MAX_DAILY, MODE_SOFT, 5,
     "each slot in a day that a lecturer sits beyond limit (eight hours' worth)", LIMIT(NONE)},
    {PROBLEM_COURSE, RULE_LECTURER_MAX_DAYS, MODE_SOFT, 50,
     "each day that a lecturer teaches past the limit in a week, by default none", LIMIT(NONE),
     OF_LECTURERS},
    {PROBLEM_DEFENCE, RULE_LECTURER_MAX_DAYS, MODE_SOFT, 5,
     "each day of the whole period on which a lecturer comes in beyond limit; without one, a soft "
     "rule counts each day after the first",
     LIMIT(NONE)},
    {PROBLEM_COURSE, RULE_LECTURER_IDLE_TIME, MODE_SOFT, 2,
     "each free slot between a lecturer's meetings of a day past the limit", LIMIT(0),
     OF_LECTURERS},
    {PROBLEM_DEFENCE, RULE_LECTURER_IDLE_TIME, MODE_SOFT, 1,
     "each free slot between a lecturer's defences on a day, beyond limit", LIMIT(NONE)},
    {PROBLEM_COURSE, RULE_STUDENT_MIN_DAILY, MODE_OFF, 2,
     "each slot by which a day with meetings is short of the limit, for each student", LIMIT(2),
     OF_STUDENTS},
    {PROBLEM_COURSE, RULE_LECTURER_MIN_DAILY, MODE_OFF, 20,
     "each slot by which a day on which a lecturer teaches is short of the limit", LIMIT(2),
     OF_LECTURERS},
    {PROBLEM_COURSE, RULE_DAILY_BALANCE, MODE_OFF, 1,
     "each slot by which a student's or lecturer's day exceeds an even share of the week"},
    {PROBLEM_COURSE, RULE_SINGLE_CLASS_DAY, MODE_SOFT, 2,
     "each day on which a student has one meeting only"},
    {PROBLEM_COURSE, RULE_ISOLATED_MEETING, MODE_OFF, 1,
     "each meeting of a student's with no other in the slot before or after it"},
};

/* A day with a meeting, as both statements see it. */
typedef struct {
    DayBits bits;
    uint64_t joins;
    const SlotRow *slots;
    int limit;
    bool by_clock;
} DayView;

typedef struct {
    int amount, extent;
} Count;

static bool has(uint64_t bits, int slot)
{
    return slot >= 0 && slot < MAX_SLOTS_A_DAY && bits >> slot & 1;
}

/* The busy slots past the limit, in the day or in each row. The first is never past the clock. */
static Count count_past(DayView day, bool in_rows)
{
    Count count = {0};
    for (int slot = 0, slots = 0, seconds = 0; slot <= highest_bit(day.bits.busy); slot++) {
        if (in_rows && !(has(day.bits.busy, slot) && has(day.joins, slot)))
            slots = seconds = 0;
        if (!has(day.bits.busy, slot))
            continue;
        seconds += day.slots[slot].ends - day.slots[slot].starts;
        count.amount = max_int(count.amount, ++slots);
        count.extent += day.by_clock ? slots > 1 && seconds > day.limit : slots > day.limit;
    }
    return count;
}

static Count count_rows(const DayView *day)
{
    return count_past(*day, true);
}

ALWAYS_INLINE int quick_rows(const DayView *day)
{
    if (day->by_clock)
        return count_past(*day, true).extent;
    uint64_t late = count_bits(day->bits.busy) > day->limit ? day->bits.busy : 0;
    for (int i = 0; i < day->limit && late; i++)
        late = late << 1 & day->bits.busy & day->joins;
    return count_bits(late);
}

static Count count_busy(const DayView *day)
{
    return count_past(*day, false);
}

ALWAYS_INLINE int quick_busy(const DayView *day)
{
    return day->by_clock ? count_past(*day, false).extent : count_bits(day->bits.busy) - day->limit;
}

static Count count_short(const DayView *day)
{
    int busy = count_busy(day).amount;
    return (Count){busy, day->limit - busy};
}

ALWAYS_INLINE int quick_short(const DayView *day)
{
    return day->limit - count_bits(day->bits.busy);
}

static Count count_idle(const DayView *day)
{
    int idle = 0;
    for (int slot = lowest_bit(day->bits.busy); slot < highest_bit(day->bits.busy); slot++)
        idle += !has(day->bits.busy, slot) && !has(day->bits.closed, slot);
    return (Count){idle, idle - day->limit};
}

ALWAYS_INLINE int quick_idle(const DayView *day)
{
    uint64_t busy = day->bits.busy;
    uint64_t inside = ((uint64_t)1 << highest_bit(busy)) - (busy & -busy);
    return count_bits(inside & ~busy & ~day->bits.closed) - day->limit;
}

static Count count_single(const DayView *day)
{
    return (Count){1, lowest_bit(day->bits.starts) == highest_bit(day->bits.starts)};
}

ALWAYS_INLINE int quick_single(const DayView *day)
{
    return count_bits(day->bits.starts) == 1;
}

static Count count_isolated(const DayView *day)
{
    int isolated = 0;
    for (int slot = 0, in_run = 0; slot <= highest_bit(day->bits.busy); slot++) {
        in_run += has(day->bits.starts, slot);
        isolated += in_run == 1 && !has(day->bits.busy, slot + 1);
        in_run *= has(day->bits.busy, slot + 1);
    }
    return (Count){isolated, isolated};
}

ALWAYS_INLINE int quick_isolated(const DayView *day)
{
    uint64_t busy = day->bits.busy, firsts = busy & ~(busy << 1), sum;
    /* Adding a run's later starts to it carries one bit out of its top. */
    bool topmost = __builtin_add_overflow(busy, day->bits.starts & ~firsts, &sum);
    return count_bits(firsts) - count_bits(sum & ~busy) - topmost;
}

/* Its row begins with the function that gives the searches its extent, of which 0 or less is none.
 */
typedef struct {
    Count (*plain)(const DayView *day);
    int rules[2];                        /* of students and of lecturers; or NONE */
    const char *noun, *words, *limit_is; /* "has 5 slots in a row on Monday; the limit is 4" */
    int usual_hours;                     /* the limit where none is set */
} Measure;

/* clang-format off */
#define EACH_MEASURE(X) \
    X(quick_busy, count_busy, {RULE_STUDENT_MAX_DAILY, RULE_LECTURER_MAX_DAILY}, \
      "busy slot", "", "the limit is", 8) \
    X(quick_rows, count_rows, {RULE_STUDENT_MAX_CONSECUTIVE, RULE_LECTURER_MAX_CONSECUTIVE}, \
      "slot", " in a row", "the limit is", 4) \
    X(quick_short, count_short, {RULE_STUDENT_MIN_DAILY, RULE_LECTURER_MIN_DAILY}, \
      "busy slot", "", "the least allowed is") \
    X(quick_idle, count_idle, {RULE_STUDENT_IDLE_TIME, RULE_LECTURER_IDLE_TIME}, "idle slot", "") \
    X(quick_busy, count_busy, {RULE_DAILY_BALANCE, RULE_DAILY_BALANCE}, \
      "busy slot", "", "an even share of the week is") \
    X(quick_single, count_single, {RULE_SINGLE_CLASS_DAY, NONE}, NULL, "to come in for a single meeting") \
    X(quick_isolated, count_isolated, {RULE_ISOLATED_MEETING, NONE}, \
      "meeting", " with no other just before or after")
/* clang-format on */

#define MEASURE_ROW(quick, ...) {__VA_ARGS__},
static const Measure measures[] = {EACH_MEASURE(MEASURE_ROW)};
enum { DAILY, N_MEASURES = COUNT_OF(measures), WHOLE_WEEK = N_MEASURES };
_Static_assert(N_MEASURES <= MAX_MEASURES, "raise MAX_MEASURES");

/* NULL if it is off. */
static const Rule *measure_rule(const Model *model, IdKind kind, int measure, RuleId *id)
{
    int rule = measure != WHOLE_WEEK ? measures[measure].rules[kind == ID_LECTURER]
               : kind == ID_LECTURER ? RULE_LECTURER_MAX_DAYS
                                     : RULE_STUDENT_MAX_DAYS;
    *id = (RuleId)max_int(rule, 0);
    return rule != NONE && rule_is_on(model, *id) ? rule_of(model, *id) : NULL;
}

/* Hours are rounded to the nearest slot, or where slots differ, by half of the shortest. */
DayLimits day_limits(const Model *model, IdKind kind, int id, int slots_a_week)
{
    const Calendar *calendar = &model->calendar;
    DayLimits limits = {.most_days = NO_LIMIT};
    RuleId rule_id;
    for (int i = 0; i < N_MEASURES; i++) {
        const Rule *rule = measure_rule(model, kind, i, &rule_id);
        if (!rule)
            continue;
        int limit = own_limit(model, kind, id, rule_id, rule->settings[0]);
        int seconds = measures[i].usual_hours * 3600 + calendar->shortest_seconds / 2;
        bool by_clock = limit == NONE && measures[i].usual_hours &&
                        calendar->shortest_seconds < calendar->longest_seconds;
        if (rule_id == RULE_DAILY_BALANCE)
            limit = (slots_a_week + calendar->n_days - 1) / max_int(calendar->n_days, 1);
        else if (limit == NONE && measures[i].usual_hours)
            limit = by_clock ? seconds : max_int(1, seconds / calendar->shortest_seconds);
        /* No day is longer, and a greater minimum could overflow a cost. */
        if (!by_clock)
            limit = min_int(limit, MAX_SLOTS_A_DAY);
        limits.unit[i] = rule_unit(rule);
        limits.limit[i] = max_int(limit, 0);
        limits.by_clock |= by_clock << i;
    }
    const Rule *rule = measure_rule(model, kind, WHOLE_WEEK, &rule_id);
    int days = rule ? own_limit(model, kind, id, rule_id, rule->settings[0]) : NONE;
    /* Examiners want few days even where nobody has said how few. */
    if (days == NONE && rule && rule->mode == MODE_SOFT && model->id == PROBLEM_DEFENCE)
        days = 1;
    if (rule && days != NONE) {
        limits.days_unit = rule_unit(rule);
        limits.most_days = days;
    }
    return limits;
}

bool has_day_rules(const Model *model, IdKind kind)
{
    RuleId id;
    for (int i = 0; i <= WHOLE_WEEK; i++)
        if (measure_rule(model, kind, i, &id))
            return true;
    return false;
}

void check_day_ranges(const Model *model, IdKind kind, double people, int groups)
{
    RuleId id;
    for (int i = 0; i <= WHOLE_WEEK; i++)
        if (measure_rule(model, kind, i, &id)) {
            rule_check_range(model->rules, id, people * model->calendar.most_a_day);
            rule_check_breaches(model->rules, id, groups);
        }
}

uint64_t closed_slots(const Model *model, IdKind kind, int id, int day)
{
    int first = model->calendar.first_slot[day];
    uint64_t closed = 0;
    if (model->levels[kind][id] && rule_is_on(model, RULE_UNAVAILABLE) &&
        rule_is_on(model, kind == ID_LECTURER ? RULE_LECTURER_IDLE_TIME : RULE_STUDENT_IDLE_TIME))
        for (int i = 1; i < slots_on_day(&model->calendar, day) - 1; i++)
            closed |= (uint64_t)(level_at(model, kind, id, first + i) == LEVEL_NO) << i;
    return closed;
}

static inline DayView view_day(const Calendar *calendar, const DayLimits *limits, int measure,
                               int day, DayBits bits)
{
    return (DayView){bits, calendar->joins[day], &calendar->slots[calendar->first_slot[day]],
                     limits->limit[measure], limits->by_clock >> measure & 1};
}

#define ADD_PRICE(quick, ...)                                                                      \
    if (limits->unit[++i]) {                                                                       \
        DayView view = view_day(calendar, limits, i, day, bits);                                   \
        int extent = max_int(quick(&view), 0);                                                     \
        price += limits->unit[i] * (limits->unit[i] == HARD ? extent > 0 : extent);                \
    }

FOR_EACH_CPU
Cost day_price(const Calendar *calendar, const DayLimits *limits, int day, DayBits bits)
{
    Cost price = 0;
    int i = NONE;
    if (!bits.busy)
        return 0;
    EACH_MEASURE(ADD_PRICE)
    return price;
}

int64_t most_busy_slots(const Model *model, IdKind kind, int id, const char **rules)
{
    const Calendar *calendar = &model->calendar;
    DayLimits limits = day_limits(model, kind, id, 0);
    bool by_day = limits.unit[DAILY] == HARD, by_week = limits.days_unit == HARD;
    int daily = !by_day ? NO_LIMIT
                : limits.by_clock >> DAILY & 1
                    ? max_int(1, limits.limit[DAILY] / calendar->shortest_seconds)
                    : limits.limit[DAILY];
    int days = by_week ? min_int(limits.most_days, MAX_SLOTS) * calendar->n_weeks : NO_LIMIT;
    int days_with[MAX_SLOTS_A_DAY + 1] = {0};
    int64_t most = 0;
    if (!by_day && !by_week)
        return INT64_MAX;
    for (int day = 0; day < calendar->n_days; day++)
        days_with[min_int(slots_on_day(calendar, day), daily)]++;
    for (int slots = MAX_SLOTS_A_DAY; slots > 0; slots--) {
        most += (int64_t)min_int(days, days_with[slots]) * slots;
        days -= min_int(days, days_with[slots]);
    }
    RuleId daily_id, days_id;
    measure_rule(model, kind, DAILY, &daily_id);
    measure_rule(model, kind, WHOLE_WEEK, &days_id);
    rules[0] = rule_names[by_day ? daily_id : days_id];
    rules[1] = by_day && by_week ? rule_names[days_id] : "";
    return most;
}

/* A measure that one day breaks, or max_days the week that begins with it. */
typedef struct {
    int measure, day, amount, limit, extent; /* the limit is NONE where it is by the clock */
    int lecturer;                            /* NONE for students, who share a row */
    Weeks weeks;
    int cohort;
} Breach;

typedef struct {
    Judge *judge;
    int *span; /* per event: its usual one */
    DayBits *days;
    Breach *items;
    int count;
} Breaches;

static void add_breach(Breaches *found, Breach breach, int measure, int day, Count count, int limit)
{
    if (count.extent > 0)
        APPEND(found->items, found->count) =
            (Breach){measure,         day,          count.amount, limit, count.extent,
                     breach.lecturer, breach.weeks, breach.cohort};
}

static void judge_week(Breaches *found, IdKind kind, int id, Breach breach)
{
    const Model *model = found->judge->model;
    const Calendar *calendar = &model->calendar;
    int slots_a_week = 0, days = 0, first_day = 0;
    memset(found->days, 0, sizeof(DayBits) * (size_t)calendar->n_days);
    FOR_EACH_VISIT (visit, &found->judge->diary) {
        Time time = found->judge->sittings[visit->event].time;
        if (!(visit->weeks & breach.weeks) || time.slot == NONE)
            continue;
        slots_a_week += found->span[visit->event];
        found->days[calendar->day[time.slot]].busy |=
            span_bits(calendar, time.slot, time.end - time.slot);
        found->days[calendar->day[time.slot]].starts |= span_bits(calendar, time.slot, 1);
    }
    DayLimits limits = day_limits(model, kind, id, slots_a_week);
    for (int day = 0; day < calendar->n_days; day++) {
        found->days[day].closed = closed_slots(model, kind, id, day);
        for (int i = 0; i < N_MEASURES && found->days[day].busy; i++) {
            DayView view = view_day(calendar, &limits, i, day, found->days[day]);
            if (limits.unit[i])
                add_breach(found, breach, i, day, measures[i].plain(&view),
                           view.by_clock ? NONE : view.limit);
        }
        days += found->days[day].busy != 0;
        if (day + 1 < calendar->n_days && calendar->week[day + 1] == calendar->week[day])
            continue;
        add_breach(found, breach, WHOLE_WEEK, first_day, (Count){days, days - limits.most_days},
                   limits.most_days);
        days = 0;
        first_day = day + 1;
    }
}

static void judge_diary(Breaches *found, IdKind kind, int id, Breach breach)
{
    Weeks views[MAX_WEEK];
    for (int view = 0, count = distinct_weeks(&found->judge->diary, views); view < count; view++) {
        breach.weeks = views[view];
        judge_week(found, kind, id, breach);
    }
    host_poll();
}

/* What follows "Student A has". */
static char *word_breach(const Model *model, const Breach *breach)
{
    const Measure *measure = &measures[breach->measure % N_MEASURES];
    TimeText day = day_text(&model->calendar.slots[model->calendar.first_slot[breach->day]]);
    const char *weeks = weeks_phrase(model, breach->weeks), *s = plural(breach->amount);
    bool names_week = model->calendar.n_weeks > 1;
    if (breach->measure == WHOLE_WEEK)
        return text_format("to come in on %d day%s%s%s; the limit is %d", breach->amount, s,
                           names_week ? " in the week of " : weeks, names_week ? day.text : "",
                           breach->limit);
    Text text = {0};
    if (measure->noun)
        text_append(&text, "%d %s%s", breach->amount, measure->noun, s);
    text_append(&text, "%s on %s%s", measure->words, day.text, weeks);
    if (measure->limit_is)
        text_append(&text, "; %s %d%s", measure->limit_is,
                    breach->limit == NONE ? measure->usual_hours : breach->limit,
                    breach->limit == NONE ? " hours" : "");
    return text.data;
}

/* A hard rule counts each cohort once. */
static void report(Judge *judge, const Breach *breach, IntList cohorts)
{
    IdKind kind = breach->lecturer == NONE ? ID_STUDENT : ID_LECTURER;
    Heads heads = heads_of(judge->model, kind == ID_STUDENT ? cohorts : (IntList){0});
    IntList ids =
        kind == ID_STUDENT ? (IntList){heads.items, heads.count} : (IntList){&breach->lecturer, 1};
    char *words = word_breach(judge->model, breach);
    RuleId rule;
    measure_rule(judge->model, kind, breach->measure, &rule);
    violation_scored(judge->violations, rule,
                     (int64_t)cohorts.count * (breach->measure == WHOLE_WEEK ? breach->extent : 1),
                     max_int64(heads.headcount, 1) * breach->extent,
                     concern_with((Concern){0}, kind, ids), "%s %s.",
                     who_has(judge->input, kind, ids), words);
    FREE_ALL(words, heads.items);
}

static int compare_breaches(const void *a, const void *b, const void *context)
{
    (void)context;
    return memcmp(a, b, offsetof(Breach, cohort));
}

static void judge_all(Judge *judge)
{
    const Model *model = judge->model;
    Breaches found = {judge, NEW(int, model->n_events), NEW(DayBits, model->calendar.n_days)};
    for (int event = 0; event < model->n_events && rule_is_on(model, RULE_DAILY_BALANCE); event++)
        found.span[event] = usual_span(model, event);
    FOR_EACH_IN (cohort, has_day_rules(model, ID_STUDENT) ? judge->cohorts : (IntList){0}) {
        judge_open_diary(judge, cohort);
        judge_diary(&found, ID_STUDENT, first_student(model, cohort),
                    (Breach){.lecturer = NONE, .cohort = cohort});
    }
    FOR_EACH_IN (lecturer, judge->lecturers) {
        diary_fill(&judge->diary, list_at(&judge->lecturer_courses, lecturer), AS_LECTURER);
        judge_diary(&found, ID_LECTURER, lecturer, (Breach){.lecturer = lecturer});
    }
    int *cohorts = NEW(int, found.count);
    sort_items(found.items, found.count, sizeof(Breach), compare_breaches, NULL);
    for (int first = 0, end = 0; first < found.count; first = end) {
        for (; end < found.count && !compare_breaches(&found.items[first], &found.items[end], NULL);
             end++)
            cohorts[end] = found.items[end].cohort;
        report(judge, &found.items[first], (IntList){cohorts + first, end - first});
    }
    FREE_ALL(cohorts, found.span, found.days, found.items);
}

static void warn_of_long_period(const Model *model, Findings *findings)
{
    const SlotRow *slots = model->calendar.slots;
    bool has_limit = false;
    for (int i = 0; model->id == PROBLEM_DEFENCE && i < model->n_lecturers; i++)
        has_limit |= day_limits(model, ID_LECTURER, i, 0).days_unit == HARD;
    if (has_limit && model->calendar.is_dated &&
        slots[model->calendar.n_slots - 1].day - slots->day >= 7)
        finding(findings, SEVERITY_WARNING, (Concern){0}, "Give the limit for the whole period.",
                "The defences span several weeks, and lecturer_max_days counts over all of them.");
}

const Family days_family = {SPECS(specs), .warn = warn_of_long_period, .judge = judge_all};
