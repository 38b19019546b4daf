/* What patterns, parents and classes without a time mean for the other rows. */
#include "postgres.h"

#include "pg/load/loader.h"
#include "pg/words.h"
#include "problems/common/model.h"

static const char *course_text(const Loader *loader, int course)
{
    return clipped(loader->names[ID_COURSE].text[course]);
}

static void refuse_course(Loader *loader, CourseRow *row, const char *column, int code,
                          const char *hint, const char *what)
{
    misfit(loader, &input_tables[INPUT_COURSES], row, column, code, hint, what);
}

static void refuse_pattern(Loader *loader, CourseRow *row, int code, const char *hint,
                           const char *what)
{
    refuse_course(
        loader, row, "pattern_id", code, hint,
        psprintf("\"%s\" %s", clipped(loader->names[ID_PATTERN].text[row->pattern]), what));
}

bool is_patterned(const Loader *loader, int course)
{
    return course != NONE && loader->input->courses[course].pattern != NONE;
}

/* 0.1.0 knew neither these parameters nor a course run without slots. */
static bool is_call_new(const Loader *loader)
{
    const Params *params = loader->params;

    return (params->tables[INPUT_TIME_PATTERNS] && loader->input->n_patterns) ||
           params->enrolments || (params->problem == PROBLEM_COURSE && !loader->input->n_slots);
}

bool is_needed_anew(const Loader *loader, const Table *table)
{
    bool is_new = is_call_new(loader) || !loader->is_lenient[INPUT_COURSES];

    return is_new &&
           (table != &input_tables[INPUT_TIME_PATTERNS] || loader->names[ID_PATTERN].count > 0);
}

static void drop_backward_rows(Loader *loader)
{
    const Table *table = &input_tables[INPUT_TIME_PATTERNS];
    Input *input = loader->input;
    int kept = 0;

    for (PatternRow *row = input->patterns; row < input->patterns + input->n_patterns; row++) {
        if (row->ends > row->starts) {
            input->patterns[kept++] = *row;
            continue;
        }
        /* A user's own table of that name is not to stop a call. */
        loader->is_lenient[INPUT_TIME_PATTERNS] =
            !loader->params->tables[INPUT_TIME_PATTERNS] && !is_needed_anew(loader, table);
        misfit(loader, table, row, "ends", ERRCODE_DATA_EXCEPTION,
               "Use the 24-hour clock. A class that ends at midnight ends at 24:00.",
               psprintf("%s is not after starts %s", clock_text(row->ends).text,
                        clock_text(row->starts).text));
    }
    input->n_patterns = kept;
}

static bool suits_weeks(const Input *input, IntList rows, Weeks weeks)
{
    FOR_EACH_IN (index, rows)
        if (!weeks || !input->patterns[index].weeks || input->patterns[index].weeks & weeks)
            return true;
    return false;
}

static bool starts_in(const Input *input, IntList rows, const SlotRow *slot)
{
    FOR_EACH_IN (index, rows)
        if (input->patterns[index].starts == slot->starts &&
            input->patterns[index].days >> weekday_of(slot->day) & 1)
            return true;
    return false;
}

/* A course whose pattern is a fault keeps no meeting, so that it is not also said to lack slots. */
static void settle_pattern(Loader *loader, CourseRow *row, IntList rows)
{
    const Input *input = loader->input;
    int faults = loader->faults[INPUT_COURSES];
    bool meets = row->meetings && row->needs_time;

    if (!rows.count)
        refuse_pattern(loader, row, ERRCODE_FOREIGN_KEY_VIOLATION,
                       "Give the pattern's days and times in time_patterns.",
                       "is not in time_patterns");
    else if (meets && input->n_slots && day_is_date(input->slots[0].day))
        refuse_pattern(loader, row, ERRCODE_DATA_EXCEPTION,
                       "Give weekdays in slots.day, or schedule the two sorts apart.",
                       "meets weekly, but slots.day has dates");
    else if (meets && loader->is_lenient[INPUT_COURSES] && !suits_weeks(input, rows, row->weeks))
        refuse_pattern(loader, row, ERRCODE_DATA_EXCEPTION,
                       "Add a row to time_patterns, or change the course's weeks.",
                       "has no row in the course's weeks");
    if (loader->faults[INPUT_COURSES] > faults)
        row->meetings = 0;
}

