/* How exams bear on each other: through students, relations and lecturers. */
#include "problems/exam/model.h"

/* 64 words: beyond that, scanning an exam's bits takes longer than walking its neighbours. */
#define MOST_EXAMS_FOR_BITS 4096

/* Adds up in `shared` what an exam shares with each other one, and lists those in `found`. */
static int gather_neighbours(const ExamModel *model, int exam, int64_t *shared, int *found)
{
    int count = 0;
    FOR_EACH_IN (cohort, list_at(&model->exam_cohorts, exam))
        FOR_EACH_IN (other, list_at(&model->cohort_exams, cohort)) {
            if (other == exam)
                continue;
            found[count] = other;
            count += !shared[other];
            shared[other] += model->cohorts.headcount[cohort];
        }
    host_poll();
    return count;
}

/* The graph is symmetric, so appending each exam to its neighbours' lists leaves them sorted. */
static void find_neighbours(ExamModel *model)
{
    int n_exams = model->n_exams;
    int64_t *shared = NEW(int64_t, n_exams);
    int *found = NEW(int, n_exams), *start = NEW(int, n_exams + 1), *filled = NEW(int, n_exams);
    for (int exam = 0; exam < n_exams; exam++) {
        int count = gather_neighbours(model, exam, shared, found);
        for (int i = 0; i < count; i++)
            shared[found[i]] = 0;
        if (start[exam] > INT32_MAX - count)
            host_fail(FAIL_LIMIT, "Schedule fewer exams at a time.",
                      "too many pairs of exams have students in common");
        start[exam + 1] = start[exam] + count;
    }
    model->neighbours = (Lists){n_exams, start, NEW(int, start[n_exams])};
    model->shared = NEW(int32_t, start[n_exams]);
    for (int exam = 0; exam < n_exams; exam++) {
        int count = gather_neighbours(model, exam, shared, found);
        for (int i = 0; i < count; i++) {
            int other = found[i], edge = start[other] + filled[other]++;
            model->neighbours.items[edge] = exam;
            model->shared[edge] = (int32_t)min_int64(shared[other], INT32_MAX);
            shared[other] = 0;
        }
    }
    host_free(shared);
    host_free(found);
    host_free(filled);
}

static void find_blocks(ExamModel *model)
{
    int *sets = sets_new(model->n_exams), n_blocks = 0;
    for (int i = 0; i < model->input->n_relations; i++) {
        const RelationRow *row = &model->input->relations[i];
        if (row->kind == RELATION_SAME_TIME && exam_relation_price(model, row) == HARD)
            sets_join(sets, model->exam_of[row->course], model->exam_of[row->other]);
    }
    Pairs members = {0};
    model->block_of = NEW(int, model->n_exams);
    for (int exam = 0; exam < model->n_exams; exam++) {
        int first = sets_find(sets, exam);
        model->block_of[exam] = first == exam ? n_blocks++ : model->block_of[first];
        pairs_add(&members, model->block_of[exam], exam);
    }
    model->blocks = lists_from_pairs(&members, n_blocks);
    host_free(sets);
}

typedef struct {
    Tie *items;
    int count;
    Pairs owners;
} TieList;

static void add_tie(TieList *ties, int exam, Tie tie)
{
    pairs_add(&ties->owners, exam, ties->count);
    APPEND(ties->items, ties->count) = tie;
}

static void tie_relations(const ExamModel *model, TieList *ties)
{
    static const TieKind kinds[][2] = {
        [RELATION_SAME_TIME] = {TIE_SAME_TIME, TIE_SAME_TIME},
        [RELATION_DIFFERENT_TIME] = {TIE_DIFFERENT_TIME, TIE_DIFFERENT_TIME},
        [RELATION_BEFORE] = {TIE_BEFORE, TIE_AFTER},
        [RELATION_CONSECUTIVE] = {TIE_JUST_BEFORE, TIE_JUST_AFTER},
        [RELATION_SAME_DAY] = {TIE_SAME_DAY, TIE_SAME_DAY},
        [RELATION_DIFFERENT_DAY] = {TIE_DIFFERENT_DAY, TIE_DIFFERENT_DAY},
        [RELATION_SAME_ROOM] = {TIE_SAME_ROOM, TIE_SAME_ROOM}};
    for (int i = 0; i < model->input->n_relations; i++) {
        const RelationRow *row = &model->input->relations[i];
        Cost price = exam_relation_price(model, row);
        if (!price)
            continue;
        int exam = model->exam_of[row->course], other = model->exam_of[row->other];
        add_tie(ties, exam, (Tie){other, kinds[row->kind][0], price});
        add_tie(ties, other, (Tie){exam, kinds[row->kind][1], price});
    }
}

