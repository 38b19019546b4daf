/*
 * The times that time_patterns offers each class. They are numbered on from the slots, and the pins
 * and earlier rows of such classes are rewritten to name them, so the rest reads those as slots.
 * So are the rows of a timetable that is to be staffed.
 */
#include <string.h>

#include "problems/common/interner.h"
#include "problems/common/model.h"

typedef struct {
    int event, time, penalty;
} Offer;

typedef struct {
    Model *model;
    Lists rows; /* per pattern */
    Offer *offers;
    int count;
    Interner seen;
    ListedTime *times; /* as those are numbered */
} Lister;

/* Weekdays before the week's first come after its Sunday. */
static unsigned in_week_order(const Input *input, int weekdays)
{
    unsigned early = (unsigned)weekdays & ((2U << input->week_shift) - 1);
    return ((unsigned)weekdays ^ early) | early << 7;
}

static const char *course_name(const Model *model, int course)
{
    return id_text(model->input, ID_COURSE, course);
}

static const PatternRow *find_alike(const Lister *lister, int pattern, const PatternRow *row)
{
    FOR_EACH_IN (index, list_at(&lister->rows, pattern)) {
        const PatternRow *other = &lister->model->input->patterns[index];
        if (other->days == row->days && other->starts == row->starts && other->ends == row->ends &&
            other->weeks == row->weeks)
            return other;
    }
    return NULL;
}

static int see_time(Lister *lister, ListedTime time)
{
    int known = lister->seen.count;
    int number = INTERN(&lister->seen, (int)time.days, time.starts, time.ends,
                        (int)(uint32_t)time.given_weeks, (int)(uint32_t)(time.given_weeks >> 32));
    if (number == known)
        APPEND(lister->times, known) = time;
    return number;
}

/* A joint class needs the row in each of its courses' patterns, and pays the highest penalty. */
static void offer_row(Lister *lister, int event, const PatternRow *row)
{
    const Model *model = lister->model;
    const Event *own = &model->events[event];
    Weeks held = row->weeks ? row->weeks : model->term;
    bool is_given = true;
    int penalty = 0;
    FOR_EACH_IN (index, own->meetings) {
        const Meeting *meeting = &model->meetings[index];
        int pattern = model->courses[meeting->course].pattern;
        const PatternRow *alike = pattern == row->pattern ? row : find_alike(lister, pattern, row);
        if (!alike || (meeting->given_weeks && !(meeting->given_weeks & held)))
            return;
        is_given &= meeting->given_weeks != 0;
        penalty = max_int(penalty, alike->penalty);
    }
    held &= own->weeks;
    ListedTime time = {in_week_order(model->input, row->days), row->starts, row->ends, held,
                       row->weeks || is_given ? held : 0};
    APPEND(lister->offers, lister->count) = (Offer){event, see_time(lister, time), penalty};
}

static void offer_rows(Lister *lister, int event)
{
    const Model *model = lister->model;
    IntList courses = model->events[event].courses;
    int first = courses.items[0], before = lister->count;
    bool is_patterned = has_pattern(model->input, &model->courses[first]);
    FOR_EACH_IN (course, courses)
        if (has_pattern(model->input, &model->courses[course]) != is_patterned)
            host_fail(
                FAIL_DATA, "Give both a pattern_id, or neither.",
                "courses \"%s\" and \"%s\" are one joint class, but only one has a pattern_id",
                course_name(model, first), course_name(model, course));
    if (!is_patterned)
        return;
    FOR_EACH_IN (index, list_at(&lister->rows, model->courses[first].pattern))
        offer_row(lister, event, &model->input->patterns[index]);
    if (lister->count == before)
        host_fail(FAIL_DATA, "Add a row to time_patterns, or change the course's weeks.",
                  "pattern \"%s\" has no row that suits the weeks of course \"%s\"%s",
                  id_text(model->input, ID_PATTERN, model->courses[first].pattern),
                  course_name(model, first),
                  courses.count > 1 ? " and the patterns of its joint class" : "");
}

static int compare_times(const void *first, const void *second, const void *times)
{
    const ListedTime *a = (const ListedTime *)times + *(const int *)first;
    const ListedTime *b = (const ListedTime *)times + *(const int *)second;
    if (a->days != b->days)
        return lowest_bit(a->days) != lowest_bit(b->days)
                   ? lowest_bit(a->days) - lowest_bit(b->days)
                   : (int)a->days - (int)b->days;
    if (a->starts != b->starts || a->ends != b->ends)
        return a->starts != b->starts ? a->starts - b->starts : a->ends - b->ends;
    return (a->given_weeks > b->given_weeks) - (a->given_weeks < b->given_weeks);
}

