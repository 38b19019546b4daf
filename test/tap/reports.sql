BEGIN;
SELECT plan(33);
\ir ../fixtures/stored_runs.sql

SELECT bag_eq($$SELECT rule, hard, violations, cost, percent FROM gasched_rule_costs WHERE run_id = 901$$,
    $$VALUES ('student_clash', true, 1, 1, 100), ('unmet_requests', false, 2, 30, 75),
             ('small_class', false, 1, 10, 25)$$, 'costs are added up by rule, hard apart from soft');

SELECT bag_eq($$SELECT course_id, slot_id, headcount FROM gasched_student_weeks
                WHERE run_id = 901 AND student_id = 'year1'$$,
    $$VALUES ('ALG', 'mon1', 39), ('ALG', 'fri1', 39), ('ODD', 'tue1', 10)$$, 'a cohort''s week');
SELECT bag_eq($$SELECT course_id, headcount FROM gasched_student_weeks WHERE student_id = 'asks'$$,
    $$VALUES ('EVEN', 5)$$, 'suggested classes are part of a week');
SELECT bag_eq($$SELECT course_id, room_ids FROM gasched_student_weeks WHERE run_id = 902 AND student_id = 'year1'$$,
    $$VALUES ('ALG', '{R2,R10}'::text[]), ('BIO', '{R2}')$$, 'an exam in two rooms is sat once');
SELECT bag_eq($$SELECT run_id, COALESCE(course_id, defence_id) FROM gasched_lecturer_weeks WHERE lecturer_id = 'L2'$$,
    $$VALUES (901, 'ODD'), (901, 'EVEN'), (904, 'D1')$$, 'a lecturer''s week has shared events');
SELECT bag_eq($$SELECT run_id, course_id, seats FROM gasched_room_weeks WHERE room_id = 'R2' AND run_id < 903$$,
    $$VALUES (901, 'ODD', 10), (901, 'EVEN', 5), (902, 'ALG', 5), (902, 'BIO', 4), (902, 'CHE', 5)$$,
    'a room''s week has the seats taken in that room');

SELECT bag_eq($$SELECT run_id, room_id, slots_used, percent_of_slots, percent_of_seats, most_seats
                FROM gasched_room_use WHERE run_id IN (901, 902)$$,
    $$VALUES (901, 'Hall', 0, 0, NULL, NULL), (901, 'R10', 3, 60, 80, 40), (901, 'R2', 1, 20, 37.5, 10),
             (902, 'R10', 1, 50, 100, 25), (902, 'R2', 2, 100, 70, 9)$$,
    'long meetings take all their slots, alternate weeks share one, and exams add up their seats');

SELECT bag_eq('SELECT * FROM gasched_room_supply(901)',
    'VALUES (0, 20, 1, 5, 1, 11), (21, 50, 1, 5, 3, 7), (51, 200, 1, 5, 0, 5)', 'a band for each capacity');
SELECT bag_eq($$SELECT * FROM gasched_room_supply(901, '{100,10,100}')$$,
    'VALUES (0, 10, 0, 0, 1, 11), (11, 100, 2, 10, 3, 12), (101, NULL, 1, 5, 0, 5)',
    'given bands, in any order, with an open one above');
SELECT is((SELECT demand FROM gasched_room_supply(902) WHERE max_seats = 10), 2::bigint,
    'exams that share a room need one');
SELECT is_empty('SELECT * FROM gasched_room_supply(903)', 'a run without rooms has no bands');
SELECT throws_ok($$SELECT gasched_room_supply(901, '{-1}')$$, '22023', 'invalid capacity bands: {-1}');
SELECT throws_ok('SELECT gasched_room_supply(905)', '55000', 'run 905 has no timetable');

INSERT INTO _gasched.violations (run_id, rule, hard, cost, course_ids, room_id, message)
VALUES (902, 'room_clash', true, 1, '{BIO,CHE}', 'R2', 'BIO and CHE are in R2 at once');
SELECT is((SELECT demand FROM gasched_room_supply(902) WHERE max_seats = 10), 3::bigint,
    'events that clash in a room need one each');
UPDATE _gasched.events SET size = 300 WHERE run_id = 901 AND course_id = 'ALG';
SELECT bag_eq('SELECT * FROM gasched_room_supply(901) WHERE spare < 0', 'VALUES (201, NULL::bigint, 0, 0, 3, -3)',
    'a course larger than every room shows as a shortage');

