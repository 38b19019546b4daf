/*
 * The plain statement of the rules about students' exams. A spacing rule gives one row for an exam
 * and all that follow it too soon, since a row for each pair would be too many to read.
 */
#include <inttypes.h>

#include "engine/text.h"
#include "problems/exam/exam.h"

/* The exams that share students with one exam and do not come before it. */
typedef struct {
    int exam, *others, count;
    int64_t *shared; /* per exam */
    int *ids;        /* space for a row's courses or students */
} Followers;

static void find_followers(const Judge *judge, Followers *followers, int exam)
{
    const ExamModel *model = judge->model;
    int slot = judged_slot(judge, exam);
    for (int i = 0; i < followers->count; i++)
        followers->shared[followers->others[i]] = 0;
    followers->exam = exam;
    followers->count = 0;
    FOR_EACH_IN (cohort, list_at(&model->exam_cohorts, exam))
        FOR_EACH_IN (other, list_at(&model->cohort_exams, cohort)) {
            int other_slot = judged_slot(judge, other);
            if (other_slot < slot || (other_slot == slot && other <= exam))
                continue;
            if (!followers->shared[other])
                followers->others[followers->count++] = other;
            followers->shared[other] += model->cohorts.headcount[cohort];
        }
}

static void judge_clash(const Judge *judge, const Followers *followers, int other)
{
    const ExamModel *model = judge->model;
    int exam = followers->exam, slot = judged_slot(judge, exam);
    int64_t shared = followers->shared[other];
    IntList students = {followers->ids, 0};
    FOR_EACH_IN (cohort, list_at(&model->exam_cohorts, exam))
        if (list_find(list_at(&model->cohort_exams, cohort), other) != NONE)
            FOR_EACH_IN (student, list_at(&model->cohorts.students, cohort))
                followers->ids[students.count++] = student;
    host_poll();
    violation(
        judge->violations, RULE_STUDENT_CLASH, shared,
        (Concern){.courses = LIST_OF_TWO(model->exams[exam].course, model->exams[other].course),
                  .students = exam_sorted_ids(followers->ids, students.count),
                  .slot = LIST_OF(slot)},
        "Exams %s and %s are both at %s, and %" PRId64 " student%s must sit both.",
        exam_name(model, exam), exam_name(model, other), SLOT_TEXT(model, slot), shared,
        plural(shared));
}

/* Kalayci and Gungor's equation 8, for different slots. */
static int paper_proximity(int gap, int days)
{
    if (days > 0)
        return days == 1 ? 1 : 0;
    return gap == 1 ? 8 : gap == 2 ? 4 : 2;
}

/* What one student who sits both exams adds to a rule; NONE if they are far enough apart. */
static int64_t extent_for_one(const Judge *judge, RuleId rule, int exam, int later)
{
    const ExamModel *model = judge->model;
    const int *settings = exam_rule(model, rule)->settings;
    int a = judged_slot(judge, exam), b = judged_slot(judge, later), gap = b - a;
    int days = judge->input->slots[b].day - judge->input->slots[a].day;
    switch (rule) {
    case RULE_TWO_IN_A_ROW:
        return days == 0 && gap == 1 ? 1 : NONE;
    case RULE_TWO_IN_A_DAY:
        return days == 0 && gap > 1 ? 1 : NONE;
    case RULE_PROXIMITY:
        if (gap > settings[PROXIMITY_WINDOW])
            return NONE;
        return settings[PROXIMITY_DECAY] == DECAY_FLAT
                   ? 1
                   : (int64_t)1 << (settings[PROXIMITY_WINDOW] - gap);
    default:
        if (days > 1)
            return NONE;
        return (int64_t)paper_proximity(gap, days) *
               (model->exams[exam].difficulty + model->exams[later].difficulty);
    }
}

static void judge_spacing(const Judge *judge, const Followers *followers, RuleId id,
                          const char *how_soon)
{
    const ExamModel *model = judge->model;
    if (exam_rule(model, id)->mode == MODE_OFF)
        return;
    int exam = followers->exam, slot = judged_slot(judge, exam), count = 0;
    int64_t extent = 0, sittings = 0;
    for (int i = 0; i < followers->count; i++) {
        int other = followers->others[i];
        int64_t each =
            judged_slot(judge, other) == slot ? NONE : extent_for_one(judge, id, exam, other);
        if (each == NONE)
            continue;
        followers->ids[++count] = model->exams[other].course;
        sittings += followers->shared[other];
        extent += each * followers->shared[other];
    }
    if (!count)
        return;
    followers->ids[0] = model->exams[exam].course;
    IntList later = exam_sorted_ids(followers->ids + 1, count);
    violation_scored(judge->violations, id, judged_price(judge, id, count, extent),
                     (Concern){.courses = {followers->ids, count + 1}, .slot = LIST_OF(slot)},
                     "Exam %s (%s) is followed %s by %s, %s %" PRId64 " %s.",
                     exam_name(model, exam), SLOT_TEXT(model, slot), how_soon,
                     ids_phrase(judge->input, ID_COURSE, later), count == 1 ? "for" : "which makes",
                     sittings, count == 1 ? "of its students" : "such pairs among its students");
}

