/* The plain statement of the rules about each exam's slot, and about relations and lecturers. */
#include <inttypes.h>

#include "engine/text.h"
#include "problems/exam/exam.h"

static int compare_ids(const void *a, const void *b, const void *context)
{
    (void)context;
    return *(const int *)a - *(const int *)b;
}

IntList exam_sorted_ids(int *ids, int count)
{
    sort_items(ids, count, sizeof *ids, compare_ids, NULL);
    return (IntList){ids, count};
}

static void judge_own_slot(const Judge *judge, int e, int slot)
{
    const ExamModel *model = judge->model;
    const Exam *exam = &model->exams[e];
    const SlotRow *row = &judge->input->slots[slot];
    const char *name = exam_name(model, e);
    Concern about = {.courses = LIST_OF(exam->course), .slot = LIST_OF(slot)};
    int minutes = judge->input->courses[exam->course].exam_minutes;

    if (minutes != NONE && minutes * 60 > row->ends - row->starts)
        violation(judge->violations, RULE_SLOT_LENGTH, 1, about,
                  "Exam %s takes %d minutes, but its slot at %s lasts %d.", name, minutes,
                  SLOT_TEXT(model, slot), (row->ends - row->starts) / 60);
    if (row->penalty)
        violation(judge->violations, RULE_SLOT_PENALTY, row->penalty, about,
                  "Exam %s is at %s, a slot with a penalty of %d.", name, SLOT_TEXT(model, slot),
                  row->penalty);
    if (exam->large && slot >= model->first_late_slot)
        violation(judge->violations, RULE_FRONT_LOAD, 1, about,
                  "Exam %s is one of the largest, with %d student%s, and is late, at %s.", name,
                  exam->size, plural(exam->size), SLOT_TEXT(model, slot));
    if (exam->old_slot != NONE && exam->old_slot != slot)
        violation(judge->violations, RULE_CHANGES,
                  exam_rule(model, RULE_CHANGES)->settings[EXAM_CHANGE_TIME], about,
                  "Exam %s has moved from %s to %s.", name, SLOT_TEXT(model, exam->old_slot),
                  SLOT_TEXT(model, slot));
}

/* Those of one kind who rate an exam's slot `no`, and those who would prefer another. */
typedef struct {
    IdKind kind;
    int *refusing, n_refusing, *regretting, n_regretting;
    int64_t refusals, regret;
} Poll;

static void ask(const Judge *judge, Poll *poll, int id, int headcount, int slot)
{
    const Hours *hours = &judge->model->hours[poll->kind];
    Level level = level_at(hours, id, slot), best = level;
    for (int other = 0; hours->levels[id] && other < judge->input->n_slots; other++)
        best = (Level)max_int((int)best, (int)level_at(hours, id, other));
    if (level == LEVEL_NO) {
        poll->refusing[poll->n_refusing++] = id;
        poll->refusals += headcount;
    } else if (level < best) {
        poll->regretting[poll->n_regretting++] = id;
        poll->regret += (int64_t)headcount * (best - level);
    }
}

static void report_opinion(const Judge *judge, RuleId rule, int64_t extent, int exam, IdKind kind,
                           IntList ids)
{
    if (!extent)
        return;
    const ExamModel *model = judge->model;
    int slot = judged_slot(judge, exam);
    Concern about = {.courses = LIST_OF(model->exams[exam].course), .slot = LIST_OF(slot)};
    const char *noun = kind == ID_COURSE ? "course" : kind == ID_LECTURER ? "lecturer" : "student";
    if (kind != ID_COURSE)
        *(kind == ID_LECTURER ? &about.lecturers : &about.students) = ids;
    violation(judge->violations, rule, extent, about, "Exam %s is at %s, which is %s %s%s %s.",
              exam_name(model, exam), SLOT_TEXT(model, slot),
              rule == RULE_UNAVAILABLE ? "closed to" : "not the preferred time of", noun,
              plural(ids.count), ids_phrase(judge->input, kind, ids));
}

static void close_poll(const Judge *judge, Poll *poll, int exam)
{
    report_opinion(judge, RULE_UNAVAILABLE, poll->refusals, exam, poll->kind,
                   (IntList){poll->refusing, poll->n_refusing});
    report_opinion(judge, RULE_PREFERENCE, poll->regret, exam, poll->kind,
                   (IntList){poll->regretting, poll->n_regretting});
    poll->refusals = poll->regret = poll->n_refusing = poll->n_regretting = 0;
}

