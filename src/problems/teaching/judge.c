/* The teaching rules, stated plainly. */
#include "engine/text.h"
#include "problems/teaching/model.h"

typedef struct {
    const Teaching *model;
    const Input *input;
    Lists expertise; /* per lecturer: their rows */
    Violations *violations;
} Judge;

static void judge_expertise(const Judge *judge, int course, int lecturer, Concern about)
{
    const Input *input = judge->input;
    const Rule *rule = &judge->model->rules->of[RULE_EXPERTISE];
    int subject = input->courses[course].subject;
    const char *who = id_text(input, ID_LECTURER, lecturer);
    const char *what = id_text(input, ID_COURSE, course);
    if (rule->mode == MODE_OFF)
        return;
    FOR_EACH_IN (i, list_at(&judge->expertise, lecturer)) {
        const ExpertiseRow *row = &input->expertise[i];
        if (row->subject != subject)
            continue;
        violation_priced(
            judge->violations, RULE_EXPERTISE, rule->weight * expertise_extent(rule, row), about,
            "Lecturer %s teaches course %s; subject %s is a %s of theirs, at priority %d.", who,
            what, id_text(input, ID_SUBJECT, subject),
            row->level == EXPERTISE_MAJOR ? "major" : "minor", row->priority);
        return;
    }
    violation(judge->violations, RULE_EXPERTISE,
              rule->mode == MODE_HARD ? 1 : rule->settings[EXPERTISE_NONE_COST], about,
              "Lecturer %s teaches course %s without expertise in subject %s.", who, what,
              id_text(input, ID_SUBJECT, subject));
}

static void judge_post(const Judge *judge, int course, int lecturer)
{
    const Teaching *model = judge->model;
    const Input *input = judge->input;
    Concern about = {.courses = LIST_OF(course), .lecturers = LIST_OF(lecturer)};
    judge_expertise(judge, course, lecturer, about);
    judge_field(&model->fields, input->courses[course].field, lecturer, about, judge->violations);
    FOR_EACH_IN (slot, list_at(&model->times.slots, course))
        judge_hour(&model->hours, lecturer, slot, about, judge->violations);

    int before = model->baseline[course];
    if (before != NONE && before != lecturer)
        violation(judge->violations, RULE_CHANGES,
                  model->rules->of[RULE_CHANGES].settings[TEACHING_CHANGE_LECTURER],
                  (Concern){.courses = about.courses, .lecturers = LIST_OF_TWO(before, lecturer)},
                  "Course %s has passed from lecturer %s to %s.", id_text(input, ID_COURSE, course),
                  id_text(input, ID_LECTURER, before), id_text(input, ID_LECTURER, lecturer));
}

static void judge_clashes(const Judge *judge, int lecturer, IntList courses)
{
    const Input *input = judge->input;
    for (int i = 0; judge->model->has_clashes && i < courses.count; i++) {
        host_poll();
        for (int j = i + 1; j < courses.count; j++) {
            int first = courses.items[i], second = courses.items[j];
            int slot = clashing_slot(&judge->model->times, first, second);
            if (slot != NONE)
                violation(judge->violations, RULE_LECTURER_CLASH, 1,
                          (Concern){.courses = LIST_OF_TWO(first, second),
                                    .lecturers = LIST_OF(lecturer),
                                    .slot = LIST_OF(slot)},
                          "Lecturer %s has both course %s and course %s at %s.",
                          id_text(input, ID_LECTURER, lecturer), id_text(input, ID_COURSE, first),
                          id_text(input, ID_COURSE, second), slot_text(&input->slots[slot]).text);
        }
    }
}

static void judge_preparations(const Judge *judge, int lecturer, IntList courses, IntList subjects)
{
    int limit = judge->model->most_subjects[lecturer];
    if (subjects.count > limit)
        violation_priced(
            judge->violations, RULE_PREPARATIONS,
            rule_unit(&judge->model->rules->of[RULE_PREPARATIONS]) * (subjects.count - limit),
            (Concern){.courses = courses, .lecturers = LIST_OF(lecturer)},
            "Lecturer %s prepares %d subject%s (%s); the limit is %d.",
            id_text(judge->input, ID_LECTURER, lecturer), subjects.count, plural(subjects.count),
            ids_phrase(judge->input, ID_SUBJECT, subjects), limit);
}

void teaching_judge(const Problem *problem, const int32_t *genes, Violations *violations)
{
    const Teaching *model = teaching_of(problem);
    const Input *input = model->input;
    Pairs rows = {0}, taught = {0}, prepared = {0};
    for (int i = 0; i < input->n_expertise; i++)
        pairs_add(&rows, input->expertise[i].lecturer, i);
    Judge judge = {model, input, lists_from_pairs(&rows, input->n_lecturers), violations};
    for (int course = 0; course < input->n_courses; course++)
        FOR_EACH_IN (lecturer, teachers_of(model, genes, course)) {
            judge_post(&judge, course, lecturer);
            pairs_add(&taught, lecturer, course);
            pairs_add(&prepared, lecturer, input->courses[course].subject);
        }

    Lists courses = lists_from_pairs(&taught, input->n_lecturers);
    Lists subjects = lists_from_pairs(&prepared, input->n_lecturers);
    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++) {
        IntList own = list_at(&courses, lecturer);
        int64_t load = 0;
        FOR_EACH_IN (course, own)
            load +=
                input->courses[course].credits == NONE ? CREDIT : input->courses[course].credits;
        judge_load(&model->loads, lecturer, load, violations);
        judge_clashes(&judge, lecturer, own);
        judge_preparations(&judge, lecturer, own, list_at(&subjects, lecturer));
    }
    lists_free(&courses);
    lists_free(&subjects);
    lists_free(&judge.expertise);
}
