-- Inputs in which the only difficulty is to be valid: random graphs, stated in each problem.
--
-- Two events clash with that probability, but never if their numbers are equal modulo `planted`.
-- So with as many slots as that, a timetable exists. With `rooms`, an event takes one to itself.
-- The shapes are course, patterns, exam, defence and teaching, whose "slots" are lecturers.
CREATE FUNCTION pg_temp.generate_tight(name text, shape text, events integer, slots integer, planted integer,
                                       density float8 DEFAULT 0.5, rooms integer DEFAULT NULL) RETURNS jsonb
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM gasched_create_tables(name);
    PERFORM set_config('search_path', quote_ident(name), true);
    CREATE TABLE clashes AS
    SELECT a::text, b::text, row_number() OVER (ORDER BY a, b) AS number
    FROM generate_series(1, events) a, generate_series(1, a - 1) b
    WHERE a % planted <> b % planted
      AND ('x' || left(md5(concat_ws(' ', events, planted, a, b)), 7))::bit(28)::integer < density * 2 ^ 28;
    CREATE VIEW sides AS SELECT number, unnest(ARRAY[a, b]) AS event FROM clashes;

    INSERT INTO slots (slot_id, day, starts, ends)
    SELECT n, CASE WHEN shape IN ('course', 'patterns') THEN (n / 10 + 1)::text ELSE (date '2027-01-11' + n / 10)::text END,
           make_time(8 + n % 10, 0, 0), make_time(8 + n % 10, 50, 0)
    FROM generate_series(0, CASE shape WHEN 'teaching' THEN (SELECT count(*) FROM clashes) ELSE slots END::integer - 1) n;
    INSERT INTO rooms (room_id, capacity) SELECT n, 1000 FROM generate_series(1, rooms) n;
    IF shape = 'defence' THEN
        INSERT INTO defences (defence_id, examiners) SELECT n, 0 FROM generate_series(1, events) n;
        INSERT INTO committees (defence_id, lecturer_id, role) SELECT event, number, 'supervisor' FROM sides;
    ELSIF shape = 'teaching' THEN
        INSERT INTO lecturers (lecturer_id, max_load) SELECT n, rooms FROM generate_series(1, slots) n;
        INSERT INTO courses (course_id) SELECT n FROM generate_series(1, events) n;
        INSERT INTO pins (course_id, slot_id) SELECT event, number - 1 FROM sides;
    ELSE
        INSERT INTO time_patterns (pattern_id, days, starts, ends)
        SELECT 'any', ARRAY[day::integer], starts, ends FROM slots WHERE shape = 'patterns';
        INSERT INTO courses (course_id, pattern_id)
        SELECT n, CASE shape WHEN 'patterns' THEN 'any' END FROM generate_series(1, events) n;
        INSERT INTO registrations (student_id, course_id) SELECT number, event FROM sides;
    END IF;
    RETURN jsonb_build_object('problem', replace(shape, 'patterns', 'course'), 'schema', name, 'default_rules', false)
        || CASE WHEN rooms IS NULL THEN '{"tables": {"rooms": null}}'
                WHEN shape = 'exam' THEN '{"rules": {"room_clash": "hard"}}' ELSE '{}' END::jsonb;
END
$$;

-- From the rows and the graph alone.
CREATE FUNCTION pg_temp.tight_breaches(name text, run bigint) RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
    breaches bigint;
BEGIN
    EXECUTE format($query$
        WITH placed AS MATERIALIZED (
            SELECT COALESCE(course_id, defence_id) AS event, room_id,
                   CASE problem WHEN 'teaching' THEN lecturer_ids[1] ELSE concat_ws(' ', date, weekday, starts) END AS colour
            FROM gasched_assignments JOIN gasched_runs USING (run_id) WHERE run_id = $1)
        SELECT (SELECT count(*) FROM %I.clashes LEFT JOIN placed x ON x.event = a LEFT JOIN placed y ON y.event = b
                WHERE (x.colour <> y.colour) IS NOT TRUE)
             + (SELECT count(room_id) - count(DISTINCT (colour, room_id)) FROM placed WHERE room_id IS NOT NULL)$query$, name)
    INTO breaches USING run;
    RETURN breaches;
END
$$;
