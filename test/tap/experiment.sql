BEGIN;
SELECT plan(34);

SELECT gasched_example('teaching', 'staff') || '{"algorithm": "pambudi2019", "generations": 5, "seed": 7}' AS base \gset

CREATE TEMP TABLE grid AS
SELECT * FROM gasched_experiment(:'base', '{"ga.population": [10, 30], "generations": [1, 5, 40]}',
                                 replications => 3);

SELECT results_eq($$SELECT kind, count(*)::integer FROM grid GROUP BY 1 ORDER BY 1$$,
                  $$VALUES ('effect', 5), ('run', 18)$$, 'a row for each run, and one for each level');
SELECT is((SELECT count(DISTINCT levels) FROM grid), 6::bigint, 'a grid has every combination');
SELECT is_empty($$SELECT FROM grid
                  WHERE kind = 'run' AND (run_params ->> 'seed')::integer IS DISTINCT FROM 6 + replication$$,
                'replications count up from the seed');
SELECT is_empty($$
    SELECT FROM grid e, LATERAL (
        SELECT avg(soft_cost) AS cost, avg(best_fitness) AS fitness, count(*) AS runs
        FROM grid WHERE kind = 'run' AND levels -> e.factor = e.level) own,
        (SELECT avg(soft_cost) AS cost FROM grid WHERE kind = 'run') overall
    WHERE e.kind = 'effect' AND (abs(e.soft_cost - own.cost) < 1e-6 AND e.runs = own.runs
        AND abs(e.best_fitness - own.fitness) < 1e-6 AND abs(e.cost_effect + e.fitness_effect) < 1e-6
        AND abs(e.cost_effect - (own.cost - overall.cost)) < 1e-6) IS NOT TRUE$$,
    'a main effect is the mean of a level less the mean of all');
SELECT results_eq($$SELECT level FROM grid WHERE factor = 'generations' ORDER BY cost_effect DESC$$,
                  $$VALUES ('1'::jsonb), ('5'), ('40')$$, 'more generations cost less');
SELECT is_empty('SELECT FROM gasched_runs', 'nothing is stored unless asked for');

SELECT min(run_id) AS again
FROM gasched_run((SELECT run_params || '{"store": true}' FROM grid WHERE trial = 4 AND replication = 2)) \gset
SELECT is((SELECT soft_cost::float8 FROM gasched_runs WHERE run_id = :again),
          (SELECT soft_cost FROM grid WHERE trial = 4 AND replication = 2), 'run_params repeats a run');

CREATE TEMP TABLE stored AS
SELECT * FROM gasched_experiment(:'base'::jsonb || '{"store": true, "rules": {"expertise": 2}}',
                                 '{"rules.expertise.none": [100, 1000]}', replications => 1);
SELECT results_eq($$SELECT r.params #>> '{rules,expertise,weight}', r.params #>> '{rules,expertise,none}',
                           r.soft_cost = s.soft_cost
                    FROM stored s JOIN gasched_runs r USING (run_id) ORDER BY trial$$,
                  $$VALUES ('2', '100', true), ('2', '1000', true)$$,
                  'runs can be stored, and a rule''s setting varied under its bare weight');
SELECT cmp_ok((SELECT max(soft_cost) / min(soft_cost) FROM stored), '>', 5::float8,
              'each trial is priced by its own rules');

CREATE TEMP SEQUENCE readings;
SELECT results_eq(format($$
    SELECT level ->> 0 LIKE '%%LIMIT%%', soft_cost <= 100
    FROM gasched_experiment(%L, '[{"ga.population": [10, 20]}, {"tables.courses, generations": [
        ["SELECT * FROM staff.courses WHERE (SELECT nextval(''readings'')) > 0", 1],
        ["SELECT * FROM staff.courses WHERE (SELECT nextval(''readings'')) > 0 LIMIT 1", 1]]}]')
    WHERE factor LIKE 'tables%%'$$, :'base'),
    $$VALUES (false, false), (true, true)$$, 'the input can be a factor');
SELECT is(currval('readings'), 2::bigint, 'twenty runs on two inputs read each once');

SET LOCAL search_path = staff, public;
SELECT is((SELECT count(*) FROM gasched_experiment(:'base'::jsonb - 'schema' - 'seed')), 5::bigint,
          'without factors it replicates, on the caller''s search_path');
RESET search_path;

SELECT results_eq(format($$
    SELECT levels FROM gasched_experiment(%L,
        '[{"generations": [1, 2]}, {"ga.crossover_rate, ga.mutation_rate": [[0.9, 0.1]]}]', 'one_at_a_time', 1)
    WHERE kind = 'run'$$, :'base'),
    $$VALUES ('{"generations": 1}'::jsonb), ('{"generations": 2}'),
             ('{"ga.crossover_rate, ga.mutation_rate": [0.9, 0.1]}')$$,
    'one_at_a_time varies each factor alone');

SELECT bag_eq($$
    WITH l27 AS (SELECT * FROM _gasched_design('l27', array_fill(3, ARRAY[13])))
    SELECT count(*)::integer FROM l27 a JOIN l27 b ON a.trial = b.trial AND a.place < b.place
    GROUP BY a.place, b.place, a.level, b.level$$, array_fill(3, ARRAY[13 * 12 / 2 * 9]),
    'in L27 any two columns have each pair of levels three times');

