-- Submitted runs, and the queue that they share with watches.
--
-- No table ever says "running". A job is running while a process holds its lock, so a job whose
-- process died is simply queued again.

CREATE TABLE _gasched.submissions (
    run_id bigint PRIMARY KEY,
    login name NOT NULL,
    search_path text NOT NULL,
    submitted_at timestamptz NOT NULL,
    caps jsonb,
    setback text,
    setback_at timestamptz
);
COMMENT ON TABLE _gasched.submissions IS 'internal: read it through gasched_queue; it is not dumped';

CREATE VIEW _gasched.jobs AS
SELECT 'run' AS kind, s.run_id AS id, NULL AS name, r.owner, s.login, 1::bigint AS requests,
       s.submitted_at AS queued_at, s.setback, s.setback_at
FROM _gasched.submissions s JOIN _gasched.runs r USING (run_id)
UNION ALL
SELECT 'mend', w.watch_id, w.name, t.owner, w.login, q.requests, q.queued_at, t.setback, t.setback_at
FROM (SELECT watch_id, count(*) AS requests, min(requested_at) AS queued_at
      FROM _gasched.requests GROUP BY watch_id) q
JOIN _gasched.watches w USING (watch_id) JOIN _gasched.timetables t USING (name);
COMMENT ON VIEW _gasched.jobs IS 'internal: everyone''s queued and running work';

CREATE VIEW gasched_queue WITH (security_barrier) AS
SELECT kind, CASE kind WHEN 'run' THEN id END AS run_id, name, owner,
       CASE WHEN _gasched_is_running(kind, id) THEN 'running' ELSE 'queued' END AS status,
       requests, queued_at, _gasched.obstacle(owner, login, setback) COLLATE "default" AS obstacle
FROM _gasched.jobs WHERE _gasched_acts_for(owner);
COMMENT ON VIEW gasched_queue IS 'your submitted runs and requested mends that have not ended';

CREATE FUNCTION _gasched_progress()
RETURNS TABLE (kind text, id bigint, pid integer, generation bigint, work bigint,
               seconds double precision, done double precision, hard_violations bigint,
               soft_cost bigint)
LANGUAGE c STABLE PARALLEL RESTRICTED AS 'MODULE_PATHNAME', 'gasched_progress';
COMMENT ON FUNCTION _gasched_progress() IS 'internal: read it through gasched_progress';

CREATE VIEW gasched_progress WITH (security_barrier) AS
SELECT CASE p.kind WHEN 'run' THEN p.id END AS run_id, w.name, p.pid, p.generation, p.work,
       p.seconds, p.done, p.hard_violations, p.soft_cost
FROM _gasched_progress() p LEFT JOIN _gasched.watches w ON p.kind = 'mend' AND w.watch_id = p.id;
COMMENT ON VIEW gasched_progress IS 'how far the searches of your submitted runs and mends have come';

GRANT SELECT ON gasched_queue, gasched_progress TO PUBLIC;

-- A NULL caller stands for everyone. A job that was interrupted goes last, or it could hold up the
-- others at every attempt.
CREATE FUNCTION _gasched.list_jobs(caller name) RETURNS TABLE (kind text, id bigint, login name)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT j.kind, j.id, CASE WHEN _gasched.login_fault(j.login) IS NULL THEN j.login END FROM _gasched.jobs j
    WHERE caller IS NULL OR _gasched.may_act(caller, j.owner)
    ORDER BY j.setback_at NULLS FIRST, j.kind = 'run', j.queued_at, j.id;
END;
COMMENT ON FUNCTION _gasched.list_jobs(name) IS
    'internal: the queue, mends first, then by age; login is NULL where no worker can connect';

CREATE FUNCTION _gasched.queued_job(kind text, id bigint) RETURNS TABLE (login name, obstacle text)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT j.login, _gasched.obstacle(j.owner, j.login, NULL) FROM (
        SELECT r.owner, s.login FROM _gasched.submissions s JOIN _gasched.runs r USING (run_id)
        WHERE kind = 'run' AND s.run_id = id
        UNION ALL
        SELECT t.owner, w.login FROM _gasched.watches w JOIN _gasched.timetables t USING (name)
        WHERE kind = 'mend' AND w.watch_id = id
          AND EXISTS (SELECT FROM _gasched.requests q WHERE q.watch_id = id)) j;
END;
COMMENT ON FUNCTION _gasched.queued_job(text, bigint) IS
    'internal: no row if a job is not queued; else its worker''s role, and why none can start';

