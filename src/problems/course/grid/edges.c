/* The conflict graph: which kinds of events share students, lecturers or a course. */
#include "problems/course/grid/grid.h"

#define MOST_KINDS_IN_MATRIX 6000

typedef struct {
    int64_t students, lecturers;
    bool cohort, course;
} Shared;

typedef struct {
    const CourseModel *model;
    Tables *tables;
    Lists course_kinds;
    Gatherer cohorts, lecturers, kinds;
    Shared *shared;    /* per kind: with the one at hand */
    uint64_t *touched; /* a bit for each of those that is not empty */
    int n_hard, n_soft, n_travellers;
} Builder;

static void share(Builder *builder, IntList courses, Shared added)
{
    FOR_EACH_IN (kind, gather(&builder->kinds, &builder->course_kinds, courses)) {
        Shared *shared = &builder->shared[kind];
        shared->students += added.students;
        shared->lecturers += added.lecturers;
        shared->cohort |= added.cohort;
        shared->course |= added.course;
        builder->touched[kind / 64] |= (uint64_t)1 << kind % 64;
    }
}

static void find_shared(Builder *builder, IntList courses)
{
    const CourseModel *model = builder->model;
    share(builder, courses, (Shared){.course = true});
    FOR_EACH_IN (lecturer, gather(&builder->lecturers, &model->course_lecturers, courses))
        share(builder, list_at(&model->lecturer_courses, lecturer), (Shared){.lecturers = 1});
    FOR_EACH_IN (cohort, gather(&builder->cohorts, &model->course_cohorts, courses))
        share(builder, list_at(&model->cohorts.courses, cohort),
              (Shared){.students = model->cohorts.headcount[cohort], .cohort = true});
}

static Cost clash_price(const CourseModel *model, Shared shared)
{
    const Rule *students = course_rule(model, RULE_STUDENT_CLASH);
    Cost price =
        rule_price(students, students->mode == MODE_HARD ? shared.cohort : shared.students) +
        rule_price(course_rule(model, RULE_LECTURER_CLASH), shared.lecturers);
    return price < HARD ? price + rule_price(course_rule(model, RULE_MEETING_CLASH), shared.course)
                        : price;
}

static void add_edge(Edges *edges, int *count, int other, int64_t value)
{
    if (!value)
        return;
    edges->value = array_reserve(edges->value, *count, sizeof *edges->value);
    edges->value[*count] = value;
    APPEND(edges->neighbours.items, *count) = other;
}

static void add_edges(Builder *builder, int kind)
{
    const CourseModel *model = builder->model;
    Tables *tables = builder->tables;
    Weeks weeks = model->events[tables->kinds[kind].first_event].weeks;
    bool travel = model->input->n_travel && model->n_rooms && rule_is_on(model, RULE_TRAVEL);
    double students = 0, lecturers = 0, rivals = 0;

    for (int word = 0; word * 64 < tables->n_kinds; word++)
        for (uint64_t *bits = &builder->touched[word]; *bits; *bits &= *bits - 1) {
            int other = word * 64 + lowest_bit(*bits), count = tables->kinds[other].n_events;
            Shared shared = builder->shared[other];
            builder->shared[other] = (Shared){0};
            if (!(weeks & model->events[tables->kinds[other].first_event].weeks))
                continue;
            students += (double)shared.students * count;
            lecturers += (double)shared.lecturers * count;
            rivals += count;
            rule_check_range(model->rules, RULE_STUDENT_CLASH, students);
            Cost price = clash_price(model, shared);
            add_edge(&tables->hard, &builder->n_hard, other, hard_part(price));
            add_edge(&tables->soft, &builder->n_soft, other, soft_part(price));
            if (travel)
                add_edge(&tables->travellers, &builder->n_travellers, other,
                         shared.students + shared.lecturers);
        }
    rule_check_range(model->rules, RULE_LECTURER_CLASH, lecturers);
    rule_check_range(model->rules, RULE_TRAVEL, travel ? students + lecturers : 0);
    rule_check_breaches(model->rules, RULE_STUDENT_CLASH, rivals);
    rule_check_breaches(model->rules, RULE_LECTURER_CLASH, lecturers > 0 ? rivals : 0);
    tables->hard.neighbours.start[kind + 1] = builder->n_hard;
    tables->soft.neighbours.start[kind + 1] = builder->n_soft;
    tables->travellers.neighbours.start[kind + 1] = builder->n_travellers;
}

static Edges no_edges(int n_kinds)
{
    return (Edges){{n_kinds, NEW(int, n_kinds + 1), array_reserve(NULL, 0, sizeof(int))}, NULL};
}

static void fill_matrix(Tables *tables)
{
    const Lists *neighbours = &tables->hard.neighbours;
    tables->hard_matrix = NEW(uint8_t, (size_t)tables->n_kinds * tables->n_kinds);
    for (int kind = 0; kind < tables->n_kinds; kind++) {
        uint8_t *row = tables->hard_matrix + (size_t)kind * tables->n_kinds;
        for (int i = neighbours->start[kind]; i < neighbours->start[kind + 1]; i++)
            row[neighbours->items[i]] = (uint8_t)tables->hard.value[i];
        host_poll();
    }
}

void course_edges_build(const CourseModel *model, Tables *tables)
{
    int n_kinds = tables->n_kinds;
    Pairs pairs = {0};
    for (int kind = 0; kind < n_kinds; kind++)
        FOR_EACH_IN (course, tables->kinds[kind].courses)
            pairs_add(&pairs, course, kind);
    Builder builder = {.model = model,
                       .tables = tables,
                       .course_kinds = lists_from_pairs(&pairs, model->input->n_courses),
                       .cohorts = gatherer_new(model->cohorts.count),
                       .lecturers = gatherer_new(model->input->ids[ID_LECTURER].count),
                       .kinds = gatherer_new(n_kinds),
                       .shared = NEW(Shared, n_kinds),
                       .touched = NEW(uint64_t, n_kinds / 64 + 1)};
    tables->hard = no_edges(n_kinds);
    tables->hard.value = array_reserve(NULL, 0, sizeof(int64_t));
    tables->soft = no_edges(n_kinds);
    tables->travellers = no_edges(n_kinds);
    for (int kind = 0; kind < n_kinds; kind++) {
        find_shared(&builder, tables->kinds[kind].courses);
        add_edges(&builder, kind);
        host_poll();
    }
    if (n_kinds <= MOST_KINDS_IN_MATRIX)
        fill_matrix(tables);
}
