/* The caps that a superuser puts on every run. */
#ifndef GASCHED_SETTINGS_H
#define GASCHED_SETTINGS_H

extern int gasched_max_memory;  /* kB, for each process */
extern int gasched_max_seconds; /* 0: no cap */
extern int gasched_max_workers;
extern int gasched_max_background_runs;
extern bool gasched_enable_watches;

/* Refuses to go on in a session that may have lost one of the caps. */
void settings_check(void);

#endif
