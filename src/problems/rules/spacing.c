/*
 * The rules about the time between a student's exams. Each gives one row for an exam and all that
 * follow it too soon, since a row for each pair would be too many to read.
 */
#include "problems/rules/hooks.h"

#define MOST_HALVINGS 24

enum { DIFFICULTY_NEUTRAL };
enum { PROXIMITY_WINDOW, PROXIMITY_DECAY };
enum { DECAY_HALVING, DECAY_FLAT };

static const char *const decay_words[] = {"halving", "flat", NULL};

/* One student with two exams of neutral difficulty in a row costs 80: the scale of exams' weights.
 */
static const RuleSpec specs[] = {
    {PROBLEM_EXAM, RULE_DIFFICULTY_SPREAD, MODE_SOFT, 1,
     "for each student, the sum of two exams' difficulties times 8, 4 or 2 at one, two or more "
     "slots apart on a day, and times 1 on consecutive days",
     .settings = {{"neutral", 5}}},
    {PROBLEM_EXAM, RULE_PROXIMITY, MODE_OFF, 1,
     "for each student, two exams at most window slots apart: 1 at the window's edge, doubling "
     "with each slot nearer unless decay is flat",
     .settings = {{"window", 5}, {"decay", DECAY_HALVING, .words = decay_words}}},
    {PROBLEM_EXAM, RULE_TWO_IN_A_ROW, MODE_OFF, 50,
     "for each student, two exams in adjacent slots of one day"},
    {PROBLEM_EXAM, RULE_TWO_IN_A_DAY, MODE_OFF, 20,
     "for each student, two exams on one day with a slot or more between them"},
    {PROBLEM_EXAM, RULE_MAX_EXAMS, MODE_OFF, 500,
     "for each student, each exam beyond the limit within that many calendar days",
     .settings = {{"limit", 2}, {"days", 1}}, .limits_of = ID_STUDENT},
};

const RuleId spacing_rules[] = {RULE_DIFFICULTY_SPREAD, RULE_PROXIMITY, RULE_TWO_IN_A_ROW,
                                RULE_TWO_IN_A_DAY};
static const char *const how_soon[N_SPACING_RULES] = {"that day or the next", "within a few slots",
                                                      "in the very next slot", "later that day"};

static void check_window(Model *model)
{
    const int *settings = rule_of(model, RULE_PROXIMITY)->settings;
    if (rule_is_on(model, RULE_PROXIMITY) && settings[PROXIMITY_DECAY] == DECAY_HALVING &&
        settings[PROXIMITY_WINDOW] > MOST_HALVINGS)
        host_fail(FAIL_PARAMETER, "Use a shorter window, or \"decay\": \"flat\".",
                  "rule proximity has window %d; the limit with halving decay is %d",
                  settings[PROXIMITY_WINDOW], MOST_HALVINGS);
}

int64_t exam_difficulty(const Model *model, int exam)
{
    int given = model->courses[model->meetings[exam].course].difficulty;
    return given != NONE ? given
                         : (int64_t)CREDIT *
                               rule_of(model, RULE_DIFFICULTY_SPREAD)->settings[DIFFICULTY_NEUTRAL];
}

static int nearness_by(const Model *model, RuleId id, int gap, int days)
{
    const int *settings = rule_of(model, id)->settings;
    if (id == RULE_TWO_IN_A_ROW)
        return !days && gap == 1;
    if (id == RULE_TWO_IN_A_DAY)
        return !days && gap > 1;
    if (id == RULE_DIFFICULTY_SPREAD)
        return days ? days == 1 : 16 >> min_int(gap, 3);
    if (gap > settings[PROXIMITY_WINDOW])
        return 0;
    return settings[PROXIMITY_DECAY] == DECAY_FLAT ? 1 : 1 << (settings[PROXIMITY_WINDOW] - gap);
}

int nearness(const Model *model, RuleId id, int early, int late)
{
    return nearness_by(model, id, late - early,
                       model->input->slots[late].day - model->input->slots[early].day);
}

int most_nearness(const Model *model, RuleId id)
{
    return max_int(nearness_by(model, id, 1, 0), 1);
}

