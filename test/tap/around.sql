BEGIN;
SELECT plan(44);
SET LOCAL client_min_messages = error;
\ir ../fixtures/campus.sql

CREATE FUNCTION reasons(run bigint) RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(message, ' ' ORDER BY message) FROM gasched_violations WHERE run_id = run AND rule = 'around');
CREATE FUNCTION warnings_of(params jsonb) RETURNS text LANGUAGE sql
RETURN (SELECT COALESCE(string_agg(message, '; '), '') FROM gasched_check(params) WHERE severity = 'warning');

SELECT department('physics', 'P'), department('chemistry', 'C');
SELECT plan_for('physics') AS physics \gset
SELECT gasched_publish(:physics, 'physics');
\set around '{"around": ["physics"]}'

SELECT throws_ok(format('SELECT gasched_check(params_of(%L, %L))', 'chemistry', bad), '22023', NULL, bad)
FROM unnest(ARRAY['{"around": [1]}', '{"around": ["12"]}', '{"around": {"a": 1}}', '{"around": [null]}',
                  '{"around": "physics", "rules": {"around": 5}}']) bad;
SELECT throws_ok($$SELECT plan_for('chemistry', '{"around": "fysics"}')$$, '42704',
                 'parameter "around" names "fysics", but no timetable that you may read is published as that');

-- Rooms and people, each by itself.
SELECT is(places(plan_for('chemistry')), '1 09:00 R', 'alone, both want the same place');
SELECT plan_for('chemistry', '{"around": ["physics", "physics"], "rules": {"unavailable": "off", "slot_penalty": 1}}')
       AS chemistry \gset
SELECT is(places(:chemistry), '1 10:00 R', 'a room is avoided, though unavailable is off');
SELECT is((SELECT params -> 'around' FROM gasched_runs WHERE run_id = :chemistry), '["physics"]');
SELECT is(reasons(gasched_evaluate(params_of('chemistry', :'around'),
                                   $$SELECT 'C' AS course_id, 'Mon9' AS slot_id, 'R' AS room_id$$)),
          'Room R has course C at Monday 09:00, but R is taken by timetable "physics" for course P.');
SELECT is((SELECT (hard_change, reasons[1] ~ 'timetable "physics"')::text
           FROM gasched_suggest(:chemistry, 'C') WHERE slot_id = 'Mon9'), '(1,t)', 'a suggestion knows it');
SELECT is((SELECT array_agg(places(run_id) ORDER BY run_id)::text FROM _gasched_run_each(
               ARRAY[params_of('chemistry'), params_of('chemistry', :'around')])),
          '{"1 09:00 R","1 10:00 R"}', 'the runs of an experiment do not share what they work around');

SAVEPOINT plain;
UPDATE chemistry.rooms SET room_id = 'S';
SELECT is(places(plan_for('chemistry', :'around')), '1 09:00 S', 'nothing is shared');
UPDATE chemistry.courses SET lecturer_id = 'LP';
SELECT is(places(plan_for('chemistry', :'around')), '1 10:00 S', 'a lecturer');
UPDATE chemistry.courses SET lecturer_id = 'sP';
SELECT is(places(plan_for('chemistry', :'around')), '1 10:00 S', 'a lecturer who studies there');
SELECT is(places(plan_for('chemistry', :'around'::jsonb || '{"shared_ids": "separate"}')), '1 09:00 S');
UPDATE chemistry.courses SET lecturer_id = 'lp';
SELECT alike(warnings_of(params_of('chemistry', :'around')), 'lecturer "LP" of timetable "physics" is not taken for "lp"%');
UPDATE chemistry.courses SET lecturer_id = NULL;
INSERT INTO chemistry.registrations (student_id, course_id) VALUES ('sP', 'C');
SELECT is(places(plan_for('chemistry', :'around')), '1 10:00 S', 'a student');
DELETE FROM chemistry.registrations WHERE student_id = 'sP';
INSERT INTO chemistry.requests (student_id, subject_id, required) VALUES ('sP', 'C', true);
SELECT is(places(plan_for('chemistry', :'around')), '1 10:00 S', 'a student who is given the class');
SELECT gasched_publish(plan_for('chemistry'), 'chemistry');
SELECT is(places(plan_for('physics', '{"around": "chemistry"}')), '1 10:00 R', 'or was given it there');
DELETE FROM chemistry.requests;
INSERT INTO chemistry.rooms (room_id, capacity) VALUES ('R', 1);
INSERT INTO chemistry.room_parts VALUES ('S', 'R');
SELECT is(places(plan_for('chemistry', :'around')), '1 10:00 S', 'a hall whose part is taken');
ROLLBACK TO plain;

