-- Generates a university of any size around a planted valid timetable. Plain SQL: load it with
-- psql or any driver, in a database that has the extension. The functions last for the session.
--
--   SELECT pg_temp.generate_university('big', 'course', students => 40000, courses => 5000, rooms => 400);
--
-- returns the parameters of a run, and leaves the answer in big.planted_timetable.
--
-- Twelve courses make a year of a programme, four years a department, ten departments a faculty.
-- Courses are numbered in that order while they are made, and their ids are shuffled.

-- Meetings take the 45 slots in turn, 11 apart. So the slots fill evenly, a course meets on
-- different days, and a year's courses, like a lecturer's, never meet at once.
CREATE OR REPLACE FUNCTION pg_temp.plant_courses(exams boolean, n_courses integer) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO slots (slot_id, day, starts, ends)
    SELECT n, n / 9 + 1, time '08:00' + n % 9 * interval '1h', time '09:00' + n % 9 * interval '1h'
    FROM generate_series(0, 44) n WHERE NOT exams;
    INSERT INTO slots (slot_id, day, starts, ends)
    SELECT n, date '2027-01-11' + n / 15 * 7 + n % 15 / 3,
           time '08:00' + n % 3 * interval '4h', time '11:00' + n % 3 * interval '4h'
    FROM generate_series(0, 44) n WHERE exams;

    CREATE TEMPORARY TABLE planted_courses AS
    SELECT number, 'C' || row_number() OVER (ORDER BY shuffle) AS course_id,
           'L' || number * 2 / 5 + 1 AS lecturer_id, meetings,
           sum(meetings) OVER (ORDER BY number) - meetings AS meetings_before
    FROM (SELECT number, random() AS shuffle,
                 CASE WHEN exams THEN 1 ELSE 1 + width_bucket(random(), '{0.15,0.65}'::float8[]) END AS meetings
          FROM generate_series(0, n_courses - 1) number) drawn;

    CREATE TEMPORARY TABLE planted_meetings AS
    SELECT number, course_id, lecturer_id, meeting,
           ((meetings_before + meeting) * 11 % 45)::integer AS slot
    FROM planted_courses, generate_series(1, meetings) meeting;

    INSERT INTO lecturers (lecturer_id) SELECT DISTINCT lecturer_id FROM planted_courses;
    INSERT INTO courses (course_id, lecturer_id, meetings, min_days, exam_minutes, difficulty)
    SELECT course_id, lecturer_id, meetings, meetings, 60 + 30 * floor(random() * 5),
           1 + floor(random() * 10)
    FROM (SELECT * FROM planted_courses ORDER BY number) c;

    -- A third of the lecturers are away for nine slots on end, but for their planted meetings.
    INSERT INTO availability (lecturer_id, slot_id, level)
    SELECT 'L' || n, slot, 'no'
    FROM generate_series(1, (n_courses - 1) * 2 / 5 + 1, 3) n, generate_series(n % 5 * 9, n % 5 * 9 + 8) slot
    EXCEPT SELECT lecturer_id, slot, 'no' FROM planted_meetings;
END
$$;

-- Mostly a course of the student's own year, where the first courses are the popular ones.
CREATE OR REPLACE FUNCTION pg_temp.draw_course(year integer, n_years integer, kind float8) RETURNS integer
LANGUAGE sql AS $$
    SELECT CASE
        WHEN kind < 0.74 THEN year * 12 + floor(random() ^ 2 * 12)
        WHEN kind < 0.90 THEN year / 4 * 48 + floor(random() * 48)  -- of the department
        WHEN kind < 0.96 THEN year / 40 * 480 + floor(random() * 3) -- taught to the whole faculty
        ELSE floor(random() * n_years * 12)
    END::integer
$$;

-- Each student draws three to seven courses, passing over those that would clash. `electives` is
-- the share of draws from outside the student's own year.
CREATE OR REPLACE FUNCTION pg_temp.draw_registrations(n_students integer, n_courses integer, electives float8)
RETURNS TABLE (student integer, course integer)
LANGUAGE plpgsql AS $$
DECLARE
    slots_of CONSTANT bigint[] := ARRAY(SELECT bit_or(1::bigint << slot) FROM planted_meetings
                                        GROUP BY number ORDER BY number);
    n_years CONSTANT integer := (n_courses + 11) / 12;
    year integer;
    busy bigint;
    wanted integer;
    kind float8;
BEGIN
    FOR number IN 1 .. n_students LOOP
        student := number;
        -- The largest programmes are five times the smallest.
        year := floor(n_years * (5 ^ random() - 1) / 4);
        busy := 0;
        wanted := 3 + number % 5;
        FOR attempt IN 1 .. 200 LOOP
            kind := 1 - (1 - random()) * 0.26 / electives;
            course := pg_temp.draw_course(year, n_years, kind);
            CONTINUE WHEN course >= n_courses OR busy & slots_of[course + 1] <> 0;
            busy := busy | slots_of[course + 1];
            RETURN NEXT;
            wanted := wanted - 1;
            EXIT WHEN wanted = 0;
        END LOOP;
    END LOOP;
