-- Papers, long exams, accommodations, seats and invigilators, on inputs small enough to reason about.
BEGIN;
SELECT plan(63);
SET client_min_messages = error;

SELECT gasched_create_tables('office');
SET search_path = office, public;

CREATE FUNCTION pg_temp.params(more jsonb) RETURNS jsonb LANGUAGE sql AS $$
    SELECT '{"problem": "exam", "seed": 1, "work": 20000, "workers": 1}' || more
$$;
CREATE FUNCTION pg_temp.solve(more jsonb DEFAULT '{}') RETURNS bigint LANGUAGE sql AS $$
    SELECT min(run_id) FROM gasched_run(pg_temp.params(more))
$$;
CREATE FUNCTION pg_temp.status(run bigint) RETURNS text LANGUAGE sql AS $$
    SELECT replace(status, 'optimal', 'feasible') FROM gasched_runs WHERE run_id = run
$$;
CREATE FUNCTION pg_temp.proofs(more jsonb DEFAULT '{}') RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(message, ' / ') FROM gasched_check(pg_temp.params(more))
$$;
-- `placed` is rows of course_id, meeting, slot_id and room_id.
CREATE FUNCTION pg_temp.broken(placed text, more jsonb DEFAULT '{}') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    run CONSTANT bigint := gasched_evaluate(pg_temp.params(more), format(
        'SELECT course_id, meeting::integer, slot_id, room_id FROM (VALUES %s) v (course_id, meeting, slot_id, room_id)',
        placed));
BEGIN
    RETURN (SELECT COALESCE(string_agg(rule, ' ' ORDER BY rule), '') FROM gasched_violations WHERE run_id = run AND hard);
END
$$;
CREATE FUNCTION pg_temp.start_over() RETURNS void LANGUAGE sql AS $$
    TRUNCATE courses, registrations, exam_papers, exam_accommodations, invigilators, availability, pins, relations
$$;
CREATE FUNCTION pg_temp.enrol(course text, first integer, last integer) RETURNS void LANGUAGE sql AS $$
    INSERT INTO registrations (student_id, course_id) SELECT 'S' || n, course FROM generate_series(first, last) n
$$;

INSERT INTO slots (slot_id, day, starts, ends) VALUES
    ('m1', '2027-01-11', '09:00', '11:00'), ('m2', '2027-01-11', '11:00', '13:00'), ('m3', '2027-01-11', '14:00', '17:00'),
    ('t1', '2027-01-12', '09:00', '11:00'), ('t2', '2027-01-12', '11:00', '13:00');
INSERT INTO rooms (room_id, capacity, features) VALUES
    ('Hall', 60, NULL), ('Room', 30, NULL), ('Quiet', 5, '{quiet}'), ('Booth', 1, NULL);
\set spans '{"rules": {"slot_length": {"weight": "hard", "span": "always"}}}'

-- Papers
INSERT INTO courses (course_id, exam_minutes) VALUES ('A', 60), ('B', 60);
INSERT INTO exam_papers VALUES ('A', 1, 180), ('A', 2, NULL);
SELECT pg_temp.enrol('A', 1, 10), pg_temp.enrol('B', 11, 20);
SELECT pg_temp.solve() AS run \gset
SELECT results_eq(format($$SELECT course_id, meeting, (date - '2027-01-11') * 100 + seats FROM gasched_assignments
    WHERE run_id = %s AND course_id = 'A' ORDER BY 2$$, :run), $$VALUES ('A', 1, 10), ('A', 2, 110)$$,
    'papers come in their order, each where its own length fits and with everyone seated');
SELECT is(array_agg(meeting), '{NULL}', 'an exam without papers has no meeting, as in 0.1.0')
FROM gasched_assignments WHERE run_id = :run AND course_id = 'B';
SELECT is(count(*), 30::bigint, 'a student has a seat in each paper') FROM gasched_exam_seats WHERE run_id = :run;
SELECT is(count(*), 1::bigint, 'a paper has suggestions of its own')
FROM gasched_suggest(:run, 'A', 2) WHERE slot_id = 'm1' AND reasons::text LIKE '%paper 2%before its paper 1%';
SELECT throws_like(format($$SELECT gasched_suggest(%s, 'A')$$, :run), '%has 2 papers', 'and must be named');
SELECT is(pg_temp.broken($$('A', 1, 'm3', 'Hall'), ('A', 2, 'm3', 'Room'), ('B', NULL, 't1', 'Hall')$$),
    'paper_clash student_clash', 'two papers cannot be sat at once');
