#include "problems/common/parties.h"

typedef struct {
    int student, percent;
    bool is_alone;
    Features features;
} Need;

typedef struct {
    int minutes, percent;
    const Time *times;
} Timing;

typedef struct {
    Model *model;
    int n_events; /* with those for extra time */
    Timing *timings;
    int n_timings;
} Finder;

static void overrule(Need *need, const AccommodationRow *row)
{
    need->percent = row->extra_percent != NONE ? row->extra_percent : need->percent;
    need->is_alone = row->alone != NONE ? row->alone : need->is_alone;
    if (row->features.given)
        need->features = row->features;
}

/* What a course's row leaves NULL is as in the row for all exams, which comes first. */
static Need need_in(const Model *model, IntList rows, int course)
{
    const AccommodationRow *all = model->input->accommodations;
    Need need = {all[rows.items[0]].student};
    FOR_EACH_IN (row, rows)
        if (all[row].course == NONE ||
            (all[row].course != course && model->joint[all[row].course] == model->joint[course]))
            overrule(&need, &all[row]);
    FOR_EACH_IN (row, rows)
        if (all[row].course == course)
            overrule(&need, &all[row]);
    return need;
}

/* It takes every slot that it runs into, whether or not it fits. */
static Time with_extra(const Model *model, int exam, int slot, int percent)
{
    const Calendar *calendar = &model->calendar;
    Time time = event_time(model, exam, slot);
    int minutes = model->events[exam].minutes != NONE ? model->events[exam].minutes
                                                      : (time.ends - time.starts) / 60;
    time.ends = (int)min_int64(time.ends + ((int64_t)minutes * percent + 99) / 100 * 60,
                               2 * (int64_t)SECONDS_A_DAY);
    while (time.end < calendar->first_slot[calendar->day[slot] + 1] &&
           calendar->slots[time.end].starts < time.ends)
        time.end++;
    return time;
}

static const Time *times_with_extra(Finder *finder, int exam, int percent)
{
    const Model *model = finder->model;
    for (const Timing *known = finder->timings; known < finder->timings + finder->n_timings;
         known++)
        if (known->minutes == model->events[exam].minutes && known->percent == percent)
            return known->times;
    Time *times = NEW(Time, model->calendar.n_slots);
    for (int slot = 0; slot < model->calendar.n_slots; slot++)
        times[slot] = with_extra(model, exam, slot, percent);
    APPEND(finder->timings, finder->n_timings) =
        (Timing){model->events[exam].minutes, percent, times};
    return times;
}

/* The exam's other such events are those from `first` on. */
static int event_with_extra(Finder *finder, int exam, int percent, int first)
{
    Model *model = finder->model;
    if (!percent)
        return exam;
    const Time *times = times_with_extra(finder, exam, percent);
    for (int event = first; event < finder->n_events; event++)
        if (model->events[event].times == times)
            return event;
    Event longer = model->events[exam];
    longer.times = times;
    longer.extra_percent = percent;
    APPEND(model->events, finder->n_events) = longer;
    return finder->n_events - 1;
}

static int party_for(Model *model, int exam, const Need *need)
{
    if (!model->events[exam].needs_room || !rule_is_on(model, RULE_ACCOMMODATION) ||
        (!need->is_alone && features_cover(&(Features){0}, &need->features)))
        return exam;
    for (int party = model->first_apart[exam]; !need->is_alone && party < model->n_parties; party++)
        if (!model->parties[party].is_alone &&
            features_equal(&model->parties[party].features, &need->features))
            return party;
    APPEND(model->parties, model->n_parties) =
        (Party){exam, exam, .is_alone = need->is_alone, .features = need->features};
    return model->n_parties - 1;
}

static Allowance grant(Finder *finder, int exam, const Need *need, int first_event)
{
    Model *model = finder->model;
    Allowance allowance = {exam, need->student, party_for(model, exam, need),
                           event_with_extra(finder, exam, need->percent, first_event)};
    Party *party = &model->parties[allowance.party];
    int heads = registered_headcount(model, need->student, model->meetings[exam].course);
    model->parties[exam].size -= heads;
    party->size += heads;
    if (need->percent > model->events[party->held].extra_percent)
        party->held = allowance.event;
    return allowance;
}

OldSeats old_seats_of(const Model *model, int exam)
{
    const Input *input = model->input;
    const Meeting *paper = &model->meetings[exam];
    const SeatRow *first = find_by_pair(input->old_seats, input->n_old_seats, sizeof *first,
                                        paper->course, paper->number);
    const SeatRow *end = first;
    while (first && first > input->old_seats && first[-1].course == paper->course &&
           first[-1].meeting == paper->number)
        first--;
    while (end && end < input->old_seats + input->n_old_seats && end->course == paper->course &&
           end->meeting == paper->number)
        end++;
    return (OldSeats){first, first ? (int)(end - first) : 0};
}

