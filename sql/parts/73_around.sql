-- Timetables that share rooms and people: what each holds, and how they are published and mended in step.

-- `dates` is NULL for a weekly timetable without term days, and `weekdays` are those of the calendar.
-- A teaching run's times are those of `timed_by`. Without `in_full` there is no student, no invigilator,
-- and nothing to say which exam has a room for an accommodation.
CREATE FUNCTION _gasched.holdings(run bigint, timed_by bigint, in_full boolean)
RETURNS TABLE (event text, dates date[], weekdays integer[], starts time, ends time, room_ids text[],
               lecturer_ids text[], student_ids text[])
LANGUAGE sql STABLE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH meetings AS (
        SELECT COALESCE(a.course_id, a.defence_id) AS event, COALESCE(a.meeting, 1) AS meeting, a.weekday,
               a.date, COALESCE(a.weeks, '{}') AS weeks, a.starts, a.ends, a.lecturer_ids,
               pg_catalog.array_agg(a.room_id ORDER BY a.room_id) FILTER (WHERE a.room_id IS NOT NULL) AS room_ids
        FROM _gasched.stored_assignments a WHERE a.run_id = timed_by AND a.starts IS NOT NULL
        GROUP BY 1, 2, 3, 4, 5, 6, 7, 8
    ), students AS (
        SELECT COALESCE(e.course_id, e.defence_id) AS event, e.student_ids || n.student_ids AS student_ids
        FROM _gasched.stored_events e
        LEFT JOIN (SELECT g.course_id, pg_catalog.array_agg(g.student_id) AS student_ids
                   FROM _gasched.stored_enrolments g WHERE g.run_id = run
                   GROUP BY g.course_id) n USING (course_id)
        WHERE e.run_id = run AND in_full
    ), accommodated AS (
        SELECT m.event, m.weekday, m.date, m.starts, s.room_id, s.student_id, greatest(
                   m.ends, time '00:00' + least(s.ends - time '00:00' + COALESCE(s.extra, 0) * interval '1 second',
                                                interval '23:59:59')) AS ends
        FROM (SELECT *, pg_catalog.unnest(student_ids) AS student_id, pg_catalog.unnest(extra_seconds) AS extra
              FROM _gasched.stored_seats WHERE run_id = run AND (apart OR extra_seconds IS NOT NULL)) s
        JOIN meetings m ON (m.event, m.meeting) = (s.course_id, COALESCE(s.meeting, 1))
        WHERE s.apart OR s.extra > 0
    ), held (event, weekday, date, weeks, starts, ends, room_ids, lecturer_ids, student_ids) AS (
        SELECT m.event, m.weekday, m.date, m.weeks, m.starts, m.ends, m.room_ids, m.lecturer_ids, s.student_ids
        FROM meetings m LEFT JOIN students s USING (event) WHERE run = timed_by
        UNION ALL
        SELECT m.event, m.weekday, m.date, m.weeks, m.starts, m.ends, NULL, a.lecturer_ids, NULL
        FROM meetings m JOIN _gasched.stored_assignments a ON a.course_id = m.event
        WHERE a.run_id = run AND run <> timed_by
        UNION ALL
        SELECT CASE WHEN in_full THEN a.event END, a.weekday, a.date, '{}', a.starts, a.ends,
               pg_catalog.array_remove(ARRAY[a.room_id], NULL), NULL,
               pg_catalog.array_agg(a.student_id) FILTER (WHERE in_full)
        FROM accommodated a GROUP BY a.event, a.weekday, a.date, a.starts, a.ends, a.room_id
        UNION ALL
        SELECT NULL, s.weekday, s.date, '{}', s.starts, s.ends, NULL, pg_catalog.array_agg(d.lecturer_id), NULL
        FROM _gasched.stored_duties d JOIN _gasched.stored_slots s USING (slot_id)
        WHERE d.run_id = run AND s.run_id = run AND in_full
        GROUP BY s.weekday, s.date, s.starts, s.ends
    ), term AS (
        SELECT d.date, d.week, d.runs_as FROM _gasched.stored_term_days d WHERE d.run_id = timed_by
    ), series AS (
        SELECT k.weekday, k.weeks, pg_catalog.array_agg(d.date ORDER BY d.date) AS dates,
               pg_catalog.array_agg(DISTINCT extract(isodow FROM d.date)::integer) AS weekdays
        FROM (SELECT DISTINCT h.weekday, h.weeks FROM held h) k
        JOIN term d ON d.runs_as = k.weekday AND (k.weeks = '{}' OR d.week = ANY (k.weeks))
        GROUP BY k.weekday, k.weeks
    )
    SELECT h.event, CASE WHEN h.date IS NULL THEN s.dates ELSE ARRAY[h.date] END,
           COALESCE(s.weekdays, ARRAY[h.weekday]), h.starts, h.ends, h.room_ids, h.lecturer_ids, h.student_ids
    FROM held h LEFT JOIN series s USING (weekday, weeks)
    WHERE h.date IS NOT NULL OR s.dates IS NOT NULL OR NOT EXISTS (TABLE term)
    ORDER BY h.event COLLATE "C", h.date, h.weekday, h.starts, h.ends;
