/*
 * The rule `changes` prices an exam's rooms, but not how its students are shared out among them, so
 * a search shifts them for any trifle. Afterwards as many as can be go back to their old room.
 *
 * Students fill rooms in order, so only the number in each room can be chosen. A dynamic program
 * finds the numbers that keep most where they were.
 */
#include <string.h>

#include "problems/exam/mend.h"
#include "problems/exam/office/office.h"

#define MOST_SEATS 20000 /* of an exam that is reseated: its tables have an entry for each */
#define UNREACHED (INT32_MIN / 2)

/* The main party of an exam that has kept its slot. */
typedef struct {
    int exam, size;
    int *was;      /* per seat: its student's old room, or NONE */
    int *rooms;    /* the old ones that still exist, in order */
    int n_rooms;   /* of those */
    int most_kept; /* the seats that have an old room */
    int kept;      /* those that are in it now */
} Roll;

/* By the numbers in the baseline's rows, which is all that is known of seats without a name. */
static void recall_by_numbers(const Model *model, Roll *roll, IntList rows)
{
    OldSeats old = old_seats_of(model, roll->exam);
    Part *parts = NEW(Part, rows.count);
    FOR_EACH_IN (index, rows) {
        const PlacementRow *row = &model->input->baseline[index];
        if (row->room != NONE && !was_apart(old, row->room) &&
            !has_room((PartList){parts, roll->n_rooms}, row->room))
            insert_part(parts, roll->n_rooms++, (Part){row->room, row->seats});
    }
    roll->rooms = NEW(int, roll->n_rooms);
    for (int i = 0, seat = 0; i < roll->n_rooms; i++) {
        roll->rooms[i] = parts[i].room;
        for (int left = parts[i].seats; left > 0 && seat < roll->size; left--)
            roll->was[seat++] = parts[i].room;
    }
    host_free(parts);
}

static void recall_by_names(const ExamModel *model, Roll *roll)
{
    const Model *base = &model->base;
    OldSeats old = old_seats_of(base, roll->exam);
    const SeatRow *row = old.rows, *end = row + old.count;
    int course = model->exams[roll->exam].course, seat = 0;
    FOR_EACH_IN (student, list_at(&model->candidates, course)) {
        const Allowance *allowance = allowance_of(base, roll->exam, student);
        if (allowance && allowance->party != roll->exam)
            continue;
        int heads = registered_headcount(base, student, course);
        while (row < end && row->student < student)
            row++;
        if (old.count && heads == 1 && seat < roll->size)
            roll->was[seat] =
                row < end && row->student == student && !row->apart ? row->room : NONE;
        seat += min_int(heads, roll->size);
    }
}

static int count_kept(const Roll *roll, PartList parts)
{
    int seat = 0, kept = 0;
    FOR_EACH_PART (part, parts)
        for (int left = part->seats; left > 0 && seat < roll->size; left--)
            kept += roll->was[seat++] == part->room;
    return kept;
}

static Roll recall_roll(const ExamModel *model, const int32_t *genes, int exam, IntList rows)
{
    int size = model->exams[exam].size;
    Roll roll = {exam, size, new_nones(size)};
    recall_by_numbers(&model->base, &roll, rows);
    recall_by_names(model, &roll);
    for (int seat = 0; seat < size; seat++)
        roll.most_kept += roll.was[seat] != NONE;
    roll.kept = count_kept(&roll, parts_of(model, seating_in(model, genes, exam), exam));
    return roll;
}

/*
 * One more room. best[n] is the most that are kept of the first n seats, and becomes so with this
 * room as their last; first[n] is then where it begins. The queue has the beginnings still in
 * reach.
 */
static void add_room(const Roll *roll, Part room, int *best, int *first)
{
    int *queue = NEW(int, roll->size + 1), *lead = NEW(int, roll->size + 1);
    for (int n = 0, head = 0, tail = 0, own = 0; n <= roll->size; n++) {
        lead[n] = best[n] - own;
        head += head < tail && queue[head] < n - room.seats;
        first[n] = head < tail ? queue[head] : NONE;
        best[n] = head < tail ? lead[first[n]] + own : UNREACHED;
        while (head < tail && lead[queue[tail - 1]] <= lead[n])
            tail--;
        queue[tail++] = n;
        own += n < roll->size && roll->was[n] == room.room;
    }
    FREE_ALL(queue, lead);
}

