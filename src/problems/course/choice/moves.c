/*
 * One move serves all: a request takes its best way, full or not. The student's other requests give
 * way to it, and from each class that is then over its size someone leaves for their best free way.
 */
#include <string.h>

#include "problems/course/choice/draft.h"

#define MOST_MOVED 8 /* of one student's requests, in one move */

typedef struct {
    int request;
    int32_t old[MAX_PARTS];
} Moved;

typedef struct {
    Choices *choices;
    Random *random;
    Cost change;
    Moved moved[MOST_MOVED];
    int count;
} Draft;

/* Of the classes that it could change. */
static Cost request_quote(Choices *choices, int request)
{
    Cost quote = 0;
    const int *first = &choices->model->demand.first_choice[request];
    for (int choice = first[0]; choice < first[1]; choice++)
        quote += is_settled(choices, choice) ? 0 : choice_quote(choices, choice);
    return quote;
}

/* One that is not required does without a way that breaks a rule, or costs more than it saves. */
bool is_worth(const Choices *choices, int request, const Way *way)
{
    const Demand *demand = &choices->model->demand;
    Cost saving = unmet_price(choices->model, request);
    for (int i = demand->first_choice[request]; i < demand->first_choice[request + 1]; i++)
        saving += demand->home[i] != NONE ? choices->changed : 0;
    return row_of(choices, request)->required || (way->quotes < HARD && way->quotes <= saving);
}

static void draft_best(Draft *draft, Quest quest)
{
    Way way;
    int32_t old[MAX_PARTS];
    if (may_be_met(draft->choices, quest.request) && find_way(draft->choices, &quest, &way) &&
        (quest.forced.count || is_worth(draft->choices, quest.request, &way)))
        draft->change += draft_joining(draft->choices, quest.request, &way);
    else if (draft->choices->n_taken[quest.request])
        draft->change += draft_leaving(draft->choices, quest.request, old, true);
}

static void draft_move(Draft *draft, int request, IntList forced)
{
    Moved *moved = &draft->moved[draft->count++];
    moved->request = request;
    draft->change += draft_leaving(draft->choices, request, moved->old, false);
    draft_best(draft, (Quest){request, moved->old, forced, true, draft->random});
}

/* What it would cost a member to have the mover's old classes in place of those they now share. */
static Cost exchange_quote(Choices *choices, const Moved *moved, int request)
{
    const int *first_choice = choices->model->demand.first_choice;
    int32_t *own = &choices->chosen[first_choice[request]];
    const int32_t *movers = &choices->chosen[first_choice[moved->request]];
    Cost change = 0;
    for (int position = 0; position < n_parts_of(choices, request); position++) {
        int course = own[position], old = moved->old[position];
        if (course == NONE || course != movers[position] || old == NONE || old == course)
            continue;
        change -= choice_quote(choices, first_choice[request] + position);
        own[position] = old;
        change += choice_quote(choices, first_choice[request] + position);
        own[position] = course;
    }
    return change;
}

static int least_attached(Draft *draft, const Moved *moved, int course)
{
    Choices *choices = draft->choices;
    const Roll *roll = &choices->rolls[course];
    Cost least = INT64_MAX;
    int found = NONE;
    for (int i = 0; i < min_int(choice_tuning.members_asked, 2 * roll->count) && least >= 0; i++) {
        int choice = roll->choices[random_below(draft->random, roll->count)];
        int request = choices->model->demand.request_of[choice];
        if (choices->chosen[choice] != course || request == moved->request)
            continue;
        Cost change = exchange_quote(choices, moved, request);
        found = change < least ? request : found;
        least = min_int64(least, change);
    }
    return found;
}

