/*
 * Draws up the invigilators' roster for a finished timetable.
 *
 * Old duties stay where they can. The rest are dealt day by day, to those who are in already and
 * then to those with the fewest, and augmenting paths fill what that leaves. Annealing then evens
 * the shares and gathers each person's duties on few days. It never changes how many a slot has.
 */
#include "problems/exam/office/office.h"

/* An old duty outweighs any share, and an uneven share a few days. */
enum { PER_RELUCTANCE = 5, PER_DAY = 8, PER_SQUARED_LOAD = 40, PER_OLD_DUTY = 1 << 24 };
enum { MOVES_A_DUTY = 400, LEAST_MOVES = 40000, MOST_MOVES = 4000000, STEPS = 20 };
#define FIRST_TEMPERATURE 3.0
#define LAST_TEMPERATURE 0.6

/* A room that needs invigilators in a slot. */
typedef struct {
    int slot, room, wanted, given;
} Post;

typedef struct {
    const Model *model;
    Cover *cover;
    Post *posts;
    int n_posts, *needs; /* per slot */
    int *person_of;      /* per lecturer, or NONE */
    int *old_room;       /* per slot and person, or NONE */
    int *load;           /* per person */
    int *on_day;         /* per day and person */
} Roster;

static size_t cell_of(const Roster *roster, int row, int person)
{
    return (size_t)row * roster->cover->n_people + person;
}

static int *duties_that_day(const Roster *roster, int slot, int person)
{
    return &roster->on_day[cell_of(roster, roster->model->calendar.day[slot], person)];
}

static Post *find_post(const Roster *roster, int slot, int room)
{
    return (Post *)find_by_pair(roster->posts, roster->n_posts, sizeof(Post), slot, room);
}

static void list_posts(Roster *roster, const Layout *layout)
{
    int count;
    RoomUse *uses = list_room_uses(layout, &count);
    for (int first = 0, end; first < count; first = end) {
        int students = 0;
        end = end_of_room(uses, count, first);
        for (int i = first; i < end; i++)
            students += uses[i].seats;
        Post post = {uses[first].slot, uses[first].room, invigilators_for(roster->model, students)};
        APPEND(roster->posts, roster->n_posts) = post;
        roster->needs[post.slot] += post.wanted;
    }
    host_free(uses);
}

static void note_absences(Roster *roster, const Layout *layout)
{
    const ExamModel *model = (const ExamModel *)roster->model;
    for (int exam = 0; exam < model->n_exams; exam++)
        FOR_EACH_IN (person, list_at(&model->sitting_staff, exam)) {
            Time time =
                sitting_time(&model->base, exam, invigilator_as_student(&model->base, person),
                             layout->sittings[exam].time.slot);
            for (int slot = time.slot; slot < time.end; slot++)
                cover_change_absence(roster->cover, slot, person, 1);
        }
}

/* Returns the change in the roster's cost. */
static int64_t count_duty(Roster *roster, int slot, int person, int sign)
{
    int *today = duties_that_day(roster, slot, person);
    int64_t change = (int64_t)PER_SQUARED_LOAD * (2 * sign * roster->load[person] + 1);
    roster->load[person] += sign;
    change += (int64_t)sign * PER_DAY * (*today == (sign < 0));
    *today += sign;
    if (cover_has(roster->cover, roster->cover->reluctant, slot, person))
        change += (int64_t)sign * PER_RELUCTANCE;
    return change -
           (int64_t)sign * PER_OLD_DUTY * (roster->old_room[cell_of(roster, slot, person)] != NONE);
}

static bool give(Roster *roster, int slot, int person)
{
    Cover *cover = roster->cover;
    if (cover->n_on[slot] >= roster->needs[slot] || !cover->left[person] ||
        !cover_may_take(cover, slot, person))
        return false;
    cover_set(cover, slot, person, true);
    count_duty(roster, slot, person, 1);
    return true;
}

