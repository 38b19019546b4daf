#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/compat.h"
#include "pg/live/internal.h"
#include "pg/owner.h"

static Answer call(const char *function, const char *const *arguments, int n_arguments,
                   bool read_only)
{
    MemoryContext outer = CurrentMemoryContext;
    Caller caller = owner_enter();
    StringInfoData query;

    SPI_connect();
    initStringInfo(&query);
    appendStringInfo(&query, "SELECT * FROM _gasched.%s(", quote_identifier(function));
    for (int i = 0; i < n_arguments; i++)
        appendStringInfo(&query, "%s%s", i ? ", " : "",
                         arguments[i] ? quote_literal_cstr(arguments[i]) : "NULL");
    appendStringInfoChar(&query, ')');
    if (SPI_execute(query.data, read_only, 0) != SPI_OK_SELECT)
        elog(ERROR, "could not call %s", function);

    MemoryContext inner = MemoryContextSwitchTo(outer);
    TupleDesc shape = CreateTupleDescCopy(SPI_tuptable->tupdesc);
    Answer answer = {shape, palloc(SPI_processed * shape->natts * sizeof(char *)),
                     (int)SPI_processed};

    for (int row = 0; row < answer.n_rows; row++)
        for (int column = 0; column < shape->natts; column++)
            answer.cells[row * shape->natts + column] =
                SPI_getvalue(SPI_tuptable->vals[row], shape, column + 1);
    MemoryContextSwitchTo(inner);
    SPI_finish();
    owner_leave(caller);
    return answer;
}

Answer call_internal_with(const char *function, const char *const *arguments, int n_arguments)
{
    return call(function, arguments, n_arguments, false);
}

Answer call_internal_now(const char *function, const char *argument)
{
    PushActiveSnapshot(GetLatestSnapshot());

    Answer answer = call(function, &argument, 1, true);

    PopActiveSnapshot();
    return answer;
}

char *answer_or_null(Answer answer, int row, const char *column)
{
    int number = SPI_fnumber(answer.shape, column);

    if (number <= 0 || row >= answer.n_rows)
        elog(ERROR, "an internal function returned no \"%s\"", column);
    return answer.cells[row * answer.shape->natts + number - 1];
}

char *answer_field(Answer answer, int row, const char *column)
{
    char *field = answer_or_null(answer, row, column);

    if (!field)
        elog(ERROR, "an internal function returned NULL for \"%s\"", column);
    return field;
}

char *answer_value(Answer answer, int row)
{
    return answer_field(answer, row, NameStr(TupleDescAttr(answer.shape, 0)->attname));
}

bool answer_is_true(Answer answer, const char *column)
{
    return strcmp(answer_field(answer, 0, column), "t") == 0;
}

char *number_text(int64 number)
{
    return psprintf(INT64_FORMAT, number);
}

char *caller_name(void)
{
    return GetUserNameFromId(GetUserId(), false);
}

static void refuse_null(FunctionCallInfo fcinfo, int argument)
{
    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(fcinfo->flinfo->fn_oid));
    Oid *types;
    char **names;
    char *modes;

    get_func_arg_info(function, &types, &names, &modes);
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
            errmsg("argument \"%s\" of %s() must not be NULL", names[argument],
                   get_func_name(fcinfo->flinfo->fn_oid)));
}

void refuse_null_arguments(FunctionCallInfo fcinfo)
{
    for (int i = 0; i < PG_NARGS(); i++)
        if (PG_ARGISNULL(i))
            refuse_null(fcinfo, i);
}

char *argument_text(FunctionCallInfo fcinfo, int argument)
{
    Oid *types;
    int n_types;
    Oid output;
    bool varlena;

    if (PG_ARGISNULL(argument))
        refuse_null(fcinfo, argument);
    get_func_signature(fcinfo->flinfo->fn_oid, &types, &n_types);
    getTypeOutputInfo(types[argument], &output, &varlena);
    return OidOutputFunctionCall(output, PG_GETARG_DATUM(argument));
}

void require_read_committed(const char *function)
{
    if (IsolationUsesXactSnapshot())
        ereport(ERROR, errcode(ERRCODE_INVALID_TRANSACTION_STATE),
                errmsg("%s needs the READ COMMITTED isolation level", function),
                errdetail("It must see what other transactions commit meanwhile."));
}

Datum forward_call(FunctionCallInfo fcinfo)
{
    const char *arguments[FUNC_MAX_ARGS + 1] = {caller_name()};
    Oid *types;
    int n_types;
    Oid result = get_func_signature(fcinfo->flinfo->fn_oid, &types, &n_types);

    for (int i = 0; i < n_types; i++)
        if (!PG_ARGISNULL(i) || types[i] == TEXTOID || types[i] == NAMEOID)
            arguments[i + 1] = argument_text(fcinfo, i);

    const char *name = get_func_name(fcinfo->flinfo->fn_oid);
    Answer answer = call_internal_with(strchr(name + 1, '_') + 1, arguments, n_types + 1);
    Oid input;
    Oid input_parameter;

    if (result == VOIDOID)
        PG_RETURN_VOID();
    getTypeInputInfo(result, &input, &input_parameter);
    return OidInputFunctionCall(input, answer_value(answer, 0), input_parameter, -1);
}

/* The body of every function that is only bookkeeping. */
SQL_FUNCTION(gasched_forward);
Datum gasched_forward(PG_FUNCTION_ARGS)
{
    return forward_call(fcinfo);
}
