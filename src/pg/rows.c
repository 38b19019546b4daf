#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/memutils.h"

#include "pg/compat.h"
#include "pg/rows.h"

static Rows *rows_into(Tuplestorestate *store, TupleDesc shape)
{
    Rows *rows = palloc0(sizeof *rows);

    rows->store = store;
    rows->shape = shape;
    rows->values = palloc0(shape->natts * sizeof(Datum));
    rows->nulls = palloc0(shape->natts * sizeof(bool));
    rows->scratch =
        AllocSetContextCreate(CurrentMemoryContext, "gasched row", ALLOCSET_DEFAULT_SIZES);
    return rows;
}

Rows *rows_for_result(FunctionCallInfo fcinfo)
{
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;

    InitMaterializedSRF(fcinfo, 0);
    return rows_into(result->setResult, result->setDesc);
}

Rows *rows_create(TupleDesc shape)
{
    return rows_into(tuplestore_begin_heap(false, false, maintenance_work_mem), shape);
}

/* Columns are only ever appended, so those that older SQL definitions lack can be left out. */
static void put(Rows *rows, Datum value, bool is_null)
{
    if (rows->column < rows->shape->natts) {
        rows->values[rows->column] = value;
        rows->nulls[rows->column++] = is_null;
    }
}

void put_null(Rows *rows)
{
    put(rows, 0, true);
}

void put_datum(Rows *rows, Datum value)
{
    put(rows, value, false);
}

void put_int64(Rows *rows, int64 value)
{
    put_datum(rows, Int64GetDatum(value));
}

void put_double(Rows *rows, double value)
{
    put_datum(rows, Float8GetDatum(value));
}

void put_int(Rows *rows, int value)
{
    put(rows, Int32GetDatum(value), value == NONE);
}

void put_text(Rows *rows, const char *text)
{
    MemoryContext previous = MemoryContextSwitchTo(rows->scratch);

    put(rows, text ? CStringGetTextDatum(text) : 0, !text);
    MemoryContextSwitchTo(previous);
}

void put_id(Rows *rows, const Input *input, IdKind kind, int id)
{
    put_text(rows, id == NONE ? NULL : id_text(input, kind, id));
}

void put_texts(Rows *rows, const char *const *texts, int count)
{
    MemoryContext previous = MemoryContextSwitchTo(rows->scratch);
    Datum *items = palloc(count * sizeof(Datum));

    for (int i = 0; i < count; i++)
        items[i] = CStringGetTextDatum(texts[i]);
    put_datum(rows,
              PointerGetDatum(construct_array(items, count, TEXTOID, -1, false, TYPALIGN_INT)));
    MemoryContextSwitchTo(previous);
}

void put_ids(Rows *rows, const Input *input, IdKind kind, IntList ids)
{
    const char **texts = MemoryContextAlloc(rows->scratch, ids.count * sizeof(const char *));

    for (int i = 0; i < ids.count; i++)
        texts[i] = id_text(input, kind, ids.items[i]);
    put_texts(rows, texts, ids.count);
}

void put_ints(Rows *rows, IntList numbers)
{
    MemoryContext previous = MemoryContextSwitchTo(rows->scratch);
    Datum *items = palloc(numbers.count * sizeof(Datum));

    for (int i = 0; i < numbers.count; i++)
        items[i] = Int32GetDatum(numbers.items[i]);
    put_datum(rows, PointerGetDatum(construct_array(items, numbers.count, INT4OID, sizeof(int32),
                                                    true, TYPALIGN_INT)));
    MemoryContextSwitchTo(previous);
}

void put_times(Rows *rows, const Input *input, const Assignment *row)
{
    const SlotRow *first = row->slot == NONE ? &row->listed : &input->slots[row->slot];
    const SlotRow *last =
        row->slot == NONE || row->last_slot == NONE ? first : &input->slots[row->last_slot];
    bool missing = !first->day;

    put(rows, Int32GetDatum(weekday_of(first->day)), missing);
    put(rows, DateADTGetDatum(first->day - POSTGRES_EPOCH_JDATE), !day_is_date(first->day));
    put(rows, TimeADTGetDatum(first->starts * USECS_PER_SEC), missing);
    put(rows, TimeADTGetDatum(last->ends * USECS_PER_SEC), missing);
}

static void put_ids_or_null(Rows *rows, const Input *input, IdKind kind, IntList ids)
{
    if (ids.count)
        put_ids(rows, input, kind, ids);
    else
        put_null(rows);
}

void put_concern(Rows *rows, const Input *input, const Concern *about)
{
    put_ids_or_null(rows, input, ID_COURSE, about->courses);
    put_ids_or_null(rows, input, ID_DEFENCE, about->defences);
    put_ids_or_null(rows, input, ID_LECTURER, about->lecturers);
    put_ids_or_null(rows, input, ID_STUDENT, about->students);
    put_id(rows, input, ID_ROOM, about->room.count ? about->room.items[0] : NONE);
    put_id(rows, input, ID_SLOT,
           about->slot.count && about->slot.items[0] < input->n_slots ? about->slot.items[0]
                                                                      : NONE);
}

void put_assignment(Rows *rows, const Input *input, int64 run_id, const Assignment *row)
{
    put(rows, Int64GetDatum(run_id), run_id == 0);
    put_id(rows, input, ID_COURSE, row->course);
    put_id(rows, input, ID_DEFENCE, row->defence);
    put_int(rows, row->meeting);
    put_id(rows, input, ID_SLOT, row->slot);
    put_times(rows, input, row);
    put_id(rows, input, ID_ROOM, row->room);
    put_int(rows, row->seats);
    put_ids(rows, input, ID_LECTURER, row->lecturers);
}

void rows_next(Rows *rows)
{
    while (rows->column < rows->shape->natts)
        put_null(rows);
    if (!rows->is_left_out || !rows->is_left_out(rows))
        tuplestore_putvalues(rows->store, rows->shape, rows->values, rows->nulls);
    rows->column = 0;
    MemoryContextReset(rows->scratch);
    CHECK_FOR_INTERRUPTS();
}
