/* The exam problem as the engine sees it. */
#include "problems/exam/office/office.h"

#include <string.h>

#include "problems/common/clash_graph.h"
#include "problems/exam/mend.h"

#define FIRST_MEMBERS_ROOM 8
#define CACHE_LINE 64

static Seating *new_plan(const ExamModel *model)
{
    return host_alloc(1, sizeof(Seating) + ((size_t)model->most_parts + 1) * sizeof(Part));
}

static void start_timing(ExamState *state)
{
    const ExamModel *model = state->model;
    state->slot = new_nones(model->n_exams);
    state->members = NEW(int *, model->n_slots);
    state->n_members = NEW(int, model->n_slots);
    state->members_room = NEW(int, model->n_slots);
    for (int slot = 0; slot < model->n_slots; slot++)
        state->members[slot] = NEW(int, state->members_room[slot] = FIRST_MEMBERS_ROOM);
    state->member_bits = NEW(uint64_t, model->n_slots * model->rival_words);
    for (int i = 0; i < model->n_layers; i++) {
        int32_t *table = NEW(int32_t, (size_t)model->n_exams * model->stride + CACHE_LINE);
        state->sitting[i] = table + -(uintptr_t)table % CACHE_LINE / sizeof *table;
    }
}

static void start_occupancy(ExamState *state)
{
    const ExamModel *model = state->model;
    size_t n_cells = (size_t)model->n_slots * model->n_rooms;
    state->units = (RoomUnits){.clash = rule_unit(exam_rule(model, RULE_ROOM_CLASH)),
                               .exclusive = rule_unit(exam_rule(model, RULE_ROOM_EXCLUSIVE)),
                               .mixed = rule_unit(exam_rule(model, RULE_MIXED_DURATIONS)),
                               .capacity = rule_unit(exam_rule(model, RULE_ROOM_CAPACITY))};
    state->cells = NEW(Cell, n_cells);
    state->duration_count = NEW(int, n_cells * model->n_durations);
    for (int slot = 0; slot < model->n_slots; slot++) {
        host_poll();
        for (int room = 0; room < model->n_rooms; room++)
            *cell_at(state, slot, room) =
                (Cell){.free = model->capacity[room], .price = exam_room_price(model, room, slot)};
    }
    state->seated = NEW(int64_t, model->n_slots);
    state->seated_exams = NEW(int, model->n_slots);
    state->window_exams = NEW(int, (size_t)model->windows.count * model->base.cohorts.count);
    state->cell_relief = NEW(const Cost *, model->n_exams);
    state->own_relief = NEW(Cost, model->n_exams);
}

static State *new_state(const Problem *problem)
{
    const ExamModel *model = (const ExamModel *)problem;
    ExamState *state = NEW(ExamState, 1);
    state->state = (State){.problem = problem, .genes = new_nones(problem->length)};
    state->model = model;
    start_timing(state);
    start_occupancy(state);
    if (model->has_office)
        state->office = office_new(model);
    if (model->n_accounts)
        exam_open_accounts(state);
    state->trial = (Trial){.exams = NEW(int, model->n_exams),
                           .has = NEW(bool, model->n_exams),
                           .genes = NEW(int32_t, problem->length)};
    state->sweep = exam_sweep_new(model);
    state->plan = new_plan(model);
    state->other_plan = new_plan(model);
    state->building_free = NEW(int64_t, model->n_buildings);
    state->slot_prices = NEW(Cost, model->n_slots);
    return &state->state;
}

static void set_gene(State *generic, int exam, const int32_t *value)
{
    ExamState *state = (ExamState *)generic;
    const Seating *place = (const Seating *)value;
    if (place == seating_of(state, exam))
        return;
    if (state->slot[exam] != NONE)
        score_add(&generic->score, exam_set(state, exam, NULL));
    if (place && place->slot != NONE)
        score_add(&generic->score, exam_set(state, exam, place));
    exam_settle_limits(state, true);
}

