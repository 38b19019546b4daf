-- Stored runs. The tables are closed to everyone; views show each role its own runs. Row-level
-- security would do the same, but would stop a backup role from dumping them.
--
-- A mend is nearly the same as its baseline, so it stores only the rows that differ. They go under
-- the id of the first run of its line, which is its stored_in. A row there belongs to the runs of
-- that line from added_in (NULL: from the first) up to, and without, removed_in.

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
    settings jsonb,
    stored_in bigint,
    revision bigint,
    revised_at timestamptz,
    n_events bigint, -- see _gasched.extent
    n_places bigint
);
CREATE INDEX ON _gasched.runs (stored_in) WHERE stored_in IS NOT NULL;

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
    weeks integer[],
    added_in bigint,
    removed_in bigint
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
    diversity double precision NOT NULL,
    added_in bigint,
    removed_in bigint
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
    message text NOT NULL,
    added_in bigint,
    removed_in bigint
);

CREATE TABLE _gasched.enrolments (
    run_id bigint NOT NULL,
    student_id text NOT NULL,
    course_id text NOT NULL,
    headcount integer NOT NULL,
    added_in bigint,
    removed_in bigint
);

-- Those who sit one paper in one room. NULL for headcounts is 1 each, and for extra_seconds none.
-- `apart` marks a room that they have for an accommodation.
CREATE TABLE _gasched.seats (
    run_id bigint NOT NULL,
    course_id text NOT NULL,
    meeting integer,
    room_id text,
    weekday integer NOT NULL,
    date date,
    starts time NOT NULL,
    ends time NOT NULL,
    apart boolean NOT NULL,
    student_ids text[] NOT NULL,
    headcounts integer[],
    extra_seconds integer[],
    added_in bigint,
    removed_in bigint
);

CREATE TABLE _gasched.duties (
    run_id bigint NOT NULL,
    slot_id text NOT NULL,
    room_id text NOT NULL,
    lecturer_id text NOT NULL,
    added_in bigint,
    removed_in bigint
);

-- The input as it was solved, so that reports outlive changes to it.

CREATE TABLE _gasched.slots (
    run_id bigint NOT NULL,
    slot_id text NOT NULL,
    weekday integer NOT NULL,
    date date,
    starts time NOT NULL,
    ends time NOT NULL,
    added_in bigint,
    removed_in bigint
);

CREATE TABLE _gasched.term_days (
    run_id bigint NOT NULL,
    date date NOT NULL,
    week integer NOT NULL,
    runs_as integer NOT NULL,
    added_in bigint,
    removed_in bigint
);

CREATE TABLE _gasched.rooms (
    run_id bigint NOT NULL,
    room_id text NOT NULL,
    capacity integer NOT NULL,
    building text,
    added_in bigint,
    removed_in bigint,
    name text
);

CREATE TABLE _gasched.lecturers (
    run_id bigint NOT NULL,
    lecturer_id text NOT NULL,
    name text,
    min_load double precision,
    max_load double precision,
    added_in bigint,
    removed_in bigint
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
    exam_minutes integer,
    added_in bigint,
    removed_in bigint,
    supervisor_ids text[], -- of a defence; or the lecturers of a class without a time
    joint_id text, -- the first course of its joint class; NULL for a course alone
    size_given boolean,
    shares jsonb, -- by lecturer, for those who bear less than all its credits
    part text,
    timeless boolean, -- a class of a course run that needs no time, and so has no assignment
    paper_minutes integer[], -- where it has exam_papers; 0 for one that fills its slot
    exact_difficulty double precision, -- where that is no whole number
    department text
);

COMMENT ON SEQUENCE _gasched.run_id IS 'internal: numbers the runs';
COMMENT ON TABLE _gasched.runs IS 'internal: read it through gasched_runs';
COMMENT ON TABLE _gasched.assignments IS 'internal: read it through gasched_assignments';
COMMENT ON TABLE _gasched.history IS 'internal: read it through gasched_history';
COMMENT ON TABLE _gasched.violations IS 'internal: read it through gasched_violations';
COMMENT ON TABLE _gasched.enrolments IS 'internal: read it through gasched_enrolments';
COMMENT ON TABLE _gasched.seats IS 'internal: read it through gasched_exam_seats';
COMMENT ON TABLE _gasched.duties IS 'internal: read it through gasched_invigilation';
COMMENT ON TABLE _gasched.term_days IS 'internal: the teaching days of each run';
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
             '_gasched.events', '_gasched.seats', '_gasched.duties', '_gasched.term_days'];
COMMENT ON FUNCTION _gasched.run_parts() IS 'internal: the tables that hold the parts of a run';

DO $$
DECLARE
    part text;
BEGIN
    FOREACH part IN ARRAY _gasched.run_parts() LOOP
        EXECUTE pg_catalog.format('CREATE INDEX IF NOT EXISTS %s_run_id_idx ON %s (run_id)',
                                  pg_catalog.split_part(part, '.', 2), part);
        -- Without a key, a publication FOR ALL TABLES would forbid deleting a run.
        EXECUTE pg_catalog.format('ALTER TABLE %s REPLICA IDENTITY FULL', part);
        PERFORM pg_catalog.pg_extension_config_dump(part::pg_catalog.regclass, '');
    END LOOP;
END
$$;

CREATE FUNCTION _gasched.try_lock_line(first_run bigint) RETURNS boolean
LANGUAGE c STRICT AS 'MODULE_PATHNAME', 'gasched_try_lock_line';
COMMENT ON FUNCTION _gasched.try_lock_line(bigint) IS
    'internal: lets one transaction at a time add to or delete from a line of runs';
