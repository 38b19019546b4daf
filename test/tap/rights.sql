BEGIN;
SELECT plan(52);
\i test/fixtures/department.sql

CREATE ROLE planner;
CREATE ROLE "Other planner";
CREATE ROLE deputy IN ROLE planner;
GRANT SELECT ON slots, lecturers, courses, registrations TO planner, "Other planner";
GRANT SELECT (room_id, capacity, features) ON rooms TO planner;
CREATE SCHEMA own AUTHORIZATION planner;

SET ROLE planner;
SELECT pg_temp.run() AS run \gset
SELECT is(owner, 'planner', 'a role schedules from the columns that it may read') FROM gasched_runs;
SET ROLE deputy;
SELECT is(count(*), 7::bigint, 'its members see its runs') FROM gasched_assignments;

SET ROLE "Other planner";
SELECT alike(pg_temp.outcome(), '42501: permission denied for table rooms%', 'input is read as the caller');
SELECT alike(pg_temp.outcome('', '{"tables": {"rooms": "SELECT rolname AS room_id, 1 AS capacity FROM pg_authid"}}'),
             '42501: permission denied for table pg_authid%', 'and so is a query');
SELECT is_empty(format('SELECT FROM %I WHERE run_id = %s', relname, :run), relname || ' hides others'' runs')
FROM pg_class JOIN pg_attribute ON attrelid = oid AND attname = 'run_id'
WHERE relkind = 'v' AND relname ~ '^_?gasched' AND has_table_privilege(oid, 'SELECT');
SELECT is_empty($$SELECT relname FROM pg_class WHERE oid::regclass::text ~ '^_?gasched' AND has_table_privilege(oid,
    CASE relkind WHEN 'v' THEN '' ELSE 'SELECT, ' END || 'INSERT, UPDATE, DELETE, TRUNCATE, TRIGGER')$$,
    'the tables are closed, and the views read-only');
SELECT alike(pg_temp.outcome('', jsonb_build_object('baseline', :run, 'tables', '{"rooms": null}'::jsonb)),
             '42704: run % does not exist%', 'another''s run is no baseline');
SELECT throws_ok(format('SELECT gasched_suggest(%s, ''C2'')', :run), '42704');
SELECT throws_ok('SET gasched.max_memory = ''1TB''', '42501');
SELECT throws_ok('SET gasched.max_seconds = 0', '42501');
SELECT throws_ok('SET gasched.max_workers = 99', '42501');

-- A role's own objects must never run with the rights of the extension's owner, or of a superuser.
SET ROLE planner;
CREATE FUNCTION own.is_planner() RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    IF CURRENT_USER::pg_catalog.text OPERATOR(pg_catalog.<>) 'planner' THEN
        RAISE 'ran as %', CURRENT_USER;
    END IF;
    RETURN true;
END
$$;
CREATE FUNCTION own.equal(a bigint, b bigint) RETURNS boolean RETURN own.is_planner() AND int8eq(a, b);
CREATE FUNCTION own.equal(a bigint, b integer) RETURNS boolean RETURN own.is_planner() AND int84eq(a, b);
CREATE OPERATOR own.= (FUNCTION = own.equal, LEFTARG = bigint, RIGHTARG = bigint);
CREATE OPERATOR own.= (FUNCTION = own.equal, LEFTARG = bigint, RIGHTARG = integer);
CREATE TEMPORARY TABLE runs (run_id bigint);
CREATE TEMPORARY TABLE new_rows (run_id bigint);
SET search_path = pg_temp, own, pg_catalog, public;
SELECT pg_temp.run(jsonb_build_object('baseline', :run,
    'tables', '{"slots": "SELECT * FROM slots WHERE is_planner()"}'::jsonb)) AS shadowed \gset
RESET search_path;
SELECT is(count(*), 7::bigint, 'shadowing names and operators gains nothing')
FROM gasched_assignments WHERE run_id = :shadowed;
RESET ROLE;
SELECT isnt_empty(format('SELECT gasched_suggest(%s, ''C2'')', :shadowed),
                  'when a superuser asks about a run, its SQL runs as its owner');

ALTER TABLE registrations ENABLE ROW LEVEL SECURITY;
CREATE POLICY some_rows ON registrations USING (course_id <> 'C1');
SELECT is(pg_temp.findings(''), NULL, 'row-level security that does not apply is no matter');
SET ROLE planner;
SELECT is(pg_temp.findings(''), 'warning: row-level security on table "registrations" may hide rows of registrations');
SELECT pg_temp.run() AS partial \gset
SELECT alike(warnings[1], 'row-level security%', 'a run keeps its warnings') FROM gasched_runs WHERE run_id = :partial;
SELECT alike(pg_temp.findings('CREATE VIEW own.taken AS TABLE registrations',
    '{"tables": {"registrations": "WITH t AS (TABLE own.taken) TABLE t"}}'), 'warning: row-level security%',
    'also behind a query and a view');

RESET ROLE;
DROP OWNED BY deputy, planner CASCADE;
DROP ROLE deputy, planner;
SELECT is(count(*), 3::bigint, 'the runs of a dropped role are left to superusers') FROM gasched_runs;

SELECT * FROM finish();
ROLLBACK;
