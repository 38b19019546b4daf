-- Stored runs. The tables are closed to everyone; the views below show each role its own runs.
-- Row-level security would do the same, but would stop a backup role from dumping them.

CREATE SEQUENCE _gasched.run_id;

CREATE TABLE _gasched.runs (
    run_id bigint PRIMARY KEY,
    problem text NOT NULL,
    status text NOT NULL,
    hard_violations bigint,
    soft_cost bigint,
    lower_bound bigint,
    params jsonb NOT NULL,
    owner name NOT NULL,
    started_at timestamptz,
    finished_at timestamptz,
    seconds double precision,
    load_seconds double precision,
    valid_seconds double precision,
    work bigint,
    generations bigint,
    workers integer,
    stop_reason text,
    message text,
    inputs jsonb,
    warnings text[],
    settings jsonb
);

CREATE TABLE _gasched.assignments (
    run_id bigint NOT NULL,
    course_id text,
    defence_id text,
    meeting integer,
    slot_id text,
    weekday integer,
    date date,
    starts time,
    ends time,
    room_id text,
    seats integer,
    lecturer_ids text[],
    weeks integer[]
);

CREATE TABLE _gasched.history (
    run_id bigint NOT NULL,
    generation bigint NOT NULL,
    seconds double precision NOT NULL,
    best_cost bigint NOT NULL,
    mean_cost double precision NOT NULL,
    worst_cost bigint NOT NULL,
    hard_violations bigint NOT NULL,
    best_fitness double precision NOT NULL,
    diversity double precision NOT NULL
);

CREATE TABLE _gasched.violations (
    run_id bigint NOT NULL,
    rule text NOT NULL,
    hard boolean NOT NULL,
    cost bigint NOT NULL,
    course_ids text[],
    defence_ids text[],
    lecturer_ids text[],
    student_ids text[],
    room_id text,
    slot_id text,
    message text NOT NULL
);

CREATE TABLE _gasched.enrolments (
    run_id bigint NOT NULL,
    student_id text NOT NULL,
    course_id text NOT NULL,
    headcount integer NOT NULL
);

-- The input as it was solved, so that reports outlive changes to it.

CREATE TABLE _gasched.slots (
    run_id bigint NOT NULL,
    slot_id text NOT NULL,
    weekday integer NOT NULL,
    date date,
    starts time NOT NULL,
    ends time NOT NULL
);

CREATE TABLE _gasched.rooms (
    run_id bigint NOT NULL,
    room_id text NOT NULL,
    capacity integer NOT NULL,
    building text
);

CREATE TABLE _gasched.lecturers (
    run_id bigint NOT NULL,
    lecturer_id text NOT NULL,
    name text,
    min_load double precision,
    max_load double precision
);

CREATE TABLE _gasched.events (
    run_id bigint NOT NULL,
    course_id text,
    defence_id text,
    name text,
    subject_id text,
    size bigint,
    credits double precision,
    difficulty integer,
    student_ids text[] NOT NULL,
    headcounts integer[] NOT NULL,
    exam_minutes integer
);

COMMENT ON SEQUENCE _gasched.run_id IS 'internal: numbers the runs';
COMMENT ON TABLE _gasched.runs IS 'internal: read it through gasched_runs';
COMMENT ON TABLE _gasched.assignments IS 'internal: read it through gasched_assignments';
COMMENT ON TABLE _gasched.history IS 'internal: read it through gasched_history';
COMMENT ON TABLE _gasched.violations IS 'internal: read it through gasched_violations';
COMMENT ON TABLE _gasched.enrolments IS 'internal: read it through gasched_enrolments';
COMMENT ON TABLE _gasched.slots IS 'internal: the slots of each run';
COMMENT ON TABLE _gasched.rooms IS 'internal: the rooms of each run, with the capacity that applied';
COMMENT ON TABLE _gasched.lecturers IS 'internal: the lecturers of each run';
COMMENT ON TABLE _gasched.events IS 'internal: the courses or defences of each run, with their students';

SELECT pg_catalog.pg_extension_config_dump('_gasched.run_id', '');
SELECT pg_catalog.pg_extension_config_dump('_gasched.runs', $$WHERE status <> 'queued'$$);

-- A run's parts have no foreign key to it: pg_restore -j loads an extension's tables in any order.
CREATE FUNCTION _gasched.run_parts() RETURNS text[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ARRAY['_gasched.assignments', '_gasched.history', '_gasched.violations',
             '_gasched.enrolments', '_gasched.slots', '_gasched.rooms', '_gasched.lecturers',
             '_gasched.events'];
COMMENT ON FUNCTION _gasched.run_parts() IS 'internal: the tables that hold the parts of a run';

DO $$
DECLARE
    part text;
BEGIN
    FOREACH part IN ARRAY _gasched.run_parts() LOOP
        EXECUTE pg_catalog.format('CREATE INDEX ON %s (run_id)', part);
        -- Without a key, a publication FOR ALL TABLES would forbid deleting a run.
        EXECUTE pg_catalog.format('ALTER TABLE %s REPLICA IDENTITY FULL', part);
        PERFORM pg_catalog.pg_extension_config_dump(part::pg_catalog.regclass, '');
    END LOOP;
END
$$;

CREATE FUNCTION _gasched.delete_parts() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    part text;
BEGIN
    FOREACH part IN ARRAY _gasched.run_parts() LOOP
        EXECUTE format('DELETE FROM %s WHERE run_id = $1', part) USING OLD.run_id;
    END LOOP;
    RETURN OLD;
END
$$;
COMMENT ON FUNCTION _gasched.delete_parts() IS 'internal: deletes the parts of a deleted run';

CREATE TRIGGER delete_parts BEFORE DELETE ON _gasched.runs
FOR EACH ROW EXECUTE FUNCTION _gasched.delete_parts();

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
SELECT * FROM _gasched.assignments WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_assignments IS 'the rows of your runs';

CREATE VIEW gasched_history WITH (security_barrier) AS
SELECT * FROM _gasched.history WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_history IS 'cost and fitness by generation, at most 256 rows a run';

CREATE VIEW gasched_violations WITH (security_barrier) AS
SELECT * FROM _gasched.violations WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_violations IS 'every broken rule of your runs; the costs add up to the run''s';

CREATE VIEW gasched_enrolments WITH (security_barrier) AS
SELECT * FROM _gasched.enrolments WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_enrolments IS 'the classes suggested to each student who made requests';

CREATE VIEW gasched_run_slots WITH (security_barrier) AS
SELECT * FROM _gasched.slots WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_run_slots IS 'the slots as your runs read them';

CREATE VIEW gasched_run_rooms WITH (security_barrier) AS
SELECT * FROM _gasched.rooms WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_run_rooms IS 'the rooms as your runs read them';

CREATE VIEW gasched_run_lecturers WITH (security_barrier) AS
SELECT * FROM _gasched.lecturers WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_run_lecturers IS 'the lecturers as your runs read them';

CREATE VIEW gasched_run_events WITH (security_barrier) AS
SELECT * FROM _gasched.events WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_run_events IS 'the courses or defences, with their students, as your runs read them';

GRANT SELECT ON gasched_runs, gasched_assignments, gasched_history, gasched_violations,
    gasched_enrolments, gasched_run_slots, gasched_run_rooms, gasched_run_lecturers,
    gasched_run_events TO PUBLIC;

