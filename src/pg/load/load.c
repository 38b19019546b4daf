#include "postgres.h"

#include "access/xact.h"
#include "catalog/namespace.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/snapmgr.h"

#include "pg/load/loader.h"
#include "pg/owner.h"

/* Names in `tables` are looked for in `schema` first. */
static void enter_search_path(Loader *loader)
{
    const Params *params = loader->params;
    const char *path = params->search_path;

    if (params->schema && strcmp(params->schema, "pg_temp") != 0)
        LookupExplicitNamespace(params->schema, false);
    if (!path && params->schema) {
        const char *rest = effective_search_path();

        path = psprintf("%s%s%s", quote_identifier(params->schema), *rest ? ", " : "", rest);
    }
    if (path)
        set_for_now("search_path", path);
    loader->search_path = effective_search_path();
}

/* A new snapshot shows what the call's own arguments wrote: gasched_run(gasched_import(...)). */
static void push_new_snapshot(void)
{
    CommandCounterIncrement();
    PushCopiedSnapshot(GetTransactionSnapshot());
    UpdateActiveSnapshotCommandId();
}

static bool is_closed_to_caller(Source source)
{
    return source.relation &&
           !DatumGetBool(DirectFunctionCall2(has_any_column_privilege_name,
                                             CStringGetTextDatum(source.relation),
                                             CStringGetTextDatum("SELECT")));
}

/* Teaching and defences do without travel where a role has rights only on their other inputs. */
static void drop_unwanted_travel(Loader *loader, Source *sources)
{
    bool teaching = loader->params->problem == PROBLEM_TEACHING;
    bool wanted =
        loader->params->rules.of[RULE_TRAVEL].mode != MODE_OFF && sources[INPUT_TRAVEL].query;

    if (wanted && (is_closed_to_caller(sources[INPUT_TRAVEL]) ||
                   (teaching && is_closed_to_caller(sources[INPUT_ROOMS])))) {
        finding(loader->findings, SEVERITY_WARNING, (Concern){0},
                "Grant SELECT on them, or set the rule travel to \"off\".",
                "the time to change building is not checked, as you may not read travel and rooms");
        wanted = false;
    }
    if (!wanted)
        sources[INPUT_TRAVEL] = (Source){0};
    if (!wanted && teaching)
        sources[INPUT_ROOMS] = (Source){0};
}

/*
 * To a snapshot from before a TRUNCATE or a rewrite, the table is empty. So all are locked before
 * the snapshot for reading is taken. A source that is not wanted is left without a table.
 */
static void lock_sources(Loader *loader, Schedule schedule, Source *sources)
{
    const Params *params = loader->params;
    StringInfo queries = makeStringInfo();
    bool policed = false;

    push_new_snapshot();
    loader->may_lack_slots =
        params->problem == PROBLEM_COURSE && source_exists(loader, INPUT_TIME_PATTERNS);
    if (params->problem == PROBLEM_COURSE && params->disabled[INPUT_SLOTS] &&
        !loader->may_lack_slots)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("parameter \"tables.slots\" cannot be null for problem \"course\""),
                errhint("Only a run with time_patterns can do without slots."));
    for (int id = 0; id < INPUT_COUNT; id++)
        if ((input_tables[id].read_by >> params->problem & 1 ||
             (id == INPUT_EXPERTISE && params->search.recipe.chooses_lecturers)) &&
            !params->disabled[id])
            sources[id] = source_find(loader, &input_tables[id], params->tables[id]);
    if (params->problem != PROBLEM_COURSE)
        drop_unwanted_travel(loader, sources);
    for (int id = 0; id < INPUT_COUNT; id++)
        if (input_tables[id].is_new && !params->tables[id] && is_closed_to_caller(sources[id])) {
            finding(loader->findings, SEVERITY_WARNING, (Concern){0},
                    "Grant SELECT on it, if it is meant as an input.",
                    "table %s is ignored, as you may not read it", sources[id].relation);
            sources[id] = (Source){0};
        }
    if (schedule.source)
        sources[TABLE_SCHEDULE] =
            source_find(loader, &input_tables[TABLE_SCHEDULE], schedule.source);
    if (params->enrolments)
        sources[TABLE_SCHEDULE_CLASSES] =
            source_find(loader, &input_tables[TABLE_SCHEDULE_CLASSES], params->enrolments);
    for (int id = 0; id < TABLE_COUNT; id++) {
        policed |= source_lock(sources[id]);
        if (id < INPUT_COUNT && sources[id].query && !sources[id].is_plain)
            appendStringInfo(queries, "%s;\n",
                             sources[id].relation ? sources[id].relation : sources[id].query);
    }
    if (queries->len)
        loader->session_reads = session_reads(queries->data, policed);
    if (params->rereader)
        session_check(params->rereader, loader->session_reads);
    PopActiveSnapshot();
}

