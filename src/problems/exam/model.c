/* Arranges the input by exam, and lays out the chromosome. */
#include "problems/exam/model.h"

#include "problems/exam/state.h"

/* An exam may take this many rooms, or twice as many as it must. */
#define USUAL_MOST_PARTS 24

static int setting(const ExamModel *model, RuleId rule, int index)
{
    return model->rules.of[rule].settings[index];
}

static void read_rooms(ExamModel *model)
{
    const Input *input = model->input;
    int n_rooms = model->n_rooms = input->has_rooms ? input->n_rooms : 0;
    int64_t *keys = NEW(int64_t, n_rooms);
    model->capacity = NEW(int, n_rooms);
    model->building = NEW(int, n_rooms);
    model->n_buildings = input->ids[ID_BUILDING].count + 1;
    for (int room = 0; room < n_rooms; room++) {
        const RoomRow *row = &input->rooms[room];
        keys[room] = model->capacity[room] =
            row->exam_capacity != NONE ? row->exam_capacity : row->capacity;
        model->building[room] = row->building + 1;
    }
    model->rooms_by_size = order_by_key(keys, n_rooms);
    host_free(keys);

    Pairs listed = {0};
    for (int i = 0; i < input->n_course_rooms; i++)
        pairs_add(&listed, input->course_rooms[i].course, input->course_rooms[i].room);
    model->listed_rooms = lists_from_pairs(&listed, input->n_courses);
}

static void read_exams(ExamModel *model)
{
    const Input *input = model->input;
    int64_t *sizes = course_sizes(input, true), total = 0;
    model->exams = NEW(Exam, input->n_courses);
    model->exam_of = NEW(int, input->n_courses);
    for (int course = 0; course < input->n_courses; course++) {
        const CourseRow *row = &input->courses[course];
        model->exam_of[course] = row->has_exam ? model->n_exams++ : NONE;
        if (!row->has_exam)
            continue;
        total += sizes[course];
        if (total > INT32_MAX)
            host_fail(FAIL_LIMIT, "Divide all sizes and capacities by a common factor.",
                      "the exams have more than the limit of %d candidates in all", INT32_MAX);
        model->exams[model->exam_of[course]] =
            (Exam){.course = course,
                   .size = (int)sizes[course],
                   .seats = row->needs_room ? (int)sizes[course] : 0,
                   .difficulty = row->difficulty != NONE
                                     ? row->difficulty
                                     : setting(model, RULE_DIFFICULTY_SPREAD, DIFFICULTY_NEUTRAL),
                   .pinned_slot = NONE,
                   .old_slot = NONE,
                   .exclusive = row->room_exclusive};
    }
    host_free(sizes);
    if (model->n_exams && !model->n_slots)
        host_fail(FAIL_DATA, "Add rows to slots.", "there are exams but no slots");
}

static void number_durations(ExamModel *model)
{
    model->n_durations = 1;
    if (exam_rule(model, RULE_MIXED_DURATIONS)->mode == MODE_OFF)
        return;
    int64_t *minutes = NEW(int64_t, model->n_exams);
    for (int exam = 0; exam < model->n_exams; exam++)
        minutes[exam] = model->input->courses[model->exams[exam].course].exam_minutes;
    int *order = order_by_key(minutes, model->n_exams);
    for (int i = 1; i < model->n_exams; i++) {
        model->n_durations += minutes[order[i]] != minutes[order[i - 1]];
        model->exams[order[i]].duration = model->n_durations - 1;
    }
    host_free(order);
    host_free(minutes);
}

static void mark_large_exams(ExamModel *model)
{
    int exams = setting(model, RULE_FRONT_LOAD, FRONT_LOAD_EXAMS);
    int slots = setting(model, RULE_FRONT_LOAD, FRONT_LOAD_SLOTS);
    exams = exams == NONE ? (model->n_exams + 9) / 10 : min_int(exams, model->n_exams);
    model->first_late_slot = model->n_slots - (slots == NONE ? model->n_slots / 3 : slots);

    int64_t *keys = NEW(int64_t, model->n_exams);
    for (int exam = 0; exam < model->n_exams; exam++)
        keys[exam] = -model->exams[exam].size;
    int *order = order_by_key(keys, model->n_exams);
    for (int i = 0; i < exams; i++)
        model->exams[order[i]].large = true;
    host_free(order);
    host_free(keys);
}

static int exam_of_row(const ExamModel *model, int course)
{
    return course == NONE ? NONE : model->exam_of[course];
}

static bool takes_room(const ExamModel *model, int exam)
{
    return model->n_rooms && model->input->courses[model->exams[exam].course].needs_room;
}

static void read_pins(ExamModel *model)
{
    Pairs rooms = {0};
    for (int i = 0; i < model->input->n_pins; i++) {
        const PinRow *pin = &model->input->pins[i];
        int exam = exam_of_row(model, pin->course);
        if (exam == NONE || pin->meeting > 1)
            continue;
        if (model->exams[exam].pinned_slot == NONE)
            model->exams[exam].pinned_slot = pin->slot;
        if (pin->room != NONE && takes_room(model, exam))
            pairs_add(&rooms, exam, pin->room);
    }
    model->pinned_rooms = lists_from_pairs(&rooms, model->n_exams);
}

