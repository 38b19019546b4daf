-- Times exams around the classes of the same 40,000 students, in the same rooms:
--
--   test/server psql -qX -f test/bench/around.sql
--
-- The exams are on the term's own days, and each day's first slot overlaps its last hour of classes.

\set ON_ERROR_STOP on
\ir university.sql

-- In seconds, of this session. Linux counts them in hundredths.
CREATE FUNCTION pg_temp.cpu() RETURNS numeric LANGUAGE sql
RETURN (SELECT (field[14]::numeric + field[15]::numeric) / 100
        FROM regexp_split_to_array(regexp_replace(pg_read_file('/proc/self/stat'), '\(.*\)', 'name'), ' ') field);

CREATE FUNCTION pg_temp.timed(step text, query text, OUT name text, OUT cpu_seconds numeric, OUT result text)
LANGUAGE plpgsql AS $$
DECLARE
    before CONSTANT numeric := pg_temp.cpu();
BEGIN
    EXECUTE query INTO result;
    name := step;
    cpu_seconds := round(pg_temp.cpu() - before, 2);
END
$$;

SELECT pg_temp.generate_university('big') AS classes \gset
INSERT INTO big.term_days (date)
SELECT date '2027-01-11' + 7 * week + day FROM generate_series(0, 13) week, generate_series(0, 4) day;
SELECT gasched_publish(gasched_evaluate(:'classes', 'big.planted_timetable'), 'classes') \gset
CREATE TABLE big.exam_slots AS
SELECT n AS slot_id, date '2027-01-11' + n / 10 * 7 + n % 10 / 2 AS day,
       time '16:30' + n % 2 * interval '3:30' AS starts, time '19:30' + n % 2 * interval '3:30' AS ends
FROM generate_series(0, 79) n;
SELECT :'classes'::jsonb || '{"problem": "exam", "tables": {"slots": "exam_slots"}, "work": 200000, "seed": 1, "workers": 1}'
       AS exams \gset

SELECT t.* FROM (VALUES
    (1, 'exams alone', format('SELECT min(run_id) FROM gasched_run(%L)', :'exams')),
    (2, 'publishing them', $$SELECT gasched_publish(max(run_id), 'alone') FROM gasched_runs$$),
    (3, 'exams around classes', format('SELECT min(run_id) FROM gasched_run(%L)', :'exams'::jsonb || '{"around": "classes"}')),
    (4, 'publishing them', $$SELECT gasched_publish(max(run_id), 'exams') FROM gasched_runs$$),
    (5, 'publishing the classes again', $$SELECT gasched_publish(min(run_id), 'classes', true) FROM gasched_runs$$)
    ORDER BY 1) steps (n, step, query), pg_temp.timed(step, query) t;
SELECT run_id, status, hard_violations, soft_cost FROM gasched_runs ORDER BY run_id;