/* An exam that changes slot visits its neighbours once, and one that changes rooms not at all. */
static void load(State *generic, const int32_t *genes)
{
    ExamState *state = (ExamState *)generic;
    const ExamModel *model = state->model;
    for (int exam = 0; exam < model->n_exams; exam++)
        if (state->slot[exam] != NONE &&
            !same_gene(generic->problem, generic->genes, genes, exam)) {
            score_add(&generic->score, exam_vacate(state, exam));
            exam_settle_limits(state, true);
        }
    for (int exam = 0; exam < model->n_exams; exam++) {
        const Seating *place = seating_in(model, genes, exam);
        if (exam % 64 == 0)
            host_poll();
        if (seating_of(state, exam)->slot != NONE)
            continue;
        if (place->slot != state->slot[exam]) {
            if (state->slot[exam] != NONE)
                score_add(&generic->score, -exam_timing(state, exam, state->slot[exam]));
            if (place->slot != NONE)
                score_add(&generic->score, exam_timing(state, exam, place->slot));
            exam_retime(state, exam, place->slot);
        }
        if (place->slot != NONE)
            score_add(&generic->score, exam_occupy(state, exam, place));
        exam_settle_limits(state, true);
    }
}

static bool collide(const Problem *problem, int exam, const int32_t *value, int other,
                    const int32_t *other_value)
{
    const ExamModel *model = (const ExamModel *)problem;
    const Seating *place = (const Seating *)value;
    if (model->rival_words
            ? model->rival_bits[exam * model->rival_words + other / 64] >> other % 64 & 1
            : list_find(list_at(&model->neighbours, exam), other) != NONE ||
                  list_find(list_at(&model->partners, exam), other) != NONE)
        return true;
    FOR_EACH_PARTY (party, &model->base, exam) {
        PartList parts = parts_of(model, place, party);
        FOR_EACH_PART (part, parts)
            if (exam_uses_room(&model->exams[other], (const Seating *)other_value, part->room))
                return true;
    }
    return false;
}

/* The only allele is the slot: rooms follow from it. */
static int allele_counts(const Problem *problem, int exam, int *counts)
{
    const ExamModel *model = (const ExamModel *)problem;
    counts[0] = model->exams[exam].pinned_slot != NONE ? 1 : model->n_slots;
    return 1;
}

static void place(State *generic, int exam, int slot, Random *random)
{
    ExamState *state = (ExamState *)generic;
    int pin = state->model->exams[exam].pinned_slot;
    (void)random;
    exam_plan_best(state, exam, pin != NONE ? pin : slot);
    set_gene(generic, exam, &state->plan->slot);
}

static void set_alleles(State *generic, int exam, const int *alleles)
{
    set_gene(generic, exam, NULL);
    place(generic, exam, alleles[0], NULL);
}

static void change_rooms(State *generic, int exam)
{
    ExamState *state = (ExamState *)generic;
    const ExamModel *model = state->model;
    if (!model->exams[exam].parts || model->exams[exam].is_emptied ||
        list_at(&model->base.pinned_rooms, exam).count)
        return;
    size_t bytes = (size_t)gene_width(&model->base.problem, exam) * sizeof(int32_t);
    Seating *present = memcpy(NEW(char, bytes), seating_of(state, exam), bytes);
    set_gene(generic, exam, NULL);
    bool found = exam_plan_elsewhere(state, exam, present);
    set_gene(generic, exam, found ? &state->plan->slot : &present->slot);
    host_free(present);
}

static Cost gene_cost(State *generic, int exam)
{
    ExamState *state = (ExamState *)generic;
    if (state->slot[exam] == NONE)
        return 0;
    exam_trial_vacate(state, exam);
    Cost occupancy = -exam_trial_total(state);
    occupancy += state->accounts ? state->accounts->spur_change : 0;
    exam_trial_end(state, false);
    return occupancy + exam_timing(state, exam, state->slot[exam]);
}

const ProblemOps exam_ops = {.new_state = new_state,
                             .load = load,
                             .construct = exam_construct,
                             .repair = exam_repair,
                             .graph = clash_graph,
                             .place = place,
                             .mend = exam_mend,
                             .take_back = exam_take_back_seats,
                             .set_gene = set_gene,
                             .anneal = exam_anneal,
                             .collide = collide,
                             .allele_counts = allele_counts,
                             .set_alleles = set_alleles,
                             .change_rooms = change_rooms,
                             .gene_cost = gene_cost,
                             .new_appraiser = exam_new_appraiser};
