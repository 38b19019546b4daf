/*
 * Owners and sets of rooms whose events need more minutes than their times cover. The day is cut
 * wherever anything starts or ends, and each event may spread its minutes over its pieces at will.
 */
#include <string.h>

#include "problems/common/checks/listed.h"

#define MOST_CUTS 600        /* with more, nothing is looked for */
#define MINUTES_WORK 8000000 /* pairs of an event and a piece, or of two events' rooms */

/* What one event takes, wherever it is. Time is in seconds. */
typedef struct {
    Weeks weeks; /* in which it is held at each of its times */
    int64_t need, cover;
    uint64_t *pieces;
    int n_pieces;
} Load;

typedef struct {
    Survey *survey;
    Check *check;
    IntList cuts;
    int n_pieces, words;
    Load *loads; /* per event */
    int *tight;  /* scratch */
    int64_t work;
} Tape;

static int length_of(const Tape *tape, int piece)
{
    int cut = piece % (tape->cuts.count - 1);
    return tape->cuts.items[cut + 1] - tape->cuts.items[cut];
}

/* Returns, for each second at which there is a cut, its number. */
static int *cut_day(Tape *tape)
{
    const Model *model = tape->check->model;
    int *numbers = NEW(int, SECONDS_A_DAY + 1), *cuts = NULL, count = 0;
    for (const Freedom *own = tape->survey->freedom; own < tape->survey->freedom + model->n_events;
         own++)
        for (int i = 0; i < own->count; i++)
            numbers[own->times[i].starts] = numbers[own->times[i].ends] = 1;
    for (int second = 0; second <= SECONDS_A_DAY; second++)
        if (numbers[second]) {
            numbers[second] = count;
            APPEND(cuts, count) = second;
        }
    tape->cuts = (IntList){cuts, count};
    tape->n_pieces = 7 * max_int(count - 1, 0);
    tape->words = (tape->n_pieces + 63) / 64;
    return numbers;
}

static void add_pieces(uint64_t *pieces, int from, int to)
{
    for (int taken; from < to; from += taken) {
        taken = min_int(to - from, 64 - from % 64);
        pieces[from / 64] |= ~(uint64_t)0 >> (64 - taken) << from % 64;
    }
}

static Load measure(const Tape *tape, const Freedom *freedom, const int *numbers)
{
    Load load = {freedom->count ? ~(Weeks)0 : 0, INT32_MAX, 0, NEW(uint64_t, tape->words)};
    for (int i = 0; i < freedom->count; i++) {
        const Opening *time = &freedom->times[i];
        load.weeks &= time->weeks;
        load.need =
            min_int64(load.need, (int64_t)count_bits(time->days) * (time->ends - time->starts));
        for (unsigned days = time->days; days; days &= days - 1) {
            int first = lowest_bit(days) % 7 * (tape->cuts.count - 1);
            add_pieces(load.pieces, first + numbers[time->starts], first + numbers[time->ends]);
        }
    }
    for (int word = 0; word < tape->words; word++)
        for (uint64_t bits = load.pieces[word]; bits; bits &= bits - 1, load.n_pieces++)
            load.cover += length_of(tape, 64 * word + lowest_bit(bits));
    return load;
}

/* How many events a holder can have at once. */
static int width_of(const Holder *holder)
{
    return holder->kind == ID_ROOM ? holder->ids.count : 1;
}

static int64_t need_of(const Tape *tape, const Holder *holder, int event)
{
    return tape->loads[event].need *
           (width_of(holder) > 1 ? tape->check->model->events[event].room_count : 1);
}

