/* ITC-2007 curriculum-based course timetabling. A curriculum becomes a student. */
#include "formats/import.h"

#include <string.h>

#include "problems/common/input.h"

#define MAX_NAME_BYTES 200

typedef struct {
    const char *text;
    int line;
} Name;

typedef struct {
    Name *items;
    int count;
} Names;

typedef struct {
    int courses, rooms, days, periods, curricula, constraints;
} Header;

/* "Rooms: 6", "Rooms : 6" and "Rooms:6" are all met. */
static void start_keyword_line(Reader *reader, const char *keyword)
{
    reader_split(reader, ":");
    if (reader_has(reader, 0, keyword))
        return;
    bool extended = reader_has(reader, 0, "Min_Max_Daily_Lectures");
    reader_unexpected(reader, extended ? "This is an .ectt file. Use its .ctt version." : NULL,
                      text_format("\"%s:\"", keyword));
}

static int read_count(Reader *reader, const char *keyword, int least, int most)
{
    start_keyword_line(reader, keyword);
    reader_expect(reader, 2, text_format("%s: number", keyword));
    int count = reader_number(reader, 1, least, most, keyword);
    reader_next(reader);
    return count;
}

static Header read_header(Reader *reader)
{
    Header header;
    start_keyword_line(reader, "Name");
    reader_next(reader);
    header.courses = read_count(reader, "Courses", 1, MAX_EVENTS);
    header.rooms = read_count(reader, "Rooms", 1, MAX_ROOMS);
    header.days = read_count(reader, "Days", 1, 7);
    header.periods = read_count(reader, "Periods_per_day", 1, MAX_SLOTS_A_DAY);
    header.curricula = read_count(reader, "Curricula", 0, MAX_NUMBER);
    header.constraints = read_count(reader, "Constraints", 0, INT32_MAX);
    return header;
}

static void start_section(Reader *reader, const char *keyword)
{
    start_keyword_line(reader, keyword);
    reader_expect(reader, 1, text_format("%s:", keyword));
    reader_next(reader);
}

/* A row has two words or more, and none is a lone colon. */
static bool on_row(const Reader *reader)
{
    return reader->n_words > 1 && !reader_has(reader, 1, ":");
}

static const char *read_name(const Reader *reader, int word)
{
    if (strlen(reader->words[word]) > MAX_NAME_BYTES)
        reader_fail(reader, NULL, "the name \"%s\" is longer than %d bytes",
                    shortened(reader->words[word]), MAX_NAME_BYTES);
    return reader->words[word];
}

static const char *define_name(Names *names, const Reader *reader)
{
    const char *text = read_name(reader, 0);
    APPEND(names->items, names->count) = (Name){text, reader->line};
    return text;
}

static int compare_names(const void *a, const void *b, const void *context)
{
    (void)context;
    return strcmp(((const Name *)a)->text, ((const Name *)b)->text);
}

static void sort_unique_names(Names *names, const char *kind)
{
    sort_items(names->items, names->count, sizeof(Name), compare_names, NULL);
    for (int i = 1; i < names->count; i++) {
        const Name *first = &names->items[i - 1], *again = &names->items[i];
        if (strcmp(first->text, again->text) == 0)
            host_fail(FAIL_FILE, NULL, "line %d: %s \"%s\" is already defined on line %d",
                      again->line, kind, again->text, first->line);
    }
}

