-- An imported file gives its benchmark's cost, and a run is written back as its solution file.
BEGIN;
SELECT plan(21);
SET LOCAL client_min_messages = error;

\ir include/files.sql

CREATE FUNCTION pg_temp.scored(params jsonb, rows text) RETURNS bigint
RETURN gasched_evaluate(params, format('SELECT * FROM (VALUES %s) v (course_id, meeting, slot_id, room_id)', rows));

CREATE FUNCTION pg_temp.costs(run bigint) RETURNS jsonb
RETURN (SELECT jsonb_object_agg(rule, cost)
        FROM (SELECT rule, sum(cost) AS cost FROM gasched_violations WHERE run_id = run GROUP BY rule) v);

SELECT pg_temp.scored(gasched_import('itc2007-ctt', :'ctt', 'ctt'),
    $$('Algebra', 1, 0, 'Hall'), ('Algebra', 2, 1, 'Lab'), ('Botany', 1, 2, 'Hall'),
      ('Botany', 2, 3, 'Hall'), ('Chemistry', 1, 5, 'Lab')$$) AS ctt_run \gset
-- Algebra: 5 + 20 students too many, a day short, two rooms. Isolated: Year1 once, Year2 three times.
SELECT is(pg_temp.costs(:ctt_run), '{"room_capacity": 25, "min_days": 5, "room_stability": 1, "isolated_meeting": 8}',
    'ctt: cost');
DROP SCHEMA ctt CASCADE;
SELECT is(gasched_export(:ctt_run, 'itc2007-ctt'),
    E'Botany Hall 0 2\nBotany Hall 1 0\nAlgebra Hall 0 0\nAlgebra Lab 0 1\nChemistry Lab 1 2\n',
    'ctt: solution, with the input gone');

SELECT gasched_import('itc2007-exam', :'exam', 'exam') AS exam_params \gset
SELECT pg_temp.scored(:'exam_params', '(0, 1, 0, 0), (1, 1, 1, 0), (2, 1, 2, 1), (3, 1, 1, 0), (4, 1, 2, 0)') AS exam_run \gset
-- Exams 1 and 2 tie for second largest, and both are late: only the first of them counts.
SELECT is(pg_temp.costs(:exam_run), '{"two_in_a_row": 100, "two_in_a_day": 40, "proximity": 2, "mixed_durations": 20,
    "room_penalty": 11, "slot_penalty": 6, "front_load": 1000}', 'exam: cost');
SELECT is(gasched_export(:exam_run, 'itc2007-exam'), E'0, 0\n1, 0\n2, 1\n1, 0\n2, 0\n', 'exam: solution');

SELECT pg_temp.scored(gasched_import('toronto', :'stu', 'toronto', '{"periods": 7}'),
    '(1, 1, 0, NULL), (2, 1, 1, NULL), (3, 1, 6, NULL), (10, 1, 4, NULL)') AS toronto_run \gset
-- 16 for exams 1 and 2, 2 for 1 and 10, and 4 for each of the two students of 2 and 10.
SELECT is(pg_temp.costs(:toronto_run), '{"proximity": 26}', 'toronto: cost');
SELECT is(gasched_export(:toronto_run, 'toronto'), E'1 0\n2 1\n3 6\n10 4\n', 'toronto: solution');

CREATE TEMPORARY TABLE enrolment_runs AS
SELECT format, pg_temp.scored(gasched_import(format, content, format),
                              '(0, 1, 6, 0), (1, 1, 7, 1), (2, 1, 8, 0), (3, 1, 17, 0)') AS run
FROM (VALUES ('itc2002', :'tim2002'), ('itc2007-pe', :'tim2007')) files (format, content);
SELECT is(pg_temp.costs(run), '{"last_slot": 3, "single_class_day": 3, "student_max_consecutive": 1}', format || ': cost')
FROM enrolment_runs;
SELECT is(gasched_export(run, format), E'6 0\n7 1\n8 0\n17 0\n', format || ': solution') FROM enrolment_runs;

-- The extremes that the formats allow are valid input too.
SELECT is((SELECT count(slot_id)::integer
           FROM gasched_run(gasched_import(format, content, what) || '{"work": 100, "workers": 1}')), events, what)
FROM (VALUES
    ('itc2007-ctt', replace(:'ctt', 'T1 1 1 10', 'T1 0 0 0'), 'a course without lectures', 4),
    ('itc2007-ctt', replace(replace(:'ctt', 'T1 1 1 10', 'T1 1 9 0'), 'Lab 20', 'Lab 0'), 'too many days, and no seats', 5),
    ('itc2007-ctt', replace(replace(:'ctt', 'day: 3', 'day: 64'), 'Days: 2', 'Days: 7'), 'the longest week', 5),
    ('itc2007-exam', replace(replace(:'exam', 'SPREAD, 9', 'SPREAD, 9999'), 'LOAD, 2, 4', 'LOAD, 9999, 9999'), 'long windows', 5)
) v (format, content, what, events);

SELECT gasched_import('itc2002', '12 1 0 0 9', 'twelve') AS params \gset
SELECT gasched_evaluate(:'params',
    'SELECT n AS course_id, 1 AS meeting, 20 - n AS slot_id, 0 AS room_id FROM generate_series(0, 11) n') AS twelve_run \gset
SELECT is(gasched_export(:twelve_run, 'itc2002'),
          (SELECT string_agg(n || E' 0\n', '') FROM generate_series(20, 9, -1) n), 'lines go by number, not by spelling');

DELETE FROM twelve.courses WHERE course_id = '4';
SELECT min(run_id) AS gap_run FROM gasched_run(:'params'::jsonb || '{"work": 100, "workers": 1}') \gset
SELECT pg_temp.scored(:'exam_params', '(0, 1, 0, 0), (0, 1, 0, 1), (1, 1, 1, 0), (2, 1, 2, 1), (3, 1, 1, 0), (4, 1, 2, 0)') AS split_run \gset
DELETE FROM toronto.slots WHERE slot_id = '2';
SELECT pg_temp.scored('{"problem": "exam", "schema": "toronto"}',
    '(1, 1, 0, NULL), (2, 1, 1, NULL), (3, 1, 6, NULL), (10, 1, 4, NULL)') AS closed_run \gset

SELECT throws_ok(format('SELECT gasched_export(%s, %L)', run, format), '22023',
                 format('run %s cannot be written as %s: %s', run, format, reason), reason)
FROM (VALUES
    (:ctt_run, 'toronto', 'its problem is course, not exam'),
    (:ctt_run, 'itc2002', 'the id "Algebra" is not a number'),
    (:toronto_run, 'itc2007-exam', 'course "1" has no room'),
    (:split_run, 'itc2007-exam', 'course "0" has 2 rows, and the format has one line for it'),
    (:closed_run, 'toronto', 'the slots are not numbered in order without a gap: 2 is missing or out of place'),
    (:gap_run, 'itc2002', 'the courses are not numbered from 0 without a gap: 4 is missing')
) v (run, format, reason);

SELECT * FROM finish();
ROLLBACK;
