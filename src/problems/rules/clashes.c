/*
 * The rules about two events of one person, course or room: they overlap, or the way from one to
 * the other takes too long. All who have the same two events share one row.
 */
#include <stdio.h>
#include <string.h>

#include "problems/rules/hooks.h"

static const RuleSpec specs[] = {
    {PROBLEM_COURSE, RULE_STUDENT_CLASH, MODE_HARD, 100,
     "two meetings with students in common share a slot; as a weight, for each student"},
    {PROBLEM_EXAM, RULE_STUDENT_CLASH, MODE_HARD, 10000,
     "two exams with students in common share a slot; as a weight, for each student"},
    {PROBLEM_DEFENCE, RULE_STUDENT_CLASH, MODE_HARD, 1000,
     "in each slot, each defence of a student beyond the first"},
    {PROBLEM_COURSE, RULE_LECTURER_CLASH, MODE_HARD, 1000,
     "two meetings with a lecturer in common share a slot; as a weight, for each lecturer"},
    {PROBLEM_EXAM, RULE_LECTURER_CLASH, MODE_OFF, 1000,
     "a lecturer has two exams in one slot, other than those bound by same_time"},
    {PROBLEM_TEACHING, RULE_LECTURER_CLASH, MODE_HARD, 1000,
     "two courses of one lecturer meet at the same time, however many slots they share"},
    {PROBLEM_DEFENCE, RULE_LECTURER_CLASH, MODE_HARD, 1000,
     "in each slot, each defence of a supervisor or examiner beyond the first"},
    {PROBLEM_COURSE, RULE_MEETING_CLASH, MODE_HARD, 1000,
     "two meetings of one course share a slot, where no other hard clash says so"},
    {PROBLEM_COURSE, RULE_ROOM_CLASH, MODE_HARD, 1000, "two meetings share a room and a slot"},
    {PROBLEM_EXAM, RULE_ROOM_CLASH, MODE_OFF, 20,
     "each exam in a room beyond the first; when hard, no room is shared"},
    {PROBLEM_DEFENCE, RULE_ROOM_CLASH, MODE_HARD, 1000,
     "in each slot, each defence in a room beyond the first"},
    {PROBLEM_COURSE, RULE_TRAVEL, MODE_HARD, 10,
     "too little time to get from one meeting's building to another's; as a weight, for each "
     "person"},
    {PROBLEM_TEACHING, RULE_TRAVEL, MODE_HARD, 10,
     "two courses leave their lecturer too little time to change building, however often"},
    {PROBLEM_DEFENCE, RULE_TRAVEL, MODE_HARD, 10,
     "each lecturer with too little time to get from one defence's building to another's"},
};

/* One row serves both directions, unless the other has its own. `key` is where a row has the two.
 */
static int listed_minutes(const TravelRow *rows, int count, size_t key, int from, int to)
{
    const char *keys = (const char *)rows + key;
    const char *found = find_by_pair(keys, count, sizeof *rows, from, to);
    if (!found)
        found = find_by_pair(keys, count, sizeof *rows, to, from);
    return found ? rows[(size_t)(found - keys) / sizeof *rows].minutes : NONE;
}

/* A row for the two rooms outranks one for their buildings. */
int travel_minutes(const Input *input, int from_room, int to_room)
{
    if (from_room == NONE || to_room == NONE || from_room == to_room || !input->n_travel)
        return 0;
    int minutes = listed_minutes(input->travel, input->n_room_travel, offsetof(TravelRow, room),
                                 from_room, to_room);
    int from = input->rooms[from_room].building, to = input->rooms[to_room].building;
    if (minutes == NONE && from != NONE && to != NONE)
        minutes = listed_minutes(input->travel, input->n_travel, 0, from, to);
    return max_int(minutes, 0);
}

bool counts_travel(const Model *model)
{
    return model->input->n_travel && model->n_rooms && rule_is_on(model, RULE_TRAVEL);
}

