-- The html format: one page that needs no other file.
--
-- Every room's, lecturer's and student's week as markup would run to hundreds of megabytes, so the
-- page holds the run once, as JSON, and sql/page/page.js draws the week that is asked for.

-- For each paper: who is in each room and until when, and the students whose rooms or end are not the exam's.
CREATE FUNCTION _gasched_page_seats(run bigint)
RETURNS TABLE (course_id text, paper integer, seats jsonb, own jsonb)
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH doors AS (
        SELECT l.course_id, COALESCE(l.meeting, 1) AS paper, l.room_id, bool_and(l.apart) AS apart,
               min(l.student_ids[1]) FILTER (WHERE NOT l.apart) AS first_id,
               min(l.student_ids[cardinality(l.student_ids)]) FILTER (WHERE NOT l.apart) AS last_id
        FROM _gasched_seat_lists l WHERE l.run_id = run GROUP BY 1, 2, 3
    ), rooms AS MATERIALIZED (
        SELECT s.course_id, COALESCE(s.meeting, 1) AS paper, jsonb_agg(jsonb_build_object(
                   'room', s.room_ids[1], 'taken', s.seats[1], 'ends', _gasched_clock(s.ends),
                   'apart', NULLIF(d.apart, false), 'first', d.first_id, 'last', d.last_id)
                   ORDER BY _gasched_natural(s.room_ids[1])) AS seats
        FROM _gasched_room_sittings(run) s
        LEFT JOIN doors d ON (d.course_id, d.paper, d.room_id) = (s.course_id, COALESCE(s.meeting, 1), s.room_ids[1])
        GROUP BY 1, 2
    ), students AS MATERIALIZED (
        SELECT s.course_id, COALESCE(s.meeting, 1) AS paper, jsonb_agg(jsonb_build_object(
                   'rooms', s.room_ids, 'ends', _gasched_clock(s.ends), 'students',
                   ARRAY(SELECT unnest(s.student_ids) COLLATE "C" ORDER BY 1))
                   ORDER BY s.ends, s.room_ids COLLATE "C") AS own
        FROM _gasched_student_sittings(run) s
        JOIN _gasched_sittings(run) e ON (e.course_id, COALESCE(e.meeting, 1)) = (s.course_id, COALESCE(s.meeting, 1))
        WHERE (s.room_ids, s.ends) <> (e.room_ids, e.ends) GROUP BY 1, 2
    )
    SELECT course_id, paper, r.seats, s.own FROM rooms r FULL JOIN students s USING (course_id, paper);
END;
COMMENT ON FUNCTION _gasched_page_seats(bigint) IS 'internal: the seats of an exam run, for the planner''s page';

