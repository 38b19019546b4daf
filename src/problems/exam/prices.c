/* Turns the rules into the tables from which the search prices its moves. */
#include <math.h>
#include <string.h>

#include "problems/exam/model.h"

/* Stops a chain at a pinned exam early. No exam is ever placed against its pin. */
#define AGAINST_PIN (64 * HARD)

#define MOST_HALVINGS 24

static const RuleId spacing_rules[] = {RULE_DIFFICULTY_SPREAD, RULE_PROXIMITY, RULE_TWO_IN_A_ROW,
                                       RULE_TWO_IN_A_DAY};

typedef enum { BY_STUDENTS, BY_DIFFICULTY, BY_PAIR, NOT_WEIGHED } Weighing;

static Weighing weighing_of(const ExamModel *model, RuleId id)
{
    if (exam_rule(model, id)->mode != MODE_SOFT)
        return exam_rule_is_hard(model, id) ? BY_PAIR : NOT_WEIGHED;
    return id == RULE_DIFFICULTY_SPREAD ? BY_DIFFICULTY : BY_STUDENTS;
}

/* How near two different slots are under a spacing rule. */
static int nearness(const ExamModel *model, RuleId id, int early, int late)
{
    const int *settings = exam_rule(model, id)->settings;
    int gap = late - early, days = model->input->slots[late].day - model->input->slots[early].day;
    if (id == RULE_TWO_IN_A_ROW)
        return !days && gap == 1;
    if (id == RULE_TWO_IN_A_DAY)
        return !days && gap > 1;
    if (id == RULE_DIFFICULTY_SPREAD)
        return days ? days == 1 : 16 >> min_int(gap, 3);
    if (gap > settings[PROXIMITY_WINDOW])
        return 0;
    return settings[PROXIMITY_DECAY] == DECAY_FLAT ? 1 : 1 << (settings[PROXIMITY_WINDOW] - gap);
}

static int64_t edge_weight(const ExamModel *model, Weighing weighing, int exam, int edge)
{
    if (weighing == BY_PAIR)
        return 1;
    int other = model->neighbours.items[edge];
    int difficulty = model->exams[exam].difficulty + model->exams[other].difficulty;
    return (int64_t)model->shared[edge] * (weighing == BY_DIFFICULTY ? difficulty : 1);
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
                          id_text(model->input, ID_COURSE, model->exams[exam].course));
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
            int64_t near = nearness(model, id, early, late);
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

static bool weighing_is_used(const ExamModel *model, Weighing weighing)
{
    for (int i = 0; i < COUNT_OF(spacing_rules); i++)
        if (weighing_of(model, spacing_rules[i]) == weighing)
            return true;
    return false;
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
        rule_check_range(&model->rules, id,
                         (double)heaviest * (double)most /
                             max_int(1, exam_rule(model, id)->weight));
        rule_check_breaches(&model->rules, id, (double)heaviest);
        dearest += most;
    }
    model->narrow =
        model->n_layers == 1 && layer->unit == 1 && (double)heaviest * (double)dearest < INT32_MAX;
}

static bool has_effortless_exam(const ExamModel *model)
{
    for (int exam = 0; exam < model->n_exams; exam++)
        if (!model->exams[exam].difficulty)
            return true;
    return false;
}

/* The first layer also shows where an exam has neighbours, so each edge has weight in it. */
static void build_layers(ExamModel *model)
{
    const Rule *proximity = exam_rule(model, RULE_PROXIMITY);
    if (proximity->mode != MODE_OFF && proximity->settings[PROXIMITY_DECAY] == DECAY_HALVING &&
        proximity->settings[PROXIMITY_WINDOW] > MOST_HALVINGS)
        host_fail(FAIL_PARAMETER, "Use a shorter window, or \"decay\": \"flat\".",
                  "rule proximity has window %d; the limit with halving decay is %d",
                  proximity->settings[PROXIMITY_WINDOW], MOST_HALVINGS);
    model->near_from = sets_new(model->n_slots);
    model->near_to = sets_new(model->n_slots);
    for (Weighing weighing = BY_STUDENTS; weighing <= BY_PAIR; weighing++)
        if (weighing_is_used(model, weighing) ||
            (weighing == BY_STUDENTS && has_effortless_exam(model)))
            add_layer(model, weighing);
    if (!model->n_layers)
        add_layer(model, BY_STUDENTS);
}