static void tie_lecturers(const ExamModel *model, TieList *ties)
{
    Cost price = rule_unit(exam_rule(model, RULE_LECTURER_CLASH));
    if (!price)
        return;
    Lists taught = lists_invert(&model->lecturers, model->input->ids[ID_LECTURER].count);
    for (int exam = 0; exam < model->n_exams; exam++) {
        host_poll();
        FOR_EACH_IN (lecturer, list_at(&model->lecturers, model->exams[exam].course))
            FOR_EACH_IN (course, list_at(&taught, lecturer)) {
                int other = model->exam_of[course];
                if (other != NONE && model->block_of[other] != model->block_of[exam])
                    add_tie(ties, exam, (Tie){other, TIE_DIFFERENT_TIME, price});
            }
    }
    lists_free(&taught);
}

static void find_ties(ExamModel *model)
{
    TieList ties = {0};
    tie_relations(model, &ties);
    tie_lecturers(model, &ties);
    Lists owned = lists_from_pairs(&ties.owners, model->n_exams);
    model->tie_start = owned.start;
    model->ties = NEW(Tie, ties.count);
    for (int i = 0; i < ties.count; i++)
        model->ties[i] = ties.items[owned.items[i]];
    host_free(owned.items);
    if (ties.items)
        host_free(ties.items);
}

static void find_partners(ExamModel *model)
{
    Pairs pairs = {0};
    for (int e = 0; e < model->n_exams; e++) {
        Exam *exam = &model->exams[e];
        exam->fussy = exam->picky || list_at(&model->old_rooms, e).count;
        FOR_EACH_TIE (tie, model, e) {
            exam->fussy |= tie->kind == TIE_SAME_ROOM;
            if (tie->price == HARD &&
                (tie->kind == TIE_SAME_TIME || tie->kind == TIE_DIFFERENT_TIME))
                pairs_add(&pairs, e, tie->other);
        }
    }
    model->partners = lists_from_pairs(&pairs, model->n_exams);
}

static void set_link_bits(ExamModel *model)
{
    if (model->n_exams > MOST_EXAMS_FOR_BITS)
        return;
    model->link_words = (model->n_exams + 63) / 64;
    model->link_bits = NEW(uint64_t, model->n_exams * model->link_words);
    for (int exam = 0; exam < model->n_exams; exam++) {
        uint64_t *bits = model->link_bits + (size_t)exam * model->link_words;
        FOR_EACH_IN (other, list_at(&model->neighbours, exam))
            bits[other / 64] |= (uint64_t)1 << other % 64;
        FOR_EACH_IN (other, list_at(&model->partners, exam))
            bits[other / 64] |= (uint64_t)1 << other % 64;
    }
}

/* For the papers' operators: an exam belongs with the largest cohort that sits it. */
static void describe_rivalry(ExamModel *model)
{
    int *cohort = NEW(int, model->n_exams), *rivals = NEW(int, model->n_exams);
    const int64_t *headcount = model->cohorts.headcount;
    for (int exam = 0; exam < model->n_exams; exam++) {
        rivals[exam] = list_at(&model->neighbours, exam).count;
        cohort[exam] = NONE;
        FOR_EACH_IN (sitter, list_at(&model->exam_cohorts, exam))
            if (cohort[exam] == NONE || headcount[sitter] > headcount[cohort[exam]])
                cohort[exam] = sitter;
    }
    model->problem.cohort = cohort;
    model->problem.rivals = rivals;
    model->problem.blocks = &model->blocks;
}

void exam_build_graph(ExamModel *model)
{
    find_neighbours(model);
    find_blocks(model);
    find_ties(model);
    find_partners(model);
    set_link_bits(model);
    describe_rivalry(model);
}

bool exam_tie_broken(const ExamModel *model, TieKind kind, int slot, int other_slot)
{
    bool same_day = model->calendar.day[slot] == model->calendar.day[other_slot];
    switch (kind) {
    case TIE_SAME_TIME:
        return slot != other_slot;
    case TIE_DIFFERENT_TIME:
        return slot == other_slot;
    case TIE_BEFORE:
        return slot >= other_slot;
    case TIE_AFTER:
        return slot <= other_slot;
    case TIE_JUST_BEFORE:
        return !same_day || slot + 1 != other_slot;
    case TIE_JUST_AFTER:
        return !same_day || slot - 1 != other_slot;
    case TIE_SAME_DAY:
        return !same_day;
    case TIE_DIFFERENT_DAY:
        return same_day;
    case TIE_SAME_ROOM:
        break;
    }
    return false;
}