/* Where a slot needs fewer than it had, those stay whose rooms still need them. */
static void keep_old_duties(Roster *roster)
{
    const Input *input = roster->model->input;
    if (input->n_baseline && !rule_is_on(roster->model, RULE_CHANGES))
        return;
    for (int anywhere = 0; anywhere < 2; anywhere++)
        for (int i = 0; i < input->n_old_duties; i++) {
            const DutyRow *duty = &input->old_duties[i];
            int person = duty->lecturer == NONE ? NONE : roster->person_of[duty->lecturer];
            if (person == NONE || duty->slot == NONE)
                continue;
            Post *post = find_post(roster, duty->slot, duty->room);
            roster->old_room[cell_of(roster, duty->slot, person)] =
                duty->room == NONE ? roster->model->n_rooms : duty->room;
            if (anywhere)
                give(roster, duty->slot, person);
            else if (post && post->given < post->wanted)
                post->given += give(roster, duty->slot, person);
        }
    for (int i = 0; i < roster->n_posts; i++)
        roster->posts[i].given = 0;
}

/* The load that nobody need pass, if any duty could go to anyone. */
static int fair_share(const Roster *roster)
{
    const Cover *cover = roster->cover;
    int64_t wanted = 0, offered = 0;
    int share = 0;
    for (int slot = 0; slot < cover->n_slots; slot++)
        wanted += roster->needs[slot];
    for (; offered < wanted && share < cover->n_slots; share++, host_poll())
        for (int person = 0; person < cover->n_people; person++)
            offered += roster->load[person] + cover->left[person] > share;
    return share;
}

static void deal_duties(Roster *roster)
{
    Cover *cover = roster->cover;
    int share = fair_share(roster);
    int64_t *keys = NEW(int64_t, cover->n_people);
    for (int slot = 0; slot < cover->n_slots; slot++, host_poll()) {
        if (cover->n_on[slot] >= roster->needs[slot])
            continue;
        for (int person = 0; person < cover->n_people; person++) {
            bool stays = *duties_that_day(roster, slot, person) && roster->load[person] < share;
            keys[person] = roster->load[person] - stays * MAX_SLOTS;
        }
        int *order = order_by_key(keys, cover->n_people);
        for (int i = 0; i < cover->n_people; i++)
            give(roster, slot, order[i]);
        host_free(order);
    }
    /* A slot's own are counted first, so that no path takes them for a surplus. */
    for (int slot = 0; slot < cover->n_slots; slot++)
        cover_change_need(cover, slot, cover->n_on[slot]);
    for (int slot = 0; slot < cover->n_slots; slot++, host_poll())
        cover_change_need(cover, slot, roster->needs[slot] - cover->need[slot]);
    host_free(keys);
}

static Roster first_roster(const Layout *layout)
{
    const Model *model = layout->model;
    int n_people = model->input->n_invigilators, n_slots = model->calendar.n_slots;
    if ((int64_t)n_people * n_slots > INT32_MAX)
        host_fail(FAIL_LIMIT, "List fewer invigilators.",
                  "%d invigilators are too many for %d slots", n_people, n_slots);
    Roster roster = {model,
                     cover_new(model),
                     .needs = NEW(int, n_slots),
                     .person_of = new_nones(model->n_lecturers),
                     .old_room = new_nones(n_slots * n_people),
                     .load = NEW(int, n_people),
                     .on_day = NEW(int, model->calendar.n_days *n_people)};
    for (int person = 0; person < n_people; person++)
        roster.person_of[model->input->invigilators[person].lecturer] = person;
    list_posts(&roster, layout);
    note_absences(&roster, layout);
    keep_old_duties(&roster);
    deal_duties(&roster);
    return roster;
}

static Pairs list_duties(const Cover *cover)
{
    Pairs duties = {0};
    for (int slot = 0; slot < cover->n_slots; slot++, host_poll())
        for (int person = 0; person < cover->n_people; person++)
            if (cover_has(cover, cover->on, slot, person))
                pairs_add(&duties, slot, person);
    return duties;
}

static void roster_free(Roster *roster)
{
    cover_free(roster->cover);
    FREE_ALL(roster->posts, roster->needs, roster->person_of, roster->old_room, roster->load,
             roster->on_day);
}

Lists office_staff_slots(const Layout *layout)
{
    Roster roster = first_roster(layout);
    Pairs duties = list_duties(roster.cover);
    roster_free(&roster);
    return lists_from_pairs(&duties, layout->model->calendar.n_slots);
}

static int64_t hand_over(Roster *roster, Pair *duty, int person)
{
    int64_t change = count_duty(roster, duty->list, duty->item, -1);
    cover_set(roster->cover, duty->list, duty->item, false);
    cover_set(roster->cover, duty->list, duty->item = person, true);
    return change + count_duty(roster, duty->list, person, 1);
}

