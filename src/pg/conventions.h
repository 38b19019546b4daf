/*
 * The settings that decide how a date or a time is read and written. A client's driver sets its
 * own, so a run keeps them: under others, its input would have other times, and ids of another
 * spelling.
 */
#ifndef GASCHED_CONVENTIONS_H
#define GASCHED_CONVENTIONS_H

#include "pg/json.h"

/* Those in force, as a JSON object. */
char *conventions_text(void);

/* As by set_for_now(). NULL changes nothing. */
void conventions_adopt(Jsonb *conventions);

#endif
