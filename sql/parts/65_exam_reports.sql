-- How an exam run treats its students: Kalayci and Gungor's counts CT1 to CT5, for each and in all.
-- These come from the stored rows alone, so they apply whichever rules the run had.

-- The planner takes any run to have 200 students, and would group them in a hash table that spills.
CREATE FUNCTION _gasched_exam_students(run bigint,
    OUT student_id text, OUT headcount integer, OUT exams bigint, OUT ct1 bigint, OUT ct2 bigint,
    OUT ct3 bigint, OUT ct4 bigint, OUT ct5 bigint, OUT most_in_a_day bigint,
    OUT shortest_break interval, OUT strain bigint)
RETURNS SETOF record
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET enable_hashagg = off SET jit = off
BEGIN ATOMIC
    WITH slots AS MATERIALIZED (
        SELECT s.slot_id, s.starts, s.ends, COALESCE(s.date - '2000-01-01', day_order[s.weekday]) AS day,
               row_number() OVER (ORDER BY s.date, day_order[s.weekday], s.starts)::integer AS place
        FROM gasched_run_slots s, _gasched_day_order(run) day_order WHERE s.run_id = run
    ), placed AS MATERIALIZED (
        SELECT a.course_id, COALESCE(a.meeting, 1) AS paper, s.day, s.place, s.starts,
               max(taken.place) AS last_place, max(taken.ends) AS ends
        FROM gasched_assignments a JOIN slots s USING (slot_id)
        JOIN slots taken ON taken.day = s.day AND (taken.place = s.place OR taken.place > s.place AND taken.starts < a.ends)
        WHERE a.run_id = run GROUP BY a.course_id, a.meeting, s.day, s.place, s.starts
    ), registered AS NOT MATERIALIZED (
        SELECT unnest(e.student_ids) COLLATE "C" AS student_id, unnest(e.headcounts) AS headcount,
               s.day, s.place, s.last_place, s.starts, s.ends, s.paper, e.course_id, e.joint_id,
               COALESCE(e.exact_difficulty::numeric, e.difficulty,
                        (SELECT (r.params #>> '{rules,difficulty_spread,neutral}')::integer
                         FROM gasched_runs r WHERE r.run_id = run), 5) AS difficulty
        FROM gasched_run_events e JOIN placed s USING (course_id)
        WHERE e.run_id = run
    ), sat AS (
        SELECT * FROM registered r WHERE r.joint_id IS NULL
        UNION ALL
        -- A student under several codes of a joint class sits its exam once, under the first.
        (SELECT DISTINCT ON (r.student_id, r.joint_id, r.place, r.paper) * FROM registered r WHERE r.joint_id IS NOT NULL
         ORDER BY r.student_id, r.joint_id, r.place, r.paper, r.headcount DESC, r.course_id <> r.joint_id,
                  r.course_id COLLATE "C")
    ), spaced AS MATERIALIZED (
        SELECT s.student_id, s.headcount, s.day, s.place, s.last_place, s.difficulty, row_number() OVER w AS nth,
               s.day - lag(s.day) OVER w AS days_before, lead(s.day) OVER w - s.day AS days_after,
               s.starts - lag(s.ends) OVER w AS hours_before
        FROM sat s WINDOW w AS (PARTITION BY s.student_id ORDER BY s.place)
    ), pairs AS (
        SELECT a.student_id, a.difficulty + b.difficulty AS difficulty, b.nth - a.nth + 1 AS exams,
               CASE WHEN b.day = a.day THEN LEAST(GREATEST(b.place - a.last_place, 0), 3) + 1 ELSE 5 END AS kind
        FROM spaced a JOIN spaced b ON b.student_id = a.student_id AND b.nth > a.nth AND b.day <= a.day + 1
        -- The join implies this, but most exams have no other so near and need not enter it.
        WHERE a.days_after <= 1 AND b.days_before <= 1
    ), counted AS (
        SELECT p.student_id, count(*) FILTER (WHERE p.kind = 1) AS ct1,
               count(*) FILTER (WHERE p.kind = 2) AS ct2, count(*) FILTER (WHERE p.kind = 3) AS ct3,
               count(*) FILTER (WHERE p.kind = 4) AS ct4, count(*) FILTER (WHERE p.kind = 5) AS ct5,
               max(p.exams) FILTER (WHERE p.kind < 5) AS most_in_a_day,
               sum(p.difficulty * ('{1000,8,4,2,1}'::integer[])[p.kind])::bigint AS strain
        FROM pairs p GROUP BY p.student_id
    ), students AS (
        SELECT s.student_id, max(s.headcount) AS headcount, count(*) AS exams,
               min(s.days_before * interval '24 hours' + s.hours_before) AS pause
        FROM spaced s GROUP BY s.student_id
    )
    SELECT s.student_id, s.headcount, s.exams, COALESCE(c.ct1, 0), COALESCE(c.ct2, 0), COALESCE(c.ct3, 0),
           COALESCE(c.ct4, 0), COALESCE(c.ct5, 0), COALESCE(c.most_in_a_day, 1),
           CASE WHEN s.pause < '0' THEN '0' ELSE justify_hours(s.pause) END, COALESCE(c.strain, 0)
    FROM students s LEFT JOIN counted c USING (student_id);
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
