-- Examples in the shape of papers whose data is not published. Each fills the input tables of the
-- current schema, with the same rows on every server.

-- Not random(): its sequence differs between versions, and seeding it would disturb the session.
CREATE FUNCTION _gasched_draw(choices integer, VARIADIC key text[]) RETURNS integer
LANGUAGE sql STABLE PARALLEL SAFE
RETURN ('x' || left(encode(sha256(convert_to(array_to_string(key, ' '), 'UTF8')), 'hex'), 7))
    ::bit(28)::integer % choices;
COMMENT ON FUNCTION _gasched_draw(integer, text[]) IS
    'internal: a number from 0 to choices - 1 that looks random and depends only on the key';

CREATE FUNCTION _gasched_example_dated_slots(first_day date, days integer, starts time[], minutes integer)
RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO slots (slot_id, day, starts, ends)
    SELECT format('D%s-%s', number + 1, period), to_char(first_day + number / 5 * 7 + number % 5, 'YYYY-MM-DD'),
           opening, opening + make_interval(mins => minutes)
    FROM generate_series(0, days - 1) AS number,
         unnest(starts) WITH ORDINALITY AS periods (opening, period);
END
$$;
COMMENT ON FUNCTION _gasched_example_dated_slots(date, integer, time[], integer) IS
    'internal: the same slots on each working day from a Monday on';

-- A faculty like that of Kalayci and Gungor (2011): 9 days of 4 slots, departments of four years,
-- students who retake hard courses, and service courses whose exams all departments sit at once.
CREATE FUNCTION _gasched_example_exam() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM @extschema@._gasched_example_dated_slots('2027-01-11', 9, '{09:00,11:00,13:30,15:30}', 120);
    UPDATE slots SET ends = '18:30' WHERE starts = '15:30';

    INSERT INTO rooms (room_id, building, capacity, exam_capacity)
    SELECT building || 100 + number, building, seats * 2, seats
    FROM unnest('{A,B,C}'::text[]) AS building,
         unnest('{90,60,40,40,30,20}'::integer[]) WITH ORDINALITY AS sizes (seats, number);

    WITH departments (department, title) AS (
        VALUES ('CE', 'Civil'), ('CS', 'Computer'), ('EE', 'Electrical'), ('FE', 'Food'),
               ('IE', 'Industrial'), ('ME', 'Mechanical')
    ), services (code, name, difficulty) AS (
        VALUES (101, 'Calculus', 9), (102, 'Physics', 8), (103, 'Chemistry', 6),
               (201, 'Differential Equations', 9), (202, 'Statistics', 6), (301, 'Economics', 3)
    ), curriculum AS (
        SELECT department, year, department || year * 100 + number AS course,
               coalesce(s.name, format('%s Engineering %s', title, year * 100 + number)) AS name,
               coalesce(s.difficulty, 1 + @extschema@._gasched_draw(
                   10, 'difficulty', department, year::text, number::text)) AS difficulty,
               CASE WHEN s.code IS NOT NULL AND department <> 'CE' THEN 'CE' || s.code END AS sat_with
        FROM departments
        CROSS JOIN generate_series(1, 4) AS year
        CROSS JOIN generate_series(1, 6) AS number
        LEFT JOIN services s ON s.code = year * 100 + number
    ), students AS (
        SELECT department, year, format('%s%s-%s', department, year, to_char(number, 'FM00')) AS student
        FROM departments, generate_series(1, 4) AS year,
             generate_series(1, 45 + @extschema@._gasched_draw(30, 'intake', department, year::text)) AS number
    ), listed AS (
        INSERT INTO courses (course_id, name, difficulty, exam_minutes)
        SELECT course, name, difficulty, CASE WHEN difficulty <= 3 THEN 60 ELSE 90 END FROM curriculum
    ), shared AS (
        INSERT INTO relations (course_id, other_id, kind)
        SELECT sat_with, course, 'same_time' FROM curriculum WHERE sat_with IS NOT NULL
    )
    INSERT INTO registrations (student_id, course_id)
    SELECT s.student, c.course
    FROM students s
    JOIN curriculum c ON c.department = s.department AND c.year <= s.year
    WHERE c.year = s.year
       OR @extschema@._gasched_draw(50 * (s.year - c.year) * (s.year - c.year) + 1, s.student, c.course)
          < c.difficulty;
    PERFORM @extschema@._gasched_example_exam_office();
END
$$;
COMMENT ON FUNCTION _gasched_example_exam() IS 'internal: a generated faculty''s exams';