CREATE FUNCTION _gasched_page_data(run gasched_runs, options jsonb, whole boolean) RETURNS jsonb
LANGUAGE sql STABLE SET extra_float_digits = 1
BEGIN ATOMIC
    WITH sittings AS MATERIALIZED (
        SELECT COALESCE(s.course_id, s.defence_id) COLLATE "C" AS id, s.*
        FROM _gasched_selected(run.run_id, options) s
    ), layout AS MATERIALIZED (
        SELECT _gasched_has_patterns(run.run_id) AS by_hours
    ), seating AS MATERIALIZED (
        SELECT * FROM _gasched_page_seats(run.run_id) WHERE whole AND _gasched_has_seats(run.run_id)
    )
    SELECT jsonb_strip_nulls(jsonb_build_object(
        'id', run.run_id,
        'problem', run.problem,
        'slots', ARRAY(
            SELECT jsonb_build_object('id', p.slot_id, 'day', _gasched_day_name(p.weekday, p.date),
                'week', p.date - day_order[p.weekday] + 1, 'starts', _gasched_clock(p.starts),
                'ends', _gasched_clock(p.ends), 'period', p.period, 'hours', p.period_hours)
            FROM _gasched_periods(run.run_id) p, _gasched_day_order(run.run_id) day_order
            ORDER BY p.date, day_order[p.weekday], p.starts),
        'events', ARRAY(
            SELECT jsonb_build_object('id', s.id, 'name', NULLIF(s.name, s.id),
                'subject', NULLIF(s.subject_id, s.id), 'size', s.size,
                'slot', CASE WHEN (TABLE layout) THEN s.weekday || ' ' || 60 * extract(hour FROM s.starts)
                             ELSE s.slot_id END,
                'starts', CASE WHEN (TABLE layout) THEN _gasched_clock(s.starts) END,
                'ends', _gasched_clock(s.ends), 'weeks', _gasched_weeks_phrase(s.weeks),
                'rooms', s.room_ids, 'lecturers', s.lecturer_ids, 'seats', t.seats, 'own', t.own)
            FROM sittings s LEFT JOIN seating t ON (t.course_id, t.paper) = (s.course_id, COALESCE(s.meeting, 1))
            WHERE s.id IS NOT NULL ORDER BY _gasched_natural(s.id), s.meeting),
        'duties', NULLIF(ARRAY(
            SELECT jsonb_build_object('name', d.name, 'size', d.size, 'slot', d.slot_id,
                'ends', _gasched_clock(d.ends), 'rooms', d.room_ids, 'lecturers', d.lecturer_ids)
            FROM (SELECT s.id, s.name, s.size, s.slot_id, s.ends, s.room_ids, s.lecturer_ids FROM sittings s
                  UNION ALL
                  SELECT NULL, s.name, s.size, s.slot_id, s.ends, s.room_ids, s.lecturer_ids
                  FROM _gasched_duties(run.run_id) s WHERE whole) d
            WHERE d.id IS NULL ORDER BY d.slot_id COLLATE "C", _gasched_natural(d.room_ids[1])), '{}'),
        'broken', ARRAY(
            SELECT jsonb_build_object('id', b.id, 'slot', b.slot_id)
            FROM (SELECT DISTINCT unnest(v.course_ids || v.defence_ids) COLLATE "C" AS id,
                         CASE WHEN NOT (TABLE layout) THEN v.slot_id END COLLATE "C" AS slot_id
                  FROM gasched_violations v WHERE v.run_id = run.run_id AND v.hard) b
            -- The id of another defence may well be its student's.
            WHERE b.id IN (SELECT s.id FROM sittings s) ORDER BY b.id, b.slot_id),
        'rooms', ARRAY(
            SELECT jsonb_build_object('id', r.room_id, 'capacity', r.capacity, 'building', r.building)
            FROM gasched_run_rooms r WHERE r.run_id = run.run_id AND whole
            ORDER BY _gasched_natural(r.room_id)),
        'lecturers', ARRAY(
            SELECT jsonb_build_object('id', l.lecturer_id, 'name', l.name, 'load', l.load,
                                      'least', NULLIF(l.min_load, 0), 'most', l.max_load)
                   - CASE WHEN whole OR l.lecturer_id = options ->> 'lecturer' THEN '{}'
                          ELSE '{load,least,most}'::text[] END
            FROM _gasched_lecturer_loads(run.run_id) l
            WHERE whole OR l.lecturer_id = options ->> 'lecturer'
               OR l.lecturer_id IN (SELECT unnest(s.lecturer_ids) FROM sittings s)
            ORDER BY _gasched_natural(l.lecturer_id)),
        'students', ARRAY(
            SELECT jsonb_build_array(a.student_id, array_agg(a.id ORDER BY a.id))
            FROM (SELECT DISTINCT unnest(e.student_ids) COLLATE "C" AS student_id, e.id
                  FROM (SELECT DISTINCT ON (s.id) s.id, s.student_ids FROM sittings s WHERE whole) e) a
            GROUP BY a.student_id ORDER BY a.student_id)));
END;
COMMENT ON FUNCTION _gasched_page_data(gasched_runs, jsonb, boolean) IS 'internal: what page.js draws';

CREATE FUNCTION _gasched_page_row(tag text, VARIADIC cells text[]) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN '<tr>' || (SELECT string_agg(format('<%1$s>%2$s</%1$s>', tag, _gasched_markup(c)), '')
                  FROM unnest(cells) c) || '</tr>';
COMMENT ON FUNCTION _gasched_page_row(text, text[]) IS 'internal: a row of an HTML table';

CREATE FUNCTION _gasched_page_list(run bigint, options jsonb) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT concat('<table class="list"><thead>',
        _gasched_page_row('th', 'Day', 'Time', 'Event', 'Rooms', 'Lecturers'), E'</thead>\n',
        string_agg(_gasched_page_row('td', _gasched_day_name(s.weekday, s.date),
                concat_ws(', ', _gasched_hours(s.starts, s.ends), _gasched_weeks_phrase(s.weeks)),
                concat_ws(' ', s.course_id, s.defence_id, NULLIF(s.name, s.course_id)),
                array_to_string(s.room_ids, ', '),
                array_to_string(_gasched_named(s.lecturer_ids, (SELECT _gasched_lecturer_names(run))), ', ')),
            E'\n' ORDER BY s.date, (SELECT _gasched_day_order(run))[s.weekday], s.starts,
                           _gasched_natural(COALESCE(s.course_id, s.defence_id)), s.meeting), '</table>')
    FROM _gasched_selected(run, options) s;