SELECT gasched_example('exam', 'exams') || '{"algorithm": "kalayci2011", "work": 1}' AS exams \gset
SELECT is(
    (SELECT string_agg(concat_ws(' ', g ->> 'population', g ->> 'elitism', g ->> 'crossover_rate',
                                 g ->> 'mutation_rate', g ->> 'mutation_genes', g ->> 'sigma'), ', ' ORDER BY trial)
     FROM gasched_experiment(:'exams', '[
        {"ga.population": [20, 40, 80]}, {"ga.elitism": [0.1, 0.2]},
        {"ga.crossover_rate": [0.3, 0.6, 0.9]}, {"ga.mutation_rate": [0.01, 0.05, 0.1]},
        {"ga.mutation_genes": [1, 2, 4]}, {"ga.sigma": [0, 3]}]', 'l27', 1),
        LATERAL (SELECT run_params -> 'ga') AS recipe (g)
     WHERE kind = 'run'),
    '20 0.1 0.3 0.01 1 0, 20 0.1 0.3 0.01 2 3, 20 0.1 0.3 0.01 4 3, 20 0.2 0.6 0.05 1 0, '
    '20 0.2 0.6 0.05 2 3, 20 0.2 0.6 0.05 4 3, 20 0.2 0.9 0.1 1 0, 20 0.2 0.9 0.1 2 3, '
    '20 0.2 0.9 0.1 4 3, 40 0.1 0.6 0.1 1 3, 40 0.1 0.6 0.1 2 3, 40 0.1 0.6 0.1 4 0, '
    '40 0.2 0.9 0.01 1 3, 40 0.2 0.9 0.01 2 3, 40 0.2 0.9 0.01 4 0, 40 0.2 0.3 0.05 1 3, '
    '40 0.2 0.3 0.05 2 3, 40 0.2 0.3 0.05 4 0, 80 0.1 0.9 0.05 1 3, 80 0.1 0.9 0.05 2 0, '
    '80 0.1 0.9 0.05 4 3, 80 0.2 0.3 0.1 1 3, 80 0.2 0.3 0.1 2 0, 80 0.2 0.3 0.1 4 3, '
    '80 0.2 0.6 0.01 1 3, 80 0.2 0.6 0.01 2 0, 80 0.2 0.6 0.01 4 3',
    'one call is table 3 of Kalayci and Gungor');

SELECT throws_like(format('SELECT * FROM gasched_experiment(%L, %s)', :'base', arguments), message, arguments)
FROM (VALUES
    ($$'[1]'$$, 'the factors must be an object%'),
    ($$'{"generations": 5}'$$, 'factor "generations" must be an array of levels%'),
    ($$'{"generations": []}'$$, 'factor "generations" must be an array of levels%'),
    ($$'{"ga..sigma": [1]}'$$, '%does not name a parameter'),
    ($$'{"ga.populaton": [1]}'$$, '%populaton%'),
    ($$'{"seed.x": [1]}'$$, '%is inside "seed", which is not an object'),
    ($$'{"seed": ["x"]}'$$, '%"seed" must be%'),
    ($$'{"work, stall": [[1, 2], 3]}'$$, '%must be an array of 2 values'),
    ($$'{"work, stall": [[1, 2]], "work": [3]}'$$, 'two factors of one trial set "work"'),
    ($$'[{"work": [1]}, {"work": [2]}]'$$, '%is given twice'),
    ($$'{"ga.crossover": ["uniform", "arithmetic"]}'$$, '%the genes are integers'),
    ($$'{"work": [1, 2, 3, 4]}', 'l27'$$, '%at most 3 levels each'),
    ($$'{}', 'latin'$$, 'unknown design "latin"'),
    ($$'{}', 'grid', 0$$, 'replications must be at least 1%'),
    ($$'{"work": [1, 2]}', 'grid', 2000000000$$, 'the experiment has 4000000000 runs%'),
    ($$NULL$$, 'no argument%may be NULL')) AS mistakes (arguments, message);

SET LOCAL standard_conforming_strings = off;
-- A function is parsed once in a session, so these are made anew.
DO $$
BEGIN
    EXECUTE pg_get_functiondef('_gasched_factors'::regproc);
    EXECUTE pg_get_functiondef('_gasched_trial_params'::regproc);
END
$$;
SELECT is((SELECT min(run_params ->> 'stall') FROM gasched_experiment(:'base', '{"work, stall": [[50, 9]]}')), '9',
          'factors are read whatever standard_conforming_strings is');
RESET standard_conforming_strings;

CREATE ROLE experimenter;
SET LOCAL ROLE experimenter;
SELECT throws_ok(format('SELECT * FROM gasched_experiment(%L)', :'base'), '42501', NULL,
                 'the input is read with the caller''s rights');
RESET ROLE;
GRANT USAGE ON SCHEMA staff TO experimenter;
GRANT SELECT ON ALL TABLES IN SCHEMA staff TO experimenter;
SET LOCAL ROLE experimenter;
SELECT is((SELECT count(*) FROM gasched_experiment(:'base')), 5::bigint, 'it needs no other right');
RESET ROLE;

SELECT * FROM finish();
ROLLBACK;
