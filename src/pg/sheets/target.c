/* The table that a sheet goes into. Its rows are deleted only on request, and nothing else with
 * them. */
#include "postgres.h"

#include "access/table.h"
#include "catalog/namespace.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/load/fields.h"
#include "pg/sheets/intake.h"

#define NEW_SCHEMA "Import into a new schema."

static Oid find_table(const char *schema, const char *table)
{
    return RangeVarGetRelid(makeRangeVar((char *)schema, (char *)table, -1), NoLock, true);
}

/* The first value that a query gives, or NULL. */
static char *first_value(const char *query)
{
    SPI_execute(query, false, 1);
    return SPI_processed ? SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1) : NULL;
}

bool table_has_rows(const char *schema, const char *table)
{
    Oid oid = find_table(schema, table);

    return OidIsValid(oid) && get_rel_relkind(oid) == RELKIND_RELATION &&
           pg_class_aclcheck(oid, GetUserId(), ACL_SELECT) == ACLCHECK_OK &&
           first_value(
               psprintf("SELECT 1 FROM %s LIMIT 1", quote_qualified_identifier(schema, table)));
}

/* An input that may not be NULL, as expertise.priority, has its default where a sheet gave none. */
static bool has_own_values(const Intake *intake, const char *name, Form_pg_attribute attribute)
{
    const Column *column = column_named(intake->input, NameStr(attribute->attname));
    const char *usual =
        column && attribute->attnotnull ? psprintf("'%d'", column->fallback) : "NULL";

    return first_value(psprintf("SELECT 1 FROM %s WHERE %s::text IS DISTINCT FROM %s LIMIT 1", name,
                                quote_identifier(NameStr(attribute->attname)), usual)) != NULL;
}

/* What would go with the table's rows, and no sheet could bring back. */
static void refuse_other_losses(const Intake *intake, Relation table, const char *name)
{
    TupleDesc shape = RelationGetDescr(table);
    const char *follower = first_value(psprintf(
        "SELECT conrelid::regclass FROM pg_constraint WHERE confrelid = %u AND confdeltype IN "
        "('c', 'n', 'd') UNION ALL SELECT inhrelid::regclass FROM pg_inherits WHERE inhparent = %u",
        RelationGetRelid(table), RelationGetRelid(table)));

    if (follower)
        ereport(ERROR, errcode(ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST),
                errmsg("replacing the rows of %s would change %s too", name, follower),
                errhint(NEW_SCHEMA));
    for (int i = 0; i < shape->natts; i++) {
        Form_pg_attribute attribute = TupleDescAttr(shape, i);
        const char *column = NameStr(attribute->attname);
        bool is_given = attribute->attisdropped || attribute->attgenerated;

        for (int h = 0; h < intake->n_headings; h++)
            is_given |= strcmp(intake->headings[h].column->name, column) == 0;
        if (!is_given && has_own_values(intake, name, attribute))
            ereport(ERROR, errcode(ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST),
                    errmsg("replacing the rows of %s would lose the values of its column %s, which "
                           "%s lacks",
                           name, quote_identifier(column), sheet_name(intake)),
                    errhint("%s", table_has_column(intake->input, column)
                                      ? "Give the sheet that column. It may be empty."
                                      : "Keep that column in another table, or import into a new "
                                        "schema."));
    }
}

Relation open_target(const Intake *intake, const SheetOptions *options)
{
    const char *schema = options->schema, *input = table_name(intake->input);
    const char *name = quote_qualified_identifier(schema, intake->table);

    if (!OidIsValid(find_table(schema, intake->table)) && OidIsValid(find_table(schema, input)))
        SPI_execute(psprintf("CREATE TABLE %s (LIKE %s INCLUDING ALL); "
                             "ALTER TABLE %s REPLICA IDENTITY FULL",
                             name, quote_qualified_identifier(schema, input), name),
                    false, 0);

    Oid oid = find_table(schema, intake->table);

    if (!OidIsValid(oid))
        ereport(
            ERROR, errcode(ERRCODE_DUPLICATE_SCHEMA),
            errmsg("schema \"%s\" is not empty, and has no table %s", schema, input),
            errhint("Import into a new schema, or one that gasched_create_tables() has filled."));
    if (get_rel_relkind(oid) != RELKIND_RELATION)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE), errmsg("%s is not a plain table", name),
                errhint(NEW_SCHEMA));

    /* Two imports at once would each find it empty. */
    SPI_execute(psprintf("LOCK TABLE %s IN SHARE ROW EXCLUSIVE MODE", name), false, 0);

    Relation table = table_openrv(makeRangeVar((char *)schema, (char *)intake->table, -1), NoLock);

    if (!first_value(psprintf("SELECT 1 FROM %s LIMIT 1", name)))
        return table;
    if (!options->replace)
        ereport(
            ERROR, errcode(ERRCODE_DUPLICATE_SCHEMA), errmsg("table %s already has rows", name),
            errhint("Import into a new schema, or give the option {\"replace\": true} to delete "
                    "them."));
    refuse_other_losses(intake, table, name);
    SPI_execute(psprintf("DELETE FROM %s", name), false, 0);
    return table;
}