/* Two rows may come to one time in a course's weeks. The cheaper counts. */
static void give_offers(const Lister *lister, const int *slot_of)
{
    Model *model = lister->model;
    const Offer *end = lister->offers + lister->count;
    Pairs pairs = {0};
    for (const Offer *offer = lister->offers; offer < end; offer++)
        pairs_add(&pairs, offer->event, slot_of[offer->time]);
    Lists slots = lists_from_pairs(&pairs, model->n_events);
    int *penalties = new_nones(lister->count);
    for (const Offer *offer = lister->offers; offer < end; offer++, host_poll()) {
        int *least = &penalties[slots.start[offer->event] +
                                list_find(list_at(&slots, offer->event), slot_of[offer->time])];
        *least = *least == NONE ? offer->penalty : min_int(*least, offer->penalty);
    }
    for (int event = 0; event < model->n_events; event++) {
        model->events[event].offers = list_at(&slots, event);
        model->events[event].offer_penalties = penalties + slots.start[event];
    }
}

/* Returns the slot of each time that was seen. */
static int *number_times(const Lister *lister)
{
    Model *model = lister->model;
    int count = model->n_listed_times = lister->seen.count;
    int *order = sets_new(count), *slot_of = NEW(int, count);
    sort_items(order, count, sizeof *order, compare_times, lister->times);
    model->listed_times = NEW(ListedTime, count);
    for (int i = 0; i < count; i++) {
        model->listed_times[i] = lister->times[order[i]];
        model->has_weeks |= model->listed_times[i].weeks != model->term;
        slot_of[order[i]] = model->calendar.n_slots + i;
    }
    host_free(order);
    return slot_of;
}

static void list_patterns(Lister *lister)
{
    Model *model = lister->model;
    Pairs pairs = {0};
    for (int i = 0; i < model->input->n_patterns; i++)
        pairs_add(&pairs, model->input->patterns[i].pattern, i);
    lister->rows = lists_from_pairs(&pairs, model->input->ids[ID_PATTERN].count);
    for (int event = 0; event < model->n_events; event++, host_poll())
        offer_rows(lister, event);
    int *slot_of = number_times(lister), end = model->calendar.n_slots + model->n_listed_times;
    give_offers(lister, slot_of);
    Time *times = NEW(Time, end);
    for (int slot = model->calendar.n_slots; slot < end; slot++)
        times[slot] = work_out_time(model, NONE, slot);
    for (Event *event = model->events; event < model->events + model->n_events; event++)
        event->times = event->offers.count ? times : NULL;
    lists_free(&lister->rows);
    FREE_ALL(slot_of, lister->offers);
}

/* The days of a row's course, in the weeks of all those of its joint class that start with it. */
static ListedTime time_to_staff(const Model *model, IntList rows, const PlacementRow *own)
{
    ListedTime time = {.starts = own->starts, .ends = own->ends};
    bool is_given = true;
    FOR_EACH_IN (index, rows) {
        const PlacementRow *row = &model->input->timetable[index];
        if (row->course == own->course)
            time.days |= in_week_order(model->input, 1 << row->day);
        if (row->day == own->day && row->starts == own->starts) {
            time.weeks |= row->weeks ? row->weeks : model->term;
            is_given &= row->weeks != 0;
        }
    }
    time.given_weeks = is_given ? time.weeks : 0;
    return time;
}

/* Each class of a timetable that is to be staffed becomes one meeting, at its listed time. */
static void list_timetable(Lister *lister, Input *input)
{
    const Model *model = lister->model;
    PlacementRow *rows = NEW(PlacementRow, input->n_timetable);
    int *times = new_nones(input->n_timetable), count = 0;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_timetable; i++)
        if (is_on_real_time(&input->timetable[i]))
            pairs_add(&pairs, model->joint[input->timetable[i].course], i);
    Lists by_class = lists_from_pairs(&pairs, model->n_courses);
    for (int i = 0; i < input->n_timetable; i++, host_poll()) {
        const PlacementRow *row = &input->timetable[i];
        if (is_on_real_time(row) && row->meeting > 1)
            continue;
        if (is_on_real_time(row))
            times[count] = see_time(
                lister, time_to_staff(model, list_at(&by_class, model->joint[row->course]), row));
        rows[count++] = *row;
    }
    int *slot_of = number_times(lister);
    for (int i = 0; i < count; i++)
        rows[i].slot = times[i] == NONE ? rows[i].slot : slot_of[times[i]];
    input->timetable = rows;
    input->n_timetable = count;
    lists_free(&by_class);
    FREE_ALL(times, slot_of);
}

/* NULL unless the course has a pattern. */
static Event *patterned_event(const Model *model, int course)
{
    int event = event_of(model, course, 1);
    return event != NONE && model->events[event].offers.count ? &model->events[event] : NULL;
}

/* A row's slot stands for its day and start. */
static PlacementRow with_real_time(const Model *model, PlacementRow row)
{
    if (row.slot != NONE) {
        row.day = weekday_of(model->calendar.slots[row.slot].day);
        row.starts = model->calendar.slots[row.slot].starts;
    }
    row.days = max_int(row.days, 0) | (row.day > 0 ? 1 << weekday_of(row.day) : 0);
    return row;
}

