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

static void add_breach(DayBreaches *breaches, DayBreach breach)
{
    if (breach.extent > 0)
        APPEND(breaches->items, breaches->count) = breach;
}

void find_day_breaches(const Calendar *calendar, IdKind kind, const DayLimits *limits,
                       const bool *busy, DayBreaches *breaches)
{
    const int *limit = limits->of;
    int first = (int)first_day_rule(kind), days = 0;
    for (int day = 0; day < calendar->n_days; day++) {
        DayShape shape = day_shape(calendar, day, busy, limit[MAX_CONSECUTIVE]);
        days += shape.busy > 0;
        add_breach(breaches, (DayBreach){first + MAX_CONSECUTIVE, day, shape.longest_row,
                                         limit[MAX_CONSECUTIVE], shape.past_row});
        add_breach(breaches, (DayBreach){first + MAX_DAILY, day, shape.busy, limit[MAX_DAILY],
                                         shape.busy - limit[MAX_DAILY]});
        add_breach(breaches, (DayBreach){first + IDLE_TIME, day, shape.idle, limit[IDLE_TIME],
                                         shape.idle - limit[IDLE_TIME]});
    }
    add_breach(breaches,
               (DayBreach){first + MAX_DAYS, NONE, days, limit[MAX_DAYS], days - limit[MAX_DAYS]});
}

/* What follows "Student A has". */
static void word_breach(Text *text, DayBreach breach, const char *day, const char *when)
{
    int amount = breach.amount;
    switch (breach.rule) {
    case RULE_STUDENT_MAX_CONSECUTIVE:
    case RULE_LECTURER_MAX_CONSECUTIVE:
        text_append(text, "%d slot%s in a row on %s%s; the limit is %d", amount, plural(amount),
                    day, when, breach.limit);
        break;
    case RULE_STUDENT_MAX_DAILY:
    case RULE_LECTURER_MAX_DAILY:
        text_append(text, "%d busy slot%s on %s%s; the limit is %d", amount, plural(amount), day,
                    when, breach.limit);
        break;
    case RULE_STUDENT_MAX_DAYS:
    case RULE_LECTURER_MAX_DAYS:
        text_append(text, "to come in on %d day%s%s; the limit is %d", amount, plural(amount), when,
                    breach.limit);
        break;
    case RULE_DAILY_BALANCE:
        text_append(text, "%d busy slots on %s%s; an even share of the week is %d", amount, day,
                    when, breach.limit);
        break;
    case RULE_SINGLE_CLASS_DAY:
        text_append(text, "to come in for a single meeting on %s%s", day, when);
        break;
    case RULE_ISOLATED_MEETING:
        text_append(text, "%d meeting%s with no other just before or after on %s%s", amount,
                    plural(amount), day, when);
        break;
    default:
        text_append(text, "%d idle slot%s on %s%s", amount, plural(amount), day, when);
    }
}

void report_day_breach(const Input *input, const Calendar *calendar, const Person *person,
                       DayBreach breach, int times, Violations *violations)
{
    const Rule *rule = &violations->rules->of[breach.rule];
    Score price = {0};
    if (rule->mode == MODE_HARD)
        price.hard = (int64_t)times * (breach.day == NONE ? breach.extent : 1);
    else if (rule->mode == MODE_SOFT)
        price.soft = person->headcount * breach.extent * rule->weight;

    Text text = {0};
    word_breach(&text, breach,
                day_text(&calendar->slots[calendar->first_slot[max_int(breach.day, 0)]]).text,
                person->when);
    violation_scored(violations, (RuleId)breach.rule, price, person_concern(person), "%s %s.",
                     person_has(input, person), text.data);
    host_free(text.data);
}

void judge_day_rules(const Input *input, const Calendar *calendar, const Person *person,
                     const bool *busy, Violations *violations)
{
    DayBreaches breaches = {0};
    find_day_breaches(calendar, person->kind, &person->limits, busy, &breaches);
    for (int i = 0; i < breaches.count; i++)
        report_day_breach(input, calendar, person, breaches.items[i], 1, violations);
    if (breaches.items)
        host_free(breaches.items);
}