/* A window starts on each day that has slots, unless it would lie within the one before. */
Windows exam_windows(const Model *model)
{
    const Calendar *calendar = &model->calendar;
    Windows windows = {0};
    const int *settings = rule_of(model, RULE_MAX_EXAMS)->settings;
    int length = settings[MAX_EXAMS_DAYS];
    if (!rule_is_on(model, RULE_MAX_EXAMS))
        return windows;
    if (length < 1)
        host_fail(FAIL_PARAMETER, "Use 1 to limit the exams on one day.",
                  "setting days of rule max_exams must be at least 1");
    windows.first_day = NEW(int, calendar->n_days);
    windows.last_day = NEW(int, calendar->n_days);
    Pairs pairs = {0};
    for (int first = 0, last = 0; first < calendar->n_days; first++) {
        int ends = calendar->slots[calendar->first_slot[first]].day + length;
        while (last + 1 < calendar->n_days &&
               calendar->slots[calendar->first_slot[last + 1]].day < ends)
            last++;
        if (windows.count && windows.last_day[windows.count - 1] == last)
            continue;
        for (int day = first; day <= last; day++)
            pairs_add(&pairs, day, windows.count);
        windows.first_day[windows.count] = first;
        windows.last_day[windows.count++] = last;
    }
    windows.of_day = lists_from_pairs(&pairs, calendar->n_days);
    windows.limit = NEW(int, model->cohorts.count);
    for (int cohort = 0; cohort < model->cohorts.count; cohort++)
        windows.limit[cohort] = own_limit(model, ID_STUDENT, first_student(model, cohort),
                                          RULE_MAX_EXAMS, settings[MAX_EXAMS_LIMIT]);
    return windows;
}

/* Kalayci and Gungor's equation 8, for different slots. */
static int paper_proximity(int gap, int days)
{
    if (days > 0)
        return days == 1 ? 1 : 0;
    return gap == 1 ? 8 : gap == 2 ? 4 : 2;
}

/* What the students who sit both exams add to a rule; NONE if those are far enough apart. */
static int64_t extent_for(const Judge *judge, RuleId rule, int exam, int later, int64_t students)
{
    const Model *model = judge->model;
    const int *settings = rule_of(model, rule)->settings;
    Time a = judge->sittings[exam].time, b = judge->sittings[later].time;
    int gap = b.slot - (a.end - 1), days = b.day - a.day;
    if (rule == RULE_TWO_IN_A_ROW || rule == RULE_TWO_IN_A_DAY)
        return days == 0 && (gap == 1) == (rule == RULE_TWO_IN_A_ROW) ? students : NONE;
    if (rule == RULE_DIFFICULTY_SPREAD)
        return days > 1 ? NONE
                        : (int64_t)paper_proximity(gap, days) *
                              pair_difficulty(students, exam_difficulty(model, exam) +
                                                            exam_difficulty(model, later));
    if (gap > settings[PROXIMITY_WINDOW])
        return NONE;
    return settings[PROXIMITY_DECAY] == DECAY_FLAT ? students
                                                   : students << (settings[PROXIMITY_WINDOW] - gap);
}

/* The later exams that share students with one. */
typedef struct {
    int exam, *others, count;
    int64_t *shared; /* per exam */
    int *courses;    /* space for a row's */
} Followers;

static void find_followers(const Judge *judge, Followers *followers, int exam)
{
    const Model *model = judge->model;
    while (followers->count)
        followers->shared[followers->others[--followers->count]] = 0;
    followers->exam = exam;
    FOR_EACH_IN (cohort, list_at(&model->course_cohorts, model->meetings[exam].course))
        FOR_EACH_IN (course, list_at(&model->cohorts.courses, cohort))
            FOR_EACH_IN (other, list_at(&model->course_events, course)) {
                if (judge->sittings[other].time.slot < judge->sittings[exam].time.end)
                    continue;
                if (!followers->shared[other])
                    followers->others[followers->count++] = other;
                followers->shared[other] += model->cohorts.headcount[cohort];
            }
}

/* Several papers of one course may follow. */
static IntList drop_repeats(IntList sorted)
{
    int kept = 0, *items = (int *)sorted.items;
    for (int i = 0; i < sorted.count; i++)
        if (!kept || items[i] != items[kept - 1])
            items[kept++] = items[i];
    return (IntList){items, kept};
}

