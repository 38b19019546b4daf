#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/namespace.h"
#include "catalog/pg_extension.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "pg/compat.h"
#include "pg/owner.h"

typedef struct {
    Oid schema, owner;
    const char *version;
} Extension;

/* Never cached: the extension may be dropped and created again within a session. */
static Extension find_extension(void)
{
    Relation catalog = table_open(ExtensionRelationId, AccessShareLock);
    ScanKeyData key;

    ScanKeyInit(&key, Anum_pg_extension_extname, BTEqualStrategyNumber, F_NAMEEQ,
                CStringGetDatum("gasched"));

    SysScanDesc scan = systable_beginscan(catalog, ExtensionNameIndexId, true, NULL, 1, &key);
    HeapTuple tuple = systable_getnext(scan);

    if (!HeapTupleIsValid(tuple))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
                errmsg("extension \"gasched\" does not exist"));

    Form_pg_extension row = (Form_pg_extension)GETSTRUCT(tuple);
    bool null;
    Datum version = heap_getattr(tuple, Anum_pg_extension_extversion, catalog->rd_att, &null);
    Extension extension = {row->extnamespace, row->extowner, TextDatumGetCString(version)};

    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return extension;
}

bool extension_is_current(void)
{
    return strcmp(find_extension().version, GASCHED_VERSION) == 0;
}

void extension_require_current(void)
{
    if (!extension_is_current())
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("gasched is at version %s in this database, but its library is %s: run "
                       "ALTER EXTENSION gasched UPDATE",
                       find_extension().version, GASCHED_VERSION),
                errhint("That takes a superuser. If it has been done, connect again."));
}

const char *extension_schema(void)
{
    return quote_identifier(get_namespace_name(find_extension().schema));
}

Oid internal_relation(const char *name)
{
    Oid relation = get_relname_relid(name, get_namespace_oid("_gasched", false));

    if (!OidIsValid(relation))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("extension \"gasched\" has no relation \"%s\"", name),
                errhint("Run ALTER EXTENSION gasched UPDATE."));
    return relation;
}

Caller role_enter(Oid role, int restrictions)
{
    Caller caller;

    GetUserIdAndSecContext(&caller.user, &caller.security_context);
    SetUserIdAndSecContext(role, (caller.security_context & ~SECURITY_NOFORCE_RLS) |
                                     SECURITY_LOCAL_USERID_CHANGE | restrictions);
    caller.guc_level = NewGUCNestLevel();
    return caller;
}

void set_for_now(const char *setting, const char *value)
{
    set_config_option(setting, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

Caller owner_enter(void)
{
    extension_require_current();

    Caller caller = role_enter(find_extension().owner, 0);

    set_for_now("search_path", "pg_catalog, pg_temp");

    /* Function bodies are parsed, and values are compared as text, under these. */
    set_for_now("standard_conforming_strings", "on");
    set_for_now("array_nulls", "on");
    set_for_now("extra_float_digits", "1");
    return caller;
}

Caller owner_enter_for_runs(void)
{
    Caller caller = owner_enter();

    set_for_now("enable_nestloop", "off");
    set_for_now("jit", "off");
    return caller;
}

void owner_leave(Caller caller)
{
    AtEOXact_GUC(false, caller.guc_level);
    SetUserIdAndSecContext(caller.user, caller.security_context);
}

SQL_FUNCTION(gasched_refuse_other_writers);

Datum gasched_refuse_other_writers(PG_FUNCTION_ARGS)
{
    if (!CALLED_AS_TRIGGER(fcinfo))
        elog(ERROR, "refuse_other_writers() can only be called as a trigger");

    Relation table = ((TriggerData *)fcinfo->context)->tg_relation;

    if (!has_privs_of_role(GetUserId(), table->rd_rel->relowner))
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("only the functions of gasched may change table _gasched.%s",
                       RelationGetRelationName(table)));
    return PointerGetDatum(NULL);
}
