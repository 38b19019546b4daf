/*
 * All the Kempe chains between two slots, in one pass.
 *
 * A Kempe chain is an exam with all that would clash with it in the other slot, and all that would
 * clash with those: exchanging it adds no clash. Neighbours in the two slots move together and keep
 * their distance, so each exam's change in timing is a dot product that leaves those slots out, and
 * it holds whichever other chains are exchanged. So every exam is priced once, without a branch.
 * Only those that pass the heat by themselves start a chain, and a chain is given up as soon as all
 * the savings still to be had could not pay for it.
 */
#include <stdlib.h>
#include <string.h>

#include "problems/exam/state.h"

/* Unsigned, so that a sum may wrap on its way to a result that fits. */
typedef uint32_t Lanes __attribute__((vector_size(LANES * 4), aligned(4), may_alias));

typedef enum { ABSENT, OPEN, IN_CHAIN, REFUSED } Mark;

/* What the steps that are not priced exam by exam count as. */

/* A difference has at least this many vectors to read, the unused ones being 0. */
#define PADDED_VECTORS 4

typedef struct {
    Cost timing; /* the change in an exam's timing if it goes to the other slot */
    Cost hope;   /* the same, less what it might save in occupancy */
} Entry;

struct Sweep {
    int slots[2];
    int32_t *difference; /* of the two slots' kernel rows: only the vectors that are not all 0 */
    int *offsets, n_vectors;

    Entry *entries; /* per exam */
    Cost savings;   /* the sum of the open exams' negative hopes */
    uint8_t *mark;
    uint64_t *near_bits; /* the two slots' exams, but for those in the chain */

    int *seeds, n_seeds;
    int64_t *allowances;
    int *chain, length;
    int work;
};

Sweep *exam_sweep_new(const ExamModel *model)
{
    int n_exams = model->n_exams + 1;
    Sweep *sweep = NEW(Sweep, 1);
    *sweep = (Sweep){.difference = NEW(int32_t, model->stride + PADDED_VECTORS * LANES),
                     .offsets = NEW(int, model->stride),
                     .entries = NEW(Entry, n_exams),
                     .mark = NEW(uint8_t, n_exams),
                     .near_bits = NEW(uint64_t, n_exams / 64 + 1),
                     .seeds = NEW(int, n_exams),
                     .allowances = NEW(int64_t, n_exams),
                     .chain = NEW(int, n_exams)};
    return sweep;
}

static inline int other_slot(const Sweep *sweep, int slot)
{
    return sweep->slots[0] + sweep->slots[1] - slot;
}

ALWAYS_INLINE uint32_t lanes_sum(const Lanes *lanes)
{
    uint32_t sum = 0;
    for (int i = 0; i < LANES; i++)
        sum += (*lanes)[i];
    return sum;
}

ALWAYS_INLINE void subtract_kernels(const ExamModel *model, Sweep *sweep)
{
    static const Lanes lane = {0, 1, 2, 3, 4, 5, 6, 7};
    int a = sweep->slots[0], b = sweep->slots[1], count = 0;
    const int32_t *from = model->layers[0].kernel + (size_t)a * model->stride;
    const int32_t *to = model->layers[0].kernel + (size_t)b * model->stride;
    int first = min_int(model->near_from[a], model->near_from[b]) / LANES * LANES;
    int end = max_int(model->near_to[a], model->near_to[b]);
    for (int at = first; at < end; at += LANES) {
        Lanes slot = lane + (uint32_t)at;
        Lanes change = (*(const Lanes *)(to + at) - *(const Lanes *)(from + at)) &
                       (Lanes)(slot != (uint32_t)a) & (Lanes)(slot != (uint32_t)b);
        Lanes used = (Lanes)(change != 0);
        ((Lanes *)sweep->difference)[count] = change;
        sweep->offsets[count] = at;
        count += lanes_sum(&used) != 0;
    }
    for (int i = 0; i < PADDED_VECTORS; i++)
        ((Lanes *)sweep->difference)[count + i] = (Lanes){0};
    sweep->n_vectors = count;
}

/* The slower way, for any layers and any size of number. */
static Cost wide_timing(const ExamState *state, int exam, int from, int to)
{
    const ExamModel *model = state->model;
    Cost change = exam_spacing(state, exam, to) - exam_spacing(state, exam, from);
    for (int i = 0; i < model->n_layers; i++) {
        const int32_t *sitting = sitting_row(state, i, exam);
        change += (int64_t)(sitting[to] - sitting[from]) *
                  model->layers[i].kernel[from * model->stride + to] * model->layers[i].unit;
    }
    return change;
}

