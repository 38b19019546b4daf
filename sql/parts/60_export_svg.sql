-- The svg format: the history of one search, or of several side by side on one scale.

-- An axis. Costs often fall by orders of magnitude in the first generations; then it is logarithmic,
-- in 1 + value so that it can show a cost of 0.
CREATE TYPE _gasched_axis AS (low numeric, high numeric, logarithmic boolean, ticks numeric[]);
COMMENT ON TYPE _gasched_axis IS 'internal: an axis of a chart';

CREATE FUNCTION _gasched_axis_over(low numeric, high numeric, least_step numeric, may_log boolean)
RETURNS _gasched_axis
LANGUAGE plpgsql IMMUTABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    span CONSTANT numeric := COALESCE(NULLIF(high - low, 0), NULLIF(abs(high), 0) / 10, 1);
    step numeric;
    ticks numeric[];
BEGIN
    IF may_log AND low >= 0 AND high > 30 * (low + 1) THEN
        ticks := ARRAY(SELECT round(10::numeric ^ p) FROM generate_series(
            floor(log(greatest(low, 1))), ceil(log(high))) p);
        IF low < 10 THEN
            ticks[1] := 0;
        END IF;
        RETURN ROW(ticks[1], ticks[cardinality(ticks)], true, ticks);
    END IF;
    SELECT greatest(min(s.step), least_step) INTO step
    FROM (SELECT trim_scale(m * ('1e' || floor(log(span / 5)))::numeric) AS step
          FROM unnest('{1,2,5,10}'::numeric[]) m) s
    WHERE s.step >= span / 5;
    ticks := ARRAY(SELECT trim_scale(t * step) FROM generate_series(
        floor(low / step), greatest(ceil(high / step), floor(low / step) + 1)) t);
    RETURN ROW(ticks[1], ticks[cardinality(ticks)], false, ticks);
END
$$;
COMMENT ON FUNCTION _gasched_axis_over(numeric, numeric, numeric, boolean) IS
    'internal: an axis with round ticks that covers a range';

CREATE FUNCTION _gasched_axis_place(axis _gasched_axis, value numeric, start numeric, length numeric)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN round(start + length * CASE WHEN axis.logarithmic
    THEN ln((1 + value) / (1 + axis.low)) / ln((1 + axis.high) / (1 + axis.low))
    ELSE (value - axis.low) / (axis.high - axis.low) END, 1);
COMMENT ON FUNCTION _gasched_axis_place(_gasched_axis, numeric, numeric, numeric) IS
    'internal: where a value lies on an axis that is drawn from start over length';

CREATE FUNCTION _gasched_tick_label(value numeric) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE SET extra_float_digits = 1
RETURN CASE WHEN value = 0 THEN '0'
            WHEN abs(value) >= 1e9 AND value % 1e7 = 0 THEN trim_scale(value / 1e9) || 'G'
            WHEN abs(value) >= 1e6 AND value % 1e4 = 0 THEN trim_scale(value / 1e6) || 'M'
            WHEN abs(value) >= 1e4 AND value % 1e3 = 0 THEN trim_scale(value / 1e3) || 'k'
            ELSE value::double precision::text END;
COMMENT ON FUNCTION _gasched_tick_label(numeric) IS 'internal: a round number, written short';

CREATE FUNCTION _gasched_curve(run bigint, x_name text, y_name text, OUT generation bigint,
    OUT x numeric, OUT best numeric, OUT mean numeric, OUT worst numeric, OUT invalid boolean)
RETURNS SETOF record LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT h.generation, CASE x_name WHEN 'seconds' THEN h.seconds::numeric ELSE h.generation END,
           CASE y_name WHEN 'fitness' THEN h.best_fitness::numeric ELSE h.best_cost END,
           CASE y_name WHEN 'cost' THEN h.mean_cost::numeric END,
           CASE y_name WHEN 'cost' THEN h.worst_cost END, h.hard_violations > 0
    FROM gasched_history h WHERE h.run_id = run;
END;
COMMENT ON FUNCTION _gasched_curve(bigint, text, text) IS 'internal: the points of a run''s chart';

