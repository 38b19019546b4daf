/* Asking for a watched timetable to be mended. */
#ifndef GASCHED_LIVE_TRIGGER_H
#define GASCHED_LIVE_TRIGGER_H

/* Queues a request, if the name is watched. */
void request_mend(const char *name);

/* Queues one for each watched timetable that has this one as its `staffing` or `timetable`. */
void request_followers(const char *name);

#endif
