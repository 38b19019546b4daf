BEGIN;
SELECT plan(76);
SET LOCAL client_min_messages = error;

SELECT gasched_example('teaching', 'staff') || '{"algorithm": "pambudi2019", "seed": 1}' AS pambudi,
       gasched_example('exam', 'exams') || '{"algorithm": "kalayci2011", "seed": 1}' AS kalayci,
       gasched_example('course', 'week') || '{"algorithm": "ferawaty2010", "seed": 1}' AS ferawaty,
       gasched_example('demand_sample', 'sample') || '{"algorithm": "long2016", "seed": 1}' AS long,
       gasched_example('defence', 'theses') || '{"algorithm": "defence2025", "seed": 1}' AS defence \gset

CREATE FUNCTION pg_temp.solve(params jsonb, changes jsonb DEFAULT '{}') RETURNS bigint LANGUAGE sql
RETURN (SELECT min(run_id) FROM gasched_run(params || changes));

CREATE TEMP VIEW results AS
SELECT r.*, (SELECT best_fitness FROM gasched_history h WHERE h.run_id = r.run_id
             ORDER BY generation DESC LIMIT 1) AS fitness
FROM gasched_runs r;

CREATE FUNCTION pg_temp.rule_cost(run bigint, VARIADIC rules text[]) RETURNS numeric LANGUAGE sql
RETURN (SELECT COALESCE(sum(cost), 0) FROM gasched_violations WHERE run_id = run AND rule = ANY (rules));

CREATE FUNCTION pg_temp.rows_of(run bigint) RETURNS text[] LANGUAGE sql
RETURN ARRAY(SELECT (course_id, defence_id, meeting, slot_id, room_id, lecturer_ids)::text
             FROM gasched_assignments WHERE run_id = run ORDER BY 1);

-- Pambudi et al.

SELECT pg_temp.solve(:'pambudi') AS run \gset
SELECT ok(params @> '{"generations": 125, "ga": {"population": 50, "crossover_rate": 0.2, "mutation_rate": 0.8}}',
          'pambudi2019 has the parameters of the paper''s experiments')
FROM results WHERE run_id = :run;
SELECT is((SELECT fitness FROM results WHERE run_id = :run),
          (SELECT 5000 - sum(COALESCE(2 * e.priority - (e.level = 'major')::integer, 100))
           FROM gasched_assignments a JOIN staff.courses c USING (course_id)
           LEFT JOIN staff.expertise e ON e.subject_id = c.subject_id AND e.lecturer_id = a.lecturer_ids[1]
           WHERE run_id = :run)::float8, 'its fitness is 5000 less the cost of table 3');
SELECT cmp_ok(avg(best_fitness), '>=', 4903.3::float8, 'and reaches the paper''s mean over 20 seeds')
FROM gasched_experiment(:'pambudi', replications => 20);

-- The lecturers of figures 1 and 7, pinned so that the algorithm prices them.
SELECT pg_temp.solve(:'pambudi', jsonb_build_object('generations', 1, 'tables', jsonb_build_object('pins', format(
    $$SELECT course_id, to_char((%L::integer[])[row_number() OVER (ORDER BY course_id)], '"L"FM00') AS lecturer_id
      FROM staff.courses$$, lecturers)))) AS run, expected
INTO TEMP figures
FROM (VALUES ('{7,7,3,5,10,4,6,3,2,9,8,8,10,6,6,5,8,6,2,1,4,5,1,2,4,8,3,9,7,10}', 2875),
             ('{1,1,10,2,7,9,2,3,8,8,4,4,1,5,9,9,9,9,10,10,6,6,6,6,7,7,7,8,5,5}', 4930)) AS f (lecturers, expected);
SELECT is(fitness, expected::float8, 'a printed chromosome has the fitness ' || expected)
FROM figures JOIN results ON run_id = run;

SELECT pg_temp.solve(:'pambudi', '{"rules": {"expertise": 2, "load_balance": 3}}') AS run \gset
SELECT ok(params @> '{"rules": {"expertise": {"weight": 2}}}' AND fitness = 5000 - soft_cost
          AND pg_temp.rule_cost(run_id, 'load_balance') > 0, 'the caller''s rules override the recipe''s')
FROM results WHERE run_id = :run;

-- Kalayci and Gungor.

SELECT pg_temp.solve(:'kalayci', '{"generations": 3}') AS repair,
       pg_temp.solve(:'kalayci', '{"work": 1, "ga": {"variant": "penalty"}}') AS penalty \gset
SELECT ok(hard_violations = 0 AND fitness = soft_cost AND soft_cost = pg_temp.rule_cost(run_id, 'difficulty_spread'),
          'kalayci2011 repairs, and its fitness is the spread of equation 7')
