-- The ics format: iCalendar, RFC 5545.
--
-- A weekly meeting is one recurring event in local time, so that importing a later solution replaces
-- the whole series. Separate events would leave strays behind when a meeting moves onto a holiday.

CREATE FUNCTION _gasched_ics_text(content text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN regexp_replace(regexp_replace(regexp_replace(NULLIF(content, ''),
    E'[\\\\;,]', E'\\\\\\&', 'g'), E'\r\n?|\n', E'\\\\n', 'g'), E'[\\u0001-\\u001f\\u007f]', ' ', 'g');
COMMENT ON FUNCTION _gasched_ics_text(text) IS 'internal: text as an iCalendar value';

CREATE FUNCTION _gasched_ics_time(moment timestamp) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN to_char(moment, 'YYYYMMDD"T"HH24MISS');
COMMENT ON FUNCTION _gasched_ics_time(timestamp) IS 'internal: a local time as an iCalendar value';

CREATE FUNCTION _gasched_ics_lines(VARIADIC lines text[]) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    line text;
    rest bytea;
    cut integer;
    folded text := '';
BEGIN
    FOREACH line IN ARRAY array_remove(lines, NULL) LOOP
        rest := convert_to(line, 'UTF8');
        WHILE length(rest) > 75 LOOP
            cut := 75;
            WHILE get_byte(rest, cut) & 192 = 128 LOOP -- inside a character
                cut := cut - 1;
            END LOOP;
            folded := folded || convert_from(substr(rest, 1, cut), 'UTF8') || E'\r\n';
            rest := ' '::bytea || substr(rest, cut + 1);
        END LOOP;
        folded := folded || convert_from(rest, 'UTF8') || E'\r\n';
    END LOOP;
    RETURN folded;
END
$$;
COMMENT ON FUNCTION _gasched_ics_lines(text[]) IS
    'internal: the lines that are not NULL, folded at 75 bytes of UTF-8';

CREATE FUNCTION _gasched_zone_offset(zone text, moment timestamp) RETURNS interval
LANGUAGE sql STABLE PARALLEL SAFE
RETURN (moment AT TIME ZONE 'UTC' AT TIME ZONE zone) - moment;
COMMENT ON FUNCTION _gasched_zone_offset(text, timestamp) IS 'internal: how far a zone is ahead at a UTC time';

CREATE FUNCTION _gasched_ics_offset(ahead interval) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN CASE WHEN ahead < '0' THEN to_char(-ahead, '-HH24MI') ELSE to_char(ahead, '+HH24MI') END;
COMMENT ON FUNCTION _gasched_ics_offset(interval) IS 'internal: an offset from UTC as an iCalendar value';

-- PostgreSQL does not list a zone's changes, so they are found by probing: each day, then each
-- quarter of an hour. A year's lead gives both a standard and a daylight part, as some readers need.
CREATE FUNCTION _gasched_ics_zone(zone text, first_day date, last_day date) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH probes AS (
        SELECT generate_series(d + '15 min', d + '24 h', '15 min') AS moment
        FROM generate_series((first_day - 366)::timestamp, (last_day + 2)::timestamp, '24 h') d
        WHERE _gasched_zone_offset(zone, d) <> _gasched_zone_offset(zone, d + '24 h')
        UNION ALL SELECT (first_day - 367)::timestamp
    ), offsets AS (
        SELECT p.moment, _gasched_zone_offset(zone, p.moment - interval '15 min') AS before,
               _gasched_zone_offset(zone, p.moment) AS after
        FROM probes p
    ), changes AS (
        SELECT o.*, CASE WHEN o.after > min(o.after) OVER () THEN 'DAYLIGHT' ELSE 'STANDARD' END AS part
        FROM offsets o WHERE o.before <> o.after OR o.moment = first_day - 367
    )
    SELECT _gasched_ics_lines('BEGIN:VTIMEZONE', 'TZID:' || zone)
           || string_agg(_gasched_ics_lines('BEGIN:' || c.part,
                  'DTSTART:' || _gasched_ics_time(c.moment + c.before),
                  'TZOFFSETFROM:' || _gasched_ics_offset(c.before),
                  'TZOFFSETTO:' || _gasched_ics_offset(c.after), 'END:' || c.part), '' ORDER BY c.moment)
           || _gasched_ics_lines('END:VTIMEZONE')
    FROM changes c;
END;
COMMENT ON FUNCTION _gasched_ics_zone(text, date, date) IS 'internal: a time zone''s rules for a term';

CREATE FUNCTION _gasched_option_zone(options jsonb) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    -- AT TIME ZONE reads a name such as CET as a fixed offset, which would lose daylight saving.
    zone CONSTANT text := (
        SELECT z.name FROM pg_timezone_names z
        WHERE lower(z.name COLLATE "C") = lower(options ->> 'time_zone' COLLATE "C")
          AND z.name ~ '/|^UTC$' AND z.name !~ '^(posix|right)/' LIMIT 1);
BEGIN
    IF zone IS NULL THEN
        PERFORM @extschema@._gasched_refuse_option('time_zone', options -> 'time_zone',
            'Give the zone of the slots'' times, such as "Europe/Brussels" or "UTC".');
    END IF;
    RETURN zone;
END
$$;
COMMENT ON FUNCTION _gasched_option_zone(jsonb) IS 'internal: the export option time_zone';

CREATE FUNCTION _gasched_option_holidays(options jsonb) RETURNS datemultirange
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    holidays datemultirange := datemultirange();
    holiday jsonb;
    first_day date;
    last_day date;
BEGIN
    FOR holiday IN SELECT jsonb_array_elements(NULLIF(options -> 'holidays', 'null')) LOOP
        first_day := @extschema@._gasched_option_date('holidays', COALESCE(holiday -> 0, holiday));
        last_day := @extschema@._gasched_option_date('holidays', COALESCE(holiday -> -1, holiday));
        IF last_day < first_day OR holiday -> 2 IS NOT NULL THEN
            PERFORM @extschema@._gasched_refuse_option('holidays', holiday,
                'Give a date, or the first and the last day of a break as an array of two.');
        END IF;
        holidays := holidays + datemultirange(daterange(first_day, last_day, '[]'));
    END LOOP;
    RETURN holidays;
END
$$;
COMMENT ON FUNCTION _gasched_option_holidays(jsonb) IS 'internal: the export option holidays';

-- Week 1 is the run's week in which the term starts. A term that starts at the weekend is taken to
-- have weeks that start on that day. That is Saturday and Sunday in a week from Monday; in any other,
-- its last two days, once its slots are over.
CREATE FUNCTION _gasched_week_one(run bigint, term_start date) RETURNS date
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT CASE WHEN d.opens > 5 AND (d.day_order[1] = 1 OR d.opens > ALL (
                    SELECT d.day_order[t.weekday] FROM _gasched_divisions(run, 60) t))
                THEN term_start ELSE term_start - d.opens + 1 END
    FROM (SELECT day_order, day_order[extract(isodow FROM term_start)::integer] AS opens
          FROM _gasched_day_order(run) day_order) d;
END;
COMMENT ON FUNCTION _gasched_week_one(bigint, date) IS 'internal: the first day of a term''s week 1';

CREATE FUNCTION _gasched_week_date(week_one date, week integer, weekday integer) RETURNS date
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN week_one + 7 * (week - 1) + (weekday + 7 - extract(isodow FROM week_one)::integer) % 7;
COMMENT ON FUNCTION _gasched_week_date(date, integer, integer) IS 'internal: the date of a weekday in a week of term';

CREATE FUNCTION _gasched_term_dates(weekday integer, weeks integer[], first_day date, last_day date,
                                    holidays datemultirange) RETURNS date[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT array_agg(d.day ORDER BY d.day)
    FROM (SELECT s.week, _gasched_week_date(first_day, s.week, weekday) AS day
          FROM (SELECT generate_series(1, (last_day - first_day) / 7 + 1) AS week) s) d
    WHERE d.day <= last_day AND NOT holidays @> d.day AND (weeks IS NULL OR d.week = ANY (weeks));
END;
COMMENT ON FUNCTION _gasched_term_dates(integer, integer[], date, date, datemultirange) IS
    'internal: the dates on which a weekly meeting is held, where week 1 starts on first_day';

-- The series keeps to the meeting's weekday, and a day that runs as that is a further date. Since no date
-- may come before the start, a series may start on a day that it excludes.
CREATE FUNCTION _gasched_ics_dates(s _gasched_sitting, dates date[], zone text) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    opening date := dates[1] - (extract(isodow FROM dates[1])::integer + 7 - s.weekday) % 7;
    day date;
    due date;
    skipped text;
    further text;
BEGIN
    IF opening < dates[1] AND NOT EXISTS (SELECT FROM unnest(dates) d WHERE (d - opening) % 7 = 0) THEN
        opening := dates[1];
    END IF;
    due := opening;
    FOREACH day IN ARRAY dates LOOP
        IF (day - opening) % 7 <> 0 THEN
            further := concat_ws(',', further, @extschema@._gasched_ics_time(day + s.starts));
            CONTINUE;
        END IF;
        WHILE due < day LOOP
            skipped := concat_ws(',', skipped, @extschema@._gasched_ics_time(due + s.starts));
            due := due + 7;
        END LOOP;
        due := due + 7;
    END LOOP;
    RETURN ARRAY[format('DTSTART;TZID=%s:%s', zone, @extschema@._gasched_ics_time(opening + s.starts)),
                 format('DTEND;TZID=%s:%s', zone, @extschema@._gasched_ics_time(opening + s.ends)),
                 CASE WHEN cardinality(dates) > 1 THEN 'RRULE:FREQ=WEEKLY;COUNT=' || (due - opening) / 7 END,
                 format('EXDATE;TZID=%s:', zone) || skipped, format('RDATE;TZID=%s:', zone) || further];
END
$$;
COMMENT ON FUNCTION _gasched_ics_dates(_gasched_sitting, date[], text) IS 'internal: the lines that say when an event is held';

-- An exam that is given further papers stays the event that it was.
CREATE FUNCTION _gasched_ics_meeting(problem text, meeting integer) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE problem WHEN 'exam' THEN NULLIF(meeting, 1) ELSE meeting END;
COMMENT ON FUNCTION _gasched_ics_meeting(text, integer) IS 'internal: the number of a meeting or paper in its UID';

CREATE FUNCTION _gasched_ics_event(run gasched_runs, s _gasched_sitting, dates date[], zone text,
                                   term jsonb, names jsonb) RETURNS text
LANGUAGE sql STABLE
RETURN _gasched_ics_lines(VARIADIC ARRAY['BEGIN:VEVENT',
    'UID:' || left(encode(sha256(convert_to(jsonb_build_array(
        term, run.problem, s.course_id, s.defence_id,
        _gasched_ics_meeting(run.problem, s.meeting))::text, 'UTF8')), 'hex'), 32) || '@gasched',
    'DTSTAMP:' || _gasched_ics_time(COALESCE(run.finished_at, now()) AT TIME ZONE 'UTC') || 'Z',
    'SEQUENCE:' || run.run_id] || _gasched_ics_dates(s, dates, zone) || ARRAY[
    'SUMMARY:' || _gasched_ics_text(concat_ws(' ',
        CASE WHEN run.problem = 'exam' AND s.course_id IS NOT NULL THEN 'Exam:' WHEN run.problem = 'defence' THEN 'Defence:' END,
        s.course_id, s.defence_id, NULLIF(s.name, s.course_id))),
    'LOCATION:' || _gasched_ics_text(array_to_string(_gasched_named(s.room_ids, names -> 'rooms'), ', ')),
    'DESCRIPTION:' || _gasched_ics_text(array_to_string(_gasched_named(s.lecturer_ids, names -> 'lecturers'), ', ')),
    'END:VEVENT']);
COMMENT ON FUNCTION _gasched_ics_event(gasched_runs, _gasched_sitting, date[], text, jsonb, jsonb) IS
    'internal: an event and its repeats, for a calendar';

-- It keeps the first course's id, and so its UID. The others follow that course's name.
CREATE FUNCTION _gasched_ics_joint(parts _gasched_sitting[]) RETURNS _gasched_sitting
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    whole @extschema@._gasched_sitting := parts[1];
    part @extschema@._gasched_sitting;
BEGIN
    FOREACH part IN ARRAY parts[2:] LOOP
        whole.name := concat_ws(' ', NULLIF(whole.name, whole.course_id), '/', part.course_id,
                                NULLIF(part.name, part.course_id));
        whole.ends := greatest(whole.ends, part.ends);
        whole.room_ids := whole.room_ids
            || ARRAY(SELECT id FROM unnest(part.room_ids) id WHERE id <> ALL (whole.room_ids));
        whole.lecturer_ids := whole.lecturer_ids
            || ARRAY(SELECT id FROM unnest(part.lecturer_ids) id WHERE id <> ALL (whole.lecturer_ids));
    END LOOP;
    RETURN whole;
END
$$;
COMMENT ON FUNCTION _gasched_ics_joint(_gasched_sitting[]) IS 'internal: the courses of a joint meeting as one event';

-- Two courses that are joined only by way of one with fewer meetings hold their further meetings apart.
-- Exams may be split over rooms each in its own way.
CREATE FUNCTION _gasched_joint_meeting(problem text, joint_id text, meeting integer, slot_id text, room_id text)
RETURNS text[] LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN joint_id IS NOT NULL THEN ARRAY[joint_id, _gasched_ics_meeting(problem, meeting)::text, slot_id,
                                                 CASE WHEN problem <> 'exam' THEN room_id END] END;
COMMENT ON FUNCTION _gasched_joint_meeting(text, text, integer, text, text) IS
    'internal: what the rows of one meeting of a joint class have in common; NULL for a course alone';

-- A term's days count from the start of their first week, so that its UIDs outlast the loss of a day.
CREATE FUNCTION _gasched_ics_opening(run bigint) RETURNS date
LANGUAGE sql STABLE
RETURN COALESCE((SELECT min(t.date) FROM gasched_run_slots t WHERE t.run_id = run),
                (SELECT min(d.date) + 1 - (_gasched_day_order(run))[extract(isodow FROM min(d.date))::integer]
                 FROM gasched_run_term_days d WHERE d.run_id = run));
COMMENT ON FUNCTION _gasched_ics_opening(bigint) IS 'internal: the day on which a run''s own dates begin, or NULL';

-- What keeps the UIDs of one term apart from another's.
CREATE FUNCTION _gasched_ics_term(opening date, options jsonb) RETURNS jsonb
LANGUAGE sql STABLE
RETURN (SELECT CASE WHEN options ->> 'term' IS NULL THEN to_jsonb(d.first_day)
                    ELSE jsonb_build_array(options -> 'term', extract(year FROM d.first_day)) END
        FROM (SELECT COALESCE((options ->> 'term_start')::date, opening) AS first_day) d);
COMMENT ON FUNCTION _gasched_ics_term(date, jsonb) IS 'internal: the term of a calendar';

-- It is someone's time, so it stays the same event in another room or for another exam.
CREATE FUNCTION _gasched_ics_duty(lecturer_id text, weekday integer, day date, starts time) RETURNS jsonb
LANGUAGE sql STABLE PARALLEL SAFE
RETURN jsonb_build_object('lecturer', lecturer_id, 'weekday', weekday, 'date', day, 'starts', starts);
COMMENT ON FUNCTION _gasched_ics_duty(text, integer, date, time) IS 'internal: what tells a duty''s UID from the others';

-- Versions share most of their rows, so one pass over those serves them all. It selects as
-- _gasched_sittings does, which is too dear to call for each version. A duty's id is empty.
CREATE FUNCTION _gasched.selected_meetings(run_ids bigint[], selection jsonb)
RETURNS TABLE (run_id bigint, id text, meeting integer, weekday integer, weeks integer[], joint text[], duty jsonb)
LANGUAGE sql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH runs AS MATERIALIZED (
        SELECT r.run_id, r.problem, COALESCE(r.stored_in, r.run_id) AS line
        FROM _gasched.runs r WHERE r.run_id = ANY (run_ids)
    ), attended AS MATERIALIZED (
        SELECT r.run_id, p.id
        FROM (SELECT e.run_id, COALESCE(e.course_id, e.defence_id), e.added_in, e.removed_in FROM _gasched.events e
              WHERE selection ->> 'student' = ANY (e.student_ids)
              UNION ALL
              SELECT n.run_id, n.course_id, n.added_in, n.removed_in FROM _gasched.enrolments n
              WHERE selection ->> 'student' = n.student_id) p (line, id, added_in, removed_in)
        JOIN runs r USING (line)
        WHERE p.line = ANY (ARRAY(SELECT line FROM runs))
          AND COALESCE(p.added_in <= r.run_id, true) AND COALESCE(p.removed_in > r.run_id, true)
    ), joined AS MATERIALIZED (
        SELECT r.run_id, e.course_id, e.joint_id
        FROM _gasched.events e JOIN runs r ON r.line = e.run_id
        WHERE e.run_id = ANY (ARRAY(SELECT line FROM runs)) AND e.joint_id IS NOT NULL
          AND COALESCE(e.added_in <= r.run_id, true) AND COALESCE(e.removed_in > r.run_id, true)
    )
    SELECT r.run_id, COALESCE(a.course_id, a.defence_id), a.meeting, a.weekday, a.weeks,
           _gasched_joint_meeting(r.problem, j.joint_id, a.meeting, a.slot_id, a.room_id), NULL
    FROM _gasched.assignments a JOIN runs r ON r.line = a.run_id
    LEFT JOIN joined j ON (j.run_id, j.course_id) = (r.run_id, a.course_id)
    WHERE a.run_id = ANY (ARRAY(SELECT line FROM runs))
      AND COALESCE(a.added_in <= r.run_id, true) AND COALESCE(a.removed_in > r.run_id, true)
      AND (NOT selection ? 'student'
           OR COALESCE(a.course_id, a.defence_id) IN (SELECT t.id FROM attended t)
              AND (r.run_id, COALESCE(a.course_id, a.defence_id)) IN (TABLE attended))
      AND (NOT selection ? 'course' OR selection ->> 'course' = a.course_id)
      AND (NOT selection ? 'lecturer' OR selection ->> 'lecturer' = ANY (a.lecturer_ids))
      AND (NOT selection ? 'room' OR selection ->> 'room' = a.room_id)
    UNION ALL
    SELECT r.run_id, '', NULL, NULL, NULL, NULL, _gasched_ics_duty(d.lecturer_id, t.weekday, t.date, t.starts)
    FROM _gasched.duties d JOIN _gasched.slots t USING (run_id, slot_id) JOIN runs r ON r.line = d.run_id
    WHERE d.run_id = ANY (ARRAY(SELECT line FROM runs)) AND t.run_id = ANY (ARRAY(SELECT line FROM runs))
      AND d.lecturer_id = selection ->> 'lecturer' AND d.room_id = COALESCE(selection ->> 'room', d.room_id)
      AND COALESCE(d.added_in <= r.run_id, true) AND COALESCE(d.removed_in > r.run_id, true)
      AND COALESCE(t.added_in <= r.run_id, true) AND COALESCE(t.removed_in > r.run_id, true);
END;
COMMENT ON FUNCTION _gasched.selected_meetings(bigint[], jsonb) IS
    'internal: the meetings of some runs, or the meetings and duties of one student, lecturer, room or course';

-- A meeting on another weekday, in other weeks or under other term days counts too, as it may now fall on no
-- day of the term. So does one that is shared with other courses than before, as it may now go under another's
-- UID, and any exam of one student in one room, who may now sit in another of its rooms.
CREATE FUNCTION _gasched_ics_former(run bigint, earlier_runs bigint[], options jsonb)
RETURNS TABLE (version bigint, ids text[])
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH versions AS MATERIALIZED (
        SELECT r.run_id, dense_rank() OVER (ORDER BY
                   _gasched_ics_term(_gasched_ics_opening(r.run_id), options),
                   _gasched_week_one(r.run_id, (options ->> 'term_start')::date),
                   ARRAY(SELECT ARRAY[d.date - '2000-01-01', d.week, d.runs_as] FROM gasched_run_term_days d
                         WHERE d.run_id = r.run_id ORDER BY d.date),
                   CASE WHEN r.problem = 'exam' AND options ?& '{student,room}' THEN r.run_id END) AS setting
        FROM gasched_runs r WHERE r.run_id = ANY (run || earlier_runs) AND earlier_runs <> '{}'
    ), meetings AS MATERIALIZED (
        SELECT * FROM _gasched.selected_meetings(ARRAY(SELECT run_id FROM versions), options)
    ), shared AS (
        SELECT m.run_id, m.joint, array_agg(DISTINCT ROW(m.id, m.weeks)::text) AS courses
        FROM meetings m WHERE m.joint IS NOT NULL GROUP BY m.run_id, m.joint
    ), former AS (
        SELECT max(m.run_id) AS run_id, m.id
        FROM meetings m JOIN versions v USING (run_id) LEFT JOIN shared s USING (run_id, joint)
        GROUP BY v.setting, m.id, m.meeting, m.weekday, m.weeks, m.duty, s.courses HAVING bool_and(m.run_id <> run)
    )
    SELECT f.run_id, array_agg(f.id) FROM former f GROUP BY f.run_id;
END;
COMMENT ON FUNCTION _gasched_ics_former(bigint, bigint[], jsonb) IS
    'internal: the events that a run''s calendar may have to cancel, under the last version that had them';

CREATE FUNCTION _gasched_ics_warn(meetings text, ids text[], hint text) RETURNS void
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RAISE WARNING USING HINT = hint,
        MESSAGE = format('the calendar leaves out %s, of: %s%s', meetings, array_to_string(ids[:10], ', '),
                         ' and ' || NULLIF(greatest(cardinality(ids) - 10, 0), 0) || ' more');
END
$$;
COMMENT ON FUNCTION _gasched_ics_warn(text, text[], text) IS
    'internal: names the courses that a calendar lacks, if any';

CREATE FUNCTION _gasched_export_ics(run gasched_runs, options jsonb) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    longest_term CONSTANT integer := 731;
    names CONSTANT jsonb := jsonb_build_object('lecturers', @extschema@._gasched_lecturer_names(run.run_id),
                                               'rooms', @extschema@._gasched_room_names(run.run_id));
    days_off datemultirange := @extschema@._gasched_option_holidays(options);
    zone text;
    first_date date;
    last_date date;
    first_day date;
    last_day date;
    earlier_runs bigint[];
    revised @extschema@.gasched_runs := run;
    events text;
    left_out text[];
    cut_short text[];
BEGIN
    IF run.problem = 'teaching' THEN
        RAISE feature_not_supported USING
            MESSAGE = format('run %s assigns lecturers, and has no times for a calendar', run.run_id),
            HINT = 'Export a course run that has this run as its "staffing".';
    END IF;
    zone := @extschema@._gasched_option_zone(options);
    SELECT min(t.date), max(t.date) INTO first_date, last_date
    FROM (SELECT s.run_id, s.date FROM @extschema@.gasched_run_slots s
          UNION ALL SELECT d.run_id, d.date FROM @extschema@.gasched_run_term_days d) t
    WHERE t.run_id = run.run_id;
    first_day := CASE WHEN first_date IS NULL OR options ->> 'term_start' IS NOT NULL
        THEN @extschema@._gasched_option_date('term_start', options -> 'term_start') ELSE first_date END;
    last_day := CASE WHEN last_date IS NULL OR options ->> 'term_end' IS NOT NULL
        THEN @extschema@._gasched_option_date('term_end', options -> 'term_end') ELSE last_date END;
    IF last_day - first_day NOT BETWEEN 0 AND longest_term THEN
        PERFORM @extschema@._gasched_refuse_option('term_end', to_jsonb(last_day),
            format('Give a day from the term''s start, %s, to two years later.', to_jsonb(first_day)));
    END IF;
    days_off := days_off + datemultirange(daterange(NULL, first_day));
    SELECT r.revision, r.revised_at, CASE WHEN options -> 'cancellations' = 'false' THEN '{}' ELSE r.earlier_runs END
    INTO revised.run_id, revised.finished_at, earlier_runs
    FROM @extschema@._gasched_revisions r WHERE r.run_id = run.run_id;

    -- Importing a file deletes nothing, so what only the earlier versions had is cancelled.
    WITH versions AS MATERIALIZED (
        SELECT f.*, @extschema@._gasched_week_one(f.version, first_day) AS week_one,
               @extschema@._gasched_ics_term(COALESCE(@extschema@._gasched_ics_opening(f.version),
                                                      @extschema@._gasched_ics_opening(run.run_id)), options) AS term,
               NULLIF(ARRAY(SELECT d FROM @extschema@.gasched_run_term_days d WHERE d.run_id = f.version), '{}') AS days
        FROM (SELECT * FROM @extschema@._gasched_ics_former(run.run_id, earlier_runs, options)
              UNION ALL SELECT run.run_id, NULL) f
    ), dated AS MATERIALIZED (
        SELECT v.version, CASE WHEN v.days IS NULL THEN v.week_one END AS week_one,
               CASE WHEN COALESCE((v.s).course_id, (v.s).defence_id) IS NOT NULL THEN v.term ELSE v.term
                   || @extschema@._gasched_ics_duty(options ->> 'lecturer', (v.s).weekday, (v.s).date, (v.s).starts) END AS term,
               @extschema@._gasched_ics_meeting(run.problem, (v.s).meeting) AS meeting,
               COALESCE((v.s).course_id, (v.s).defence_id, (v.s).name) AS id, v.s, CASE
            WHEN (v.s).date IS NOT NULL THEN ARRAY[(v.s).date]
            WHEN v.days IS NOT NULL THEN (
                SELECT array_agg(d.date ORDER BY d.date) FROM unnest(v.days) d
                WHERE d.runs_as = (v.s).weekday AND COALESCE(d.week = ANY ((v.s).weeks), true)
                  AND (d.date <= last_day AND NOT days_off @> d.date OR v.version <> run.run_id))
            ELSE (@extschema@._gasched_term_dates((v.s).weekday, (v.s).weeks, v.week_one, last_day, days_off))
                 [:CASE run.problem WHEN 'course' THEN longest_term ELSE 1 END] END AS dates
        FROM (SELECT *, @extschema@._gasched_selected(version, options) AS s FROM versions) v
        WHERE (v.s).starts IS NOT NULL
          AND (v.ids IS NULL OR COALESCE((v.s).course_id, (v.s).defence_id, '') = ANY (v.ids) OR (v.s).joint_id IS NOT NULL)
    ), joint_days AS (
        SELECT d.*, unnest(d.dates) AS day, @extschema@._gasched_joint_meeting(
                   run.problem, (d.s).joint_id, d.meeting, (d.s).slot_id, (d.s).room_ids[1]) AS joint
        FROM dated d WHERE (d.s).joint_id IS NOT NULL
    ), joint AS MATERIALIZED (
        SELECT j.version, j.term, j.meeting, array_agg(DISTINCT j.day ORDER BY j.day) AS dates,
               @extschema@._gasched_ics_joint(
                   array_agg(j.s ORDER BY @extschema@._gasched_natural(j.id)) FILTER (WHERE j.day = j.dates[1])) AS s
        FROM joint_days j GROUP BY j.version, j.term, j.meeting, j.joint
    ), latest AS MATERIALIZED (
        SELECT DISTINCT ON (d.term, d.id, d.meeting) d.*
        FROM (SELECT a.version, a.term, a.meeting, COALESCE((a.s).course_id, (a.s).defence_id) AS id, a.s, a.dates
              FROM dated a WHERE a.dates IS NOT NULL AND (a.s).joint_id IS NULL
              UNION ALL SELECT j.version, j.term, j.meeting, (j.s).course_id, j.s, j.dates FROM joint j) d
        ORDER BY d.term, d.id, d.meeting, d.version = run.run_id DESC, d.version DESC
    )
    SELECT string_agg(regexp_replace(
               @extschema@._gasched_ics_event(revised, l.s, l.dates, zone, l.term, names), E'END:VEVENT\r\n$',
               CASE WHEN l.version = run.run_id THEN E'\\&' ELSE E'STATUS:CANCELLED\r\n\\&' END), ''
               ORDER BY l.version <> run.run_id, @extschema@._gasched_natural(l.id), l.meeting NULLS FIRST, l.version,
                        l.dates[1], (l.s).starts),
           (SELECT array_agg(DISTINCT d.id) FROM dated d WHERE d.version = run.run_id AND d.dates IS NULL),
           (SELECT array_agg(DISTINCT d.id) FROM dated d
            WHERE d.version = run.run_id AND d.dates IS NOT NULL AND (d.s).date IS NULL
              AND @extschema@._gasched_week_date(d.week_one, (SELECT max(w) FROM unnest((d.s).weeks) w),
                                                 (d.s).weekday) > last_day)
    INTO events, left_out, cut_short FROM latest l;
    PERFORM @extschema@._gasched_ics_warn('weeks that fall after term_end', cut_short,
        'Weeks are counted from term_start, not from the start of the year.');
    PERFORM @extschema@._gasched_ics_warn('meetings that fall on no day of the term', left_out,
        'Compare their weeks with term_days, term_start, term_end and holidays.');

    RETURN concat(
        @extschema@._gasched_ics_lines('BEGIN:VCALENDAR', 'VERSION:2.0', 'PRODID:-//gasched//timetable//EN',
            'X-WR-CALNAME:' || @extschema@._gasched_ics_text(@extschema@._gasched_title(run, options))),
        @extschema@._gasched_ics_zone(zone, least(first_day, first_date), greatest(last_day, last_date)),
        events, @extschema@._gasched_ics_lines('END:VCALENDAR'));
END
$$;
COMMENT ON FUNCTION _gasched_export_ics(gasched_runs, jsonb) IS 'internal: the ics format';
