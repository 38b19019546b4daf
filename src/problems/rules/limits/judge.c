/* Judges each owner's limits by their plain forms. Students with the same breach share a row. */
#include <string.h>

#include "problems/common/parties.h"
#include "problems/rules/limits/measures.h"

typedef struct {
    /* What a sentence says, and then what it costs. */
    int measure, day, amount, value, extent, rule, group;
    int id; /* NONE for students */
    int starts, ends, minutes, only_day, in_minutes, per;
    Weeks weeks;
    Cost price;

    IdKind kind;
    int cohort;
} Breach;

typedef struct {
    Agenda agenda; /* first, so that its note finds the rest */
    Judge *judge;
    int cohort, group;
    Place *places; /* with patterns */
    Breach *items;
    int count;
} Breaches;

static void note_breach(Agenda *agenda, const Limit *limit, int day, Count count)
{
    Breaches *found = (Breaches *)agenda;
    int value = limit->rule == RULE_DAILY_BALANCE ? agenda->share
                : limit->by_clock                 ? NONE
                                                  : limit->value;
    APPEND(found->items, found->count) =
        (Breach){limit->measure,    day,
                 count.amount,      value,
                 count.extent,      limit->rule,
                 found->group,      agenda->kind == ID_STUDENT ? NONE : agenda->id,
                 limit->starts,     limit->ends,
                 limit->minutes,    limit->day,
                 limit->in_minutes, limit->merges_weeks ? PER_TERM : limit->whole_period,
                 agenda->weeks,     agenda->charged,
                 agenda->kind,      found->cohort};
}

static void judge_diary(Breaches *found, IdKind kind, int id)
{
    Agenda *agenda = &found->agenda;
    agenda->kind = kind;
    agenda->id = id;
    FOR_EACH_TALLY(tally, agenda->model, kind, id)
    {
        const Diary *diary = tally_diary(agenda, &found->judge->diary, tally);
        Weeks views[MAX_WEEK];
        found->group = tally->group;
        if (found->places) {
            series_price(agenda, tally->profile, diary, found->places);
            host_poll();
            continue;
        }
        for (int view = 0, count = distinct_weeks(diary, views); view < count; view++) {
            agenda->weeks = views[view];
            agenda->count = 0;
            agenda->share = even_share(diary, agenda->weeks);
            FOR_EACH_VISIT (visit, diary) {
                const Sitting *sitting = &found->judge->sittings[visit->event];
                if (visit->weeks & agenda->weeks && sitting->time.slot != NONE)
                    agenda_add(agenda, (Stay){sitting->time, visit->event, room_of(sitting)});
            }
            agenda_price(agenda, tally->profile, 0);
            host_poll();
        }
    }
}

static void judge_rooms(Breaches *found)
{
    Judge *judge = found->judge;
    const Model *model = judge->model;
    Pairs pairs = {0};
    for (int at = 0; at < max_int(model->n_events, model->n_parties); at++)
        for (int i = 0; i < judge->sittings[at].n_parts; i++)
            pairs_add(&pairs, judge->sittings[at].parts[i].room,
                      at < model->n_events ? at : model->parties[at].exam);
    Lists by_room = lists_from_pairs(&pairs, model->n_rooms);
    for (int room = 0; room < model->n_rooms; room++) {
        judge->diary.count = 0;
        FOR_EACH_IN (event, list_at(&by_room, room))
            diary_enter(&judge->diary, (Visit){event, AS_STUDENT, model->events[event].weeks});
        judge_diary(found, ID_ROOM, room);
    }
    lists_free(&by_room);
}

/* The amount stands in place of a #, or else first. */
static void word_amount(Text *text, const Breach *breach)
{
    const char *noun = measures[breach->measure].noun, *mark = strchr(noun, '#');
    const char *rest = mark ? mark + 2 : noun, *slot = strstr(rest, "slot");
    bool in_minutes = slot && breach->in_minutes;
    text_append(text, "%.*s%d %.*s%s%s", mark ? (int)(mark - noun) : 0, noun, breach->amount,
                (int)(in_minutes ? (size_t)(slot - rest) : strlen(rest)), rest,
                in_minutes ? "minute" : "", plural(breach->amount));
}

