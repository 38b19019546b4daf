-- The input tables that state a FET file's activities and time constraints.
-- A weight is NULL where it is hard. Rows that say the same are merged: hard wins, and weights add up.

CREATE FUNCTION _gasched_fet_write_courses() RETURNS void
LANGUAGE sql AS $$
    INSERT INTO slots (slot_id, day, starts, ends)
    SELECT slot_id, day_text, starts, ends FROM fet_grid ORDER BY day, hour;

    INSERT INTO lecturers (lecturer_id) SELECT name FROM fet_names WHERE kind = 'Teacher' ORDER BY place;

    -- Many files give no sizes. Each set then takes a seat, if that rules out no room.
    INSERT INTO courses (course_id, name, subject_id, size, meetings, minutes, needs_room)
    SELECT id, subject, subject, GREATEST(size, LEAST(COALESCE(s.sets, 0), r.seats)), 1,
           duration * (SELECT length FROM fet_week), r.id IS NOT NULL
    FROM fet_activities
    LEFT JOIN (SELECT id, count(*) AS sets FROM fet_attends WHERE who = 'student' GROUP BY id) s USING (id)
    LEFT JOIN (SELECT id, min(capacity) AS seats FROM fet_choices LEFT JOIN fet_rooms USING (room_id) GROUP BY id) r
      USING (id)
    ORDER BY item;

    INSERT INTO course_lecturers (course_id, lecturer_id)
    SELECT id, person FROM fet_attends WHERE who = 'lecturer' ORDER BY id::integer, person COLLATE "C";

    INSERT INTO registrations (student_id, course_id, headcount)
    SELECT person, id, 1 FROM fet_attends WHERE who = 'student' ORDER BY person COLLATE "C", id::integer;

    -- A second start that disagrees is left to availability, where a run reports it.
    WITH starts AS (
        SELECT DISTINCT ON (m.id) m.id, g.slot_id
        FROM fet_constraints c JOIN fet_members m USING (item) JOIN fet_times USING (item)
        JOIN fet_grid g USING (day, hour)
        WHERE c.type = 'ConstraintActivityPreferredStartingTime' AND c.weight IS NULL AND c.fields ?& '{Day, Hour}'
        ORDER BY m.id, item
    ), places AS (
        SELECT id, min(room_id) AS room_id FROM fet_choices
        WHERE id IN (SELECT id FROM fet_constraints JOIN fet_members USING (item)
                     WHERE type = 'ConstraintActivityPreferredRoom' AND weight IS NULL)
        GROUP BY id HAVING count(*) = 1
    )
    INSERT INTO pins (course_id, meeting, slot_id, room_id)
    SELECT id, 1, slot_id, room_id FROM starts FULL JOIN places USING (id) ORDER BY id::integer;
$$;
COMMENT ON FUNCTION _gasched_fet_write_courses() IS
    'internal: fills the slots, courses, people and pins from a FET file';

CREATE FUNCTION _gasched_fet_write_availability() RETURNS void
LANGUAGE sql AS $$
    WITH given AS MATERIALIZED (
        SELECT c.*, t.slots FROM fet_constraints c LEFT JOIN (
            SELECT item, array_agg(slot_id) AS slots FROM fet_times JOIN fet_grid USING (day, hour) GROUP BY item) t
            USING (item)
        WHERE c.weight IS DISTINCT FROM 0
          AND (c.mechanism IN ('away', 'times') OR c.mechanism = 'selection' AND c.value = 0)
    ), wishes AS MATERIALIZED (
        SELECT c.*, m.id FROM given c LEFT JOIN fet_members m ON m.item = c.item AND c.listed AND c.mechanism = 'times'
        LEFT JOIN pins p ON p.course_id = m.id AND c.type = 'ConstraintActivityPreferredStartingTime'
        WHERE c.mechanism = 'times' AND (p.slot_id = ANY (c.slots)) IS NOT TRUE
          AND (c.slots IS NOT NULL OR c.type <> 'ConstraintActivityPreferredStartingTime' OR c.fields ?| '{Day, Hour}')
    ), closed (who, owner, slot_id, weight, at_start) AS (
        SELECT who, person, unnest(slots), weight, NULL::boolean FROM given JOIN fet_people USING (item)
        UNION ALL
        SELECT who, r.room_id, unnest(slots), weight, NULL
        FROM given c
        JOIN (SELECT room_id, unnest(f.name || f.parts) AS name FROM fet_rooms f JOIN rooms USING (room_id)) r
          ON r.name = c.fields ->> 'Room'
        UNION ALL
        SELECT who, label, unnest(slots), weight, NULL FROM given WHERE mechanism = 'selection'
        UNION ALL
        SELECT CASE WHEN listed THEN 'course' ELSE 'group' END, COALESCE(id, label), g.slot_id, weight,
               NULLIF(rule = 'starts', false)
        FROM wishes JOIN fet_grid g ON (g.slot_id = ANY (slots)) IS NOT TRUE
    )
    INSERT INTO availability (lecturer_id, student_id, room_id, course_id, group_id, slot_id, level, weight, at_start)
    SELECT CASE who WHEN 'lecturer' THEN owner END, CASE who WHEN 'student' THEN owner END,
           CASE who WHEN 'room' THEN owner END, CASE who WHEN 'course' THEN owner END,
           CASE who WHEN 'group' THEN owner END, slot_id, 'no',
           CASE WHEN count(weight) = count(*) THEN LEAST(sum(weight), 1000000) END, at_start
    FROM closed GROUP BY who, owner, slot_id, at_start
    ORDER BY who COLLATE "C", owner COLLATE "C", slot_id COLLATE "C", at_start;
