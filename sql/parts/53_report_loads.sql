-- What each lecturer has been given.

CREATE FUNCTION _gasched_lecturer_loads(run bigint,
    OUT lecturer_id text, OUT name text, OUT load double precision, OUT min_load double precision,
    OUT max_load double precision, OUT courses bigint, OUT subjects bigint, OUT defences bigint,
    OUT hours numeric, OUT days bigint)
RETURNS SETOF record
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH given AS MATERIALIZED (
        SELECT unnest(s.lecturer_ids) AS lecturer_id, s.course_id, s.defence_id,
               COALESCE(s.subject_id, s.course_id) AS subject_id, s.credits, s.weekday, s.date,
               s.starts, s.ends, s.weeks, s.room_ids, s.joint_id, s.meeting
        FROM _gasched_sittings(run) s
    ), joint AS (
        SELECT e.joint_id, max(e.credits) AS credits
        FROM gasched_run_events e WHERE e.run_id = run AND e.joint_id IS NOT NULL GROUP BY e.joint_id
    ), shares AS (
        SELECT e.course_id, s.key AS lecturer_id, s.value::numeric AS share
        FROM gasched_run_events e, jsonb_each_text(e.shares) s WHERE e.run_id = run
    ), loads AS (
        SELECT e.lecturer_id,
               sum(round(COALESCE(j.credits, e.credits, 1)::numeric * e.share, 2))
                   FILTER (WHERE e.joint_id IS NULL OR e.nth = 1) AS load,
               count(e.course_id) AS courses, count(DISTINCT e.subject_id) AS subjects,
               count(e.defence_id) AS defences
        FROM (SELECT DISTINCT d.lecturer_id, d.course_id, d.defence_id, d.subject_id, d.credits, d.joint_id,
                     COALESCE(s.share, 1) AS share,
                     dense_rank() OVER (PARTITION BY d.lecturer_id, d.joint_id
                                        ORDER BY COALESCE(s.share, 1) DESC, d.course_id) AS nth
              FROM given d LEFT JOIN shares s USING (course_id, lecturer_id)) e
        LEFT JOIN joint j USING (joint_id)
        GROUP BY e.lecturer_id
    ), held AS MATERIALIZED (
        SELECT d.lecturer_id, COALESCE(d.date - '2000-01-01', d.weekday) AS day, d.starts,
               d.ends, d.weeks, d.room_ids, d.joint_id, d.meeting,
               row_number() OVER (ORDER BY d.ends DESC, cardinality(d.weeks) DESC, d.weeks) AS place
        FROM given d
    ), times AS (
        SELECT d.lecturer_id, extract(epoch FROM sum(d.ends - d.starts)) / 3600 AS hours,
               count(DISTINCT d.day) AS days
        FROM held d
        -- A joint class is listed for each of its courses, with that course's weeks, and taught once.
        WHERE NOT EXISTS (
            SELECT FROM held j
            WHERE (j.lecturer_id, j.day, j.starts, j.joint_id) = (d.lecturer_id, d.day, d.starts, d.joint_id)
              AND j.place < d.place AND j.meeting IS NOT DISTINCT FROM d.meeting)
        -- Runs of 0.1.0 have no joint_id, and show a joint class only by its time and room.
        AND NOT EXISTS (
            SELECT FROM held j
            WHERE (j.lecturer_id, j.day, j.starts, j.room_ids) = (d.lecturer_id, d.day, d.starts, d.room_ids)
              AND j.place < d.place AND COALESCE(j.weeks && d.weeks, true))
        GROUP BY d.lecturer_id
    )
    SELECT l.lecturer_id, l.name, COALESCE(o.load, 0)::double precision, l.min_load, l.max_load,
           COALESCE(o.courses, 0), COALESCE(o.subjects, 0), COALESCE(o.defences, 0),
           round(COALESCE(t.hours, 0), 2), COALESCE(t.days, 0)
    FROM gasched_run_lecturers l
    LEFT JOIN loads o USING (lecturer_id) LEFT JOIN times t USING (lecturer_id)
    WHERE l.run_id = run;
END;
COMMENT ON FUNCTION _gasched_lecturer_loads(bigint) IS 'internal: gasched_lecturer_loads for one run, without duties';

CREATE FUNCTION _gasched_loads_and_duties(run bigint)
RETURNS TABLE (lecturer_id text, name text, load double precision, min_load double precision,
               max_load double precision, courses bigint, subjects bigint, defences bigint, hours numeric,
               days bigint, duties bigint, duty_hours numeric, duty_days bigint)
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    SELECT l.*, COALESCE(t.duties, 0), round(COALESCE(t.hours, 0), 2), COALESCE(t.days, 0)
    FROM _gasched_lecturer_loads(run) l LEFT JOIN (
        SELECT d.lecturer_id, count(*) AS duties, extract(epoch FROM sum(d.ends - d.starts)) / 3600 AS hours,
               count(DISTINCT (d.weekday, d.date)) AS days
        FROM (SELECT unnest(s.lecturer_ids) AS lecturer_id, s.* FROM _gasched_duties(run) s) d
        GROUP BY d.lecturer_id) t USING (lecturer_id);
END;
COMMENT ON FUNCTION _gasched_loads_and_duties(bigint) IS 'internal: gasched_lecturer_loads for one run';

CREATE VIEW gasched_lecturer_loads AS
SELECT r.run_id, l.* FROM gasched_runs r, _gasched_loads_and_duties(r.run_id) l;
COMMENT ON VIEW gasched_lecturer_loads IS
    'for each lecturer, the load against its limits, and the courses, defences, hours, days and duties';
GRANT SELECT ON gasched_lecturer_loads TO PUBLIC;
