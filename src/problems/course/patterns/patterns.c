/* Builds the model of the search on listed times, and says what its chromosome means. */
#include <string.h>

#include "problems/course/patterns/state.h"

static void number_genes(Patterns *patterns)
{
    const Model *model = &patterns->model;
    Problem *problem = &patterns->model.problem;
    int *starts = NEW(int, model->n_events + 1), *movable = NEW(int, model->n_events);
    int *rivals = NEW(int, model->n_events), n_movable = 0;
    for (int event = 0; event < model->n_events; event++) {
        starts[event + 1] = starts[event] + 1 + patterns->menus[event].room_count;
        rivals[event] = list_at(&patterns->neighbours, event).count;
        if (!standing_hold(patterns, event))
            movable[n_movable++] = event;
    }
    patterns->movable = (IntList){movable, n_movable};
    problem->ops = &pattern_ops;
    problem->n_genes = model->n_events;
    problem->gene_start = starts;
    problem->length = starts[model->n_events] + model->demand.n_choices;
    problem->n_choices = model->calendar.n_slots + model->n_listed_times;
    problem->rivals = rivals;
}

/* Stretches of equal length, over the days and hours in which any class can be held. */
static void find_shadows(Patterns *patterns)
{
    const When *whens = patterns->whens;
    int first = SECONDS_A_DAY, last = 0;
    unsigned used = 0;
    for (const When *when = whens; when < whens + patterns->n_whens; when++) {
        first = min_int(first, when->starts);
        last = max_int(last, when->ends);
        used |= when->days;
    }
    int a_day = 64 / max_int(count_bits(used), 1), length = (last - first + a_day - 1) / a_day;
    patterns->shadows = NEW(Shadow, patterns->n_whens);
    for (int i = 0; i < patterns->n_whens; i++)
        for (int is_reach = 0; is_reach < 2; is_reach++) {
            int from =
                (max_int(whens[i].starts - is_reach * patterns->longest_way, first) - first) /
                length;
            int to = (min_int(whens[i].ends + is_reach * patterns->longest_way, last) - 1 - first) /
                     length;
            uint64_t hours = 0;
            for (int stretch = from; stretch <= to; stretch++)
                hours |= (uint64_t)1 << stretch % 64;
            for (unsigned days = whens[i].days; days; days &= days - 1)
                *(is_reach ? &patterns->shadows[i].reach : &patterns->shadows[i].core) |=
                    hours << a_day * count_bits(used & ((days & -days) - 1));
        }
}

static void describe_students(Patterns *patterns)
{
    const Model *model = &patterns->model;
    Pairs pairs = {0};
    patterns->lone_event = NEW(int, model->n_courses);
    patterns->travel_prices = NEW(Cost, model->n_students);
    patterns->spared = NEW(int, model->demand.n_choices);
    for (int course = 0; course < model->n_courses; course++) {
        IntList events = list_at(&model->course_events, course);
        patterns->has_joint_classes |= model->joint[course] != course;
        patterns->lone_event[course] = events.count == 1 ? events.items[0] : NONE;
    }
    for (int student = 0; student < model->n_students; student++, host_poll()) {
        if (counts_travel(model))
            patterns->travel_prices[student] =
                rule_price(rule_of(model, RULE_TRAVEL), model->demand.heads[student]);
        FOR_EACH_IN (course, list_at(&model->demand.committed, student))
            FOR_EACH_IN (event, list_at(&model->course_events, course))
                pairs_add(&pairs, student, event);
    }
    patterns->committed = lists_from_pairs(&pairs, model->n_students);
    for (int choice = 0; choice < model->demand.n_choices; choice++) {
        int request = model->demand.request_of[choice];
        bool is_required = model->input->requests[request].required;
        patterns->spared[choice] = is_required ? NONE : request;
        patterns->has_optional |= !is_required;
        patterns->students_are_hard |=
            is_required && (rule_is_hard(model, RULE_STUDENT_CLASH) ||
                            (counts_travel(model) && rule_is_hard(model, RULE_TRAVEL)));
    }
}

/* Where only one timetable can be valid, its cost is the bound, so that no search is made. */
static void bound_if_fixed(Patterns *patterns)
{
    Problem *problem = &patterns->model.problem;
    const Model *model = &patterns->model;
    bool is_fixed = !patterns->movable.count;
    for (int request = 0; is_fixed && request < model->input->n_requests; request++)
        is_fixed = !is_flexible(model, request) && rule_is_hard(model, RULE_ENROLMENT);
    if (!is_fixed)
        return;
    State *state = pattern_ops.new_state(problem);
    pattern_ops.construct(state, &(Random){0});
    if (!state->score.hard)
        problem->bound = state->score.soft;
}

Patterns *patterns_build(const Input *input, const Rules *rules)
{
    Patterns *patterns = NEW(Patterns, 1);
    const Model *model = &patterns->model;
    model_build(&patterns->model, PROBLEM_COURSE, input, rules);
    patterns->room_clash = rule_unit(rule_of(model, RULE_ROOM_CLASH));
    patterns->changed_room = change_price(model, CHANGES_ROOM);
    patterns->seats_follow = seats_follow_enrolment(model);
    list_menus(patterns);
    list_edges(patterns);
    find_shadows(patterns);
    if (input->n_requests)
        describe_students(patterns);
    number_genes(patterns);
    bound_if_fixed(patterns);
    return patterns;
}

void patterns_lay_out(Layout *layout, const int32_t *genes)
{
    const Patterns *patterns = (const Patterns *)layout->model;
    const Problem *problem = &layout->model->problem;
    for (int event = 0; event < problem->n_genes; event++) {
        const int32_t *gene = gene_of(problem, genes, event);
        int count = patterns->menus[event].room_count;
        layout_place(layout, event, (Place){gene[0], count ? gene[1] : NONE});
        if (count > 1 && gene[0] != NONE)
            layout_rooms(layout, event, (IntList){gene + 1, count});
    }
    layout->classes = genes + problem->gene_start[problem->n_genes];
}

void patterns_write_genes(const Patterns *patterns, int32_t *genes, const Place *places,
                          const Lists *rooms)
{
    const Model *model = &patterns->model;
    const Problem *problem = &model->problem;
    for (int event = 0; event < model->n_events; event++) {
        const Menu *menu = &patterns->menus[event];
        int32_t *gene = genes + problem->gene_start[event];
        if (list_find(menu->slots, places[event].slot) == NONE ||
            (menu->room_count && places[event].room == NONE))
            continue;
        *gene++ = places[event].slot;
        if (menu->room_count)
            *gene++ = places[event].room;
        FOR_EACH_IN (room, list_at(rooms, event))
            if (room != places[event].room)
                *gene++ = room;
    }
    if (model->input->classes_are_given && model->input->n_requests)
        memcpy(genes + problem->gene_start[model->n_events], model->demand.start,
               (size_t)model->demand.n_choices * sizeof *genes);
    else if (model->input->n_requests) {
        State *state = pattern_ops.new_state(problem);
        pattern_ops.load(state, genes);
        pattern_ops.settle(state);
        memcpy(genes, state->genes, (size_t)problem->length * sizeof *genes);
    }
}