/* An exam that has lost a room must change rooms, so that costs it nothing. */
static void read_baseline(ExamModel *model)
{
    const Input *input = model->input;
    bool *lost_room = NEW(bool, model->n_exams);
    for (int i = 0; i < input->n_baseline; i++) {
        int exam = exam_of_row(model, input->baseline[i].course);
        if (exam == NONE)
            continue;
        model->exams[exam].old_slot = input->baseline[i].slot;
        lost_room[exam] |= input->baseline[i].room == NONE || !takes_room(model, exam);
    }
    Pairs rooms = {0};
    for (int i = 0; i < input->n_baseline; i++) {
        int exam = exam_of_row(model, input->baseline[i].course);
        if (exam != NONE && !lost_room[exam])
            pairs_add(&rooms, exam, input->baseline[i].room);
    }
    model->old_rooms = lists_from_pairs(&rooms, model->n_exams);
    host_free(lost_room);
}

static void read_availability(ExamModel *model)
{
    static const IdKind kinds[] = {ID_LECTURER, ID_ROOM, ID_COURSE, ID_STUDENT};
    const Input *input = model->input;
    for (int i = 0; i < COUNT_OF(kinds); i++)
        model->hours[kinds[i]] = hours_build(input, &model->rules, kinds[i]);
    Pairs rated = {0};
    for (int i = 0; i < input->n_registrations; i++)
        if (model->hours[ID_STUDENT].levels[input->registrations[i].student])
            pairs_add(&rated, input->registrations[i].course, i);
    model->rated_registrations = lists_from_pairs(&rated, input->n_courses);
}

static void read_cohorts(ExamModel *model)
{
    const Input *input = model->input;
    bool *apart = NEW(bool, input->ids[ID_STUDENT].count);
    for (int i = 0; i < input->n_limits; i++)
        if (input->limits[i].rule == RULE_MAX_EXAMS && input->limits[i].student != NONE)
            apart[input->limits[i].student] = true;
    model->cohorts = cohorts_build(input, apart);
    host_free(apart);

    Pairs sits = {0};
    for (int cohort = 0; cohort < model->cohorts.count; cohort++)
        FOR_EACH_IN (course, list_at(&model->cohorts.courses, cohort))
            if (model->exam_of[course] != NONE && model->cohorts.headcount[cohort])
                pairs_add(&sits, cohort, model->exam_of[course]);
    model->cohort_exams = lists_from_pairs(&sits, model->cohorts.count);
    model->exam_cohorts = lists_invert(&model->cohort_exams, model->n_exams);
}

static int *exam_limits(const ExamModel *model)
{
    const Input *input = model->input;
    int *own = NEW(int, input->ids[ID_STUDENT].count), *limit = NEW(int, model->cohorts.count);
    for (int student = 0; student < input->ids[ID_STUDENT].count; student++)
        own[student] = setting(model, RULE_MAX_EXAMS, MAX_EXAMS_LIMIT);
    for (int i = 0; i < input->n_limits; i++)
        if (input->limits[i].rule == RULE_MAX_EXAMS && input->limits[i].student != NONE)
            own[input->limits[i].student] = input->limits[i].value;
    for (int cohort = 0; cohort < model->cohorts.count; cohort++)
        limit[cohort] = own[list_at(&model->cohorts.students, cohort).items[0]];
    host_free(own);
    return limit;
}

/* A window starts on each day that has slots, unless it would lie within the one before. */
static void lay_windows(ExamModel *model)
{
    const Calendar *calendar = &model->calendar;
    Windows *windows = &model->windows;
    int length = setting(model, RULE_MAX_EXAMS, MAX_EXAMS_DAYS);
    if (exam_rule(model, RULE_MAX_EXAMS)->mode == MODE_OFF)
        return;
    if (length < 1)
        host_fail(FAIL_PARAMETER, "Use 1 to limit the exams on one day.",
                  "setting days of rule max_exams must be at least 1");
    windows->first_day = NEW(int, calendar->n_days);
    windows->last_day = NEW(int, calendar->n_days);
    Pairs pairs = {0};
    for (int first = 0, last = 0; first < calendar->n_days; first++) {
        int ends = calendar->slots[calendar->first_slot[first]].day + length;
        while (last + 1 < calendar->n_days &&
               calendar->slots[calendar->first_slot[last + 1]].day < ends)
            last++;
        if (windows->count && windows->last_day[windows->count - 1] == last)
            continue;
        for (int day = first; day <= last; day++)
            pairs_add(&pairs, day, windows->count);
        windows->first_day[windows->count] = first;
        windows->last_day[windows->count++] = last;
    }
    windows->of_day = lists_from_pairs(&pairs, calendar->n_days);
    windows->limit = exam_limits(model);
}

