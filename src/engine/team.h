/*
 * The processes of one search. The leader writes tasks on a board in shared memory, and whichever
 * process is free takes the next. A task's result does not depend on who ran it.
 */
#ifndef GASCHED_TEAM_H
#define GASCHED_TEAM_H

#include "engine/problem.h"

/* What one process keeps between tasks. */
typedef struct Worker Worker;
Worker *worker_new(const Problem *problem);

/* Calls host_poll() as it goes. */
void worker_run(Worker *worker, void *board, int task);

typedef struct {
    int64_t generation, work;
    double seconds, done; /* done: the share of the budget that is spent */
    Score best;
} Progress;

/* The host's side. */
typedef struct Team Team;
struct Team {
    /* Zeroed memory that every process sees, aligned to 64 bytes. Called at most once. */
    void *(*share)(Team *team, size_t bytes);

    /* Has worker_run() called for tasks 0 .. count-1, and waits for them. `own` is the leader's. */
    void (*run)(Team *team, Worker *own, void *board, int count);

    /* Called after every generation. Returns false to stop, keeping the best so far. */
    bool (*report)(Team *team, const Progress *progress);
};

/* A team of the calling process alone, which reports nothing. */
Team team_of_one(void);

#endif
