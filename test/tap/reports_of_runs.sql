-- The reports of real runs, held against the input tables, which are then dropped.
BEGIN;
SELECT plan(43);
SET LOCAL client_min_messages = error;

CREATE TEMPORARY TABLE examples AS
SELECT name, gasched_example(replace(name, 'demand', 'demand_sample'), name) AS params
FROM unnest('{course,exam,teaching,defence,demand}'::text[]) name;
UPDATE demand.courses SET size = 6;

CREATE TEMPORARY TABLE solved AS
SELECT name, (SELECT run_id FROM gasched_run(params || '{"seed": 1, "work": 20000, "workers": 1}') LIMIT 1)
FROM examples;

SELECT matches(gasched_export(min(run_id), 'csv'), 'Calculus', 'a run is exported by the statement that made it')
FROM gasched_run('{"schema": "course", "seed": 1, "work": 1000, "workers": 1}');
SELECT is(sum(demand), 56.0, 'and so is its demand for rooms reported')
FROM gasched_room_supply((SELECT min(run_id) FROM gasched_run('{"schema": "course", "seed": 1, "work": 20000}')));

CREATE TEMPORARY TABLE attends AS
SELECT 'course' AS name, student_id, course_id AS event_id FROM course.registrations
UNION ALL SELECT 'exam', student_id, course_id FROM exam.registrations
UNION ALL SELECT 'defence', student_id, defence_id FROM defence.defences
UNION ALL SELECT 'demand', student_id, course_id FROM gasched_enrolments JOIN solved USING (run_id);

CREATE TEMPORARY TABLE loads AS
SELECT l.lecturer_id, sum(c.credits)::float8 AS load
FROM gasched_assignments a JOIN solved s USING (run_id) JOIN teaching.courses c USING (course_id),
     unnest(a.lecturer_ids) l (lecturer_id)
WHERE s.name = 'teaching' GROUP BY 1;

CREATE TEMPORARY TABLE unmet AS
SELECT student_id, subject_id FROM demand.requests
EXCEPT SELECT student_id, COALESCE(subject_id, course_id)
       FROM gasched_enrolments JOIN solved USING (run_id) JOIN demand.courses USING (course_id);

-- Exams are crowded into a few days, so that every kind of pair occurs.
CREATE TEMPORARY TABLE crowded AS
SELECT course_id, format('D%s-%s', n % 7 + 1, n / 7 % 4 + 1) AS slot_id, n / 7 % 4 AS period
FROM (SELECT course_id, _gasched_draw(28, course_id) AS n FROM exam.courses) c;
SELECT gasched_evaluate('{"problem": "exam", "schema": "exam", "tables": {"rooms": null, "exam_papers": null}}', 'crowded') AS crowded \gset
CREATE TEMPORARY TABLE sat AS
SELECT student_id, course_id, day::date, period, day::date + starts AS starts, day::date + ends AS ends
FROM exam.registrations JOIN crowded USING (course_id) JOIN exam.slots USING (slot_id);
SELECT bag_eq('SELECT student_id, ct1, ct2, ct3, ct4, ct5, most_in_a_day, shortest_break
               FROM gasched_exam_students WHERE run_id = ' || :crowded, $$
    SELECT student_id, count(*) FILTER (WHERE a.starts = b.starts) AS ct1,
           count(*) FILTER (WHERE a.day = b.day AND b.period - a.period = 1) AS ct2,
           count(*) FILTER (WHERE a.day = b.day AND b.period - a.period = 2) AS ct3,
           count(*) FILTER (WHERE a.day = b.day AND b.period - a.period = 3) AS ct4,
           count(*) FILTER (WHERE b.day - a.day = 1) AS ct5,
           max(a.that_day), greatest(min(b.starts - a.ends), '0')
    FROM (SELECT *, count(*) OVER (PARTITION BY student_id, day) AS that_day FROM sat) a JOIN sat b USING (student_id)
    WHERE (a.starts, a.course_id) < (b.starts, b.course_id) GROUP BY student_id$$,
    'each student''s close exams are those found among all pairs');

DROP SCHEMA course, exam, teaching, defence, demand CASCADE;

SELECT set_eq($$SELECT s.name, w.student_id, COALESCE(w.course_id, w.defence_id)
                FROM solved s JOIN gasched_student_weeks w USING (run_id)$$, 'TABLE attends',
    'students'' weeks have what they registered for or were given');
