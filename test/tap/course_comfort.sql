-- The soft rules: a worked cost for each, then a search that must find the best answer.
BEGIN;
SELECT plan(57);
\ir include/course.sql

CALL new_week();
INSERT INTO courses (course_id, lecturer_id) VALUES ('X', 'L1'), ('Y', 'L1'), ('Z', 'L1');
INSERT INTO registrations SELECT 'a', course_id, 10 FROM courses;

SELECT is(score('X Mon1 small, Y Mon2 small, Z Tue1 small', '{"single_class_day": 3}'), 'single_class_day 30');
SELECT is(score('X Mon1 small, Y Wed2 small, Z Tue1 small', '{"single_class_day": "hard"}'),
    'single_class_day 3 hard');
SELECT is(solve('{"single_class_day": 1}'), 'nothing');
SELECT is((SELECT count(DISTINCT weekday) FROM result), 1::bigint, 'three meetings must share a day');

SELECT is(score('X Mon4 small, Y Tue4 small, Z Tue3 small', '{"last_slot": 3}'), 'last_slot 60');
SELECT is(score('X Mon4 small, Y Tue4 small, Z Tue3 small', '{"last_slot": {"weight": 3, "per": "meeting"}}'),
    'last_slot 6');

SELECT is(score('X Mon1 small, Y Mon2 small, Z Mon4 small', '{"isolated_meeting": 3}'), 'isolated_meeting 30');
SELECT is(score('X Mon1 small, Y Mon3 small, Z Tue1 small', '{"isolated_meeting": 1}'), 'isolated_meeting 30');
SELECT is(score('X Mon4 small, Y Tue1 small, Z Tue2 small', '{"isolated_meeting": 1}'), 'isolated_meeting 10',
    'the next morning is no neighbour');
SELECT is(solve('{"isolated_meeting": 1, "last_slot": 1}'), 'nothing');
SELECT results_eq('SELECT count(DISTINCT weekday), max(ends) FROM result', $$VALUES (1::bigint, '11:00'::time)$$,
    'one morning is the only way');

-- The same four rules for ten students and for one lecturer.
CREATE TEMPORARY TABLE day_cases (rule text, setting jsonb, timetable text, extent integer);
INSERT INTO day_cases VALUES
    ('max_consecutive', '{"limit": 1}', 'X Mon1 small, Y Mon2 small, Z Mon3 small', 2),
    ('max_consecutive', '{"limit": 2}', 'X Mon2 small, Y Mon3 small, Z Mon4 small', 0),
    ('max_daily', '{"limit": 1}', 'X Mon1 small, Y Mon2 small, Z Mon4 small', 2),
    ('max_daily', '{"limit": 2}', 'X Mon1 small, Y Mon2 small, Z Tue4 small', 0),
    ('max_days', '{"limit": 1}', 'X Mon1 small, Y Tue1 small, Z Wed1 small', 2),
    ('max_days', '{}', 'X Mon1 small, Y Tue1 small, Z Wed1 small', 0),
    ('idle_time', '{}', 'X Mon1 small, Y Mon4 small, Z Tue1 small', 2),
    ('idle_time', '{"limit": 1}', 'X Mon1 small, Y Mon4 small, Z Tue1 small', 1);
SELECT is(score(timetable, jsonb_build_object(who || rule, setting || '{"weight": 3}')),
          CASE extent WHEN 0 THEN 'nothing' ELSE format('%s%s %s', who, rule, 3 * extent * heads) END,
          format('%s%s %s', who, rule, setting))
FROM day_cases, (VALUES ('student_', 10), ('lecturer_', 1)) AS people (who, heads);

