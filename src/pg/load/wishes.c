/* How the columns of one row go together, in the inputs where there is a choice. */
#include "postgres.h"

#include "utils/memutils.h"

#include "pg/load/loader.h"
#include "pg/words.h"

typedef struct {
    Loader *loader;
    const Table *table;
    void *row;
    int *members; /* per group: its rows */
    bool *lacks_position;
    bool keep, has_warned;
    MemoryContext scratch; /* for one row */
} Settler;

/* Returns whether it was refused. */
static bool refuse_if(Settler *settler, bool is_wrong, const char *column, const char *what,
                      const char *hint)
{
    int *faults = &settler->loader->faults[settler->table - input_tables], before = *faults;

    if (!is_wrong || !settler->keep)
        return false;
    misfit(settler->loader, settler->table, settler->row, column,
           strncmp(what, "is NULL", 7) == 0 ? ERRCODE_NOT_NULL_VIOLATION
           : strstr(what, "is not in ")     ? ERRCODE_FOREIGN_KEY_VIOLATION
                                            : ERRCODE_CHECK_VIOLATION,
           hint, what);
    settler->keep = *faults == before;
    return true;
}

/* Once for each table. */
static void warn_of_row(Settler *settler, const char *what, const char *hint)
{
    if (!settler->keep || settler->has_warned)
        return;
    settler->has_warned = true;
    finding(settler->loader->findings, SEVERITY_WARNING, (Concern){0}, hint, "a row of %s %s%s",
            table_name(settler->table), what,
            key_phrase(settler->loader, settler->table, settler->row, NULL));
}

/* Defences belong to no group, so rows about one are another problem's. */
static void settle_group(Settler *settler, const char *column, int group)
{
    const Loader *loader = settler->loader;

    if (group == NONE || settler->members[group])
        return;
    if (loader->params->problem == PROBLEM_DEFENCE &&
        (loader->has_group_table || !is_of_0_1_0(loader, settler->table, settler->row)))
        settler->keep = false;
    refuse_if(
        settler, true, column,
        psprintf("\"%s\" is not in course_groups", clipped(loader->names[ID_GROUP].text[group])),
        "Give the group's courses in course_groups.");
}

static void settle_meeting(Settler *settler, const char *column, int course, int meeting)
{
    if (meeting == NONE)
        return;
    if (refuse_if(settler, course == NONE, column, "is given without a course",
                  "Give a group's meetings in course_groups."))
        return;

    int meetings = settler->loader->input->courses[course].meetings;

    refuse_if(settler, meeting > meetings, column,
              psprintf("%d is not in the course, which has %d meeting%s", meeting, meetings,
                       plural(meetings)),
              meetings_hint(settler->loader, course));
}

static void warn_of_later_exam(Settler *settler, int course, int meeting)
{
    if (settler->loader->params->problem == PROBLEM_EXAM && course != NONE &&
        meeting > max_int(settler->loader->input->courses[course].papers, 1))
        warn_of_row(settler, psprintf("has no effect on exams, as it names meeting %d", meeting),
                    "An exam is meeting 1, unless it has exam_papers. Give the exams rows of their "
                    "own in \"tables\".");
}

static void settle_times(Settler *settler, int day, int starts, int ends)
{
    const Input *input = settler->loader->input;

    if ((day & starts & ends) == NONE ||
        refuse_if(settler, ends != NONE && ends <= max_int(starts, 0), "ends",
                  psprintf("%s is not after starts", clock_text(max_int(ends, 0)).text),
                  "Use the 24-hour clock, and give a night two rows.") ||
        (input->n_patterns && !day_is_date(day)) || input->n_accommodations)
        return;
    for (const SlotRow *slot = input->slots; slot < input->slots + input->n_slots; slot++)
        if (falls_on(slot, day) && slot->ends > starts && (ends == NONE || slot->starts < ends))
            return;
    warn_of_row(settler, "has no effect, as no slot is at its time",
                "Use the 24-hour clock, and a date only where the slots have dates.");
}

static void settle_member(Settler *settler)
{
    const GroupRow *row = settler->row;

    settle_meeting(settler, "meeting", row->course, row->meeting);
    warn_of_later_exam(settler, row->course, row->meeting);
    settler->members[row->group] += settler->keep;
    settler->lacks_position[row->group] |= row->position == NONE;
}

