BEGIN;
SELECT plan(25);
\i test/fixtures/department.sql

CREATE TABLE returned AS SELECT * FROM gasched_run(pg_temp.quick());
SELECT min(run_id) AS run FROM returned \gset

SELECT is(count(*), 7::bigint, 'a row for each meeting') FROM returned;
SELECT is_empty('SELECT FROM returned JOIN registrations USING (course_id) GROUP BY student_id, slot_id HAVING count(*) > 1
    UNION ALL SELECT FROM returned, unnest(lecturer_ids) l GROUP BY l, slot_id HAVING count(*) > 1
    UNION ALL SELECT FROM returned GROUP BY room_id, slot_id HAVING count(*) > 1', 'nothing clashes');
SELECT is(count(*), 7::bigint, 'the times are those of the slot') FROM returned r
JOIN slots s ON (s.slot_id::text, s.day, s.starts, s.ends) = (r.slot_id, r.weekday, r.starts, r.ends);
SELECT bag_eq('TABLE returned', 'SELECT run_id, course_id, defence_id, meeting, slot_id, weekday, date, starts,
    ends, room_id, seats, lecturer_ids FROM gasched_assignments', 'the stored rows are those returned');
SELECT results_eq('SELECT problem, hard_violations, owner, workers, inputs #>> ''{rooms,relation}'' FROM gasched_runs',
    $$VALUES ('course', 0::bigint, CURRENT_USER, 1, 'public.rooms')$$, 'the run is recorded');
SELECT is((SELECT COALESCE(sum(cost), 0)::bigint FROM gasched_violations), soft_cost, 'its violations add up')
FROM gasched_runs;
SELECT is((SELECT best_cost FROM gasched_history ORDER BY generation DESC LIMIT 1), soft_cost, 'its history ends at its cost')
FROM gasched_runs;
SELECT bag_eq('SELECT course_id, size, cardinality(student_ids), subject_id FROM gasched_run_events',
    $$VALUES ('C1', 6::bigint, 6, 'C1'), ('C2', 3, 3, 'C2'), ('C3', 6, 6, 'C3'), ('C10', 6, 6, 'C10'), ('C11', 0, 0, 'C11')$$,
    'and its input is kept');

SELECT is(count(run_id), 0::bigint, 'store: false gives no id') FROM gasched_run(pg_temp.quick('{"store": false}'));
SELECT is(count(*), 1::bigint, 'and writes nothing') FROM gasched_runs;
SELECT alike(pg_temp.after('SET LOCAL transaction_read_only = on; SET LOCAL search_path = nowhere',
                           'SELECT public.gasched_run()'),
             '25006: cannot store a run%"store": false%', 'a read-only transaction is refused before anything is read');
SELECT is(pg_temp.outcome('SET LOCAL transaction_read_only = on'), pg_temp.outcome(), 'but can run without storing');

CREATE FUNCTION pg_temp.summary(change text, params jsonb, columns text) RETURNS text
LANGUAGE sql RETURN pg_temp.after(format('%s; SELECT pg_temp.run(%L)', change, params),
    format('SELECT concat_ws('' '', %s) FROM gasched_runs ORDER BY run_id DESC LIMIT 1', columns));

SELECT is(pg_temp.summary('', '{"default_rules": false}', 'status, stop_reason'), 'optimal bound');
SELECT is(pg_temp.summary('TRUNCATE courses, registrations', '{}', 'status, soft_cost'), 'optimal 0', 'no courses');
SELECT is(pg_temp.summary('TRUNCATE courses, registrations, rooms, slots', '{}', 'status'), 'optimal', 'nothing at all');
SELECT is(pg_temp.summary($$TRUNCATE registrations; DELETE FROM courses WHERE course_id <> 'C11'$$, '{}', 'hard_violations'),
          '0', 'one event');
SELECT is(pg_temp.summary('CREATE TABLE pins AS TABLE returned', '{}', 'soft_cost'),
          (SELECT soft_cost::text FROM gasched_runs), 'everything pinned');
SELECT alike(pg_temp.summary('UPDATE rooms SET capacity = 5', '{}', 'status, hard_violations > 0, message'),
             'impossible t %C1%', 'a proof is the run''s message');

-- Five courses in a ring need three slots, though no three of them all clash.
SELECT matches(pg_temp.summary($$DELETE FROM slots WHERE slot_id > 1; TRUNCATE courses, registrations;
        INSERT INTO courses SELECT n FROM generate_series(0, 4) n; INSERT INTO rooms VALUES ('Den', 9);
        INSERT INTO registrations SELECT md5(n / 2 || '')::uuid, (n + 1) / 2 % 5 FROM generate_series(0, 9) n$$,
    '{}', 'status, message'),
    '^violations the timetable has 1 hard violation: student_clash \(1\); most often involved: \d and \d$',
    'without a proof, what kept blocking is named');

SELECT is(pg_temp.after('', format($$SELECT count(*) FROM gasched_run(pg_temp.quick('{"baseline": %s, "seed": 2}'))
    JOIN returned USING (course_id, meeting, slot_id, room_id)$$, :run)), '7', 'a valid baseline stays');
SELECT is(pg_temp.summary($$DELETE FROM courses WHERE course_id = 'C11'; UPDATE courses SET meetings = 1;
        UPDATE rooms SET room_id = 'Den' WHERE room_id = 'Lab'; DELETE FROM slots WHERE slot_id = 0$$,
    jsonb_build_object('baseline', :run::text), 'hard_violations'), '0', 'a baseline may name what is gone');

SELECT is(count(*), 56::bigint, 'a run sees what its own argument wrote')
FROM gasched_run(pg_temp.quick(gasched_example('course', 'fresh')));
SELECT is(pg_temp.after('', $$SELECT count(*) FROM gasched_run(pg_temp.quick('{"seed": 5, "tables":
    {"pins": "SELECT * FROM gasched_run(pg_temp.quick())"}}')) JOIN returned USING (course_id, meeting, slot_id, room_id)$$),
    '7', 'an input may itself be a run');
SELECT is(current_setting('search_path'), '"$user", public', 'the search_path is as it was');
SELECT is_empty($$SELECT FROM pg_backend_memory_contexts WHERE name LIKE 'gasched%'$$, 'no memory is left');

SELECT * FROM finish();
ROLLBACK;