FROM results WHERE run_id = :repair;
SELECT ok(min(generation) = 0 AND max(hard_violations) = 0, 'the repair model is valid from its first population on')
FROM gasched_history WHERE run_id = :repair;

CREATE TEMP VIEW clashes AS
WITH sittings AS (
    SELECT DISTINCT run_id, student_id, course_id, slot_id, difficulty
    FROM gasched_assignments JOIN exams.registrations USING (course_id) JOIN exams.courses USING (course_id))
SELECT run_id, 1000 * sum(a.difficulty + b.difficulty) AS cost
FROM sittings a JOIN sittings b USING (run_id, student_id, slot_id) WHERE a.course_id < b.course_id
GROUP BY run_id;
SELECT is(fitness, (soft_cost + (SELECT cost FROM clashes WHERE run_id = :penalty)
                    + 1000 * (hard_violations - pg_temp.rule_cost(run_id, 'student_clash')))::float8,
          'the penalty model charges a clash 1000 x students x difficulties')
FROM results WHERE run_id = :penalty;

-- Ferawaty.

SELECT pg_temp.solve(:'ferawaty') AS run \gset
SELECT ok(hard_violations = 0 AND fitness = 1 / (1 + soft_cost::float8)
          AND soft_cost = pg_temp.rule_cost(run_id, 'single_class_day', 'last_slot')
          AND params @> '{"generations": 10000, "ga": {"population": 16}}',
          'ferawaty2010 schedules her department under her two soft rules')
FROM results WHERE run_id = :run;

SELECT pg_temp.solve(:'ferawaty', '{"work": 1, "ga": {"start": "random"}, "tables": {"courses":
    "SELECT course_id, lecturer_id, size, CASE credits WHEN 3 THEN 150 ELSE 100 END AS minutes FROM week.courses"},
    "rules": {"slot_length": {"span": "never"}}}') AS run \gset
SELECT ok(clashes > 0 AND capacity > 0 AND length > 0
          AND abs(1 / fitness - (1 + 3 * clashes + 2 * capacity + length + soft_cost)) < 1e-6,
          'her hard rules weigh 3, 2 and 1')
FROM results, pg_temp.rule_cost(run_id, 'student_clash', 'lecturer_clash', 'room_clash') AS clashes,
     pg_temp.rule_cost(run_id, 'room_capacity') AS capacity, pg_temp.rule_cost(run_id, 'slot_length') AS length
WHERE run_id = :run;

-- Long. Four students can take two subjects and four three, so the trapezoid adds up to 4 of 17.

SELECT pg_temp.solve(:'long', '{"generations": 10, "ga": {"population": 50},
                                "rules": {"preference": "off", "unmet_requests": 10}}') AS run \gset
SELECT is((SELECT count(*) FROM gasched_enrolments WHERE run_id = :run), 29::bigint,
          'long2016 meets 29 of 29 requests in the sample, with the parameters of table 7');
SELECT is(round(fitness::numeric, 9), round(0.1 * 13 / 17, 9), 'its fitness follows the trapezoid')
FROM results WHERE run_id = :run;

-- Table 8's timetable, against a numerical integration of the triangles.
CREATE TEMP VIEW satisfaction AS
WITH published (lecturer_id, slot) AS (VALUES ('L1', 1), ('L2', 2), ('L1', 3)),
curves AS (
    SELECT lecturer_id,
           max(greatest(0, 1 - abs(t - slot)) * (array_position('{no,low,normal,high}', level) - 1) / 3) AS liked,
           max(greatest(0, 1 - abs(t - slot)) * ((lecturer_id, slot) IN (TABLE published))::integer) AS taught
    FROM sample.availability, CAST(substr(slot_id, 2) AS integer) AS slot, generate_series(0, 4, 0.002) AS t
    GROUP BY lecturer_id, t)
SELECT sum(least(liked, taught)) / sum(taught) AS share FROM curves GROUP BY lecturer_id;

CREATE TABLE sample.published AS
SELECT * FROM (VALUES ('C1', 'T1'), ('C2', 'T2'), ('C3', 'T3')) AS pins (course_id, slot_id);
SELECT pg_temp.solve(:'long', '{"generations": 1, "tables": {"pins": "sample.published"},
                                "rules": {"preference": 100, "unmet_requests": "off"}}') AS run \gset
SELECT cmp_ok(abs(fitness - (SELECT avg(1 - share) FROM satisfaction)), '<', 1e-5::float8,
              'lecturers'' satisfaction is the overlap of two fuzzy sets')