-- Real time.
UPDATE chemistry.slots SET starts = starts + '55 min', ends = ends + '55 min';
SELECT is(places(plan_for('chemistry', :'around')), '1 10:55 R', 'five minutes of a slot on another grid');
ROLLBACK TO plain;
INSERT INTO chemistry.time_patterns (pattern_id, days, starts, ends, penalty)
VALUES ('p', 'MW', '8:00', '9:10', 0), ('p', 'MW', '8:00', '9:00', 1);
UPDATE chemistry.courses SET pattern_id = 'p';
SELECT is((SELECT max(ends) FROM gasched_run(params_of('chemistry', :'around'::jsonb || '{"rules": {"pattern_penalty": 1}}'))),
          '9:00', 'a pattern');
ROLLBACK TO plain;
UPDATE physics.slots SET starts = '9:52', ends = '9:58' WHERE slot_id = 'Mon9';
SELECT gasched_publish(plan_for('physics'), 'physics');
UPDATE chemistry.slots SET ends = '9:50' WHERE slot_id = 'Mon9';
SELECT is(places(plan_for('chemistry', :'around')), '1 09:00 R', 'the pause between two slots is free');
UPDATE chemistry.courses SET minutes = 120;
UPDATE chemistry.slots SET ends = '11:30' WHERE starts = '10:00';
SELECT is(places(plan_for('chemistry', :'around')), '2 09:00 R', 'but not to a meeting that spans it');
ROLLBACK TO plain;

UPDATE physics.courses SET weeks = '{1}';
UPDATE chemistry.courses SET weeks = '{2}';
SELECT gasched_publish(plan_for('physics'), 'physics');
SELECT is(places(plan_for('chemistry', :'around')), '1 10:00 R', 'without term days, week numbers prove nothing');
SELECT is(warnings_of(params_of('chemistry', :'around')),
          'timetable "physics" has no dates, so it is taken to meet in every week');
INSERT INTO physics.term_days (date) SELECT date '2027-01-11' + n FROM unnest('{0, 1, 7, 8}'::int[]) n;
SELECT gasched_publish(plan_for('physics'), 'physics');
SELECT alike(warnings_of(params_of('chemistry', :'around')), 'this run has no dates%');
INSERT INTO chemistry.term_days TABLE physics.term_days;
SELECT is(places(plan_for('chemistry', :'around')), '1 09:00 R', 'with them, other weeks share a room');
UPDATE chemistry.term_days SET date = date - 7 - 1000;
UPDATE chemistry.term_days SET date = date + 1000;
SELECT is(places(plan_for('chemistry', :'around')), '1 10:00 R', 'unless one''s week 2 is the other''s week 1');
ROLLBACK TO plain;