/* The model refuses whatever else does not fit, but cannot pass over a column of the user's. */
static void settle_patterns(Loader *loader)
{
    Input *input = loader->input;
    Pairs pairs = {0};

    drop_backward_rows(loader);
    if (loader->faults[INPUT_TIME_PATTERNS])
        return;
    for (int i = 0; i < input->n_patterns; i++)
        pairs_add(&pairs, input->patterns[i].pattern, i);

    Lists rows = lists_from_pairs(&pairs, loader->names[ID_PATTERN].count);

    for (int course = 0; course < input->n_courses; course++, host_poll())
        if (is_patterned(loader, course))
            settle_pattern(loader, &input->courses[course],
                           list_at(&rows, input->courses[course].pattern));
    for (const PinRow *pin = input->pins; pin < input->pins + input->n_pins; pin++)
        if (loader->is_lenient[INPUT_COURSES] && is_patterned(loader, pin->course) &&
            pin->slot != NONE && !loader->faults[INPUT_SLOTS] &&
            !starts_in(input, list_at(&rows, input->courses[pin->course].pattern),
                       &input->slots[pin->slot]))
            refuse_pattern(loader, &input->courses[pin->course], ERRCODE_DATA_EXCEPTION,
                           "Pin it to the start of a row of its pattern.",
                           "has no row at the course's pin");
    lists_free(&rows);
}

static const char *subject_text(const Loader *loader, const CourseRow *row)
{
    return row->subject == NONE ? loader->names[ID_COURSE].text[row->id]
                                : loader->names[ID_SUBJECT].text[row->subject];
}

static void settle_parts(Loader *loader)
{
    Input *input = loader->input;
    CourseRow *end = input->courses + input->n_courses;
    int *parts = NEW(int, loader->names[ID_SUBJECT].count);
    Names seen = {0};

    for (const CourseRow *row = input->courses; row < end; row++, host_poll()) {
        int known = seen.count;

        if (row->subject != NONE)
            parts[row->subject] +=
                names_add(&seen, psprintf("%d %d", row->subject, row->part)) == known;
    }
    for (CourseRow *row = input->courses; row < end; row++)
        if (row->subject != NONE && row->part != NONE && parts[row->subject] > MAX_PARTS)
            refuse_course(loader, row, "part", ERRCODE_PROGRAM_LIMIT_EXCEEDED,
                          "Let its sets of classes share the names of their parts.",
                          psprintf("has more than %d values in one subject", MAX_PARTS));
    host_free(parts);
}

/* NULL if it fits. */
static const char *parent_misfit(const Loader *loader, const CourseRow *row,
                                 const CourseRow *parent, const char **hint)
{
    *hint = "Give both one subject_id.";
    if (strcmp(subject_text(loader, row), subject_text(loader, parent)) != 0)
        return "is of another subject";
    *hint = "Give both one config_id.";
    if (row->config != NONE && parent->config != NONE && row->config != parent->config)
        return "is in another set of classes";
    *hint = "A student takes one class of each part, so give them different parts.";
    if (row->part != parent->part)
        return NULL;
    return row->part == NONE ? "is given, but neither class has a part" : "is of the same part";
}

static void settle_parents(Loader *loader)
{
    CourseRow *courses = loader->input->courses;

    for (const Parent *given = loader->parents; given < loader->parents + loader->n_parents;
         given++) {
        CourseRow *row = &courses[given->course];
        const char *text = loader->parent_ids.text[given->text];
        const char *hint = "Add it to courses, or leave this value NULL.";
        int parent = names_find(&loader->names[ID_COURSE], text);
        const char *what = parent == NONE ? "is not in courses"
                                          : parent_misfit(loader, row, &courses[parent], &hint);

        row->parent = parent;
        if (what)
            refuse_course(loader, row, "parent_class_id",
                          parent == NONE ? ERRCODE_FOREIGN_KEY_VIOLATION : ERRCODE_DATA_EXCEPTION,
                          hint, psprintf("\"%s\" %s", clipped(text), what));
        host_poll();
    }
}

void settle_classes(Loader *loader)
{
    loader->is_lenient[INPUT_COURSES] &= !is_call_new(loader);
    if (loader->params->problem != PROBLEM_COURSE)
        return;
    settle_patterns(loader);
    if (loader->names[ID_PART].count >= MAX_PARTS)
        settle_parts(loader);
    settle_parents(loader);
}

static bool is_one_meeting(const Loader *loader, int course)
{
    return loader->params->problem == PROBLEM_COURSE && is_patterned(loader, course);
}

const char *meetings_hint(const Loader *loader, int course)
{
    if (!loader->input->courses[course].needs_time)
        return "A course whose needs_time is false has none.";
    if (is_one_meeting(loader, course))
        return "A course with a pattern_id is one meeting, on however many days.";
    return "Meetings are numbered from 1 to courses.meetings.";
}

static void demand_time(Loader *loader, int course, const char *what)
{
    if (course != NONE && !loader->input->courses[course].needs_time)
        refuse_course(loader, &loader->input->courses[course], "needs_time",
                      ERRCODE_CHECK_VIOLATION, "Delete that row, or let the course have a time.",
                      psprintf("is false, but %s", what));
}

