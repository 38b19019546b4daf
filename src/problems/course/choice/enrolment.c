/* Who has which class, what that costs, and how it is drafted, made and undone. */
#include <string.h>

#include "problems/course/choice/draft.h"

static const RequestRow *request_row(const Choices *choices, int choice)
{
    return &choices->model->input->requests[choices->model->demand.request_of[choice]];
}

/* For a draft too. */
static Cost count_in(Choices *choices, int choice, int course, int step)
{
    const Demand *demand = &choices->model->demand;
    const RequestRow *row = request_row(choices, choice);
    int request = demand->request_of[choice];
    int64_t short_before = excess(choices->least, choices->enrolled[course]);
    choices->enrolled[course] += (int64_t)step * row->headcount;
    Cost change =
        choices->small * (excess(choices->least, choices->enrolled[course]) - short_before);
    if (course == demand->home[choice])
        change -= step * choices->changed;
    choices->n_taken[request] += step;
    if (choices->n_taken[request] != (step > 0))
        return change;
    choices->lacking[row->subject] -= step;
    choices->met[row->student] += row->required ? 0 : step;
    return change - step * unmet_price(choices->model, request);
}

static Cost count_choice(Choices *choices, int choice, int course)
{
    int old = choices->chosen[choice];
    choices->chosen[choice] = course;
    return (old == NONE ? 0 : count_in(choices, choice, old, -1)) +
           (course == NONE ? 0 : count_in(choices, choice, course, 1));
}

static void note(Journal *journal, int choice, int course)
{
    if (journal->count == journal->space)
        (void)APPEND(journal->items, journal->space);
    journal->items[journal->count++] = (Enrolling){choice, course};
}

static void change_roll(Roll *roll, int choice, int step)
{
    if (roll->count == roll->space)
        (void)APPEND(roll->choices, roll->space);
    if (step < 0 && roll->choices[roll->count - 1] == choice) {
        roll->count--;
        return;
    }
    if (step > 0 && (!roll->count || roll->choices[roll->count - 1] < choice)) {
        roll->choices[roll->count++] = choice;
        return;
    }
    int at = list_rank((IntList){roll->choices, roll->count}, choice);
    int *from = &roll->choices[at + (step < 0)];
    memmove(from + step, from, (size_t)(roll->choices + roll->count - from) * sizeof *from);
    if (step > 0)
        *from = choice;
    roll->count += step;
}

static Cost set_choice(Choices *choices, int choice, int course)
{
    int old = choices->chosen[choice], request = choices->model->demand.request_of[choice];
    Cost change = count_choice(choices, choice, NONE);
    if (old != NONE) {
        change_roll(&choices->rolls[old], choice, -1);
        change += choices->hooks->seat(choices->state, request, old, -1);
    }
    if (course != NONE) {
        change_roll(&choices->rolls[course], choice, 1);
        change += choices->hooks->seat(choices->state, request, course, 1);
    }
    choices->work += 4;
    return change + count_choice(choices, choice, course);
}

void choices_keep(Choices *choices)
{
    choices->made.count = 0;
}

void choices_undo(Choices *choices)
{
    while (choices->made.count) {
        Enrolling old = choices->made.items[--choices->made.count];
        set_choice(choices, old.choice, old.course);
    }
}

Cost choice_quote(Choices *choices, int choice)
{
    int course = choices->chosen[choice];
    if (course == NONE)
        return 0;
    int heads = request_row(choices, choice)->headcount;
    choices->chosen[choice] = NONE;
    choices->enrolled[course] -= heads;
    Cost quote =
        choices->hooks->quote(choices->state, choices->model->demand.request_of[choice], course);
    choices->enrolled[course] += heads;
    choices->chosen[choice] = course;
    choices->work++;
    return quote;
}

static Cost draft_choice(Choices *choices, int choice, int course)
{
    note(&choices->drafted, choice, choices->chosen[choice]);
    return count_choice(choices, choice, course);
}

Cost draft_leaving(Choices *choices, int request, int32_t *old, bool wholly)
{
    int first = choices->model->demand.first_choice[request];
    Cost change = 0;
    for (int position = 0; position < n_parts_of(choices, request); position++) {
        old[position] = choices->chosen[first + position];
        if (old[position] == NONE || (!wholly && is_settled(choices, first + position)))
            continue;
        change -= choice_quote(choices, first + position);
        change += draft_choice(choices, first + position, NONE);
    }
    return change;
}

