/* Reaching the extension's closed tables, with the rights of its owner. */
#ifndef GASCHED_OWNER_H
#define GASCHED_OWNER_H

/* False between installing a new library and ALTER EXTENSION gasched UPDATE. */
bool extension_is_current(void);
void extension_require_current(void);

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

/* The same for reading the parts of runs, which the planner's statistics take for a row or two. */
Caller owner_enter_for_runs(void);

/* Becomes any role, with more SECURITY_ flags. */
Caller role_enter(Oid role, int restrictions);

/* Changes a setting until owner_leave(), or the end of another GUC nest level. */
void set_for_now(const char *setting, const char *value);

/* Undoes owner_enter() or role_enter(), and any setting made since. */
void owner_leave(Caller caller);

#endif