/* An event that covers as much as all of them need cannot be part of a shortage. */
static IntList find_tight(Tape *tape, const Holder *holder, IntList events, Weeks weeks)
{
    int count = 0;
    FOR_EACH_IN (event, events)
        if (tape->loads[event].weeks & weeks)
            tape->tight[count++] = event;
    for (int before = INT32_MAX; count < before;) {
        IntList left = {tape->tight, before = count};
        int64_t total = 0;
        FOR_EACH_IN (event, left)
            total += need_of(tape, holder, event);
        count = 0;
        FOR_EACH_IN (event, left)
            if (tape->loads[event].cover * width_of(holder) < total)
                tape->tight[count++] = event;
    }
    return (IntList){tape->tight, count};
}

static void report(Tape *tape, const Holder *holder, IntList events, const Shortage *shortage)
{
    Check *check = tape->check;
    IntList courses = courses_of_events(check, events);
    Concern about = about_courses(check->model, courses);
    Weeks weeks = check->model->term;
    FOR_EACH_IN (event, events)
        weeks &= tape->loads[event].weeks;
    finding(check->findings, SEVERITY_IMPOSSIBLE,
            holder->kind == ID_COURSE || width_of(holder) > 1
                ? about
                : concern_with(about, holder->kind, holder->ids),
            holder->kind == ID_ROOM
                ? "Add rooms or rows of their patterns, or open rooms that are unavailable."
                : "Add rows to their patterns, free times that are pinned or unavailable, or give "
                  "the clash rule a weight.",
            "%s %d meetings%s that take %lld minutes a week, and the times open to them %s only "
            "%lld (%s).",
            holder->kind != ID_ROOM
                ? who_has(check->input, holder->kind, holder->ids)
                : text_format(width_of(holder) > 1 ? "Rooms %s are the only ones for"
                                                   : "Room %s is needed for",
                              ids_phrase(check->input, ID_ROOM, holder->ids)),
            events.count, weeks_phrase(check->model, weeks), (long long)(shortage->need + 59) / 60,
            width_of(holder) > 1 ? "give those rooms" : "cover", (long long)shortage->supply / 60,
            name_courses(check, courses));
}

static bool check_tight(Tape *tape, const Holder *holder, IntList events)
{
    int64_t n_edges = 0;
    FOR_EACH_IN (event, events)
        n_edges += tape->loads[event].n_pieces;
    if (!events.count || tape->work + n_edges > MINUTES_WORK)
        return false;
    tape->work += n_edges + tape->n_pieces;
    Lists allowed = {events.count, NEW(int, events.count + 1), NEW(int, n_edges)};
    int64_t *needs = NEW(int64_t, events.count), *lengths = NEW(int64_t, tape->n_pieces);
    for (int i = 0, edge = 0; i < events.count; allowed.start[++i] = edge) {
        needs[i] = need_of(tape, holder, events.items[i]);
        for (int word = 0; word < tape->words; word++)
            for (uint64_t bits = tape->loads[events.items[i]].pieces[word]; bits; bits &= bits - 1)
                allowed.items[edge++] = 64 * word + lowest_bit(bits);
    }
    for (int piece = 0; piece < tape->n_pieces; piece++)
        lengths[piece] = (int64_t)length_of(tape, piece) * width_of(holder);
    Shortage shortage;
    bool proved = find_shortage(&allowed, tape->n_pieces, needs, lengths, &shortage);
    if (proved)
        report(tape, holder, pick(events, shortage.items), &shortage);
    lists_free(&allowed);
    FREE_ALL(needs, lengths);
    return proved;
}

static int check_owner(void *context, const Holder *holder, IntList events)
{
    Tape *tape = context;
    Diary *diary = &tape->check->diary;
    Weeks views[MAX_WEEK];
    diary->count = 0;
    FOR_EACH_IN (event, find_tight(tape, holder, events, ~(Weeks)0))
        diary_enter(diary, (Visit){event, AS_STUDENT, tape->loads[event].weeks});
    for (int view = 0, count = distinct_weeks(diary, views); view < count; view++, host_poll())
        if (check_tight(tape, holder, find_tight(tape, holder, events, views[view])))
            return 1;
    return 0;
}

