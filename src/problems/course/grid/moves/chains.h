/* Moves of several events in time. Each starts from one event and the slot that it is to take. */
#ifndef GASCHED_COURSE_CHAINS_H
#define GASCHED_COURSE_CHAINS_H

#include "problems/course/grid/moves/attempt.h"

/* A Kempe chain: those in the way go in the opposite direction, and so on. */
bool try_kempe(Annealer *annealer, int event, int slot, int most, bool keep_rooms);

/* An ejection chain: those in the way go wherever there is space, perhaps ejecting another. */
bool try_ejection(Annealer *annealer, int event, int slot);

#endif