bool is_too_far(const Model *model, int event, Place place, int other, Place other_place)
{
    if (model->has_patterns) {
        Time a = event_time(model, event, place.slot),
             b = event_time(model, other, other_place.slot);
        int gap = max_int(b.starts - a.ends, a.starts - b.ends);
        return gap >= 0 && share_a_day(model, event, place.slot, other, other_place.slot) &&
               gap < 60 * (a.starts < b.starts
                               ? travel_minutes(model->input, place.room, other_place.room)
                               : travel_minutes(model->input, other_place.room, place.room));
    }
    bool comes_first = place.slot < other_place.slot;
    Place from = comes_first ? place : other_place, to = comes_first ? other_place : place;
    if (model->calendar.day[from.slot] != model->calendar.day[to.slot])
        return false;
    int minutes = travel_minutes(model->input, from.room, to.room);
    if (!minutes)
        return false;
    Time time = event_time(model, comes_first ? event : other, from.slot);
    return time.end <= to.slot && model->calendar.slots[to.slot].starts - time.ends < 60 * minutes;
}

Cost clash_price(const Model *model, Shared shared)
{
    Cost price = rule_price(rule_of(model, RULE_STUDENT_CLASH), shared.students) +
                 rule_price(rule_of(model, RULE_LECTURER_CLASH), shared.lecturers);
    return price < HARD ? price + rule_price(rule_of(model, RULE_MEETING_CLASH), shared.course)
                        : price;
}

typedef enum { BY_COURSE, BY_LECTURER, BY_COHORT, BY_ROOM, HOLDERS } Holder;

/* Two events that share a slot, or are too far apart (slot NONE), and one who has both. */
typedef struct {
    int first, second, slot;
    int requester; /* a cohort that is given one of them, and has a row to itself; or NONE */
    Holder holder;
    int id;
    Weeks weeks;
    bool is_optional; /* the requester could have done without one of them */
} Encounter;

typedef struct {
    Judge *judge;
    Encounter *items;
    int count;
    int longest_way; /* between any two rooms, in minutes */
} Encounters;

static int class_of(const Model *model, int event)
{
    return model->joint[model->events[event].courses.items[0]];
}

/* Teaching counts two classes once, and a defence clashes only with the first in its slot. */
static int compare_counted(const void *first, const void *second, const void *model)
{
    int keys[2][3];
    for (int i = 0; i < 2; i++) {
        const Encounter *own = i ? second : first;
        int a = class_of(model, own->first), b = class_of(model, own->second);
        bool teaching = ((const Model *)model)->id == PROBLEM_TEACHING;
        keys[i][0] = teaching ? own->slot == NONE : own->slot;
        keys[i][1] = teaching ? max_int(a, b) : b;
        keys[i][2] = teaching ? min_int(a, b) : own->slot == NONE ? a : NONE;
    }
    return memcmp(keys[0], keys[1], sizeof keys[0]);
}

static void drop_repeats(Encounters *found, int first)
{
    const Model *model = found->judge->model;
    int count = found->count;
    sort_items(found->items + first, count - first, sizeof(Encounter), compare_counted, model);
    for (int i = found->count = first; i < count; i++)
        if (i == first || compare_counted(&found->items[i], &found->items[found->count - 1], model))
            found->items[found->count++] = found->items[i];
}

typedef struct {
    int from, to, minutes;
} Way;

/* Between meetings with several rooms, someone may have the longest way to go. */
static Way longest_way(const Input *input, const Sitting *from, const Sitting *to)
{
    Way longest = {NONE, NONE, 0};
    for (const Part *a = from->parts; a < from->parts + from->n_parts; a++)
        for (const Part *b = to->parts; b < to->parts + to->n_parts; b++)
            if (travel_minutes(input, a->room, b->room) > longest.minutes)
                longest = (Way){a->room, b->room, travel_minutes(input, a->room, b->room)};
    return longest;
}