/* A bound on what leaving could save in max_exams, slot_seats, soft links and limits. */
static Cost further_relief(const ExamState *state, int exam)
{
    const ExamModel *model = state->model;
    int slot = state->slot[exam], seats = model->base.input->slots[slot].seats;
    Cost relief = min_int64(state->window_cost.soft, (int64_t)model->exams[exam].size *
                                                         exam_rule(model, RULE_MAX_EXAMS)->weight);
    if (model->counts_seats && seats != NONE)
        relief +=
            rule_price(exam_rule(model, RULE_SLOT_SEATS),
                       min_int64(model->exams[exam].seats, excess(state->seated[slot], seats)));
    FOR_EACH_LINK (link, model, exam)
        relief += soft_part(link->rooms != ANY_ROOMS
                                ? link->price
                                : link_price_at(model, link, slot, state->slot[link->other]));
    return model->n_accounts ? relief + exam_limits_relief(state, exam) : relief;
}

typedef struct {
    bool plain;    /* the model is narrow and has no soft extras */
    int n_vectors; /* at least the sweep's */
} Shape;

/* Prices one slot's exams, lists those that have any hope, and returns the sum of their timing. */
ALWAYS_INLINE Cost price_side(const ExamState *state, int64_t most_allowed, int side, Shape shape)
{
    const ExamModel *model = state->model;
    Sweep *sweep = state->sweep;
    const Sweep fixed = *sweep;
    const int32_t *table = state->sitting[0];
    const Cost *const *slot_price = model->slot_price, *const *cell_relief = state->cell_relief;
    const Cost *own_relief = state->own_relief;
    size_t stride = (size_t)model->stride;
    int from = fixed.slots[side], to = fixed.slots[!side], n_seeds = fixed.n_seeds;
    Cost total = 0, savings = 0;
    FOR_EACH_IN (exam, slot_members(state, from)) {
        Cost timing;
        if (shape.plain || model->narrow) {
            const int32_t *sitting = table + exam * stride;
            Lanes sum = {0};
#pragma GCC unroll 6
            for (int i = 0; i < shape.n_vectors; i++)
                sum += *(const Lanes *)(sitting + fixed.offsets[i]) *
                       ((const Lanes *)fixed.difference)[i];
            Cost spacing = (int32_t)lanes_sum(&sum);
            timing = (side ? -spacing : spacing) + slot_price[exam][to] - slot_price[exam][from];
        } else {
            timing = wide_timing(state, exam, from, to);
        }
        Cost hope = timing - own_relief[exam] - *cell_relief[exam];
        if (!shape.plain)
            hope -= further_relief(state, exam);
        fixed.entries[exam] = (Entry){timing, hope};
        fixed.mark[exam] = OPEN;
        fixed.seeds[n_seeds] = exam;
        n_seeds += hope <= most_allowed;
        savings += min_int64(hope, 0);
        total += min_int64(timing, 4 * HARD);
    }
    sweep->n_seeds = n_seeds;
    sweep->savings += savings;
    return total;
}

ALWAYS_INLINE Cost price_sides(const ExamState *state, const Heat *heat, Shape shape)
{
    int64_t most_allowed = heat_allowance(heat, 0);
    return price_side(state, most_allowed, 0, shape) + price_side(state, most_allowed, 1, shape);
}

/* The usual shapes are compiled apart, so that their loops are unrolled. */
ALWAYS_INLINE Cost price_exams(const ExamState *state, const Heat *heat)
{
    int n_vectors = state->sweep->n_vectors;
    if (!state->model->narrow || state->model->soft_extras)
        return price_sides(state, heat, (Shape){false, n_vectors});
    if (n_vectors <= 2)
        return price_sides(state, heat, (Shape){true, 2});
    if (n_vectors <= PADDED_VECTORS)
        return price_sides(state, heat, (Shape){true, PADDED_VECTORS});
    return price_sides(state, heat, (Shape){true, n_vectors});
}

/*
 * Keeps the seeds that pass the heat. Those whose change is small beside the temperature are mostly
 * passed over, either way alike: they would move at every chance, and moving is what takes time.
 */
ALWAYS_INLINE void draw_seeds(Sweep *sweep, const Heat *heat, uint64_t luck)
{
    int64_t trifle = (int64_t)(heat->temperature * 0.15), reluctance = 2;
    int kept = 0, count = sweep->n_seeds;
    for (int i = 0; i < count; i++) {
        int exam = sweep->seeds[i];
        Cost hope = sweep->entries[exam].hope;
        luck = luck * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX generator */
        int64_t allowance = heat_allowance(heat, luck >> 48);
        sweep->seeds[kept] = exam;
        sweep->allowances[kept] = allowance;
        kept += (hope <= allowance) &
                (llabs(hope) + trifle >= reluctance * heat_allowance(heat, luck >> 32));
    }
    sweep->n_seeds = kept;
}

