/* Between chromosomes and rows. A row lists everyone who attends, the supervisors first. */
#include "problems/defence/model.h"

static IntList everyone(const Defence *defence, const int32_t *value)
{
    int chosen[MAX_EXAMINERS], *items = NEW(int, defence->fixed.count + defence->n_seats),
                               count = 0;
    FOR_EACH_IN (lecturer, defence->supervisors)
        items[count++] = lecturer;
    FOR_EACH_IN (lecturer, defence->examiners)
        if (!list_has(defence->supervisors, lecturer))
            items[count++] = lecturer;
    FOR_EACH_IN (lecturer, chosen_examiners(defence, value, chosen))
        items[count++] = lecturer;
    return (IntList){items, count};
}

void defences_describe(const Problem *problem, const int32_t *genes, Timetable *timetable)
{
    const Defences *model = defences_of(problem);
    for (int id = 0; id < problem->n_genes; id++) {
        const int32_t *value = gene_of(problem, genes, id);
        Assignment *row = timetable_add(timetable);
        row->defence = id;
        row->slot = value[GENE_SLOT];
        if (row->slot == NONE)
            continue;
        row->last_slot = row->slot + model->defences[id].spans[row->slot].slots - 1;
        row->room = value[GENE_ROOM];
        row->lecturers = everyone(&model->defences[id], value);
    }
}

/* The one slot or room that a defence's rows name; NONE, with a finding, if they do not. */
static int read_choice(const Defences *model, int id, IdKind kind, IntList listed, int pinned,
                       Findings *findings)
{
    const Input *input = model->input;
    const char *name = id_text(input, ID_DEFENCE, id), *noun = kind == ID_SLOT ? "slot" : "room";
    Concern about = {.defences = LIST_OF(id)};
    if (!listed.count)
        finding(findings, SEVERITY_ERROR, about, "Give every defence a row with its slot and room.",
                "The schedule gives defence %s no %s.", name, noun);
    else if (listed.count > 1)
        finding(findings, SEVERITY_ERROR, about, "Give a defence only the slot in which it starts.",
                "The schedule gives defence %s more than one %s: %s.", name, noun,
                ids_phrase(input, kind, listed));
    else if (pinned != NONE && pinned != listed.items[0])
        finding(findings, SEVERITY_ERROR, about, "Follow the pin, or delete it.",
                "The schedule gives defence %s %s %s, but it is pinned to %s.", name, noun,
                ids_phrase(input, kind, listed), id_text(input, kind, pinned));
    else
        return listed.items[0];
    return NONE;
}

/* Fixed members attend whether they are listed or not, unless another has their seat. */
static void read_seats(const Defences *model, int id, IntList listed, int32_t *seats,
                       Findings *findings)
{
    const Defence *defence = &model->defences[id];
    int count = 0;
    for (int seat = 0; seat < defence->n_seats; seat++)
        seats[seat] = NONE;
    FOR_EACH_IN (lecturer, listed)
        if (!list_has(defence->fixed, lecturer) && count++ < defence->n_seats)
            seats[count - 1] = lecturer;
    if (count > defence->n_seats)
        finding(findings, SEVERITY_ERROR, (Concern){.defences = LIST_OF(id), .lecturers = listed},
                "Keep the examiners that committees fixes, or raise the defence's examiners.",
                "The schedule adds %d to the fixed committee of defence %s, which has room for %d.",
                count, id_text(model->input, ID_DEFENCE, id), defence->n_seats);
}

static void add_given(Pairs *pairs, int id, int item)
{
    if (id != NONE && item != NONE)
        pairs_add(pairs, id, item);
}

void defences_read_schedule(const Problem *problem, int32_t *genes, Findings *findings)
{
    const Defences *model = defences_of(problem);
    Pairs slot_pairs = {0}, room_pairs = {0}, lecturer_pairs = {0};
    for (int i = 0; i < model->input->n_schedule; i++) {
        const PlacementRow *row = &model->input->schedule[i];
        add_given(&slot_pairs, row->defence, row->slot);
        add_given(&room_pairs, row->defence, row->room);
        add_given(&lecturer_pairs, row->defence, row->lecturer);
    }
    Lists slots = lists_from_pairs(&slot_pairs, problem->n_genes);
    Lists rooms = lists_from_pairs(&room_pairs, problem->n_genes);
    Lists lecturers = lists_from_pairs(&lecturer_pairs, problem->n_genes);
    for (int id = 0; id < problem->n_genes; id++) {
        int32_t *value = genes + problem->gene_start[id];
        Place pin = model->defences[id].pin;
        value[GENE_SLOT] = read_choice(model, id, ID_SLOT, list_at(&slots, id), pin.slot, findings);
        value[GENE_ROOM] = NONE;
        if (model->n_rooms && value[GENE_SLOT] != NONE) {
            value[GENE_ROOM] =
                read_choice(model, id, ID_ROOM, list_at(&rooms, id), pin.room, findings);
            if (value[GENE_ROOM] == NONE)
                value[GENE_SLOT] = NONE;
        }
        read_seats(model, id, list_at(&lecturers, id), value + GENE_SEATS, findings);
    }
    lists_free(&slots);
    lists_free(&rooms);
    lists_free(&lecturers);
}
