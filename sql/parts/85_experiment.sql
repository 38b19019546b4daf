-- Parameter studies. A design gives the trials, C runs them on one reading of the input, and the
-- main effects are averages over the runs.

CREATE FUNCTION _gasched_run_each(params jsonb[])
RETURNS TABLE (run_id bigint, status text, hard_violations bigint, soft_cost bigint,
               best_fitness double precision, seconds double precision, work bigint,
               generations bigint)
AS 'MODULE_PATHNAME', 'gasched_run_each' LANGUAGE c STRICT;
COMMENT ON FUNCTION _gasched_run_each(jsonb[]) IS
    'internal: a run for each set of parameters, reading each distinct input once';

-- An object has no order, so the factors may also be an array of objects.
CREATE FUNCTION _gasched_factors(factors jsonb)
RETURNS TABLE (place integer, factor text, levels jsonb)
LANGUAGE plpgsql IMMUTABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    hint CONSTANT text := 'Write factors as {"ga.population": [20, 40], "generations": [50, 100]}.';
    groups CONSTANT jsonb := CASE jsonb_typeof(factors) WHEN 'array' THEN factors
                                                        ELSE jsonb_build_array(factors) END;
    seen text[] := ARRAY[]::text[];
    paths text[];
BEGIN
    IF EXISTS (SELECT FROM jsonb_array_elements(groups) g WHERE jsonb_typeof(g) <> 'object') THEN
        RAISE invalid_parameter_value USING HINT = hint,
            MESSAGE = 'the factors must be an object, or an array of objects';
    END IF;
    place := 0;
    FOR factor, levels IN
        SELECT f.key, f.value
        FROM jsonb_array_elements(groups) WITH ORDINALITY g (members, n), jsonb_each(g.members) f
        ORDER BY g.n, f.key COLLATE "C"
    LOOP
        paths := regexp_split_to_array(btrim(factor), E'\\s*,\\s*');
        IF jsonb_typeof(levels) <> 'array' OR levels = '[]' THEN
            RAISE invalid_parameter_value USING HINT = hint,
                MESSAGE = format('factor "%s" must be an array of levels, not %s', factor, levels);
        ELSIF factor = '' OR EXISTS (SELECT FROM unnest(paths) p WHERE p !~ E'^\\w+(\\.\\w+)*$') THEN
            RAISE invalid_parameter_value USING HINT = hint,
                MESSAGE = format('factor "%s" does not name a parameter', factor);
        ELSIF cardinality(paths) > 1 AND EXISTS (
            SELECT FROM jsonb_array_elements(levels) l
            WHERE CASE jsonb_typeof(l) WHEN 'array' THEN jsonb_array_length(l) ELSE 0 END
                  <> cardinality(paths))
        THEN
            RAISE invalid_parameter_value USING
                MESSAGE = format('each level of factor "%s" must be an array of %s values',
                                 factor, cardinality(paths)),
                HINT = 'Write it as {"ga.crossover_rate, ga.mutation_rate": [[0.2, 0.8], [0.4, 0.6]]}.';
        ELSIF factor = ANY (seen) THEN
            RAISE invalid_parameter_value USING HINT = 'Give all its levels in one array.',
                MESSAGE = format('factor "%s" is given twice', factor);
        END IF;
        seen := seen || factor;
        place := place + 1;
        RETURN NEXT;
    END LOOP;
END
$$;
COMMENT ON FUNCTION _gasched_factors(jsonb) IS 'internal: an experiment''s factors, checked and in order';

-- A trial lacks a factor that it leaves as the parameters have it. Levels count from 0.
CREATE FUNCTION _gasched_design(design text, sizes integer[])
RETURNS TABLE (trial integer, place integer, level integer)
LANGUAGE plpgsql IMMUTABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    -- Column k of Taguchi's L27 is this combination, modulo 3, of the row's three ternary digits.
    l27 CONSTANT integer[] := '{{1,0,0}, {0,1,0}, {1,1,0}, {2,1,0}, {0,0,1}, {1,0,1}, {2,0,1},
                                {0,1,1}, {1,1,1}, {2,1,1}, {0,2,1}, {1,2,1}, {2,2,1}}'::integer[];
    trials numeric := 1;
    period integer;
    size integer;