bool was_apart(OldSeats seats, int room)
{
    bool apart = false;
    for (int i = 0; i < seats.count; i++) {
        if (seats.rows[i].room == room && !seats.rows[i].apart)
            return false;
        apart |= seats.rows[i].room == room;
    }
    return apart;
}

const Allowance *allowance_of(const Model *model, int exam, int student)
{
    int first = model->first_allowance[exam], count = model->first_allowance[exam + 1] - first;
    return count ? find_by_pair(model->allowances + first, count, sizeof(Allowance), exam, student)
                 : NULL;
}

Time sitting_time(const Model *model, int exam, int student, int slot)
{
    const Allowance *allowance = allowance_of(model, exam, student);
    return event_time(model, allowance ? allowance->event : exam, slot);
}

/* A party one of whose rooms has gone has no home to keep. */
static void list_members(Model *model)
{
    Pairs students = {0}, rooms = {0};
    bool *lost_room = NEW(bool, model->n_parties);
    for (int exam = 0; exam < model->n_events; exam++, host_poll()) {
        OldSeats seats = model->input->n_baseline ? old_seats_of(model, exam) : (OldSeats){0};
        FOR_EACH_ALLOWANCE (allowance, model, exam)
            pairs_add(&students, allowance->party, allowance->student);
        for (int i = 0; i < seats.count; i++) {
            const Allowance *allowance = allowance_of(model, exam, seats.rows[i].student);
            if (!allowance || !seats.rows[i].apart)
                continue;
            pairs_add_given(&rooms, allowance->party, seats.rows[i].room);
            lost_room[allowance->party] |= seats.rows[i].room == NONE;
        }
    }
    Lists members = lists_from_pairs(&students, model->n_parties);
    Lists homes = lists_from_pairs(&rooms, model->n_parties);
    for (int party = model->n_events; party < model->n_parties; party++) {
        model->parties[party].students = list_at(&members, party);
        model->parties[party].home = lost_room[party] ? (IntList){0} : list_at(&homes, party);
    }
    host_free(lost_room);
}

void model_find_parties(Model *model)
{
    const Input *input = model->input;
    Finder finder = {model, model->n_events};
    Pairs pairs = {0};
    for (int i = 0; i < input->n_accommodations; i++)
        pairs_add(&pairs, input->accommodations[i].student, i);
    Lists rows = lists_from_pairs(&pairs, model->n_students);
    for (int student = 0; student < model->n_students; student++)
        if (list_at(&rows, student).count)
            FOR_EACH_IN (course, list_at(&model->student_courses, student))
                pairs_add(&pairs, course, student);
    Lists students = lists_from_pairs(&pairs, model->n_courses);

    model->first_apart = NEW(int, model->n_events + 1);
    model->first_allowance = NEW(int, model->n_events + 1);
    model->allowances = array_reserve(NULL, 0, sizeof(Allowance));
    for (int exam = 0; exam < model->n_events; exam++)
        APPEND(model->parties, model->n_parties) = (Party){exam, exam, model->events[exam].size};
    model->first_apart[0] = model->n_parties;
    for (int exam = 0, count = 0; exam < model->n_events; exam++, host_poll()) {
        int course = model->meetings[exam].course, first_event = finder.n_events;
        FOR_EACH_IN (student, list_at(&students, course)) {
            Need need = need_in(model, list_at(&rows, student), course);
            Allowance allowance = grant(&finder, exam, &need, first_event);
            if (allowance.party != exam || allowance.event != exam)
                APPEND(model->allowances, count) = allowance;
        }
        model->first_apart[exam + 1] = model->n_parties;
        model->first_allowance[exam + 1] = count;
    }
    list_members(model);
    lists_free(&rows);
    lists_free(&students);
}

static int compare_uses(const void *a, const void *b, const void *context)
{
    (void)context;
    return list_compare((IntList){a, sizeof(RoomUse) / sizeof(int)},
                        (IntList){b, sizeof(RoomUse) / sizeof(int)});
}

RoomUse *list_room_uses(const Layout *layout, int *count)
{
    const Model *model = layout->model;
    RoomUse *uses = array_reserve(NULL, *count = 0, sizeof(RoomUse));
    for (int party = 0; party < model->n_parties; party++, host_poll()) {
        const Sitting *sitting = &layout->sittings[party];
        int exam = model->parties[party].exam, first = sitting->time.slot;
        int end = first == NONE ? NONE : event_time(model, model->parties[party].held, first).end;
        for (int slot = first; slot < end; slot++)
            for (int i = 0; i < sitting->n_parts; i++)
                APPEND(uses, *count) =
                    (RoomUse){slot,  sitting->parts[i].room, model->events[exam].minutes, exam,
                              party, sitting->parts[i].seats};
    }
    sort_items(uses, *count, sizeof *uses, compare_uses, NULL);
    return uses;
}
