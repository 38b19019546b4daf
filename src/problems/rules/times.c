/* The rules about an event's own time. */
#include "problems/rules/hooks.h"

enum { LAST_SLOT_PER };
enum { PER_STUDENT, PER_MEETING };
enum { FRONT_LOAD_EXAMS, FRONT_LOAD_SLOTS };

static const char *const per_words[] = {"student", "meeting", NULL};
static const char *const span_words[] = {"auto", "always", "never", NULL};

static const RuleSpec specs[] = {
    {PROBLEM_COURSE, RULE_SLOT_LENGTH, MODE_HARD, 1000,
     "a meeting is longer than its slot and those that follow it without a break",
     .settings = {{"break_minutes", USUAL_BREAK_MINUTES},
                  {"span", SPAN_AUTO, .words = span_words}}},
    {PROBLEM_EXAM, RULE_SLOT_LENGTH, MODE_HARD, 1000,
     "an exam is longer than its slot, or with span than an unbroken row from there; extra time "
     "may go overrun_minutes further",
     .settings = {{"break_minutes", USUAL_BREAK_MINUTES},
                  {"span", SPAN_NEVER, .words = span_words},
                  {"overrun_minutes", 0, 24 * 60}}},
    {PROBLEM_DEFENCE, RULE_SLOT_LENGTH, MODE_HARD, 1000,
     "a defence's minutes fit neither its slot nor an unbroken row from there",
     .settings = {{"break_minutes", USUAL_BREAK_MINUTES},
                  {"span", SPAN_AUTO, .words = span_words}}},
    {PROBLEM_COURSE, RULE_SLOT_PENALTY, MODE_SOFT, 1,
     "the penalty of each slot that a meeting takes"},
    {PROBLEM_EXAM, RULE_SLOT_PENALTY, MODE_SOFT, 1, "the slot's penalty, for each exam in it"},
    {PROBLEM_DEFENCE, RULE_SLOT_PENALTY, MODE_SOFT, 1,
     "the penalty of the slot in which a defence starts, and of no other that it takes"},
    {PROBLEM_COURSE, RULE_START_PENALTY, MODE_SOFT, 1,
     "the start_penalty of the slot in which a meeting begins"},
    {PROBLEM_EXAM, RULE_START_PENALTY, MODE_SOFT, 1,
     "the start_penalty of the slot in which an exam begins"},
    {PROBLEM_DEFENCE, RULE_START_PENALTY, MODE_SOFT, 1,
     "the start_penalty of the slot in which a defence begins"},
    {PROBLEM_COURSE, RULE_PATTERN_PENALTY, MODE_SOFT, 1,
     "the penalty of the row of time_patterns that a class takes"},
    {PROBLEM_COURSE, RULE_LAST_SLOT, MODE_SOFT, 1,
     "a meeting takes a day's last slot: for each student, or once",
     .settings = {{"per", PER_STUDENT, .words = per_words}}},
    {PROBLEM_EXAM, RULE_FRONT_LOAD, MODE_OFF, 100,
     "one of the largest exams (by default a tenth) is in one of the last slots (by default a "
     "third)",
     .settings = {{"exams", NONE}, {"slots", NONE}}},
};

static void prepare(Model *model)
{
    for (int slot = 0; slot < model->calendar.n_slots; slot++)
        rule_check_range(model->rules, RULE_SLOT_PENALTY,
                         (double)model->input->slots[slot].penalty *
                             (model->id == PROBLEM_COURSE ? model->calendar.most_a_day : 1));
    for (int slot = 0; slot < model->calendar.n_slots; slot++)
        rule_check_range(model->rules, RULE_START_PENALTY, model->input->slots[slot].start_penalty);
    for (const Event *event = model->events; event < model->events + model->n_events; event++)
        for (int i = 0; i < event->offers.count; i++)
            rule_check_range(model->rules, RULE_PATTERN_PENALTY, event->offer_penalties[i]);
    if (!rule_is_on(model, RULE_FRONT_LOAD))
        return;
    int exams = rule_of(model, RULE_FRONT_LOAD)->settings[FRONT_LOAD_EXAMS];
    int64_t *keys = NEW(int64_t, model->n_events);
    for (int exam = 0; exam < model->n_events; exam++)
        keys[exam] = -model->events[exam].size;
    int *order = order_by_key(keys, model->n_events);
    for (int i = 0; i < model->n_events; i++)
        model->events[order[i]].is_large = i < (exams == NONE ? (model->n_events + 9) / 10 : exams);
    FREE_ALL(order, keys);
}

static bool is_late(const Model *model, const Event *event, int slot)
{
    int slots = rule_of(model, RULE_FRONT_LOAD)->settings[FRONT_LOAD_SLOTS];
    int n_slots = model->calendar.n_slots;
    return event->is_large && slot >= n_slots - (slots == NONE ? n_slots / 3 : slots);
}

static bool ends_the_day(const Model *model, int end)
{
    return rule_is_on(model, RULE_LAST_SLOT) &&
           end == model->calendar.first_slot[model->calendar.day[end - 1] + 1];
}

static bool counts_students(const Model *model)
{
    return rule_of(model, RULE_LAST_SLOT)->settings[LAST_SLOT_PER] == PER_STUDENT;
}

