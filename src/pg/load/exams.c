/* The inputs of the exam office: papers, accommodations and invigilators. */
#include "postgres.h"

#include "pg/load/loader.h"
#include "pg/words.h"

/* A `meeting` in the other inputs may then name a paper. */
void settle_papers(Loader *loader)
{
    Input *input = loader->input;

    for (const MeetingRow *row = input->papers; row < input->papers + input->n_papers; row++) {
        CourseRow *course = &input->courses[row->course];

        course->papers = max_int(course->papers, row->meeting);
        course->meetings = max_int(course->meetings, course->papers);
    }
}

static const char *course_name(const Loader *loader, int course)
{
    return clipped(id_text(loader->input, ID_COURSE, course));
}

static void verify_papers(Loader *loader)
{
    const Table *table = &input_tables[INPUT_EXAM_PAPERS];
    const Input *input = loader->input;

    for (const MeetingRow *row = input->papers; row < input->papers + input->n_papers; row++) {
        int expected =
            row > input->papers && row[-1].course == row->course ? row[-1].meeting + 1 : 1;

        if (row->meeting != expected)
            fault(loader, table, ERRCODE_CHECK_VIOLATION, row_concern(table, row),
                  "Number a course's papers from 1, and give each a row.",
                  "exam_papers.paper is %d, but there is no paper %d, where course_id is \"%s\"",
                  row->meeting, expected, course_name(loader, row->course));
        else if (expected == 1 && !input->courses[row->course].has_exam)
            finding(loader->findings, SEVERITY_WARNING, row_concern(table, row),
                    "Set has_exam, or delete the papers.",
                    "the papers of course \"%s\" are not scheduled, as its has_exam is false",
                    course_name(loader, row->course));
    }
}

/* The loader has warned of the students who have no course at all. */
static void verify_accommodations(Loader *loader)
{
    Input *input = loader->input;
    const AccommodationRow *stray = NULL;
    int kept = 0, strays = 0;
    bool wants_rooms = false;

    for (int i = 0; i < input->n_accommodations; i++)
        if (input->accommodations[i].student != NONE)
            input->accommodations[kept++] = input->accommodations[i];
    input->n_accommodations = kept;
    for (const AccommodationRow *row = input->accommodations; row < input->accommodations + kept;
         row++) {
        wants_rooms |= row->alone == true || !features_cover(&(Features){0}, &row->features);
        if (row->course != NONE &&
            !find_by_pair(input->registrations, input->n_registrations, sizeof(RegistrationRow),
                          row->student, row->course) &&
            !strays++)
            stray = row;
    }
    if (stray)
        finding(loader->findings, SEVERITY_WARNING,
                row_concern(&input_tables[INPUT_EXAM_ACCOMMODATIONS], stray),
                "Register the student, or leave course_id NULL for all their exams.",
                "exam_accommodations has %d row%s without effect: student \"%s\" is not registered "
                "in course \"%s\"",
                strays, plural(strays), clipped(id_text(input, ID_STUDENT, stray->student)),
                course_name(loader, stray->course));
    if (!input->has_rooms && (wants_rooms || input->n_invigilators))
        finding(loader->findings, SEVERITY_WARNING, (Concern){0}, "Add rooms.",
                "there are no rooms, so %s",
                wants_rooms ? "exam_accommodations gives only extra time, and nobody invigilates"
                            : "nobody in invigilators gets a duty");
}

static void drop_former_papers(Input *input)
{
    int kept = 0;

    for (int i = 0; i < input->n_schedule; i++) {
        PlacementRow *row = &input->schedule[i];

        /* An exam that has come to have papers was the first of them. */
        row->meeting = max_int(row->meeting, 1);
        if (row->meeting <= max_int(input->courses[row->course].papers, 1))
            input->schedule[kept++] = *row;
    }
    input->n_schedule = kept;
}

void verify_exams(Loader *loader, bool schedule_is_stored)
{
    if (loader->params->problem != PROBLEM_EXAM)
        return;
    verify_papers(loader);
    verify_accommodations(loader);
    if (schedule_is_stored)
        drop_former_papers(loader->input);
}