/* What follows "Student A has". */
static char *word_breach(const Model *model, const Breach *breach)
{
    const Measure *measure = &measures[breach->measure];
    TimeText day = day_text(model->has_patterns
                                ? &(SlotRow){.day = breach->day}
                                : &model->calendar.slots[model->calendar.first_slot[breach->day]]);
    Text text = {0};
    if (measure->noun)
        word_amount(&text, breach);
    text_append(&text, "%s", measure->words);
    if (breach->measure == BREAK)
        text_append(&text, " of %d minutes", breach->minutes);
    if (breach->starts > 0 || breach->ends < SECONDS_A_DAY)
        text_append(&text, " between %s and %s", clock_text(breach->starts).text,
                    clock_text(breach->ends).text);
    if (breach->group != NONE)
        text_append(&text, " in group %s", id_text(model->input, ID_GROUP, breach->group));
    if (!(measure->traits & WEEKLY))
        text_append(&text, " on %s", day.text);
    else if (breach->only_day != NONE)
        text_append(&text, ", counting only %s",
                    day_text(&(SlotRow){.day = breach->only_day}).text);
    if (measure->traits & WEEKLY && model->calendar.n_weeks > 1 && breach->per == PER_WEEK)
        text_append(&text, " in the week of %s", day.text);
    text_append(&text, "%s",
                breach->per == PER_TERM ? " over the term" : weeks_phrase(model, breach->weeks));
    if (measure->limit_is)
        text_append(&text, "; %s %d%s", measure->limit_is,
                    breach->value == NONE ? measure->usual_hours : breach->value,
                    breach->value == NONE ? " hours" : "");
    return text.data;
}

/* A hard rule counts each cohort once. */
static void report(Judge *judge, const Breach *breach, IntList cohorts)
{
    bool students = breach->kind == ID_STUDENT;
    Heads heads = heads_of(judge->model, students ? cohorts : (IntList){0});
    IntList ids = students ? (IntList){heads.items, heads.count} : (IntList){&breach->id, 1};
    Score score = {hard_part(breach->price) * cohorts.count,
                   soft_part(breach->price) * (students ? heads.headcount : cohorts.count)};
    char *words = word_breach(judge->model, breach);
    Concern about = breach->kind == ID_GROUP
                        ? (Concern){.courses = list_at(&judge->model->group_courses, breach->id)}
                        : concern_with((Concern){0}, breach->kind, ids);
    record_violation(judge->violations, (RuleId)breach->rule, score, about, "%s %s.",
                     who_has(judge->input, breach->kind, ids), words);
    FREE_ALL(words, heads.items);
}

static int compare_breaches(const void *a, const void *b, const void *context)
{
    (void)context;
    return memcmp(a, b, offsetof(Breach, cohort));
}

void judge_limits(Judge *judge)
{
    const Model *model = judge->model;
    Breaches found = {agenda_new(model), judge};
    found.agenda.note = note_breach;
    found.places = model->has_patterns ? NEW(Place, model->n_events) : NULL;
    for (int event = 0; found.places && event < model->n_events; event++)
        found.places[event] =
            (Place){judge->sittings[event].time.slot, room_of(&judge->sittings[event])};
    FOR_EACH_IN (cohort, has_limits(model, ID_STUDENT) ? judge->cohorts : (IntList){0}) {
        judge_open_diary(judge, found.cohort = cohort);
        judge_diary(&found, ID_STUDENT, first_student(model, cohort));
    }
    FOR_EACH_IN (lecturer, has_limits(model, ID_LECTURER) ? judge->lecturers : (IntList){0}) {
        diary_fill(&judge->diary, list_at(&judge->lecturer_courses, lecturer), AS_LECTURER);
        judge_diary(&found, ID_LECTURER, lecturer);
    }
    if (has_limits(model, ID_ROOM))
        judge_rooms(&found);
    for (int group = 0; has_limits(model, ID_GROUP) && group < model->group_meetings.count;
         group++) {
        diary_of_group(&judge->diary, group);
        judge_diary(&found, ID_GROUP, group);
    }
    int *cohorts = NEW(int, found.count);
    sort_items(found.items, found.count, sizeof(Breach), compare_breaches, NULL);
    for (int first = 0, end = 0; first < found.count; first = end) {
        for (; end < found.count && !compare_breaches(&found.items[first], &found.items[end], NULL);
             end++)
            cohorts[end] = found.items[end].cohort;
        report(judge, &found.items[first], (IntList){cohorts + first, end - first});
    }
    agenda_free(&found.agenda);
    FREE_ALL(cohorts, found.items, found.places);
}
