#include "postgres.h"

#include "fmgr.h"

#include "pg/compat.h"
#include "pg/rows.h"
#include "pg/rule_params.h"

static const char *const mode_names[] = {
    [MODE_OFF] = "off", [MODE_SOFT] = "soft", [MODE_HARD] = "hard"};

static int count_settings(const RuleSpec *spec)
{
    int count = 0;

    while (count < MAX_RULE_SETTINGS && spec->settings[count].name)
        count++;
    return count;
}

static void parse_weight(Rule *rule, const Json *value, const char *path)
{
    if (value->type == jbvNumeric) {
        rule->weight = (int)json_integer(value, path, 0, MAX_WEIGHT);
        rule->mode = rule->weight ? MODE_SOFT : MODE_OFF;
        return;
    }

    const char *word = value->type == jbvString ? json_string(value, path) : "";
    if (strcmp(word, "hard") == 0)
        rule->mode = MODE_HARD;
    else if (strcmp(word, "off") == 0)
        rule->mode = MODE_OFF;
    else
        json_refuse(value, path, "\"hard\", \"off\" or a weight");
}

static int parse_setting(const SettingSpec *spec, const Json *value, const char *path)
{
    if (spec->words)
        return json_word(value, path, spec->words);
    return (int)json_integer(value, path, 0, spec->most ? spec->most : MAX_NUMBER);
}

/* Giving a rule only settings turns it on. */
static void parse_rule(Rule *rule, const RuleSpec *spec, const Json *value)
{
    const char *path = psprintf("rules.%s", rule_names[spec->id]);
    const char *keys[MAX_RULE_SETTINGS + 2] = {"weight"};

    if (!json_is_object(value)) {
        parse_weight(rule, value, path);
        return;
    }
    for (int i = 0; i < count_settings(spec); i++)
        keys[i + 1] = spec->settings[i].name;
    json_check_keys(value, path, keys);

    const Json *weight = json_member(value, "weight");
    if (weight)
        parse_weight(rule, weight, psprintf("%s.weight", path));
    else if (rule->mode == MODE_OFF)
        rule->mode = MODE_SOFT;
    for (int i = 0; i < count_settings(spec); i++) {
        const Json *setting = json_member(value, keys[i + 1]);

        if (setting)
            rule->settings[i] =
                parse_setting(&spec->settings[i], setting, psprintf("%s.%s", path, keys[i + 1]));
    }
}

void rules_parse(Rules *rules, ProblemId problem, const Json *object)
{
    const char *names[RULE_COUNT + 1] = {0};
    int count = 0;

    if (!object)
        return;
    for (int id = 0; id < RULE_COUNT; id++)
        if (json_has_key(object, rule_names[id]) && !problem_rule(problem, id))
            ereport(
                ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("problem \"%s\" has no rule \"%s\"", problem_names[problem], rule_names[id]),
                errhint("gasched_rules() lists each problem's rules."));
    FOR_EACH_RULE (spec, problem)
        names[count++] = rule_names[spec->id];
    json_check_keys(object, "rules", names);
    FOR_EACH_RULE (spec, problem) {
        const Json *value = json_member(object, rule_names[spec->id]);

        if (value)
            parse_rule(&rules->of[spec->id], spec, value);
    }
}

static void print_weight(const Rule *rule, const char *key, StringInfo out)
{
    if (rule->mode == MODE_SOFT)
        json_put_integer(out, key, rule->weight);
    else
        json_put_string(out, key, mode_names[rule->mode]);
}

static void print_settings(const Rule *rule, const RuleSpec *spec, StringInfo out)
{
    for (int i = 0; i < count_settings(spec); i++) {
        const SettingSpec *setting = &spec->settings[i];

        if (rule->settings[i] == NONE) {
            json_put_key(out, setting->name);
            appendStringInfoString(out, "null");
        } else if (setting->words)
            json_put_string(out, setting->name, setting->words[rule->settings[i]]);
        else
            json_put_integer(out, setting->name, rule->settings[i]);
    }
}

void rules_print(const Rules *rules, ProblemId problem, StringInfo out)
{
    appendStringInfoChar(out, '{');
    FOR_EACH_RULE (spec, problem) {
        const Rule *rule = &rules->of[spec->id];

        if (count_settings(spec) == 0) {
            print_weight(rule, rule_names[spec->id], out);
            continue;
        }
        json_put_key(out, rule_names[spec->id]);
        appendStringInfoChar(out, '{');
        print_weight(rule, "weight", out);
        print_settings(rule, spec, out);
        appendStringInfoChar(out, '}');
    }
    appendStringInfoChar(out, '}');
}

static void put_rule(Rows *rows, ProblemId problem, const RuleSpec *spec, const Rule *rule)
{
    StringInfo settings = makeStringInfo();

    appendStringInfoChar(settings, '{');
    print_settings(rule, spec, settings);
    appendStringInfoChar(settings, '}');

    put_text(rows, problem_names[problem]);
    put_text(rows, rule_names[spec->id]);
    put_text(rows, mode_names[rule->mode]);
    put_int(rows, rule->mode == MODE_HARD ? NONE : rule->weight);
    put_datum(rows, JsonbPGetDatum(json_parse(settings->data)));
    put_text(rows, spec->meaning);
    rows_next(rows);
}

SQL_FUNCTION(gasched_rules);

Datum gasched_rules(PG_FUNCTION_ARGS)
{
    Rows *rows = rows_for_result(fcinfo);

    for (int problem = 0; problem < PROBLEM_COUNT; problem++) {
        Rules rules = default_rules(problem, true);

        FOR_EACH_RULE (spec, problem)
            put_rule(rows, problem, spec, &rules.of[spec->id]);
    }
    return (Datum)0;
}
