/*
 * Shares the students of split exams out among their rooms. An overfull room sheds students along
 * an augmenting path: one of its exams moves some to another of its rooms, which sheds as many in
 * turn. So no room stays overfull where the exams' rooms can hold them.
 */
#include "problems/exam/state.h"

typedef struct {
    const ExamModel *model;
    int32_t *genes;
    IntList exams;
    int64_t *free; /* per room */
    int *seen, turn;
    int least; /* that a part keeps */
} Sharer;

/* Moves up to `most` students out of a room, and returns how many. */
static int shed(Sharer *sharer, int room, int most)
{
    sharer->seen[room] = sharer->turn;
    FOR_EACH_IN (exam, sharer->exams) {
        Seating *seating = seating_at(sharer->model, sharer->genes, exam);
        Part *from = seating->parts, *end = from + parts_used(&sharer->model->exams[exam], seating);
        while (from < end && from->room != room)
            from++;
        for (Part *to = seating->parts; from < end && from->seats > sharer->least && to < end;
             to++) {
            if (sharer->seen[to->room] == sharer->turn)
                continue;
            int moved = min_int(most, from->seats - sharer->least);
            moved = sharer->free[to->room] > 0 ? (int)min_int64(moved, sharer->free[to->room])
                                               : shed(sharer, to->room, moved);
            from->seats -= moved;
            to->seats += moved;
            sharer->free[room] += moved;
            sharer->free[to->room] -= moved;
            if (moved)
                return moved;
        }
    }
    return 0;
}

void exam_balance_seats(const ExamModel *model, int32_t *genes, IntList exams, int64_t *free)
{
    Sharer sharer = {model, genes, exams, free, NEW(int, model->n_rooms), 0, 1};
    for (; sharer.least >= 0; sharer.least--)
        for (int room = 0; room < model->n_rooms; room++)
            for (bool sheds = true; sheds && free[room] < 0; host_poll()) {
                sharer.turn++;
                sheds = shed(&sharer, room, (int)-free[room]);
            }
    host_free(sharer.seen);
}

/* Takes away in proportion, or adds to the first room. Returns whether the seats were right. */
static bool fit_to_size(const Exam *exam, Seating *seating)
{
    int used = parts_used(exam, seating);
    int64_t given = 0;
    bool complete = true;
    for (Part *part = seating->parts; part < seating->parts + used; part++) {
        complete &= part->seats != NONE;
        part->seats = part->seats == NONE ? exam->size / used : part->seats;
        given += part->seats;
    }
    int64_t surplus = given - exam->size;
    complete &= !surplus;
    for (Part *part = seating->parts; part < seating->parts + used && surplus; part++) {
        int64_t fewer = surplus > 0 && given > 0 ? surplus * part->seats / given : surplus;
        given -= part->seats;
        surplus -= fewer;
        part->seats -= (int)fewer;
    }
    return complete;
}

void exam_share_out_seats(const ExamModel *model, int32_t *genes, bool keep_given)
{
    size_t n_rooms = (size_t)model->n_rooms;
    int64_t *free = NEW(int64_t, model->n_slots * n_rooms);
    Pairs pairs = {0};
    for (size_t i = 0; i < model->n_slots * n_rooms; i++)
        free[i] = model->capacity[i % n_rooms];
    for (int exam = 0; exam < model->n_exams; exam++) {
        Seating *seating = seating_at(model, genes, exam);
        int used = seating->slot == NONE ? 0 : parts_used(&model->exams[exam], seating);
        if (used && !(fit_to_size(&model->exams[exam], seating) && keep_given) && used > 1)
            pairs_add(&pairs, seating->slot, exam);
        FOR_EACH_PARTY (party, &model->base, exam) {
            PartList parts = seating->slot == NONE ? (PartList){seating->parts}
                                                   : parts_of(model, seating, party);
            FOR_EACH_PART (part, parts)
                for (int slot = seating->slot;
                     slot <
                     event_time(&model->base, model->base.parties[party].held, seating->slot).end;
                     slot++)
                    free[slot * n_rooms + part->room] -= part->seats;
        }
    }
    Lists split = lists_from_pairs(&pairs, model->n_slots);
    for (int slot = 0; slot < model->n_slots; slot++)
        exam_balance_seats(model, genes, list_at(&split, slot), free + slot * n_rooms);
    lists_free(&split);
    host_free(free);
}
