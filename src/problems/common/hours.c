#include "problems/common/hours.h"

#include <string.h>

#include "problems/common/calendar.h"

static int owner_of(const AvailabilityRow *row, IdKind kind)
{
    switch (kind) {
    case ID_LECTURER:
        return row->lecturer;
    case ID_ROOM:
        return row->room;
    case ID_COURSE:
        return row->course;
    default:
        return row->student;
    }
}

Hours hours_build(const Input *input, const Rules *rules, IdKind kind)
{
    Hours hours = {input, rules, kind, NEW(uint8_t *, input->ids[kind].count)};
    int best = input->n_slots;
    for (int i = 0; i < input->n_availability; i++) {
        const AvailabilityRow *row = &input->availability[i];
        int id = owner_of(row, kind);
        if (id == NONE)
            continue;
        if (!hours.levels[id]) {
            hours.levels[id] = NEW(uint8_t, best + 1);
            memset(hours.levels[id], LEVEL_NORMAL, (size_t)best);
        }
        hours.levels[id][row->slot] = (uint8_t)row->level;
    }
    for (int id = 0; id < input->ids[kind].count; id++) {
        uint8_t *levels = hours.levels[id];
        for (int slot = 0; levels && slot < input->n_slots; slot++)
            levels[best] = (uint8_t)max_int(levels[best], levels[slot]);
    }
    return hours;
}

const char *kind_noun(IdKind kind)
{
    static const char *const nouns[ID_KINDS] = {[ID_LECTURER] = "Lecturer",
                                                [ID_ROOM] = "Room",
                                                [ID_COURSE] = "Course",
                                                [ID_STUDENT] = "Student"};
    return nouns[kind];
}

Concern concern_with(Concern about, IdKind kind, const int *id)
{
    IntList *lists[ID_KINDS] = {[ID_LECTURER] = &about.lecturers,
                                [ID_ROOM] = &about.room,
                                [ID_COURSE] = &about.courses,
                                [ID_STUDENT] = &about.students};
    *lists[kind] = (IntList){id, 1};
    return about;
}

const char *event_noun(Concern event)
{
    return event.courses.count ? "course" : "defence";
}

const char *event_id(const Input *input, Concern event)
{
    return event.courses.count ? id_text(input, ID_COURSE, event.courses.items[0])
                               : id_text(input, ID_DEFENCE, event.defences.items[0]);
}

void judge_hour(const Hours *hours, int id, int slot, Concern event, Violations *violations)
{
    const Input *input = hours->input;
    Level level = level_at(hours, id, slot), best = level;
    for (int other = 0; hours->levels[id] && other < input->n_slots; other++)
        if (level_at(hours, id, other) > best)
            best = level_at(hours, id, other);
    if (level == best && level != LEVEL_NO)
        return;

    event = concern_with(event, hours->kind, &id);
    event.slot = LIST_OF(slot);
    bool closed = level == LEVEL_NO;
    RuleId rule = closed ? RULE_UNAVAILABLE : RULE_PREFERENCE;
    int extent = closed ? 1 : (int)(best - level);
    const char *name = id_text(input, hours->kind, id);
    const char *but = closed ? "is unavailable then" : "prefers other times";
    TimeText time = slot_text(&input->slots[slot]);
    if (hours->kind == ID_COURSE)
        violation(violations, rule, extent, event, "Course %s is at %s, but %s.", name, time.text,
                  but);
    else
        violation(violations, rule, extent, event, "%s %s has %s %s at %s, but %s.",
                  kind_noun(hours->kind), name, event_noun(event), event_id(input, event),
                  time.text, but);
}
