/* Proofs that several defences together need more than there is. */
#include "problems/defence/check.h"

#include "engine/text.h"
#include "problems/common/proofs.h"

/*
 * Looks among some defences for those that need more than their slots offer. `each` multiplies a
 * defence's need and `offer` is per slot; NULL is all 1. The items found are defences.
 */
static bool slots_run_short(const Check *check, IntList ids, const int64_t *each,
                            const int64_t *offer, Shortage *shortage)
{
    Pairs pairs = {0};
    int64_t *needs = NEW(int64_t, ids.count);
    for (int i = 0; i < ids.count; i++) {
        needs[i] = check->shortest[ids.items[i]] * (each ? each[ids.items[i]] : 1);
        FOR_EACH_IN (slot, list_at(&check->usable, ids.items[i]))
            pairs_add(&pairs, i, slot);
    }
    Lists allowed = lists_from_pairs(&pairs, ids.count);
    bool found = find_shortage(&allowed, check->input->n_slots, needs, offer, shortage);
    lists_free(&allowed);
    host_free(needs);
    if (found) {
        int *items = NEW(int, shortage->items.count);
        for (int i = 0; i < shortage->items.count; i++)
            items[i] = ids.items[shortage->items.items[i]];
        shortage->items.items = items;
    }
    return found;
}

/* Most people have far more slots than defences, and need no matching. */
static bool has_ample_slots(const Check *check, IntList ids)
{
    int64_t need = 0, fewest = INT64_MAX;
    FOR_EACH_IN (id, ids) {
        need += check->shortest[id];
        if (check->shortest[id])
            fewest = min_int64(fewest, list_at(&check->usable, id).count);
    }
    return need <= fewest;
}

static bool check_tracks(const Check *check, const Lists *defences, IdKind kind, RuleId clash)
{
    bool found = false;
    for (int who = 0; is_hard(check, clash) && who < defences->count; who++) {
        host_poll();
        Shortage shortage;
        if (has_ample_slots(check, list_at(defences, who)) ||
            !slots_run_short(check, list_at(defences, who), NULL, NULL, &shortage))
            continue;
        found = true;
        finding(check->findings, SEVERITY_IMPOSSIBLE,
                concern_with((Concern){.defences = shortage.items}, kind, &who),
                "Add slots or availability, or change these committees or pins.",
                "%s %s has %d defences (%s) that need %d slots, and only %d can be used for them.",
                kind_noun(kind), id_text(check->input, kind, who), shortage.items.count,
                ids_phrase(check->input, ID_DEFENCE, shortage.items), (int)shortage.need,
                (int)shortage.supply);
    }
    return found;
}

/* The most slots that a lecturer can sit under the hard limits on days. */
static int64_t most_slots(const Check *check, int lecturer)
{
    const Calendar *calendar = &check->model->calendar;
    const int *limits = check->model->day_limits[lecturer].of;
    int a_day = calendar->most_a_day, days = calendar->n_days;
    if (is_hard(check, RULE_LECTURER_MAX_DAILY))
        a_day = min_int(a_day, limits[MAX_DAILY]);
    if (is_hard(check, RULE_LECTURER_MAX_DAYS))
        days = min_int(days, limits[MAX_DAYS]);
    return (int64_t)a_day * days;
}

static void check_own_limits(const Check *check, int lecturer, IntList ids)
{
    const Loads *loads = &check->model->loads;
    Concern about = {.defences = ids, .lecturers = LIST_OF(lecturer)};
    const char *name = id_text(check->input, ID_LECTURER, lecturer);
    if (is_hard(check, RULE_MAX_LOAD) && loads->work.given[lecturer] > loads->of[lecturer].most)
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Raise their max_load, or change these committees.",
                "Lecturer %s is fixed on %s, and their max_load is %s.", name,
                load_text(loads, loads->work.given[lecturer]).text,
                load_text(loads, loads->of[lecturer].most).text);
    int64_t need = 0, most = most_slots(check, lecturer);
    FOR_EACH_IN (id, ids)
        need += check->shortest[id];
    if (is_hard(check, RULE_LECTURER_CLASH) && need > most && need <= check->input->n_slots)
        finding(check->findings, SEVERITY_IMPOSSIBLE, about,
                "Raise their limits, or give those rules a weight.",
                "Lecturer %s has defences that need %d slots, and lecturer_max_days and "
                "lecturer_max_daily allow only %d.",
                name, (int)need, (int)most);
}

