-- Each problem, from a baseline and through a synchronous watch.
BEGIN;
SELECT plan(55);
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
    PERFORM gasched_watch(timetable, synchronous => true,
                          params => '{"work": 100000, "seed": 3, "hold_above": 1}' || settings);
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

-- The same with 40 exams or defences, each kept from the next one's slot by something else.
CREATE FUNCTION chain_of(problem text, rules jsonb, obstacle text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    params CONSTANT jsonb := jsonb_build_object('problem', problem, 'schema', 'chain', 'rules', rules);
    baseline bigint;
    mended bigint;
    result text;
BEGIN
    PERFORM gasched_create_tables('chain');
    INSERT INTO chain.slots SELECT n, date '2027-01-01' + n, '09:00', '10:00' FROM generate_series(0, 40) n;
    INSERT INTO chain.lecturers SELECT n FROM generate_series(0, 40) n;
    INSERT INTO chain.courses (course_id, lecturer_id, size) SELECT n, n, 10 FROM generate_series(0, 39) n;
    INSERT INTO chain.defences (defence_id, examiners) SELECT n, 0 FROM generate_series(0, 39) n;
    INSERT INTO chain.committees SELECT n, n, 'supervisor' FROM generate_series(0, 39) n;
    INSERT INTO chain.availability (lecturer_id, slot_id, level)
    SELECT n, slot, 'no' FROM generate_series(0, 39) n, generate_series(0, 40) slot WHERE slot - n NOT IN (0, 1);
    INSERT INTO chain.rooms VALUES ('R', 100);
    EXECUTE obstacle;
    baseline := gasched_evaluate(params, format(
        $q$SELECT n AS %s_id, n AS slot_id, 'R' AS room_id, ARRAY[n] AS lecturer_ids
           FROM generate_series(0, 39) n$q$, CASE problem WHEN 'exam' THEN 'course' ELSE problem END));
    INSERT INTO chain.availability (lecturer_id, slot_id, level) VALUES (0, 0, 'no');
    SELECT min(run_id) INTO mended
    FROM gasched_run(params || jsonb_build_object('baseline', baseline, 'work', 50000, 'seed', 1));
    SELECT format('%s broken, %s moved', hard_violations, (SELECT count(*) FROM gasched_diff(baseline, mended)))
    INTO result FROM gasched_runs WHERE run_id = mended;
    RAISE assert_failure;
EXCEPTION WHEN assert_failure THEN
    RETURN result;
END
$$;
SELECT is(chain_of(problem, rules::jsonb, obstacle), '0 broken, 40 moved', problem || ': a long chain of ' || what)
FROM (VALUES
    ('exam', '{}', $$INSERT INTO chain.registrations SELECT 'S', course_id FROM chain.courses$$, 'clashes'),
    ('exam', '{}', 'UPDATE chain.rooms SET capacity = 15', 'full rooms'),
    ('exam', '{"student_clash": "off", "max_exams": {"weight": "hard", "limit": 1}}',
     $$INSERT INTO chain.registrations SELECT 'S', course_id FROM chain.courses$$, 'limits'),
    ('defence', '{}', 'SELECT', 'full rooms')) t (problem, rules, obstacle, what);

SELECT is(mend(name, 'UPDATE slots SET slot_id = (slot_id + 5) % 12'), 'published:',
          name || ': slots that only have other ids are the same slots')
FROM unnest('{course, exam, defence}'::text[]) name;
SELECT is(mend(name, 'WITH gone AS (DELETE FROM slots WHERE slot_id = 0) '
                     'UPDATE slots SET slot_id = slot_id - 1 WHERE slot_id > 0'),
          'published:' || repeat(' time', (SELECT count(*)::int FROM gasched_timetable t
                                           WHERE t.name = n.name AND slot_id = '0')),
          name || ': the id of a lost slot does not lead its events into another''s')
FROM unnest('{course, exam, defence}'::text[]) n (name);

SELECT is(mend('exam', $$CREATE OR REPLACE VIEW dated_slots AS
                         SELECT slot_id, date '2027-02-14' + day AS day, starts, ends FROM slots;
                         SELECT gasched_request_mend('exam');
                         SELECT 1 / (NOT EXISTS (SELECT course_id, slot_id FROM plan EXCEPT
                                                 SELECT course_id, slot_id FROM gasched_timetable
                                                 WHERE name = 'exam'))::int$$),
          'published:' || repeat(' time', 18), 'exam: a period that is put off keeps its order');

-- One course, whose three meetings are on three days.
CREATE SCHEMA thrice;
CREATE VIEW thrice.slots AS TABLE slots;
CREATE VIEW thrice.rooms AS TABLE rooms;
CREATE TABLE thrice.courses (course_id, size, meetings) AS VALUES ('A', 5, 3);
CREATE TABLE thrice.availability (course_id text, slot_id integer, level text);
CREATE TABLE thrice.pins (course_id text, slot_id integer);
SELECT gasched_publish(gasched_evaluate('{"schema": "thrice", "tables": {"registrations": null}}',
    $$SELECT 'A' AS course_id, unnest('{1,4,7}'::int[]) AS slot_id, 'R2' AS room_id$$), 'thrice');
SELECT is(mend('thrice', format($$WITH fewer AS (UPDATE thrice.courses SET meetings = 2)
                                  INSERT INTO thrice.availability VALUES ('A', %s, 'no')$$, closed)),
          'published: removed', 'course: the meeting that cannot stay is the one dropped, in slot ' || closed)
FROM unnest('{1,4,7}'::int[]) closed;
SELECT is(mend('thrice', $$INSERT INTO thrice.pins VALUES ('A', 7)$$), 'published:',
          'course: pinning a meeting where it is moves none');

-- Supervisors sort before, between and after the examiners.
SELECT is(mend('defence', format($$UPDATE committees SET lecturer_id = (
        SELECT max(lecturer_id) FROM lecturers, plan WHERE defence_id = %1$L AND NOT EXISTS (
            SELECT FROM plan p WHERE p.slot_id = plan.slot_id AND lecturer_id = ANY (p.lecturer_ids)))
        WHERE defence_id = %1$L;
    SELECT 1 / (t.lecturer_ids[2:] = p.lecturer_ids[2:])::int
    FROM plan p JOIN gasched_timetable t USING (name, defence_id) WHERE defence_id = %1$L$$, defence_id)),
          'published: lecturer', 'defence: a new supervisor keeps the examiners of ' || defence_id)
FROM unnest('{D1,D4,D8}'::text[]) defence_id;

-- Four subjects with two classes each, which 24 students ask for.
CREATE SCHEMA asked;
CREATE VIEW asked.slots AS TABLE slots;
CREATE VIEW asked.rooms AS TABLE rooms;
CREATE TABLE asked.courses AS
SELECT s || c AS course_id, s AS subject_id, CASE WHEN s < 'C' THEN 14 END AS size
FROM unnest('{A,B,C,D}'::text[]) s, generate_series(1, 2) c;
CREATE TABLE asked.requests AS
SELECT 'S' || n AS student_id, s AS subject_id FROM unnest('{A,B,C,D}'::text[]) s, generate_series(1, 24) n;
CREATE TABLE asked.availability (student_id text, slot_id integer, level text);
-- No two classes meet at once, so a student can change one alone.
CREATE TABLE asked.pins AS
SELECT course_id, slot_id FROM (SELECT course_id, row_number() OVER (ORDER BY course_id) n FROM asked.courses) c
JOIN (SELECT slot_id, row_number() OVER (ORDER BY slot_id) n FROM slots) s USING (n);
SELECT solve('{"schema": "asked", "work": 200000}') AS asked \gset
SELECT gasched_publish(:asked, 'asked');
CREATE FUNCTION classes_changed(change text, settings jsonb DEFAULT '{}') RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    changes text;
BEGIN
    PERFORM gasched_watch('asked', synchronous => true, params => '{"work": 50000, "seed": 9}' || settings);
    EXECUTE change;
    SELECT format('%s moved, %s placed, %s dropped', count(*) FILTER (WHERE old_course_id <> new_course_id),
                  count(*) FILTER (WHERE old_course_id IS NULL), count(*) FILTER (WHERE new_course_id IS NULL))
    INTO changes FROM gasched_mends m, gasched_enrolment_diff(m.baseline, m.run_id) WHERE outcome = 'published';
    RAISE assert_failure;
EXCEPTION WHEN assert_failure THEN
    RETURN changes;
END
$$;
SELECT is(classes_changed(change), expected, 'classes: ' || what) FROM (VALUES
    ($$INSERT INTO asked.requests VALUES ('S0', 'A'), ('S0', 'C')$$, '0 moved, 2 placed, 0 dropped',
     'a new student moves nobody'),
    ($$DELETE FROM asked.requests WHERE subject_id = 'C' AND student_id IN (
           SELECT student_id FROM gasched_enrolments WHERE course_id = 'C1' LIMIT 8)$$,
     '0 moved, 0 placed, 8 dropped', 'a class without a size does not shrink under those who stay'),
    ($$UPDATE asked.courses SET size = CASE course_id WHEN 'A2' THEN 24 ELSE
           (SELECT count(*) - 1 FROM gasched_enrolments WHERE course_id = 'A1') END WHERE subject_id = 'A'$$,
     '1 moved, 0 placed, 0 dropped', 'a seat less moves one student')) t (change, expected, what);
SELECT is(classes_changed($$INSERT INTO asked.requests VALUES ('S0', 'A')$$, '{"algorithm": "long2016"}'),
          '0 moved, 1 placed, 0 dropped', 'classes: a paper''s algorithm keeps them too');
SELECT is(mend('asked', $$INSERT INTO asked.requests VALUES ('S0', 'A')$$), 'published: students',
          'classes: gasched_diff names the class that has other students');

ALTER TABLE courses ADD exam_minutes integer;
SELECT is(mend('exam', $$UPDATE courses SET exam_minutes = 90 WHERE course_id = 'C1'$$), 'published: time',
          'exam: one that ends sooner is in the diff');

SELECT * FROM finish();
ROLLBACK;
