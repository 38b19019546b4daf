/*
 * Builds a timetable, the hardest exams first. Exams bound to one time go in together, as a unit.
 * A unit with no free slot takes the one where it evicts the units that have been evicted least,
 * and those queue again. Evictions are rationed, so that an impossible input still gets a
 * timetable. The repair does the same with the exams that break a hard rule.
 */
#include <string.h>

#include "engine/hurry.h"
#include "problems/exam/office/office.h"

/* The weight of what no eviction can cure. */
#define IMMOVABLE ((int64_t)1 << 30)

typedef struct {
    ExamState *state;
    const ExamModel *model;
    Random *random;
    int *queue, n_queued;     /* of blocks, the next one last */
    bool *queued, *is_pinned; /* per block */
    int *evictions;           /* per block */
    int *crowding;            /* per slot: how often exams were evicted from it for their seats */
    int64_t *weight;          /* per slot: of those in the way */
    int *unit;
    int64_t ration, work;
} Builder;

static void put(ExamState *state, int exam, const Seating *place)
{
    score_add(&state->state.score, exam_set(state, exam, place));
    exam_settle_limits(state, true);
}

static void enqueue(Builder *builder, int block)
{
    if (!builder->queued[block])
        builder->queue[builder->n_queued++] = block;
    builder->queued[block] = true;
}

static void evict(Builder *builder, int exam)
{
    int block = builder->model->block_of[exam];
    FOR_EACH_IN (member, block_with(builder->model, exam))
        if (builder->state->slot[member] != NONE)
            put(builder->state, member, NULL);
    builder->evictions[block]++;
    enqueue(builder, block);
    int n_blocks = builder->model->blocks.count;
    if (--builder->ration % ((int64_t)tuning.evictions_remembered * n_blocks) == 0) {
        memset(builder->evictions, 0, (size_t)n_blocks * sizeof(int));
        memset(builder->crowding, 0, (size_t)builder->model->n_slots * sizeof(int));
    }
}

static int64_t eviction_weight(const Builder *builder, int exam)
{
    int block = builder->model->block_of[exam];
    return builder->is_pinned[block] ? IMMOVABLE : 1 + builder->evictions[block];
}

/* Would two neighbours in these slots break a hard rule? */
static bool too_near(const ExamModel *model, int slot, int other_slot)
{
    const Layer *hard = hard_layer(model);
    if (slot == other_slot)
        return exam_rule_is_hard(model, RULE_STUDENT_CLASH);
    return hard && hard->kernel[slot * model->stride + other_slot];
}

static void weigh_obstacles(Builder *builder, int exam)
{
    const ExamModel *model = builder->model;
    const int *slots = builder->state->slot;
    bool spaced = hard_layer(model);
    FOR_EACH_IN (other, list_at(&model->neighbours, exam)) {
        int at = slots[other];
        if (at == NONE)
            continue;
        int64_t weight = eviction_weight(builder, other);
        int end = spaced ? max_int(model->near_to[at], at + 1) : at + 1;
        for (int slot = spaced ? model->near_from[at] : at; slot < end; slot++)
            builder->weight[slot] += too_near(model, slot, at) ? weight : 0;
    }
    FOR_EACH_LINK (link, model, exam)
        if ((link->price == HARD || link->binding == BY_SPACING) && slots[link->other] != NONE) {
            Time reach = link_reach(model, link, slots[link->other]);
            for (int slot = reach.slot; slot < reach.end; slot++)
                if (hard_part(link_price_at(model, link, slot, slots[link->other])))
                    builder->weight[slot] += eviction_weight(builder, link->other);
        }
    for (int slot = 0; slot < model->n_slots; slot++)
        builder->weight[slot] +=
            IMMOVABLE * (hard_part(model->slot_price[exam][slot]) +
                         (exam_seat_limit(model, slot) < model->exams[exam].seats));
}

static int64_t seating_work(const Builder *builder, IntList unit)
{
    int64_t work = 0;
    FOR_EACH_IN (exam, unit)
        FOR_EACH_PARTY (party, &builder->model->base, exam)
            work += tuning.room_work + builder->model->n_rooms / 2;
    return work;
}