END;
COMMENT ON FUNCTION _gasched.holdings(bigint, bigint, boolean) IS
    'internal: the rooms and people that a run holds, and when';

CREATE FUNCTION _gasched.holders(run bigint, in_full boolean)
RETURNS TABLE (kind text, id text, event text, dates date[], weekdays integer[], starts time, ends time)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT k.kind, pg_catalog.unnest(k.ids), h.event, h.dates, h.weekdays, h.starts, h.ends
    FROM _gasched.holdings(run, run, in_full) h,
         LATERAL (VALUES ('Room', h.room_ids), ('Lecturer', h.lecturer_ids), ('Student', h.student_ids)) k (kind, ids);
END;
COMMENT ON FUNCTION _gasched.holders(bigint, boolean) IS 'internal: the same, with a row for each room or person';

-- It knows only what is stored, and so not which rooms overlap.
CREATE FUNCTION _gasched.double_booking(run bigint, other bigint, other_name text, in_full boolean)
RETURNS SETOF text
LANGUAGE sql STABLE SET jit = off
BEGIN ATOMIC
    SELECT pg_catalog.format('%s %s is needed%s at %s, but is taken by timetable "%s"%s.', a.kind, a.id,
                             ' for ' || a.event, pg_catalog.to_char(a.starts, 'HH24:MI'), other_name,
                             ' for ' || b.event)
    FROM _gasched.holders(run, true) a JOIN _gasched.holders(other, in_full) b USING (kind, id)
    WHERE a.starts < b.ends AND b.starts < a.ends AND COALESCE(a.dates && b.dates, a.weekdays && b.weekdays)
    ORDER BY a.kind <> 'Room', a.kind, a.id, a.event, a.starts, b.event LIMIT 1;
END;
COMMENT ON FUNCTION _gasched.double_booking(bigint, bigint, text, boolean) IS
    'internal: a room or person that two runs hold at once, if there is one';

CREATE FUNCTION _gasched.stems_from(run bigint, name text) RETURNS boolean
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH RECURSIVE line (run_id) AS (
        SELECT run
        UNION SELECT (r.params -> 'baseline')::bigint FROM line JOIN _gasched.runs r USING (run_id)
        WHERE pg_catalog.jsonb_typeof(r.params -> 'baseline') = 'number'
    )
    SELECT EXISTS (SELECT FROM line JOIN _gasched.versions v USING (run_id) WHERE v.name = stems_from.name);
END;
COMMENT ON FUNCTION _gasched.stems_from(bigint, text) IS
    'internal: is a run a version of a timetable, or made from one through baselines?';

-- A publisher locks its own timetable, and shares a lock on each that it works around. It waits for one
-- only while it has none of the others, so it cannot be part of a deadlock.
CREATE FUNCTION _gasched.lock_timetables(name text, around jsonb) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    names CONSTANT text[] := ARRAY(SELECT name UNION SELECT jsonb_array_elements_text(around) ORDER BY 1);
    wanted text := names[1];
    patient boolean;
    locked integer;
BEGIN
    IF cardinality(names) = 1 THEN
        PERFORM FROM _gasched.timetables t WHERE t.name = name FOR UPDATE;
        RETURN;
    END IF;
    LOOP
        BEGIN
            patient := true;
            FOREACH wanted IN ARRAY wanted || array_remove(names, wanted) LOOP
                EXECUTE format('SELECT FROM _gasched.timetables WHERE name = $1 FOR %s %s',
                               CASE wanted WHEN name THEN 'UPDATE' ELSE 'SHARE' END,
                               CASE WHEN NOT patient THEN 'NOWAIT' END) USING wanted;
                GET DIAGNOSTICS locked = ROW_COUNT;
                IF locked = 0 AND wanted <> name THEN
                    RAISE undefined_object USING
                        MESSAGE = format('parameter "around" names "%s", but no timetable that you may read '
                                         'is published as that', wanted),
                        HINT = 'Make a run without that name, with this one as its baseline.';
                END IF;
                patient := false;
            END LOOP;
            RETURN;
        EXCEPTION WHEN lock_not_available THEN
            IF patient THEN
                RAISE;
            END IF;
        END;
    END LOOP;
