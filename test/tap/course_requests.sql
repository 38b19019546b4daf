-- Timetables before registration.
BEGIN;
SELECT plan(18);
\ir include/course.sql

CALL new_week('{Mon}');
INSERT INTO courses (course_id, subject_id, size) VALUES ('Xa', 'X', 3), ('Xb', 'X', 3), ('Y', 'Y', 10);
INSERT INTO requests SELECT s, subject FROM generate_series(1, 5) AS s, unnest('{X,Y}'::text[]) AS subject;
SELECT is(score('Xa Mon1 small, Xb Mon2 small, Y Mon3 small', '{"unmet_requests": 10}'), 'nothing');
SELECT is((SELECT count(*) FROM enrolled), 10::bigint, 'everyone gets a class of each subject');
SELECT is(score('Xa Mon1 small, Xb Mon2 small, Y Mon2 large', '{"unmet_requests": 10}'), 'unmet_requests 20',
    'Xa has three seats, so two must choose between Xb and Y');
SELECT is((SELECT count(DISTINCT student) FROM broken, unnest(student_ids) AS student), 2::bigint, 'who are listed');
SELECT is(score('Xa Mon1 small, Xb Mon2 small, Y Mon2 large', '{"unmet_requests": {"weight": 10, "max_subjects": 1}}'),
    'nothing', 'which is no loss to those who may take one subject');
SELECT is((SELECT array_agg(student_id ORDER BY student_id) FROM enrolled), '{1,2,3,4,5}');

SELECT is(solve('{"unmet_requests": 10}'), 'nothing');
SELECT is_empty('TABLE faults');
SELECT cmp_ok(max(students), '<=', 3::bigint, 'no class is overfull')
FROM (SELECT count(*) AS students FROM enrolled WHERE course_id <> 'Y' GROUP BY course_id) AS classes;
SELECT is(solve('{"unmet_requests": 10, "small_class": {"weight": 2, "limit": 4}}'), 'small_class 6',
    'five students leave two classes three short of four each');
SELECT bag_eq('SELECT unnest(course_ids) FROM broken', '{Xa,Xb}'::text[], 'which are listed');

INSERT INTO registrations VALUES ('fixed', 'Xa', 2);
SELECT is(solve('{"unmet_requests": 10}'), 'unmet_requests 10', 'registrations take their seats first');

CALL new_week('{Mon}');
INSERT INTO courses (course_id, subject_id, size) VALUES ('Xa', 'X', 9), ('Xb', 'X', 9), ('Y', 'Y', 9);
INSERT INTO registrations VALUES ('a', 'Y');
INSERT INTO requests VALUES ('a', 'X');
SELECT is(score('Xa Mon1 small, Xb Mon2 small, Y Mon1 large', '{"unmet_requests": 1}'), 'nothing');
SELECT is((SELECT array_agg(course_id) FROM enrolled WHERE course_id <> 'Y'), '{Xb}',
    'a suggested class avoids the registered ones');

INSERT INTO prerequisites VALUES ('Y', 'X');
DELETE FROM requests;
SELECT is(score('Xa Mon1 small, Xb Mon2 small, Y Mon3 small', '{"prerequisite_overlap": 4}'),
    'prerequisite_overlap 4');
SELECT is(score('Xa Mon1 small, Xb Mon2 small, Y Mon2 large', '{"prerequisite_overlap": 4}'), 'nothing');
SELECT is(solve('{"prerequisite_overlap": 4}'), 'nothing');
SELECT isnt_empty($$SELECT FROM result a JOIN result b USING (slot_id) WHERE a.course_id = 'Y' AND b.course_id <> 'Y'$$);

SELECT * FROM finish();
ROLLBACK;
