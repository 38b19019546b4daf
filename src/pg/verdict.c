#include "postgres.h"

#include "pg/verdict.h"

#define EVENTS_NAMED 3

static void append_rules(Text *text, const Violations *violations)
{
    int64 negated[RULE_COUNT] = {0};

    for (int i = 0; i < violations->count; i++)
        if (violations->items[i].hard)
            negated[violations->items[i].rule] -= violations->items[i].cost;

    const int *order = order_by_key(negated, RULE_COUNT);
    for (int i = 0; i < RULE_COUNT && negated[order[i]]; i++)
        text_append(text, "%s%s (%lld)", i ? ", " : "", rule_names[order[i]],
                    (long long)-negated[order[i]]);
}

static void append_events(Text *text, const Run *run)
{
    IdKind kind = run->params->problem == PROBLEM_DEFENCE ? ID_DEFENCE : ID_COURSE;
    int count = run->input->ids[kind].count, named = 0;
    int64 *negated = NEW(int64, count);

    for (int i = 0; i < run->violations.count; i++) {
        const Violation *item = &run->violations.items[i];

        FOR_EACH_IN (event, kind == ID_DEFENCE ? item->about.defences : item->about.courses)
            negated[event] -= item->hard;
    }

    const int *order = order_by_key(negated, count);
    while (named < Min(count, EVENTS_NAMED) && negated[order[named]])
        named++;
    if (named)
        text_append(text, "; most often involved: %s",
                    ids_phrase(run->input, kind, (IntList){order, named}));
}

/* Without a proof, the best that can be said is which rules and events kept blocking. */
static const char *describe_blockage(const Run *run)
{
    int64 hard = run->violations.total.hard;
    Text text = {0};

    text_append(&text, "the timetable has %lld hard violation%s: ", (long long)hard, plural(hard));
    append_rules(&text, &run->violations);
    append_events(&text, run);
    return text.data;
}

static void warn_of_bug(const char *what)
{
    ereport(WARNING, errcode(ERRCODE_INTERNAL_ERROR), errmsg_internal("gasched: %s", what),
            errhint("This is a bug in gasched. The rows and their stored costs are still right."));
}

static void cross_check(const Run *run, const Finding *proof)
{
    Score judged = run->violations.total;

    if (run->outcome && !score_equal(run->outcome->score, judged))
        warn_of_bug(psprintf("the search counted " INT64_FORMAT " hard and " INT64_FORMAT
                             " soft, but the rules give " INT64_FORMAT " and " INT64_FORMAT,
                             run->outcome->score.hard, run->outcome->score.soft, judged.hard,
                             judged.soft));
    if (judged.hard == 0 && proof)
        warn_of_bug(psprintf("a valid timetable refutes the proof that %s", proof->message));
    if (judged.hard == 0 && judged.soft < run->problem->bound)
        warn_of_bug(psprintf("the cost " INT64_FORMAT " is below the lower bound " INT64_FORMAT,
                             judged.soft, run->problem->bound));
}

void verdict_reach(Run *run)
{
    const Finding *proof = first_finding(&run->findings, SEVERITY_IMPOSSIBLE);

    run->violations = (Violations){.rules = &run->params->rules, .listed = true};
    run->timetable = (Timetable){0};
    run->message = run->hint = NULL;
    judge_timetable(run->problem, run->genes, &run->violations);
    describe_timetable(run->problem, run->genes, &run->timetable);
    describe_people(run->problem, run->genes, &run->timetable);
    cross_check(run, proof);

    if (run->violations.total.hard == 0)
        run->status = run->violations.total.soft <= run->problem->bound ? "optimal" : "feasible";
    else if (proof) {
        run->status = "impossible";
        run->message = proof->message;
        run->hint = proof->hint ? proof->hint : "gasched_check() lists every such cause.";
    } else {
        run->status = "violations";
        run->message = describe_blockage(run);
        run->hint = run->outcome ? "Search for longer, or give one of these rules a weight. "
                                   "gasched_violations lists each breach."
                                 : "gasched_violations lists each breach.";
    }
    run->seconds = host_now() - run->params->search.started;
}
