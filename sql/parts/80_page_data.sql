-- The timetable as the html format holds it. Every room's and person's week as markup would run to
-- hundreds of megabytes, so the page has the run once, as JSON, and its script draws what is asked for.
-- sql/page/stored.d.ts describes that JSON.

CREATE FUNCTION _gasched_page_audience(options jsonb) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN options ?| '{student,lecturer,room,course}' THEN 'one' ELSE COALESCE(options ->> 'audience', 'planner') END;
COMMENT ON FUNCTION _gasched_page_audience(jsonb) IS 'internal: whom a page is for: one, public or planner';

-- For each paper: who is in each room and until when, and the students whose rooms or end are not the exam's.
CREATE FUNCTION _gasched_page_seats(run bigint)
RETURNS TABLE (course_id text, paper integer, seats jsonb, own jsonb)
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH doors AS (
        SELECT l.course_id, COALESCE(l.meeting, 1) AS paper, l.room_id, bool_and(l.apart) AS apart,
               min(l.student_ids[1]) FILTER (WHERE NOT l.apart) AS first_id,
               min(l.student_ids[cardinality(l.student_ids)]) FILTER (WHERE NOT l.apart) AS last_id
        FROM _gasched_seat_lists l WHERE l.run_id = run GROUP BY 1, 2, 3
    ), rooms AS MATERIALIZED (
        SELECT s.course_id, COALESCE(s.meeting, 1) AS paper, jsonb_agg(jsonb_build_object(
                   'room', s.room_ids[1], 'taken', s.seats[1], 'ends', _gasched_clock(s.ends),
                   'apart', NULLIF(d.apart, false), 'first', d.first_id, 'last', d.last_id)
                   ORDER BY _gasched_natural(s.room_ids[1])) AS seats
        FROM _gasched_room_sittings(run) s
        LEFT JOIN doors d ON (d.course_id, d.paper, d.room_id) = (s.course_id, COALESCE(s.meeting, 1), s.room_ids[1])
        GROUP BY 1, 2
    ), students AS MATERIALIZED (
        SELECT s.course_id, COALESCE(s.meeting, 1) AS paper, jsonb_agg(jsonb_build_object(
                   'rooms', s.room_ids, 'ends', _gasched_clock(s.ends), 'students',
                   ARRAY(SELECT unnest(s.student_ids) COLLATE "C" ORDER BY 1))
                   ORDER BY s.ends, s.room_ids COLLATE "C") AS own
        FROM _gasched_student_sittings(run) s
        JOIN _gasched_sittings(run) e ON (e.course_id, COALESCE(e.meeting, 1)) = (s.course_id, COALESCE(s.meeting, 1))
        WHERE (s.room_ids, s.ends) <> (e.room_ids, e.ends) GROUP BY 1, 2
    )
    SELECT course_id, paper, r.seats, s.own FROM rooms r FULL JOIN students s USING (course_id, paper);
END;
COMMENT ON FUNCTION _gasched_page_seats(bigint) IS 'internal: the seats of an exam run, for the planner''s page';

