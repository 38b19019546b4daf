-- Fails if plpgsql_check objects to any of the extension's functions.
CREATE EXTENSION plpgsql_check;

-- Functions that fill the current schema's input tables need some to be checked against.
SELECT gasched_example('demand', 'inputs') AS params \gset
SET search_path = inputs, public;

-- A trigger function that is meant for users' tables is checked against any table.
CREATE TEMPORARY TABLE objections AS
SELECT p.oid::regprocedure AS routine, c.lineno, c.level, c.message
FROM pg_proc p
JOIN pg_language l ON l.oid = p.prolang AND l.lanname = 'plpgsql'
JOIN pg_depend d ON d.classid = 'pg_proc'::regclass AND d.objid = p.oid AND d.deptype = 'e'
JOIN pg_extension e ON e.oid = d.refobjid AND e.extname = 'gasched'
CROSS JOIN LATERAL plpgsql_check_function_tb(
    p.oid::regprocedure,
    CASE WHEN p.prorettype = 'trigger'::regtype
         THEN coalesce((SELECT min(t.tgrelid) FROM pg_trigger t WHERE t.tgfoid = p.oid), 'courses'::regclass)
         ELSE 0 END,
    fatal_errors => false) AS c;

SELECT count(*) > 0 AS objected FROM objections \gset
\if :objected
TABLE objections;
DO $$ BEGIN RAISE 'plpgsql_check objects'; END $$;
\endif