-- It is called when something has gone wrong already, so it waits for nobody.
CREATE FUNCTION _gasched.note_setback(caller name, kind text, id bigint, reason text) RETURNS void
LANGUAGE sql
BEGIN ATOMIC
    UPDATE _gasched.submissions SET setback = reason, setback_at = pg_catalog.clock_timestamp()
    WHERE run_id = (SELECT s.run_id FROM _gasched.submissions s JOIN _gasched.runs r USING (run_id)
                    WHERE kind = 'run' AND s.run_id = id AND (caller IS NULL OR _gasched.may_act(caller, r.owner))
                    FOR UPDATE OF s SKIP LOCKED);
    UPDATE _gasched.timetables SET setback = reason, setback_at = pg_catalog.clock_timestamp()
    WHERE name = (SELECT t.name FROM _gasched.timetables t JOIN _gasched.watches w USING (name)
                  WHERE kind = 'mend' AND w.watch_id = id AND (caller IS NULL OR _gasched.may_act(caller, t.owner))
                  FOR UPDATE OF t SKIP LOCKED);
END;
COMMENT ON FUNCTION _gasched.note_setback(name, text, bigint, text) IS
    'internal: records why a job is still queued after an attempt';

CREATE FUNCTION _gasched.add_submission(caller name, run_id bigint, problem text, params jsonb,
                                        search_path text, settings jsonb, caps jsonb) RETURNS name
LANGUAGE sql
BEGIN ATOMIC
    INSERT INTO _gasched.runs (run_id, problem, status, params, owner, settings)
    VALUES (run_id, problem, 'queued', params, caller, settings);
    INSERT INTO _gasched.submissions
    VALUES (run_id, _gasched.login_for(caller), search_path, pg_catalog.clock_timestamp(), caps)
    RETURNING login;
END;
COMMENT ON FUNCTION _gasched.add_submission(name, bigint, text, jsonb, text, jsonb, jsonb) IS
    'internal: queues a run, and returns the role that its worker connects as';

CREATE FUNCTION _gasched.submission(run_id bigint)
RETURNS TABLE (owner name, params jsonb, search_path text, settings jsonb, login name, owner_caps jsonb,
               caps jsonb)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT r.owner, r.params, s.search_path, r.settings, s.login, _gasched.caps_of(r.owner), s.caps
    FROM _gasched.submissions s JOIN _gasched.runs r USING (run_id)
    WHERE s.run_id = submission.run_id;
END;
COMMENT ON FUNCTION _gasched.submission(bigint) IS 'internal: a queued run, if it still is one';

CREATE FUNCTION _gasched.make_way(run_id bigint) RETURNS void
LANGUAGE sql
BEGIN ATOMIC
    DELETE FROM _gasched.runs r WHERE r.run_id = make_way.run_id AND r.status = 'queued';
END;
COMMENT ON FUNCTION _gasched.make_way(bigint) IS 'internal: deletes a queued run''s row, for its result';

-- The status and the message are for a run that stored no result.
CREATE FUNCTION _gasched.end_submission(run_id bigint, status text, message text) RETURNS jsonb
LANGUAGE sql
BEGIN ATOMIC
    DELETE FROM _gasched.submissions s WHERE s.run_id = end_submission.run_id;
    UPDATE _gasched.runs r
    SET status = end_submission.status, message = end_submission.message,
        finished_at = pg_catalog.clock_timestamp(),
        -- Custom settings may be secret, and nothing will read this input again.
        settings = (SELECT pg_catalog.jsonb_object_agg(s.key, s.value)
                    FROM pg_catalog.jsonb_each(r.settings) s WHERE s.key NOT LIKE '%.%')
    WHERE r.run_id = end_submission.run_id AND r.status = 'queued';
    SELECT pg_catalog.jsonb_build_object('event', 'run', 'run_id', r.run_id, 'status', r.status)
    FROM _gasched.runs r WHERE r.run_id = end_submission.run_id;
END;
COMMENT ON FUNCTION _gasched.end_submission(bigint, text, text) IS
    'internal: takes a run off the queue, and returns the notice to send';

CREATE FUNCTION _gasched.warnings(run_id bigint) RETURNS SETOF text
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT pg_catalog.unnest(r.warnings) FROM _gasched.runs r WHERE r.run_id = warnings.run_id;
END;
COMMENT ON FUNCTION _gasched.warnings(bigint) IS 'internal: what a run found doubtful in its input';

CREATE FUNCTION gasched_submit(params jsonb DEFAULT '{}') RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_submit(jsonb) IS
    'queues a run for a background worker, which starts at commit, and returns its id';

CREATE FUNCTION gasched_wait(run_id bigint, seconds double precision DEFAULT 'infinity') RETURNS text
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_wait(bigint, double precision) IS
    'waits until a submitted run has ended or the time is up, and returns its status';

