-- What a timetable means where features meet, in each problem that has them.
BEGIN;
SELECT plan(59);
\ir include/course.sql

CREATE FUNCTION warnings(more jsonb DEFAULT '{}') RETURNS text
RETURN (SELECT coalesce(string_agg(message, E'\n'), 'none') FROM gasched_check(only_rules('{}') || more)
        WHERE severity = 'warning' AND message !~ 'no registrations|any expertise');
CREATE FUNCTION staff() RETURNS text
RETURN (SELECT string_agg(concat(course_id, defence_id, ' ', lecturer_ids), ', ' ORDER BY course_id, defence_id) FROM result);
CREATE PROCEDURE make_joint(first text, second text)
LANGUAGE sql AS $$ INSERT INTO relations VALUES (first, second, 'same_time'), (second, first, 'same_room') $$;

-- Real time

CALL new_week('{2027-03-01,2027-03-02,2027-03-08,2027-03-09}');
INSERT INTO courses (course_id, lecturer_id, weeks) VALUES ('X', 'L1', '{1}'), ('Y', 'L1', '{2}'), ('Z', 'L1', NULL);
SELECT is(score('X 2027-03-011 small, Y 2027-03-011 large, Z 2027-03-021 small'), 'lecturer_clash 1 hard',
          'weeks do not part two meetings on one date');
SELECT alike(warnings(), '%weeks are not read%', 'and the run says so');
SELECT is(score('X 2027-03-011 small, Y 2027-03-081 small, Z 2027-03-091 small',
                '{"lecturer_max_days": {"weight": 7, "limit": 1}}'), 'lecturer_max_days 7', 'max_days counts each week');
SELECT alike((SELECT message FROM broken), '%2 days in the week of Mon 2027-03-08%', 'and names it');

CALL new_week('{Sat,Sun,Mon}');
INSERT INTO courses (course_id) VALUES ('X'), ('Y');
INSERT INTO relations VALUES ('X', 'Y', 'before');
SELECT is(score('X Sun4 small, Y Mon1 small'), 'nothing', 'a week that rests on Friday starts on Saturday');
SELECT is((SELECT params ->> 'week_starts' FROM last_run), 'saturday', 'which the run records');
INSERT INTO pins (course_id, slot_id) VALUES ('X', 'Sun4'), ('Y', 'Mon1');
SELECT is(solve(more => '{"week_starts": "monday"}'), 'relation 1 hard', 'unless week_starts says otherwise');

CALL new_week('{Mon}');
INSERT INTO slots (slot_id, day, starts, ends) VALUES
    ('long1', 'Tue', '08:00', '11:00'), ('long2', 'Tue', '11:00', '14:00'), ('long3', 'Tue', '15:00', '18:00');
INSERT INTO courses (course_id, lecturer_id, meetings) VALUES ('X', 'L1', 3);
SELECT is(score('X long1 small, X long2 small, X long3 small', '{"lecturer_max_daily": 1, "lecturer_max_consecutive": 10}'),
          'lecturer_max_consecutive 10, lecturer_max_daily 1', 'slots of mixed lengths count by the clock');
SELECT is(score('X Mon1 small, X Mon2 small, X Mon3 small', '{"lecturer_max_consecutive": 10}'), 'nothing',
          'so three short ones are within four hours');
UPDATE courses SET meetings = 2;
INSERT INTO availability (lecturer_id, slot_id, level) VALUES ('L1', 'Mon2', 'no');
SELECT is(score('X Mon1 small, X Mon4 small', '{"lecturer_idle_time": 1}'), 'lecturer_idle_time 1', 'a closed slot is not idle');

