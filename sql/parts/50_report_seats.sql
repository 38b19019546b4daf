-- An exam as each student, room and invigilator has it. A run of 0.1.0 has no seats, so there everyone
-- has all its rooms.

CREATE FUNCTION _gasched_has_seats(run bigint) RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE
RETURN EXISTS (SELECT FROM _gasched_seat_lists l WHERE l.run_id = run);
COMMENT ON FUNCTION _gasched_has_seats(bigint) IS 'internal: does a run say where each student sits?';

-- Most students have an exam's only open room until its end, so `own` has just the others. A student
-- under several codes of a joint class has one seat, so the exam is that of the whole class.
CREATE FUNCTION _gasched_student_sittings(run bigint, selection jsonb DEFAULT '{}')
RETURNS SETOF _gasched_sitting
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET enable_hashagg = off SET jit = off
BEGIN ATOMIC
    WITH lists AS MATERIALIZED (
        SELECT ROW(COALESCE(e.joint_id, l.course_id), COALESCE(l.meeting, 1), l.weekday, l.date, l.starts)::text
                   COLLATE "C" AS exam, l.room_id, l.apart, l.ends, l.student_ids, l.extra_seconds
        FROM _gasched_seat_lists l JOIN gasched_run_events e USING (course_id)
        WHERE l.run_id = run AND e.run_id = run
    ), exams AS MATERIALIZED (
        SELECT l.exam, row_number() OVER () AS number, bool_or(l.apart OR l.extra_seconds IS NOT NULL) AS accommodates,
               count(*) FILTER (WHERE NOT l.apart) > 1 AS is_divided,
               array_agg(l.room_id) FILTER (WHERE NOT l.apart) AS open_rooms
        FROM lists l GROUP BY l.exam
    ), sittings AS MATERIALIZED (
        SELECT row_number() OVER () AS place, s AS whole, v.open_rooms,
               CASE WHEN v.accommodates OR v.is_divided OR s.room_ids <> v.open_rooms THEN v.number END AS number
        FROM _gasched_sittings(run, selection) s LEFT JOIN exams v
          ON v.exam = ROW(COALESCE(s.joint_id, s.course_id), COALESCE(s.meeting, 1), s.weekday, s.date, s.starts)::text
    ), seats AS (
        SELECT v.number, v.is_divided, l.apart, l.room_id, l.ends,
               unnest(l.student_ids) COLLATE "C" AS student_id, unnest(l.extra_seconds) AS extra
        FROM lists l JOIN exams v USING (exam)
        WHERE (v.accommodates OR v.is_divided)
          AND (NOT selection ? 'student' OR selection ->> 'student' = ANY (l.student_ids))
    ), own AS (
        SELECT t.number, t.student_id, array_agg(t.room_id COLLATE "C") AS room_ids,
               max(_gasched_later(t.ends, NULLIF(t.extra, 0))) AS ends
        FROM seats t WHERE t.is_divided OR t.apart OR t.extra > 0 GROUP BY t.number, t.student_id
    ), alike AS (
        SELECT p.place, o.room_ids, o.ends, array_agg(p.student_id) AS student_ids,
               array_agg(p.headcount) AS headcounts, sum(p.headcount) AS size
        FROM (SELECT s.place, s.number, unnest((s.whole).student_ids) COLLATE "C" AS student_id,
                     unnest((s.whole).headcounts) AS headcount
              FROM sittings s WHERE s.number IS NOT NULL) p
        LEFT JOIN own o USING (number, student_id)
        WHERE NOT selection ? 'student' OR selection ->> 'student' = p.student_id
        GROUP BY p.place, o.room_ids, o.ends
    )
    SELECT (s.whole).* FROM sittings s WHERE s.number IS NULL
    UNION ALL
    SELECT s.course_id, s.defence_id, s.name, s.subject_id, s.size, s.credits, s.meeting, s.slot_id, s.weekday,
           s.date, s.starts, COALESCE(a.ends, s.ends), s.weeks, COALESCE(r.room_ids, '{}'), COALESCE(r.seats, '{}'),
           s.lecturer_ids, a.student_ids::text[] COLLATE "default", a.headcounts, s.joint_id
    FROM alike a JOIN (SELECT t.place, t.open_rooms, (t.whole).* FROM sittings t) s USING (place), LATERAL (
        -- How many others sit in a room apart is their own business.
        SELECT array_agg(id ORDER BY _gasched_natural(id)) AS room_ids,
               array_agg(COALESCE(CASE WHEN id = ANY (s.open_rooms) THEN s.seats[array_position(s.room_ids, id)] END, a.size)
                         ORDER BY _gasched_natural(id)) AS seats
        FROM (SELECT DISTINCT unnest(COALESCE(a.room_ids COLLATE "default", s.open_rooms)) AS id) rooms
        WHERE id IS NOT NULL) r
    WHERE NOT selection ? 'room' OR selection ->> 'room' = ANY (r.room_ids);
