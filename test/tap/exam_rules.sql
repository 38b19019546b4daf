-- Each exam rule on one small timetable, with its cost worked by hand.
BEGIN;
SELECT plan(47);
SET client_min_messages = error;

SELECT gasched_create_tables('e');
SET search_path = e, public;

-- Four slots on Monday, one on Tuesday, one on Thursday.
INSERT INTO slots (slot_id, day, starts, ends, penalty, seats) VALUES
    ('1', '2027-01-11', '08:00', '10:00', 0, NULL), ('2', '2027-01-11', '10:30', '12:30', 7, NULL),
    ('3', '2027-01-11', '13:00', '15:00', 0, NULL), ('4', '2027-01-11', '15:30', '17:30', 0, NULL),
    ('5', '2027-01-12', '08:00', '11:00', 0, NULL), ('6', '2027-01-14', '08:00', '11:00', 0, 20);
INSERT INTO rooms (room_id, capacity, exam_capacity, building, penalty, features) VALUES
    ('hall', 100, 18, 'north', 0, '{}'), ('lab', 8, NULL, 'north', 0, '{pc}'),
    ('annex', 8, NULL, 'south', 4, '{}');
INSERT INTO lecturers (lecturer_id) VALUES ('L1');
INSERT INTO courses (course_id, lecturer_id, difficulty, exam_minutes, features, room_exclusive, has_exam) VALUES
    ('A', NULL, 9, 120, NULL, false, true), ('B', NULL, 2, 150, NULL, false, true),
    ('C', NULL, NULL, 120, '{pc}', false, true), ('D', NULL, 1, 120, NULL, false, true),
    ('E', 'L1', 4, 60, NULL, true, true), ('F', 'L1', 6, 90, NULL, false, true),
    ('G', NULL, 3, 120, NULL, false, true), ('X', NULL, 10, NULL, NULL, false, false);
INSERT INTO registrations (student_id, course_id, headcount) VALUES
    ('p', 'A', 10), ('p', 'B', 10), ('p', 'E', 10), ('p', 'X', 10),
    ('q', 'A', 3), ('q', 'C', 3), ('q', 'D', 3), ('q', 'G', 3),
    ('r', 'E', 2), ('r', 'F', 2), ('t', 'F', 9), ('u', 'G', 20);

CREATE TEMPORARY TABLE plan (course_id, slot_id, room_id, seats) AS VALUES
    ('A', '1', 'hall', 13), ('B', '2', 'hall', 10), ('C', '3', 'hall', 3), ('D', '4', 'annex', 3),
    ('E', '5', 'hall', 12), ('F', '5', 'hall', 11),
    ('G', '6', 'hall', 10), ('G', '6', 'lab', 8), ('G', '6', 'annex', 5);

CREATE FUNCTION pg_temp.cost(name text, setting jsonb, more jsonb DEFAULT '{}') RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    run bigint := gasched_evaluate(
        jsonb_build_object('problem', 'exam', 'rules', jsonb_build_object(name, setting)) || more, 'plan');
BEGIN
    RETURN (SELECT COALESCE(sum(cost) FILTER (WHERE hard), 0) || '/' || COALESCE(sum(cost) FILTER (WHERE NOT hard), 0)
            FROM gasched_violations WHERE run_id = run AND rule = name);
END
$$;

