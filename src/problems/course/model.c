#include "problems/course/model.h"

static void number_rooms(CourseModel *model)
{
    const Input *input = model->input;
    model->n_rooms = input->n_rooms;
    int64_t *capacity = NEW(int64_t, input->n_rooms);
    for (int id = 0; id < input->n_rooms; id++)
        capacity[id] = input->rooms[id].capacity;
    int *order = order_by_key(capacity, input->n_rooms);
    model->rooms = NEW(RoomRow, input->n_rooms);
    model->room_number = NEW(int, input->n_rooms);
    for (int room = 0; room < input->n_rooms; room++) {
        model->rooms[room] = input->rooms[order[room]];
        model->room_number[order[room]] = room;
    }
    Pairs allowed = {0};
    for (int i = 0; i < input->n_course_rooms; i++)
        pairs_add(&allowed, input->course_rooms[i].course,
                  model->room_number[input->course_rooms[i].room]);
    model->allowed_rooms = lists_from_pairs(&allowed, input->n_courses);
}

static void find_people(CourseModel *model)
{
    const Input *input = model->input;
    bool *apart = NEW(bool, input->ids[ID_STUDENT].count);
    for (int i = 0; i < input->n_limits; i++)
        if (input->limits[i].student != NONE)
            apart[input->limits[i].student] = true;
    for (int i = 0; i < input->n_availability; i++)
        if (input->availability[i].student != NONE)
            apart[input->availability[i].student] = true;
    model->cohorts = cohorts_build(input, apart);
    model->course_cohorts = lists_invert(&model->cohorts.courses, input->n_courses);
    model->course_lecturers = course_lecturers(input);
    model->lecturer_courses = lists_invert(&model->course_lecturers, input->ids[ID_LECTURER].count);
    model->student_limits = day_limits(input, &model->calendar, model->rules, ID_STUDENT);
    model->lecturer_limits = day_limits(input, &model->calendar, model->rules, ID_LECTURER);
    model->course_hours = hours_build(input, model->rules, ID_COURSE);
    model->lecturer_hours = hours_build(input, model->rules, ID_LECTURER);
    model->student_hours = hours_build(input, model->rules, ID_STUDENT);
    model->room_hours = hours_build(input, model->rules, ID_ROOM);
}

static void lay_out_genes(CourseModel *model)
{
    Problem *problem = &model->problem;
    int *start = NEW(int, model->n_events + 1);
    for (int event = 0; event <= model->n_events; event++)
        start[event] = 2 * event;
    problem->n_genes = model->n_events;
    problem->gene_start = start;
    problem->length = 2 * model->n_events + model->input->n_requests;
    problem->n_choices = model->calendar.n_slots;
    if (!model->input->n_baseline)
        return;
    const Rule *changes = course_rule(model, RULE_CHANGES);
    if (changes->mode == MODE_SOFT)
        problem->change_cost = (int64_t)changes->weight * changes->settings[COURSE_CHANGES_TIME];
    problem->keep_if_valid = keeps_valid_baseline(&course_problem, model->rules);
}

CourseModel *course_model_build(const Input *input, const Rules *rules)
{
    CourseModel *model = NEW(CourseModel, 1);
    model->input = input;
    model->rules = rules;
    model->calendar = calendar_build(input, course_rule(model, RULE_SLOT_LENGTH));
    model->course_size = course_sizes(input, false);
    number_rooms(model);
    find_people(model);
    course_demand_build(model);
    course_events_build(model);
    lay_out_genes(model);
    if (model->n_events && !input->n_slots)
        host_fail(FAIL_DATA, "Add a row to slots for each teaching period of the week.",
                  "there are courses to schedule, but no slots");
    return model;
}

bool room_suits(const CourseModel *model, const Event *event, int room)
{
    FOR_EACH_IN (course, event->courses) {
        IntList allowed = list_at(&model->allowed_rooms, course);
        if (allowed.count && list_find(allowed, room) == NONE)
            return false;
    }
    return features_cover(&model->rooms[room].features, &event->features);
}

int course_min_days(const CourseModel *model, int course)
{
    const CourseRow *row = &model->input->courses[course];
    if (!row->meetings)
        return 0;
    return row->min_days != NONE ? row->min_days : min_int(row->meetings, model->calendar.n_days);
}

static int given_travel(const Input *input, int building, int other)
{
    int low = 0, high = input->n_travel;
    while (low < high) {
        int middle = low + (high - low) / 2;
        const TravelRow *row = &input->travel[middle];
        if (row->building == building && row->other == other)
            return row->minutes;
        if (row->building != building ? row->building < building : row->other < other)
            low = middle + 1;
        else
            high = middle;
    }
    return NONE;
}

int travel_minutes(const CourseModel *model, int from_room, int to_room)
{
    if (from_room == NONE || to_room == NONE || from_room == to_room)
        return 0;
    int from = model->rooms[from_room].building, to = model->rooms[to_room].building;
    if (from == NONE || to == NONE)
        return 0;
    int minutes = given_travel(model->input, from, to);
    return minutes != NONE ? minutes : max_int(given_travel(model->input, to, from), 0);
}

int usual_span(const CourseModel *model, int event)
{
    int least = INT32_MAX;
    for (int slot = 0; slot < model->calendar.n_slots && least > 1; slot++) {
        Span span = event_span(model, event, slot);
        if (span.fits)
            least = min_int(least, span.slots);
    }
    return least == INT32_MAX ? 1 : least;
}

Gatherer gatherer_new(int n_values)
{
    return (Gatherer){.items = NEW(int, n_values), .seen = NEW(unsigned, n_values)};
}

void gatherer_free(Gatherer *gatherer)
{
    host_free(gatherer->items);
    host_free(gatherer->seen);
}

IntList gather(Gatherer *gatherer, const Lists *lists, IntList keys)
{
    if (keys.count == 1)
        return list_at(lists, keys.items[0]);
    gatherer->turn++;
    gatherer->count = 0;
    FOR_EACH_IN (key, keys)
        FOR_EACH_IN (value, list_at(lists, key))
            if (gatherer->seen[value] != gatherer->turn) {
                gatherer->seen[value] = gatherer->turn;
                gatherer->items[gatherer->count++] = value;
            }
    return (IntList){gatherer->items, gatherer->count};
}

int distinct_weeks(const CourseModel *model, IntList events, Weeks views[MAX_WEEK])
{
    views[0] = 0;
    FOR_EACH_IN (event, events)
        views[0] |= model->events[event].weeks;
    int count = views[0] != 0;
    if (!model->has_weeks)
        return count;
    FOR_EACH_IN (event, events) {
        Weeks held = model->events[event].weeks;
        for (int view = count - 1; view >= 0; view--)
            if (views[view] & held && views[view] & ~held) {
                views[count++] = views[view] & ~held;
                views[view] &= held;
            }
    }
    return count;
}
