-- The rules that are hard by default: a worked cost for each, then a search that must obey it.
BEGIN;
SELECT plan(48);
\ir include/course.sql

CALL new_week('{Mon}');
INSERT INTO courses (course_id) VALUES ('X'), ('Y');
SELECT is(score('X Mon1 small, Y Mon1 large'), 'nothing', 'courses without people clash with nothing');
SELECT is(score('X Mon1 small, Y Mon1 small'), 'room_clash 1 hard');
SELECT is(score('X Mon1 small, Y Mon1 small', '{"room_clash": 7}'), 'room_clash 7');
SELECT is(score('X Mon1 small, Y Mon1 small', '{"room_clash": "off"}'), 'nothing');

INSERT INTO registrations VALUES ('a', 'X', 1), ('a', 'Y', 1), ('b', 'X', 4), ('b', 'Y', 4), ('c', 'X', 9);
SELECT is(score('X Mon1 small, Y Mon1 large'), 'student_clash 1 hard');
SELECT is(score('X Mon1 small, Y Mon1 large', '{"student_clash": 3}'), 'student_clash 15',
    'as a weight, five students are hit');
SELECT bag_eq('SELECT unnest(student_ids) FROM broken', '{a,b}'::text[], 'and they are listed');
SELECT is(score('X Mon1 small, Y Mon2 small'), 'nothing');

DELETE FROM registrations;
UPDATE courses SET lecturer_id = 'L1';
SELECT is(score('X Mon1 small, Y Mon1 large'), 'lecturer_clash 1 hard');
SELECT is(score('X Mon1 small, Y Mon1 large', '{"lecturer_clash": 7}'), 'lecturer_clash 7');
UPDATE courses SET lecturer_id = 'L2' WHERE course_id = 'Y';
INSERT INTO course_lecturers VALUES ('X', 'L3'), ('Y', 'L3');
SELECT is(score('X Mon1 small, Y Mon1 large'), 'lecturer_clash 1 hard', 'a co-teacher clashes too');
SELECT bag_eq('SELECT lecturer_ids::text FROM result', ARRAY['{L1,L3}', '{L2,L3}'], 'and is in the rows');

CALL new_week('{Mon}');
INSERT INTO courses (course_id, meetings) VALUES ('X', 2);
SELECT is(score('X Mon1 small, X Mon1 large'), 'meeting_clash 1 hard');
SELECT is(score('X Mon1 small, X Mon1 large', '{"meeting_clash": "off"}'), 'nothing');

-- Three courses in two slots: the pair that shares one student must give way, not those of 5 or 9.
CALL new_week('{Mon}');
DELETE FROM slots WHERE slot_id IN ('Mon3', 'Mon4');
INSERT INTO courses (course_id) VALUES ('X'), ('Y'), ('Z');
INSERT INTO registrations VALUES ('xy', 'X', 5), ('xy', 'Y', 5), ('xz', 'X', 9), ('xz', 'Z', 9),
    ('yz', 'Y', 1), ('yz', 'Z', 1);
SELECT is(solve('{"student_clash": 1}'), 'student_clash 1', 'the fewest students are hit');
SELECT is((SELECT student_ids FROM broken), '{yz}');
SELECT is(solve(), 'student_clash 1 hard', 'as a hard rule it stays broken');
SELECT is((SELECT count(*) FROM result), 3::bigint, 'and the best rows still come back');

CALL new_week('{Mon}');
INSERT INTO courses (course_id) VALUES ('X');
INSERT INTO registrations VALUES ('a', 'X', 30), ('b', 'X', 4);
SELECT is(score('X Mon1 small'), 'room_capacity 1 hard', 'the size is that of the registrations');
SELECT is(score('X Mon1 small', '{"room_capacity": 2}'), 'room_capacity 8', 'four students too many');
UPDATE courses SET size = 30;
SELECT is(score('X Mon1 small'), 'nothing', 'unless it is given; a full room will do');

UPDATE courses SET features = '{lab,sink}';
UPDATE rooms SET features = CASE room_id WHEN 'small' THEN '{lab}' ELSE '{sink,lab,screen}' END::text[];
SELECT is(score('X Mon1 small'), 'room_fit 1 hard', 'one feature is lacking');
SELECT is(score('X Mon1 large'), 'nothing');
UPDATE courses SET features = NULL;
INSERT INTO course_rooms VALUES ('X', 'large');
SELECT is(score('X Mon1 small', '{"room_fit": 7}'), 'room_fit 7', 'the room is not listed');
SELECT is(solve(), 'nothing');
SELECT is((SELECT room_id FROM result), 'large');

