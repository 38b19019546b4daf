/* What differs between PostgreSQL 15, 16, 17 and 18. */
#ifndef GASCHED_COMPAT_H
#define GASCHED_COMPAT_H

#include "catalog/pg_namespace.h"
#include "funcapi.h"
#include "pgstat.h"
#include "storage/lock.h"
#include "utils/acl.h"
#include "utils/guc_tables.h"
#include "utils/regproc.h"

#if PG_VERSION_NUM < 150001
#error "gasched needs PostgreSQL 15.1 or later"
#endif

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

/* PG_FUNCTION_INFO_V1() exports the function itself only from 16 on. */
#define SQL_FUNCTION(name)                                                                         \
    PGDLLEXPORT Datum name(PG_FUNCTION_ARGS);                                                      \
    PG_FUNCTION_INFO_V1(name)

/* A setting or a placeholder for one, or NULL. */
static inline const struct config_generic *find_setting(const char *name)
{
#if PG_VERSION_NUM >= 160000
    return find_option(name, false, true, ERROR);
#else
    for (int i = 0; i < GetNumConfigOptions(); i++)
        if (pg_strcasecmp(get_guc_variables()[i]->name, name) == 0)
            return get_guc_variables()[i];
    return NULL;
#endif
}

static inline struct config_generic **all_settings(int *count)
{
#if PG_VERSION_NUM >= 160000
    return get_guc_variables(count);
#else
    *count = GetNumConfigOptions();
    return get_guc_variables();
#endif
}

/* The parts of a name such as schema."Table". */
static inline List *qualified_name_parts(const char *name)
{
#if PG_VERSION_NUM >= 160000
    return stringToQualifiedNameList(name, NULL);
#else
    return stringToQualifiedNameList(name);
#endif
}

/* The processes of pg_stat_activity, numbered from 1. */
static inline LocalPgBackendStatus *process_status(int index)
{
#if PG_VERSION_NUM >= 160000
    return pgstat_get_local_beentry_by_index(index);
#else
    return pgstat_fetch_stat_local_beentry(index);
#endif
}

static inline bool holds_lock(const LOCKTAG *tag, LOCKMODE mode)
{
#if PG_VERSION_NUM >= 170000
    return LockHeldByMe(tag, mode, false);
#else
    return LockHeldByMe(tag, mode);
#endif
}

#endif
