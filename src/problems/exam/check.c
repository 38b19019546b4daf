/* Proofs about the spacing of exams, beside those that all problems share; and warnings. */
#include "problems/exam/office/office.h"

#define MOST_COHORT_PROOFS 20

/* Per block: the slots that are open to all its exams. */
static Lists block_slots(const ExamModel *model, const Check *check)
{
    Pairs pairs = {0};
    for (int block = 0; block < model->blocks.count; block++, host_poll())
        for (int slot = 0; slot < model->n_slots; slot++) {
            bool open = true;
            FOR_EACH_IN (exam, list_at(&model->blocks, block))
                open &= has_slot(check->reach[exam].starts, slot);
            if (open)
                pairs_add(&pairs, block, slot);
        }
    return lists_from_pairs(&pairs, model->blocks.count);
}

static void check_windows(const ExamModel *model, Check *check)
{
    int windows = 0; /* that cover the period */
    for (int day = 0; day < model->base.calendar.n_days; windows++) {
        IntList own = list_at(&model->windows.of_day, day);
        day = model->windows.last_day[own.items[own.count - 1]] + 1;
    }
    for (int cohort = 0, proofs = 0;
         cohort < model->base.cohorts.count && proofs < MOST_COHORT_PROOFS; cohort++) {
        IntList exams = list_at(&model->cohort_exams, cohort),
                students = list_at(&model->base.cohorts.students, cohort);
        if (exams.count <= (int64_t)windows * model->windows.limit[cohort])
            continue;
        proofs++;
        finding(check->findings, SEVERITY_IMPOSSIBLE,
                (Concern){.courses = courses_of_events(check, exams), .students = students},
                "Add days, or raise the limit of max_exams.",
                "%s %d exams, and max_exams allows only %d in the whole period.",
                who_has(check->input, ID_STUDENT, students), exams.count,
                windows * model->windows.limit[cohort]);
    }
}

/* No student can sit more exams than this and keep the hard rules about spacing. */
static int most_spaced_exams(const ExamModel *model, const Layer *hard)
{
    int *from = NEW(int, model->n_slots + 1); /* the most, from each slot on */
    for (int slot = model->n_slots - 1; slot >= 0; slot--) {
        int next = slot + 1;
        while (next < model->n_slots && hard->kernel[slot * model->stride + next])
            next++;
        from[slot] = max_int(from[slot + 1], 1 + from[next]);
    }
    int most = from[0];
    host_free(from);
    return exam_rule_is_hard(model, RULE_TWO_IN_A_DAY)
               ? min_int(most, 2 * model->base.calendar.n_days)
               : most;
}

static void check_spacing(const ExamModel *model, Check *check)
{
    const Layer *hard = hard_layer(model);
    if (!hard || !exam_rule_is_hard(model, RULE_STUDENT_CLASH))
        return;
    int most = most_spaced_exams(model, hard);
    Clique clique = find_clique(&model->neighbours, NULL, most);
    if (clique.members.count <= most)
        return;
    IntList courses = courses_of_events(check, clique.members);
    finding(check->findings, SEVERITY_IMPOSSIBLE, (Concern){.courses = courses},
            "Add days, or give the rules about spacing a weight instead of making them hard.",
            "every two of %d exams (%s) share students, and the hard rules about spacing leave "
            "time for only %d",
            courses.count, ids_phrase(model->base.input, ID_COURSE, courses), most);
}

static void warn_of_pins(const ExamModel *model, Findings *findings)
{
    for (int i = 0; i < model->base.input->n_pins; i++) {
        const PinRow *pin = &model->base.input->pins[i];
        if (pin->course == NONE || (pin->slot == NONE && pin->room == NONE))
            continue;
        int exam = event_of(&model->base, pin->course, max_int(pin->meeting, 1));
        Concern about = {.courses = LIST_OF(pin->course), .slot = LIST_OF(pin->slot)};
        const char *name = id_text(model->base.input, ID_COURSE, pin->course);
        if (exam == NONE)
            finding(
                findings, SEVERITY_WARNING, about,
                "An exam's pin has no meeting, or meeting 1, or that of a paper in exam_papers.",
                "a pin of course %s is ignored, since %s", name,
                !model->base.courses[pin->course].meetings ? "the course has no exam"
                                                           : "it is for a later meeting");
        else if (pin->room != NONE && !model->exams[exam].parts)
            finding(findings, SEVERITY_WARNING, about, "Remove the room from the pin.",
                    "exam %s is pinned to a room, but takes none", name);
    }
}

static void warn(const ExamModel *model, Findings *findings)
{
    const Input *input = model->base.input;
    if (input->n_slots && !model->base.calendar.is_dated)
        finding(findings, SEVERITY_WARNING, (Concern){0}, "Give dates in slots.day.",
                "the slots have weekdays, not dates, so all exams are put in one week");
    if (model->n_exams && !input->n_registrations)
        finding(findings, SEVERITY_WARNING, (Concern){0}, "Add rows to registrations.",
                "there are no registrations, so no exams are kept apart for their students");
    if (model->n_exams && input->has_rooms && !input->n_rooms)
        finding(findings, SEVERITY_WARNING, (Concern){0},
                "Add rooms, or pass \"tables\": {\"rooms\": null}.",
                "rooms is empty, so the exams get no rooms");
}

void exam_check(const Problem *problem, Findings *findings)
{
    const ExamModel *model = (const ExamModel *)problem;
    warn_of_pins(model, findings);
    Check check = check_begin(&model->base, findings);
    Lists allowed = block_slots(model, &check);
    exam_check_seats(model, &allowed, findings);
    office_check(model, &check, &allowed);
    if (exam_rule_is_hard(model, RULE_MAX_EXAMS))
        check_windows(model, &check);
    check_end(&check);
    if (!first_finding(findings, SEVERITY_IMPOSSIBLE))
        check_spacing(model, &check);
    warn(model, findings);
    lists_free(&allowed);
}