static void load_table(Loader *loader, Source source)
{
    const Params *params = loader->params;
    const Table *table = source.table;
    bool is_guessed = table->is_new && !params->tables[table - input_tables];
    bool may_be_own = is_guessed && table == &input_tables[INPUT_COURSE_STUDENTS] &&
                      !is_needed_anew(loader, table);

    /* Without requests it would have no effect, whatever it is. */
    if (may_be_own && !loader->input->n_requests)
        return;

    bool read = source.query && (is_guessed ? read_new_table : read_table)(loader, source) &&
                !(may_be_own && are_registrations(loader, source.relation));

    if (source.query && (read || !is_guessed))
        source_record(loader, source);
    loader->has_group_table |= read && table == &input_tables[INPUT_COURSE_GROUPS];
    if (table->kind != ROWS_DEFINE_IDS)
        return;

    /* gasched_create_tables() makes every table, so an empty optional one counts as absent. */
    IdSupply *supply = &loader->supply[table->columns->kind];
    if (read && (*table_count(table, loader->input) || table->needed_by >> params->problem & 1))
        *supply = IDS_LISTED;
    else if (*supply == IDS_ABSENT && !loader->faults[table - input_tables])
        *supply = IDS_MISSING;
}

static void read_all(Loader *loader, Schedule schedule)
{
    Source sources[TABLE_COUNT] = {0};
    int level = NewGUCNestLevel();

    CommandCounterIncrement();
    enter_search_path(loader);
    lock_sources(loader, schedule, sources);
    push_new_snapshot();
    /* Teaching needs rooms only for travel. */
    if (loader->params->problem == PROBLEM_TEACHING && sources[INPUT_ROOMS].query &&
        !source_has_rows(sources[INPUT_TRAVEL])) {
        source_record(loader, sources[INPUT_ROOMS]); /* for a watch: travel may get rows later */
        sources[INPUT_ROOMS].table = NULL;
    }
    if (loader->may_lack_slots && !sources[INPUT_SLOTS].query && !loader->faults[INPUT_SLOTS])
        loader->supply[ID_SLOT] = IDS_LISTED;
    for (int id = 0; id < INPUT_COUNT; id++)
        if (sources[id].table)
            load_table(loader, sources[id]);
    settle_classes(loader);
    load_earlier_runs(loader);
    if (schedule.run_id)
        load_stored_schedule(loader, schedule.run_id);
    else if (sources[TABLE_SCHEDULE].query)
        read_table(loader, sources[TABLE_SCHEDULE]);
    if (sources[TABLE_SCHEDULE_CLASSES].query)
        loader->input->classes_are_given = read_table(loader, sources[TABLE_SCHEDULE_CLASSES]);
    refuse_rewritten_tables();
    PopActiveSnapshot();
    AtEOXact_GUC(false, level);
}

static void fill_in(Loader *loader)
{
    Input *input = loader->input;
    bool course = loader->params->problem == PROBLEM_COURSE;

    input->has_rooms = loader->supply[ID_ROOM] == IDS_LISTED;
    for (int i = 0; i < input->n_courses; i++) {
        CourseRow *row = &input->courses[i];

        if (row->subject == NONE)
            row->subject = names_add(&loader->names[ID_SUBJECT], loader->names[ID_COURSE].text[i]);
        if (course && !input->has_rooms)
            row->needs_room = false;
    }
    for (int id = input->n_lecturers; id < loader->names[ID_LECTURER].count; id++)
        ((LecturerRow *)append_row(&input_tables[INPUT_LECTURERS], input))->id = id;
}