CALL new_week();
INSERT INTO courses (course_id, lecturer_id, minutes) VALUES ('X', 'L1', 45), ('Y', 'L1', 45);
INSERT INTO travel VALUES ('East', 'West', 15);
SELECT is(score('X Mon1 small, Y Mon2 large'), 'nothing', 'travel starts when the minutes are over');
UPDATE courses SET minutes = 50;
SELECT is(score('X Mon1 small, Y Mon2 large'), 'travel 1 hard', 'and no earlier');
UPDATE courses SET lecturer_id = NULL;
INSERT INTO pins (course_id, slot_id, room_id) VALUES ('X', 'Mon1', 'small'), ('Y', 'Mon2', 'large');
INSERT INTO expertise (lecturer_id, subject_id, level) VALUES ('L1', 'X', 'major'), ('L1', 'Y', 'major'), ('L2', 'Y', 'minor');
SELECT is(solve('{"expertise": 1}', '{"problem": "teaching"}') || ': ' || staff(), 'expertise 3: X {L1}, Y {L2}',
          'teaching leaves time to travel');
INSERT INTO defences (defence_id, examiners) VALUES ('D', 0), ('E', 0);
INSERT INTO committees VALUES ('D', 'L1', 'supervisor'), ('E', 'L1', 'supervisor');
INSERT INTO pins (defence_id, slot_id, room_id) VALUES ('D', 'Mon1', 'small'), ('E', 'Mon2', 'large');
SELECT is(solve(more => '{"problem": "defence"}'), 'travel 1 hard', 'and defences count it');

-- Weeks

CALL new_week();
INSERT INTO courses (course_id, meetings) VALUES ('X', 3);
INSERT INTO meetings (course_id, meeting, weeks) VALUES ('X', 1, '{1}'), ('X', 2, '{1}'), ('X', 3, '{2}');
SELECT is(score('X Mon1 small, X Tue1 small, X Mon1 small', '{"min_days": 1}'), 'nothing', 'min_days counts each week');
SELECT is(score('X Mon1 small, X Mon2 small, X Tue1 small', '{"min_days": 1}'), 'min_days 1', 'and not their union');
CALL new_week();
INSERT INTO courses (course_id, weeks) VALUES ('X', '{1,2}'), ('Y', '{3,4}');
INSERT INTO relations VALUES ('X', 'Y', 'before');
SELECT is(score('X Wed1 small, Y Mon1 small') || ', ' || warnings(), 'nothing, none', 'earlier weeks are before');
UPDATE relations SET course_id = 'Y', other_id = 'X';
SELECT alike(warnings(), 'Course Y must be before course X, but they have no week in common.', 'later ones draw a warning');

-- Pins and rows without a number

CALL new_week();
INSERT INTO courses (course_id, meetings) VALUES ('X', 2);
INSERT INTO meetings (course_id, meeting, minutes) VALUES ('X', 1, 120);
CREATE VIEW numbered AS SELECT string_agg(slot_id, ' ' ORDER BY meeting) AS slots FROM result WHERE course_id = 'X';
CREATE VIEW by_hand (course_id, slot_id, room_id) AS VALUES ('X', 'Mon4', 'small'), ('X', 'Tue1', 'small');
SELECT gasched_evaluate(only_rules('{}'), 'by_hand') \gset
SELECT is(costs() || ': ' || slots, 'nothing: Tue1 Mon4', 'rows without a number go to the meetings that they fit') FROM numbered;
INSERT INTO pins (course_id, slot_id) VALUES ('X', 'Mon1'), ('X', 'Mon2');
SELECT solve() \gset
SELECT is(:'solve' || ': ' || slots, 'nothing: Mon2 Mon1', 'and so do pins') FROM numbered;
INSERT INTO pins (course_id, slot_id) VALUES ('X', 'Tue1');
SELECT alike(proofs(), '%pinned both to%', 'a pin too many is an error');
INSERT INTO courses (course_id, lecturer_id) VALUES ('Y', 'L1');
UPDATE courses SET lecturer_id = 'L1';
INSERT INTO pins (course_id, slot_id) VALUES ('Y', 'Tue1');
SELECT is(solve(more => '{"problem": "teaching"}'), 'lecturer_clash 1 hard', 'but for teaching a further time');

-- Joint classes

CALL new_week();
INSERT INTO courses (course_id, meetings, credits) VALUES ('X', 2, 4), ('Y', 1, 3), ('Z', 2, 3);
CALL make_joint('X', 'Y');
CALL make_joint('Z', 'X');
INSERT INTO registrations VALUES ('G', 'X', 25), ('G', 'Z', 25), ('H', 'Y', 5);
INSERT INTO pins (course_id, slot_id, room_id) VALUES ('X', 'Mon1', 'small'), ('Y', 'Tue1', 'small');
SELECT is(solve() || ': ' || times(), 'nothing: X Mon1, X Tue1, Y Tue1, Z Mon1, Z Tue1',
          'a joint class shares its pins, and seats a student of two codes once');
