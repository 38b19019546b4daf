/* Turns the rules into the tables from which the search prices its moves. */
#include <math.h>

#include "problems/exam/model.h"

/* Stops a chain at a pinned exam early. No exam is ever placed against its pin. */
#define AGAINST_PIN (64 * HARD)

typedef enum { BY_STUDENTS, BY_DIFFICULTY, BY_PAIR, NOT_WEIGHED } Weighing;

static Weighing weighing_of(const ExamModel *model, RuleId id)
{
    if (exam_rule(model, id)->mode != MODE_SOFT)
        return exam_rule_is_hard(model, id) ? BY_PAIR : NOT_WEIGHED;
    return id == RULE_DIFFICULTY_SPREAD ? BY_DIFFICULTY : BY_STUDENTS;
}

static int64_t edge_weight(const ExamModel *model, Weighing weighing, int exam, int edge)
{
    if (weighing == BY_PAIR)
        return 1;
    int other = model->neighbours.items[edge];
    return weighing == BY_DIFFICULTY ? exam_pair_difficulty(model, exam, other, model->shared[edge])
                                     : model->shared[edge];
}

/* The most weight that one exam's edges have together. */
static int64_t heaviest_exam(const ExamModel *model, Weighing weighing)
{
    int64_t most = 0;
    for (int exam = 0; exam < model->n_exams; exam++) {
        int64_t total = 0;
        for (int edge = model->neighbours.start[exam]; edge < model->neighbours.start[exam + 1];
             edge++) {
            total += edge_weight(model, weighing, exam, edge);
            if (total >= INT32_MAX)
                host_fail(FAIL_LIMIT, "Divide all headcounts or difficulties by a common factor.",
                          "exam %s has too many students in common with other exams",
                          id_text(model->base.input, ID_COURSE, model->exams[exam].course));
        }
        most = max_int64(most, total);
        host_poll();
    }
    return most;
}

static const int32_t *edge_weights(const ExamModel *model, Weighing weighing)
{
    if (weighing == BY_STUDENTS)
        return model->shared;
    const int *start = model->neighbours.start;
    int32_t *weights = NEW(int32_t, start[model->n_exams]);
    for (int exam = 0; exam < model->n_exams; exam++)
        for (int edge = start[exam]; edge < start[exam + 1]; edge++)
            weights[edge] = (int32_t)edge_weight(model, weighing, exam, edge);
    return weights;
}

/* Returns the most that the rule adds to an entry. */
static int64_t add_to_kernel(ExamModel *model, Layer *layer, RuleId id)
{
    int64_t most = 0;
    for (int early = 0; early < model->n_slots; early++) {
        host_poll();
        for (int late = early + 1; late < model->n_slots; late++) {
            int64_t near = nearness(&model->base, id, early, late);
            int64_t price = layer->unit == HARD ? near > 0 : near * exam_rule(model, id)->weight;
            if (!price)
                continue;
            if (price > INT32_MAX - layer->kernel[early * model->stride + late])
                host_fail(FAIL_LIMIT, "Divide all weights by a common factor.",
                          "the weight of rule %s is too great", rule_names[id]);
            layer->kernel[early * model->stride + late] += (int32_t)price;
            layer->kernel[late * model->stride + early] += (int32_t)price;
            model->near_to[early] = max_int(model->near_to[early], late + 1);
            model->near_from[late] = min_int(model->near_from[late], early);
            most = max_int64(most, price);
        }
    }
    return most;
}

static void add_layer(ExamModel *model, Weighing weighing)
{
    int64_t heaviest = heaviest_exam(model, weighing), dearest = 0;
    Layer *layer = &model->layers[model->n_layers++];
    *layer = (Layer){.weight = edge_weights(model, weighing),
                     .kernel = NEW(int32_t, model->n_slots * model->stride),
                     .unit = weighing == BY_PAIR ? HARD : 1};
    for (int i = 0; i < COUNT_OF(spacing_rules); i++) {
        RuleId id = spacing_rules[i];
        if (weighing_of(model, id) != weighing)
            continue;
        int64_t most = add_to_kernel(model, layer, id);
        rule_check_range(model->base.rules, id,
                         (double)heaviest * (double)most /
                             max_int(1, exam_rule(model, id)->weight));
        rule_check_breaches(model->base.rules, id, (double)heaviest);
        dearest += most;
    }
    model->narrow =
        model->n_layers == 1 && layer->unit == 1 && (double)heaviest * (double)dearest < INT32_MAX;
}