static void settle_room(Settler *settler)
{
    const CourseRoomRow *row = settler->row;

    settle_meeting(settler, "meeting", row->course, row->meeting);
}

static void settle_rating(Settler *settler)
{
    static const char *const either = "Give slot_id, or any of day, starts and ends.";
    const AvailabilityRow *row = settler->row;
    bool has_slot = row->slot != NONE;

    refuse_if(settler,
              row->group != NONE &&
                  (row->lecturer & row->room & row->course & row->student) != NONE,
              "group_id", "is given beside another owner", "Give each a row of its own.");
    settle_group(settler, "group_id", row->group);
    refuse_if(settler, has_slot && row->day != NONE, "day", "is given beside slot_id", either);
    refuse_if(settler, has_slot && row->starts != NONE, "starts", "is given beside slot_id",
              either);
    refuse_if(settler, has_slot && row->ends != NONE, "ends", "is given beside slot_id", either);
    refuse_if(settler, !has_slot && (row->day & row->starts & row->ends) == NONE && !row->weeks,
              "slot_id", "is NULL or empty", either);
    settle_times(settler, row->day, row->starts, row->ends);
    if (row->level != LEVEL_HIGH)
        return;
    refuse_if(settler, row->weight != NONE, "weight", "is given with the level high",
              "Rate the other times low or no, with that weight.");
    refuse_if(settler, row->weeks, "weeks", "is given with the level high",
              "Rate the other times low in those weeks.");
    refuse_if(settler, row->at_start, "at_start", "is given with the level high",
              "Rate the other starts low.");
}

static void settle_relation(Settler *settler)
{
    static const char *const sides = "Give each side a course or a group, or give group_id alone.";
    const RelationRow *row = settler->row;
    const RelationSpec *kind = &relation_kinds[row->kind];

    refuse_if(settler, row->course != NONE && row->group != NONE, "group_id",
              "is given beside course_id", sides);
    refuse_if(settler, row->other != NONE && row->other_group != NONE, "other_group_id",
              "is given beside other_id", sides);
    refuse_if(settler, (row->course & row->group) == NONE, "course_id", "is NULL or empty", sides);
    refuse_if(settler, (row->group & row->other & row->other_group) == NONE, "other_id",
              "is NULL or empty", sides);
    settle_group(settler, "group_id", row->group);
    settle_group(settler, "other_group_id", row->other_group);
    settle_meeting(settler, "meeting", row->course, row->meeting);
    settle_meeting(settler, "other_meeting", row->other, row->other_meeting);
    refuse_if(settler, !kind->unit && row->at_least != NONE, "at_least",
              "is given for a kind that measures nothing", "Use days_apart or minutes_apart.");
    refuse_if(settler, !kind->unit && row->at_most != NONE, "at_most",
              "is given for a kind that measures nothing", "Use days_apart or minutes_apart.");
    refuse_if(settler, kind->unit && (row->at_least & row->at_most) == NONE, "at_least",
              "is NULL, and so is at_most", "Give one bound or both.");
    refuse_if(settler, row->at_most != NONE && row->at_least > row->at_most, "at_least",
              psprintf("%d is above at_most %d", row->at_least, row->at_most), "Exchange them.");
    refuse_if(settler,
              kind->is_directed && row->group != NONE && (row->other & row->other_group) == NONE &&
                  settler->lacks_position[row->group],
              "kind",
              psprintf("\"%s\" needs an order, but the group has none", relation_names[row->kind]),
              "Give each of its rows in course_groups a position.");
    warn_of_later_exam(settler, row->course, row->meeting);
    warn_of_later_exam(settler, row->other, row->other_meeting);
    if (row->meeting != NONE && row->course == row->other && row->meeting == row->other_meeting)
        warn_of_row(settler, "has no effect, as it binds a meeting to itself", NULL);
}

/* A group may stand for all students or lecturers, as far as they attend it. */
const RuleSpec *limit_spec(const LimitRow *row)
{
    for (int problem = 0; problem < PROBLEM_COUNT; problem++) {
        const RuleSpec *spec = problem_rule(problem, row->rule);

        if (spec && spec->limits_of != ID_SLOT &&
            (spec->limits_of == limit_owner(row) ||
             (limit_owner(row) == ID_GROUP && spec->settings[LIMIT_COSTS].name)))
            return spec;
    }
    return NULL;
}

