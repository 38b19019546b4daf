/* Chooses an exam's rooms in a slot: the smallest cheap one, or else a few in one building. */
#include <string.h>

#include "problems/exam/office/office.h"

#define NO_PLAN INT64_MAX

/* For as long as its main party would hold the room. */
static inline int free_seats(const ExamState *state, int exam, int slot, int room)
{
    return state->office ? office_free_seats(state, exam, slot, room)
                         : cell_at(state, slot, room)->free;
}

static void end_plan(Seating *plan, int slot, int used)
{
    plan->slot = slot;
    plan->parts[used].room = NONE;
}

/* Keeps the better of the plan just made and the one set aside, in state->plan. */
static Cost better_plan(ExamState *state, Cost price, Cost other_price)
{
    if (price < other_price)
        return price;
    Seating *other = state->other_plan;
    state->other_plan = state->plan;
    state->plan = other;
    return other_price;
}

static void set_plan_aside(ExamState *state)
{
    better_plan(state, NO_PLAN, NO_PLAN);
}

Cost exam_plan_in(ExamState *state, int exam, int slot, IntList rooms)
{
    Seating *plan = state->plan;
    int left = state->model->exams[exam].size, roomiest = 0;
    for (int i = 0; i < rooms.count; i++) {
        int free = free_seats(state, exam, slot, rooms.items[i]), later = rooms.count - 1 - i;
        int seats = min_int(left, max_int(1, min_int(free, left - later)));
        plan->parts[i] = (Part){rooms.items[i], seats};
        left -= seats;
        if (free > free_seats(state, exam, slot, rooms.items[roomiest]))
            roomiest = i;
    }
    if (rooms.count)
        plan->parts[roomiest].seats += left;
    end_plan(plan, slot, rooms.count);
    return exam_rooms_price(state, exam, plan);
}

static Cost price_whole(ExamState *state, int exam, int slot, int room)
{
    state->plan->parts[0] = (Part){room, state->model->exams[exam].size};
    end_plan(state->plan, slot, 1);
    return exam_rooms_price(state, exam, state->plan);
}

/* The seats to look for: with those of the exams that must follow it into the room. */
static int seats_wanted(const ExamState *state, int exam)
{
    const ExamModel *model = state->model;
    int64_t seats = model->exams[exam].size;
    FOR_EACH_LINK (link, model, exam)
        if (link->rooms == ONE_ROOM && seating_of(state, link->other)->slot == NONE &&
            model->block_of[link->other] == model->block_of[exam])
            seats += model->exams[link->other].size;
    return (int)min_int64(seats, INT32_MAX);
}

ALWAYS_INLINE Cost plan_one_room(ExamState *state, int e, int slot, const Office *office)
{
    const ExamModel *model = state->model;
    const Exam *exam = &model->exams[e];
    const Cell *cells = cell_at(state, slot, 0);
    const int *alike = alike_row(state, exam, slot);
    bool must_fit = state->units.capacity == HARD;
    int first = must_fit ? min_int(exam->first_room, model->n_rooms - 1) : 0, end = model->n_rooms;
    int best = NONE, wanted = exam->has_own_prices ? seats_wanted(state, e) : exam->size;
    Cost least = NO_PLAN;
    for (int i = first; i < end && least > 0; i++) {
        int room = model->rooms_by_size[i];
        Part part = {room, exam->size};
        if (office && must_fit && cells[room].free < exam->size && least < HARD)
            continue;
        Cost price =
            office ? office_quote(state, e, slot, part, office->duty)
                   : joining_price(&state->units, &cells[room], exam, exam->size, alike[room]);
        if (price >= least)
            continue;
        if (exam->has_own_prices)
            price = price_whole(state, e, slot, room) + (cells[room].free < wanted ? HARD / 4 : 0);
        if (price >= least)
            continue;
        least = price;
        best = room;
        if (price < HARD / 4 && !exam->has_own_prices && cells[room].free >= exam->size)
            end = min_int(end, i + tuning.further_rooms);
    }
    if (exam->has_own_prices || office)
        return price_whole(state, e, slot, best);
    state->plan->parts[0] = (Part){best, exam->size};
    end_plan(state->plan, slot, 1);
    return least;
}