/* Per slot, for one exam and one kind of subject: how many say no, and the levels given up. */
typedef struct {
    int64_t *refusals, *regret;
} Opinion;

static void hear(const ExamModel *model, Opinion *opinion, IdKind kind, int id, int headcount)
{
    const uint8_t *levels = model->hours[kind].levels[id];
    for (int slot = 0; levels && slot < model->n_slots; slot++)
        if (levels[slot] == LEVEL_NO)
            opinion->refusals[slot] += headcount;
        else
            opinion->regret[slot] += (int64_t)headcount * (levels[model->n_slots] - levels[slot]);
}

/* Adds an opinion to a row of prices, and clears it. */
static void price_opinion(const ExamModel *model, Opinion *opinion, Cost *row)
{
    int64_t refusals = 0, regret = 0;
    for (int slot = 0; slot < model->n_slots; slot++) {
        refusals = max_int64(refusals, opinion->refusals[slot]);
        regret = max_int64(regret, opinion->regret[slot]);
    }
    if (!refusals && !regret)
        return;
    rule_check_range(&model->rules, RULE_UNAVAILABLE, (double)refusals);
    rule_check_range(&model->rules, RULE_PREFERENCE, (double)regret);
    for (int slot = 0; slot < model->n_slots; slot++) {
        row[slot] += rule_price(exam_rule(model, RULE_UNAVAILABLE), opinion->refusals[slot]) +
                     rule_price(exam_rule(model, RULE_PREFERENCE), opinion->regret[slot]);
        opinion->refusals[slot] = opinion->regret[slot] = 0;
    }
}

static void price_availability(const ExamModel *model, int course, Opinion *opinion, Cost *row)
{
    hear(model, opinion, ID_COURSE, course, 1);
    price_opinion(model, opinion, row);
    FOR_EACH_IN (lecturer, list_at(&model->lecturers, course))
        hear(model, opinion, ID_LECTURER, lecturer, 1);
    price_opinion(model, opinion, row);
    FOR_EACH_IN (i, list_at(&model->rated_registrations, course)) {
        const RegistrationRow *registration = &model->input->registrations[i];
        hear(model, opinion, ID_STUDENT, registration->student, registration->headcount);
    }
    price_opinion(model, opinion, row);
}

static Cost plain_slot_price(const ExamModel *model, int e, int slot)
{
    const Exam *exam = &model->exams[e];
    const Rule *changes = exam_rule(model, RULE_CHANGES);
    bool moved = exam->old_slot != NONE && slot != exam->old_slot;
    if (exam->pinned_slot != NONE && slot != exam->pinned_slot)
        return AGAINST_PIN;
    return rule_price(exam_rule(model, RULE_SLOT_LENGTH), !exam_fits_slot(model, e, slot)) +
           rule_price(exam_rule(model, RULE_SLOT_PENALTY), model->input->slots[slot].penalty) +
           rule_price(exam_rule(model, RULE_FRONT_LOAD),
                      exam->large && slot >= model->first_late_slot) +
           rule_price(changes, moved ? changes->settings[EXAM_CHANGE_TIME] : 0);
}

#define REMEMBERED_ROWS 4096

/* Most exams have one of a few rows, and sharing them keeps those in the cache. */
static const Cost *shared_row(const Cost **remembered, const Cost *row, int n_slots)
{
    size_t bytes = (size_t)n_slots * sizeof *row;
    Random hash = {0};
    for (int slot = 0; slot < n_slots; slot++)
        hash.state = random_bits(&hash) ^ (uint64_t)row[slot];
    const Cost **known = &remembered[random_bits(&hash) % REMEMBERED_ROWS];
    if (!*known || memcmp(*known, row, bytes) != 0)
        *known = memcpy(NEW(Cost, n_slots), row, bytes);
    return *known;
}

static void price_slots(ExamModel *model)
{
    const Input *input = model->input;
    Opinion opinion = {NEW(int64_t, model->n_slots), NEW(int64_t, model->n_slots)};
    const Cost **remembered = NEW(const Cost *, REMEMBERED_ROWS);
    Cost *row = NEW(Cost, model->n_slots);

    model->slot_price = NEW(const Cost *, model->n_exams);
    for (int exam = 0; exam < model->n_exams; exam++) {
        int course = model->exams[exam].course;
        host_poll();
        for (int slot = 0; slot < model->n_slots; slot++)
            row[slot] = plain_slot_price(model, exam, slot);
        if (input->n_availability)
            price_availability(model, course, &opinion, row);
        model->slot_price[exam] = shared_row(remembered, row, model->n_slots);
    }
    host_free(opinion.refusals);
    host_free(opinion.regret);
    host_free((void *)remembered);
    host_free(row);
}

