/* Reading the input of a stored or queued run, for its owner, from any session. */
#ifndef GASCHED_LIVE_SOURCES_H
#define GASCHED_LIVE_SOURCES_H

#include "nodes/pg_list.h"

#include "pg/owner.h"
#include "pg/run.h"

/*
 * Takes on a role's rights until owner_leave(), as VACUUM does for a table's owner: its SQL cannot
 * get the caller's rights back or leave anything behind in the session. The settings are a run's
 * session_record(). They and the search_path may be NULL.
 */
Caller act_as(const char *role, const char *search_path, const char *settings);

typedef struct {
    List *relations;     /* their OIDs: those behind views and queries too */
    bool calls_function; /* which may read others */
} Sources;

/* Of a Run's `sources`, under the search_path in force. Executes nothing. */
Sources find_sources(Jsonb *inputs);

/* As the text of an oid[]. */
char *sources_text(Sources sources);

/* Refuses what a background worker could not read. */
void refuse_temporary_sources(Sources sources);

/* A run_load() after act_as(), in which no temporary table stands in for an unnamed input. */
void load_permanent_input(Run *run);

#endif