/* Is there one to take from the rule, or no need of one? */
static bool has_value(const Params *params, const LimitRow *row)
{
    return row->weight == 0 || !problem_rule(params->problem, row->rule) ||
           params->rules.of[row->rule].settings[LIMIT_VALUE] != NONE ||
           limit_spec(row)->settings[LIMIT_VALUE].initial != NONE;
}

/* What the row leaves out of a window is the rule's. */
static void settle_window(Settler *settler, const int *usual)
{
    const LimitRow *row = settler->row;
    int starts = max_int(row->starts != NONE ? row->starts : usual[LIMIT_STARTS], 0);
    int ends = row->ends != NONE ? row->ends : usual[LIMIT_ENDS];
    int minutes = row->minutes != NONE ? row->minutes : usual[LIMIT_MINUTES];

    refuse_if(settler, ends != NONE && ends - starts < max_int(60 * minutes, 1), "starts",
              psprintf("%s leaves too little time until %s", clock_text(starts).text,
                       clock_text(max_int(ends, 0)).text),
              "Give both starts and ends, with room for any minutes.");
}

static void settle_limit(Settler *settler)
{
    static const char *const unread = "is given for a rule that does not read it";
    static const char *const hint = "gasched_rules() shows each rule's settings.";
    const Params *params = settler->loader->params;
    const LimitRow *row = settler->row;

    refuse_if(settler, row->room != NONE && limit_owner(row) != ID_ROOM, "room_id",
              "is given beside another owner", "Give each a row of its own.");
    settle_group(settler, "group_id", row->group);

    const RuleSpec *spec = limit_spec(row);
    const char *noun = id_nouns[limit_owner(row)];

    if (!spec) {
        refuse_if(
            settler, true, "rule",
            psprintf("\"%s\" takes no limit for a %s", rule_names[row->rule], noun),
            psprintf("It can be %s_max_daily, or another of gasched_rules() whose name begins so.",
                     noun));
        return;
    }

    const SettingSpec *settings = spec->settings;
    bool measures = settings[LIMIT_COSTS].name;
    bool narrows = measures && !strstr(rule_names[row->rule], "min_rest");

    refuse_if(settler, !measures && row->group != NONE, "group_id", unread, hint);
    refuse_if(settler, !measures && row->weight != NONE, "weight", unread, hint);
    refuse_if(settler, !narrows && row->day != NONE, "day", unread, hint);
    refuse_if(settler, !narrows && row->starts != NONE, "starts", unread, hint);
    refuse_if(settler, !narrows && row->ends != NONE, "ends", unread, hint);
    refuse_if(settler, !(measures && settings[LIMIT_UNIT].name) && row->unit == UNIT_MINUTES,
              "unit", unread, hint);
    refuse_if(settler, !(measures && settings[LIMIT_MINUTES].name) && row->minutes != NONE,
              "minutes", unread, hint);
    refuse_if(settler,
              row->value == NONE && (!measures || row->unit != NONE || !has_value(params, row)),
              "value", "is NULL or empty", "Give the limit.");
    if (!problem_rule(params->problem, row->rule))
        return;
    settle_times(settler, row->day, row->starts, row->ends);
    if (measures && settings[LIMIT_STARTS].name)
        settle_window(settler, params->rules.of[row->rule].settings);
}

static void settle_travel(Settler *settler)
{
    static const char *const hint = "Give two buildings, or two rooms.";
    const TravelRow *row = settler->row;
    bool by_building = (row->building & row->other) != NONE;

    if (!by_building && settler->loader->supply[ID_ROOM] == IDS_ABSENT)
        settler->keep = false;
    refuse_if(settler, by_building && row->room != NONE, "room_id", "is given beside a building",
              hint);
    refuse_if(settler, by_building && row->other_room != NONE, "other_room_id",
              "is given beside a building", hint);
    refuse_if(settler, (by_building ? row->building : row->room) == NONE,
              by_building ? "building" : "room_id", "is NULL or empty", hint);
    refuse_if(settler, (by_building ? row->other : row->other_room) == NONE,
              by_building ? "other_building" : "other_room_id", "is NULL or empty", hint);
}

/* Among dates a weekday finds none, or a weekly class's pin could seize its exam. */
static int slot_at(const Input *input, int day, int starts)
{
    for (const SlotRow *slot = input->slots; slot < input->slots + input->n_slots; slot++)
        if (slot->day == day && slot->starts == starts)
            return slot->id;
    return NONE;
}

