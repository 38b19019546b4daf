BEGIN;
SELECT plan(11);
SET LOCAL client_min_messages = error;
\ir ../fixtures/campus.sql

CREATE ROLE physicist;
CREATE ROLE chemist;
SELECT department('physics', 'P'), department('chemistry', 'C');
UPDATE chemistry.rooms SET room_id = 'S';
INSERT INTO chemistry.registrations (student_id, course_id) VALUES ('sP', 'C');
\set around '{"around": ["physics"]}'

SET ROLE physicist;
SELECT gasched_publish(plan_for('physics'), 'physics');
SET ROLE chemist;
SELECT throws_ok(format('SELECT plan_for(%L, %L)', 'chemistry', :'around'), '42704', NULL, 'it takes the right to read');
SELECT is((SELECT severity FROM gasched_check(params_of('chemistry', :'around'))), 'error');

SET ROLE physicist;
SELECT gasched_grant('physics', 'chemist');
SET ROLE chemist;
SELECT plan_for('chemistry', :'around') AS run \gset
SELECT is(places(:run), '1 09:00 S', 'a reader cannot tell from the result who studies there');
SELECT is((SELECT hard_violations FROM gasched_runs WHERE run_id = :run), 0::bigint);
SELECT is((SELECT warnings FROM gasched_runs WHERE run_id = :run),
          ARRAY['clashes with the students of timetable "physics" are not avoided, as you may only read it']);
SELECT is(gasched_publish(:run, 'chemistry'), 1, 'nor from publishing');
RESET ROLE;
SELECT is(gasched_publish(:run, 'chemistry'), 2, 'which is checked with the rights of the run''s owner');
UPDATE chemistry.courses SET lecturer_id = 'LP';
SET ROLE chemist;
SELECT is(places(plan_for('chemistry', :'around')), '1 10:00 S', 'lecturers are there for a reader to see');
SELECT is(places(plan_for('chemistry', :'around'::jsonb || '{"baseline": "physics"}')), '1 10:00 S',
          'it cannot be replacing another role''s timetable');

RESET ROLE;
UPDATE chemistry.courses SET lecturer_id = 'LC';
GRANT physicist TO chemist;
SET ROLE chemist;
SELECT is(places(plan_for('chemistry', :'around')), '1 10:00 S', 'with its owner''s rights, students count');
RESET ROLE;
REVOKE physicist FROM chemist;
SELECT gasched_revoke('physics', 'chemist');
SELECT throws_ok(format('SELECT gasched_publish(%s, %L)', :run, 'chemistry'), '42704', NULL, 'a right that was revoked');

SELECT * FROM finish();
ROLLBACK;