UPDATE lecturers SET max_load = 4;
INSERT INTO availability (lecturer_id, slot_id, level) VALUES ('L1', 'Mon1', 'no'), ('L3', 'Tue1', 'no');
SELECT is(solve(more => '{"problem": "teaching"}') || ': ' || staff(), 'nothing: X {L2}, Y {L2}, Z {L2}',
          'it is staffed once, for all its times');
UPDATE courses SET lecturer_id = 'L3' WHERE course_id = 'Z';
SELECT is(solve(more => '{"problem": "teaching"}') || ': ' || staff(), 'unavailable 1 hard: X {L3}, Y {L3}, Z {L3}',
          'by the lecturer that one of its codes has');
DELETE FROM pins;
SELECT solve(more => '{"problem": "exam"}') \gset
SELECT is(:'solve' || ': ' || sum(seats), 'nothing: 30', 'its exam is sat once') FROM result;
SELECT solve('{"room_clash": "hard"}', '{"problem": "exam"}') \gset
SELECT is((SELECT status FROM last_run), 'impossible', 'and cannot keep its codes in rooms of their own');

CALL new_week('{Mon}');
INSERT INTO courses (course_id, lecturer_id, meetings, minutes) VALUES ('X', NULL, 1, 30), ('Y', 'L1', 2, 30), ('Z', 'L1', 2, NULL);
CALL make_joint('X', 'Y');
CALL make_joint('X', 'Z');
INSERT INTO courses (course_id, lecturer_id) VALUES ('W', 'L1');
INSERT INTO travel VALUES ('East', 'West', 15);
SELECT is(score('X Mon1 small, Y Mon1 small, Y Mon4 small, Z Mon1 small, Z Mon4 small, W Mon3 large'), 'nothing',
          'a chain holds past a course with fewer meetings');
SELECT is(score('X Mon1 small, Y Mon1 small, Y Mon4 small, Z Mon1 small, Z Mon4 small, W Mon2 large'), 'travel 1 hard',
          'and a course without minutes makes it fill its slot');
CALL new_week('{Mon}');
INSERT INTO courses (course_id, subject_id) VALUES ('X', 'S'), ('Y', 'S'), ('Z', 'T');
INSERT INTO registrations VALUES ('G', 'X'), ('G', 'Y');
INSERT INTO requests VALUES ('G', 'T');
SELECT solve('{"unmet_requests": {"weight": 1, "max_subjects": 2}}') \gset
SELECT is(count(*), 1::bigint, 'two classes of a subject are one of max_subjects') FROM enrolled WHERE course_id = 'Z';

CALL new_week('{Mon}');
INSERT INTO courses (course_id, needs_room, size) VALUES ('X', false, 1), ('Y', true, 1), ('Z', true, 1);
CALL make_joint('X', 'Y');
CALL make_joint('Y', 'Z');
INSERT INTO registrations VALUES ('G', 'X', 50), ('G', 'Y', 40), ('G', 'Z', 50);
SELECT solve(more => '{"problem": "exam"}') \gset
SELECT is(:'solve' || ': ' || string_agg(course_id || ' ' || seats, ', ' ORDER BY course_id), 'nothing: X 1, Y 1, Z 50',
          'an exam is sat under the code that needs the most seats') FROM result;

-- The further times of a class to be staffed