static void judge_spacing(Judge *judge, const Followers *followers, int index)
{
    int exam = followers->exam, count = 0;
    int64_t extent = 0, sittings = 0;
    for (int i = 0; i < followers->count; i++) {
        int other = followers->others[i];
        int64_t pair =
            extent_for(judge, spacing_rules[index], exam, other, followers->shared[other]);
        if (pair == NONE)
            continue;
        followers->courses[++count] = judge->model->meetings[other].course;
        sittings += followers->shared[other];
        extent += pair;
    }
    if (!count)
        return;
    followers->courses[0] = judge->model->meetings[exam].course;
    IntList later = drop_repeats(sort_ints(followers->courses + 1, count));
    bool is_own = list_has(later, followers->courses[0]);
    violation_scored(judge->violations, spacing_rules[index], count, extent,
                     (Concern){.courses = {followers->courses + is_own, later.count + !is_own},
                               .slot = about_event(judge, exam).slot},
                     "Exam %s (%s) is followed %s by %s, %s %lld %s.", event_name(judge, exam),
                     time_name(judge, judge->sittings[exam].time.slot).text, how_soon[index],
                     ids_phrase(judge->input, ID_COURSE, later), count == 1 ? "for" : "which makes",
                     (long long)sittings,
                     count == 1 ? "of its students" : "such pairs among its students");
}

static void judge_window(Judge *judge, const Windows *windows, int window, int *cohorts)
{
    const Model *model = judge->model;
    const SlotRow *first =
        &judge->input->slots[model->calendar.first_slot[windows->first_day[window]]];
    const SlotRow *last =
        &judge->input->slots[model->calendar.first_slot[windows->last_day[window]]];
    int limit = NONE, count = 0; /* the first, if all who are over have the same */
    int64_t breaches = 0, extent = 0;
    FOR_EACH_IN (cohort, judge->cohorts) {
        int over = -windows->limit[cohort];
        FOR_EACH_IN (course, list_at(&model->cohorts.courses, cohort))
            FOR_EACH_IN (exam, list_at(&model->course_events, course))
                over += judge->sittings[exam].time.day >= first->day &&
                        judge->sittings[exam].time.day <= last->day;
        if (over <= 0)
            continue;
        limit = !count || limit == windows->limit[cohort] ? windows->limit[cohort] : NONE;
        cohorts[count++] = cohort;
        breaches += over;
        extent += over * model->cohorts.headcount[cohort];
    }
    Heads heads = heads_of(model, (IntList){cohorts, count});
    IntList students = {heads.items, heads.count};
    char *many = limit == NONE ? text_format("more exams than their limits allow")
                               : text_format("more than %d exam%s", limit, plural(limit));
    violation_scored(judge->violations, RULE_MAX_EXAMS, breaches, extent,
                     (Concern){.students = students}, "%lld student%s %s %s%s%s %s: %s.",
                     (long long)heads.headcount, heads.headcount == 1 ? " has" : "s have", many,
                     first == last ? "on" : "from ", first == last ? "" : day_text(first).text,
                     first == last ? "" : " to", day_text(last).text,
                     ids_phrase(judge->input, ID_STUDENT, students));
    FREE_ALL(many, heads.items);
    host_poll();
}

static void judge_all(Judge *judge)
{
    const Model *model = judge->model;
    Followers followers = {.others = NEW(int, model->n_events),
                           .shared = NEW(int64_t, model->n_events),
                           .courses = NEW(int, model->n_events + model->cohorts.count + 1)};
    Gatherer courses = gatherer_new(model->n_courses);
    FOR_EACH_IN (course, gather(&courses, &model->cohorts.courses, judge->cohorts))
        FOR_EACH_IN (exam, list_at(&model->course_events, course)) {
            find_followers(judge, &followers, exam);
            for (int i = 0; i < N_SPACING_RULES; i++)
                if (rule_is_on(model, spacing_rules[i]))
                    judge_spacing(judge, &followers, i);
            host_poll();
        }
    Windows windows = exam_windows(model);
    for (int window = 0; window < windows.count; window++)
        judge_window(judge, &windows, window, followers.courses);
    gatherer_free(&courses);
    FREE_ALL(followers.others, followers.shared, followers.courses, windows.first_day,
             windows.last_day, windows.limit, windows.of_day.start, windows.of_day.items);
}

const Family spacing_family = {SPECS(specs), check_window, .judge = judge_all};
