BEGIN;
SELECT plan(50);
SET client_min_messages = error;
\ir ../fixtures/staffing.sql

CREATE FUNCTION pg_temp.params(rules jsonb DEFAULT '{}', more jsonb DEFAULT '{}') RETURNS jsonb LANGUAGE sql
RETURN '{"problem": "defence", "schema": "d", "default_rules": false, "seed": 1, "work": 30000, "workers": 1}'
       || jsonb_build_object('rules', rules) || more;

-- Monday has four slots in a row, and Tuesday two.
SELECT gasched_create_tables('d') \gset
INSERT INTO d.slots (slot_id, day, starts, ends)
SELECT left(to_char(day, 'dy'), 1) || n, day, time '08:00' + n * interval '1h', time '09:00' + n * interval '1h'
FROM (VALUES (date '2027-06-14', 4), ('2027-06-15', 2)) days (day, slots), generate_series(1, slots) n;
INSERT INTO d.rooms (room_id, capacity) VALUES ('R1', 10), ('R2', 10);
INSERT INTO d.lecturers (lecturer_id, field) VALUES ('P', 'x'), ('Q', 'x'), ('R', 'y'), ('S', 'y'), ('T', NULL);
INSERT INTO d.field_distances VALUES ('x', 'x', 1), ('x', 'y', 4), ('y', 'x', 2);
INSERT INTO d.defences (defence_id, student_id, field, examiners) VALUES
    ('A', 'a', 'x', 2), ('B', 'b', 'y', 1), ('C', 'c', NULL, 1), ('D', 'd', 'x', 1);
INSERT INTO d.committees SELECT defence_id, 'P', 'supervisor' FROM d.defences;
INSERT INTO d.committees VALUES ('A', 'R', 'examiner'), ('C', 'T', 'supervisor'),
    ('A', 'R', 'previous_examiner'), ('A', 'S', 'previous_examiner'), ('B', 'Q', 'previous_examiner');

CREATE TABLE planned (defence_id, slot_id, room_id, lecturer_ids) AS VALUES
    ('A', 'm1', 'R1', '{Q,R}'::text[]), ('B', 'm2', 'R2', '{Q}'), ('C', 'm4', 'R1', '{Q}'), ('D', 't1', 'R1', '{R}');

