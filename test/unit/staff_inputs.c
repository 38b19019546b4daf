#include "staff_inputs.h"

#include "check.h"
#include "engine/search.h"
#include "properties.h"
#include "wishes.h"

#define FIELDS 3
#define SUNDAY 2461416 /* 2027-01-10, so that the next day is in another week */

Random begin_case(int seed)
{
    host_reset();
    check_context("seed %d", seed);
    return random_stream((uint64_t)seed, 0);
}

static int or_none(Random *random, double chance, int value)
{
    return random_chance(random, chance) ? value : NONE;
}

static int maybe_below(Random *random, double chance, int count)
{
    return count ? or_none(random, chance, random_below(random, count)) : NONE;
}

static void add_slots(Input *input, Random *random, int days, int slots_a_day)
{
    bool is_dated = random_chance(random, 0.3);
    for (int day = is_dated ? SUNDAY : 1, end = day + days; day < end; day++)
        for (int i = 0, starts = 8 * 3600; i < slots_a_day; i++) {
            SlotRow row = {input->n_slots,          day, starts, starts + 3600,
                           random_below(random, 2), NONE};
            APPEND(input->slots, input->n_slots) = row;
            starts += random_chance(random, 0.2) ? 7200 : 3600;
        }
    input->ids[ID_SLOT].count = input->n_slots;
}

static void add_lecturers(Input *input, Random *random, int count, int usual_load)
{
    for (int id = 0; id < count; id++) {
        int most = (usual_load + random_below(random, usual_load + 1)) * CREDIT;
        APPEND(input->lecturers, input->n_lecturers) =
            (LecturerRow){id, NONE, maybe_below(random, 0.8, FIELDS),
                          or_none(random, 0.3, random_below(random, usual_load + 1) * CREDIT),
                          or_none(random, 0.6, most)};
    }
    input->ids[ID_LECTURER].count = count;
    input->ids[ID_FIELD].count = FIELDS;
    for (int from = 0; from < FIELDS; from++)
        for (int to = 0; to < FIELDS; to++)
            if (random_chance(random, 0.6))
                APPEND(input->field_distances, input->n_field_distances) =
                    (FieldDistanceRow){from, to, random_below(random, from == to ? 2 : 6)};
}

static void add_availability(Input *input, Random *random, IdKind kind)
{
    for (int id = 0; id < input->ids[kind].count; id++)
        for (int slot = 0; slot < input->n_slots; slot++)
            if (random_chance(random, 0.25))
                APPEND(input->availability, input->n_availability) =
                    RATING(kind == ID_LECTURER ? id : NONE, kind == ID_ROOM ? id : NONE, NONE,
                           kind == ID_STUDENT ? id : NONE, slot, random_below(random, 4));
}

static void add_limits(Input *input, Random *random, const RuleId *rules, int n_rules)
{
    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++)
        for (int i = 0; i < n_rules; i++)
            if (random_chance(random, 0.15))
                APPEND(input->limits, input->n_limits) =
                    LIMIT(lecturer, NONE, (int)rules[i], 1 + random_below(random, 3));
}

static void add_course(Input *input, Random *random, int credits)
{
    int id = input->n_courses, n_lecturers = input->n_lecturers;
    APPEND(input->courses, input->n_courses) =
        (CourseRow){.id = id,
                    .subject = random_below(random, input->ids[ID_SUBJECT].count),
                    .lecturer = maybe_below(random, 0.15, n_lecturers),
                    .meetings = 2,
                    .minutes = or_none(random, 0.3, 120),
                    .credits = credits,
                    .field = maybe_below(random, 0.7, FIELDS),
                    .weeks = (Weeks)random_below(random, 4)};
    if (random_chance(random, 0.15))
        APPEND(input->course_lecturers, input->n_course_lecturers) = (CourseLecturerRow){
            id, random_below(random, n_lecturers), CREDIT / 4 * random_below(random, 5)};
}