END
$$;
COMMENT ON FUNCTION _gasched.lock_timetables(text, jsonb) IS
    'internal: keeps a timetable, and those that it works around, from being published by anyone else';

CREATE FUNCTION _gasched.neighbours(name text) RETURNS TABLE (neighbour text, watch_id bigint)
LANGUAGE sql STABLE STRICT
BEGIN ATOMIC
    SELECT t.name, w.watch_id
    FROM _gasched.timetables t JOIN _gasched.runs r USING (run_id) LEFT JOIN _gasched.watches w USING (name)
    WHERE r.params -> 'around' ? neighbours.name AND t.name <> neighbours.name
    ORDER BY t.name;
END;
COMMENT ON FUNCTION _gasched.neighbours(text) IS 'internal: the published timetables that work around one';

CREATE FUNCTION _gasched.seats_or_duties_differ(run_a bigint, run_b bigint) RETURNS boolean
LANGUAGE sql STABLE SET jit = off
RETURN EXISTS (SELECT FROM _gasched.unshared_duties(run_a, run_b) d
               GROUP BY d.slot_id, d.room_id, d.lecturer_id HAVING count(*) = 1)
    OR EXISTS (SELECT FROM _gasched.unshared_seats(run_a, run_b) s
               GROUP BY s.course_id, s.meeting, s.room_id, s.ends, s.apart, s.student_ids, s.headcounts,
                        s.extra_seconds HAVING count(*) = 1);
COMMENT ON FUNCTION _gasched.seats_or_duties_differ(bigint, bigint) IS
    'internal: do two exam runs seat a student, or use an invigilator, differently?';

CREATE FUNCTION _gasched.students_or_days_differ(run_a bigint, run_b bigint) RETURNS boolean
LANGUAGE sql STABLE SET jit = off
RETURN EXISTS (SELECT FROM _gasched.unshared_events(run_a, run_b) e
               GROUP BY e.course_id, e.defence_id, e.student_ids HAVING count(*) = 1)
    OR EXISTS (SELECT FROM _gasched.stored_term_days d WHERE d.run_id IN (run_a, run_b)
               GROUP BY d.date, d.week, d.runs_as HAVING count(*) = 1);
COMMENT ON FUNCTION _gasched.students_or_days_differ(bigint, bigint) IS
    'internal: do two runs differ in whom their events hold, or on which dates?';

-- A request that one mend leaves for another is an echo. It is known by its time, which is the changed_at
-- of the mended timetable. That one's `chain` lists the mends that led there without any new input.
CREATE FUNCTION _gasched.echo(name text, chain text[]) RETURNS void
LANGUAGE sql
BEGIN ATOMIC
    UPDATE _gasched.timetables t
    SET changed_at = pg_catalog.clock_timestamp(), chain = pg_catalog.array_append(echo.chain, echo.name)
    WHERE t.name = echo.name;
    INSERT INTO _gasched.requests
    SELECT n.watch_id, pg_catalog.pg_current_xact_id(), t.changed_at
    FROM _gasched.neighbours(echo.name) n, _gasched.timetables t WHERE t.name = echo.name AND n.watch_id IS NOT NULL;
END;
COMMENT ON FUNCTION _gasched.echo(text, text[]) IS 'internal: asks the watches that work around a mended timetable to look';

CREATE FUNCTION _gasched.chain_behind(watch_id bigint, around jsonb) RETURNS text[]
LANGUAGE sql STABLE STRICT
BEGIN ATOMIC
    SELECT t.chain
    FROM _gasched.requests q LEFT JOIN _gasched.timetables t ON t.changed_at = q.requested_at AND around ? t.name
    WHERE q.watch_id = chain_behind.watch_id
    ORDER BY pg_catalog.cardinality(t.chain) DESC NULLS FIRST LIMIT 1;
END;
COMMENT ON FUNCTION _gasched.chain_behind(bigint, jsonb) IS
    'internal: the mends that led to a watch''s requests, or NULL unless all are echoes';

-- Two that name each other cannot do this, but a ring can: each steps onto the one that it does not name.
CREATE FUNCTION _gasched.chase(name text, chain text[]) RETURNS text
LANGUAGE sql STABLE STRICT
RETURN (SELECT pg_catalog.format('timetables %s keep moving each other; let each name the others in "around"',
                                 pg_catalog.string_agg(DISTINCT '"' || link || '"', ', '))
        FROM pg_catalog.unnest(chain) link HAVING count(*) FILTER (WHERE link = name) >= 2);
COMMENT ON FUNCTION _gasched.chase(text, text[]) IS 'internal: why a mend must not move its timetable again, or NULL';
