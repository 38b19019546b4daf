BEGIN;
SELECT plan(28);

SELECT is(gasched_example('course', 'c'), '{"problem": "course", "schema": "c"}', 'parameters come back');
SELECT is(gasched_example('exam', 'e') ->> 'problem', 'exam');
SELECT is(gasched_example('teaching', 't') ->> 'problem', 'teaching');
SELECT is(gasched_example('defence', 'f') ->> 'problem', 'defence');
SELECT is(gasched_example('demand', 'd') ->> 'problem', 'course');
SELECT is(gasched_example('demand_sample', 's') ->> 'problem', 'course');
SELECT throws_ok($$SELECT gasched_example('exams', 'x')$$, '22023', 'there is no example ''exams''');
SELECT throws_ok($$SELECT gasched_example(NULL, 'x')$$, '22023', 'there is no example NULL');
SELECT throws_ok($$SELECT gasched_example('exam', 'c')$$, '42P07', NULL, 'nothing is overwritten');

CREATE FUNCTION pg_temp.counts(schema text, VARIADIC inputs text[]) RETURNS integer[]
LANGUAGE plpgsql AS $$
DECLARE
    input text;
    found_rows integer;
    counts integer[];
BEGIN
    FOREACH input IN ARRAY inputs LOOP
        EXECUTE format('SELECT count(*) FROM %I.%I', schema, input) INTO found_rows;
        counts := counts || found_rows;
    END LOOP;
    RETURN counts;
END
$$;

SELECT is(pg_temp.counts('c', 'courses', 'rooms', 'slots', 'lecturers'), '{56,7,19,20}', 'Ferawaty''s sizes');
SELECT is(pg_temp.counts('t', 'courses', 'lecturers', 'expertise'), '{30,10,37}', 'Pambudi''s sizes');
SELECT is(pg_temp.counts('s', 'courses', 'slots', 'requests'), '{3,3,29}', 'Long''s sample');
SELECT is(pg_temp.counts('e', 'courses', 'slots', 'relations'), '{144,36,30}', 'the exams');
SELECT is(pg_temp.counts('f', 'defences', 'committees', 'field_distances'), '{50,200,25}', 'the defences');
SELECT is(pg_temp.counts('d', 'courses', 'rooms', 'slots', 'lecturers'), '{86,13,20,28}', 'Long''s sizes');
SELECT results_eq('SELECT count(DISTINCT student_id), count(DISTINCT subject_id) FROM d.requests',
    'VALUES (1044::bigint, 36::bigint)', 'and his students and subjects');

SELECT is((SELECT count(DISTINCT day) FROM e.slots WHERE extract(ISODOW FROM day::date) < 6), 9::bigint,
    'exams are on nine working days');
SELECT isnt_empty($$SELECT FROM e.registrations WHERE substr(student_id, 3, 1) > substr(course_id, 3, 1)$$,
    'some students retake a course');
SELECT is(max(roles), 1::bigint, 'no supervisor examined the previous stage')
FROM (SELECT count(*) AS roles FROM f.committees GROUP BY defence_id, lecturer_id) AS members;

CREATE TEMPORARY VIEW planted AS SELECT * FROM d.planted_timetable JOIN d.courses USING (course_id);
SELECT bag_eq('SELECT student_id, subject_id FROM d.planted_enrolments JOIN planted USING (course_id)',
    'SELECT student_id, subject_id FROM d.requests', 'the planted answer meets every request');
SELECT is_empty($$
    SELECT student_id FROM d.planted_enrolments JOIN planted USING (course_id)
    GROUP BY student_id, slot_id HAVING count(*) > 1
    UNION ALL SELECT lecturer_id FROM planted GROUP BY lecturer_id, slot_id HAVING count(*) > 1
    UNION ALL SELECT room_id FROM planted GROUP BY room_id, slot_id HAVING count(*) > 1$$, 'without a clash');
SELECT is_empty($$
    SELECT course_id FROM planted p LEFT JOIN d.rooms r USING (room_id)
    WHERE (p.size BETWEEN (SELECT count(*) FROM d.planted_enrolments e WHERE e.course_id = p.course_id)
                  AND r.capacity) IS NOT TRUE$$, 'within the sizes of classes and rooms');
SELECT is_empty($$SELECT FROM planted JOIN d.availability USING (lecturer_id, slot_id) WHERE level = 'no'$$,
    'when the lecturers are there');
SELECT is_empty($$
    SELECT FROM d.requests a JOIN d.prerequisites p USING (subject_id)
    JOIN d.requests b ON b.student_id = a.student_id AND b.subject_id = p.requires_id$$,
    'nobody requests a subject together with its prerequisite');

CREATE ROLE example_neighbour;
CREATE SCHEMA shared AUTHORIZATION example_neighbour;
CREATE FUNCTION shared.unnest(text[]) RETURNS SETOF text LANGUAGE sql AS 'SELECT current_user::text';
ALTER FUNCTION shared.unnest OWNER TO example_neighbour;
SELECT throws_ok($$SELECT gasched_example('course', 'shared')$$, '42501',
    'the example might call function shared.unnest(text[]), which another role owns',
    'another role''s code does not get the caller''s rights');
ALTER FUNCTION shared.unnest RENAME TO harmless;
SELECT lives_ok($$SELECT gasched_example('course', 'shared')$$, 'code under other names is not in the way');

SET LOCAL DateStyle = 'SQL, DMY';
SELECT gasched_example('exam', 'e2') IS NOT NULL AS made \gset
SELECT bag_eq('TABLE e2.registrations', 'TABLE e.registrations', 'a generated example is always the same');
SELECT bag_eq('TABLE e2.slots', 'TABLE e.slots', 'whatever the DateStyle');

SELECT * FROM finish();
ROLLBACK;
