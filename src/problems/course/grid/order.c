/*
 * Takes from each event the slots that leave no time for those which must come before or after it.
 * A chain with one broken link costs the same however far it is from being right, so the search
 * alone does not find its way.
 */
#include "problems/course/grid/grid.h"

/* Narrows the usable slots of a link's two events, and returns whether they changed. */
static bool narrow(IntList *first, const uint8_t *span, IntList *second)
{
    if (!first->count || !second->count)
        return false;
    int before = first->count + second->count, earliest_end = INT32_MAX;
    int latest_start = second->items[second->count - 1];
    for (int i = 0; i < first->count && first->items[i] < earliest_end; i++)
        earliest_end = min_int(earliest_end, first->items[i] + span[first->items[i]]);
    for (; second->count && second->items[0] < earliest_end; second->count--)
        second->items++;
    for (; first->count; first->count--) {
        int slot = first->items[first->count - 1];
        if (slot + span[slot] <= latest_start)
            break;
    }
    return first->count + second->count < before;
}

void grid_narrow_chains(Grid *grid)
{
    const Model *model = &grid->model;
    IntList *slots = NEW(IntList, grid->n_bundles);
    int *chains = sets_new(grid->n_bundles);
    for (int bundle = 0; bundle < grid->n_bundles; bundle++)
        slots[bundle] = grid->bundles[bundle].usable;
    bool narrowed = true;
    for (int pass = 0; narrowed && pass <= model->calendar.n_slots; pass++) {
        narrowed = false;
        for (int i = 0; i < model->n_links; i++) {
            const Link *link = &model->links[i];
            if (!link_orders(link))
                continue;
            int first = grid->bundle_of[link->event], second = grid->bundle_of[link->other];
            sets_join(chains, first, second);
            narrowed |= narrow(&slots[first], grid->bundles[first].span, &slots[second]);
            host_poll();
        }
    }

    /* A chain that cannot hold keeps all its slots, for the search to do its best with. */
    bool *broken = NEW(bool, grid->n_bundles);
    for (int bundle = 0; bundle < grid->n_bundles; bundle++)
        broken[sets_find(chains, bundle)] |= !slots[bundle].count;
    for (int bundle = 0; bundle < grid->n_bundles; bundle++)
        if (!broken[sets_find(chains, bundle)])
            grid->bundles[bundle].usable = slots[bundle];
    FREE_ALL(broken, chains, slots);
}