SELECT bag_eq($$SELECT l.lecturer_id, l.load FROM solved s JOIN gasched_lecturer_loads l USING (run_id)
                WHERE s.name = 'teaching' AND l.load > 0$$, 'TABLE loads', 'loads are the credits assigned');
SELECT isnt_empty('TABLE unmet', 'classes so small leave requests unmet');
SELECT bag_eq('SELECT student_id, subject_id FROM solved JOIN gasched_unmet_requests USING (run_id)',
    'TABLE unmet', 'and each is listed');

SELECT is((SELECT ARRAY[COALESCE(sum(c.cost) FILTER (WHERE c.hard), 0),
                        COALESCE(sum(c.cost) FILTER (WHERE NOT c.hard), 0)]::bigint[]
           FROM gasched_rule_costs c WHERE c.run_id = r.run_id),
          ARRAY[r.hard_violations, r.soft_cost], s.name || ': the rules'' costs add up')
FROM solved s JOIN gasched_runs r USING (run_id);

SELECT is((SELECT sum(b.demand) FROM gasched_room_supply(s.run_id) b),
          (SELECT sum(u.slots_used) FROM gasched_room_use u WHERE u.run_id = s.run_id),
          s.name || ': the demand for rooms is their use')
FROM solved s WHERE s.name <> 'teaching';

SELECT ok((SELECT bool_and(strpos(f.content, COALESCE(a.course_id, a.defence_id)) > 0)
           FROM gasched_assignments a WHERE a.run_id = s.run_id), format('%s: %s has every event', s.name, f.format))
FROM solved s, LATERAL (
    SELECT format, gasched_export(s.run_id, format, CASE format WHEN 'ics' THEN
        '{"time_zone": "UTC", "term_start": "2027-09-06", "term_end": "2027-12-17"}'::jsonb END) AS content
    FROM unnest('{grid,html,csv,ics}'::text[]) format WHERE format <> 'ics' OR s.name <> 'teaching' OFFSET 0) f;

SELECT gasched_create_tables('joint') \gset
INSERT INTO joint.slots VALUES ('1', 'Mon', '09:00', '10:00'), ('2', 'Tue', '09:00', '10:00');
INSERT INTO joint.rooms VALUES ('R', 50);
INSERT INTO joint.courses (course_id, lecturer_id) VALUES ('A', 'L'), ('B', 'M'), ('J', 'N'), ('K', 'N');
INSERT INTO joint.relations VALUES ('J', 'K', 'same_time'), ('J', 'K', 'same_room');
SELECT gasched_evaluate('{"schema": "joint"}', $$SELECT course_id, 1 + (lecturer_id = 'N')::integer AS slot_id,
                                                 'R' AS room_id FROM joint.courses$$) AS joint \gset
SELECT is(demand, 3::bigint, 'a joint class wants one room, though others clash in it')
FROM gasched_room_supply(:joint);
SELECT is(hours, 1.0, 'and takes its lecturer''s time once')
FROM gasched_lecturer_loads WHERE run_id = :joint AND lecturer_id = 'N';

UPDATE joint.courses SET weeks = '{1,3}', exam_minutes = 30 WHERE course_id = 'J';
UPDATE joint.courses SET exam_minutes = 45 WHERE course_id = 'K';
SELECT min(run_id) AS joint FROM gasched_run('{"schema": "joint", "seed": 1, "work": 1000}') \gset
SELECT is(hours, 1.0, 'even if its courses differ in their weeks')
FROM gasched_lecturer_loads WHERE run_id = :joint AND lecturer_id = 'N';
SELECT min(run_id) AS joint FROM gasched_run('{"schema": "joint", "problem": "exam", "seed": 1, "work": 1000}') \gset
SELECT is(hours, 0.75, 'and their exams last as long as the longest')
FROM gasched_lecturer_loads WHERE run_id = :joint AND lecturer_id = 'N';

SELECT gasched_create_tables('nothing') \gset
INSERT INTO nothing.slots (slot_id, day, starts, ends) VALUES ('1', '1', '23:00', '24:00');
SELECT count(*) FROM gasched_run('{"schema": "nothing"}') \gset
SELECT isnt(gasched_export((SELECT max(run_id) FROM gasched_runs), format), NULL, format || ' of an empty run')
FROM unnest('{grid,html,csv,svg}'::text[]) format;

SELECT * FROM finish();
ROLLBACK;