static void add_rooms(Input *input, Random *random, int count)
{
    input->has_rooms = count > 0;
    input->ids[ID_ROOM].count = count;
    input->ids[ID_BUILDING].count = 2;
    for (int id = 0; id < count; id++)
        APPEND(input->rooms, input->n_rooms) = (RoomRow){id, 0, id % 2, random_below(random, 2)};
    if (count && random_chance(random, 0.4))
        APPEND(input->travel, input->n_travel) = (TravelRow){0, 1, 10 + random_below(random, 70)};
}

/* As a course run stores a class that has a pattern. */
static void add_real_times(Input *input, Random *random, int course, int room)
{
    int starts = input->slots[0].starts + 1200 * random_below(random, 8);
    PlacementRow row = {course, NONE, 1, NONE, room, NONE, NONE, NONE, false, .starts = starts};
    row.ends = starts + 1200 * (1 + random_below(random, 4));
    row.weeks = (Weeks)random_below(random, 4);
    for (row.day = 1 + random_below(random, 2); row.day <= 3;
         row.day += 1 + random_below(random, 3), row.meeting++)
        APPEND(input->timetable, input->n_timetable) = row;
}

static void add_class_times(Input *input, Random *random)
{
    add_slots(input, random, 2, 3);
    add_rooms(input, random, 2);
    add_availability(input, random, ID_LECTURER);
    bool has_patterns = !day_is_date(input->slots[0].day) && random_chance(random, 0.3);
    for (int course = 0; course < input->n_courses; course++) {
        int slot = random_below(random, input->n_slots), room = random_below(random, 2);
        if (has_patterns && random_chance(random, 0.6))
            add_real_times(input, random, course, room);
        else if (random_chance(random, 0.4))
            APPEND(input->pins, input->n_pins) = (PinRow){course, NONE, 1, slot, room, NONE};
        else if (random_chance(random, 0.8))
            APPEND(input->timetable, input->n_timetable) =
                (PlacementRow){course, NONE, 1, slot, room, NONE, slot, NONE, false};
    }
    if (input->n_courses > 1 && random_chance(random, 0.3)) {
        APPEND(input->relations, input->n_relations) = RELATION(0, 1, RELATION_SAME_TIME, NONE);
        APPEND(input->relations, input->n_relations) = RELATION(1, 0, RELATION_SAME_ROOM, NONE);
    }
}

Input *random_teaching(Random *random, int n_courses, int n_lecturers)
{
    static const int sizes[] = {NONE, 0, 150, 200, 300, 400};
    static const RuleId personal[] = {RULE_MAX_LOAD, RULE_PREPARATIONS};
    Input *input = NEW(Input, 1);
    bool equal_credits = random_chance(random, 0.4);
    int n_subjects = input->ids[ID_SUBJECT].count = 1 + random_below(random, n_courses / 2 + 1);
    input->ids[ID_COURSE].count = n_courses;
    add_lecturers(input, random, n_lecturers,
                  (equal_credits ? 1 : 2) * n_courses / n_lecturers + 1);
    add_limits(input, random, personal, COUNT_OF(personal));
    for (int course = 0; course < n_courses; course++)
        add_course(input, random,
                   equal_credits ? NONE : sizes[random_below(random, COUNT_OF(sizes))]);
    for (int lecturer = 0; lecturer < n_lecturers; lecturer++)
        for (int subject = 0; subject < n_subjects; subject++)
            if (random_chance(random, 0.6))
                APPEND(input->expertise, input->n_expertise) = (ExpertiseRow){
                    lecturer, subject, random_below(random, 2), 1 + random_below(random, 6)};
    if (random_chance(random, 0.5))
        add_class_times(input, random);
    bool has_baseline = random_chance(random, 0.3);
    for (int course = 0; has_baseline && course < n_courses; course++)
        APPEND(input->baseline, input->n_baseline) =
            (PlacementRow){course, NONE, NONE, NONE, NONE, maybe_below(random, 0.9, n_lecturers),
                           NONE,   NONE, false};
    return input;
}