CALL new_week('{Mon}');
INSERT INTO courses (course_id, lecturer_id, size) VALUES ('X', 'L1', 50);
INSERT INTO registrations VALUES ('a', 'X');
INSERT INTO availability (slot_id, level, lecturer_id, room_id, course_id, student_id) VALUES
    ('Mon1', 'no', 'L1', NULL, NULL, NULL), ('Mon2', 'no', NULL, 'large', NULL, NULL),
    ('Mon3', 'no', NULL, NULL, 'X', NULL), ('Mon4', 'no', NULL, NULL, NULL, 'a');
SELECT is(score('X ' || slot_id || ' large'), 'unavailable 1 hard', slot_id || ' is closed')
FROM slots ORDER BY slot_id;
SELECT is(score('X Mon1 large', '{"unavailable": 7}'), 'unavailable 7');
DELETE FROM availability WHERE slot_id = 'Mon3';
SELECT is(solve(), 'nothing');
SELECT is(places(), 'X Mon3 large', 'the one open slot is found');

-- There is no time between the morning's slots, and two hours for lunch.
CALL new_week('{Mon}');
INSERT INTO courses (course_id, size) VALUES ('X', 20), ('Y', 50);
INSERT INTO registrations VALUES ('a', 'X', 6), ('a', 'Y', 6);
INSERT INTO travel VALUES ('East', 'West', 15);
SELECT is(score('X Mon1 small, Y Mon2 large'), 'travel 1 hard');
SELECT is(score('X Mon2 small, Y Mon1 large'), 'travel 1 hard', 'one row serves both directions');
SELECT is(score('X Mon1 small, Y Mon2 large', '{"travel": 2}'), 'travel 12', 'six students are late');
SELECT is(score('X Mon1 large, Y Mon2 large'), 'nothing', 'one building');
SELECT is(score('X Mon1 small, Y Mon3 large'), 'nothing', 'a free hour');
SELECT is(score('X Mon3 small, Y Mon4 large'), 'nothing', 'lunch');
UPDATE travel SET minutes = 61;
SELECT is(score('X Mon1 small, Y Mon3 large'), 'travel 1 hard', 'a free hour can be too short');
DELETE FROM registrations;
UPDATE courses SET lecturer_id = 'L1';
SELECT is(score('X Mon1 small, Y Mon2 large'), 'travel 1 hard', 'lecturers travel too');
INSERT INTO pins (course_id, slot_id, room_id) VALUES ('X', 'Mon1', 'small');
SELECT is(solve(), 'nothing');
SELECT is(places(), 'X Mon1 small, Y Mon4 large');

CALL new_week();
INSERT INTO courses (course_id, meetings, lecturer_id) VALUES ('X', 3, 'L1'), ('Y', 1, 'L1');
INSERT INTO pins (course_id, meeting, slot_id, room_id) VALUES
    ('X', 2, 'Tue4', 'large'), ('X', 3, NULL, 'large'), ('Y', NULL, 'Wed4', NULL);
SELECT is(solve('{"last_slot": {"weight": 100, "per": "meeting"}, "room_waste": 100}') LIKE '%last_slot 200%',
    true, 'pins hold at any cost');
SELECT bag_has('SELECT course_id, meeting, slot_id FROM result', $$VALUES ('X', 2, 'Tue4'), ('Y', 1, 'Wed4')$$);
SELECT results_eq($$SELECT room_id FROM result WHERE course_id = 'X' ORDER BY meeting$$,
    '{small,large,large}'::text[]);
INSERT INTO pins (course_id, meeting, slot_id, room_id) VALUES
    ('X', 1, 'Mon1', 'small'), ('X', 3, 'Mon2', NULL), ('Y', 1, NULL, 'small');
SELECT is(solve(), 'nothing', 'a fully pinned week ends');
SELECT is(places(), 'X Mon1 small, X Mon2 large, X Tue4 large, Y Wed4 small');

SELECT * FROM finish();
ROLLBACK;
