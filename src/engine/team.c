#include "engine/team.h"

static void *share_with_nobody(Team *team, size_t bytes)
{
    (void)team;
    char *memory = NEW(char, bytes + 64);
    return memory + (64 - (uintptr_t)memory % 64);
}

static void run_in_turn(Team *team, Worker *own, void *board, int count)
{
    (void)team;
    for (int task = 0; task < count; task++)
        worker_run(own, board, task);
}

static bool report_nothing(Team *team, const Progress *progress)
{
    (void)team;
    (void)progress;
    return true;
}

Team team_of_one(void)
{
    return (Team){share_with_nobody, run_in_turn, report_nothing};
}