static void settle_demands(Loader *loader, bool schedule_is_given)
{
    Input *input = loader->input;

    for (const PinRow *pin = input->pins; pin < input->pins + input->n_pins; pin++)
        if ((pin->meeting & pin->slot & pin->room & pin->day & pin->days & pin->starts) != NONE)
            demand_time(loader, pin->course, "pins gives the course a time or a room");
    for (int i = 0; schedule_is_given && i < input->n_schedule; i++)
        if (input->schedule[i].slot != NONE && loader->params->problem == PROBLEM_COURSE)
            demand_time(loader, input->schedule[i].course, "the schedule gives the course a slot");
    for (const MeetingRow *row = input->meetings; row < input->meetings + input->n_meetings;
         row++) {
        demand_time(loader, row->course, "meetings describes a meeting of the course");
        if (row->meeting > 1 && loader->is_lenient[INPUT_COURSES] &&
            is_one_meeting(loader, row->course))
            refuse_pattern(loader, &input->courses[row->course], ERRCODE_CHECK_VIOLATION,
                           meetings_hint(loader, row->course),
                           "is given, but meetings describes several of the course");
    }
}

static void warn_of_timeless_relations(Loader *loader)
{
    const Input *input = loader->input;

    for (const RelationRow *row = input->relations; row < input->relations + input->n_relations;
         row++)
        FOR_EACH_IN (course, LIST_OF_TWO(row->course, row->other))
            if (course != NONE && !input->courses[course].needs_time) {
                finding(loader->findings, SEVERITY_WARNING, (Concern){0},
                        "Delete the row, or let the course have a time.",
                        "a row of relations has no effect, as course \"%s\" needs no time%s",
                        course_text(loader, course),
                        key_phrase(loader, &input_tables[INPUT_RELATIONS], row, NULL));
                return;
            }
}

/* In a course run any meeting's number means the class. Teaching has a pattern's time only from a
 * timetable. */
static void settle_pins(Loader *loader)
{
    Input *input = loader->input;
    bool has_warned = false, *is_timed = NEW(bool, input->n_courses);

    for (int i = 0; i < input->n_timetable; i++)
        if (is_on_real_time(&input->timetable[i]))
            is_timed[input->timetable[i].course] = true;
    for (PinRow *pin = input->pins; pin < input->pins + input->n_pins; pin++) {
        if (is_one_meeting(loader, pin->course))
            pin->meeting = NONE;
        else if (pin->course != NONE && is_timed[pin->course])
            pin->slot = pin->day = pin->days = pin->starts = NONE;
        else if (is_patterned(loader, pin->course) && pin->slot == NONE &&
                 (pin->day & pin->days & pin->starts) != NONE) {
            if (!has_warned)
                finding(
                    loader->findings, SEVERITY_WARNING, (Concern){0},
                    "Make a course run first, and give that as \"timetable\".",
                    "a teaching run does not use the pinned times of courses with a pattern_id, "
                    "such as \"%s\"",
                    course_text(loader, pin->course));
            has_warned = true;
            pin->day = pin->days = pin->starts = NONE;
        }
    }
    host_free(is_timed);
}

void settle_meetings(Loader *loader, bool schedule_is_given)
{
    Input *input = loader->input;
    ProblemId problem = loader->params->problem;
    bool uses_patterns = false;

    for (int course = 0; course < input->n_courses; course++)
        input->courses[course].needs_time |= problem == PROBLEM_EXAM;
    settle_demands(loader, schedule_is_given);
    if (problem == PROBLEM_COURSE)
        warn_of_timeless_relations(loader);
    settle_pins(loader);
    for (int course = 0; course < input->n_courses; course++) {
        CourseRow *row = &input->courses[course];

        if (!row->needs_time || is_one_meeting(loader, course))
            row->meetings = min_int(row->meetings, row->needs_time);
        uses_patterns |= is_one_meeting(loader, course) && row->meetings;
    }
    if (!uses_patterns)
        input->n_patterns = 0;
}

void verify_need_of_slots(Loader *loader)
{
    const Input *input = loader->input;
    const Table *table = &input_tables[INPUT_SLOTS];
    ProblemId problem = loader->params->problem;
    int course = 0;

    if (problem == PROBLEM_TEACHING || input->n_slots || loader->faults[INPUT_SLOTS])
        return;
    while (problem == PROBLEM_COURSE && course < input->n_courses &&
           (!input->courses[course].meetings || is_patterned(loader, course)))
        course++;
    if (course == input->n_courses + input->n_defences)
        return;
    if (input->n_patterns)
        fault(loader, table, ERRCODE_DATA_EXCEPTION, (Concern){.courses = LIST_OF(course)},
              "Give it a pattern_id, or add a row to slots for each time at which it can start.",
              "course \"%s\" has no pattern_id, and there are no slots",
              course_text(loader, course));
    else
        fault(loader, table, ERRCODE_DATA_EXCEPTION, (Concern){0},
              "Add a row for each time at which an event can start.", "slots has no rows");
}
