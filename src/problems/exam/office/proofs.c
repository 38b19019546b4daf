/* Proofs that the parties apart cannot have rooms, or the rooms invigilators. */
#include <inttypes.h>

#include "engine/text.h"
#include "problems/common/checks/check.h"
#include "problems/exam/office/office.h"

static bool check_party(const ExamModel *model, int party, Findings *findings)
{
    const Party *own = &model->base.parties[party];
    IntList rooms = list_at(&model->rooms_apart, model->segments[party].rooms);
    bool is_whole = own->is_alone || exam_rule_is_hard(model, RULE_ROOM_SPLIT);
    int64_t seats = 0;
    FOR_EACH_IN (room, rooms)
        seats = model->capacity[room] + (is_whole ? 0 : seats);
    if (rooms.count && (seats >= own->size || !exam_rule_is_hard(model, RULE_ROOM_CAPACITY)))
        return false;
    finding(
        findings, SEVERITY_IMPOSSIBLE,
        (Concern){.courses = LIST_OF(model->exams[own->exam].course), .students = own->students},
        "Compare exam_accommodations.features, and the course's, with the rooms' features.",
        "%s an accommodation in exam %s, and %s",
        who_has(model->base.input, ID_STUDENT, own->students), exam_name(model, own->exam),
        rooms.count ? text_format("the rooms that suit it seat only %" PRId64, seats)
                    : "no room has the features for both");
    return true;
}

/* Each who sits alone takes a room, and so do the others together. */
static void check_rooms_alone(const ExamModel *model, IntList block, Findings *findings)
{
    const Model *base = &model->base;
    Pairs pairs = {0}, students = {0};
    int count = 0, others = NONE;
    FOR_EACH_IN (exam, block)
        FOR_EACH_PARTY (party, base, exam) {
            if (!base->parties[party].is_alone) {
                others = base->parties[party].size && base->events[exam].needs_room ? exam : others;
                continue;
            }
            FOR_EACH_IN (room, list_at(&model->rooms_apart, model->segments[party].rooms))
                pairs_add(&pairs, count, room);
            pairs_add(&students, count++, base->parties[party].students.items[0]);
        }
    for (int room = 0; count && others != NONE && room < model->n_rooms; room++)
        pairs_add(&pairs, count, room);
    Lists rooms = lists_from_pairs(&pairs, count + (others != NONE));
    Shortage shortage;
    if (count && find_shortage(&rooms, model->n_rooms, NULL, NULL, &shortage)) {
        int *ids = NEW(int, count), alone = 0;
        FOR_EACH_IN (item, shortage.items)
            if (item < count)
                ids[alone++] = students.items[item].item;
        finding(findings, SEVERITY_IMPOSSIBLE,
                (Concern){.courses = LIST_OF(model->exams[block.items[0]].course),
                          .students = sort_ints(ids, alone)},
                "Add small rooms, or give the rule accommodation a weight.",
                "%s to sit exam %s alone, which takes %" PRId64 " rooms%s, and only %" PRId64
                " can serve",
                who_has(base->input, ID_STUDENT, (IntList){ids, alone}),
                exam_name(model, block.items[0]), shortage.need,
                alone < shortage.items.count ? " with the other students" : "", shortage.supply);
    }
    lists_free(&rooms);
    FREE_ALL(students.items);
}

/* What some exams that share a slot ask for, wherever they sit. */
typedef struct {
    int64_t students, for_the_alone, in_own_rooms;
    Pairs pinned; /* rooms that surely have students */
} Watch;

static void add_exam(const ExamModel *model, Watch *watch, int exam)
{
    const Model *base = &model->base;
    IntList pinned = list_at(&base->pinned_rooms, exam);
    int64_t students = 0;
    FOR_EACH_PARTY (party, base, exam) {
        const Party *own = &base->parties[party];
        if (own->is_alone && exam_rule_is_hard(model, RULE_ACCOMMODATION))
            watch->for_the_alone += invigilators_for(base, (int)own->size);
        else
            students += base->events[exam].needs_room ? own->size : 0;
    }
    if (exam_rule_is_hard(model, RULE_ROOM_CLASH) ||
        (model->exams[exam].exclusive && exam_rule_is_hard(model, RULE_ROOM_EXCLUSIVE))) {
        watch->in_own_rooms += invigilators_for(base, (int)students);
        return;
    }
    watch->students += students;
    if (pinned.count == 1 && base->parties[exam].size)
        pairs_add(&watch->pinned, 0, pinned.items[0]);
}

static int64_t least_invigilators(const ExamModel *model, IntList exams)
{
    Watch watch = {0};
    FOR_EACH_IN (exam, exams)
        add_exam(model, &watch, exam);
    Lists pinned = lists_from_pairs(&watch.pinned, 1);
    int64_t shared =
        max_int64(invigilators_for(&model->base, (int)watch.students),
                  (int64_t)list_at(&pinned, 0).count * invigilators_for(&model->base, 1));
    /* No room holds more than the largest. */
    int largest = model->capacity[model->rooms_by_size[model->n_rooms - 1]];
    if (largest && exam_rule_is_hard(model, RULE_ROOM_CAPACITY))
        shared = max_int64(shared, (watch.students + largest - 1) / largest *
                                       invigilators_for(&model->base, 1));
    lists_free(&pinned);
    return shared + watch.for_the_alone + watch.in_own_rooms;
}

