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

-- It stays in the database's encoding, as not every text can be converted to another.
CREATE FUNCTION _gasched_natural(id text) RETURNS bytea
LANGUAGE sql STABLE PARALLEL SAFE
RETURN convert_to(regexp_replace(regexp_replace(id COLLATE "C", '[0-9]+', E'00000000000\\&', 'g'),
                                 '0*([0-9]{12})', E'\\1', 'g') || ' ' || id, getdatabaseencoding());
COMMENT ON FUNCTION _gasched_natural(text) IS 'internal: a sort key that puts R2 before R10';

CREATE TYPE _gasched_sitting AS (
    course_id text,
    defence_id text,
    name text,
    subject_id text,
    size bigint,
    credits double precision,
    meeting integer,
    slot_id text,
    weekday integer,
    date date,
    starts time,
    ends time,
    weeks integer[],
    room_ids text[],
    seats bigint[],
    lecturer_ids text[],
    student_ids text[],
    headcounts integer[],
    joint_id text
);
COMMENT ON TYPE _gasched_sitting IS
    'internal: one meeting, exam, defence or staffed course, with all its rooms and people';

CREATE FUNCTION _gasched_shares(size bigint, room_ids text[], capacities jsonb) RETURNS bigint[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ARRAY(
    SELECT (div(size * sum(r.seats) OVER so_far, sum(r.seats) OVER ())
            - div(size * (sum(r.seats) OVER so_far - r.seats), sum(r.seats) OVER ()))::bigint
    FROM (SELECT u.place, greatest((capacities ->> u.id)::numeric, 1) AS seats
          FROM unnest(room_ids) WITH ORDINALITY u (id, place)) r
    WINDOW so_far AS (ORDER BY r.place) ORDER BY r.place);
COMMENT ON FUNCTION _gasched_shares(bigint, text[], jsonb) IS
    'internal: the students of a meeting in several rooms, dealt to those by their capacities';

CREATE FUNCTION _gasched_sittings(run bigint, selection jsonb DEFAULT '{}')
RETURNS SETOF _gasched_sitting
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH enrolled AS MATERIALIZED (
        SELECT n.course_id, array_agg(n.student_id) AS student_ids,
               array_agg(n.headcount) AS headcounts
        FROM gasched_enrolments n WHERE n.run_id = run GROUP BY n.course_id
    ), requested AS MATERIALIZED (
        SELECT DISTINCT e.subject_id
        FROM gasched_run_events e JOIN enrolled USING (course_id) WHERE e.run_id = run
    ), events AS MATERIALIZED (
        SELECT COALESCE(e.course_id, e.defence_id) AS event_id, e.subject_id, e.credits, e.joint_id,
               e.timeless, e.supervisor_ids, e.exam_minutes, e.paper_minutes,
               COALESCE(e.name, CASE WHEN e.course_id IS NULL THEN e.student_ids[1] END) AS name,
               -- A class that takes requests has a size to fill; who comes is what counts.
               CASE WHEN e.subject_id IN (SELECT r.subject_id FROM requested r)
                    THEN (SELECT COALESCE(sum(h), 0) FROM unnest(e.headcounts || n.headcounts) h)
                    ELSE e.size END AS size,
               e.student_ids || n.student_ids AS student_ids, e.headcounts || n.headcounts AS headcounts
        FROM gasched_run_events e LEFT JOIN enrolled n USING (course_id)
        WHERE e.run_id = run
          AND (NOT selection ? 'student' OR selection ->> 'student' = ANY (e.student_ids || n.student_ids))
          AND (NOT selection ? 'course' OR selection ->> 'course' = e.course_id)
    ), parts AS (
        -- The sort key is dear, and only an event in several rooms has any to sort.
        SELECT a.*, CASE WHEN count(*) OVER (PARTITION BY a.course_id, a.defence_id, a.meeting) > 1
                         THEN _gasched_natural(a.room_id) END AS room_order
        FROM gasched_assignments a
        WHERE a.run_id = run AND COALESCE(a.course_id, a.defence_id) IN (SELECT e.event_id FROM events e)
          AND (NOT selection ? 'lecturer' OR selection ->> 'lecturer' = ANY (a.lecturer_ids))
    ), placed AS MATERIALIZED (
        SELECT a.course_id, a.defence_id, a.meeting, a.slot_id, a.weekday, a.date, a.starts, a.ends,
               a.weeks, COALESCE(a.lecturer_ids, '{}') AS lecturer_ids,
               array_remove(array_agg(a.room_id ORDER BY a.room_order), NULL) AS room_ids,
               array_remove(array_agg(a.seats::bigint ORDER BY a.room_order), NULL) AS seats
        FROM parts a GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9, 10
        UNION ALL
        SELECT e.event_id, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, e.supervisor_ids, '{}', '{}'
        FROM events e
        WHERE e.timeless AND (NOT selection ? 'lecturer' OR selection ->> 'lecturer' = ANY (e.supervisor_ids))
    )
    SELECT p.course_id, p.defence_id,
           CASE WHEN cardinality(e.paper_minutes) > 1
                THEN concat_ws(', ', NULLIF(e.name, p.course_id), 'paper ' || p.meeting) ELSE e.name END,
           e.subject_id, e.size, e.credits, p.meeting, p.slot_id, p.weekday, p.date, p.starts,
           _gasched_paper_end(p.starts, p.ends, p.meeting, e.exam_minutes, e.paper_minutes),
           p.weeks, p.room_ids,
           CASE WHEN p.seats <> '{}' OR p.room_ids = '{}' THEN p.seats
                WHEN cardinality(p.room_ids) = 1 THEN ARRAY[e.size]
                ELSE _gasched_shares(e.size, p.room_ids, (SELECT jsonb_object_agg(r.room_id, r.capacity)
                                                          FROM gasched_run_rooms r WHERE r.run_id = run)) END,
           p.lecturer_ids, e.student_ids, e.headcounts, e.joint_id
    FROM placed p JOIN events e ON e.event_id = COALESCE(p.course_id, p.defence_id)
    WHERE NOT selection ? 'room' OR selection ->> 'room' = ANY (p.room_ids);
END;
COMMENT ON FUNCTION _gasched_sittings(bigint, jsonb) IS
    'internal: the events of a run, or those of one student, lecturer, room or course';

CREATE FUNCTION _gasched_has_patterns(run bigint) RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE
RETURN EXISTS (SELECT FROM gasched_assignments a WHERE a.run_id = run AND a.slot_id IS NULL AND a.starts IS NOT NULL);
COMMENT ON FUNCTION _gasched_has_patterns(bigint) IS 'internal: does a class of a run have a time pattern?';

-- The times of patterns overlap, so such a run's week is cut into equal steps: on each day that has a
-- class or a slot, from the earliest to the latest of any day. An event takes a step if it is under way
-- at `moment`, which two that follow each other never both are.
CREATE FUNCTION _gasched_divisions(run bigint, minutes integer)
RETURNS TABLE (slot_id text, weekday integer, date date, starts time, ends time, moment time)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    WITH times AS MATERIALIZED (
        SELECT t.weekday, extract(epoch FROM t.starts) / 60 AS starts, extract(epoch FROM t.ends) / 60 AS ends
        FROM (SELECT a.weekday, a.starts, a.ends FROM gasched_assignments a WHERE a.run_id = run
              UNION SELECT s.weekday, s.starts, s.ends FROM gasched_run_slots s WHERE s.run_id = run) t
        WHERE _gasched_has_patterns(run)
    ), steps AS (
        SELECT minutes * generate_series(floor(min(t.starts) / minutes)::integer,
                                         ceil(max(t.ends) / minutes)::integer - 1) AS opens,
               array_agg(DISTINCT t.weekday) AS weekdays
        FROM times t
    )
    SELECT s.weekday || ' ' || s.opens, s.weekday, NULL::date, make_time(s.opens / 60, s.opens % 60, 0),
           make_time((s.opens + minutes) / 60, (s.opens + minutes) % 60, 0),
           '00:00'::time + make_interval(secs => 60 * s.opens + 30 * minutes - 1)
    FROM (SELECT steps.opens, unnest(steps.weekdays) AS weekday FROM steps) s
    UNION ALL
    SELECT s.slot_id, s.weekday, s.date, s.starts, s.ends, s.starts
    FROM gasched_run_slots s WHERE s.run_id = run AND NOT EXISTS (TABLE times);
END;
COMMENT ON FUNCTION _gasched_divisions(bigint, integer) IS
    'internal: the slots of a run, or where it has time patterns, steps of so many minutes';
