-- Where the triggers go, and what they do within one transaction.
BEGIN;
SELECT plan(44);
SET LOCAL client_min_messages = error;
\ir ../fixtures/school.sql

CREATE SCHEMA "Odd; Schema";
CREATE TABLE "Odd; Schema"."enrol""ments" (LIKE registrations, term integer) PARTITION BY LIST (term);
CREATE TABLE term_1 PARTITION OF "Odd; Schema"."enrol""ments" FOR VALUES IN (1) PARTITION BY HASH (student_id);
CREATE TABLE term_1_all PARTITION OF term_1 FOR VALUES WITH (MODULUS 1, REMAINDER 0);
CREATE TABLE term_2 PARTITION OF "Odd; Schema"."enrol""ments" FOR VALUES IN (2);
INSERT INTO term_1 SELECT *, 1 FROM registrations;
CREATE TABLE closed (room_id text);
CREATE VIEW all_rooms AS SELECT * FROM rooms;
CREATE VIEW open_rooms AS SELECT * FROM all_rooms WHERE room_id NOT IN (SELECT room_id FROM closed);

\set name 'Autumn ''27; "draft" \\ of a name that is too long for the name of a trigger'
SELECT gasched_publish(solve('{"tables": {"rooms": "open_rooms", "lecturers": null,
    "registrations": "WITH r AS (SELECT * FROM term_1) SELECT * FROM r"}}'), :'name');

SELECT set_eq(format('SELECT unnest(gasched_watch(%L, params => school_params() - ''problem''))', :'name'),
              ARRAY['"Odd; Schema"."enrol""ments"', 'public.term_1', 'public.term_1_all', 'public.rooms',
                    'public.closed', 'public.slots', 'public.courses', 'public.availability'],
              'triggers go through views and queries, and on partitions and their parents');
SELECT is((SELECT count(*) FROM pg_trigger WHERE tgfoid = 'gasched_enqueue'::regproc AND tgtype & 1 = 0),
          8::bigint, 'one for each statement');
SELECT is_empty('SELECT * FROM gasched_queue', 'watching a valid timetable asks for nothing');

