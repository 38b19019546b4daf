-- Each student's, lecturer's and room's timetable.

CREATE VIEW gasched_student_weeks AS
SELECT r.run_id, p.student_id, p.headcount, s.course_id, s.defence_id, s.name, s.meeting, s.slot_id,
       s.weekday, s.date, s.starts, s.ends, s.weeks, s.room_ids, s.lecturer_ids
FROM gasched_runs r, _gasched_student_sittings(r.run_id) s,
     unnest(s.student_ids, s.headcounts) p (student_id, headcount);
COMMENT ON VIEW gasched_student_weeks IS
    'a row for each student or cohort and each meeting, exam or defence that they attend';

CREATE VIEW gasched_lecturer_weeks AS
SELECT r.run_id, p.lecturer_id, s.course_id, s.defence_id, s.name, s.meeting, s.slot_id,
       s.weekday, s.date, s.starts, s.ends, s.weeks, s.room_ids, s.size
FROM gasched_runs r,
     LATERAL (SELECT * FROM _gasched_sittings(r.run_id) UNION ALL SELECT * FROM _gasched_duties(r.run_id)) s,
     unnest(s.lecturer_ids) p (lecturer_id);
COMMENT ON VIEW gasched_lecturer_weeks IS
    'a row for each lecturer and each of their meetings, exams, duties, defences or staffed courses';

CREATE VIEW gasched_room_weeks AS
SELECT r.run_id, s.room_ids[1] AS room_id, s.course_id, s.defence_id, s.name, s.meeting, s.slot_id,
       s.weekday, s.date, s.starts, s.ends, s.weeks, s.lecturer_ids, s.seats[1] AS seats
FROM gasched_runs r, _gasched_room_sittings(r.run_id) s;
COMMENT ON VIEW gasched_room_weeks IS 'a row for each room and each meeting, exam or defence in it';

GRANT SELECT ON gasched_student_weeks, gasched_lecturer_weeks, gasched_room_weeks TO PUBLIC;