/* Adds an exam to the chain. `slack` is what the chain may yet cost, were all savings its own. */
ALWAYS_INLINE bool take(Sweep *sweep, int exam, Cost *slack)
{
    if (sweep->mark[exam] == REFUSED)
        return false;
    sweep->mark[exam] = IN_CHAIN;
    sweep->near_bits[(unsigned)exam / 64] &= ~((uint64_t)1 << (unsigned)exam % 64);
    sweep->chain[sweep->length++] = exam;
    *slack -= max_int64(sweep->entries[exam].hope, 0);
    return *slack >= 0;
}

static bool take_listed(Sweep *sweep, IntList links, Cost *slack)
{
    FOR_EACH_IN (other, links)
        if ((sweep->mark[other] == OPEN || sweep->mark[other] == REFUSED) &&
            !take(sweep, other, slack))
            return false;
    return true;
}

ALWAYS_INLINE bool take_links(const ExamState *state, int exam, Cost *slack)
{
    const ExamModel *model = state->model;
    Sweep *sweep = state->sweep;
    const int32_t *sitting = sitting_row(state, 0, exam);
    IntList partners = list_at(&model->partners, exam);
    if (!(sitting[sweep->slots[0]] | sitting[sweep->slots[1]] | partners.count))
        return true;
    sweep->work++;
    if (!model->rival_words)
        return take_listed(sweep, list_at(&model->neighbours, exam), slack) &&
               take_listed(sweep, partners, slack);

    const uint64_t *links = model->rival_bits + (size_t)exam * model->rival_words;
    int n_words = model->rival_words;
    uint64_t words = 0;
    for (int word = n_words - 1; word >= 0; word--)
        words = 2 * words + ((links[word] & sweep->near_bits[word]) != 0);
    for (; words; words &= words - 1) {
        int word = lowest_bit(words);
        for (uint64_t found = links[word] & sweep->near_bits[word]; found; found &= found - 1)
            if (!take(sweep, word * 64 + lowest_bit(found), slack))
                return false;
    }
    return true;
}

/* Gathers the chain of an exam, and says whether it is whole and has a hope. */
ALWAYS_INLINE bool gather_chain(const ExamState *state, int seed, int64_t allowance)
{
    Sweep *sweep = state->sweep;
    Cost slack = allowance - sweep->savings, hope = 0;
    sweep->length = 0;
    bool whole = take(sweep, seed, &slack);
    for (int i = 0; whole && i < sweep->length; i++)
        whole = take_links(state, sweep->chain[i], &slack);
    for (int i = 0; i < sweep->length; i++) {
        int exam = sweep->chain[i];
        sweep->mark[exam] = REFUSED;
        sweep->near_bits[(unsigned)exam / 64] |= (uint64_t)1 << (unsigned)exam % 64;
        sweep->savings -= min_int64(sweep->entries[exam].hope, 0);
        hope += sweep->entries[exam].hope;
    }
    return whole && hope <= allowance;
}

static bool affordable(const Heat *heat, Cost change, int64_t allowance)
{
    return change <= allowance && heat_energy(heat, change) <= allowance;
}

/* Frees a room that could hold the exam, at random. Its exams join the trial. */
static bool make_room(ExamState *state, Random *random, int e, int slot)
{
    const ExamModel *model = state->model;
    const Exam *exam = &model->exams[e];
    int choices = model->n_rooms - exam->first_room, first = state->trial.count;
    if (!exam->parts || !choices || model->n_rooms == 1 || random_below(random, 2))
        return false;
    int room = model->rooms_by_size[exam->first_room + random_below(random, choices)];
    if (!exam_trial_clear_room(state, slot, room))
        return false;
    exam_trial_sort(state, first);
    return true;
}

/* Seats the trial's exams, the chain's in their other slot, while the allowance lasts. */
static bool seat_chain(ExamState *state, Random *random, int64_t allowance)
{
    Sweep *sweep = state->sweep;
    Trial *trial = &state->trial;
    exam_trial_sort(state, 0);
    allowance += exam_limits_at_stake(state);
    for (int i = 0; i < trial->count; i++) {
        int exam = trial->exams[i], slot = state->slot[exam];
        if (i < sweep->length)
            slot = other_slot(sweep, slot);
        sweep->work += tuning.seating_work;
        if (trial->change > allowance)
            return false;
        if (exam_plan_best(state, exam, slot) + trial->change > allowance &&
            (i >= sweep->length || !make_room(state, random, exam, slot) ||
             exam_plan_best(state, exam, slot) + trial->change > allowance))
            return false;
        exam_trial_occupy(state, exam, state->plan);
    }
    return true;
}

