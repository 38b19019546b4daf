-- Who sits and who invigilates where.

-- An exam holds whole slots, but people need to know when it is over.
CREATE FUNCTION _gasched_paper_end(starts time, ends time, paper integer, exam_minutes integer, paper_minutes integer[])
RETURNS time LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN pg_catalog.make_interval(mins => NULLIF(COALESCE(paper_minutes[paper], exam_minutes), 0)) < ends - starts
            THEN starts + pg_catalog.make_interval(mins => COALESCE(paper_minutes[paper], exam_minutes)) ELSE ends END;
COMMENT ON FUNCTION _gasched_paper_end(time, time, integer, integer, integer[]) IS
    'internal: when the event of a row is over, for those without extra time';

CREATE FUNCTION _gasched_later(moment time, seconds integer) RETURNS time
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN seconds IS NULL THEN moment
            WHEN pg_catalog.make_interval(secs => seconds) >= time '24:00' - moment THEN time '24:00'
            ELSE moment + pg_catalog.make_interval(secs => seconds) END;
COMMENT ON FUNCTION _gasched_later(time, integer) IS 'internal: a time so much later, but not past midnight';

CREATE VIEW _gasched_seat_lists WITH (security_barrier) AS
SELECT * FROM _gasched.stored_seats WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW _gasched_seat_lists IS 'internal: those who sit one paper in one room, for your runs';

CREATE VIEW gasched_exam_seats WITH (security_barrier) AS
SELECT s.run_id, s.course_id, s.meeting, seat.student_id, s.room_id, s.date, s.starts,
       _gasched_later(s.ends, seat.extra) AS ends, s.weekday, COALESCE(seat.headcount, 1) AS headcount
FROM _gasched.stored_seats s,
     LATERAL (SELECT pg_catalog.unnest(s.student_ids) AS student_id, pg_catalog.unnest(s.headcounts) AS headcount,
                     pg_catalog.unnest(s.extra_seconds) AS extra) seat
WHERE s.run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_exam_seats IS 'where and until when each student sits each exam of your runs';

-- It is made to be posted, so it leaves out the rooms for accommodations.
CREATE VIEW gasched_exam_doors WITH (security_barrier) AS
SELECT run_id, course_id, meeting, room_id, weekday, date, starts, ends, student_ids[1] AS first_student_id,
       student_ids[pg_catalog.cardinality(student_ids)] AS last_student_id
FROM _gasched.stored_seats
WHERE NOT apart AND room_id IS NOT NULL AND run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_exam_doors IS 'the range of student ids that each room of an exam takes';

CREATE VIEW gasched_invigilation WITH (security_barrier) AS
SELECT * FROM _gasched.stored_duties WHERE run_id IN (SELECT run_id FROM gasched_runs);
COMMENT ON VIEW gasched_invigilation IS 'who invigilates each room in each slot of your runs';

GRANT SELECT ON _gasched_seat_lists, gasched_exam_seats, gasched_exam_doors, gasched_invigilation TO PUBLIC;
