-- What moved between two runs.

CREATE VIEW _gasched.placements AS
SELECT run_id, course_id, defence_id, meeting, slot_id, weekday, date, starts, ends, weeks,
       COALESCE(pg_catalog.array_agg(room_id ORDER BY room_id) FILTER (WHERE room_id IS NOT NULL),
                '{}') AS room_ids,
       ARRAY(SELECT pg_catalog.unnest(lecturer_ids) ORDER BY 1) AS lecturer_ids,
       COALESCE(course_id, defence_id) AS event,
       ROW(weekday, date, starts, ends, weeks)::text AS period,
       pg_catalog.array_agg(seats ORDER BY room_id) AS seats
FROM _gasched.stored_assignments a
GROUP BY run_id, course_id, defence_id, meeting, slot_id, weekday, date, starts, ends, weeks,
         a.lecturer_ids;
COMMENT ON VIEW _gasched.placements IS 'internal: one row for each event of each run';

-- Nothing here reads it, but a dump from 0.1.0 may hold grants on it.
CREATE VIEW _gasched_placements WITH (security_barrier) AS
SELECT * FROM _gasched.placements WHERE run_id IN (SELECT run_id FROM gasched_runs);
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

-- Only the exams with a list that differs are taken apart into students.
CREATE FUNCTION _gasched.seat_differences(run_a bigint, run_b bigint)
RETURNS TABLE (
    student_id text, course_id text, meeting integer, old_weekday integer, new_weekday integer,
    old_date date, new_date date, old_starts time, new_starts time, old_ends time, new_ends time,
    old_room_ids text[], new_room_ids text[])
LANGUAGE sql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH changed AS MATERIALIZED (
        SELECT DISTINCT l.course_id FROM _gasched.unshared_seats(run_a, run_b) l
        GROUP BY l.course_id, l.meeting, l.room_id, l.weekday, l.date, l.starts, l.ends, l.student_ids, l.extra_seconds
        HAVING bool_or(l.run_id = run_a) <> bool_or(l.run_id = run_b)
    ), seats AS MATERIALIZED (
        SELECT s.run_id, s.student_id, s.course_id, s.meeting, COALESCE(s.meeting, 1) AS paper, s.weekday, s.date,
               s.starts, max(_gasched_later(s.ends, s.extra)) AS ends,
               array_remove(array_agg(s.room_id ORDER BY s.room_id), NULL) AS room_ids
        FROM (SELECT l.*, unnest(l.student_ids) AS student_id, unnest(l.extra_seconds) AS extra
              FROM _gasched.stored_seats l JOIN changed USING (course_id)
              WHERE l.run_id IN (run_a, run_b) AND EXISTS (TABLE changed)) s
        GROUP BY s.run_id, s.student_id, s.course_id, s.meeting, s.weekday, s.date, s.starts
    )
    SELECT student_id, course_id, COALESCE(b.meeting, a.meeting), a.weekday, b.weekday, a.date, b.date,
           a.starts, b.starts, a.ends, b.ends, a.room_ids, b.room_ids
    FROM (SELECT * FROM seats WHERE run_id = run_a) a
    FULL JOIN (SELECT * FROM seats WHERE run_id = run_b) b USING (student_id, course_id, paper)
    WHERE (a.weekday, a.date, a.starts, a.ends, a.room_ids)
          IS DISTINCT FROM (b.weekday, b.date, b.starts, b.ends, b.room_ids)
    ORDER BY 1, 2, 3;
END;
COMMENT ON FUNCTION _gasched.seat_differences(bigint, bigint) IS 'internal: see gasched_seat_diff';

-- By time, as the slots may have other ids.
CREATE FUNCTION _gasched.staffed_rooms(run bigint)
RETURNS TABLE (place text, slot_id text, weekday integer, date date, starts time, ends time, room_ids text[],
               lecturer_ids text[])
LANGUAGE sql STABLE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    SELECT ROW(t.weekday, t.date, t.starts, d.room_id)::text, t.slot_id, t.weekday, t.date, t.starts, t.ends,
           ARRAY[d.room_id], array_agg(d.lecturer_id ORDER BY d.lecturer_id)
    FROM _gasched.stored_duties d JOIN _gasched.stored_slots t USING (slot_id)
    WHERE d.run_id = run AND t.run_id = run GROUP BY t.slot_id, t.weekday, t.date, t.starts, t.ends, d.room_id;
END;
COMMENT ON FUNCTION _gasched.staffed_rooms(bigint) IS 'internal: the invigilators of each room and slot of a run';

