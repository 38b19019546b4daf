/* The annealing loop, and the moves that are not Kempe chains: room changes and kicks. */
#include <string.h>

#include "problems/exam/office/office.h"

#define MOST_KICKED 3

typedef struct {
    ExamState *state;
    const ExamModel *model;
    const Heat *heat;
    Random *random;
    int64_t work;
} Mover;

/* A valid timetable stays valid. */
static bool accepts(const Mover *mover, Cost change, int64_t allowance)
{
    return (hard_part(change) <= 0 || mover->state->state.score.hard) &&
           heat_energy(mover->heat, change) <= allowance;
}

static int64_t draw_allowance(Mover *mover)
{
    return heat_allowance(mover->heat, random_bits(mover->random));
}

static void plan_other_rooms(Mover *mover, int e, int slot)
{
    const ExamModel *model = mover->model;
    const Exam *exam = &model->exams[e];
    ExamState *state = mover->state;
    int first = state->units.capacity == HARD ? exam->first_room : 0;
    bool split =
        first == model->n_rooms || (exam->parts > 1 && random_below(mover->random, 8) == 0);
    if (split)
        first = 0;
    int room = model->rooms_by_size[first + random_below(mover->random, model->n_rooms - first)];
    IntList home = list_at(&model->base.home_rooms, e);
    if (home.count && random_below(mover->random, 2)) {
        FOR_EACH_IN (home_room, home)
            exam_trial_clear_room(state, slot, home_room);
        exam_plan_in(state, e, slot, home);
    } else if (split) {
        exam_trial_clear_room(state, slot, room);
        exam_plan_split(state, e, slot,
                        random_below(mover->random, 2) ? model->building[room] : NONE,
                        ANY_SOFT_PRICE);
    } else if (exam_plan_in(state, e, slot, LIST_OF(room)) > exam_room_price(model, room, slot) &&
               exam_trial_clear_room(state, slot, room)) {
        exam_plan_in(state, e, slot, LIST_OF(room));
    }
}

/* Where a room of a split exam is overfull, shares out the students of the slot's split exams. */
static bool balance_seats(Mover *mover, int exam)
{
    const ExamModel *model = mover->model;
    ExamState *state = mover->state;
    const Seating *own = seating_of(state, exam);
    int slot = own->slot, used = parts_used(&model->exams[exam], own);
    bool overfull = false;
    for (int i = 0; i < used && used > 1; i++)
        overfull |= cell_at(state, slot, own->parts[i].room)->free < 0;
    if (!overfull || random_below(mover->random, 2))
        return false;
    int32_t *genes = NEW(int32_t, model->base.problem.length);
    int64_t *free = NEW(int64_t, model->n_rooms);
    for (int room = 0; room < model->n_rooms; room++)
        free[room] = cell_at(state, slot, room)->free;
    FOR_EACH_IN (member, slot_members(state, slot))
        if (parts_used(&model->exams[member], seating_of(state, member)) > 1) {
            memcpy(seating_at(model, genes, member), seating_of(state, member),
                   sizeof(int32_t) * (size_t)gene_width(&model->base.problem, member));
            exam_trial_vacate(state, member);
        }
    IntList split = {state->trial.exams, state->trial.count};
    exam_balance_seats(model, genes, split, free);
    FOR_EACH_IN (member, split)
        exam_trial_occupy(state, member, seating_in(model, genes, member));
    mover->work += (int64_t)tuning.room_work * split.count;
    exam_trial_end(state, exam_trial_total(state) <= 0);
    FREE_ALL(genes, free);
    return true;
}