-- A defence is named after its student, and a room apart tells of an accommodation.
CREATE FUNCTION _gasched_page_sittings(run bigint, options jsonb) RETURNS SETOF _gasched_sitting
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM _gasched_selected(run, options) WHERE _gasched_page_audience(options) <> 'public'
    UNION ALL
    SELECT * FROM _gasched_duties(run) WHERE _gasched_page_audience(options) = 'planner'
    UNION ALL
    SELECT s.course_id, s.defence_id, CASE WHEN s.defence_id IS NULL THEN s.name END, s.subject_id, s.size, s.credits,
           s.meeting, s.slot_id, s.weekday, s.date, s.starts, s.ends, s.weeks,
           ARRAY(SELECT id FROM unnest(s.room_ids) id WHERE id <> ALL (COALESCE(a.room_ids, '{}'))), '{}',
           s.lecturer_ids, s.student_ids, s.headcounts, s.joint_id
    FROM _gasched_sittings(run) s LEFT JOIN (
        SELECT r.exam, r.paper, array_agg(r.room_id) AS room_ids
        FROM (SELECT COALESCE(e.joint_id, l.course_id) AS exam, COALESCE(l.meeting, 1) AS paper, l.room_id
              FROM _gasched_seat_lists l JOIN gasched_run_events e USING (course_id)
              WHERE l.run_id = run AND e.run_id = run AND l.room_id IS NOT NULL
              GROUP BY 1, 2, 3 HAVING bool_and(l.apart)) r
        GROUP BY 1, 2) a ON (a.exam, a.paper) = (COALESCE(s.joint_id, s.course_id), COALESCE(s.meeting, 1))
    WHERE _gasched_page_audience(options) = 'public';
END;
COMMENT ON FUNCTION _gasched_page_sittings(bigint, jsonb) IS 'internal: the events and duties that a page may show';

CREATE FUNCTION _gasched_page_time(weekday integer, day date, starts time, ends time) RETURNS jsonb
LANGUAGE sql STABLE PARALLEL SAFE
RETURN CASE WHEN starts IS NOT NULL THEN jsonb_build_array(COALESCE(to_jsonb(day), to_jsonb(weekday)),
                                                           _gasched_clock(starts), _gasched_clock(ends)) END;
COMMENT ON FUNCTION _gasched_page_time(integer, date, time, time) IS 'internal: a date or weekday, a start and an end';

