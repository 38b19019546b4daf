-- A timetable with one right answer, from tables with integer ids; and what bad input is told.
CREATE EXTENSION gasched;

CREATE TABLE slots (slot_id int, day text, starts time, ends time);
CREATE TABLE rooms (room_id int, capacity int);
CREATE TABLE courses (course_id int, size int, minutes int);
CREATE TABLE registrations (student_id int, course_id int);
INSERT INTO slots VALUES (1, 'Mon', '08:00', '09:00'), (2, 'Tue', '08:00', '10:00');
INSERT INTO rooms VALUES (10, 20), (20, 80);
INSERT INTO courses VALUES (1, 70, 60), (2, 70, 120), (3, 15, 120);
INSERT INTO registrations VALUES (1, 1), (1, 2);

SELECT course_id, weekday, starts, ends, room_id FROM gasched_run('{"work": 10000}') ORDER BY 1;
SELECT hard_violations FROM gasched_runs;

INSERT INTO registrations VALUES (1, 3);
SELECT severity, message FROM gasched_check('{}');

\set VERBOSITY sqlstate
SELECT * FROM gasched_run('{"second": 1}');

DROP TABLE slots, rooms, courses, registrations;
DROP EXTENSION gasched;
