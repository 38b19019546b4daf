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

CREATE VIEW gasched_unmet_requests AS
SELECT v.run_id, unnest(v.student_ids) AS student_id, v.course_ids, v.message
FROM gasched_violations v WHERE v.rule = 'unmet_requests';
COMMENT ON VIEW gasched_unmet_requests IS 'a row for each student or cohort and each request left unmet';

CREATE VIEW gasched_small_classes AS
SELECT v.run_id, unnest(v.course_ids) AS course_id, v.message
FROM gasched_violations v WHERE v.rule = 'small_class';
COMMENT ON VIEW gasched_small_classes IS 'the classes likely to be cancelled for too few students';

GRANT SELECT ON gasched_rule_costs, gasched_student_clashes, gasched_unmet_requests,
    gasched_small_classes TO PUBLIC;
