-- Telling a half-loaded input from a change: a mend that takes too much away is held for its owner.
--
-- Rows may also go, or come back, a batch at a time. So for a day after mends began to shrink a
-- timetable, losses are counted from the fuller version, and what returns gets its place in that.

CREATE FUNCTION _gasched.fuller_run(timetable _gasched.timetables) RETURNS bigint
LANGUAGE sql STABLE
RETURN (SELECT r.run_id FROM _gasched.runs r
        WHERE r.run_id = (timetable).fuller_run_id
          AND (timetable).shrunk_at > pg_catalog.statement_timestamp() - interval '24 hours');
COMMENT ON FUNCTION _gasched.fuller_run(_gasched.timetables) IS
    'internal: the version from before mends lately shrank a timetable, or NULL';

-- A place is one student or cohort in one course or defence. A run of 0.1.0 has not kept the numbers.
CREATE FUNCTION _gasched.extent(run bigint, OUT events bigint, OUT places bigint)
LANGUAGE sql STABLE SET jit = off
BEGIN ATOMIC
    SELECT COALESCE((SELECT r.n_events FROM _gasched.runs r WHERE r.run_id = run),
                    (SELECT count(DISTINCT (a.course_id COLLATE "C", a.defence_id COLLATE "C", a.meeting))
                     FROM _gasched.stored_assignments a WHERE a.run_id = run)),
           COALESCE((SELECT r.n_places FROM _gasched.runs r WHERE r.run_id = run),
                    (SELECT COALESCE(sum(pg_catalog.cardinality(e.student_ids)), 0)
                     FROM _gasched.stored_events e WHERE e.run_id = run)
                    + (SELECT count(*) FROM _gasched.stored_enrolments n WHERE n.run_id = run));
END;
COMMENT ON FUNCTION _gasched.extent(bigint) IS 'internal: how many events and students'' places a run has';

CREATE FUNCTION _gasched.lost_places(run_a bigint, run_b bigint) RETURNS bigint
LANGUAGE sql STABLE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH events AS (
        SELECT e.run_id, COALESCE(e.course_id, e.defence_id) AS event, e.student_ids
        FROM _gasched.unshared_events(run_a, run_b) e
    ), enrolments AS (
        SELECT * FROM _gasched.unshared_enrolments(run_a, run_b)
    ), changed AS (
        SELECT a.event, a.student_ids AS before, b.student_ids AS after
        FROM events a LEFT JOIN events b ON b.event = a.event AND b.run_id = run_b
        WHERE a.run_id = run_a AND a.student_ids IS DISTINCT FROM b.student_ids
    )
    SELECT count(*) FROM (
        (SELECT c.event, pg_catalog.unnest(c.before) FROM changed c
         UNION ALL SELECT n.course_id, n.student_id FROM enrolments n WHERE n.run_id = run_a)
        EXCEPT
        (SELECT c.event, pg_catalog.unnest(c.after) FROM changed c
         UNION ALL SELECT n.course_id, n.student_id FROM enrolments n WHERE n.run_id = run_b)) lost;
END;
COMMENT ON FUNCTION _gasched.lost_places(bigint, bigint) IS
    'internal: how many students'' places in one run the other lacks';

-- A seat has an accommodation if it has extra time or is in a room apart.
CREATE FUNCTION _gasched.lost_arrangements(run_a bigint, run_b bigint)
RETURNS TABLE (what text, lost bigint, total bigint)
LANGUAGE sql STABLE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    SELECT 'duties that invigilators have', count(*),
           (SELECT count(*) FROM _gasched.stored_duties d WHERE d.run_id = run_a)
    FROM (SELECT d.lecturer_id, t.weekday, t.date, t.starts
          FROM _gasched.unshared_duties(run_a, run_b) d JOIN _gasched.stored_slots t USING (run_id, slot_id)
          WHERE t.run_id IN (run_a, run_b)
          GROUP BY d.lecturer_id, t.weekday, t.date, t.starts HAVING bool_and(d.run_id = run_a)) gone
    UNION ALL
    SELECT 'seats with an accommodation', count(*) FILTER (WHERE s.run_id = run_a) - count(*) FILTER (WHERE s.run_id = run_b),
           count(*) FILTER (WHERE s.run_id = run_a)
    FROM (SELECT l.run_id, l.apart, pg_catalog.unnest(l.student_ids), pg_catalog.unnest(l.extra_seconds) AS extra
          FROM _gasched.stored_seats l
          WHERE l.run_id IN (run_a, run_b) AND (l.apart OR l.extra_seconds IS NOT NULL)) s
    WHERE s.apart OR s.extra > 0;
END;
COMMENT ON FUNCTION _gasched.lost_arrangements(bigint, bigint) IS
    'internal: how many duties and accommodations of one exam run the other lacks';