SELECT is(pg_temp.cost(rule, setting::jsonb), cost, rule || ' ' || setting || ': ' || why) FROM (VALUES
    ('student_clash', '"hard"', '1/0', 'E and F'),
    ('student_clash', '5', '0/10', 'for 2 students'),
    ('student_clash', '"off"', '0/0', 'nothing'),
    ('lecturer_clash', '"hard"', '1/0', 'L1 has E and F'),
    ('room_clash', '3', '0/3', 'F is a second exam in the hall'),
    ('room_capacity', '"hard"', '2/0', 'two exams are in an overfull room'),
    ('room_capacity', '2', '0/10', '23 students for an exam_capacity of 18'),
    ('room_fit', '"hard"', '1/0', 'C has no PCs'),
    ('room_exclusive', '"hard"', '1/0', 'E shares'),
    ('slot_length', '"hard"', '1/0', 'B needs 150 minutes'),
    ('slot_seats', '"hard"', '1/0', 'G is in an overfull slot'),
    ('slot_seats', '2', '0/6', '23 students for 20 seats'),
    ('slot_penalty', '2', '0/14', 'B'),
    ('room_penalty', '1', '0/8', 'D and a part of G'),
    ('difficulty_spread', '1', '0/1442', 'p 10 x (11x8 + 13 + 6), q 3 x (14x4 + 10x2 + 6x8)'),
    ('difficulty_spread', '{"neutral": 1}', '0/1298', 'C is 4 easier, at 4 and 8, for 3 students'),
    ('difficulty_spread', '"hard"', '6/0', 'six pairs'),
    ('proximity', '1', '0/343', 'p 10 x (16 + 2 + 4), q 3 x (8 + 4 + 1 + 16 + 4 + 8)'),
    ('proximity', '{"weight": 1, "window": 2, "decay": "flat"}', '0/19', 'AB; AC, CD, DG'),
    ('two_in_a_row', '2', '0/26', 'AB and CD, but nothing overnight'),
    ('two_in_a_row', '"hard"', '2/0', 'two pairs'),
    ('two_in_a_day', '1', '0/6', 'AC and AD'),
    ('max_exams', '{"weight": 1}', '0/3', 'q has three on Monday'),
    ('max_exams', '{"weight": 1, "limit": 1, "days": 2}', '0/28', 'p 10 x 2, q 3 x 2, r 2 x 1'),
    ('max_exams', '{"weight": "hard", "limit": 1}', '4/0', 'p 1, q 2, r 1'),
    ('mixed_durations', '7', '0/7', 'E and F'),
    ('front_load', '{"weight": 5, "exams": 3, "slots": 2}', '0/10', 'G and E, but not F'),
    ('front_load', '5', '0/5', 'the largest tenth, in the last third'),
    ('room_split', '1', '0/4', 'two more rooms and one more building'),
    ('room_split', '{"weight": 1, "building": 0}', '0/2', 'the rooms alone'),
    ('room_split', '"hard"', '1/0', 'G')
) worked (rule, setting, cost, why);

INSERT INTO limits (rule, value, student_id) VALUES ('max_exams', 3, 'q'), ('max_exams', 1, 'p');
SELECT is(pg_temp.cost('max_exams', '{"weight": 1}'), '0/10', 'students have their own limits');

SELECT gasched_evaluate('{"problem": "exam"}', 'plan') AS run \gset
SELECT results_eq(
    format('SELECT students, ct1, ct2, ct3, ct4, ct5, most_in_a_day, strain FROM gasched_exam_spread WHERE run_id = %s', :run),
    'VALUES (44::bigint, 2::bigint, 13::bigint, 3::bigint, 3::bigint, 20::bigint, 3::bigint, 21442::bigint)',
    'CT1 to CT5, and the paper''s cost with 1000 for a clash');
SELECT results_eq(
    format($$SELECT rank::int, student_id, exams::int, most_in_a_day::int, shortest_break::text, strain::int
             FROM gasched_exam_students WHERE run_id = %s ORDER BY rank, student_id$$, :run),
    $$VALUES (1, 'r', 2, 2, '00:00:00', 10000), (2, 'q', 4, 3, '00:30:00', 124), (3, 'p', 3, 2, '00:30:00', 107),
             (4, 't', 1, 1, NULL, 0), (4, 'u', 1, 1, NULL, 0)$$, 'the worst off come first');
