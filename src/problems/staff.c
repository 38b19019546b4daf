#include "problems/staff.h"

#include <stdio.h>

#define MOST_TABULATED_FIELDS 512

/* A hard load rule counts each credit, to guide the search, but must not overflow a Cost. */
#define MOST_LOAD_BREACHES 10000

int *lecturer_limits(const Input *input, RuleId rule, int usual)
{
    int *limits = NEW(int, input->n_lecturers);
    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++)
        limits[lecturer] = usual;
    for (int i = 0; i < input->n_limits; i++)
        if (input->limits[i].rule == (int)rule && input->limits[i].lecturer != NONE)
            limits[input->limits[i].lecturer] = input->limits[i].value;
    return limits;
}

static int listed_distance(const Input *input, int from, int to)
{
    int low = 0, high = input->n_field_distances;
    while (low < high) {
        int middle = low + (high - low) / 2;
        const FieldDistanceRow *row = &input->field_distances[middle];
        if (row->field == from && row->other == to)
            return row->distance;
        if (row->field < from || (row->field == from && row->other < to))
            low = middle + 1;
        else
            high = middle;
    }
    return NONE;
}

int field_distance(const Fields *fields, int field, int lecturer_field)
{
    if (lecturer_field == NONE)
        return fields->unknown;
    int distance = listed_distance(fields->input, field, lecturer_field);
    if (distance == NONE)
        distance = listed_distance(fields->input, lecturer_field, field);
    if (distance == NONE)
        distance = field == lecturer_field ? 0 : fields->unknown;
    return distance;
}

/* A table may put a field at 1 from itself, which a hard rule must still allow. */
int field_extent(const Fields *fields, int field, int lecturer_field)
{
    if (field == NONE || fields->rule->mode == MODE_OFF)
        return 0;
    int limit = fields->rule->settings[FIELD_LIMIT];
    if (limit == NONE)
        limit = fields->rule->mode == MODE_HARD ? field_distance(fields, field, field) : 0;
    return (int)excess(field_distance(fields, field, lecturer_field), limit);
}

Fields fields_build(const Input *input, const Rules *rules)
{
    Fields fields = {.input = input, .rule = &rules->of[RULE_FIELD_DISTANCE]};
    int farthest = 0;
    for (int i = 0; i < input->n_field_distances; i++)
        farthest = max_int(farthest, input->field_distances[i].distance);
    fields.unknown = fields.rule->settings[FIELD_UNKNOWN];
    if (fields.unknown == NONE)
        fields.unknown = farthest + 1;
    fields.farthest = max_int(farthest, fields.unknown);
    rule_check_range(rules, RULE_FIELD_DISTANCE, fields.farthest);

    int n_fields = input->ids[ID_FIELD].count;
    Pairs members = {0};
    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++)
        if (input->lecturers[lecturer].field != NONE)
            pairs_add(&members, input->lecturers[lecturer].field, lecturer);
    fields.lecturers = lists_from_pairs(&members, n_fields);
    if (n_fields > MOST_TABULATED_FIELDS)
        return fields;
    fields.side = n_fields + 1;
    fields.prices = NEW(Cost, fields.side * fields.side);
    for (int from = NONE; from < n_fields; from++) {
        host_poll();
        for (int to = NONE; to < n_fields; to++)
            fields.prices[(from + 1) * fields.side + to + 1] =
                rule_price(fields.rule, field_extent(&fields, from, to));
    }
    return fields;
}