-- What there are thousands of is an array, not an object, which halves the page.
CREATE FUNCTION _gasched_page_data(run gasched_runs, options jsonb, whole boolean) RETURNS jsonb
LANGUAGE sql STABLE SET extra_float_digits = 1
BEGIN ATOMIC
    WITH sittings AS MATERIALIZED (
        SELECT COALESCE(s.course_id, s.defence_id) AS id, s.* FROM _gasched_page_sittings(run.run_id, options) s
    ), courses AS MATERIALIZED (
        SELECT row_number() OVER (ORDER BY _gasched_natural(s.id)) - 1 AS place, s.*, e.department,
               CASE WHEN s.course_id IS NULL THEN s.defence_name ELSE e.name END AS name,
               cardinality(e.paper_minutes) > 1 AS has_papers
        FROM (SELECT DISTINCT ON (s.id COLLATE "C") s.id, s.course_id, s.name AS defence_name, s.subject_id, s.size,
                     s.joint_id, s.student_ids, s.headcounts
              FROM sittings s WHERE s.id IS NOT NULL) s
        LEFT JOIN gasched_run_events e ON e.run_id = run.run_id AND e.course_id = s.course_id
    ), week_sets AS MATERIALIZED (
        SELECT row_number() OVER (ORDER BY s.weeks) - 1 AS place, s.weeks
        FROM sittings s WHERE s.weeks IS NOT NULL GROUP BY s.weeks
    ), seating AS MATERIALIZED (
        SELECT * FROM _gasched_page_seats(run.run_id)
        WHERE _gasched_page_audience(options) = 'planner' AND _gasched_has_seats(run.run_id)
    ), loads AS MATERIALIZED (
        SELECT * FROM _gasched_lecturer_loads(run.run_id) l
        WHERE run.problem IN ('teaching', 'defence')
          AND (_gasched_page_audience(options) = 'planner' OR l.lecturer_id = options ->> 'lecturer')
    )
    SELECT jsonb_strip_nulls(jsonb_build_object(
        'id', run.run_id,
        'problem', run.problem,
        'isWhole', whole,
        'dayOrder', _gasched_day_order(run.run_id),
        'periods', ARRAY(
            SELECT _gasched_page_time(p.weekday, p.date, p.starts, p.ends)
            FROM _gasched_divisions(run.run_id, 30) p ORDER BY p.date, p.weekday, p.starts),
        'termDays', ARRAY(
            SELECT jsonb_build_array(d.date, d.week, d.runs_as)
            FROM gasched_run_term_days d WHERE d.run_id = run.run_id ORDER BY d.date),
        'weekSets', ARRAY(
            SELECT jsonb_build_array(_gasched_weeks_phrase(w.weeks), w.weeks) FROM week_sets w ORDER BY w.place),
        'courses', ARRAY(
            SELECT jsonb_build_array(c.id, NULLIF(c.name, c.id), NULLIF(c.subject_id, c.id), c.department, c.size,
                                     c.joint_id)
            FROM courses c ORDER BY c.place),
        'meetings', ARRAY(
            SELECT jsonb_build_array(c.place, _gasched_page_time(s.weekday, s.date, s.starts, s.ends), w.place,
                                     s.room_ids, s.lecturer_ids)
                   || CASE WHEN run.problem <> 'exam' THEN '[]' ELSE jsonb_build_object(
                          'paper', CASE WHEN c.has_papers THEN s.meeting END, 'own', t.own,
                          'seats', COALESCE(t.seats, (
                              SELECT jsonb_agg(jsonb_build_object('room', r.id, 'taken', r.taken))
                              FROM unnest(s.room_ids, s.seats) r (id, taken)
                              WHERE r.taken IS NOT NULL AND NOT options ? 'student'))) END
            FROM sittings s JOIN courses c USING (id) LEFT JOIN week_sets w USING (weeks)
            LEFT JOIN seating t ON (t.course_id, t.paper) = (s.course_id, COALESCE(s.meeting, 1))
            ORDER BY c.place, s.meeting),
        'duties', ARRAY(
            SELECT jsonb_build_array(s.name, _gasched_page_time(s.weekday, s.date, s.starts, s.ends), s.room_ids,
                                     s.lecturer_ids, s.size)
            FROM sittings s WHERE s.id IS NULL ORDER BY s.slot_id COLLATE "C", _gasched_natural(s.room_ids[1])),
        'rooms', ARRAY(
            SELECT jsonb_build_object('id', r.room_id, 'name', NULLIF(r.name, r.room_id), 'capacity', r.capacity,
                                      'building', r.building)
            FROM gasched_run_rooms r
            WHERE r.run_id = run.run_id
              AND (whole OR r.room_id = options ->> 'room' OR r.room_id IN (SELECT unnest(s.room_ids) FROM sittings s))
            ORDER BY _gasched_natural(r.room_id)),
        'lecturers', ARRAY(
            SELECT jsonb_build_object('id', l.lecturer_id, 'name', NULLIF(l.name, l.lecturer_id), 'load', d.load,
                                      'least', NULLIF(d.min_load, 0), 'most', d.max_load)
            FROM gasched_run_lecturers l LEFT JOIN loads d USING (lecturer_id)
            WHERE l.run_id = run.run_id
              AND (_gasched_page_audience(options) = 'planner' OR l.lecturer_id = options ->> 'lecturer'
                   OR l.lecturer_id IN (SELECT unnest(s.lecturer_ids) FROM sittings s))
            ORDER BY _gasched_natural(l.lecturer_id)),
        'students', ARRAY(
            SELECT jsonb_build_array(a.student_id, max(a.headcount), array_agg(DISTINCT a.place ORDER BY a.place))
            FROM (SELECT unnest(c.student_ids) COLLATE "C" AS student_id, unnest(c.headcounts) AS headcount, c.place
                  FROM courses c WHERE whole) a
            GROUP BY a.student_id HAVING _gasched_page_audience(options) = 'planner' OR max(a.headcount) > 1
            ORDER BY _gasched_natural(a.student_id))));
END;
COMMENT ON FUNCTION _gasched_page_data(gasched_runs, jsonb, boolean) IS 'internal: the timetable that a page draws';