/* Exams that must start together can have one lecturer, and a class to be staffed is as it is. */
static void meet(Encounters *found, const Visit *a, const Visit *b, Holder holder, int id)
{
    const Judge *judge = found->judge;
    const Model *model = judge->model;
    const Sitting *first = &judge->sittings[a->event], *second = &judge->sittings[b->event];
    int requester = a->presence >= AS_REQUESTED || b->presence >= AS_REQUESTED ? id : NONE;
    Encounter added = {a->event,
                       b->event,
                       NONE,
                       requester,
                       holder,
                       id,
                       a->weeks & b->weeks,
                       a->presence == AS_REQUESTED || b->presence == AS_REQUESTED};
    if (model->has_patterns)
        added.weeks = days_at(model, first->time.slot) & days_at(model, second->time.slot)
                          ? weeks_at(model, a->event, first->time.slot) &
                                weeks_at(model, b->event, second->time.slot)
                          : 0;
    bool excused =
        (a->presence == AS_STUDENT && b->presence == AS_STUDENT) ||
        (model->id == PROBLEM_EXAM && model->same_time[a->event] == model->same_time[b->event]) ||
        (model->id == PROBLEM_TEACHING && class_of(model, a->event) == class_of(model, b->event));
    if (!added.weeks || !(event_in_focus(judge, a->event) || event_in_focus(judge, b->event)) ||
        (holder == BY_LECTURER && excused) ||
        (holder == BY_COHORT && requester == NONE && !excused))
        return;
    bool walks = holder == BY_LECTURER || (holder == BY_COHORT && model->id == PROBLEM_COURSE);
    int gap = second->time.starts - first->time.ends,
        end = model->has_patterns || model->id == PROBLEM_EXAM
                  ? second->time.slot + 1
                  : min_int(first->time.end, second->time.end);
    if (walks && gap >= 0 && gap < 60 * longest_way(judge->input, first, second).minutes)
        APPEND(found->items, found->count) = added;
    for (added.slot = second->time.slot; gap < 0 && added.slot < end; added.slot++)
        APPEND(found->items, found->count) = added;
}

static int compare_starts(const void *a, const void *b, const void *context)
{
    const Judge *judge = context;
    int first = ((const Visit *)a)->event, second = ((const Visit *)b)->event;
    Time early = judge->sittings[first].time, late = judge->sittings[second].time;
    int order = judge->model->has_patterns ? early.starts - late.starts : early.slot - late.slot;
    return order ? order : first - second;
}

static void search_diary(Encounters *found, Holder holder, int id)
{
    const Sitting *sittings = found->judge->sittings;
    Diary *diary = &found->judge->diary;
    int first = found->count;
    sort_items(diary->visits, diary->count, sizeof(Visit), compare_starts, found->judge);
    FOR_EACH_VISIT (a, diary) {
        const Time *time = &sittings[a->event].time;
        for (const Visit *b = a + 1; b < diary->visits + diary->count && time->slot != NONE; b++) {
            const Time *later = &sittings[b->event].time;
            if ((later->day != time->day && !diary->model->has_patterns) ||
                later->starts >= time->ends + 60L * found->longest_way)
                break;
            meet(found, a, b, holder, id);
        }
        host_poll();
    }
    if (diary->model->id == PROBLEM_TEACHING || diary->model->id == PROBLEM_DEFENCE)
        drop_repeats(found, first);
}

static void search_rooms(Encounters *found)
{
    Judge *judge = found->judge;
    Pairs pairs = {0};
    for (int event = 0; event < judge->model->n_events; event++)
        for (int i = 0; i < judge->sittings[event].n_parts; i++)
            pairs_add(&pairs, judge->sittings[event].parts[i].room, event);
    Lists by_room = lists_from_pairs(&pairs, judge->model->n_rooms);
    for (int room = 0; room < by_room.count; room++) {
        judge->diary.count = 0;
        FOR_EACH_IN (event, list_at(&by_room, room))
            diary_enter(&judge->diary,
                        (Visit){event, AS_STUDENT, judge->model->events[event].weeks});
        search_diary(found, BY_ROOM, room);
    }
    lists_free(&by_room);
}

/* All that two events have in common. */
typedef struct {
    const Encounter *first;
    IntList holders[HOLDERS], courses;
    Heads heads;
    Weeks weeks;
} Pairing;

/* A hard rule counts two meetings once, but lecturers of the other problems one by one. */
static int lecturer_breaches(const Model *model, const Pairing *pair)
{
    int count = pair->holders[BY_LECTURER].count;
    return model->id == PROBLEM_COURSE ? count > 0 : count;
}

