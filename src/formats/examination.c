/* ITC-2007 examination timetabling. Exams, periods and rooms are numbered by their place. */
#include "formats/import.h"

#include "problems/common/input.h"
#include "problems/rules/rules.h"

#define DAY_MINUTES (24 * 60)
#define LATEST_END (DAY_MINUTES - 1)

typedef struct {
    int minutes, size;
    bool room_exclusive;
} Exam;

typedef struct {
    Exam *items;
    int count;
    Lists students; /* as places in student_ids */
    IntList student_ids;
} Exams;

typedef struct {
    Date date;
    int starts, minutes, penalty, line;
} Period;

static bool on_row(const Reader *reader)
{
    return reader->n_words && reader->words[0][0] != '[';
}

/* Reads "[Name]", or "[Name:count]" where `most` is given, and returns the count. */
static int start_section(Reader *reader, const char *name, int most)
{
    const char *shape = text_format(most ? "[%s:number]" : "[%s]", name);
    reader_split(reader, "[:]");
    if (!reader_has(reader, 0, name))
        reader_unexpected(reader, NULL, text_format("\"%s\"", shape));
    reader_expect(reader, most ? 2 : 1, shape);
    int count = most ? reader_number(reader, 1, 1, most, name) : 0;
    reader_next(reader);
    return count;
}

static Exams read_exams(Reader *reader)
{
    Exams exams = {0};
    Pairs sittings = {0};
    int announced = start_section(reader, "Exams", MAX_EVENTS);
    for (; on_row(reader); reader_next(reader)) {
        int minutes = reader_number(reader, 0, 0, DAY_MINUTES, "an exam's duration");
        for (int word = 1; word < reader->n_words; word++)
            pairs_add(&sittings, exams.count,
                      reader_number(reader, word, 0, INT32_MAX, "a student"));
        APPEND(exams.items, exams.count) = (Exam){.minutes = minutes, .size = reader->n_words - 1};
    }
    if (!exams.count)
        reader_unexpected(reader, NULL, "an exam");
    reader_check_count(reader, exams.count, announced, "exams");
    exams.student_ids = rank_items(&sittings);
    exams.students = lists_from_pairs(&sittings, exams.count);
    return exams;
}

static Period read_period(Reader *reader)
{
    reader_split(reader, ":");
    reader_expect(reader, 8, "dd:mm:yyyy, hh:mm:ss, minutes, penalty");
    Period period = {.line = reader->line};
    period.date.year = reader_number(reader, 2, 1000, 9000, "the year");
    period.date.month = reader_number(reader, 1, 1, 12, "the month");
    period.date.day = reader_number(reader, 0, 1, days_in_month(period.date), "the day");
    period.starts = 60 * reader_number(reader, 3, 0, 23, "the hour");
    period.starts += reader_number(reader, 4, 0, 59, "the minute");
    reader_number(reader, 5, 0, 59, "the second");
    period.minutes = reader_number(reader, 6, 1, LATEST_END, "a period's duration");
    period.penalty = reader_number(reader, 7, 0, MAX_NUMBER, "a period's penalty");
    return period;
}

static int date_key(Date date)
{
    return (date.year * 100 + date.month) * 100 + date.day;
}

/*
 * The official cost takes periods in the order of the file, as if none overlapped, though in real
 * files some do. Slots may not, so such periods move. They keep their length and their order.
 */
static void add_day(Import *import, ImportTable *slots, const Period *periods, int first, int end,
                    Date date)
{
    int still_needed = 0, free_from = 0;
    for (int i = first; i < end; i++)
        still_needed += periods[i].minutes;
    if (still_needed > LATEST_END)
        host_fail(FAIL_FILE, NULL, "line %d: the periods of this day last %d minutes in all",
                  periods[first].line, still_needed);

    for (int i = first; i < end; i++) {
        const Period *period = &periods[i];
        int starts = min_int(max_int(period->starts, free_from), LATEST_END - still_needed);
        if (starts != period->starts || date_key(date) != date_key(period->date))
            APPEND(import->notes, import->n_notes) =
                text_format("line %d: period %d is moved to %s %02d:%02d, so that the periods "
                            "follow one another; the cost is the same",
                            period->line, i, date_text(date), starts / 60, starts % 60);
        free_from = starts + period->minutes;
        still_needed -= period->minutes;
        add_slot(slots, i, date_text(date), starts, free_from, period->penalty);
    }
}

