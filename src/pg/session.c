#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/guc.h"

#include "pg/compat.h"
#include "pg/owner.h"
#include "pg/session.h"
#include "pg/words.h"

#define ANY_SETTING "*"
#define SESSION_USER_SETTING "session_authorization"

/* They decide how a query is parsed, which rows it finds, or how an id is spelt. */
static const char *const conventions[] = {"TimeZone",
                                          "DateStyle",
                                          "IntervalStyle",
                                          "timezone_abbreviations",
                                          "extra_float_digits",
                                          "bytea_output",
                                          "lc_monetary",
                                          "lc_numeric",
                                          "lc_time",
                                          "standard_conforming_strings",
                                          "array_nulls",
                                          "transform_null_equals",
                                          "default_text_search_config",
                                          "row_security",
                                          NULL};

List *session_reads(const char *queries, bool policed)
{
    Oid types[] = {TEXTOID, BOOLOID};
    Datum arguments[] = {CStringGetTextDatum(queries), BoolGetDatum(policed)};
    List *reads = NIL;

    SPI_execute_with_args(
        psprintf("SELECT %s._gasched_session_reads($1, pg_catalog.current_schemas(false), $2)",
                 extension_schema()),
        lengthof(types), types, arguments, NULL, true, 0);
    for (uint64 row = 0; row < SPI_processed; row++)
        reads = lappend(reads, SPI_getvalue(SPI_tuptable->vals[row], SPI_tuptable->tupdesc, 1));
    return reads;
}

List *session_reads_anything(void)
{
    return list_make2(ANY_SETTING, SESSION_USER_SETTING);
}

static bool is_read(List *reads, const char *name)
{
    ListCell *cell;

    foreach (cell, reads)
        if (pg_strcasecmp(lfirst(cell), name) == 0)
            return true;
    return false;
}

bool reads_session_user(List *reads)
{
    return is_read(reads, SESSION_USER_SETTING);
}

/* Other settings are the server's, or would change how the session itself behaves. */
static bool is_carried(const char *name)
{
    const struct config_generic *setting = find_setting(name);

    return (strchr(name, '.') || pg_strcasecmp(name, "application_name") == 0) &&
           (!setting || setting->context == PGC_USERSET);
}

static List *carried_names(List *reads)
{
    List *names = NIL;
    ListCell *cell;
    int count = 0;
    struct config_generic **settings = is_read(reads, ANY_SETTING) ? all_settings(&count) : NULL;

    foreach (cell, reads)
        if (is_carried(lfirst(cell)))
            names = lappend(names, lfirst(cell));
    for (int i = 0; i < count; i++)
        if (settings[i]->flags & GUC_CUSTOM_PLACEHOLDER && !is_read(reads, settings[i]->name))
            names = lappend(names, pstrdup(settings[i]->name));
    return names;
}

static const char *session_user_name(void)
{
    const char *name = GetUserNameFromId(GetSessionUserId(), true);

    return name ? name : "";
}

char *session_record(List *reads)
{
    StringInfo out = makeStringInfo();
    ListCell *cell;

    appendStringInfoChar(out, '{');
    for (const char *const *name = conventions; *name; name++)
        json_put_string(out, *name, GetConfigOptionByName(*name, NULL, false));
    foreach (cell, carried_names(reads)) {
        const char *value = GetConfigOptionByName(lfirst(cell), NULL, true);

        if (value)
            json_put_string(out, lfirst(cell), value);
    }
    if (reads_session_user(reads))
        json_put_string(out, SESSION_USER_SETTING, session_user_name());
    appendStringInfoChar(out, '}');
    return out->data;
}

static bool has_leftovers;

bool session_has_leftovers(void)
{
    return has_leftovers;
}

/* A restored database may lack a locale or a configuration; its runs must still open. */
static void adopt(const char *name, const char *value)
{
    const char *present = GetConfigOptionByName(name, NULL, true);

    has_leftovers |= !present;
    if (!present || strcmp(present, value) != 0)
        set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, WARNING,
                          false);
}

void session_adopt(Jsonb *record)
{
    ListCell *cell;

    foreach (cell, record ? json_keys(record) : NIL) {
        const char *name = lfirst(cell);

        if (word_index(name, conventions) >= 0 || is_carried(name))
            adopt(name, json_string(json_member(json_root(record), name), name));
    }
}

static bool is_recorded(const Rereader *rereader, const char *name)
{
    return rereader->record && is_read(json_keys(rereader->record), name);
}

static void check_session_user(const Rereader *rereader)
{
    const char *wanted = rereader->login;

    if (is_recorded(rereader, SESSION_USER_SETTING))
        wanted = json_string(json_member(json_root(rereader->record), SESSION_USER_SETTING), "");
    if (strcmp(wanted, session_user_name()) != 0)
        ereport(ERROR, errcode(ERRCODE_OTHER_SESSION),
                errmsg("the input depends on session_user, which must be \"%s\" and is \"%s\"",
                       wanted, session_user_name()),
                errhint("Choose rows by current_user, or have one user make the run and call "
                        "gasched_watch()."));
}

/* A run of 0.1.0 has recorded neither this nor any custom setting. */
static bool is_complete(const Rereader *rereader)
{
    return is_recorded(rereader, "row_security");
}

static bool may_go_unrecorded(const Rereader *rereader, const struct config_generic *setting)
{
    if (setting->source <= PGC_S_DATABASE || setting->source >= PGC_S_CLIENT)
        return rereader->is_fresh ||
               (setting->source > PGC_S_DEFAULT && setting->source <= PGC_S_DATABASE);

    /* It comes with this session's login, which need not be the one that made the run. */
    if (setting->flags & GUC_CUSTOM_PLACEHOLDER && is_complete(rereader))
        return false;
    return rereader->is_fresh || strcmp(rereader->login, session_user_name()) == 0;
}

/* What the run did not record must be as its session had it. A setting cannot be unset again. */
static void check_unrecorded(const Rereader *rereader, const char *name)
{
    const struct config_generic *setting = find_setting(name);

    if (!setting || may_go_unrecorded(rereader, setting))
        return;
    ereport(ERROR, errcode(ERRCODE_OTHER_SESSION),
            errmsg("the input reads setting \"%s\", which this session has and the run has not "
                   "recorded",
                   name),
            errhint("Make and publish a new run with the setting as it should be."));
}

void session_check(const Rereader *rereader, List *reads)
{
    ListCell *cell;

    foreach (cell, reads) {
        const char *name = lfirst(cell);
        bool is_role = strcmp(name, "role") == 0;

        if (is_role || strchr(name, '('))
            ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                    errmsg("the input uses %s, which differs in background work",
                           is_role ? "current_setting('role')" : name),
                    errhint("Choose rows by current_user, or by a custom setting."));
    }
    if (reads_session_user(reads))
        check_session_user(rereader);
    foreach (cell, carried_names(reads))
        if (!is_recorded(rereader, lfirst(cell)))
            check_unrecorded(rereader, lfirst(cell));
}
