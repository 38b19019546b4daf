#include "problems/defence/model.h"

#include "problems/defence/state.h"

static void build_committees(Defences *model)
{
    const Input *input = model->input;
    int count = input->n_defences;
    Pairs supervising = {0}, examining = {0}, attending = {0}, earlier = {0};
    for (int i = 0; i < input->n_committees; i++)
        if (input->committees[i].role == ROLE_SUPERVISOR)
            pairs_add(&supervising, input->committees[i].defence, input->committees[i].lecturer);
    Lists supervisors = lists_from_pairs(&supervising, count);
    for (int i = 0; i < input->n_committees; i++) {
        const CommitteeRow *row = &input->committees[i];
        if (row->role != ROLE_PREVIOUS_EXAMINER)
            pairs_add(&attending, row->defence, row->lecturer);
        else if (!list_has(list_at(&supervisors, row->defence), row->lecturer))
            pairs_add(&earlier, row->defence, row->lecturer);
        if (row->role == ROLE_EXAMINER)
            pairs_add(&examining, row->defence, row->lecturer);
    }
    for (int i = 0; i < input->n_pins; i++) {
        const PinRow *pin = &input->pins[i];
        if (pin->defence == NONE || pin->lecturer == NONE ||
            list_has(list_at(&supervisors, pin->defence), pin->lecturer))
            continue;
        pairs_add(&examining, pin->defence, pin->lecturer);
        pairs_add(&attending, pin->defence, pin->lecturer);
    }
    Lists examiners = lists_from_pairs(&examining, count);
    Lists fixed = lists_from_pairs(&attending, count), previous = lists_from_pairs(&earlier, count);
    for (int id = 0; id < count; id++)
        model->defences[id] = (Defence){
            .supervisors = list_at(&supervisors, id),
            .examiners = list_at(&examiners, id),
            .fixed = list_at(&fixed, id),
            .previous = list_at(&previous, id),
            .n_seats = (int)excess(input->defences[id].examiners, list_at(&examiners, id).count),
            .pin = {NONE, NONE},
            .before = {NONE, NONE}};
}

static void fill_place(const Defences *model, Place *place, int slot, int room)
{
    if (place->slot == NONE)
        place->slot = slot;
    if (place->room == NONE && model->n_rooms)
        place->room = room;
}

/* A former supervisor has no claim to a seat. One who may have been gets only a seat left over. */
static void find_baseline_examiners(Defences *model)
{
    const Input *input = model->input;
    int *seated = NEW(int, input->n_defences);
    Pairs sitting = {0};
    for (int doubtful = 0; doubtful < 2; doubtful++)
        for (int i = 0; i < input->n_baseline; i++) {
            const PlacementRow *row = &input->baseline[i];
            if (row->defence == NONE || row->lecturer == NONE ||
                row->supervised != (doubtful ? NONE : false))
                continue;
            const Defence *defence = &model->defences[row->defence];
            if (!list_has(defence->fixed, row->lecturer) &&
                (seated[row->defence]++ < defence->n_seats || !doubtful))
                pairs_add(&sitting, row->defence, row->lecturer);
        }
    Lists baseline = lists_from_pairs(&sitting, input->n_defences);
    for (int id = 0; id < input->n_defences; id++)
        model->defences[id].baseline = list_at(&baseline, id);
    host_free(seated);
}

static void build_places(Defences *model)
{
    const Input *input = model->input;
    for (int i = 0; i < input->n_pins; i++) {
        const PinRow *pin = &input->pins[i];
        if (pin->defence != NONE)
            fill_place(model, &model->defences[pin->defence].pin, pin->slot, pin->room);
    }
    for (int i = 0; i < input->n_baseline; i++) {
        const PlacementRow *row = &input->baseline[i];
        if (row->defence == NONE)
            continue;
        Defence *defence = &model->defences[row->defence];
        /* What a pin decides is not the search's change. */
        fill_place(model, &defence->before, defence->pin.slot == NONE ? row->slot : NONE,
                   defence->pin.room == NONE ? row->room : NONE);
    }
    find_baseline_examiners(model);
    if (!input->n_baseline)
        return;

    const Rule *rule = &model->rules->of[RULE_CHANGES];
    for (int i = 0; i < COUNT_OF(model->change_price); i++) {
        rule_check_range(model->rules, RULE_CHANGES, 3.0 * rule->settings[i]);
        model->change_price[i] = rule_price(rule, rule->settings[i]);
    }
    model->problem.change_cost = soft_part(model->change_price[DEFENCE_CHANGE_TIME]);
    model->problem.keep_if_valid = keeps_valid_baseline(&defence_problem, model->rules);
}

