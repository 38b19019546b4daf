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

/* Ends the workers and frees the board. Returns how many processes searched. */
int team_finish(ParallelTeam *team);

#endif
