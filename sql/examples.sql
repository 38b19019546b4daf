-- Each problem, end to end. Only what holds on every platform is printed.
CREATE EXTENSION gasched;

CREATE FUNCTION solve(example text, OUT events bigint, OUT problem text, OUT hard_violations bigint,
                      OUT costs_add_up boolean)
LANGUAGE plpgsql AS $$
DECLARE
    run bigint;
BEGIN
    SELECT min(run_id), count(DISTINCT coalesce(course_id, defence_id)) INTO run, events
    FROM gasched_run(gasched_example(example, example) || '{"seed": 1, "work": 200000}');
    SELECT r.problem, r.hard_violations,
           r.soft_cost = (SELECT coalesce(sum(v.cost), 0) FROM gasched_violations v WHERE v.run_id = run)
    INTO problem, hard_violations, costs_add_up
    FROM gasched_runs r WHERE r.run_id = run;
END
$$;

SELECT * FROM solve('course');
SELECT * FROM solve('demand');
SELECT * FROM solve('exam');
SELECT * FROM solve('teaching');
SELECT * FROM solve('defence');

DROP EXTENSION gasched;
