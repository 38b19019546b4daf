/*
 * Takes from each event the slots that leave no time for those which must come before or after it.
 * A chain with one broken link costs the same however far it is from being right, so the search
 * alone does not find its way.
 */
#include "problems/course/grid/grid.h"

bool link_orders(const CourseModel *model, const Link *link)
{
    return (link->row->kind == RELATION_BEFORE || link->row->kind == RELATION_CONSECUTIVE) &&
           link->event != link->other && link_unit(model, link) == HARD;
}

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

void course_order_narrow(const CourseModel *model, Tables *tables)
{
    IntList *slots = NEW(IntList, tables->n_kinds);
    int *chains = sets_new(tables->n_kinds);
    for (int kind = 0; kind < tables->n_kinds; kind++)
        slots[kind] = tables->kinds[kind].usable;
    bool narrowed = true;
    for (int pass = 0; narrowed && pass <= model->calendar.n_slots; pass++) {
        narrowed = false;
        for (int i = 0; i < model->n_links; i++) {
            const Link *link = &model->links[i];
            if (!link_orders(model, link))
                continue;
            int first = tables->kind_of[link->event], second = tables->kind_of[link->other];
            sets_join(chains, first, second);
            narrowed |= narrow(&slots[first], tables->kinds[first].span, &slots[second]);
            host_poll();
        }
    }

    /* A chain that cannot hold keeps all its slots, for the search to do its best with. */
    bool *broken = NEW(bool, tables->n_kinds);
    for (int kind = 0; kind < tables->n_kinds; kind++)
        broken[sets_find(chains, kind)] |= !slots[kind].count;
    for (int kind = 0; kind < tables->n_kinds; kind++)
        if (!broken[sets_find(chains, kind)])
            tables->kinds[kind].usable = slots[kind];
    host_free(broken);
    host_free(chains);
    host_free(slots);
}