-- Two meetings of a course that only traded numbers have not moved: those at the same time in the same
-- weeks are paired first, and the rest in their order. A paper is only itself. It serves mends too,
-- whatever the extension's owner may see in the views, so gasched_diff checks the caller's rights.
CREATE FUNCTION _gasched.differences(run_a bigint, run_b bigint)
RETURNS TABLE (
    course_id text, defence_id text, meeting integer, change text,
    old_slot_id text, new_slot_id text, old_weekday integer, new_weekday integer,
    old_date date, new_date date, old_starts time, new_starts time, old_ends time, new_ends time,
    old_weeks integer[], new_weeks integer[],
    old_room_ids text[], new_room_ids text[], old_lecturer_ids text[], new_lecturer_ids text[])
LANGUAGE sql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH differing AS MATERIALIZED (
        -- Most mends move nothing, and this is several times quicker than pairing.
        SELECT FROM _gasched.unshared_assignments(run_a, run_b) a
        GROUP BY a.course_id, a.defence_id, a.meeting, a.weekday, a.date, a.starts, a.ends, a.weeks,
                 a.room_id, a.seats, a.lecturer_ids
        HAVING count(*) = 1 LIMIT 1
    ), events AS MATERIALIZED (
        SELECT * FROM _gasched.unshared_events(run_a, run_b) e
        WHERE e.timeless OR e.exam_minutes IS NOT NULL OR e.paper_minutes IS NOT NULL
    ), lengths AS (
        SELECT e.run_id, e.course_id, e.exam_minutes, e.paper_minutes FROM _gasched.stored_events e
        WHERE e.run_id IN (run_a, run_b) AND (e.exam_minutes IS NOT NULL OR e.paper_minutes IS NOT NULL)
    ), reseated AS MATERIALIZED (
        SELECT DISTINCT s.course_id, COALESCE(s.meeting, 1) AS paper FROM _gasched.seat_differences(run_a, run_b) s
        WHERE s.old_starts IS NOT NULL AND s.new_starts IS NOT NULL
    ), timeless AS (
        SELECT e.run_id, e.course_id, ARRAY(SELECT unnest(e.supervisor_ids) ORDER BY 1) AS lecturer_ids
        FROM events e WHERE e.timeless
    ), placed AS (
        SELECT p.*, _gasched_paper_end(p.starts, p.ends, p.meeting, l.exam_minutes, l.paper_minutes) AS over,
               CASE WHEN l.paper_minutes IS NULL THEN 1 ELSE p.meeting END AS paper
        FROM (SELECT *, 'old' AS side FROM _gasched.placements WHERE run_id = run_a
              UNION ALL
              SELECT *, 'new' FROM _gasched.placements WHERE run_id = run_b) p
        LEFT JOIN lengths l USING (run_id, course_id)
        WHERE EXISTS (TABLE differing) OR EXISTS (TABLE reseated)
           OR EXISTS (SELECT FROM events e WHERE e.timeless IS NOT TRUE)
    ), numbered AS (
        SELECT *, row_number() OVER (PARTITION BY side, event, paper, period ORDER BY room_ids, meeting) AS nth
        FROM placed
    ), marked AS (
        SELECT *, count(*) OVER (PARTITION BY event, paper, period, nth) = 2 AS stayed FROM numbered
    ), paired AS (
        SELECT *, row_number() OVER (
                      PARTITION BY side, event, paper, stayed
                      ORDER BY CASE WHEN stayed THEN period END, CASE WHEN stayed THEN nth END,
                               meeting) AS pair
        FROM marked
    ), compared (course_id, defence_id, meeting, change) AS (
        SELECT coalesce(b.course_id, a.course_id), coalesce(b.defence_id, a.defence_id),
               coalesce(b.meeting, a.meeting),
               CASE WHEN a.event IS NULL THEN 'added'
                    WHEN b.event IS NULL THEN 'removed'
                    WHEN a.period <> b.period OR a.over <> b.over THEN 'time'
                    WHEN a.lecturer_ids <> b.lecturer_ids THEN 'lecturer'
                    WHEN a.room_ids <> b.room_ids THEN 'room'
                    WHEN (b.course_id, paper) IN (TABLE reseated) OR cardinality(a.room_ids) > 1 AND (
                        SELECT bool_or(s.was < s.now) AND bool_or(s.was > s.now)
                        FROM unnest(a.seats, b.seats) s (was, now)) THEN 'seats' END,
               a.slot_id, b.slot_id, a.weekday, b.weekday, a.date, b.date, a.starts, b.starts,
               CASE WHEN stayed AND a.over <> b.over THEN a.over ELSE a.ends END,
               CASE WHEN stayed AND a.over <> b.over THEN b.over ELSE b.ends END,
               a.weeks, b.weeks, a.room_ids, b.room_ids, a.lecturer_ids, b.lecturer_ids
        FROM (SELECT * FROM paired WHERE side = 'old') a
        FULL JOIN (SELECT * FROM paired WHERE side = 'new') b USING (event, paper, stayed, pair)
    )
    SELECT * FROM compared WHERE compared.change IS NOT NULL
    UNION ALL
    SELECT n.course_id, NULL, NULL, 'students', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
           NULL, NULL, NULL, NULL, NULL, NULL
    FROM (SELECT e.course_id FROM _gasched.unshared_enrolments(run_a, run_b) e
          GROUP BY e.course_id, e.student_id
          HAVING bool_or(e.run_id = run_a) <> bool_or(e.run_id = run_b)) n
    GROUP BY n.course_id
    UNION ALL
    SELECT course_id, NULL, NULL,
           CASE WHEN a.run_id IS NULL THEN 'added' WHEN b.run_id IS NULL THEN 'removed' ELSE 'lecturer' END,
           NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
           a.lecturer_ids, b.lecturer_ids
    FROM (SELECT * FROM timeless WHERE run_id = run_a) a
    FULL JOIN (SELECT * FROM timeless WHERE run_id = run_b) b USING (course_id)
    WHERE a.lecturer_ids IS DISTINCT FROM b.lecturer_ids
    UNION ALL
    SELECT NULL, NULL, NULL, 'duty', a.slot_id, b.slot_id, a.weekday, b.weekday, a.date, b.date, a.starts, b.starts,
           a.ends, b.ends, NULL, NULL, a.room_ids, b.room_ids, a.lecturer_ids, b.lecturer_ids
    FROM _gasched.staffed_rooms(run_a) a FULL JOIN _gasched.staffed_rooms(run_b) b USING (place)
    WHERE a.lecturer_ids IS DISTINCT FROM b.lecturer_ids
    UNION ALL
    SELECT NULL, NULL, NULL, 'term_day', NULL, NULL, a.runs_as, b.runs_as, a.date, b.date, NULL, NULL, NULL, NULL,
           NULLIF(ARRAY[a.week], '{NULL}'), NULLIF(ARRAY[b.week], '{NULL}'), NULL, NULL, NULL, NULL
    FROM (SELECT * FROM _gasched.stored_term_days WHERE run_id = run_a) a
    FULL JOIN (SELECT * FROM _gasched.stored_term_days WHERE run_id = run_b) b ON a.date = b.date
    WHERE (a.week, a.runs_as) IS DISTINCT FROM (b.week, b.runs_as)
    ORDER BY 1, 2, 3, 4, 9, 10, 7, 8, 11, 12, 17, 18;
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
    'the events, duties and term days that were added, removed or changed between two runs';

