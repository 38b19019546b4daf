/* Proofs that the exams cannot all have a slot, and warnings about the input. */
#include <string.h>

#include "engine/text.h"
#include "problems/common/proofs.h"
#include "problems/exam/exam.h"

#define MOST_COHORT_PROOFS 20
#define MOST_MATCHINGS 5000

typedef struct {
    const ExamModel *model;
    Findings *findings;
    Lists allowed; /* per block: the slots that no hard rule closes to any of its exams */
    int *ids;
} Checker;

static IntList slots_for(const Checker *checker, int exam)
{
    return list_at(&checker->allowed, checker->model->block_of[exam]);
}

static IntList courses_of(const Checker *checker, IntList exams)
{
    memmove(checker->ids, exams.items, (size_t)exams.count * sizeof(int));
    return exams_to_courses(checker->model, checker->ids, exams.count);
}

static void explain_no_slot(const Checker *checker, int e)
{
    const ExamModel *model = checker->model;
    const Exam *exam = &model->exams[e];
    Concern about = {.courses = LIST_OF(exam->course), .slot = LIST_OF(exam->pinned_slot)};
    int minutes = model->input->courses[exam->course].exam_minutes;
    if (exam_rule_is_hard(model, RULE_SLOT_LENGTH) &&
        minutes * 60 > model->calendar.longest_seconds)
        finding(checker->findings, SEVERITY_IMPOSSIBLE, about,
                "Lengthen a slot, or shorten exam_minutes.",
                "exam %s takes %d minutes, and the longest slot lasts %d", exam_name(model, e),
                minutes, model->calendar.longest_seconds / 60);
    else if (exam->pinned_slot != NONE)
        finding(checker->findings, SEVERITY_IMPOSSIBLE, about, "Move or remove the pin.",
                "exam %s is pinned to %s, which is %s", exam_name(model, e),
                SLOT_TEXT(model, exam->pinned_slot),
                exam_fits_slot(model, e, exam->pinned_slot) ? "closed to it or to its people"
                                                            : "too short for it");
    else
        finding(checker->findings, SEVERITY_IMPOSSIBLE, about,
                "Add slots, or open some in availability.",
                "exam %s has no slot: each is too short, or closed to it or to its people",
                exam_name(model, e));
}

static bool is_open(const ExamModel *model, IntList exams, int slot)
{
    FOR_EACH_IN (exam, exams)
        if (hard_part(model->slot_price[exam][slot]))
            return false;
    return true;
}

static void explain_homeless_block(const Checker *checker, IntList block)
{
    const ExamModel *model = checker->model;
    int before = checker->findings->count;
    FOR_EACH_IN (exam, block) {
        int slot = 0;
        while (slot < model->n_slots && !is_open(model, LIST_OF(exam), slot))
            slot++;
        if (slot == model->n_slots)
            explain_no_slot(checker, exam);
    }
    IntList courses = courses_of(checker, block);
    if (checker->findings->count == before)
        finding(checker->findings, SEVERITY_IMPOSSIBLE, (Concern){.courses = courses},
                "Remove a same_time relation or a pin, or open a slot to all of them.",
                "exams %s must be at the same time, and no slot is open to all of them",
                ids_phrase(model->input, ID_COURSE, courses));
}

static void find_allowed_slots(Checker *checker)
{
    const ExamModel *model = checker->model;
    int n_blocks = model->blocks.count, *start = NEW(int, n_blocks + 1);
    int *slots = NEW(int, (size_t)n_blocks * model->n_slots);
    for (int block = 0; block < n_blocks; block++) {
        start[block + 1] = start[block];
        for (int slot = 0; slot < model->n_slots; slot++)
            if (is_open(model, list_at(&model->blocks, block), slot))
                slots[start[block + 1]++] = slot;
        if (start[block + 1] == start[block])
            explain_homeless_block(checker, list_at(&model->blocks, block));
        host_poll();
    }
    checker->allowed = (Lists){n_blocks, start, slots};
}

