/*
 * A timetable with the tables that price changes to it. Its cost has two sides.
 *
 * Timing is what a slot costs an exam by itself and beside its neighbours. Pricing it changes
 * nothing, and is fast. Occupancy is the rest: rooms, seat limits, max_exams and links. It is
 * priced by making the change, so moves turn to it only once their timing has passed.
 *
 * Limits are dearer still. Occupancy only notes whom a change concerns, and a move prices them
 * last.
 *
 * The chromosome is occupancy's view and `slot` is timing's. They differ only within a move.
 */
#ifndef GASCHED_EXAM_STATE_H
#define GASCHED_EXAM_STATE_H

#include "problems/exam/model.h"

/* One room in one slot. */
typedef struct {
    int free, exams; /* free is negative when the room is overfull */
    int exclusive, durations;
    Cost price;  /* for each exam in it: its own, and for those in rooms that overlap it */
    Cost relief; /* about the most that one exam saves by leaving */
} Cell;

/* The prices of the rules about one room. */
typedef struct {
    Cost clash, exclusive, mixed, capacity;
} RoomUnits;

/* Exams that were vacated within a move, and where they were. */
typedef struct {
    int *exams, count;
    bool *has;
    int32_t *genes;
    Cost change;
} Trial;

typedef struct Sweep Sweep;
typedef struct Office Office;

typedef struct {
    State state;
    const ExamModel *model;

    int *slot;
    int **members, *n_members, *members_room; /* per slot: its exams in order, and the space */
    uint64_t *member_bits;                    /* per slot, if the model has rival_bits */
    int32_t *sitting[MAX_LAYERS]; /* per exam and slot: the weight of its neighbours there */

    RoomUnits units;
    Cell *cells;              /* per slot and room */
    int *duration_count;      /* per slot, duration and room */
    int64_t *seated;          /* per slot: the seats taken */
    int *seated_exams;        /* per slot: the exams that take any */
    int *window_exams;        /* per cohort and window */
    Score window_cost;        /* of all of max_exams */
    const Cost **cell_relief; /* per exam: that of its first room */
    Cost *own_relief;         /* per exam: what else it might save by leaving */

    Office *office;          /* NULL unless the model has one */
    Accounts *accounts;      /* NULL if nobody has a limit */
    int *unheard, n_unheard; /* the exams whose slots the accounts may have wrong */
    bool *is_unheard;

    Trial trial;
    Sweep *sweep;
    Seating *plan, *other_plan;
    int64_t *building_free;
    Cost *slot_prices;
} ExamState;

extern const ProblemOps exam_ops;

static inline Seating *seating_of(const ExamState *state, int exam)
{
    return seating_at(state->model, state->state.genes, exam);
}

static inline Cell *cell_at(const ExamState *state, int slot, int room)
{
    return &state->cells[(size_t)slot * state->model->n_rooms + room];
}

static inline const int32_t *sitting_row(const ExamState *state, int layer, int exam)
{
    return state->sitting[layer] + (size_t)exam * state->model->stride;
}

static inline IntList slot_members(const ExamState *state, int slot)
{
    return (IntList){state->members[slot], state->n_members[slot]};
}

/* timing.c */

/* An exam's timing in a slot, wherever it is now; without clashes, and with them. */
Cost exam_spacing(const ExamState *state, int exam, int slot);
Cost exam_timing(const ExamState *state, int exam, int slot);

/* Adds its timing, and its links about time, to the price of each slot. */
void exam_price_slots(const ExamState *state, int exam, Cost *prices);

/* Moves it in timing's view. The slot may be NONE. */
void exam_retime(ExamState *state, int exam, int slot);

/* occupancy.c */

/* Each changes the exam's gene, and returns the change in the cost of occupancy. */
Cost exam_occupy(ExamState *state, int exam, const Seating *place);
Cost exam_vacate(ExamState *state, int exam);

/* What a vacated exam's rooms would cost it. */
Cost exam_rooms_price(ExamState *state, int exam, const Seating *place);

/* Has a placed exam a part in a hard violation? */
bool exam_in_trouble(const ExamState *state, int exam);
bool exam_slot_is_overfull(const ExamState *state, int exam, int slot, int more_seats);

bool exam_cell_is_broken(const ExamState *state, const Cell *cell);

/* With any of its parties. */
bool exam_uses_room(const Exam *exam, const Seating *place, int room);

/* An overfull room or slot costs each student too many, or if that is hard, each exam in it. */
static inline Cost overflow_price(Cost unit, int64_t free, int exams)
{
    return free >= 0 ? 0 : unit * (unit == HARD ? exams : -free);
}

/* What adding a part to a room costs. `alike` counts the exams of its length there. */
static inline Cost joining_price(const RoomUnits *units, const Cell *cell, const Exam *exam,
                                 int seats, int alike)
{
    Cost price = cell->price;
    if (cell->free < seats)
        price += overflow_price(units->capacity, cell->free - seats, cell->exams + 1) -
                 overflow_price(units->capacity, cell->free, cell->exams);
    if (cell->exams)
        price += units->clash + (alike ? 0 : units->mixed) +
                 units->exclusive * (exam->exclusive + (cell->exams == 1 && cell->exclusive));
    return price;
}

