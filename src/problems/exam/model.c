/* Arranges the input by exam, and lays out the chromosome. */
#include "problems/exam/model.h"

#include "problems/exam/office/office.h"

static void read_rooms(ExamModel *model)
{
    const Input *input = model->base.input;
    int n_rooms = model->n_rooms = model->base.n_rooms;
    int64_t *keys = NEW(int64_t, n_rooms);
    model->capacity = NEW(int, n_rooms);
    model->building = NEW(int, n_rooms);
    model->n_buildings = input->ids[ID_BUILDING].count + 1;
    for (int room = 0; room < n_rooms; room++) {
        const RoomRow *row = &input->rooms[room];
        keys[room] = model->capacity[room] = exam_capacity(row);
        model->building[room] = row->building + 1;
    }
    model->rooms_by_size = order_by_key(keys, n_rooms);
    host_free(keys);
}

static void read_exams(ExamModel *model)
{
    const Model *base = &model->base;
    int64_t total = 0;
    Pairs sits = {0};
    model->exams = NEW(Exam, model->n_exams);
    for (int exam = 0; exam < model->n_exams; exam++) {
        const Event *event = &base->events[exam];
        const CourseRow *row = &base->courses[event->courses.items[0]];
        if ((total += event->size) > INT32_MAX)
            host_fail(FAIL_LIMIT, "Divide all sizes and capacities by a common factor.",
                      "the exams have more than the limit of %d candidates in all", INT32_MAX);
        model->exams[exam] = (Exam){.course = event->courses.items[0],
                                    .size = (int)base->parties[exam].size,
                                    .seats = row->needs_room ? (int)event->size : 0,
                                    .difficulty = exam_difficulty(base, exam),
                                    .pinned_slot = event->pin.slot,
                                    .home_slot = event->home.slot,
                                    .exclusive = row->room_exclusive,
                                    .is_long = is_long(base, exam)};
        FOR_EACH_IN (cohort, list_at(&base->course_cohorts, model->exams[exam].course))
            pairs_add(&sits, exam, cohort);
    }
    model->candidates = lists_invert(&base->student_courses, base->n_courses);
    model->exam_cohorts = lists_from_pairs(&sits, model->n_exams);
    model->cohort_exams = lists_invert(&model->exam_cohorts, base->cohorts.count);
}

static void number_durations(ExamModel *model)
{
    const Event *events = model->base.events;
    model->n_durations = 1;
    for (int exam = 1; exam < model->n_exams && rule_is_on(&model->base, RULE_MIXED_DURATIONS);
         exam++) {
        int alike = exam - 1;
        while (alike >= 0 && events[alike].minutes != events[exam].minutes)
            alike--;
        model->exams[exam].duration =
            alike < 0 ? model->n_durations++ : model->exams[alike].duration;
        host_poll();
    }
}

/* How many of its rooms an exam fills, taking them from one end of rooms_by_size. */
static int rooms_filled(const ExamModel *model, int exam, int first, int step, int most)
{
    int count = 0, left = model->exams[exam].size;
    bool any_room = !model->exams[exam].has_needs || !exam_rule_is_hard(model, RULE_ROOM_FIT);
    for (int i = first; i >= 0 && i < model->n_rooms && left > 0 && count < most; i += step) {
        int room = model->rooms_by_size[i];
        if (any_room || room_suits(&model->base, &model->base.events[exam], room)) {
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
    int most = rooms_filled(model, exam, 0, 1, max_int(tuning.most_parts, 2 * least));
    /* One more, for what other exams leave of a room. */
    return max_int(1, min_int(min_int(most + 1, model->n_rooms), model->exams[exam].size));
}

/* A main party without students still needs a room for a pin or a relation to be about. */
static void find_emptied(ExamModel *model)
{
    const Model *base = &model->base;
    for (int e = 0; e < model->n_exams; e++)
        model->exams[e].is_emptied = !model->exams[e].size && next_party(base, e, e) != NONE &&
                                     !list_at(&base->pinned_rooms, e).count;
    for (const Link *link = base->links; link < base->links + base->n_links; link++)
        if (link_rooms(link) == ONE_ROOM || link_rooms(link) == ONE_ROOM_IF_TOUCHING)
            model->exams[link->event].is_emptied = model->exams[link->other].is_emptied = false;
}

static void lay_segments(ExamModel *model, int e)
{
    Exam *exam = &model->exams[e];
    model->segments[e].parts = exam->all_parts = exam->parts;
    FOR_EACH_APART (party, &model->base, e) {
        const Party *own = &model->base.parties[party];
        bool is_whole = own->is_alone || exam_rule_is_hard(model, RULE_ROOM_SPLIT);
        int parts = is_whole ? 1 : (int)min_int64(own->size, model->n_rooms);
        model->segments[party] = (Segment){exam->all_parts, max_int(parts, own->home.count)};
        exam->all_parts += model->segments[party].parts;
    }
}

static void lay_genes(ExamModel *model)
{
    const Input *input = model->base.input;
    int *scheduled = NEW(int, input->n_courses), *start = NEW(int, model->n_exams + 1);
    for (int i = 0; i < input->n_schedule; i++)
        if (input->schedule[i].course != NONE)
            scheduled[input->schedule[i].course]++;

    int *sizes = NEW(int, model->n_rooms);
    for (int i = 0; i < model->n_rooms; i++)
        sizes[i] = model->capacity[model->rooms_by_size[i]];

    model->segments = NEW(Segment, model->base.n_parties);
    for (int e = 0; e < model->n_exams; e++) {
        Exam *exam = &model->exams[e];
        host_poll();
        if (model->base.events[e].needs_room) {
            int pinned = list_at(&model->base.pinned_rooms, e).count;
            exam->has_needs = !suits_every_room(&model->base, &model->base.events[e]);
            exam->first_room = list_rank((IntList){sizes, model->n_rooms}, exam->size);
            exam->parts = pinned ? pinned : parts_allowed(model, e);
            exam->parts = max_int(exam->parts, list_at(&model->base.home_rooms, e).count);
            exam->parts = max_int(exam->parts, scheduled[exam->course]);
        }
        lay_segments(model, e);
        if (start[e] > INT32_MAX / 8)
            host_fail(FAIL_LIMIT, "Make room_split hard, or schedule fewer exams at a time.",
                      "the exams could be split into too many parts");
        model->most_parts = max_int(model->most_parts, exam->all_parts);
        start[e + 1] = start[e] + 1 + 2 * exam->all_parts;
    }
    FREE_ALL(scheduled, sizes);
    model->base.problem.gene_start = start;
    model->base.problem.length = start[model->n_exams];
}

static Problem *exam_build(const Input *input, const Rules *rules)
{
    ExamModel *model = NEW(ExamModel, 1);
    model_build(&model->base, PROBLEM_EXAM, input, rules);
    model->n_slots = input->n_slots;
    model->base.problem.n_genes = model->n_exams = model->base.n_events;
    model->base.problem.ops = &exam_ops;
    model->windows = exam_windows(&model->base);
    read_rooms(model);
    read_exams(model);
    number_durations(model);
    find_emptied(model);
    lay_genes(model);
    office_build(model);
    exam_build_limits(model);
    exam_build_graph(model);
    exam_build_prices(model);
    return &model->base.problem;
}

const ProblemKind exam_problem = {PROBLEM_EXAM, exam_build,         exam_check,
                                  exam_lay_out, exam_read_schedule, exam_describe_people};