$$;
COMMENT ON FUNCTION _gasched_fet_write_availability() IS 'internal: fills availability from a FET file';

CREATE FUNCTION _gasched_fet_write_groups() RETURNS void
LANGUAGE sql AS $$
    -- What binds the activities of some people only has a group for each of them, and for each side.
    INSERT INTO fet_groups
    SELECT format('%s, %s of %s', c.label, s.side, COALESCE(p.person, 'all')), a.id, NULL::integer, c.item,
           COALESCE(p.person, ''), s.side = 'second'
    FROM fet_constraints c
    LEFT JOIN fet_people p ON p.item = c.item AND c.fields ?| '{Teacher, Students}'
    CROSS JOIN LATERAL (VALUES ('first', c.fields ->> 'First_Activity_Tag'),
                               ('second', c.fields ->> 'Second_Activity_Tag')) s (side, tag)
    JOIN (SELECT id, name AS tag FROM fet_traits WHERE kind = 'Activity_Tag' UNION SELECT id, '' FROM fet_choices) a
      ON a.tag = COALESCE(s.tag, c.fields ->> 'Activity_Tag', '')
    LEFT JOIN fet_attends x ON (x.who, x.person, x.id) = (c.who, p.person, a.id)
    WHERE c.mechanism = 'own' AND c.value > 0 AND (x.id IS NOT NULL OR NOT c.fields ?| '{Teacher, Students}')
    UNION ALL
    SELECT c.label || CASE WHEN m.second THEN ', second' ELSE '' END, m.id, m.position, c.item, '', m.second
    FROM fet_constraints c JOIN fet_members m USING (item)
    WHERE c.mechanism <> 'rooms' AND (c.rule IN ('same_room_if_adjacent', 'max_rooms')
                                      AND m.id NOT IN (SELECT id FROM fet_choices)) IS NOT TRUE
    UNION ALL
    SELECT 'tag ' || name, id, NULL, NULL, NULL, NULL FROM fet_traits WHERE kind = 'Activity_Tag'
    UNION ALL
    SELECT 'all activities', id, NULL, NULL, NULL, NULL FROM fet_activities;
$$;
COMMENT ON FUNCTION _gasched_fet_write_groups() IS 'internal: the groups that the rules of a FET file may name';