/* Further days become further rows, which are settled already. */
static void settle_pin(Settler *settler)
{
    static const char *const hint = "Give slot_id, or else starts with day or days.";
    Input *input = settler->loader->input;
    PinRow *row = settler->row;
    bool has_slot = row->slot != NONE;

    refuse_if(settler, has_slot && row->day != NONE, "day", "is given beside slot_id", hint);
    refuse_if(settler, (has_slot || row->day != NONE) && row->days != NONE, "days",
              "is given beside slot_id or day", hint);
    if (is_patterned(settler->loader, row->course) && !has_slot) {
        refuse_if(settler, day_is_date(row->day), "day",
                  "is a date, but the course has a pattern_id", "Give a weekday.");
        return;
    }
    refuse_if(settler, row->starts != NONE && (has_slot || (row->day & row->days) == NONE),
              "starts", has_slot ? "is given beside slot_id" : "is given without a day", hint);
    refuse_if(settler, row->starts == NONE && (row->day & row->days) != NONE,
              row->day != NONE ? "day" : "days", "is given without starts",
              "Give starts too, or keep the course from the other days in availability.");
    refuse_if(settler,
              row->days != NONE && row->course != NONE &&
                  count_bits(row->days) >
                      (row->meeting == NONE ? input->courses[row->course].meetings : 1) &&
                  settler->loader->params->problem == PROBLEM_COURSE,
              "days", "has more days than there are meetings",
              "Raise the course's meetings, and leave meeting NULL.");

    if (row->starts != NONE && !input->n_slots)
        warn_of_row(settler, "loses its time, as there are no slots", NULL);

    PinRow pin = *row;
    int slots[7], count = 0;

    for (int day = 1; day <= 7 && pin.starts != NONE && (pin.day & pin.days) != NONE; day++) {
        int wanted = pin.day != NONE ? pin.day : day;

        if (pin.day != NONE ? day > 1 : !(pin.days >> day & 1))
            continue;
        slots[count] = slot_at(input, wanted, pin.starts);
        if (refuse_if(settler, slots[count++] == NONE && input->n_slots, "starts",
                      psprintf("%s is not in slots as a start on %s", clock_text(pin.starts).text,
                               day_text(&(SlotRow){.day = wanted}).text),
                      "Give a slot's start, and where the slots have dates, a date."))
            pin.starts = count = NONE;
    }
    pin.day = pin.days = pin.starts = NONE;
    pin.slot = count > 0 ? slots[0] : pin.slot;
    *row = pin;
    for (int i = 1; i < count && settler->keep; i++) {
        pin.slot = slots[i];
        *(PinRow *)append_row(settler->table, input) = pin;
    }
}

static void settle_rows(Settler *settler, InputId id, void (*settle)(Settler *))
{
    Input *input = settler->loader->input;
    const Table *table = settler->table = &input_tables[id];
    int kept = 0;

    settler->has_warned = false;
    for (int i = 0; i < *table_count(table, input); i++) {
        MemoryContext outer = MemoryContextSwitchTo(settler->scratch);

        settler->row = table_row(table, input, i);
        settler->keep = true;
        settle(settler);
        if (settler->keep)
            memmove(table_row(table, input, kept++), table_row(table, input, i), table->row_size);
        MemoryContextSwitchTo(outer);
        MemoryContextReset(settler->scratch);
        host_poll();
    }
    *table_count(table, input) = kept;
}

void settle_wishes(Loader *loader)
{
    int n_groups = loader->names[ID_GROUP].count;
    Settler settler = {loader, .members = NEW(int, n_groups),
                       .lacks_position = NEW(bool, n_groups)};

    settler.scratch =
        AllocSetContextCreate(CurrentMemoryContext, "gasched row", ALLOCSET_DEFAULT_SIZES);
    settle_rows(&settler, INPUT_COURSE_GROUPS, settle_member);
    settle_rows(&settler, INPUT_COURSE_ROOMS, settle_room);
    settle_rows(&settler, INPUT_AVAILABILITY, settle_rating);
    settle_rows(&settler, INPUT_RELATIONS, settle_relation);
    settle_rows(&settler, INPUT_LIMITS, settle_limit);
    settle_rows(&settler, INPUT_TRAVEL, settle_travel);
    settle_rows(&settler, INPUT_PINS, settle_pin);
    MemoryContextDelete(settler.scratch);
}
