/* What a change to a published timetable means for those that work around it. */
#ifndef GASCHED_LIVE_NEIGHBOURS_H
#define GASCHED_LIVE_NEIGHBOURS_H

/* Requests a mend from each that is watched. */
void request_neighbours(const char *name);

/* Has their workers woken, once a mend has left its echoes. */
void wake_neighbours(const char *name);

/* Warns of each that has no watch, and that the run double-books, if the caller may read it. */
void warn_of_neighbours(const char *name, int64 run_id);

#endif