-- Two design exams have a long second paper, and one student in forty has an accommodation.
CREATE FUNCTION _gasched_example_exam_office() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO exam_papers (course_id, paper, minutes)
    VALUES ('CE406', 1, 60), ('CE406', 2, 135), ('ME406', 1, 60), ('ME406', 2, 135);

    INSERT INTO rooms (room_id, building, capacity, features)
    VALUES ('D101', 'D', 8, '{quiet,step_free}'), ('D102', 'D', 6, '{quiet}'),
           ('D103', 'D', 1, '{quiet,step_free}'), ('D104', 'D', 1, '{quiet}');
    UPDATE rooms SET features = CASE exam_capacity WHEN 20 THEN '{quiet,step_free}'::text[] ELSE '{step_free}' END
    WHERE exam_capacity <= 30;
    INSERT INTO exam_accommodations (student_id, extra_percent, features, alone)
    SELECT student_id, CASE WHEN kind < 7 THEN 25 WHEN kind = 9 THEN 33 END,
           CASE WHEN kind IN (5, 6) THEN '{quiet}'::text[] WHEN kind IN (7, 8) THEN '{step_free}' END,
           NULLIF(kind = 9, false)
    FROM (SELECT DISTINCT student_id, @extschema@._gasched_draw(400, 'accommodation', student_id) AS kind
          FROM registrations) drawn
    WHERE kind < 10;

    INSERT INTO invigilators (lecturer_id, max_duties)
    SELECT 'L' || to_char(number, 'FM00'), CASE WHEN number % 6 = 0 THEN 4 ELSE 12 END
    FROM generate_series(1, 48) AS number;
    INSERT INTO availability (lecturer_id, day, level)
    SELECT 'L' || to_char(number, 'FM00'), CASE WHEN number % 8 = 0 THEN 'Monday' ELSE 'Friday' END, 'no'
    FROM generate_series(4, 48, 4) AS number;
END
$$;
COMMENT ON FUNCTION _gasched_example_exam_office() IS
    'internal: the papers, accommodations and invigilators of the example "exam"';

-- The distances are table 4 of the paper on final project exams in Science, Technology and
-- Communication Journal 5(2), 67-80, 2025. The people are generated.
CREATE FUNCTION _gasched_example_defence() RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    fields CONSTANT text[] := '{SC,AK,SKJ,RPL,EK}'::text[];
    distances CONSTANT integer[] :=
        '{{1,2,5,3,3}, {2,1,4,2,5}, {5,4,1,2,3}, {3,3,2,1,5}, {3,5,3,5,1}}'::integer[];
BEGIN
    INSERT INTO field_distances (field, other_field, distance)
    SELECT fields[thesis], fields[examiner], distances[thesis][examiner]
    FROM generate_series(1, 5) AS thesis, generate_series(1, 5) AS examiner;

    PERFORM @extschema@._gasched_example_dated_slots(
        '2027-06-14', 5, '{08:00,09:15,10:30,13:00,14:15,15:30}', 60);
    INSERT INTO rooms (room_id, capacity) VALUES ('R1', 20), ('R2', 20), ('R3', 12);

    INSERT INTO lecturers (lecturer_id, field, max_load)
    SELECT to_char(number, '"L"FM00'), fields[number % 5 + 1], 10 FROM generate_series(1, 25) AS number;
    INSERT INTO availability (lecturer_id, slot_id, level)
    SELECT lecturer_id, slot_id, 'no' FROM lecturers, slots
    WHERE @extschema@._gasched_draw(6, 'away', lecturer_id, day, (starts < '12:00')::text) = 0;
    INSERT INTO limits (lecturer_id, rule, value) VALUES
        ('L01', 'lecturer_max_days', 3), ('L02', 'lecturer_max_consecutive', 2);

    INSERT INTO defences (defence_id, student_id, field)
    SELECT to_char(number, '"T"FM00'), to_char(number, '"S"FM00'),
           fields[1 + @extschema@._gasched_draw(5, 'field', number::text)]
    FROM generate_series(1, 50) AS number;

    INSERT INTO committees (defence_id, lecturer_id, role)
    SELECT DISTINCT ON (defence_id) defence_id, lecturer_id, 'supervisor'
    FROM defences JOIN lecturers USING (field)
    ORDER BY defence_id, @extschema@._gasched_draw(1000, 'supervisor', defence_id, lecturer_id), lecturer_id;

    -- The previous stage's three examiners were mostly of near fields.
    INSERT INTO committees (defence_id, lecturer_id, role)
    SELECT d.defence_id, panel.lecturer_id, 'previous_examiner'
    FROM defences d, LATERAL (
        SELECT l.lecturer_id
        FROM lecturers l JOIN field_distances f ON f.field = d.field AND f.other_field = l.field
        WHERE (d.defence_id, l.lecturer_id) NOT IN (SELECT c.defence_id, c.lecturer_id FROM committees c)
        ORDER BY f.distance * 10 + @extschema@._gasched_draw(40, 'panel', d.defence_id, l.lecturer_id), 1
        LIMIT 3) AS panel;
END
$$;
COMMENT ON FUNCTION _gasched_example_defence() IS 'internal: a generated week of thesis defences';

CREATE FUNCTION _gasched_create_planted_tables() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE planted_timetable (course_id text PRIMARY KEY, meeting integer, slot_id text, room_id text);
    COMMENT ON TABLE planted_timetable IS 'not an input: one timetable that can meet every request';
    CREATE TABLE planted_enrolments (student_id text, course_id text);
    ALTER TABLE planted_enrolments REPLICA IDENTITY FULL;
    COMMENT ON TABLE planted_enrolments IS 'not an input: how planted_timetable meets every request';
