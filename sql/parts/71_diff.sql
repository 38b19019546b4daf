-- What moved between two runs.

CREATE VIEW _gasched_placements AS
SELECT run_id, course_id, defence_id, meeting, slot_id, weekday, date, starts, ends, weeks,
       COALESCE(pg_catalog.array_agg(room_id ORDER BY room_id) FILTER (WHERE room_id IS NOT NULL),
                '{}') AS room_ids,
       ARRAY(SELECT pg_catalog.unnest(lecturer_ids) ORDER BY 1) AS lecturer_ids,
       COALESCE(course_id, defence_id) AS event,
       ROW(weekday, date, starts, ends, weeks)::text AS period
FROM gasched_assignments a
GROUP BY run_id, course_id, defence_id, meeting, slot_id, weekday, date, starts, ends, weeks,
         a.lecturer_ids;
COMMENT ON VIEW _gasched_placements IS 'internal: one row for each event of your runs';
GRANT SELECT ON _gasched_placements TO PUBLIC;

CREATE FUNCTION _gasched_check_comparable(a gasched_runs, b gasched_runs) RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF a.problem <> b.problem THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'run %s solves the %s problem and run %s the %s problem',
            a.run_id, a.problem, b.run_id, b.problem);
    END IF;
END
$$;
COMMENT ON FUNCTION _gasched_check_comparable(gasched_runs, gasched_runs) IS
    'internal: refuses two runs of different problems';

-- Two meetings of a course that only traded numbers have not moved: those at the same time in the same
-- weeks are paired first, and the rest in their order.
CREATE FUNCTION _gasched.differences(run_a bigint, run_b bigint)
RETURNS TABLE (
    course_id text, defence_id text, meeting integer, change text,
    old_slot_id text, new_slot_id text, old_weekday integer, new_weekday integer,
    old_date date, new_date date, old_starts time, new_starts time, old_ends time, new_ends time,
    old_weeks integer[], new_weeks integer[],
    old_room_ids text[], new_room_ids text[], old_lecturer_ids text[], new_lecturer_ids text[])
LANGUAGE sql STABLE SET jit = off
BEGIN ATOMIC
    WITH placed AS (
        SELECT p.*,
               row_number() OVER (PARTITION BY side, event, period ORDER BY room_ids, meeting) AS nth
        FROM (SELECT *, 'old' AS side FROM _gasched_placements WHERE run_id = run_a
              UNION ALL
              SELECT *, 'new' FROM _gasched_placements WHERE run_id = run_b) p
    ), marked AS (
        SELECT *, count(*) OVER (PARTITION BY event, period, nth) = 2 AS stayed FROM placed
    ), paired AS (
        SELECT *, row_number() OVER (
                      PARTITION BY side, event, stayed
                      ORDER BY CASE WHEN stayed THEN period END, CASE WHEN stayed THEN nth END,
                               meeting) AS pair
        FROM marked
    )
    SELECT coalesce(b.course_id, a.course_id), coalesce(b.defence_id, a.defence_id),
           coalesce(b.meeting, a.meeting),
           CASE WHEN a.event IS NULL THEN 'added'
                WHEN b.event IS NULL THEN 'removed'
                WHEN a.period <> b.period THEN 'time'
                WHEN a.lecturer_ids <> b.lecturer_ids THEN 'lecturer'
                ELSE 'room' END,
           a.slot_id, b.slot_id, a.weekday, b.weekday, a.date, b.date, a.starts, b.starts,
           a.ends, b.ends, a.weeks, b.weeks, a.room_ids, b.room_ids, a.lecturer_ids, b.lecturer_ids
    FROM (SELECT * FROM paired WHERE side = 'old') a
    FULL JOIN (SELECT * FROM paired WHERE side = 'new') b USING (event, stayed, pair)
    WHERE (a.period, a.room_ids, a.lecturer_ids) IS DISTINCT FROM (b.period, b.room_ids, b.lecturer_ids)
    ORDER BY 1, 2, 3;
END;
COMMENT ON FUNCTION _gasched.differences(bigint, bigint) IS 'internal: see gasched_diff';

-- Volatile, so that it sees a run that its own arguments made.
CREATE FUNCTION gasched_diff(run_a bigint, run_b bigint)
RETURNS TABLE (
    course_id text, defence_id text, meeting integer, change text,
    old_slot_id text, new_slot_id text, old_weekday integer, new_weekday integer,
    old_date date, new_date date, old_starts time, new_starts time, old_ends time, new_ends time,
    old_weeks integer[], new_weeks integer[],
    old_room_ids text[], new_room_ids text[], old_lecturer_ids text[], new_lecturer_ids text[])
LANGUAGE sql
BEGIN ATOMIC
    SELECT _gasched_check_comparable(_gasched_reported_run(run_a), _gasched_reported_run(run_b));
    SELECT * FROM _gasched.differences(run_a, run_b);
END;
COMMENT ON FUNCTION gasched_diff(bigint, bigint) IS
    'the events that were added, removed, or given another time, lecturer or room between two runs';