/* Defences of one length share a table. */
static void build_spans(Defences *model)
{
    const Input *input = model->input;
    int64_t *minutes = NEW(int64_t, input->n_defences);
    for (int id = 0; id < input->n_defences; id++)
        minutes[id] = input->defences[id].minutes;
    int *order = order_by_key(minutes, input->n_defences);
    Span *spans = NULL;
    for (int i = 0; i < input->n_defences; i++) {
        if (i == 0 || minutes[order[i]] != minutes[order[i - 1]]) {
            host_poll();
            spans = NEW(Span, input->n_slots);
            for (int slot = 0; slot < input->n_slots; slot++)
                spans[slot] = calendar_span(&model->calendar, slot, (int)minutes[order[i]]);
        }
        model->defences[order[i]].spans = spans;
    }
    host_free(order);
    host_free(minutes);
}

static void close_slots(Defences *model, const Hours *hours, int id, int track)
{
    const Calendar *calendar = &model->calendar;
    for (int slot = 0; hours->levels[id] && slot < calendar->n_slots; slot++)
        if (hard_part(hour_price(hours, id, slot)))
            model->closed[(size_t)track * calendar->n_days + calendar->day[slot]] |=
                span_bits(calendar, slot, 1);
}

static void build_tracks(Defences *model)
{
    const Input *input = model->input;
    const Rule *rules = model->rules->of;
    int n_students = input->ids[ID_STUDENT].count;
    int *n_defences = NEW(int, n_students), *track = NEW(int, n_students);
    model->n_tracks = model->n_lecturers + model->n_rooms;
    for (int id = 0; id < input->n_defences; id++) {
        int student = input->defences[id].student;
        if (student != NONE && ++n_defences[student] == 2)
            track[student] = model->n_tracks++;
    }
    for (int id = 0; id < input->n_defences; id++) {
        int student = input->defences[id].student;
        model->defences[id].student_track =
            student != NONE && n_defences[student] > 1 ? track[student] : NONE;
    }
    host_free(n_defences);
    host_free(track);

    model->clash_price = NEW(Cost, model->n_tracks);
    for (int i = 0; i < model->n_tracks; i++)
        model->clash_price[i] = rule_unit(&rules[clash_rule(model, i)]);
    model->closed = NEW(uint64_t, (size_t)model->n_tracks * model->calendar.n_days);
    for (int lecturer = 0; lecturer < model->n_lecturers; lecturer++)
        close_slots(model, &model->lecturer_hours, lecturer, lecturer);
    for (int room = 0; room < model->n_rooms; room++)
        close_slots(model, &model->room_hours, room, room_track(model, room));
}

static void build_loads(Defences *model)
{
    int64_t *given = NEW(int64_t, model->n_lecturers);
    Workload work = {
        .given = given, .grain = CREDIT, .average = CREDIT, .largest = CREDIT, .unit = "defence"};
    for (int id = 0; id < model->input->n_defences; id++) {
        const Defence *defence = &model->defences[id];
        IntList counted = fixed_in_load(model, defence);
        FOR_EACH_IN (lecturer, counted)
            given[lecturer] += CREDIT;
        work.total += (int64_t)(counted.count + defence->n_seats) * CREDIT;
    }
    model->loads = loads_build(model->input, model->rules, work);
}

