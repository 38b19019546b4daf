-- Inputs whose only difficulty is to be valid, in every problem.
BEGIN;
SELECT plan(13);
SET LOCAL client_min_messages = error;
\i test/bench/tight.sql

-- What SQL finds wrong with a run, and what the run says itself.
CREATE FUNCTION pg_temp.faults(params jsonb, work integer) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    run CONSTANT bigint := (SELECT min(run_id) FROM gasched_run(
        '{"seed": 1, "workers": 1, "ga": {"population": 2}}' || params || jsonb_build_object('work', work)));
BEGIN
    RETURN (SELECT format('%s found, %s told', sign(pg_temp.tight_breaches(faults.params ->> 'schema', run)), sign(hard_violations))
            FROM gasched_runs WHERE run_id = run);
END
$$;

CREATE TEMPORARY TABLE inputs AS
SELECT shape, rooms, pg_temp.generate_tight(concat(shape, rooms), shape, events, slots, slots, 0.5, rooms) AS params
FROM (VALUES ('exam', 200, 20, NULL), ('course', 200, 20, NULL), ('patterns', 200, 20, NULL), ('defence', 200, 20, NULL),
             ('exam', 120, 12, 10), ('course', 120, 12, 10), ('patterns', 120, 12, 10), ('defence', 120, 12, 10),
             ('teaching', 120, 12, 10)) t (shape, events, slots, rooms);
SELECT is(pg_temp.faults(params, 20000000), '0 found, 0 told',
          concat(shape, ': a planted timetable is found', ', with every room taken' || left(rooms::text, 0)))
FROM inputs;
SELECT is(pg_temp.faults(params, 1), '1 found, 1 told', shape || ': but not by construction')
FROM inputs WHERE rooms IS NULL AND shape IN ('exam', 'defence');

-- Pins, absences and exams that must be together leave the planted timetable as the only one.
INSERT INTO exam.pins (course_id, slot_id) SELECT n, n % 20 FROM generate_series(1, 200, 40) n;
INSERT INTO exam.availability (course_id, slot_id, level)
SELECT n, (n + 1 + n % 7) % 20, 'no' FROM generate_series(1, 200) n;
INSERT INTO exam.relations (course_id, other_id, kind) VALUES ('2', '22', 'same_time'), ('3', '63', 'same_time');
SELECT is(pg_temp.faults(params, 20000000), '0 found, 0 told', 'and with rules that tell the slots apart')
FROM inputs WHERE shape = 'exam' AND rooms IS NULL;

-- This one has too few slots, so what counts is how near a search comes.
SELECT pg_temp.generate_tight('random', 'exam', 250, 26, 1000) AS random \gset
SELECT pg_temp.faults(:'random', 8000000) AS crossed,
       pg_temp.faults(:'random'::jsonb || '{"algorithm": "annealing"}', 8000000) AS alone \gset
SELECT cmp_ok(sum(hard_violations) FILTER (WHERE params ->> 'algorithm' = 'memetic'), '<',
              sum(hard_violations) FILTER (WHERE params ->> 'algorithm' = 'annealing'),
              'crossing leaves fewer clashes than tabu search alone')
FROM gasched_runs WHERE params ->> 'schema' = 'random';

SELECT * FROM finish();
ROLLBACK;