CALL new_week();
CREATE FUNCTION teach(rules jsonb DEFAULT '{}') RETURNS text RETURN solve(rules, '{"problem": "teaching"}');
INSERT INTO courses (course_id, lecturer_id, meetings, weeks) VALUES ('X', 'L1', 0, '{5}'), ('Y', 'L1', 1, NULL);
INSERT INTO pins (course_id, slot_id) VALUES ('X', 'Mon1'), ('Y', 'Mon1');
SELECT is(teach(), 'lecturer_clash 1 hard', 'are in its weeks');
DELETE FROM pins;
INSERT INTO pins (course_id, slot_id, room_id) VALUES ('X', 'Tue1', NULL), ('X', NULL, 'small'), ('Y', 'Tue2', 'large');
SELECT teach() \gset
SELECT ok(bool_or(input = 'rooms'), 'rooms are recorded for a watch while travel is empty')
FROM _gasched.runs r JOIN last_run USING (run_id), jsonb_object_keys(r.inputs) AS input;
INSERT INTO travel VALUES ('East', 'West', 15);
SELECT is(teach(), 'travel 1 hard', 'are in the room that it is pinned to');
INSERT INTO courses (course_id, minutes) VALUES ('Z', 120);
CALL make_joint('X', 'Z');
SELECT is(teach('{"travel": "off"}'), 'lecturer_clash 1 hard', 'last as long as its joint class');
INSERT INTO pins (course_id, slot_id) VALUES ('Z', 'Mon1'), ('Z', 'Tue1');
INSERT INTO availability (lecturer_id, slot_id, level) VALUES ('L1', 'Tue1', 'low');
SELECT is(teach('{"lecturer_clash": "off", "preference": 1}'), 'preference 1', 'and count once for it');
CREATE ROLE meaning_planner;
GRANT USAGE ON SCHEMA u TO meaning_planner;
GRANT SELECT ON ALL TABLES IN SCHEMA u TO meaning_planner;
REVOKE SELECT ON travel FROM meaning_planner;
GRANT EXECUTE ON FUNCTION gasched_check TO meaning_planner;
SET ROLE meaning_planner;
SELECT alike(warnings('{"problem": "teaching"}'), '%may not read travel%', 'a role that may not read travel is warned');
SELECT is(warnings('{"problem": "teaching", "rules": {"travel": "off"}}'), 'none', 'unless the rule is off');
RESET ROLE;

-- One person

CALL new_week();
INSERT INTO courses (course_id, lecturer_id) VALUES ('X', 'L1'), ('Y', 'L2');
INSERT INTO registrations VALUES ('L1', 'Y');
SELECT is(score('X Mon1 small, Y Mon1 large'), 'lecturer_clash 1 hard', 'an assistant cannot teach and study at once');
SELECT is(warnings(), 'L1 is the id of both a lecturer and a student, who are taken as one person', 'the guess is told');
SELECT is(warnings('{"shared_ids": "one_person"}'), 'none', 'until it is settled');
INSERT INTO pins (course_id, slot_id) VALUES ('X', 'Mon1'), ('Y', 'Mon1');
SELECT is(solve(more => '{"shared_ids": "separate"}'), 'nothing', 'either way');
SELECT is(solve('{"lecturer_clash": 5}', '{"problem": "exam"}'), 'lecturer_clash 5', 'the same holds for exams');
DELETE FROM registrations;
INSERT INTO requests VALUES ('L1', 'Y');
SELECT is(solve('{"unmet_requests": 1}'), 'unmet_requests 1', 'and for requests');
INSERT INTO defences (defence_id, student_id, examiners) VALUES ('D', 'L1', 2), ('E', NULL, 0);
INSERT INTO committees VALUES ('D', 'L1', 'previous_examiner'), ('E', 'L1', 'supervisor');
SELECT is(solve('{"examiner_continuity": 9}', '{"problem": "defence"}') || ': ' || staff(), 'nothing: D {L2,L3}, E {L1}',
          'a candidate does not examine their own defence');
INSERT INTO pins (defence_id, slot_id) VALUES ('D', 'Mon1'), ('E', 'Mon1');
SELECT is(solve(more => '{"problem": "defence"}'), 'lecturer_clash 1 hard', 'and is busy during it');

-- The classes that requests are given

