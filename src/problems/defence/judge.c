/* The defence rules, stated plainly. */
#include "engine/text.h"
#include "problems/defence/model.h"

typedef struct {
    const Defences *model;
    const Input *input;
    const int32_t *genes;
    Violations *violations;
    int64_t *loads;                   /* per lecturer */
    Pairs lecturers, rooms, students; /* who has which defence */
} Judge;

static const int32_t *value_at(const Judge *judge, int id)
{
    return gene_of(&judge->model->problem, judge->genes, id);
}

static Span span_of(const Judge *judge, int id)
{
    return calendar_span(&judge->model->calendar, value_at(judge, id)[GENE_SLOT],
                         judge->input->defences[id].minutes);
}

static void judge_presence(Judge *judge, const Hours *hours, Pairs *has, int who, int id)
{
    if (who == NONE)
        return;
    pairs_add(has, who, id);
    for (int i = 0; i < span_of(judge, id).slots; i++)
        judge_hour(hours, who, value_at(judge, id)[GENE_SLOT] + i,
                   (Concern){.defences = LIST_OF(id)}, judge->violations);
}

static void judge_place(Judge *judge, int id)
{
    const Input *input = judge->input;
    int slot = value_at(judge, id)[GENE_SLOT], room = value_at(judge, id)[GENE_ROOM];
    Concern about = {.defences = LIST_OF(id), .room = LIST_OF(room), .slot = LIST_OF(slot)};
    const char *name = id_text(input, ID_DEFENCE, id);
    TimeText time = slot_text(&input->slots[slot]);
    violation(judge->violations, RULE_SLOT_LENGTH, !span_of(judge, id).fits, about,
              "Defence %s needs %d minutes, which do not fit at %s.", name,
              input->defences[id].minutes, time.text);
    violation(judge->violations, RULE_SLOT_PENALTY, input->slots[slot].penalty, about,
              "Defence %s is at %s, which has a penalty of %d.", name, time.text,
              input->slots[slot].penalty);
    if (room != NONE)
        violation(judge->violations, RULE_ROOM_PENALTY, input->rooms[room].penalty, about,
                  "Defence %s is in room %s, which has a penalty of %d.", name,
                  id_text(input, ID_ROOM, room), input->rooms[room].penalty);
    judge_presence(judge, &judge->model->room_hours, &judge->rooms, room, id);
    judge_presence(judge, &judge->model->student_hours, &judge->students,
                   input->defences[id].student, id);

    Place before = judge->model->defences[id].before;
    const int *extent = judge->model->rules->of[RULE_CHANGES].settings;
    if (before.slot != NONE && before.slot != slot)
        violation(judge->violations, RULE_CHANGES, extent[DEFENCE_CHANGE_TIME], about,
                  "Defence %s has moved from %s to %s.", name,
                  slot_text(&input->slots[before.slot]).text, time.text);
    if (before.room != NONE && before.room != room)
        violation(judge->violations, RULE_CHANGES, extent[DEFENCE_CHANGE_ROOM], about,
                  "Defence %s has moved from room %s to %s.", name,
                  id_text(input, ID_ROOM, before.room), id_text(input, ID_ROOM, room));
}

/* Charges for each of `wanted` who has no seat, as far as there are seats for them. */
static void judge_absent(const Judge *judge, RuleId rule, Cost each, int id, IntList wanted,
                         int n_seats, const char *who)
{
    const Defence *defence = &judge->model->defences[id];
    int *items = NEW(int, wanted.count);
    IntList absent = {items, 0};
    FOR_EACH_IN (lecturer, wanted)
        if (!attends(defence, value_at(judge, id), lecturer))
            items[absent.count++] = lecturer;
    violation_priced(judge->violations, rule, each * (absent.count - excess(wanted.count, n_seats)),
                     (Concern){.defences = LIST_OF(id), .lecturers = absent},
                     "Defence %s is without lecturer%s %s, who %s.",
                     id_text(judge->input, ID_DEFENCE, id), plural(absent.count),
                     ids_phrase(judge->input, ID_LECTURER, absent), who);
    host_free(items);
}