static void read_periods(Import *import, Reader *reader)
{
    Period *periods = NULL;
    int count = 0, announced = start_section(reader, "Periods", MAX_SLOTS);
    for (; on_row(reader); reader_next(reader))
        APPEND(periods, count) = read_period(reader);
    reader_check_count(reader, count, announced, "periods");

    ImportTable *slots = import_slots(import);
    Date date = {0};
    for (int first = 0, end = 0; first < count; first = end) {
        int key = date_key(periods[first].date);
        for (int earlier = 0; earlier < first; earlier++)
            if (date_key(periods[earlier].date) == key)
                host_fail(FAIL_FILE, "List the periods in order of time.",
                          "line %d: this day is also on line %d, with other days in between",
                          periods[first].line, periods[earlier].line);
        while (end < count && date_key(periods[end].date) == key)
            end++;
        date = key > date_key(date) ? periods[first].date : day_after(date);
        add_day(import, slots, periods, first, end, date);
    }
}

static void read_rooms(Import *import, Reader *reader)
{
    ImportTable *table = import_table(import, "rooms", "room_id capacity penalty");
    int count = 0, announced = start_section(reader, "Rooms", MAX_ROOMS);
    for (; on_row(reader); reader_next(reader)) {
        reader_expect(reader, 2, "capacity, penalty");
        int capacity = reader_number(reader, 0, 0, MAX_NUMBER, "a room's capacity");
        int penalty = reader_number(reader, 1, 0, MAX_NUMBER, "a room's penalty");
        add_row(table, "%d %d %d", count++, capacity, penalty);
    }
    reader_check_count(reader, count, announced, "rooms");
}

static bool share_student(const Exams *exams, int exam, int other)
{
    FOR_EACH_IN (student, list_at(&exams->students, exam))
        if (list_find(list_at(&exams->students, other), student) != NONE)
            return true;
    return false;
}

static void add_relations(ImportTable *table, Pairs *pairs, int n_exams, const char *kind)
{
    Lists others = lists_from_pairs(pairs, n_exams);
    for (int exam = 0; exam < n_exams; exam++)
        FOR_EACH_IN (other, list_at(&others, exam))
            add_row(table, "%d %d %s", exam, other, kind);
}

static void read_period_constraints(Import *import, ImportTable *table, Reader *reader,
                                    const Exams *exams)
{
    Pairs together = {0}, apart = {0}, ordered = {0};
    for (start_section(reader, "PeriodHardConstraints", 0); on_row(reader); reader_next(reader)) {
        reader_expect(reader, 3, "exam, constraint, exam");
        int a = reader_number(reader, 0, 0, exams->count - 1, "an exam");
        int b = reader_number(reader, 2, 0, exams->count - 1, "an exam");
        bool after = reader_has(reader, 1, "AFTER");
        if (after || reader_has(reader, 1, "EXCLUSION")) {
            if (a == b)
                reader_fail(reader, NULL, "exam %d cannot be at another time than itself", a);
            if (after)
                pairs_add(&ordered, b, a);
            else
                pairs_add(&apart, min_int(a, b), max_int(a, b));
        } else if (!reader_has(reader, 1, "EXAM_COINCIDENCE")) {
            reader_unexpected(reader, NULL, "AFTER, EXCLUSION or EXAM_COINCIDENCE");
        } else if (a != b && share_student(exams, a, b)) {
            APPEND(import->notes, import->n_notes) =
                text_format("line %d: exams %d and %d share a student, so by the format's rules "
                            "their coincidence is void",
                            reader->line, a, b);
        } else if (a != b) {
            pairs_add(&together, min_int(a, b), max_int(a, b));
        }
    }
    add_relations(table, &together, exams->count, "same_time");
    add_relations(table, &apart, exams->count, "different_time");
    add_relations(table, &ordered, exams->count, "before");
}

static void read_room_constraints(Reader *reader, Exams *exams)
{
    for (start_section(reader, "RoomHardConstraints", 0); on_row(reader); reader_next(reader)) {
        if (reader->n_words != 2 || !reader_has(reader, 1, "ROOM_EXCLUSIVE"))
            reader_unexpected(reader, NULL, "\"exam, ROOM_EXCLUSIVE\"");
        exams->items[reader_number(reader, 0, 0, exams->count - 1, "an exam")].room_exclusive =
            true;
    }
}

