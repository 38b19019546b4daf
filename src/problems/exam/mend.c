/*
 * Exams as the chains of a mend see them. An opening names only the neighbours and linked exams in
 * its way. Seats, invigilators, limits and all else are found from true costs once the exam is
 * there.
 */
#include "problems/exam/mend.h"

#include <string.h>

#include "engine/mend/chains.h"
#include "problems/exam/office/office.h"

#define ROOMS_DRAWN 4

/* An opening that cannot be had loses its choice. */
static void evict(const ExamModel *model, Opening *opening, int other)
{
    if (model->exams[other].pinned_slot != NONE || !opening_evict(opening, other))
        opening->choice = NONE;
}

static void evict_neighbours(const ExamState *state, int exam, Opening *by_slot)
{
    const ExamModel *model = state->model;
    const Layer *spacing = hard_layer(model);
    bool clashes = exam_rule_is_hard(model, RULE_STUDENT_CLASH);
    FOR_EACH_IN (other, list_at(&model->neighbours, exam)) {
        int there = state->slot[other];
        if (there == NONE)
            continue;
        if (clashes)
            evict(model, &by_slot[there], other);
        for (int slot = model->near_from[there]; spacing && slot < model->near_to[there]; slot++)
            if (spacing->kernel[slot * model->stride + there])
                evict(model, &by_slot[slot], other);
    }
}

static void evict_linked(const ExamState *state, int exam, Opening *by_slot)
{
    const ExamModel *model = state->model;
    FOR_EACH_LINK (link, model, exam) {
        int there = state->slot[link->other];
        if (there == NONE || (link->price != HARD && link->binding != BY_SPACING))
            continue;
        Time reach = link_reach(model, link, there);
        for (int slot = reach.slot; slot < reach.end; slot++)
            if (hard_part(link_price_at(model, link, slot, there)))
                evict(model, &by_slot[slot], link->other);
    }
}

static void list_openings(State *generic, int exam, Openings *openings)
{
    const ExamState *state = (ExamState *)generic;
    const ExamModel *model = state->model;
    int pin = model->exams[exam].pinned_slot;
    for (int slot = 0; slot < model->n_slots; slot++) {
        Cost price = model->slot_price[exam][slot];
        bool is_open = !hard_part(price) && (pin == NONE || pin == slot);
        openings_add(openings, &(Opening){is_open ? slot : NONE, price, .unseated = NONE});
    }
    evict_neighbours(state, exam, openings->items);
    evict_linked(state, exam, openings->items);
    openings->count = 0;
    for (int slot = 0; slot < model->n_slots; slot++)
        if (openings->items[slot].choice != NONE)
            openings->items[openings->count++] = openings->items[slot];
}

/* One that would hold the whole exam if it were empty; or NONE. */
static int draw_room(const ExamModel *model, int e, int slot, Random *random)
{
    const Exam *exam = &model->exams[e];
    int large = model->n_rooms - exam->first_room;
    if (!exam->parts || exam->is_emptied || !large || list_at(&model->base.pinned_rooms, e).count)
        return NONE;
    for (int i = 0; i < ROOMS_DRAWN; i++) {
        int room = model->rooms_by_size[exam->first_room + random_below(random, large)];
        Cost price = exam_room_price(model, room, slot) + exam_room_surcharge(model, e, room, slot);
        if (!hard_part(price) && room_suits(&model->base, &model->base.events[e], room))
            return room;
    }
    return NONE;
}

/* Plans one of the parties apart in any room that would suit it if it were empty. */
static void draw_room_apart(ExamState *state, int exam, Random *random)
{
    const ExamModel *model = state->model;
    const int *first = model->base.first_apart;
    int party = first[exam] + random_below(random, first[exam + 1] - first[exam]);
    Segment segment = model->segments[party];
    IntList rooms = list_at(&model->rooms_apart, segment.rooms);
    Part part = {rooms.count ? random_item(random, rooms) : NONE,
                 (int)model->base.parties[party].size};
    if (part.room == NONE || model->capacity[part.room] < part.seats)
        return;
    memset(state->plan->parts + segment.first, NONE, (size_t)segment.parts * sizeof part);
    state->plan->parts[segment.first] = part;
}

static void draw_plan(ExamState *state, int exam, int slot, Random *random)
{
    if (has_parties_apart(state->model, exam) && random_below(random, 2)) {
        draw_room_apart(state, exam, random);
        return;
    }
    int room = draw_room(state->model, exam, slot, random);
    if (room != NONE) {
        exam_plan_in(state, exam, slot, LIST_OF(room));
        office_plan_apart(state, exam, false);
    }
}

static void take(State *generic, int exam, int slot, Random *random)
{
    ExamState *state = (ExamState *)generic;
    if (hard_part(exam_plan_best(state, exam, slot)) > 0 && random_below(random, 4))
        draw_plan(state, exam, slot, random);
    exam_ops.set_gene(generic, exam, &state->plan->slot);
}

static bool are_related(const State *generic, int exam, int other)
{
    const ExamState *state = (const ExamState *)generic;
    const int *day = state->model->base.calendar.day;
    return day[state->slot[exam]] == day[state->slot[other]] ||
           list_find(list_at(&state->model->neighbours, exam), other) != NONE;
}

void exam_mend(State *state, int64_t moves)
{
    static const ChainOps ops = {list_openings, take, are_related};
    mend_by_chains(state, &ops, moves);
}
