-- What each lecturer has been given.

CREATE FUNCTION _gasched_lecturer_loads(run bigint,
    OUT lecturer_id text, OUT name text, OUT load double precision, OUT min_load double precision,
    OUT max_load double precision, OUT courses bigint, OUT subjects bigint, OUT defences bigint,
    OUT hours numeric, OUT days bigint)
RETURNS SETOF record
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH duties AS MATERIALIZED (
        SELECT unnest(s.lecturer_ids) AS lecturer_id, s.course_id, s.defence_id,
               COALESCE(s.subject_id, s.course_id) AS subject_id, s.credits, s.weekday, s.date,
               s.starts, s.ends, s.weeks, s.room_ids
        FROM _gasched_sittings(run) s
    ), loads AS (
        SELECT e.lecturer_id, sum(COALESCE(e.credits, 1)::numeric) AS load,
               count(e.course_id) AS courses, count(DISTINCT e.subject_id) AS subjects,
               count(e.defence_id) AS defences
        FROM (SELECT DISTINCT d.lecturer_id, d.course_id, d.defence_id, d.subject_id, d.credits
              FROM duties d) e
        GROUP BY e.lecturer_id
    ), times AS (
        SELECT d.lecturer_id, extract(epoch FROM sum(d.ends - d.starts)) / 3600 AS hours,
               count(DISTINCT COALESCE(d.date - '2000-01-01', d.weekday)) AS days
        -- A joint class is listed for each of its courses, and taught once.
        FROM (SELECT DISTINCT j.lecturer_id, j.weekday, j.date, j.starts, j.ends, j.weeks, j.room_ids
              FROM duties j) d
        GROUP BY d.lecturer_id
    )
    SELECT l.lecturer_id, l.name, COALESCE(o.load, 0)::double precision, l.min_load, l.max_load,
           COALESCE(o.courses, 0), COALESCE(o.subjects, 0), COALESCE(o.defences, 0),
           round(COALESCE(t.hours, 0), 2), COALESCE(t.days, 0)
    FROM gasched_run_lecturers l
    LEFT JOIN loads o USING (lecturer_id) LEFT JOIN times t USING (lecturer_id)
    WHERE l.run_id = run;
END;
COMMENT ON FUNCTION _gasched_lecturer_loads(bigint) IS 'internal: gasched_lecturer_loads for one run';

CREATE VIEW gasched_lecturer_loads AS
SELECT r.run_id, l.* FROM gasched_runs r, _gasched_lecturer_loads(r.run_id) l;
COMMENT ON VIEW gasched_lecturer_loads IS
    'for each lecturer, the load against its limits, and the courses, defences, hours and days';
GRANT SELECT ON gasched_lecturer_loads TO PUBLIC;