static void add_defence(Input *input, Random *random, bool has_baseline)
{
    int id = input->n_defences, n_rooms = input->n_rooms;
    APPEND(input->defences, input->n_defences) =
        (DefenceRow){id, maybe_below(random, 0.7, input->ids[ID_STUDENT].count),
                     maybe_below(random, 0.8, FIELDS), or_none(random, 0.25, 120),
                     random_below(random, min_int(input->n_lecturers, 4))};
    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++)
        for (int role = 0; role <= ROLE_PREVIOUS_EXAMINER; role++)
            if (random_chance(random, (role == ROLE_EXAMINER ? 0.5 : 1.0) / input->n_lecturers))
                APPEND(input->committees, input->n_committees) = (CommitteeRow){id, lecturer, role};
    if (random_chance(random, 0.2))
        APPEND(input->pins, input->n_pins) = (PinRow){NONE,
                                                      id,
                                                      NONE,
                                                      maybe_below(random, 0.6, input->n_slots),
                                                      maybe_below(random, 0.5, n_rooms),
                                                      maybe_below(random, 0.2, input->n_lecturers)};
    int slot = maybe_below(random, 0.9, input->n_slots), room = maybe_below(random, 0.9, n_rooms);
    for (int i = has_baseline ? random_below(random, 4) : 0; i > 0; i--)
        APPEND(input->baseline, input->n_baseline) = (PlacementRow){
            NONE, id,   NONE, slot, room, maybe_below(random, 0.9, input->n_lecturers),
            NONE, NONE, false};
}

Input *random_defences(Random *random, int n_defences, int n_lecturers, int days, int slots_a_day)
{
    static const RuleId personal[] = {
        RULE_LECTURER_MAX_CONSECUTIVE, RULE_LECTURER_MAX_DAILY, RULE_LECTURER_MAX_DAYS,
        RULE_LECTURER_IDLE_TIME,       RULE_MAX_LOAD,           RULE_ROOM_CHANGES};
    Input *input = NEW(Input, 1);
    add_slots(input, random, days, slots_a_day);
    add_lecturers(input, random, n_lecturers, 3 * n_defences / n_lecturers + 1);
    add_limits(input, random, personal, COUNT_OF(personal));
    add_rooms(input, random,
              random_chance(random, 0.8) ? 1 + random_below(random, n_defences / 4 + 2) : 0);
    for (int part = 1; part < input->n_rooms; part++)
        if (random_chance(random, 0.2))
            APPEND(input->room_parts, input->n_room_parts) =
                (RoomPartRow){random_below(random, part), part};
    input->ids[ID_DEFENCE].count = n_defences;
    input->ids[ID_STUDENT].count = 2 * n_defences;
    add_availability(input, random, ID_LECTURER);
    add_availability(input, random, ID_ROOM);
    add_availability(input, random, ID_STUDENT);
    for (int id = 0; id < min_int(n_lecturers, 2 * n_defences); id++)
        if (random_chance(random, 0.15))
            APPEND(input->persons, input->n_persons) = (PersonRow){id, id};
    bool has_baseline = random_chance(random, 0.3);
    for (int defence = 0; defence < n_defences; defence++)
        add_defence(input, random, has_baseline);
    return input;
}

Rules random_staff_rules(const ProblemKind *kind, Random *random)
{
    Rules rules = random_rules(kind, random);
    FOR_EACH_RULE (spec, kind->id)
        for (int at = 0; at < (spec->settings[LIMIT_COSTS].name ? 1 : MAX_RULE_SETTINGS) &&
                         spec->settings[at].name;
             at++)
            if (random_chance(random, 0.25))
                rules.of[spec->id].settings[at] =
                    random_below(random, spec->settings[at].words ? 2 : 4);
    return rules;
}

