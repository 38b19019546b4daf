/* How exams bear on each other: through students, relations and lecturers. */
#include "problems/exam/model.h"

/* 64 words: beyond that, scanning an exam's bits takes longer than walking its neighbours. */
#define MOST_EXAMS_FOR_BITS 4096

/*
 * Adds up in `shared` what an exam shares with each other one, and lists those in `found`: the
 * pairs in which one is long, or else the rest.
 */
static int gather_neighbours(const ExamModel *model, int exam, bool are_long, int64_t *shared,
                             int *found)
{
    int count = 0;
    lists_prefetch(&model->cohort_exams, list_at(&model->exam_cohorts, exam));
    FOR_EACH_IN (cohort, list_at(&model->exam_cohorts, exam))
        __builtin_prefetch(&model->base.cohorts.headcount[cohort]);
    FOR_EACH_IN (cohort, list_at(&model->exam_cohorts, exam))
        FOR_EACH_IN (other, list_at(&model->cohort_exams, cohort)) {
            if (other == exam ||
                (model->has_long_exams &&
                 (model->exams[exam].is_long || model->exams[other].is_long) != are_long))
                continue;
            found[count] = other;
            count += !shared[other];
            shared[other] += model->base.cohorts.headcount[cohort];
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
        int count = gather_neighbours(model, exam, false, shared, found);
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
        int count = gather_neighbours(model, exam, false, shared, found);
        for (int i = 0; i < count; i++) {
            int other = found[i], edge = start[other] + filled[other]++;
            model->neighbours.items[edge] = exam;
            model->shared[edge] = (int32_t)min_int64(shared[other], INT32_MAX);
            shared[other] = 0;
        }
    }
    FREE_ALL(shared, found, filled);
}

static void find_blocks(ExamModel *model)
{
    int n_blocks = 0;
    Pairs members = {0};
    model->block_of = NEW(int, model->n_exams);
    for (int exam = 0; exam < model->n_exams; exam++) {
        int first = model->base.same_time[exam];
        model->block_of[exam] = first == exam ? n_blocks++ : model->block_of[first];
        pairs_add(&members, model->block_of[exam], exam);
    }
    model->blocks = lists_from_pairs(&members, n_blocks);
}

typedef struct {
    LinkEnd *items;
    int count;
    Pairs owners;
} LinkEnds;

static void add_both_ends(const ExamModel *model, LinkEnds *links, int exam, LinkEnd end)
{
    if (end.binding == BY_STARTS && (model->exams[exam].is_long || model->exams[end.other].is_long))
        end.binding = BY_TIMES;
    end.own = exam;
    end.is_first = true;
    pairs_add(&links->owners, exam, links->count);
    APPEND(links->items, links->count) = end;
    pairs_add(&links->owners, end.other, links->count);
    end.own = end.other;
    end.other = exam;
    end.is_first = false;
    end.allowed = mirrored(end.allowed);
    APPEND(links->items, links->count) = end;
}

static LinkEnd apart_from(int other, Cost price)
{
    return (LinkEnd){other, ANY_TIME - OVERLAPPING, ANY_ROOMS, price};
}

static void link_lecturers(const ExamModel *model, LinkEnds *links)
{
    const Model *base = &model->base;
    Cost price = rule_unit(rule_of(base, RULE_LECTURER_CLASH));
    Diary diary = diary_new(base);
    for (int lecturer = 0; price && lecturer < base->n_lecturers; lecturer++) {
        diary_of_lecturer(&diary, lecturer, list_at(&base->lecturer_courses, lecturer));
        FOR_EACH_VISIT (visit, &diary) {
            for (const Visit *own = diary.visits; own < visit && own->presence == AS_LECTURER;
                 own++)
                if (base->same_time[own->event] != base->same_time[visit->event])
                    add_both_ends(model, links, own->event, apart_from(visit->event, price));
            host_poll();
        }
    }
    diary_free(&diary);
}

static void link_papers(const ExamModel *model, LinkEnds *links, int exam)
{
    const Meeting *paper = &model->base.meetings[exam];
    Cost clash = rule_unit(exam_rule(model, RULE_PAPER_CLASH));
    Cost order = rule_unit(exam_rule(model, RULE_PAPER_ORDER));
    for (int number = 1; number < paper->number; number++) {
        int earlier = event_of(&model->base, paper->course, number);
        if (clash)
            add_both_ends(model, links, earlier, apart_from(exam, clash));
        if (order && number == paper->number - 1)
            add_both_ends(
                model, links, earlier,
                (LinkEnd){exam, ANY_BEFORE | OVERLAPS_START | TOGETHER, ANY_ROOMS, order});
    }
}

