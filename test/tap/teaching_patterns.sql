-- Staffing a timetable that has time patterns.
BEGIN;
SELECT plan(19);
\ir include/course.sql
\ir include/planted.sql

CREATE TEMPORARY TABLE term (run_id bigint);

CREATE PROCEDURE make_timetable()
LANGUAGE sql AS $$
    SELECT solve();
    DELETE FROM term;
    INSERT INTO term SELECT run_id FROM last_run;
$$;

CREATE FUNCTION staff(rules jsonb DEFAULT '{}', more jsonb DEFAULT '{}') RETURNS text
RETURN solve(rules, jsonb_build_object('problem', 'teaching', 'timetable', (TABLE term)) || more);

-- The costs where L1 has just these courses, and each other course a lecturer of its own.
CREATE FUNCTION together(own text[], rules jsonb DEFAULT '{}') RETURNS text
RETURN staff(rules, jsonb_build_object('tables', jsonb_build_object('lecturers', NULL, 'courses', format(
    $$SELECT course_id, CASE WHEN course_id = ANY (%L) THEN 'L1' ELSE course_id END AS lecturer_id FROM u.courses$$, own))));

CALL new_week();
INSERT INTO time_patterns (pattern_id, days, starts, ends, weeks)
VALUES ('A', 'MW', '09:10', '10:20', NULL), ('B', 'WF', '10:10', '11:00', '{1,3}'), ('C', 'F', '10:00', '11:00', '{2,4}'),
       ('D', 'M', '10:20', '11:00', NULL), ('E', 'TR', '09:10', '10:20', NULL);
INSERT INTO courses (course_id, pattern_id, needs_room) SELECT pattern_id, pattern_id, pattern_id IN ('A', 'D') FROM time_patterns;
INSERT INTO courses (course_id, needs_room) VALUES ('S', false);
INSERT INTO pins (course_id, slot_id, room_id) VALUES ('S', 'Wed2', NULL), ('A', NULL, 'small'), ('D', NULL, 'large');
CALL make_timetable();

SELECT is(together('{A,B}'), 'lecturer_clash 1 hard', 'two classes clash on the second day of one');
SELECT is(together('{B,C}'), 'nothing', 'but not in different weeks');
SELECT is(together('{A,D,E}'), 'nothing', 'nor back to back, or on other days');
SELECT is(together('{A,S}'), 'lecturer_clash 1 hard', 'a class on slots clashes with one that has a pattern');
SELECT is(together('{B,S}'), 'nothing');

INSERT INTO travel (building, other_building, minutes) VALUES ('East', 'West', 5);
SELECT is(together('{A,D}', '{"travel": "hard"}'), 'travel 1 hard');
DELETE FROM travel;

INSERT INTO availability (lecturer_id, day, starts, ends, level, weeks) VALUES ('L1', 'Fri', '10:50', '12:00', 'no', '{4}');
SELECT is(together('{C}'), 'unavailable 1 hard', 'availability holds outside the slots');
SELECT is(together('{B}'), 'nothing', 'in its own weeks');
DELETE FROM availability;

SELECT is(together('{A,E}', '{"lecturer_max_days": {"weight": 2, "limit": 3}}'), 'lecturer_max_days 2', 'limits count each day');
INSERT INTO pins (course_id, slot_id) VALUES ('E', 'Mon3');
SELECT is(together('{A,E}'), 'nothing', 'the timetable outranks the pinned time of such a class');
DELETE FROM pins;

DELETE FROM slots;
SELECT throws_ok($$SELECT staff('{}', '{"tables": {"slots": null}}')$$, '42P01', 'parameter "timetable" needs the slots table');

CALL new_week('{}');
INSERT INTO time_patterns (pattern_id, days, starts, ends) VALUES ('P', 'MW', '09:00', '10:00');
INSERT INTO courses (course_id, pattern_id, needs_room, weeks)
VALUES ('odd', 'P', false, '{1,3}'), ('even', 'P', false, '{2,4}'), ('late', 'P', false, '{4}');
INSERT INTO relations (course_id, other_id, kind) SELECT 'odd', 'even', unnest('{same_time,same_room}'::text[]);
CALL make_timetable();
SELECT is(together('{odd,even}', '{"lecturer_max_meetings": {"weight": 1, "limit": 1}}'), 'nothing', 'a joint class is one');
DELETE FROM lecturers WHERE lecturer_id <> 'L1';
SELECT is(staff('{}', '{"tables": {"slots": null}}'), 'lecturer_clash 1 hard', 'in all its weeks, and needs no slots');

DELETE FROM relations;
UPDATE courses SET weeks = NULL;
CALL make_timetable();
SELECT staff() \gset
SELECT is((status, message)::text,
          ('impossible', '3 courses (even, late and odd) meet at Mon,Wed 09:00, and only 1 lecturer (L1) can take them.')::text)
FROM last_run;

-- The planted lecturers show that these are enough.
CALL plant(8, 40, 4);
CALL make_timetable();
SELECT is(status, 'optimal') FROM last_run;
INSERT INTO availability (lecturer_id, day, level)
SELECT lecturer_id, day, 'no' FROM lecturers, generate_series(1, 5) AS day
EXCEPT SELECT lecturer_ids[1], weekday, 'no' FROM result;
UPDATE courses SET lecturer_id = NULL;
SELECT is(staff(), 'nothing');
CREATE TEMPORARY VIEW staffed AS
SELECT course_id, s.lecturer_ids[1] AS lecturer_id, t.weekday, t.starts, t.ends
FROM result s JOIN gasched_assignments t USING (course_id) WHERE t.run_id = (TABLE term);
SELECT is(count(DISTINCT course_id), 48::bigint) FROM staffed;
SELECT is_empty('SELECT FROM staffed a JOIN staffed b USING (lecturer_id, weekday)
                 WHERE a.course_id < b.course_id AND (a.starts, a.ends) OVERLAPS (b.starts, b.ends)', 'nobody has a clash');
SELECT is_empty('SELECT FROM staffed s JOIN availability a USING (lecturer_id) WHERE a.day::integer = s.weekday',
                'or a class on a day off');

SELECT * FROM finish();
ROLLBACK;
