/* When the classes to be staffed meet. */
#include "problems/teaching/model.h"

typedef struct {
    int course, slot;
    Weeks weeks;
} Sitting;

typedef struct {
    const Input *input;
    Sitting *items;
    int count;
} Sittings;

/* A meeting's own row, or NULL. A pin that names no meeting is the first one's. */
static const MeetingRow *find_meeting(const Input *input, int course, int meeting)
{
    int low = 0, high = input->n_meetings;
    meeting = max_int(meeting, 1);
    while (low < high) {
        int middle = low + (high - low) / 2;
        const MeetingRow *row = &input->meetings[middle];
        if (row->course == course && row->meeting == meeting)
            return row;
        if (row->course < course || (row->course == course && row->meeting < meeting))
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

/* Without a last slot, the meeting's minutes decide how many it takes. */
static void add_meeting(Sittings *sittings, const Calendar *calendar, PlacementRow at)
{
    if (at.course == NONE || at.slot == NONE)
        return;
    const CourseRow *course = &sittings->input->courses[at.course];
    const MeetingRow *own = find_meeting(sittings->input, at.course, at.meeting);
    int minutes = own && own->minutes != NONE ? own->minutes : course->minutes;
    Weeks weeks = own && own->weeks ? own->weeks : course->weeks;
    if (at.last_slot < at.slot)
        at.last_slot = at.slot + calendar_span(calendar, at.slot, minutes).slots - 1;
    for (int slot = at.slot; slot <= at.last_slot; slot++)
        APPEND(sittings->items, sittings->count) =
            (Sitting){at.course, slot, weeks ? weeks : ~(Weeks)0};
}

static int *related_sets(const Input *input, RelationKind kind)
{
    int *sets = sets_new(input->n_courses);
    for (int i = 0; i < input->n_relations; i++)
        if (input->relations[i].kind == (int)kind && input->relations[i].weight == NONE)
            sets_join(sets, input->relations[i].course, input->relations[i].other);
    for (int course = 0; course < input->n_courses; course++)
        sets[course] = sets_find(sets, course);
    return sets;
}

ClassTimes class_times_build(const Input *input)
{
    Rule spans = {
        .settings = {
            [SLOT_LENGTH_BREAK_MINUTES] = USUAL_BREAK_MINUTES, [SLOT_LENGTH_SPAN] = SPAN_AUTO}};
    Calendar calendar = calendar_build(input, &spans);
    Sittings sittings = {.input = input};
    for (int i = 0; i < input->n_timetable; i++)
        add_meeting(&sittings, &calendar, input->timetable[i]);
    for (int i = 0; i < input->n_pins; i++) {
        const PinRow *pin = &input->pins[i];
        add_meeting(&sittings, &calendar,
                    (PlacementRow){.course = pin->course,
                                   .meeting = pin->meeting,
                                   .slot = pin->slot,
                                   .last_slot = NONE});
    }

    Pairs pairs = {0};
    for (int i = 0; i < sittings.count; i++)
        pairs_add(&pairs, sittings.items[i].course, sittings.items[i].slot);
    ClassTimes times = {.slots = lists_from_pairs(&pairs, input->n_courses),
                        .sketch = NEW(uint64_t, input->n_courses),
                        .weeks = NEW(Weeks, sittings.count),
                        .same_time = related_sets(input, RELATION_SAME_TIME),
                        .same_room = related_sets(input, RELATION_SAME_ROOM)};
    for (int i = 0; i < sittings.count; i++) {
        const Sitting *sitting = &sittings.items[i];
        int at = list_find(list_at(&times.slots, sitting->course), sitting->slot);
        times.weeks[times.slots.start[sitting->course] + at] |= sitting->weeks;
        times.sketch[sitting->course] |= (uint64_t)1 << sitting->slot % 64;
    }
    return times;
}

int find_clashing_slot(const ClassTimes *times, int course, int other)
{
    const int *start = times->slots.start, *slots = times->slots.items;
    for (int a = start[course], b = start[other]; a < start[course + 1] && b < start[other + 1];) {
        if (slots[a] == slots[b] && times->weeks[a] & times->weeks[b])
            return is_joint_class(times, course, other) ? NONE : slots[a];
        if (slots[a] < slots[b])
            a++;
        else
            b++;
    }
    return NONE;
}
