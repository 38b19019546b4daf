/* Builds the model step by step, and answers the questions about one event. */
#include "problems/common/model.h"

#include <string.h>

#include "problems/common/parties.h"
#include "problems/rules/hooks.h"

#define REMEMBERED_ROWS 4096
#define MOST_LENGTHS_LISTED 64

/* A dated slot happens once, so there `weeks` cannot keep two meetings apart. */
static void list_courses(Model *model)
{
    const Input *input = model->input;
    model->courses = NEW(CourseRow, model->n_courses);
    for (int course = 0; course < model->n_courses; course++) {
        CourseRow *row = &model->courses[course];
        if (model->id == PROBLEM_DEFENCE) {
            *row = (CourseRow){.id = course, .name = NONE, .lecturer = NONE, .meetings = 1};
            row->minutes = input->defences[course].minutes;
            row->field = input->defences[course].field;
            row->needs_room = true;
            continue;
        }
        *row = input->courses[course];
        if (model->id == PROBLEM_EXAM) {
            row->meetings = row->has_exam ? max_int(row->papers, 1) : 0;
            row->minutes = row->exam_minutes;
        }
    }
    for (int course = 0; course < model->n_courses; course++)
        if (model->id == PROBLEM_COURSE && has_pattern(input, &model->courses[course]))
            model->has_patterns = true;
        else if (model->courses[course].meetings && !input->n_slots &&
                 model->id != PROBLEM_TEACHING)
            host_fail(FAIL_DATA, "Add a row to slots for each period in which one can be held.",
                      "there are %ss to schedule, but no slots", course_noun(model));
    for (int i = 0; i < input->n_timetable; i++)
        model->has_patterns |= is_on_real_time(&input->timetable[i]);
    model->course_size = model->id == PROBLEM_DEFENCE
                             ? NEW(int64_t, model->n_courses)
                             : course_sizes(input, model->id == PROBLEM_EXAM);
}

/* Most events have one of a few rows, and sharing them keeps those in the cache. */
static const Cost *shared_row(const Cost **remembered, const Cost *row, int n_slots)
{
    size_t bytes = (size_t)n_slots * sizeof *row;
    Random hash = {0};
    for (int slot = 0; slot < n_slots; slot++)
        hash.state = random_bits(&hash) ^ (uint64_t)row[slot];
    const Cost **known = &remembered[random_bits(&hash) % REMEMBERED_ROWS];
    if (!*known || memcmp(*known, row, bytes) != 0)
        *known = memcpy(NEW(Cost, n_slots), row, bytes);
    return *known;
}

static void price_offers(Starts *starts, const Cost **prices)
{
    Cost *by_slot = starts->prices;
    *prices = starts->prices = NEW(Cost, starts->event->offers.count);
    FOR_EACH_FAMILY (family)
        if ((*family)->price_offers)
            (*family)->price_offers(starts);
    starts->prices = by_slot;
    host_poll();
}

static void price_starts(Model *model)
{
    int n_slots = model->calendar.n_slots;
    const Cost **remembered = NEW(const Cost *, REMEMBERED_ROWS);
    Span *spans = NEW(Span, n_slots);
    Starts starts = {.model = model,
                     .spans = spans,
                     .prices = NEW(Cost, n_slots),
                     .cohorts = gatherer_new(model->cohorts.count),
                     .lecturers = gatherer_new(model->n_lecturers)};
    model->start_prices = NEW(const Cost *, model->n_events);
    for (int event = 0; event < model->n_events; event++) {
        starts.event = &model->events[event];
        if (starts.event->offers.count) {
            price_offers(&starts, &model->start_prices[event]);
            continue;
        }
        /* Papers have their homes and their extra time in these prices. */
        if (event > 0 && model->id != PROBLEM_EXAM &&
            events_are_alike(starts.event, starts.event - 1)) {
            model->start_prices[event] = model->start_prices[event - 1];
            continue;
        }
        for (int slot = 0; slot < n_slots; slot++) {
            spans[slot] = event_span(model, event, slot);
            starts.prices[slot] = 0;
        }
        FOR_EACH_FAMILY (family)
            if ((*family)->price_starts)
                (*family)->price_starts(&starts);
        model->start_prices[event] = shared_row(remembered, starts.prices, n_slots);
        host_poll();
    }
}

/* Events of one length share a table, while there are few lengths. */
static void list_times(Model *model)
{
    const Event *known[MOST_LENGTHS_LISTED];
    int count = 0;
    for (Event *event = model->events; event < model->events + model->n_events; event++) {
        int i = 0;
        while (i < count &&
               (known[i]->minutes != event->minutes || known[i]->fills_slot != event->fills_slot))
            i++;
        if (event->last_slot != NONE || event->offers.count || is_listed(model, event->pin.slot) ||
            i == MOST_LENGTHS_LISTED)
            continue;
        if (i == count) {
            Time *times = NEW(Time, model->calendar.n_slots);
            for (int slot = 0; slot < model->calendar.n_slots; slot++)
                times[slot] = work_out_time(model, (int)(event - model->events), slot);
            event->times = times;
            known[count++] = event;
        }
        event->times = known[i]->times;
    }
}

