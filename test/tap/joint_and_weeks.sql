-- Reports and exports of joint classes, and of weeks that do not start on Monday.
BEGIN;
SELECT plan(26);
SET LOCAL client_min_messages = error;

CREATE FUNCTION solve(schema text, params jsonb DEFAULT '{}') RETURNS bigint LANGUAGE sql
RETURN (SELECT min(run_id) FROM gasched_run(jsonb_build_object('schema', schema, 'seed', 1, 'work', 5000) || params));

CREATE FUNCTION found(content text, pattern text) RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(m[1], ' ') FROM regexp_matches(content, pattern, 'g') m);

SELECT gasched_create_tables('joint') \gset
INSERT INTO joint.slots VALUES ('1', 'Mon', '09:00', '10:00'), ('2', 'Tue', '09:00', '10:00');
INSERT INTO joint.rooms VALUES ('R', 50);
INSERT INTO joint.courses (course_id, lecturer_id, credits) VALUES ('A', 'M', 2), ('J', 'L', 3), ('K', 'L', 5);
INSERT INTO joint.registrations (student_id, course_id, headcount)
VALUES ('both', 'J', 10), ('both', 'K', 10), ('j', 'J', 1), ('k', 'K', 2), ('a', 'A', 4);
INSERT INTO joint.relations VALUES ('J', 'K', 'same_time'), ('J', 'K', 'same_room');

SELECT solve('joint') AS run \gset
SELECT results_eq(format('SELECT course_id, joint_id FROM gasched_run_events WHERE run_id = %s ORDER BY 1', :run),
    $$VALUES ('A', NULL), ('J', 'J'), ('K', 'J')$$, 'a run stores its joint classes');
SELECT is((load, courses, hours)::text, '(5,2,1.00)', 'a joint class counts its largest credits once')
FROM gasched_lecturer_loads WHERE run_id = :run AND lecturer_id = 'L';
SELECT is(most_seats, 13::bigint, 'a student under both codes takes one seat') FROM gasched_room_use WHERE run_id = :run;
SELECT is(array_agg(demand ORDER BY min_seats), '{2,0}', 'also in the demand for rooms')
FROM gasched_room_supply(:run, '{13}');

UPDATE _gasched.events SET joint_id = NULL, size_given = NULL WHERE run_id = :run;
SELECT is((load, hours, most_seats)::text, '(8,1.00,23)', 'a run of 0.1.0 reports as it did')
FROM gasched_lecturer_loads JOIN gasched_room_use USING (run_id) WHERE run_id = :run AND lecturer_id = 'L';

SELECT gasched_evaluate('{"schema": "joint"}', $$SELECT course_id, 1 AS slot_id, 'R' AS room_id FROM joint.courses$$)
    AS run \gset
SELECT is(sum(demand), 2.0, 'a joint class that clashes in its room wants one room') FROM gasched_room_supply(:run);

SELECT gasched_evaluate('{"schema": "joint", "problem": "exam"}',
    $$SELECT course_id, 1 + (course_id = 'A')::integer AS slot_id, 'R' AS room_id FROM joint.courses$$) AS run \gset
SELECT is((exams, ct1)::text, '(1,0)', 'a student under both codes sits one exam')
FROM gasched_exam_students WHERE run_id = :run AND student_id = 'both';
SELECT is(most_seats, 13::bigint, 'on one seat') FROM gasched_room_use WHERE run_id = :run;

SELECT solve('joint', $${"problem": "exam", "tables": {"registrations":
    "SELECT * FROM joint.registrations WHERE student_id = 'both'"}}$$) AS run \gset
SELECT is(most_seats, 10::bigint, 'even if that leaves one code no students') FROM gasched_room_use WHERE run_id = :run;

UPDATE joint.courses SET size = 11 WHERE course_id = 'J';
SELECT solve('joint') AS run \gset
SELECT is(most_seats, 23::bigint, 'a size that is given counts in full') FROM gasched_room_use WHERE run_id = :run;