/* Turns the seats that are free in each part into those taken. Returns how many that keeps. */
static int share_out(const Roll *roll, Part *parts, int count)
{
    size_t width = (size_t)roll->size + 1;
    int *best = NEW(int, width), *first = NEW(int, width *count);
    for (int n = 1; n <= roll->size; n++)
        best[n] = UNREACHED;
    for (int i = 0; i < count; i++)
        add_room(roll, parts[i], best, first + i * width);
    int kept = best[roll->size];
    for (int i = count - 1, end = roll->size; kept >= 0 && i >= 0; end -= parts[i--].seats)
        parts[i].seats = end - first[i * width + end];
    FREE_ALL(best, first);
    return kept;
}

/* Plans an unplaced exam in those rooms, and its parties apart as in `present`. */
static int plan_in(ExamState *state, const Roll *roll, const Seating *present, IntList rooms)
{
    const ExamModel *model = state->model;
    const Exam *exam = &model->exams[roll->exam];
    Part *parts = state->plan->parts;
    int64_t seats = 0;
    memcpy(state->plan, present, sizeof *present + (size_t)exam->all_parts * sizeof(Part));
    memset(parts, NONE, (size_t)exam->parts * sizeof(Part));
    for (int i = 0; i < rooms.count; i++) {
        Part part = {rooms.items[i]};
        part.seats = state->office ? office_free_seats(state, roll->exam, present->slot, part.room)
                                   : cell_at(state, present->slot, part.room)->free;
        for (int apart = exam->parts; apart < exam->all_parts; apart++)
            part.seats -= parts[apart].room == part.room ? parts[apart].seats : 0;
        if (part.seats <= 0)
            return NONE;
        seats += part.seats;
        insert_part(parts, i, part);
    }
    return seats < roll->size ? NONE : share_out(roll, parts, rooms.count);
}

/* Has nothing been added that is hard, or that `changes` prices? */
static bool is_harmless(const ExamState *state, Score before)
{
    Score now = state->state.score;
    return !now.hard &&
           now.soft - before.soft < change_price(&state->model->base, CHANGES_ROOM) / 2;
}

static Seating *copy_of(const ExamState *state, int exam)
{
    size_t bytes = (size_t)gene_width(state->state.problem, exam) * sizeof(int32_t);
    return memcpy(host_alloc(1, bytes), seating_of(state, exam), bytes);
}

static IntList rooms_in(const ExamModel *model, const Seating *place, int exam, int *items)
{
    PartList parts = parts_of(model, place, exam);
    for (int i = 0; i < parts.count; i++)
        items[i] = parts.items[i].room;
    return (IntList){items, parts.count};
}

/* In their present rooms, and all at once, as some may have traded seats. */
static void reseat_together(ExamState *state, Roll *rolls, IntList some)
{
    const ExamModel *model = state->model;
    Score before = state->state.score;
    Seating **present = NEW(Seating *, some.count);
    int *rooms = NEW(int, model->most_parts), *kept = NEW(int, some.count), gain = 0;
    bool fit = true;
    for (int i = 0; i < some.count; i++) {
        present[i] = copy_of(state, rolls[some.items[i]].exam);
        exam_ops.set_gene(&state->state, rolls[some.items[i]].exam, NULL);
    }
    for (int i = 0; i < some.count && fit; i++, host_poll()) {
        const Roll *roll = &rolls[some.items[i]];
        kept[i] = plan_in(state, roll, present[i], rooms_in(model, present[i], roll->exam, rooms));
        fit = kept[i] >= 0;
        if (fit) {
            exam_ops.set_gene(&state->state, roll->exam, &state->plan->slot);
            gain += kept[i] - roll->kept;
        }
    }
    bool is_better = fit && gain > 0 && is_harmless(state, before);
    for (int i = 0; i < some.count; i++) {
        if (is_better)
            rolls[some.items[i]].kept = kept[i];
        else
            exam_ops.set_gene(&state->state, rolls[some.items[i]].exam, &present[i]->slot);
        host_free(present[i]);
    }
    FREE_ALL(present, rooms, kept);
}

/* The best seating so far of an exam that is unplaced meanwhile. */
typedef struct {
    ExamState *state;
    Roll *roll;
    Seating *best;
    Score before;
    int most_rooms;
} Choice;

