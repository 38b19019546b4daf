-- The violations of a run, added up by rule and listed by whom they hit.

CREATE VIEW gasched_rule_costs AS
SELECT v.run_id, v.rule, v.hard, count(*) AS violations, sum(v.cost)::bigint AS cost,
       round(100 * sum(v.cost) / NULLIF(sum(sum(v.cost)) OVER (PARTITION BY v.run_id, v.hard), 0), 1)
           AS percent
FROM gasched_violations v GROUP BY v.run_id, v.rule, v.hard;
COMMENT ON VIEW gasched_rule_costs IS 'the cost of each broken rule, and its share of the hard or soft total';

CREATE VIEW gasched_student_clashes AS
SELECT v.run_id, unnest(v.student_ids) AS student_id, v.course_ids, v.slot_id, v.hard, v.message
FROM gasched_violations v WHERE v.rule = 'student_clash';
COMMENT ON VIEW gasched_student_clashes IS 'a row for each student or cohort and each clash that hits them';

CREATE FUNCTION _gasched_unmet_requests(run bigint,
    OUT student_id text, OUT subject_id text, OUT course_ids text[], OUT message text)
RETURNS SETOF record
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    SELECT unnest(v.student_ids), e.subject_id, v.course_ids, v.message
    FROM gasched_violations v
    LEFT JOIN gasched_run_events e ON e.run_id = run AND e.course_id = v.course_ids[1]
    WHERE v.run_id = run AND v.rule = 'unmet_requests';
END;
COMMENT ON FUNCTION _gasched_unmet_requests(bigint) IS 'internal: gasched_unmet_requests for one run';

CREATE VIEW gasched_unmet_requests AS
SELECT r.run_id, u.* FROM gasched_runs r, _gasched_unmet_requests(r.run_id) u;
COMMENT ON VIEW gasched_unmet_requests IS 'a row for each student or cohort and each request left unmet';

CREATE FUNCTION _gasched_small_classes(run bigint,
    OUT course_id text, OUT name text, OUT subject_id text, OUT students bigint, OUT message text)
RETURNS SETOF record
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    SELECT DISTINCT s.course_id, s.name, s.subject_id,
           (SELECT COALESCE(sum(h), 0) FROM unnest(s.headcounts) h), v.message
    FROM gasched_violations v JOIN _gasched_sittings(run) s ON s.course_id = v.course_ids[1]
    WHERE v.run_id = run AND v.rule = 'small_class';
END;
COMMENT ON FUNCTION _gasched_small_classes(bigint) IS 'internal: gasched_small_classes for one run';

CREATE VIEW gasched_small_classes AS
SELECT r.run_id, c.* FROM gasched_runs r, _gasched_small_classes(r.run_id) c;
COMMENT ON VIEW gasched_small_classes IS 'the classes likely to be cancelled for too few students';

GRANT SELECT ON gasched_rule_costs, gasched_student_clashes, gasched_unmet_requests,
    gasched_small_classes TO PUBLIC;
