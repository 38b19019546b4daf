/*
 * A schedule of defences with the tables that price changes to it.
 *
 * A move edits some genes. Clashes, loads and days are priced as it goes; the shape of a lecturer's
 * day is dearer to price, so touched days are listed and priced once, if the move still has a
 * chance.
 */
#ifndef GASCHED_DEFENCE_STATE_H
#define GASCHED_DEFENCE_STATE_H

#include "problems/defence/model.h"

/* One track in one slot. */
typedef struct {
    int32_t count;
    int32_t ids; /* the exclusive or of its defences: the defence itself, where there is one */
} Cell;

typedef struct {
    Cost price, new_price;
    bool touched;
} LecturerDay;

typedef struct {
    State state;
    const Defences *model;
    Cell *cells;       /* per track and slot */
    uint64_t *busy;    /* per track and day */
    LecturerDay *days; /* per lecturer and day */
    int *n_days;       /* per lecturer */
    int64_t *load;     /* per lecturer; fixed posts count even while their defence is unplaced */
    Cost *own_price;   /* per defence: its gene_price() */
    size_t *touched;   /* positions in days */
    int n_touched, *scratch;
    Cost touched_price; /* what they cost before */
    Accounts *accounts; /* per track; NULL if none has one */
} Schedule;

extern const ProblemOps defence_ops;

static inline const int32_t *value_of(const Schedule *schedule, int id)
{
    return gene_of(schedule->state.problem, schedule->state.genes, id);
}

static inline size_t track_day(const Defences *model, int track, int day)
{
    return (size_t)track * model->base.calendar.n_days + day;
}

/* The only defence that has a track in a slot, or NONE. */
static inline int occupant(const Schedule *schedule, int track, int slot)
{
    Cell cell = schedule->cells[(size_t)track * schedule->model->base.calendar.n_slots + slot];
    return cell.count == 1 ? cell.ids : NONE;
}

/* The slots of a day in which a track is taken or closed. */
static inline uint64_t blocked_slots(const Schedule *schedule, int track, int day)
{
    size_t at = track_day(schedule->model, track, day);
    return schedule->busy[at] | schedule->model->closed[at];
}

/* Gives a gene a value, whose slot may be NONE. Returns the change in clashes, loads and days. */
Cost schedule_write(Schedule *schedule, int id, const int32_t *value);

/* The most that the touched days and accounts can save. */
static inline Cost price_at_stake(const Schedule *schedule)
{
    return schedule->touched_price + (schedule->accounts ? schedule->accounts->touched_price : 0);
}

/* The change in their cost. */
Cost schedule_price_days(Schedule *schedule);

/* Ends a move, keeping the prices just worked out or the old ones. Takes spurs out of the score. */
void schedule_end_move(Schedule *schedule, bool keep);

/* What a defence in a room costs for those in the rooms that overlap it. */
Cost overlap_price(const Schedule *schedule, int id, int slot, int room);

/* What an unplaced defence would add to a track's account. */
static inline Cost account_quote(const Schedule *schedule, int track, int id, Place place)
{
    return schedule->model->has_account[track]
               ? accounts_quote(schedule->accounts, track, id, place)
               : 0;
}

/* Roughly what it would cost a lecturer to attend as well: all but what depends on the room. */
Cost attendance_estimate(const Schedule *schedule, int lecturer, int id, int slot);

/* A ChainOps.take: it keeps the baseline's room and examiners only where they are free. */
void defence_squeeze_in(State *state, int id, int slot, Random *random);

void defences_construct(State *state, Random *random);
void defences_mend(State *state, int64_t moves);
int64_t defences_anneal(State *state, const Heat *heat, Random *random, int64_t moves);

#endif
