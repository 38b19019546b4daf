-- Submitted runs, and the queue that they share with watches.
--
-- No table ever says "running". A job is running while a process holds its lock, so a job whose
-- process died is simply queued again.

CREATE TABLE _gasched.submissions (
    run_id bigint PRIMARY KEY,
    login name NOT NULL,
    search_path text NOT NULL,
    submitted_at timestamptz NOT NULL
);
COMMENT ON TABLE _gasched.submissions IS 'internal: read it through gasched_queue; it is not dumped';

CREATE VIEW _gasched.jobs AS
SELECT 'run' AS kind, s.run_id AS id, NULL AS name, r.owner, s.login, 1::bigint AS requests,
       s.submitted_at AS queued_at
FROM _gasched.submissions s JOIN _gasched.runs r USING (run_id)
UNION ALL
SELECT 'mend', w.watch_id, w.name, t.owner, w.login, q.requests, q.queued_at
FROM (SELECT watch_id, count(*) AS requests, min(requested_at) AS queued_at
      FROM _gasched.requests GROUP BY watch_id) q
JOIN _gasched.watches w USING (watch_id) JOIN _gasched.timetables t USING (name);
COMMENT ON VIEW _gasched.jobs IS 'internal: everyone''s queued and running work';

CREATE VIEW gasched_queue WITH (security_barrier) AS
SELECT kind, CASE kind WHEN 'run' THEN id END AS run_id, name, owner,
       CASE WHEN _gasched_is_running(kind, id) THEN 'running' ELSE 'queued' END AS status,
       requests, queued_at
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

-- A NULL caller stands for everyone.
CREATE FUNCTION _gasched.list_jobs(caller name) RETURNS TABLE (kind text, id bigint, login name)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT j.kind, j.id, j.login FROM _gasched.jobs j
    WHERE caller IS NULL OR _gasched.may_act(caller, j.owner)
    ORDER BY j.kind = 'run', j.queued_at, j.id;
END;
COMMENT ON FUNCTION _gasched.list_jobs(name) IS 'internal: the queue, mends first, then by age';

CREATE FUNCTION _gasched.queued_login(kind text, id bigint) RETURNS name
LANGUAGE sql STABLE
RETURN CASE kind
    WHEN 'run' THEN (SELECT s.login FROM _gasched.submissions s WHERE s.run_id = id)
    ELSE (SELECT w.login FROM _gasched.watches w
          WHERE w.watch_id = id AND EXISTS (SELECT FROM _gasched.requests q WHERE q.watch_id = id))
    END;
COMMENT ON FUNCTION _gasched.queued_login(text, bigint) IS
    'internal: the role that a job''s worker connects as, or NULL if the job is not queued';

CREATE FUNCTION _gasched.add_submission(caller name, run_id bigint, problem text, params jsonb,
                                        search_path text, settings jsonb) RETURNS name
LANGUAGE sql
BEGIN ATOMIC
    INSERT INTO _gasched.runs (run_id, problem, status, params, owner, settings)
    VALUES (run_id, problem, 'queued', params, caller, settings);
    INSERT INTO _gasched.submissions
    VALUES (run_id, _gasched.login_for(caller), search_path, pg_catalog.clock_timestamp())
    RETURNING login;
END;
COMMENT ON FUNCTION _gasched.add_submission(name, bigint, text, jsonb, text, jsonb) IS
    'internal: queues a run, and returns the role that its worker connects as';

CREATE FUNCTION _gasched.submission(run_id bigint)
RETURNS TABLE (owner name, params jsonb, search_path text, settings jsonb)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT r.owner, r.params, s.search_path, r.settings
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
        finished_at = pg_catalog.clock_timestamp()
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

REVOKE EXECUTE ON FUNCTION gasched_submit FROM PUBLIC;