double count_chromosomes(const Problem *problem)
{
    double product = 1;
    for (int gene = 0; gene < problem->n_genes; gene++) {
        int counts[MAX_ALLELES];
        for (int i = problem->ops->allele_counts(problem, gene, counts); i--;)
            product *= counts[i];
    }
    return product;
}

static void try_all(State *state, int gene, Score *best)
{
    const Problem *problem = state->problem;
    if (gene == problem->n_genes) {
        *best = score_less(state->score, *best) ? state->score : *best;
        return;
    }
    int counts[MAX_ALLELES], alleles[MAX_ALLELES] = {0};
    int n = problem->ops->allele_counts(problem, gene, counts);
    for (int carry = 0; carry < n;) {
        problem->ops->set_alleles(state, gene, alleles);
        try_all(state, gene + 1, best);
        for (carry = 0; carry < n && ++alleles[carry] == counts[carry]; carry++)
            alleles[carry] = 0;
    }
}

Score exhaustive_best(const Problem *problem)
{
    Score best = {INT64_MAX, 0};
    try_all(problem->ops->new_state(problem), 0, &best);
    return best;
}

State *random_state(const Problem *problem, Random *random)
{
    State *state = problem->ops->new_state(problem);
    for (int gene = 0; gene < problem->n_genes; gene++) {
        int alleles[MAX_ALLELES];
        for (int i = problem->ops->allele_counts(problem, gene, alleles); i--;)
            alleles[i] = random_below(random, alleles[i]);
        problem->ops->set_alleles(state, gene, alleles);
    }
    return state;
}

Score searched_best(const Problem *problem, uint64_t seed, int64_t work)
{
    SearchSettings settings = {.budget = {.work = work}, .seed = seed, .started = host_now()};
    Team team = team_of_one();
    search_complete(&settings, problem, 1);
    return search_run(problem, &settings, &team)->score;
}

void harden_kept_rules(const ProblemKind *kind, const Input *input, Rules *rules,
                       const int32_t *genes)
{
    FOR_EACH_RULE (spec, kind->id)
        rules->of[spec->id].mode = MODE_HARD;
    for (bool broken = true; broken;) {
        Violations violations = {.rules = rules, .listed = true};
        judge_timetable(kind->build(input, rules), genes, &violations);
        for (int i = 0; i < violations.count; i++)
            if (violations.items[i].hard)
                rules->of[violations.items[i].rule].mode = MODE_OFF;
        broken = violations.total.hard > 0;
    }
}

const char *impossibility(const ProblemKind *kind, const Problem *problem)
{
    Findings findings = {0};
    kind->check(problem, &findings);
    const Finding *proof = first_finding(&findings, SEVERITY_IMPOSSIBLE);
    return proof ? proof->message : NULL;
}

void check_round_trip(const ProblemKind *kind, Input *input, const Rules *rules, Random *random)
{
    const Problem *problem = kind->build(input, rules);
    State *state = random_state(problem, random);
    Timetable timetable = {0};
    describe_timetable(problem, state->genes, &timetable);
    for (int i = 0; i < timetable.n_rows; i++) {
        const Assignment *row = &timetable.rows[i];
        for (int at = 0; at < max_int(row->lecturers.count, 1); at++)
            APPEND(input->schedule, input->n_schedule) = (PlacementRow){
                row->course,    row->defence,
                row->meeting,   row->slot,
                row->room,      row->lecturers.count ? row->lecturers.items[at] : NONE,
                row->last_slot, NONE,
                false};
    }
    problem = kind->build(input, rules);
    int32_t *genes = NEW(int32_t, problem->length);
    Findings findings = {0};
    kind->read_schedule(problem, genes, &findings);
    CHECK_EQUAL(findings.count, 0);
    CHECK(score_equal(judged_score(problem, rules, genes), state->score));
}