UPDATE joint.courses SET weeks = CASE course_id WHEN 'J' THEN '{1,3}'::integer[] ELSE '{2,4}' END;
SELECT solve('joint') AS run \gset
SELECT is(hours, 1.0, 'codes with no week in common are one meeting')
FROM gasched_lecturer_loads WHERE run_id = :run AND lecturer_id = 'L';
SELECT is(most_seats, 12::bigint, 'which seats each in its own weeks') FROM gasched_room_use WHERE run_id = :run;

INSERT INTO joint.lecturers (lecturer_id) VALUES ('L'), ('M');
UPDATE joint.courses SET credits = CASE course_id WHEN 'J' THEN 0.5 END, lecturer_id = NULL;
SELECT solve('joint', '{"problem": "teaching"}') AS run \gset
SELECT is(sum(load), 1.5::float8, 'a teaching run counts it once, by the credits that are given')
FROM gasched_lecturer_loads WHERE run_id = :run;

SELECT gasched_create_tables('gulf') \gset
INSERT INTO gulf.slots VALUES ('0', 'Sun', '09:00', '10:00'), ('1', 'Mon', '09:00', '10:00'), ('2', 'Thu', '09:00', '10:00');
INSERT INTO gulf.rooms VALUES ('0', 50);
INSERT INTO gulf.courses (course_id) VALUES ('0'), ('1'), ('2');
INSERT INTO gulf.registrations (student_id, course_id) VALUES ('S', '0'), ('S', '1'), ('T', '2');
CREATE FUNCTION placed(params jsonb DEFAULT '{}') RETURNS bigint LANGUAGE sql
RETURN gasched_evaluate('{"schema": "gulf"}' || params,
                        'SELECT course_id, course_id AS slot_id, 0 AS room_id FROM gulf.courses');

SELECT placed() AS run \gset
SELECT is(found(gasched_export(:run, format), '(?<![a-z,] )(Sun|Mon|Thu)(?:rs)?day'), days, format || ' starts the week on Sunday')
FROM (VALUES ('grid', 'Sun Mon Thu'), ('csv', 'Sun Mon Thu'), ('html', 'Sun Mon Thu')) f (format, days);
SELECT is(gasched_export(:run, 'itc2007-ctt'), E'0 0 0 0\n1 0 1 0\n2 0 2 0\n', 'and so does a solution file');
SELECT is(gasched_export(:run, 'itc2007-pe'), E'0 0\n1 0\n2 0\n', 'whose slots are numbered from Sunday');
SELECT is(found(gasched_export(placed('{"week_starts": "thursday"}'), 'grid'), '(\w+)day'), 'Thurs Sun Mon',
    'any day can be the first');

UPDATE _gasched.runs SET params = params - 'week_starts' WHERE run_id = :run;
SELECT is(found(gasched_export(:run, 'grid'), '(\w+)day'), 'Mon Thurs Sun', 'a run of 0.1.0 keeps its order');

SELECT placed('{"problem": "exam"}') AS run \gset
SELECT is((ct5, shortest_break)::text, '(1,23:00:00)', 'Monday''s exam is a day after Sunday''s')
FROM gasched_exam_students WHERE run_id = :run AND student_id = 'S';

UPDATE gulf.slots SET day = CASE slot_id WHEN '0' THEN '2027-09-05' WHEN '1' THEN '2027-09-06' ELSE '2027-09-12' END;
SELECT placed() AS run \gset
SELECT is(found(gasched_export(:run, 'grid'), '(Time|Sun|Mon) '), 'Time Sun Mon Time Sun',
    'dates are cut into weeks before each Sunday');
SELECT matches(gasched_export(:run, 'html'), '"dayOrder": \[2, 3, 4, 5, 6, 7, 1\]', 'and a page is told so');

SELECT is(_gasched_week_one(:run, start::date), opens::date, description)
FROM (VALUES ('2027-09-05', '2027-09-05', 'week 1 starts with a term that starts on Sunday'),
             ('2027-09-07', '2027-09-05', 'and on the Sunday before one that starts later'),
             ('2027-09-03', '2027-09-03', 'but not before the weekend')) t (start, opens, description);

SELECT * FROM finish();
ROLLBACK;
