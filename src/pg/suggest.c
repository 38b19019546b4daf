/*
 * gasched_suggest(): other places for one event, all else staying put. It knows a problem only by
 * its alleles. For each main choice (a slot; a lecturer) it finds the best of the rest (the room,
 * the examiners) by the search's own prices. Those that it lists are then judged plainly,
 * as far as they concern the event.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/caps.h"
#include "pg/compat.h"
#include "pg/memory.h"
#include "pg/rows.h"
#include "pg/run.h"
#include "pg/words.h"

typedef struct {
    const Run *run;
    IdKind kind;
    int event, meeting, gene;
    bool has_pattern;
    State *state;
    int n_alleles, counts[MAX_ALLELES];
    Violations before; /* sorted */
} Subject;

typedef struct {
    int alleles[MAX_ALLELES];
    int32_t *value; /* the gene that they come to */
    Score score;
    int likeness; /* to the event's present gene */
    bool unmoved;
} Candidate;

static void try_candidate(const Subject *subject, Candidate *candidate)
{
    const Problem *problem = subject->run->problem;
    const int32_t *present = gene_of(problem, subject->run->genes, subject->gene);
    const int32_t *tried = gene_of(problem, subject->state->genes, subject->gene);
    int width = gene_width(problem, subject->gene);

    problem->ops->set_alleles(subject->state, subject->gene, candidate->alleles);
    candidate->score = subject->state->score;
    candidate->unmoved =
        same_gene(problem, subject->run->genes, subject->state->genes, subject->gene);
    candidate->likeness = 0;

    /* A gene may keep its examiners sorted, so a value in another position counts a little. */
    for (int i = 1; i < width; i++) {
        bool kept = false;

        for (int j = 1; j < width; j++)
            kept |= tried[j] == present[i];
        candidate->likeness += 2 * kept + (tried[i] == present[i]);
    }
    host_poll();
}

static bool is_more_alike(const Candidate *a, const Candidate *b)
{
    return a->likeness > b->likeness;
}

static bool is_better(const Candidate *a, const Candidate *b)
{
    if (a->unmoved != b->unmoved)
        return b->unmoved;
    return score_equal(a->score, b->score) ? is_more_alike(a, b) : score_less(a->score, b->score);
}

/* Takes the best value of each allele but the first, in turn. */
static void refine(const Subject *subject, Candidate *best,
                   bool (*beats)(const Candidate *, const Candidate *))
{
    try_candidate(subject, best);
    for (int allele = 1; allele < subject->n_alleles; allele++) {
        Candidate other = *best;

        for (int value = 0; value < subject->counts[allele]; value++) {
            other.alleles[allele] = value;
            try_candidate(subject, &other);
            if (beats(&other, best))
                *best = other;
        }
    }
}

/* Leaves the state as the run's timetable with only this change, and what follows from it. */
static void apply(const Subject *subject, Candidate *candidate)
{
    const Problem *problem = subject->run->problem;

    problem->ops->load(subject->state, subject->run->genes);
    problem->ops->set_gene(subject->state, subject->gene, NULL);
    problem->ops->set_gene(subject->state, subject->gene, candidate->value);
    candidate->score = subject->state->score;
}

/* False if the alleles leave the event where it is. */
static bool complete(const Subject *subject, Candidate *candidate)
{
    const Problem *problem = subject->run->problem;
    size_t bytes = gene_width(problem, subject->gene) * sizeof(int32_t);

    try_candidate(subject, candidate);
    if (candidate->unmoved && problem->ops->change_rooms)
        problem->ops->change_rooms(subject->state, subject->gene);
    if (same_gene(problem, subject->run->genes, subject->state->genes, subject->gene))
        return false;
    candidate->unmoved = false;
    candidate->value =
        memcpy(NEW(char, bytes), gene_of(problem, subject->state->genes, subject->gene), bytes);
    apply(subject, candidate);
    return true;
}

static int compare_candidates(const void *a, const void *b, const void *context)
{
    (void)context;
    return is_better(b, a) - is_better(a, b);
}

static int find_candidates(const Subject *subject, Candidate *candidates)
{
    Candidate alike = {0};
    int count = 0;

    subject->run->problem->ops->load(subject->state, subject->run->genes);
    refine(subject, &alike, is_more_alike);
    for (int choice = 0; choice < subject->counts[0]; choice++) {
        Candidate *candidate = &candidates[count];

        *candidate = alike;
        candidate->alleles[0] = choice;
        refine(subject, candidate, is_better);
        count += complete(subject, candidate);
    }
    sort_items(candidates, count, sizeof *candidates, compare_candidates, NULL);
    return count;
}