static void link_long_exams(const ExamModel *model, LinkEnds *links)
{
    int64_t *shared = NEW(int64_t, model->n_exams);
    int *found = NEW(int, model->n_exams);
    for (int exam = 0; model->has_long_exams && exam < model->n_exams; exam++)
        for (int i = gather_neighbours(model, exam, true, shared, found) - 1; i >= 0; i--) {
            int students = (int)min_int64(shared[found[i]], INT32_MAX);
            LinkEnd end =
                apart_from(found[i], rule_price(exam_rule(model, RULE_STUDENT_CLASH), students));
            end.binding = BY_SPACING;
            end.shared = students;
            shared[found[i]] = 0;
            if (exam < found[i])
                add_both_ends(model, links, exam, end);
        }
    FREE_ALL(shared, found);
}

static bool can_overrun(const Model *model, const Allowance *allowance)
{
    for (int slot = 0; slot < model->calendar.n_slots; slot++)
        if (event_time(model, allowance->event, slot).end >
            event_time(model, allowance->exam, slot).end)
            return true;
    return false;
}

static void link_extra_time(const ExamModel *model, LinkEnds *links, int exam)
{
    const Model *base = &model->base;
    FOR_EACH_ALLOWANCE (allowance, base, exam) {
        if (!rule_is_on(base, RULE_STUDENT_CLASH) || !can_overrun(base, allowance))
            continue;
        FOR_EACH_IN (course, list_at(&base->student_courses, allowance->student)) {
            int heads = registered_headcount(base, allowance->student, course);
            FOR_EACH_IN (other, list_at(&base->course_events, course))
                if (other != exam)
                    add_both_ends(model, links, exam,
                                  (LinkEnd){other, ANY_TIME, ANY_ROOMS,
                                            rule_price(exam_rule(model, RULE_STUDENT_CLASH), heads),
                                            .binding = BY_OVERRUN, .shared = heads,
                                            .longer = allowance->event});
        }
    }
}

static void find_links(ExamModel *model)
{
    LinkEnds links = {0};
    for (const Link *link = model->base.links; link < model->base.links + model->base.n_links;
         link++)
        add_both_ends(model, &links, link->event,
                      (LinkEnd){link->other, link->allowed,
                                link_rooms(link) == ROOMS_IN_REACH ? ANY_ROOMS : link_rooms(link),
                                link->price, link, .binding = link->refine ? BY_TIMES : BY_STARTS});
    link_lecturers(model, &links);
    link_long_exams(model, &links);
    for (int exam = 0; exam < model->n_exams; exam++, host_poll()) {
        link_papers(model, &links, exam);
        link_extra_time(model, &links, exam);
    }
    Lists owned = lists_from_pairs(&links.owners, model->n_exams);
    model->link_start = owned.start;
    model->links = NEW(LinkEnd, links.count);
    for (int i = 0; i < links.count; i++)
        model->links[i] = links.items[owned.items[i]];
    FREE_ALL(owned.items, links.items);
}

static void find_partners(ExamModel *model)
{
    Pairs pairs = {0};
    for (int e = 0; e < model->n_exams; e++) {
        Exam *exam = &model->exams[e];
        exam->has_own_prices =
            exam->has_needs || list_at(&model->base.home_rooms, e).count ||
            (exam->parts && (model->has_room_limits || model->base.exceptions[ID_ROOM]));
        FOR_EACH_LINK (link, model, e) {
            exam->has_own_prices |= link->rooms != ANY_ROOMS;
            if (link->price == HARD && (!(link->allowed & ~(unsigned)OVERLAPPING) ||
                                        link->allowed == ANY_TIME - OVERLAPPING))
                pairs_add(&pairs, e, link->other);
        }
    }
    model->partners = lists_from_pairs(&pairs, model->n_exams);
}

static void set_rival_bits(ExamModel *model)
{
    if (model->n_exams > MOST_EXAMS_FOR_BITS)
        return;
    model->rival_words = (model->n_exams + 63) / 64;
    model->rival_bits = NEW(uint64_t, model->n_exams * model->rival_words);
    for (int exam = 0; exam < model->n_exams; exam++) {
        uint64_t *bits = model->rival_bits + (size_t)exam * model->rival_words;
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
    const int64_t *headcount = model->base.cohorts.headcount;
    for (int exam = 0; exam < model->n_exams; exam++) {
        rivals[exam] = list_at(&model->neighbours, exam).count;
        cohort[exam] = NONE;
        FOR_EACH_IN (sitter, list_at(&model->exam_cohorts, exam))
            if (cohort[exam] == NONE || headcount[sitter] > headcount[cohort[exam]])
                cohort[exam] = sitter;
    }
    model->base.problem.cohort = cohort;
    model->base.problem.rivals = rivals;
    model->base.problem.blocks = &model->blocks;
}

void exam_build_graph(ExamModel *model)
{
    for (int exam = 0; exam < model->n_exams; exam++)
        model->has_long_exams |= model->exams[exam].is_long;
    find_neighbours(model);
    find_blocks(model);
    find_links(model);
    find_partners(model);
    set_rival_bits(model);
    describe_rivalry(model);
}