void model_build(Model *model, ProblemId id, const Input *input, const Rules *rules)
{
    IdKind listed = id == PROBLEM_DEFENCE ? ID_DEFENCE : ID_COURSE;
    *model = (Model){.problem = {.n_choices = input->n_slots},
                     .id = id,
                     .input = input,
                     .rules = rules,
                     .calendar = calendar_build(input, id, &rules->of[RULE_SLOT_LENGTH]),
                     .listed = listed,
                     .n_courses = id == PROBLEM_DEFENCE ? input->n_defences : input->n_courses,
                     .n_lecturers = input->ids[ID_LECTURER].count,
                     .n_students = input->ids[ID_STUDENT].count,
                     .n_rooms = input->has_rooms ? input->n_rooms : 0};
    list_courses(model);
    model_list_meetings(model);
    model_list_offers(model);
    model_list_rooms(model);
    model_list_groups(model);
    model_read_ratings(model);
    model_read_bookings(model);
    model_find_people(model);
    model_find_demand(model);
    model_size_events(model);
    model_place_pins(model);
    list_times(model);
    model_link_events(model);
    FOR_EACH_FAMILY (family)
        if ((*family)->prepare)
            (*family)->prepare(model);
    if (id == PROBLEM_EXAM)
        model_find_parties(model);
    if (id != PROBLEM_TEACHING)
        price_starts(model);
    if (id != PROBLEM_TEACHING && !model->has_patterns)
        model->problem.positions = model->calendar.position;
}

int event_of(const Model *model, int course, int number)
{
    if (course == NONE || number < 1 || number > model->courses[course].meetings)
        return NONE;
    return model->meetings[list_at(&model->course_meetings, course).items[number - 1]].event;
}

bool events_are_alike(const Event *a, const Event *b)
{
    return !list_compare(a->courses, b->courses) && !a->is_singled_out && !b->is_singled_out &&
           a->minutes == b->minutes && a->weeks == b->weeks && a->core_weeks == a->weeks &&
           b->core_weeks == b->weeks && a->needs_room == b->needs_room &&
           a->fills_slot == b->fills_slot && a->pin.slot == b->pin.slot &&
           a->pin.room == b->pin.room && a->room_count == b->room_count &&
           !memcmp(a->features.bits, b->features.bits, sizeof a->features.bits);
}

Time work_out_time(const Model *model, int event, int slot)
{
    if (is_listed(model, slot)) {
        const ListedTime *time = listed_time(model, slot);
        return (Time){slot, slot, lowest_bit(time->days), time->starts, time->ends};
    }
    const SlotRow *slots = model->calendar.slots;
    int end = slot + event_span(model, event, slot).slots, minutes = model->events[event].minutes;
    int ends = slots[end - 1].ends;
    if (minutes != NONE && slots[slot].starts + minutes * 60 > slots[end - 1].starts)
        ends = min_int(ends, slots[slot].starts + minutes * 60);
    if (model->events[event].fills_slot)
        ends = max_int(ends, slots[slot].ends);
    return (Time){slot, end, slots[slot].day, slots[slot].starts, ends};
}

SlotRow with_pause(const Model *model, int slot)
{
    const Calendar *calendar = &model->calendar;
    SlotRow time = calendar->slots[slot];
    bool is_last = slot + 1 == calendar->first_slot[calendar->day[slot] + 1];
    if (model->input->n_accommodations || (calendar->span != SPAN_NEVER && !is_last))
        time.ends = is_last ? SECONDS_A_DAY : calendar->slots[slot + 1].starts;
    return time;
}

bool is_long(const Model *model, int event)
{
    for (int slot = 0; slot < model->calendar.n_slots; slot++)
        if (event_time(model, event, slot).end > slot + 1)
            return true;
    return false;
}

int usual_span(const Model *model, int event)
{
    int least = INT32_MAX;
    for (int slot = 0; slot < model->calendar.n_slots && least > 1; slot++) {
        Span span = event_span(model, event, slot);
        if (span.fits)
            least = min_int(least, span.slots);
    }
    return least == INT32_MAX ? 1 : least;
}

int64_t class_credits(const Model *model, int course)
{
    int64_t credits = NONE;
    FOR_EACH_IN (member, list_at(&model->joint_courses, course))
        credits = max_int64(credits, model->courses[member].credits);
    return credits == NONE ? CREDIT : credits;
}

Cost least_start_price(const Model *model, int event)
{
    int offers = model->events[event].offers.count,
        pin = offers ? NONE : model->events[event].pin.slot;
    Cost least = model->start_prices[event][max_int(pin, 0)];
    for (int slot = 0; pin == NONE && slot < (offers ? offers : model->calendar.n_slots); slot++)
        least = min_int64(least, model->start_prices[event][slot]);
    return least;
}
