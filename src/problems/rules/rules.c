#include "problems/rules/rules.h"

#include "engine/host.h"

#define RULE_NAME(constant, name) #name,
const char *const rule_names[RULE_COUNT + 1] = {EACH_RULE(RULE_NAME) NULL};

/* Few rules come near their limit together, so each may use a quarter of a gene's range. */
#define MAX_RULE_COST ((double)MAX_GENE_COST / 4)
#define MAX_HARD_BREACHES 100000.0

void rule_check_range(const Rules *rules, RuleId id, double extent)
{
    const Rule *rule = &rules->of[id];
    if (rule->mode == MODE_SOFT && rule->weight * extent > MAX_RULE_COST)
        host_fail(FAIL_LIMIT,
                  "Divide all weights or headcounts by a common factor, or make the rule hard.",
                  "under rule %s with weight %d one event could cost %.0f; the limit is %.0f",
                  rule_names[id], rule->weight, rule->weight * extent, MAX_RULE_COST);
}

void rule_check_breaches(const Rules *rules, RuleId id, double breaches)
{
    if (rules->of[id].mode == MODE_HARD && breaches > MAX_HARD_BREACHES)
        host_fail(FAIL_LIMIT, "Give the rule a weight instead of making it hard.",
                  "one event could break hard rule %s %.0f times; the limit is %.0f",
                  rule_names[id], breaches, MAX_HARD_BREACHES);
}
