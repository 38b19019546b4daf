#include "problems/problems.h"

const ProblemKind *const problem_kinds[PROBLEM_COUNT] = {
    [PROBLEM_COURSE] = &course_problem,

    [PROBLEM_EXAM] = &exam_problem,

    [PROBLEM_TEACHING] = &teaching_problem,

    [PROBLEM_DEFENCE] = &defence_problem,
};

const char *const problem_names[PROBLEM_COUNT + 1] = {"course", "exam", "teaching", "defence",
                                                      NULL};

const RuleSpec *problem_rule(const ProblemKind *kind, RuleId id)
{
    for (int i = 0; i < kind->n_rules; i++)
        if (kind->rules[i].id == id)
            return &kind->rules[i];
    return NULL;
}

Rules default_rules(const ProblemKind *kind, bool soft)
{
    Rules rules = {0};
    for (int i = 0; i < kind->n_rules; i++) {
        const RuleSpec *spec = &kind->rules[i];
        Rule *rule = &rules.of[spec->id];
        rule->mode = soft || spec->intrinsic || spec->mode == MODE_HARD ? spec->mode : MODE_OFF;
        rule->weight = spec->weight;
        for (int setting = 0; setting < MAX_RULE_SETTINGS; setting++)
            rule->settings[setting] = spec->settings[setting].initial;
    }
    return rules;
}

bool keeps_valid_baseline(const ProblemKind *kind, const Rules *rules)
{
    const Rule *rule = &rules->of[RULE_CHANGES];
    return rule->mode == MODE_HARD ||
           (rule->mode == MODE_SOFT && rule->weight >= problem_rule(kind, RULE_CHANGES)->weight);
}