-- The plot is 330 by 200, with its top left corner at the origin.
CREATE FUNCTION _gasched_svg_panel(run gasched_runs, label text, x_name text, y_name text,
                                   x_axis _gasched_axis, y_axis _gasched_axis) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH points AS (
        SELECT c.generation AS n, c.invalid, _gasched_axis_place(x_axis, c.x, 0, 330) AS x,
               _gasched_axis_place(x_axis, lead(c.x, 1, c.x) OVER (ORDER BY c.generation), 0, 330) AS next_x,
               _gasched_axis_place(y_axis, c.best, 200, -200) AS best,
               _gasched_axis_place(y_axis, c.mean, 200, -200) AS mean,
               _gasched_axis_place(y_axis, c.worst, 200, -200) AS worst
        FROM _gasched_curve(run.run_id, x_name, y_name) c
    )
    SELECT concat_ws(E'\n',
        format('<text y="-30" font-size="13" font-weight="600" fill="#1b2430">%s</text>',
               _gasched_markup(concat((_gasched_wrap(label, 42))[1],
                                      CASE WHEN _gasched_text_width(label) > 42 THEN '...' END))),
        format('<text y="-13">%s</text>', _gasched_markup(_gasched_outcome(run))),
        '<rect height="200" fill="#fbe3df" width="' || max(p.next_x) FILTER (WHERE p.invalid) || '"/>',
        (SELECT string_agg(format('<path d="M0 %1$sh330" stroke="#dde2e8"/>'
                                  '<text x="-6" y="%1$s" dy="4" text-anchor="end">%2$s</text>',
                _gasched_axis_place(y_axis, t, 200, -200), _gasched_tick_label(t)), E'\n')
         FROM unnest(y_axis.ticks) t),
        (SELECT string_agg(format('<path d="M%1$s 200v4" stroke="#8994a1"/>'
                                  '<text x="%1$s" y="216" text-anchor="middle">%2$s</text>',
                _gasched_axis_place(x_axis, t, 0, 330), _gasched_tick_label(t)), E'\n')
         FROM unnest(x_axis.ticks) t),
        '<path d="M0 200h330" stroke="#8994a1"/>',
        format('<text x="165" y="233" text-anchor="middle">%s</text>', x_name),
        format('<text transform="translate(-52 100) rotate(-90)" text-anchor="middle">%s%s</text>',
               CASE y_name WHEN 'cost' THEN 'soft cost' ELSE y_name END,
               CASE WHEN y_axis.logarithmic THEN ' (log scale)' END),
        '<polyline class="worst" fill="none" stroke="#aab4c0" stroke-dasharray="2 2" points="'
            || string_agg(p.x || ',' || p.worst, ' ' ORDER BY p.n) || '"/>',
        '<polyline class="mean" fill="none" stroke="#d9822b" stroke-linejoin="round" points="'
            || string_agg(p.x || ',' || p.mean, ' ' ORDER BY p.n) || '"/>',
        '<polyline class="best" fill="none" stroke="#1f5fa8" stroke-width="2" stroke-linejoin="round"'
            ' points="' || string_agg(p.x || ',' || p.best, ' ' ORDER BY p.n) || '"/>',
        COALESCE('<circle r="3" fill="#1f5fa8" cx="' || (array_agg(p.x ORDER BY p.n DESC))[1]
                 || '" cy="' || (array_agg(p.best ORDER BY p.n DESC))[1] || '"/>',
                 '<text x="165" y="90" text-anchor="middle">This run has no search history.</text>'))
    FROM points p;
END;
COMMENT ON FUNCTION _gasched_svg_panel(gasched_runs, text, text, text, _gasched_axis, _gasched_axis) IS
    'internal: the chart of one run';