FROM results WHERE run_id = :run;

-- C1 and C3 share a slot with C2, and C1 with C3 a lecturer and a room; two of them require C2.
SELECT pg_temp.solve(:'long', $${"generations": 1, "default_rules": false, "rules": {"prerequisite_overlap": 20},
    "tables": {"pins": "SELECT course_id, 'T2' AS slot_id FROM sample.courses", "prerequisites":
               "SELECT unnest('{C1,C3}'::text[]) AS subject_id, 'C2' AS requires_id"}}$$) AS run \gset
SELECT is(round(fitness::numeric, 9), round(0.9 * (1 - 1.0 / 3) + 0.2 / sqrt(5.0), 9),
          'clashes and prerequisites count as the paper''s formula has them')
FROM results WHERE run_id = :run;

SELECT pg_temp.solve(:'long', '{"generations": 1, "default_rules": false, "rules": {"last_slot": {"weight": 7, "per": "meeting"}},
                                "tables": {"pins": "sample.published"}}') AS run \gset
SELECT is(round(fitness::numeric, 9), 0.07, 'a rule that the paper lacks counts too, in hundredths')
FROM results WHERE run_id = :run;

-- The defence paper.

CREATE TEMP TABLE variants AS
SELECT variant, weighted,
       pg_temp.solve(:'defence', jsonb_build_object('ga', jsonb_build_object('variant', variant, 'weighted', weighted))) AS run_id
FROM unnest('{basic,modified}'::text[]) AS variant, unnest('{f,t}'::boolean[]) AS weighted;
SELECT results_eq($$SELECT DISTINCT variant, params #>> '{ga,selection}', params #>> '{ga,mutation}'
                    FROM variants JOIN results USING (run_id) ORDER BY 1$$,
                  $$VALUES ('basic', 'roulette', 'random'), ('modified', 'tournament', 'violation_directed')$$,
                  'defence2025 has two variants');
SELECT cmp_ok(abs(1 / fitness - CASE WHEN weighted THEN 0.5 * hard_violations + 0.35 * lab + 0.15 * strangers
                                     ELSE hard_violations + lab + strangers END),
              '<', 1e-6::float8, format('its fitness is equation %s (%s)', 1 + weighted::integer, variant))
FROM variants JOIN results r USING (run_id), LATERAL (
    -- An empty seat is farther than any field.
    SELECT sum(f.distance) + 6 * (3 * count(DISTINCT d.defence_id) - count(*)) AS lab,
           3 * count(DISTINCT d.defence_id) - count(previous.role) AS strangers
    FROM gasched_assignments a JOIN theses.defences d USING (defence_id)
    JOIN theses.lecturers l ON l.lecturer_id = ANY (a.lecturer_ids)
    JOIN theses.field_distances f ON f.field = d.field AND f.other_field = l.field
    LEFT JOIN theses.committees previous ON (previous.defence_id, previous.lecturer_id) = (d.defence_id, l.lecturer_id)
    WHERE a.run_id = r.run_id AND previous.role IS DISTINCT FROM 'supervisor') AS costs;

SELECT pg_temp.solve(:'defence', '{"work": 1}') AS run \gset
SELECT ok(hard_violations > 0 AND pg_temp.rule_cost(run_id, 'committee') = 0,
          'a first member is random, but its examiners differ from each other and from the supervisor')
FROM results WHERE run_id = :run;

-- All five.