CREATE FUNCTION _gasched_fet_write_relations() RETURNS void
LANGUAGE sql AS $$
    WITH c AS MATERIALIZED (
        SELECT c.*, w.days, w.hours, w.length FROM fet_constraints c, fet_week w
        WHERE c.mechanism NOT IN ('away', 'times', 'rooms', 'limit')
    ), tags AS (
        SELECT item, 'tag ' || n.value AS group_id FROM c JOIN fet_nodes n USING (item)
        WHERE c.mechanism = 'tags' AND n.name = 'Activity_Tag' GROUP BY item, n.value
    ), sides AS (
        SELECT item, person, min(group_id) FILTER (WHERE NOT second) AS one,
               min(group_id) FILTER (WHERE second) AS other
        FROM fet_groups WHERE item IN (SELECT item FROM c WHERE mechanism IN ('sets', 'own')) GROUP BY item, person
    ), grouped (item, group_id, other_group_id, kind, weight, at_least, at_most, shared) AS (
        SELECT item, label, NULL, rule, weight, NULL::bigint, NULL::bigint, NULL FROM c WHERE mechanism = 'pairs'
        UNION ALL
        -- One activity that is away from a block breaks two pairs.
        SELECT item, label, NULL, kind, CASE kind WHEN 'same_day' THEN (weight + 1) / 2 ELSE weight END,
               NULL, NULL, NULL
        FROM c, unnest('{same_day, different_time}'::text[]) kind WHERE mechanism = 'block'
        UNION ALL
        -- FET prices each day or hour that is lacking, so a soft bound is a row for each.
        SELECT item, label, NULL, rule, weight, n * unit, NULL, NULL
        FROM c, LATERAL (SELECT CASE rule WHEN 'days_apart' THEN 1 ELSE length END,
                                LEAST(value, CASE rule WHEN 'days_apart' THEN days ELSE hours END)) u (unit, most),
             generate_series(CASE WHEN weight IS NULL THEN GREATEST(most, 1) ELSE 1 END, most) n
        WHERE mechanism = 'at_least'
        UNION ALL
        SELECT item, label, NULL, rule, weight, NULL, n, NULL
        FROM c, generate_series(value, CASE WHEN weight IS NULL THEN value ELSE days - 2 END) n
        WHERE mechanism = 'at_most'
        UNION ALL
        SELECT item, label, NULL, 'adjacent_if_same_day', NULL, NULL, NULL, NULL FROM c
        WHERE mechanism = 'at_least' AND rule = 'days_apart' AND weight IS NOT NULL
          AND @extschema@._gasched_fet_true(fields ->> 'Consecutive_If_Same_Day') IS NOT FALSE
        UNION ALL
        SELECT item, CASE mechanism WHEN 'begin' THEN label ELSE 'all activities' END,
               CASE mechanism WHEN 'end' THEN label ELSE 'all activities' END, rule, weight, NULL, NULL, who || 's'
        FROM c WHERE mechanism IN ('begin', 'end')
        UNION ALL
        SELECT item, a.group_id, b.group_id, rule, weight, NULL, NULL, NULL
        FROM c JOIN tags a USING (item) JOIN tags b USING (item) WHERE a.group_id < b.group_id COLLATE "C"
        UNION ALL
        SELECT item, one, CASE WHEN rule <> 'same_room_if_adjacent' THEN other END, rule, weight,
               CASE rule WHEN 'minutes_after' THEN LEAST(value, hours) * length END, NULL,
               CASE person WHEN '' THEN who || 's' END
        FROM c JOIN sides USING (item) WHERE one || other IS NOT NULL
    ), stated AS (
        SELECT NULL AS course_id, NULL AS other_id, * FROM grouped
        WHERE group_id IN (SELECT group_id FROM fet_groups)
          AND (other_group_id IS NULL OR other_group_id IN (SELECT group_id FROM fet_groups))
        UNION ALL
        SELECT a.id, b.id, c.item, NULL, NULL, rule, weight, NULL, (a.duration + b.duration + n) * length, NULL
        FROM c JOIN fet_members m USING (item) JOIN fet_members o USING (item)
        JOIN fet_activities a ON a.id = m.id JOIN fet_activities b ON b.id = o.id,
             generate_series(value, LEAST(CASE WHEN weight IS NULL THEN value END,
                                          hours - a.duration - b.duration - 1)) n
        WHERE mechanism = 'within' AND a.item < b.item
    )
    INSERT INTO relations (course_id, other_id, group_id, other_group_id, kind, at_least, at_most, shared, weight)
    SELECT course_id, other_id, group_id, other_group_id, kind, at_least, at_most, shared,
           CASE WHEN count(weight) = count(*) THEN LEAST(sum(weight), 1000000) END
    FROM stated WHERE weight IS DISTINCT FROM 0 GROUP BY 1, 2, 3, 4, 5, 6, 7, 8 ORDER BY min(item), 1, 2, 3, 4, 5, 6, 7;
$$;
COMMENT ON FUNCTION _gasched_fet_write_relations() IS 'internal: fills relations from a FET file';