static void build_day_rules(Defences *model)
{
    const Input *input = model->input;
    const Rule *rules = model->rules->of;
    model->day_limits = day_limits(input, &model->calendar, model->rules, ID_LECTURER);
    /* Examiners want few days even where nobody has said how few. */
    if (rules[RULE_LECTURER_MAX_DAYS].mode == MODE_SOFT)
        for (int lecturer = 0; lecturer < model->n_lecturers; lecturer++)
            if (model->day_limits[lecturer].of[MAX_DAYS] == NO_LIMIT)
                model->day_limits[lecturer].of[MAX_DAYS] = 1;
    model->most_room_changes = lecturer_limits(
        input, RULE_ROOM_CHANGES, rules[RULE_ROOM_CHANGES].settings[ROOM_CHANGES_LIMIT]);
    model->has_room_changes = model->n_rooms > 1 && rules[RULE_ROOM_CHANGES].mode != MODE_OFF;
    model->has_day_rules = model->has_room_changes;
    for (int i = 0; i < DAY_RULES; i++)
        model->has_day_rules |= rules[RULE_LECTURER_MAX_CONSECUTIVE + i].mode != MODE_OFF;
}

static void check_ranges(const Defences *model)
{
    static const RuleId per_person_and_slot[] = {
        RULE_LECTURER_CLASH,    RULE_UNAVAILABLE,        RULE_PREFERENCE,
        RULE_ROOM_CHANGES,      RULE_LECTURER_IDLE_TIME, RULE_LECTURER_MAX_CONSECUTIVE,
        RULE_LECTURER_MAX_DAILY};
    const Input *input = model->input;
    int people = 0, slot_penalty = 0, room_penalty = 0;
    for (int id = 0; id < input->n_defences; id++)
        people = max_int(people, model->defences[id].fixed.count + model->defences[id].n_seats);
    for (int slot = 0; slot < input->n_slots; slot++)
        slot_penalty = max_int(slot_penalty, input->slots[slot].penalty);
    for (int room = 0; room < model->n_rooms; room++)
        room_penalty = max_int(room_penalty, input->rooms[room].penalty);
    for (int i = 0; i < COUNT_OF(per_person_and_slot); i++) {
        double extent = (people + 2.0) * model->calendar.most_a_day;
        rule_check_range(model->rules, per_person_and_slot[i], extent);
        rule_check_breaches(model->rules, per_person_and_slot[i], extent);
    }
    rule_check_range(model->rules, RULE_FIELD_DISTANCE, (double)people * model->fields.farthest);
    rule_check_range(model->rules, RULE_SLOT_PENALTY, slot_penalty);
    rule_check_range(model->rules, RULE_ROOM_PENALTY, room_penalty);
}

static void lay_out_genes(Defences *model)
{
    int count = model->input->n_defences, *start = NEW(int, count + 1);
    for (int id = 0; id < count; id++) {
        start[id + 1] = start[id] + GENE_SEATS + model->defences[id].n_seats;
        model->defences[id].base_price = base_price(model, id);
    }
    model->problem.ops = &defence_ops;
    model->problem.n_genes = count;
    model->problem.gene_start = start;
    model->problem.length = start[count];
    model->problem.n_choices = model->input->n_slots;
}

Problem *defences_build(const Input *input, const Rules *rules)
{
    if (input->n_defences && !input->n_slots)
        host_fail(FAIL_DATA, "Add rows to slots.", "there are defences to schedule, but no slots");
    if (input->n_defences && input->has_rooms && !input->n_rooms)
        host_fail(FAIL_DATA, "Add rows to rooms, or pass \"tables\": {\"rooms\": null}.",
                  "there are defences to schedule, but no rooms");
    Defences *model = NEW(Defences, 1);
    *model = (Defences){.input = input,
                        .rules = rules,
                        .calendar = calendar_build(input, &rules->of[RULE_SLOT_LENGTH]),
                        .defences = NEW(Defence, input->n_defences),
                        .n_lecturers = input->n_lecturers,
                        .n_rooms = input->has_rooms ? input->n_rooms : 0,
                        .lecturer_hours = hours_build(input, rules, ID_LECTURER),
                        .room_hours = hours_build(input, rules, ID_ROOM),
                        .student_hours = hours_build(input, rules, ID_STUDENT),
                        .fields = fields_build(input, rules)};
    build_committees(model);
    build_places(model);
    build_spans(model);
    build_tracks(model);
    build_loads(model);
    build_day_rules(model);
    check_ranges(model);
    lay_out_genes(model);
    model->problem.bound = defences_bound(model);
    return &model->problem;
}
