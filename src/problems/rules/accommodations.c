/*
 * What accommodations add to the rules. Extra time must fit, and must find its student and its
 * rooms free. A party apart needs rooms that suit it. shared_rooms.c judges its company there.
 */
#include "problems/common/parties.h"
#include "problems/rules/hooks.h"

static const RuleSpec specs[] = {
    {PROBLEM_EXAM, RULE_ACCOMMODATION, MODE_HARD, 1000,
     "a room lacks a feature that a student in it needs; or in each slot, a student who must sit "
     "alone does not"},
};

/* An exam without minutes fits any slot, and so does its extra time, up to midnight. */
static bool extra_time_fits(const Model *model, int event, int slot)
{
    Time time = event_time(model, event, slot);
    int overrun = rule_of(model, RULE_SLOT_LENGTH)->settings[SLOT_LENGTH_OVERRUN_MINUTES];
    return time.ends <= SECONDS_A_DAY &&
           (model->events[event].minutes == NONE ||
            calendar_span(&model->calendar, slot,
                          max_int((time.ends - time.starts) / 60 - overrun, 0))
                .fits);
}

/* Where the exam itself is too long, that says it all. */
static const Allowance *longest_misfit(const Model *model, int exam, int slot)
{
    const Allowance *longest = NULL;
    FOR_EACH_ALLOWANCE (allowance, model, exam)
        if (model->events[allowance->event].extra_percent >
                (longest ? model->events[longest->event].extra_percent : 0) &&
            !extra_time_fits(model, allowance->event, slot))
            longest = allowance;
    return longest && event_span(model, exam, slot).fits ? longest : NULL;
}

/* What someone's presence costs for as long as an event lasts, less what its exam has paid. */
static Cost further_presence(const Model *model, IdKind kind, int id, int event, int paid, int slot)
{
    if (event == paid)
        return 0;
    return presence_price(model, kind, id, event, slot) -
           (paid == NONE ? 0 : presence_price(model, kind, id, paid, slot));
}

static Cost student_price(const Model *model, const Allowance *allowance, int slot)
{
    Cost price = further_presence(model, ID_STUDENT, allowance->student, allowance->event,
                                  allowance->exam, slot);
    int course = model->meetings[allowance->exam].course;
    return price ? price + soft_part(price) *
                               (registered_headcount(model, allowance->student, course) - 1)
                 : 0;
}

int overrunning_student(const Model *model, int exam, int slot)
{
    const Allowance *misfit =
        rule_is_hard(model, RULE_SLOT_LENGTH) ? longest_misfit(model, exam, slot) : NULL;
    FOR_EACH_ALLOWANCE (allowance, model, exam)
        if (!misfit && hard_part(student_price(model, allowance, slot)))
            misfit = allowance;
    return misfit ? misfit->student : NONE;
}

static void price_starts(Starts *starts)
{
    const Model *model = starts->model;
    int exam = (int)(starts->event - model->events);
    if (model->id != PROBLEM_EXAM ||
        model->first_allowance[exam] == model->first_allowance[exam + 1])
        return;
    for (int slot = 0; slot < model->calendar.n_slots; slot++) {
        starts->prices[slot] +=
            rule_price(rule_of(model, RULE_SLOT_LENGTH), longest_misfit(model, exam, slot) != NULL);
        FOR_EACH_ALLOWANCE (allowance, model, exam) {
            starts->prices[slot] += student_price(model, allowance, slot);
            check_cost_range(RULE_UNAVAILABLE, (double)soft_part(starts->prices[slot]));
            check_breach_count(RULE_UNAVAILABLE, (double)hard_part(starts->prices[slot]));
        }
    }
}

Cost party_room_price(const Model *model, const Party *party, int room)
{
    const Features *features = &model->input->rooms[room].features;
    return rule_price(rule_of(model, RULE_ROOM_FIT),
                      !features_cover(features, &model->events[party->exam].features)) +
           rule_price(rule_of(model, RULE_ACCOMMODATION),
                      !features_cover(features, &party->features));
}

static void judge_absence(Judge *judge, IdKind kind, int id, int exam, Time time, Cost price)
{
    if (!price)
        return;
    SlotRow taken = {.day = time.day,
                     .starts = time.starts,
                     .ends = max_int(time.ends, judge->input->slots[time.end - 1].ends)};
    const HoldRow *hold = find_hold(judge->model, kind, id, taken, 0);
    Concern about = concern_with(about_event(judge, exam), kind, (IntList){&id, 1});
    char *need = text_format("For an accommodation in exam %s, %s %s is needed from %s until %s",
                             event_name(judge, exam), kind == ID_ROOM ? "room" : "student",
                             id_text(judge->input, kind, id), time_name(judge, time.slot).text,
                             clock_text(time.ends).text);
    record_violation(judge->violations, hold ? RULE_AROUND : RULE_UNAVAILABLE,
                     (Score){hard_part(price), 0}, about, "%s, but is %s%s.", need,
                     hold ? "taken by " : "not available",
                     hold ? id_text(judge->input, ID_BOOKING, hold->booking) : "");
    record_violation(judge->violations, RULE_PREFERENCE, (Score){0, soft_part(price)}, about,
                     "%s, which goes against a wish in availability.", need);
    host_free(need);
}

