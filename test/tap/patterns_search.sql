-- The search on listed times, on inputs that are drawn around a valid timetable.
BEGIN;
SELECT plan(28);
\ir include/course.sql
\ir include/planted.sql

CREATE FUNCTION run(more jsonb DEFAULT '{}') RETURNS text
LANGUAGE sql AS $$
    SELECT count(*) FROM gasched_run('{"schema": "u", "seed": 1, "work": 50000, "workers": 1}' || more);
    SELECT status FROM last_run;
$$;

CREATE FUNCTION whole_result() RETURNS text
RETURN (SELECT string_agg(concat_ws(' ', course_id, weekday, starts, room_id), ', ' ORDER BY course_id, weekday)
        FROM result)
    || (SELECT string_agg(student_id || ' ' || course_id, ', ' ORDER BY student_id, course_id) FROM enrolled);

CALL plant(8, 40, 4);
SELECT is(run(), 'feasible', 'required requests fill every seat without a clash');
SELECT is_empty('TABLE misfits');
SELECT is((SELECT count(*) FROM enrolled), (SELECT sum(size) FROM courses));
SELECT whole_result() AS first, run_id AS published FROM last_run \gset

SELECT run('{"work": 20000, "ga": {"population": 4}}') AS status, whole_result() AS alone \gset
SELECT run(jsonb_build_object('work', 20000, 'ga', '{"population": 4}'::jsonb, 'workers', 2, 'tables', (
    SELECT jsonb_object_agg(name, format('SELECT * FROM u.%s AS t ORDER BY md5(t::text)', name))
    FROM unnest('{time_patterns,courses,rooms,requests,lecturers}'::text[]) AS name))) \gset
SELECT is(whole_result(), :'alone', 'a run repeats with two workers and rows in another order');
SELECT is((SELECT workers FROM last_run), 2);
SELECT run('{"work": 20000, "ga": {"population": 4}, "seed": 2}') \gset
SELECT isnt(whole_result(), :'alone', 'but not with another seed');

CREATE TEMPORARY VIEW before AS SELECT * FROM gasched_assignments WHERE run_id = :published;
CREATE TEMPORARY VIEW moved AS
SELECT course_id, (weekday, starts) IN (SELECT b.weekday, b.starts FROM before b WHERE b.course_id = r.course_id)
                  AS keeps_time
FROM result r
WHERE (course_id, weekday, starts, room_id) NOT IN (SELECT course_id, weekday, starts, room_id FROM before);
CREATE TEMPORARY VIEW reseated AS
SELECT student_id, course_id FROM enrolled
EXCEPT SELECT student_id, course_id FROM gasched_enrolments WHERE run_id = :published;

SELECT run(jsonb_build_object('baseline', :published, 'seed', 2)) \gset
SELECT is(whole_result(), :'first', 'a valid baseline is the answer');

INSERT INTO rooms (room_id, capacity) VALUES ('spare', 40);
INSERT INTO availability (room_id, day, level) VALUES ('R1', 'Wed', 'no');
SELECT is(run(jsonb_build_object('baseline', :published)), 'feasible');
SELECT set_eq('SELECT course_id, keeps_time FROM moved',
    $$SELECT course_id, true FROM before WHERE room_id = 'R1' AND weekday = 3$$,
    'when a room closes, its classes alone move, and only to another room');
SELECT ok(count(*) > 0 AND NOT EXISTS (TABLE reseated), 'and nobody changes class') FROM moved;

-- Saturday has room for one class that no student's other classes are in the way of.
DELETE FROM availability;
INSERT INTO time_patterns (pattern_id, days, starts, ends) VALUES ('lecture', '{6}', '09:00', '11:30');
INSERT INTO availability (lecturer_id, day, starts, ends, level)
SELECT lecturer_id, weekday, starts, ends, 'no' FROM before JOIN courses USING (course_id)
WHERE course_id = 'S1a' AND meeting = 1;
SELECT is(run(jsonb_build_object('baseline', :published)), 'feasible');
SELECT set_eq('SELECT course_id FROM moved', '{S1a}'::text[], 'when a lecturer is away, one class moves');
SELECT is_empty('TABLE reseated', 'with its students');

CALL plant(8, 40, 4, 'pins');
INSERT INTO pins (course_id, days, starts, day, room_id)
SELECT course_id, CASE WHEN course_id LIKE 'S1%' THEN days::text END, CASE WHEN course_id < 'S3' THEN starts END,
       CASE WHEN course_id LIKE 'S3%' THEN days[1] END, CASE WHEN course_id ~ 'S[14]' THEN room_id END
FROM planted WHERE course_id < 'S5';
SELECT is(run(), 'feasible');
SELECT is_empty('TABLE misfits');
SELECT is(count(*), 24::bigint, 'every form of pin holds') FROM pins p
WHERE EXISTS (SELECT FROM result r WHERE r.course_id = p.course_id GROUP BY r.starts, r.room_id
              HAVING coalesce(array_agg(weekday::integer ORDER BY weekday) = p.days::integer[], true)
                 AND coalesce(r.starts = p.starts, true) AND coalesce(r.room_id = p.room_id, true)
                 AND coalesce(bool_or(weekday = p.day::integer), true));