SELECT is(pg_temp.broken($$('A', NULL, 'm3', 'Hall'), ('A', NULL, 't1', 'Room'), ('B', NULL, 't1', 'Hall')$$),
    '', 'rows without numbers are dealt to the papers');
SELECT throws_like($q$SELECT pg_temp.broken($$('A', 1, 'm3', 'Hall'), ('B', NULL, 't1', 'Hall')$$)$q$,
    '%paper 2 of exam A is missing%', 'a missing paper is refused');
INSERT INTO pins (course_id, meeting, slot_id) VALUES ('A', 2, 'm1');
INSERT INTO relations (course_id, meeting, other_id, kind) VALUES ('A', 2, 'B', 'consecutive');
SELECT pg_temp.solve() AS run \gset
SELECT is(array_agg(slot_id ORDER BY course_id, meeting), '{m3,m1,m2}', 'pins and relations can name a paper')
FROM gasched_assignments WHERE run_id = :run;
DELETE FROM exam_papers WHERE paper = 1;
SELECT throws_ok('SELECT pg_temp.solve()', '23514', 'exam_papers.paper is 2, but there is no paper 1, where course_id is "A"',
    'papers are numbered without gaps');

-- Exams longer than a slot
SELECT pg_temp.start_over();
INSERT INTO courses (course_id, exam_minutes) VALUES ('Long', 240), ('B', 60), ('C', 60);
SELECT pg_temp.enrol('Long', 1, 50), pg_temp.enrol('B', 50, 55), pg_temp.enrol('C', 60, 80);
SELECT matches(pg_temp.proofs(), 'needs 240 minutes.*if the setting span', 'by default an exam takes one slot');
SELECT pg_temp.solve(:'spans') AS run \gset
SELECT is(pg_temp.status(:run) || ' ' || max(ends - starts), 'feasible 04:00:00', 'with span it takes several')
FROM gasched_assignments WHERE run_id = :run;
SELECT is(pg_temp.broken($$('Long', 1, 'm1', 'Hall'), ('B', 1, 'm2', 'Room'), ('C', 1, 't1', 'Hall')$$, :'spans'),
    'student_clash', 'its students are taken in the second');
SELECT is(pg_temp.broken($$('Long', 1, 'm1', 'Hall'), ('B', 1, 't1', 'Room'), ('C', 1, 'm2', 'Hall')$$, :'spans'),
    'room_capacity', 'and so are their seats');
SELECT is(pg_temp.broken($$('Long', 1, 'm1', 'Hall'), ('B', 1, 'm3', 'Room'), ('C', 1, 't1', 'Hall')$$,
    jsonb_set(:'spans', '{rules,two_in_a_row}', '"hard"')), 'two_in_a_row', 'spacing counts from its last slot');

-- Extra time
SELECT pg_temp.start_over();
INSERT INTO courses (course_id, exam_minutes) VALUES ('A', 120), ('B', 60);
SELECT pg_temp.enrol('A', 1, 40), pg_temp.enrol('B', 1, 1), pg_temp.enrol('B', 50, 79);
INSERT INTO exam_accommodations (student_id, extra_percent) VALUES ('S1', 25);
SELECT pg_temp.solve() AS run \gset
SELECT results_eq(format($$SELECT student_id, starts::text, ends::text FROM gasched_exam_seats
    WHERE run_id = %s AND course_id = 'A' AND student_id IN ('S1', 'S2') ORDER BY 1$$, :run),
    $$VALUES ('S1', '14:00:00', '16:30:00'), ('S2', '14:00:00', '16:00:00')$$, 'extra time must fit, and is in the seat list');
SELECT is(pg_temp.broken($$('A', 1, 't1', 'Hall'), ('B', 1, 'm1', 'Hall')$$), 'slot_length', 'it does not in a short slot');
SELECT is(pg_temp.broken($$('A', 1, 't2', 'Hall'), ('B', 1, 'm1', 'Hall')$$,
    '{"rules": {"slot_length": {"weight": "hard", "overrun_minutes": 30}}}'), '', 'unless it may overrun');
