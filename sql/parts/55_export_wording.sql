-- Wording and layout that the export formats share. None of it follows the session's
-- DateStyle, lc_time or collation, so one run gives one file everywhere.

CREATE FUNCTION _gasched_clock(moment time) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN left(moment::text, 5);
COMMENT ON FUNCTION _gasched_clock(time) IS 'internal: a time as 08:00';

CREATE FUNCTION _gasched_hours(starts time, ends time) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN _gasched_clock(starts) || '-' || _gasched_clock(ends);
COMMENT ON FUNCTION _gasched_hours(time, time) IS 'internal: two times as 08:00-09:50';

CREATE FUNCTION _gasched_day_name(weekday integer, day date DEFAULT NULL) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN COALESCE(to_char(day::timestamp, 'Dy YYYY-MM-DD'),
                ('{Monday,Tuesday,Wednesday,Thursday,Friday,Saturday,Sunday}'::text[])[weekday]);
COMMENT ON FUNCTION _gasched_day_name(integer, date) IS 'internal: Monday, or Mon 2027-01-11';

CREATE FUNCTION _gasched_weeks_phrase(weeks integer[]) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE
BEGIN ATOMIC
    SELECT CASE WHEN sum(r.n) = 1 THEN 'week ' || min(r.low)
                WHEN sum(r.n) > 3 AND count(DISTINCT r.low % 2) = 1
                     AND max(r.n) = 1 AND max(r.high) - min(r.low) = 2 * (count(*) - 1)
                THEN format('%s weeks %s-%s', CASE min(r.low) % 2 WHEN 1 THEN 'odd' ELSE 'even' END,
                            min(r.low), max(r.high))
                ELSE 'weeks ' || string_agg(concat_ws('-', r.low, NULLIF(r.high, r.low)), ', '
                                            ORDER BY r.low) END
    FROM (SELECT min(w.week) AS low, max(w.week) AS high, count(*) AS n
          FROM (SELECT week, week - row_number() OVER (ORDER BY week) AS stretch
                FROM unnest(weeks) week) w
          GROUP BY w.stretch) r;
END;
COMMENT ON FUNCTION _gasched_weeks_phrase(integer[]) IS 'internal: weeks 1-6, 9, or odd weeks 1-13';

CREATE FUNCTION _gasched_lecturer_names(run bigint) RETURNS jsonb
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT COALESCE(jsonb_object_agg(l.lecturer_id, l.name), '{}')
    FROM gasched_run_lecturers l WHERE l.run_id = run AND l.name IS NOT NULL;
END;
COMMENT ON FUNCTION _gasched_lecturer_names(bigint) IS 'internal: the names of a run''s lecturers, by id';

-- The id stays, as it is often what the door says.
CREATE FUNCTION _gasched_room_names(run bigint) RETURNS jsonb
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT COALESCE(jsonb_object_agg(r.room_id, format('%s (%s)', r.name, r.room_id)), '{}')
    FROM gasched_run_rooms r WHERE r.run_id = run AND r.name <> r.room_id;
END;
COMMENT ON FUNCTION _gasched_room_names(bigint) IS 'internal: a run''s rooms that have names, as Great Hall (A1), by id';

CREATE FUNCTION _gasched_named(ids text[], names jsonb) RETURNS text[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ARRAY(SELECT COALESCE(names ->> id, id) FROM unnest(ids) id);
COMMENT ON FUNCTION _gasched_named(text[], jsonb) IS 'internal: ids as names, where they have one';

CREATE FUNCTION _gasched_title(run gasched_runs, options jsonb) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN COALESCE(options ->> 'title', concat_ws(', ',
    CASE run.problem WHEN 'teaching' THEN 'Teaching assignment'
                     ELSE initcap(run.problem) || ' timetable' END,
    'student ' || (options ->> 'student'),
    'lecturer ' || COALESCE(_gasched_lecturer_names(run.run_id) ->> (options ->> 'lecturer'),
                            options ->> 'lecturer'),
    'room ' || COALESCE(_gasched_room_names(run.run_id) ->> (options ->> 'room'), options ->> 'room'),
    'course ' || (options ->> 'course')));
COMMENT ON FUNCTION _gasched_title(gasched_runs, jsonb) IS 'internal: the heading of an export';

CREATE FUNCTION _gasched_outcome(run gasched_runs) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN concat_ws(', ', NULLIF(run.status, 'violations'),
    CASE run.hard_violations WHEN 0 THEN 'no hard violation' WHEN 1 THEN '1 hard violation'
                             ELSE run.hard_violations || ' hard violations' END,
    'soft cost ' || run.soft_cost);
COMMENT ON FUNCTION _gasched_outcome(gasched_runs) IS 'internal: a run''s status and costs, in words';

-- XML has no way to write most control characters, nor U+FFFE and U+FFFF.
CREATE FUNCTION _gasched_markup(content text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN replace(replace(replace(replace(
    regexp_replace(content, E'[\\u0001-\\u001f\\ufffe\\uffff]', ' ', 'g'),
    '&', '&amp;'), '<', '&lt;'), '>', '&gt;'), '"', '&quot;');
COMMENT ON FUNCTION _gasched_markup(text) IS 'internal: text that stays text in HTML and SVG';

-- Days need not have the same slots, but a table needs the same rows. So the commonest times that
-- do not overlap become the periods, and any other slot joins the period that it overlaps most.
CREATE FUNCTION _gasched_periods(run bigint)
RETURNS TABLE (slot_id text, weekday integer, date date, starts time, ends time,
               period integer, period_hours text)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    candidate record;
    taken numrange[] := ARRAY[]::numrange[];
BEGIN
    FOR candidate IN
        SELECT numrange(extract(epoch FROM t.starts), extract(epoch FROM t.ends)) AS span
        FROM @extschema@._gasched_divisions(run, 60) t
        GROUP BY 1 ORDER BY count(*) DESC, 1
    LOOP
        IF NOT candidate.span && ANY (taken) THEN
            taken := taken || candidate.span;
        END IF;
    END LOOP;
    taken := ARRAY(SELECT unnest(taken) ORDER BY 1);

    RETURN QUERY
    SELECT t.slot_id, t.weekday, t.date, t.starts, t.ends, t.period,
           to_char(make_interval(secs => lower(taken[t.period])), 'HH24:MI-')
           || to_char(make_interval(secs => upper(taken[t.period])), 'HH24:MI')
    FROM (SELECT s.*, (SELECT p FROM generate_subscripts(taken, 1) p
                       ORDER BY least(upper(taken[p]), extract(epoch FROM s.ends))
                                - greatest(lower(taken[p]), extract(epoch FROM s.starts)) DESC, p
                       LIMIT 1) AS period
          FROM @extschema@._gasched_divisions(run, 60) s) t;
END
$$;
COMMENT ON FUNCTION _gasched_periods(bigint) IS 'internal: the row of a printed week for each slot or hour of a run';