SELECT is(solve('{"student_max_days": {"weight": "hard", "limit": 1},
                  "lecturer_max_consecutive": {"weight": "hard", "limit": 2}, "student_idle_time": 1}'), 'nothing');
SELECT results_eq('SELECT count(DISTINCT weekday), min(starts) FROM result', $$VALUES (1::bigint, '09:00'::time)$$,
    'one day, with lunch to break the row');

INSERT INTO registrations SELECT 'b', course_id, 1 FROM courses;
INSERT INTO limits (rule, value, student_id, lecturer_id) VALUES
    ('student_max_daily', 1, 'b', NULL), ('lecturer_max_days', 2, NULL, 'L1');
SELECT is(score('X Mon1 small, Y Mon2 small, Z Mon3 small', '{"student_max_daily": {"weight": 1, "limit": 3}}'),
    'student_max_daily 2', 'a personal limit binds that student alone');
SELECT is(score('X Mon1 small, Y Tue1 small, Z Wed1 small', '{"lecturer_max_days": {"weight": 1, "limit": 1}}'),
    'lecturer_max_days 1', 'and can be looser than the rule''s');

-- Three slots over three days: an even share is one a day, for eleven students and a lecturer.
SELECT is(score('X Mon1 small, Y Mon2 small, Z Mon3 small', '{"daily_balance": 1}'), 'daily_balance 24');
SELECT is(solve('{"daily_balance": 1}'), 'nothing');
SELECT is((SELECT count(DISTINCT weekday) FROM result), 3::bigint);

CALL new_week();
INSERT INTO courses (course_id, meetings, size) VALUES ('X', 3, 15);
SELECT is(score('X Mon1 small, X Mon2 small, X Mon3 small', '{"min_days": 5}'), 'min_days 10',
    'by default a day for each meeting');
UPDATE courses SET min_days = 2;
SELECT is(score('X Mon1 small, X Mon2 small, X Mon3 small', '{"min_days": 5}'), 'min_days 5');
SELECT is(score('X Mon1 small, X Mon2 large, X Tue3 large', '{"min_days": 5, "room_stability": 3}'),
    'room_stability 3');
SELECT is(score('X Mon1 small, X Mon2 large, X Tue3 large', '{"room_waste": 3}'), 'room_waste 6',
    '30 seats more than the small room has are one block of 20');
SELECT is(score('X Mon1 small, X Mon2 large, X Tue3 large', '{"room_waste": {"weight": 1, "seats": 1}}'),
    'room_waste 60');
SELECT is(solve('{"min_days": 1, "room_stability": 1, "room_waste": 1}'), 'nothing');
SELECT is((SELECT string_agg(DISTINCT room_id, ' ') FROM result), 'small');

UPDATE slots SET penalty = CASE WHEN slot_id IN ('Mon2', 'Tue3', 'Wed4') THEN 1 ELSE 4 END;
UPDATE rooms SET penalty = 5 WHERE room_id = 'small';
SELECT is(score('X Mon1 small, X Mon2 large, X Tue3 small', '{"slot_penalty": 2, "room_penalty": 3}'),
    'room_penalty 30, slot_penalty 12');
SELECT is(solve('{"slot_penalty": 1, "room_penalty": 1}'), 'slot_penalty 3');
SELECT is(places(), 'X Mon2 large, X Tue3 large, X Wed4 large');

CALL new_week();
INSERT INTO courses (course_id, lecturer_id) VALUES ('X', 'L1');
INSERT INTO availability (lecturer_id, slot_id, level) VALUES ('L1', 'Mon1', 'low');
SELECT is(score('X Mon1 small', '{"preference": 3}'), 'preference 3', 'low is one level below normal');
SELECT is(score('X Mon2 small', '{"preference": 3}'), 'nothing');
INSERT INTO availability (lecturer_id, slot_id, level) VALUES ('L1', 'Wed3', 'high');
SELECT is(score('X Mon1 small', '{"preference": 3}'), 'preference 6', 'and two below high');
SELECT is(score('X Mon2 small', '{"preference": 3}'), 'preference 3');
SELECT is(solve('{"preference": 3}'), 'nothing');
SELECT is(times(), 'X Wed3');

CALL new_week();
INSERT INTO courses (course_id, size) VALUES ('X', 20), ('Y', 20), ('Z', 20);
SELECT score('X Mon1 small, Y Mon2 small, Z Mon3 small') AS scored \gset
SELECT jsonb_build_object('baseline', run_id) AS close FROM last_run \gset
SELECT is(solve('{"changes": 10}', :'close'), 'nothing', 'a valid baseline is kept');
UPDATE courses SET size = 50 WHERE course_id = 'X';
INSERT INTO availability (course_id, slot_id, level) VALUES ('Y', 'Mon2', 'no');
SELECT is(solve('{"changes": 10}', :'close'), 'changes 40', 'a new room costs 1 and a new time 3');
SELECT bag_has('SELECT course_id, slot_id, room_id FROM result',
    $$VALUES ('X', 'Mon1', 'large'), ('Z', 'Mon3', 'small')$$);

CALL new_week();
INSERT INTO courses (course_id, lecturer_id, meetings) VALUES ('X', 'L1', 3);
INSERT INTO registrations VALUES ('G', 'X', 10);
SELECT is(score('X Mon1 small, X Mon4 small, X Wed1 small', '{"student_min_daily": 1, "lecturer_min_daily": 3}'),
          'lecturer_min_daily 3, student_min_daily 10', 'a day is short of its minimum, and a free day is not');
SELECT is((SELECT message FROM broken WHERE rule = 'lecturer_min_daily'),
          'Lecturer L1 has 1 busy slot on Wednesday; the least allowed is 2.', 'in words');
INSERT INTO limits (student_id, rule, value) VALUES ('G', 'student_min_daily', 3);
SELECT is(score('X Mon1 small, X Mon4 small, X Wed1 small', '{"student_min_daily": 1}'), 'student_min_daily 30',
          'limits gives one student another minimum');
SELECT solve('{"student_min_daily": "hard"}') \gset
SELECT is(:'solve' || ' ' || count(DISTINCT weekday), 'nothing 1', 'and the search gathers the meetings') FROM result;

SELECT * FROM finish();
ROLLBACK;