SELECT is(pg_temp.broken($$('A', 1, 't1', 'Hall'), ('B', 1, 't2', 'Hall')$$, :'spans'),
    'room_capacity student_clash', 'it keeps its student and its room from the next exam');
INSERT INTO availability (student_id, day, starts, level) VALUES ('S1', '2027-01-11', '16:15', 'no');
SELECT matches(pg_temp.proofs(), 'Exam A has no slot.*extra time of student S1 does not fit', 'a proof names the student');
SELECT is(pg_temp.broken($$('A', 1, 'm3', 'Hall'), ('B', 1, 'm1', 'Hall')$$), 'unavailable', 'who must be there until its end');
UPDATE availability SET student_id = NULL, room_id = 'Hall', day = '2027-01-12', starts = '13:10';
SELECT is(pg_temp.broken($$('A', 1, 't2', 'Hall'), ('B', 1, 'm1', 'Hall')$$,
    '{"rules": {"slot_length": {"weight": "hard", "overrun_minutes": 30}}}'), 'unavailable',
    'as must the room, also where no slot is');
TRUNCATE availability;
INSERT INTO exam_accommodations (student_id, course_id, extra_percent) VALUES ('S1', 'B', 0);
SELECT pg_temp.solve() AS run \gset
SELECT is(array_agg((ends - starts)::text ORDER BY course_id), '{02:30:00,01:00:00}', 'a course''s row overrules the general one')
FROM gasched_exam_seats WHERE run_id = :run AND student_id = 'S1';
INSERT INTO exam_accommodations (student_id, course_id, alone) VALUES ('S2', 'B', true);
SELECT matches(pg_temp.proofs(), 'student "S2" is not registered in course "B"', 'a row without effect draws a warning');
INSERT INTO exam_accommodations (student_id, extra_percent) VALUES ('Gone', 25), ('Left', 50);
SELECT is(pg_temp.status(pg_temp.solve()), 'feasible', 'and so do those of students who sit nothing, however they differ');

-- Rooms apart
SELECT pg_temp.start_over();
INSERT INTO courses (course_id, exam_minutes, room_exclusive) VALUES ('A', 60, true), ('B', 60, false);
SELECT pg_temp.enrol('A', 1, 93), pg_temp.enrol('B', 101, 103);
INSERT INTO exam_accommodations (student_id, features, alone)
VALUES ('S5', '{quiet}', NULL), ('S70', '{Quiet}', NULL), ('S9', NULL, true), ('S101', NULL, true);
SELECT pg_temp.solve() AS run \gset
SELECT is(pg_temp.status(:run), 'feasible', 'every room is needed, and is found');
SELECT results_eq(format($$SELECT student_id, room_id FROM gasched_exam_seats
    WHERE run_id = %s AND student_id IN ('S5', 'S70', 'S9') ORDER BY 1$$, :run),
    $$VALUES ('S5', 'Quiet'), ('S70', 'Quiet'), ('S9', 'Booth')$$, 'each has what they need');
SELECT bag_eq(format('SELECT course_id, room_id, seats FROM gasched_assignments WHERE run_id = %s', :run),
    format('SELECT course_id, room_id, count(*) FROM gasched_exam_seats WHERE run_id = %s GROUP BY 1, 2', :run),
    'the rows count the seat list');
SELECT is(count(*), 90::bigint, 'the doors'' ranges lead everyone else to their room, and to no other')
FROM gasched_exam_doors d JOIN gasched_exam_seats s USING (run_id, course_id)
WHERE run_id = :run AND course_id = 'A' AND student_id NOT IN ('S5', 'S70', 'S9')
  AND substr(student_id, 2)::integer BETWEEN substr(first_student_id, 2)::integer AND substr(last_student_id, 2)::integer
HAVING bool_and(d.room_id = s.room_id);
SELECT is(count(*), 0::bigint, 'and give no accommodation away')
FROM gasched_exam_doors WHERE run_id = :run AND room_id = 'Booth' AND course_id = 'A';
SELECT gasched_evaluate(pg_temp.params('{}'), format('SELECT * FROM gasched_assignments WHERE run_id = %s', :run)) AS again \gset
SELECT is(pg_temp.status(:again), 'feasible', 'the rows alone are enough to find the seats again');
SELECT is(pg_temp.broken($$('A', 1, 'm1', 'Hall'), ('A', 1, 'm1', 'Room'), ('A', 1, 'm1', 'Quiet'), ('A', 1, 'm1', 'Booth'),
    ('B', 1, 't1', 'Hall'), ('B', 1, 't1', 'Room')$$), '', 'also without their seats');