/* Of a class with a pattern, that of one of its days. False if there is no such meeting. */
static bool find_place(const Subject *subject, const Timetable *timetable, int meeting,
                       Assignment *place, IntList *rooms)
{
    int *taken = NULL, count = 0;
    bool found = false;

    for (const Assignment *row = timetable->rows; row < timetable->rows + timetable->n_rows;
         row++) {
        if ((subject->kind == ID_DEFENCE ? row->defence : row->course) != subject->event ||
            (row->meeting != NONE && row->meeting != meeting))
            continue;
        *place = *row;
        found = true;
        if (row->room != NONE)
            APPEND(taken, count) = row->room;
    }
    *rooms = count ? sort_ints(taken, count) : (IntList){0};
    return found;
}

static int compare_violations(const void *a, const void *b, const void *context)
{
    const Violation *first = a, *second = b;

    (void)context;
    if (first->hard != second->hard)
        return second->hard - first->hard;
    if (first->rule != second->rule)
        return (int)first->rule - (int)second->rule;
    return strcmp(first->message, second->message);
}

/* Keeps those that the run does not have already. Both are sorted. */
static void keep_new(Violations *after, const Violations *before)
{
    int kept = 0;

    for (int i = 0, old = 0; i < after->count; i++) {
        int order = 1;

        while (old < before->count &&
               (order = compare_violations(&before->items[old], &after->items[i], NULL)) < 0)
            old++;
        if (order != 0)
            after->items[kept++] = after->items[i];
    }
    after->count = kept;
}

static bool blocks(const Violation *item)
{
    return item->hard || item->rule == RULE_STUDENT_CLASH || item->rule == RULE_LECTURER_CLASH ||
           item->rule == RULE_ROOM_CLASH;
}

static void put_blockers(Rows *rows, const Subject *subject, const Violations *added)
{
    static const IdKind kinds[] = {ID_COURSE, ID_DEFENCE, ID_LECTURER, ID_STUDENT};
    Pairs pairs = {0};

    for (const Violation *item = added->items; item < added->items + added->count; item++) {
        const Concern *about = &item->about;
        IntList ids[] = {about->courses, about->defences, about->lecturers, about->students};

        for (int k = 0; k < COUNT_OF(kinds) && blocks(item); k++)
            FOR_EACH_IN (id, ids[k])
                if (kinds[k] != subject->kind || id != subject->event)
                    pairs_add(&pairs, k, id);
    }

    Lists blockers = lists_from_pairs(&pairs, COUNT_OF(kinds));
    for (int k = 0; k < COUNT_OF(kinds); k++)
        put_ids(rows, subject->run->input, kinds[k], list_at(&blockers, k));
}

static Violations judge_subject(const Subject *subject, const int32_t *genes)
{
    const Run *run = subject->run;
    Violations violations = {.rules = &run->params->rules,
                             .listed = true,
                             .focus = {&subject->event, subject->kind == ID_COURSE}};

    judge_timetable(run->problem, genes, &violations);
    sort_items(violations.items, violations.count, sizeof(Violation), compare_violations, NULL);
    return violations;
}

/* The result has no column for weeks, and two rows of a pattern may differ in nothing else. */
static const char *weeks_reason(Weeks weeks)
{
    Text text = {0};

    text_append(&text, "It would meet in week%s", plural(count_bits(weeks)));
    for (Weeks rest = weeks; rest; rest &= rest - 1)
        text_append(&text, "%s %d", rest == weeks ? "" : ",", lowest_bit(rest) + 1);
    text_append(&text, ".");
    return text.data;
}

static void put_effects(Rows *rows, const Subject *subject, const Violations *added, Weeks weeks)
{
    const char **reasons = NEW(const char *, added->count + 1);
    int count = 0;

    put_int64(rows, added->total.hard - subject->before.total.hard);
    put_int64(rows, added->total.soft - subject->before.total.soft);
    put_blockers(rows, subject, added);
    for (; count < added->count; count++)
        reasons[count] = added->items[count].message;
    if (subject->has_pattern && weeks)
        reasons[count++] = weeks_reason(weeks);
    put_texts(rows, reasons, count);
}

/* A class with a pattern has a row for each of its days. */
static void put_places(Rows *rows, const Subject *subject, int rank)
{
    const Run *run = subject->run;
    Violations added = judge_subject(subject, subject->state->genes);
    Timetable timetable = {0};
    Assignment place = {.slot = NONE};
    IntList rooms;
    int meeting = subject->meeting;

    keep_new(&added, &subject->before);
    describe_timetable(run->problem, subject->state->genes, &timetable);
    find_place(subject, &timetable, meeting, &place, &rooms);
    do {
        put_int(rows, rank);
        put_id(rows, run->input, ID_SLOT, place.slot);
        put_times(rows, run->input, &place);
        put_ids(rows, run->input, ID_ROOM, rooms);
        put_ids(rows, run->input, ID_LECTURER, place.lecturers);
        put_effects(rows, subject, &added, place.weeks);
        rows_next(rows);
    } while (subject->has_pattern && find_place(subject, &timetable, ++meeting, &place, &rooms));
}