static const char *const staff_hint =
    "Add invigilators, change their availability or max_duties, or the settings of invigilation.";

static void report_slot(const ExamModel *model, Check *check, IntList exams, int slot, int64_t had,
                        const char *how)
{
    IntList courses = courses_of_events(check, exams);
    int64_t needed = least_invigilators(model, exams);
    finding(check->findings, SEVERITY_IMPOSSIBLE,
            (Concern){.courses = courses, .slot = LIST_OF(slot)}, staff_hint,
            "%s need%s at least %" PRId64 " invigilator%s, and %s slot %s (%s) has only %" PRId64,
            name_courses(check, courses), courses.count == 1 ? "s" : "", needed, plural(needed),
            how, id_text(check->input, ID_SLOT, slot), slot_text(&check->input->slots[slot]).text,
            had);
}

/* Returns the exams that can start in one slot only, by slot. */
static Lists check_blocks(const ExamModel *model, Check *check, const Lists *allowed,
                          const Cover *cover)
{
    Pairs fixed = {0};
    for (int block = 0, reported = 0; block < model->blocks.count; block++, host_poll()) {
        IntList exams = list_at(&model->blocks, block), slots = list_at(allowed, block);
        int best = NONE;
        FOR_EACH_IN (slot, slots)
            best = best == NONE || cover->n_open[slot] > cover->n_open[best] ? slot : best;
        if (slots.count == 1)
            FOR_EACH_IN (exam, exams)
                pairs_add(&fixed, best, exam);
        else if (slots.count && least_invigilators(model, exams) > cover->n_open[best] &&
                 reported++ < MOST_REPORTED)
            report_slot(model, check, exams, best, cover->n_open[best],
                        "of the slots open to them even the best staffed");
    }
    return lists_from_pairs(&fixed, model->n_slots);
}

/* With each slot as full as it could be, the duties must still go round. */
static void check_all_duties(const ExamModel *model, Check *check, Cover *cover)
{
    int64_t students = 0, alone = 0, offered = 0;
    int each = exam_rule(model, RULE_INVIGILATION)->settings[INVIGILATION_STUDENTS];
    for (int exam = 0; exam < model->n_exams; exam++) {
        Watch watch = {0};
        add_exam(model, &watch, exam);
        students += watch.students;
        alone += watch.for_the_alone + watch.in_own_rooms;
        FREE_ALL(watch.pinned.items);
    }

    for (int slot = 0; slot < model->n_slots; slot++)
        offered += cover->n_open[slot];
    int64_t needed = alone + (students + each - 1) / each;
    if (needed > cover->all_offered)
        finding(check->findings, SEVERITY_IMPOSSIBLE, (Concern){0}, staff_hint,
                "the exams need at least %" PRId64
                " duties, and the invigilators can take only %" PRId64 ", by their %s",
                needed, cover->all_offered,
                offered > cover->all_offered ? "max_duties" : "number and availability");
}

static void check_invigilators(const ExamModel *model, Check *check, const Lists *allowed)
{
    Cover *cover = cover_new(&model->base);
    int before = check->findings->count;
    Lists fixed = check_blocks(model, check, allowed, cover);
    for (int slot = 0; slot < model->n_slots; slot++, host_poll()) {
        IntList exams = list_at(&fixed, slot);
        if (cover_change_need(cover, slot, (int)least_invigilators(model, exams)) > 0)
            report_slot(model, check, exams, slot, cover->n_on[slot],
                        cover->n_on[slot] < cover->n_open[slot]
                            ? "after the duties for earlier fixed exams their"
                            : "their");
    }
    if (check->findings->count == before)
        check_all_duties(model, check, cover);
    lists_free(&fixed);
    cover_free(cover);
}

void office_check(const ExamModel *model, Check *check, const Lists *allowed)
{
    int before = check->findings->count;
    for (int party = model->n_exams, reported = 0;
         party < model->base.n_parties && reported < MOST_REPORTED; party++)
        reported += check_party(model, party, check->findings);
    bool has_rooms = check->findings->count == before;
    for (int block = 0;
         has_rooms && model->base.n_parties > model->n_exams && block < model->blocks.count &&
         check->findings->count < before + MOST_REPORTED;
         block++, host_poll())
        if (exam_rule_is_hard(model, RULE_ACCOMMODATION))
            check_rooms_alone(model, list_at(&model->blocks, block), check->findings);
    if (has_invigilators(&model->base) && exam_rule_is_hard(model, RULE_INVIGILATION))
        check_invigilators(model, check, allowed);
}