static void refute_pair(const Checker *checker, int exam, int other, const char *why)
{
    const ExamModel *model = checker->model;
    finding(
        checker->findings, SEVERITY_IMPOSSIBLE,
        (Concern){.courses = LIST_OF_TWO(model->exams[exam].course, model->exams[other].course)},
        "Change their pins, relations or availability.", "exams %s and %s %s, but %s",
        exam_name(model, exam), exam_name(model, other), why,
        model->block_of[exam] == model->block_of[other] ? "same_time relations put them in one slot"
                                                        : "no slots open to them allow that");
}

static bool can_keep(const Checker *checker, int exam, int other, TieKind kind)
{
    const ExamModel *model = checker->model;
    if (model->block_of[exam] == model->block_of[other])
        return !exam_tie_broken(model, kind, 0, 0);
    IntList own = slots_for(checker, exam), others = slots_for(checker, other);
    FOR_EACH_IN (slot, own)
        FOR_EACH_IN (other_slot, others)
            if (!exam_tie_broken(model, kind, slot, other_slot))
                return true;
    return !own.count || !others.count;
}

static void check_pairs(const Checker *checker, int exam)
{
    static const char *const demands[] = {[TIE_DIFFERENT_TIME] = "must be at different times",
                                          [TIE_BEFORE] = "must come in that order",
                                          [TIE_JUST_BEFORE] =
                                              "must come one directly after the other",
                                          [TIE_SAME_DAY] = "must be on one day",
                                          [TIE_DIFFERENT_DAY] = "must be on different days",
                                          [TIE_SAME_ROOM] = NULL};
    const ExamModel *model = checker->model;
    host_poll();
    if (exam_rule_is_hard(model, RULE_STUDENT_CLASH) &&
        (slots_for(checker, exam).count == 1 || block_with(model, exam).count > 1) &&
        model->n_slots > 1)
        FOR_EACH_IN (other, list_at(&model->neighbours, exam))
            if (other > exam && !can_keep(checker, exam, other, TIE_DIFFERENT_TIME))
                refute_pair(checker, exam, other, "have students in common");
    FOR_EACH_TIE (tie, model, exam) {
        bool ordered = tie->kind == TIE_BEFORE || tie->kind == TIE_JUST_BEFORE;
        if (tie->price == HARD && demands[tie->kind] && (ordered || tie->other > exam) &&
            !can_keep(checker, exam, tie->other, tie->kind))
            refute_pair(checker, exam, tie->other, demands[tie->kind]);
    }
}

/* One exam of each block, in checker->ids. */
static IntList block_leaders(const Checker *checker, IntList blocks)
{
    for (int i = 0; i < blocks.count; i++)
        checker->ids[i] = list_at(&checker->model->blocks, blocks.items[i]).items[0];
    return (IntList){checker->ids, blocks.count};
}

static void check_order(const Checker *checker)
{
    const ExamModel *model = checker->model;
    Pairs pairs = {0};
    for (int exam = 0; exam < model->n_exams; exam++)
        FOR_EACH_TIE (tie, model, exam)
            if (tie->price == HARD && (tie->kind == TIE_BEFORE || tie->kind == TIE_JUST_BEFORE) &&
                model->block_of[exam] != model->block_of[tie->other])
                pairs_add(&pairs, model->block_of[exam], model->block_of[tie->other]);
    if (!pairs.count)
        return;
    Lists later = lists_from_pairs(&pairs, model->blocks.count);
    IntList cycle = find_cycle(&later), chain = cycle.count ? cycle : find_longest_chain(&later);
    IntList courses = courses_of(checker, block_leaders(checker, chain));
    const char *names = ids_phrase(model->input, ID_COURSE, courses);
    if (cycle.count)
        finding(checker->findings, SEVERITY_IMPOSSIBLE, (Concern){.courses = courses},
                "Remove one of those relations.",
                "exams %s must each come before the next, and the last before the first", names);
    else if (chain.count > model->n_slots)
        finding(checker->findings, SEVERITY_IMPOSSIBLE, (Concern){.courses = courses},
                "Add slots, or remove one of those relations.",
                "%d exams must follow one another (%s), and there are only %d slots", chain.count,
                names, model->n_slots);
    lists_free(&later);
}

