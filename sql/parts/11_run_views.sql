-- What each role sees of the stored runs.

-- The runs of a dropped role are left to superusers.
CREATE FUNCTION _gasched_acts_for(owner name) RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE
RETURN owner = CURRENT_USER OR COALESCE(
    pg_catalog.pg_has_role(pg_catalog.to_regrole(pg_catalog.quote_ident(owner)), 'USAGE'),
    (SELECT r.rolsuper FROM pg_catalog.pg_roles r WHERE r.rolname = CURRENT_USER));
COMMENT ON FUNCTION _gasched_acts_for(name) IS 'internal: does the current role have this role''s rights?';

CREATE FUNCTION _gasched_is_running(kind text, id bigint) RETURNS boolean
LANGUAGE c STABLE STRICT PARALLEL RESTRICTED AS 'MODULE_PATHNAME', 'gasched_is_running';
COMMENT ON FUNCTION _gasched_is_running(text, bigint) IS 'internal: is a process doing this queued job?';

CREATE VIEW gasched_runs WITH (security_barrier) AS
SELECT run_id, problem,
       CASE WHEN status = 'queued' AND _gasched_is_running('run', run_id) THEN 'running'
            ELSE status END AS status,
       hard_violations, soft_cost, lower_bound, params, owner, started_at, finished_at, seconds,
       load_seconds, valid_seconds, work, generations, workers, stop_reason, message, inputs,
       warnings, settings
FROM _gasched.runs WHERE _gasched_acts_for(owner);
COMMENT ON VIEW gasched_runs IS 'your runs: status, costs, complete parameters, times and work';

CREATE VIEW gasched_assignments WITH (security_barrier) AS
SELECT * FROM _gasched.stored_assignments WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_assignments IS 'the rows of your runs';

CREATE VIEW gasched_history WITH (security_barrier) AS
SELECT * FROM _gasched.stored_history WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_history IS 'cost and fitness by generation, at most 256 rows a run';

CREATE VIEW gasched_violations WITH (security_barrier) AS
SELECT * FROM _gasched.stored_violations WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_violations IS 'every broken rule of your runs; the costs add up to the run''s';

CREATE VIEW gasched_enrolments WITH (security_barrier) AS
SELECT * FROM _gasched.stored_enrolments WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_enrolments IS 'the classes suggested to each student who made requests';

CREATE VIEW gasched_run_slots WITH (security_barrier) AS
SELECT * FROM _gasched.stored_slots WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_run_slots IS 'the slots as your runs read them';

CREATE VIEW gasched_run_term_days WITH (security_barrier) AS
SELECT * FROM _gasched.stored_term_days WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_run_term_days IS 'the term''s days as your runs read them, each with its week and weekday';

CREATE VIEW gasched_run_rooms WITH (security_barrier) AS
SELECT * FROM _gasched.stored_rooms WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_run_rooms IS 'the rooms as your runs read them';

CREATE VIEW gasched_run_lecturers WITH (security_barrier) AS
SELECT * FROM _gasched.stored_lecturers WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_run_lecturers IS 'the lecturers as your runs read them';

CREATE VIEW gasched_run_events WITH (security_barrier) AS
SELECT * FROM _gasched.stored_events WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_run_events IS 'the courses or defences, with their students, as your runs read them';

CREATE FUNCTION _gasched_day_order(run bigint) RETURNS integer[]
LANGUAGE sql STABLE PARALLEL SAFE
RETURN ARRAY(
    SELECT (weekday + 7 - pg_catalog.array_position(
               '{monday,tuesday,wednesday,thursday,friday,saturday,sunday}'::text[],
               COALESCE((SELECT r.params ->> 'week_starts' FROM gasched_runs r WHERE r.run_id = run),
                        'monday'))) % 7 + 1
    FROM pg_catalog.generate_series(1, 7) weekday ORDER BY weekday);
COMMENT ON FUNCTION _gasched_day_order(bigint) IS 'internal: for each ISO weekday, its place in a run''s week, from 1';

GRANT SELECT ON gasched_runs, gasched_assignments, gasched_history, gasched_violations,
    gasched_enrolments, gasched_run_slots, gasched_run_rooms, gasched_run_lecturers,
    gasched_run_events, gasched_run_term_days TO PUBLIC;

