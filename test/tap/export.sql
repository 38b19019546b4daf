-- Options and the grid. The formats that need a parser are in test/live/test_export_*.py.
BEGIN;
SELECT plan(55);
\ir ../fixtures/stored_runs.sql

SELECT throws_ok(format('SELECT gasched_export(%L, %L, %L)', run, format, options), state, message, message)
FROM (VALUES
    (900, 'csv', '{}', '42704', 'run 900 does not exist'),
    (NULL, 'csv', '{}', '42704', 'run NULL does not exist'),
    (905, 'csv', '{}', '55000', 'run 905 has no timetable'),
    (901, 'pdf', '{}', '22023', 'unknown export format "pdf"'),
    (901, NULL, '{}', '22023', 'unknown export format ""'),
    (901, 'csv', '[]', '22023', 'export options must be a JSON object'),
    (901, 'csv', '{"rom": "R2"}', '22023', 'unknown option "rom" for export format "csv"'),
    (901, 'csv', '{"width": 80}', '22023', 'unknown option "width" for export format "csv"'),
    (901, 'toronto', '{"room": "R2"}', '22023', 'unknown option "room" for export format "toronto"'),
    (901, 'csv', '{"student": null}', '22023', 'invalid value for export option "student": null'),
    (901, 'csv', '{"student": "S7"}', '42704', 'run 901 has no student "S7"'),
    (901, 'csv', '{"lecturer": 9}', '42704', 'run 901 has no lecturer "9"'),
    (902, 'csv', '{"room": "Hall"}', '42704', 'run 902 has no room "Hall"'),
    (901, 'csv', '{"course": "GEO"}', '42704', 'run 901 has no course "GEO"'),
    (901, 'csv', '{"delimiter": "x"}', '22023', 'invalid value for export option "delimiter": "x"'),
    (901, 'csv', '{"bom": "yes"}', '22023', 'invalid value for export option "bom": "yes"'),
    (901, 'grid', '{"width": 3}', '22023', 'invalid value for export option "width": 3'),
    (901, 'grid', '{"width": 80.5}', '22023', 'invalid value for export option "width": 80.5'),
    (901, 'html', '{"view": "day"}', '22023', 'invalid value for export option "view": "day"'),
    (901, 'html', '{"audience": "all"}', '22023', 'invalid value for export option "audience": "all"'),
    (901, 'html', '{"audience": "planner", "student": "s7"}', '22023', 'invalid value for export option "audience": "planner"'),
    (901, 'html', '{"audience": "public", "since": 901}', '22023', 'invalid value for export option "since": 901'),
    (901, 'html', '{"since": 1.5}', '22023', 'invalid value for export option "since": 1.5'),
    (901, 'html', '{"since": 902}', '22023', 'run 902 solves the exam problem and run 901 the course problem'),
    (901, 'svg', '{"runs": [1.5]}', '22023', 'invalid value for export option "runs": 1.5'),
    (901, 'svg', '{"runs": [905]}', '55000', 'run 905 has no timetable'),
    (901, 'svg', '{"labels": ["a", "b"]}', '22023', 'invalid value for export option "labels": ["a", "b"]'),
    (903, 'ics', '{}', '0A000', 'run 903 assigns lecturers, and has no times for a calendar'),
    (902, 'ics', '{}', '22023', 'export option "time_zone" is missing'),
    (902, 'ics', '{"time_zone": "CET"}', '22023', 'invalid value for export option "time_zone": "CET"'),
    (901, 'ics', '{"time_zone": "UTC"}', '22023', 'export option "term_start" is missing'),
    (901, 'ics', '{"time_zone": "UTC", "term_start": "2027-02-30"}', '22023',
     'invalid value for export option "term_start": "2027-02-30"'),
    (901, 'ics', '{"time_zone": "UTC", "term_start": "01/02/2027"}', '22023',
     'invalid value for export option "term_start": "01/02/2027"'),
    (901, 'ics', '{"time_zone": "UTC", "term_start": "2027-02-03", "term_end": "2027-02-02"}', '22023',
     'invalid value for export option "term_end": "2027-02-02"'),
    (902, 'ics', '{"time_zone": "UTC", "holidays": [["2027-02-03", "2027-02-02"]]}', '22023',
     'invalid value for export option "holidays": ["2027-02-03", "2027-02-02"]'),
    (902, 'ics', '{"time_zone": "UTC", "holidays": [[]]}', '22023', 'invalid value for export option "holidays": []')
) refused (run, format, options, state, message);

CREATE FUNCTION pg_temp.refusal(options jsonb, OUT hint text, OUT context text) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM gasched_export(901, 'ics', options);
EXCEPTION WHEN invalid_parameter_value THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT, context = PG_EXCEPTION_CONTEXT;
END
$$;
SELECT ok(hint LIKE 'Give a date%' AND context !~ '_gasched', 'an error has its hint, and names no internal function')
FROM pg_temp.refusal('{"time_zone": "UTC", "term_start": "soon"}');

