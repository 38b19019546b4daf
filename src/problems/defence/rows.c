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
    const Place *places = read_places(&model->base, findings);
    Lists lecturers = scheduled_lecturers(&model->base);
    for (int id = 0; id < problem->n_genes; id++) {
        int32_t *value = genes + problem->gene_start[id];
        value[GENE_SLOT] = places[id].slot;
        value[GENE_ROOM] = places[id].room;
        read_posts(model, id, list_at(&lecturers, id), value + GENE_POSTS, findings);
    }
}

const ProblemKind defence_problem = {PROBLEM_DEFENCE, defences_build, defences_check, lay_out,
                                     read_schedule};
