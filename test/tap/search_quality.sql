-- Each search must reach a cost under a fixed budget. A threshold lies above the costs of several
-- seeds, and well below that of the first valid timetable, which a broken search would return.
BEGIN;
SELECT plan(12);
SET LOCAL client_min_messages = error;
\i test/bench/university.sql

CREATE TEMPORARY TABLE searches (name text, params jsonb, threshold bigint);
INSERT INTO searches VALUES
    ('course', pg_temp.generate_university('weekly', 'course', 800, 100, 8, 1) || '{"work": 1000000}', 8200),
    ('requests', gasched_example('demand', 'demand')
                 || '{"work": 1000000, "default_rules": false, "rules": {"unmet_requests": 50, "preference": 20}}', 350),
    ('exam', gasched_example('exam', 'exam')
             || '{"work": 1000000, "tables": {"exam_papers": null, "exam_accommodations": null, "invigilators": null}}', 47000),
    ('office', '{"problem": "exam", "schema": "exam", "work": 500000}', 55000),
    ('teaching', gasched_example('teaching', 'teaching') || '{"work": 300000}', 77),
    ('defence', gasched_example('defence', 'defence') || '{"work": 300000}', 1690);
UPDATE teaching.lecturers SET min_load = 8, max_load = 16;

CREATE FUNCTION cost_of(params jsonb) RETURNS bigint
LANGUAGE sql AS $$
    SELECT count(*) FROM gasched_run(params || '{"seed": 1, "workers": 1}');
    SELECT CASE hard_violations WHEN 0 THEN soft_cost END FROM gasched_runs ORDER BY run_id DESC LIMIT 1;
$$;

SELECT cmp_ok(cost_of(params), '<=', threshold, name || ' reaches its threshold') FROM searches;
SELECT cmp_ok(cost_of(params || '{"work": 1}'), '>', threshold, name || ' does not without a search') FROM searches;

SELECT * FROM finish();
ROLLBACK;
