-- Each problem, from a baseline and through a synchronous watch.
BEGIN;
SELECT no_plan();
\ir ../fixtures/school.sql

SELECT gasched_publish(solve(jsonb_build_object('problem', problem)), problem)
FROM unnest('{course, exam, teaching, defence}'::text[]) problem;

-- What a change makes the watch do, as "outcome: kinds of move". It is then undone.
CREATE FUNCTION mend(timetable text, change text, settings jsonb DEFAULT '{}') RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    moves text;
BEGIN
    CREATE TEMP TABLE plan AS SELECT * FROM gasched_timetable WHERE name = timetable;
    PERFORM gasched_watch(timetable, synchronous => true, params => '{"work": 100000, "seed": 3}' || settings);
    EXECUTE change;
    SELECT outcome || ':' || coalesce(' ' || message, '')
           || coalesce((SELECT ' ' || string_agg(d.change, ' ' ORDER BY d.change)
                        FROM gasched_diff((SELECT min(p.run_id) FROM plan p), run_id) d), '')
    INTO moves FROM gasched_mends ORDER BY mend DESC;
    RAISE assert_failure;
EXCEPTION WHEN assert_failure THEN
    RETURN moves;
END
$$;

SELECT is(mend(name, $$INSERT INTO lecturers VALUES ('L10', 'F1', 12);
                       INSERT INTO rooms VALUES ('R5', 40);
                       INSERT INTO slots VALUES (12, 5, '08:00', '10:00')$$),
          'published:', name || ': if nothing is broken, nothing moves')
FROM gasched_publications;

SELECT matches(mend(name, change), '^published: ' || moves || '$', name || ': ' || what)
FROM (VALUES
    ('course', 'INSERT INTO registrations SELECT * FROM clash((SELECT min(run_id) FROM plan))', 'time',
     'a clash moves one meeting'),
    ('exam', 'INSERT INTO registrations SELECT * FROM clash((SELECT min(run_id) FROM plan))', 'time',
     'a clash moves one exam'),
    ('course', $$INSERT INTO courses VALUES ('new', 'L1', 2)$$, 'added added', 'a new course moves no other'),
    ('exam', $$INSERT INTO courses VALUES ('new', 'L1', 1)$$, 'added', 'a new course moves no other'),
    ('teaching', $$INSERT INTO courses VALUES ('new', NULL, 1)$$, 'added', 'a new course moves no other'),
    ('defence', $$INSERT INTO defences VALUES ('new', 'F1', 2)$$, 'added', 'a new defence moves no other'),
    ('course', $$WITH r AS (DELETE FROM registrations WHERE course_id = 'C1')
                 DELETE FROM courses WHERE course_id = 'C1'$$, 'removed', 'a removed course moves no other'),
    ('exam', $$WITH r AS (DELETE FROM registrations WHERE course_id = 'C1')
               DELETE FROM courses WHERE course_id = 'C1'$$, 'removed', 'a removed course moves no other'),
    ('teaching', $$DELETE FROM courses WHERE course_id = 'C1'$$, 'removed', 'a removed course moves no other'),
    ('defence', $$WITH c AS (DELETE FROM committees WHERE defence_id = 'D1')
                  DELETE FROM defences WHERE defence_id = 'D1'$$, 'removed', 'a removed defence moves no other'),
    ('teaching', $$UPDATE lecturers SET max_load = 1 WHERE lecturer_id = 'L1'$$, 'lecturer',
     'a lower load moves one course'),
    ('defence', $$INSERT INTO availability (slot_id, level, lecturer_id)
                  SELECT slot_id::int, 'no', 'L1' FROM plan WHERE defence_id = 'D1'$$, 'time',
     'a supervisor''s absence moves one defence')
) t (name, change, moves, what);

SELECT is(mend(name, $$UPDATE rooms SET room_id = 'annex' WHERE room_id = (SELECT min(room_id) FROM plan)$$),
          'published:' || repeat(' room', count(*)::int), name || ': a lost room changes rooms, not times')
FROM gasched_timetable t
WHERE room_id = (SELECT min(room_id) FROM gasched_timetable WHERE name = t.name) GROUP BY name;

SELECT is(mend(name, $$UPDATE slots SET slot_id = 12, day = 5, starts = '08:00', ends = '10:00'
                       WHERE slot_id::text = (SELECT min(slot_id) FROM plan)$$),
          'published:' || repeat(' time', count(DISTINCT coalesce(course_id, defence_id))::int),
          name || ': a lost slot moves its own events only')
FROM gasched_timetable t
WHERE slot_id = (SELECT min(slot_id) FROM gasched_timetable WHERE name = t.name) GROUP BY name;

SELECT unnest(ARRAY[
    is(mend(name, wish), 'published:', name || ': a soft wish moves nothing'),
    matches(mend(name, wish, jsonb_build_object('rules', jsonb_build_object('changes', 1, rule, 10000))),
            '^published:.* (time|lecturer)', name || ': unless changes are made cheap')])
FROM (VALUES
    ('course', 'preference', $$INSERT INTO availability (slot_id, level, course_id)
                               SELECT slot_id::int, 'low', course_id FROM plan WHERE course_id = 'C1'$$),
    ('exam', 'preference', $$INSERT INTO availability (slot_id, level, course_id)
                             SELECT slot_id::int, 'low', course_id FROM plan WHERE course_id = 'C1'$$),
    ('defence', 'preference', $$INSERT INTO availability (slot_id, level, lecturer_id)
                                SELECT slot_id::int, 'low', 'L1' FROM plan WHERE defence_id = 'D1'$$),
    ('teaching', 'load_balance', $$INSERT INTO lecturers VALUES ('L10', 'F1', 12)$$)
) t (name, rule, wish);

-- Course n may meet in slot n or n + 1, and one lecturer has them all. Losing slot 0 moves nine.
CREATE SCHEMA tight;
CREATE VIEW tight.slots AS TABLE slots;
CREATE VIEW tight.courses AS SELECT n AS course_id, 'L1' AS lecturer_id FROM generate_series(0, 10) n WHERE n <> 9;
CREATE TABLE tight.availability AS
SELECT course_id, slot_id, 'no' AS level FROM tight.courses, slots WHERE slot_id - course_id NOT IN (0, 1);
SELECT gasched_publish(gasched_evaluate('{"schema": "tight", "tables": {"registrations": null, "rooms": null}}',
                                        'SELECT course_id, course_id AS slot_id FROM courses'), 'tight');
SELECT is(mend('tight', $$INSERT INTO tight.availability VALUES (0, 0, 'no')$$, '{"work": 2000}'),
          'published:' || repeat(' time', 9), 'course: a long chain of evictions is found with little work');

SELECT * FROM finish();
ROLLBACK;
