/* The rules about the papers of one exam. The search prices them as links, in exam/graph.c. */
#include "problems/rules/hooks.h"

static const RuleSpec specs[] = {
    {PROBLEM_EXAM, RULE_PAPER_CLASH, MODE_HARD, 1000,
     "two papers of one exam overlap, whoever sits them"},
    {PROBLEM_EXAM, RULE_PAPER_ORDER, MODE_SOFT, 10000,
     "a paper starts before the one with the number before it", .intrinsic = true},
};

static void judge_event(Judge *judge, int event)
{
    const Meeting *paper = &judge->model->meetings[event];
    Time time = judge->sittings[event].time;
    for (int number = 1; number < paper->number; number++) {
        Time other = judge->sittings[event_of(judge->model, paper->course, number)].time;
        violation(judge->violations, RULE_PAPER_CLASH,
                  time.day == other.day && time.starts < other.ends && other.starts < time.ends,
                  about_event(judge, event), "Exam %s overlaps its paper %d at %s.",
                  event_name(judge, event), number, time_name(judge, time.slot).text);
        violation(judge->violations, RULE_PAPER_ORDER,
                  number == paper->number - 1 && time.slot < other.slot, about_event(judge, event),
                  "Exam %s is at %s, before its paper %d at %s.", event_name(judge, event),
                  time_name(judge, time.slot).text, number, time_name(judge, other.slot).text);
    }
}

const Family papers_family = {SPECS(specs), .judge_event = judge_event};
