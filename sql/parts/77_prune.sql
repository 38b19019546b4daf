-- Bounding the history.

-- Spares a run that is queued, is a version of a timetable, or is the input of such a run.
CREATE FUNCTION _gasched.delete_runs(run_ids bigint[]) RETURNS integer
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    locked bigint[];
    deleted integer;
BEGIN
    -- Locked first, so that the next statement sees every publication of these runs.
    locked := ARRAY(SELECT r.run_id FROM _gasched.runs r
                    WHERE r.run_id = ANY (run_ids) FOR UPDATE SKIP LOCKED);
    WITH needed AS (
        SELECT r.run_id, r.status, r.params FROM _gasched.runs r
        WHERE r.status = 'queued' OR r.run_id IN (SELECT v.run_id FROM _gasched.versions v)
    ), spared AS (
        SELECT id
        FROM needed, unnest(ARRAY[run_id::text, params ->> 'staffing', params ->> 'timetable',
                                  CASE status WHEN 'queued' THEN params ->> 'baseline' END]) id
        WHERE id IS NOT NULL
    )
    DELETE FROM _gasched.runs r
    WHERE r.run_id = ANY (locked) AND r.run_id::text NOT IN (SELECT id FROM spared);
    GET DIAGNOSTICS deleted = ROW_COUNT;
    RETURN deleted;
END
$$;
COMMENT ON FUNCTION _gasched.delete_runs(bigint[]) IS
    'internal: deletes those of some runs that nothing needs, and returns how many';

CREATE FUNCTION _gasched.prune(caller name, keep integer, older_than interval) RETURNS integer
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF keep < 0 OR older_than < '0' THEN
        RAISE invalid_parameter_value USING MESSAGE = 'keep and older_than must not be negative';
    END IF;
    -- Requests that a writer left while its watch was being removed.
    DELETE FROM _gasched.requests q
    WHERE q.watch_id NOT IN (SELECT w.watch_id FROM _gasched.watches w);
    RETURN _gasched.delete_runs(ARRAY(
        SELECT r.run_id
        FROM (SELECT run_id, finished_at,
                     row_number() OVER (PARTITION BY owner ORDER BY run_id DESC) AS age
              FROM _gasched.runs
              WHERE status <> 'queued' AND _gasched.may_act(caller, owner)) r
        WHERE r.age > coalesce(keep, CASE WHEN older_than IS NULL THEN 100 ELSE 0 END)
          AND r.finished_at <= clock_timestamp() - coalesce(older_than, '0')));
END
$$;
COMMENT ON FUNCTION _gasched.prune(name, integer, interval) IS 'internal: see gasched_prune';

CREATE FUNCTION gasched_prune(keep integer DEFAULT NULL, older_than interval DEFAULT NULL)
RETURNS integer
LANGUAGE c AS 'MODULE_PATHNAME', 'gasched_forward';
COMMENT ON FUNCTION gasched_prune(integer, interval) IS
    'deletes your runs but the newest and the published, and returns how many; by default keeps 100';
