/*
 * Each room with students in it needs invigilators. The search only makes sure that a roster
 * exists, in exam/office/cover.c; exam/office/roster.c then draws one up.
 */
#include "problems/common/parties.h"
#include "problems/rules/hooks.h"

static const RuleSpec specs[] = {
    {PROBLEM_EXAM, RULE_INVIGILATION, MODE_HARD, 1000,
     "where there are invigilators, each one that a slot lacks: a room needs one for every so many "
     "students, and at_least that many",
     .settings = {{"students", 50}, {"at_least", 1}}},
    {PROBLEM_EXAM, RULE_DUTIES, MODE_SOFT, 10, "each invigilator that a room needs in a slot"},
};

bool has_invigilators(const Model *model)
{
    return model->input->n_invigilators && model->n_rooms && rule_is_on(model, RULE_INVIGILATION);
}

static void prepare(Model *model)
{
    if (!has_invigilators(model))
        return;
    const int *settings = rule_of(model, RULE_INVIGILATION)->settings;
    if (settings[INVIGILATION_STUDENTS] < 1)
        host_fail(FAIL_PARAMETER, "Give the most students that one invigilator watches.",
                  "setting students of rule invigilation must be at least 1");
    double all = 0;
    for (int exam = 0; exam < model->n_events; exam++) {
        double heads = model->calendar.most_a_day *
                       ((double)model->events[exam].size / settings[INVIGILATION_STUDENTS] +
                        (1.0 + settings[INVIGILATION_AT_LEAST]) *
                            (double)min_int64(model->events[exam].size, model->n_rooms));
        rule_check_range(model->rules, RULE_DUTIES, heads);
        rule_check_range(model->rules, RULE_INVIGILATION, heads);
        rule_check_breaches(model->rules, RULE_INVIGILATION, heads / model->calendar.most_a_day);
        if ((all += heads) > INT32_MAX)
            host_fail(FAIL_LIMIT, "Raise its setting students, or lower at_least.",
                      "rule invigilation could ask for more than the limit of %d duties",
                      INT32_MAX);
    }
}

/* A duty lasts its slot, and as far as an exam or its extra time may go into the pause after it. */
static SlotRow duty_time(const Model *model, int slot)
{
    const Calendar *calendar = &model->calendar;
    SlotRow time = calendar->slots[slot];
    int overrun = rule_of(model, RULE_SLOT_LENGTH)->settings[SLOT_LENGTH_OVERRUN_MINUTES];
    bool runs_on = calendar->span != SPAN_NEVER && slot + 1 < calendar->n_slots &&
                   calendar->day[slot + 1] == calendar->day[slot] &&
                   calendar->joins[calendar->day[slot]] >> calendar->position[slot + 1] & 1;
    time.ends = runs_on ? calendar->slots[slot + 1].starts
                        : min_int(time.ends + 60 * overrun, with_pause(model, slot).ends);
    return time;
}

/* A `no` without a weight of its own keeps them away, even where `unavailable` is soft. */
Willingness willingness(const Model *model, int lecturer, int slot)
{
    if (!model->levels[ID_LECTURER][lecturer])
        return WILLING;
    const Lists *rows =
        model->exceptions[ID_LECTURER] ? &model->exceptions[ID_LECTURER][lecturer] : NULL;
    bool counts = rule_is_on(model, RULE_UNAVAILABLE);
    Level level = level_at(model, ID_LECTURER, lecturer, slot);
    bool minds = level == LEVEL_LOW;
    SlotRow duty = duty_time(model, slot);
    if ((level == LEVEL_NO && counts) ||
        (booking_in(model, ID_LECTURER, lecturer, slot) != SLOT_FREE &&
         find_hold(model, ID_LECTURER, lecturer, duty, 0)))
        return AWAY;
    FOR_EACH_IN (index, rows && rows->count ? list_at(rows, slot) : (IntList){0}) {
        const AvailabilityRow *row = &model->input->availability[index];
        if (row->starts >= (row->at_start ? duty.starts + 1 : duty.ends))
            continue;
        if (row->weight == WEIGHT_HARD || (row->weight == NONE && row->level == LEVEL_NO && counts))
            return AWAY;
        minds = true;
    }
    return minds ? RELUCTANT : WILLING;
}

static bool sits_an_exam(const Judge *judge, int lecturer, int slot)
{
    const Model *model = judge->model;
    int student = model->as_student[lecturer];
    FOR_EACH_IN (course, student == NONE ? (IntList){0} : list_at(&model->student_courses, student))
        FOR_EACH_IN (exam, list_at(&model->course_events, course)) {
            Time time = sitting_time(model, exam, student, judge->sittings[exam].time.slot);
            if (time.slot <= slot && slot < time.end)
                return true;
        }
    return false;
}

/* Whoever is on the roster counts only if they can be there. */
static int count_present(const Judge *judge, int slot, int *duties)
{
    int present = 0;
    FOR_EACH_IN (index, list_at(&judge->layout->invigilators, slot)) {
        const InvigilatorRow *row = &judge->input->invigilators[index];
        present += willingness(judge->model, row->lecturer, slot) != AWAY &&
                   !sits_an_exam(judge, row->lecturer, slot) &&
                   (row->max_duties == NONE || duties[index]++ < row->max_duties);
    }
    return present;
}

static void judge_all(Judge *judge)
{
    const Model *model = judge->model;
    if (!has_invigilators(model))
        return;
    int count, *duties = NEW(int, judge->input->n_invigilators);
    RoomUse *uses = list_room_uses(judge->layout, &count);
    for (int first = 0, end = 0; first < count; host_poll()) {
        int slot = uses[first].slot, needed = 0, rooms = 0;
        for (; first < count && uses[first].slot == slot; first = end) {
            int students = 0;
            end = end_of_room(uses, count, first);
            for (int i = first; i < end; i++)
                students += uses[i].seats;
            needed += invigilators_for(model, students);
            rooms += students > 0;
        }
        int present = count_present(judge, slot, duties), lacking = max_int(needed - present, 0);
        Concern about = {.slot = LIST_OF(slot)};
        violation_scored(
            judge->violations, RULE_INVIGILATION, lacking, lacking, about,
            "The %d room%s in use at %s need%s %d invigilator%s, but only %d can be had.", rooms,
            plural(rooms), time_name(judge, slot).text, rooms == 1 ? "s" : "", needed,
            plural(needed), present);
        violation_scored(judge->violations, RULE_DUTIES, needed, needed, about,
                         "The %d room%s in use at %s take%s %d invigilator%s.", rooms,
                         plural(rooms), time_name(judge, slot).text, rooms == 1 ? "s" : "", needed,
                         plural(needed));
    }
    FREE_ALL(uses, duties);
}

const Family invigilation_family = {SPECS(specs), prepare, .judge = judge_all};