static void judge_empty_seats(const Judge *judge, int id, int empty)
{
    const Defences *model = judge->model;
    Concern about = {.defences = LIST_OF(id)};
    const char *name = id_text(judge->input, ID_DEFENCE, id);
    violation_priced(judge->violations, RULE_COMMITTEE,
                     empty * rule_unit(&model->rules->of[RULE_COMMITTEE]), about,
                     "Defence %s is %d examiner%s short: they must differ from each other and from "
                     "its supervisors.",
                     name, empty, plural(empty));
    if (model->fields.rule->mode == MODE_SOFT)
        violation(judge->violations, RULE_FIELD_DISTANCE,
                  (int64_t)empty *
                      field_extent(&model->fields, judge->input->defences[id].field, NONE),
                  about, "Defence %s has %d empty seat%s, and so nobody there in its field.", name,
                  empty, plural(empty));
}

static void judge_committee(Judge *judge, int id)
{
    const Defences *model = judge->model;
    const Input *input = judge->input;
    const Rule *rules = model->rules->of;
    const Defence *defence = &model->defences[id];
    Concern about = {.defences = LIST_OF(id)};
    int items[MAX_EXAMINERS], field = input->defences[id].field, n_examiners = defence->n_seats;
    FOR_EACH_IN (lecturer, defence->fixed) {
        judge_presence(judge, &model->lecturer_hours, &judge->lecturers, lecturer, id);
        if (!list_has(defence->supervisors, lecturer)) {
            judge_field(&model->fields, field, lecturer, about, judge->violations);
            n_examiners++;
        } else if (list_has(defence->examiners, lecturer))
            violation(judge->violations, RULE_COMMITTEE, 1,
                      (Concern){.defences = about.defences, .lecturers = LIST_OF(lecturer)},
                      "Lecturer %s both supervises and examines defence %s.",
                      id_text(input, ID_LECTURER, lecturer), id_text(input, ID_DEFENCE, id));
    }
    IntList chosen = chosen_examiners(defence, value_at(judge, id), items);
    FOR_EACH_IN (lecturer, chosen) {
        judge_presence(judge, &model->lecturer_hours, &judge->lecturers, lecturer, id);
        judge_field(&model->fields, field, lecturer, about, judge->violations);
        judge->loads[lecturer] += CREDIT;
    }
    judge_empty_seats(judge, id, defence->n_seats - chosen.count);
    judge_absent(judge, RULE_EXAMINER_CONTINUITY, rule_unit(&rules[RULE_EXAMINER_CONTINUITY]), id,
                 defence->previous, n_examiners, "examined at the previous stage");
    judge_absent(
        judge, RULE_CHANGES,
        rule_price(&rules[RULE_CHANGES], rules[RULE_CHANGES].settings[DEFENCE_CHANGE_LECTURER]), id,
        defence->baseline, defence->n_seats, "attended it in the baseline");
}

/* Per slot: which of these defences are under way. */
static Lists by_slot(const Judge *judge, IntList ids)
{
    Pairs pairs = {0};
    FOR_EACH_IN (id, ids)
        for (int i = 0; i < span_of(judge, id).slots; i++)
            pairs_add(&pairs, value_at(judge, id)[GENE_SLOT] + i, id);
    return lists_from_pairs(&pairs, judge->input->n_slots);
}

static void judge_clashes(const Judge *judge, RuleId rule, IdKind kind, int who, const Lists *slots)
{
    const Input *input = judge->input;
    for (int slot = 0; slot < slots->count; slot++) {
        IntList ids = list_at(slots, slot);
        if (ids.count < 2)
            continue;
        Concern about = concern_with((Concern){.defences = ids, .slot = LIST_OF(slot)}, kind, &who);
        Cost unit = rule_unit(&judge->model->rules->of[rule]);
        Score price = {hard_part(unit) * (ids.count - 1), soft_part(unit) * (ids.count - 1)};
        violation_scored(judge->violations, rule, price, about,
                         "%s %s has defences %s at once, at %s.", kind_noun(kind),
                         id_text(input, kind, who), ids_phrase(input, ID_DEFENCE, ids),
                         slot_text(&input->slots[slot]).text);
    }
}