END
$$;

-- The nth largest meeting of each slot takes room n. The sizes that this needs are then stretched
-- over all rooms, so that the spare rooms are of every size.
CREATE OR REPLACE FUNCTION pg_temp.plant_rooms(n_rooms integer) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    needed integer;
BEGIN
    CREATE TEMPORARY TABLE planted_rooms AS
    SELECT course_id, meeting, slot, COALESCE(size, 0) AS size,
           row_number() OVER (PARTITION BY slot ORDER BY size DESC NULLS LAST, number) AS room
    FROM planted_meetings
    LEFT JOIN (SELECT course_id, count(*) AS size FROM registrations GROUP BY 1) r USING (course_id);

    needed := (SELECT max(room) FROM planted_rooms);
    IF needed > n_rooms THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('these courses need %s rooms, not %s', needed, n_rooms);
    END IF;
    INSERT INTO rooms (room_id, capacity, building)
    SELECT 'R' || n, size / 10 * 10 + 10, 'B' || n % (n_rooms / 20 + 1) + 1
    FROM generate_series(1, n_rooms) n
    JOIN (SELECT room, max(size) AS size FROM planted_rooms GROUP BY room) largest
        ON room = (n - 1)::bigint * needed / n_rooms + 1;

    CREATE TABLE planted_timetable AS
    SELECT course_id, meeting, slot::text AS slot_id, 'R' || room AS room_id FROM planted_rooms;
END
$$;

-- One student in twenty has extra time, a kind of room or a room alone, and the longest exams fit
-- their slots with it. No answer is planted for these. `duties` is the most that anyone does.
CREATE OR REPLACE FUNCTION pg_temp.add_exam_office(n_students integer, duties integer DEFAULT 16) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    UPDATE slots SET ends = starts + interval '225 minutes';
    INSERT INTO exam_accommodations (student_id, extra_percent, features, alone)
    SELECT 'S' || n, CASE WHEN kind < 0.8 THEN 25 END,
           CASE WHEN kind BETWEEN 0.6 AND 0.85 THEN '{quiet}'::text[] WHEN kind > 0.85 THEN '{step_free}' END,
           kind BETWEEN 0.55 AND 0.6 OR kind > 0.97
    FROM (SELECT n, random() AS kind FROM generate_series(20, n_students, 20) n) drawn;

    UPDATE rooms SET features = '{step_free}' WHERE substr(room_id, 2)::integer % 4 = 0;
    INSERT INTO rooms (room_id, capacity, features, building)
    SELECT 'Q' || n, CASE WHEN n % 2 = 0 THEN 12 ELSE 2 END,
           CASE WHEN n % 3 = 0 THEN '{quiet,step_free}'::text[] ELSE '{quiet}' END, 'Q'
    FROM generate_series(1, GREATEST(n_students / 1000, 6)) n;

    INSERT INTO invigilators (lecturer_id, max_duties)
    SELECT 'L' || n, duties FROM generate_series(1, n_students * 3 / 200) n;
END
$$;

CREATE OR REPLACE FUNCTION pg_temp.generate_university(
    schema text, problem text DEFAULT 'course', students integer DEFAULT 40000,
    courses integer DEFAULT 5000, rooms integer DEFAULT 400, seed integer DEFAULT 1,
    electives float8 DEFAULT 0.26) RETURNS jsonb
LANGUAGE plpgsql SET search_path FROM CURRENT SET work_mem = '64MB' SET jit = off AS $$
BEGIN
    IF problem NOT IN ('course', 'exam', 'office') OR LEAST(students, courses, rooms) < 1 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = 'the problem must be course, exam or office, and every number at least 1';
    END IF;
    PERFORM gasched_create_tables(schema);
    PERFORM set_config('search_path', format('%I, pg_temp', schema), true);
    PERFORM setseed(seed / 2147483648.0);

    PERFORM pg_temp.plant_courses(problem <> 'course', courses);
    ANALYZE planted_courses, planted_meetings;
    INSERT INTO registrations (student_id, course_id)
    SELECT 'S' || student, course_id
    FROM pg_temp.draw_registrations(students, courses, electives) JOIN planted_courses ON number = course;
    ANALYZE registrations;
    PERFORM pg_temp.plant_rooms(rooms);
    IF problem = 'office' THEN
        PERFORM pg_temp.add_exam_office(students);
    END IF;

    DROP TABLE planted_courses, planted_meetings, planted_rooms;
    RETURN jsonb_build_object('problem', replace(problem, 'office', 'exam'), 'schema', schema);
END
$$;