END;
COMMENT ON FUNCTION _gasched_student_sittings(bigint, jsonb) IS
    'internal: the events of a run, an exam once for each set of students who have the same rooms and end';

CREATE FUNCTION _gasched_room_sittings(run bigint, selection jsonb DEFAULT '{}')
RETURNS SETOF _gasched_sitting
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH extended AS (
        SELECT l.course_id, COALESCE(l.meeting, 1) AS paper, l.room_id,
               max(_gasched_later(l.ends, (SELECT max(extra) FROM unnest(l.extra_seconds) extra))) AS ends
        FROM _gasched_seat_lists l WHERE l.run_id = run AND l.extra_seconds IS NOT NULL GROUP BY 1, 2, 3
    )
    SELECT s.course_id, s.defence_id, s.name, s.subject_id, s.size, s.credits, s.meeting, s.slot_id, s.weekday,
           s.date, s.starts, greatest(s.ends, x.ends), s.weeks, ARRAY[s.room_id], ARRAY[s.taken], s.lecturer_ids,
           NULL::text[], NULL::integer[], s.joint_id
    FROM (SELECT e.*, unnest(e.room_ids) AS room_id, unnest(e.seats) AS taken FROM _gasched_sittings(run, selection) e) s
    LEFT JOIN extended x ON (x.course_id, x.paper, x.room_id) = (s.course_id, COALESCE(s.meeting, 1), s.room_id)
    WHERE s.room_id = COALESCE(selection ->> 'room', s.room_id);
END;
COMMENT ON FUNCTION _gasched_room_sittings(bigint, jsonb) IS
    'internal: the events of a run, once for each room and until its last student there ends';

-- A duty lasts until the room is empty, or the next slot's invigilators take over.
CREATE FUNCTION _gasched_duties(run bigint, selection jsonb DEFAULT '{}')
RETURNS SETOF _gasched_sitting
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH staffed AS MATERIALIZED (
        SELECT d.slot_id, d.room_id, array_agg(d.lecturer_id ORDER BY d.lecturer_id COLLATE "C") AS lecturer_ids
        FROM gasched_invigilation d
        WHERE d.run_id = run AND d.room_id = COALESCE(selection ->> 'room', d.room_id)
        GROUP BY d.slot_id, d.room_id
        HAVING NOT selection ? 'lecturer' OR bool_or(d.lecturer_id = selection ->> 'lecturer')
    ), slots AS (
        SELECT t.*, lead(t.starts) OVER (PARTITION BY t.weekday, t.date ORDER BY t.starts) AS next_starts
        FROM gasched_run_slots t WHERE t.run_id = run
    ), held AS MATERIALIZED (
        SELECT s.course_id, s.room_ids[1] AS room_id, s.seats[1] AS seats, s.weekday, s.date, s.starts, s.ends
        FROM _gasched_room_sittings(run) s WHERE EXISTS (TABLE staffed)
    )
    SELECT NULL, NULL,
           concat_ws(': ', 'Invigilation', string_agg(h.course_id, ', ' ORDER BY _gasched_natural(h.course_id))),
           NULL, sum(h.seats)::bigint, NULL::double precision, NULL::integer, d.slot_id, t.weekday, t.date, t.starts,
           least(COALESCE(max(h.ends), t.ends), t.next_starts), NULL::integer[], ARRAY[d.room_id],
           ARRAY[sum(h.seats)::bigint], d.lecturer_ids, '{}'::text[], '{}'::integer[], NULL
    FROM staffed d JOIN slots t USING (slot_id)
    LEFT JOIN held h ON (h.room_id, h.weekday) = (d.room_id, t.weekday) AND h.date IS NOT DISTINCT FROM t.date
                    AND h.starts < t.ends AND h.ends > t.starts
    GROUP BY d.slot_id, d.room_id, d.lecturer_ids, t.weekday, t.date, t.starts, t.ends, t.next_starts;
END;
COMMENT ON FUNCTION _gasched_duties(bigint, jsonb) IS
    'internal: each room and slot that is invigilated, as an event without a course';

CREATE FUNCTION _gasched_selected(run bigint, selection jsonb) RETURNS SETOF _gasched_sitting
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT * FROM _gasched_sittings(run, selection)
    WHERE NOT (selection ?| '{student,room}' AND _gasched_has_seats(run))
    UNION ALL
    SELECT * FROM _gasched_student_sittings(run, selection) WHERE selection ? 'student' AND _gasched_has_seats(run)
    UNION ALL
    SELECT * FROM _gasched_room_sittings(run, selection)
    WHERE selection ? 'room' AND NOT selection ? 'student' AND _gasched_has_seats(run)
    UNION ALL
    SELECT * FROM _gasched_duties(run, selection) WHERE selection ? 'lecturer' AND NOT selection ?| '{student,course}';
END;
COMMENT ON FUNCTION _gasched_selected(bigint, jsonb) IS
    'internal: what an export shows of a run, or of one student, lecturer, room or course';