/* The first layer also shows where an exam has neighbours, so each edge has weight in it. */
static void build_layers(ExamModel *model)
{
    model->near_from = sets_new(model->n_slots);
    model->near_to = sets_new(model->n_slots);
    bool used[NOT_WEIGHED + 1] = {0};
    for (int i = 0; i < N_SPACING_RULES; i++)
        used[weighing_of(model, spacing_rules[i])] = true;
    for (int exam = 0; exam < model->n_exams; exam++)
        used[BY_STUDENTS] |= !model->exams[exam].difficulty;
    for (Weighing weighing = BY_STUDENTS; weighing <= BY_PAIR; weighing++)
        if (used[weighing])
            add_layer(model, weighing);
    if (!model->n_layers)
        add_layer(model, BY_STUDENTS);
}

static void price_slots(ExamModel *model)
{
    model->slot_price = NEW(const Cost *, model->n_exams);
    for (int exam = 0; exam < model->n_exams; exam++) {
        int pin = model->exams[exam].pinned_slot;
        Cost *row = pin == NONE ? NULL : NEW(Cost, model->n_slots);
        for (int slot = 0; row && slot < model->n_slots; slot++)
            row[slot] = slot == pin ? model->base.start_prices[exam][slot] : AGAINST_PIN;
        model->slot_price[exam] = row ? row : model->base.start_prices[exam];
    }
}

static Cost spacing_price(const ExamModel *model, const LinkEnd *link, int early, int late)
{
    Cost price = 0;
    for (int i = 0; i < N_SPACING_RULES; i++) {
        RuleId id = spacing_rules[i];
        int64_t near = rule_is_on(&model->base, id) ? nearness(&model->base, id, early, late) : 0;
        near *= id == RULE_DIFFICULTY_SPREAD && !exam_rule_is_hard(model, id)
                    ? exam_pair_difficulty(model, link->own, link->other, link->shared)
                    : link->shared;
        price += rule_price(exam_rule(model, id), near);
    }
    return price;
}

Cost link_price_by_times(const ExamModel *model, const LinkEnd *link, int slot, int other)
{
    const Model *base = &model->base;
    int first = link->is_first ? slot : other, second = link->is_first ? other : slot;
    if (link->link)
        return holds_in_time(base, link->link, first, second) ? 0 : link->price;
    if (link->binding == BY_OVERRUN)
        return first < second && second < event_time(base, link->longer, first).end &&
                       second >=
                           event_time(base, link->is_first ? link->own : link->other, first).end
                   ? link->price
                   : 0;
    int end = event_time(base, link->own, slot).end,
        other_end = event_time(base, link->other, other).end;
    if (!(link->allowed & arrangement(base->calendar.day, slot, end, other, other_end)))
        return link->price;
    return link->binding != BY_SPACING ? 0
           : slot < other              ? spacing_price(model, link, end - 1, other)
                                       : spacing_price(model, link, other_end - 1, slot);
}

Cost exam_room_price(const ExamModel *model, int room, int slot)
{
    return rule_price(exam_rule(model, RULE_ROOM_PENALTY), model->base.input->rooms[room].penalty) +
           level_price(&model->base, ID_ROOM, room, slot);
}

Cost exam_room_surcharge(const ExamModel *model, int exam, int room, int slot)
{
    const Model *base = &model->base;
    const Rule *rule = exam_rule(model, RULE_ROOM_PENALTY);
    Cost price = base->exceptions[ID_ROOM]
                     ? exceptions_price(base, ID_ROOM, room, base->parties[exam].held, slot)
                     : 0;
    if (model->exams[exam].has_needs)
        price += rule_price(rule, room_penalty(base, &base->events[exam], room)) -
                 rule_price(rule, base->input->rooms[room].penalty);
    return price;
}