/* False if some class stays over its size. */
static bool make_room(Draft *draft, const Moved *moved)
{
    Choices *choices = draft->choices;
    const int32_t *classes = &choices->chosen[choices->model->demand.first_choice[moved->request]];
    int32_t old[MAX_PARTS];
    for (int position = 0, displaced = 0; position < n_parts_of(choices, moved->request);
         position++)
        while (classes[position] != NONE && classes[position] != moved->old[position] &&
               seats_left(choices, classes[position]) < 0) {
            int other = least_attached(draft, moved, classes[position]);
            if (other == NONE || ++displaced > MOST_MOVED)
                return false;
            draft->change +=
                draft_leaving(choices, other, old, choices->is_sure[classes[position]]);
            draft_best(draft, (Quest){other, old, .random = draft->random});
        }
    return true;
}

/* A student who has all the subjects allowed gives one up. */
static void make_allowance(Draft *draft, int request)
{
    Choices *choices = draft->choices;
    const int *first = &choices->model->demand.first[row_of(choices, request)->student];
    if (choices->n_taken[request] || may_be_met(choices, request))
        return;
    int other = first[0] + random_below(draft->random, first[1] - first[0]);
    int32_t old[MAX_PARTS];
    if (!row_of(choices, other)->required)
        draft->change += draft_leaving(choices, other, old, true);
}

Cost try_move(Choices *choices, int request, int forced, Random *random, Cost allowance)
{
    Draft draft;
    draft.choices = choices;
    draft.random = random;
    draft.change = draft.count = 0;
    make_allowance(&draft, request);
    draft_move(&draft, request, LIST_OF(forced));
    const int *first = &choices->model->demand.first[row_of(choices, request)->student];
    if (forced != NONE && request_quote(choices, request) > 0)
        for (int other = first[0]; other < first[1] && draft.count < MOST_MOVED; other++)
            if (other != request && request_quote(choices, other) > 0)
                draft_move(&draft, other, (IntList){0});
    bool is_good = draft.change <= allowance;
    for (int i = 0; i < draft.count && is_good; i++)
        is_good = make_room(&draft, &draft.moved[i]);
    if (is_good && draft.change <= allowance &&
        (draft.change || !choices->packs || choices->state->score.hard ||
         random_below(random, 256) < choice_tuning.idle_moves))
        return make_draft(choices);
    drop_draft(choices);
    return 0;
}

static bool is_away(const Choices *choices, int request)
{
    const Demand *demand = &choices->model->demand;
    for (int i = demand->first_choice[request];
         choices->changed && i < demand->first_choice[request + 1]; i++)
        if (demand->home[i] != NONE && demand->home[i] != choices->chosen[i])
            return true;
    return false;
}

static bool is_troubled(Choices *choices, int request)
{
    return choices->n_taken[request]
               ? is_away(choices, request) || request_quote(choices, request) > 0
               : may_be_met(choices, request);
}

/* A required request without a way, from a random one on; or NONE. A blind draw would seldom find
 * it. */
static int find_unmet(Choices *choices, Random *random)
{
    int count = choices->model->input->n_requests, first = random_below(random, count);
    const uint8_t *found = memchr(choices->n_taken + first, 0, (size_t)(count - first));
    int request = found ? (int)(found - choices->n_taken) : NONE;
    choices->work += count / 4096;
    return found && row_of(choices, request)->required && is_flexible(choices->model, request)
               ? request
               : NONE;
}

static Cost stir(Choices *choices, int request, bool is_calm, Random *random, Cost allowance)
{
    IntList classes = classes_for(choices, request);
    bool is_forced = is_calm || random_below(random, 256) < choice_tuning.forced;
    /* A mend is hot enough to move meetings, and students would drift too far to come back. */
    if (choices->model->problem.keep_if_valid && choices->changed)
        allowance = min_int64(allowance, choices->changed / 2);
    int forced = is_forced ? random_item(random, classes) : NONE;
    if (forced != NONE && choices->is_sure[forced] && choices->n_taken[request] &&
        row_of(choices, request)->required)
        return 0;
    return try_move(choices, request, forced, random, allowance);
}

