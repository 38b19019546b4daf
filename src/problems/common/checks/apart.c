/* Proofs that events which must all be at different times cannot be. */
#include "problems/common/checks/check.h"

static const char *const hint = "Add slots, free some that are pinned or unavailable, or give the "
                                "clash rule a weight.";

/* Such as "Lecturer L1 has 3 meetings". Where the holder is courses, they are the events' own. */
static const char *opening(Check *check, const Holder *holder, IntList events, Weeks weeks)
{
    const char *many =
        text_format("%d %ss%s", events.count, check->noun, weeks_phrase(check->model, weeks));
    if (!holder->ids.count)
        return text_format(check->model->id == PROBLEM_COURSE ? "Any two of %s clash: they have %s"
                                                              : "Any two of %s clash: that is %s",
                           name_courses(check, courses_of_events(check, events)), many);
    if (holder->kind == ID_ROOM)
        return text_format("Room %s is the only one for %s",
                           ids_phrase(check->input, ID_ROOM, holder->ids), many);
    return text_format("%s %s", who_has(check->input, holder->kind, holder->ids), many);
}

static void report(Check *check, const Holder *holder, IntList events, Weeks weeks, int slot,
                   const char *reason)
{
    const char *start = opening(check, holder, events, weeks);
    IntList courses = courses_of_events(check, events);
    Concern about = about_courses(check->model, courses);
    about.slot = LIST_OF(slot);
    if (holder->kind == ID_COURSE)
        finding(check->findings, holder->severity, about, hint, "%s%s.", start, reason);
    else
        finding(check->findings, holder->severity, concern_with(about, holder->kind, holder->ids),
                hint, "%s%s (%s).", start, reason, name_courses(check, courses));
}

/* Counts how many of the events that last at least that long fit into the week side by side. */
static bool check_length(Check *check, const Holder *holder, IntList events, Weeks weeks,
                         int minutes)
{
    const Model *model = check->model;
    int count = 0, fitting = 0;
    FOR_EACH_IN (event, events)
        if (model->events[event].minutes >= minutes) {
            count++;
            fitting = max_int(fitting, check->reach[event].times);
        }
    if (count <= fitting)
        return false;

    int *ends = NEW(int, check->n_slots), *long_ones = NEW(int, count);
    bool narrowed = false, spans = false, pinned = true;
    count = 0;
    FOR_EACH_IN (event, events) {
        if (model->events[event].minutes < minutes)
            continue;
        long_ones[count++] = event;
        narrowed |= check->reach[event].narrowed;
        pinned &= model->events[event].pin.slot != NONE;
        for (int slot = 0; slot < check->n_slots; slot++) {
            if (!has_slot(check->reach[event].starts, slot))
                continue;
            int end = slot + event_span(model, event, slot).slots;
            ends[slot] = ends[slot] ? min_int(ends[slot], end) : end;
            spans |= end > slot + 1;
        }
        host_poll();
    }
    fitting = side_by_side(ends, check->n_slots);
    /* Where length is not what is short, counting slots says it better. */
    bool proved = count > fitting && !pinned && (spans || (!narrowed && fitting < check->n_slots));
    if (proved)
        report(check, holder, (IntList){long_ones, count}, weeks, NONE,
               spans ? text_format(" that need %d minutes, and %s can hold only %d of that length",
                                   minutes, narrowed ? "the slots open to them" : check->period,
                                   fitting)
                     : text_format(" that need %d minutes, and only %d slot%s that long", minutes,
                                   fitting, fitting == 1 ? " is" : "s are"));
    FREE_ALL(ends, long_ones);
    return proved;
}

static bool check_lengths(Check *check, const Holder *holder, IntList events, Weeks weeks)
{
    for (int below = INT32_MAX; is_hard(check, RULE_SLOT_LENGTH);) {
        int minutes = NONE;
        FOR_EACH_IN (event, events)
            if (check->model->events[event].minutes < below)
                minutes = max_int(minutes, check->model->events[event].minutes);
        if (minutes == NONE)
            break;
        if (check_length(check, holder, events, weeks, minutes))
            return true;
        below = minutes;
    }
    return false;
}

static void report_shortage(Check *check, const Holder *holder, IntList events, Weeks weeks,
                            const Shortage *shortage)
{
    bool pinned = true;
    int slot = shortage->places.items[0];
    FOR_EACH_IN (event, events)
        pinned &= check->model->events[event].pin.slot != NONE;
    Text reason = {0};
    if (pinned) {
        slot = 0;
        FOR_EACH_IN (event, events)
            slot = max_int(slot, check->model->events[event].pin.slot);
        text_append(&reason, " that are pinned so that they overlap on %s",
                    day_text(&check->input->slots[slot]).text);
    } else {
        if (shortage->need > events.count)
            text_append(&reason, " that take %lld slots", (long long)shortage->need);
        if (shortage->supply == check->n_slots)
            text_append(&reason, ", and %s has only %d slot%s", check->period, check->n_slots,
                        plural(check->n_slots));
        else
            text_append(&reason, ", and only %lld slot%s open to them", (long long)shortage->supply,
                        shortage->supply == 1 ? " is" : "s are");
    }
    report(check, holder, events, weeks, pinned || shortage->supply == 1 ? slot : NONE,
           reason.data);
}

static bool check_slots(Check *check, const Holder *holder, IntList events, Weeks weeks)
{
    /* An event with as many slots as all of them need cannot be part of a shortage. */
    int64_t total = 0;
    FOR_EACH_IN (event, events)
        total += check->reach[event].span;
    int64_t tight_total = 0;
    FOR_EACH_IN (event, events)
        tight_total += check->reach[event].n_covers < total ? check->reach[event].span : 0;
    bool may_be_short = false;
    FOR_EACH_IN (event, events)
        may_be_short |= check->reach[event].n_covers < tight_total;
    if (!may_be_short)
        return false;

    Lists allowed = covered_slots(check, events);
    int64_t *needs = NEW(int64_t, events.count);
    for (int i = 0; i < events.count; i++)
        needs[i] = check->reach[events.items[i]].span;
    Shortage shortage;
    bool proved = find_shortage(&allowed, check->n_slots, needs, NULL, &shortage);
    if (proved)
        report_shortage(check, holder, pick(events, shortage.items), weeks, &shortage);
    lists_free(&allowed);
    host_free(needs);
    return proved;
}

bool check_apart(Check *check, const Holder *holder, IntList events, Weeks weeks)
{
    return events.count > 1 && (check_lengths(check, holder, events, weeks) ||
                                check_slots(check, holder, events, weeks));
}
