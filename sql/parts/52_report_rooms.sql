-- How well the rooms are used, and whether there are enough of each size.

-- Without weeks in the input, the term is one week that stands for all. A joint class is one event, under
-- the id of its first course.
CREATE FUNCTION _gasched_bookings(run bigint,
    OUT room_id text, OUT slot_id text, OUT week integer, OUT event_id text, OUT seats bigint)
RETURNS SETOF record
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH sittings AS MATERIALIZED (
        SELECT COALESCE(s.course_id, s.defence_id) AS event_id, s.weekday, s.date, s.starts, s.ends,
               s.weeks, s.joint_id, s.meeting, s.room_ids[1] AS room_id, s.seats[1] AS seats
        FROM _gasched_room_sittings(run) s
    ), term AS MATERIALIZED (
        SELECT ARRAY(SELECT generate_series(1, COALESCE(max(w.week), 1))) AS weeks
        FROM (SELECT unnest(s.weeks) AS week FROM sittings s) w
    ), booked AS MATERIALIZED (
        SELECT s.room_id, t.slot_id, unnest(COALESCE(s.weeks, (SELECT term.weeks FROM term))) AS week,
               s.event_id, s.seats, s.joint_id, s.meeting
        FROM sittings s JOIN _gasched_divisions(run, 30) t
          ON t.weekday = s.weekday AND t.date IS NOT DISTINCT FROM s.date
         AND t.moment >= s.starts AND t.moment < s.ends
    ), joint AS MATERIALIZED (
        -- An exam's seats are dealt by the solver, which has counted each student once.
        SELECT b.room_id, b.slot_id, b.week, b.joint_id, sum(b.seats) AS seats,
               sum(sum(b.seats)) OVER (meeting ORDER BY b.room_id) AS so_far,
               NULLIF(sum(sum(b.seats)) OVER meeting, 0) AS in_all,
               array_agg(b.event_id ORDER BY b.event_id)
                   FILTER (WHERE (SELECT r.problem <> 'exam' FROM gasched_runs r WHERE r.run_id = run)) AS course_ids
        FROM booked b WHERE b.joint_id IS NOT NULL GROUP BY b.room_id, b.slot_id, b.week, b.joint_id, b.meeting
        WINDOW meeting AS (PARTITION BY b.slot_id, b.week, b.joint_id, b.meeting)
    ), registered AS (
        SELECT c.course_ids, unnest(e.student_ids) AS student_id, unnest(e.headcounts) AS headcount
        FROM (SELECT DISTINCT j.course_ids, unnest(j.course_ids) AS course_id FROM joint j) c
        JOIN gasched_run_events e USING (course_id)
        WHERE e.run_id = run AND NOT e.size_given
    ), doubled AS (
        -- A student under several codes takes one seat. Several rooms share what that saves.
        SELECT p.course_ids, sum(p.seats) AS seats
        FROM (SELECT r.course_ids, sum(r.headcount) - max(r.headcount) AS seats
              FROM registered r GROUP BY r.course_ids, r.student_id) p
        GROUP BY p.course_ids
    )
    SELECT b.room_id, b.slot_id, b.week, b.event_id, b.seats FROM booked b WHERE b.joint_id IS NULL
    UNION ALL
    SELECT j.room_id, j.slot_id, j.week, j.joint_id,
           (j.seats - COALESCE(div(d.seats * j.so_far, j.in_all) - div(d.seats * (j.so_far - j.seats), j.in_all), 0))::bigint
    FROM joint j LEFT JOIN doubled d USING (course_ids);
END;
COMMENT ON FUNCTION _gasched_bookings(bigint) IS
    'internal: every slot or half hour of every week for which an event of a run holds a room';

CREATE FUNCTION _gasched_room_use(run bigint,
    OUT room_id text, OUT building text, OUT capacity integer, OUT slots bigint,
    OUT slots_used bigint, OUT percent_of_slots numeric, OUT percent_of_seats numeric,
    OUT most_seats bigint)
RETURNS SETOF record
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    WITH calendar AS MATERIALIZED (
        SELECT count(*) AS slots FROM _gasched_divisions(run, 30)
    ), used AS (
        SELECT f.room_id, count(DISTINCT f.slot_id) AS slots, avg(f.seats) AS mean_seats,
               max(f.seats) AS most_seats
        FROM (SELECT b.room_id, b.slot_id, sum(b.seats) AS seats FROM _gasched_bookings(run) b
              GROUP BY b.room_id, b.slot_id, b.week) f
        GROUP BY f.room_id
    )
    SELECT r.room_id, r.building, r.capacity, (SELECT c.slots FROM calendar c), COALESCE(u.slots, 0),
           round(100.0 * COALESCE(u.slots, 0) / (SELECT NULLIF(c.slots, 0) FROM calendar c), 1),
           round(100 * u.mean_seats / NULLIF(r.capacity, 0), 1), u.most_seats::bigint
    FROM gasched_run_rooms r LEFT JOIN used u USING (room_id)
    WHERE r.run_id = run;
