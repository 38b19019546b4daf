/* Keeps the host informed during a long step that is no generation: construction, or a mend. */
#ifndef GASCHED_HURRY_H
#define GASCHED_HURRY_H

#include "engine/search.h"

struct Hurry {
    Search *search;
    double seconds;  /* of the search, by which the step should end; 0: no limit */
    bool shows_best; /* as progress, where the state is only one of many tried */
};

/*
 * Whether the step must now skip all the trouble that it can: its time is up, or the host has
 * asked to stop. It reports progress, so call it often.
 */
bool is_hurried(const State *state);

/* Whether the input is proved to have no valid solution. */
bool is_hopeless(const State *state);

#endif