CREATE FUNCTION gasched_wait_for_mend(name text, seconds double precision DEFAULT 'infinity')
RETURNS boolean
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_wait_for_mend(text, double precision) IS
    'waits until a watch has no request left (true) or the time is up (false)';

CREATE FUNCTION gasched_cancel(run_id bigint) RETURNS boolean
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_cancel(bigint) IS
    'ends a submitted run, keeping its best timetable so far; false if it had ended already';

CREATE FUNCTION gasched_process_queue() RETURNS integer
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_process_queue() IS
    'does your queued mends and runs in this session, and returns how many it did';

CREATE FUNCTION _gasched_queued_jobs() RETURNS TABLE (kind text, id bigint)
LANGUAGE c AS 'MODULE_PATHNAME', 'gasched_queued_jobs';
COMMENT ON FUNCTION _gasched_queued_jobs() IS 'internal: your queued jobs, in the order of their turns';

CREATE FUNCTION _gasched_do_job(kind text, id bigint) RETURNS void
LANGUAGE c STRICT AS 'MODULE_PATHNAME', 'gasched_do_job';
COMMENT ON FUNCTION _gasched_do_job(text, bigint) IS 'internal: does one of your queued jobs in this session';

CREATE FUNCTION _gasched_note_setback(kind text, id bigint, reason text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'gasched_forward';
COMMENT ON FUNCTION _gasched_note_setback(text, bigint, text) IS 'internal: records why your job is still queued';

-- A procedure that commits can have no SET clause, so every name is qualified.
CREATE PROCEDURE gasched_work_queue()
LANGUAGE plpgsql AS $$
DECLARE
    job pg_catalog.record;
    interruption pg_catalog.text;
BEGIN
    FOR job IN SELECT * FROM @extschema@._gasched_queued_jobs() LOOP
        COMMIT;
        SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
        BEGIN
            PERFORM @extschema@._gasched_do_job(job.kind, job.id);
        EXCEPTION WHEN query_canceled THEN
            interruption := SQLERRM;
        END;
        IF interruption IS NOT NULL THEN
            PERFORM @extschema@._gasched_note_setback(
                job.kind, job.id, pg_catalog.format('the last attempt was interrupted: %s', interruption));
            COMMIT;
            RAISE query_canceled USING MESSAGE = interruption;
        END IF;
    END LOOP;
END
$$;
COMMENT ON PROCEDURE gasched_work_queue() IS
    'does your queued mends and runs in this session, and commits after each';

-- Jobs never wait long for a lock, and those who wait for jobs only poll, so PostgreSQL sees no cycle.
-- The numbers are the last fields of the lock tags of src/pg/live/locks.c. With `seats`, the
-- question is asked of the runs that have one too.
CREATE FUNCTION _gasched.waits_for_itself(working integer[], awaiting integer[], seats integer) RETURNS boolean
LANGUAGE sql
BEGIN ATOMIC
    WITH RECURSIVE held AS MATERIALIZED (
        SELECT l.pid, l.classid, l.objid, l.objsubid::integer FROM pg_catalog.pg_locks l
        WHERE l.locktype = 'advisory' AND l.granted AND l.database = (
            SELECT d.oid FROM pg_catalog.pg_database d WHERE d.datname = pg_catalog.current_database())
    ), waits AS MATERIALIZED (
        SELECT a.pid AS waiter, w.pid
        FROM ROWS FROM (pg_catalog.unnest(awaiting), pg_catalog.unnest(working)) tags (awaited, worked)
        JOIN held a ON a.objsubid = tags.awaited
        JOIN held w ON (w.classid, w.objid, w.objsubid) = (a.classid, a.objid, tags.worked) AND w.pid <> a.pid
    ), reached (pid) AS (
        SELECT pid FROM waits WHERE waiter = pg_catalog.pg_backend_pid()
        UNION
        SELECT pid FROM held WHERE objsubid = seats
        UNION
        SELECT next.pid FROM reached, LATERAL (
            SELECT pg_catalog.unnest(pg_catalog.pg_blocking_pids(reached.pid))
            UNION ALL SELECT pid FROM waits WHERE waiter = reached.pid) next (pid)
    )
    SELECT pg_catalog.pg_backend_pid() IN (SELECT pid FROM reached);
END;
COMMENT ON FUNCTION _gasched.waits_for_itself(integer[], integer[], integer) IS
    'internal: does the job that this session waits for wait, through others or not, for this session?';

REVOKE EXECUTE ON FUNCTION gasched_submit FROM PUBLIC;
