/* The rules about the subjects that a lecturer teaches. */
#include "problems/rules/hooks.h"

enum { MAJOR_COST, MINOR_COST, STEP_COST, STRANGER_COST };

static const RuleSpec specs[] = {
    {PROBLEM_TEACHING, RULE_EXPERTISE, MODE_SOFT, 1,
     "each course costs major or minor, plus step for each priority after the first, or none; made "
     "hard, it forbids none and the other costs stay",
     .settings = {{"major", 1}, {"minor", 2}, {"step", 2}, {"none", 100}}},
    {PROBLEM_TEACHING, RULE_PREPARATIONS, MODE_SOFT, 1,
     "each distinct subject that a lecturer teaches beyond limit", .settings = {{"limit", 1}},
     .limits_of = ID_LECTURER},
};

/* Made hard, the rule forbids strangers and still ranks the experts. */
Cost expertise_price(const Model *model, const ExpertiseRow *row)
{
    const Rule *rule = rule_of(model, RULE_EXPERTISE);
    if (!row || rule->mode == MODE_OFF)
        return rule->mode == MODE_HARD ? HARD : rule_price(rule, rule->settings[STRANGER_COST]);
    return rule->weight * (rule->settings[row->level == EXPERTISE_MAJOR ? MAJOR_COST : MINOR_COST] +
                           rule->settings[STEP_COST] * excess(row->priority, 1));
}

static void check_ranges(Model *model)
{
    const Rule *rule = rule_of(model, RULE_EXPERTISE);
    Rules ranking = *model->rules;
    ranking.of[RULE_EXPERTISE].mode = rule->mode == MODE_OFF ? MODE_OFF : MODE_SOFT;
    rule_check_range(model->rules, RULE_EXPERTISE, rule->settings[STRANGER_COST]);
    for (int i = 0; i < model->input->n_expertise; i++)
        rule_check_range(&ranking, RULE_EXPERTISE,
                         max_int(rule->settings[MAJOR_COST], rule->settings[MINOR_COST]) +
                             rule->settings[STEP_COST] *
                                 (model->input->expertise[i].priority - 1.0));
}

static void judge_expertise(Judge *judge, int course, int lecturer)
{
    const Input *input = judge->input;
    int subject = input->courses[course].subject;
    const ExpertiseRow *row =
        find_by_pair(input->expertise, input->n_expertise, sizeof *row, lecturer, subject);
    Concern about = {.courses = LIST_OF(course), .lecturers = LIST_OF(lecturer)};
    const char *who = id_text(input, ID_LECTURER, lecturer),
               *what = id_text(input, ID_COURSE, course);
    if (row)
        violation_priced(
            judge->violations, RULE_EXPERTISE, expertise_price(judge->model, row), about,
            "Lecturer %s teaches course %s; subject %s is a %s of theirs, at priority %d.", who,
            what, id_text(input, ID_SUBJECT, subject),
            row->level == EXPERTISE_MAJOR ? "major" : "minor", row->priority);
    else
        violation_priced(judge->violations, RULE_EXPERTISE, expertise_price(judge->model, NULL),
                         about, "Lecturer %s teaches course %s without expertise in subject %s.",
                         who, what, id_text(input, ID_SUBJECT, subject));
}

/* A joint class is prepared once, under the subject of its first course. */
static void judge_all(Judge *judge)
{
    const Model *model = judge->model;
    Pairs pairs = {0};
    for (int course = 0; course < model->n_courses; course++)
        FOR_EACH_IN (lecturer, judge->layout->lecturers[course]) {
            judge_expertise(judge, course, lecturer);
            pairs_add(&pairs, lecturer, model->courses[model->joint[course]].subject);
        }
    Lists prepared = lists_from_pairs(&pairs, model->n_lecturers);
    for (int lecturer = 0; lecturer < model->n_lecturers; lecturer++) {
        IntList subjects = list_at(&prepared, lecturer);
        int limit = own_limit(model, ID_LECTURER, lecturer, RULE_PREPARATIONS,
                              rule_of(model, RULE_PREPARATIONS)->settings[PREPARATIONS_LIMIT]);
        if (subjects.count > limit)
            violation_scored(judge->violations, RULE_PREPARATIONS, subjects.count - limit,
                             subjects.count - limit,
                             (Concern){.courses = list_at(&judge->lecturer_courses, lecturer),
                                       .lecturers = LIST_OF(lecturer)},
                             "Lecturer %s prepares %d subject%s (%s); the limit is %d.",
                             id_text(judge->input, ID_LECTURER, lecturer), subjects.count,
                             plural(subjects.count), ids_phrase(judge->input, ID_SUBJECT, subjects),
                             limit);
    }
    lists_free(&prepared);
}

const Family expertise_family = {SPECS(specs), check_ranges, .judge = judge_all};