static void check_room_ranges(const ExamModel *model)
{
    const Rules *rules = model->base.rules;
    double parts = model->most_parts * (model->has_office ? model->base.calendar.most_a_day : 1.0);
    for (int room = 0; room < model->n_rooms; room++)
        rule_check_range(rules, RULE_ROOM_PENALTY, parts * model->base.input->rooms[room].penalty);
    for (int i = 0; i < model->base.input->n_course_rooms; i++)
        rule_check_range(rules, RULE_ROOM_PENALTY,
                         parts * model->base.input->course_rooms[i].penalty);
    if (model->base.has_room_parts)
        rule_check_range(rules, RULE_ROOM_CAPACITY, parts * model->n_exams);
    rule_check_range(rules, RULE_ROOM_SPLIT,
                     parts * (1 + rules->of[RULE_ROOM_SPLIT].settings[ROOM_SPLIT_BUILDING]));
    static const RuleId per_part[] = {RULE_ROOM_CLASH,      RULE_ROOM_FIT,    RULE_ROOM_EXCLUSIVE,
                                      RULE_MIXED_DURATIONS, RULE_UNAVAILABLE, RULE_PREFERENCE,
                                      RULE_ACCOMMODATION};
    for (int i = 0; i < COUNT_OF(per_part); i++)
        rule_check_range(rules, per_part[i], 2 * parts);
}

static void check_link_ranges(const ExamModel *model, int exam)
{
    const Rules *rules = model->base.rules;
    double students = 0, difficulty = 0;
    FOR_EACH_LINK (link, model, exam) {
        students += link->shared;
        difficulty += (double)exam_pair_difficulty(model, exam, link->other, link->shared);
    }
    rule_check_range(rules, RULE_STUDENT_CLASH, students);
    for (int i = 0; students > 0 && i < N_SPACING_RULES; i++)
        if (rules->of[spacing_rules[i]].mode == MODE_SOFT)
            rule_check_range(
                rules, spacing_rules[i],
                most_nearness(&model->base, spacing_rules[i]) *
                    (spacing_rules[i] == RULE_DIFFICULTY_SPREAD ? difficulty : students));
}

static void check_ranges(const ExamModel *model)
{
    const Rules *rules = model->base.rules;
    double windows = fmin(model->windows.count, rules->of[RULE_MAX_EXAMS].settings[MAX_EXAMS_DAYS]);
    rule_check_range(rules, RULE_STUDENT_CLASH, (double)heaviest_exam(model, BY_STUDENTS));
    for (int exam = 0; exam < model->n_exams; exam++) {
        IntList cohorts = list_at(&model->exam_cohorts, exam);
        double students = 0, links = model->link_start[exam + 1] - model->link_start[exam];
        FOR_EACH_IN (cohort, cohorts)
            students += (double)model->base.cohorts.headcount[cohort];
        rule_check_range(rules, RULE_MAX_EXAMS, students * windows);
        rule_check_breaches(rules, RULE_MAX_EXAMS, cohorts.count * windows);
        rule_check_range(rules, RULE_SLOT_SEATS, model->exams[exam].seats);
        rule_check_range(rules, RULE_LECTURER_CLASH, links);
        rule_check_range(rules, RULE_PAPER_CLASH,
                         model->base.courses[model->exams[exam].course].papers);
        check_link_ranges(model, exam);
    }
    check_room_ranges(model);
}

void exam_build_prices(ExamModel *model)
{
    model->stride = (model->n_slots + LANES - 1) / LANES * LANES;
    check_ranges(model);
    build_layers(model);
    price_slots(model);
    for (int slot = 0; slot < model->n_slots; slot++)
        model->counts_seats |= model->base.input->slots[slot].seats != NONE &&
                               exam_rule(model, RULE_SLOT_SEATS)->mode != MODE_OFF;
    model->soft_extras = (model->counts_seats && !exam_rule_is_hard(model, RULE_SLOT_SEATS)) ||
                         exam_rule(model, RULE_MAX_EXAMS)->mode == MODE_SOFT || model->n_accounts;
    for (int i = 0; i < model->link_start[model->n_exams]; i++)
        model->soft_extras |=
            model->links[i].price != HARD || model->links[i].binding == BY_SPACING;
    bool counts_more =
        model->counts_seats || model->windows.count || model->n_accounts || model->has_office;
    model->timing_only = !model->most_parts && !counts_more;
    for (int e = 0; e < model->n_exams; e++) {
        Exam *exam = &model->exams[e];
        exam->has_extras = counts_more || model->base.has_room_parts || exam->parts > 1 ||
                           exam->has_own_prices || model->link_start[e] != model->link_start[e + 1];
    }
    for (int exam = 0; exam < model->n_exams; exam++)
        model->base.problem.bound += soft_part(least_start_price(&model->base, exam));
}
