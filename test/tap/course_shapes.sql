-- Long meetings, weeks, courses without a room, and joint classes.
BEGIN;
SELECT plan(33);
\ir include/course.sql

CALL new_week('{Mon}');
INSERT INTO courses (course_id, minutes, lecturer_id) VALUES ('X', 120, 'L1'), ('Y', NULL, 'L1');
SELECT is(score('X Mon1 small, Y Mon3 small'), 'nothing');
SELECT is((SELECT ends FROM result WHERE course_id = 'X'), '10:00', 'a long meeting takes two slots');
SELECT is(score('X Mon1 small, Y Mon2 small'), 'lecturer_clash 1 hard, room_clash 1 hard', 'and fills both');
SELECT is(score('X Mon3 small, Y Mon1 small'), 'slot_length 1 hard', 'it does not run across lunch');
UPDATE courses SET name = 'Algebra' WHERE course_id = 'X';
SELECT score('X Mon3 small, Y Mon1 small') AS scored \gset
SELECT is((SELECT message FROM broken), 'Course X (Algebra) needs 120 minutes, but from Monday 10:00 it has only 60.');
SELECT is(score('X Mon3 small, Y Mon1 small', '{"slot_length": {"break_minutes": 121}}'), 'nothing',
    'unless that is too short to count as a break');
SELECT is(score('X Mon4 small, Y Mon1 small', '{"slot_length": 7}'), 'slot_length 7', 'nor past the day''s end');
SELECT is(score('X Mon1 small, Y Mon3 small', '{"slot_length": {"span": "never"}}'), 'slot_length 1 hard');
INSERT INTO availability (lecturer_id, slot_id, level) VALUES ('L1', 'Mon3', 'no');
SELECT is(score('X Mon2 small, Y Mon1 small'), 'unavailable 1 hard', 'every slot that it takes must be open');
SELECT is(solve(), 'nothing');
SELECT is(times(), 'X Mon1, Y Mon4');

CALL new_week('{Mon}');
INSERT INTO courses (course_id, meetings, minutes, size) VALUES ('X', 2, 180, 20);
INSERT INTO meetings (course_id, meeting, minutes, features) VALUES ('X', 2, 60, '{lab}');
UPDATE rooms SET features = '{lab}' WHERE room_id = 'large';
SELECT is(solve('{"room_waste": 1}'), 'nothing', 'the only lab wastes no seats');
SELECT is(places(), 'X Mon1 small, X Mon4 large', 'a long lecture and a short lab');
SELECT is_empty('TABLE faults');

CALL new_week('{Mon}');
DELETE FROM slots WHERE slot_id <> 'Mon1';
DELETE FROM rooms WHERE room_id = 'large';
INSERT INTO courses (course_id, lecturer_id, weeks) VALUES ('odd', 'L1', '{1,3,5}'), ('even', 'L1', '{2,4,6}');
INSERT INTO registrations SELECT 'a', course_id FROM courses;
SELECT is(solve(), 'nothing', 'odd and even weeks share a room, a lecturer, a student and a slot');
SELECT is(proofs(), NULL);
UPDATE courses SET weeks = '{2,4,5}' WHERE course_id = 'even';
SELECT is(solve(), 'lecturer_clash 1 hard, room_clash 1 hard, student_clash 1 hard', 'one common week clashes');
UPDATE courses SET weeks = NULL WHERE course_id = 'even';
SELECT alike(solve(), '%room_clash 1 hard%', 'no weeks means every week');

CALL new_week('{Mon}');
INSERT INTO courses (course_id, lecturer_id, meetings) VALUES ('X', 'L1', 2);
INSERT INTO meetings (course_id, meeting, weeks) VALUES ('X', 1, '{1,2}'), ('X', 2, '{3,4}');
SELECT is(score('X Mon1 small, X Mon1 small'), 'nothing', 'meetings can have their own half terms');
SELECT is(score('X Mon1 small, X Mon3 small', '{"lecturer_idle_time": 1}'), 'nothing',
    'nobody waits between meetings of different weeks');

CALL new_week('{Mon}');
DELETE FROM slots WHERE slot_id <> 'Mon1';
INSERT INTO courses (course_id, size, needs_room) VALUES ('X', 20, true), ('Y', 50, NULL), ('online', 500, false);
SELECT is(solve(), 'nothing');
SELECT is(places(), 'X Mon1 small, Y Mon1 large, online Mon1', 'a course can need no room');
SELECT is(solve('{}', '{"tables": {"rooms": null}}'), 'nothing');
SELECT is(places(), 'X Mon1, Y Mon1, online Mon1', 'and without rooms none does');

CALL new_week();
INSERT INTO courses (course_id, lecturer_id, size, meetings) VALUES ('X', 'L1', 20, 2), ('Y', 'L1', 25, 2);
INSERT INTO relations VALUES ('X', 'Y', 'same_time'), ('Y', 'X', 'same_room');
SELECT is(solve(), 'nothing', 'a joint class clashes with neither its lecturer nor its room');
SELECT results_eq('SELECT count(*), count(DISTINCT slot_id), string_agg(DISTINCT room_id, '' '') FROM result',
    $$VALUES (4::bigint, 2::bigint, 'large')$$, 'it is listed twice, taught once, and seats both courses');
SELECT is(score('X Mon1 small, X Tue1 large, Y Mon1 small, Y Tue1 large', '{"room_capacity": 1}'),
    'room_capacity 15');

CALL new_week();
SELECT is(solve(), 'nothing', 'no courses');
SELECT is_empty('TABLE result');

-- All of it at once, in a week that is three quarters full.
CALL new_week('{Mon,Tue,Wed,Thu,Fri}');
UPDATE rooms SET features = '{lab}' WHERE room_id = 'large';
INSERT INTO courses (course_id, lecturer_id, size, meetings, minutes, weeks, features, needs_room)
SELECT n, 'L' || n % 3 + 1, 20 + n % 5 * 4, 1 + n % 2, CASE n % 4 WHEN 0 THEN 120 END,
       CASE n % 5 WHEN 0 THEN '{1,3}' WHEN 1 THEN '{2,4}' END::integer[],
       CASE n % 7 WHEN 0 THEN '{lab}' END::text[], n % 11 > 0
FROM generate_series(1, 22) AS n;
INSERT INTO registrations SELECT s, n FROM generate_series(1, 4) AS s, generate_series(1, 22) AS n
WHERE (n * n + s * n / 3) % 3 = 0;
INSERT INTO course_lecturers VALUES ('3', 'L2');
INSERT INTO availability (slot_id, level, lecturer_id, room_id, student_id) VALUES
    ('Mon2', 'no', 'L1', NULL, NULL), ('Tue2', 'no', NULL, 'large', NULL), ('Wed2', 'no', NULL, NULL, '1');
SELECT unalike(solve('{}', '{"default_rules": true, "work": 200000}'), '%hard%');
SELECT is_empty('TABLE faults');
SELECT is(solve('{"room_clash": "off", "student_clash": "off", "lecturer_clash": "off"}'), 'nothing');
SELECT isnt_empty('TABLE faults', 'the independent check can fail');

SELECT * FROM finish();
ROLLBACK;