static void judge_availability(const Judge *judge)
{
    const ExamModel *model = judge->model;
    const Input *input = judge->input;
    int most = 1 + input->ids[ID_LECTURER].count + input->ids[ID_STUDENT].count;
    Poll poll = {.refusing = NEW(int, most), .regretting = NEW(int, most)};
    for (int exam = 0; exam < model->n_exams; exam++) {
        int course = model->exams[exam].course, slot = judged_slot(judge, exam);
        host_poll();
        poll.kind = ID_COURSE;
        ask(judge, &poll, course, 1, slot);
        close_poll(judge, &poll, exam);
        poll.kind = ID_LECTURER;
        FOR_EACH_IN (lecturer, list_at(&model->lecturers, course))
            ask(judge, &poll, lecturer, 1, slot);
        close_poll(judge, &poll, exam);
        poll.kind = ID_STUDENT;
        FOR_EACH_IN (i, list_at(&model->rated_registrations, course))
            ask(judge, &poll, input->registrations[i].student, input->registrations[i].headcount,
                slot);
        close_poll(judge, &poll, exam);
    }
    host_free(poll.refusing);
    host_free(poll.regretting);
}

static bool have_common_room(const Judge *judge, int exam, int other)
{
    const ExamModel *model = judge->model;
    const Place *a = place_in(model, judge->genes, exam), *b = place_in(model, judge->genes, other);
    for (int i = parts_used(&model->exams[exam], a) - 1; i >= 0; i--)
        for (int j = parts_used(&model->exams[other], b) - 1; j >= 0; j--)
            if (a->parts[i].room == b->parts[j].room)
                return true;
    return false;
}

/* What the relation asks for, if it is broken; otherwise NULL. */
static const char *unmet_demand(const Judge *judge, RelationKind kind, int exam, int other)
{
    int a = judged_slot(judge, exam), b = judged_slot(judge, other);
    bool same_day = judge->input->slots[a].day == judge->input->slots[b].day;
    switch (kind) {
    case RELATION_SAME_TIME:
        return a == b ? NULL : "at the same time as";
    case RELATION_DIFFERENT_TIME:
        return a != b ? NULL : "at another time than";
    case RELATION_BEFORE:
        return a < b ? NULL : "before";
    case RELATION_CONSECUTIVE:
        return same_day && b == a + 1 ? NULL : "directly before";
    case RELATION_SAME_DAY:
        return same_day ? NULL : "on the same day as";
    case RELATION_DIFFERENT_DAY:
        return !same_day ? NULL : "on another day than";
    case RELATION_SAME_ROOM:
        return have_common_room(judge, exam, other) ? NULL : "in the same room as";
    }
    return NULL;
}

static void judge_relation(const Judge *judge, const RelationRow *row)
{
    const ExamModel *model = judge->model;
    Cost price = exam_relation_price(model, row);
    int exam = model->exam_of[row->course], other = model->exam_of[row->other];
    const char *demand = price ? unmet_demand(judge, (RelationKind)row->kind, exam, other) : NULL;
    if (demand)
        violation_priced(judge->violations, RULE_RELATION, price,
                         (Concern){.courses = LIST_OF_TWO(row->course, row->other)},
                         "Exam %s (%s) should be %s exam %s (%s).", exam_name(model, exam),
                         SLOT_TEXT(model, judged_slot(judge, exam)), demand,
                         exam_name(model, other), SLOT_TEXT(model, judged_slot(judge, other)));
}

static void judge_lecturer(const Judge *judge, int lecturer, IntList courses)
{
    const ExamModel *model = judge->model;
    FOR_EACH_IN (course, courses) {
        int exam = model->exam_of[course];
        host_poll();
        FOR_EACH_IN (other_course, courses) {
            int other = model->exam_of[other_course];
            if (exam == NONE || other <= exam || model->block_of[exam] == model->block_of[other] ||
                judged_slot(judge, exam) != judged_slot(judge, other))
                continue;
            int slot = judged_slot(judge, exam);
            violation(judge->violations, RULE_LECTURER_CLASH, 1,
                      (Concern){.courses = LIST_OF_TWO(course, other_course),
                                .lecturers = LIST_OF(lecturer),
                                .slot = LIST_OF(slot)},
                      "Lecturer %s has exams %s and %s at the same time, %s.",
                      id_text(judge->input, ID_LECTURER, lecturer), exam_name(model, exam),
                      exam_name(model, other), SLOT_TEXT(model, slot));
        }
    }
}

void exam_judge(const Problem *problem, const int32_t *genes, Violations *violations)
{
    const ExamModel *model = (const ExamModel *)problem;
    const Input *input = model->input;
    Judge judge = {model, input, genes, violations};

    exam_judge_students(&judge);
    exam_judge_rooms(&judge);
    for (int exam = 0; exam < model->n_exams; exam++)
        judge_own_slot(&judge, exam, judged_slot(&judge, exam));
    if (input->n_availability)
        judge_availability(&judge);
    for (int i = 0; i < input->n_relations; i++)
        judge_relation(&judge, &input->relations[i]);
    if (exam_rule(model, RULE_LECTURER_CLASH)->mode != MODE_OFF) {
        Lists taught = lists_invert(&model->lecturers, input->ids[ID_LECTURER].count);
        for (int lecturer = 0; lecturer < taught.count; lecturer++)
            judge_lecturer(&judge, lecturer, list_at(&taught, lecturer));
        lists_free(&taught);
    }
}
