/* The rule field_distance: how far a lecturer's field is from what they teach or examine. */
#include "problems/rules/fields.h"

#define MOST_TABULATED_FIELDS 512

enum { FIELD_LIMIT, FIELD_UNKNOWN };

static const RuleSpec specs[] = {
    {PROBLEM_TEACHING, RULE_FIELD_DISTANCE, MODE_SOFT, 1,
     "the distance from a course's field to its lecturer's, beyond limit",
     .settings = {{"limit", NONE}, {"unknown", NONE}}},
    {PROBLEM_DEFENCE, RULE_FIELD_DISTANCE, MODE_SOFT, 5,
     "the distance from a defence's field to each examiner's, beyond limit",
     .settings = {{"limit", NONE}, {"unknown", NONE}}},
};

/* A missing row is read backwards. */
static int field_distance(const Fields *fields, int field, int lecturer_field)
{
    const FieldDistanceRow *rows = fields->input->field_distances;
    int count = fields->input->n_field_distances;
    const FieldDistanceRow *row = find_by_pair(rows, count, sizeof *row, field, lecturer_field);
    if (!row)
        row = find_by_pair(rows, count, sizeof *row, lecturer_field, field);
    return row ? row->distance : field == lecturer_field ? 0 : fields->unknown;
}

/* A table may put a field at 1 from itself, which a hard rule must still allow. */
int field_extent(const Fields *fields, int field, int lecturer_field)
{
    if (field == NONE || fields->rule->mode == MODE_OFF)
        return 0;
    int limit = fields->rule->settings[FIELD_LIMIT];
    if (limit == NONE)
        limit = fields->rule->mode == MODE_HARD ? field_distance(fields, field, field) : 0;
    return (int)excess(field_distance(fields, field, lecturer_field), limit);
}

static Fields build_fields(const Input *input, const Rules *rules)
{
    Fields fields = {.input = input, .rule = &rules->of[RULE_FIELD_DISTANCE]};
    int farthest = 0;
    for (int i = 0; i < input->n_field_distances; i++)
        farthest = max_int(farthest, input->field_distances[i].distance);
    fields.unknown = fields.rule->settings[FIELD_UNKNOWN];
    if (fields.unknown == NONE)
        fields.unknown = farthest + 1;
    fields.farthest = max_int(farthest, fields.unknown);
    rule_check_range(rules, RULE_FIELD_DISTANCE, fields.farthest);

    int n_fields = input->ids[ID_FIELD].count;
    Pairs members = {0};
    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++)
        pairs_add_given(&members, input->lecturers[lecturer].field, lecturer);
    fields.lecturers = lists_from_pairs(&members, n_fields);
    if (n_fields > MOST_TABULATED_FIELDS)
        return fields;
    fields.side = n_fields + 1;
    fields.prices = NEW(Cost, fields.side * fields.side);
    for (int from = NONE; from < n_fields; from++) {
        host_poll();
        for (int to = NONE; to < n_fields; to++)
            fields.prices[(from + 1) * fields.side + to + 1] =
                rule_price(fields.rule, field_extent(&fields, from, to));
    }
    return fields;
}

static void prepare(Model *model)
{
    if (model->id != PROBLEM_TEACHING && model->id != PROBLEM_DEFENCE)
        return;
    Fields *fields = NEW(Fields, 1);
    *fields = build_fields(model->input, model->rules);
    model->fields = fields;
}

static void judge_field(const Model *model, int course, int lecturer, Violations *violations)
{
    const Input *input = model->input;
    const Fields *fields = model->fields;
    int field = model->courses[course].field;
    Concern event = about_courses(model, LIST_OF(course));
    int own = input->lecturers[lecturer].field, extent = field_extent(fields, field, own);
    if (!extent)
        return;
    event.lecturers = LIST_OF(lecturer);
    const char *name = id_text(input, ID_LECTURER, lecturer);
    const char *verb = event.courses.count ? "teaches" : "examines";
    int distance = field_distance(fields, field, own);
    if (own == field)
        violation(violations, RULE_FIELD_DISTANCE, extent, event,
                  "Lecturer %s %s %s %s in their own field, %s, which counts %d.", name, verb,
                  course_noun(model), id_text(input, model->listed, course),
                  id_text(input, ID_FIELD, own), distance);
    else
        violation(violations, RULE_FIELD_DISTANCE, extent, event,
                  "Lecturer %s, in %s%s, %s %s %s, in field %s; the distance between those fields "
                  "is %d.",
                  name, own == NONE ? "no known field" : "field ",
                  own == NONE ? "" : id_text(input, ID_FIELD, own), verb, course_noun(model),
                  id_text(input, model->listed, course), id_text(input, ID_FIELD, field), distance);
}

static void judge_all(Judge *judge)
{
    const Model *model = judge->model;
    for (int course = 0; course < model->n_courses; course++)
        FOR_EACH_IN (lecturer, judge->layout->lecturers[course])
            if (!model->committees || (!list_has(model->committees[course].supervisors, lecturer) &&
                                       lecturer != candidate_on_staff(model, course)))
                judge_field(model, course, lecturer, judge->violations);
}

const Family fields_family = {SPECS(specs), prepare, .judge = judge_all};