CREATE FUNCTION _gasched_svg_legend(y_name text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN '<path d="M0 -4h16" stroke="#1f5fa8" stroke-width="2"/><text x="20">best</text>'
    || '<rect x="55" y="-10" width="16" height="11" fill="#fbe3df"/><text x="75">hard rules broken</text>'
    || CASE y_name WHEN 'cost' THEN
       '<path d="M190 -4h16" stroke="#d9822b"/><text x="210">mean</text>'
       '<path d="M253 -4h16" stroke="#aab4c0" stroke-dasharray="2 2"/><text x="273">worst</text>'
       ELSE '' END;
COMMENT ON FUNCTION _gasched_svg_legend(text) IS 'internal: the key to a chart';

CREATE FUNCTION _gasched_option_runs(first_run bigint, options jsonb) RETURNS bigint[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    runs bigint[] := ARRAY[first_run];
    other jsonb;
BEGIN
    FOR other IN SELECT jsonb_array_elements(NULLIF(options -> 'runs', 'null')) LOOP
        IF other::text !~ '^[0-9]{1,18}$' THEN
            PERFORM @extschema@._gasched_refuse_option('runs', other, 'Give the ids of runs, such as [2, 3].');
        ELSIF other::bigint <> ALL (runs) THEN
            runs := runs || (@extschema@._gasched_reported_run(other::bigint)).run_id;
        END IF;
    END LOOP;
    IF jsonb_array_length(NULLIF(options -> 'labels', 'null')) <> cardinality(runs) THEN
        PERFORM @extschema@._gasched_refuse_option('labels', options -> 'labels',
            format('Give one label for each of the runs %s.', array_to_string(runs, ', ')));
    END IF;
    RETURN runs;
END
$$;
COMMENT ON FUNCTION _gasched_option_runs(bigint, jsonb) IS 'internal: the runs that a chart shows';

CREATE FUNCTION _gasched_export_svg(run gasched_runs, options jsonb) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    panel_width CONSTANT integer := 420;
    panel_height CONSTANT integer := 295;
    x_name CONSTANT text := @extschema@._gasched_option_choice(options, 'x', '{generation,seconds}');
    y_name CONSTANT text := @extschema@._gasched_option_choice(options, 'y', '{cost,fitness}');
    runs CONSTANT bigint[] := @extschema@._gasched_option_runs(run.run_id, options);
    across CONSTANT integer := CASE cardinality(runs) WHEN 4 THEN 2 ELSE least(cardinality(runs), 3) END;
    title CONSTANT text := @extschema@._gasched_markup(options ->> 'title');
    top CONSTANT integer := CASE WHEN title IS NULL THEN 0 ELSE 30 END;
    bottom CONSTANT integer := top + (cardinality(runs) + across - 1) / across * panel_height;
    shown @extschema@.gasched_runs;
    y_axis @extschema@._gasched_axis;
    most_x numeric;
    panels text := '';
BEGIN
    SELECT (@extschema@._gasched_axis_over(COALESCE(min(least(c.best, c.mean)), 0),
                COALESCE(max(greatest(c.best, c.worst, c.mean)), 0),
                CASE y_name WHEN 'cost' THEN 1 END, y_name = 'cost')).*
    INTO y_axis FROM unnest(runs) id, @extschema@._gasched_curve(id, x_name, y_name) c;

    FOR n IN 1 .. cardinality(runs) LOOP
        shown := @extschema@._gasched_reported_run(runs[n]);
        -- Seconds compare between algorithms, so they share a scale; generations do not.
        SELECT COALESCE(max(c.x), 0) INTO most_x
        FROM unnest(runs) id, @extschema@._gasched_curve(id, x_name, y_name) c
        WHERE x_name = 'seconds' OR id = shown.run_id;
        panels := panels || format(E'<g class="run" transform="translate(%s %s)">\n%s\n</g>\n',
            70 + (n - 1) % across * panel_width, top + 50 + (n - 1) / across * panel_height,
            @extschema@._gasched_svg_panel(shown,
                COALESCE(@extschema@._gasched_one_line(options -> 'labels' ->> (n - 1)),
                         concat_ws(', ', 'Run ' || shown.run_id, shown.params ->> 'algorithm')),
                x_name, y_name,
                @extschema@._gasched_axis_over(0, most_x, CASE x_name WHEN 'generation' THEN 1 END, false),
                y_axis));
    END LOOP;

    RETURN concat_ws(E'\n',
        format('<svg xmlns="http://www.w3.org/2000/svg" width="%1$s" height="%2$s" viewBox="0 0 %1$s %2$s"'
               ' role="img" font-family="system-ui, sans-serif" font-size="11" fill="#55606e">',
               across * panel_width, bottom + 22),
        format('<title>%s</title>', COALESCE(title, 'Search history')),
        '<rect width="100%" height="100%" fill="#fff"/>',
        '<text x="70" y="24" font-size="16" font-weight="600" fill="#1b2430">' || title || '</text>',
        panels || format('<g transform="translate(70 %s)">%s</g>', bottom + 10,
                         @extschema@._gasched_svg_legend(y_name)),
        '</svg>');
END
$$;
COMMENT ON FUNCTION _gasched_export_svg(gasched_runs, jsonb) IS 'internal: the svg format';
