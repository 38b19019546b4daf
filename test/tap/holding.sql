-- A half-loaded input is not published, and mends store only what differs.
BEGIN;
SELECT plan(34);
SET LOCAL client_min_messages = error;
\ir ../fixtures/school.sql

CREATE TABLE all_courses AS TABLE courses;
CREATE TABLE all_registrations AS TABLE registrations;
CREATE TABLE all_defences AS TABLE defences;
CREATE VIEW known_registrations AS SELECT r.* FROM registrations r JOIN courses USING (course_id);
CREATE VIEW known_committees AS SELECT c.* FROM committees c JOIN defences USING (defence_id);
SELECT gasched_publish(solve(jsonb_build_object('problem', problem, 'tables',
           COALESCE(school_params(problem) -> 'tables', '{}')
           || '{"registrations": "known_registrations", "committees": "known_committees"}')), problem)
FROM unnest('{course, exam, teaching, defence}'::text[]) problem;
CREATE TABLE first AS SELECT name, run_id FROM gasched_publications;

-- The outcomes of a mend after each change, and how far the timetable then is from the first.
CREATE FUNCTION story(timetable text, changes text[], settings jsonb DEFAULT '{}') RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    change text;
    told text;
BEGIN
    PERFORM gasched_watch(timetable, params => '{"work": 50000, "seed": 3}' || settings);
    FOREACH change IN ARRAY changes LOOP
        EXECUTE change;
        PERFORM gasched_wait_for_mend(timetable);
    END LOOP;
    SELECT string_agg(outcome, ' ' ORDER BY mend) || ', ' || (
               SELECT count(*) FROM first f JOIN gasched_publications p USING (name), gasched_diff(f.run_id, p.run_id)
               WHERE name = timetable AND current) || ' differ'
           || COALESCE(': ' || (SELECT failure FROM gasched_watches), '')
    INTO told FROM gasched_mends;
    RAISE assert_failure;
EXCEPTION WHEN assert_failure THEN
    RETURN told;
END
$$;

CREATE VIEW events (name, events, id) AS
VALUES ('course', 'courses', 'course_id'), ('exam', 'courses', 'course_id'), ('teaching', 'courses', 'course_id'),
       ('defence', 'defences', 'defence_id');

SELECT alike(story(name, ARRAY['TRUNCATE ' || events]),
             'held, 0 differ: it would remove or move % events. If that is meant, call gasched_publish(%',
             name || ': an empty input is held, and the watch says so') FROM events;
SELECT is(story(name, ARRAY['TRUNCATE ' || events,
                            format('INSERT INTO %1$s SELECT * FROM all_%1$s ORDER BY 1 LIMIT 4', events),
                            format('INSERT INTO %1$s SELECT * FROM all_%1$s ORDER BY 1 OFFSET 5', events),
                            format('INSERT INTO %1$s TABLE all_%1$s EXCEPT TABLE %1$s', events)]),
          'held held published published, 0 differ', name || ': a reload in batches moves nothing') FROM events;
SELECT alike(story('course', array_fill(
                 'DELETE FROM courses WHERE course_id = (SELECT min(course_id) FROM courses)'::text, '{5}')),
             'published published published held held, 3 differ: % 5 of 18 events%', 'small losses add up');
SELECT alike(story('course', ARRAY(
                 SELECT format($$DELETE FROM registrations WHERE course_id IN ('C%s', 'C%s');
                                 INSERT INTO courses VALUES ('new%1$s', 'L1', 1)$$, n, n + 9)
                 FROM generate_series(1, 2) n)),
             'published held, % 20 of 90 places%', 'also while the timetable gains events');
SELECT alike(story('course', '{TRUNCATE registrations}'), 'held, 0 differ: it would take away 90 of 90 places%',
             'students do not lose their timetables either');
SELECT alike(story('exam', '{TRUNCATE rooms}'), 'held, 0 differ: it would remove or move 18 of 18%',
             'nor exams their rooms');
SELECT alike(story(name, ARRAY[format('CREATE TABLE saved AS TABLE %1$s; TRUNCATE %1$s', supply),
                               format('INSERT INTO %s SELECT * FROM saved WHERE %s', supply, first_batch),
                               format('INSERT INTO %1$s TABLE saved EXCEPT TABLE %1$s', supply)]),
             '% held published, 0 differ', format('%s: %s that return in batches move nothing', name, supply))
FROM (VALUES ('course', 'rooms', $$room_id <> (SELECT room_id FROM gasched_timetable WHERE name = 'course'
                                               GROUP BY 1 ORDER BY count(*), 1 LIMIT 1)$$),
             ('course', 'slots', $$slot_id::text <> (SELECT min(slot_id) FROM gasched_timetable WHERE name = 'course')$$),
             ('exam', 'slots', $$slot_id::text <> (SELECT min(slot_id) FROM gasched_timetable WHERE name = 'exam')$$),
             ('defence', 'slots', $$slot_id::text <> (SELECT min(slot_id) FROM gasched_timetable
                                                      WHERE name = 'defence')$$),
             ('teaching', 'lecturers', $$lecturer_id <> 'L9'$$)) reloads (name, supply, first_batch);