static void consider(Choice *choice, IntList rooms)
{
    ExamState *state = choice->state;
    int exam = choice->roll->exam;
    host_poll();
    if (rooms.count > choice->most_rooms || choice->roll->kept == choice->roll->most_kept)
        return;
    int kept = plan_in(state, choice->roll, choice->best, rooms);
    if (kept <= choice->roll->kept)
        return;
    exam_ops.set_gene(&state->state, exam, &state->plan->slot);
    if (is_harmless(state, choice->before)) {
        host_free(choice->best);
        choice->best = copy_of(state, exam);
        choice->roll->kept = kept;
    }
    exam_ops.set_gene(&state->state, exam, NULL);
}

/* Its old rooms, or all but one of them; with one other or none. */
static void consider_other_rooms(Choice *choice)
{
    const ExamModel *model = choice->state->model;
    const Roll *roll = choice->roll;
    int *rooms = NEW(int, roll->n_rooms + 1);
    for (int left_out = NONE; left_out < roll->n_rooms; left_out++) {
        int count = 0;
        for (int i = 0; i < roll->n_rooms; i++)
            if (i != left_out)
                rooms[count++] = roll->rooms[i];
        consider(choice, (IntList){rooms, count});
        for (int i = 0; count && i < model->n_rooms; i++) {
            rooms[count] = model->rooms_by_size[i];
            if (!list_has((IntList){roll->rooms, roll->n_rooms}, rooms[count]))
                consider(choice, (IntList){rooms, count + 1});
        }
    }
    host_free(rooms);
}

/* One that was split may take one room more; others are split no further. True if it keeps more. */
static bool reseat_alone(ExamState *state, Roll *roll)
{
    const ExamModel *model = state->model;
    int exam = roll->exam, kept = roll->kept, *items = NEW(int, model->most_parts);
    IntList rooms = rooms_in(model, seating_of(state, exam), exam, items);
    int most_rooms = max_int(rooms.count, roll->n_rooms + (roll->n_rooms > 1));
    Choice choice = {state, roll, copy_of(state, exam), state->state.score,
                     min_int(most_rooms, model->exams[exam].parts)};
    exam_ops.set_gene(&state->state, exam, NULL);
    consider(&choice, rooms);
    if (!list_at(&model->base.pinned_rooms, exam).count &&
        list_compare(rooms, list_at(&model->base.home_rooms, exam)))
        consider_other_rooms(&choice);
    exam_ops.set_gene(&state->state, exam, &choice.best->slot);
    FREE_ALL(choice.best, items);
    return roll->kept > kept;
}

static void reseat_slot(ExamState *state, Roll *rolls, IntList some)
{
    if (some.count > 1)
        reseat_together(state, rolls, some);
    for (bool gains = true; gains;) {
        gains = false;
        FOR_EACH_IN (i, some)
            gains |= rolls[i].kept < rolls[i].most_kept && reseat_alone(state, &rolls[i]);
    }
}

static Lists baseline_rows(const Model *model)
{
    Pairs pairs = {0};
    for (int i = 0; i < model->input->n_baseline; i++) {
        int exam = event_in(model, &model->input->baseline[i]);
        if (exam != NONE)
            pairs_add(&pairs, exam, i);
    }
    return lists_from_pairs(&pairs, model->n_events);
}

void exam_take_back_seats(const Problem *problem, int32_t *genes, Score *score)
{
    const ExamModel *model = (const ExamModel *)problem;
    Lists rows = baseline_rows(&model->base);
    Roll *rolls = NULL;
    int count = 0;
    Pairs pairs = {0};
    for (int e = 0; e < model->n_exams; e++, host_poll()) {
        const Exam *exam = &model->exams[e];
        const Seating *place = seating_in(model, genes, e);
        if (place->slot != exam->home_slot || !parts_used(exam, place) || exam->size > MOST_SEATS)
            continue;
        Roll roll = recall_roll(model, genes, e, list_at(&rows, e));
        if (roll.kept == roll.most_kept) {
            FREE_ALL(roll.was, roll.rooms);
            continue;
        }
        pairs_add(&pairs, place->slot, count);
        APPEND(rolls, count) = roll;
    }
    if (!count || !change_price(&model->base, CHANGES_ROOM))
        return;
    Lists by_slot = lists_from_pairs(&pairs, model->n_slots);
    State *state = exam_ops.new_state(problem);
    exam_ops.load(state, genes);
    for (int slot = 0; slot < model->n_slots; slot++)
        reseat_slot((ExamState *)state, rolls, list_at(&by_slot, slot));
    memcpy(genes, state->genes, (size_t)problem->length * sizeof *genes);
    *score = state->score;
}
