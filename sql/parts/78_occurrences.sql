-- Each real meeting, exam and defence, on its date.

-- It serves the readers of a published timetable too, so the views check the caller's rights.
CREATE FUNCTION _gasched.occurrences(run bigint)
RETURNS TABLE (course_id text, meeting integer, date date, starts time, ends time, room_id text,
               defence_id text, week integer, lecturer_ids text[], joint_id text)
LANGUAGE sql STABLE PARALLEL SAFE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH placed AS MATERIALIZED (
        SELECT a.course_id, a.meeting, a.weekday, a.date, a.weeks, a.starts,
               _gasched_paper_end(a.starts, a.ends, a.meeting, e.exam_minutes, e.paper_minutes) AS ends,
               a.room_id, a.defence_id, a.lecturer_ids, e.joint_id
        FROM _gasched.stored_assignments a
        LEFT JOIN _gasched.stored_events e ON e.run_id = run AND e.course_id = a.course_id
        WHERE a.run_id = run
    )
    SELECT p.course_id, p.meeting, p.date, p.starts, p.ends, p.room_id, p.defence_id, NULL, p.lecturer_ids, p.joint_id
    FROM placed p WHERE p.date IS NOT NULL
    UNION ALL
    SELECT p.course_id, p.meeting, d.date, p.starts, p.ends, p.room_id, p.defence_id, d.week, p.lecturer_ids, p.joint_id
    FROM placed p JOIN _gasched.stored_term_days d ON d.runs_as = p.weekday AND COALESCE(d.week = ANY (p.weeks), true)
    WHERE d.run_id = run;
END;
COMMENT ON FUNCTION _gasched.occurrences(bigint) IS 'internal: gasched_occurrences for one run';

CREATE VIEW gasched_occurrences WITH (security_barrier) AS
SELECT r.run_id, o.* FROM gasched_runs r, _gasched.occurrences(r.run_id) o;
COMMENT ON VIEW gasched_occurrences IS 'a row for each date and room of each meeting, exam or defence of your runs';

CREATE VIEW gasched_timetable_occurrences WITH (security_barrier) AS
SELECT t.name, t.run_id, o.* FROM _gasched_readable t, _gasched.occurrences(t.run_id) o;
COMMENT ON VIEW gasched_timetable_occurrences IS 'the occurrences of each published timetable that you may read';

GRANT SELECT ON gasched_occurrences, gasched_timetable_occurrences TO PUBLIC;
