/* The rules that an algorithm starts from. A paper's algorithm brings its paper's cost weights. */
#include "problems/problems.h"

#include <string.h>

#include "engine/text.h"

static const ProblemId paper_problems[ALGORITHM_COUNT] = {
    [ALGORITHM_PAMBUDI] = PROBLEM_TEACHING, [ALGORITHM_KALAYCI] = PROBLEM_EXAM,
    [ALGORITHM_LONG] = PROBLEM_COURSE,      [ALGORITHM_FERAWATY] = PROBLEM_COURSE,
    [ALGORITHM_DEFENCE] = PROBLEM_DEFENCE,
};

static void weigh(Rules *rules, RuleId id, int weight)
{
    rules->of[id].mode = MODE_SOFT;
    rules->of[id].weight = weight;
}

static void choose_word(Rules *rules, const RuleSpec *spec, const char *name, const char *word)
{
    for (int i = 0; i < MAX_RULE_SETTINGS && spec->settings[i].name; i++) {
        const SettingSpec *setting = &spec->settings[i];

        for (int value = 0; strcmp(setting->name, name) == 0 && setting->words[value]; value++)
            if (strcmp(setting->words[value], word) == 0)
                rules->of[spec->id].settings[i] = value;
    }
}

static void add_paper_rules(const Recipe *recipe, Rules *rules)
{
    switch (recipe->algorithm) {
    case ALGORITHM_PAMBUDI:
        weigh(rules, RULE_EXPERTISE, 1);
        break;
    case ALGORITHM_KALAYCI:
        weigh(rules, RULE_DIFFICULTY_SPREAD, 1);
        rules->of[RULE_ROOM_CLASH].mode = MODE_HARD; /* section 4.7: no room is booked twice */
        break;
    case ALGORITHM_LONG: /* w2 and w4, in hundredths; w3 is 0 */
        weigh(rules, RULE_PREFERENCE, 1);
        weigh(rules, RULE_UNMET_REQUESTS, 9);
        break;
    case ALGORITHM_FERAWATY:
        weigh(rules, RULE_SINGLE_CLASS_DAY, 1);
        weigh(rules, RULE_LAST_SLOT, 1);
        choose_word(rules, problem_rule(PROBLEM_COURSE, RULE_LAST_SLOT), "per", "meeting");
        break;
    default:
        weigh(rules, RULE_FIELD_DISTANCE, recipe->weighted ? 35 : 1);
        weigh(rules, RULE_EXAMINER_CONTINUITY, recipe->weighted ? 15 : 1);
    }
}

Rules recipe_rules(const Recipe *recipe, ProblemId problem, bool soft)
{
    if (!is_paper_algorithm(recipe->algorithm))
        return default_rules(problem, soft);

    const char *own = problem_names[paper_problems[recipe->algorithm]];
    if (problem != paper_problems[recipe->algorithm])
        host_fail(FAIL_PARAMETER,
                  text_format("Set \"problem\" to \"%s\", or choose this problem's paper and give "
                              "it the same operators through \"ga\".",
                              own),
                  "algorithm \"%s\" has the costs and fitness of problem \"%s\", not of \"%s\"",
                  algorithm_names[recipe->algorithm], own, problem_names[problem]);

    Rules rules = default_rules(problem, false);
    if (soft)
        add_paper_rules(recipe, &rules);
    return rules;
}