END;
COMMENT ON FUNCTION _gasched_room_use(bigint) IS 'internal: gasched_room_use for one run';

CREATE VIEW gasched_room_use AS
SELECT r.run_id, u.* FROM gasched_runs r, _gasched_room_use(r.run_id) u;
COMMENT ON VIEW gasched_room_use IS 'for each room, how often it is used and how full it is then';
GRANT SELECT ON gasched_room_use TO PUBLIC;

CREATE FUNCTION _gasched_room_demand(run bigint, OUT week integer, OUT seats bigint)
RETURNS SETOF record
LANGUAGE sql STABLE PARALLEL SAFE SET enable_nestloop = off SET jit = off
BEGIN ATOMIC
    -- Joint classes and exams share one room by right; events that clash in it want one each.
    SELECT b.week, COALESCE(sum(b.seats), 0)::bigint
    FROM _gasched_bookings(run) b
    GROUP BY b.room_id, b.slot_id, b.week, CASE WHEN (b.room_id, b.event_id) IN (
        SELECT c.room_id, COALESCE(e.joint_id, c.id)
        FROM (SELECT v.room_id, unnest(v.course_ids || v.defence_ids) AS id
              FROM gasched_violations v WHERE v.run_id = run AND v.rule = 'room_clash') c
        LEFT JOIN gasched_run_events e ON e.run_id = run AND e.course_id = c.id
    ) THEN b.event_id END;
END;
COMMENT ON FUNCTION _gasched_room_demand(bigint) IS
    'internal: a row for each room that a run needs for one slot of one week';

-- VOLATILE in order to see a run that the calling statement has just stored.
CREATE FUNCTION gasched_room_supply(run_id bigint, bands integer[] DEFAULT NULL)
RETURNS TABLE (min_seats bigint, max_seats bigint, rooms bigint, supply bigint, demand bigint,
               spare bigint)
LANGUAGE plpgsql VOLATILE
SET search_path = pg_catalog, pg_temp SET enable_nestloop = off SET jit = off AS $$
DECLARE
    run CONSTANT bigint := (@extschema@._gasched_reported_run(run_id)).run_id;
    slots CONSTANT bigint := (SELECT count(*) FROM @extschema@._gasched_divisions(run, 30));
    floors bigint[];
BEGIN
    IF EXISTS (SELECT FROM unnest(bands) b WHERE b IS NULL OR b < 0) THEN
        RAISE invalid_parameter_value USING MESSAGE = format('invalid capacity bands: %s', bands),
            HINT = 'Give the most seats of each band, such as ARRAY[50, 80, 140].';
    END IF;
    floors := ARRAY(
        SELECT 0::bigint UNION SELECT unnest(bands)::bigint + 1
        UNION SELECT r.capacity + 1 FROM @extschema@.gasched_run_rooms r
              WHERE r.run_id = run AND bands IS NULL
        ORDER BY 1);

    RETURN QUERY
    WITH offered AS (
        SELECT width_bucket(r.capacity::bigint, floors) AS band, count(*) AS n
        FROM @extschema@.gasched_run_rooms r WHERE r.run_id = run GROUP BY 1
    ), wanted AS MATERIALIZED (
        SELECT width_bucket(d.seats, floors) AS band, d.week, count(*) AS n
        FROM @extschema@._gasched_room_demand(run) d GROUP BY 1, 2
    ), banded AS (
        SELECT b.band, COALESCE(o.n, 0) AS n,
               sum(COALESCE(o.n, 0)) OVER (ORDER BY b.band DESC)::bigint AS n_upwards,
               (SELECT COALESCE(max(w.n), 0) FROM wanted w WHERE w.band = b.band) AS need,
               (SELECT COALESCE(max(u.n), 0)::bigint FROM (
                    SELECT sum(w.n) AS n FROM wanted w WHERE w.band >= b.band GROUP BY w.week) u
               ) AS need_upwards
        FROM generate_subscripts(floors, 1) b (band) LEFT JOIN offered o USING (band)
    )
    SELECT floors[b.band], floors[b.band + 1] - 1, b.n, b.n * slots, b.need,
           b.n_upwards * slots - b.need_upwards
    FROM banded b
    WHERE b.band < cardinality(floors) OR b.n > 0 OR b.need > 0
    ORDER BY b.band;
END
$$;
COMMENT ON FUNCTION gasched_room_supply(bigint, integer[]) IS
    'the supply of rooms against the demand for them, in slots, by capacity band';