/* Gives a duty to someone else, who may give one of theirs in return. */
static void try_move(Roster *roster, Pairs *duties, Random *random, int64_t allowance)
{
    const Cover *cover = roster->cover;
    Pair *duty = &duties->items[random_below(random, duties->count)];
    Pair *other = &duties->items[random_below(random, duties->count)];
    bool swaps = random_below(random, 4);
    int giver = duty->item, taker = swaps ? other->item : random_below(random, cover->n_people);
    if (!cover_may_take(cover, duty->list, taker) ||
        !(swaps ? cover_may_take(cover, other->list, giver) : cover->left[taker] > 0))
        return;
    int64_t change = hand_over(roster, duty, taker);
    change += swaps ? hand_over(roster, other, giver) : 0;
    if (change <= allowance)
        return;
    if (swaps)
        hand_over(roster, other, taker);
    hand_over(roster, duty, giver);
}

static void even_out(Roster *roster, Pairs *duties)
{
    int64_t moves =
        min_int64(max_int64((int64_t)MOVES_A_DUTY * duties->count, LEAST_MOVES), MOST_MOVES);
    Random random = {0};
    Heat heat;
    bool is_new = false;
    for (int person = 0; person < roster->cover->n_people; person++)
        roster->load[person] = 0;
    for (int i = 0; i < roster->model->calendar.n_days * roster->cover->n_people; i++)
        roster->on_day[i] = 0;
    for (const Pair *duty = duties->items; duty < duties->items + duties->count; duty++) {
        count_duty(roster, duty->list, duty->item, 1);
        is_new |= roster->old_room[cell_of(roster, duty->list, duty->item)] == NONE;
    }
    for (int step = 0; is_new && step <= STEPS; step++) {
        heat_set(&heat, FIRST_TEMPERATURE + (LAST_TEMPERATURE - FIRST_TEMPERATURE) * step / STEPS,
                 1);
        for (int64_t move = 0; move < moves / STEPS; move++) {
            try_move(roster, duties, &random,
                     step < STEPS ? heat_allowance(&heat, random_bits(&random)) : 0);
            if (move % 4096 == 0)
                host_poll();
        }
    }
}

static bool post_to(Post *post, int *room)
{
    if (!post || post->given >= post->wanted)
        return false;
    post->given++;
    *room = post->room;
    return true;
}

/* Each has their old room, or else the one that they are in, or else the least watched. */
static void post_slot(Roster *roster, int slot, IntList people, int *rooms, const int *before)
{
    Post *first = roster->posts;
    while (first < roster->posts + roster->n_posts && first->slot < slot)
        first++;
    FOR_EACH_IN (person, people)
        post_to(find_post(roster, slot, roster->old_room[cell_of(roster, slot, person)]),
                &rooms[person]);
    FOR_EACH_IN (person, people)
        if (rooms[person] == NONE && roster->model->calendar.position[slot])
            post_to(find_post(roster, slot, before[person]), &rooms[person]);
    FOR_EACH_IN (person, people) {
        Post *least = NULL;
        for (Post *post = first;
             rooms[person] == NONE && post < roster->posts + roster->n_posts && post->slot == slot;
             post++)
            if (post->given < post->wanted && (!least || post->given < least->given))
                least = post;
        post_to(least, &rooms[person]);
    }
}

void office_draw_roster(const Layout *layout, Timetable *timetable)
{
    const Model *model = layout->model;
    Roster roster = first_roster(layout);
    Pairs duties = list_duties(roster.cover);
    even_out(&roster, &duties);
    Lists people = lists_from_pairs(&duties, model->calendar.n_slots);
    int *before = new_nones(roster.cover->n_people);
    for (int slot = 0; slot < people.count; slot++, host_poll()) {
        int *rooms = new_nones(roster.cover->n_people);
        post_slot(&roster, slot, list_at(&people, slot), rooms, before);
        FOR_EACH_IN (person, list_at(&people, slot))
            APPEND(timetable->duties, timetable->n_duties) =
                (DutyRow){slot, rooms[person], model->input->invigilators[person].lecturer};
        host_free(before);
        before = rooms;
    }
    host_free(before);
    lists_free(&people);
    roster_free(&roster);
}
