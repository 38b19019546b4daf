-- How an exam run treats its students: Kalayci and Gungor's counts CT1 to CT5, for each and in all.
-- These come from the stored rows alone, so they apply whichever rules the run had.

CREATE FUNCTION _gasched_exam_students(run bigint,
    OUT student_id text, OUT headcount integer, OUT exams bigint, OUT ct1 bigint, OUT ct2 bigint,
    OUT ct3 bigint, OUT ct4 bigint, OUT ct5 bigint, OUT most_in_a_day bigint,
    OUT shortest_break interval, OUT strain bigint)
RETURNS SETOF record
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH slots AS MATERIALIZED (
        SELECT s.slot_id, s.starts, s.ends, COALESCE(s.date - '2000-01-01', s.weekday) AS day,
               row_number() OVER (ORDER BY s.date, s.weekday, s.starts, s.ends,
                                           _gasched_natural(s.slot_id)) AS place
        FROM gasched_run_slots s WHERE s.run_id = run
    ), sat AS MATERIALIZED (
        SELECT unnest(e.student_ids) AS student_id, unnest(e.headcounts) AS headcount,
               s.day, s.place, s.starts, s.ends, row_number() OVER () AS exam,
               COALESCE(e.difficulty,
                        (SELECT (r.params #>> '{rules,difficulty_spread,neutral}')::integer
                         FROM gasched_runs r WHERE r.run_id = run), 5) AS difficulty
        FROM gasched_run_events e
        JOIN (SELECT DISTINCT a.course_id, a.slot_id FROM gasched_assignments a
              WHERE a.run_id = run) placed USING (course_id)
        JOIN slots s USING (slot_id)
        WHERE e.run_id = run
    ), pairs AS (
        SELECT a.student_id, a.difficulty + b.difficulty AS difficulty, b.day - a.day AS days,
               CASE WHEN b.day = a.day THEN LEAST(b.place - a.place, 3) + 1
                    WHEN b.day = a.day + 1 THEN 5 END AS kind,
               (b.day - a.day) * interval '24 hours' + (b.starts - a.ends) AS pause, a.exam
        FROM sat a JOIN sat b ON b.student_id = a.student_id AND (b.place, b.exam) > (a.place, a.exam)
    ), after_each AS (
        SELECT p.student_id, count(*) FILTER (WHERE p.kind = 1) AS ct1,
               count(*) FILTER (WHERE p.kind = 2) AS ct2, count(*) FILTER (WHERE p.kind = 3) AS ct3,
               count(*) FILTER (WHERE p.kind = 4) AS ct4, count(*) FILTER (WHERE p.kind = 5) AS ct5,
               count(*) FILTER (WHERE p.days = 0) + 1 AS that_day, min(p.pause) AS pause,
               sum(p.difficulty::bigint * ('{1000,8,4,2,1}'::integer[])[p.kind]) AS strain
        FROM pairs p GROUP BY p.student_id, p.exam
    )
    SELECT s.student_id, s.headcount, s.exams, COALESCE(sum(a.ct1), 0)::bigint,
           COALESCE(sum(a.ct2), 0)::bigint, COALESCE(sum(a.ct3), 0)::bigint,
           COALESCE(sum(a.ct4), 0)::bigint, COALESCE(sum(a.ct5), 0)::bigint,
           COALESCE(max(a.that_day), 1),
           CASE WHEN min(a.pause) < '0' THEN '0' ELSE justify_hours(min(a.pause)) END,
           COALESCE(sum(a.strain), 0)::bigint
    FROM (SELECT sat.student_id, max(sat.headcount) AS headcount, count(*) AS exams
          FROM sat GROUP BY sat.student_id) s
    LEFT JOIN after_each a USING (student_id)
    GROUP BY s.student_id, s.headcount, s.exams;
END;
COMMENT ON FUNCTION _gasched_exam_students(bigint) IS 'internal: gasched_exam_students for one run';

CREATE VIEW gasched_exam_students AS
SELECT r.run_id, rank() OVER (PARTITION BY r.run_id ORDER BY s.strain DESC) AS rank, s.*
FROM gasched_runs r, _gasched_exam_students(r.run_id) s WHERE r.problem = 'exam';
COMMENT ON VIEW gasched_exam_students IS
    'for each student of an exam run, how close their exams are; rank 1 is the worst off';

CREATE VIEW gasched_exam_spread AS
SELECT r.run_id, total.*
FROM gasched_runs r, LATERAL (
    SELECT COALESCE(sum(s.headcount), 0) AS students,
           COALESCE(sum(s.headcount * s.ct1), 0)::bigint AS ct1,
           COALESCE(sum(s.headcount * s.ct2), 0)::bigint AS ct2,
           COALESCE(sum(s.headcount * s.ct3), 0)::bigint AS ct3,
           COALESCE(sum(s.headcount * s.ct4), 0)::bigint AS ct4,
           COALESCE(sum(s.headcount * s.ct5), 0)::bigint AS ct5,
           max(s.most_in_a_day) AS most_in_a_day,
           COALESCE(sum(s.headcount * s.strain), 0)::bigint AS strain
    FROM _gasched_exam_students(r.run_id) s) total
WHERE r.problem = 'exam' AND r.hard_violations IS NOT NULL;
COMMENT ON VIEW gasched_exam_spread IS
    'for each exam run, how often a student has two exams at once, on one day or on consecutive days';

GRANT SELECT ON gasched_exam_students, gasched_exam_spread TO PUBLIC;