/* How many of its rooms an exam fills, taking them from one end of rooms_by_size. */
static int rooms_filled(const ExamModel *model, int exam, int first, int step, int most)
{
    int count = 0, left = model->exams[exam].size;
    bool any_room = !model->exams[exam].picky || !exam_rule_is_hard(model, RULE_ROOM_FIT);
    for (int i = first; i >= 0 && i < model->n_rooms && left > 0 && count < most; i += step) {
        int room = model->rooms_by_size[i];
        if (any_room || exam_suits_room(model, exam, room)) {
            left -= model->capacity[room];
            count++;
        }
    }
    return count;
}

static int parts_allowed(const ExamModel *model, int exam)
{
    if (exam_rule_is_hard(model, RULE_ROOM_SPLIT))
        return 1;
    int least = rooms_filled(model, exam, model->n_rooms - 1, -1, model->n_rooms);
    int most = rooms_filled(model, exam, 0, 1, max_int(USUAL_MOST_PARTS, 2 * least));
    /* One more, for what other exams leave of a room. */
    return max_int(1, min_int(min_int(most + 1, model->n_rooms), model->exams[exam].size));
}

static int smallest_room_for(const ExamModel *model, int size)
{
    int low = 0, high = model->n_rooms;
    while (low < high) {
        int middle = (low + high) / 2;
        if (model->capacity[model->rooms_by_size[middle]] < size)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void lay_genes(ExamModel *model)
{
    static const Features none;
    const Input *input = model->input;
    int *scheduled = NEW(int, input->n_courses), *start = NEW(int, model->n_exams + 1);
    for (int i = 0; i < input->n_schedule; i++)
        if (input->schedule[i].course != NONE)
            scheduled[input->schedule[i].course]++;

    for (int e = 0; e < model->n_exams; e++) {
        Exam *exam = &model->exams[e];
        host_poll();
        if (takes_room(model, e)) {
            int pinned = list_at(&model->pinned_rooms, e).count;
            exam->picky = list_at(&model->listed_rooms, exam->course).count ||
                          !features_cover(&none, &input->courses[exam->course].features);
            exam->first_room = smallest_room_for(model, exam->size);
            exam->parts = pinned ? pinned : parts_allowed(model, e);
            exam->parts = max_int(exam->parts, list_at(&model->old_rooms, e).count);
            exam->parts = max_int(exam->parts, scheduled[exam->course]);
        }
        if (start[e] > INT32_MAX / 8)
            host_fail(FAIL_LIMIT, "Make room_split hard, or schedule fewer exams at a time.",
                      "the exams could be split into too many parts");
        model->most_parts = max_int(model->most_parts, exam->parts);
        start[e + 1] = start[e] + 1 + 2 * exam->parts;
    }
    host_free(scheduled);
    model->problem.gene_start = start;
    model->problem.length = start[model->n_exams];
}

static void price_changes(ExamModel *model)
{
    const Rule *changes = exam_rule(model, RULE_CHANGES);
    if (!model->input->n_baseline || changes->mode == MODE_OFF)
        return;
    model->problem.change_cost = (int64_t)changes->weight * changes->settings[EXAM_CHANGE_TIME];
    model->problem.keep_if_valid = keeps_valid_baseline(&exam_problem, &model->rules);
}

Problem *exam_build(const Input *input, const Rules *rules)
{
    ExamModel *model = NEW(ExamModel, 1);
    model->input = input;
    model->rules = *rules;
    model->calendar = calendar_build(input, NULL);
    model->n_slots = input->n_slots;
    model->lecturers = course_lecturers(input);

    read_rooms(model);
    read_exams(model);
    number_durations(model);
    mark_large_exams(model);
    read_pins(model);
    read_baseline(model);
    read_availability(model);
    read_cohorts(model);
    lay_windows(model);
    lay_genes(model);
    price_changes(model);
    exam_build_graph(model);
    exam_build_prices(model);

    model->problem.ops = &exam_ops;
    model->problem.n_genes = model->n_exams;
    model->problem.n_choices = model->n_slots;
    return &model->problem;
}

bool exam_suits_room(const ExamModel *model, int exam, int room)
{
    int course = model->exams[exam].course;
    IntList listed = list_at(&model->listed_rooms, course);
    return features_cover(&model->input->rooms[room].features,
                          &model->input->courses[course].features) &&
           (!listed.count || list_find(listed, room) != NONE);
}

bool exam_fits_slot(const ExamModel *model, int exam, int slot)
{
    int minutes = model->input->courses[model->exams[exam].course].exam_minutes;
    return calendar_span(&model->calendar, slot, minutes).fits;
}

Cost exam_relation_price(const ExamModel *model, const RelationRow *relation)
{
    const Rule *rule = exam_rule(model, RULE_RELATION);
    if (rule->mode == MODE_OFF || relation->course == relation->other ||
        model->exam_of[relation->course] == NONE || model->exam_of[relation->other] == NONE)
        return 0;
    if (relation->kind == RELATION_SAME_ROOM &&
        !(takes_room(model, model->exam_of[relation->course]) &&
          takes_room(model, model->exam_of[relation->other])))
        return 0;
    return relation->weight != NONE ? relation->weight : rule_unit(rule);
}
