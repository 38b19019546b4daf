BEGIN;
SELECT plan(43);
\i test/fixtures/department.sql

CREATE TABLE by_hand (course_id text, slot_id integer, room_id text);
INSERT INTO by_hand VALUES ('C1', 3, 'Hall'), ('C1', 0, 'Hall'), ('C2', 1, 'Lab'), ('C3', 1, 'Hall'),
    ('C3', 4, 'Hall'), ('C10', 2, 'Hall'), ('C11', 8, 'Lab');
\set plain '''{"default_rules": false, "rules": {"last_slot": 10, "single_class_day": 1}}'''

-- Six students take C10 in a last slot. Students 1-3 and 7-9 have one meeting on Tuesday, 10-12 on Monday.
SELECT gasched_evaluate(:plain, 'by_hand') AS run \gset
SELECT results_eq('SELECT status, hard_violations, soft_cost, stop_reason FROM gasched_runs',
    $$VALUES ('feasible', 0::bigint, 69::bigint, 'evaluated')$$, 'a timetable made by hand is scored');
SELECT results_eq($$SELECT meeting, slot_id FROM gasched_assignments WHERE course_id = 'C1' ORDER BY 1$$,
    $$VALUES (1, '0'), (2, '3')$$, 'its meetings are numbered in order of time');

SELECT alike(pg_temp.after(change, format('SELECT gasched_evaluate(%L, ''by_hand'')', :plain)), expected, change)
FROM (VALUES
    ($$DELETE FROM by_hand WHERE course_id = 'C2'$$, '22000: %C2%'),
    ($$INSERT INTO by_hand VALUES ('C2', 7, 'Lab')$$, '22000: %C2%'),
    ($$UPDATE by_hand SET room_id = 'lab' WHERE course_id = 'C2'$$, '23503: schedule.room_id "lab" is not in rooms%"Lab"%'),
    ($$CREATE TABLE pins AS SELECT 'C2' AS course_id, 5 AS slot_id$$, '22000: %C2%'),
    ('DROP TABLE by_hand', '42P01: relation "by_hand", given for schedule, does not exist%')
) cases (change, expected);
SELECT is(pg_temp.after(format($$UPDATE by_hand SET slot_id = 0 WHERE course_id = 'C2';
        SELECT gasched_evaluate(%L, 'TABLE by_hand')$$, :plain),
    'SELECT string_agg(DISTINCT rule, '' '') FROM gasched_violations WHERE hard'),
    'lecturer_clash student_clash', 'one that breaks hard rules is stored too');
SELECT is(gasched_evaluate('{"store": false}', 'by_hand'), NULL, 'unless store is false');

CREATE TABLE suggested AS SELECT * FROM gasched_suggest(:run, 'C10');
-- On Wednesday C10 saves those 60, and gives students 7-9 two more days with one meeting.
SELECT results_eq($$SELECT hard_change, soft_change, room_ids FROM suggested WHERE slot_id = '7'$$,
    $$VALUES (0::bigint, -54::bigint, '{Hall}'::text[])$$, 'a suggestion has its change in cost');
SELECT results_eq($$SELECT hard_change, blocking_course_ids, cardinality(blocking_student_ids)
    FROM suggested WHERE slot_id = '4'$$, $$VALUES (2::bigint, '{C3}'::text[], 3)$$, 'and who is in the way');
SELECT is(array_agg(room_ids[1]), '{Lab}', 'the present place is left out') FROM suggested WHERE slot_id = '2';
SELECT is(count(*), 3::bigint, 'max_rows') FROM gasched_suggest(:run, 'C1', 2, max_rows => 3);
SELECT is(pg_temp.after($$CREATE TABLE pins AS SELECT * FROM by_hand WHERE course_id = 'C2'$$,
    format('SELECT count(*) FROM gasched_suggest(%s, ''C2'')', :run)), '0', 'a pinned event has no other place');
