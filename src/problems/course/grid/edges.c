/* The conflict graph: which bundles of events share students, lecturers or a course. */
#include "problems/course/grid/grid.h"

#define MOST_BUNDLES_IN_MATRIX 6000

typedef struct {
    const Model *model;
    Grid *grid;
    Gatherer cohorts, lecturers;
    Diary diary;
    Shared *shared;    /* per bundle: with the one at hand */
    uint64_t *touched; /* a bit for each of those that is not empty */
    int n_hard, n_soft, n_travellers;
} Builder;

/* Two events that a lecturer only attends clash as a student's do. */
static void share(Builder *builder, int event, Shared added)
{
    const Visit *own = diary_find(&builder->diary, event);
    FOR_EACH_VISIT (visit, &builder->diary) {
        int bundle = builder->grid->bundle_of[visit->event];
        if (!(visit->weeks & own->weeks) ||
            builder->grid->bundles[bundle].first_event != visit->event ||
            (added.lecturers && own->presence == AS_STUDENT && visit->presence == AS_STUDENT))
            continue;
        Shared *shared = &builder->shared[bundle];
        shared->students += added.students;
        shared->lecturers += added.lecturers;
        shared->course |= added.course;
        builder->touched[bundle / 64] |= (uint64_t)1 << bundle % 64;
    }
}

static void share_lecturer(Builder *builder, int event, int lecturer)
{
    diary_of_lecturer(&builder->diary, lecturer,
                      list_at(&builder->model->lecturer_courses, lecturer));
    share(builder, event, (Shared){.lecturers = 1});
}

static void find_shared(Builder *builder, int event)
{
    const Model *model = builder->model;
    IntList courses = model->events[event].courses;
    IntList lecturers = gather(&builder->lecturers, &model->course_lecturers, courses);
    FOR_EACH_IN (course, courses) {
        diary_fill(&builder->diary, LIST_OF(course), AS_STUDENT);
        share(builder, event, (Shared){.course = true});
    }
    FOR_EACH_IN (lecturer, lecturers)
        share_lecturer(builder, event, lecturer);
    FOR_EACH_IN (cohort, gather(&builder->cohorts, &model->course_cohorts, courses)) {
        int assistant =
            model->input->n_persons ? model->as_lecturer[first_student(model, cohort)] : NONE;
        diary_fill(&builder->diary, list_at(&model->cohorts.courses, cohort), AS_STUDENT);
        share(builder, event, (Shared){.students = model->cohorts.headcount[cohort]});
        if (assistant != NONE && !list_has(lecturers, assistant))
            share_lecturer(builder, event, assistant);
    }
}

static void add_edge(Edges *edges, int *count, int other, int64_t value)
{
    if (!value)
        return;
    edges->value = array_reserve(edges->value, *count, sizeof *edges->value);
    edges->value[*count] = value;
    APPEND(edges->neighbours.items, *count) = other;
}

static void add_edges(Builder *builder, int bundle)
{
    const Model *model = builder->model;
    Grid *grid = builder->grid;
    bool travel = counts_travel(model);
    double students = 0, lecturers = 0, rivals = 0;

    for (int word = 0; word * 64 < grid->n_bundles; word++)
        for (uint64_t *bits = &builder->touched[word]; *bits; *bits &= *bits - 1) {
            int other = word * 64 + lowest_bit(*bits), count = grid->bundles[other].n_events;
            Shared shared = builder->shared[other];
            builder->shared[other] = (Shared){0};
            students += (double)shared.students * count;
            lecturers += (double)shared.lecturers * count;
            rivals += count;
            rule_check_range(model->rules, RULE_STUDENT_CLASH, students);
            Cost price = clash_price(model, shared);
            add_edge(&grid->hard, &builder->n_hard, other, hard_part(price));
            add_edge(&grid->soft, &builder->n_soft, other, soft_part(price));
            if (travel)
                add_edge(&grid->travellers, &builder->n_travellers, other,
                         shared.students + shared.lecturers);
        }
    rule_check_range(model->rules, RULE_LECTURER_CLASH, lecturers);
    rule_check_range(model->rules, RULE_TRAVEL, travel ? students + lecturers : 0);
    rule_check_breaches(model->rules, RULE_STUDENT_CLASH, rivals);
    rule_check_breaches(model->rules, RULE_LECTURER_CLASH, lecturers > 0 ? rivals : 0);
    grid->hard.neighbours.start[bundle + 1] = builder->n_hard;
    grid->soft.neighbours.start[bundle + 1] = builder->n_soft;
    grid->travellers.neighbours.start[bundle + 1] = builder->n_travellers;
}

static Edges no_edges(int n_bundles)
{
    return (Edges){{n_bundles, NEW(int, n_bundles + 1), array_reserve(NULL, 0, sizeof(int))}, NULL};
}

static void fill_matrix(Grid *grid)
{
    const Lists *neighbours = &grid->hard.neighbours;
    grid->hard_matrix = NEW(uint8_t, (size_t)grid->n_bundles * grid->n_bundles);
    for (int bundle = 0; bundle < grid->n_bundles; bundle++) {
        uint8_t *row = grid->hard_matrix + (size_t)bundle * grid->n_bundles;
        for (int i = neighbours->start[bundle]; i < neighbours->start[bundle + 1]; i++)
            row[neighbours->items[i]] = (uint8_t)grid->hard.value[i];
        host_poll();
    }
}

void grid_build_edges(Grid *grid)
{
    const Model *model = &grid->model;
    int n_bundles = grid->n_bundles;
    Builder builder = {model,
                       grid,
                       gatherer_new(model->cohorts.count),
                       gatherer_new(model->n_lecturers),
                       diary_new(model),
                       NEW(Shared, n_bundles),
                       NEW(uint64_t, n_bundles / 64 + 1)};
    grid->hard = no_edges(n_bundles);
    grid->hard.value = array_reserve(NULL, 0, sizeof(int64_t));
    grid->soft = no_edges(n_bundles);
    grid->travellers = no_edges(n_bundles);
    for (int bundle = 0; bundle < n_bundles; bundle++) {
        find_shared(&builder, grid->bundles[bundle].first_event);
        add_edges(&builder, bundle);
        host_poll();
    }
    if (n_bundles <= MOST_BUNDLES_IN_MATRIX)
        fill_matrix(grid);
}