CREATE FUNCTION _gasched_fet_write_limits() RETURNS void
LANGUAGE sql AS $$
    WITH week AS MATERIALIZED (
        SELECT *, EXISTS (SELECT FROM fet_grid GROUP BY day HAVING max(hour) - min(hour) >= count(*)) AS has_breaks
        FROM fet_week
    ), hours AS (
        SELECT name, time '00:00' + make_interval(mins => first + (place - 1) * length) AS starts,
               time '00:00' + make_interval(mins => first + hours * length) AS day_ends
        FROM fet_names, fet_week WHERE kind = 'Hour'
    ), measures AS MATERIALIZED (
        SELECT c.item, c.who, c.label, c.weight, c.fields ->> 'Activity_Tag' AS tag, m.*,
               s.starts, COALESCE(e.starts, s.day_ends) AS ends
        FROM fet_constraints c CROSS JOIN week w
        LEFT JOIN hours s ON s.name = c.fields ->> 'Interval_Start_Hour'
        LEFT JOIN hours e ON e.name = c.fields ->> 'Interval_End_Hour', LATERAL (
            -- FET counts the hours of a break in a span, a rest and a walk; only minutes do so here.
            SELECT c.rule, 'minutes', LEAST(c.value, 2 * w.hours) * w.length
                                      + CASE c.rule WHEN 'min_rest' THEN 1440 - w.hours * w.length ELSE 0 END
            WHERE c.rule = 'min_rest' OR c.rule IN ('max_span', 'min_transfer') AND w.has_breaks
            UNION ALL
            SELECT c.rule, CASE WHEN c.rule ~ 'daily|consecutive|idle|span|transfer' THEN 'slots' END, c.value
            WHERE NOT (c.rule = 'min_rest' OR c.rule IN ('max_span', 'min_transfer') AND w.has_breaks
                       OR c.rule = 'late_starts' AND c.value = 0)
            UNION ALL
            SELECT 'start_delay', 'slots', LEAST(c.value, 1) WHERE c.rule = 'late_starts'
            UNION ALL
            SELECT 'min_days', NULL, w.days WHERE c.rule = 'min_daily' AND NOT COALESCE(
                @extschema@._gasched_fet_true(c.fields ->> 'Allow_Empty_Days'),
                c.who = 'lecturer' OR c.fields ? 'Activity_Tag')) m (rule, unit, value)
        WHERE c.mechanism = 'limit' AND (s.starts >= e.starts) IS NOT TRUE
    ), tagged AS (
        SELECT DISTINCT a.who, a.person, t.name AS tag FROM fet_attends a JOIN fet_traits t USING (id)
        WHERE t.kind = 'Activity_Tag' AND t.name IN (SELECT tag FROM measures)
    ), stated (item, who, person, group_id, rule, unit, value, weight, day, starts, ends) AS (
        SELECT item, who, person, 'tag ' || tag, rule, unit, value, weight, NULL, starts, ends
        FROM measures JOIN fet_people USING (item) WHERE tag IS NULL OR (who, person, tag) IN (TABLE tagged)
        UNION ALL
        SELECT item, who, NULL, label, rule, unit, value, weight, NULL, NULL, NULL
        FROM measures WHERE who = 'group' AND label IN (SELECT group_id FROM fet_groups)
        UNION ALL
        SELECT item, who, NULL, label, rule, CASE rule WHEN 'max_weekly' THEN 'slots' END, value, weight,
               day, starts, ends
        FROM fet_constraints JOIN fet_windows USING (item) WHERE value > 0
        UNION ALL
        SELECT item, 'group', NULL, label, 'idle_time', 'slots', 0, weight, NULL, NULL, NULL
        FROM fet_constraints WHERE mechanism = 'block'
        UNION ALL
        -- At any weight, FET lets no three of the activities that it spreads share a day.
        SELECT c.item, 'group', NULL, c.label, 'max_meetings', NULL, 2, NULL, NULL, NULL, NULL
        FROM fet_constraints c JOIN (
            SELECT m.item, array_agg(a.duration ORDER BY a.duration) AS d
            FROM fet_members m JOIN fet_activities a USING (id)
            WHERE m.position IS NOT NULL GROUP BY m.item) s USING (item)
        WHERE c.type = 'ConstraintMinDaysBetweenActivities' AND c.weight IS NOT NULL
          AND d[1] + d[2] + d[3] <= (SELECT hours FROM fet_week)
    ), merged AS (
        SELECT min(item) AS item, who, person, group_id, rule, unit, value, day, starts, ends,
               CASE WHEN count(weight) = count(*) THEN LEAST(sum(weight), 1000000)::text ELSE 'hard' END AS weight
        FROM stated WHERE weight IS DISTINCT FROM 0 GROUP BY 2, 3, 4, 5, 6, 7, 8, 9, 10
    )
    INSERT INTO limits (rule, lecturer_id, student_id, group_id, unit, day, starts, ends, weight, value)
    SELECT who || '_' || rule, CASE who WHEN 'lecturer' THEN person END, CASE who WHEN 'student' THEN person END,
           group_id, unit, day, starts, ends, weight, CASE WHEN rule LIKE 'min%' THEN max(value) ELSE min(value) END
    FROM merged GROUP BY who, rule, person, 4, 5, 6, 7, 8, 9 ORDER BY min(item), rule, person COLLATE "C", 6, 7;

    INSERT INTO course_groups (group_id, course_id, position)
    SELECT group_id, id, position FROM fet_groups
    WHERE group_id LIKE 'tag %' OR group_id IN (
        SELECT group_id FROM availability UNION SELECT group_id FROM limits
        UNION SELECT group_id FROM relations UNION SELECT other_group_id FROM relations)
    ORDER BY item, group_id COLLATE "C", position, id::integer;
$$;
COMMENT ON FUNCTION _gasched_fet_write_limits() IS
    'internal: fills limits, and the groups that are in use, from a FET file';
