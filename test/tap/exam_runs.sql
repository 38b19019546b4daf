-- Exam timetables that the search finds, checked by SQL; mending them; and proofs that none exists.
BEGIN;
SELECT plan(41);
SET client_min_messages = error;

SELECT gasched_example('exam', 'faculty');
SET search_path = faculty, public;

CREATE FUNCTION pg_temp.solve(params jsonb DEFAULT '{}') RETURNS bigint LANGUAGE sql AS $$
    SELECT min(run_id) FROM gasched_run('{"problem": "exam", "seed": 1, "work": 300000, "workers": 1}' || params)
$$;
CREATE FUNCTION pg_temp.exams(run bigint) RETURNS TABLE (course_id text, paper integer, slot_id text, rooms text[])
LANGUAGE sql AS $$
    SELECT course_id, COALESCE(meeting, 1), slot_id, array_agg(room_id ORDER BY room_id) FROM gasched_assignments
    WHERE run_id = run GROUP BY 1, 2, 3
$$;
CREATE FUNCTION pg_temp.faults(run bigint) RETURNS SETOF text LANGUAGE sql AS $$
    WITH a AS (SELECT * FROM gasched_assignments WHERE run_id = run), e AS (SELECT * FROM pg_temp.exams(run))
    SELECT 'clash of ' || student_id FROM registrations JOIN e USING (course_id)
    GROUP BY student_id, slot_id HAVING count(*) > 1
    UNION ALL
    SELECT 'seats of ' || course_id FROM courses c WHERE has_exam IS NOT FALSE
    AND (SELECT sum(seats) FROM a WHERE a.course_id = c.course_id) IS DISTINCT FROM
        GREATEST(size, (SELECT count(*) FROM registrations r WHERE r.course_id = c.course_id))
        * GREATEST(1, (SELECT count(*) FROM exam_papers p WHERE p.course_id = c.course_id))
    UNION ALL
    SELECT 'overfull ' || room_id FROM a JOIN rooms USING (room_id)
    GROUP BY room_id, slot_id HAVING sum(seats) > min(COALESCE(exam_capacity, capacity))
    UNION ALL
    SELECT 'too long ' || course_id FROM a JOIN courses USING (course_id)
    WHERE exam_minutes * interval '1 min' > a.ends - a.starts
    UNION ALL
    SELECT 'apart ' || r.course_id FROM relations r JOIN e x USING (course_id) JOIN e y ON y.course_id = r.other_id
    WHERE kind = 'same_time' AND x.slot_id <> y.slot_id
$$;
CREATE FUNCTION pg_temp.moved(a bigint, b bigint) RETURNS bigint LANGUAGE sql AS $$
    SELECT count(*) FROM pg_temp.exams(a) x JOIN pg_temp.exams(b) y USING (course_id, paper) WHERE x.slot_id <> y.slot_id
$$;
ANALYZE registrations, courses;

SELECT is_empty($$SELECT * FROM gasched_check('{"problem": "exam"}')$$, 'the example is sound');
SELECT pg_temp.solve() AS base \gset
SELECT is_empty(format('SELECT pg_temp.faults(%s)', :base), 'the default timetable is valid');
SELECT is((SELECT strain FROM gasched_exam_spread WHERE run_id = :base),
    (SELECT sum(cost)::bigint FROM gasched_violations WHERE run_id = :base AND rule = 'difficulty_spread'),
    'the report''s SQL and the solver agree on difficulty_spread');
SELECT isnt_empty(format('SELECT FROM pg_temp.exams(%s) WHERE cardinality(rooms) > 1', :base), 'large exams are split');
SELECT pg_temp.solve('{"work": 1}') AS hasty \gset
SELECT cmp_ok((SELECT soft_cost FROM gasched_runs WHERE run_id = :base), '<',
    (SELECT soft_cost FROM gasched_runs WHERE run_id = :hasty), 'the search improves on construction');

SELECT pg_temp.solve('{"rules": {"room_clash": "hard", "max_exams": "hard"}}') AS run \gset
SELECT is_empty(format('SELECT pg_temp.faults(%s)', :run), 'valid under stricter rules');
SELECT is_empty(format('SELECT FROM gasched_assignments WHERE run_id = %s GROUP BY slot_id, room_id HAVING count(*) > 1', :run),
    'no room is shared');
SELECT is((SELECT most_in_a_day FROM gasched_exam_spread WHERE run_id = :run), 2::bigint, 'nobody has three in a day');

SELECT pg_temp.solve('{"tables": {"rooms": null, "slots": "SELECT slot_id, day, starts, ends, 500 AS seats FROM slots"}}') AS run \gset
SELECT ok(max(seats) <= 500 AND max(rooms) = 0, 'without rooms, slots limit the seats')
FROM (SELECT sum(seats) AS seats, count(room_id) AS rooms FROM gasched_assignments
      WHERE run_id = :run GROUP BY slot_id) AS by_slot;