BEGIN
    IF design = 'grid' THEN
        FOREACH size IN ARRAY sizes LOOP
            trials := trials * size;
        END LOOP;
        IF trials > 100000 THEN
            RAISE program_limit_exceeded USING
                MESSAGE = format('the grid has %s trials, and the most is 100000', trials),
                HINT = 'Use fewer levels, or design "l27" or "one_at_a_time".';
        END IF;
        period := trials;
        FOR k IN 1 .. cardinality(sizes) LOOP
            period := period / sizes[k];
            RETURN QUERY SELECT t + 1, k, t / period % sizes[k]
                         FROM generate_series(0, trials::integer - 1) t;
        END LOOP;
    ELSIF design = 'l27' THEN
        IF cardinality(sizes) > 13 OR 3 < ANY (sizes) THEN
            RAISE invalid_parameter_value USING HINT = 'Use fewer, or design "grid".',
                MESSAGE = 'design "l27" takes at most 13 factors, of at most 3 levels each';
        END IF;
        -- A factor of two levels repeats its last: Taguchi's dummy treatment.
        RETURN QUERY
        SELECT t + 1, k, least((l27[k][1] * (t / 9) + l27[k][2] * (t / 3) + l27[k][3] * t) % 3,
                               sizes[k] - 1)
        FROM generate_series(0, 26) t, generate_subscripts(sizes, 1) k;
    ELSIF design = 'one_at_a_time' THEN
        RETURN QUERY SELECT (row_number() OVER (ORDER BY k, l))::integer, k, l
                     FROM generate_subscripts(sizes, 1) k, generate_series(0, sizes[k] - 1) l;
    ELSE
        RAISE invalid_parameter_value USING MESSAGE = format('unknown design "%s"', design),
            HINT = 'The designs are grid, l27 and one_at_a_time.';
    END IF;
END
$$;
COMMENT ON FUNCTION _gasched_design(text, integer[]) IS
    'internal: the level of each factor in each trial of a design';