/* Slots are ranked by the weight in the way, then by price. Only the leaders' rooms are tried. */
static int choose_slot(Builder *builder, IntList unit)
{
    ExamState *state = builder->state;
    int n_slots = builder->model->n_slots;
    int64_t *weight = builder->weight;
    Cost *prices = state->slot_prices;
    exam_price_unit(state, unit);
    memset(weight, 0, (size_t)n_slots * sizeof *weight);
    if (builder->ration > 0)
        FOR_EACH_IN (exam, unit)
            weigh_obstacles(builder, exam);
    for (int slot = 0; slot < n_slots; slot++)
        if (weight[slot]) {
            /* Without some chance in the choice, evictions go round in a circle. */
            prices[slot] = random_below(builder->random, 1 << 20);
            weight[slot] += random_below(builder->random, 1 + (int)(weight[slot] % IMMOVABLE));
        }

    int best = NONE, first = random_below(builder->random, n_slots);
    Score least = {INT64_MAX, 0};
    for (int seatable = 0; seatable < tuning.slots_compared;) {
        int next = NONE;
        Score lead = least;
        for (int i = 0; i < n_slots; i++) {
            int slot = first + i - (first + i >= n_slots ? n_slots : 0);
            if (weight[slot] != NONE && score_less((Score){weight[slot], prices[slot]}, lead)) {
                lead = (Score){weight[slot], prices[slot]};
                next = slot;
            }
        }
        if (next == NONE)
            break;
        Cost occupancy = exam_unit_occupancy(state, unit, next);
        lead.soft += occupancy;
        if (builder->ration > 0 && hard_part(occupancy) > 0)
            lead.hard += 1 + builder->crowding[next];
        if (score_less(lead, least)) {
            least = lead;
            best = next;
        }
        seatable += !hard_part(occupancy);
        builder->work += seating_work(builder, unit);
        weight[next] = NONE;
    }
    return best;
}

static void evict_obstacles(Builder *builder, int exam, int slot)
{
    const ExamModel *model = builder->model;
    const int *slots = builder->state->slot;
    FOR_EACH_IN (other, list_at(&model->neighbours, exam))
        if (slots[other] != NONE && too_near(model, slot, slots[other]) &&
            eviction_weight(builder, other) < IMMOVABLE)
            evict(builder, other);
    FOR_EACH_LINK (link, model, exam)
        if (slots[link->other] != NONE &&
            hard_part(link_price_at(model, link, slot, slots[link->other])) &&
            eviction_weight(builder, link->other) < IMMOVABLE)
            evict(builder, link->other);
}

/* An exam whose going would help the plan just made: one seldom evicted, or NONE. */
static int seat_holder(const Builder *builder, int e, int slot)
{
    const ExamState *state = builder->state;
    const ExamModel *model = builder->model;
    const Exam *exam = &model->exams[e];
    bool any =
        exam->parts > 1 || state->office || exam_slot_is_overfull(state, e, slot, exam->seats);
    int best = NONE;
    int64_t least = INT64_MAX;
    if (!any && !exam->parts)
        return NONE;
    any = any || overlapping_rooms(&model->base, state->plan->parts[0].room).count;
    FOR_EACH_IN (other, slot_members(state, slot)) {
        if (model->block_of[other] == model->block_of[e] ||
            !(any || exam_uses_room(&model->exams[other], seating_of(state, other),
                                    state->plan->parts[0].room)))
            continue;
        int64_t weight = (1 + (int64_t)builder->evictions[model->block_of[other]]) *
                         (1 + random_below(builder->random, 64));
        if (weight < least) {
            least = weight;
            best = other;
        }
    }
    return best;
}

/* Returns whether it found seats without breaking a hard rule. */
static bool seat(Builder *builder, int exam, int slot)
{
    ExamState *state = builder->state;
    for (int evicted = 0;; evicted++) {
        bool fits = !hard_part(exam_plan_best(state, exam, slot)) &&
                    !exam_slot_is_overfull(state, exam, slot, builder->model->exams[exam].seats);
        bool may_evict = !fits && builder->ration > 0 && evicted < tuning.room_evictions;
        int holder = may_evict ? seat_holder(builder, exam, slot) : NONE;
        builder->crowding[slot] += !fits && !evicted;
        if (holder == NONE) {
            put(state, exam, state->plan);
            return fits;
        }
        builder->work += seating_work(builder, LIST_OF(exam));
        evict(builder, holder);
    }
}