SELECT bag_eq($$SELECT run_id, load, max_load, courses, subjects, defences, hours, days
                FROM gasched_lecturer_loads WHERE lecturer_id = 'L1'$$,
    'VALUES (901, 4.5, 8, 2, 2, 0, 4.25, 3), (903, 4, 8, 2, 1, 0, 0, 0), (904, 1, 8, 0, 0, 1, 1, 1)',
    'a course counts its credits once, however often it meets, and 1 without any');
SELECT is((SELECT load FROM gasched_lecturer_loads WHERE run_id = 903 AND lecturer_id = 'L3'), 0::float8,
    'a lecturer without courses is listed');

SELECT bag_eq('SELECT student_id, course_ids, slot_id FROM gasched_student_clashes WHERE run_id = 901',
    $$VALUES ('s7', '{ALG,WEB}'::text[], 'mon2')$$, 'students hit by a clash');
SELECT bag_eq('SELECT student_id, subject_id FROM gasched_unmet_requests WHERE run_id = 901',
    $$VALUES ('asks', 'MATH'), ('s9', 'MATH'), ('s9', 'WEB')$$, 'unmet requests, by student');
SELECT bag_eq('SELECT course_id, students FROM gasched_small_classes WHERE run_id = 901',
    $$VALUES ('WEB', 2)$$, 'small classes');

UPDATE _gasched.events SET student_ids = '{}', headcounts = '{}' WHERE run_id = 901 AND course_id = 'ODD';
SELECT is(seats, 0::bigint, 'a class that nobody was sent to is empty, whatever size it could have had')
FROM gasched_room_weeks WHERE run_id = 901 AND course_id = 'ODD';

UPDATE _gasched.slots SET starts = '23:00', ends = '24:00' WHERE run_id = 904;
UPDATE _gasched.assignments SET starts = '23:00', ends = '24:00' WHERE run_id = 904;
SELECT bag_eq($$SELECT w.ends, l.hours, u.slots_used
                FROM gasched_student_weeks w JOIN gasched_lecturer_loads l USING (run_id)
                JOIN gasched_room_use u USING (run_id) WHERE run_id = 904 AND l.lecturer_id = 'L1'$$,
    $$VALUES (time '24:00', 1, 1)$$, 'an event may end at midnight');
SELECT matches(gasched_export(904, 'grid'), 'D1', 'and is drawn');
SELECT matches(gasched_export(904, 'ics', '{"time_zone": "UTC"}'), 'DTEND;TZID=UTC:20280608T000000',
    'and ends after it starts');

CREATE FUNCTION pg_temp.empty_reports() RETURNS SETOF text LANGUAGE sql AS $$
    SELECT report FROM unnest('{rule_costs,student_weeks,lecturer_weeks,room_weeks,room_use,lecturer_loads,
                                student_clashes,unmet_requests,small_classes}'::text[]) report
    WHERE query_to_xml(format('SELECT 1 FROM gasched_%s WHERE run_id = 901', report), false, true, '')::text = ''
$$;
CREATE ROLE report_reader;
SET LOCAL ROLE report_reader;
SELECT is((SELECT count(*) FROM pg_temp.empty_reports()), 9::bigint, 'no report shows another role''s run');
SELECT throws_ok('SELECT gasched_room_supply(901)', '42704', 'run 901 does not exist');
SELECT throws_ok($$SELECT gasched_export(901, 'csv')$$, '42704', 'run 901 does not exist');
RESET ROLE;
UPDATE _gasched.runs SET owner = 'report_reader' WHERE run_id = 901;
SET LOCAL ROLE report_reader;
SELECT is_empty('SELECT pg_temp.empty_reports()', 'an ordinary role reads every report of its own run');
SELECT isnt_empty('SELECT gasched_room_supply(901)', 'and the supply of rooms');
SELECT matches(gasched_export(901, f), 'Algebra', 'and exports it as ' || f) FROM unnest('{grid,html,csv}'::text[]) f;
SELECT throws_ok($$SELECT gasched_export(901, 'svg', '{"runs": [902]}')$$, '42704', 'run 902 does not exist');
RESET ROLE;

SELECT * FROM finish();
ROLLBACK;
