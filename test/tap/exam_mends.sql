-- A watch on exams with papers, accommodations and invigilators.
BEGIN;
SELECT plan(26);
SET client_min_messages = error;

SELECT min(run_id) AS first
FROM gasched_run(gasched_example('exam', 'office') || '{"work": 100000, "seed": 1, "workers": 1}') \gset
SELECT gasched_publish(:first, 'june');
SET search_path = office, public;
CREATE TABLE seats AS SELECT * FROM gasched_exam_seats WHERE run_id = :first;
CREATE TABLE duties AS SELECT slot_id, room_id, lecturer_id FROM gasched_invigilation WHERE run_id = :first;
CREATE VIEW new_seats AS
SELECT s.* FROM gasched_exam_seats s JOIN gasched_publications p USING (run_id) WHERE p.current;
CREATE VIEW new_duties AS
SELECT d.slot_id, d.room_id, d.lecturer_id
FROM gasched_invigilation d JOIN gasched_publications p USING (run_id) WHERE p.current;

-- Three students without an accommodation, and their exams.
CREATE TABLE plain AS
SELECT student_id, count(*) AS exams FROM seats
WHERE student_id IN ('CE1-05', 'CE2-30', 'ME3-11') AND student_id NOT IN (SELECT student_id FROM exam_accommodations)
GROUP BY student_id;

-- A change is made before the watch begins, which must notice it, and is then undone.
CREATE FUNCTION after(change text, question text DEFAULT 'SELECT NULL', settings jsonb DEFAULT '{}')
RETURNS TABLE (outcome text, retimed bigint, reseated bigint, relieved bigint, called bigint, answer text)
LANGUAGE plpgsql AS $$
BEGIN
    BEGIN
        EXECUTE change;
        PERFORM gasched_watch('june', params => '{"work": 100000, "seed": 1}' || settings);
        PERFORM gasched_wait_for_mend('june');
        SELECT concat_ws(': ', m.outcome, m.message) INTO outcome FROM gasched_mends m;
        SELECT count(DISTINCT course_id) FILTER (WHERE (a.date, a.starts) <> (b.date, b.starts)),
               count(*) FILTER (WHERE a.room_id <> b.room_id)
        INTO retimed, reseated FROM seats a JOIN new_seats b USING (course_id, student_id)
        WHERE a.meeting IS NOT DISTINCT FROM b.meeting;
        SELECT count(*) INTO relieved FROM (TABLE duties EXCEPT TABLE new_duties) d;
        SELECT count(*) INTO called FROM (TABLE new_duties EXCEPT TABLE duties) d;
        EXECUTE question INTO answer;
        RAISE assert_failure;
    EXCEPTION WHEN assert_failure THEN
        RETURN NEXT;
    END;
END
$$;

SELECT is(outcome, NULL, 'an invigilator who is not needed asks for no mend')
FROM after($$INSERT INTO invigilators VALUES ('spare')$$);

SELECT is(ROW(outcome, retimed, reseated, relieved, called), ROW('published'::text, 0::bigint, 0::bigint, lost, lost),
          what || ' hands over those duties and no others')
FROM (SELECT count(*) FROM duties WHERE lecturer_id = 'L01') own (duties), LATERAL (VALUES
    ($$DELETE FROM invigilators WHERE lecturer_id = 'L01'$$, own.duties, 'an invigilator who leaves'),
    ($$UPDATE invigilators SET max_duties = 2 WHERE lecturer_id = 'L01'$$, own.duties - 2, 'a lower max_duties'),
    ($$INSERT INTO availability (lecturer_id, slot_id, level)
       SELECT 'L01', min(slot_id), 'no' FROM duties WHERE lecturer_id = 'L01'$$, 1, 'an absence')
) t (change, lost, what), after(change);

SELECT is(ROW(outcome, retimed + reseated + relieved + called, answer), ROW('published'::text, 0::bigint, exams::text),
          'a little extra time changes only that student''s ends')
FROM plain, after($$INSERT INTO exam_accommodations (student_id, extra_percent) VALUES ('CE1-05', 5)$$,
                  'SELECT count(*) FROM (SELECT student_id, course_id, ends FROM new_seats
                                         EXCEPT SELECT student_id, course_id, ends FROM seats) s')