static Cost plan_whole(ExamState *state, int exam, int slot)
{
    return state->office ? plan_one_room(state, exam, slot, state->office)
                         : plan_one_room(state, exam, slot, NULL);
}

static Cost part_price(const ExamState *state, int e, int slot, Part part)
{
    const Exam *exam = &state->model->exams[e];
    return (state->office ? office_quote(state, e, slot, part, state->office->duty)
                          : joining_price(&state->units, cell_at(state, slot, part.room), exam,
                                          part.seats, alike_row(state, exam, slot)[part.room])) +
           (exam->has_own_prices ? exam_room_surcharge(state->model, e, part.room, slot) : 0);
}

/* The seats that an exam can take in a room that costs it no more than `dearest`. */
static int usable_seats(const ExamState *state, int e, int slot, int room, Cost dearest)
{
    const Exam *exam = &state->model->exams[e];
    const Cell *cell = cell_at(state, slot, room);
    if (cell->free <= 0 || part_price(state, e, slot, (Part){room, 1}) > dearest)
        return 0;
    if (exam->has_needs && exam_rule_is_hard(state->model, RULE_ROOM_FIT) &&
        !room_suits(&state->model->base, &state->model->base.events[e], room))
        return 0;
    return max_int(free_seats(state, e, slot, room), 0);
}

typedef struct {
    int exam, slot, building;
    Cost dearest;
    int used, left;
} Split;

static int seats_for_split(const ExamState *state, const Split *split, int room)
{
    if (split->building != NONE && state->model->building[room] != split->building)
        return 0;
    int seats = usable_seats(state, split->exam, split->slot, room, split->dearest);
    for (int i = 0; seats && i < split->used; i++)
        if (state->plan->parts[i].room == room ||
            (state->units.capacity &&
             rooms_overlap(&state->model->base, state->plan->parts[i].room, room)))
            return 0;
    return seats;
}

static int roomiest_room(const ExamState *state, const Split *split)
{
    const ExamModel *model = state->model;
    int best = NONE, most = 0;
    for (int i = model->n_rooms - 1; i >= 0; i--) {
        int room = model->rooms_by_size[i];
        if (model->capacity[room] <= most)
            break;
        if (cell_at(state, split->slot, room)->free > most &&
            seats_for_split(state, split, room) > most) {
            best = room;
            most = free_seats(state, split->exam, split->slot, room);
        }
    }
    return best;
}

/* The smallest of the cheapest rooms that hold the rest, given one that does. */
static int room_for_rest(const ExamState *state, const Split *split, int best)
{
    const ExamModel *model = state->model;
    Cost least = NO_PLAN;
    for (int i = 0; i < model->n_rooms && least > 0; i++) {
        int room = model->rooms_by_size[i];
        const Cell *cell = cell_at(state, split->slot, room);
        if (cell->free < split->left || seats_for_split(state, split, room) < split->left)
            continue;
        Cost price = part_price(state, split->exam, split->slot, (Part){room, split->left});
        if (price < least) {
            least = price;
            best = room;
        }
    }
    return best;
}

Cost exam_plan_split(ExamState *state, int e, int slot, int building, Cost dearest)
{
    const Exam *exam = &state->model->exams[e];
    Split split = {e, slot, building, dearest, .left = exam->size};
    while (split.left && split.used < exam->parts) {
        int room = roomiest_room(state, &split);
        if (room == NONE)
            break;
        if (free_seats(state, e, slot, room) >= split.left)
            room = room_for_rest(state, &split, room);
        Part part = {room, min_int(split.left, free_seats(state, e, slot, room))};
        insert_part(state->plan->parts, split.used++, part);
        split.left -= part.seats;
    }
    if (!split.used)
        return plan_whole(state, e, slot);
    state->plan->parts[0].seats += split.left;
    end_plan(state->plan, slot, split.used);
    return exam_rooms_price(state, e, state->plan);
}

/* Of the buildings with seats enough, the one with the largest room to spare; or NONE. */
static int best_building(const ExamState *state, int exam, int slot, Cost dearest)
{
    const ExamModel *model = state->model;
    int64_t *free = state->building_free;
    int best = NONE, most = 0;
    memset(free, 0, (size_t)model->n_buildings * sizeof *free);
    for (int room = 0; room < model->n_rooms; room++)
        free[model->building[room]] += usable_seats(state, exam, slot, room, dearest);
    for (int room = 0; room < model->n_rooms; room++)
        if (cell_at(state, slot, room)->free > most &&
            free[model->building[room]] >= model->exams[exam].size &&
            usable_seats(state, exam, slot, room, dearest)) {
            best = model->building[room];
            most = cell_at(state, slot, room)->free;
        }
    return best;
}