static void judge_overlap(Judge *judge, const Pairing *pair)
{
    const Model *model = judge->model;
    IntList lecturers = pair->holders[BY_LECTURER],
            students = {pair->heads.items, pair->heads.count};
    char name[640];
    (void)snprintf(name, sizeof name, "%s%s %s",
                   pair->courses.count > 1     ? course_title(model)
                   : model->id == PROBLEM_EXAM ? "Two papers of exam"
                                               : "Two meetings of course",
                   plural(pair->courses.count),
                   ids_phrase(judge->input, model->listed, pair->courses));
    const char *weeks = weeks_phrase(model, pair->weeks);
    TimeText time = time_name(judge, pair->first->slot);
    Concern about = about_courses(model, pair->courses);
    about.slot = LIST_OF(pair->first->slot);
    int64_t hard_before = judge->violations->total.hard;

    violation_priced(judge->violations, RULE_STUDENT_CLASH,
                     pair->first->is_optional
                         ? HARD
                         : rule_price(rule_of(model, RULE_STUDENT_CLASH), pair->heads.headcount),
                     concern_with(about, ID_STUDENT, students),
                     "%s are held together at %s%s, a clash for student%s %s.", name, time.text,
                     weeks, plural(students.count), ids_phrase(judge->input, ID_STUDENT, students));
    violation_scored(judge->violations, RULE_LECTURER_CLASH, lecturer_breaches(model, pair),
                     lecturers.count, concern_with(about, ID_LECTURER, lecturers),
                     "%s are held together at %s%s, a clash for lecturer%s %s.", name, time.text,
                     weeks, plural(lecturers.count),
                     ids_phrase(judge->input, ID_LECTURER, lecturers));
    if (pair->holders[BY_COURSE].count && judge->violations->total.hard == hard_before)
        violation(judge->violations, RULE_MEETING_CLASH, 1, about, "%s are held together at %s%s.",
                  name, time.text, weeks);
    FOR_EACH_IN (room, pair->holders[BY_ROOM])
        violation(judge->violations, RULE_ROOM_CLASH, 1,
                  concern_with(about, ID_ROOM, LIST_OF(room)), "%s are both in room %s at %s%s.",
                  name, room_name(judge, room), time.text, weeks);
}

static void judge_travel(Judge *judge, const Pairing *pair)
{
    const Model *model = judge->model;
    const Sitting *from = &judge->sittings[pair->first->first],
                  *to = &judge->sittings[pair->first->second];
    int minutes = (to->time.starts - from->time.ends) / 60;
    Way way = longest_way(judge->input, from, to);
    Concern about = about_courses(model, pair->courses);
    about.lecturers = pair->holders[BY_LECTURER];
    about.students = (IntList){pair->heads.items, pair->heads.count};
    about.slot = LIST_OF(to->time.slot);
    violation_scored(
        judge->violations, RULE_TRAVEL, max_int(lecturer_breaches(model, pair), 1),
        pair->heads.headcount + about.lecturers.count, about,
        "%s %s starts at %s in room %s, %d minute%s after %s %s ends in room %s, which is %d "
        "minutes away.",
        course_title(model), event_name(judge, pair->first->second),
        time_name(judge, to->time.slot).text, room_name(judge, way.to), minutes, plural(minutes),
        course_noun(model), event_name(judge, pair->first->first), room_name(judge, way.from),
        way.minutes);
}

static void judge_pair(Judge *judge, const Encounter *encounters, int count)
{
    IntList own = judge->model->events[encounters->first].courses;
    IntList others = judge->model->events[encounters->second].courses;
    int *ids = NEW(int, count + own.count + others.count);
    Pairing pair = {encounters, .courses = {ids + count, 0}};
    for (int i = count - 1; i >= 0; i--) {
        ids[i] = encounters[i].id;
        pair.holders[encounters[i].holder].items = &ids[i];
        pair.holders[encounters[i].holder].count++;
        pair.weeks |= encounters[i].weeks;
    }
    FOR_EACH_IN (course, own)
        ids[count + pair.courses.count++] = course;
    FOR_EACH_IN (course, others)
        if (!list_has(own, course))
            ids[count + pair.courses.count++] = course;
    pair.heads = heads_of(judge->model, pair.holders[BY_COHORT]);
    (encounters->slot == NONE ? judge_travel : judge_overlap)(judge, &pair);
    FREE_ALL(pair.heads.items, ids);
}

/* An event in one of its rooms. */
typedef struct {
    int event, room;
} Use;

