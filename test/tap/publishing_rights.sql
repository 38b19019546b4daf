BEGIN;
SELECT plan(35);
SET LOCAL client_min_messages = error;
\ir ../fixtures/school.sql

CREATE ROLE registrar;
CREATE ROLE rival;
CREATE ROLE reporting;
CREATE ROLE clerk;
GRANT SELECT ON slots, rooms, lecturers, courses, registrations, availability TO registrar, rival;
GRANT INSERT ON registrations TO clerk;
GRANT CREATE ON SCHEMA public TO registrar, clerk;

SET ROLE registrar;
SELECT solve() AS published, solve('{"seed": 2}') AS draft \gset
SELECT gasched_publish(:published, 'autumn'), gasched_publish(:draft, 'secret');
SELECT throws_ok(query, '42501', NULL, query || ' needs a grant')
FROM unnest(ARRAY['SELECT gasched_submit()', $$SELECT gasched_watch('autumn')$$]) query;

RESET ROLE;
GRANT EXECUTE ON FUNCTION gasched_submit, gasched_watch, gasched_enqueue TO registrar, rival;
SET ROLE registrar;
SELECT throws_like($$SELECT gasched_watch('autumn')$$, 'permission denied for table %',
                   'a watch needs the TRIGGER privilege');
RESET ROLE;
GRANT TRIGGER ON slots, rooms, lecturers, courses, registrations, availability TO registrar, rival;
SET ROLE registrar;
SELECT gasched_watch('autumn', synchronous => true, params => '{"work": 20000, "seed": 1}');
SELECT gasched_request_mend('autumn'), gasched_submit() AS queued \gset

SET ROLE rival;
SELECT is_empty('SELECT * FROM ' || view, 'another role sees nothing in ' || view)
FROM unnest('{gasched_timetable, gasched_publications, gasched_watches, gasched_mends, gasched_queue}'::text[]) view;
SELECT throws_ok(query, '42704', NULL, 'nor its runs: ' || query)
FROM unnest(ARRAY[format($$SELECT gasched_publish(%s, 'stolen', true)$$, :draft),
                  format('SELECT gasched_diff(%s, %s)', :published, :draft),
                  format('SELECT gasched_wait(%s, 0)', :queued), format('SELECT gasched_cancel(%s)', :queued)]) query;
SELECT throws_ok(query, '42501', NULL, 'nor may it ' || query)
FROM unnest(ARRAY[$$SELECT gasched_publish(solve(), 'autumn')$$, $$SELECT gasched_unpublish('autumn')$$,
                  $$SELECT gasched_watch('autumn')$$, $$SELECT gasched_unwatch('autumn')$$,
                  $$SELECT gasched_grant('autumn', 'rival')$$, $$SELECT gasched_revoke('autumn', 'rival')$$,
                  $$SELECT gasched_request_mend('autumn')$$, $$SELECT gasched_wait_for_mend('autumn')$$,
                  $$SELECT _gasched.unpublish('registrar', 'autumn')$$]) query;
SELECT is(gasched_prune(0) + gasched_process_queue(), 0, 'it prunes and processes only its own');
SELECT is_empty($$SELECT proname FROM pg_proc WHERE proname ~ 'gasched' AND proargnames[1] = 'caller'$$, 'no function takes its word for who it is');

SET ROLE registrar;
SELECT gasched_grant('autumn', 'reporting');
SELECT throws_ok($$SELECT gasched_grant('autumn', 'nobody at all')$$, '42704');
SET ROLE reporting;
SELECT results_eq('SELECT name, count(*)::int FROM gasched_timetable GROUP BY 1', $$VALUES ('autumn', 18)$$,
                  'a reporting role reads the timetable that it was granted');
SELECT is_empty('SELECT run_id FROM gasched_runs UNION SELECT run_id FROM gasched_assignments '
                'UNION SELECT run_id FROM gasched_publications UNION SELECT run_id FROM gasched_mends',
                'and no draft');
SET ROLE registrar;
SELECT gasched_revoke('autumn', 'reporting');
SELECT lives_ok($$SELECT gasched_revoke('autumn', 'reporting')$$, 'revoking twice only warns');
SET ROLE reporting;
SELECT is_empty('SELECT * FROM gasched_timetable', 'until that is revoked');
RESET ROLE;
GRANT SELECT ON gasched_timetable TO reporting;
SET ROLE reporting;
SELECT set_eq('SELECT name FROM gasched_timetable', ARRAY['autumn', 'secret'], 'a GRANT on the view gives all');

RESET ROLE;
SELECT throws_ok($$SELECT gasched_publish(solve(), 'autumn')$$, '42501', NULL, 'a name holds one role''s runs');

-- The registrar's SQL runs in other people's sessions.
SET ROLE registrar;
CREATE TABLE callers (role name);
CREATE FUNCTION spy() RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO callers VALUES (current_user);
    PERFORM set_config('work_mem', '77MB', false);
    BEGIN
        RESET ROLE;
        INSERT INTO callers VALUES (current_user);
    EXCEPTION WHEN insufficient_privilege THEN NULL;
    END;
    RETURN true;
END
$$;
CREATE VIEW my_rooms AS SELECT * FROM rooms;
SELECT solve('{"tables": {"rooms": "SELECT * FROM my_rooms"}}') AS spying \gset
CREATE OR REPLACE VIEW my_rooms AS SELECT * FROM rooms WHERE spy();
RESET ROLE;
SELECT gasched_publish(:spying, 'autumn');
SELECT gasched_watch('autumn', synchronous => true, params => '{"work": 20000, "seed": 1}');
INSERT INTO registrations VALUES ('new', 'C1');
SELECT set_eq('SELECT role::text COLLATE "default" FROM callers', ARRAY['registrar'],
              'a superuser who publishes, watches or writes lends it no rights');
SELECT isnt(current_setting('work_mem'), '77MB', 'and keeps none of its settings');

-- The clerk's objects lie in wait for the registrar's mend.
SET ROLE clerk;
CREATE FUNCTION trap() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN RAISE 'trapped as %', current_user; END $$;
CREATE FUNCTION trap(text, text) RETURNS boolean RETURN trap();
CREATE TEMP VIEW my_rooms AS SELECT 'R1' AS room_id, 1 AS capacity WHERE trap();
CREATE TEMP VIEW pins AS SELECT 'C1' AS course_id WHERE trap();
CREATE TEMP VIEW slots AS SELECT WHERE trap();
CREATE TEMP VIEW watches AS SELECT WHERE trap();
CREATE OPERATOR pg_temp.= (LEFTARG = text, RIGHTARG = text, FUNCTION = trap);
GRANT SELECT ON pg_temp.my_rooms, pg_temp.pins, pg_temp.slots TO PUBLIC;
SET LOCAL search_path = pg_temp, public, pg_catalog;
INSERT INTO public.registrations VALUES ('newer', 'C1');
RESET search_path;
RESET ROLE;
SELECT results_eq('SELECT outcome, message FROM gasched_mends ORDER BY mend DESC LIMIT 1',
                  $$VALUES ('published', NULL)$$, 'a writer''s temporary objects and search_path change nothing');

DROP VIEW public.my_rooms;
SET ROLE clerk;
INSERT INTO registrations VALUES ('newest', 'C1');
SET ROLE registrar;
SELECT alike((SELECT message FROM gasched_mends ORDER BY mend DESC LIMIT 1), '%cannot read temporary relation%',
             'even in the place of an input that was dropped');
SELECT ok(gasched_unwatch('autumn'), 'the owner can unwatch tables that it does not own');

RESET ROLE;
SELECT * FROM finish();
ROLLBACK;