-- Exams around classes, defences around both, and staffing.
INSERT INTO physics.term_days (date, runs_as) VALUES ('2027-01-11', NULL), ('2027-01-12', NULL), ('2027-01-13', 'Mon');
SELECT gasched_publish(plan_for('physics'), 'physics');
UPDATE chemistry.slots SET day = date '2027-01-12' + day::int;
SELECT plan_for('chemistry', :'around'::jsonb || '{"problem": "exam"}') AS exams \gset
SELECT is(places(:exams), '2027-01-13 10:00 R', 'an exam, on a Wednesday that runs as Monday');
SELECT gasched_publish(:exams, 'exams');
INSERT INTO chemistry.defences (defence_id, student_id, examiners) VALUES ('D', 'sC', 0);
UPDATE chemistry.rooms SET room_id = 'S';
INSERT INTO chemistry.committees VALUES ('D', 'LP', 'supervisor');
SELECT is(places(plan_for('chemistry', '{"problem": "defence", "around": ["physics", "exams"]}')), '2027-01-14 09:00 S',
          'a defence whose supervisor teaches, and whose student then sits an exam');
DELETE FROM chemistry.slots WHERE slot_id ~ 'Tue';
SELECT alike((SELECT message FROM gasched_check(params_of('chemistry', '{"problem": "defence", "around": ["physics", "exams"]}'))
              WHERE severity = 'impossible' LIMIT 1), '%taken by a timetable in "around"%', 'a proof');
ROLLBACK TO plain;

UPDATE chemistry.rooms SET room_id = 'S';
UPDATE chemistry.courses SET lecturer_id = NULL;
INSERT INTO chemistry.expertise (lecturer_id, subject_id, level) VALUES ('LP', 'C', 'major'), ('other', 'C', 'minor');
SELECT gasched_publish(plan_for('chemistry'), 'chemistry');
\set teaching '{"problem": "teaching", "timetable": "chemistry", "rules": {"expertise": 5}}'
SELECT plan_for('chemistry', :'teaching'::jsonb || :'around') AS staff \gset
SELECT is((SELECT lecturer_ids FROM gasched_assignments WHERE run_id = :staff), '{other}', 'a lecturer is not chosen when taken');
SELECT gasched_publish(plan_for('chemistry', :'teaching'), 'staff');
SELECT is(places(plan_for('physics', '{"around": ["staff", "chemistry"]}')), '1 10:00 R', 'a staffing holds its lecturers');
SELECT alike(warnings_of(params_of('physics', '{"around": "staff"}')), '%"staff" are not avoided, as it has no times%');
SELECT gasched_publish(plan_for('chemistry', '{"staffing": "staff"}'), 'chemistry');
SELECT is((SELECT lecturer_ids FROM gasched_run(params_of('chemistry', :'teaching'::jsonb || '{"around": "chemistry"}'))),
          '{LP}', 'a class is not in its own way');
ROLLBACK TO plain;

-- Publishing.
SELECT gasched_publish(gasched_evaluate(params_of('physics'), $$SELECT 'P' AS course_id, 'Mon10' AS slot_id, 'R' AS room_id$$),
                       'physics');
SELECT throws_ok(format('SELECT gasched_publish(%s, %L)', :chemistry, 'chemistry'), '23514',
                 'timetable "chemistry" would have a double booking: Room R has course C at Monday 10:00, '
                 'but R is taken by timetable "physics" for course P.');
SELECT is(gasched_publish(:chemistry, 'chemistry', force => true), 1);
SELECT gasched_unpublish('physics');
SELECT throws_ok(format('SELECT gasched_publish(%s, %L)', :chemistry, 'chemistry'), '42704', NULL, 'a name that has gone');
SELECT is(gasched_publish(:chemistry, 'chemistry', force => true), 2);
ROLLBACK TO plain;

SELECT plan_for('physics', :'around'::jsonb || '{"baseline": "physics"}') AS draft \gset
SELECT is(places(plan_for('physics', :'around'::jsonb || jsonb_build_object('baseline', :draft))), '1 09:00 R',
          'a run is not kept from the places of the timetable that it replaces');
SELECT throws_ok(format('SELECT gasched_publish(%s, %L)', :draft, 'copy'), '23514', NULL, 'unless it gets another name');
SELECT is(gasched_publish(:draft, 'physics'), 2);

SELECT * FROM finish();
ROLLBACK;
