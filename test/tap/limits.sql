BEGIN;
SELECT plan(16);
\i test/fixtures/department.sql

-- The queries never end, so each refusal must come while reading.
SELECT alike(pg_temp.outcome('SET LOCAL gasched.max_memory = ''256MB''',
                             jsonb_build_object('tables', jsonb_build_object(input, query))), expected, expected)
FROM (VALUES
    ('slots', $$SELECT generate_series(1, 1e15) AS slot_id, 1 AS day, '8:00' AS starts, '9:00' AS ends$$,
     '54000: slots has more than 4096 rows%'),
    ('rooms', 'SELECT generate_series(1, 1e15) AS room_id, 1 AS capacity', '54000: rooms has more than 30000 rows%'),
    ('rooms', 'SELECT n AS room_id, 1 AS capacity, ARRAY[n] AS features FROM (SELECT generate_series(1, 1e15) n) s',
     '54000: the input has more than 256 different features%'),
    ('courses', 'SELECT generate_series(1, 1e15::bigint) AS course_id', '54000: courses has more than 500000 rows%')
) cases (input, query, expected);

SELECT alike(pg_temp.outcome(change), expected, expected) FROM (VALUES
    ($$INSERT INTO slots SELECT 10 + n, 7, time '8:00' + n * interval '1m', time '8:01' + n * interval '1m'
        FROM generate_series(0, 64) n$$, '54000: Sunday has more than 64 slots%'),
    ('INSERT INTO courses SELECT n, NULL, 200 FROM generate_series(1, 2500) n', '54000: courses has 500007 meetings in all%'),
    ('UPDATE courses SET meetings = 201', '22003: courses.meetings "201" is out of range%200%'),
    ($$INSERT INTO rooms VALUES (repeat('x', 70000), 1)$$, '54000: rooms.room_id "xxx%..." is too long%')
) cases (change, expected);

SELECT alike(pg_temp.outcome('SET LOCAL gasched.max_memory = ''2MB''', '{"tables": {"registrations":
    "SELECT generate_series(1, 1e15) AS student_id, ''C1'' AS course_id"}}'),
    '53400: the run needs more memory than gasched.max_memory allows%', 'the memory cap');

SELECT gasched_example('exam', 'faculty') AS faculty \gset
SET LOCAL gasched.max_seconds = 1;
SET LOCAL gasched.max_workers = 1;
SELECT pg_temp.run(:'faculty'::jsonb || '{"work": 1e15, "workers": 8}') AS capped \gset
SELECT results_eq('SELECT stop_reason, workers FROM gasched_runs', $$VALUES ('seconds', 1)$$, 'the caps on time and workers');

SELECT pg_temp.run(:'faculty'::jsonb || '{"work": null}' || budget::jsonb) FROM unnest(ARRAY[
    '{"generations": 1e9, "ga": {"population": 10000}}', '{"stall": 1e9}',
    '{"algorithm": "kalayci2011", "generations": 1e9, "ga": {"population": 10000}}']) budget;
SELECT is(array_agg(stop_reason), '{seconds,seconds,seconds,seconds}', 'the cap on time ends every kind of budget')
FROM gasched_runs;
SELECT alike(pg_temp.outcome('SELECT', '{"tables": {"rooms": "SELECT r.* FROM rooms r, pg_sleep(1e6)"}}'),
             '53400: reading or checking the input takes longer than gasched.max_seconds%', 'and a query of the input');

SELECT alike(pg_temp.outcome($$SET LOCAL gasched.max_memory = '2MB'$$, $${"tables": {"rooms":
    "SELECT repeat('x', 9000000) AS room_id, 1 AS capacity"}}$$), '53400: the run needs more memory%',
    'one value cannot pass the memory cap');
CREATE SEQUENCE pg_temp.held;
SET LOCAL gasched.max_memory = '4MB';
SELECT pg_temp.run(jsonb_build_object('tables', jsonb_build_object('registrations', $$
    SELECT n AS student_id, 'C1' AS course_id, repeat('x', 99999) || n AS photo, CASE n WHEN 500 THEN
        setval('pg_temp.held', (SELECT sum(total_bytes)::bigint FROM pg_backend_memory_contexts)) END
    FROM generate_series(1, 500) n$$)));
SELECT cmp_ok(currval('pg_temp.held'), '<', 30e6::bigint, 'nor can 50 MB of columns that are not read');
RESET gasched.max_memory;

-- Three students stand for ten people each, and every slot is a day's last.
SELECT is(pg_temp.after($$DELETE FROM slots WHERE slot_id % 3 > 0; DELETE FROM registrations WHERE course_id <> 'C2';
        DELETE FROM courses WHERE course_id <> 'C2'; ALTER TABLE registrations ADD headcount integer DEFAULT 10;
        UPDATE rooms SET capacity = 30; SELECT pg_temp.run('{"default_rules": false, "rules": {"last_slot": 100000000}}')$$,
    'SELECT soft_cost FROM gasched_runs ORDER BY run_id DESC LIMIT 1'), '3000000000', 'a cost can pass 32 bits');
SELECT alike(pg_temp.outcome('ALTER TABLE registrations ADD headcount integer DEFAULT 1000000',
    '{"rules": {"last_slot": 100000000}}'), '54000: under rule last_slot%', 'one that could overflow is refused');

SELECT * FROM finish();
ROLLBACK;