static void place_block(Builder *builder, int block)
{
    const ExamModel *model = builder->model;
    IntList unit = {builder->unit, 0};
    FOR_EACH_IN (exam, list_at(&model->blocks, block))
        if (builder->state->slot[exam] == NONE)
            builder->unit[unit.count++] = exam;
    int slot = exam_unit_pin(model, unit);
    if (slot == NONE)
        slot = choose_slot(builder, unit);
    if (builder->ration > 0)
        FOR_EACH_IN (exam, unit)
            evict_obstacles(builder, exam, slot);
    bool seated = true;
    builder->work += seating_work(builder, unit);
    FOR_EACH_IN (exam, unit) {
        int pin = model->exams[exam].pinned_slot;
        builder->work += 4 * model->n_slots + list_at(&model->neighbours, exam).count;
        seated &= seat(builder, exam, pin != NONE ? pin : slot);
    }
    if (!seated && builder->ration > 0 && builder->evictions[block] < tuning.fresh_starts)
        evict(builder, unit.items[0]);
}

static bool can_stay(const ExamState *state, int e)
{
    const Exam *exam = &state->model->exams[e];
    return state->slot[e] == NONE && exam->home_slot != NONE &&
           (exam->pinned_slot == NONE || exam->pinned_slot == exam->home_slot);
}

static bool has_all_rooms(const ExamModel *model, int exam, const Seating *place)
{
    FOR_EACH_APART (party, &model->base, exam)
        if (!parts_of(model, place, party).count)
            return false;
    return true;
}

/* Exams whose rooms are gone, or are now pinned, keep their slot and get rooms after the others. */
static void restore_baseline(ExamState *state)
{
    const ExamModel *model = state->model;
    int32_t *genes = new_nones(model->base.problem.length);
    for (int i = 0; i < model->base.input->n_baseline; i++) {
        const PlacementRow *row = &model->base.input->baseline[i];
        int exam = event_in(&model->base, row);
        if (exam == NONE || !can_stay(state, exam))
            continue;
        IntList home = list_at(&model->base.home_rooms, exam),
                pinned = list_at(&model->base.pinned_rooms, exam);
        if (list_has(home, row->room) && !(pinned.count && list_compare(home, pinned)) &&
            !model->exams[exam].is_emptied) {
            Seating *place = seating_at(model, genes, exam);
            place->slot = model->exams[exam].home_slot;
            place->parts[list_find(home, row->room)] = (Part){row->room, row->seats};
        }
    }
    for (int exam = 0; exam < model->n_exams; exam++, host_poll()) {
        Seating *place = seating_at(model, genes, exam);
        if (model->exams[exam].is_emptied && can_stay(state, exam))
            place->slot = model->exams[exam].home_slot;
        if (place->slot != NONE)
            office_recall_seats(model, exam, place);
    }
    exam_share_out_seats(model, genes, false);
    for (int whole = 1; whole >= 0; whole--)
        for (int exam = 0; exam < model->n_exams; exam++, host_poll()) {
            const Seating *place = seating_in(model, genes, exam);
            if (place->slot == NONE || has_all_rooms(model, exam, place) != whole)
                continue;
            memcpy(state->plan, place,
                   (size_t)gene_width(&model->base.problem, exam) * sizeof *genes);
            if (!whole)
                office_plan_apart(state, exam, true);
            put(state, exam, state->plan);
        }
    host_free(genes);
    for (int exam = 0; exam < model->n_exams; exam++) {
        host_poll();
        if (can_stay(state, exam)) {
            exam_plan_best(state, exam, model->exams[exam].home_slot);
            put(state, exam, state->plan);
        }
    }
}