CALL new_week();
INSERT INTO courses (course_id, size) VALUES ('X', 9), ('Y', 9);
INSERT INTO requests VALUES ('G', 'Y', 2);
INSERT INTO registrations VALUES ('G', 'X', 2);
INSERT INTO pins (course_id, slot_id, room_id) VALUES ('X', 'Mon2', 'small'), ('Y', 'Mon4', 'large');
INSERT INTO availability (student_id, slot_id, level) VALUES ('G', 'Mon4', 'low');
SELECT is(solve('{"unmet_requests": 50, "student_idle_time": 1, "last_slot": 3, "preference": 7}'),
          'last_slot 6, preference 7, student_idle_time 2', 'the rules about students follow a given class');
SELECT is(solve('{"unmet_requests": 50, "student_idle_time": "hard"}'), 'unmet_requests 100', 'a hard one withholds it');
SELECT is(solve('{"unmet_requests": 1, "student_idle_time": 9}'), 'unmet_requests 2', 'and so may a dear one');
INSERT INTO travel VALUES ('West', 'East', 200);
SELECT is(solve('{"unmet_requests": 50}'), 'unmet_requests 100', 'or travel');
INSERT INTO prerequisites VALUES ('Y', 'X');
SELECT alike(warnings(), 'Student G has a request for subject Y, and its prerequisite X%', 'a request too early draws a warning');

-- Seats of split exams

CALL new_week('{Mon}');
INSERT INTO rooms (room_id, capacity) VALUES ('hall', 40), ('annex', 20);
INSERT INTO courses (course_id, size) VALUES ('X', 50), ('Y', 70), ('Z', 30);
INSERT INTO pins (course_id, slot_id, room_id) VALUES ('X', 'Mon1', 'hall'), ('X', 'Mon1', 'small'), ('Y', 'Mon1', 'hall'),
    ('Y', 'Mon1', 'large'), ('Z', 'Mon1', 'large'), ('Z', 'Mon1', 'annex');
SELECT is(solve(more => '{"problem": "exam"}'), 'nothing', 'split exams fill their pinned rooms to the last seat');
SELECT gasched_evaluate(only_rules('{}') || '{"problem": "exam"}', 'SELECT course_id, slot_id, room_id FROM pins') \gset
SELECT is(costs(), 'nothing', 'and so do rows without seats');
SELECT gasched_evaluate(only_rules('{}') || '{"problem": "exam"}',
    'SELECT course_id, slot_id, room_id, size / 2 AS seats FROM pins JOIN courses USING (course_id)') \gset
SELECT is(costs(), 'room_capacity 2 hard', 'but seats that are given are judged as they are');

-- The true cause

CALL new_week('{Mon,Tue}');
INSERT INTO courses (course_id) VALUES ('X'), ('Y'), ('Z');
INSERT INTO relations VALUES ('X', 'Y', 'different_day'), ('Y', 'Z', 'different_day'), ('Z', 'X', 'different_day');
SELECT is(proofs(), 'Relations put 3 meetings on different days (courses X, Y and Z), and only 2 days are open to them.',
          'too few days');
SELECT is((SELECT count(*)::int FROM gasched_check(only_rules('{}') || '{"problem": "exam"}')
           WHERE severity = 'impossible' AND message ~ '3 exams on different days'), 1, 'for exams too');
CALL new_week('{Mon}');
INSERT INTO slots (slot_id, day, starts, ends) VALUES ('long', 'Tue', '08:00', '10:00');
INSERT INTO courses (course_id, minutes) VALUES ('X', 70);
INSERT INTO availability (course_id, slot_id, level) VALUES ('X', 'long', 'no');
SELECT alike(proofs(), '%From Monday 08:00 it would fit if the setting span of slot_length were always.', 'the setting span');
INSERT INTO expertise (lecturer_id, subject_id, level) VALUES ('L1', 'X', 'major');
UPDATE lecturers SET min_load = 1 WHERE lecturer_id = 'L2';
SELECT alike((SELECT min(message) FROM gasched_check(only_rules('{"expertise": "hard"}') || '{"problem": "teaching"}')),
             '%ruled out by a lack of expertise.', 'a lack of expertise');
CREATE TABLE u.pin ();
DROP TABLE pins CASCADE;
SELECT alike((SELECT min(hint) FROM gasched_check(only_rules('{}')) WHERE message ~ 'is ignored'), 'If "pin" is meant%',
             'a table with nearly the name');

SELECT * FROM finish();
ROLLBACK;