/* Among exams that all clash: some with too few slots between them, as courses; or none. */
static IntList crowded_exams(const Checker *checker, IntList exams, int *n_slots)
{
    Pairs pairs = {0};
    for (int i = 0; i < exams.count; i++)
        FOR_EACH_IN (slot, slots_for(checker, exams.items[i]))
            pairs_add(&pairs, i, slot);
    Lists allowed = lists_from_pairs(&pairs, exams.count);
    Shortage shortage = {0};
    bool found = find_shortage(&allowed, checker->model->n_slots, NULL, NULL, &shortage);
    lists_free(&allowed);
    if (!found)
        return (IntList){0};
    for (int i = 0; i < shortage.items.count; i++)
        checker->ids[i] = exams.items[shortage.items.items[i]];
    *n_slots = shortage.places.count;
    return exams_to_courses(checker->model, checker->ids, shortage.items.count);
}

/* Exams with no slot at all have been reported by name. */
static bool may_be_crowded(const Checker *checker, IntList exams)
{
    int fewest = exams.count;
    FOR_EACH_IN (exam, exams)
        fewest = min_int(fewest, slots_for(checker, exam).count);
    return fewest > 0 && fewest < exams.count;
}

static int windows_to_cover(const ExamModel *model)
{
    int count = 0;
    for (int day = 0; day < model->calendar.n_days; count++) {
        IntList windows = list_at(&model->windows.of_day, day);
        day = model->windows.last_day[windows.items[windows.count - 1]] + 1;
    }
    return count;
}

/* Returns whether it proved anything. */
static bool check_cohorts(const Checker *checker)
{
    const ExamModel *model = checker->model;
    bool apart = exam_rule_is_hard(model, RULE_STUDENT_CLASH);
    int windows = exam_rule_is_hard(model, RULE_MAX_EXAMS) ? windows_to_cover(model) : 0;
    int proofs = 0, matchings = 0, n_slots = 0;
    for (int cohort = 0; cohort < model->cohorts.count && proofs < MOST_COHORT_PROOFS; cohort++) {
        IntList exams = list_at(&model->cohort_exams, cohort), crowded = {0};
        Concern about = {.students = list_at(&model->cohorts.students, cohort)};
        if (apart && may_be_crowded(checker, exams) &&
            (exams.count > model->n_slots || matchings++ < MOST_MATCHINGS))
            crowded = crowded_exams(checker, exams, &n_slots);
        if (!crowded.count &&
            !(windows && exams.count > (int64_t)windows * model->windows.limit[cohort]))
            continue;
        proofs++;
        about.courses = crowded.count ? crowded : courses_of(checker, exams);
        const char *students = ids_phrase(model->input, ID_STUDENT, about.students);
        const char *verb = about.students.count == 1 ? "has" : "have";
        if (crowded.count)
            finding(checker->findings, SEVERITY_IMPOSSIBLE, about,
                    "Add slots, or open more of them to these exams.",
                    "student%s %s %s %d exams (%s), and only %d slot%s open to them",
                    plural(about.students.count), students, verb, crowded.count,
                    ids_phrase(model->input, ID_COURSE, crowded), n_slots,
                    n_slots == 1 ? " is" : "s are");
        else
            finding(checker->findings, SEVERITY_IMPOSSIBLE, about,
                    "Add days, or raise the limit of max_exams.",
                    "student%s %s %s %d exams, and max_exams allows only %d in the whole period",
                    plural(about.students.count), students, verb, exams.count,
                    windows * model->windows.limit[cohort]);
    }
    return proofs > 0;
}

static Lists clashing_blocks(const ExamModel *model)
{
    Pairs pairs = {0};
    for (int exam = 0; exam < model->n_exams; exam++) {
        if (exam_rule_is_hard(model, RULE_STUDENT_CLASH))
            FOR_EACH_IN (other, list_at(&model->neighbours, exam))
                pairs_add(&pairs, model->block_of[exam], model->block_of[other]);
        FOR_EACH_TIE (tie, model, exam)
            if (tie->price == HARD && exam_tie_broken(model, tie->kind, 0, 0))
                pairs_add(&pairs, model->block_of[exam], model->block_of[tie->other]);
        host_poll();
    }
    return lists_from_pairs(&pairs, model->blocks.count);
}

