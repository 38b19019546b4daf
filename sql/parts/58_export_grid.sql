-- The grid format: a week in plain text, for a terminal.

CREATE FUNCTION _gasched_text_width(content text) RETURNS integer
LANGUAGE sql STABLE PARALLEL SAFE
RETURN CASE
    -- Its characters are bytes, usually of UTF-8, whose first tells a wide letter well enough.
    WHEN getdatabaseencoding() = 'SQL_ASCII'
    THEN length(regexp_replace(content, E'[\\xc2-\\xf4][\\x80-\\xbf]+', '.', 'g'))
         + regexp_count(content, E'[\\xe3-\\xed\\xf0][\\x80-\\xbf]{2}')
    WHEN octet_length(content) = length(content) THEN length(content)
    -- In EUC a pattern sees that encoding's codes. Half-width kana and accented Latin are narrow.
    WHEN getdatabaseencoding() <> 'UTF8'
    THEN length(content) + regexp_count(content, E'[^[:ascii:]\\x8ea1-\\x8edf\\x8fa2a1-\\x8fabfe]')
    -- Combining marks take no column of a terminal; East Asian letters and emoji take two.
    ELSE length(regexp_replace(content, E'[\\u0300-\\u036f\\u200b-\\u200f\\ufe00-\\ufe0f]', '', 'g'))
         + regexp_count(content, E'[\\u1100-\\u115f\\u2e80-\\ua4cf\\uac00-\\ud7a3\\uf900-\\ufaff\\uff01-\\uff60'
                                  '\\U0001f300-\\U0001faff\\U00020000-\\U0003fffd]') END;
COMMENT ON FUNCTION _gasched_text_width(text) IS 'internal: the columns that text takes in a terminal';

-- Control characters would break the table, or command the terminal.
CREATE FUNCTION _gasched_one_line(content text) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN regexp_replace(content, CASE
    WHEN getdatabaseencoding() = 'SQL_ASCII' THEN E'(?:[\\x01-\\x1f\\x7f]|\\xc2[\\x80-\\x9f])+'
    WHEN left(getdatabaseencoding(), 3) IN ('WIN', 'KOI') THEN E'[\\x01-\\x1f\\x7f]+' -- letters from 0x80 on
    ELSE E'[\\x01-\\x1f\\x7f-\\x9f]+' END, ' ', 'g');
COMMENT ON FUNCTION _gasched_one_line(text) IS 'internal: text without control characters';

CREATE FUNCTION _gasched_wrap(cell text, width integer) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    lines text[] := ARRAY[]::text[];
    rest text;
    head text;
BEGIN
    FOREACH rest IN ARRAY string_to_array(COALESCE(cell, ''), E'\n') LOOP
        WHILE @extschema@._gasched_text_width(rest) > width LOOP
            head := left(rest, width);
            WHILE @extschema@._gasched_text_width(head) > width LOOP
                head := left(head, -1);
            END LOOP;
            IF getdatabaseencoding() = 'SQL_ASCII' THEN -- its characters are bytes, usually of UTF-8
                head := regexp_replace(head, E'(?<=...)[\\xc0-\\xff][\\x80-\\xbf]{0,3}$', '');
            END IF;
            head := COALESCE(substring(left(rest, length(head) + 1) FROM '^(.*[^ ]) '), head);
            lines := lines || head;
            rest := '  ' || ltrim(substr(rest, length(head) + 1));
        END LOOP;
        lines := lines || rest;
    END LOOP;
    RETURN lines;
END
$$;
COMMENT ON FUNCTION _gasched_wrap(text, integer) IS 'internal: lines broken to a width of 11 or more';

CREATE FUNCTION _gasched_text_table(cells text[], width integer) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    narrowest CONSTANT integer := 11; -- holds 08:00-09:50
    widths integer[];
    border text;
    table_row text[];
    parts text[];
