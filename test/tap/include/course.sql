-- For the course tests: a small week in schema u, and ways to score, solve and verify it.

SET LOCAL client_min_messages = error;
SELECT gasched_create_tables('u') \gset
SET LOCAL search_path = u, public;

-- Empties every input, then gives days of three hours, lunch and one more hour, and two rooms.
CREATE PROCEDURE new_week(days text[] DEFAULT '{Mon,Tue,Wed}')
LANGUAGE plpgsql AS $$
DECLARE
    input text;
BEGIN
    FOR input IN SELECT tablename FROM pg_tables WHERE schemaname = 'u' LOOP
        EXECUTE format('DELETE FROM u.%I', input);
    END LOOP;
    INSERT INTO slots (slot_id, day, starts, ends)
    SELECT day || period, day, opening, opening + interval '1 hour'
    FROM unnest(days) AS day,
         unnest('{08:00,09:00,10:00,13:00}'::time[]) WITH ORDINALITY AS periods (opening, period);
    INSERT INTO rooms (room_id, capacity, building) VALUES ('small', 30, 'East'), ('large', 60, 'West');
    INSERT INTO lecturers (lecturer_id) VALUES ('L1'), ('L2'), ('L3');
END
$$;

CREATE FUNCTION only_rules(rules jsonb) RETURNS jsonb
RETURN jsonb_build_object('schema', 'u', 'default_rules', false, 'rules', rules);

CREATE VIEW last_run AS SELECT * FROM gasched_runs ORDER BY run_id DESC LIMIT 1;
CREATE VIEW result AS SELECT a.* FROM gasched_assignments a JOIN last_run USING (run_id);
CREATE VIEW broken AS SELECT v.* FROM gasched_violations v JOIN last_run USING (run_id);
CREATE VIEW enrolled AS SELECT e.* FROM gasched_enrolments e JOIN last_run USING (run_id);

-- Such as 'last_slot 6, room_clash 1 hard', or 'nothing'; NULL if no run was stored.
CREATE FUNCTION costs() RETURNS text
LANGUAGE sql AS $$
    SELECT coalesce(string_agg(rule || ' ' || cost || CASE WHEN hard THEN ' hard' ELSE '' END,
                               ', ' ORDER BY rule, hard), 'nothing')
    FROM (SELECT rule, hard, sum(cost) AS cost FROM broken GROUP BY 1, 2) AS by_rule
    HAVING EXISTS (TABLE last_run)
$$;

-- The costs of a timetable such as 'X Mon1 small, X Tue1 small, Y Mon2 large'.
CREATE FUNCTION score(timetable text, rules jsonb DEFAULT '{}') RETURNS text
LANGUAGE sql AS $$
    SELECT gasched_evaluate(only_rules(rules), format($query$
        SELECT word[1] AS course_id, row_number() OVER (PARTITION BY word[1] ORDER BY place) AS meeting,
               word[2] AS slot_id, word[3] AS room_id
        FROM string_to_table(%L, ', ') WITH ORDINALITY AS entries (entry, place),
             string_to_array(entry, ' ') AS word$query$, timetable));
    SELECT costs();
$$;

-- The costs of the best timetable that a short search finds.
CREATE FUNCTION solve(rules jsonb DEFAULT '{}', more jsonb DEFAULT '{}') RETURNS text
LANGUAGE sql AS $$
    SELECT count(*) FROM gasched_run(only_rules(rules) || '{"seed": 1, "work": 30000, "workers": 1}' || more);
    SELECT costs();
$$;

CREATE FUNCTION places() RETURNS text
RETURN (SELECT string_agg(concat_ws(' ', course_id, slot_id, room_id), ', ' ORDER BY course_id, weekday, starts)
        FROM result);

CREATE FUNCTION times() RETURNS text
RETURN (SELECT string_agg(course_id || ' ' || slot_id, ', ' ORDER BY course_id, weekday, starts) FROM result);

CREATE FUNCTION proofs(rules jsonb DEFAULT '{}') RETURNS text
RETURN (SELECT string_agg(message, E'\n') FROM gasched_check(only_rules(rules)) WHERE severity <> 'warning');

-- What is wrong with the last run's rows under the default hard rules, judged from the inputs alone.
-- It knows nothing of joint classes and relations.
CREATE VIEW faults AS
WITH held AS (
    SELECT r.course_id, r.meeting, r.slot_id, r.weekday, r.starts, r.ends, r.room_id,
           coalesce(m.weeks, c.weeks) AS weeks, coalesce(m.minutes, c.minutes) AS minutes,
           coalesce(m.features, c.features, '{}') AS features, coalesce(c.needs_room, true) AS needs_room,
           coalesce(c.size, (SELECT sum(coalesce(g.headcount, 1)) FROM registrations g
                             WHERE g.course_id = c.course_id), 0) AS size
    FROM result r JOIN courses c USING (course_id) LEFT JOIN meetings m USING (course_id, meeting)
), attending AS (
    SELECT course_id, 'student' AS kind, student_id AS who FROM registrations
    UNION SELECT course_id, 'student', student_id FROM enrolled
    UNION SELECT course_id, 'lecturer', lecturer_id FROM courses WHERE lecturer_id IS NOT NULL
    UNION SELECT course_id, 'lecturer', lecturer_id FROM course_lecturers
    UNION SELECT course_id, 'course', course_id FROM courses
), busy AS (
    SELECT h.*, a.kind, a.who FROM held h JOIN attending a USING (course_id)
    UNION ALL SELECT h.*, 'room', h.room_id FROM held h WHERE h.room_id IS NOT NULL
)
SELECT a.course_id, a.kind || ' ' || a.who || ' is in two places' AS fault
FROM busy a JOIN busy b USING (kind, who, weekday)
WHERE (a.course_id, a.meeting) < (b.course_id, b.meeting) AND (a.starts, a.ends) OVERLAPS (b.starts, b.ends)
  AND coalesce(a.weeks && b.weeks, true)
UNION ALL
SELECT b.course_id, b.kind || ' ' || b.who || ' is unavailable'
FROM busy b
JOIN availability v ON v.level = 'no' AND b.who = CASE b.kind
    WHEN 'student' THEN v.student_id WHEN 'lecturer' THEN v.lecturer_id WHEN 'room' THEN v.room_id
    ELSE v.course_id END
JOIN slots s ON s.slot_id = v.slot_id
JOIN slots first ON first.slot_id = b.slot_id AND first.day = s.day
WHERE (s.starts, s.ends) OVERLAPS (b.starts, b.ends)
UNION ALL
SELECT h.course_id, 'the room does not suit'
FROM held h LEFT JOIN rooms r USING (room_id)
WHERE h.needs_room AND (r.capacity >= h.size AND coalesce(r.features, '{}') @> h.features AND coalesce(
    (SELECT bool_or(l.room_id = h.room_id) FROM course_rooms l WHERE l.course_id = h.course_id), true)) IS NOT TRUE
UNION ALL
SELECT course_id, 'it is cut short' FROM held WHERE ends - starts < make_interval(mins => minutes)
UNION ALL
SELECT c.course_id, 'it meets too seldom or too often' FROM courses c
WHERE coalesce(c.meetings, 1) <> (SELECT count(DISTINCT h.meeting) FROM held h WHERE h.course_id = c.course_id);
