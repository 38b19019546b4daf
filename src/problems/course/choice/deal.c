/* The first classes that requests are given: those of an earlier run, then free seats, then
 * others'. */
#include "engine/hurry.h"
#include "problems/course/choice/draft.h"

static void keep(Choices *choices, Cost change)
{
    score_add(&choices->state->score, change);
    choices_keep(choices);
    host_poll();
}

/* Only in free seats. */
static void give_way(Choices *choices, int request, IntList forced)
{
    Way way;
    if (choices->n_taken[request] || !may_be_met(choices, request) ||
        !find_way(choices, &(Quest){request, .forced = forced}, &way) ||
        !(is_worth(choices, request, &way) || (forced.count && way.quotes < HARD)))
        return;
    take_way(choices, request, &way);
    host_poll();
}

static int compare_wishes(const void *a, const void *b, const void *context)
{
    const Model *model = context;
    const int *first = &model->demand.first[*(const int *)a],
              *second = &model->demand.first[*(const int *)b];
    for (int i = first[0], j = second[0]; i < first[1] && j < second[1]; i++, j++)
        if (model->input->requests[i].subject != model->input->requests[j].subject)
            return model->input->requests[i].subject - model->input->requests[j].subject;
    return (first[1] - first[0]) - (second[1] - second[0]);
}

/* The dearest first, then those with few classes. Students with the same requests keep together. */
static int *order_requests(const Model *model, IntList requests)
{
    int *students = NEW(int, model->n_students), *rank = NEW(int, model->n_students), count = 0;
    FOR_EACH_IN (request, requests)
        if (!count || students[count - 1] != model->input->requests[request].student)
            students[count++] = model->input->requests[request].student;
    sort_items(students, count, sizeof(int), compare_wishes, model);
    for (int i = 0; i < count; i++)
        rank[students[i]] = i;
    int64_t *keys = NEW(int64_t, requests.count);
    for (int i = 0; i < requests.count; i++) {
        const RequestRow *row = &model->input->requests[requests.items[i]];
        int64_t lightness = row->required ? 0 : MAX_NUMBER + 1 - row->weight;
        int classes = min_int(list_at(&model->demand.classes, row->subject).count, 1023);
        keys[i] = (lightness * 1024 + classes) << 31 | rank[row->student];
    }
    int *order = order_by_key(keys, requests.count);
    for (int i = 0; i < requests.count; i++)
        order[i] = requests.items[order[i]];
    FREE_ALL(students, rank, keys);
    return order;
}

/* After a baseline's classes few requests lack any, and only those are put in order. */
static IntList list_turns(Choices *choices)
{
    const Model *model = choices->model;
    bool has_baseline = model->input->n_baseline_classes;
    if (choices->turns.items && !has_baseline)
        return choices->turns;
    int *requests = NEW(int, model->input->n_requests), count = 0;
    for (int request = 0; request < model->input->n_requests; request++)
        if (!has_baseline || !choices->n_taken[request])
            requests[count++] = request;
    FREE_ALL(choices->turns.items);
    choices->turns = (IntList){order_requests(model, (IntList){requests, count}), count};
    host_free(requests);
    return choices->turns;
}

static void fill(Choices *choices, bool only_required)
{
    IntList turns = list_turns(choices);
    int count = 0;
    Random random = {0};
    while (count < turns.count && (!only_required || row_of(choices, turns.items[count])->required))
        give_way(choices, turns.items[count++], (IntList){0});
    for (int i = 0; i < count && (i % 64 || !is_hurried(choices->state)); i++) {
        int request = turns.items[i];
        FOR_EACH_IN (course, classes_for(choices, request))
            if (!choices->n_taken[request] && may_be_met(choices, request))
                keep(choices, try_move(choices, request, course, &random, -1));
    }
}

void choices_seat_required(Choices *choices)
{
    fill(choices, true);
}

void choices_fill(Choices *choices)
{
    fill(choices, false);
}

static void start_over(Choices *choices)
{
    const Demand *demand = &choices->model->demand;
    int n_requests = choices->model->input->n_requests;
    choices_load(choices, NULL);
    for (int request = 0; request < n_requests; request++) {
        IntList start = {&demand->start[demand->first_choice[request]],
                         n_parts_of(choices, request)};
        bool has_any = false;
        FOR_EACH_IN (course, start)
            has_any |= course != NONE;
        if (has_any)
            give_way(choices, request, start);
    }
}

void choices_redo(Choices *choices)
{
    start_over(choices);
    choices_fill(choices);
}

void choices_deal(Choices *choices)
{
    start_over(choices);
    IntList turns = list_turns(choices);
    FOR_EACH_IN (request, turns)
        give_way(choices, request, (IntList){0});
}
