-- The course examples, solved and then checked by independent SQL.
BEGIN;
SELECT plan(20);
\ir include/course.sql

CREATE PROCEDURE load_example(name text)
LANGUAGE plpgsql AS $$
DECLARE
    input text;
BEGIN
    PERFORM gasched_example(name, name);
    FOR input IN SELECT tablename FROM pg_tables WHERE schemaname = 'u' LOOP
        EXECUTE format('DELETE FROM u.%1$I; INSERT INTO u.%1$I TABLE %2$I.%1$I', input, name);
    END LOOP;
END
$$;

CREATE VIEW ferawaty_costs AS
SELECT student_id FROM result JOIN registrations USING (course_id) GROUP BY student_id, weekday HAVING count(*) = 1
UNION ALL
SELECT course_id FROM result WHERE slot_id IN ('4', '8', '12', '16', '19');

CALL load_example('course');
SELECT is(solve('{"single_class_day": 1, "last_slot": 1}', '{"work": 3000000}'), 'nothing', 'Ferawaty, 7 rooms');
SELECT is((SELECT status FROM last_run), 'optimal');
SELECT is_empty('TABLE faults');
SELECT is_empty('TABLE ferawaty_costs');
DELETE FROM rooms WHERE room_id = 'K.108';
SELECT is(solve('{"single_class_day": 1, "last_slot": 1}', '{"work": 3000000}'), 'nothing', 'Ferawaty, 6 rooms');
SELECT is_empty('TABLE faults');
SELECT is_empty('TABLE ferawaty_costs');
SELECT unalike(solve('{}', '{"default_rules": true, "work": 200000}'), '%hard%', 'and under the default rules');
SELECT is_empty('TABLE faults');

UPDATE courses SET minutes = CASE credits WHEN 3 THEN 150 ELSE 100 END;
SELECT alike(proofs(), '%3A has 10 meetings that need 150 minutes, and only 9 slots are that long%');
SELECT alike(solve(), '%hard%', 'with real lengths there is no timetable');
SELECT results_eq('SELECT status, (SELECT count(*) FROM result) FROM last_run', $$VALUES ('impossible', 56::bigint)$$);

CALL load_example('demand_sample');
SELECT is(solve('{"unmet_requests": 1}'), 'nothing', 'Long''s sample');
SELECT bag_eq('SELECT student_id, course_id FROM enrolled', 'SELECT student_id, subject_id FROM requests',
    'meets 29 of 29 requests');
SELECT is_empty('TABLE faults');

CALL load_example('demand');
SELECT is(proofs(), NULL, 'a planted input is not called impossible');
SELECT unalike(solve('{}', '{"default_rules": true, "work": 2000000}'), '%hard%', 'Long''s real size');
SELECT cmp_ok((SELECT count(DISTINCT (student_id, subject_id))
               FROM enrolled JOIN courses USING (course_id) JOIN requests USING (student_id, subject_id))::numeric,
              '>=', 0.99 * (SELECT count(*) FROM requests), 'meets 99% of the requests');
SELECT is_empty('SELECT FROM enrolled JOIN courses USING (course_id) GROUP BY course_id, size HAVING count(*) > size',
    'within the classes'' sizes');
SELECT is_empty('TABLE faults');

SELECT * FROM finish();
ROLLBACK;