static int compare_rooms(const void *first, const void *second, const void *context)
{
    const Freedom *freedom = context;
    IntList a = freedom[*(const int *)first].rooms, b = freedom[*(const int *)second].rooms;
    return a.count != b.count || !a.count
               ? a.count - b.count
               : memcmp(a.items, b.items, (size_t)a.count * sizeof *a.items);
}

static bool lies_in(Tape *tape, IntList rooms, const int *marks, int mark)
{
    FOR_EACH_IN (room, rooms) {
        tape->work++;
        if (marks[room] != mark)
            return false;
    }
    return true;
}

/* Each event's rooms, the fewest first, with all the events that can have no others. */
static void check_room_sets(Tape *tape)
{
    const Model *model = tape->check->model;
    const Freedom *freedom = tape->survey->freedom;
    int *order = sets_new(model->n_events), *confined = NEW(int, model->n_events);
    int *marks = new_nones(model->n_rooms), *firsts = NEW(int, model->n_events + 1), n_sets = 0;
    sort_items(order, model->n_events, sizeof *order, compare_rooms, freedom);
    for (int i = 0; i < model->n_events; i++)
        if (freedom[order[i]].rooms.count &&
            (!i || compare_rooms(&order[i - 1], &order[i], freedom)))
            firsts[n_sets++] = i;
    firsts[n_sets] = model->n_events;
    /* Only a set whose first room is in another can lie in it. */
    Pairs pairs = {0};
    uint64_t *sketch =
        NEW(uint64_t, n_sets); /* bit r % 64 for each room r, to dismiss most at once */
    for (int set = 0; set < n_sets; set++) {
        pairs_add(&pairs, freedom[order[firsts[set]]].rooms.items[0], set);
        FOR_EACH_IN (room, freedom[order[firsts[set]]].rooms)
            sketch[set] |= (uint64_t)1 << room % 64;
    }
    Lists starting = lists_from_pairs(&pairs, model->n_rooms);
    for (int set = 0; set < n_sets && tape->work < MINUTES_WORK; set++, host_poll()) {
        Holder holder = {ID_ROOM, freedom[order[firsts[set]]].rooms, SEVERITY_IMPOSSIBLE};
        int count = 0;
        FOR_EACH_IN (room, holder.ids)
            marks[room] = set;
        FOR_EACH_IN (room, holder.ids.count > 1 ? holder.ids : (IntList){0})
            FOR_EACH_IN (other, list_at(&starting, room))
                if (sketch[other] & ~sketch[set])
                    tape->work++;
                else if (lies_in(tape, freedom[order[firsts[other]]].rooms, marks, set))
                    for (int i = firsts[other]; i < firsts[other + 1]; i++)
                        confined[count++] = order[i];
        tape->work += count;
        if (check_owner(tape, &holder, (IntList){confined, count}))
            break;
    }
    lists_free(&starting);
    FREE_ALL(order, confined, marks, firsts, sketch);
}

void check_minutes(Survey *survey)
{
    const Model *model = survey->check.model;
    Tape tape = {survey, &survey->check};
    int *numbers = cut_day(&tape), before = survey->check.findings->count;
    if (tape.n_pieces && tape.cuts.count <= MOST_CUTS) {
        tape.loads = NEW(Load, model->n_events);
        tape.tight = NEW(int, model->n_events);
        for (int event = 0; event < model->n_events; event++, host_poll())
            tape.loads[event] = measure(&tape, &survey->freedom[event], numbers);
        for_each_owner(survey, check_owner, &tape);
        tape.work = 0;
        if (survey->check.findings->count == before && rule_is_hard(model, RULE_ROOM_CLASH))
            check_room_sets(&tape);
        for (int event = 0; event < model->n_events; event++)
            host_free(tape.loads[event].pieces);
    }
    FREE_ALL(numbers, tape.cuts.items, tape.loads, tape.tight);
}
