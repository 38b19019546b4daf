-- The html format: one page that needs no other file. Its script and style are in sql/page.

CREATE FUNCTION _gasched_page_row(tag text, VARIADIC cells text[]) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN '<tr>' || (SELECT string_agg(format('<%1$s>%2$s</%1$s>', tag, _gasched_markup(c)), '')
                  FROM unnest(cells) c) || '</tr>';
COMMENT ON FUNCTION _gasched_page_row(text, text[]) IS 'internal: a row of an HTML table';

-- It is twice the size of the same events in JSON, so a whole university has none.
CREATE FUNCTION _gasched_page_list(run bigint, options jsonb) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT CASE WHEN _gasched_page_audience(options) <> 'one'
                     AND (SELECT count(*) FROM gasched_assignments a WHERE a.run_id = run) > 2000
        THEN '<p>A timetable of this size needs JavaScript. Allow it, or ask for a page of your own.</p>'
        ELSE (SELECT concat('<table class="list"><thead>',
            _gasched_page_row('th', 'Day', 'Time', 'Event', 'Rooms', 'Lecturers'), E'</thead>\n',
            string_agg(_gasched_page_row('td', _gasched_day_name(s.weekday, s.date),
                    concat_ws(', ', _gasched_hours(s.starts, s.ends), _gasched_weeks_phrase(s.weeks)),
                    concat_ws(' ', s.course_id, s.defence_id, NULLIF(s.name, s.course_id)),
                    array_to_string(_gasched_named(s.room_ids, (SELECT _gasched_room_names(run))), ', '),
                    array_to_string(_gasched_named(s.lecturer_ids, (SELECT _gasched_lecturer_names(run))), ', ')),
                E'\n' ORDER BY s.date, (SELECT _gasched_day_order(run))[s.weekday], s.starts,
                               _gasched_natural(COALESCE(s.course_id, s.defence_id, s.room_ids[1])), s.meeting),
            '</table>') FROM _gasched_page_sittings(run, options) s) END;
END;
COMMENT ON FUNCTION _gasched_page_list(bigint, jsonb) IS 'internal: the events, for a reader that runs no script';

-- Inside a script element, only "<" can end the data early.
CREATE FUNCTION _gasched_page_json(id text, content jsonb) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN format('<script id="%s" type="application/json">%s</script>', id, replace(content::text, '<', E'\\u003c'));
COMMENT ON FUNCTION _gasched_page_json(text, jsonb) IS 'internal: data as an element of a page';

CREATE FUNCTION _gasched_export_html(run gasched_runs, options jsonb) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    audience CONSTANT text := @extschema@._gasched_page_audience(options);
    first_view CONSTANT text :=
        @extschema@._gasched_option_choice(options, 'view', '{all,room,lecturer,student,course,department}');
    script text := @extschema@._gasched_page_js();
    style text := @extschema@._gasched_page_css();
    outcome text;
    planning text;
BEGIN
    PERFORM @extschema@._gasched_option_choice(options, 'audience', '{planner,public}');
    IF audience = 'one' AND options ->> 'audience' IS NOT NULL THEN
        PERFORM @extschema@._gasched_refuse_option('audience', options -> 'audience',
            'Leave it out: a page for one student, lecturer, room or course has only their events.');
    ELSIF audience <> 'planner' AND options ->> 'since' IS NOT NULL THEN
        PERFORM @extschema@._gasched_refuse_option('since', options -> 'since',
            'Leave it out: only the planner''s page shows changes.');
    ELSIF audience = 'planner' THEN
        script := script || @extschema@._gasched_page_planner_js();
        style := style || @extschema@._gasched_page_planner_css();
        outcome := format('<p class="outcome %s">Run %s: %s</p>',
                          CASE run.hard_violations WHEN 0 THEN 'valid' ELSE 'invalid' END,
                          run.run_id, @extschema@._gasched_markup(@extschema@._gasched_outcome(run)));
        planning := format(E'<template id="chart">%s</template>\n%s\n', @extschema@._gasched_export_svg(run, '{}'),
                           @extschema@._gasched_page_json('planning', @extschema@._gasched_page_planning(run, options)));
    END IF;

    RETURN format($page$<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'sha256-%s'; script-src 'sha256-%s'">
<title>%s</title>
<style>%s</style>
</head>
<body>
<header><h1 dir="auto">%3$s</h1>%5$s</header>
<main data-view="%s"><noscript>%s</noscript></main>
%s%s
<script type="module">%s</script>
</body>
</html>$page$,
        encode(sha256(convert_to(style, getdatabaseencoding())), 'base64'),
        encode(sha256(convert_to(script, getdatabaseencoding())), 'base64'),
        @extschema@._gasched_markup(@extschema@._gasched_title(run, options)), style, outcome, first_view,
        @extschema@._gasched_page_list(run.run_id, options), planning,
        @extschema@._gasched_page_json('timetable', @extschema@._gasched_page_data(run, options, audience <> 'one')),
        script);
END
$$;
COMMENT ON FUNCTION _gasched_export_html(gasched_runs, jsonb) IS 'internal: the html format';