Cost choices_shuffle(Choices *choices, Random *random, Cost allowance)
{
    choices->work++;
    if (!choices->flexible.count)
        return 0;
    if (choices->state->score.hard && random_below(random, 2)) {
        int unmet = find_unmet(choices, random);
        if (unmet != NONE)
            return try_move(choices, unmet, random_item(random, classes_for(choices, unmet)),
                            random, allowance);
    }
    int request;
    bool is_calm;
    int draws = random_below(random, choice_tuning.draws_for_trouble);
    do
        is_calm = !is_troubled(choices, request = random_item(random, choices->flexible));
    while (is_calm && draws--);
    return stir(choices, request, is_calm, random, allowance);
}

Cost choices_stir(Choices *choices, int request, Random *random, Cost allowance)
{
    choices->work++;
    return classes_for(choices, request).count && is_troubled(choices, request)
               ? stir(choices, request, false, random, allowance)
               : 0;
}

/* No subject is given up for a clash before each of the classes in it has looked for another way.
 */
Cost choices_mend(Choices *choices, int student, Random *random)
{
    const int *first = &choices->model->demand.first[student];
    Cost change = 0;
    bool breaks = false;
    for (int request = first[0]; request < first[1]; request++) {
        bool may_go = !row_of(choices, request)->required, is_met = choices->n_taken[request];
        if (is_met && !is_flexible(choices->model, request))
            continue;
        Cost quote = request_quote(choices, request), allowance = -1;
        if (!(is_met ? quote > 0 || is_away(choices, request) : may_be_met(choices, request)))
            continue;
        if (may_go && quote >= HARD) {
            allowance = min_int64(unmet_price(choices->model, request) - quote, 0) - 1;
            breaks = true;
        }
        change += try_move(choices, request, NONE, random, allowance);
    }
    for (int request = first[0]; breaks && request < first[1]; request++)
        if (!row_of(choices, request)->required && request_quote(choices, request) >= HARD)
            change += try_move(choices, request, NONE, random, -1);
    return change;
}

/* Empty where none of them can be without the class that it wants. */
static IntList requests_for(const Choices *choices, int course)
{
    int subject = choices->model->courses[course].subject;
    return choices->lacking[subject] ||
                   (choices->changed && choices->model->input->n_baseline_classes)
               ? list_at(&choices->model->demand.requests, subject)
               : (IntList){0};
}

Cost choices_stake(Choices *choices, int course)
{
    Cost stake = 0;
    FOR_EACH_IN (request, requests_for(choices, course))
        stake += !choices->n_taken[request]
                     ? may_be_met(choices, request) * unmet_price(choices->model, request)
                     : is_away(choices, request) * choices->changed;
    choices->work += requests_for(choices, course).count / 8;
    return stake;
}

Cost choices_invite(Choices *choices, int course, Random *random)
{
    Cost change = 0;
    FOR_EACH_IN (request, requests_for(choices, course))
        if (choices->n_taken[request] ? is_away(choices, request) : may_be_met(choices, request))
            change += try_move(choices, request, course, random, -1);
    return change;
}

Cost choices_drop(Choices *choices, int request)
{
    int32_t old[MAX_PARTS];
    draft_leaving(choices, request, old, true);
    return make_draft(choices);
}

Cost choices_follow(Choices *choices, int course, Random *random, Cost hope)
{
    const Model *model = choices->model;
    const Roll *roll = &choices->rolls[course];
    Cost change = 0, at_stake = choices_stake(choices, course);
    for (int i = 0; i < roll->count; i++)
        at_stake += choice_quote(choices, roll->choices[i]);
    for (int next = 0, at;
         change - at_stake <= hope &&
         (at = list_rank((IntList){roll->choices, roll->count}, next)) < roll->count;) {
        int choice = roll->choices[at];
        Cost quote = choice_quote(choices, choice);
        next = choice + 1;
        at_stake -= quote;
        if (quote)
            change += choices_mend(
                choices, row_of(choices, model->demand.request_of[choice])->student, random);
    }
    return change - at_stake <= hope ? change + choices_invite(choices, course, random) : change;
}