CREATE TEMP TABLE firsts AS
SELECT params ->> 'algorithm' AS algorithm, params, pg_temp.solve(params, '{"work": 3000}') AS run_id
FROM unnest(ARRAY[:'pambudi', :'kalayci', :'ferawaty', :'long', :'defence']::jsonb[]) AS params;
CREATE TEMP TABLE seconds AS
SELECT algorithm, run_id, pg_temp.solve(r.params, '{"workers": 2}') AS again
FROM firsts JOIN gasched_runs r USING (run_id);
SELECT is(pg_temp.rows_of(again), pg_temp.rows_of(run_id), algorithm || ' repeats from its stored parameters')
FROM seconds;
SELECT ok(h.best_cost = r.soft_cost AND h.hard_violations = r.hard_violations AND h.diversity BETWEEN 0 AND 1
          AND h.mean_cost <= h.worst_cost, algorithm || '''s history ends at its result')
FROM firsts LEFT JOIN gasched_runs r USING (run_id)
LEFT JOIN gasched_history h ON (h.run_id, h.generation) = (r.run_id, r.generations);

-- Every operator on every problem, a change at a time.
SELECT lives_ok(format('SELECT * FROM gasched_experiment(%L, %L, ''one_at_a_time'', 1)',
    params || '{"generations": 1, "ga": {"population": 4, "encoding": "real", "breeding": "chained"}}',
    '{"ga.start": ["random", "cohort", "most_conflicted"],
      "ga.crossover": ["none", "uniform", "cohort_uniform", "cheaper_gene", "mixed"],
      "ga.mutation": ["none", "random", "replacement", "swap", "violation_directed", "temperature"],
      "ga.constraints": ["repair"]}'), algorithm || ' takes any other operator')
FROM firsts;

-- Inputs on which a search could hang: no event, and one.
CREATE TEMP TABLE tiny AS
SELECT algorithm, events, pg_temp.solve(params, jsonb_build_object('stall', 3, 'tables', jsonb_build_object(
           input, format('SELECT * FROM %s.%s LIMIT %s', params ->> 'schema', input, events))
           || '{"registrations": null, "relations": null, "committees": null, "course_rooms": null,
                "requests": null, "expertise": null, "limits": null}')) AS run_id
FROM firsts, generate_series(0, 1) AS events,
     LATERAL (SELECT CASE algorithm WHEN 'defence2025' THEN 'defences' ELSE 'courses' END) AS main (input);
SELECT is((SELECT count(DISTINCT (course_id, defence_id))::integer FROM gasched_assignments a WHERE a.run_id = tiny.run_id),
          events, format('%s schedules an input of %s events', algorithm, events))
FROM tiny;

CREATE TEMP TABLE kept AS
SELECT algorithm, pg_temp.solve(params, '{"algorithm": "memetic", "work": 300000}') AS baseline, params FROM firsts;
ALTER TABLE kept ADD run_id bigint;
UPDATE kept SET run_id = pg_temp.solve(params, jsonb_build_object('baseline', baseline));
SELECT is(pg_temp.rows_of(run_id), pg_temp.rows_of(baseline), algorithm || ' leaves a valid baseline alone') FROM kept;
UPDATE kept SET run_id = pg_temp.solve(params, jsonb_build_object(
    'baseline', baseline, 'work', 1, 'rules', '{"changes": 1000}'::jsonb));
SELECT is(ARRAY(SELECT DISTINCT (course_id, defence_id, slot_id, lecturer_ids)::text FROM gasched_assignments a
                WHERE a.run_id = kept.run_id ORDER BY 1),
          ARRAY(SELECT DISTINCT (course_id, defence_id, slot_id, lecturer_ids)::text FROM gasched_assignments a
                WHERE a.run_id = baseline ORDER BY 1), algorithm || ' starts from the baseline') FROM kept;

SELECT throws_like(format('SELECT * FROM gasched_run(%L)', :'pambudi'::jsonb || changes::jsonb), message, changes)
FROM (VALUES
    ('{"algorithm": "pambudi"}', '%"algorithm"%'),
    ('{"algorithm": "long2016"}', '%costs and fitness of problem "course", not of "teaching"'),
    ('{"ga": 1}', '%"ga" must be%'),
    ('{"ga": {"mutation_rat": 1}}', '%mutation_rat%'),
    ('{"ga": {"mutation_rate": 1.5}}', '%"ga.mutation_rate" must be%'),
    ('{"ga": {"crossover": "arithmetic"}}', '%blends real numbers, but the genes are integers'),
    ('{"ga": {"mutation": "temperature"}}', '%shifts real numbers%'),
    ('{"ga": {"crossover": "cluster"}}', '%needs the local search%'),
    ('{"ga": {"crossover": "none", "mutation_rate": 0}}', '%neither crossover nor mutation%'),
    ('{"ga": {"population": 1}}', '%too few parents%'),
    ('{"ga": {"selection": "tournament", "tournament_size": 51}}', '%larger than the population%'),
    ('{"ga": {"survival": "metropolis"}}', '%fixes the number of children%'),
    ('{"ga": {"elitism": 1}}', '%no place would be left%'),
    ('{"ga": {"sigma": 2}}', '%"ga.sigma" would have no effect%sigma_roulette%'),
    ('{"ga": {"variant": "basic"}}', '%"ga.variant" would have no effect%'),
    ('{"ga": {"weighted": true}}', '%"ga.weighted" would have no effect%'),
    ('{"algorithm": "memetic", "ga": {"selection": "uniform"}}', '%only to the papers'' algorithms'),
    ('{"algorithm": "memetic", "ga": {"crossover": "uniform"}}', '%is for the papers'' algorithms%'),
    ('{"algorithm": "annealing", "ga": {"crossover": "cluster"}}', '%"annealing" has no%')
) AS mistakes (changes, message);

SELECT * FROM finish();
ROLLBACK;