REVOKE EXECUTE ON FUNCTION _gasched.try_lock_line FROM PUBLIC;

-- While the line has other runs, its newest rows stay: a run that this snapshot misses may have them.
CREATE FUNCTION _gasched.delete_parts() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    line CONSTANT bigint := COALESCE(OLD.stored_in, OLD.run_id);
    others CONSTANT bigint[] := ARRAY(SELECT r.run_id FROM _gasched.runs r
                                      WHERE line IN (r.run_id, r.stored_in) AND r.run_id <> OLD.run_id);
    part text;
BEGIN
    IF others <> '{}' AND NOT _gasched.try_lock_line(line) THEN
        RETURN NULL;
    END IF;
    FOREACH part IN ARRAY _gasched.run_parts() LOOP
        EXECUTE format($sql$
            DELETE FROM %s WHERE run_id = $1 AND ($2 = '{}' OR removed_in IS NOT NULL AND NOT EXISTS (
                SELECT FROM unnest($2) other WHERE other >= COALESCE(added_in, 0) AND other < removed_in))
            $sql$, part) USING line, others;
    END LOOP;
    RETURN OLD;
END
$$;
COMMENT ON FUNCTION _gasched.delete_parts() IS 'internal: deletes the parts that only a deleted run had';

CREATE TRIGGER delete_parts BEFORE DELETE ON _gasched.runs
FOR EACH ROW EXECUTE FUNCTION _gasched.delete_parts();

-- _gasched.stored_<part> has every run's rows, wherever they are kept. A mend's are not found by a
-- join, which reports would plan as a scan of all runs' rows, since they forbid nested loops.
DO $$
DECLARE
    part text;
    view_name text;
    contents text;
BEGIN
    FOREACH part IN ARRAY _gasched.run_parts() LOOP
        view_name := pg_catalog.replace(part, '.', '.stored_');
        SELECT pg_catalog.string_agg(pg_catalog.format('(p).%I', a.attname), ', ' ORDER BY a.attnum)
        INTO contents FROM pg_catalog.pg_attribute a
        WHERE a.attrelid = part::pg_catalog.regclass AND a.attnum > 1
          AND a.attname NOT IN ('added_in', 'removed_in');
        EXECUTE pg_catalog.format($sql$
            CREATE OR REPLACE VIEW %1$s AS
            SELECT p.run_id, %3$s FROM %2$s p WHERE p.added_in IS NULL
            UNION ALL
            SELECT run_id, %3$s FROM (
                SELECT r.run_id, pg_catalog.unnest(ARRAY(
                    SELECT p FROM %2$s p
                    WHERE p.run_id = r.stored_in AND COALESCE(p.added_in <= r.run_id, true)
                      AND COALESCE(p.removed_in > r.run_id, true))) AS p
                FROM _gasched.runs r WHERE r.stored_in IS NOT NULL) mended;
            COMMENT ON VIEW %1$s IS 'internal: the rows of each run, for ids that _gasched.runs has'
            $sql$, view_name, part, contents);
    END LOOP;
END
$$;

CREATE FUNCTION _gasched.common_line(run_a bigint, run_b bigint) RETURNS bigint
LANGUAGE sql STABLE
RETURN (SELECT COALESCE(r.stored_in, r.run_id) FROM _gasched.runs r WHERE r.run_id = run_a
        INTERSECT
        SELECT COALESCE(r.stored_in, r.run_id) FROM _gasched.runs r WHERE r.run_id = run_b);
COMMENT ON FUNCTION _gasched.common_line(bigint, bigint) IS 'internal: the line that holds both runs, or NULL';

-- _gasched.unshared_<part>(a, b) has the rows of two runs, without those that are stored once for both.
-- So comparing two runs of a line takes as long as their differences, whatever their size.
DO $$
DECLARE
    part text;
BEGIN
    FOREACH part IN ARRAY '{assignments, enrolments, events, seats, duties}'::text[] LOOP
        EXECUTE pg_catalog.format($sql$
            CREATE INDEX IF NOT EXISTS %1$s_amended_idx ON _gasched.%1$s (run_id)
            WHERE added_in IS NOT NULL OR removed_in IS NOT NULL;
            CREATE OR REPLACE FUNCTION _gasched.unshared_%1$s(run_a bigint, run_b bigint)
            RETURNS SETOF _gasched.stored_%1$s LANGUAGE sql STABLE
            BEGIN ATOMIC
                SELECT CASE WHEN in_a THEN run_a ELSE run_b END, %2$s
                FROM (SELECT *, COALESCE(added_in <= run_a, true) AND COALESCE(removed_in > run_a, true) AS in_a,
                             COALESCE(added_in <= run_b, true) AND COALESCE(removed_in > run_b, true) AS in_b
                      FROM _gasched.%1$s
                      WHERE run_id = (SELECT _gasched.common_line(run_a, run_b))
                        AND (added_in IS NOT NULL OR removed_in IS NOT NULL)) amended
                WHERE in_a <> in_b
                UNION ALL
                SELECT * FROM _gasched.stored_%1$s
                WHERE run_id IN (run_a, run_b) AND (SELECT _gasched.common_line(run_a, run_b)) IS NULL;
            END;
            COMMENT ON FUNCTION _gasched.unshared_%1$s(bigint, bigint) IS 'internal: the rows in which two runs may differ'
            $sql$, part, (
                SELECT pg_catalog.string_agg(pg_catalog.quote_ident(a.attname), ', ' ORDER BY a.attnum)
                FROM pg_catalog.pg_attribute a
                WHERE a.attrelid = pg_catalog.to_regclass('_gasched.stored_' || part) AND a.attnum > 1));
    END LOOP;
END
$$;
