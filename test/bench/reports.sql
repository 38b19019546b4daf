-- Times the reports and exports of a large run:  test/server psql -qXAt -f test/bench/reports.sql

\ir ../fixtures/large_run.sql
\set term '"time_zone": "Europe/Brussels", "term_start": "2027-09-06", "term_end": "2027-12-17"'
\timing on
SELECT 'student weeks, rows', count(*) FROM gasched_student_weeks WHERE run_id = 910;
SELECT 'room use, rows', count(*) FROM gasched_room_use WHERE run_id = 910;
SELECT 'room supply, rows', count(*) FROM gasched_room_supply(910);
SELECT 'loads, rows', count(*) FROM gasched_lecturer_loads WHERE run_id = 910;
SELECT format('SELECT %L, octet_length(gasched_export(910, %L, %L))',
              concat_ws(', ', f, options ->> 'student', 'bytes'), f,
              options || CASE f WHEN 'ics' THEN '{' || :'term' || '}' ELSE '{}' END::jsonb)
FROM unnest('{grid,csv,ics,html}'::text[]) f, (VALUES ('{}'::jsonb), ('{"student": "S9"}')) o (options) \gexec