END
$$;
COMMENT ON FUNCTION _gasched_create_planted_tables() IS
    'internal: creates the tables for the demand example''s known answer';

-- The size of the faculty of Long (2016): 86 classes of 36 subjects, 28 lecturers, 13 rooms, 20 slots
-- and 1,044 students. Subject n of each year builds on subject n of the year before. A timetable and
-- clash-free enrolments are drawn first and the requests read off them, so all can be met.
CREATE FUNCTION _gasched_example_demand() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM @extschema@._gasched_create_planted_tables();
    INSERT INTO slots (slot_id, day, starts, ends)
    SELECT (day - 1) * 4 + period, day, opening, opening + interval '2 hours'
    FROM generate_series(1, 5) AS day,
         unnest('{07:30,09:45,13:00,15:15}'::time[]) WITH ORDINALITY AS periods (opening, period);
    INSERT INTO rooms (room_id, capacity)
    SELECT to_char(number, '"R"FM00'), seats
    FROM unnest('{160,140,120,100,100,80,80,80,60,60,60,50,50}'::integer[])
        WITH ORDINALITY AS sizes (seats, number);
    INSERT INTO lecturers (lecturer_id) SELECT to_char(generate_series(1, 28), '"L"FM00');
    INSERT INTO prerequisites (subject_id, requires_id)
    SELECT format('S%s0%s', year, track), format('S%s0%s', year - 1, track)
    FROM generate_series(2, 4) AS year, generate_series(1, 9) AS track;

    -- Places that agree modulo both 20 and 28 are 140 apart, so no lecturer has two classes at once.
    WITH classes AS (
        SELECT subject, subject || chr(ascii('a') + class) AS course,
               row_number() OVER (ORDER BY @extschema@._gasched_draw(
                   1000000, 'place', subject, class::text), year, track, class) AS place
        FROM generate_series(1, 4) AS year, generate_series(1, 9) AS track,
             format('S%s0%s', year, track) AS subject,
             generate_series(0, CASE WHEN year * 100 + track <= 205 THEN 2 ELSE 1 END) AS class
    ), listed AS (
        INSERT INTO courses (course_id, subject_id, lecturer_id)
        SELECT course, subject, to_char(place % 28 + 1, '"L"FM00') FROM classes
    )
    INSERT INTO planted_timetable (course_id, meeting, slot_id)
    SELECT course, 1, place % 20 + 1 FROM classes;

    -- A student follows two tracks in three, and is a year behind in one of those in five.
    WITH wishes AS (
        SELECT student, format('S%s0%s', greatest(1, number % 4 + 1
                   - (@extschema@._gasched_draw(5, 'behind', student, track::text) = 0)::integer),
                   track) AS subject
        FROM generate_series(1, 1044) AS number, to_char(number, '"N"FM0000') AS student,
             generate_series(1, 9) AS track
        WHERE (number / 4 + track) % 9 = 0
           OR @extschema@._gasched_draw(8, 'follows', student, track::text) < 5
    ), choices AS (
        SELECT DISTINCT ON (w.student, w.subject) w.student, c.course_id, luck
        FROM wishes w
        JOIN courses c ON c.subject_id = w.subject
        CROSS JOIN @extschema@._gasched_draw(1000000, 'class', w.student, c.course_id) AS luck
        ORDER BY w.student, w.subject, luck, c.course_id
    )
    INSERT INTO planted_enrolments (student_id, course_id)
    SELECT DISTINCT ON (student, slot_id) student, course_id
    FROM choices JOIN planted_timetable USING (course_id)
    ORDER BY student, slot_id, luck, course_id;

    INSERT INTO requests (student_id, subject_id)
    SELECT student_id, subject_id FROM planted_enrolments JOIN courses USING (course_id);
    UPDATE courses c SET size = taken.seats
    FROM (SELECT course_id, (count(*) + 7) / 5 * 5 AS seats FROM planted_enrolments GROUP BY 1) AS taken
    WHERE taken.course_id = c.course_id;
    UPDATE planted_timetable p SET room_id = to_char(by_size.place, '"R"FM00')
    FROM (SELECT course_id, row_number() OVER (PARTITION BY slot_id ORDER BY size DESC, course_id) AS place
          FROM planted_timetable JOIN courses USING (course_id)) AS by_size
    WHERE by_size.course_id = p.course_id;

    INSERT INTO availability (lecturer_id, slot_id, level)
    SELECT l.lecturer_id, s.slot_id, liking
    FROM lecturers l, slots s,
         LATERAL (SELECT ('{no,low,low,high,high}'::text[])[
             1 + @extschema@._gasched_draw(10, 'liking', l.lecturer_id, s.slot_id)]) AS drawn (liking)
    WHERE liking = 'high' OR liking IS NOT NULL AND NOT EXISTS (
        SELECT FROM planted_timetable p JOIN courses c USING (course_id)
        WHERE c.lecturer_id = l.lecturer_id AND p.slot_id = s.slot_id);
END
$$;
COMMENT ON FUNCTION _gasched_example_demand() IS 'internal: a generated faculty before registration';
