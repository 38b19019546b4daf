/* What the rows leave open, and a parameter can settle: when the week starts, and who is who. */
#include "postgres.h"

#include "pg/load/loader.h"

enum { FRIDAY = 5, SATURDAY, SUNDAY };

/* A week that is taught on Sunday, but rests on Friday or Saturday, starts after that rest. */
static int usual_week_start(const Input *input)
{
    bool taught[SUNDAY + 1] = {0};

    for (int slot = 0; slot < input->n_slots; slot++)
        if (input->slots[slot].day > 0)
            taught[weekday_of(input->slots[slot].day)] = true;
    for (int i = 0; i < input->n_patterns; i++)
        for (int day = 1; day <= SUNDAY; day++)
            taught[day] |= input->patterns[i].days >> day & 1;
    for (int i = 0; i < input->n_timetable; i++)
        if (input->timetable[i].day > 0)
            taught[weekday_of(input->timetable[i].day)] = true;
    if (!taught[SUNDAY] || (taught[FRIDAY] && taught[SATURDAY]))
        return 1;
    return taught[SATURDAY] ? SATURDAY : SUNDAY;
}

void start_week(Loader *loader)
{
    Input *input = loader->input;
    Params *params = loader->params;
    int first = params->week_starts ? params->week_starts : usual_week_start(input);

    if (first != 1)
        params->week_starts = first;
    input->week_shift = first - 1;
    for (SlotRow *slot = input->slots; slot < input->slots + input->n_slots; slot++)
        if (slot->day > 0 && slot->day < first)
            slot->day += 7;
}

bool is_one_person(SharedIds choice, const char *id)
{
    return choice == SHARED_GUESSED ? id[strspn(id, "0123456789")] != '\0'
                                    : choice == SHARED_ONE_PERSON;
}

static void warn_of_shared_ids(Loader *loader, IntList lecturers, const char *taken_as)
{
    if (lecturers.count)
        finding(loader->findings, SEVERITY_WARNING, (Concern){.lecturers = lecturers},
                "Say which it is, with \"shared_ids\": \"one_person\" or \"separate\". Each role "
                "keeps its own availability and limits.",
                "%s %s the id of both a lecturer and a student, who are taken as %s",
                ids_phrase(loader->input, ID_LECTURER, lecturers),
                lecturers.count == 1 ? "is" : "are each", taken_as);
}

/* Numbers are often counted for each table from 1, and then most lecturers share theirs. */
void find_persons(Loader *loader)
{
    Input *input = loader->input;
    SharedIds choice = loader->params->shared_ids;
    const Ids *lecturers = &input->ids[ID_LECTURER], *students = &input->ids[ID_STUDENT];
    int *joined = NEW(int, lecturers->count), *parted = NEW(int, lecturers->count);
    int n_joined = 0, n_parted = 0;
    Names staff = {0};

    for (int lecturer = 0; lecturer < lecturers->count; lecturer++)
        names_add(&staff, lecturers->text[lecturer]);
    for (int student = 0; student < students->count && choice != SHARED_SEPARATE; student++) {
        int lecturer = names_find(&staff, students->text[student]);

        host_poll();
        if (lecturer == NONE)
            continue;
        if (!is_one_person(choice, students->text[student]))
            parted[n_parted++] = lecturer;
        else {
            joined[n_joined++] = lecturer;
            APPEND(input->persons, input->n_persons) = (PersonRow){lecturer, student};
        }
    }
    if (choice != SHARED_GUESSED)
        return;
    warn_of_shared_ids(loader, (IntList){joined, n_joined}, "one person");
    if (n_parted == 1 || 2 * n_parted <= lecturers->count)
        warn_of_shared_ids(loader, (IntList){parted, n_parted}, "two people");
}
