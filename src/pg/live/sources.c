#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "nodes/plannodes.h"
#include "optimizer/optimizer.h"
#include "parser/parser.h"
#include "tcop/tcopprot.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/varlena.h"

#include "pg/live/sources.h"
#include "pg/session.h"

/* Unless it is listed, the temporary schema is searched first. */
static char *with_temporary_schema_last(const char *search_path)
{
    StringInfoData path;
    List *schemas = NIL;
    ListCell *cell;

    initStringInfo(&path);
    if (search_path && SplitIdentifierString(pstrdup(search_path), ',', &schemas))
        foreach (cell, schemas)
            if (strncmp(lfirst(cell), "pg_temp", strlen("pg_temp")) != 0)
                appendStringInfo(&path, "%s, ", quote_identifier(lfirst(cell)));
    return psprintf("%spg_temp", path.len ? path.data : "pg_catalog, ");
}

Caller act_as(const char *role, const char *search_path, const char *settings)
{
    Caller caller = role_enter(get_role_oid(role, false), SECURITY_RESTRICTED_OPERATION);

    set_for_now("search_path", with_temporary_schema_last(search_path));
    session_adopt(settings ? json_parse(settings) : NULL);
    return caller;
}

static bool is_temporary(Oid relation)
{
    return OidIsValid(relation) && get_rel_persistence(relation) == RELPERSISTENCE_TEMP;
}

static void add_query(Sources *sources, const char *text)
{
    RawStmt *statement = linitial(raw_parser(text, RAW_PARSE_DEFAULT));
    List *queries = pg_analyze_and_rewrite_fixedparams(statement, text, NULL, 0, NULL);
    List *relations;
    List *others;
    bool row_security;
    ListCell *other;

    extract_query_dependencies((Node *)queries, &relations, &others, &row_security);
    sources->relations = list_concat_unique_oid(sources->relations, relations);
    foreach (other, others)
        sources->calls_function |= lfirst_node(PlanInvalItem, other)->cacheId == PROCOID;
}

Sources find_sources(Jsonb *inputs)
{
    Sources sources = {0};

    for (int input = 0; input < INPUT_COUNT; input++) {
        const Json *source = json_member(json_root(inputs), input_names[input]);
        const Json *query = json_member(source, "query");

        if (query)
            add_query(&sources, json_string(query, "query"));
        else if (source)
            add_query(&sources, psprintf("SELECT FROM %s",
                                         json_string(json_member(source, "relation"), "relation")));
    }
    return sources;
}

char *sources_text(Sources sources)
{
    StringInfoData text;
    ListCell *cell;

    initStringInfo(&text);
    foreach (cell, sources.relations)
        appendStringInfo(&text, "%s%u", text.len ? "," : "", lfirst_oid(cell));
    return psprintf("{%s}", text.data);
}

void refuse_temporary_sources(Sources sources)
{
    ListCell *cell;

    foreach (cell, sources.relations)
        if (is_temporary(lfirst_oid(cell)))
            ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                    errmsg("background work cannot read temporary relation \"%s\"",
                           get_rel_name(lfirst_oid(cell))),
                    errhint("Keep the input in ordinary tables and views."));
}

void load_permanent_input(Run *run)
{
    Params *params = run->params;
    bool hidden[INPUT_COUNT];

    for (int input = 0; input < INPUT_COUNT; input++) {
        hidden[input] = !params->schema && !params->tables[input] && !params->disabled[input] &&
                        is_temporary(RelnameGetRelid(input_names[input]));
        params->disabled[input] |= hidden[input];
    }
    params->search_path = MemoryContextStrdup(run->memory, namespace_search_path);
    run_load(run);
    for (int input = 0; input < INPUT_COUNT; input++)
        params->disabled[input] &= !hidden[input];
}
