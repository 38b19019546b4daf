/* One proposed move: new values for a few genes. Proposing changes nothing. */
#ifndef GASCHED_DEFENCE_MOVE_H
#define GASCHED_DEFENCE_MOVE_H

#include "problems/defence/state.h"

#define MOST_EDITS 16

typedef struct {
    int id;
    int32_t value[WIDEST_GENE];
} Edit;

typedef struct {
    const Schedule *schedule;
    const Defences *model;
    Random *random;
    int n_edits;
    Edit edits[MOST_EDITS];
} Move;

static inline bool move_has(const Move *move, int id)
{
    for (int i = 0; i < move->n_edits; i++)
        if (move->edits[i].id == id)
            return true;
    return false;
}

/* Adds a gene with its present value, for the caller to change. There must be room. */
static inline int32_t *move_add(Move *move, int id)
{
    Edit *edit = &move->edits[move->n_edits++];
    const int32_t *value = value_of(move->schedule, id);
    edit->id = id;
    for (int i = 0; i < GENE_POSTS + move->model->defences[id].committee.n_posts; i++)
        edit->value[i] = value[i];
    return edit->value;
}

/* The position of one of the set bits; there must be some. */
static inline int random_bit(Random *random, uint64_t bits)
{
    for (int skip = random_below(random, count_bits(bits)); skip > 0; skip--)
        bits &= bits - 1;
    return lowest_bit(bits);
}

/* One who attends a defence, or NONE. */
int random_member(const Move *move, int id);

/* A slot in which a lecturer is busy, or NONE. */
int random_busy_slot(const Move *move, int lecturer);

/* Someone not yet in the defence, and free at its time if a few draws find one; or NONE. */
int likely_examiner(const Move *move, int id, const int32_t *value);

/* Each proposes a move around one defence, or adds no edit. */
void propose_free_slot(Move *move, int id);
void propose_chain(Move *move, int id);
void propose_day_shift(Move *move, int id);
void propose_exchange(Move *move, int id);
void propose_rooms(Move *move, int id);
void propose_examiner(Move *move, int id);
void propose_baseline(Move *move, int id);

#endif