/* Takes other rooms. Exams that were in the way, or must share a room with it, are seated anew. */
static void change_rooms(Mover *mover, int exam)
{
    ExamState *state = mover->state;
    Trial *trial = &state->trial;
    int64_t allowance = draw_allowance(mover);
    mover->work += tuning.room_work;
    if (!mover->model->exams[exam].parts || balance_seats(mover, exam))
        return;
    exam_trial_vacate(state, exam);
    /* Ending a split may need all in its rooms to be packed anew, and not the largest first. */
    const Seating *origin = exam_trial_origin(state, exam);
    int used = parts_used(&mover->model->exams[exam], origin);
    bool repacks = used > 1 && !random_below(mover->random, tuning.splits_a_repacking);
    for (int i = 0; repacks && i < used; i++)
        exam_trial_clear_room(state, origin->slot, origin->parts[i].room);
    FOR_EACH_LINK (link, mover->model, exam)
        if (link->rooms != ANY_ROOMS && link->rooms != TWO_ROOMS && !trial->has[link->other])
            exam_trial_vacate(state, link->other);
    bool is_for_apart = has_parties_apart(mover->model, exam) && random_below(mover->random, 2);
    if (is_for_apart)
        exam_trial_clear_room(state, origin->slot,
                              office_room_apart(mover->model, exam, mover->random));
    if (is_for_apart || mover->model->exams[exam].is_emptied ||
        list_at(&mover->model->base.pinned_rooms, exam).count) {
        exam_plan_best(state, exam, state->slot[exam]);
    } else {
        plan_other_rooms(mover, exam, state->slot[exam]);
        office_plan_apart(state, exam, false);
    }
    exam_trial_occupy(state, exam, state->plan);
    if (repacks)
        random_shuffle(mover->random, trial->exams + 1, trial->count - 1);
    else
        exam_trial_sort(state, 1);
    Cost at_stake = state->accounts ? state->accounts->touched_price : 0;
    for (int i = 1; i < trial->count && accepts(mover, trial->change - at_stake, allowance); i++) {
        exam_plan_best(state, trial->exams[i], state->slot[trial->exams[i]]);
        exam_trial_occupy(state, trial->exams[i], state->plan);
        mover->work += tuning.room_work;
    }
    bool whole = seating_of(state, trial->exams[trial->count - 1])->slot != NONE;
    exam_trial_end(state, whole && accepts(mover, exam_trial_total(state), allowance));
}

/* Takes an exam's block out of the timetable, unless it is pinned or has been moved already. */
static bool lift_block(Mover *mover, int exam)
{
    ExamState *state = mover->state;
    IntList block = block_with(mover->model, exam);
    if (state->trial.has[exam] || exam_unit_pin(mover->model, block) != NONE)
        return false;
    FOR_EACH_IN (member, block) {
        state->trial.change -= exam_timing(state, member, state->slot[member]);
        exam_trial_vacate(state, member);
        exam_retime(state, member, NONE);
        mover->work += tuning.room_work + list_at(&mover->model->neighbours, member).count / 2;
    }
    return true;
}

static void put_unit(Mover *mover, IntList unit, int slot)
{
    ExamState *state = mover->state;
    FOR_EACH_IN (exam, unit) {
        exam_plan_best(state, exam, slot);
        state->trial.change += exam_set(state, exam, state->plan);
    }
}

static int cheapest_slot(Mover *mover, IntList unit, int barred)
{
    ExamState *state = mover->state;
    int n_slots = mover->model->n_slots, first = random_below(mover->random, n_slots);
    int best = first;
    int64_t least = INT64_MAX;
    exam_price_unit(state, unit);
    mover->work += (int64_t)2 * n_slots * unit.count;
    for (int i = 0; i < n_slots; i++) {
        int slot = (first + i) % n_slots;
        int64_t energy = heat_energy(mover->heat, state->slot_prices[slot]);
        if (slot == barred || energy >= least)
            continue;
        energy += heat_energy(mover->heat, exam_unit_occupancy(state, unit, slot));
        mover->work += tuning.room_work / 2;
        if (energy < least) {
            least = energy;
            best = slot;
        }
    }
    return best;
}

/* Of a few slots at random, the one with the fewest hard violations. */
static int promising_slot(Mover *mover, IntList unit)
{
    const Cost *prices = mover->state->slot_prices;
    int n_slots = mover->model->n_slots, best = random_below(mover->random, n_slots);
    int home = mover->model->exams[unit.items[0]].home_slot;
    if (home != NONE && home != exam_trial_origin(mover->state, unit.items[0])->slot &&
        random_below(mover->random, 2))
        return home;
    exam_price_unit(mover->state, unit);
    mover->work += (int64_t)2 * n_slots * unit.count;
    for (int tries = random_below(mover->random, 8); tries > 0; tries--) {
        int slot = random_below(mover->random, n_slots);
        if (hard_part(prices[slot]) < hard_part(prices[best]))
            best = slot;
    }
    return best;
}

/* By spacing, nearly every two exams cost something. */
static bool is_obstacle(const LinkEnd *link, Cost price)
{
    return link->binding == BY_SPACING ? hard_part(price) || (price && price == link->price)
                                       : price;
}