END;
COMMENT ON FUNCTION _gasched_page_list(bigint, jsonb) IS 'internal: the events, for a reader that runs no script';

CREATE FUNCTION _gasched_page_violations(run bigint, options jsonb, whole boolean, most_listed integer)
RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH concerning AS (
        SELECT v.rule, v.hard, v.cost,
               -- One person's page must not name other students.
               CASE WHEN whole OR COALESCE(v.student_ids, '{}') <@ ARRAY[options ->> 'student']
                    THEN v.message
                    ELSE concat('Concerns students',
                                ' of ' || NULLIF(array_to_string(v.course_ids, ', '), '')) END AS message,
               row_number() OVER (PARTITION BY v.rule, v.hard
                                  ORDER BY v.cost DESC, v.message COLLATE "C") AS n
        FROM gasched_violations v
        WHERE v.run_id = run
          AND (NOT options ? 'student' OR options ->> 'student' = ANY (v.student_ids))
          AND (NOT options ? 'lecturer' OR options ->> 'lecturer' = ANY (v.lecturer_ids))
          AND (NOT options ? 'room' OR options ->> 'room' = v.room_id)
          AND (NOT options ? 'course' OR options ->> 'course' = ANY (v.course_ids))
    ), rules AS (
        SELECT c.rule, c.hard, sum(c.cost) AS cost, count(*) AS n,
               string_agg(_gasched_page_row('td', c.message, c.cost::text), E'\n' ORDER BY c.n)
                   FILTER (WHERE c.n <= most_listed) AS listed
        FROM concerning c GROUP BY c.rule, c.hard
    )
    SELECT COALESCE(string_agg(format(
        E'<details%s><summary><b>%s</b><span>%s</span><span>%s %s</span></summary>'
        '<table class="list">\n%s</table>%s</details>',
        CASE WHEN r.hard THEN ' class="hard" open' WHEN r.n <= 10 THEN ' open' END, _gasched_markup(r.rule),
        r.n || CASE r.n WHEN 1 THEN ' violation' ELSE ' violations' END,
        CASE WHEN r.hard THEN 'hard' ELSE 'cost' END, r.cost, r.listed,
        CASE WHEN r.n > most_listed
             THEN format('<p>%s more are in gasched_violations.</p>', r.n - most_listed) END),
        E'\n' ORDER BY r.hard DESC, r.cost DESC, r.rule COLLATE "C"), '<p>None.</p>')
    FROM rules r;
END;
COMMENT ON FUNCTION _gasched_page_violations(bigint, jsonb, boolean, integer) IS
    'internal: the dearest violations of each rule, as HTML';

CREATE FUNCTION _gasched_export_html(run gasched_runs, options jsonb) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most_listed CONSTANT integer := 200;
    whole CONSTANT boolean := NOT options ?| '{student,lecturer,room,course}';
    first_view CONSTANT text := @extschema@._gasched_option_choice(options, 'view', '{all,room,lecturer,student}');
    script CONSTANT text := @extschema@._gasched_page_js();
BEGIN
    RETURN format($page$<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-%s'">
<title>%s</title>
<style>%s</style>
</head>
<body>
<header><h1>%2$s</h1><p class="%4$s">Run %s: %s</p></header>
<main id="timetable" data-view="%s"><noscript>%s</noscript></main>
<footer id="quality">
<section><h2>Violations</h2>
%s
</section>
<section><h2>Search</h2>
%s
</section>
</footer>
<script id="data" type="application/json">%s</script>
<script>%s</script>
</body>
</html>$page$,
        encode(sha256(convert_to(script, getdatabaseencoding())), 'base64'),
        @extschema@._gasched_markup(@extschema@._gasched_title(run, options)),
        @extschema@._gasched_page_css(),
        CASE run.hard_violations WHEN 0 THEN 'valid' ELSE 'invalid' END,
        run.run_id, @extschema@._gasched_markup(@extschema@._gasched_outcome(run)),
        CASE WHEN whole THEN first_view ELSE 'one' END,
        @extschema@._gasched_page_list(run.run_id, options),
        concat('<p class="cause">' || @extschema@._gasched_markup(CASE WHEN whole THEN run.message END) || '</p>',
               @extschema@._gasched_page_violations(run.run_id, options, whole, most_listed)),
        @extschema@._gasched_export_svg(run, '{}'),
        -- Inside a script element, only "<" can end the data early.
        replace(@extschema@._gasched_page_data(run, options, whole)::text, '<', E'\\u003c'),
        script);
END
$$;
COMMENT ON FUNCTION _gasched_export_html(gasched_runs, jsonb) IS 'internal: the html format';
