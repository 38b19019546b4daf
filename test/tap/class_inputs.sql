-- Loading time patterns, linked classes and classes without a time; and a user's own names that match theirs.
BEGIN;
SELECT plan(76);
\ir include/wishes.sql

CALL new_week();
INSERT INTO time_patterns (pattern_id, days, starts, ends) VALUES ('P', 'MW', '9:00', '9:50'), ('P', 'TR', '18:30', '19:45');
INSERT INTO courses (course_id, subject_id, part, parent_class_id, pattern_id, meetings, needs_time, lecturer_id)
VALUES ('lab', 'X', 'lab', 'talk', NULL, NULL, NULL, NULL), ('talk', 'X', 'lecture', NULL, 'P', 3, NULL, 'L1'),
       ('web', 'Y', NULL, NULL, NULL, 2, false, 'L2');
INSERT INTO requests (student_id, subject_id) VALUES ('S', 'X'), ('S', 'Y');

CREATE FUNCTION held() RETURNS text
RETURN (SELECT string_agg(concat_ws(' ', course_id, meeting, weekday, to_char(starts, 'HH24:MI')), ', ' ORDER BY course_id, meeting)
        FROM result WHERE slot_id IS NULL);
CREATE FUNCTION n_rows() RETURNS bigint RETURN (SELECT count(*) FROM result);
CREATE FUNCTION first_day() RETURNS text RETURN (SELECT params ->> 'week_starts' FROM last_run);
CREATE FUNCTION given() RETURNS text RETURN (SELECT string_agg(course_id, ' ' ORDER BY course_id) FROM enrolled);

SELECT is(warnings(), 'none', 'a parent may come later in the table');
SELECT is(solve('{"unmet_requests": 1}') || ': ' || given(), 'nothing: lab talk web', 'a student takes each part');
SELECT results_eq('SELECT course_id, count(*), count(slot_id) FROM result GROUP BY 1 ORDER BY 1',
                  $$VALUES ('lab', 1::bigint, 1::bigint), ('talk', 2, 0)$$, 'neither a pattern nor needs_time heeds meetings');