SELECT is((SELECT message FROM gasched_violations WHERE run_id = :run AND rule = 'room_capacity'),
    'Room hall seats 18, but exams E and F put 23 students in it at Tue 2027-01-12 08:00.');

INSERT INTO availability (slot_id, level, course_id, lecturer_id, student_id, room_id) VALUES
    ('1', 'no', 'A', NULL, NULL, NULL), ('5', 'no', NULL, 'L1', NULL, NULL), ('2', 'no', NULL, NULL, 'p', NULL),
    ('6', 'no', NULL, NULL, NULL, 'lab'), ('3', 'low', NULL, NULL, 'q', NULL), ('1', 'high', 'D', NULL, NULL, NULL),
    ('4', 'low', NULL, NULL, NULL, 'annex');
SELECT is(pg_temp.cost('unavailable', '"hard"'), '5/0', 'course A, L1 twice, student p, the lab');
SELECT is(pg_temp.cost('unavailable', '1'), '0/14', 'and p stands for ten');
SELECT is(pg_temp.cost('preference', '1'), '0/5', 'q''s three at a low slot, D off its high one, the annex');

INSERT INTO relations (course_id, other_id, kind, weight) VALUES
    ('E', 'F', 'same_time', NULL), ('A', 'B', 'different_time', NULL), ('A', 'G', 'before', NULL),
    ('C', 'D', 'consecutive', NULL), ('A', 'D', 'same_day', NULL), ('D', 'E', 'different_day', NULL),
    ('D', 'G', 'same_room', NULL), ('A', 'X', 'same_time', NULL);
SELECT is(pg_temp.cost('relation', '"hard"'), '0/0', 'every kind of relation, kept');
SELECT is(pg_temp.cost('lecturer_clash', '"hard"'), '0/0', 'a shared exam is no clash for its lecturer');
INSERT INTO relations (course_id, other_id, kind, weight) VALUES
    ('B', 'C', 'same_time', 1), ('F', 'E', 'different_time', 2), ('E', 'F', 'before', 4),
    ('D', 'E', 'consecutive', 8), ('B', 'A', 'consecutive', 16), ('A', 'E', 'same_day', 32),
    ('B', 'D', 'different_day', 64), ('A', 'D', 'same_room', 128), ('G', 'B', 'before', NULL);
SELECT is(pg_temp.cost('relation', '"hard"'), '1/255', 'and broken');

UPDATE plan SET slot_id = '6' WHERE course_id = 'B';
UPDATE plan SET room_id = 'lab' WHERE course_id = 'C';
SELECT is(pg_temp.cost('changes', '10', jsonb_build_object('baseline', :run)), '0/40',
    'a change of time is 3 and of room 1');

UPDATE plan SET seats = NULL;
SELECT gasched_evaluate('{"problem": "exam"}', 'plan') AS run \gset
SELECT is((SELECT sum(seats) FROM gasched_assignments WHERE run_id = :run AND course_id = 'G'), 23::bigint,
    'seats that are not given are shared out');
SELECT gasched_evaluate('{"problem": "exam"}', 'SELECT course_id, slot_id, room_id, 10 AS seats FROM plan') AS run \gset
SELECT bag_eq(format($$SELECT seats FROM gasched_assignments WHERE run_id = %s AND course_id = 'G'$$, :run),
    'VALUES (8), (8), (7)', 'and so are seats that no longer add up, as after registrations change');
SELECT throws_like(format($$SELECT gasched_evaluate('{"problem": "exam"}', %L)$$, schedule), message)
FROM (VALUES
    ($$SELECT * FROM plan WHERE course_id <> 'A'$$, '%exam A is missing%'),
    ($$SELECT * FROM plan UNION SELECT 'A', '2', 'lab', NULL$$, '%exam A is in two places%'),
    ($$SELECT * FROM plan UNION SELECT 'X', '2', 'lab', NULL$$, '%has_exam is false%')
) bad (schedule, message);

SELECT * FROM finish();
ROLLBACK;