SELECT alike(pg_temp.after(change, format('SELECT gasched_suggest(%s, %s)', :run, arguments)), expected, arguments)
FROM (VALUES
    ('', '''C1''', '22023: course "C1" has 2 meetings%'),
    ('', '''C1'', 3', '22023: the run has no meeting 3 of course "C1"%'),
    ('', '''C1'', 0', '22023: meeting must be at least 1%'),
    ('', '''C7''', '22023: the run has no course "C7"%'),
    ('', 'NULL', '22004: %'),
    ($$INSERT INTO courses VALUES ('C9')$$, '''C2''', '22000: the input has changed since the run: %C9%')
) cases (change, arguments, expected);
SELECT is(pg_temp.after('SET LOCAL search_path = pg_catalog',
    format('SELECT count(*) FROM public.gasched_suggest(%s, ''C10'')', :run)), '9', 'it finds the run''s own tables');

-- For every problem, making a suggested move and evaluating the result gives the promised change.
CREATE FUNCTION pg_temp.check_suggestions(problem text) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    params CONSTANT jsonb := gasched_example(problem, problem);
    run CONSTANT bigint := pg_temp.run(params);
    rows CONSTANT text := format('SELECT course_id, defence_id, meeting, slot_id, room_id, seats, lecturer_ids
        FROM gasched_assignments WHERE run_id = %s', run);
    event CONSTANT text := (SELECT COALESCE(course_id, defence_id) FROM gasched_assignments WHERE run_id = run
        GROUP BY 1 HAVING count(*) = 1 ORDER BY min(seats), 1 LIMIT 1);
    move record;
    moved bigint;
BEGIN
    moved := gasched_evaluate(params, rows);
    RETURN NEXT is((SELECT count(DISTINCT (hard_violations, soft_cost)) FROM gasched_runs WHERE run_id IN (run, moved)),
                   1::bigint, problem || ': a run''s own rows score as the run did');
    CREATE TABLE moves AS SELECT * FROM gasched_suggest(run, event, max_rows => 3);
    RETURN NEXT is((SELECT array_agg(rank ORDER BY hard_change, soft_change, rank) FROM moves), '{1,2,3}',
                   problem || ': the best come first');
    FOR move IN TABLE moves LOOP
        moved := gasched_evaluate(params, format(
            'SELECT course_id, defence_id, meeting, %3$L::text AS slot_id, %4$L::text AS room_id, seats, %5$L::text[] AS lecturer_ids
             FROM (%1$s) r WHERE %2$L IN (course_id, defence_id)
             UNION ALL %1$s AND COALESCE(course_id, defence_id) <> %2$L',
            rows, event, move.slot_id, move.room_ids[1], move.lecturer_ids));
        RETURN NEXT is((SELECT ARRAY[b.hard_violations - a.hard_violations, b.soft_cost - a.soft_cost]
                        FROM gasched_runs a, gasched_runs b WHERE a.run_id = run AND b.run_id = moved),
                       ARRAY[move.hard_change, move.soft_change], problem || ': a suggestion keeps its promise');
    END LOOP;
    DROP TABLE moves;
END
$$;
SELECT pg_temp.check_suggestions(problem) FROM unnest('{course,exam,teaching,defence}'::text[]) problem;

CREATE SCHEMA halls;
CREATE VIEW halls.slots AS SELECT n AS slot_id, n AS day, '9:00' AS starts, '11:00' AS ends FROM generate_series(1, 2) n;
CREATE VIEW halls.rooms (room_id, capacity, penalty) AS VALUES ('A', 30, 0), ('B', 30, 0), ('C', 30, 5);
CREATE VIEW halls.courses (course_id, size) AS VALUES ('whole', 20), ('split', 50);
SELECT gasched_evaluate('{"problem": "exam", "schema": "halls", "tables": {"registrations": null}}',
    $$SELECT * FROM (VALUES ('whole', 1, 'A'), ('split', 2, 'A'), ('split', 2, 'B'))
      v (course_id, slot_id, room_id)$$) AS halls \gset
SELECT results_eq(format($$SELECT room_ids FROM gasched_suggest(%s, 'whole') WHERE slot_id = '1'$$, :halls),
                  $$VALUES ('{B}'::text[])$$, 'an exam is offered the best other room in its own slot');
SELECT results_eq(format($$SELECT room_ids[2], hard_change FROM gasched_suggest(%s, 'split') WHERE slot_id = '2'$$,
                         :halls), $$VALUES ('C', 0::bigint)$$, 'and a split exam other rooms');

SELECT * FROM finish();
ROLLBACK;