Cost draft_joining(Choices *choices, int request, const Way *way)
{
    int first = choices->model->demand.first_choice[request];
    Cost change = way->quotes;
    for (int position = 0; position < n_parts_of(choices, request); position++)
        if (way->classes[position] != choices->chosen[first + position])
            change += draft_choice(choices, first + position, way->classes[position]);
    return change;
}

/* Each entry is left with the class that it gave. */
static void take_back(Choices *choices)
{
    for (int i = choices->drafted.count - 1; i >= 0; i--) {
        Enrolling *entry = &choices->drafted.items[i];
        int given = choices->chosen[entry->choice];
        count_choice(choices, entry->choice, entry->course);
        entry->course = given;
    }
}

void drop_draft(Choices *choices)
{
    take_back(choices);
    choices->drafted.count = 0;
}

/* All leave before any joins, so that nobody has two classes of one event on the way. */
Cost make_draft(Choices *choices)
{
    Enrolling *entries = choices->drafted.items;
    int count = choices->drafted.count;
    Cost change = 0;
    take_back(choices);
    for (int i = 0; i < count; i++)
        for (int later = i + 1; later < count; later++)
            if (entries[later].choice == entries[i].choice)
                entries[i].course = entries[later].course;
    for (int joins = 0; joins < 2; joins++)
        for (const Enrolling *entry = entries; entry < entries + count; entry++) {
            int present = choices->chosen[entry->choice];
            if (present == entry->course || (!joins && present == NONE))
                continue;
            note(&choices->made, entry->choice, present);
            change += set_choice(choices, entry->choice, joins ? entry->course : NONE);
        }
    choices->drafted.count = 0;
    return change;
}

void take_way(Choices *choices, int request, const Way *way)
{
    int first = choices->model->demand.first_choice[request];
    for (int position = 0; position < n_parts_of(choices, request); position++)
        if (way->classes[position] != NONE)
            score_add(&choices->state->score,
                      set_choice(choices, first + position, way->classes[position]));
}

/* They leave from the ends of the rolls, which is quicker. */
void choices_load(Choices *choices, const int32_t *classes)
{
    int count = choices->model->demand.n_choices;
    for (int joins = 0; joins < 2; joins++)
        for (int i = 0; i < count; i++) {
            int choice = joins ? i : count - 1 - i;
            int course = classes ? classes[choice] : NONE;
            if (choices->chosen[choice] == course)
                continue;
            score_add(&choices->state->score, set_choice(choices, choice, joins ? course : NONE));
            host_poll();
        }
}

Choices *choices_new(State *state, const ChoiceHooks *hooks, int32_t *chosen, bool packs)
{
    const Model *model = (const Model *)state->problem;
    const Demand *demand = &model->demand;
    const Rule *small = rule_of(model, RULE_SMALL_CLASS);
    int n_requests = model->input->n_requests;
    Choices *choices = NEW(Choices, 1);
    *choices = (Choices){state,
                         model,
                         hooks,
                         packs,
                         .enrolled = NEW(int64_t, model->n_courses),
                         .rolls = NEW(Roll, model->n_courses),
                         .n_taken = NEW(uint8_t, n_requests),
                         .met = NEW(int, model->n_students),
                         .lacking = NEW(int, demand->requests.count),
                         .is_sure = NEW(bool, model->n_courses),
                         .is_begun = NEW(bool, n_requests),
                         .small = rule_unit(small),
                         .changed = change_price(model, CHANGES_PERSON),
                         .least = small->settings[SMALL_CLASS_LIMIT]};
    choices->chosen = chosen;
    int *flexible = NEW(int, n_requests);
    choices->flexible.items = flexible;
    for (int request = 0; request < n_requests; request++) {
        const RequestRow *row = &model->input->requests[request];
        if (is_flexible(model, request))
            flexible[choices->flexible.count++] = request;
        choices->lacking[row->subject] += !demand->satisfied[request];
        choices->is_begun[request] = parts_held(model, row->student, row->subject) != 0;
    }
    for (int choice = 0; choice < demand->n_choices; choice++)
        if (demand->home[choice] != NONE)
            score_add(&state->score, choices->changed);
    for (int course = 0; course < model->n_courses; course++) {
        int subject = model->courses[course].subject;
        choices->enrolled[course] = demand->taken[course];
        choices->is_sure[course] =
            classes_of_part(model, subject, demand->position[course]).count == 1 &&
            demand->first_set[subject + 1] - demand->first_set[subject] == 1;
        if (list_at(&demand->requests, model->courses[course].subject).count)
            score_add(&state->score,
                      choices->small * excess(choices->least, demand->taken[course]));
    }
    for (int student = 0; student < model->n_students; student++, host_poll())
        score_merge(&state->score, all_unmet_score(model, student));
    return choices;
}