SELECT is(pg_temp.broken($$('A', 1, 'm1', 'Hall'), ('A', 1, 'm1', 'Room'), ('A', 1, 'm1', 'Quiet'), ('A', 1, 'm1', 'Booth'),
    ('B', 1, 't1', 'Hall')$$), 'accommodation', 'and too few rooms are not feasible');
UPDATE exam_accommodations SET features = '{braille}' WHERE student_id = 'S5';
SELECT matches(pg_temp.proofs(), 'Student S5 has an accommodation in exam A, and no room', 'a room that is not there is proved');
UPDATE exam_accommodations SET features = '{quiet}', alone = true WHERE student_id IN ('S5', 'S70');
SELECT matches(pg_temp.proofs(), 'S5 and S70 have to sit exam A alone, which takes 2 rooms, and only 1', 'and so are too few');
SELECT is(pg_temp.status(pg_temp.solve('{"rules": {"accommodation": 100}}')), 'feasible', 'the rule can be a wish');

-- A split exam, mended
SELECT pg_temp.start_over();
INSERT INTO courses (course_id, exam_minutes) VALUES ('A', 60);
SELECT pg_temp.enrol('A', 11, 90);
INSERT INTO exam_accommodations (student_id, alone) VALUES ('S20', true);
SELECT pg_temp.solve() AS run \gset
CREATE FUNCTION pg_temp.reseated(a bigint, b bigint) RETURNS text[] LANGUAGE sql AS $$
    SELECT COALESCE(array_agg(student_id ORDER BY student_id) FILTER (WHERE x.room_id <> y.room_id), '{}')
    FROM gasched_exam_seats x JOIN gasched_exam_seats y USING (course_id, student_id)
    WHERE x.run_id = a AND y.run_id = b HAVING count(*) > 0
$$;
DELETE FROM registrations WHERE student_id IN ('S12', 'S13');
SELECT pg_temp.enrol('A', 1, 1), pg_temp.enrol('A', 95, 97);
SELECT is(pg_temp.reseated(:run, pg_temp.solve(jsonb_build_object('baseline', :run))), '{}',
    'those who come and go shift nobody');
INSERT INTO exam_accommodations (student_id, features) VALUES ('S40', '{quiet}');
SELECT is(pg_temp.reseated(:run, pg_temp.solve(jsonb_build_object('baseline', :run))), '{S40}',
    'a new accommodation moves only its student');

-- Invigilators
SELECT pg_temp.start_over();
INSERT INTO courses (course_id, exam_minutes, room_exclusive) SELECT 'E' || n, 60, true FROM generate_series(1, 8) n;
SELECT pg_temp.enrol('E' || n, 100 * n, 100 * n + CASE n WHEN 1 THEN 54 ELSE 3 END) FROM generate_series(1, 8) n;
INSERT INTO invigilators VALUES ('P', NULL), ('Q', NULL);
SELECT pg_temp.solve() AS run \gset
SELECT is(pg_temp.status(:run), 'feasible', 'nine duties are spread so that two invigilators suffice');
SELECT bag_eq(format('SELECT slot_id, room_id, count(*) FROM gasched_invigilation WHERE run_id = %s GROUP BY 1, 2', :run),
    format('SELECT slot_id, room_id, ceil(seats / 50.0) FROM gasched_assignments WHERE run_id = %s', :run),
    'each room has one for every fifty');
SELECT is(count(DISTINCT (slot_id, lecturer_id)), 9::bigint, 'nobody is in two places')
FROM gasched_invigilation WHERE run_id = :run;
SELECT matches(pg_temp.proofs('{"rules": {"invigilation": {"weight": "hard", "students": 20}}}'),
    'exam E1 needs at least 3 invigilators.*slot m1 .* only 2', 'an exam that is too large for them is proved');
