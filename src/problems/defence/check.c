/* Proofs about one defence at a time. */
#include "problems/defence/check.h"

#include "engine/text.h"

/* Returns false if the committee cannot be formed at any time. */
static bool check_committee(const Check *check, int id)
{
    const Defences *model = check->model;
    const Defence *defence = &model->defences[id];
    const char *name = id_text(check->input, ID_DEFENCE, id);
    Concern about = {.defences = LIST_OF(id), .lecturers = defence->examiners};
    if (defence->examiners.count > check->input->defences[id].examiners)
        finding(check->findings, SEVERITY_WARNING, about, "Raise the defence's examiners.",
                "Defence %s asks for %d examiner%s but has %d fixed ones, who all attend.", name,
                check->input->defences[id].examiners, plural(check->input->defences[id].examiners),
                defence->examiners.count);
    if (hard_part(least_committee_price(model, id)) <= 0)
        return true;

    FOR_EACH_IN (lecturer, defence->examiners)
        if (is_hard(check, RULE_COMMITTEE) && list_has(defence->supervisors, lecturer)) {
            about.lecturers = LIST_OF(lecturer);
            finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                    "Delete one of their two rows in committees.",
                    "Lecturer %s supervises defence %s and is also fixed as its examiner.",
                    id_text(check->input, ID_LECTURER, lecturer), name);
            return false;
        }
    int eligible = 0;
    for (int lecturer = 0; lecturer < model->n_lecturers; lecturer++)
        eligible += may_examine(model, id, lecturer);
    if (is_hard(check, RULE_COMMITTEE) && eligible < defence->n_seats)
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Add lecturers, raise a max_load, or lower the defence's examiners.",
                "Defence %s needs %d more examiner%s, and only %d may be chosen.", name,
                defence->n_seats, plural(defence->n_seats), eligible);
    else
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Give field_distance, examiner_continuity or changes a weight.",
                "No committee of defence %s keeps the hard rules on fields, previous examiners and "
                "changes.",
                name);
    return false;
}

/* In the order in which a start is tested, so that the highest reached names the obstacle. */
typedef enum { TOO_SHORT, PEOPLE_AWAY, SLOT_FORBIDDEN, NO_ROOM, NO_EXAMINERS, USABLE } Obstacle;

static bool is_away(const Hours *hours, int who, int slot, int slots)
{
    return hard_part(presence_price(hours, who, slot, slots)) > 0;
}

static bool has_room(const Defences *model, int id, int slot)
{
    int pinned = model->defences[id].pin.room;
    if (pinned != NONE || !model->n_rooms)
        return !hard_part(room_price(model, id, slot, pinned));
    for (int room = 0; room < model->n_rooms; room++)
        if (!hard_part(room_price(model, id, slot, room)))
            return true;
    return false;
}

static Obstacle obstacle_at(const Check *check, int id, int slot, IntList eligible)
{
    const Defences *model = check->model;
    const Defence *defence = &model->defences[id];
    Span span = defence->spans[slot];
    if (!span.fits && is_hard(check, RULE_SLOT_LENGTH))
        return TOO_SHORT;
    if (is_away(&model->student_hours, check->input->defences[id].student, slot, span.slots))
        return PEOPLE_AWAY;
    FOR_EACH_IN (lecturer, defence->fixed)
        if (is_away(&model->lecturer_hours, lecturer, slot, span.slots))
            return PEOPLE_AWAY;
    if (hard_part(slot_price(model, id, slot)))
        return SLOT_FORBIDDEN;
    if (!has_room(model, id, slot))
        return NO_ROOM;
    int lacking = is_hard(check, RULE_COMMITTEE) ? defence->n_seats : 0;
    for (int i = 0; lacking && i < eligible.count; i++)
        lacking -= !is_away(&model->lecturer_hours, eligible.items[i], slot, span.slots);
    return lacking ? NO_EXAMINERS : USABLE;
}

static const char *obstacle_text(const Check *check, int id, Obstacle obstacle)
{
    const Defence *defence = &check->model->defences[id];
    const DefenceRow *row = &check->input->defences[id];
    bool student_counts = row->student != NONE && check->model->student_hours.levels[row->student];
    switch (obstacle) {
    case TOO_SHORT:
        return text_format("no unbroken stretch holds its %d minutes", row->minutes);
    case PEOPLE_AWAY:
        if (!defence->fixed.count)
            return "its student has no free slot";
        return text_format("its committee (%s)%s no common free slot",
                           ids_phrase(check->input, ID_LECTURER, defence->fixed),
                           student_counts ? " and its student have" : " has");
    case SLOT_FORBIDDEN:
        return "a hard slot_penalty or changes forbids every slot in which its committee is free";
    case NO_ROOM:
        return "no room that it may use is open when its committee is free";
    default:
        return text_format(
            "whenever its fixed members are free, fewer than %d other examiner%s are",
            defence->n_seats, plural(defence->n_seats));
    }
}

static void find_usable_slots(Check *check, int id, int *scratch, Pairs *usable)
{
    const Defences *model = check->model;
    const Defence *defence = &model->defences[id];
    IntList eligible = {scratch, 0};
    for (int lecturer = 0; defence->n_seats && lecturer < model->n_lecturers; lecturer++)
        if (may_examine(model, id, lecturer))
            scratch[eligible.count++] = lecturer;
    int pinned = defence->pin.slot, covered = 0;
    Obstacle best = TOO_SHORT;
    for (int slot = 0; slot < check->input->n_slots; slot++) {
        Obstacle obstacle =
            pinned == NONE || pinned == slot ? obstacle_at(check, id, slot, eligible) : TOO_SHORT;
        best = obstacle > best ? obstacle : best;
        if (obstacle != USABLE)
            continue;
        int slots = defence->spans[slot].slots;
        for (covered = max_int(covered, slot); covered < slot + slots; covered++)
            pairs_add(usable, id, covered);
        check->shortest[id] = check->shortest[id] ? min_int64(check->shortest[id], slots) : slots;
    }
    if (best != USABLE)
        finding(check->findings, SEVERITY_IMPOSSIBLE,
                (Concern){
                    .defences = LIST_OF(id), .lecturers = defence->fixed, .slot = LIST_OF(pinned)},
                "Add slots or availability, or change its committee or its pin.",
                "Defence %s cannot be held%s%s: %s.", id_text(check->input, ID_DEFENCE, id),
                pinned == NONE ? "" : " where it is pinned, at ",
                pinned == NONE ? "" : slot_text(&check->input->slots[pinned]).text,
                obstacle_text(check, id, best));
}

void defences_check(const Problem *problem, Findings *findings)
{
    const Defences *model = defences_of(problem);
    const Input *input = model->input;
    Check check = {.model = model,
                   .input = input,
                   .findings = findings,
                   .shortest = NEW(int64_t, input->n_defences)};
    int64_t pairs_each = max_int(input->n_slots, input->n_lecturers);
    int *scratch = NEW(int, input->n_lecturers);
    Pairs usable = {0};
    for (int id = 0; id < input->n_defences && id * pairs_each < MOST_CHECKED_PAIRS; id++) {
        host_poll();
        if (check_committee(&check, id))
            find_usable_slots(&check, id, scratch, &usable);
    }
    check.usable = lists_from_pairs(&usable, input->n_defences);
    check_supply(&check);
    lists_free(&check.usable);
}