static void judge_window(const Judge *judge, int window, const bool *sitting, int *ids)
{
    const ExamModel *model = judge->model;
    int limit = NONE; /* if all who are over have the same */
    int first = model->calendar.first_slot[model->windows.first_day[window]];
    int last = model->calendar.first_slot[model->windows.last_day[window] + 1] - 1;
    IntList students = {ids, 0};
    int64_t breaches = 0, extent = 0, headcount = 0;
    for (int cohort = 0; cohort < model->cohorts.count; cohort++) {
        int exams = 0;
        if (!sitting[cohort])
            continue;
        FOR_EACH_IN (exam, list_at(&model->cohort_exams, cohort))
            exams += judged_slot(judge, exam) >= first && judged_slot(judge, exam) <= last;
        int64_t over = excess(exams, model->windows.limit[cohort]);
        if (!over)
            continue;
        limit = !breaches || limit == model->windows.limit[cohort] ? model->windows.limit[cohort]
                                                                   : NONE;
        breaches += over;
        extent += over * model->cohorts.headcount[cohort];
        headcount += model->cohorts.headcount[cohort];
        FOR_EACH_IN (student, list_at(&model->cohorts.students, cohort))
            ids[students.count++] = student;
    }
    host_poll();
    if (!breaches)
        return;
    Text text = {0};
    text_append(&text, "%" PRId64 " student%s ", headcount, headcount == 1 ? " has" : "s have");
    if (limit == NONE)
        text_append(&text, "more exams than their limits allow");
    else
        text_append(&text, "more than %d exam%s", limit, plural(limit));
    if (model->calendar.day[first] == model->calendar.day[last])
        text_append(&text, " on");
    else
        text_append(&text, " from %s to", day_text(&judge->input->slots[first]).text);
    students = exam_sorted_ids(ids, students.count);
    violation_scored(
        judge->violations, RULE_MAX_EXAMS, judged_price(judge, RULE_MAX_EXAMS, breaches, extent),
        (Concern){.students = students}, "%s %s: %s.", text.data,
        day_text(&judge->input->slots[last]).text, ids_phrase(judge->input, ID_STUDENT, students));
    host_free(text.data);
}

/* Marks the cohorts that sit an exam in focus, and all their exams. */
static void find_focus(const Judge *judge, bool *sitting, bool *sat)
{
    const ExamModel *model = judge->model;
    IntList focus = judge->violations->focus;
    for (int exam = 0; exam < model->n_exams; exam++) {
        if (focus.count && list_find(focus, model->exams[exam].course) == NONE)
            continue;
        FOR_EACH_IN (cohort, list_at(&model->exam_cohorts, exam))
            sitting[cohort] = true;
    }
    for (int cohort = 0; cohort < model->cohorts.count; cohort++)
        if (sitting[cohort])
            FOR_EACH_IN (exam, list_at(&model->cohort_exams, cohort))
                sat[exam] = true;
}

void exam_judge_students(const Judge *judge)
{
    const ExamModel *model = judge->model;
    Followers followers = {.others = NEW(int, model->n_exams),
                           .shared = NEW(int64_t, model->n_exams),
                           .ids = NEW(int, model->n_exams + judge->input->ids[ID_STUDENT].count)};
    bool *sitting = NEW(bool, model->cohorts.count), *sat = NEW(bool, model->n_exams);
    find_focus(judge, sitting, sat);
    for (int exam = 0; exam < model->n_exams; exam++) {
        if (!sat[exam])
            continue;
        host_poll();
        find_followers(judge, &followers, exam);
        for (int i = 0; i < followers.count; i++)
            if (judged_slot(judge, followers.others[i]) == judged_slot(judge, exam))
                judge_clash(judge, &followers, followers.others[i]);
        judge_spacing(judge, &followers, RULE_DIFFICULTY_SPREAD, "that day or the next");
        judge_spacing(judge, &followers, RULE_PROXIMITY, "within a few slots");
        judge_spacing(judge, &followers, RULE_TWO_IN_A_ROW, "in the very next slot");
        judge_spacing(judge, &followers, RULE_TWO_IN_A_DAY, "later that day");
    }
    for (int window = 0; window < model->windows.count; window++)
        judge_window(judge, window, sitting, followers.ids);
    host_free(sitting);
    host_free(sat);
    host_free(followers.others);
    host_free(followers.shared);
    host_free(followers.ids);
}