-- Answers a query after a change to the input, and takes the change back.
CREATE FUNCTION pg_temp.supposing(change text, query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    answer text;
BEGIN
    EXECUTE change;
    EXECUTE query INTO answer;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION WHEN SQLSTATE 'UNDO0' THEN
    RETURN answer;
END
$$;
CREATE FUNCTION pg_temp.by_rule(run bigint) RETURNS text LANGUAGE sql
AS $$SELECT COALESCE(string_agg(concat_ws(' ', rule, CASE WHEN hard THEN 'hard' END, cost), ', ' ORDER BY rule), '')
     FROM (SELECT rule, hard, sum(cost) AS cost FROM gasched_violations WHERE run_id = run GROUP BY 1, 2) sums
     HAVING EXISTS (SELECT FROM gasched_runs WHERE run_id = run)$$;
CREATE FUNCTION pg_temp.costs(rules jsonb, change text DEFAULT 'SELECT') RETURNS text LANGUAGE sql
RETURN pg_temp.supposing(change, format($$SELECT pg_temp.by_rule(gasched_evaluate(%L, 'planned'))$$, pg_temp.params(rules)));
CREATE FUNCTION pg_temp.proofs(change text, rules jsonb DEFAULT '{}') RETURNS text LANGUAGE sql
RETURN pg_temp.supposing(change, format(
    $$SELECT string_agg(message, ' ') FROM gasched_check(%L) WHERE severity = 'impossible'$$, pg_temp.params(rules)));
CREATE FUNCTION pg_temp.solve(params jsonb) RETURNS bigint LANGUAGE sql
AS 'SELECT min(run_id) FROM gasched_run(params)';

-- Each rule, on the planned schedule.
SELECT is(pg_temp.costs('{}'), '', 'the plan is valid');
SELECT is(pg_temp.costs('{}', $$UPDATE planned SET lecturer_ids = '{P,R}' WHERE defence_id = 'A'$$),
          'committee hard 1', 'committee: a supervisor is no examiner');
SELECT is(pg_temp.costs('{}', $$UPDATE planned SET lecturer_ids = '{R,R}' WHERE defence_id = 'A'$$),
          'committee hard 1', 'nor does anyone count twice');
SELECT is(pg_temp.costs('{}', $$UPDATE planned SET slot_id = 'm1' WHERE defence_id = 'B'$$),
          'lecturer_clash hard 2', 'lecturer_clash: the supervisor and an examiner');
SELECT is(pg_temp.costs('{"lecturer_clash": "off"}', $$UPDATE planned SET slot_id = 'm1' WHERE defence_id = 'D'$$),
          'room_clash hard 1', 'room_clash');
SELECT is(pg_temp.costs('{"lecturer_clash": "off"}', $$UPDATE planned SET slot_id = 'm1' WHERE defence_id = 'B';
                                                      UPDATE d.defences SET student_id = 'a'$$),
          'student_clash hard 1', 'student_clash');
SELECT is(pg_temp.costs('{}', $$INSERT INTO d.availability (slot_id, level, lecturer_id, room_id, student_id) VALUES
                                ('m4', 'no', 'T', NULL, NULL), ('m2', 'no', 'Q', NULL, NULL),
                                ('m2', 'no', NULL, 'R2', NULL), ('t1', 'no', NULL, NULL, 'd')$$),
          'unavailable hard 4', 'unavailable: a supervisor, an examiner, a room and a student');
SELECT is(pg_temp.costs('{}', $$UPDATE d.defences SET minutes = 120 WHERE defence_id > 'A'$$),
          'slot_length hard 1', 'slot_length: B and D take two slots, and C runs out of day');
SELECT is(pg_temp.costs('{}', 'UPDATE d.lecturers SET max_load = 2'), 'max_load hard 3', 'max_load: P has 4 and Q 3');
SELECT is(pg_temp.costs('{"max_load": {"weight": "hard", "counts": "examining"}}', 'UPDATE d.lecturers SET max_load = 2'),
          'max_load hard 1', 'without supervising');
SELECT is(pg_temp.costs('{"field_distance": 1}'), 'field_distance 11', 'field_distance: A 1 + 4, B 2, D 4');
SELECT is(pg_temp.costs('{"field_distance": "hard"}'), 'field_distance hard 3', 'made hard, it allows the own field');
SELECT is(pg_temp.costs('{"examiner_continuity": 5}'), 'examiner_continuity 5', 'examiner_continuity: A lost S');
SELECT is(pg_temp.costs('{"examiner_continuity": 5}', $$INSERT INTO d.committees VALUES ('B', 'S', 'previous_examiner')$$),
          'examiner_continuity 5', 'B has no seat for a second one');
SELECT is(pg_temp.costs('{"load_balance": 1}'), 'load_balance 2',
          'load_balance: the 6 seats that are not P''s make shares of 1 to 2; Q has 3 and S none');
SELECT is(pg_temp.costs('{"lecturer_max_days": 1}'), 'lecturer_max_days 2', 'lecturer_max_days: P and R come twice');
SELECT is(pg_temp.costs('{"lecturer_max_days": "hard"}',
                        $$INSERT INTO d.limits (lecturer_id, rule, value) VALUES ('R', 'lecturer_max_days', 1)$$),
          'lecturer_max_days hard 1', 'made hard, it binds only those with a limit');
SELECT is(pg_temp.costs('{"lecturer_idle_time": 1}'), 'lecturer_idle_time 2', 'lecturer_idle_time: P and Q wait through m3');
SELECT is(pg_temp.costs('{"lecturer_max_consecutive": {"weight": 1, "limit": 1}}'), 'lecturer_max_consecutive 2',
          'lecturer_max_consecutive: P and Q sit m1 and m2');
SELECT is(pg_temp.costs('{"lecturer_max_daily": {"weight": 1, "limit": 1}}'), 'lecturer_max_daily 4',
          'lecturer_max_daily: P and Q have three on Monday');
SELECT is(pg_temp.costs('{"room_changes": 1}'), 'room_changes 4', 'room_changes: P and Q go there and back');
SELECT is(pg_temp.costs('{"room_changes": 1}', $$INSERT INTO d.limits (lecturer_id, rule, value) VALUES ('P', 'room_changes', 1)$$),
          'room_changes 3', 'with a limit of one''s own');
SELECT is(pg_temp.costs('{"preference": 1}', $$INSERT INTO d.availability (lecturer_id, slot_id, level)
                                               VALUES ('R', 'm1', 'low'), ('R', 't2', 'high')$$),
          'preference 3', 'preference: low and normal against high');
SELECT is(pg_temp.costs('{"slot_penalty": 2, "room_penalty": 1}', $$UPDATE d.slots SET penalty = 3 WHERE slot_id = 't1';
                                                                   UPDATE d.rooms SET penalty = 5 WHERE room_id = 'R1'$$),
          'room_penalty 15, slot_penalty 6', 'slot_penalty and room_penalty');
SELECT throws_like($$SELECT pg_temp.costs('{}', 'DELETE FROM planned WHERE defence_id = ''B''')$$,
                   '%defence B is missing%', 'a schedule must be whole');
SELECT throws_like($$SELECT pg_temp.costs('{}', 'UPDATE planned SET lecturer_ids = ''{Q,S}'' WHERE defence_id = ''A''')$$,
                   '%committee of defence A%', 'and keep fixed examiners');

-- Searching.
INSERT INTO d.pins (defence_id, slot_id, room_id, lecturer_id) VALUES ('C', 't2', 'R2', 'S');
SELECT results_eq($$SELECT defence_id, lecturer_ids FROM gasched_run(pg_temp.params('{"field_distance": 1, "examiner_continuity": 9}'))
                    ORDER BY 1$$,
                  $$VALUES ('A', '{P,R,S}'::text[]), ('B', '{P,Q}'), ('C', '{P,T,S}'), ('D', '{P,Q}')$$,
                  'a row lists the supervisors, the fixed examiners and the chosen ones');
SELECT results_eq($$SELECT date, starts, room_id FROM gasched_run(pg_temp.params('{"lecturer_max_days": 100}')) WHERE defence_id = 'C'$$,
                  $$VALUES (date '2027-06-15', time '10:00', 'R2')$$, 'a pin holds');
SELECT matches(pg_temp.supposing($$INSERT INTO d.pins (defence_id, slot_id) VALUES ('C', 'm1')$$,
                                 $$SELECT string_agg(message, ' ') FROM gasched_check(pg_temp.params()) WHERE severity <> 'warning'$$),
               'm1.*t2', 'pins that contradict are reported');
TRUNCATE d.pins;
SELECT is((SELECT count(*) FILTER (WHERE room_id IS NULL) FROM gasched_run(pg_temp.params('{}', '{"tables": {"rooms": null}}'))),
          4::bigint, 'defences can do without rooms');

-- Least change.
SELECT pg_temp.params('{"field_distance": 1}', jsonb_build_object('baseline', gasched_evaluate(pg_temp.params(), 'planned')))
       AS mending \gset
CREATE FUNCTION pg_temp.changes(params jsonb, change text) RETURNS text LANGUAGE sql
RETURN COALESCE(substring(pg_temp.supposing(change, format('SELECT pg_temp.by_rule(pg_temp.solve(%L))', params))
                          FROM '^changes (\d+), field_distance \d+$'), 'none');
SELECT is(pg_temp.supposing('SELECT', format('SELECT pg_temp.by_rule(pg_temp.solve(%L))', :'mending')),
          'field_distance 11', 'a valid baseline stays, though it could be bettered');
SELECT is(pg_temp.changes(:'mending', $$INSERT INTO d.availability (room_id, slot_id, level) VALUES ('R2', 'm2', 'no')$$),
          '1000000', 'a closed room changes one room');
SELECT is(pg_temp.changes(:'mending', $$INSERT INTO d.availability (lecturer_id, slot_id, level) VALUES ('T', 'm4', 'no')$$),
          '3000000', 'an absent supervisor changes one time');
SELECT is(pg_temp.changes(:'mending', $$INSERT INTO d.availability (lecturer_id, slot_id, level) SELECT 'Q', slot_id, 'no' FROM d.slots$$),
          '9000000', 'an examiner who drops out is replaced in three seats');
SELECT is(pg_temp.supposing($$DELETE FROM d.slots WHERE slot_id = 'm2'; DELETE FROM d.rooms WHERE room_id = 'R2';
                              INSERT INTO d.defences (defence_id) VALUES ('E')$$,
                            format($$SELECT string_agg(defence_id, '' ORDER BY defence_id)
                                     FROM gasched_run(%L) JOIN planned USING (defence_id, slot_id, room_id)$$, :'mending')),
          'ACD', 'a lost slot, a lost room and a new defence disturb nothing else');

-- Proofs.
SELECT is(pg_temp.proofs('SELECT'), NULL, 'nothing is proved of a solvable input');
SELECT is(pg_temp.proofs($$INSERT INTO d.availability (lecturer_id, slot_id, level)
                           SELECT CASE WHEN slot_id < 'm3' THEN 'R' ELSE 'P' END, slot_id, 'no' FROM d.slots;
                           DELETE FROM d.committees WHERE defence_id <> 'A'$$),
          'Defence A has no slot: whenever it could be held, one of lecturers P and R is unavailable.', 'no common free slot');
SELECT alike(pg_temp.proofs($$UPDATE d.defences SET minutes = 300 WHERE defence_id = 'B'$$),
             'Defence B needs 300 minutes, but the longest stretch without a break lasts 240.', 'too long');
SELECT alike(pg_temp.proofs($$INSERT INTO d.committees VALUES ('B', 'P', 'examiner')$$),
             'Lecturer P supervises defence B and is also%', 'a supervisor fixed as examiner');
SELECT alike(pg_temp.proofs($$UPDATE d.defences SET examiners = 4 WHERE defence_id = 'C'$$),
             'Defence C needs 4 more examiners, and only 3 may be chosen.', 'too few lecturers');
SELECT alike(pg_temp.proofs($$DELETE FROM d.slots WHERE slot_id > 'm3'$$),
             'Lecturer P has 4 defences, and the period has only 3 slots (defences A, B, C and D).', 'a lecturer with too few slots');
SELECT alike(pg_temp.proofs($$INSERT INTO d.pins (defence_id, slot_id) VALUES ('A', 'm1'), ('B', 'm1')$$),
             'Lecturer P has 2 defences that are pinned so that they overlap on Mon 2027-06-14 (defences A and B).', 'pins that clash');
SELECT alike(pg_temp.proofs($$INSERT INTO d.availability (room_id, slot_id, level)
                              SELECT room_id, slot_id, 'no' FROM d.rooms, d.slots WHERE room_id = 'R2' OR slot_id > 'm3'$$,
                            '{"lecturer_clash": "off"}'), '4 defences need a room: they take 4 slots, and the 2 rooms can offer only 3 (defences A, B, C and D).', 'too few rooms');
SELECT alike(pg_temp.proofs($$UPDATE d.lecturers SET max_load = 1 WHERE lecturer_id <> 'P'$$),
             'The loads cannot cover the committees%need 4 more examiners%room for only 2.', 'loads too small');
SELECT alike(pg_temp.proofs('UPDATE d.lecturers SET max_load = 3'),
             'Lecturer P is fixed on 4 defences, and their max_load is 3 defences.', 'a supervisor over their load');
SELECT alike(pg_temp.proofs('SELECT', '{"lecturer_max_daily": {"weight": "hard", "limit": 1}}'),
             'Lecturer P has 4 slots of defences, but only 2 can be used under lecturer_max_daily.', 'limits too tight');
SELECT alike(pg_temp.proofs($$DELETE FROM d.slots WHERE slot_id > 'm2'; TRUNCATE d.committees;
                              UPDATE d.defences SET examiners = 0;
                              INSERT INTO d.committees VALUES ('A', 'P', 'supervisor'), ('A', 'Q', 'supervisor'),
                                  ('B', 'Q', 'supervisor'), ('B', 'R', 'supervisor'),
                                  ('C', 'R', 'supervisor'), ('C', 'P', 'supervisor')$$),
             'Any two of defences A, B and C clash: that is 3 defences, and the period has only 2 slots.', 'a clique');

-- Whole inputs, checked without the solver.
SELECT gasched_example('defence', 'example') || '{"seed": 1, "work": 200000}' AS example \gset
SELECT is(pg_temp.defence_breaches('example', pg_temp.solve(:'example')), 0::bigint, 'the example is scheduled validly');
SELECT cmp_ok(pg_temp.defence_breaches('example', pg_temp.solve(:'example'::jsonb || '{"rules": {"lecturer_clash": "off"}}')),
              '>', 0::bigint, 'which that check can tell');
SELECT pg_temp.generate_defences('faculty', 200, 60) || '{"seed": 1, "work": 200000}' AS faculty \gset
SELECT is(pg_temp.defence_breaches('faculty', pg_temp.solve(:'faculty')), 0::bigint, 'and so is a faculty');

SELECT * FROM finish();
ROLLBACK;