SELECT matches(pg_temp.proofs('{"rules": {"invigilation": {"weight": "hard", "at_least": 2}}}'),
    'at least 16 duties.*only 10', 'and so are too many duties in all');
SELECT throws_ok($$SELECT pg_temp.solve('{"rules": {"invigilation": {"students": 0}}}')$$, '22023', NULL, 'each watches someone');
INSERT INTO pins (course_id, slot_id) VALUES ('E2', 't1'), ('E3', 't1'), ('E4', 't1');
SELECT results_eq($$SELECT slot_id, course_ids FROM gasched_check('{"problem": "exam"}')$$,
    $$VALUES ('t1', '{E2,E3,E4}'::text[])$$, 'a proof names the slot');
SELECT pg_temp.solve('{"rules": {"invigilation": 7}}') AS run \gset
SELECT results_eq(format($$SELECT slot_id, cost FROM gasched_violations WHERE run_id = %s AND rule = 'invigilation'$$, :run),
    $$VALUES ('t1', 7::bigint)$$, 'as a weight, the rule prices who is lacking');
TRUNCATE pins;

-- Only one way to deal these out: Q and R do what they can, and P the rest.
UPDATE invigilators SET max_duties = 4;
INSERT INTO invigilators VALUES ('R', 2);
INSERT INTO availability (lecturer_id, day, level) VALUES ('Q', 'Tuesday', 'no'), ('R', 'Monday', 'no');
SELECT pg_temp.solve() AS run \gset
SELECT is(pg_temp.status(:run), 'feasible', 'the search follows availability and max_duties together');
SELECT results_eq(format($$SELECT lecturer_id, count(*)::integer, min(slot_id) < 't', max(slot_id) > 't' FROM gasched_invigilation
    WHERE run_id = %s AND lecturer_id > 'P' GROUP BY 1 ORDER BY 1$$, :run),
    $$VALUES ('Q', 3, true, false), ('R', 2, false, true)$$, 'and the roster keeps both');
SELECT pg_temp.enrol('E2', 1, 1);
UPDATE registrations SET student_id = 'R' WHERE student_id = 'S1';
INSERT INTO pins (course_id, slot_id) VALUES ('E2', 't1');
SELECT isnt(pg_temp.status(pg_temp.solve('{"shared_ids": "one_person"}')), 'feasible', 'who sits an exam cannot invigilate then');
SELECT is(pg_temp.status(pg_temp.solve('{"shared_ids": "separate"}')), 'feasible', 'but a namesake can');

-- Shares, days and mends, with two duties in each of four slots.
SELECT pg_temp.start_over();
INSERT INTO courses (course_id, exam_minutes, room_exclusive) SELECT 'E' || n, 60, true FROM generate_series(1, 8) n;
SELECT pg_temp.enrol('E' || n, 100 * n, 100 * n + 20) FROM generate_series(1, 8) n;
INSERT INTO pins (course_id, slot_id) SELECT 'E' || n, ('{m1,m2,t1,t2}'::text[])[n % 4 + 1] FROM generate_series(1, 8) n;
INSERT INTO invigilators SELECT unnest('{P,Q,R,T}'::text[]);
SELECT pg_temp.solve() AS run \gset
SELECT results_eq(format($$SELECT count(*)::integer, count(DISTINCT left(slot_id, 1))::integer, count(DISTINCT room_id)::integer
    FROM gasched_invigilation WHERE run_id = %s GROUP BY lecturer_id$$, :run), $$SELECT 2, 1, 1 FROM generate_series(1, 4)$$,
    'each has an equal share, on one day and in one room');
INSERT INTO invigilators VALUES ('U');
CREATE FUNCTION pg_temp.lost_duties(a bigint, b bigint) RETURNS text[] LANGUAGE sql AS $$
    SELECT ARRAY(SELECT lecturer_id FROM (
        SELECT slot_id, room_id, lecturer_id FROM gasched_invigilation WHERE run_id = a
        EXCEPT SELECT slot_id, room_id, lecturer_id FROM gasched_invigilation WHERE run_id = b) lost)