-- An event that is moved for want of a room would not move back when the room returns. So once an input
-- has been seen half-loaded, no share is small enough. The messages are those for an empty table.
CREATE FUNCTION _gasched.still_missing(timetable _gasched.timetables, run bigint) RETURNS text
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT supply.part
    FROM (SELECT 'slots', s.run_id FROM _gasched.stored_slots s
          UNION ALL SELECT 'rooms', r.run_id FROM _gasched.stored_rooms r
          UNION ALL SELECT 'lecturers', l.run_id FROM _gasched.stored_lecturers l
          UNION ALL SELECT 'time patterns', p.run_id
                    FROM _gasched.runs p, generate_series(1, (p.inputs #>> '{time_patterns,rows}')::integer)) supply (part, run_id)
    WHERE supply.run_id IN (run, (timetable).run_id) AND EXISTS (
        SELECT FROM _gasched.mends m JOIN _gasched.versions v USING (name)
        WHERE (v.name, v.version) = ((timetable).name, (timetable).version) AND m.finished_at > v.published_at
          AND (m.outcome = 'held'
               OR m.outcome = 'failed' AND m.message ~ ' no (rows|rooms|lecturers)[.]| is not in time_patterns'))
    GROUP BY supply.part
    HAVING count(*) FILTER (WHERE supply.run_id = run) < count(*) FILTER (WHERE supply.run_id <> run)
    ORDER BY 1 LIMIT 1
$$;
COMMENT ON FUNCTION _gasched.still_missing(_gasched.timetables, bigint) IS
    'internal: what a run has fewer of than the published one, if the input is being loaded again';

-- `disturbed` is how many published events the run removes or moves. The default share spares small
-- timetables, of which any change is a large share.
CREATE FUNCTION _gasched.reason_to_hold(timetable _gasched.timetables, run _gasched.runs, disturbed bigint,
                                        share numeric) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    usual_share CONSTANT numeric := 0.2;
    few_events CONSTANT integer := 3;
    few_places CONSTANT integer := 10;
    lost bigint := _gasched.lost_places(timetable.run_id, run.run_id);
    before record;
    published record;
    after record;
    missing text;
    arrangements text;
    hidden text;
BEGIN
    IF share = 1 THEN
        RETURN NULL;
    ELSIF disturbed > 0 OR lost > 0 THEN
        before := _gasched.extent(COALESCE(_gasched.fuller_run(timetable), timetable.run_id));
        published := _gasched.extent(timetable.run_id);
        after := _gasched.extent(run.run_id);
        disturbed := disturbed + greatest(before.events - greatest(published.events, after.events), 0);
        lost := lost + greatest(before.places - greatest(published.places, after.places), 0);
        IF disturbed > COALESCE(share * before.events, greatest(usual_share * before.events, few_events))
           OR after.events = 0 THEN
            RETURN format('it would remove or move %s of %s events', least(disturbed, before.events), before.events);
        ELSIF lost > COALESCE(share * before.places, greatest(usual_share * before.places, few_places)) THEN
            RETURN format('it would take away %s of %s places that students have', least(lost, before.places),
                          before.places);
        END IF;
        missing := CASE WHEN disturbed > 0 THEN _gasched.still_missing(timetable, run.run_id) END;
        IF missing IS NOT NULL THEN
            RETURN format('it would move events while some %s have not come back', missing);
        END IF;
    END IF;
    IF run.problem = 'exam' THEN
        SELECT format('it would take away %s of %s %s', a.lost, a.total, a.what) INTO arrangements
        FROM _gasched.lost_arrangements(timetable.run_id, run.run_id) a
        WHERE a.lost > COALESCE(share * a.total, greatest(usual_share * a.total, few_places))
        ORDER BY a.what LIMIT 1;
        IF FOUND THEN
            RETURN arrangements;
        END IF;
    END IF;
    SELECT min(warning) INTO hidden FROM unnest(run.warnings) warning, _gasched.runs r
    WHERE r.run_id = timetable.run_id AND warning LIKE 'row-level security %'
      AND warning <> ALL (COALESCE(r.warnings, '{}'));
    RETURN hidden || ', as it did not for the published run';
END
$$;
COMMENT ON FUNCTION _gasched.reason_to_hold(_gasched.timetables, _gasched.runs, bigint, numeric) IS
    'internal: why a valid mend should wait for its owner, or NULL';

-- `timetable` is as it was before the run was published.
CREATE FUNCTION _gasched.note_shrinking(timetable _gasched.timetables, run_id bigint) RETURNS void
LANGUAGE sql
BEGIN ATOMIC
    UPDATE _gasched.timetables t
    SET fuller_run_id = COALESCE(f.fuller, (timetable).run_id),
        shrunk_at = CASE WHEN f.fuller IS NULL THEN pg_catalog.statement_timestamp() ELSE t.shrunk_at END
    FROM _gasched.fuller_run(timetable) f (fuller), _gasched.extent(COALESCE(f.fuller, (timetable).run_id)) a,
         _gasched.extent(note_shrinking.run_id) b
    WHERE t.name = (timetable).name AND (b.events < a.events OR b.places < a.places);
END;
COMMENT ON FUNCTION _gasched.note_shrinking(_gasched.timetables, bigint) IS
    'internal: remembers the fuller version of a timetable that a mend has made smaller';
