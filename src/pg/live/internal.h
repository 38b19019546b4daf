/*
 * Calling the functions in schema _gasched, which do the bookkeeping of publishing, watches and the
 * queue with the rights of the extension's owner. Arguments and results travel as text; NULL is
 * NULL.
 */
#ifndef GASCHED_LIVE_INTERNAL_H
#define GASCHED_LIVE_INTERNAL_H

#include "access/tupdesc.h"
#include "fmgr.h"

/* In the caller's memory context. */
typedef struct {
    TupleDesc shape;
    char **cells;
    int n_rows;
} Answer;

Answer call_internal_with(const char *function, const char *const *arguments, int n_arguments);

#define CALL_INTERNAL(function, ...)                                                               \
    call_internal_with(function, (const char *const[]){__VA_ARGS__},                               \
                       lengthof(((const char *const[]){__VA_ARGS__})))

/* For a STABLE function that must see all that has been committed, whatever the isolation level. */
Answer call_internal_now(const char *function, const char *argument);

/*
 * In gasched_x(...), calls _gasched.x(caller, ...). SECURITY DEFINER would not do, since it hides
 * who the caller is. Names may not be NULL; other arguments may.
 */
Datum forward_call(FunctionCallInfo fcinfo);

char *answer_or_null(Answer answer, int row, const char *column);

/* These raise an error for a NULL. */
char *answer_field(Answer answer, int row, const char *column);
char *answer_value(Answer answer, int row);             /* the first column */
bool answer_is_true(Answer answer, const char *column); /* in the first row */

char *number_text(int64 number);
char *caller_name(void);

/* An argument of a public function. Refuses NULL, where doing nothing would hide a mistake. */
char *argument_text(FunctionCallInfo fcinfo, int argument);
void refuse_null_arguments(FunctionCallInfo fcinfo);

/* For a function that must see what other transactions commit while it runs. */
void require_read_committed(const char *function);

#endif
