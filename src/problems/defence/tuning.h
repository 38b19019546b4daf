/* What was chosen by measuring the search for defences. */
#ifndef GASCHED_DEFENCE_TUNING_H
#define GASCHED_DEFENCE_TUNING_H

static const struct {
    int draws;         /* of a lecturer, to find one who is free: most are not */
    int longest_chain; /* longer ones are hardly ever accepted */
    int mending_draws; /* a mend concerns a few defences among many, so a move looks for one */
} tuning = {.mending_draws = 48, .draws = 6, .longest_chain = 10};

#endif
