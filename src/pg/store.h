/* Writing a finished run to the extension's tables. */
#ifndef GASCHED_STORE_H
#define GASCHED_STORE_H

#include "pg/run.h"

/* Refuses a read-only transaction or a standby. Call it before the search. */
void store_check_writable(void);

int64 store_next_id(void);

/* Stores a judged run as the current user's, under an id that has no row yet. */
void store_run(const Run *run, int64 run_id);

#endif
