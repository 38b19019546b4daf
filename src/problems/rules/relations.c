/* The rule `relation`, and the table of its kinds. */
#include "problems/rules/relations.h"

#include "problems/rules/hooks.h"

#define MEANING "a row of relations is broken; a row with a weight costs that weight"

static const RuleSpec specs[] = {
    {PROBLEM_COURSE, RULE_RELATION, MODE_HARD, 1000, MEANING, .intrinsic = true},
    {PROBLEM_EXAM, RULE_RELATION, MODE_HARD, 1000, MEANING, .intrinsic = true},
};

static bool always(Weeks first, Weeks second)
{
    return first && second;
}

static bool is_over_before(Weeks first, Weeks second)
{
    return highest_bit(first) < lowest_bit(second);
}

/* In the order of RelationKind. */
#define EACH_KIND(X)                                                                               \
    X(same_time, "at the same time as", TOGETHER, .in_step = true)                                 \
    X(different_time, "at another time than", ANY_TIME - OVERLAPPING, .holds_by_weeks = always)    \
    X(before, "before", ANY_BEFORE, .in_step = true, .holds_by_weeks = is_over_before)             \
    X(consecutive, "right before", JUST_BEFORE, .in_step = true)                                   \
    X(same_day, "on the same day as", ANY_TIME - OTHER_DAY, .in_step = true)                       \
    X(different_day, "on another day than", OTHER_DAY)                                             \
    X(same_room, "in the same room as", ANY_TIME, .shares_room = true)

#define KIND_ROW(name, ...) {__VA_ARGS__},
#define KIND_NAME(name, ...) #name,
const RelationSpec relation_kinds[] = {EACH_KIND(KIND_ROW)};
const char *const relation_names[] = {EACH_KIND(KIND_NAME) NULL};
_Static_assert(COUNT_OF(((const char *[]){EACH_KIND(KIND_NAME)})) == RELATION_KINDS,
               "each RelationKind needs its row");

unsigned mirrored(unsigned allowed)
{
    unsigned mirror = 0;
    for (unsigned bit = 1; bit <= DAYS_AFTER; bit *= 2)
        mirror |= allowed & bit ? DAYS_AFTER / bit : 0;
    return mirror;
}

static unsigned arrangement_of(Time a, Time b)
{
    bool first = a.day != b.day ? a.day < b.day : a.starts <= b.starts;
    Time early = first ? a : b, late = first ? b : a;
    unsigned seen = early.day != late.day         ? DAYS_BEFORE
                    : early.starts == late.starts ? TOGETHER
                    : early.ends > late.starts    ? OVERLAPS_START
                    : early.end == late.slot      ? JUST_BEFORE
                                                  : HOURS_BEFORE;
    return first ? seen : mirrored(seen);
}

static bool have_common_room(const Sitting *a, const Sitting *b)
{
    for (int i = 0; i < a->n_parts; i++)
        for (int j = 0; j < b->n_parts; j++)
            if (a->parts[i].room == b->parts[j].room)
                return true;
    return false;
}

static void judge_links(Judge *judge)
{
    const Model *model = judge->model;
    for (const Link *link = model->links; link < model->links + model->n_links; link++) {
        const RelationRow *row = link->row;
        const RelationSpec *kind = &relation_kinds[row->kind];
        const Sitting *a = &judge->sittings[link->event], *b = &judge->sittings[link->other];
        if (kind->allowed & arrangement_of(a->time, b->time) &&
            (!kind->shares_room || have_common_room(a, b)))
            continue;
        violation_priced(judge->violations, RULE_RELATION, link->price,
                         (Concern){.courses = LIST_OF_TWO(row->course, row->other),
                                   .slot = LIST_OF(a->time.slot)},
                         "%s %s at %s should be %s %s %s at %s.", course_title(model),
                         id_text(judge->input, ID_COURSE, row->course),
                         time_name(judge, a->time.slot).text, kind->demand, course_noun(model),
                         id_text(judge->input, ID_COURSE, row->other),
                         time_name(judge, b->time.slot).text);
    }
}

static void check_ranges(Model *model)
{
    Score *sums = NEW(Score, model->n_events);
    for (int end = 0; end < 2 * model->n_links; end++) {
        const Link *link = &model->links[end / 2];
        Score *sum = &sums[end % 2 ? link->other : link->event];
        score_add(sum, link->price);
        rule_check_breaches(model->rules, RULE_RELATION, (double)sum->hard);
        if (sum->soft > MAX_GENE_COST / 4)
            host_fail(FAIL_LIMIT, "Divide all weights by a common factor.",
                      "the relations of one meeting could cost more than the limit of %.0f",
                      (double)MAX_GENE_COST / 4);
    }
    host_free(sums);
}

/* An order within the week says nothing of meetings that share no week. */
static void warn_of_weeks(const Model *model, Findings *findings)
{
    const RelationRow *reported = NULL;
    for (const Link *link = model->links; link < model->links + model->n_links; link++) {
        const RelationRow *row = link->row;
        Weeks first = model->events[link->event].weeks, second = model->events[link->other].weeks;
        if (row == reported || !is_ordering(link->allowed) ||
            (first & second && lowest_bit(first) <= lowest_bit(second)))
            continue;
        reported = row;
        finding(findings, SEVERITY_WARNING,
                (Concern){.courses = LIST_OF_TWO(row->course, row->other)},
                "Change their weeks. A relation orders meetings only within the week.",
                "Course %s must be %s course %s, but %s.",
                id_text(model->input, ID_COURSE, row->course), relation_kinds[row->kind].demand,
                id_text(model->input, ID_COURSE, row->other),
                first & second ? "starts in a later week" : "they have no week in common");
    }
}

const Family relations_family = {SPECS(specs), .prepare = check_ranges, .warn = warn_of_weeks,
                                 .judge = judge_links};
