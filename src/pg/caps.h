/* Making the administrator's caps hold where PostgreSQL and the search do not see to it. */
#ifndef GASCHED_CAPS_H
#define GASCHED_CAPS_H

/* Those that this session has beyond what its current role would start with, as a JSON object. */
char *caps_of_session(void);

/*
 * Until the GUC nest level ends, takes on the caps of a job's owner, and then those of the session
 * that queued it where they are tighter. Either JSON object may be NULL.
 */
void caps_adopt(const char *of_owner, const char *of_requester);

bool is_past_cap(double seconds);

/*
 * Does work that has no result to stop with, such as loading, for a run that began at `started`.
 * Raises an error soon after gasched.max_seconds, even in the user's own SQL.
 */
void within_cap(double started, void (*work)(void *), void *argument);

#endif