static int find_course(const Names *courses, const Reader *reader, int word)
{
    const char *text = reader->words[word], *hint = NULL;
    for (int low = 0, high = courses->count; low < high;) {
        int middle = (low + high) / 2, order = strcmp(text, courses->items[middle].text);
        if (order == 0)
            return middle;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    for (int course = 0; course < courses->count && !hint; course++)
        if (same_but_for_case(text, courses->items[course].text))
            hint = text_format("Line %d has \"%s\", which differs only in letter case.",
                               courses->items[course].line, courses->items[course].text);
    reader_fail(reader, hint, "there is no course \"%s\"", shortened(text));
}

static void add_lecturers(ImportTable *table, Names *teachers)
{
    sort_items(teachers->items, teachers->count, sizeof(Name), compare_names, NULL);
    for (int i = 0; i < teachers->count; i++)
        if (i == 0 || strcmp(teachers->items[i - 1].text, teachers->items[i].text) != 0)
            add_row(table, "%s", teachers->items[i].text);
}

static Names read_courses(Import *import, Reader *reader, const Header *header)
{
    ImportTable *lecturers = import_table(import, "lecturers", "lecturer_id");
    ImportTable *table =
        import_table(import, "courses", "course_id lecturer_id meetings min_days size");
    Names courses = {0}, teachers = {0};
    for (start_section(reader, "COURSES"); on_row(reader); reader_next(reader)) {
        reader_expect(reader, 5, "course teacher lectures days students");
        const char *course = define_name(&courses, reader), *teacher = read_name(reader, 1);
        int lectures = reader_number(reader, 2, 0, MAX_MEETINGS, "the number of lectures");
        int days = reader_number(reader, 3, 0, MAX_MEETINGS, "the least number of days");
        int students = reader_number(reader, 4, 0, MAX_NUMBER, "the number of students");
        APPEND(teachers.items, teachers.count) = (Name){teacher, reader->line};
        add_row(table, "%s %s %d %d %d", course, teacher, lectures, days, students);
    }
    sort_unique_names(&courses, "course");
    if (!courses.count)
        reader_unexpected(reader, NULL, "a course");
    reader_check_count(reader, courses.count, header->courses, "courses");
    add_lecturers(lecturers, &teachers);
    return courses;
}

static void read_rooms(Import *import, Reader *reader, const Header *header)
{
    ImportTable *table = import_table(import, "rooms", "room_id capacity");
    Names rooms = {0};
    for (start_section(reader, "ROOMS"); on_row(reader); reader_next(reader)) {
        reader_expect(reader, 2, "room capacity");
        int capacity = reader_number(reader, 1, 0, MAX_NUMBER, "a room's capacity");
        add_row(table, "%s %d", define_name(&rooms, reader), capacity);
    }
    sort_unique_names(&rooms, "room");
    reader_check_count(reader, rooms.count, header->rooms, "rooms");
}

static void read_curricula(Import *import, Reader *reader, const Header *header,
                           const Names *courses)
{
    Names curricula = {0};
    Pairs members = {0};
    for (start_section(reader, "CURRICULA"); on_row(reader); reader_next(reader)) {
        const char *name = define_name(&curricula, reader);
        int count = reader_number(reader, 1, 0, MAX_EVENTS, "the number of courses");
        if (count != reader->n_words - 2)
            reader_fail(reader, NULL, "curriculum \"%s\" announces %d course%s, but lists %d", name,
                        count, plural(count), reader->n_words - 2);
        for (int word = 2; word < reader->n_words; word++)
            pairs_add(&members, curricula.count - 1, find_course(courses, reader, word));
    }

    ImportTable *table = import_table(import, "registrations", "student_id course_id");
    Lists taken = lists_from_pairs(&members, curricula.count);
    for (int curriculum = 0; curriculum < curricula.count; curriculum++)
        FOR_EACH_IN (course, list_at(&taken, curriculum))
            add_row(table, "%s %s", curricula.items[curriculum].text, courses->items[course].text);
    sort_unique_names(&curricula, "curriculum");
    reader_check_count(reader, curricula.count, header->curricula, "curricula");
}

static void read_constraints(Import *import, Reader *reader, const Header *header,
                             const Names *courses)
{
    Pairs bans = {0};
    for (start_section(reader, "UNAVAILABILITY_CONSTRAINTS"); on_row(reader); reader_next(reader)) {
        reader_expect(reader, 3, "course day period");
        int course = find_course(courses, reader, 0);
        int day = reader_number(reader, 1, 0, header->days - 1, "the day");
        int period = reader_number(reader, 2, 0, header->periods - 1, "the period");
        pairs_add(&bans, course, day * header->periods + period);
    }
    reader_check_count(reader, bans.count, header->constraints, "constraints");

    ImportTable *table = import_table(import, "availability", "course_id slot_id level");
    Lists banned = lists_from_pairs(&bans, courses->count);
    for (int course = 0; course < courses->count; course++)
        FOR_EACH_IN (slot, list_at(&banned, course))
            add_row(table, "%s %d no", courses->items[course].text, slot);
}

void read_itc2007_ctt(Import *import, Reader *reader)
{
    Header header = read_header(reader);
    import_week(import, header.days, header.periods);
    Names courses = read_courses(import, reader, &header);
    read_rooms(import, reader, &header);
    read_curricula(import, reader, &header, &courses);
    read_constraints(import, reader, &header, &courses);

    /* Only the end mark shows that the last number is whole. */
    if (!reader_has(reader, 0, "END.") && !reader_has(reader, 0, "END"))
        reader_unexpected(reader, NULL, "\"END.\"");
    reader_next(reader);
    if (reader->n_words)
        reader_unexpected(reader, NULL, "nothing after \"END.\"");

    import_rule(import, "room_capacity", 1, NULL);
    import_rule(import, "min_days", 5, NULL);
    import_rule(import, "isolated_meeting", 2, NULL);
    import_rule(import, "room_stability", 1, NULL);
}