/* Per room: the exams of this exam's length. */
static inline int *alike_row(const ExamState *state, const Exam *exam, int slot)
{
    const ExamModel *model = state->model;
    return state->duration_count +
           ((size_t)slot * model->n_durations + exam->duration) * model->n_rooms;
}

ALWAYS_INLINE void set_relief(const RoomUnits *units, Cell *cell)
{
    cell->relief = cell->price + (cell->exams > 1 ? units->clash : 0) +
                   (cell->durations > 1 ? units->mixed : 0) +
                   (cell->exams > 1 && cell->exclusive ? units->exclusive : 0) +
                   overflow_price(units->capacity, cell->free, 1);
}

/* Adds an exam's part to its room (sign 1) or takes it out (-1). */
ALWAYS_INLINE void count_in_cell(ExamState *state, const Exam *exam, int slot, Part part, int sign,
                                 bool with_halls)
{
    const RoomUnits *units = &state->units;
    Cell *cell = cell_at(state, slot, part.room);
    int *alike = &alike_row(state, exam, slot)[part.room];
    cell->free -= sign * part.seats;
    cell->exams += sign;
    cell->exclusive += sign * exam->exclusive;
    cell->durations += sign * (*alike == (sign < 0));
    *alike += sign;
    set_relief(units, cell);
    if (with_halls)
        FOR_EACH_IN (other, overlapping_rooms(&state->model->base, part.room)) {
            cell_at(state, slot, other)->price += sign * units->capacity;
            set_relief(units, cell_at(state, slot, other));
        }
}

/* limits.c */

void exam_open_accounts(ExamState *state);

/* Tells the accounts that an exam takes a place (sign 1) or leaves it (-1). */
void exam_note_limits(ExamState *state, int exam, const Seating *place, int sign);

/* Since they were last settled: the most that the limits can have saved, and their change. */
Cost exam_limits_at_stake(ExamState *state);
Cost exam_limits_change(ExamState *state);

/* False if that change is above `most`, which may be quicker to tell. */
bool exam_limits_within(ExamState *state, Cost most);

/* Adds that change to the score, or forgets it once every exam is back. */
void exam_settle_limits(ExamState *state, bool keep);

/* What the limits of a placed exam's owners cost, up to one hard violation. */
Cost exam_limits_relief(const ExamState *state, int exam);

/* For choosing a vacated exam's rooms. */
Cost exam_room_limits_estimate(ExamState *state, int exam, int slot, int room);

/*
 * seating.c: each fills state->plan for a vacated exam, and returns the price of its rooms. The
 * first two plan all its parties, and the others the main one.
 */

Cost exam_plan_best(ExamState *state, int exam, int slot);

/* The same with other rooms than the exam had in that slot. False if there are none. */
bool exam_plan_elsewhere(ExamState *state, int exam, const Seating *present);
Cost exam_plan_in(ExamState *state, int exam, int slot, IntList rooms);

/* Splits it over rooms that cost at most `dearest`, in one building if that is not NONE. */
#define ANY_SOFT_PRICE (HARD / 2 - 1)
Cost exam_plan_split(ExamState *state, int exam, int slot, int building, Cost dearest);

/* trial.c: a move in the making. trial.change adds up occupancy; the move adds timing. */

void exam_trial_vacate(ExamState *state, int exam);
void exam_trial_occupy(ExamState *state, int exam, const Seating *place);
const Seating *exam_trial_origin(const ExamState *state, int exam);

/* Vacates the exams in a room and in those that overlap it, and says how many there were. */
int exam_trial_clear_room(ExamState *state, int slot, int room);

/* Sorts the trial's exams from that one on, largest first. */
void exam_trial_sort(ExamState *state, int first);

/* With the limits. */
static inline Cost exam_trial_total(ExamState *state)
{
    return state->trial.change + exam_limits_change(state);
}

/* Ends a trial, in which every exam must have a place if it is kept. Returns `keep`. */
bool exam_trial_end(ExamState *state, bool keep);

/* The moves return the work that they did: about one unit for each exam priced in a slot. */

Sweep *exam_sweep_new(const ExamModel *model);
int exam_sweep(ExamState *state, const Heat *heat, Random *random, int from, int to);
int64_t exam_anneal(State *generic, const Heat *heat, Random *random, int64_t moves);

/* paper_fitness.c */

Appraiser *exam_new_appraiser(const Problem *problem, const Recipe *recipe);

/* placing.c */

/* Places an unplaced exam on both sides, or unplaces one (NULL). Returns the change, but for
 * limits. */
Cost exam_set(ExamState *state, int exam, const Seating *place);

/* Fills state->slot_prices for unplaced exams that are to share a slot. */
void exam_price_unit(ExamState *state, IntList unit);

/* What seating them in a slot would add to that. */
Cost exam_unit_occupancy(ExamState *state, IntList unit, int slot);

/* The slot to which one of them is pinned, or NONE. */
int exam_unit_pin(const ExamModel *model, IntList unit);

void exam_construct(State *generic, Random *random);
int64_t exam_repair(State *generic, const Heat *heat, Random *random, Stamina *stamina);

#endif