static void drop_former_meetings(const Input *input, PlacementRow *rows, int *count)
{
    int kept = 0;

    for (int i = 0; i < *count; i++) {
        const CourseRow *course = &input->courses[rows[i].course];

        if (rows[i].meeting <= course->meetings || (course->pattern != NONE && course->meetings))
            rows[kept++] = rows[i];
    }
    *count = kept;
}

static void warn_of_no_students(const Loader *loader)
{
    const Params *params = loader->params;
    const Input *input = loader->input;

    if (loader->supply[ID_STUDENT] == IDS_OPEN && input->n_courses > 0 &&
        input->n_registrations + input->n_requests == 0 && !loader->faults[INPUT_REGISTRATIONS] &&
        !params->disabled[INPUT_REGISTRATIONS])
        finding(loader->findings, SEVERITY_WARNING, (Concern){0},
                "Name them with {\"tables\": {\"registrations\": \"...\"}}, or give null there if "
                "there are none.",
                "there are no registrations, so no student's clashes are avoided");
}

static void load_all(Loader *loader, Schedule schedule)
{
    Input *input = loader->input;
    const Params *params = loader->params;

    read_all(loader, schedule);
    settle_meetings(loader, schedule.source);
    settle_papers(loader);
    pass_over_room_counts(loader);
    settle_wishes(loader);
    fill_in(loader);
    warn_of_alike_ids(loader);
    warn_of_fillers(loader);
    warn_of_unmatched_ids(loader);
    warn_of_unknown_features(loader);
    warn_of_no_students(loader);
    warn_of_unasked_classes(loader);
    start_week(loader);
    settle_term_days(loader);
    order_input(loader);
    verify_input(loader);
    while (input->n_room_travel < input->n_travel &&
           input->travel[input->n_room_travel].room != NONE)
        input->n_room_travel++;
    warn_of_hours(loader);
    warn_of_night(loader);
    find_persons(loader);
    if (params->problem == PROBLEM_COURSE && schedule.run_id)
        drop_former_meetings(input, input->schedule, &input->n_schedule);
    verify_exams(loader, schedule.run_id);
    if (params->n_around) {
        push_new_snapshot();
        load_around(loader, schedule.run_id);
        PopActiveSnapshot();
    }
}

Loaded *load_input(Params *params, Schedule schedule, Findings *findings, bool collect)
{
    Loaded *loaded = NEW(Loaded, 1);
    Loader loader = {.params = params,
                     .input = &loaded->input,
                     .findings = findings,
                     .collect = collect,
                     .supply = {[ID_SLOT] = IDS_ABSENT,
                                [ID_ROOM] = IDS_ABSENT,
                                [ID_COURSE] = IDS_ABSENT,
                                [ID_DEFENCE] = IDS_ABSENT}};

    if (params->enrolments && !schedule.source)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("parameter \"enrolments\" is only for gasched_evaluate()"),
                errhint("To give a student a class, put that in registrations."));
    if (params->problem == PROBLEM_TEACHING)
        loader.supply[ID_STUDENT] = IDS_ABSENT;
    if (params->problem != PROBLEM_COURSE)
        loader.supply[ID_PART] = loader.supply[ID_CONFIG] = IDS_ABSENT;
    if (params->problem == PROBLEM_EXAM)
        loader.supply[ID_PATTERN] = IDS_ABSENT;
    initStringInfo(&loader.sources);
    appendStringInfoChar(&loader.sources, '{');

    MemoryContext outer = CurrentMemoryContext;
    ListCell *cell;

    SPI_connect();
    load_all(&loader, schedule);
    MemoryContextSwitchTo(outer);
    foreach (cell, loader.session_reads)
        loaded->session_reads = lappend(loaded->session_reads, pstrdup(lfirst(cell)));
    SPI_finish();

    appendStringInfoChar(&loader.sources, '}');
    loaded->sources = json_parse(loader.sources.data);
    return loaded;
}