SELECT is(after($$UPDATE courses SET meetings = 0 WHERE course_id = 'talk'$$, 'solve() || coalesce(held(), '''')'), 'nothing',
          'but for a course that has none');

SELECT alike(after(change, 'solve()'), expected, expected) FROM (VALUES
    ($$UPDATE courses SET pattern_id = 'Q' WHERE course_id = 'talk'$$,
     '23503: courses.pattern_id "Q" is not in time_patterns, where course_id is "talk"'),
    ('DELETE FROM time_patterns', '23503: courses.pattern_id "P" is not in time_patterns%'),
    ($$UPDATE time_patterns SET ends = '7:45' WHERE days = 'TR'$$,
     '22000: time_patterns.ends 07:45 is not after starts 18:30, where pattern_id is "P"'),
    ($$UPDATE time_patterns SET days = 'MX'$$, '22007: time_patterns.days "MX" is not a list of weekdays%'),
    ($$UPDATE slots SET day = '2027-01-11' WHERE day = 'Mon'; DELETE FROM slots WHERE day !~ '2027'$$,
     '22000: courses.pattern_id "P" meets weekly, but slots.day has dates%'),
    ('DELETE FROM slots', '22000: course "lab" has no pattern_id, and there are no slots'),
    ('DROP TABLE slots CASCADE', '22000: course "lab" has no pattern_id, and there are no slots'),
    ('DROP TABLE slots, time_patterns CASCADE', '42P01: there is no table "slots"%'),
    ($$UPDATE courses SET parent_class_id = 'Talk' WHERE course_id = 'lab'$$,
     '23503: courses.parent_class_id "Talk" is not in courses, where course_id is "lab"'),
    ($$UPDATE courses SET parent_class_id = 'web' WHERE course_id = 'lab'$$, '22000: courses.parent_class_id "web" is of another subject%'),
    ($$UPDATE courses SET parent_class_id = 'lab' WHERE course_id = 'lab'$$, '22000: courses.parent_class_id "lab" is of the same part%'),
    ('UPDATE courses SET part = NULL', '22000: courses.parent_class_id "talk" is given, but neither class has a part%'),
    ('UPDATE courses SET config_id = course_id', '22000: courses.parent_class_id "talk" is in another set of classes%'),
    ($$INSERT INTO courses (course_id, subject_id, part) SELECT n, 'X', n FROM generate_series(1, 63) n$$,
     '54000: courses.part has more than 64 values in one subject%'),
    ('UPDATE requests SET weight = 0', '22003: requests.weight "0" %'),
    (put('meetings', $${'course_id': 'talk', 'meeting': 2}$$), '23503: meetings.meeting is 2, but course "talk" has 1 meeting'),
    (put('course_rooms', $${'course_id': 'talk', 'room_id': 'small', 'meeting': 2}$$), '23503: course_rooms.meeting 2 is not in the course%'),
    (put('relations', $${'course_id': 'lab', 'other_id': 'talk', 'kind': 'before', 'other_meeting': 2}$$),
     '23503: relations.other_meeting 2 is not in the course%'),
    (put('course_groups', $${'group_id': 'G', 'course_id': 'talk', 'meeting': 2}$$) || put('relations', $${'group_id': 'G', 'kind': 'same_day'}$$),
     '23503: course_groups.meeting 2 is not in the course%'),
    (put('pins', $${'course_id': 'web', 'room_id': 'small'}$$), '23514: courses.needs_time is false, but pins gives %, where course_id is "web"'),
    (put('meetings', $${'course_id': 'web', 'meeting': 1}$$), '23514: courses.needs_time is false, but meetings %'),
    (put('pins', $${'course_id': 'talk', 'day': '2027-01-11'}$$), '23514: pins.day is a date, but the course has a pattern_id%'),
    (put('course_students', $$[{'course_id': 'Z', 'student_id': 'S'}, {'course_id': 'lab', 'student_id': 'S'}]$$),
     '23503: course_students.course_id "Z" is not in courses%')
) t (change, expected);

SELECT is(after(put('meetings', $${'course_id': 'talk', 'meeting': 2}$$), $$hint FROM gasched_check(only_rules('{}'))$$),
          'A course with a pattern_id is one meeting, on however many days.', 'the hint says why');
SELECT is(after($$UPDATE courses SET subject_id = NULLIF('talk', course_id)$$ || $$ WHERE subject_id = 'X'; DELETE FROM requests$$, 'warnings()'),
          'none', 'a parent without a subject_id is its own subject');

SELECT alike(after(change, 'warnings()'), expected, expected) FROM (VALUES
    (put('relations', $${'course_id': 'lab', 'other_id': 'web', 'kind': 'before'}$$), 'a row of relations has no effect, as course "web" needs no time%'),
    (put('course_students', $$[{'course_id': 'web', 'student_id': 'S'}, {'course_id': 'web', 'student_id': 'T'}]$$),
     'course_students has 1 student without requests, such as "T", where course_id is "web"'),
    (put('availability', $${'lecturer_id': 'L1', 'day': 'Thu', 'starts': '18:00', 'level': 'low'}$$)
     || put('limits', $${'lecturer_id': 'L1', 'rule': 'max_daily', 'unit': 'minutes', 'value': 90, 'day': 'Thu', 'weight': 1}$$), 'none'),
    (put('pins', $${'course_id': 'web', 'lecturer_id': 'L3'}$$), 'none')
) t (change, expected);
SELECT is(after(put('course_students', $${'course_id': 'web', 'student_id': 'T'}$$), $$solve('{"unmet_requests": 1}') || ': ' || given()$$),
          'unmet_requests 1: lab talk', 'a class stays reserved for one who has not asked');

SELECT is(after(put('pins', pin), 'solve() || '': '' || held()'), 'nothing: ' || expected, pin) FROM (VALUES
    ($${'course_id': 'talk', 'day': 'Thu'}$$, 'talk 1 2 18:30, talk 2 4 18:30'),
    ($${'course_id': 'talk', 'days': 'MW'}$$, 'talk 1 1 09:00, talk 2 3 09:00'),
    ($${'course_id': 'talk', 'starts': '18:30', 'meeting': 2}$$, 'talk 1 2 18:30, talk 2 4 18:30'),
    ($${'course_id': 'talk', 'slot_id': 'Wed2'}$$, 'talk 1 1 09:00, talk 2 3 09:00')
) t (pin, expected);

SELECT is(after($$DELETE FROM courses WHERE course_id = 'lab'; $$ || change, format('solve(''{}'', %L) || n_rows()', more)),
          'nothing2', 'patterns need no slots: ' || change || more)
FROM (VALUES ('DELETE FROM slots', '{}'), ('DROP TABLE slots CASCADE', '{}'), ('', '{"tables": {"slots": null}}')) t (change, more);
SELECT alike(after($$DELETE FROM courses WHERE course_id = 'lab'; DROP TABLE slots CASCADE;$$
                   || put('availability', $${'lecturer_id': 'L1', 'slot_id': 'Mon1', 'level': 'no'}$$), 'solve()'),
             '23503: availability.slot_id "Mon1" is not in slots%', 'and then no row can name one');
SELECT is(after($$DELETE FROM slots; DELETE FROM courses WHERE course_id = 'lab'; DELETE FROM time_patterns WHERE days = 'TR';
                  UPDATE time_patterns SET days = 'Sun,Tue'$$, $$solve() || held() || first_day()$$),
          'nothingtalk 1 7 09:00, talk 2 2 09:00sunday', 'the week starts as the patterns say');

-- The other problems.
SELECT is(after($$UPDATE courses SET pattern_id = 'Q', parent_class_id = 'Z'$$, format('solve(''{}'', %L)', jsonb_build_object('problem', problem))),
          'nothing', problem || ' ignores patterns and parents') FROM unnest('{exam,teaching}'::text[]) problem;
SELECT is(after('', $$solve('{}', '{"problem": "exam"}') || n_rows()$$), 'nothing3', 'a class without a time has its exam');
SELECT alike(after(put('pins', $${'course_id': 'talk', 'days': 'MW'}$$), $$warnings('{"problem": "teaching"}')$$),
             'a teaching run does not use the pinned times of courses with a pattern_id, such as "talk"');
SELECT is(after(put('pins', $${'course_id': 'talk', 'days': 'MW'}$$),
                format($$coalesce(warnings('{"problem": "teaching", "timetable": %s}'), 'none')$$, (SELECT run_id FROM last_run))),
          'none', 'unless a timetable gives their times');

-- Given enrolments.
CREATE TABLE by_hand AS TABLE result;
CREATE FUNCTION judged(enrolments text) RETURNS text
LANGUAGE sql AS $$
    SELECT gasched_evaluate(only_rules('{"unmet_requests": 1}') || jsonb_build_object('enrolments', enrolments), 'by_hand');
    SELECT costs() || ': ' || coalesce(given(), '');
$$;
SELECT alike(after('', format('judged(%L)', enrolments)), expected, expected) FROM (VALUES
    ($$SELECT 'S' AS student_id, unnest('{lab,talk}'::text[]) AS course_id$$, 'unmet_requests 1: lab talk'),
    ($$SELECT 'S' AS student_id, unnest('{talk,web}'::text[]) AS course_id$$, 'enrolment 1 hard: talk web'),
    ('course_students', 'unmet_requests 2: '),
    ($$SELECT 'T' AS student_id, 'web' AS course_id$$, '23503: enrolments.student_id "T" is not in %'),
    ($$SELECT 'S' AS student_id, 'Z' AS course_id$$, '23503: enrolments.course_id "Z" is not in courses%'),
    ('nowhere', '42P01: relation "nowhere", given for enrolments, does not exist')
) t (enrolments, expected);
SELECT is(after($$UPDATE courses SET pattern_id = NULL, meetings = 1; DELETE FROM by_hand WHERE meeting = 2;
                  UPDATE by_hand SET slot_id = CASE course_id WHEN 'lab' THEN 'Mon1' ELSE 'Tue1' END$$, $$judged('course_students')$$),
          'unmet_requests 2: ', 'on slots too, no enrolments means none');
SELECT alike(after('', $$solve('{}', '{"enrolments": "course_students"}')$$), '22023: parameter "enrolments" is only for gasched_evaluate()');
SELECT alike(after('', $$solve('{}', '{"enrolments": 1}')$$), '22023: %enrolments%', 'it is a string');
SELECT alike(after($$ALTER TABLE by_hand ALTER starts TYPE text; UPDATE by_hand SET starts = 'noonish'$$, $$judged('course_students')$$),
             '22007: schedule.starts "noonish" %"talk"%', 'the time of a class with a pattern must fit');

-- Tables as a user of 0.1.0 might have them.
DROP TABLE time_patterns, course_students, courses, requests CASCADE;
CREATE TABLE courses AS SELECT 'X' || n AS course_id, 'X' AS subject_id, 2 AS meetings, 5 AS size FROM generate_series(1, 2) n;
CREATE TABLE requests AS SELECT 'S' AS student_id, 'X' AS subject_id;
INSERT INTO registrations VALUES ('T', 'X1'), ('U', 'X2');
INSERT INTO pins (course_id, meeting, slot_id) VALUES ('X1', 1, 'Mon1'), ('X1', 2, 'Tue1'), ('X2', 1, 'Mon2'), ('X2', 2, 'Tue2');
\set outcome 'best_times(''{"unmet_requests": 1}'') || '' / '' || given() || '' / '' || warnings()'
\set patterns 'CREATE TABLE time_patterns AS SELECT ''P'' AS pattern_id, ''MW'' AS days, ''9:30'' AS starts, ''10:20'' AS ends;'

SELECT alike(after(change, :'outcome'), 'X1 Mon1, X1 Tue1, X2 Mon2, X2 Tue2: nothing / X_ / ' || warning, change) FROM (VALUES
    ('', 'none'),
    ('CREATE TABLE time_patterns (id integer, title text)', 'table u.time_patterns is ignored: %no column%'),
    (:'patterns' || $$INSERT INTO time_patterns VALUES ('Q', 'TBA', '9:00', '10:00')$$, 'table u.time_patterns is ignored: %"TBA"%'),
    (:'patterns' || $$UPDATE time_patterns SET ends = '1:00'$$, 'time_patterns.ends 01:00 is not after starts%ignored'),
    ('ALTER TABLE courses ADD pattern_id integer DEFAULT 7', 'courses.pattern_id "7" is not in time_patterns%ignored'),
    (:'patterns' || $$ALTER TABLE courses ADD pattern_id text DEFAULT 'P'$$, 'courses.pattern_id "P" has no row at the course''s pin%ignored'),
    ($$ALTER TABLE courses ADD parent_class_id text DEFAULT 'last year'$$, 'courses.parent_class_id "last year" is not in courses%ignored'),
    ($$ALTER TABLE courses ADD parent_class_id text DEFAULT 'X1'$$, 'courses.parent_class_id "X1" is given, but neither%ignored'),
    ($$ALTER TABLE courses ADD part text DEFAULT 'II', ADD config_id integer DEFAULT 1$$, 'none'),
    ($$ALTER TABLE courses ADD needs_time text DEFAULT 'a lot'$$, 'courses.needs_time "a lot" %ignored'),
    ('ALTER TABLE courses ADD needs_time boolean DEFAULT false', 'courses.needs_time is false, but pins %ignored'),
    ('ALTER TABLE requests ADD weight numeric DEFAULT 0.5, ADD required boolean', 'requests.weight "0.5" %ignored'),
    ($$ALTER TABLE requests ADD required text DEFAULT 'by May'$$, 'requests.required "by May" %ignored'),
    ('CREATE TABLE course_students (id integer)', 'table u.course_students is ignored: %no column%'),
    ('CREATE VIEW course_students AS TABLE registrations', 'table u.course_students is ignored, as it holds just the registrations'),
    ($$CREATE TABLE course_students AS SELECT 'T' AS student_id, unnest('{X1,X2,last year}'::text[]) AS course_id$$,
     'table u.course_students is ignored: %"last year" is not in courses%')
) t (change, warning);
SELECT is(after('DELETE FROM requests; CREATE TABLE course_students (id integer)', 'warnings()'), 'none',
          'without requests, course_students is not looked at');
SELECT is(after('DELETE FROM pins', $$gasched_evaluate(only_rules('{}'), 'SELECT course_id, slot_id, ''large'' AS room_id, ''Montag'' AS weekday,
                    now() AS starts, 50 AS ends, 5.5 AS days, ''odd'' AS weeks
                    FROM (VALUES (''X1'', ''Mon1''), (''X1'', ''Tue1''), (''X2'', ''Mon2''), (''X2'', ''Tue2'')) t (course_id, slot_id)') IS NOT NULL$$),
          'true', 'where a row has a slot, a schedule''s other times are not read');

SELECT * FROM finish();
ROLLBACK;