void judge_field(const Fields *fields, int field, int lecturer, Concern event,
                 Violations *violations)
{
    const Input *input = fields->input;
    int own = input->lecturers[lecturer].field, extent = field_extent(fields, field, own);
    if (!extent)
        return;
    event.lecturers = LIST_OF(lecturer);
    const char *name = id_text(input, ID_LECTURER, lecturer);
    const char *verb = event.courses.count ? "teaches" : "examines";
    int distance = field_distance(fields, field, own);
    if (own == field)
        violation(violations, RULE_FIELD_DISTANCE, extent, event,
                  "Lecturer %s %s %s %s in their own field, %s, which counts %d.", name, verb,
                  event_noun(event), event_id(input, event), id_text(input, ID_FIELD, own),
                  distance);
    else
        violation(violations, RULE_FIELD_DISTANCE, extent, event,
                  "Lecturer %s, in %s%s, %s %s %s, in field %s; the distance between those fields "
                  "is %d.",
                  name, own == NONE ? "no known field" : "field ",
                  own == NONE ? "" : id_text(input, ID_FIELD, own), verb, event_noun(event),
                  event_id(input, event), id_text(input, ID_FIELD, field), distance);
}

static int64_t divide_up(int64_t amount, int64_t unit)
{
    return (amount + unit - 1) / unit;
}

static int64_t share_at(const Loads *loads, int lecturer, int64_t level)
{
    const LoadLimits *limits = &loads->of[lecturer];
    int64_t grain = loads->work.grain;
    int64_t least = max_int64(divide_up(limits->least, grain) * grain, loads->work.given[lecturer]);
    return max_int64(least, min_int64(level, limits->most / grain * grain));
}

static int64_t shares_at(const Loads *loads, int64_t level)
{
    int64_t total = 0;
    for (int lecturer = 0; lecturer < loads->input->n_lecturers; lecturer++)
        total += share_at(loads, lecturer, level);
    return total;
}

/* Raises everyone's load together, like water, until the work is covered. */
static void find_fair_shares(Loads *loads)
{
    const Workload *work = &loads->work;
    int64_t low = 0, high = work->total / work->grain;
    while (low < high) {
        int64_t middle = (low + high + 1) / 2;
        if (shares_at(loads, middle * work->grain) <= work->total)
            low = middle;
        else
            high = middle - 1;
    }
    int64_t level = low * work->grain;
    int64_t next = shares_at(loads, level) < work->total ? level + work->grain : level;
    int64_t tolerance =
        (int64_t)loads->rules->of[RULE_LOAD_BALANCE].settings[BALANCE_TOLERANCE] * CREDIT;
    for (int lecturer = 0; lecturer < loads->input->n_lecturers; lecturer++) {
        int64_t least = min_int64(share_at(loads, lecturer, level), work->total);
        loads->of[lecturer].fair_least = excess(least, tolerance);
        loads->of[lecturer].fair_most = share_at(loads, lecturer, next) + tolerance;
    }
}

static int64_t own_load(int listed, int column, int64_t otherwise)
{
    if (listed != NONE)
        return (int64_t)listed * CREDIT;
    return column != NONE ? column : otherwise;
}

Loads loads_build(const Input *input, const Rules *rules, Workload work)
{
    work.grain = work.grain ? work.grain : CREDIT;
    work.average = max_int64(work.average, work.grain);
    Loads loads = {input, rules, work, NEW(LoadLimits, input->n_lecturers)};
    int *least = lecturer_limits(input, RULE_MIN_LOAD, NONE);
    int *most = lecturer_limits(input, RULE_MAX_LOAD, NONE);
    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++) {
        const LecturerRow *row = &input->lecturers[lecturer];
        LoadLimits *limits = &loads.of[lecturer];
        *limits = (LoadLimits){0, UNLIMITED_LOAD, 0, UNLIMITED_LOAD};
        if (rules->of[RULE_MIN_LOAD].mode != MODE_OFF)
            limits->least = own_load(least[lecturer], row->min_load, 0);
        if (rules->of[RULE_MAX_LOAD].mode != MODE_OFF)
            limits->most = own_load(most[lecturer], row->max_load, UNLIMITED_LOAD);
    }
    host_free(least);
    host_free(most);
    if (rules->of[RULE_LOAD_BALANCE].mode != MODE_OFF)
        find_fair_shares(&loads);

    double average = (double)work.average, largest = (double)work.largest;
    rule_check_range(rules, RULE_MIN_LOAD, largest / CREDIT + 1);
    rule_check_range(rules, RULE_MAX_LOAD, largest / CREDIT + 1);
    rule_check_range(rules, RULE_LOAD_BALANCE,
                     2 * (double)work.total / average * largest / average + 1);
    return loads;
}

