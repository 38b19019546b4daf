/* Between chromosomes and rows. A row lists everyone who attends, the supervisors first. */
#include "problems/defence/model.h"

static void lay_out(Layout *layout, const int32_t *genes)
{
    const Defences *model = (const Defences *)layout->model;
    int *items = layout->chosen;
    for (int id = 0; id < model->base.n_events; id++) {
        const Defence *defence = &model->defences[id];
        const int32_t *value = gene_of(&model->base.problem, genes, id);
        int count = 0;
        FOR_EACH_IN (lecturer, defence->committee.supervisors)
            items[count++] = lecturer;
        FOR_EACH_IN (lecturer, defence->committee.examiners)
            if (!list_has(defence->committee.supervisors, lecturer))
                items[count++] = lecturer;
        count += chosen_examiners(defence, value, items + count).count;
        layout_place(layout, id, (Place){value[GENE_SLOT], value[GENE_ROOM]});
        layout->lecturers[id] = (IntList){items, count};
        items += count;
    }
}

/* The one slot or room that a defence's rows name; NONE, with a finding, if they do not. */
static int read_choice(const Defences *model, int id, IdKind kind, IntList listed, int pinned,
                       Findings *findings)
{
    const Input *input = model->base.input;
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

/* Fixed members attend whether they are listed or not, unless another has their post. */
static void read_posts(const Defences *model, int id, IntList listed, int32_t *posts,
                       Findings *findings)
{
    const Defence *defence = &model->defences[id];
    int count = 0;
    for (int post = 0; post < defence->committee.n_posts; post++)
        posts[post] = NONE;
    FOR_EACH_IN (lecturer, listed)
        if (!list_has(defence->committee.fixed, lecturer) && count++ < defence->committee.n_posts)
            posts[count - 1] = lecturer;
    if (count > defence->committee.n_posts)
        finding(findings, SEVERITY_ERROR, (Concern){.defences = LIST_OF(id), .lecturers = listed},
                "Keep the examiners that committees fixes, or raise the defence's examiners.",
                "The schedule adds %d to the fixed committee of defence %s, which has room for %d.",
                count, id_text(model->base.input, ID_DEFENCE, id), defence->committee.n_posts);
}

static void read_schedule(const Problem *problem, int32_t *genes, Findings *findings)
{
    const Defences *model = defences_of(problem);
    Pairs slot_pairs = {0}, room_pairs = {0}, lecturer_pairs = {0};
    for (int i = 0; i < model->base.input->n_schedule; i++) {
        const PlacementRow *row = &model->base.input->schedule[i];
        pairs_add_given(&slot_pairs, row->defence, row->slot);
        pairs_add_given(&room_pairs, row->defence, row->room);
        pairs_add_given(&lecturer_pairs, row->defence, row->lecturer);
    }
    Lists slots = lists_from_pairs(&slot_pairs, problem->n_genes);
    Lists rooms = lists_from_pairs(&room_pairs, problem->n_genes);
    Lists lecturers = lists_from_pairs(&lecturer_pairs, problem->n_genes);
    for (int id = 0; id < problem->n_genes; id++) {
        int32_t *value = genes + problem->gene_start[id];
        Place pin = model->defences[id].pin;
        value[GENE_SLOT] = read_choice(model, id, ID_SLOT, list_at(&slots, id), pin.slot, findings);
        value[GENE_ROOM] = NONE;
        if (model->base.n_rooms && value[GENE_SLOT] != NONE) {
            value[GENE_ROOM] =
                read_choice(model, id, ID_ROOM, list_at(&rooms, id), pin.room, findings);
            if (value[GENE_ROOM] == NONE)
                value[GENE_SLOT] = NONE;
        }
        read_posts(model, id, list_at(&lecturers, id), value + GENE_POSTS, findings);
    }
    lists_free(&slots);
    lists_free(&rooms);
    lists_free(&lecturers);
}

const ProblemKind defence_problem = {PROBLEM_DEFENCE, defences_build, defences_check, lay_out,
                                     read_schedule};