static Cost consider_splits(ExamState *state, int exam, int slot, Cost dearest, Cost least)
{
    const ExamModel *model = state->model;
    set_plan_aside(state);
    least = better_plan(state, exam_plan_split(state, exam, slot, NONE, dearest), least);
    if (model->n_buildings == 1 || least <= rule_price(exam_rule(model, RULE_ROOM_SPLIT), 1))
        return least;
    int building = best_building(state, exam, slot, dearest);
    if (building == NONE)
        return least;
    set_plan_aside(state);
    return better_plan(state, exam_plan_split(state, exam, slot, building, dearest), least);
}

static Cost dearest_planned_room(const ExamState *state, int exam, int slot)
{
    Cost dearest = 0;
    for (const Part *part = state->plan->parts; part->room != NONE; part++)
        dearest = max_int64(dearest, cell_at(state, slot, part->room)->price +
                                         exam_room_surcharge(state->model, exam, part->room, slot));
    return dearest;
}

static Cost plan_main(ExamState *state, int e, int slot)
{
    const ExamModel *model = state->model;
    const Exam *exam = &model->exams[e];
    IntList pinned = list_at(&model->base.pinned_rooms, e);
    if (!exam->parts || exam->is_emptied || pinned.count)
        return exam_plan_in(state, e, slot, pinned);

    IntList home = list_at(&model->base.home_rooms, e);
    Cost least = home.count ? exam_plan_in(state, e, slot, home) : NO_PLAN;
    if (home.count && least <= change_price(&model->base, CHANGES_ROOM))
        return least;
    set_plan_aside(state);
    least = better_plan(state, plan_whole(state, e, slot), least);
    Cost one_more_room = rule_price(exam_rule(model, RULE_ROOM_SPLIT), 1);
    /* No split saves the invigilators that its students need anyway. */
    Cost unavoidable =
        state->office && state->office->duty
            ? soft_part(state->office->duty) * invigilators_for(&model->base, exam->size)
            : 0;
    if (exam->parts == 1 || least <= one_more_room + unavoidable)
        return least;
    least = consider_splits(state, e, slot, ANY_SOFT_PRICE, least);

    /* A split takes the largest rooms first, but doing without one may be worth a few more. */
    Cost dearest = min_int64(dearest_planned_room(state, e, slot), ANY_SOFT_PRICE);
    return dearest > one_more_room ? consider_splits(state, e, slot, dearest - 1, least) : least;
}

Cost exam_plan_best(ExamState *state, int exam, int slot)
{
    return has_parties_apart(state->model, exam) ? office_plan_all(state, exam, slot, plan_main)
                                                 : plan_main(state, exam, slot);
}

/* A split in which one of the exam's present rooms takes no part. */
static Cost plan_split_without(ExamState *state, int exam, int slot, int room)
{
    Cell *cell = cell_at(state, slot, room);
    int free = cell->free;
    cell->free = 0;
    Cost price = exam_plan_split(state, exam, slot, NONE, ANY_SOFT_PRICE);
    cell->free = free;
    for (const Part *part = state->plan->parts; part->room != NONE; part++)
        if (part->room == room)
            return NO_PLAN;
    return price;
}

bool exam_plan_elsewhere(ExamState *state, int e, const Seating *present)
{
    const Exam *exam = &state->model->exams[e];
    int used = parts_used(exam, present);
    Cost least = NO_PLAN;
    for (int i = 0; i < state->model->n_rooms; i++) {
        int room = state->model->rooms_by_size[i];
        if (used == 1 && present->parts[0].room == room)
            continue;
        set_plan_aside(state);
        least = better_plan(state, price_whole(state, e, present->slot, room), least);
    }
    for (int i = 0; i < used && exam->parts > 1; i++) {
        set_plan_aside(state);
        least = better_plan(
            state, plan_split_without(state, e, present->slot, present->parts[i].room), least);
    }
    if (least != NO_PLAN)
        office_plan_apart(state, e, false);
    return least != NO_PLAN;
}
