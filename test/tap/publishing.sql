BEGIN;
SELECT plan(45);
\ir ../fixtures/school.sql

SELECT solve() AS first, solve('{"seed": 2}') AS second \gset

SELECT is(gasched_publish(:first, 'autumn'), 1, 'the first version is 1');
SELECT bag_eq($$SELECT run_id, course_id, slot_id, room_id FROM gasched_timetable WHERE name = 'autumn'$$,
              'SELECT run_id, course_id, slot_id, room_id FROM gasched_assignments WHERE run_id = ' || :first,
              'gasched_timetable has the rows of the run');
SELECT is(gasched_publish(:second, 'autumn'), 2, 'another run replaces it');
SELECT results_eq('SELECT DISTINCT run_id FROM gasched_timetable', ARRAY[:second::bigint], 'whole');
SELECT is(gasched_publish(:first, 'autumn'), 3, 'an earlier run can be published again');
SELECT results_eq('SELECT run_id, current FROM gasched_publications ORDER BY version',
                  format('VALUES (%s::bigint, false), (%s, false), (%1$s, true)', :first, :second),
                  'every version is kept');
SELECT is_empty(format('SELECT * FROM gasched_diff(%s, %s)', :first, solve('{"baseline": "autumn", "seed": 9}')),
                'a name is a baseline');

