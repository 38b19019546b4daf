-- What only the planner's page holds: violations, and changes since the version before.

CREATE FUNCTION _gasched_page_violations(run bigint, options jsonb, whole boolean, most_listed integer)
RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH ranked AS (
        SELECT v.*, _gasched_page_time(t.weekday, t.date, t.starts, t.ends) AS moment,
               row_number() OVER (PARTITION BY v.rule, v.hard ORDER BY v.cost DESC, v.message COLLATE "C") AS n
        FROM gasched_violations v LEFT JOIN gasched_run_slots t ON t.run_id = run AND t.slot_id = v.slot_id
        WHERE v.run_id = run AND whole AND _gasched_page_audience(options) = 'planner'
    ), rules AS (
        SELECT v.rule, v.hard, sum(v.cost) AS cost, count(*) AS count,
               jsonb_agg(jsonb_build_object('message', v.message, 'cost', v.cost, 'time', v.moment,
                                            'courses', v.course_ids || v.defence_ids, 'lecturers', v.lecturer_ids,
                                            'students', v.student_ids[:10], 'room', v.room_id) ORDER BY v.n)
                   FILTER (WHERE v.n <= most_listed) AS listed
        FROM ranked v GROUP BY v.rule, v.hard
    )
    SELECT jsonb_strip_nulls(jsonb_build_object(
        'rules', ARRAY(SELECT to_jsonb(r) FROM rules r ORDER BY r.hard DESC, r.cost DESC, r.rule COLLATE "C"),
        'broken', ARRAY(
            SELECT DISTINCT jsonb_build_object('course', unnest(v.course_ids || v.defence_ids), 'time', v.moment)
            FROM ranked v WHERE v.hard ORDER BY 1)))::text;
END;
COMMENT ON FUNCTION _gasched_page_violations(bigint, jsonb, boolean, integer) IS
    'internal: the dearest violations of each rule, and all events that break a hard one, as JSON';

CREATE FUNCTION _gasched_page_earlier(run gasched_runs, options jsonb, OUT run_id bigint, OUT label text)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF options ->> 'since' !~ '^[0-9]{1,18}$' THEN
        PERFORM @extschema@._gasched_refuse_option('since', options -> 'since', 'Give the id of a run.');
    END IF;
    SELECT e.run_id, e.label INTO run_id, label
    FROM (SELECT 1, (options ->> 'since')::bigint, 'run ' || (options ->> 'since') WHERE options ->> 'since' IS NOT NULL
          UNION ALL
          (SELECT 2, o.run_id, format('version %s of "%s" (run %s)', o.version, o.name, o.run_id)
           FROM @extschema@.gasched_publications v JOIN @extschema@.gasched_publications o USING (name)
           JOIN @extschema@.gasched_runs r ON r.run_id = o.run_id
           WHERE v.run_id = run.run_id AND o.run_id <> run.run_id AND o.version < v.version
           ORDER BY v.published_at DESC, v.name COLLATE "C", o.version DESC LIMIT 1)
          UNION ALL
          SELECT 3, r.run_id, format('its baseline, run %s', r.run_id) FROM @extschema@.gasched_runs r
          WHERE r.run_id::text = run.params ->> 'baseline' AND r.problem = run.problem
            AND r.hard_violations IS NOT NULL) e (rank, run_id, label)
    ORDER BY e.rank LIMIT 1;
END
$$;
COMMENT ON FUNCTION _gasched_page_earlier(gasched_runs, jsonb) IS
    'internal: the run to compare with: the one asked for, the version before, or the baseline';

CREATE FUNCTION _gasched_page_changes(earlier bigint, label text, run bigint, most_listed integer) RETURNS jsonb
LANGUAGE sql STABLE STRICT
BEGIN ATOMIC
    WITH changes AS MATERIALIZED (
        SELECT d.*, row_number() OVER (
                   PARTITION BY d.change
                   ORDER BY _gasched_natural(COALESCE(d.course_id, d.defence_id)), d.ordinality) AS n
        FROM gasched_diff(earlier, run) WITH ORDINALITY d
    ), kinds AS (
        SELECT d.change, count(*) AS count, jsonb_agg(jsonb_build_object(
                   'course', COALESCE(d.course_id, d.defence_id),
                   'was', jsonb_build_object(
                       'time', _gasched_page_time(d.old_weekday, d.old_date, d.old_starts, d.old_ends),
                       'day', CASE WHEN d.change = 'term_day' AND d.old_date IS NOT NULL
                                   THEN jsonb_build_array(d.old_date, d.old_weekday) END,
                       'weeks', _gasched_weeks_phrase(d.old_weeks), 'rooms', d.old_room_ids,
                       'lecturers', d.old_lecturer_ids),
                   'now', jsonb_build_object(
                       'time', _gasched_page_time(d.new_weekday, d.new_date, d.new_starts, d.new_ends),
                       'day', CASE WHEN d.change = 'term_day' AND d.new_date IS NOT NULL
                                   THEN jsonb_build_array(d.new_date, d.new_weekday) END,
                       'weeks', _gasched_weeks_phrase(d.new_weeks), 'rooms', d.new_room_ids,
                       'lecturers', d.new_lecturer_ids)) ORDER BY d.n) FILTER (WHERE d.n <= most_listed) AS listed
        FROM changes d GROUP BY d.change
    )
    SELECT jsonb_strip_nulls(jsonb_build_object(
        'since', label, 'kinds', ARRAY(SELECT to_jsonb(k) FROM kinds k ORDER BY k.change COLLATE "C")));
END;
COMMENT ON FUNCTION _gasched_page_changes(bigint, text, bigint, integer) IS
    'internal: the first changes of each kind between two runs';

CREATE FUNCTION _gasched_page_planning(run gasched_runs, options jsonb) RETURNS jsonb
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT _gasched_page_violations(run.run_id, options, true, 200)::jsonb || jsonb_strip_nulls(jsonb_build_object(
               'cause', run.message, 'hasPatterns', _gasched_has_patterns(run.run_id),
               'changes', _gasched_page_changes(e.run_id, e.label, run.run_id, 500)))
    FROM _gasched_page_earlier(run, options) e;
END;
COMMENT ON FUNCTION _gasched_page_planning(gasched_runs, jsonb) IS 'internal: what the planner''s page adds';
