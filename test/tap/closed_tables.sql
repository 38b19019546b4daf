-- What a DBA commonly grants must not open the extension's tables, or lend its owner's rights.
BEGIN;
SELECT plan(27);
SET LOCAL client_min_messages = error;
\ir ../fixtures/school.sql

SELECT solve() AS run \gset
CREATE ROLE application;
CREATE ROLE loader IN ROLE pg_write_all_data;
GRANT ALL ON SCHEMA public TO application;
GRANT ALL ON ALL TABLES IN SCHEMA public TO application;
GRANT ALL ON ALL FUNCTIONS IN SCHEMA public TO application;

SET ROLE application;
SELECT ok(NOT bool_or(has_table_privilege(oid, 'SELECT, TRIGGER')),
          'a grant on all tables of the schema opens none of the extension''s')
FROM pg_class JOIN pg_depend ON objid = oid AND classid = pg_class.tableoid
WHERE deptype = 'e' AND relkind IN ('r', 'S');
SELECT solve() AS own \gset
SELECT throws_matching(change, '^(only the functions of gasched may change|cannot .* view)',
                       'nor does a view: ' || change)
FROM unnest(ARRAY[$$UPDATE gasched_runs SET owner = SESSION_USER$$, 'DELETE FROM gasched_assignments',
                  format('INSERT INTO gasched_assignments (run_id) VALUES (%s)', :run)]) change;
SET ROLE loader;
SELECT throws_like(format('DELETE FROM _gasched.%I', relname), 'only the functions of gasched may change%',
                   'nor pg_write_all_data: ' || relname)
FROM pg_class WHERE relnamespace = '_gasched'::regnamespace AND relkind = 'r';

RESET ROLE;
REVOKE EXECUTE ON FUNCTION gasched_experiment FROM PUBLIC;
SET ROLE loader;
SELECT throws_like($$SELECT _gasched_run_each('{"{}"}')$$, 'permission denied for function gasched_experiment',
                   'a REVOKE holds for the internal half of a function too');

-- A long name's triggers are named by its hash.
RESET ROLE;
SELECT gasched_publish(:run, repeat('long', 20)), cardinality(gasched_watch(repeat('long', 20))) AS watched \gset
SELECT replace(min(tgname), 'gasched_watch_', '') AS hash FROM pg_trigger WHERE tgfoid = 'gasched_enqueue'::regproc \gset
SET ROLE application;
SELECT gasched_publish(:own, :'hash'), gasched_unwatch(:'hash');
RESET ROLE;
SELECT is(cardinality(tables), :watched, 'unwatching one name leaves another''s triggers') FROM gasched_watches;

-- The schema's owner may put another in its place.
SELECT gasched_publish(solve(jsonb_build_object('schema', gasched_example() -> 'schema')), 'apart');
SELECT gasched_watch('apart', params => '{"work": 20000}'), gasched_request_mend('apart');
ALTER SCHEMA public RENAME TO former;
SELECT former.gasched_process_queue();
ALTER SCHEMA former RENAME TO public;
SELECT is(outcome, 'published', 'bookkeeping looks nothing up in the extension''s schema')
FROM gasched_mends WHERE name = 'apart';

-- As in the middle of a restore.
DELETE FROM _gasched.runs;
SELECT gasched_request_mend('apart');
SELECT is(gasched_process_queue(), 0, 'a mend waits while its published run is missing');

DROP EXTENSION gasched CASCADE;
SET ROLE application;
CREATE FUNCTION unnest(integer[]) RETURNS SETOF integer LANGUAGE sql AS 'SELECT 0';
RESET ROLE;
SELECT throws_like('CREATE EXTENSION gasched', 'gasched would call function %unnest(integer[])%',
                   'installing binds no ordinary role''s function');

SELECT * FROM finish();
ROLLBACK;
