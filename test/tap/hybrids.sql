-- The papers' operators with annealing.
BEGIN;
SELECT plan(33);
SET LOCAL client_min_messages = error;

CREATE TEMP TABLE inputs AS
SELECT name, gasched_example(name, name) || '{"seed": 1, "work": 60000}' AS params
FROM unnest('{course,sections,teaching,exam,defence}'::text[]) AS name;

CREATE FUNCTION pg_temp.solve(params jsonb, changes jsonb DEFAULT '{}') RETURNS bigint LANGUAGE sql
RETURN (SELECT min(run_id) FROM gasched_run(params || changes));

CREATE FUNCTION pg_temp.rows_of(run bigint) RETURNS text[] LANGUAGE sql
RETURN ARRAY(SELECT (course_id, defence_id, meeting, slot_id, starts, room_id, lecturer_ids)::text
             FROM gasched_assignments WHERE run_id = run ORDER BY 1);

CREATE TEMP TABLE runs AS
SELECT name, params,
       pg_temp.solve(params, '{"ga": {"crossover": "uniform", "annealing": 20}}') AS hybrid,
       pg_temp.solve(params, '{"work": 1, "ga": {"annealing": 0}}') AS start
FROM inputs;

SELECT ok(h.hard_violations = 0 AND h.soft_cost <= s.soft_cost AND (h.generations > 0 OR h.status = 'optimal'),
          name || ': a hybrid is valid, and no dearer than its start')
FROM runs JOIN gasched_runs h ON h.run_id = hybrid JOIN gasched_runs s ON s.run_id = start;
SELECT is((h.best_cost, h.hard_violations), (r.soft_cost, r.hard_violations), name || ': it priced what the judge finds')
FROM runs JOIN gasched_runs r ON r.run_id = hybrid JOIN gasched_history h ON (h.run_id, h.generation) = (hybrid, r.generations);

CREATE TEMP TABLE repeats AS
SELECT name, hybrid, pg_temp.solve(r.params, '{"workers": 2}') AS again,
       pg_temp.solve(r.params #- '{rules,changes}', jsonb_build_object('baseline', hybrid, 'seed', 2)) AS mended
FROM runs JOIN gasched_runs r ON r.run_id = hybrid;
SELECT is(pg_temp.rows_of(again), pg_temp.rows_of(hybrid), name || ': it repeats from its stored parameters') FROM repeats;
SELECT is(pg_temp.rows_of(mended), pg_temp.rows_of(hybrid), name || ': it leaves a valid baseline alone') FROM repeats;

SELECT is(bool_and(valid_runs = 1), true, name || ': blind children are annealed until they are valid')
FROM inputs, gasched_experiment(params || '{"work": 150000, "ga": {"start": "random", "population": 2}}',
                                '{"ga.crossover": ["cheaper_gene"]}', replications => 1)
WHERE kind = 'run' GROUP BY name;

SELECT params AS defences FROM inputs WHERE name = 'defence' \gset
CREATE TEMP TABLE study AS
SELECT * FROM gasched_experiment(:'defences'::jsonb - 'work' || '{"algorithm": "defence2025", "generations": 5}',
                                 '{"ga.annealing": [0, 20]}', replications => 2)
WHERE kind = 'effect';
SELECT ok(hybrid.valid_runs = 2 AND hybrid.best_fitness > 1.5 * plain.best_fitness,
          'annealing makes a paper''s algorithm fitter by half')
FROM study plain, study hybrid WHERE plain.level = '0' AND hybrid.level = '20';

SELECT results_eq(format($$SELECT DISTINCT valid_runs::integer FROM gasched_experiment(%L,
                           '{"ga.crossover": ["cluster", "none", "one_point", "cohort_uniform"]}', replications => 1)$$, :'defences'),
                  'VALUES (1)', 'one experiment compares the default search with hybrids');

SELECT pg_temp.solve(:'defences', '{"ga": {"population": 3, "crossover": "none"}}') AS run \gset
SELECT is(params -> 'ga', '{"population": 3, "crossover": "none"}', 'those two keys alone still mean the default search')
FROM gasched_runs WHERE run_id = :run;

CREATE TEMP TABLE budgets AS
SELECT reason, pg_temp.solve(:'defences'::jsonb - 'work' || '{"ga": {"annealing": 5}}', jsonb_build_object(reason, amount)) AS run_id
FROM (VALUES ('work', 7), ('generations', 3), ('stall', 2), ('seconds', 0.05)) AS b (reason, amount);
SELECT is(stop_reason, reason, 'a hybrid stops for ' || reason) FROM budgets JOIN gasched_runs USING (run_id);

SELECT pg_temp.solve(:'defences'::jsonb - 'work', '{"stall": 1e9, "ga": {"annealing": 5}, "tables": {"slots":
    "SELECT * FROM defence.slots LIMIT 2", "availability": null}}') AS run \gset
SELECT is(stop_reason, 'impossible', 'and where no timetable exists') FROM gasched_runs WHERE run_id = :run;

SELECT * FROM finish();
ROLLBACK;
