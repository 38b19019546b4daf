/*
 * Post-enrolment course timetabling, of ITC-2002 and ITC-2007: one stream of numbers, mostly
 * matrices of 0 and 1. The later format adds two matrices at the end.
 */
#include "formats/import.h"

#include "problems/common/input.h"

enum { DAYS = 5, SLOTS_A_DAY = 9, SLOTS = DAYS * SLOTS_A_DAY };

typedef struct {
    Reader *reader;
    int word;
    int events, rooms, features, students;
} Stream;

static int next_number(Stream *stream, int least, int most, const char *what)
{
    Reader *reader = stream->reader;
    if (!reader->n_words)
        reader_unexpected(reader, NULL, what);
    int number = reader_number(reader, stream->word++, least, most, what);
    if (stream->word == reader->n_words) {
        reader_next(reader);
        stream->word = 0;
    }
    return number;
}

static const char *read_features(Stream *stream, const char *what)
{
    Text set = {0};
    for (int feature = 0; feature < stream->features; feature++)
        if (next_number(stream, 0, 1, what))
            text_append(&set, "%s%d", set.length ? "," : "{", feature);
    if (!set.length)
        return "{}";
    text_append(&set, "}");
    return set.data;
}

static Stream read_common_part(Import *import, Reader *reader)
{
    Stream stream = {.reader = reader};
    stream.events = next_number(&stream, 1, MAX_EVENTS, "the number of events");
    stream.rooms = next_number(&stream, 1, MAX_ROOMS, "the number of rooms");
    stream.features = next_number(&stream, 0, MAX_FEATURES, "the number of features");
    stream.students = next_number(&stream, 0, MAX_NUMBER, "the number of students");

    import_week(import, DAYS, SLOTS_A_DAY);
    ImportTable *rooms = import_table(import, "rooms", "room_id capacity features");
    ImportTable *courses = import_table(import, "courses", "course_id features");
    ImportTable *registrations = import_table(import, "registrations", "student_id course_id");

    int *capacity = NEW(int, stream.rooms);
    for (int room = 0; room < stream.rooms; room++)
        capacity[room] = next_number(&stream, 0, MAX_NUMBER, "a room's capacity");
    for (int student = 0; student < stream.students; student++)
        for (int event = 0; event < stream.events; event++)
            if (next_number(&stream, 0, 1, "an entry of the student-event matrix"))
                add_row(registrations, "%d %d", student, event);
    for (int room = 0; room < stream.rooms; room++)
        add_row(rooms, "%d %d %s", room, capacity[room],
                read_features(&stream, "an entry of the room-feature matrix"));
    for (int event = 0; event < stream.events; event++)
        add_row(courses, "%d %s", event,
                read_features(&stream, "an entry of the event-feature matrix"));

    import_rule(import, "last_slot", 1, NULL);
    import_rule(import, "single_class_day", 1, NULL);
    import_rule(import, "student_max_consecutive", 1, "\"limit\": 2");
    return stream;
}

static void read_availability(Import *import, Stream *stream)
{
    ImportTable *table = import_table(import, "availability", "course_id slot_id level");
    for (int event = 0; event < stream->events; event++)
        for (int slot = 0; slot < SLOTS; slot++)
            if (!next_number(stream, 0, 1, "an entry of the event-slot matrix"))
                add_row(table, "%d %d no", event, slot);
}

/* An entry of -1 only mirrors a 1. */
static void read_precedences(Import *import, Stream *stream)
{
    ImportTable *table = import_table(import, "relations", "course_id other_id kind");
    for (int event = 0; event < stream->events; event++) {
        for (int other = 0; other < stream->events; other++) {
            int line = stream->reader->line;
            if (next_number(stream, -1, 1, "an entry of the precedence matrix") != 1)
                continue;
            if (event == other)
                host_fail(FAIL_FILE, NULL, "line %d: event %d cannot come before itself", line,
                          event);
            add_row(table, "%d %d before", event, other);
        }
    }
}

static void expect_end(const Reader *reader, const char *hint)
{
    if (reader->n_words)
        reader_fail(reader, hint, "there are more numbers than the first line announces");
}

void read_itc2002(Import *import, Reader *reader)
{
    read_common_part(import, reader);
    expect_end(reader, "If the file has availability and precedences, its format is itc2007-pe.");
}

void read_itc2007_pe(Import *import, Reader *reader)
{
    Stream stream = read_common_part(import, reader);
    if (!reader->n_words)
        reader_fail(reader, "Such a file has the format itc2002.",
                    "the file ends without availability and precedences");
    read_availability(import, &stream);
    read_precedences(import, &stream);
    expect_end(reader, NULL);
}
