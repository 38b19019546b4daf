-- Papers, seats and duties in the reports, the exports and the differences, on runs worked out by hand.
BEGIN;
SELECT plan(28);
\ir ../fixtures/exam_office.sql

CREATE FUNCTION pg_temp.listed(query text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    answer text;
BEGIN
    EXECUTE format($sql$SELECT string_agg(translate(replace(q::text, ':00,', ','), '(){}"', ''), ' / ' ORDER BY q::text COLLATE "C")
                        FROM (%s) q$sql$, query) INTO answer;
    RETURN answer;
END
$$;

SELECT is(pg_temp.listed(query), expected, description) FROM (VALUES
    ($$SELECT student_id, ends, room_ids FROM gasched_student_weeks WHERE (course_id, meeting) = ('LAW', 1)$$,
     'amy,11:00,Hall / bob,11:00,Hall / shy,11:00,Quiet / slow,11:30,Hall', 'each student has their own room and end'),
    ($$SELECT student_id, course_id, ends, room_ids FROM gasched_student_weeks WHERE course_id IN ('J', 'K')$$,
     'bob,J,16:30,Hall / both,J,16:45,Quiet / both,K,16:45,Quiet / kim,K,16:30,Hall', 'under each code of a joint class'),
    ($$SELECT course_id, ends, seats FROM gasched_room_weeks WHERE room_id = 'Hall'$$,
     'J,16:30,1 / K,16:30,1 / LAW,11:30,3 / LAW,18:00,2', 'a room is held until its last student ends'),
    ($$SELECT slot_id, ends, name FROM gasched_lecturer_weeks WHERE lecturer_id = 'I1'$$,
     'm1,11:30,Invigilation: LAW / m3,16:30,Invigilation: J, K / t1,13:00,Invigilation: LONG / t3,18:00,Invigilation: LAW',
     'a duty lasts until the room is empty or the next slot starts'),
    ('SELECT lecturer_id, hours, duties, duty_hours, duty_days FROM gasched_lecturer_loads',
     'I1,0.00,4,10.00,2 / I2,0.00,4,6.75,2', 'loads count duties apart'),
    ('SELECT room_id, slots_used, most_seats FROM gasched_room_use', 'Hall,3,3 / Quiet,2,1 / R2,3,2', 'a long exam uses both its slots'),
    ($$SELECT student_id, exams, ct1, ct2, ct3, ct5, shortest_break, strain FROM gasched_exam_students WHERE student_id < 'c'$$,
     'amy,3,0,1,0,2,00:30,100 / bob,3,0,0,1,2,03:30,60 / both,1,0,0,0,0,,0', 'each paper counts, and a break from an exam''s last slot'),
    ($$SELECT meeting, ends, room_id FROM gasched_occurrences WHERE course_id IN ('LAW', 'LONG')$$,
     ',14:00,R2 / 1,11:00,Hall / 1,11:00,Quiet / 2,18:00,Hall / 2,18:00,R2', 'each paper has its own length')
) t (query, expected, description);

CREATE FUNCTION pg_temp.export(run bigint, format text, options jsonb) RETURNS text
RETURN gasched_export(run, format, options || CASE format WHEN 'ics' THEN '{"time_zone": "UTC"}' ELSE '{}' END::jsonb);

SELECT ok(pg_temp.export(920, format, '{"student": "slow"}') ~ '11:?30' AND pg_temp.export(920, format, '{"room": "Hall"}') ~ '11:?30'
          AND pg_temp.export(920, format, '{"student": "both"}') ~ 'Quiet', format || ' shows an accommodation where it belongs')
FROM unnest('{grid,csv,ics,html}'::text[]) format;
SELECT doesnt_match(pg_temp.export(920, format, '{"student": "bob"}'), 'Quiet|11:?30|16:?45|\m(shy|slow|both)\M|Ida',
                    format || ' shows a student nothing of anyone else''s')
FROM unnest('{grid,csv,ics,html}'::text[]) format;
SELECT is(regexp_count(pg_temp.export(920, 'ics', '{}'), 'BEGIN:VEVENT'), 4, 'each paper is an event, and a joint class''s is one');
SELECT is(regexp_count(pg_temp.export(920, 'csv', '{"student": "amy", "room": "R2"}'), '\n'), 1,
          'a student has only the exams that they sit in a room');

SELECT throws_like($$SELECT gasched_export(920, 'toronto')$$, '%course "LAW" has several papers%', 'a solution file holds no papers');

-- Run 921 is a copy to change.
INSERT INTO _gasched.runs (run_id, problem, status, hard_violations, soft_cost, params, owner)
VALUES (921, 'exam', 'feasible', 0, 0, '{"baseline": 920}', current_user);
SELECT format('INSERT INTO %1$s SELECT (jsonb_populate_record(p, ''{"run_id": 921}'')).* FROM %1$s p', part)
FROM unnest(_gasched.run_parts()) part \gexec

CREATE FUNCTION pg_temp.after(change text, query text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    answer text;
BEGIN
    EXECUTE change;
    answer := pg_temp.listed(query);
    RAISE SQLSTATE 'UNDO0';
EXCEPTION WHEN SQLSTATE 'UNDO0' THEN
    RETURN answer;
END
$$;

SELECT is(pg_temp.after($$INSERT INTO _gasched.assignments (run_id, course_id, slot_id, weekday, date, starts, ends, room_id, seats)
                          VALUES (921, 'LONG', 't1', 2, '2028-01-11', '09:00', '15:00', 'Hall', 3)$$,
                        $$SELECT room_ids FROM gasched_student_weeks WHERE (run_id, course_id) = (921, 'LONG')$$),
          'R2', 'a room whose seats have no names is nobody''s');

SELECT is(pg_temp.after(change, 'SELECT course_id, meeting, change FROM gasched_diff(920, 921)'), expected, description)
FROM (VALUES
    ('SELECT', NULL, 'a copy does not differ'),
    ($$UPDATE _gasched.assignments SET meeting = 3 - meeting WHERE run_id = 921 AND course_id = 'LAW'$$,
     'LAW,1,time / LAW,2,time', 'papers that trade places have moved'),
    ($$UPDATE _gasched.events SET paper_minutes = '{120,90}' WHERE run_id = 921 AND course_id = 'LAW'$$,
     'LAW,2,time', 'a paper that is shorter'),
    ($$UPDATE _gasched.seats SET extra_seconds = '{60,0,1800}' WHERE run_id = 921 AND extra_seconds[3] > 0$$,
     'LAW,1,seats', 'new extra time')
) t (change, expected, description);
SELECT is(pg_temp.after($$UPDATE _gasched.seats SET student_ids = CASE room_id WHEN 'Hall' THEN '{amy,shy}' ELSE '{slow}' END::text[]
                          WHERE run_id = 921 AND meeting = 2$$,
                        'SELECT student_id, meeting, old_room_ids, new_room_ids FROM gasched_seat_diff(920, 921)'),
          'bob,2,Hall, / shy,2,R2,Hall', 'the students whose seats differ');

UPDATE _gasched.duties SET lecturer_id = 'I2' WHERE run_id = 921 AND slot_id = 't1';
SELECT is(pg_temp.listed('SELECT change, new_slot_id, new_room_ids, old_lecturer_ids, new_lecturer_ids FROM gasched_diff(920, 921)'),
          'duty,t1,R2,I1,I2', 'a duty that changes hands');

UPDATE _gasched.duties SET room_id = CASE room_id WHEN 'Hall' THEN 'R2' ELSE 'Hall' END WHERE run_id = 921 AND slot_id = 't3';
SELECT is(pg_temp.listed($$
    SELECT substring(new, 'DTSTART\S*(.{9})\r'), substring(new, 'LOCATION:(\w+)'), new ~ 'CANCELLED'
    FROM string_to_table(pg_temp.export(921, 'ics', '{"lecturer": "I1"}'), 'BEGIN:VEVENT') new
    JOIN string_to_table(pg_temp.export(920, 'ics', '{"lecturer": "I1"}'), 'BEGIN:VEVENT') old
      ON substring(new, '\nUID:\w+') = substring(old, '\nUID:\w+')$$),
    '10T090000,Hall,f / 10T153000,Hall,f / 11T090000,R2,t / 11T153000,R2,f', 'a duty keeps its UID in another room, and is cancelled');

DELETE FROM _gasched.assignments WHERE run_id = 921 AND meeting = 2;
SELECT throws_like($$SELECT gasched_export(921, 'itc2007-exam')$$, '%course "LONG" takes several slots%', 'a solution file holds no long exam');

SELECT * FROM finish();
ROLLBACK;
