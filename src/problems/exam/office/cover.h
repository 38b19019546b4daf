/*
 * Can every slot have the invigilators that it needs? That is a maximum flow from slots to people,
 * kept up as the needs change by augmenting paths: someone moves to the slot that is short, and
 * another takes their place.
 *
 * A slot whose need falls keeps its people until they are wanted elsewhere, so a move that is taken
 * back costs nothing. Who is on duty depends on the past, but how many are lacking does not.
 */
#ifndef GASCHED_COVER_H
#define GASCHED_COVER_H

#include "problems/common/model.h"

/* People are rows of input->invigilators. */
typedef struct {
    int n_slots, n_people, words;
    uint64_t *open, *on;       /* per slot: who could be on duty, and who is */
    uint64_t *reluctant;       /* the same: who would rather not */
    uint64_t *spare;           /* who has duties left */
    int *left;                 /* per person */
    int *absences;             /* per slot and person: the reasons why they cannot be */
    int *need, *n_open, *n_on; /* per slot */
    int64_t all_needed, all_offered;
    int lacking;

    bool *is_starved; /* per slot: no path from it ends at anyone who is free */
    int *queue, *from, *mover;
    uint64_t *asked, *offers;
} Cover;

Cover *cover_new(const Model *model);
void cover_free(Cover *cover);

/* Each returns the change in how many are lacking. */
int cover_change_need(Cover *cover, int slot, int change);
int cover_change_absence(Cover *cover, int slot, int person, int change);

/* Puts someone on duty or takes them off, whatever is needed. */
void cover_set(Cover *cover, int slot, int person, bool on);

static inline bool cover_has(const Cover *cover, const uint64_t *sets, int slot, int person)
{
    return sets[(size_t)slot * cover->words + person / 64] >> person % 64 & 1;
}

static inline bool cover_may_take(const Cover *cover, int slot, int person)
{
    return cover_has(cover, cover->open, slot, person) &&
           !cover_has(cover, cover->on, slot, person);
}

/* No more than this could be added to a slot's need and be had. */
static inline int64_t cover_slack(const Cover *cover, int slot)
{
    return min_int64(cover->n_open[slot] - cover->need[slot],
                     cover->all_offered - cover->all_needed);
}

/* Could a lower need in that slot help? */
bool cover_is_tight(const Cover *cover, int slot);

#endif