WHERE student_id = 'CE1-05';

SELECT unnest(ARRAY[
    is(ROW(outcome, retimed, answer), ROW('published'::text, 0::bigint, '0'::text),
       student_id || ' gets a room alone in each exam'),
    cmp_ok(reseated, '<=', 2 * exams, 'few others change rooms'),
    cmp_ok(relieved + called, '<=', 2 * exams, 'and few duties change')])
FROM plain, after(format('INSERT INTO exam_accommodations (student_id, alone) VALUES (%L, true)', student_id),
                  format('SELECT count(*) FROM new_seats a JOIN new_seats b USING (room_id, date)
                          WHERE a.student_id = %L AND b.student_id <> a.student_id
                            AND a.starts < b.ends AND b.starts < a.ends', student_id));

SELECT unnest(ARRAY[is(outcome, 'published', 'a student comes late to an exam whose rooms are full'),
                    cmp_ok(reseated, '<=', 4::bigint, 'and shifts few')])
FROM after($$INSERT INTO registrations (student_id, course_id)
             SELECT 'A0', min(course_id) FROM (
                 SELECT a.course_id FROM gasched_timetable a JOIN rooms r USING (room_id)
                 WHERE r.exam_capacity IS NOT NULL GROUP BY a.course_id, a.meeting
                 HAVING count(*) > 1 AND bool_and(r.exam_capacity = (
                     SELECT sum(b.seats) FROM gasched_timetable b
                     WHERE (b.slot_id, b.room_id) = (a.slot_id, a.room_id)))) packed$$);

SELECT unnest(ARRAY[is(outcome, 'published', 'a room for accommodations closes'),
                    cmp_ok(answer::integer, '<=', 10, 'and the other students stay where they were')])
FROM after($$DELETE FROM rooms WHERE room_id = 'D102'$$,
           'SELECT count(*) FROM (SELECT student_id, course_id, room_id FROM seats
                                  EXCEPT SELECT student_id, course_id, room_id FROM new_seats) s
            WHERE student_id NOT IN (SELECT student_id FROM exam_accommodations)');

SELECT is(ROW(outcome, retimed, reseated, relieved, answer), ROW('published'::text, 0::bigint, 0::bigint, 0::bigint, '3'::text),
          'a further paper moves nothing')
FROM after($$INSERT INTO exam_papers VALUES ('CE406', 3, 60)$$, 'SELECT max(meeting) FROM new_seats');
SELECT is(ROW(outcome, retimed, reseated, answer), ROW('published'::text, 0::bigint, 0::bigint, '00:50:00'::text),
          'a shorter paper ends sooner')
FROM after($$UPDATE exam_papers SET minutes = 50 WHERE course_id = 'CE406' AND paper = 1$$,
           $$SELECT min(ends - starts) FROM new_seats WHERE course_id = 'CE406'$$);

SELECT alike(outcome, 'held: it would take away % of % ' || what || '. If that is meant%', change || ' is held')
FROM (VALUES ('TRUNCATE invigilators', 'duties that invigilators have'),
             ('UPDATE exam_accommodations SET extra_percent = NULL', 'seats with an accommodation')) t (change, what),
     after(change);
SELECT is(outcome, 'published', 'unless hold_above allows it')
FROM after('TRUNCATE invigilators', settings => '{"hold_above": 1}');

SELECT set_has($$SELECT unnest(gasched_watch('june', synchronous => true, params => '{"work": 100000}'))$$,
               $$VALUES ('office.exam_papers'), ('office.exam_accommodations'), ('office.invigilators')$$,
               'the watch has their tables');
DELETE FROM invigilators WHERE lecturer_id = 'L01';
SELECT is((SELECT count(DISTINCT lecturer_id) FROM new_duties), (SELECT count(*) FROM invigilators),
          'a synchronous watch has the new roster at once');
SELECT gasched_watch('june', synchronous => true, draft => true, params => '{"work": 100000}');
DELETE FROM invigilators WHERE lecturer_id = 'L02';
SELECT is((SELECT outcome FROM gasched_mends ORDER BY mend DESC LIMIT 1), 'draft', 'a new roster is a draft too');

SELECT * FROM finish();
ROLLBACK;
