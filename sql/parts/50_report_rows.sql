-- What every report and export starts from: one run's rows, joined to the input as it was solved.
--
-- A new run is not in the planner's statistics, which then takes each of its parts for one row and
-- joins them by nested loops: minutes, for a large run. So the joins are made in functions of one
-- run that forbid those, and the report views call such a function for each run.

CREATE FUNCTION _gasched_reported_run(id bigint) RETURNS gasched_runs
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run @extschema@.gasched_runs;
BEGIN
    SELECT * INTO run FROM @extschema@.gasched_runs r WHERE r.run_id = id;
    IF NOT FOUND THEN
        RAISE undefined_object USING
            MESSAGE = format('run %s does not exist', COALESCE(id::text, 'NULL')),
            HINT = 'The view gasched_runs lists your runs. One made with "store": false is not kept.';
    ELSIF run.hard_violations IS NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('run %s has no timetable', id),
            DETAIL = format('Its status is "%s".', run.status);
    END IF;
    RETURN run;
END
$$;
COMMENT ON FUNCTION _gasched_reported_run(bigint) IS
    'internal: a run of the caller''s that has a timetable, or an error';