SELECT is(story('course', ARRAY[$$DELETE FROM lecturers WHERE lecturer_id = 'L2'$$,
                                $$UPDATE courses SET lecturer_id = 'L5' WHERE lecturer_id = 'L2'$$]),
          'failed published, 2 differ', 'a lecturer who leaves in two steps is no reload');
SELECT is(story('course', '{TRUNCATE courses}', '{"hold_above": 1}'), 'published, 18 differ', 'a share of 1 holds nothing');
SELECT alike(story('course', ARRAY[$$DELETE FROM courses WHERE course_id = 'C1'$$], '{"hold_above": 0}'),
             'held, 0 differ: % 1 of 18 events%', 'and one of 0 holds any loss');
SELECT is(story('course', ARRAY[$$DELETE FROM courses WHERE course_id > 'C3'$$,
                                $$SELECT gasched_publish(run_id, name) FROM gasched_mends$$,
                                $$DELETE FROM courses WHERE course_id = 'C3'$$]),
          'held published, 7 differ', 'the owner can publish what is held, and losses are counted from there');

SELECT gasched_watch('course', synchronous => true, keep => 2, params => '{"work": 50000, "seed": 3}');
CREATE VIEW contents AS
SELECT run_id, (a.course_id, slot_id, room_id)::text AS content FROM gasched_assignments a
UNION ALL SELECT run_id, (course_id, student_ids)::text FROM gasched_run_events
UNION ALL SELECT run_id, (rule, cost, message)::text FROM gasched_violations
UNION ALL SELECT run_id, (room_id, capacity)::text FROM gasched_run_rooms;
CREATE VIEW stored AS
SELECT (SELECT count(*) FROM _gasched.assignments) + (SELECT count(*) FROM _gasched.events)
       + (SELECT count(*) FROM _gasched.violations) + (SELECT count(*) FROM _gasched.rooms) AS rows;
CREATE VIEW current_run AS SELECT run_id FROM gasched_publications WHERE name = 'course' AND current;
CREATE TABLE seen AS TABLE contents;

SELECT rows AS before FROM stored \gset
UPDATE rooms SET capacity = capacity;
SELECT is(rows, :before::bigint, 'a mend that changes nothing stores no row of the timetable') FROM stored;
SELECT bag_eq('SELECT content FROM contents JOIN current_run USING (run_id)',
              $$SELECT content FROM seen JOIN first USING (run_id) WHERE name = 'course'$$, 'and reads the same');

DO $$
BEGIN
    FOR step IN 1..8 LOOP
        INSERT INTO registrations SELECT * FROM clash((TABLE current_run)) WHERE step % 2 = 0
        UNION ALL SELECT 'new' || step, 'C' || step;
        INSERT INTO seen SELECT * FROM contents WHERE run_id = (TABLE current_run);
    END LOOP;
END
$$;
SELECT bag_eq('TABLE contents', 'SELECT * FROM seen WHERE run_id IN (SELECT run_id FROM gasched_runs)',
              'later mends, and pruning, leave each kept run as it was');
SELECT bag_eq('SELECT unnest(student_ids), course_id FROM gasched_run_events JOIN current_run USING (run_id)',
              'TABLE registrations', 'a mend has the input that it read');
SELECT is((SELECT sum(cost) FROM gasched_violations v WHERE v.run_id = r.run_id)::bigint, soft_cost,
          'and its own violations') FROM gasched_runs r JOIN current_run USING (run_id);
SELECT bag_eq($$SELECT course_id, slot_id, room_id FROM gasched_timetable WHERE name = 'course'$$,
              'SELECT course_id, slot_id, room_id FROM gasched_assignments JOIN current_run USING (run_id)',
              'which are the published ones');

SELECT run_id AS last FROM current_run \gset
SELECT gasched_unpublish(name) FROM first;
SELECT gasched_publish(:last, 'kept');
SELECT cmp_ok(gasched_prune(0), '>', 4, 'the first run of a line can be pruned');
SELECT bag_eq('TABLE contents', format('SELECT * FROM seen WHERE run_id = %s', :last), 'and the last stays whole');
SELECT is(rows, (SELECT count(*) FROM contents), 'with no row that only the others had') FROM stored;
SELECT gasched_unpublish('kept');
SELECT is(gasched_prune(0), 1, 'and so can the last');
SELECT is(rows, 0::bigint, 'which leaves nothing') FROM stored;

SELECT is_empty(format('SELECT FROM gasched_assignments WHERE run_id = %s', :last), 'in the views either');
SELECT is_empty('TABLE _gasched.history', 'nor of the history');

SELECT * FROM finish();
ROLLBACK;