/* Per slot: how many of some tracks are not closed. */
static int64_t *open_tracks(const Check *check, int first, int count)
{
    const Calendar *calendar = &check->model->calendar;
    int64_t *open = NEW(int64_t, calendar->n_slots);
    for (int track = first; track < first + count; track++) {
        host_poll();
        const uint64_t *closed = &check->model->closed[(size_t)track * calendar->n_days];
        for (int slot = 0; slot < calendar->n_slots; slot++)
            open[slot] += !(closed[calendar->day[slot]] & span_bits(calendar, slot, 1));
    }
    return open;
}

static void check_rooms(const Check *check, IntList all)
{
    const Defences *model = check->model;
    Shortage shortage;
    if (model->n_rooms && is_hard(check, RULE_ROOM_CLASH) &&
        slots_run_short(check, all, NULL, open_tracks(check, room_track(model, 0), model->n_rooms),
                        &shortage))
        finding(check->findings, SEVERITY_IMPOSSIBLE, (Concern){.defences = shortage.items},
                "Add rooms or slots.",
                "%d defences (%s) need a room for %d slots in all, and the rooms open at their "
                "possible times offer only %d.",
                shortage.items.count, ids_phrase(check->input, ID_DEFENCE, shortage.items),
                (int)shortage.need, (int)shortage.supply);
}

static void check_attendance(const Check *check, IntList all)
{
    const Defences *model = check->model;
    int64_t *people = NEW(int64_t, all.count);
    FOR_EACH_IN (id, all)
        people[id] = model->defences[id].fixed.count +
                     (is_hard(check, RULE_COMMITTEE) ? model->defences[id].n_seats : 0);
    Shortage shortage;
    if (is_hard(check, RULE_LECTURER_CLASH) &&
        slots_run_short(check, all, people, open_tracks(check, 0, model->n_lecturers), &shortage))
        finding(check->findings, SEVERITY_IMPOSSIBLE, (Concern){.defences = shortage.items},
                "Add lecturers, slots or availability.",
                "The committees of %d defences (%s) need %d slots of lecturers' time, and only %d "
                "are free at their possible times.",
                shortage.items.count, ids_phrase(check->input, ID_DEFENCE, shortage.items),
                (int)shortage.need, (int)shortage.supply);
}

static void check_seats(const Check *check)
{
    const Defences *model = check->model;
    if (!is_hard(check, RULE_MAX_LOAD) || !is_hard(check, RULE_COMMITTEE))
        return;
    int n_defences = check->input->n_defences;
    int64_t *seats = NEW(int64_t, n_defences), *room = NEW(int64_t, model->n_lecturers);
    for (int lecturer = 0; lecturer < model->n_lecturers; lecturer++)
        room[lecturer] = min_int64(
            n_defences,
            excess(model->loads.of[lecturer].most, model->loads.work.given[lecturer]) / CREDIT);
    Pairs pairs = {0};
    for (int id = 0; id < n_defences; id++) {
        host_poll();
        seats[id] = check->shortest[id] ? model->defences[id].n_seats : 0;
        for (int lecturer = 0; seats[id] && lecturer < model->n_lecturers; lecturer++)
            if (may_examine(model, id, lecturer))
                pairs_add(&pairs, id, lecturer);
    }
    Lists eligible = lists_from_pairs(&pairs, n_defences);
    Shortage shortage;
    if (find_shortage(&eligible, model->n_lecturers, seats, room, &shortage))
        finding(check->findings, SEVERITY_IMPOSSIBLE,
                (Concern){.defences = shortage.items, .lecturers = shortage.places},
                "Raise a max_load, or add lecturers.",
                "The loads cannot cover the committees: %s need %d more examiners, and max_load "
                "leaves those who may be chosen (%s) room for only %d.",
                ids_phrase(check->input, ID_DEFENCE, shortage.items), (int)shortage.need,
                ids_phrase(check->input, ID_LECTURER, shortage.places), (int)shortage.supply);
    lists_free(&eligible);
}

