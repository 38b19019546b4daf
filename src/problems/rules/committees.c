/* The rules about who examines a defence. A post is for an examiner who is yet to be chosen. */
#include "problems/rules/fields.h"

static const RuleSpec specs[] = {
    {PROBLEM_DEFENCE, RULE_COMMITTEE, MODE_HARD, 1000,
     "each examiner that a defence lacks; they must be distinct, and neither supervise nor defend "
     "it"},
    {PROBLEM_DEFENCE, RULE_EXAMINER_CONTINUITY, MODE_SOFT, 30,
     "each examiner of the previous stage who could have a post and has none"},
};

/* May one of the fixed examiners not examine? */
static bool is_barred(const Model *model, int defence, int lecturer)
{
    return list_has(model->committees[defence].supervisors, lecturer) ||
           lecturer == candidate_on_staff(model, defence);
}

/* Charges for each of `wanted` who does not attend, as far as there are posts for them. */
static void judge_absent(Judge *judge, RuleId rule, Cost each, int id, IntList wanted, int n_posts,
                         const char *who)
{
    int *items = NEW(int, wanted.count);
    IntList absent = {items, 0};
    FOR_EACH_IN (lecturer, wanted)
        if (!list_has(judge->layout->lecturers[id], lecturer))
            items[absent.count++] = lecturer;
    violation_priced(judge->violations, rule, each * (absent.count - excess(wanted.count, n_posts)),
                     (Concern){.defences = LIST_OF(id), .lecturers = absent},
                     "Defence %s is without lecturer%s %s, who %s.", event_name(judge, id),
                     plural(absent.count), ids_phrase(judge->input, ID_LECTURER, absent), who);
    host_free(items);
}

static void judge_committee(Judge *judge, int id)
{
    const Model *model = judge->model;
    const Committee *committee = &model->committees[id];
    Concern about = {.defences = LIST_OF(id)};
    int empty =
        committee->n_posts - (list_at(&judge->course_lecturers, id).count - committee->fixed.count);
    FOR_EACH_IN (lecturer, committee->examiners)
        violation(judge->violations, RULE_COMMITTEE, is_barred(model, id, lecturer),
                  concern_with(about, ID_LECTURER, LIST_OF(lecturer)),
                  "Lecturer %s both %s and examines defence %s.",
                  id_text(judge->input, ID_LECTURER, lecturer),
                  list_has(committee->supervisors, lecturer) ? "supervises" : "gives",
                  event_name(judge, id));
    violation_scored(
        judge->violations, RULE_COMMITTEE, empty, empty, about,
        "Defence %s is %d examiner%s short: they must differ from each other, from its "
        "supervisors and from its student.",
        event_name(judge, id), empty, plural(empty));
    violation_scored(judge->violations, RULE_FIELD_DISTANCE, 0,
                     (int64_t)empty * field_extent(model->fields, model->courses[id].field, NONE),
                     about, "Defence %s has %d empty post%s, and so nobody there in its field.",
                     event_name(judge, id), empty, plural(empty));
    judge_absent(judge, RULE_EXAMINER_CONTINUITY,
                 rule_unit(rule_of(model, RULE_EXAMINER_CONTINUITY)), id, committee->previous,
                 committee->n_examiners, "examined at the previous stage");
    judge_absent(judge, RULE_CHANGES, change_price(model, CHANGES_PERSON), id, committee->home,
                 committee->n_posts, "attended it in the baseline");
}

/*
 * An examiner's field, less what they win back by having examined before, so it may be negative.
 * An empty post also costs what a stranger would, so that it is never the way to save that.
 */
Cost post_holder_price(const Model *model, int defence, int lecturer)
{
    const Committee *committee = &model->committees[defence];
    int field = model->courses[defence].field;
    if (lecturer == NONE)
        return rule_unit(rule_of(model, RULE_COMMITTEE)) +
               soft_part(field_price(model->fields, field, NONE));
    Cost price = field_price(model->fields, field, model->input->lecturers[lecturer].field);
    if (list_has(committee->previous, lecturer))
        price -= rule_unit(rule_of(model, RULE_EXAMINER_CONTINUITY));
    return list_has(committee->home, lecturer) ? price - change_price(model, CHANGES_PERSON)
                                               : price;
}

/* The fixed examiners, and the loss of all who examined before and could again. */
Cost committee_base_price(const Model *model, int defence)
{
    const Committee *committee = &model->committees[defence];
    Cost price =
        rule_unit(rule_of(model, RULE_EXAMINER_CONTINUITY)) *
            min_int(committee->previous.count, committee->n_examiners) +
        change_price(model, CHANGES_PERSON) * min_int(committee->home.count, committee->n_posts);
    FOR_EACH_IN (lecturer, committee->examiners)
        price += is_barred(model, defence, lecturer) ? rule_unit(rule_of(model, RULE_COMMITTEE))
                                                     : post_holder_price(model, defence, lecturer);
    return price;
}

const Family committees_family = {SPECS(specs), .judge_event = judge_committee};