/* The square of a load, counted in average events and rounded up. */
static int64_t squared_events(const Loads *loads, int64_t load)
{
    double events = (double)load / (double)loads->work.average, square = events * events;
    int64_t whole = (int64_t)square;
    return whole + ((double)whole < square);
}

static Score breach_score(const Loads *loads, RuleId id, int64_t beyond)
{
    const Rule *rule = &loads->rules->of[id];
    int64_t credits = divide_up(beyond, CREDIT);
    if (rule->mode == MODE_HARD)
        return (Score){min_int64(credits, MOST_LOAD_BREACHES), 0};
    return (Score){0, rule->weight *
                          (id == RULE_LOAD_BALANCE ? squared_events(loads, beyond) : credits)};
}

Score load_rule_score(const Loads *loads, RuleId id, int lecturer, int64_t load)
{
    const LoadLimits *limits = &loads->of[lecturer];
    int64_t beyond = id == RULE_MAX_LOAD ? excess(load, limits->most)
                     : id == RULE_MIN_LOAD
                         ? excess(limits->least, load)
                         : excess(load, limits->fair_most) + excess(limits->fair_least, load);
    return beyond ? breach_score(loads, id, beyond) : (Score){0, 0};
}

Cost load_price(const Loads *loads, int lecturer, int64_t load)
{
    Score most = load_rule_score(loads, RULE_MAX_LOAD, lecturer, load);
    Score least = load_rule_score(loads, RULE_MIN_LOAD, lecturer, load);
    Score fair = load_rule_score(loads, RULE_LOAD_BALANCE, lecturer, load);
    return (most.hard + least.hard + fair.hard) * HARD + most.soft + least.soft + fair.soft;
}

Score idle_score(const Loads *loads)
{
    Score total = {0};
    for (int lecturer = 0; lecturer < loads->input->n_lecturers; lecturer++) {
        Score least = load_rule_score(loads, RULE_MIN_LOAD, lecturer, 0);
        Score fair = load_rule_score(loads, RULE_LOAD_BALANCE, lecturer, 0);
        total.hard += least.hard + fair.hard;
        total.soft += least.soft + fair.soft;
    }
    return total;
}

LoadText load_text(const Loads *loads, int64_t load)
{
    LoadText result;
    (void)snprintf(result.text, sizeof result.text, "%.14g %s%s", (double)load / CREDIT,
                   loads->work.unit, load == CREDIT ? "" : "s");
    return result;
}

static void report_load(const Loads *loads, RuleId rule, int lecturer, int64_t load, int64_t limit,
                        const char *limit_is, Violations *violations)
{
    int64_t beyond = load > limit ? load - limit : limit - load;
    violation_scored(violations, rule, breach_score(loads, rule, beyond),
                     (Concern){.lecturers = LIST_OF(lecturer)}, "Lecturer %s has %s; %s %s.",
                     id_text(loads->input, ID_LECTURER, lecturer), load_text(loads, load).text,
                     limit_is, load_text(loads, limit).text);
}

void judge_load(const Loads *loads, int lecturer, int64_t load, Violations *violations)
{
    const LoadLimits *limits = &loads->of[lecturer];
    if (load > limits->most)
        report_load(loads, RULE_MAX_LOAD, lecturer, load, limits->most, "the most allowed is",
                    violations);
    if (load < limits->least)
        report_load(loads, RULE_MIN_LOAD, lecturer, load, limits->least, "the least allowed is",
                    violations);
    if (load > limits->fair_most)
        report_load(loads, RULE_LOAD_BALANCE, lecturer, load, limits->fair_most,
                    "a fair share is at most", violations);
    if (load < limits->fair_least)
        report_load(loads, RULE_LOAD_BALANCE, lecturer, load, limits->fair_least,
                    "a fair share is at least", violations);
}