static void judge_extra_time(Judge *judge, const Allowance *allowance)
{
    const Model *model = judge->model;
    int exam = allowance->exam, student = allowance->student;
    Time usual = judge->sittings[exam].time, own = event_time(model, allowance->event, usual.slot);
    judge_absence(judge, ID_STUDENT, student, exam, own, student_price(model, allowance, own.slot));
    FOR_EACH_IN (course, list_at(&model->student_courses, student))
        FOR_EACH_IN (next, list_at(&model->course_events, course)) {
            Time time = judge->sittings[next].time;
            if (time.day != own.day || time.starts < usual.ends || time.starts >= own.ends)
                continue;
            violation(judge->violations, RULE_STUDENT_CLASH,
                      registered_headcount(model, student, course),
                      (Concern){.courses = LIST_OF_TWO(model->meetings[exam].course, course),
                                .students = LIST_OF(student),
                                .slot = LIST_OF(time.slot)},
                      "Student %s has extra time in exam %s until %s, but exam %s starts at %s.",
                      id_text(judge->input, ID_STUDENT, student), event_name(judge, exam),
                      clock_text(own.ends).text, event_name(judge, next),
                      time_name(judge, time.slot).text);
        }
}

static void judge_room_apart(Judge *judge, const Party *party, int room, Concern about)
{
    const RoomRow *row = &judge->input->rooms[room];
    const char *exam = event_name(judge, party->exam), *name = room_name(judge, room);
    const char *who = who_has(judge->input, ID_STUDENT, party->students);
    about.room = LIST_OF(room);
    violation(judge->violations, RULE_ACCOMMODATION,
              !features_cover(&row->features, &party->features), about,
              "%s room %s for exam %s, which lacks a feature of the accommodation.", who, name,
              exam);
    violation(judge->violations, RULE_ROOM_FIT,
              !features_cover(&row->features, &judge->model->events[party->exam].features), about,
              "%s room %s for exam %s, which lacks a feature that the exam needs.", who, name,
              exam);
    violation(judge->violations, RULE_ROOM_PENALTY, row->penalty, about,
              "%s room %s for exam %s, which has a penalty of %d.", who, name, exam, row->penalty);
}

static void judge_party(Judge *judge, int number)
{
    const Model *model = judge->model;
    const Party *party = &model->parties[number];
    const Sitting *sitting = &judge->sittings[number];
    Time time = event_time(model, party->held, sitting->time.slot);
    bool is_main = number == party->exam;
    Concern about = concern_with(about_event(judge, party->exam), ID_STUDENT, party->students);
    bool has_moved = party->home.count != sitting->n_parts;
    for (int i = 0; i < sitting->n_parts; i++) {
        int room = sitting->parts[i].room;
        judge_absence(judge, ID_ROOM, room, party->exam, time,
                      further_presence(model, ID_ROOM, room, party->held,
                                       is_main ? party->exam : NONE, time.slot));
        if (!is_main)
            judge_room_apart(judge, party, room, about);
        has_moved |= list_find(party->home, room) == NONE;
    }
    about.room = (IntList){0};
    if (party->home.count && has_moved)
        violation_priced(judge->violations, RULE_CHANGES, change_price(model, CHANGES_ROOM), about,
                         "%s moved from room%s %s for exam %s.",
                         who_has(judge->input, ID_STUDENT, party->students),
                         plural(party->home.count), ids_phrase(judge->input, ID_ROOM, party->home),
                         event_name(judge, party->exam));
}

static void judge_all(Judge *judge)
{
    const Model *model = judge->model;
    for (int exam = 0; exam < model->n_events && judge->input->n_accommodations; exam++) {
        int slot = judge->sittings[exam].time.slot;
        const Allowance *misfit = longest_misfit(model, exam, slot);
        if (misfit)
            violation(judge->violations, RULE_SLOT_LENGTH, 1,
                      concern_with(about_event(judge, exam), ID_STUDENT, LIST_OF(misfit->student)),
                      "Student %s has extra time in exam %s until %s, which does not fit from %s.",
                      id_text(judge->input, ID_STUDENT, misfit->student), event_name(judge, exam),
                      clock_text(event_time(model, misfit->event, slot).ends).text,
                      time_name(judge, slot).text);
        FOR_EACH_ALLOWANCE (allowance, model, exam)
            judge_extra_time(judge, allowance);
        FOR_EACH_PARTY (party, model, exam)
            judge_party(judge, party);
        host_poll();
    }
}

const Family accommodations_family = {SPECS(specs), .judge = judge_all,
                                      .price_starts = price_starts};