-- As jsonb_set(), but makes the objects on the way. A rule given as a bare weight keeps it.
CREATE FUNCTION _gasched_set_parameter(target jsonb, path text[], value jsonb) RETURNS jsonb
LANGUAGE plpgsql IMMUTABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    parent text[];
BEGIN
    FOR depth IN 1 .. cardinality(path) - 1 LOOP
        parent := path[:depth];
        IF COALESCE(target #> parent, 'null') = 'null' THEN
            target := jsonb_set(target, parent, '{}');
        ELSIF jsonb_typeof(target #> parent) <> 'object' AND path[1] = 'rules' AND depth = 2 THEN
            target := jsonb_set(target, parent, jsonb_build_object('weight', target #> parent));
        ELSIF jsonb_typeof(target #> parent) <> 'object' THEN
            RAISE invalid_parameter_value USING HINT = 'Vary the parameter itself.',
                MESSAGE = format('factor "%s" is inside "%s", which is not an object',
                                 array_to_string(path, '.'), array_to_string(parent, '.'));
        END IF;
    END LOOP;
    RETURN jsonb_set(target, path, value);
END
$$;
COMMENT ON FUNCTION _gasched_set_parameter(jsonb, text[], jsonb) IS
    'internal: parameters with one of them set';

CREATE FUNCTION _gasched_trial_params(params jsonb, levels jsonb) RETURNS jsonb
LANGUAGE plpgsql IMMUTABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    setting record;
    done text[] := ARRAY[]::text[];
BEGIN
    -- In this order "ga" is set before "ga.population", which then edits it.
    FOR setting IN
        SELECT p.path, CASE WHEN l.key LIKE '%,%' THEN l.value -> (p.n::integer - 1) ELSE l.value END AS value
        FROM jsonb_each(levels) l,
             regexp_split_to_table(btrim(l.key), E'\\s*,\\s*') WITH ORDINALITY p (path, n)
        ORDER BY p.path COLLATE "C"
    LOOP
        IF setting.path = ANY (done) THEN
            RAISE invalid_parameter_value USING HINT = 'Keep it in one of them.',
                MESSAGE = format('two factors of one trial set "%s"', setting.path);
        END IF;
        done := done || setting.path;
        params := @extschema@._gasched_set_parameter(params, string_to_array(setting.path, '.'),
                                                     setting.value);
    END LOOP;
    RETURN params;
END
$$;
COMMENT ON FUNCTION _gasched_trial_params(jsonb, jsonb) IS
    'internal: parameters with a trial''s levels in place';

CREATE FUNCTION _gasched_experiment_plan(params jsonb, factors jsonb, design text,
                                         replications integer)
RETURNS TABLE (trial integer, replication integer, levels jsonb, run_params jsonb)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    sizes integer[];
    runs bigint;
BEGIN
    IF num_nulls(params, factors, design, replications) > 0 THEN
        RAISE null_value_not_allowed USING MESSAGE = 'no argument of gasched_experiment may be NULL',
            HINT = 'Leave an argument out to get its default.';
    ELSIF jsonb_typeof(params) <> 'object' THEN
        RAISE invalid_parameter_value USING HINT = 'Write them as for gasched_run.',
            MESSAGE = format('the parameters must be an object, not %s', params);
    ELSIF replications < 1 THEN
        RAISE invalid_parameter_value USING HINT = 'It is the number of runs of each trial.',
            MESSAGE = format('replications must be at least 1, not %s', replications);
    END IF;
    design := lower(design COLLATE "C"); -- a Turkish I is not an i
    sizes := ARRAY(SELECT jsonb_array_length(f.levels) FROM @extschema@._gasched_factors(factors) f
                   ORDER BY f.place);
    SELECT COALESCE(max(d.trial), 1)::bigint * replications INTO runs
    FROM @extschema@._gasched_design(design, sizes) d;
    IF runs > 100000 THEN
        RAISE program_limit_exceeded USING HINT = 'Use fewer levels or replications.',
            MESSAGE = format('the experiment has %s runs, and the most is 100000', runs);
    END IF;
    params := jsonb_build_object('store', false) || params;
    IF COALESCE(params -> 'seed', 'null') = 'null' THEN
        params := params || jsonb_build_object('seed', floor(random() * 1e9)::integer);
    END IF;

    -- Every trial meets the same seeds. One that is no number is left for the parser to refuse.
    RETURN QUERY
    WITH trials AS (
        SELECT d.trial, jsonb_object_agg(f.factor, f.levels -> d.level) AS levels
        FROM @extschema@._gasched_design(design, sizes) d
        JOIN @extschema@._gasched_factors(factors) f USING (place)
        GROUP BY d.trial
        UNION ALL
        SELECT 1, '{}' WHERE sizes = '{}')
    SELECT t.trial, r, t.levels,
           CASE jsonb_typeof(p -> 'seed')
               WHEN 'number' THEN p || jsonb_build_object('seed', (p -> 'seed')::numeric + r - 1)
               ELSE p END
    FROM trials t, @extschema@._gasched_trial_params(params, t.levels) p,
         generate_series(1, replications) r;
END
$$;
COMMENT ON FUNCTION _gasched_experiment_plan(jsonb, jsonb, text, integer) IS
    'internal: the runs of an experiment';

-- The body is bound now, so it needs no search_path of its own and the runs see the caller's.
CREATE FUNCTION gasched_experiment(params jsonb, factors jsonb DEFAULT '{}',
                                   design text DEFAULT 'grid', replications integer DEFAULT 5)
RETURNS TABLE (kind text, trial integer, replication integer, levels jsonb, factor text,
               level jsonb, runs bigint, valid_runs bigint, hard_violations double precision,
               soft_cost double precision, best_fitness double precision, seconds double precision,
               work double precision, generations double precision, cost_effect double precision,
               fitness_effect double precision, run_id bigint, status text, run_params jsonb)
LANGUAGE sql
BEGIN ATOMIC
    WITH plan AS MATERIALIZED (
        SELECT p.*, row_number() OVER (ORDER BY p.trial, p.replication) AS n
        FROM _gasched_experiment_plan(params, factors, design, replications) p),
    results AS MATERIALIZED (
        SELECT plan.*, r.*
        FROM _gasched_run_each(ARRAY(SELECT run_params FROM plan ORDER BY n)) WITH ORDINALITY r
        JOIN plan ON plan.n = r.ordinality),
    effects AS (
        SELECT f.place, min(r.n) AS n, f.factor, r.levels -> f.factor AS level, count(*) AS runs,
               count(*) FILTER (WHERE r.hard_violations = 0) AS valid_runs,
               avg(r.hard_violations) AS hard_violations, avg(r.soft_cost) AS soft_cost,
               avg(r.best_fitness) AS best_fitness, avg(r.seconds) AS seconds, avg(r.work) AS work,
               avg(r.generations) AS generations,
               avg(r.soft_cost) - sum(sum(r.soft_cost)) OVER w / sum(count(*)) OVER w AS cost_effect,
               avg(r.best_fitness) - sum(sum(r.best_fitness)) OVER w / sum(count(*)) OVER w
                   AS fitness_effect
        FROM _gasched_factors(factors) f JOIN results r ON r.levels ? f.factor
        GROUP BY f.place, f.factor, r.levels -> f.factor
        WINDOW w AS (PARTITION BY f.place))
    SELECT kind, trial, replication, levels, factor, level, runs, valid_runs, hard_violations,
           soft_cost, best_fitness, seconds, work, generations, cost_effect, fitness_effect, run_id,
           status, run_params
    FROM (SELECT 0 AS place, n, 'run' AS kind, trial, replication, levels, NULL AS factor,
                 NULL::jsonb AS level, 1 AS runs, (hard_violations = 0)::integer AS valid_runs,
                 hard_violations, soft_cost, best_fitness, seconds, work, generations,
                 NULL::numeric AS cost_effect, NULL::double precision AS fitness_effect, run_id,
                 status, run_params
          FROM results
          UNION ALL
          SELECT place, n, 'effect', NULL, NULL, NULL, factor, level, runs, valid_runs,
                 hard_violations, soft_cost, best_fitness, seconds, work, generations, cost_effect,
                 fitness_effect, NULL, NULL, NULL
          FROM effects) report
    ORDER BY place, n;
END;
COMMENT ON FUNCTION gasched_experiment(jsonb, jsonb, text, integer) IS
    'a parameter study: a row for each run of a grid, l27 or one_at_a_time design, then the main effects';
