/* Carter's Toronto files: on each line, the exams of one student. */
#include "formats/import.h"

#include "problems/common/input.h"

enum { SLOTS_A_DAY = 3, SLOT_MINUTES = 180, LEAST_CRS_LINES = 10 };

/* The cost looks only at the order of the periods, so their dates are arbitrary. */
static void add_periods(Import *import)
{
    ImportTable *slots = import_slots(import);
    Date date = {2001, 1, 1};
    for (int period = 0; period < import->periods; period++) {
        int position = period % SLOTS_A_DAY, starts = 8 * 60 + position * (SLOT_MINUTES + 60);
        if (period && !position)
            date = day_after(date);
        add_slot(slots, period, date_text(date), starts, starts + SLOT_MINUTES, 0);
    }
}

void read_toronto(Import *import, Reader *reader)
{
    if (import->periods == NONE)
        host_fail(FAIL_PARAMETER, "Give it in the options, such as {\"periods\": 18}.",
                  "a toronto file does not say how many periods there are");

    Pairs sittings = {0};
    int students = 0;
    bool like_crs = true; /* its lines, "exam size" in order, would pass for students */
    for (; reader->n_words; reader_next(reader), students++) {
        for (int word = 0; word < reader->n_words; word++) {
            int exam = reader_number(reader, word, 0, INT32_MAX, "an exam");
            pairs_add(&sittings, students, exam);
            like_crs &= reader->n_words == 2 && (word == 1 || exam == students + 1);
        }
    }
    if (like_crs && students >= LEAST_CRS_LINES)
        host_fail(FAIL_FILE, "Import the .stu file.",
                  "this is a .crs file: it lists exams and their sizes, not students");

    add_periods(import);
    ImportTable *courses = import_table(import, "courses", "course_id");
    IntList exams = rank_items(&sittings);
    FOR_EACH_IN (exam, exams)
        add_row(courses, "%d", exam);

    ImportTable *registrations = import_table(import, "registrations", "student_id course_id");
    Lists taken = lists_from_pairs(&sittings, students);
    for (int student = 0; student < students; student++)
        FOR_EACH_IN (exam, list_at(&taken, student))
            add_row(registrations, "%d %d", student + 1, exams.items[exam]);

    import->without_rooms = true;
    import_rule(import, "proximity", 1, "\"window\": 5, \"decay\": \"halving\"");
}