SELECT pg_temp.solve(jsonb_build_object('baseline', :base)) AS run \gset
SELECT set_eq(format('SELECT course_id, slot_id, room_id, seats FROM gasched_assignments WHERE run_id = %s', :run),
    format('SELECT course_id, slot_id, room_id, seats FROM gasched_assignments WHERE run_id = %s', :base),
    'if nothing is broken, nothing moves');

INSERT INTO registrations (student_id, course_id)
SELECT 'late ' || slot_id, unnest(courses) FROM (
    SELECT slot_id, ARRAY[min(course_id), max(course_id)] AS courses FROM pg_temp.exams(:base)
    WHERE course_id NOT IN (SELECT course_id FROM relations UNION SELECT other_id FROM relations)
    GROUP BY slot_id HAVING count(*) > 1 ORDER BY slot_id LIMIT 5) clashing;
SELECT pg_temp.solve(jsonb_build_object('baseline', :base)) AS run \gset
SELECT is_empty(format('SELECT pg_temp.faults(%s)', :run), 'five new clashes are mended');
SELECT is(pg_temp.moved(:base, :run), 5::bigint, 'by moving five exams');
DELETE FROM registrations WHERE student_id LIKE 'late %';

CREATE TEMPORARY TABLE closed AS SELECT * FROM gasched_assignments WHERE run_id = :base ORDER BY seats, course_id LIMIT 1;
DELETE FROM rooms WHERE room_id = (SELECT room_id FROM closed);
INSERT INTO courses (course_id, size) VALUES ('new', 12);
SELECT pg_temp.solve(jsonb_build_object('baseline', :base)) AS run \gset
SELECT is_empty(format('SELECT pg_temp.faults(%s)', :run), 'a lost room and a new course are mended');
SELECT is(pg_temp.moved(:base, :run), 0::bigint, 'with no change of time');

-- Three slots of two hours, and two rooms of 10 seats.
SELECT gasched_create_tables('small');
SET search_path = small, public;
INSERT INTO slots (slot_id, day, starts, ends)
SELECT n, date '2027-01-10' + n, '09:00', '11:00' FROM generate_series(1, 3) n;
INSERT INTO rooms (room_id, capacity) VALUES ('R1', 10), ('R2', 10);
INSERT INTO courses (course_id, size) VALUES ('A', 6), ('B', 6), ('C', 6), ('D', 6);

CREATE FUNCTION pg_temp.proof(change text, rules jsonb) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    proof text;
BEGIN
    EXECUTE change;
    SELECT string_agg(message, '; ') INTO proof
    FROM gasched_check(jsonb_build_object('problem', 'exam', 'rules', rules)) WHERE severity <> 'warning';
    RAISE no_data_found;
EXCEPTION WHEN no_data_found THEN
    RETURN proof;
END
$$;