$$;
SELECT is(pg_temp.lost_duties(:run, pg_temp.solve(jsonb_build_object('baseline', :run))), '{}', 'a newcomer takes nobody''s duty');
INSERT INTO availability (lecturer_id, slot_id, level)
SELECT 'P', min(slot_id), 'no' FROM gasched_invigilation WHERE run_id = :run AND lecturer_id = 'P';
SELECT pg_temp.solve(jsonb_build_object('baseline', :run)) AS mended \gset
SELECT is(pg_temp.lost_duties(:run, :mended), '{P}', 'one who falls ill loses that duty alone');
SELECT is(pg_temp.lost_duties(:mended, :run), '{U}', 'to the one with the fewest');
SELECT matches(pg_temp.proofs('{"tables": {"rooms": null}}'), 'no rooms, so nobody in invigilators', 'duties need rooms');

-- A table of a user's that happens to bear one of the names.
DROP TABLE invigilators;
CREATE TABLE invigilators AS SELECT 'Someone' AS surname;
SELECT is(pg_temp.status(pg_temp.solve()), 'feasible', 'another table called invigilators is passed over');
SELECT matches(pg_temp.proofs(), 'invigilators is ignored', 'with a warning');

-- The example has all of it, and is checked from the views and the input alone.
SELECT gasched_example('exam', 'faculty');
SET search_path = faculty, public;
SELECT pg_temp.solve(:'spans'::jsonb || '{"work": 200000}') AS run \gset
CREATE TEMPORARY TABLE seats AS SELECT * FROM gasched_exam_seats WHERE run_id = :run;
CREATE TEMPORARY TABLE presence AS
SELECT slot_id, seats.*, count(*) OVER (PARTITION BY slot_id, room_id) AS company
FROM seats JOIN slots s ON s.day::date = seats.date AND s.starts < seats.ends AND seats.starts < s.ends;
CREATE TEMPORARY TABLE duties AS SELECT * FROM gasched_invigilation WHERE run_id = :run;
ANALYZE seats, presence, duties, registrations;
SELECT is(count(*), (SELECT count(*) FROM registrations LEFT JOIN exam_papers USING (course_id)), 'everyone has a seat')
FROM seats JOIN registrations USING (student_id, course_id) WHERE pg_temp.status(:run) = 'feasible';
SELECT is(count(DISTINCT (student_id, slot_id)), count(*), 'and one at a time') FROM presence;
SELECT ok(bool_and(company <= COALESCE(exam_capacity, capacity) AND (company = 1 OR alone IS NOT TRUE)
                   AND COALESCE(r.features, '{}') @> COALESCE(a.features, '{}')
                   AND ends - starts = ceil(COALESCE(p.minutes, exam_minutes) * (1 + COALESCE(extra_percent, 0) / 100.0)) * interval '1 min'),
    'in a room that suits them, for their own time')
FROM presence s JOIN rooms r USING (room_id) JOIN courses USING (course_id)
LEFT JOIN exam_papers p ON (p.course_id, p.paper) = (s.course_id, s.meeting)
LEFT JOIN exam_accommodations a ON a.student_id = s.student_id;
SELECT bag_eq('SELECT slot_id, room_id, count(*) FROM duties GROUP BY 1, 2',
    'SELECT DISTINCT slot_id, room_id, ceil(company / 50.0) FROM presence', 'every room is watched while anyone is in it');
SELECT ok(bool_and(duties <= max_duties AND duties = slots AND away = 0) AND max(duties) - min(duties) FILTER (WHERE max_duties > 4) <= 1,
    'by people who can, in even shares')
FROM invigilators JOIN (
    SELECT d.lecturer_id, count(*) AS duties, count(DISTINCT d.slot_id) AS slots, count(a.level) AS away
    FROM duties d JOIN slots s USING (slot_id)
    LEFT JOIN availability a ON a.lecturer_id = d.lecturer_id AND a.day = to_char(s.day::date, 'FMDay')
    GROUP BY 1) loads USING (lecturer_id);
SELECT cmp_ok((SELECT count(DISTINCT (lecturer_id, day)) FROM duties JOIN slots USING (slot_id))::numeric, '<=', 1.05 * sum(busiest),
              'and on hardly more days than the busiest slot of each day demands')
FROM (SELECT DISTINCT ON (day) count(*) AS busiest FROM duties JOIN slots USING (slot_id)
      GROUP BY day, slot_id ORDER BY day, 1 DESC) days;

SELECT * FROM finish();
ROLLBACK;