/* A slot with a clash has no one room, and is passed over. */
static void judge_room_changes(const Judge *judge, int lecturer, const Lists *slots)
{
    const Calendar *calendar = &judge->model->calendar;
    for (int day = 0; day < calendar->n_days; day++) {
        int changes = 0, last = NONE;
        for (int slot = calendar->first_slot[day]; slot < calendar->first_slot[day + 1]; slot++) {
            if (list_at(slots, slot).count != 1)
                continue;
            int room = value_at(judge, list_at(slots, slot).items[0])[GENE_ROOM];
            changes += last != NONE && last != room;
            last = room;
        }
        if (changes)
            violation(judge->violations, RULE_ROOM_CHANGES,
                      excess(changes, judge->model->most_room_changes[lecturer]),
                      (Concern){.lecturers = LIST_OF(lecturer)},
                      "Lecturer %s has %d change%s of room on %s.",
                      id_text(judge->input, ID_LECTURER, lecturer), changes, plural(changes),
                      day_text(&calendar->slots[calendar->first_slot[day]]).text);
    }
}

static void judge_lecturer_time(const Judge *judge, int lecturer, const Lists *slots)
{
    const Defences *model = judge->model;
    bool *busy = NEW(bool, slots->count);
    for (int slot = 0; slot < slots->count; slot++)
        busy[slot] = list_at(slots, slot).count > 0;
    Person person = {ID_LECTURER, LIST_OF(lecturer), 1, model->day_limits[lecturer], ""};
    judge_day_rules(judge->input, &model->calendar, &person, busy, judge->violations);
    judge_room_changes(judge, lecturer, slots);
    host_free(busy);
}

static void judge_tracks(const Judge *judge, Pairs *has, IdKind kind, RuleId clash)
{
    Lists defences = lists_from_pairs(has, judge->input->ids[kind].count);
    for (int who = 0; who < defences.count; who++) {
        if (list_at(&defences, who).count < (kind == ID_LECTURER ? 1 : 2))
            continue;
        host_poll();
        Lists slots = by_slot(judge, list_at(&defences, who));
        judge_clashes(judge, clash, kind, who, &slots);
        if (kind == ID_LECTURER)
            judge_lecturer_time(judge, who, &slots);
        lists_free(&slots);
    }
    lists_free(&defences);
}

void defences_judge(const Problem *problem, const int32_t *genes, Violations *violations)
{
    const Defences *model = defences_of(problem);
    Judge judge = {.model = model,
                   .input = model->input,
                   .genes = genes,
                   .violations = violations,
                   .loads = NEW(int64_t, model->n_lecturers)};
    for (int id = 0; id < problem->n_genes; id++) {
        host_poll();
        FOR_EACH_IN (lecturer, fixed_in_load(model, &model->defences[id]))
            judge.loads[lecturer] += CREDIT;
        if (value_at(&judge, id)[GENE_SLOT] == NONE)
            continue;
        judge_place(&judge, id);
        judge_committee(&judge, id);
    }
    judge_tracks(&judge, &judge.lecturers, ID_LECTURER, RULE_LECTURER_CLASH);
    judge_tracks(&judge, &judge.rooms, ID_ROOM, RULE_ROOM_CLASH);
    judge_tracks(&judge, &judge.students, ID_STUDENT, RULE_STUDENT_CLASH);
    for (int lecturer = 0; lecturer < model->n_lecturers; lecturer++)
        judge_load(&model->loads, lecturer, judge.loads[lecturer], violations);
    host_free(judge.loads);
}