/* Lifts up to MOST_KICKED blocks that are in a unit's way in a slot, and lists one exam of each. */
static int lift_obstacles(Mover *mover, IntList unit, int slot, int *kicked)
{
    const ExamModel *model = mover->model;
    ExamState *state = mover->state;
    int count = 0;
    FOR_EACH_IN (exam, unit) {
        FOR_EACH_IN (other, list_at(&model->neighbours, exam))
            if (count < MOST_KICKED && state->slot[other] == slot && lift_block(mover, other))
                kicked[count++] = other;
        FOR_EACH_LINK (link, model, exam)
            if (count < MOST_KICKED && state->slot[link->other] != NONE &&
                is_obstacle(link, link_price_at(model, link, slot, state->slot[link->other])) &&
                lift_block(mover, link->other))
                kicked[count++] = link->other;
    }
    while (count < MOST_KICKED && state->n_members[slot] &&
           hard_part(exam_unit_occupancy(state, unit, slot)) > 0) {
        int other = state->members[slot][random_below(mover->random, state->n_members[slot])];
        if (!lift_block(mover, other))
            break;
        kicked[count++] = other;
    }
    return count;
}

/* Moves an exam to its cheapest other slot; or to any, sending those in its way to theirs. */
static void kick(Mover *mover, int exam)
{
    ExamState *state = mover->state;
    IntList unit = block_with(mover->model, exam);
    int from = state->slot[exam], pin = exam_unit_pin(mover->model, unit);
    if (pin != NONE) {
        if (from == pin || mover->model->exams[exam].pinned_slot != NONE)
            return;
        state->trial.change -= exam_timing(state, exam, from);
        exam_trial_vacate(state, exam);
        put_unit(mover, LIST_OF(exam), pin);
    } else if (lift_block(mover, exam) && random_below(mover->random, 2)) {
        put_unit(mover, unit, cheapest_slot(mover, unit, unit.count == 1 ? from : NONE));
    } else {
        int kicked[MOST_KICKED], slot = promising_slot(mover, unit);
        int count = lift_obstacles(mover, unit, slot, kicked);
        put_unit(mover, unit, slot);
        for (int i = 0; i < count; i++) {
            IntList block = block_with(mover->model, kicked[i]);
            put_unit(mover, block, cheapest_slot(mover, block, NONE));
        }
    }
    exam_trial_end(state, accepts(mover, exam_trial_total(state), draw_allowance(mover)));
}

/* The first exam in trouble from a random one on; or any, if a short look finds none. */
static int troubled_exam(Mover *mover)
{
    int n_exams = mover->model->n_exams, exam = random_below(mover->random, n_exams);
    for (int looked = 0; looked < n_exams && !exam_in_trouble(mover->state, exam); looked++) {
        exam = exam + 1 == n_exams ? 0 : exam + 1;
        mover->work++;
    }
    return exam;
}

static void sweep_from(Mover *mover, int from)
{
    int to = random_below(mover->random, mover->model->n_slots - 1);
    mover->work += exam_sweep(mover->state, mover->heat, mover->random, from, to + (to >= from));
}

static void repair(Mover *mover)
{
    int exam = troubled_exam(mover);
    for (int i = 0; i < 8 && exam_in_trouble(mover->state, exam); i++) {
        int choice = random_below(mover->random, 4);
        if (choice == 0)
            change_rooms(mover, exam);
        else if (choice == 1 && mover->model->n_slots > 1)
            sweep_from(mover, mover->state->slot[exam]);
        else
            kick(mover, exam);
        if (heat_is_record(mover->heat, mover->state->state.score))
            return;
    }
}

static void move(Mover *mover)
{
    const ExamModel *model = mover->model;
    uint64_t bits = random_bits(mover->random);
    int exam = scale_bits((uint32_t)(bits >> 32), model->n_exams), choice = (int)(bits & 255);
    bool broken = mover->state->state.score.hard > 0;
    int kicks =
        broken || !exam_rule_is_hard(model, RULE_STUDENT_CLASH) ? tuning.many_kicks : tuning.kicks;
    if (broken && choice >= 256 - tuning.repairs)
        repair(mover);
    else if (choice < kicks)
        kick(mover, exam);
    else if ((choice < kicks + tuning.room_moves && model->n_rooms > 1) || model->n_slots == 1)
        change_rooms(mover, exam);
    else if (model->n_exams < model->n_slots)
        sweep_from(mover, mover->state->slot[exam]);
    else
        sweep_from(mover, random_below(mover->random, model->n_slots));
}

int64_t exam_anneal(State *generic, const Heat *heat, Random *random, int64_t moves)
{
    ExamState *state = (ExamState *)generic;
    Mover mover = {state, state->model, heat, random, 0};
    if (!state->model->n_exams)
        return max_int64(moves, 1);
    do {
        move(&mover);
        mover.work++;
    } while (mover.work < moves * tuning.work_a_move && !heat_is_record(heat, generic->score));
    return (mover.work + tuning.work_a_move - 1) / tuning.work_a_move;
}