BEGIN
    widths := ARRAY(
        SELECT least(width, COALESCE(max(@extschema@._gasched_text_width(l.line)), 0))
        FROM (SELECT (c.n - 1) % array_length(cells, 2) AS col, string_to_table(c.cell, E'\n') AS line
              FROM unnest(cells) WITH ORDINALITY c (cell, n)) l
        GROUP BY l.col ORDER BY l.col);
    WHILE (SELECT sum(w + 3) + 1 > width AND max(w) > narrowest FROM unnest(widths) w) LOOP
        widths := ARRAY(SELECT least(w, max(w) OVER () - 1) FROM unnest(widths) w);
    END LOOP;
    border := (SELECT '+' || string_agg(repeat('-', w + 2), '+') || '+' FROM unnest(widths) w);

    parts := ARRAY[border];
    FOREACH table_row SLICE 1 IN ARRAY cells LOOP
        parts := parts || ARRAY(
            WITH wrapped AS MATERIALIZED (
                SELECT col, @extschema@._gasched_wrap(table_row[col], widths[col]) AS lines
                FROM generate_subscripts(widths, 1) col
            ), lines AS (
                SELECT w.col, unnest(w.lines) AS line,
                       generate_series(1, (SELECT max(cardinality(a.lines)) FROM wrapped a)) AS n
                FROM wrapped w
            )
            SELECT '| ' || string_agg(concat(l.line, repeat(' ', widths[l.col]
                       - COALESCE(@extschema@._gasched_text_width(l.line), 0))), ' | ' ORDER BY l.col)
                   || ' |'
            FROM lines l GROUP BY l.n ORDER BY l.n) || border;
    END LOOP;
    RETURN array_to_string(parts, E'\n');
END
$$;
COMMENT ON FUNCTION _gasched_text_table(text[], integer) IS
    'internal: rows of cells, the first being headings, drawn as a table of at most about that width';

-- A whole run has no space for lecturers, but a defence is nothing without its committee.
CREATE FUNCTION _gasched_grid_entry(s _gasched_sitting, options jsonb, names jsonb) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN concat_ws(E'\n  ',
    _gasched_one_line(concat_ws(' ', COALESCE(s.course_id, s.defence_id, s.name),
                                '(' || NULLIF(array_to_string(s.room_ids, ', '), '') || ')')),
    _gasched_one_line(CASE WHEN COALESCE(s.course_id, s.defence_id) IS NOT NULL THEN NULLIF(s.name, s.course_id) END),
    CASE WHEN (options ?| '{student,lecturer,room,course}' OR s.defence_id IS NOT NULL)
              AND array_remove(s.lecturer_ids, options ->> 'lecturer') <> '{}'
         THEN _gasched_one_line(array_to_string(_gasched_named(s.lecturer_ids, names), ', ')) END,
    _gasched_weeks_phrase(s.weeks));
COMMENT ON FUNCTION _gasched_grid_entry(_gasched_sitting, jsonb, jsonb) IS 'internal: an event in a grid';

CREATE FUNCTION _gasched_grid_weeks(run bigint, options jsonb, width integer) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH slots AS MATERIALIZED (
        SELECT p.*, day_order[p.weekday] AS place, COALESCE(p.date - day_order[p.weekday], '-infinity') AS week
        FROM _gasched_periods(run) p, _gasched_day_order(run) day_order
    ), events AS MATERIALIZED (
        SELECT s.weekday, s.date, s.starts, s.ends, s.meeting,
               _gasched_one_line(COALESCE(s.course_id, s.defence_id, s.name)) AS id,
               concat(CASE WHEN (SELECT _gasched_has_patterns(run)) THEN _gasched_hours(s.starts, s.ends) || E'\n' END,
                      _gasched_grid_entry(s, options, (SELECT _gasched_lecturer_names(run))),
                      CASE WHEN (SELECT options ?| '{student,lecturer,room}' AND _gasched_has_seats(run))
                           THEN E'\n  to ' || _gasched_clock(s.ends) END) AS entry
        FROM _gasched_selected(run, options) s
    ), by_slot AS (
        SELECT t.week, t.weekday, t.period, t.starts,
               concat(NULLIF(_gasched_hours(t.starts, t.ends), t.period_hours) || E'\n',
                      string_agg(CASE WHEN e.starts >= t.starts THEN e.entry ELSE e.id || ' (cont.)' END,
                                 E'\n' ORDER BY e.starts, _gasched_natural(e.id), e.meeting)) AS cell
        FROM slots t JOIN events e
          ON t.weekday = e.weekday AND t.date IS NOT DISTINCT FROM e.date
         AND t.ends > e.starts AND t.starts < e.ends
        GROUP BY t.week, t.weekday, t.period, t.period_hours, t.starts, t.ends
    ), cells AS MATERIALIZED (
        SELECT b.week, b.weekday, b.period, string_agg(b.cell, E'\n' ORDER BY b.starts) AS cell
        FROM by_slot b GROUP BY b.week, b.weekday, b.period
    ), days AS MATERIALIZED (
        SELECT DISTINCT t.week, t.weekday, t.place, t.date FROM slots t
        WHERE t.week IN (SELECT c.week FROM cells c)
    ), table_rows AS (
        SELECT d.week, 0 AS period,
               'Time'::text || array_agg(_gasched_day_name(d.weekday, d.date) ORDER BY d.place) AS cells
        FROM days d GROUP BY d.week
        UNION ALL
        SELECT d.week, p.period, p.period_hours || array_agg(c.cell ORDER BY d.place)
        FROM days d JOIN (SELECT DISTINCT t.week, t.period, t.period_hours FROM slots t) p USING (week)
        LEFT JOIN cells c USING (week, weekday, period)
        GROUP BY d.week, p.period, p.period_hours
    )
    SELECT string_agg(w.drawn, E'\n\n' ORDER BY w.week)
    FROM (SELECT r.week, _gasched_text_table(array_agg(r.cells ORDER BY r.period), width) AS drawn
          FROM table_rows r GROUP BY r.week) w;