CREATE FUNCTION queues(change text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    requests bigint;
BEGIN
    EXECUTE change;
    SELECT coalesce(sum(q.requests), 0) INTO requests FROM gasched_queue q;
    RAISE assert_failure;
EXCEPTION WHEN assert_failure THEN
    RETURN requests;
END
$$;

SELECT is(queues(change), requests::bigint, change)
FROM (VALUES ($$INSERT INTO "Odd; Schema"."enrol""ments" VALUES ('new', 'C1', 1)$$, 1),
             ($$INSERT INTO term_1_all VALUES ('new', 'C1', 1)$$, 1),
             ('UPDATE all_rooms SET capacity = 50', 1),
             ('TRUNCATE closed', 1),
             ('DELETE FROM slots; DELETE FROM courses; DELETE FROM rooms', 1),
             ('DELETE FROM term_2; DELETE FROM lecturers', 0),
             ('SET LOCAL gasched.enable_watches = off; DELETE FROM rooms', 0),
             ('SET LOCAL session_replication_role = replica; DELETE FROM rooms', 0)) t (change, requests);

CREATE TABLE course_rooms (course_id text, room_id text);
SELECT gasched_request_mend(:'name');
SELECT is(gasched_process_queue(), 1, 'the queue can be worked off in the same transaction');
SELECT results_eq('SELECT outcome, requests, unwatched FROM gasched_mends',
                  $$VALUES ('published', 1::bigint, '{public.course_rooms}'::text[])$$,
                  'a mend lists the tables that lack a trigger');
SELECT is(queues('DELETE FROM closed'), 1::bigint, 'a later change asks again');
SELECT is(cardinality(gasched_watch(:'name')), 9, 'watching again adds the missing trigger');

SELECT gasched_publish(solve(), 'plain');
SELECT is(gasched_watch('plain', attach => false), '{}', 'a watch can leave the triggers to its owner');
CREATE TRIGGER mine BEFORE INSERT OR UPDATE OR DELETE ON defences
FOR EACH ROW EXECUTE FUNCTION gasched_enqueue('plain', 'not watched');
SELECT is(queues('DELETE FROM defences'), 1::bigint, 'who may attach it to each row');
SELECT results_eq('UPDATE defences SET examiners = 3 WHERE defence_id = ''D1'' RETURNING examiners', ARRAY[3],
                  'and it lets the row through');

SELECT ok(gasched_unwatch(:'name') AND gasched_unwatch('plain'), 'unwatching');
SELECT results_eq($$SELECT tgname::text COLLATE "default" FROM pg_trigger WHERE tgfoid = 'gasched_enqueue'::regproc$$,
                  ARRAY['mine'], 'drops the watch''s own triggers');
SELECT is(queues('DELETE FROM defences'), 0::bigint, 'and the others do nothing');
SELECT ok(NOT gasched_unwatch('plain'), 'unwatching again is harmless');

INSERT INTO registrations SELECT * FROM clash((SELECT min(run_id) FROM gasched_timetable WHERE name = 'plain'));
SELECT gasched_watch('plain', synchronous => true, keep => 2, params => '{"work": 20000, "seed": 1}');
SELECT ok(gasched_wait_for_mend('plain'), 'watching a broken timetable asks for a mend');
SELECT is(clashes('plain'), 0::bigint, 'which mends it');

DO $$ BEGIN FOR n IN 1..6 LOOP INSERT INTO registrations VALUES ('new' || n, 'C1'); END LOOP; END $$;
SELECT results_eq($$SELECT mend::int, moved FROM gasched_mends WHERE name = 'plain' ORDER BY 1$$,
                  'VALUES (1, 1), (6, 0), (7, 0)', 'a busy watch prunes its mends, but not the one that mattered');
SELECT results_eq($$SELECT version FROM gasched_publications WHERE name = 'plain' ORDER BY 1$$,
                  ARRAY[1, 2, 6, 7, 8], 'and its versions, but not one published by hand, nor a kept mend''s baseline');
SELECT is((SELECT count(*) FROM gasched_mends m, gasched_diff(m.baseline, m.run_id) WHERE m.name = 'plain'),
          1::bigint, 'so each kept mend still has its diff');
SELECT is_empty('SELECT run_id FROM gasched_runs EXCEPT SELECT run_id FROM gasched_publications', 'and its runs');

SELECT lives_ok($$INSERT INTO registrations VALUES ('S1', 'no such course')$$,
                'a synchronous watch fails no writer');
SELECT is((SELECT outcome FROM gasched_mends WHERE name = 'plain' ORDER BY mend DESC LIMIT 1), 'failed',
          'but records why');
DELETE FROM registrations WHERE course_id = 'no such course';

SELECT gasched_unwatch('plain');
UPDATE slots SET starts = starts + '5 min';
SELECT gasched_watch('plain', params => '{"work": 20000, "hold_above": 1}'), gasched_process_queue();
SELECT is((SELECT min(starts) FROM gasched_timetable WHERE name = 'plain'), '08:05',
          'watching a timetable that is out of date renews it');

SELECT lives_ok($$SELECT gasched_watch('plain', params => '{"rules": null}')$$,
                'null rules are no rules, as for a run');

SELECT throws_ok(query, state, NULL, what)
FROM (VALUES
    ($$SELECT gasched_watch('spring')$$, '42704'::char(5), 'an unknown name'),
    ($$SELECT gasched_watch('plain', keep => 0)$$, '22023', 'keeping nothing'),
    ($$SELECT gasched_watch('plain', delay => '-1 s')$$, '22023', 'a negative delay'),
    ($$SELECT gasched_watch('plain', draft => NULL)$$, '22004', 'a NULL setting'),
    ($$SELECT gasched_watch('plain', params => '[]')$$, '22023', 'params that are no object'),
    ($$SELECT gasched_watch('plain', params => '{"rules": 1}')$$, '22023', 'rules that are no object'),
    ($$SELECT gasched_watch('plain', params => '{"secnds": 1}')$$, '22023', 'an unknown parameter'),
    ($$SELECT gasched_watch('plain', params => '{"hold_above": 20}')$$, '22023', 'a share above 1'),
    ($$SELECT gasched_watch('plain', params => '{"hold_above": "1"}')$$, '22023', 'a share that is no number'),
    ($$SELECT gasched_watch('plain', params => '{"tables": {}}')$$, '22023', 'another input'),
    (format('SELECT gasched_request_mend(%L)', :'name'), '55000', 'a request without a watch'),
    ($$CREATE TEMP TABLE rooms AS TABLE rooms; SELECT gasched_publish(solve(), 'temp'), gasched_watch('temp')$$,
     '0A000', 'a temporary input')
) t (query, state, what);

SELECT * FROM finish();
ROLLBACK;