Cost exam_room_price(const ExamModel *model, int room, int slot)
{
    return rule_price(exam_rule(model, RULE_ROOM_PENALTY), model->input->rooms[room].penalty) +
           hour_price(&model->hours[ID_ROOM], room, slot);
}

static void check_room_ranges(const ExamModel *model)
{
    const Rules *rules = &model->rules;
    double parts = model->most_parts;
    for (int room = 0; room < model->n_rooms; room++)
        rule_check_range(rules, RULE_ROOM_PENALTY, parts * model->input->rooms[room].penalty);
    rule_check_range(rules, RULE_ROOM_SPLIT,
                     parts * (1 + rules->of[RULE_ROOM_SPLIT].settings[ROOM_SPLIT_BUILDING]));
    static const RuleId per_part[] = {RULE_ROOM_CLASH,      RULE_ROOM_FIT,    RULE_ROOM_EXCLUSIVE,
                                      RULE_MIXED_DURATIONS, RULE_UNAVAILABLE, RULE_PREFERENCE};
    for (int i = 0; i < COUNT_OF(per_part); i++)
        rule_check_range(rules, per_part[i], 2 * parts);
}

static void check_ranges(const ExamModel *model)
{
    const Rules *rules = &model->rules;
    const int *changes = rules->of[RULE_CHANGES].settings;
    double windows = fmin(model->windows.count, rules->of[RULE_MAX_EXAMS].settings[MAX_EXAMS_DAYS]);
    if (model->input->n_baseline)
        rule_check_range(rules, RULE_CHANGES,
                         changes[EXAM_CHANGE_TIME] + changes[EXAM_CHANGE_ROOM]);
    rule_check_range(rules, RULE_STUDENT_CLASH, (double)heaviest_exam(model, BY_STUDENTS));
    for (int slot = 0; slot < model->n_slots; slot++)
        rule_check_range(rules, RULE_SLOT_PENALTY, model->input->slots[slot].penalty);
    for (int exam = 0; exam < model->n_exams; exam++) {
        IntList cohorts = list_at(&model->exam_cohorts, exam);
        double students = 0, ties = model->tie_start[exam + 1] - model->tie_start[exam];
        FOR_EACH_IN (cohort, cohorts)
            students += (double)model->cohorts.headcount[cohort];
        rule_check_range(rules, RULE_MAX_EXAMS, students * windows);
        rule_check_breaches(rules, RULE_MAX_EXAMS, cohorts.count * windows);
        rule_check_range(rules, RULE_ROOM_CAPACITY, model->exams[exam].seats);
        rule_check_range(rules, RULE_SLOT_SEATS, model->exams[exam].seats);
        rule_check_range(rules, RULE_RELATION, ties);
        rule_check_range(rules, RULE_LECTURER_CLASH, ties);
    }
    check_room_ranges(model);
}

/* Every exam costs at least what its cheapest slot does. */
static int64_t least_cost(const ExamModel *model)
{
    int64_t total = 0;
    for (int exam = 0; exam < model->n_exams; exam++) {
        Cost least = model->slot_price[exam][0];
        for (int slot = 1; slot < model->n_slots; slot++)
            least = min_int64(least, model->slot_price[exam][slot]);
        total += soft_part(least);
    }
    return total;
}

void exam_build_prices(ExamModel *model)
{
    model->stride = (model->n_slots + LANES - 1) / LANES * LANES;
    check_ranges(model);
    build_layers(model);
    price_slots(model);
    for (int slot = 0; slot < model->n_slots; slot++)
        model->counts_seats |= model->input->slots[slot].seats != NONE &&
                               exam_rule(model, RULE_SLOT_SEATS)->mode != MODE_OFF;
    model->soft_extras = (model->counts_seats && !exam_rule_is_hard(model, RULE_SLOT_SEATS)) ||
                         exam_rule(model, RULE_MAX_EXAMS)->mode == MODE_SOFT;
    for (int i = 0; i < model->tie_start[model->n_exams]; i++)
        model->soft_extras |= model->ties[i].price != HARD;
    model->timing_only = !model->most_parts && !model->counts_seats && !model->windows.count;
    model->problem.bound = least_cost(model);
}