SELECT is(pg_temp.proof(change, rules::jsonb), proof, COALESCE(proof, 'no proof for ' || change)) FROM (VALUES
    ($$UPDATE courses SET size = 20 WHERE course_id = 'A'$$, '{}', NULL),
    ($$UPDATE courses SET size = 21 WHERE course_id = 'A'$$, '{}',
     'exam A has 21 students, and all rooms together seat 20'),
    ($$UPDATE courses SET size = 11 WHERE course_id = 'A'$$, '{"room_split": "hard"}',
     'exam A has 11 students, and the largest room seats 10'),
    ($$UPDATE courses SET exam_minutes = 121 WHERE course_id = 'B'$$, '{}',
     'Exam B needs 121 minutes, but the longest slot lasts 120.'),
    ($$UPDATE courses SET features = '{pc}' WHERE course_id = 'B'$$, '{}', 'no room suits exam B'),
    ($$UPDATE courses SET size = 15$$, '{}', NULL),
    ($$UPDATE courses SET size = 16$$, '{}',
     '4 exams (A, B, C and D) need 64 seats, and the 3 slots open to them have 60'),
    ($$UPDATE slots SET seats = 5$$, '{"slot_seats": 1}', NULL),
    ($$UPDATE slots SET seats = 6; UPDATE courses SET size = 7 WHERE course_id = 'C'$$, '{}',
     'exam C needs 7 seats at one time, and no slot open to it has more than 6'),
    ($$INSERT INTO course_rooms SELECT course_id, 'R1' FROM courses$$, '{"room_clash": "hard"}',
     '4 exams (A, B, C and D) need 4 rooms to themselves, and the rooms that they can use (R1) offer 3 over all slots'),
    ($$INSERT INTO registrations (student_id, course_id) SELECT 's', course_id FROM courses$$, '{}',
     'Student s has 4 exams, and the period has only 3 slots (exams A, B, C and D).'),
    ($$INSERT INTO registrations (student_id, course_id) SELECT 's', course_id FROM courses WHERE course_id < 'C'$$,
     '{"max_exams": {"weight": "hard", "limit": 1, "days": 3}}',
     'Student s has 2 exams, and max_exams allows only 1 in the whole period.'),
    ($$INSERT INTO registrations (student_id, course_id)
       SELECT a.course_id || b.course_id, unnest(ARRAY[a.course_id, b.course_id])
       FROM courses a JOIN courses b ON a.course_id < b.course_id$$, '{}',
     'Any two of exams A, B, C and D clash: that is 4 exams, and the period has only 3 slots.'),
    ($$INSERT INTO registrations (student_id, course_id) VALUES ('s', 'A'), ('s', 'C');
       INSERT INTO relations VALUES ('A', 'B', 'same_time'), ('B', 'C', 'same_time')$$, '{}',
     'Student s has two exams at once, as relations put exams A, B and C at the same time.'),
    ($$INSERT INTO registrations (student_id, course_id) SELECT 's', course_id FROM courses WHERE course_id < 'D'$$,
     '{"difficulty_spread": "hard"}',
     'every two of 3 exams (A, B and C) share students, and the hard rules about spacing leave time for only 2'),
    ($$INSERT INTO relations VALUES ('A', 'B', 'before'), ('B', 'A', 'before')$$, '{}',
     'Relations put exams A and B one before another in a circle, so none can be first.'),
    ($$INSERT INTO relations VALUES ('A', 'B', 'before'), ('B', 'C', 'before'), ('C', 'D', 'before')$$, '{}',
     'Relations put exams A, B, C and D one before another, but the period has only 3 slots.'),
    ($$INSERT INTO relations VALUES ('A', 'B', 'before'); INSERT INTO pins (course_id, slot_id) VALUES ('A', '3')$$, '{}',
     'Exam A must be before exam B, but their pins, lengths, availability and other relations leave no such pair of slots.'),
    ($$INSERT INTO relations VALUES ('A', 'B', 'same_time');
       INSERT INTO pins (course_id, slot_id) VALUES ('A', '1'), ('B', '2')$$, '{}',
     'Exam A must be at the same time as exam B, but their pins, lengths, availability and other relations leave no such pair of slots.'),
    ($$INSERT INTO pins (course_id, slot_id, room_id) VALUES ('A', '1', 'R1'), ('B', '1', 'R1')$$, '{}',
     'exams A and B are all pinned to room R1 at Mon 2027-01-11 09:00, which cannot seat them'),
    ($$INSERT INTO pins (course_id, slot_id) VALUES ('A', '1');
       INSERT INTO availability (course_id, slot_id, level) VALUES ('A', '1', 'no')$$, '{}',
     'Exam A is pinned to Mon 2027-01-11 09:00, when course A is unavailable.')
) cases (change, rules, proof);

UPDATE courses SET size = 21 WHERE course_id = 'A';
SELECT pg_temp.solve() AS run \gset
SELECT results_eq(format('SELECT status, hard_violations FROM gasched_runs WHERE run_id = %s', :run),
    $$VALUES ('impossible', 1::bigint)$$, 'an impossible input gets the best that can be done');

UPDATE courses SET size = 6;
INSERT INTO pins (course_id, slot_id, room_id) VALUES ('A', '1', 'R1'), ('B', '1', 'R2'), ('C', '3', 'R1'), ('C', '3', 'R2'), ('D', '2', 'R2');
SELECT pg_temp.solve() AS run \gset
SELECT set_eq(format('SELECT course_id, slot_id, room_id FROM gasched_assignments WHERE run_id = %s', :run),
    'SELECT course_id, slot_id, room_id FROM pins', 'a fully pinned input comes back as it is');

DELETE FROM pins;
UPDATE courses SET size = 18 WHERE course_id = 'A';
UPDATE rooms SET building = 'north';
INSERT INTO rooms (room_id, capacity, building, penalty) VALUES ('hall', 100, 'north', 500), ('far', 12, 'south', 0);
SELECT pg_temp.solve('{"work": 5000}') AS run \gset
SELECT is((SELECT rooms FROM pg_temp.exams(:run) WHERE course_id = 'A'), '{R1,R2}',
    'an exam is split within one building rather than put in a room of last resort');

INSERT INTO registrations (student_id, course_id, headcount) VALUES ('late', 'A', 50);
UPDATE courses SET exam_minutes = 45 WHERE course_id = 'A';
SELECT pg_temp.solve('{"work": 5000}') AS run \gset
SELECT is((SELECT sum(seats) FROM gasched_assignments WHERE run_id = :run AND course_id = 'A'),
    (SELECT sum(COALESCE(headcount, 1)) FROM registrations WHERE course_id = 'A'),
    'all who are registered get a seat, whatever the course''s size');
SELECT alike(gasched_export(:run, 'csv', '{"course": "A"}'),
    (SELECT '%' || to_char(min(starts) + interval '45 minutes', 'HH24:MI') || '%' FROM gasched_assignments
     WHERE run_id = :run AND course_id = 'A'), 'people are told when the exam ends, not its slot');

UPDATE courses SET has_exam = false;
SELECT is(pg_temp.solve(), NULL, 'no exams, no rows');

SELECT * FROM finish();
ROLLBACK;