CREATE FUNCTION gasched_enrolment_diff(run_a bigint, run_b bigint)
RETURNS TABLE (student_id text, subject_id text, old_course_id text, new_course_id text)
LANGUAGE sql SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    SELECT _gasched_check_comparable(_gasched_reported_run(run_a), _gasched_reported_run(run_b));
    SELECT c.student_id, c.subject_id, min(c.course_id) FILTER (WHERE c.is_old),
           min(c.course_id) FILTER (WHERE NOT c.is_old)
    FROM (SELECT n.student_id, e.subject_id, n.course_id, min(e.part) AS part, bool_or(n.run_id = run_a) AS is_old
          FROM gasched_enrolments n JOIN gasched_run_events e USING (run_id, course_id)
          WHERE n.run_id IN (run_a, run_b) AND e.run_id IN (run_a, run_b)
          GROUP BY n.student_id, e.subject_id, n.course_id
          HAVING bool_or(n.run_id = run_a) <> bool_or(n.run_id = run_b)) c
    GROUP BY c.student_id, c.subject_id, c.part
    ORDER BY c.student_id, c.subject_id, c.part;
END;
COMMENT ON FUNCTION gasched_enrolment_diff(bigint, bigint) IS
    'the students who were given a class of a requested subject, lost it, or have another, for each part';

CREATE FUNCTION gasched_seat_diff(run_a bigint, run_b bigint)
RETURNS TABLE (
    student_id text, course_id text, meeting integer, old_weekday integer, new_weekday integer,
    old_date date, new_date date, old_starts time, new_starts time, old_ends time, new_ends time,
    old_room_ids text[], new_room_ids text[])
LANGUAGE sql
BEGIN ATOMIC
    SELECT _gasched_check_comparable(_gasched_reported_run(run_a), _gasched_reported_run(run_b));
    SELECT * FROM _gasched.seat_differences(run_a, run_b);
END;
COMMENT ON FUNCTION gasched_seat_diff(bigint, bigint) IS
    'the students who were given a seat in an exam, lost it, or have another room, start or end';