SELECT is(gasched_export(901, 'grid'), $$Course timetable
Run 901: 1 hard violation, soft cost 40
+-------------+-------------+------------------+-------------+
| Time        | Monday      | Tuesday          | Friday      |
+-------------+-------------+------------------+-------------+
| 09:00-10:00 | ALG (R10)   | EVEN (R2)        | 08:30-09:45 |
|             |   Algebra   |   even weeks 2-8 | ALG (R10)   |
|             |             | ODD (R2)         |   Algebra   |
|             |             |   Odd lab        |             |
|             |             |   odd weeks 1-7  |             |
+-------------+-------------+------------------+-------------+
| 10:00-11:00 | ALG (cont.) |                  |             |
|             | WEB         |                  |             |
|             |   Online    |                  |             |
+-------------+-------------+------------------+-------------+$$,
    'a week, with a long meeting and a day whose times differ');
SELECT is(gasched_export(901, 'GRID', NULL), gasched_export(901, 'grid', '{"width": null}'),
    'letter case and null options change nothing');
SELECT is(gasched_export(903, 'grid', '{"lecturer": "L1", "title": "Autumn"}'), $$Autumn
Run 903: optimal, no hard violation, soft cost 0
+-------------------+--------+--------------+
| Lecturer          | Load   | Courses      |
+-------------------+--------+--------------+
| L1 First Lecturer | 4 of 8 | ALG Algebra  |
|                   |        | GEO Geometry |
+-------------------+--------+--------------+$$, 'a teaching run lists lecturers');
SELECT is(regexp_count(gasched_export(902, 'grid'), '\| Time'), 2, 'dated runs have a table for each week');
SELECT doesnt_match(gasched_export(901, 'grid', '{"student": "s8"}'), 'ALG|ODD', 'one student''s grid has no more');
SELECT matches(gasched_export(901, 'grid', options), 'Nothing is scheduled', 'an empty week for ' || options::text)
FROM unnest(ARRAY['{"room": "Hall"}', '{"student": "s9"}', '{"room": "R2", "course": "ALG"}']::jsonb[]) options;

SELECT is(_gasched_weeks_phrase(weeks), phrase, phrase)
FROM (VALUES ('{4}'::integer[], 'week 4'), ('{1,2,3,9,11,12}', 'weeks 1-3, 9, 11-12'), ('{1,3}', 'weeks 1, 3'),
             ('{1,3,5,9}', 'weeks 1, 3, 5, 9'), ('{2,4,6,8,10}', 'even weeks 2-10')) w (weeks, phrase);

UPDATE _gasched.events SET name = E'Two\nlines\e[2J ' || repeat('x', 50) || repeat(U&' \6570\5B66', 9)
WHERE run_id = 901 AND course_id = 'ALG';
CREATE TEMPORARY TABLE drawn AS
SELECT line FROM string_to_table(gasched_export(901, 'grid', '{"course": "ALG", "width": 70}'), E'\n') line
OFFSET 2;
SELECT is_empty($$SELECT * FROM drawn WHERE line ~ '[[:cntrl:]]'$$, 'control characters never reach a terminal');
SELECT is((SELECT array_agg(DISTINCT length(line) + regexp_count(line, U&'[\6570\5B66]')) FROM drawn), '{69}',
    'long and wide names wrap to one width');
SELECT is((SELECT sum(regexp_count(line, U&'[x\6570]')) FROM drawn), 118::bigint, 'and lose no letter');

CREATE TEMPORARY VIEW exported AS
SELECT f, gasched_export(902, f, CASE f WHEN 'ics' THEN '{"time_zone": "Asia/Jakarta"}'::jsonb END)
FROM unnest('{grid,html,svg,ics,csv}'::text[]) f
UNION ALL SELECT f, gasched_export(903, f) FROM unnest('{grid,html}'::text[]) f;
UPDATE _gasched.events SET credits = 2.25 WHERE run_id = 903;
CREATE TEMPORARY TABLE usual AS TABLE exported;
SET LOCAL extra_float_digits = -15;
SET LOCAL DateStyle = 'German';
SET LOCAL IntervalStyle = 'iso_8601';
SET LOCAL TimeZone = 'America/St_Johns';
SET LOCAL standard_conforming_strings = off;
DISCARD PLANS;
SELECT bag_eq('TABLE exported', 'TABLE usual', 'the session''s settings change no export');

SELECT matches(gasched_export(901, 'svg', jsonb_build_object('labels', ARRAY['Two' || chr(10) || 'lines'])),
               '>Two lines<', 'a label with a line break is shown whole');

SELECT * FROM finish();
ROLLBACK;
