-- Times real dates and exam seats in large runs:  test/server psql -qXAt -f test/bench/dates_and_seats.sql

\ir ../fixtures/large_run.sql
INSERT INTO _gasched.term_days
SELECT 910, date '2027-09-06' + 7 * (week - 1) + day - 1, week, day FROM generate_series(1, 14) week, generate_series(1, 5) day;

-- Run 911 has its 5,000 meetings as papers. A fifth are split, and 5% of the students have extra time.
INSERT INTO _gasched.runs (run_id, problem, status, hard_violations, soft_cost, params, owner)
VALUES (911, 'exam', 'feasible', 0, 0, '{}', current_user);
INSERT INTO _gasched.slots SELECT 911, slot_id, weekday, date '2027-09-05' + weekday, starts, ends FROM _gasched.slots;
INSERT INTO _gasched.rooms SELECT 911, room_id, capacity FROM _gasched.rooms;
INSERT INTO _gasched.lecturers SELECT 911, lecturer_id FROM _gasched.lecturers;
INSERT INTO _gasched.events (run_id, course_id, name, size, student_ids, headcounts, paper_minutes)
SELECT 911, course_id, name, size / 2, student_ids[:size / 2], headcounts[:size / 2], '{30,30}' FROM _gasched.events;
INSERT INTO _gasched.seats (run_id, course_id, meeting, room_id, weekday, date, starts, ends, apart, student_ids, extra_seconds)
SELECT 911, course_id, a.meeting, CASE WHEN s.nth > 20 AND course_id ~ '[05]$' THEN 'R199' ELSE a.room_id END, a.weekday,
       date '2027-09-05' + a.weekday, a.starts, a.starts + '30 min', false, array_agg(s.id ORDER BY s.nth),
       array_agg(CASE WHEN s.id ~ '[02468]1$' THEN 600 ELSE 0 END ORDER BY s.nth)
FROM _gasched.assignments a JOIN _gasched.events e USING (course_id), unnest(e.student_ids) WITH ORDINALITY s (id, nth)
WHERE e.run_id = 911 GROUP BY 2, 3, 4, 5, 6, 7;
INSERT INTO _gasched.assignments (run_id, course_id, meeting, slot_id, weekday, date, starts, ends, room_id, seats)
SELECT run_id, l.course_id, l.meeting, t.slot_id, t.weekday, date, starts, t.ends, l.room_id, cardinality(l.student_ids)
FROM _gasched.seats l JOIN _gasched.slots t USING (run_id, date, starts);
INSERT INTO _gasched.duties
SELECT 911, slot_id, room_id, 'L' || row_number() OVER (ORDER BY slot_id, room_id) % 600
FROM _gasched.assignments WHERE run_id = 911 GROUP BY slot_id, room_id;

\timing on
SELECT 'occurrences, rows', count(*) FROM gasched_occurrences WHERE run_id = 910;
SELECT 'term ics, bytes', octet_length(gasched_export(910, 'ics', '{"time_zone": "Europe/Brussels"}'));
SELECT format('SELECT %1$L, count(*) FROM gasched_%1$s WHERE run_id = 911', report)
FROM unnest('{occurrences,student_weeks,lecturer_weeks,room_use,lecturer_loads,exam_students}'::text[]) report \gexec
SELECT format('SELECT %L, octet_length(gasched_export(911, %L, %L))', concat_ws(', ', f, options, 'bytes'), f,
              options || CASE f WHEN 'ics' THEN '{"time_zone": "UTC"}' ELSE '{}' END::jsonb)
FROM unnest('{ics,html}'::text[]) f, unnest('{"{}", "{\"student\": \"S21\"}", "{\"lecturer\": \"L9\"}"}'::jsonb[]) options \gexec