static void put_candidate(Rows *rows, const Subject *subject, Candidate *candidate, int rank)
{
    apply(subject, candidate);

    MemoryContext previous = MemoryContextSwitchTo(subject->run->memory);
    MemoryContext scratch = run_memory_create();

    MemoryContextSwitchTo(scratch);
    put_places(rows, subject, rank);
    MemoryContextSwitchTo(previous);
    MemoryContextDelete(scratch);
}

static Subject find_subject(const Run *run, const char *id, int meeting)
{
    bool defence = run->params->problem == PROBLEM_DEFENCE;
    Subject subject = {.run = run, .kind = defence ? ID_DEFENCE : ID_COURSE, .gene = NONE};
    const Ids *ids = &run->input->ids[subject.kind];

    while (subject.event < ids->count && strcmp(ids->text[subject.event], id) != 0)
        subject.event++;

    bool known = subject.event < ids->count;
    int meetings = known && run->params->problem == PROBLEM_COURSE
                       ? run->input->courses[subject.event].meetings
                   : known && run->params->problem == PROBLEM_EXAM
                       ? max_int(run->input->courses[subject.event].papers, 1)
                       : 1;
    if (meeting == NONE && meetings > 1)
        host_fail(FAIL_PARAMETER, "Say which, as the third argument.", "course \"%s\" has %d %s",
                  clipped(id), meetings,
                  run->params->problem == PROBLEM_EXAM ? "papers" : "meetings");
    if (known && !meetings && !run->input->courses[subject.event].needs_time)
        host_fail(FAIL_PARAMETER, "Its students are in gasched_enrolments.",
                  "course \"%s\" needs no time, and so has no place", clipped(id));
    subject.has_pattern = known && run->params->problem == PROBLEM_COURSE &&
                          has_pattern(run->input, &run->input->courses[subject.event]);
    subject.meeting = meeting == NONE || subject.has_pattern ? 1 : meeting;
    if (known && subject.meeting <= meetings)
        subject.gene = find_gene(run->problem, subject.event, subject.meeting);
    if (subject.gene == NONE)
        host_fail(FAIL_PARAMETER, "Its events are in gasched_assignments.",
                  "the run has no %s%s \"%s\"",
                  known && meeting != NONE ? psprintf("meeting %d of ", meeting) : "",
                  defence ? "defence" : "course", clipped(id));
    subject.state = run->problem->ops->new_state(run->problem);
    subject.n_alleles =
        run->problem->ops->allele_counts(run->problem, subject.gene, subject.counts);
    return subject;
}

static int positive_or(FunctionCallInfo fcinfo, int argument, const char *name, int fallback)
{
    if (PG_ARGISNULL(argument))
        return fallback;
    if (PG_GETARG_INT32(argument) < 1)
        host_fail(FAIL_PARAMETER, NULL, "%s must be at least 1, not %d", name,
                  PG_GETARG_INT32(argument));
    return PG_GETARG_INT32(argument);
}

typedef struct {
    Rows *rows;
    Subject subject;
    int most;
} Listing;

static void list_candidates(void *argument)
{
    Listing *listing = argument;
    Subject *subject = &listing->subject;
    Candidate *candidates = NEW(Candidate, subject->counts[0]);
    int count = find_candidates(subject, candidates);

    subject->before = judge_subject(subject, subject->run->genes);
    if (count == 0)
        ereport(NOTICE, errmsg("the event is fixed: it has no other place"));
    for (int i = 0; i < Min(count, listing->most); i++)
        put_candidate(listing->rows, subject, &candidates[i], i + 1);
}

SQL_FUNCTION(gasched_suggest);

Datum gasched_suggest(PG_FUNCTION_ARGS)
{
    Listing listing = {.rows = rows_for_result(fcinfo),
                       .most = positive_or(fcinfo, 3, "max_rows", PG_INT32_MAX)};
    int meeting = positive_or(fcinfo, 2, "meeting", NONE);

    if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("run_id and course_id must not be NULL"));

    Run *run = run_reopen(PG_GETARG_INT64(0));
    const Finding *misfit = run_read_schedule(run);

    if (misfit)
        host_fail(FAIL_DATA, "Make a new run with this one as its baseline, and ask about that.",
                  "the input has changed since the run: %s", misfit->message);
    listing.subject = find_subject(run, text_to_cstring(PG_GETARG_TEXT_PP(1)), meeting);
    within_cap(run->began, list_candidates, &listing);
    run_end(run);
    return (Datum)0;
}