enum { IN_A_ROW, IN_A_DAY, SPREAD, MIXED, FRONT_LOAD, WEIGHTINGS };
static const char *const weighting_names[WEIGHTINGS] = {"TWOINAROW", "TWOINADAY", "PERIODSPREAD",
                                                        "NONMIXEDDURATIONS", "FRONTLOAD"};

static void read_weighting(Import *import, const Reader *reader, int weighting)
{
    const char *name = weighting_names[weighting];
    if (weighting == FRONT_LOAD) {
        reader_expect(reader, 4, "FRONTLOAD, exams, periods, weight");
        int exams = reader_number(reader, 1, 0, MAX_NUMBER, "the number of exams");
        int slots = reader_number(reader, 2, 0, MAX_NUMBER, "the number of periods");
        int weight = reader_number(reader, 3, 0, MAX_WEIGHT, "the weight");
        import_rule(import, "front_load", exams && slots ? weight : 0,
                    text_format("\"exams\": %d, \"slots\": %d", exams, min_int(slots, MAX_SLOTS)));
        return;
    }
    reader_expect(reader, 2, text_format("%s, number", name));
    int value = reader_number(reader, 1, 0, MAX_WEIGHT, name);
    if (weighting == SPREAD)
        import_rule(import, "proximity", value > 0,
                    text_format("\"window\": %d, \"decay\": \"flat\"", min_int(value, MAX_SLOTS)));
    else
        import_rule(import,
                    weighting == IN_A_ROW   ? "two_in_a_row"
                    : weighting == IN_A_DAY ? "two_in_a_day"
                                            : "mixed_durations",
                    value, NULL);
}

static void read_weightings(Import *import, Reader *reader)
{
    int line_of[WEIGHTINGS] = {0};
    start_section(reader, "InstitutionalWeightings", 0);
    for (; reader->n_words; reader_next(reader)) {
        int weighting = 0;
        while (weighting < WEIGHTINGS && !reader_has(reader, 0, weighting_names[weighting]))
            weighting++;
        if (weighting == WEIGHTINGS)
            reader_unexpected(reader, NULL,
                              "TWOINAROW, TWOINADAY, PERIODSPREAD, NONMIXEDDURATIONS or FRONTLOAD");
        if (line_of[weighting])
            reader_fail(reader, NULL, "%s is already given on line %d", weighting_names[weighting],
                        line_of[weighting]);
        line_of[weighting] = reader->line;
        read_weighting(import, reader, weighting);
    }
    for (int weighting = 0; weighting < WEIGHTINGS; weighting++)
        if (!line_of[weighting])
            reader_unexpected(reader, NULL, weighting_names[weighting]);
}

/* A duration must be positive, so 0 becomes the least one that still differs from all others. */
static int stand_in_for_zero(const Exams *exams)
{
    bool taken[DAY_MINUTES + 2] = {0};
    for (int exam = 0; exam < exams->count; exam++)
        taken[exams->items[exam].minutes] = true;
    int minutes = 1;
    while (taken[minutes])
        minutes++;
    return minutes;
}

void read_itc2007_exam(Import *import, Reader *reader)
{
    ImportTable *courses =
        import_table(import, "courses", "course_id exam_minutes size room_exclusive");
    ImportTable *registrations = import_table(import, "registrations", "student_id course_id");
    ImportTable *relations = import_table(import, "relations", "course_id other_id kind");

    Exams exams = read_exams(reader);
    read_periods(import, reader);
    read_rooms(import, reader);
    read_period_constraints(import, relations, reader, &exams);
    read_room_constraints(reader, &exams);
    read_weightings(import, reader);

    int shortest = stand_in_for_zero(&exams);
    for (int id = 0; id < exams.count; id++) {
        const Exam *exam = &exams.items[id];
        add_row(courses, "%d %d %d %s", id, exam->minutes ? exam->minutes : shortest, exam->size,
                exam->room_exclusive ? "true" : "false");
        FOR_EACH_IN (student, list_at(&exams.students, id))
            add_row(registrations, "%d %d", exams.student_ids.items[student], id);
    }
    import_rule(import, "slot_penalty", 1, NULL);
    import_rule(import, "room_penalty", 1, NULL);
    import_hard_rule(import, "room_split");
}
