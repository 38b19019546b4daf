-- The solution files of the benchmark formats, written from the stored run alone.

-- Refuses a run that the format could only misrepresent.
CREATE FUNCTION _gasched_check_solution(run bigint, format text) RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    needed text := CASE WHEN format IN ('itc2007-exam', 'toronto') THEN 'exam' ELSE 'course' END;
    id_pattern text := CASE format WHEN 'itc2007-ctt' THEN E'^[^ ,\t\n\r]+$' ELSE '^[0-9]{1,10}$' END;
    day_order CONSTANT integer[] := @extschema@._gasched_day_order(run);
    obstacle text;
BEGIN
    WITH rows AS (SELECT * FROM @extschema@.gasched_assignments WHERE run_id = run)
    SELECT COALESCE(
        (SELECT format('its problem is %s, not %s', problem, needed)
         FROM @extschema@.gasched_runs WHERE run_id = run AND problem <> needed),
        (SELECT format('course "%s" has no slot', min(course_id))
         FROM rows WHERE slot_id IS NULL HAVING count(*) > 0),
        (SELECT format('the exam of course "%s" has several papers, and the format has one slot for it', min(course_id))
         FROM rows WHERE meeting > 1 AND needed = 'exam' HAVING count(*) > 0),
        (SELECT format('the exam of course "%s" takes several slots, and the format has one for it', min(a.course_id))
         FROM rows a JOIN @extschema@.gasched_run_slots s USING (run_id, slot_id)
         WHERE s.run_id = run AND a.ends > s.ends AND needed = 'exam' HAVING count(*) > 0),
        (SELECT format('course "%s" has no room', min(course_id))
         FROM rows WHERE room_id IS NULL AND format <> 'toronto' HAVING count(*) > 0),
        (SELECT format(CASE format WHEN 'itc2007-ctt' THEN 'the id "%s" is not one word'
                                   ELSE 'the id "%s" is not a number' END, min(id))
         FROM rows, LATERAL (VALUES (course_id), (CASE WHEN format <> 'toronto' THEN room_id END)) v (id)
         WHERE id !~ id_pattern HAVING count(*) > 0),
        (SELECT format('course "%s" has %s rows, and the format has one line for it', course_id, count(*))
         FROM rows WHERE format NOT IN ('itc2007-ctt', 'toronto')
         GROUP BY course_id HAVING count(*) > 1 ORDER BY course_id LIMIT 1),
        (SELECT format('the courses are not numbered from 0 without a gap: %s is missing', min(n))
         FROM generate_series(0, (SELECT count(*) - 1 FROM rows)) n
         WHERE format NOT IN ('itc2007-ctt', 'toronto')
           AND NOT EXISTS (SELECT FROM rows WHERE course_id = n::text) HAVING count(*) > 0),
        -- A slot is written as its place in time. If it has a number from a file, the two must agree.
        (SELECT format('the slots are not numbered in order without a gap: %s is missing or out of place',
                       min(place) FILTER (WHERE slot_id <> place::text))
         FROM (SELECT slot_id, row_number() OVER (ORDER BY date, day_order[weekday], starts) - 1 AS place
               FROM @extschema@.gasched_run_slots WHERE run_id = run) s
         HAVING bool_and(slot_id ~ '^[0-9]+$') AND bool_or(slot_id = '0') AND bool_or(slot_id <> place::text)))
    INTO obstacle;
    IF obstacle IS NOT NULL THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('run %s cannot be written as %s: %s', run, format, obstacle),
            HINT = 'A solution file is for input from gasched_import. The format csv suits any run.';
    END IF;
END
$$;
COMMENT ON FUNCTION _gasched_check_solution(bigint, text) IS
    'internal: fails unless a run can be written in a benchmark''s format';

CREATE FUNCTION _gasched_export_solution(run_id bigint, format text) RETURNS text
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT @extschema@._gasched_check_solution($1, format);

    WITH slots AS MATERIALIZED (
        SELECT slot_id,
               row_number() OVER (ORDER BY date, day_order[weekday], starts) - 1 AS number,
               dense_rank() OVER (ORDER BY date, day_order[weekday]) - 1 AS day,
               row_number() OVER (PARTITION BY date, weekday ORDER BY starts) - 1 AS period
        FROM @extschema@.gasched_run_slots s, @extschema@._gasched_day_order($1) day_order
        WHERE s.run_id = $1
    ), lines AS (
        SELECT DISTINCT a.course_id COLLATE "C" AS course_id, a.meeting, s.number,
               CASE format
                   WHEN 'itc2007-ctt' THEN concat_ws(' ', a.course_id, a.room_id, s.day, s.period)
                   WHEN 'itc2007-exam' THEN concat_ws(', ', s.number, a.room_id)
                   WHEN 'toronto' THEN concat_ws(' ', a.course_id, s.number)
                   ELSE concat_ws(' ', s.number, a.room_id)
               END AS line
        FROM @extschema@.gasched_assignments a JOIN slots s USING (slot_id) WHERE a.run_id = $1
    )
    SELECT COALESCE(string_agg(line || chr(10), '' ORDER BY length(course_id), course_id, number,
                               line COLLATE "C"), '')
    FROM lines;
$$;
COMMENT ON FUNCTION _gasched_export_solution(bigint, text) IS
    'internal: a run as the solution file of a benchmark format';