END;
COMMENT ON FUNCTION _gasched_grid_weeks(bigint, jsonb, integer) IS
    'internal: days against times, a table for each week that has events';

CREATE FUNCTION _gasched_grid_timeless(run bigint, options jsonb, width integer) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT _gasched_text_table(ARRAY[['Without a time'], [string_agg(
               _gasched_grid_entry(s, options, (SELECT _gasched_lecturer_names(run))), E'\n'
               ORDER BY _gasched_natural(s.course_id))]], width)
    FROM _gasched_sittings(run, options) s
    WHERE s.starts IS NULL AND EXISTS (SELECT FROM gasched_run_events e WHERE e.run_id = run AND e.timeless)
    HAVING count(*) > 0;
END;
COMMENT ON FUNCTION _gasched_grid_timeless(bigint, jsonb, integer) IS
    'internal: a table of the classes that need no time, or NULL';

CREATE FUNCTION _gasched_grid_staffing(run bigint, options jsonb, width integer) RETURNS text
LANGUAGE sql STABLE SET extra_float_digits = 1
BEGIN ATOMIC
    WITH taught AS (
        SELECT s.lecturer_id, string_agg(s.course, E'\n' ORDER BY _gasched_natural(s.course)) AS courses
        FROM (SELECT DISTINCT unnest(COALESCE(NULLIF(e.lecturer_ids, '{}'), '{""}')) AS lecturer_id,
                     _gasched_one_line(concat_ws(' ', e.course_id, NULLIF(e.name, e.course_id))) AS course
              FROM _gasched_sittings(run, options) e) s
        GROUP BY s.lecturer_id
    )
    SELECT _gasched_text_table('{Lecturer,Load,Courses}'::text[] || array_agg(
               ARRAY[_gasched_one_line(concat_ws(' ', COALESCE(l.lecturer_id, '(nobody)'), l.name)),
                     concat_ws(' of ', l.load, l.max_load), t.courses]
               ORDER BY _gasched_natural(l.lecturer_id)), width)
    FROM _gasched_lecturer_loads(run) l FULL JOIN taught t USING (lecturer_id)
    WHERE CASE WHEN options ? 'lecturer' THEN l.lecturer_id = options ->> 'lecturer'
               ELSE t.courses IS NOT NULL OR NOT options ?| '{student,room,course}' END
    HAVING count(*) > 0;
END;
COMMENT ON FUNCTION _gasched_grid_staffing(bigint, jsonb, integer) IS
    'internal: a table of lecturers and their courses';

CREATE FUNCTION _gasched_export_grid(run gasched_runs, options jsonb) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    width CONSTANT numeric := COALESCE((options ->> 'width')::numeric, 120);
BEGIN
    IF width NOT BETWEEN 40 AND 10000 OR width <> round(width) THEN
        PERFORM @extschema@._gasched_refuse_option('width', options -> 'width',
            'Give a whole number from 40 to 10000.');
    END IF;
    RETURN format(E'%s\nRun %s: %s\n%s',
        @extschema@._gasched_one_line(@extschema@._gasched_title(run, options)),
        run.run_id, @extschema@._gasched_outcome(run),
        COALESCE(CASE run.problem
            WHEN 'teaching' THEN @extschema@._gasched_grid_staffing(run.run_id, options, width::integer)
            ELSE NULLIF(concat_ws(E'\n\n', @extschema@._gasched_grid_weeks(run.run_id, options, width::integer),
                                  @extschema@._gasched_grid_timeless(run.run_id, options, width::integer)), '') END,
            'Nothing is scheduled.'));
END
$$;
COMMENT ON FUNCTION _gasched_export_grid(gasched_runs, jsonb) IS 'internal: the grid format';