/* When hard, the registered students are one breach, and each who is given the class another. */
static void judge_last_slot(Judge *judge, int event)
{
    const Model *model = judge->model;
    IntList courses = model->events[event].courses;
    Heads heads = heads_of(model, gather(&judge->some_cohorts, &model->course_cohorts, courses));
    int64_t breaches = heads.count > 0;
    FOR_EACH_IN (student, gather(&judge->people, &judge->course_requesters, courses)) {
        APPEND(heads.items, heads.count) = student;
        heads.headcount += model->demand.headcount[student];
        breaches++;
    }
    Concern about = about_event(judge, event);
    about.students = sort_ints(heads.items, heads.count);
    violation_scored(judge->violations, RULE_LAST_SLOT, counts_students(model) ? breaches : 1,
                     counts_students(model) ? heads.headcount : 1, about,
                     "Course %s takes the day's last slot, %s.", event_name(judge, event),
                     time_name(judge, judge->sittings[event].time.end - 1).text);
    host_free(heads.items);
}

static void judge_offer(Judge *judge, int event)
{
    const Event *own = &judge->model->events[event];
    int slot = judge->sittings[event].time.slot;
    int penalty = own->offer_penalties[list_find(own->offers, slot)];
    if (penalty)
        violation(judge->violations, RULE_PATTERN_PENALTY, penalty, about_event(judge, event),
                  "Course %s is at %s, which has a penalty of %d.", event_name(judge, event),
                  time_name(judge, slot).text, penalty);
}

static void judge_event(Judge *judge, int event)
{
    const Model *model = judge->model;
    const Event *own = &model->events[event];
    Time time = judge->sittings[event].time;
    if (own->minutes != NONE && time.ends - time.starts < own->minutes * 60)
        violation(judge->violations, RULE_SLOT_LENGTH, 1, about_event(judge, event),
                  "%s %s needs %d minutes, but from %s it has only %d.", course_title(model),
                  event_name(judge, event), own->minutes, time_name(judge, time.slot).text,
                  (time.ends - time.starts) / 60);
    if (own->offers.count) {
        judge_offer(judge, event);
        return;
    }
    for (int slot = time.slot; slot < (model->id == PROBLEM_COURSE ? time.end : time.slot + 1);
         slot++)
        if (judge->input->slots[slot].penalty)
            violation(judge->violations, RULE_SLOT_PENALTY, judge->input->slots[slot].penalty,
                      about_event(judge, event), "%s %s is at %s, which has a penalty of %d.",
                      course_title(model), event_name(judge, event), time_name(judge, slot).text,
                      judge->input->slots[slot].penalty);
    int penalty = judge->input->slots[time.slot].start_penalty;
    if (penalty)
        violation(judge->violations, RULE_START_PENALTY, penalty, about_event(judge, event),
                  "%s %s begins at %s, where a start has a penalty of %d.", course_title(model),
                  event_name(judge, event), time_name(judge, time.slot).text, penalty);
    if (ends_the_day(model, time.end))
        judge_last_slot(judge, event);
    if (is_late(model, own, time.slot))
        violation(judge->violations, RULE_FRONT_LOAD, 1, about_event(judge, event),
                  "Exam %s is one of the largest, with %lld student%s, and is late, at %s.",
                  event_name(judge, event), (long long)own->size, plural(own->size),
                  time_name(judge, time.slot).text);
}

Cost late_class_price(const Model *model, int end, int64_t headcount)
{
    return ends_the_day(model, end) && counts_students(model)
               ? rule_price(rule_of(model, RULE_LAST_SLOT), headcount)
               : 0;
}

static void price_starts(Starts *starts)
{
    const Model *model = starts->model;
    int64_t heads = !counts_students(model);
    if (rule_is_on(model, RULE_LAST_SLOT) && counts_students(model))
        FOR_EACH_IN (cohort,
                     gather(&starts->cohorts, &model->course_cohorts, starts->event->courses))
            heads += model->cohorts.headcount[cohort];
    rule_check_range(model->rules, RULE_LAST_SLOT, (double)heads);
    for (int slot = 0; slot < model->calendar.n_slots; slot++) {
        Span span = starts->spans[slot];
        Cost price =
            rule_price(rule_of(model, RULE_SLOT_LENGTH), !span.fits) +
            rule_price(rule_of(model, RULE_START_PENALTY),
                       model->input->slots[slot].start_penalty) +
            rule_price(rule_of(model, RULE_FRONT_LOAD), is_late(model, starts->event, slot)) +
            rule_price(rule_of(model, RULE_LAST_SLOT),
                       ends_the_day(model, slot + span.slots) * heads);
        for (int i = 0; i < (model->id == PROBLEM_COURSE ? span.slots : 1); i++)
            price += rule_price(rule_of(model, RULE_SLOT_PENALTY),
                                model->input->slots[slot + i].penalty);
        starts->prices[slot] += price;
    }
}

static void price_offers(Starts *starts)
{
    const Model *model = starts->model;
    const Event *event = starts->event;
    for (int i = 0; i < event->offers.count; i++) {
        const ListedTime *time = listed_time(model, event->offers.items[i]);
        starts->prices[i] +=
            rule_price(rule_of(model, RULE_PATTERN_PENALTY), event->offer_penalties[i]) +
            rule_price(rule_of(model, RULE_SLOT_LENGTH),
                       time->ends - time->starts < event->minutes * 60);
    }
}

static void warn_of_dated_weeks(const Model *model, Findings *findings)
{
    bool given = false;
    for (int course = 0; course < model->n_courses; course++)
        given |= model->courses[course].weeks != 0;
    for (int i = 0; i < model->input->n_meetings; i++)
        given |= model->input->meetings[i].weeks != 0;
    if (given && model->calendar.is_dated && model->id != PROBLEM_EXAM)
        finding(findings, SEVERITY_WARNING, (Concern){0},
                "Give weekdays in slots.day, or keep a course from some dates in availability.",
                "The slots have dates, so each meeting is held once, and its weeks are not read.");
}

const Family times_family = {SPECS(specs),
                             prepare,
                             warn_of_dated_weeks,
                             .judge_event = judge_event,
                             .price_starts = price_starts,
                             .price_offers = price_offers};
