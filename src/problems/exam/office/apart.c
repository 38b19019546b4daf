/* Chooses the rooms of the parties apart: the smallest cheap one for each, or else a few. */
#include <string.h>

#include "problems/exam/office/office.h"

static IntList suitable_rooms(const ExamModel *model, int party)
{
    IntList rooms = list_at(&model->rooms_apart, model->segments[party].rooms);
    return rooms.count ? rooms : (IntList){model->rooms_by_size, model->n_rooms};
}

int office_room_apart(const ExamModel *model, int exam, Random *random)
{
    int first = model->base.first_apart[exam];
    int party = first + random_below(random, model->base.first_apart[exam + 1] - first);
    IntList home = model->base.parties[party].home;
    return random_item(random,
                       home.count && random_below(random, 2) ? home : suitable_rooms(model, party));
}

static Cost price_parts(ExamState *state, int party, int slot, PartList parts)
{
    Cost price = apart_price(state->model, party, slot, parts);
    FOR_EACH_PART (part, parts) {
        price += office_quote(state, party, slot, *part, state->office->duty);
        if (state->model->has_room_limits && !state->office->held_until[part->room])
            price += exam_room_limits_estimate(state, state->model->base.parties[party].exam, slot,
                                               part->room);
    }
    return price;
}

/* The rooms that the main party is tied to are a last resort while it has none. */
static Cost reluctance(const ExamState *state, int party, int room)
{
    const Model *base = &state->model->base;
    int exam = base->parties[party].exam;
    return !state->office->held_until[room] &&
                   (list_has(list_at(&base->pinned_rooms, exam), room) ||
                    list_has(list_at(&base->home_rooms, exam), room))
               ? HARD / 8
               : 0;
}

static Cost plan_whole(ExamState *state, int party, int slot, Part *best)
{
    IntList rooms = suitable_rooms(state->model, party);
    Part part = {NONE, (int)state->model->base.parties[party].size};
    Cost least = INT64_MAX;
    for (int i = 0, end = rooms.count; i < end && least > 0; i++) {
        part.room = rooms.items[i];
        if (office_quote(state, party, slot, part, 0) >= least)
            continue;
        Cost price = price_parts(state, party, slot, (PartList){&part, 1}) +
                     reluctance(state, party, part.room);
        if (price >= least)
            continue;
        least = price;
        *best = part;
        if (price < HARD / 16)
            end = min_int(end, i + tuning.further_rooms_apart);
    }
    return least;
}

/* Takes the roomiest of those rooms in turn, or all of them. Returns how many. */
static int fill_rooms(ExamState *state, int party, int slot, IntList rooms, bool all, Part *parts)
{
    int left = (int)state->model->base.parties[party].size, used = 0;
    while (left && used < min_int(state->model->segments[party].parts, rooms.count)) {
        Part best = {NONE, all ? INT32_MIN : 0};
        FOR_EACH_IN (room, rooms) {
            int free = office_free_seats(state, party, slot, room);
            if (free > best.seats && !has_room((PartList){parts, used}, room) &&
                (all ||
                 !hard_part(price_parts(state, party, slot, (PartList){&(Part){room, 1}, 1}) -
                            apart_price(state->model, party, slot, (PartList){0}))))
                best = (Part){room, free};
        }
        if (best.room == NONE)
            break;
        best.seats = max_int(min_int(best.seats, left - (all ? rooms.count - 1 - used : 0)), 1);
        insert_part(parts, used++, best);
        left -= best.seats;
    }
    if (used)
        parts[0].seats += left;
    return used;
}

/* Fills in the party's segment of a gene. */
static void plan_party(ExamState *state, int party, int slot, Part *parts)
{
    const ExamModel *model = state->model;
    int most = model->segments[party].parts;
    IntList choices[] = {model->base.parties[party].home, suitable_rooms(model, party)};
    Part *other = state->other_plan->parts;
    memset(parts, NONE, (size_t)most * sizeof *parts);
    Cost least = plan_whole(state, party, slot, parts);
    for (int i = 0; i < COUNT_OF(choices); i++) {
        if (i ? most == 1 || !hard_part(least) : !choices[i].count)
            continue;
        int used = fill_rooms(state, party, slot, choices[i], !i, other);
        Cost price = used ? price_parts(state, party, slot, (PartList){other, used}) : INT64_MAX;
        if (price < least) {
            least = price;
            memset(parts, NONE, (size_t)most * sizeof *parts);
            memcpy(parts, other, (size_t)used * sizeof *parts);
        }
    }
}

/* `parts` are those of a whole gene. */
static PartList segment_in(const ExamModel *model, const Part *parts, int party)
{
    return used_parts(parts + model->segments[party].first, model->segments[party].parts);
}

static Cost hold_apart(ExamState *state, int exam, int slot, Part *parts, bool keep)
{
    const ExamModel *model = state->model;
    Cost price = 0;
    FOR_EACH_APART (party, &model->base, exam) {
        if (!keep || !segment_in(model, parts, party).count)
            plan_party(state, party, slot, parts + model->segments[party].first);
        price += office_hold(state, party, slot, segment_in(model, parts, party), 1) +
                 apart_price(model, party, slot, segment_in(model, parts, party));
    }
    return price;
}

/* Takes back what was held, from that party on, in the same order. */
static void release(ExamState *state, int exam, int first, int slot, const Part *parts)
{
    const ExamModel *model = state->model;
    for (int pass = 0; pass < 3; pass++)
        for (int party = first; party != NONE; party = next_party(&model->base, exam, party))
            if (pass == 1)
                office_hold(state, party, slot, segment_in(model, parts, party), -1);
            else
                office_let_go(state, segment_in(model, parts, party));
}

Cost office_plan_apart(ExamState *state, int exam, bool keep)
{
    Seating *plan = state->plan;
    if (!has_parties_apart(state->model, exam))
        return 0;
    office_hold(state, exam, plan->slot, parts_of(state->model, plan, exam), 1);
    Cost price = hold_apart(state, exam, plan->slot, plan->parts, keep);
    release(state, exam, exam, plan->slot, plan->parts);
    return price;
}

Cost office_plan_all(ExamState *state, int exam, int slot, Cost (*plan)(ExamState *, int, int))
{
    const Exam *own = &state->model->exams[exam];
    Part *parts = state->office->apart;
    Cost price = hold_apart(state, exam, slot, parts, false);
    price += plan(state, exam, slot);
    release(state, exam, state->model->base.first_apart[exam], slot, parts);
    memcpy(parts, state->plan->parts, (size_t)own->parts * sizeof(Part));

    /* They may have taken the only room for the others. */
    if (hard_part(price)) {
        Cost other = plan(state, exam, slot);
        other += office_plan_apart(state, exam, false);
        if (other < price)
            return other;
    }
    memcpy(state->plan->parts, parts, (size_t)own->all_parts * sizeof(Part));
    return price;
}