/* Exams that change slots all together can keep their rooms. */
static void seat_as_before(ExamState *state)
{
    Sweep *sweep = state->sweep;
    for (int i = 0; i < sweep->length; i++) {
        int exam = sweep->chain[i];
        const Seating *origin = exam_trial_origin(state, exam);
        state->plan->slot = other_slot(sweep, origin->slot);
        memcpy(state->plan->parts, origin->parts,
               (size_t)state->model->exams[exam].all_parts * sizeof(Part));
        exam_trial_occupy(state, exam, state->plan);
        sweep->work += tuning.seating_work / 2;
    }
}

static bool exchange_chain(ExamState *state, const Heat *heat, Random *random, int64_t allowance,
                           bool whole_slots)
{
    const ExamModel *model = state->model;
    Sweep *sweep = state->sweep;
    IntList chain = {sweep->chain, sweep->length};
    Cost timing = 0;
    bool linked = false;
    FOR_EACH_IN (exam, chain) {
        if (model->exams[exam].pinned_slot != NONE)
            return false;
        timing += sweep->entries[exam].timing;
        linked |= model->link_start[exam] != model->link_start[exam + 1];
    }
    if (model->timing_only && !linked) {
        if (!affordable(heat, timing, allowance))
            return false;
        FOR_EACH_IN (exam, chain) {
            seating_of(state, exam)->slot = other_slot(sweep, state->slot[exam]);
            exam_retime(state, exam, seating_of(state, exam)->slot);
        }
        sweep->work += chain.count * tuning.seating_work / 2;
        score_add(&state->state.score, timing);
        return true;
    }
    state->trial.change = timing;
    FOR_EACH_IN (exam, chain)
        exam_trial_vacate(state, exam);
    if (whole_slots)
        seat_as_before(state);
    bool seated = whole_slots || seat_chain(state, random, allowance);
    return exam_trial_end(state, seated &&
                                     exam_limits_within(state, allowance - state->trial.change) &&
                                     affordable(heat, exam_trial_total(state), allowance));
}

static bool exchange_slots(ExamState *state, const Heat *heat, Random *random, int64_t allowance)
{
    Sweep *sweep = state->sweep;
    sweep->length = 0;
    for (int side = 0; side < 2; side++)
        FOR_EACH_IN (exam, slot_members(state, sweep->slots[side]))
            sweep->chain[sweep->length++] = exam;
    return exchange_chain(state, heat, random, allowance, true);
}

ALWAYS_INLINE void exchange_chains(ExamState *state, const Heat *heat, Random *random)
{
    Sweep *sweep = state->sweep;
    int words = state->model->rival_words;
    for (int word = 0; word < words; word++)
        sweep->near_bits[word] = state->member_bits[sweep->slots[0] * words + word] |
                                 state->member_bits[sweep->slots[1] * words + word];
    int first = random_below(random, sweep->n_seeds);
    for (int turn = 0; turn < sweep->n_seeds; turn++) {
        int i = first + turn - (first + turn >= sweep->n_seeds ? sweep->n_seeds : 0);
        if (sweep->mark[sweep->seeds[i]] == OPEN &&
            gather_chain(state, sweep->seeds[i], sweep->allowances[i]) &&
            exchange_chain(state, heat, random, sweep->allowances[i], false) &&
            heat_is_record(heat, state->state.score))
            return;
    }
}

FOR_EACH_CPU int exam_sweep(ExamState *state, const Heat *heat, Random *random, int from, int to)
{
    const ExamModel *model = state->model;
    Sweep *sweep = state->sweep;
    sweep->slots[0] = from;
    sweep->slots[1] = to;
    sweep->savings = sweep->n_seeds = 0;
    sweep->work = tuning.sweep_work + state->n_members[from] + state->n_members[to];
    subtract_kernels(model, sweep);

    uint64_t luck = random_bits(random);
    int64_t allowance = heat_allowance(heat, luck);
    if (price_exams(state, heat) > allowance || !exchange_slots(state, heat, random, allowance)) {
        draw_seeds(sweep, heat, luck);
        exchange_chains(state, heat, random);
    }

    if (!model->rival_words)
        for (int side = 0; side < 2; side++)
            FOR_EACH_IN (exam, slot_members(state, sweep->slots[side]))
                sweep->mark[exam] = ABSENT;
    return sweep->work;
}
