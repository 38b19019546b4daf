#include "problems/exam/office/cover.h"

#include <string.h>

#include "problems/rules/hooks.h"

#define UNSEEN (-2)

static void set_bit(uint64_t *set, int person, bool value)
{
    uint64_t bit = (uint64_t)1 << person % 64;
    set[person / 64] = value ? set[person / 64] | bit : set[person / 64] & ~bit;
}

static uint64_t *row_of(const Cover *cover, uint64_t *sets, int slot)
{
    return sets + (size_t)slot * cover->words;
}

Cover *cover_new(const Model *model)
{
    int n_slots = model->calendar.n_slots, n_people = model->input->n_invigilators;
    size_t words = ((size_t)n_people + 63) / 64;
    Cover *cover = NEW(Cover, 1);
    *cover = (Cover){n_slots,
                     n_people,
                     (int)words,
                     .open = NEW(uint64_t, n_slots * words),
                     .on = NEW(uint64_t, n_slots * words),
                     .reluctant = NEW(uint64_t, n_slots * words),
                     .spare = NEW(uint64_t, words),
                     .left = NEW(int, n_people),
                     .absences = NEW(int, (size_t)n_slots *n_people),
                     .need = NEW(int, n_slots),
                     .n_open = NEW(int, n_slots),
                     .n_on = NEW(int, n_slots),
                     .is_starved = NEW(bool, n_slots),
                     .queue = NEW(int, n_slots),
                     .from = NEW(int, n_slots),
                     .mover = NEW(int, n_slots),
                     .asked = NEW(uint64_t, words),
                     .offers = NEW(uint64_t, words)};
    for (int person = 0; person < n_people; person++, host_poll()) {
        const InvigilatorRow *row = &model->input->invigilators[person];
        for (int slot = 0; slot < n_slots; slot++) {
            Willingness will = willingness(model, row->lecturer, slot);
            bool open = row->max_duties && will != AWAY;
            set_bit(row_of(cover, cover->reluctant, slot), person, will == RELUCTANT);
            cover->absences[(size_t)slot * n_people + person] = !open;
            set_bit(row_of(cover, cover->open, slot), person, open);
            cover->n_open[slot] += open;
            cover->left[person] += open;
        }
        if (row->max_duties != NONE)
            cover->left[person] = min_int(cover->left[person], row->max_duties);
        set_bit(cover->spare, person, cover->left[person] > 0);
        cover->all_offered += cover->left[person];
    }
    return cover;
}

void cover_free(Cover *cover)
{
    FREE_ALL(cover->reluctant, cover->open, cover->on, cover->spare, cover->left, cover->absences,
             cover->need, cover->n_open, cover->n_on, cover->is_starved, cover->queue, cover->from,
             cover->mover, cover->asked, cover->offers, cover);
}

void cover_set(Cover *cover, int slot, int person, bool on)
{
    cover->lacking -= (int)excess(cover->need[slot], cover->n_on[slot]);
    set_bit(row_of(cover, cover->on, slot), person, on);
    cover->n_on[slot] += on ? 1 : -1;
    cover->left[person] -= on ? 1 : -1;
    set_bit(cover->spare, person, cover->left[person] > 0);
    cover->lacking += (int)excess(cover->need[slot], cover->n_on[slot]);
}

static int first_in_both(const Cover *cover, const uint64_t *a, const uint64_t *b)
{
    for (int word = 0; word < cover->words; word++)
        if (a[word] & b[word])
            return word * 64 + lowest_bit(a[word] & b[word]);
    return NONE;
}

/* Each slot on the path gives someone to the one from which it was reached. */
static void pass_along(Cover *cover, int slot)
{
    for (; cover->from[slot] != NONE; slot = cover->from[slot]) {
        cover_set(cover, slot, cover->mover[slot], false);
        cover_set(cover, cover->from[slot], cover->mover[slot], true);
    }
}

/* Those who could join a slot, and have not been asked by another. */
static bool find_offers(Cover *cover, int slot)
{
    const uint64_t *open = row_of(cover, cover->open, slot), *on = row_of(cover, cover->on, slot);
    uint64_t any = 0;
    for (int word = 0; word < cover->words; word++) {
        any |= cover->offers[word] = open[word] & ~on[word] & ~cover->asked[word];
        cover->asked[word] |= cover->offers[word];
    }
    return any;
}

/* Finds one more person for that slot, or with NONE for any that is short. Else marks them. */
static bool recruit(Cover *cover, int wanting)
{
    int count = 0;
    memset(cover->asked, 0, (size_t)cover->words * sizeof *cover->asked);
    for (int slot = 0; slot < cover->n_slots; slot++) {
        bool starts = wanting == NONE ? cover->n_on[slot] < cover->need[slot] : slot == wanting;
        cover->from[slot] = starts ? NONE : UNSEEN;
        if (starts)
            cover->queue[count++] = slot;
    }
    for (int next = 0; next < count; next++) {
        int slot = cover->queue[next];
        if (!find_offers(cover, slot))
            continue;
        int person = first_in_both(cover, cover->offers, cover->spare);
        if (person != NONE) {
            cover_set(cover, slot, person, true);
            pass_along(cover, slot);
            return true;
        }
        for (int other = 0; other < cover->n_slots; other++) {
            if (cover->from[other] != UNSEEN)
                continue;
            cover->mover[other] =
                first_in_both(cover, cover->offers, row_of(cover, cover->on, other));
            if (cover->mover[other] == NONE)
                continue;
            cover->from[cover->queue[count++] = other] = slot;
            if (cover->n_on[other] > cover->need[other]) {
                pass_along(cover, other);
                return true;
            }
        }
    }
    for (int slot = 0; slot < cover->n_slots; slot++)
        cover->is_starved[slot] =
            cover->from[slot] != UNSEEN || (wanting != NONE && cover->is_starved[slot]);
    return false;
}

static void start_afresh(Cover *cover)
{
    memset(cover->is_starved, 0, (size_t)cover->n_slots);
    while (cover->lacking && recruit(cover, NONE))
        ;
}

int cover_change_need(Cover *cover, int slot, int change)
{
    int before = cover->lacking;
    cover->lacking -= (int)excess(cover->need[slot], cover->n_on[slot]);
    cover->need[slot] += change;
    cover->all_needed += change;
    cover->lacking += (int)excess(cover->need[slot], cover->n_on[slot]);
    while (cover->n_on[slot] < cover->need[slot] && !cover->is_starved[slot])
        recruit(cover, slot);
    /* Once its surplus has gone to the short slots, the marks are true again. */
    while (cover->is_starved[slot] && cover->n_on[slot] > cover->need[slot])
        recruit(cover, NONE);
    return cover->lacking - before;
}

int cover_change_absence(Cover *cover, int slot, int person, int change)
{
    int before = cover->lacking,
        *absences = &cover->absences[(size_t)slot * cover->n_people + person];
    bool was_open = !*absences;
    *absences += change;
    if (was_open == !*absences)
        return 0;
    set_bit(row_of(cover, cover->open, slot), person, !was_open);
    cover->n_open[slot] += was_open ? -1 : 1;
    if (cover_has(cover, cover->on, slot, person))
        cover_set(cover, slot, person, false);
    start_afresh(cover);
    return cover->lacking - before;
}

/* The marks would tell more, but depend on the past. */
bool cover_is_tight(const Cover *cover, int slot)
{
    int64_t by_themselves = 0;
    for (int other = 0; cover->lacking && other < cover->n_slots; other++)
        by_themselves += excess(cover->need[other], cover->n_open[other]);
    return cover->need[slot] > cover->n_open[slot] || cover->lacking > by_themselves;
}