CREATE FUNCTION after(change text, query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    answer text;
BEGIN
    EXECUTE change;
    EXECUTE query;
    RAISE 'accepted';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || SQLERRM;
END
$$;

SELECT alike(after(change, format($$SELECT gasched_publish(%s, 'autumn')$$, :first)), verdict, what)
FROM (VALUES
    (format('INSERT INTO registrations SELECT * FROM clash(%s)', :first), '23514 %', 'a new clash is refused'),
    ('UPDATE rooms SET capacity = 1', '23514 %', 'so are rooms that have shrunk'),
    ($$INSERT INTO courses VALUES ('new', NULL, 1)$$, '23514 %', 'a course that the run lacks'),
    ('DELETE FROM slots WHERE slot_id > 5', '23514 %', 'slots that have gone'),
    ($$CREATE TABLE course_rooms AS SELECT course_id, 'R1' AS room_id FROM courses$$, '23514 %',
     'and a rule from a table that is newer than the run'),
    ($$CREATE TEMP TABLE rooms AS SELECT 'R1' AS room_id, 1 AS capacity;
       CREATE TEMP TABLE course_rooms AS SELECT course_id, 'R1' AS room_id FROM courses$$, '% accepted',
     'the recheck reads the run''s tables, not temporary ones'),
    ('SET LOCAL search_path = pg_catalog, public', '% accepted', 'under any search_path')
) t (change, verdict, what);

INSERT INTO registrations SELECT * FROM clash(:first);
SELECT lives_ok(format($$SELECT gasched_publish(%s, 'autumn', force => true)$$, :first), 'force publishes it');
SELECT is(clashes('autumn'), 1::bigint, 'clash and all');
SELECT ok((SELECT forced FROM gasched_publications WHERE current), 'which is on record');
DELETE FROM registrations WHERE student_id LIKE 'late%';

SELECT throws_ok(query, state, NULL, what)
FROM (VALUES
    ($$SELECT gasched_publish(-1, 'x')$$, '42704'::char(5), 'an unknown run'),
    ($$SELECT gasched_publish(NULL, 'x')$$, '22004', 'a NULL run'),
    (format('SELECT gasched_publish(%s, NULL)', :first), '22004', 'a NULL name'),
    (format($$SELECT gasched_publish(%s, ' ')$$, :first), '22023', 'a blank name'),
    (format($$SELECT gasched_publish(%s, '2027')$$, :first), '22023', 'a name that reads as an id'),
    (format($$SELECT gasched_publish(%s, repeat('x', 201))$$, :first), '22023', 'a long name'),
    ($$SELECT gasched_publish(solve('{"problem": "teaching"}'), 'autumn')$$, '22023', 'another problem'),
    ($$SELECT gasched_publish(gasched_submit(), 'x', true)$$, '55000', 'a run that has not ended'),
    ($$SELECT gasched_unpublish('spring')$$, '42704', 'an unknown name'),
    ($$SELECT gasched_unpublish(NULL)$$, '22004', 'no name'),
    (format('SELECT gasched_diff(%s, -1)', :first), '42704', 'a diff with an unknown run'),
    (format($$SELECT gasched_diff(%s, solve('{"problem": "teaching"}'))$$, :first), '22023', 'of two problems'),
    ('SELECT gasched_prune(-1)', '22023', 'a negative keep'),
    ($$SELECT gasched_submit('{"secnds": 1}')$$, '22023', 'wrong parameters, when they are submitted'),
    ($$SELECT gasched_submit('{"store": false}')$$, '22023', 'a submitted run that stores nothing'),
    ($$CREATE TEMP TABLE pins (course_id text); SELECT gasched_submit()$$, '0A000', 'or reads a temporary table'),
    (format($$SELECT gasched_wait(%s, 'NaN')$$, :first), '22023', 'a wait of no number')
) t (query, state, what);

-- A diff of timetables that are made by hand.
UPDATE courses SET meetings = 2 WHERE course_id = 'C1';
SELECT solve() AS third \gset
CREATE TABLE by_hand AS
SELECT course_id, meeting, slot_id, room_id FROM gasched_assignments WHERE run_id = :third;
UPDATE by_hand SET meeting = 3 - meeting WHERE course_id = 'C1';
UPDATE by_hand SET slot_id = (slot_id::int + 1) % 12 WHERE course_id = 'C2';
UPDATE by_hand SET room_id = CASE room_id WHEN 'R1' THEN 'R2' ELSE 'R1' END WHERE course_id = 'C3';
UPDATE courses SET lecturer_id = 'L1' WHERE course_id = 'C4';
UPDATE by_hand SET course_id = 'C19' WHERE course_id = 'C5';
UPDATE courses SET course_id = 'C19' WHERE course_id = 'C5';
DELETE FROM registrations WHERE course_id = 'C5';
SET LOCAL client_min_messages = error;
SELECT gasched_evaluate('{}', 'by_hand') AS edited \gset
SELECT results_eq(format('SELECT course_id, change FROM gasched_diff(%s, %s)', :third, :edited),
                  $$VALUES ('C19', 'added'), ('C2', 'time'), ('C3', 'room'), ('C4', 'lecturer'), ('C5', 'removed')$$,
                  'a diff names each change, and not meetings that traded numbers');

CREATE TABLE meetings (course_id, meeting, weeks) AS VALUES ('C1', 1, '{1,3}'::integer[]), ('C1', 2, '{2,4}');
SELECT gasched_evaluate('{}', 'by_hand') AS alternating \gset
SELECT results_eq(format('SELECT change, old_weeks, new_weeks FROM gasched_diff(%s, %s)', :edited, :alternating),
                  $$VALUES ('time', NULL::integer[], '{1,3}'::integer[]), ('time', NULL, '{2,4}')$$,
                  'other weeks are another time');
UPDATE by_hand SET meeting = 3 - meeting WHERE course_id = 'C1';
SELECT results_eq(format($$SELECT meeting, change FROM gasched_diff(%s, gasched_evaluate('{}', 'by_hand'))$$,
                         :alternating),
                  $$VALUES (1, 'time'), (2, 'time')$$, 'meetings of different weeks move when they trade places');
DROP TABLE meetings;

SELECT gasched_submit(school_params()) AS own \gset
SELECT ok(gasched_wait(:own) IN ('feasible', 'optimal'), 'waiting for a run of this transaction does it here');

-- Pruning.
SELECT solve('{"problem": "teaching"}') AS staffing \gset
SELECT gasched_publish(solve(jsonb_build_object('staffing', :staffing)), 'staffed', true);
SELECT gasched_submit() AS queued, solve() AS newest \gset
SELECT is(gasched_prune(), 0, 'by default a hundred runs are kept');
SELECT is(gasched_prune(older_than => '1 day'), 0, 'young runs are kept');
SELECT cmp_ok(gasched_prune(keep => 1), '>', 3, 'the rest go');
SELECT set_eq('SELECT run_id FROM gasched_runs',
              format('SELECT run_id FROM gasched_publications UNION VALUES (%s), (%s), (%s)',
                     :staffing, :queued, :newest),
              'but not versions, the runs that they read, or queued runs');
SELECT is_empty(format('SELECT 1 FROM _gasched.assignments WHERE run_id = %s', :third), 'their rows go too');
SELECT gasched_unpublish('autumn');
SELECT is_empty($$SELECT 1 FROM gasched_timetable WHERE name = 'autumn'$$, 'unpublishing removes the name');
SELECT is(gasched_prune(0), 3, 'and leaves its runs to be pruned');

SELECT * FROM finish();
ROLLBACK;
