-- The generator of the scale benchmark.
BEGIN;
SELECT plan(11);
\i test/bench/university.sql

CREATE TEMPORARY TABLE universities AS
SELECT schema, pg_temp.generate_university(schema, problem, 800, 100, 8, seed) AS params
FROM (VALUES ('weekly', 'course', 1), ('exams', 'exam', 1), ('same', 'course', 1), ('other', 'course', 2))
    v (schema, problem, seed);

CREATE TEMPORARY TABLE planted AS
SELECT schema, gasched_evaluate(params, schema || '.planted_timetable') AS run_id FROM universities;
SELECT is(hard_violations, 0::bigint, schema || ': the planted timetable is valid')
FROM planted JOIN gasched_runs USING (run_id);

SELECT is(count(*), 4000::bigint, 'five registrations for each student') FROM weekly.registrations;
SELECT ok(max(size) > 4 * percentile_disc(0.5) WITHIN GROUP (ORDER BY size), 'course sizes are skewed')
FROM (SELECT count(*) AS size FROM weekly.registrations GROUP BY course_id) c;
SELECT cmp_ok(count(DISTINCT courses), '>', 700::bigint, 'students choose individually')
FROM (SELECT array_agg(course_id ORDER BY course_id) AS courses FROM weekly.registrations GROUP BY student_id) s;

SELECT set_eq('SELECT * FROM same.registrations', 'SELECT * FROM weekly.registrations', 'a seed repeats');
SELECT set_ne('SELECT * FROM other.registrations', 'SELECT * FROM weekly.registrations', 'another seed differs');
SELECT throws_like($$SELECT pg_temp.generate_university('cramped', 'course', 800, 100, 2)$$,
    'these courses need _ rooms, not 2', 'too few rooms are refused');

-- Greedy placing leaves clashes in these. With a work of 1 there is no search to remove them.
SELECT count(*) FROM generate_series(1, 3) seed,
    gasched_run(pg_temp.generate_university('dense' || seed, 'course', 4000, 240, 24, seed) || '{"work": 1, "seed": 1}');
SELECT is(array_agg(hard_violations), '{0,0,0}', 'construction alone solves dense departments')
FROM gasched_runs WHERE params ->> 'schema' LIKE 'dense%';

SELECT * FROM finish();
ROLLBACK;