-- The planted timetable costs nothing: courses dislike only days that they did not have.
DELETE FROM pins;
INSERT INTO availability (course_id, day, level)
SELECT course_id, day, 'low' FROM planted, generate_series(1, 5) AS day WHERE day <> ALL (days);
\set soft '"default_rules": false, "rules": {"student_clash": 3, "preference": 1}'
SELECT run(concat('{"work": 1, ', :'soft', '}')::jsonb) \gset
SELECT cmp_ok(soft_cost, '>', 10::bigint, 'the first timetable is dear') FROM last_run;
SELECT run(concat('{"work": 500000, ', :'soft', '}')::jsonb) \gset
SELECT cmp_ok(soft_cost, '<=', 5::bigint, 'a search comes near the planted one') FROM last_run;
SELECT is((SELECT hard_violations::integer FROM last_run), 0);

-- No student's day may be longer than the longest that was planted.
DELETE FROM availability;
UPDATE courses SET size = size + 2;
UPDATE requests SET required = false;
INSERT INTO limits (student_id, rule, value, unit, weight)
SELECT student_id, 'student_max_span', extract(EPOCH FROM max(span)) / 60, 'minutes', 'hard'
FROM (SELECT student_id, max(ends) - min(starts) AS span FROM seated JOIN planted USING (course_id), unnest(days) AS day
      GROUP BY student_id, day) AS spans GROUP BY student_id;
INSERT INTO pins (course_id, days, starts) SELECT course_id, days, starts FROM planted;
SELECT run('{"work": 60000, "default_rules": false, "rules": {"unmet_requests": 1}}') \gset
SELECT cmp_ok(count(*), '>=', (SELECT count(*) * 9 / 10 FROM seated), 'classes are chosen with an eye to hard limits') FROM enrolled;
SELECT is_empty($$SELECT FROM enrolled JOIN result r USING (course_id) JOIN limits USING (student_id)
                  GROUP BY student_id, weekday, value HAVING max(r.ends) - min(r.starts) > value * interval '1 minute'$$);

CALL new_week();
INSERT INTO time_patterns (pattern_id, days, starts, ends, penalty)
VALUES ('P', 'Mon', '09:00', '10:00', 0), ('P', 'Tue', '09:00', '10:00', 1), ('P', 'Wed', '09:00', '10:00', 2);
INSERT INTO courses (course_id, pattern_id, lecturer_id) SELECT unnest('{A,B,X,Y}'::text[]), 'P', 'L1';
INSERT INTO relations SELECT course_id, other_id, unnest('{same_time,same_room}'::text[])
FROM (VALUES ('A', 'B'), ('X', 'Y')) AS joint (course_id, other_id);
INSERT INTO availability (lecturer_id, day, level) VALUES ('L1', 'Mon', 'no');
SELECT is(solve('{"pattern_penalty": 1}'), 'pattern_penalty 3', 'each joint class heeds its lecturer''s absence');

CALL new_week();
INSERT INTO time_patterns (pattern_id, days, starts, ends, penalty)
VALUES ('P', 'MW', '09:00', '09:50', 1), ('P', 'MW', '09:30', '10:20', 0);
INSERT INTO courses (course_id, pattern_id) VALUES ('X', 'P'), ('Y', NULL);
INSERT INTO prerequisites VALUES ('Y', 'X');
INSERT INTO pins (course_id, day, starts) VALUES ('Y', 'Wed', '09:00');
SELECT is(solve('{"pattern_penalty": 1, "prerequisite_overlap": 5}'), 'pattern_penalty 1',
          'a class with a pattern starts together with one on slots');
UPDATE pins SET day = 'Tue';
SELECT is(solve('{"pattern_penalty": 1, "prerequisite_overlap": 5}'), 'prerequisite_overlap 5', 'but not on another day');

DELETE FROM pins;
INSERT INTO pins (course_id, day, starts, room_id) VALUES ('X', 'Mon', '09:00', 'small'), ('Y', 'Mon', '09:00', 'large');
INSERT INTO requests (student_id, subject_id, required) VALUES ('s', 'X', true), ('s', 'Y', true);
SELECT is(solve('{"student_clash": 3}'), 'student_clash 3');
SELECT is((status, work)::text, '(optimal,0)', 'where all is pinned there is no search') FROM last_run;

-- Each of its two sets has one class, so the subject has no more classes than parts.
INSERT INTO courses (course_id, subject_id, config_id, part, pattern_id, needs_room, needs_time)
VALUES ('Za', 'Z', 'a', 'lecture', 'P', false, true), ('Zb', 'Z', 'b', 'project', NULL, false, false);
INSERT INTO pins (course_id, starts) VALUES ('Za', '09:30');
INSERT INTO requests (student_id, subject_id, required) VALUES ('s', 'Z', true);
SELECT is(solve('{"student_clash": "off", "student_max_daily": {"weight": 1, "limit": 60, "unit": "minutes"}}'), 'nothing');
SELECT is(course_id, 'Zb', 'but there is where a student has a choice') FROM enrolled WHERE course_id LIKE 'Z%';

SELECT * FROM finish();
ROLLBACK;