static void check_clique(const Checker *checker)
{
    const ExamModel *model = checker->model;
    bool plain = exam_rule_is_hard(model, RULE_STUDENT_CLASH) && !model->tie_start[model->n_exams];
    Lists graph = plain ? model->neighbours : clashing_blocks(model);
    int fewest = model->n_slots, n_slots = 0;
    for (int block = 0; block < model->blocks.count; block++)
        fewest = min_int(fewest, list_at(&checker->allowed, block).count);
    Clique clique = find_clique(&graph, NULL, max_int(fewest, 1));
    if (!plain)
        lists_free(&graph);
    IntList exams = block_leaders(checker, clique.members);
    IntList crowded =
        may_be_crowded(checker, exams) ? crowded_exams(checker, exams, &n_slots) : (IntList){0};
    if (crowded.count)
        finding(checker->findings, SEVERITY_IMPOSSIBLE, (Concern){.courses = crowded},
                "Add slots, or give student_clash a weight to allow a few clashes.",
                "%d exams (%s) all clash with one another, and only %d slot%s open to them",
                crowded.count, ids_phrase(model->input, ID_COURSE, crowded), n_slots,
                n_slots == 1 ? " is" : "s are");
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
    return exam_rule_is_hard(model, RULE_TWO_IN_A_DAY) ? min_int(most, 2 * model->calendar.n_days)
                                                       : most;
}

static void check_spacing(const Checker *checker)
{
    const ExamModel *model = checker->model;
    const Layer *hard = hard_layer(model);
    if (!hard || !exam_rule_is_hard(model, RULE_STUDENT_CLASH))
        return;
    int most = most_spaced_exams(model, hard);
    Clique clique = find_clique(&model->neighbours, NULL, most);
    if (clique.members.count <= most)
        return;
    IntList courses = courses_of(checker, clique.members);
    finding(checker->findings, SEVERITY_IMPOSSIBLE, (Concern){.courses = courses},
            "Add days, or give the rules about spacing a weight instead of making them hard.",
            "every two of %d exams (%s) share students, and the hard rules about spacing leave "
            "time for only %d",
            courses.count, ids_phrase(model->input, ID_COURSE, courses), most);
}

static void check_pins(const ExamModel *model, Findings *findings)
{
    for (int i = 0; i < model->input->n_pins; i++) {
        const PinRow *pin = &model->input->pins[i];
        if (pin->course == NONE || (pin->slot == NONE && pin->room == NONE))
            continue;
        int exam = model->exam_of[pin->course];
        Concern about = {.courses = LIST_OF(pin->course), .slot = LIST_OF(pin->slot)};
        const char *name = id_text(model->input, ID_COURSE, pin->course);
        if (exam == NONE || pin->meeting > 1)
            finding(findings, SEVERITY_WARNING, about,
                    "An exam's pin has no meeting, or meeting 1.",
                    "a pin of course %s is ignored, since %s", name,
                    exam == NONE ? "the course has no exam" : "it is for a later meeting");
        else if (pin->slot != NONE && pin->slot != model->exams[exam].pinned_slot)
            finding(findings, SEVERITY_ERROR, about, "Remove one of the pins.",
                    "exam %s is pinned to both %s and %s", name,
                    SLOT_TEXT(model, model->exams[exam].pinned_slot), SLOT_TEXT(model, pin->slot));
        else if (pin->room != NONE && !model->exams[exam].parts)
            finding(findings, SEVERITY_WARNING, about, "Remove the room from the pin.",
                    "exam %s is pinned to a room, but takes none", name);
    }
}

static void warn(const ExamModel *model, Findings *findings)
{
    const Input *input = model->input;
    if (input->n_slots && !day_is_date(input->slots[0].day))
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
    Checker checker = {model, findings, .ids = NEW(int, model->n_exams)};
    check_pins(model, findings);
    find_allowed_slots(&checker);
    exam_check_seats(model, &checker.allowed, findings);
    for (int exam = 0; exam < model->n_exams; exam++)
        check_pairs(&checker, exam);
    check_order(&checker);
    if (!check_cohorts(&checker))
        check_clique(&checker);
    if (!first_finding(findings, SEVERITY_IMPOSSIBLE))
        check_spacing(&checker);
    warn(model, findings);
    lists_free(&checker.allowed);
    host_free(checker.ids);
}
