/* A search's team, made of PostgreSQL's parallel workers. */
#ifndef GASCHED_PG_TEAM_H
#define GASCHED_PG_TEAM_H

#include "pg/run.h"

typedef struct ParallelTeam ParallelTeam;

/* The processes that a run may use, the caller's included. `asked` is 0 for the default. */
int team_size(int asked);

/* Starts no worker yet. `report` is Team.report. */
ParallelTeam *team_create(Run *run, ProgressHook report);
Team *team_interface(ParallelTeam *team);

/* Ends the workers, if there are any. More are started when there are tasks again. */
void team_release_workers(ParallelTeam *team);

/* Also frees the board. Returns the most processes that worked at once. */
int team_finish(ParallelTeam *team);

#endif