/* Pins first; then by neighbours and students, a little shuffled so that members differ. */
static void queue_blocks(Builder *builder)
{
    const ExamModel *model = builder->model;
    int64_t *keys = NEW(int64_t, model->blocks.count);
    for (int e = 0; e < model->n_exams; e++) {
        const Exam *exam = &model->exams[e];
        int64_t load = (int64_t)list_at(&model->neighbours, e).count + exam->size;
        bool pinned = exam->pinned_slot != NONE || list_at(&model->base.pinned_rooms, e).count;
        builder->is_pinned[model->block_of[e]] |= exam->pinned_slot != NONE;
        keys[model->block_of[e]] +=
            load * (64 + random_below(builder->random, 32)) + (pinned ? HARD : 0);
    }
    int *order = order_by_key(keys, model->blocks.count);
    for (int i = 0; i < model->blocks.count; i++)
        FOR_EACH_IN (exam, list_at(&model->blocks, order[i]))
            if (builder->state->slot[exam] == NONE)
                enqueue(builder, order[i]);
    FREE_ALL(order, keys);
}

/* Places all that have no place. Returns the work, in moves, with that done before. */
static int64_t build(ExamState *state, Random *random, int64_t ration, Stamina *stamina,
                     int64_t work)
{
    const ExamModel *model = state->model;
    int n_blocks = model->blocks.count;
    Builder builder = {.state = state,
                       .model = model,
                       .random = random,
                       .queue = NEW(int, n_blocks),
                       .queued = NEW(bool, n_blocks),
                       .is_pinned = NEW(bool, n_blocks),
                       .evictions = NEW(int, n_blocks),
                       .crowding = NEW(int, model->n_slots),
                       .weight = NEW(int64_t, model->n_slots),
                       .unit = NEW(int, model->n_exams),
                       .ration = ration,
                       .work = work * tuning.work_a_move};
    queue_blocks(&builder);
    for (int64_t turns = 0; builder.n_queued; turns++) {
        int block = builder.queue[--builder.n_queued];
        builder.queued[block] = false;
        /* A stamina would keep an incomplete timetable as the best. */
        state->state.waiting = stamina ? builder.n_queued + 1 : 0;
        if (stamina ? !stamina->lasts(stamina, builder.work / tuning.work_a_move, turns)
                    : is_hurried(&state->state))
            builder.ration = 0;
        place_block(&builder, block);
        host_poll();
    }
    state->state.waiting = 0;
    FREE_ALL(builder.queue, builder.queued, builder.is_pinned, builder.evictions, builder.crowding,
             builder.weight, builder.unit);
    return builder.work / tuning.work_a_move;
}

static int64_t first_ration(const ExamModel *model)
{
    return tuning.first_evictions + (int64_t)tuning.evictions_an_exam * model->blocks.count;
}

void exam_construct(State *generic, Random *random)
{
    ExamState *state = (ExamState *)generic;
    const ExamModel *model = state->model;
    if (model->base.input->n_baseline)
        restore_baseline(state);
    build(state, random, model->base.problem.change_cost ? 0 : first_ration(model), NULL, 0);
}

/* Where placing those in trouble again is not enough, starting afresh does better than going on. */
int64_t exam_repair(State *generic, const Heat *heat, Random *random, Stamina *stamina)
{
    ExamState *state = (ExamState *)generic;
    const ExamModel *model = state->model;
    size_t length = (size_t)model->base.problem.length;
    int32_t *best = NEW(int32_t, length);
    int64_t work = 0, least = INT64_MAX;
    (void)heat;
    for (int afresh = 0; afresh < 2 && generic->score.hard; afresh++) {
        if (generic->score.hard < least) {
            least = generic->score.hard;
            memcpy(best, generic->genes, length * sizeof *best);
        }
        if (afresh && !stamina->lasts(stamina, work, 0))
            break;
        for (int exam = 0; exam < model->n_exams; exam++, host_poll())
            if (state->slot[exam] != NONE && (afresh || exam_in_trouble(state, exam)))
                FOR_EACH_IN (member, block_with(model, exam))
                    put(state, member, NULL);
        work = build(state, random, afresh ? INT64_MAX / 2 : first_ration(model), stamina, work);
    }
    if (generic->score.hard > least)
        exam_ops.load(generic, best);
    host_free(best);
    return work;
}
