#include "problems/day_rules.h"

#include <stdio.h>

#include "engine/text.h"

static RuleId first_day_rule(IdKind kind)
{
    return kind == ID_STUDENT ? RULE_STUDENT_MAX_CONSECUTIVE : RULE_LECTURER_MAX_CONSECUTIVE;
}

/* To the nearest slot of the mean length. */
static int slots_in_hours(const Calendar *calendar, int hours)
{
    int64_t total = 0;
    for (int slot = 0; slot < calendar->n_slots; slot++)
        total += calendar->slots[slot].ends - calendar->slots[slot].starts;
    int64_t wanted = (int64_t)hours * 3600 * calendar->n_slots;
    return (int)max_int64(1, (wanted + total / 2) / max_int64(total, 1));
}

DayLimits *day_limits(const Input *input, const Calendar *calendar, const Rules *rules, IdKind kind)
{
    int first = (int)first_day_rule(kind);
    DayLimits usual = {{slots_in_hours(calendar, 4), slots_in_hours(calendar, 8), NO_LIMIT, 0}};
    for (int i = 0; i < DAY_RULES; i++) {
        const Rule *rule = &rules->of[first + i];
        if (rule->mode == MODE_OFF)
            usual.of[i] = NO_LIMIT;
        else if (rule->settings[0] != NONE)
            usual.of[i] = rule->settings[0];
    }
    DayLimits *limits = NEW(DayLimits, input->ids[kind].count);
    for (int person = 0; person < input->ids[kind].count; person++)
        limits[person] = usual;
    for (int i = 0; i < input->n_limits; i++) {
        const LimitRow *row = &input->limits[i];
        int person = kind == ID_STUDENT ? row->student : row->lecturer, rule = row->rule - first;
        if (person != NONE && rule >= 0 && rule < DAY_RULES &&
            rules->of[row->rule].mode != MODE_OFF)
            limits[person].of[rule] = row->value;
    }
    return limits;
}

Concern person_concern(const Person *person)
{
    return person->kind == ID_STUDENT ? (Concern){.students = person->ids}
                                      : (Concern){.lecturers = person->ids};
}

const char *person_has(const Input *input, const Person *person)
{
    static char phrase[640];
    int count = person->ids.count;
    (void)snprintf(phrase, sizeof phrase, "%s%s %s %s",
                   person->kind == ID_STUDENT ? "Student" : "Lecturer", plural(count),
                   ids_phrase(input, person->kind, person->ids), count == 1 ? "has" : "have");
    return phrase;
}

DayShape day_shape(const Calendar *calendar, int day, const bool *busy, int row_limit)
{
    DayShape shape = {0};
    int row = 0, free_since_busy = 0;
    for (int slot = calendar->first_slot[day]; slot < calendar->first_slot[day + 1]; slot++) {
        if (!busy[slot] || !(calendar->joins[day] >> calendar->position[slot] & 1))
            row = 0;
        if (!busy[slot]) {
            free_since_busy++;
            continue;
        }
        shape.idle += shape.busy ? free_since_busy : 0;
        free_since_busy = 0;
        shape.busy++;
        shape.past_row += ++row > row_limit;
        shape.longest_row = max_int(shape.longest_row, row);
    }
    return shape;
}

static void judge_day(const Input *input, const Person *person, const char *day, DayShape shape,
                      Violations *violations)
{
    int first = (int)first_day_rule(person->kind);
    const int *limit = person->limits.of;
    int64_t over_daily = excess(shape.busy, limit[MAX_DAILY]);
    int64_t over_idle = excess(shape.idle, limit[IDLE_TIME]);
    if (shape.past_row)
        violation(violations, first + MAX_CONSECUTIVE, shape.past_row * person->headcount,
                  person_concern(person), "%s %d slots in a row on %s%s; the limit is %d.",
                  person_has(input, person), shape.longest_row, day, person->when,
                  limit[MAX_CONSECUTIVE]);
    if (over_daily)
        violation(violations, first + MAX_DAILY, over_daily * person->headcount,
                  person_concern(person), "%s %d busy slot%s on %s%s; the limit is %d.",
                  person_has(input, person), shape.busy, plural(shape.busy), day, person->when,
                  limit[MAX_DAILY]);
    if (over_idle)
        violation(violations, first + IDLE_TIME, over_idle * person->headcount,
                  person_concern(person), "%s %d idle slot%s on %s%s.", person_has(input, person),
                  shape.idle, plural(shape.idle), day, person->when);
}

void judge_day_rules(const Input *input, const Calendar *calendar, const Person *person,
                     const bool *busy, Violations *violations)
{
    int days = 0;
    for (int day = 0; day < calendar->n_days; day++) {
        DayShape shape = day_shape(calendar, day, busy, person->limits.of[MAX_CONSECUTIVE]);
        if (!shape.busy)
            continue;
        days++;
        judge_day(input, person, day_text(&calendar->slots[calendar->first_slot[day]]).text, shape,
                  violations);
    }
    RuleId id = first_day_rule(person->kind) + MAX_DAYS;
    const Rule *rule = &violations->rules->of[id];
    int64_t over = excess(days, person->limits.of[MAX_DAYS]);
    if (over)
        violation_priced(violations, id,
                         rule_unit(rule) * over * (rule->mode == MODE_HARD ? 1 : person->headcount),
                         person_concern(person), "%s to come in on %d day%s%s; the limit is %d.",
                         person_has(input, person), days, plural(days), person->when,
                         person->limits.of[MAX_DAYS]);
}