static void judge_uses(Judge *judge, Use a, Use b, int slot)
{
    const Model *model = judge->model;
    const Event *first = &model->events[a.event], *second = &model->events[b.event];
    Time time = judge->sittings[a.event].time, other = judge->sittings[b.event].time;
    Weeks weeks = weeks_at(model, a.event, time.slot) & weeks_at(model, b.event, other.slot);
    if (a.room == b.room || !weeks || !rooms_overlap(model, a.room, b.room))
        return;
    if (model->has_patterns) {
        if (!(days_at(model, time.slot) & days_at(model, other.slot)) ||
            time.ends <= other.starts || other.ends <= time.starts)
            return;
        slot = time.slot;
    }
    Concern about =
        about_courses(model, LIST_OF_TWO(first->courses.items[0], second->courses.items[0]));
    about.room = LIST_OF(a.room);
    about.slot = LIST_OF(slot);
    violation(judge->violations, RULE_ROOM_CLASH, 1, about,
              "%s %s is in room %s and %s %s in room %s at %s%s, but the two rooms overlap.",
              course_title(model), event_name(judge, a.event), room_name(judge, a.room),
              course_noun(model), event_name(judge, b.event), room_name(judge, b.room),
              time_name(judge, slot).text, weeks_phrase(model, weeks));
}

/* In each slot, or with patterns once, two uses of rooms with a part in common are a breach. */
static void judge_divided_halls(Judge *judge)
{
    const Model *model = judge->model;
    Use *uses = array_reserve(NULL, 0, sizeof(Use));
    int count = 0;
    Pairs pairs = {0};
    for (int event = 0; event < model->n_events; event++) {
        const Sitting *sitting = &judge->sittings[event];
        for (const Part *part = sitting->parts; part < sitting->parts + sitting->n_parts; part++) {
            if (!overlapping_rooms(model, part->room).count)
                continue;
            for (int slot = sitting->time.slot; slot < sitting->time.end; slot++)
                pairs_add(&pairs, model->has_patterns ? 0 : slot, count);
            if (model->has_patterns)
                pairs_add(&pairs, 0, count);
            APPEND(uses, count) = (Use){event, part->room};
        }
    }
    Lists by_slot = lists_from_pairs(&pairs, max_int(model->calendar.n_slots, 1));
    for (int slot = 0; slot < by_slot.count; slot++) {
        IntList held = list_at(&by_slot, slot);
        for (int i = 0; i < held.count; i++, host_poll())
            for (int j = i + 1; j < held.count; j++)
                judge_uses(judge, uses[held.items[i]], uses[held.items[j]], slot);
    }
    lists_free(&by_slot);
    host_free(uses);
}

static int compare_pairs(const void *first, const void *second, const void *context)
{
    const Encounter *a = first, *b = second;
    (void)context;
    return list_compare((IntList){(int[]){a->first, a->second, a->slot, a->requester}, 4},
                        (IntList){(int[]){b->first, b->second, b->slot, b->requester}, 4});
}

static void judge_all(Judge *judge)
{
    const Model *model = judge->model;
    Encounters found = {judge, array_reserve(NULL, 0, sizeof(Encounter))};
    for (int i = 0; i < judge->input->n_travel; i++)
        found.longest_way = max_int(found.longest_way, judge->input->travel[i].minutes);
    for (int course = 0; model->id == PROBLEM_COURSE && course < model->n_courses; course++) {
        diary_fill(&judge->diary, LIST_OF(judge->in_focus[course] ? course : NONE), AS_STUDENT);
        search_diary(&found, BY_COURSE, course);
    }
    FOR_EACH_IN (lecturer, judge->lecturers) {
        diary_of_lecturer(&judge->diary, lecturer, list_at(&judge->lecturer_courses, lecturer));
        search_diary(&found, BY_LECTURER, lecturer);
    }
    FOR_EACH_IN (cohort, judge->cohorts) {
        int student = first_student(model, cohort), lecturer = model->as_lecturer[student];
        judge_open_diary(judge, cohort);
        if (lecturer != NONE && has_requests(model, student))
            diary_add(&judge->diary, list_at(&judge->lecturer_courses, lecturer), AS_LECTURER);
        search_diary(&found, BY_COHORT, cohort);
    }
    if (model->id == PROBLEM_COURSE || model->id == PROBLEM_DEFENCE)
        search_rooms(&found);
    if (model->has_room_parts && model->id != PROBLEM_EXAM)
        judge_divided_halls(judge);
    sort_items(found.items, found.count, sizeof(Encounter), compare_pairs, NULL);
    for (int first = 0, end = 0; first < found.count; first = end) {
        while (end < found.count && !compare_pairs(&found.items[first], &found.items[end], NULL))
            end++;
        judge_pair(judge, &found.items[first], end - first);
        host_poll();
    }
    host_free(found.items);
}

const Family clashes_family = {SPECS(specs), .judge = judge_all};