/* The offer that a course's rows add up to, or NONE. Unless `is_strict`, the nearest will do. */
static int find_offer(const Model *model, const PlacementRow *first, const PlacementRow *end,
                      bool is_strict)
{
    const Meeting *meeting =
        &model->meetings[list_at(&model->course_meetings, first->course).items[0]];
    PlacementRow all = with_real_time(model, *first);
    for (const PlacementRow *row = first; row < end; row++) {
        PlacementRow own = with_real_time(model, *row);
        all.days |= own.days;
        if (own.starts != all.starts || own.ends != all.ends || own.weeks != all.weeks ||
            (is_strict && end - first > 1 && count_bits((unsigned)own.days) == 0))
            return NONE;
    }
    int found = NONE, best = NONE;
    bool is_tied = false;
    FOR_EACH_IN (slot, model->events[meeting->event].offers) {
        const ListedTime *time = listed_time(model, slot);
        Weeks shown = weeks_shown(meeting, time);
        bool in_weeks = all.weeks == shown || all.weeks == (shown ? shown : model->term);
        int likeness = 2 * in_weeks + (all.ends == time->ends);
        if (time->days != in_week_order(model->input, all.days) || time->starts != all.starts ||
            (is_strict &&
             ((all.weeks && !in_weeks) || (all.ends != NONE && all.ends != time->ends))))
            continue;
        is_tied = likeness == best || (is_tied && likeness < best);
        found = likeness > best ? slot : found;
        best = max_int(best, likeness);
    }
    return is_strict && is_tied ? NONE : found;
}

/* The rows of a class's days become those of one meeting, with a row for each room. */
static void rewrite_rows(const Model *model, PlacementRow **rows, int *count, bool is_strict)
{
    const PlacementRow *row = *rows, *end = row + *count;
    PlacementRow *rewritten = NEW(PlacementRow, *count);
    int *rooms = NEW(int, *count), kept = 0;
    while (row < end) {
        const PlacementRow *first = row;
        if (!patterned_event(model, row->course)) {
            rewritten[kept++] = *row++;
            continue;
        }
        for (; row < end && row->course == first->course; row++)
            rooms[row - first] = row->room;
        int slot = find_offer(model, first, row, is_strict), before = kept;
        FOR_EACH_IN (room, sort_ints(rooms, (int)(row - first)))
            if (kept == before || rewritten[kept - 1].room != room)
                rewritten[kept++] =
                    (PlacementRow){first->course, NONE, 1, slot, room, NONE, NONE, NONE, NONE};
        host_poll();
    }
    host_free(rooms);
    *rows = rewritten;
    *count = kept;
}

/* `day` is one of its days, and `days` are all of them. */
static bool keeps_pin(const Model *model, const PinRow *pin, const ListedTime *time)
{
    PlacementRow one = with_real_time(
        model, (PlacementRow){.slot = pin->slot, .day = pin->day, .starts = pin->starts});
    return (!one.days || time->days & in_week_order(model->input, one.days)) &&
           (pin->days <= 0 || time->days == in_week_order(model->input, pin->days)) &&
           (one.starts == NONE || time->starts == one.starts);
}

static void narrow_offers(const Model *model, Event *event, const PinRow *pin)
{
    int *slots = (int *)event->offers.items, *penalties = (int *)event->offer_penalties, kept = 0;
    for (int i = 0; i < event->offers.count; i++)
        if (keeps_pin(model, pin, listed_time(model, slots[i]))) {
            slots[kept] = slots[i];
            penalties[kept++] = penalties[i];
        }
    if (!kept)
        host_fail(
            FAIL_DATA, "Pin it to the days and start of one row of its pattern, or add that row.",
            "pins leave course \"%s\" no time of pattern \"%s\"", course_name(model, pin->course),
            id_text(model->input, ID_PATTERN, model->courses[pin->course].pattern));
    event->offers.count = kept;
}

static void rewrite_pins(const Model *model, Input *input)
{
    PinRow *pins = NEW(PinRow, input->n_pins);
    for (int i = 0; i < input->n_pins; i++) {
        Event *event = patterned_event(model, input->pins[i].course);
        pins[i] = input->pins[i];
        if (!event)
            continue;
        narrow_offers(model, event, &pins[i]);
        pins[i].slot = pins[i].meeting = NONE;
    }
    input->pins = pins;
}

void model_list_offers(Model *model)
{
    if (!model->has_patterns)
        return;
    if (model->calendar.is_dated)
        host_fail(FAIL_DATA, "Give weekdays in slots.day, or schedule the two sorts apart.",
                  "slots.day has dates, but courses with a pattern_id meet weekly");
    Lister lister = {model};
    Input *input = memcpy(NEW(Input, 1), model->input, sizeof *input);
    if (model->id == PROBLEM_TEACHING)
        list_timetable(&lister, input);
    else
        list_patterns(&lister);
    host_free(lister.times);
    for (Meeting *meeting = model->meetings; meeting < model->meetings + model->n_meetings;
         meeting++)
        meeting->weeks = model->events[meeting->event].core_weeks =
            model->events[meeting->event].weeks;
    rewrite_rows(model, &input->baseline, &input->n_baseline, false);
    rewrite_rows(model, &input->schedule, &input->n_schedule, true);
    rewrite_pins(model, input);
    model->input = input;
}
