/* Reaching the extension's closed tables, with the rights of its owner. */
#ifndef GASCHED_OWNER_H
#define GASCHED_OWNER_H

/* The extension's schema, quoted for use in SQL. */
const char *extension_schema(void);

/* A table or a sequence in the schema _gasched. */
Oid internal_relation(const char *name);

typedef struct {
    Oid user;
    int security_context, guc_level;
} Caller;

/*
 * Becomes the extension's owner, with search_path = pg_catalog, pg_temp. Run only the extension's
 * own SQL until owner_leave(). An error undoes it too.
 */
Caller owner_enter(void);

/* Becomes any role, with more SECURITY_ flags. */
Caller role_enter(Oid role, int restrictions);

/* Changes a setting until owner_leave(), or the end of another GUC nest level. */
void set_for_now(const char *setting, const char *value);

/* Undoes owner_enter() or role_enter(), and any setting made since. */
void owner_leave(Caller caller);

#endif