/* Defences of which any two share someone, though nobody is in them all. */
static void check_clique(const Check *check, const Lists *of_lecturer)
{
    int64_t n_pairs = 0, fewest = check->input->n_slots;
    for (int lecturer = 0; lecturer < of_lecturer->count; lecturer++)
        n_pairs +=
            (int64_t)list_at(of_lecturer, lecturer).count * list_at(of_lecturer, lecturer).count;
    if (!is_hard(check, RULE_LECTURER_CLASH) || n_pairs > MOST_CHECKED_PAIRS / 4)
        return;
    Pairs pairs = {0};
    for (int id = 0; id < check->input->n_defences; id++) {
        fewest = min_int64(fewest, list_at(&check->usable, id).count);
        FOR_EACH_IN (lecturer, check->model->defences[id].fixed)
            FOR_EACH_IN (other, list_at(of_lecturer, lecturer))
                pairs_add(&pairs, id, other);
    }
    Lists neighbours = lists_from_pairs(&pairs, check->input->n_defences);
    Clique clique = find_clique(&neighbours, check->shortest, fewest);
    Shortage shortage;
    if (slots_run_short(check, clique.members, NULL, NULL, &shortage))
        finding(check->findings, SEVERITY_IMPOSSIBLE, (Concern){.defences = shortage.items},
                "Add slots or availability, or change these committees.",
                "Any two of the %d defences %s share a lecturer, so they need %d different slots, "
                "and only %d can be used for them.",
                shortage.items.count, ids_phrase(check->input, ID_DEFENCE, shortage.items),
                (int)shortage.need, (int)shortage.supply);
    lists_free(&neighbours);
}

void check_supply(const Check *check)
{
    const Input *input = check->input;
    Pairs lecturers = {0}, rooms = {0}, students = {0};
    for (int id = 0; id < input->n_defences; id++) {
        const Defence *defence = &check->model->defences[id];
        FOR_EACH_IN (lecturer, defence->fixed)
            pairs_add(&lecturers, lecturer, id);
        if (defence->pin.room != NONE)
            pairs_add(&rooms, defence->pin.room, id);
        if (defence->student_track != NONE)
            pairs_add(&students, input->defences[id].student, id);
    }
    Lists of_lecturer = lists_from_pairs(&lecturers, input->n_lecturers);
    Lists of_room = lists_from_pairs(&rooms, input->n_rooms);
    Lists of_student = lists_from_pairs(&students, input->ids[ID_STUDENT].count);
    IntList all = {sets_new(input->n_defences), input->n_defences};

    for (int lecturer = 0; lecturer < input->n_lecturers; lecturer++)
        check_own_limits(check, lecturer, list_at(&of_lecturer, lecturer));
    check_seats(check);
    check_tracks(check, &of_student, ID_STUDENT, RULE_STUDENT_CLASH);
    /* A proof about one lecturer or room says more than the same about all. */
    if (!check_tracks(check, &of_room, ID_ROOM, RULE_ROOM_CLASH))
        check_rooms(check, all);
    if (!check_tracks(check, &of_lecturer, ID_LECTURER, RULE_LECTURER_CLASH)) {
        check_attendance(check, all);
        check_clique(check, &of_lecturer);
    }
}
